//! Finds arguments on which the members of a group give no value, from the same fact about its helpers.
//!
//! `f x = if iszero x then 0 else f x` has no value on a positive number. In `g y = succ (f (succ y))`, `f` is linked as
//! "nothing if x is positive, and else stuck". Then `g` has no value and is not stuck, on any number.

use std::sync::Arc;

use super::stand_ins::StandIns;
use crate::budget::Budget;
use crate::flow::{Flow, StateId};
use crate::prove::Cycle;
use crate::prove::attempt::Attempt;
use crate::term::{Copying, Definition, Domain, Fingerprint, Laziness, Program, StandIn};

/// The least that tells 0 from the other numbers.
const DEPTH: u8 = 1;
/// Only so many parameters are tried one by one.
const MOST_SINGLED_OUT: usize = 4;

#[derive(Clone)]
pub(in crate::prove) struct Endless {
    /// One for each parameter.
    pub domains: Arc<[Domain]>,
    /// It holds only where `Any` is a number.
    pub inspects_any: bool,
    pub cycle: Arc<Cycle>,
    /// No way round its loop makes a value larger. Then there are finitely many calls, and one of them must recur.
    pub repeats: bool,
    /// A loop besides `cycle` is not shown to end either.
    pub has_second_suspect: bool,
}

/// The arguments that are tried for all members at once.
#[derive(Clone, Copy)]
enum Arguments {
    All(Domain),
    /// The others are anything.
    One(usize, Domain),
}

impl Arguments {
    fn of(self, member: &Definition) -> Vec<Domain> {
        let domain = |parameter: usize| match self {
            Arguments::All(domain) => domain,
            Arguments::One(chosen, domain) if chosen == parameter => domain,
            Arguments::One(..) => Domain::Anything,
        };
        (0..member.body().parameters().len()).map(domain).collect()
    }
}

struct Search<'a> {
    /// Any member of the group.
    member: &'a Definition,
    helpers: &'a StandIns,
    laziness: Laziness,
}

/// Each try gets a `new_budget`. The first that succeeds for some member, or that uses up its steps, is the last.
pub(super) fn find<'a>(
    member: &Definition,
    helpers: &StandIns,
    laziness: Laziness,
    new_budget: impl Fn() -> Budget<'a>,
) -> Vec<(Fingerprint, Endless)> {
    let search = Search { member, helpers, laziness };
    let parameters = member.group().definitions().map(|member| member.body().parameters().len()).max().unwrap_or(0);
    let mut candidates = vec![Arguments::All(Domain::Anything)];
    for sign in [Domain::Zero, Domain::Positive] {
        candidates.extend((0..parameters.min(MOST_SINGLED_OUT)).map(|parameter| Arguments::One(parameter, sign)));
        if parameters > 1 {
            candidates.push(Arguments::All(sign));
        }
    }
    for (index, arguments) in candidates.into_iter().enumerate() {
        let budget = &mut new_budget();
        let Some(flow) = search.flow(arguments, DEPTH, budget) else { break };
        // A function that applies an argument is meant for other inputs than these.
        if flow.effects.applies_any {
            break;
        }
        let is_last = index == 0 && (!flow.effects.inspects_any || member.has_inputs());
        if let Some(found) = search.conclude(flow, arguments, budget) {
            return found;
        }
        if is_last {
            break;
        }
    }
    Vec::new()
}

impl Search<'_> {
    /// Member `i` is its state `i`.
    fn flow(&self, arguments: Arguments, depth: u8, budget: &mut Budget) -> Option<Flow> {
        let mut program = Program::new(Copying::PerUse, self.laziness);
        self.helpers.link_values(&mut program);
        for (helper, endless) in self.helpers.endless() {
            program.stand_in(helper, StandIn::Endless(endless.domains.clone()));
        }
        let mut roots = Vec::new();
        for (member, function) in self.member.group().definitions().zip(program.link_group(self.member, budget).ok()?) {
            roots.push(program.applied_to_domains(function, &arguments.of(&member)));
        }
        Flow::analyse(program, &roots, depth, budget).ok()
    }

    fn conclude(&self, flow: Flow, arguments: Arguments, budget: &mut Budget) -> Option<Vec<(Fingerprint, Endless)>> {
        let has_no_value = |member: &Definition| flow.results(StateId::new(member.index_in_group())).next().is_none();
        let members: Vec<Definition> = self.member.group().definitions().filter(has_no_value).collect();
        if members.is_empty() || !flow.effects.stuck.is_empty() || flow.effects.branches_on_any {
            return None;
        }
        let inspects_any = flow.effects.inspects_any;
        let (cycle, repeats, has_second_suspect) = self.blame(Attempt::new(flow.into(), budget), budget)?;
        let endless = |member: Definition| {
            let mut domains = arguments.of(&member);
            for domain in domains.iter_mut().filter(|domain| inspects_any && **domain == Domain::Anything) {
                *domain = Domain::Number;
            }
            let endless =
                Endless { domains: domains.into(), inspects_any, cycle: cycle.clone(), repeats, has_second_suspect };
            (member.fingerprint(), endless)
        };
        Some(members.into_iter().map(endless).collect())
    }

    /// The cycle, whether it repeats, and whether there is a second suspect.
    fn blame(&self, attempt: Attempt, budget: &mut Budget) -> Option<(Arc<Cycle>, bool, bool)> {
        let found_here = attempt.guilty_cycle(self.member, None);
        if let Some((cycle, helper)) = self.cycle_of_a_helper(&attempt.flow) {
            let is_own = |cycle: &Cycle| cycle.calls.iter().any(|call| self.member.group().contains(call.definition));
            let has_second_suspect = found_here.as_ref().is_some_and(is_own);
            return Some((cycle.into(), helper.repeats && !has_second_suspect, has_second_suspect));
        }
        // The loop may hide the call of an argument, as that of `g` in `f g x = if iszero x then 0 else g (f g x)`.
        if self.flow(Arguments::All(Domain::Anything), 0, budget)?.effects.applies_any {
            return None;
        }
        let cycle = found_here?;
        let repeats = (0..cycle.point.places.len()).all(|place| cycle.arcs.iter().any(|arc| arc.to == place));
        Some((cycle.into(), repeats, attempt.has_several_loops()))
    }

    /// The loop of the first helper whose stand-in is called, with the way there.
    fn cycle_of_a_helper(&self, flow: &Flow) -> Option<(Cycle, &Endless)> {
        for state in flow.states() {
            let Some(called) = flow.program.stand_in_with_body(flow.node(state)) else { continue };
            if let Some((_, endless)) = self.helpers.endless().find(|&(helper, _)| helper == called) {
                let way_in = flow.calls_leading_to(state).into_iter().map(|call| flow.program.site(call));
                return Some((endless.cycle.entered_by(way_in), endless));
            }
        }
        None
    }
}
