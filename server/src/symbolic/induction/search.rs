//! Tries sequences of guesses, cheapest first, and keeps the fit of the best rank.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::arithmetic::{Arithmetic, endless_loop, settle_doubt};
use super::guess::Guesses;
use super::rank::Rank;
use super::subject::{MOST_PASSES, Origin, Subject, machine_for};
use super::{Context, Fit, FitKey, Point};
use crate::budget::Budget;
use crate::size_change::{Edge, find_bad_loop};
use crate::symbolic::EndlessLoop;
use crate::symbolic::graph::CallGraph;
use crate::symbolic::machine::recursion::FunctionId;
use crate::symbolic::machine::{Machine, Step, Stop};
use crate::symbolic::sets::Sets;
use crate::term::{Definition, with_stack};

const HIGHEST_COST: u32 = 140;
/// An attempt goes on guessing until it costs this much more than when it started.
const LOOKAHEAD: u32 = 24;
/// What counts against a fit for a `check` line that proves nothing. There any proof will do.
const DOUBT: u32 = 30;
/// What an attempt costs besides its steps.
const ATTEMPT_STEPS: usize = 40;
/// Wrong sets can have endlessly many paths. So an attempt gets little fuel, and is put back if that runs out.
const FIRST_FUEL: u64 = 2500;
const FUEL_FACTOR: u64 = 5;
/// How far back in the queue that puts it, each time.
const SETBACK: u32 = 14;
/// A witness, or a definition that is not recursive, gets this share of the steps: its helpers do most guessing.
const EXPRESSION_SHARE: u64 = 2;
/// Arithmetic is tried on this many fits for one `check` line.
const MOST_DOUBTS: usize = 2;

/// A sequence of guesses that is still to be tried.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Lead {
    /// Its cost, with its setbacks.
    priority: u32,
    cost: u32,
    guesses: Vec<u16>,
    fuel: u64,
}

/// When a search stops.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    BestFit,
    Proof,
    FirstFit,
}

/// The sets that a definition was evidently written for. A check is taken as a function of the arguments that it lacks.
pub(crate) fn fit_definition(definition: &Definition, context: Context) -> Option<Arc<Fit>> {
    let mut machine = machine_for(definition, context);
    match machine.function_defined_by(definition) {
        Some(function) => fit_function(&machine, function),
        None => search(&Origin::Definition(definition.clone()), Goal::BestFit, context),
    }
}

/// A fit for the sets that a check declares; one without a doubt, if there is any.
pub(crate) fn fit_check(check: &Definition, context: Context) -> Option<Arc<Fit>> {
    search(&Origin::Check(check.clone()), Goal::Proof, context)
}

/// If arithmetic shows that a closed expression never returns, the loop that it stays in.
pub(crate) fn refute_by_sizes(expression: &Definition, context: Context, budget: &mut Budget) -> Option<EndlessLoop> {
    let fit = search(&Origin::Check(expression.clone()), Goal::FirstFit, context)?;
    // To be stuck is an end.
    if fit.doubt.is_none() || fit.hides_a_stuck_run(expression) {
        return None;
    }
    endless_loop(&fit, context, budget)
}

/// The function's own fit, whoever calls it. It costs the caller no fuel, so the store changes no result.
pub(super) fn fit_function(caller: &Machine, id: FunctionId) -> Option<Arc<Fit>> {
    let (context, function) = (caller.induction.context?, &caller.functions[id]);
    let (definition, term) = caller.library.origin(function.code)?;
    let context = context.within(definition);
    let key = FitKey::new(definition, term, function.knot, context);
    if let Some(known) = context.store.known(&key) {
        return known;
    }
    let origin = if caller.is_recursive(id) {
        Origin::Function { definition: definition.clone(), term, knot: function.knot }
    } else {
        Origin::Definition(definition.clone())
    };
    let fit = with_stack(|| search(&origin, Goal::BestFit, context));
    if !context.cancelled.load(Ordering::Relaxed) {
        context.store.keep(key, fit.clone());
    }
    fit
}

