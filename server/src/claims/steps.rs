//! Elsa's steps, as Elsa checks them. Here bound names never matter, so a step may also rename.

use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashMap;

use super::compare::{UpTo, have_one_normal_form, shown_normal_form};
use super::reduce::{Leftmost, Redex};
use super::{Case, SHOWN_NODES, Unsettled, Written, reach};
use crate::budget::Budget;
use crate::rewrite::{Id, Node, Terms};
use crate::term::{Definition, Tree};

const STEPS_FOR_ONE: u64 = 20_000_000;
/// The steps of one check share this many, and after that each gets the least.
const STEPS_FOR_ALL: u64 = 3 * STEPS_FOR_ONE;
const LEAST_STEPS: u64 = 50_000;
/// What the lazy machine may hold at once, and how much before it is asked whether the term has a normal form at all.
const MOST_CELLS: u64 = 600_000;
const FIRST_CELLS: usize = 30_000;
/// For a search by substitution where the lazy machine, which gets much further, has given up. It can still find an
/// early goal, or a cycle.
const SHORT_SEARCH_STEPS: u64 = 200_000;
const SHOWING_STEPS: u64 = 300_000;
/// Of each term of a false step, so many other bracketings are tried.
const MOST_BRACKETINGS: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    Alpha,
    Beta,
    Eta,
    Definitions,
    NormalOrder,
    Applicative,
    AnySteps,
    NormalOrderSteps,
    ApplicativeSteps,
    Normalises,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NormalForm {
    /// No redex at all.
    Strong,
    /// None outside a λ.
    Weak,
    /// After its λs it starts with a variable.
    Head,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rule {
    pub relation: Relation,
    /// What the term after the sign must be.
    pub form: Option<NormalForm>,
    /// The term after the sign leads to the one before.
    pub is_backward: bool,
}

impl Rule {
    /// For a sign such as `=b>`, `=n*:w>` or `<b=`.
    pub fn spelled(sign: &str) -> Option<Rule> {
        let letters = sign.get(1..sign.len().checked_sub(1)?)?;
        let (letters, form) = match letters.split_once(':') {
            None => (letters, None),
            Some((letters, "s")) => (letters, Some(NormalForm::Strong)),
            Some((letters, "w")) => (letters, Some(NormalForm::Weak)),
            Some((letters, "h")) => (letters, Some(NormalForm::Head)),
            Some(_) => return None,
        };
        let relation = match letters {
            "a" => Relation::Alpha,
            "b" => Relation::Beta,
            "e" => Relation::Eta,
            "d" => Relation::Definitions,
            "n" => Relation::NormalOrder,
            "p" => Relation::Applicative,
            "*" => Relation::AnySteps,
            "n*" => Relation::NormalOrderSteps,
            "p*" => Relation::ApplicativeSteps,
            "~" => Relation::Normalises,
            _ => return None,
        };
        let form = if relation == Relation::Normalises { Some(NormalForm::Strong) } else { form };
        Some(Rule { relation, form, is_backward: sign.starts_with('<') })
    }
}

/// Why a step is not shown to be right.
pub(crate) enum Flaw {
    /// The relation does not hold. With what it leads to instead, if there is such a term.
    False(Relation, Option<Tree>),
    /// It is false, but would hold with this in place of one of its terms.
    LacksBrackets(Tree),
    NotIn(NormalForm),
    Undecided(Unsettled),
}

pub(crate) struct StepRulings {
    /// Each with the index of its step.
    pub flaws: Vec<(usize, Flaw)>,
    /// The last term should be a normal form, and is none.
    pub is_unfinished: bool,
}

pub(super) fn check(
    case: &Case,
    steps: &[(Rule, Option<Written>)],
    ends_in_normal_form: bool,
    cancelled: &AtomicBool,
) -> StepRulings {
    let mut terms = Terms::nameless(case.is_constant);
    // Reading takes time in proportion to the text.
    let read = |terms: &mut Terms, written: Option<&Written>| {
        case.read(terms, written.ok_or(Unsettled::Broken)?, &mut Budget::cancellable(u64::MAX, cancelled))
    };
    let (mut flaws, mut shared) = (Vec::new(), case.scaled(STEPS_FOR_ALL));
    let mut before = read(&mut terms, Some(&case.subject));
    let mut sources = FxHashMap::from_iter(before.map(|term| (term, &case.subject.definition)));
    for (index, (rule, written)) in steps.iter().enumerate() {
        let after = read(&mut terms, written.as_ref());
        sources.extend(after.ok().zip(written.as_ref().map(|written| &written.definition)));
        let granted = shared.min(case.scaled(STEPS_FOR_ONE)).max(case.scaled(LEAST_STEPS));
        let mut step =
            Step { case, sources: &sources, terms: &mut terms, budget: Budget::cancellable(granted, cancelled) };
        let flaw = before.and_then(|before| step.explained_flaw(*rule, before, after?));
        shared = shared.saturating_sub(granted - step.budget.remaining());
        flaws.extend(flaw.unwrap_or_else(|cause| Some(Flaw::Undecided(cause))).map(|flaw| (index, flaw)));
        before = after;
    }
    let mut last = Step {
        case,
        sources: &sources,
        terms: &mut terms,
        budget: Budget::cancellable(case.scaled(STEPS_FOR_ONE), cancelled),
    };
    let is_unfinished = ends_in_normal_form
        && flaws.is_empty()
        && before.and_then(|term| last.is_in(NormalForm::Strong, term)) == Ok(false);
    StepRulings { flaws, is_unfinished }
}

struct Step<'a, 'b, 'c> {
    case: &'a Case<'a>,
    /// Where the written terms come from.
    sources: &'a FxHashMap<Id, &'a Definition>,
    terms: &'a mut Terms<'b>,
    budget: Budget<'c>,
}

