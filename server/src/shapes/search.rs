//! Tries whole readings, those with the fewest departures from the likeliest choices first.
//!
//! A reading is made by unfolding, deciding one set, and unfolding again. Each decision takes the first of its choices
//! that the next unfolding does not refute. To come back later for another choice is a *departure*. So is a strained
//! choice, and each unusual preset. This is limited discrepancy search (Harvey and Ginsberg, 1995).

use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::atomic::Ordering;

use super::Shapes;
use super::choices::{Choice, Decision, Shape, next_decision};
use super::presets::{self, Urgency};
use super::rules::{Flaws, NotFound, has_a_disguise, judge};
use super::surroundings::Surroundings;
use crate::symbolic::{
    Coverage, Effort, Evaluation, Failure, Fit, FurtherProofs, Reading, SetId, Subject, Unfolder, Unfolding,
    settle_doubt,
};
use crate::term::{Fingerprint, Site};

const MOST_DEPARTURES: usize = 3;
/// What an unfolding costs besides its steps.
const UNFOLDING_STEPS: u64 = 300;
/// Wrong sets can have endlessly many paths. So one unfolding gets this share of the steps that are left.
const SHARE_WITHOUT_DEPARTURES: u64 = 2;
const SHARE_AFTER_A_DEPARTURE: u64 = 6;
/// In a larger group, lists that are one another's tails are taken for one.
const LONGEST_RING_OF_SETS: usize = 8;
/// Arithmetic is tried on this many fits for one `check` line.
const MOST_DOUBTS: usize = 2;

/// When a search stops.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// At a reading that obeys the rules and has no flaw.
    Meant,
    /// The same, with `Any` for the result, and without a departure.
    AnyResult,
    /// At the first fit, without a departure.
    Specialised,
    /// This and the next have so many times fewer steps.
    Proof {
        divisor: u64,
        further: FurtherProofs,
    },
    AnyFit {
        divisor: u64,
    },
}

impl Goal {
    fn is_a_proof(self) -> bool {
        matches!(self, Goal::Proof { .. })
    }

    fn divisor(self) -> u64 {
        match self {
            Goal::Meant | Goal::AnyResult | Goal::Specialised => 1,
            Goal::Proof { divisor, .. } | Goal::AnyFit { divisor } => divisor,
        }
    }
}

pub(super) struct Taken {
    pub fit: Fit,
    pub is_evident: bool,
    /// The fits of the readings that are as likely, and have no more flaws.
    pub rivals: Vec<Fit>,
}

/// A reading that is still to be tried.
struct Lead {
    reading: Rc<Reading>,
    /// The sets to decide first, and the choices that are left for them.
    decision: Option<(Vec<SetId>, VecDeque<Choice>)>,
    history: History,
}

#[derive(Clone, Copy)]
struct History {
    departures: usize,
    /// How often it has come back to a decision, or taken something for a function with nothing to speak for that.
    weak_choices: usize,
    /// Some departure is of use only where nothing else fits.
    is_last_resort: bool,
    /// Each departure was to a choice that is as likely as the one before it.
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
    /// Pairs that have no end are taken only where nothing else fits, since many lists are made of pairs.
    /// The first such reading decides. It is no question if it gives a stream too.
    on_streams: Option<Option<Taken>>,
    first_fault: Option<NotFound>,
    doubts: usize,
}

/// With `links`, only the likeliest reading is taken, since their text would still be there to try.
pub(super) fn search(subject: &Subject, goal: Goal, links: &[Fingerprint], shapes: &Shapes) -> Result<Taken, NotFound> {
    let mut reading = Reading::default();
    reading.presets.links = links.into();
    reading.presets.further_proofs = match goal {
        Goal::Meant | Goal::AnyResult | Goal::Specialised => FurtherProofs::UnlessRefuted,
        Goal::Proof { further, .. } => further,
        Goal::AnyFit { .. } => FurtherProofs::Never,
    };
    if goal == Goal::AnyResult {
        let function = if let Subject::Function(function) = subject { Some(function.clone()) } else { None };
        reading.presets.results.insert(function, None);
    }
    search_from(reading, subject, goal, shapes)
}

