//! The plain sentences that say what a verdict means and why it holds.

use super::check_line::likely_check;
use super::markup::{clipped, listed};
use super::naming::{Naming, excerpt, title};
use super::print;
use super::verdicts::{Judgement, question};
use crate::prove::{
    Cycle, Divergence, DivergenceProof, Doubt, Finding, Input, Loop, Obstacle, Outcome, Stuck, Termination,
};
use crate::resolve::EntityId;
use crate::term::{Order, Primitive, Role, Term, ValueKind};
use crate::workspace::{Answer, Snapshot};

const QUESTION_WIDTH: usize = 72;

pub(super) const RAISE_BUDGET: &str = "raise it with `--budget 10` or the `budget` setting";

/// Starts with the name of `id`, or with the question if that says more.
pub(crate) fn headline(snapshot: &Snapshot, id: EntityId, judgement: Judgement) -> String {
    let (naming, name) = (Naming { snapshot, subject: judgement.decider }, title(snapshot.entity(id)));
    let outcome = match judgement.answer {
        None if snapshot.entity(id).is_at_fault() => return format!("`{name}` is unchecked: it has an error."),
        None => return format!("`{name}` is unchecked: something that it uses has an error."),
        Some(Answer::Failed(cause)) => return format!("`{name}` is unknown: the analysis failed ({cause})."),
        Some(Answer::Outcome(outcome)) => outcome,
    };
    let manner = match snapshot.options.order {
        Order::ByValue => "",
        Order::ByName => " by name",
        Order::Normal => " in normal order",
    };
    match &outcome.finding {
        Finding::Terminates(Termination::SimpleTypes) if !snapshot.entity(judgement.decider).is_check() => {
            format!(
                "`{name}` terminates{manner} on all simply typed arguments of its type: it has a simple type and no recursion."
            )
        }
        &Finding::Terminates(method) => format!(
            "`{name}` terminates{manner}{}: {}.",
            inputs(snapshot, id, judgement, outcome),
            reason(naming, method, outcome, &shown_loops(naming, id, outcome))
        ),
        Finding::Depends { handed_at } => {
            let call = handed_at
                .filter(|&site| naming.owner(site).is_some())
                .map_or("it".into(), |site| format!("`{}`", naming.code(site)));
            format!(
                "`{name}` depends on its arguments: it has no loop of its own, but {call} hands one of them a function that it may call."
            )
        }
        Finding::Unknown(doubt) => {
            format!("`{name}` may not terminate{manner} (unknown): {}.", doubt_reason(naming, doubt, "a loop"))
        }
        Finding::Diverges(divergence) => format!(
            "`{name}` diverges{manner}: {}, because {}.",
            never_finishes(naming, divergence),
            divergence_reason(naming, divergence, "a call")
        ),
    }
}

/// What to do next, if there is something to say.
pub(crate) fn advice(snapshot: &Snapshot, id: EntityId, outcome: &Outcome) -> Option<String> {
    Some(match &outcome.finding {
        Finding::Terminates(_) => return None,
        Finding::Depends { .. } => format!("For a verdict, name its inputs in a line such as `{}`.", likely_check(snapshot, id, outcome)?),
        Finding::Unknown(doubt) if doubt.obstacle == Some(Obstacle::AppliedAny) => format!(
            "Name its inputs in a `check` line{}.",
            likely_check(snapshot, id, outcome).map(|line| format!(" such as `{line}`")).unwrap_or_default()
        ),
        Finding::Unknown(doubt) if doubt.obstacle.is_some() && !doubt.out_of_budget => "Narrow the question with a `check` line, or, if you know that it ends, add `-- descent: allow`.".into(),
        Finding::Unknown(doubt) if doubt.cycle.is_none() => format!("Narrow the question with a `check` line, or give the analysis more budget: {RAISE_BUDGET}."),
        Finding::Unknown(doubt) => {
            let budget = if doubt.out_of_budget { format!(" The step budget ran out before every method was tried; {RAISE_BUDGET}.") } else { String::new() };
            format!("Make an argument shrink on every call, name the inputs in a `check` line, or, if you know that it ends, add `-- descent: allow`.{budget}")
        }
        Finding::Diverges(divergence) if divergence.terminates_by_name => "It loops only under call-by-value, which evaluates every argument first; it terminates under call-by-name. \
             Delay the argument in a λ, or mark the file `-- descent: by-name`."
            .into(),
        Finding::Diverges(divergence) if divergence.may_be_misuse => format!(
            "If it is not meant for such arguments, name its inputs in a `check` line{}; else give the loop a case that stops it.",
            likely_check(snapshot, id, outcome).map(|line| format!(" such as `{line}`")).unwrap_or_default()
        ),
        Finding::Diverges(_) => "Give the loop a case that stops it, and make an argument shrink towards that case.".into(),
    })
}

