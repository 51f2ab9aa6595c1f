//! Tries whole readings, those with the fewest departures from the likeliest choices first.
//!
//! A reading is made by unfolding, deciding one set, and unfolding again. Each decision takes the first of its choices
//! that the next unfolding does not refute. To come back later for another choice is a *departure*. So is a strained
//! choice, and to treat a function otherwise than is usual. This is limited discrepancy search (Harvey and Ginsberg, 1995).

use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::atomic::Ordering;

use super::Shapes;
use super::choices::{Choice, Decision, next_decision};
use super::rules::{Flaws, NotFound, judge};
use super::surroundings::Surroundings;
use crate::symbolic::{
    Callee, Coverage, Evaluation, Failure, Fit, Reading, SetId, Subject, Treatment, Unfolder, Unfolding, settle_doubt,
};

const MOST_DEPARTURES: usize = 3;
/// What an unfolding costs besides its steps.
const UNFOLDING_STEPS: u64 = 100;
/// Wrong sets can have endlessly many paths. So one unfolding gets this share of the steps that are left.
const SHARE_WITHOUT_DEPARTURES: u64 = 2;
const SHARE_AFTER_A_DEPARTURE: u64 = 8;
/// Arithmetic is tried on this many fits for one `check` line.
const MOST_DOUBTS: usize = 2;
const MOST_FURTHER_ARGUMENTS: isize = 4;
/// In normal order a check may need a function to take more arguments than it names, or fewer.
const OTHER_ARITIES: [isize; 5] = [1, -2, -1, 2, -3];

/// When a search stops.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// At a reading that obeys the rules and has no flaw.
    Meant,
    Proof,
    AnyFit,
}

pub(super) struct Taken {
    pub fit: Fit,
    pub rivals: Vec<Fit>,
}

/// Where a reading that is still to be tried starts.
struct Lead {
    reading: Rc<Reading>,
    change: Change,
    history: History,
}

enum Change {
    None,
    /// To the first of these that the next unfolding does not refute.
    Decide(SetId, VecDeque<Choice>),
    Treat(Callee, Treatment),
}

#[derive(Clone, Copy)]
struct History {
    departures: usize,
    /// It has a strained choice or an unusual treatment, which is of use only where nothing else fits.
    is_last_resort: bool,
    /// Each departure was to a choice that is as likely as the first.
    is_tie: bool,
}

impl History {
    fn departing(self, is_last_resort: bool, is_tie: bool) -> History {
        let (departures, is_last_resort) = (self.departures + 1, self.is_last_resort || is_last_resort);
        History { departures, is_last_resort, is_tie: self.is_tie && is_tie, ..self }
    }
}

struct Search<'a> {
    subject: &'a Subject,
    goal: Goal,
    shapes: &'a Shapes<'a>,
    surroundings: Surroundings<'a>,
    unfolder: Unfolder<'a>,
    steps: u64,
    /// By their departures.
    leads: [VecDeque<Lead>; MOST_DEPARTURES + 1],
    best: Option<(Flaws, Taken)>,
    first_fault: Option<NotFound>,
    doubts: usize,
}

pub(super) fn search(subject: &Subject, goal: Goal, shapes: &Shapes) -> Result<Taken, NotFound> {
    let mut search = Search {
        subject,
        goal,
        shapes,
        surroundings: Surroundings::new(subject.definition(), shapes.families),
        unfolder: Unfolder::new(subject, shapes.context()).ok_or(NotFound::TooLarge)?,
        steps: shapes.steps + shapes.steps_per_term * subject.definition().group().term_count() as u64,
        leads: Default::default(),
        best: None,
        first_fault: None,
        doubts: 0,
    };
    let _span = tracing::trace_span!("readings", subject = ?subject.definition()).entered();
    let history = History { departures: 0, is_last_resort: false, is_tie: true };
    search.put_off(Lead { reading: Rc::default(), change: Change::None, history });
    while let Some(lead) = search.leads.iter_mut().find_map(VecDeque::pop_front) {
        if search.steps < UNFOLDING_STEPS || shapes.cancelled.load(Ordering::Relaxed) {
            search.note(NotFound::OutOfSteps);
            break;
        }
        if search.is_worth_trying(lead.history) {
            search.follow(lead);
        }
    }
    search.best.map(|(_, taken)| taken).ok_or(search.first_fault.unwrap_or(NotFound::OutOfSteps))
}

