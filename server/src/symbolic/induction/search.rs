//! Tries sequences of guesses, cheapest first, and keeps the fit of the best rank.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::guess::Guesses;
use super::rank::Rank;
use super::{Context, Fit, FitKey, Point};
use crate::budget::Budget;
use crate::size_change::{Edge, find_bad_loop};
use crate::symbolic::graph::CallGraph;
use crate::symbolic::machine::code::CodeId;
use crate::symbolic::machine::heap::Value;
use crate::symbolic::machine::recursion::FunctionId;
use crate::symbolic::machine::{Calls, Machine, Step, Stop};
use crate::symbolic::sets::{Kind, Sets, Signature};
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
/// What is no recursive function itself gets this share of the steps: its helpers have done most of the guessing.
const EXPRESSION_SHARE: u64 = 2;
const MOST_PASSES: usize = 5;
const MOST_GRAPHS: usize = 7;

#[derive(Clone, Copy)]
enum Subject {
    Function(FunctionId),
    /// It is applied to `parameters` symbols, and to more while it is a function.
    Definition {
        root: CodeId,
        parameters: usize,
    },
    /// A check, as it stands.
    Check(CodeId),
}

/// A sequence of guesses that is still to be tried.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Lead {
    /// Its cost, with its setbacks.
    priority: u32,
    cost: u32,
    guesses: Vec<u16>,
    fuel: u64,
}

fn machine_for<'a>(definition: &Definition, context: Context<'a>) -> Machine<'a> {
    let mut machine = Machine::new(context.evaluation, Calls::Assumed, context.steps);
    machine.induction.context = Some(context);
    machine.induction.group = Some(definition.group().fingerprint());
    machine
}

/// The sets that a definition was evidently written for. A check is taken as a function of the arguments that it lacks.
pub(crate) fn fit_definition(definition: &Definition, context: Context) -> Option<Arc<Fit>> {
    let mut machine = machine_for(definition, context);
    if let Some(function) = machine.function_defined_by(definition) {
        return fit_function(&mut machine, function);
    }
    let unit = machine.library.unit(definition);
    let root = machine.library.root(unit).ok()?;
    machine.fuel /= EXPRESSION_SHARE;
    machine.search(Subject::Definition { root, parameters: definition.body().parameters().len() })
}

/// A fit for the sets that a check declares; one without a doubt, if there is any.
pub(crate) fn fit_check(check: &Definition, context: Context) -> Option<Arc<Fit>> {
    let mut machine = machine_for(check, context);
    let unit = machine.library.unit(check);
    let root = machine.library.root(unit).ok()?;
    machine.fuel /= EXPRESSION_SHARE;
    machine.search(Subject::Check(root))
}

/// The function's own fit, whoever calls it. It costs the caller no fuel, so the store changes no result.
pub(super) fn fit_function(caller: &mut Machine, function: FunctionId) -> Option<Arc<Fit>> {
    let (context, function) = (caller.induction.context?, &caller.functions[function]);
    let (definition, term) = caller.library.origin(function.code)?;
    let key = FitKey {
        definition: definition.fingerprint(),
        term: term.0,
        knot: function.knot,
        evaluation: context.evaluation,
        families: context.families.fingerprint(),
        steps: context.steps,
    };
    if let Some(known) = context.store.known(&key) {
        return known;
    }
    let mut machine = Box::new(machine_for(definition, context));
    let unit = machine.library.unit(definition);
    let code = machine.library.term(unit, term).ok()?;
    let function = machine.function(key.knot, code)?;
    let fit = with_stack(|| machine.search(Subject::Function(function)));
    if !context.cancelled.load(Ordering::Relaxed) {
        context.store.keep(key, fit.clone());
    }
    fit
}