fn search(origin: &Origin, goal: Goal, context: Context) -> Option<Arc<Fit>> {
    let (mut machine, subject) = origin.start(context)?;
    if goal == Goal::FirstFit || matches!(subject, Subject::Definition { .. }) {
        machine.fuel /= EXPRESSION_SHARE;
    }
    let mut queue = BinaryHeap::from([Reverse(Lead { priority: 0, cost: 0, guesses: Vec::new(), fuel: FIRST_FUEL })]);
    let mut best: Option<(Rank, Fit)> = None;
    let (mut bound, mut doubts) = (HIGHEST_COST, 0);
    while let Some(Reverse(lead)) = queue.pop() {
        // What has been put back is given one more chance than its cost would allow.
        if lead.cost > bound || lead.priority > bound + 2 * SETBACK {
            continue;
        }
        if machine.spend(ATTEMPT_STEPS).is_err() || context.cancelled.load(Ordering::Relaxed) {
            break;
        }
        machine.induction.restart(Guesses::repeating(lead.guesses, lead.cost + LOOKAHEAD, bound));
        let rival = best.as_ref().map(|&(rank, _)| rank);
        let found = machine.try_guesses(origin, subject, rival, lead.fuel);
        let (tried, setback) = (std::mem::take(&mut machine.induction.guesses), lead.priority - lead.cost);
        for (cost, guesses) in tried.alternatives {
            queue.push(Reverse(Lead { priority: cost + setback, cost, guesses, fuel: lead.fuel }));
        }
        if matches!(found, Err(Stop::OutOfFuel)) {
            let (priority, fuel) = (tried.cost + setback + SETBACK, lead.fuel.saturating_mul(FUEL_FACTOR));
            queue.push(Reverse(Lead { priority, cost: tried.cost, guesses: tried.made, fuel }));
        }
        let Ok((rank, mut fit)) = found else { continue };
        if goal == Goal::Proof && doubts < MOST_DOUBTS {
            doubts += 1;
            settle_doubt(&mut fit, context);
        }
        if goal == Goal::FirstFit || (goal == Goal::Proof && fit.doubt.is_none()) {
            return Some(fit.into());
        }
        bound = HIGHEST_COST.min(rank.cost.saturating_sub(1));
        best = Some((rank, fit));
    }
    let (_, mut fit) = best?;
    // Arithmetic takes each helper for a recursive function.
    if goal == Goal::BestFit && context.links_from.is_none() {
        settle_doubt(&mut fit, context);
    }
    Some(fit.into())
}