fn inputs(snapshot: &Snapshot, id: EntityId, judgement: Judgement, outcome: &Outcome) -> String {
    let check = snapshot.entity(judgement.decider);
    let (body, is_declared) = (&check.lowered.body, judgement.decider != id);
    let mut arguments = Vec::new();
    for input in &outcome.inputs {
        match *input {
            Input::Declared(argument) if is_declared => arguments.push(argument),
            Input::Declared(_) | Input::Any => {}
        }
    }
    if arguments.is_empty() {
        let arguments = match (snapshot.options.order, outcome.applies_any) {
            (Order::ByValue | Order::ByName, true) => " on arguments that call nothing when applied",
            (Order::ByValue | Order::ByName, false) => " for all arguments",
            (Order::Normal, true) => " when its arguments are free variables",
            (Order::Normal, false) => " for all arguments that have a normal form",
        };
        return if outcome.any_arguments() > 0 { arguments.into() } else { String::new() };
    }
    if arguments.iter().all(|&argument| matches!(body[argument], Term::Input(_) | Term::Nonterminal { .. })) {
        let sets: Vec<String> =
            arguments.iter().map(|&argument| excerpt(check, check.lowered.span(argument))).collect();
        return format!(" for all {}", clipped(&sets.join(", "), QUESTION_WIDTH));
    }
    format!(" in every case of `{}`", clipped(&question(snapshot, judgement), QUESTION_WIDTH))
}

/// The loops of `id` first, then those of its helpers, outermost first. That an input is finite goes
/// without saying, unless there is nothing else to say.
pub(super) fn shown_loops<'a>(naming: Naming, id: EntityId, outcome: &'a Outcome) -> Vec<&'a Loop> {
    let owners =
        |found: &Loop| found.points.iter().take(64).filter_map(|point| naming.owner(point.site)).collect::<Vec<_>>();
    let is_input =
        |found: &Loop| found.descends && owners(found).iter().all(|&owner| naming.snapshot.entity(owner).is_grammar());
    let mut loops: Vec<&Loop> = outcome.loops.iter().map(|found| &**found).collect();
    if !loops.iter().all(|found| is_input(found)) {
        loops.retain(|found| !is_input(found));
    }
    loops.sort_by_cached_key(|found| {
        (
            found.descends,
            !owners(found).contains(&id),
            std::cmp::Reverse(owners(found).iter().map(|&owner| naming.snapshot.entity(owner).rank).max()),
        )
    });
    loops
}

fn reason(naming: Naming, method: Termination, outcome: &Outcome, loops: &[&Loop]) -> String {
    match (method, loops) {
        (Termination::Evaluation, _) if outcome.stuck.is_some() => "evaluation ends, though with an error".into(),
        (Termination::Evaluation, _) => match naming.snapshot.options.order {
            Order::ByValue | Order::ByName => "evaluation reaches a value".into(),
            Order::Normal => "evaluation shows that it has a normal form".into(),
        },
        (Termination::SimpleTypes, _) => "it has a simple type and no recursion".into(),
        (Termination::SizeChange { .. }, []) => "no call in it can repeat for ever".into(),
        (Termination::SizeChange { .. }, [only]) => format!("each loop {}", descent(naming, only)),
        (Termination::SizeChange { .. }, [first, ..]) => {
            format!(
                "each loop at `{}` {}, and its other loops descend too",
                naming.point(&first.points[0]).0,
                descent(naming, first)
            )
        }
    }
}