impl Search<'_> {
    fn is_worth_trying(&self, history: History) -> bool {
        let Some((flaws, taken)) = &self.best else { return true };
        match self.goal {
            Goal::Meant if flaws.are_none() => history.is_tie && history.departures == 1,
            Goal::Meant => !history.is_last_resort,
            Goal::Proof => taken.fit.doubt.is_some(),
            Goal::AnyFit => false,
        }
    }

    fn note(&mut self, fault: NotFound) {
        self.first_fault.get_or_insert(fault);
    }

    fn put_off(&mut self, lead: Lead) {
        if let Some(leads) = self.leads.get_mut(lead.history.departures) {
            leads.push_back(lead);
        }
    }

    /// Goes on with a lead, by one unfolding.
    fn follow(&mut self, lead: Lead) {
        let Lead { reading: mut before, change, mut history } = lead;
        let (unchanged, mut rest) = (before.clone(), None);
        match change {
            Change::None => {}
            Change::Treat(callee, treatment) => drop(Rc::make_mut(&mut before).treatments.insert(callee.function, treatment)),
            Change::Decide(set, mut choices) => {
                let Some(choice) = choices.pop_front() else { return };
                choice.decide(set, &mut Rc::make_mut(&mut before).sets);
                rest = Some((set, choices, history, choice.clone()));
            }
        }
        let mut reading = (*before).clone();
        let unfolding = self.unfold(&mut reading, history);
        tracing::trace!(departures = history.departures, choice = ?rest.as_ref().map(|rest| &rest.3), failure = ?unfolding.as_ref().err(), steps = self.steps);
        if let Some((set, choices, history, tried)) = rest {
            self.keep_other_choices(Lead { reading: unchanged, change: Change::Decide(set, choices), history }, &tried, unfolding.is_ok());
        }
        self.keep_other_treatments(&before, &reading, history, unfolding.as_ref().err() == Some(&Failure::Helper));
        match unfolding {
            Err(Failure::Helper) => {}
            Err(failure) => self.note(NotFound::after(failure)),
            Ok(Unfolding::Whole(fit, coverage)) => self.consider(*fit, &coverage, history),
            Ok(Unfolding::Undecided(demands)) => match next_decision(&demands, &reading.sets, &mut self.surroundings) {
                Ok(Decision { set, mut choices }) => {
                    if self.goal == Goal::Meant {
                        choices.retain(|choice| !choice.is_far_fetched);
                    }
                    if let Some(lead) = self.with_another_argument(&reading, set, &choices[0], history) {
                        if choices[0].is_function() {
                            self.go_on(lead);
                            history = history.departing(true, false);
                        } else {
                            self.put_off(Lead { history: history.departing(false, false), ..lead });
                        }
                    }
                    let is_strained = choices[0].is_strained();
                    let history = if is_strained { history.departing(true, false) } else { history };
                    self.go_on(Lead { reading: reading.into(), change: Change::Decide(set, choices.into()), history });
                }
                Err(fault) => self.note(fault),
            },
        }
    }

    /// In normal order a function that gives a function takes one more argument. The reading starts anew with that.
    ///
    /// What looks like a tuple may be a function too: `λl. l z f` takes a list apart.
    fn with_another_argument(&self, reading: &Reading, set: SetId, first: &Choice, history: History) -> Option<Lead> {
        let callee = reading.callee_that_gives(set).filter(|_| self.shapes.evaluation == Evaluation::Lazy && (first.is_function() || first.is_tuple()))?;
        let Treatment::Own { more_arguments: more @ 0..MOST_FURTHER_ARGUMENTS } = callee.treatment else { return None };
        let reading = Reading::with_treatments(reading.treatments.clone()).into();
        Some(Lead { reading, change: Change::Treat(callee.clone(), Treatment::Own { more_arguments: more + 1 }), history })
    }

    /// Makes it the next of the leads with as many departures.
    fn go_on(&mut self, lead: Lead) {
        if let Some(leads) = self.leads.get_mut(lead.history.departures) {
            leads.push_front(lead);
        }
    }

    fn unfold(&mut self, reading: &mut Reading, history: History) -> Result<Unfolding, Failure> {
        let share = if history.departures == 0 { SHARE_WITHOUT_DEPARTURES } else { SHARE_AFTER_A_DEPARTURE };
        let granted = self.steps / share;
        let mut left = granted;
        let unfolding = self.unfolder.unfold(reading, &mut left);
        self.steps = self.steps.saturating_sub(granted - left + UNFOLDING_STEPS);
        unfolding
    }

    /// `lead` has the choices that come after `tried`.
    fn keep_other_choices(&mut self, mut lead: Lead, tried: &Choice, has_held: bool) {
        let Change::Decide(_, choices) = &lead.change else { return };
        let Some(next) = choices.front() else { return };
        if has_held || (next.is_strained() && !tried.is_strained()) {
            lead.history = lead.history.departing(next.is_strained(), has_held && next.ties_with(tried));
            self.put_off(lead);
        } else {
            lead.history.is_tie &= next.ties_with(tried) || lead.history.departures == 0;
            self.go_on(lead);
        }
    }

    /// For the functions that the unfolding from `before` to `after` has met. The last may be a helper that has no fit.
    fn keep_other_treatments(&mut self, before: &Rc<Reading>, after: &Reading, history: History, last_has_no_fit: bool) {
        let own = |more_arguments| Treatment::Own { more_arguments };
        // In `add = λm n z s. m (n z s) (λp. s (add p n))` a call with two arguments is a value.
        for (index, callee) in after.callees.iter().enumerate().filter(|_| self.shapes.evaluation == Evaluation::Lazy) {
            let is_new = before.callees.get(index).is_none_or(|known| known.lacking == 0);
            if is_new && callee.treatment == own(0) && (1..callee.written).contains(&callee.lacking) {
                let change = Change::Treat(callee.clone(), own(-(callee.lacking as isize)));
                let reading = Reading::with_treatments(after.treatments.clone()).into();
                self.put_off(Lead { reading, change, history: history.departing(false, false) });
            }
        }
        for (index, callee) in after.callees.iter().enumerate().skip(before.callees.len()) {
            if before.treatments.contains_key(&callee.function) && !matches!(callee.treatment, Treatment::Own { more_arguments: 0 }) {
                continue;
            }
            let mut others = match callee.treatment {
                Treatment::Helper if !callee.is_fixed => vec![own(0), Treatment::Inlined],
                Treatment::Inlined => vec![Treatment::Helper, own(0)],
                Treatment::Own { .. } if self.shapes.evaluation == Evaluation::Lazy && self.goal != Goal::Meant => {
                    OTHER_ARITIES.into_iter().filter(|more| callee.written as isize + more > 0).map(own).collect()
                }
                Treatment::Helper | Treatment::Own { .. } => Vec::new(),
            };
            let lead = |treatment, history| Lead { reading: before.clone(), change: Change::Treat(callee.clone(), treatment), history };
            if last_has_no_fit && index + 1 == after.callees.len() && !others.is_empty() {
                self.go_on(lead(others.remove(0), history));
            }
            for treatment in others {
                self.put_off(lead(treatment, history.departing(true, false)));
            }
        }
    }

    fn consider(&mut self, mut fit: Fit, coverage: &Coverage, history: History) {
        let flaws = match self.goal {
            Goal::Meant => judge(self.subject, &fit, coverage, self.shapes.evaluation),
            Goal::Proof | Goal::AnyFit => Ok(Flaws::default()),
        };
        tracing::trace!(?flaws);
        let flaws = match flaws {
            Ok(flaws) => flaws,
            Err(fault) => return self.note(fault),
        };
        if self.goal == Goal::Proof && self.doubts < MOST_DOUBTS {
            self.doubts += 1;
            settle_doubt(&mut fit, self.shapes.context());
        }
        let is_proof_found = self.goal == Goal::Proof && fit.doubt.is_none();
        match &mut self.best {
            Some((least, taken)) if flaws >= *least && !is_proof_found => {
                if self.goal == Goal::Meant && flaws == *least && history.is_tie {
                    taken.rivals.push(fit);
                }
            }
            _ => self.best = Some((flaws, Taken { fit, rivals: Vec::new() })),
        }
    }
}