pub(super) fn search_from(reading: Reading, subject: &Subject, goal: Goal, shapes: &Shapes) -> Result<Taken, NotFound> {
    let has_links = !reading.presets.links.is_empty();
    let _span = tracing::trace_span!("readings", subject = ?subject.definition()).entered();
    let mut search = Search {
        subject,
        goal,
        shapes,
        surroundings: Surroundings::new(subject.definition(), shapes),
        unfolder: Unfolder::new(subject, shapes.context()).ok_or(NotFound::TooLarge)?,
        steps: shapes.steps / goal.divisor() + shapes.steps_per_term * subject.definition().group().term_count() as u64,
        leads: Default::default(),
        best: None,
        on_streams: None,
        first_fault: None,
        doubts: 0,
    };
    let history = History { departures: 0, weak_choices: 0, is_last_resort: false, is_tie: true };
    search.go_on(Lead { reading: reading.into(), decision: None, history });
    while let Some(lead) = search.leads.iter_mut().find_map(VecDeque::pop_front) {
        if search.steps < UNFOLDING_STEPS || shapes.cancelled.load(Ordering::Relaxed) {
            search.note(NotFound::OutOfSteps);
            break;
        }
        let is_too_far = has_links && search.best.is_none() && lead.history.departures > 0;
        if !is_too_far && search.is_worth_trying(lead.history) {
            search.follow(lead);
        }
    }
    search
        .best
        .map(|(_, taken)| taken)
        .or(search.on_streams.flatten())
        .ok_or(search.first_fault.unwrap_or(NotFound::Clash(Site::NOWHERE)))
}