impl Step<'_, '_, '_> {
    /// The flaw, with what would be right.
    fn explained_flaw(&mut self, rule: Rule, before: Id, after: Id) -> Result<Option<Flaw>, Unsettled> {
        let flaw = self.flaw(rule, before, after)?;
        let Some(Flaw::False(relation, _)) = flaw else { return Ok(flaw) };
        let Step { case, sources, terms, budget } = self;
        if relation == Relation::Normalises {
            let instead = budget.lend(SHOWING_STEPS, |budget| shown_normal_form(terms, before, budget));
            return Ok(Some(Flaw::False(relation, instead)));
        }
        // With other brackets a false η-step often holds by chance.
        if relation == Relation::Eta {
            return Ok(flaw);
        }
        let mut trial = Step { case, sources, terms, budget: budget.split_off(SHOWING_STEPS) };
        let meant = trial.with_brackets(after, |after| [before, after], rule);
        let meant = meant.or_else(|| trial.with_brackets(before, |before| [before, after], rule));
        budget.take_back(trial.budget);
        Ok(meant.map(|meant| Flaw::LacksBrackets(terms.shown(meant, SHOWN_NODES))).or(flaw))
    }

    /// `term` with a λ that ends sooner, if the `step` that is made with it then holds.
    fn with_brackets(&mut self, term: Id, step: impl Fn(Id) -> [Id; 2], rule: Rule) -> Option<Id> {
        let (mut found, mut next) = (vec![term], 0);
        while next < found.len() && found.len() < MOST_BRACKETINGS {
            for other in self.terms.reducts(found[next], Redex::Brackets, &mut self.budget).ok()? {
                if found.contains(&other) {
                    continue;
                }
                let [before, after] = step(other);
                if self.flaw(rule, before, after).ok()?.is_none() {
                    return Some(other);
                }
                found.push(other);
            }
            next += 1;
        }
        None
    }

    fn flaw(&mut self, rule: Rule, before: Id, after: Id) -> Result<Option<Flaw>, Unsettled> {
        if let Some(form) = rule.form
            && !self.is_in(form, after)?
        {
            return Ok(Some(Flaw::NotIn(form)));
        }
        let (from, to) = if rule.is_backward { (after, before) } else { (before, after) };
        let mut instead = None;
        let holds = match rule.relation {
            Relation::Alpha => from == to,
            Relation::Definitions => self.terms.unfold_alike(from, to, &mut self.budget)?,
            Relation::Beta | Relation::Eta | Relation::NormalOrder | Relation::Applicative => {
                let reducts = self.reducts(rule.relation, from)?;
                // Only a plain `=b>` leaves the names as they are.
                let ignores_names = rule.relation != Relation::Beta || rule.form.is_some();
                let mut holds = reducts.contains(&to);
                for &reduct in reducts.iter().filter(|_| ignores_names) {
                    holds = holds || self.terms.unfold_alike(reduct, to, &mut self.budget)?;
                }
                instead = reducts.first().map(|&reduct| self.terms.shown(reduct, SHOWN_NODES));
                holds
            }
            Relation::AnySteps | Relation::NormalOrderSteps | Relation::ApplicativeSteps | Relation::Normalises => {
                self.reaches(rule.relation, from, to)?
            }
        };
        Ok((!holds).then_some(Flaw::False(rule.relation, instead)))
    }

    fn reducts(&mut self, relation: Relation, from: Id) -> Result<Vec<Id>, Unsettled> {
        let Step { terms, budget, .. } = self;
        if relation == Relation::Beta {
            return Ok(terms.reducts(from, Redex::Beta, budget)?);
        }
        let from = terms.written_out(from, budget)?;
        let first = match relation {
            Relation::NormalOrder => Leftmost::Outermost,
            Relation::Applicative => Leftmost::Innermost,
            _ => return Ok(terms.reducts(from, Redex::Eta, budget)?),
        };
        if terms.meets_a_name(from, first) {
            return Err(Unsettled::NotPure);
        }
        Ok(Vec::from_iter(terms.stepped(from, first, budget)?))
    }

    /// For the relations that take any number of steps.
    fn reaches(&mut self, relation: Relation, from: Id, to: Id) -> Result<bool, Unsettled> {
        let Step { case, sources, terms, budget } = self;
        let source = sources.get(&from);
        let (from, to) = (terms.written_out(from, budget)?, terms.written_out(to, budget)?);
        // Steps keep the normal form. If the goal is one, normal order finds it.
        let is_normal = !terms.has_redex(to);
        let is_enough = is_normal && relation != Relation::ApplicativeSteps;
        let needs_a_normal_form = is_normal && terms.is_pure(from) && terms.is_pure(to);
        let share = budget.remaining() / if is_enough { 2 } else { 20 };
        let mut compare = |most_cells: usize| {
            budget.lend(share, |budget| have_one_normal_form(terms, [from, to], UpTo::BoundNames, most_cells, budget))
        };
        let most_cells = case.scaled(MOST_CELLS).max(MOST_CELLS).try_into().unwrap_or(usize::MAX);
        let mut compared = compare(if needs_a_normal_form { FIRST_CELLS } else { most_cells });
        if needs_a_normal_form && compared == Err(Unsettled::OutOfMemory) {
            if source.is_some_and(|source| (case.lacks_a_normal_form)(source)) {
                return Ok(false);
            }
            compared = compare(most_cells);
        }
        let given_up = match compared {
            Ok(false) => return Ok(false),
            Ok(true) if is_enough && (relation == Relation::Normalises || is_plain_value(terms, to)) => {
                return Ok(true);
            }
            Ok(true) => None,
            // It had only a small share.
            Err(Unsettled::OutOfSteps) if !is_enough => None,
            Err(cause @ (Unsettled::OutOfSteps | Unsettled::OutOfMemory)) => Some(cause),
            Err(cause) => return Err(cause),
        };
        let steps = if given_up.is_some() { case.scaled(SHORT_SEARCH_STEPS).max(SHORT_SEARCH_STEPS) } else { u64::MAX };
        let search = |budget: &mut Budget| match relation {
            Relation::NormalOrderSteps => reach::in_order(terms, Leftmost::Outermost, from, to, budget),
            Relation::ApplicativeSteps => reach::in_order(terms, Leftmost::Innermost, from, to, budget),
            _ => reach::by_any_steps(terms, from, to, budget),
        };
        let is_reached = budget.lend(steps, search).map_err(|_| given_up.unwrap_or(Unsettled::OutOfSteps))?;
        if is_reached || (terms.is_pure(from) && terms.is_pure(to)) { Ok(is_reached) } else { Err(Unsettled::NotPure) }
    }

    fn is_in(&mut self, form: NormalForm, term: Id) -> Result<bool, Unsettled> {
        let term = self.terms.written_out(term, &mut self.budget)?;
        let mut pending = vec![term];
        while let Some(term) = pending.pop() {
            self.budget.spend(1)?;
            match (form, self.terms[term]) {
                (NormalForm::Strong, _) if self.terms.has_redex(term) => return Ok(false),
                // Only a recursive name is not written out, and it may hide a redex.
                (_, Node::Name(_)) => return Err(Unsettled::NotPure),
                _ if !self.terms.has_redex(term) && !self.terms.has_names(term) => {}
                (NormalForm::Strong, node) => pending.extend(node.parts()),
                (_, Node::Apply(function, _)) if matches!(self.terms[function], Node::Lambda(_)) => return Ok(false),
                (NormalForm::Weak, Node::Lambda(_)) => {}
                (NormalForm::Weak, node) => pending.extend(node.parts()),
                (NormalForm::Head, node) => pending.extend(node.parts().first()),
            }
        }
        Ok(true)
    }
}

/// Whether a term without a β-redex has no other step to take either.
fn is_plain_value(terms: &Terms, term: Id) -> bool {
    terms.is_pure(term) || matches!(terms[term], Node::Number(_) | Node::Boolean(_))
}