impl Machine<'_> {
    fn search(&mut self, subject: Subject) -> Option<Arc<Fit>> {
        let context = self.induction.context?;
        let mut queue =
            BinaryHeap::from([Reverse(Lead { priority: 0, cost: 0, guesses: Vec::new(), fuel: FIRST_FUEL })]);
        let mut best: Option<(Rank, Fit)> = None;
        let mut bound = HIGHEST_COST;
        while let Some(Reverse(lead)) = queue.pop() {
            // What has been put back is given one more chance than its cost would allow.
            if lead.cost > bound || lead.priority > bound + 2 * SETBACK {
                continue;
            }
            if self.spend(ATTEMPT_STEPS).is_err() || context.cancelled.load(Ordering::Relaxed) {
                break;
            }
            self.induction.restart(Guesses::repeating(lead.guesses, lead.cost + LOOKAHEAD, bound));
            let rival = best.as_ref().map(|&(rank, _)| rank);
            let found = self.try_guesses(subject, rival, lead.fuel);
            let (tried, setback) = (std::mem::take(&mut self.induction.guesses), lead.priority - lead.cost);
            for (cost, guesses) in tried.alternatives {
                queue.push(Reverse(Lead { priority: cost + setback, cost, guesses, fuel: lead.fuel }));
            }
            if matches!(found, Err(Stop::OutOfFuel)) {
                let (priority, fuel) = (tried.cost + setback + SETBACK, lead.fuel.saturating_mul(FUEL_FACTOR));
                queue.push(Reverse(Lead { priority, cost: tried.cost, guesses: tried.made, fuel }));
            }
            let Ok((rank, fit)) = found else { continue };
            if matches!(subject, Subject::Check(_)) && fit.doubt.is_none() {
                return Some(fit.into());
            }
            bound = HIGHEST_COST.min(rank.cost.saturating_sub(1));
            best = Some((rank, fit));
        }
        best.map(|(_, fit)| fit.into())
    }

    /// Fails unless the fit is better than `rival`.
    fn try_guesses(&mut self, subject: Subject, rival: Option<Rank>, fuel: u64) -> Step<(Rank, Fit)> {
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
            let fit = self.finished_fit(subject, rank)?;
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

    fn add_first_point(&mut self, subject: Subject) -> Step<()> {
        let (count, result) = match subject {
            Subject::Function(function) => return self.treatment(function).map(drop),
            Subject::Definition { parameters, .. } => (parameters, self.guess_result(&[])?),
            Subject::Check(_) => (0, self.induction.sets.add(Kind::Any)),
        };
        let parameters = (0..count).map(|_| self.induction.sets.add(Kind::Undecided)).collect();
        self.induction.points.push(Point { function: None, signature: Signature { parameters, result } });
        Ok(())
    }

    fn unfold_every_point(&mut self, subject: Subject) -> Step<()> {
        self.induction.recorded.clear();
        let mut point = 0;
        while point < self.induction.points.len() {
            self.on_every_path(|machine| machine.unfold_point(point, subject))?;
            point += 1;
        }
        Ok(())
    }

    fn unfold_point(&mut self, point: usize, subject: Subject) -> Step<()> {
        let Point { function, ref signature } = self.induction.points[point];
        let signature = signature.clone();
        let symbols: Vec<_> = signature.parameters.iter().map(|&set| self.heap.new_symbol(set)).collect();
        let arguments: Vec<_> = symbols.iter().map(|&symbol| self.heap.ready(Value::Symbol(symbol))).collect();
        self.induction.current = (point, symbols);
        let result = match (function, subject) {
            (Some(function), _) => self.run(|machine| machine.unfold(function, &arguments))?,
            (None, Subject::Definition { root, .. } | Subject::Check(root)) => {
                let mut value = self.evaluate(root, None)?;
                for argument in arguments {
                    value = self.apply(value, argument)?;
                }
                value
            }
            (None, Subject::Function(_)) => unreachable!("a function's first point is itself"),
        };
        self.member(result, signature.result).map(drop)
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

    fn finished_fit(&mut self, subject: Subject, rank: Rank) -> Step<Fit> {
        let own = Arc::new(self.call_graph()?);
        let induction = &self.induction;
        let first_call =
            induction.recorded.iter().find(|call| call.from == 0 && !matches!(subject, Subject::Function(_)));
        let mut doubt = None;
        if !own.descends() {
            doubt = Some((first_call.map(|call| self.library.site(call.at)).into_iter().collect(), own.clone()));
        }
        let mut graphs = vec![own];
        for (at, helper) in &induction.helpers {
            if let (None, Some((entry, graph))) = (&doubt, &helper.doubt) {
                let entry = std::iter::once(self.library.site(*at)).chain(entry.iter().copied().take(16));
                doubt = Some((entry.collect(), graph.clone()));
            }
            for graph in &helper.graphs {
                if graphs.len() < MOST_GRAPHS && !graphs.iter().any(|known| Arc::ptr_eq(known, graph)) {
                    graphs.push(graph.clone());
                }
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
        Ok(Fit { sets, signature, parameters, graphs, doubt, is_close: rank.is_close })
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