impl Search<'_> {
    fn is_worth_trying(&self, history: History) -> bool {
        let Some((flaws, taken)) = &self.best else {
            return !matches!(self.goal, Goal::AnyResult | Goal::Specialised) || history.departures == 0;
        };
        match self.goal {
            Goal::Meant if flaws.are_none() => history.is_tie && history.departures == 1,
            Goal::Meant => !history.is_last_resort && history.departures < MOST_DEPARTURES,
            Goal::Proof { .. } => taken.fit.doubt.is_some(),
            Goal::AnyResult | Goal::Specialised | Goal::AnyFit { .. } => false,
        }
    }

    fn is_a_large_group(&self) -> bool {
        self.subject.definition().group().definitions().len() > LONGEST_RING_OF_SETS
    }

    fn note(&mut self, fault: NotFound) {
        self.first_fault.get_or_insert(fault);
    }

    /// Makes it the next of the leads with as many departures.
    fn go_on(&mut self, lead: Lead) {
        if let Some(leads) = self.leads.get_mut(lead.history.departures) {
            leads.push_front(lead);
        }
    }

    /// Makes it the last of them.
    fn put_off(&mut self, lead: Lead) {
        if let Some(leads) = self.leads.get_mut(lead.history.departures) {
            leads.push_back(lead);
        }
    }

    /// Goes on with a lead, by one unfolding.
    fn follow(&mut self, mut lead: Lead) {
        let (history, mut before) = (lead.history, (*lead.reading).clone());
        let choice = lead.decision.as_mut().and_then(|(sets, choices)| {
            let choice = choices.pop_front()?;
            choice.decide_all(sets, &mut before.sets);
            Some(choice)
        });
        let mut reading = before.clone();
        let unfolding = self.unfold(&mut reading, history);
        let failure = unfolding.as_ref().err().copied();
        tracing::trace!(history.departures, ?choice, ?failure, self.steps);
        if let Some(choice) = choice {
            self.keep_other_choices(lead, &choice, failure.is_none());
        }
        let is_lazy = self.shapes.evaluation == Evaluation::Lazy;
        let mut others = presets::other_treatments(&before, &reading, failure, is_lazy, self.goal);
        if let Some(Failure::Result(_, point)) = failure {
            others.extend(presets::wider_results(&reading, point, &self.surroundings));
        }
        for (urgency, other) in others {
            self.keep(urgency, other, history);
        }
        match unfolding {
            Err(Failure::Helper) => {}
            Err(failure) => self.note(NotFound::after(failure)),
            // Each function of a ring has a list of its own, whose tail is the next one's. One list will do for all.
            Ok(Unfolding::Whole(..)) if self.is_a_large_group() && reading.sets.tie_tails() => {
                self.go_on(Lead { reading: reading.into(), decision: None, history })
            }
            Ok(Unfolding::Whole(fit, coverage)) => self.consider(*fit, &coverage, history),
            Ok(Unfolding::Undecided(demands)) => match next_decision(&demands, &reading.sets, &mut self.surroundings) {
                Ok(decision) => self.decide(decision, reading, history),
                Err(fault) => self.note(fault),
            },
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

    fn decide(&mut self, Decision { sets, mut choices, is_evident }: Decision, reading: Reading, mut history: History) {
        history.weak_choices += usize::from(!is_evident && choices[0].is_function());
        if matches!(self.goal, Goal::Meant | Goal::AnyResult) {
            choices.retain(|choice| !choice.is_far_fetched);
        }
        // Else each function of a ring is found only once its own list is decided, and costs one more unfolding.
        if self.is_a_large_group()
            && let &[set] = &sets[..]
            && let Some((whole, family)) = reading.sets.ending_in(set)
            && choices[0].shape == Shape::Data(family)
        {
            choices.insert(0, Choice { shape: Shape::Whole(whole), ..choices[0].clone() });
        }
        let mut is_departure = choices[0].is_strained();
        if self.shapes.evaluation == Evaluation::Lazy
            && let Some((urgency, other)) = presets::another_argument(&reading, sets[0], &choices[0])
        {
            is_departure |= urgency == Urgency::Now;
            self.keep(urgency, other, history);
        }
        let history = if is_departure { history.departing(true, false) } else { history };
        self.go_on(Lead { reading: reading.into(), decision: Some((sets, choices.into())), history });
    }

    fn keep(&mut self, urgency: Urgency, reading: Reading, history: History) {
        let lead = Lead { reading: reading.into(), decision: None, history };
        match urgency {
            Urgency::Now => self.go_on(lead),
            Urgency::Later | Urgency::LastResort => {
                self.put_off(Lead { history: history.departing(urgency == Urgency::LastResort, false), ..lead })
            }
        }
    }

    /// `lead` has the choices that come after `tried`.
    fn keep_other_choices(&mut self, mut lead: Lead, tried: &Choice, has_held: bool) {
        let Some(next) = lead.decision.as_ref().and_then(|(_, choices)| choices.front()) else { return };
        if has_held || (next.is_strained() && !tried.is_strained()) {
            lead.history = lead.history.departing(next.is_strained(), has_held && next.ties_with(tried));
            lead.history.weak_choices += usize::from(has_held);
            self.put_off(lead);
        } else {
            lead.history.is_tie &= next.ties_with(tried) || lead.history.departures == 0;
            self.go_on(lead);
        }
    }

    fn consider(&mut self, mut fit: Fit, coverage: &Coverage, history: History) {
        let flaws = match self.goal {
            Goal::Meant | Goal::AnyResult => judge(self.subject, &fit, coverage, self.shapes.evaluation),
            Goal::Specialised | Goal::Proof { .. } | Goal::AnyFit { .. } => Ok(Flaws::default()),
        };
        tracing::trace!(?flaws);
        let is_evident = history.weak_choices <= 1 && !has_a_disguise(&fit);
        let inputs = fit.signature.uncurried(&fit.sets).parameters;
        if matches!(self.goal, Goal::Meant | Goal::AnyResult) && inputs.iter().any(|&set| fit.sets.is_stream(set)) {
            let is_a_question = flaws.is_ok_and(Flaws::are_none) && is_evident;
            self.on_streams.get_or_insert(is_a_question.then(|| Taken { fit, is_evident, rivals: Vec::new() }));
            if history.departures <= 1 {
                self.first_fault = Some(NotFound::Endless);
            }
            return;
        }
        let flaws = match flaws {
            Ok(flaws) => flaws,
            // A likely reading that fails only for want of an end has shown that the uses agree.
            Err(NotFound::Endless) if history.departures <= 1 => {
                self.first_fault = Some(NotFound::Endless);
                return;
            }
            Err(fault) => return self.note(fault),
        };
        if self.goal.is_a_proof() && self.doubts < MOST_DOUBTS {
            self.doubts += 1;
            settle_doubt(&mut fit, Effort::Usual, self.shapes.context());
        }
        let is_proof_found = self.goal.is_a_proof() && fit.doubt.is_none();
        match &mut self.best {
            Some((least, taken)) if flaws >= *least && !is_proof_found => {
                if self.goal == Goal::Meant && flaws == *least && history.is_tie {
                    taken.rivals.push(fit);
                }
            }
            _ => self.best = Some((flaws, Taken { fit, is_evident, rivals: Vec::new() })),
        }
    }
}