impl Machine<'_> {
    /// Fails unless the fit is better than `rival`.
    fn try_guesses(&mut self, origin: &Origin, subject: Subject, rival: Option<Rank>, fuel: u64) -> Step<(Rank, Fit)> {
        self.add_first_point(subject)?;
        // The paths cover all cases only if each saw the same sets, so the last pass must change none.
        for _ in 0..MOST_PASSES {
            let changes = self.induction.sets.changes;
            self.with_fuel(fuel, |machine| machine.unfold_every_point(subject))?;
            let mut rank = self.rank(subject)?;
            if !matches!(subject, Subject::Check(_)) && rival.is_some_and(|rival| !rank.is_better_than(rival)) {
                break;
            }
            if self.induction.sets.changes != changes {
                continue;
            }
            let fit = self.finished_fit(origin, subject, rank)?;
            // A blank fit stays in the race: sets that lose to it are too far-fetched to ask about.
            if matches!(subject, Subject::Definition { .. }) && fit.hides_a_function() && !fit.is_blank() {
                break;
            }
            if matches!(subject, Subject::Check(_)) && fit.doubt.is_some() {
                rank.cost += DOUBT;
            }
            if rival.is_none_or(|rival| rank.is_better_than(rival) || fit.doubt.is_none()) {
                return Ok((rank, fit));
            }
            break;
        }
        Err(Stop::Misfit)
    }

    /// Fails if the sets are not fit for a question.
    fn rank(&mut self, subject: Subject) -> Step<Rank> {
        let cost = self.induction.guesses.cost;
        self.spend(self.induction.recorded.len())?;
        if !self.induction.sets.settle() {
            return Err(Stop::Misfit);
        }
        let gaps = match subject {
            Subject::Check(_) => return Ok(Rank::declared(cost)),
            Subject::Function(_) => self.gaps(None),
            Subject::Definition { root, .. } => self.gaps(Some(root)),
        };
        let (sets, signature) = (&self.induction.sets, &self.induction.points[0].signature);
        let whole = signature.uncurried(sets);
        let is_function = matches!(subject, Subject::Function(_));
        let is_exercised = match is_function {
            true => self.induction.recorded.iter().any(|call| call.to == 0),
            false => gaps.unevaluated == 0,
        };
        if gaps.misses_a_call
            || !is_exercised
            || !sets.have_members(&sets.reachable(whole.parameters))
            || (self.is_lazy() && sets.holds_functions(whole.result))
        {
            return Err(Stop::Misfit);
        }
        Ok(Rank::inferred(cost, &gaps, sets, signature, is_function && self.is_lazy()))
    }

    fn finished_fit(&mut self, origin: &Origin, subject: Subject, rank: Rank) -> Step<Fit> {
        let own = Arc::new(self.call_graph()?);
        let induction = &self.induction;
        let first_call =
            induction.recorded.iter().find(|call| call.from == 0 && !matches!(subject, Subject::Function(_)));
        let mut doubt = None;
        if !own.descends() {
            doubt = Some((first_call.map(|call| self.library.site(call.at)).into_iter().collect(), own.clone()));
        }
        for (at, helper) in &induction.helpers {
            if let (None, Some((entry, graph))) = (&doubt, &helper.doubt) {
                let entry = std::iter::once(self.library.site(*at)).chain(entry.iter().copied().take(16));
                doubt = Some((entry.collect(), graph.clone()));
            }
        }
        let mut sets = Sets::default();
        let signature = induction.points[0].signature.copied(&induction.sets, &mut sets);
        let parameters = match subject {
            Subject::Function(function) => self.header(function, signature.parameters.len()).parameters,
            Subject::Definition { root, .. } | Subject::Check(root) => {
                self.library.lambdas(root).0.into_iter().map(|binder| self.library.binder(binder).site).collect()
            }
        };
        let mut fit = Fit {
            sets,
            signature,
            parameters,
            functions: own.functions.len(),
            graphs: vec![own],
            doubt,
            is_close: rank.is_close,
            has_look_alike: induction.has_look_alike || induction.helpers.iter().any(|(_, fit)| fit.has_look_alike),
            may_be_stuck: induction.may_be_stuck || induction.helpers.iter().any(|(_, helper)| helper.may_be_stuck),
            origin: origin.clone(),
            guesses: induction.guesses.made.clone(),
            arithmetic: Arithmetic::default(),
        };
        fit.show(induction.helpers.iter().flat_map(|(_, helper)| helper.graphs.iter().cloned()));
        Ok(fit)
    }

    /// By total sizes, unless only lengths descend.
    fn call_graph(&mut self) -> Step<CallGraph> {
        let context = self.induction.context.ok_or(Stop::Misfit)?;
        // The expression that a question starts with is on no loop, so it is left out.
        let skipped = usize::from(self.induction.points[0].function.is_none());
        let mut seen = rustc_hash::FxHashSet::default();
        let calls: Vec<_> =
            self.induction.recorded.iter().filter(|&call| call.from >= skipped && seen.insert(call)).collect();
        let by_measure = |measure: usize| {
            let edge = |call: &&super::calls::Recorded| Edge {
                from: call.from - skipped,
                to: call.to - skipped,
                graph: call.graphs[measure].clone(),
            };
            let edges: Vec<Edge> = calls.iter().map(edge).collect();
            let bad_loop = find_bad_loop(&edges, &mut Budget::cancellable(context.steps, context.cancelled));
            (edges, bad_loop)
        };
        let (mut edges, mut bad_loop) = by_measure(0);
        if !matches!(bad_loop, Ok(None))
            && let (by_length, Ok(None)) = by_measure(1)
        {
            edges = by_length;
            bad_loop = Ok(None);
        }
        let header = |point: &Point| Some(self.header(point.function?, point.signature.parameters.len()));
        Ok(CallGraph {
            functions: self.induction.points.iter().filter_map(header).collect(),
            made_at: calls.iter().map(|call| self.library.site(call.at)).collect(),
            edges,
            bad_loop,
        })
    }
}