/// "shrinks m, or keeps m and shrinks n".
pub(super) fn descent(naming: Naming, found: &Loop) -> String {
    let phrase = |point: usize, place: usize| naming.phrase(&found.points[point].places[place], "");
    let measure: Vec<String> = found
        .measure
        .iter()
        .map(|sum| sum.iter().map(|&place| phrase(0, place)).collect::<Vec<_>>().join(" + "))
        .collect();
    let mut threaded: Vec<String> = Vec::new();
    for name in found
        .calls
        .iter()
        .take(40)
        .flat_map(|call| call.arcs.iter().filter(|arc| arc.on_thread).map(|arc| phrase(call.from, arc.from)))
    {
        if !threaded.contains(&name) {
            threaded.push(name);
        }
    }
    match (&measure[..], &threaded[..]) {
        ([only], _) | ([], [only]) => format!("shrinks {only}"),
        ([first, second], _) => {
            format!("shrinks {first}, or keeps {first} and shrinks {second} (measure: {first}, then {second})")
        }
        ([], []) => "ends once it is known which values are 0 and which functions are called".into(),
        ([], _) => format!("shrinks a value that passes through {}", listed(&threaded)),
        _ => format!("lowers the measure {}", measure.join(", then ")),
    }
}

pub(crate) fn never_finishes(naming: Naming, divergence: &Divergence) -> String {
    let witness = clipped(&print::witness(naming, &divergence.witness), QUESTION_WIDTH);
    let fate = match naming.snapshot.options.order {
        Order::ByValue | Order::ByName => "never finishes",
        Order::Normal => "has no normal form",
    };
    format!("`{witness}` {fate}{}", if divergence.for_every_argument { ", whatever `Any` is" } else { "" })
}

/// The variables that a way round leaves no larger, and the others.
fn kept_and_lost(naming: Naming, cycle: &Cycle) -> (Vec<String>, Vec<String>) {
    let written =
        (0..cycle.point.places.len()).filter(|&place| matches!(cycle.point.places[place].0[..], [Role::Written(_)]));
    let (kept, lost): (Vec<usize>, Vec<usize>) =
        written.partition(|&place| cycle.arcs.iter().any(|arc| arc.from == place && arc.to == place));
    [kept, lost]
        .map(|places| places.into_iter().map(|place| naming.phrase(&cycle.point.places[place], "`")).collect())
        .into()
}

pub(crate) fn divergence_reason(naming: Naming, divergence: &Divergence, call: &str) -> String {
    let (kept, _) = kept_and_lost(naming, &divergence.cycle);
    match divergence.proof {
        DivergenceProof::Repetition if kept.is_empty() => format!("{call} repeats with nothing changed"),
        DivergenceProof::Repetition => format!("{call} repeats with {} unchanged", listed(&kept)),
        DivergenceProof::EndlessTerm => format!("{call} gives a term with the same call inside"),
        DivergenceProof::NoValue => format!("{call} repeats and no way out is ever taken"),
    }
}

pub(crate) fn doubt_reason(naming: Naming, doubt: &Doubt, the_loop: &str) -> String {
    match doubt.obstacle {
        Some(Obstacle::PartsOfResult) => {
            return "it gives a value, but the parts of that value are not known to have a normal form".into();
        }
        Some(Obstacle::AppliedAny) => return format!("`Any` never picks a case, so nothing stops {the_loop}"),
        None => {}
    }
    let Some(cycle) = &doubt.cycle else { return "the step budget ran out before anything was proved".into() };
    let detail = match kept_and_lost(naming, cycle) {
        (kept, lost) if kept.is_empty() && lost.is_empty() => String::new(),
        (kept, lost) if lost.is_empty() => format!(" ({} may stay the same)", listed(&kept)),
        (kept, lost) if kept.is_empty() => format!(" (it has no bound on {})", listed(&lost)),
        (kept, lost) => format!(" ({} may stay the same, and it has no bound on {})", listed(&kept), listed(&lost)),
    };
    format!("nothing is known to shrink in {the_loop}{detail}")
}

pub(crate) fn stuck_summary(naming: Naming, stuck: &Stuck) -> String {
    format!(
        "`{}` is stuck: {}",
        clipped(&print::witness(naming, &stuck.witness), QUESTION_WIDTH),
        stuck_reason(stuck.primitive, stuck.found)
    )
}

pub(crate) fn stuck_reason(primitive: Option<Primitive>, found: ValueKind) -> String {
    let found = match found {
        ValueKind::Function => "a function",
        ValueKind::Number => "a number",
        ValueKind::Boolean => "a boolean",
        ValueKind::Opaque => "an opaque constant",
    };
    match primitive {
        Some(primitive) => {
            format!("the built-in `{}` needs a number, but gets {found}", print::primitive_name(primitive))
        }
        None => format!("`if` needs a boolean, but gets {found}"),
    }
}
