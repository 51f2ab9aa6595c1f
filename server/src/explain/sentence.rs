//! The plain sentences that say what a verdict means and why it holds.

use super::inputs::why_not_found;
use super::markup::{clipped, listed};
use super::naming::{Naming, excerpt, title};
use super::sets::Length;
use super::sizes::legend;
use super::verdicts::{Judgement, question};
use super::{arguments, print, round, witness};
use crate::prove::{
    Cycle, Dependence, Divergence, DivergenceProof, Doubt, Finding, Input, Loop, MOST_ANY_ARGUMENTS, Obstacle, Outcome,
    Stuck, Termination,
};
use crate::resolve::{EntityId, Infix, ROOT};
use crate::term::{Inspector, Order, Role, Site, Term, Tree, ValueKind};
use crate::workspace::{Answer, Snapshot};

const QUESTION_WIDTH: usize = 72;
pub(crate) const CALLS_NOTHING: &str = " on arguments that call nothing when applied";
const LEAVES_A_FUNCTION: &str = " These inputs are too few: they leave a function, whose body never runs.";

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
        &Finding::Terminates(method @ (Termination::SimpleTypes | Termination::TypedValue))
            if !snapshot.entity(judgement.decider).is_check() =>
        {
            format!(
                "`{name}` terminates{manner} on all simply typed arguments of its type: {}.",
                reason(naming, id, method, outcome, &[])
            )
        }
        Finding::Terminates(_) if outcome.stuck.as_ref().is_some_and(|stuck| stuck.is_on_every_input) => format!(
            "`{name}` terminates{manner}{}, but no input gives a value: each is stuck with an error.",
            inputs(snapshot, id, judgement, outcome)
        ),
        &Finding::Terminates(method) => format!(
            "`{name}` terminates{manner}{}: {}.{}",
            inputs(snapshot, id, judgement, outcome),
            reason(naming, id, method, outcome, &shown_loops(naming, id, outcome)),
            if snapshot.is_short_check(judgement.decider) { LEAVES_A_FUNCTION } else { "" }
        ),
        &Finding::Depends(Dependence::HandsOver(site)) => {
            let call = if naming.owner(site).is_some() { format!("`{}`", naming.code(site)) } else { "it".into() };
            format!(
                "`{name}` depends on its arguments: {call} hands one of them a function, and it ends if that function is never called."
            )
        }
        Finding::Depends(Dependence::Fixpoint) => format!(
            "`{name}` is a fixpoint combinator: it makes recursive functions, and whether one of them ends depends on that function."
        ),
        Finding::Depends(Dependence::EndlessData) => format!(
            "`{name}` is endless data: it has no last cell, so its users decide. One that takes a finite part can terminate."
        ),
        Finding::Depends(Dependence::OpenEnded) => format!(
            "`{name}` depends on its arguments: its loop goes on until a function that it is given says stop, and some functions never do."
        ),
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

fn inputs(snapshot: &Snapshot, id: EntityId, judgement: Judgement, outcome: &Outcome) -> String {
    let is_declared = judgement.decider != id || snapshot.completed_check(judgement.decider).is_some();
    if is_declared && let Some(sets) = declared_sets(snapshot, judgement, outcome) {
        return format!(" for all {}", clipped(&sets.join(", "), QUESTION_WIDTH));
    }
    if outcome.inputs.contains(&Input::Inferred) {
        return format!(" in every case of `{}`", question(snapshot, judgement, Length::Whole));
    }
    if is_declared {
        return format!(
            " in every case of `{}`",
            clipped(&question(snapshot, judgement, Length::Whole), 2 * QUESTION_WIDTH)
        );
    }
    let was_run = matches!(outcome.finding, Finding::Terminates(Termination::Evaluation));
    let covered = match (snapshot.options.order, outcome.applies_any) {
        _ if outcome.any_arguments() == 0 => "",
        (Order::Normal, true) if was_run => " when its arguments are free variables",
        (Order::ByValue | Order::ByName | Order::Normal, true) => CALLS_NOTHING,
        (Order::ByValue, false) => " for all arguments",
        (Order::ByName, false) => " for all arguments that have a value",
        (Order::Normal, false) => " for all arguments that have a normal form",
    };
    // What is left after that many may be a function still.
    if outcome.any_arguments() >= MOST_ANY_ARGUMENTS {
        return format!("{covered}, as far as the first {}", outcome.any_arguments());
    }
    covered.into()
}

/// The arguments of the deciding check, if it has them all and each is the name of a set.
fn declared_sets(snapshot: &Snapshot, judgement: Judgement, outcome: &Outcome) -> Option<Vec<String>> {
    let check = snapshot.entity(snapshot.completed_check(judgement.decider).unwrap_or(judgement.decider));
    let mut sets = Vec::new();
    for input in &outcome.inputs {
        let Input::Declared(argument) = *input else { return None };
        let (Term::Input(_) | Term::Nonterminal { .. }) = check.lowered.body[argument] else { return None };
        sets.push(excerpt(check, check.lowered.span(argument)));
    }
    Some(sets).filter(|sets| !sets.is_empty())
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

/// The function of the prelude that a loop is wholly in, unless `id` is itself of the prelude.
pub(super) fn prelude_function(naming: Naming, id: EntityId, found: &Loop) -> Option<EntityId> {
    let is_in_prelude = |id: EntityId| naming.snapshot.resolution.is_prelude(naming.snapshot.entity(id).module);
    let mut sites = found.points.iter().map(|point| point.site).chain(found.calls.iter().map(|call| call.site));
    let is_theirs = !is_in_prelude(id) && sites.all(|site| naming.owner(site).is_some_and(is_in_prelude));
    naming.owner(found.points[0].site).filter(|&owner| is_theirs && !naming.snapshot.entity(owner).is_grammar())
}

fn reason(naming: Naming, id: EntityId, method: Termination, outcome: &Outcome, loops: &[&Loop]) -> String {
    let has_a_measure =
        |found: &Loop| found.points[0].measures.is_some() && !found.measure.is_empty() && !found.has_phases;
    let is_own = |found: &Loop| naming.owner(found.points[0].site) == Some(id);
    match (method, loops) {
        (Termination::Evaluation, _) if outcome.stuck.is_some() => "evaluation ends, though with an error".into(),
        (Termination::Evaluation, _) => match naming.snapshot.options.order {
            Order::ByValue | Order::ByName => "evaluation reaches a value".into(),
            Order::Normal => "evaluation shows that it has a normal form".into(),
        },
        (Termination::SimpleTypes, _) => "it has a simple type and no recursion".into(),
        (Termination::TypedValue, _) => "its value has a simple type and no recursion".into(),
        (Termination::SizeChange { .. } | Termination::Induction, []) => "no call in it can repeat for ever".into(),
        (Termination::SizeChange { .. } | Termination::Induction, [first, others @ ..])
            if has_a_measure(first) && is_own(first) =>
        {
            let rest = if others.is_empty() { "" } else { ", and the other loops that it uses descend too" };
            format!("each call {}{rest}", descent(naming, first))
        }
        (Termination::SizeChange { .. } | Termination::Induction, [only])
            if prelude_function(naming, id, only).is_some() =>
        {
            format!("each loop {} {}", naming.at_point(&only.points[0]), descent(naming, only))
        }
        (Termination::SizeChange { .. } | Termination::Induction, [only]) => {
            format!("each loop {}", descent(naming, only))
        }
        (Termination::SizeChange { .. } | Termination::Induction, [first, ..]) => {
            format!(
                "each loop {} {}, and its other loops descend too",
                naming.at_point(&first.points[0]),
                descent(naming, first)
            )
        }
    }
}

/// "shrinks m, or keeps m and shrinks n".
pub(super) fn descent(naming: Naming, found: &Loop) -> String {
    let phrase = |point: usize, node: usize| naming.node(&found.points[point], node).1;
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
    let descent = match (&measure[..], &threaded[..]) {
        (_, []) if found.has_phases => return "goes round only a few times, as its tests show".into(),
        _ if found.has_phases => {
            format!("passes through phases that do not come back, and within them shrinks {}", threaded.join(" or "))
        }
        ([only], _) | ([], [only]) => format!("shrinks {only}"),
        ([first, second], _) => {
            format!("shrinks {first}, or keeps {first} and shrinks {second} (measure: {first}, then {second})")
        }
        ([], []) => "ends once it is known which values are 0 and which functions are called".into(),
        ([], _) => format!("shrinks a value that passes through {}", listed(&threaded)),
        _ => format!("lowers the measure {}", measure.join(", then ")),
    };
    descent + &legend(naming, found)
}

/// A witness that can be pasted may start with a long row of `let`s, which would be all that a message has room for.
fn quoted(naming: Naming, spelled: Option<&str>, witness: &Tree) -> String {
    let Some(spelled) = spelled else { return "a case that this file cannot spell".into() };
    let mut shown = clipped(spelled, QUESTION_WIDTH);
    if shown != spelled {
        let subject = naming.snapshot.entity(naming.subject);
        let is_its_own_witness =
            subject.is_check() && subject.definition.as_ref().is_some_and(|check| !check.has_inputs());
        shown =
            if is_its_own_witness { title(subject) } else { clipped(&print::value(naming, witness), QUESTION_WIDTH) };
    }
    format!("`{shown}`")
}

pub(crate) fn never_finishes(naming: Naming, divergence: &Divergence) -> String {
    let witness = witness::diverging(naming, divergence);
    let shows_any = witness.is_some() && naming.snapshot.resolution.meaning_at_end(ROOT, "Any").is_none();
    let fate = match naming.snapshot.options.order {
        Order::ByValue | Order::ByName => "never finishes",
        Order::Normal => "has no normal form",
    };
    if divergence.for_every_argument
        && shows_any
        && let Some((named, names)) = witness.as_deref().and_then(|witness| arguments::in_witness(naming, witness))
    {
        let names: Vec<String> = names.iter().map(|name| format!("`{name}`")).collect();
        return format!("`{}` {fate}, for any {}", clipped(&named, QUESTION_WIDTH), listed(&names));
    }
    format!(
        "{} {fate}{}",
        quoted(naming, witness.as_deref(), &divergence.witness),
        if divergence.for_every_argument && shows_any { ", whatever `Any` is" } else { "" }
    )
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
    if let Some(reason) = round::self_reduction(naming, divergence) {
        return reason;
    }
    let (kept, _) = kept_and_lost(naming, &divergence.cycle);
    match divergence.proof {
        DivergenceProof::Repetition if kept.is_empty() => format!("{call} repeats with nothing changed"),
        DivergenceProof::Repetition => format!("{call} repeats with {} unchanged", listed(&kept)),
        DivergenceProof::EndlessTerm => format!("{call} gives a term with the same call inside"),
        DivergenceProof::NoValue => format!("{call} repeats and no way out is ever taken"),
    }
}

/// " for `f 1` in line 3".
fn in_the_file(naming: Naming, site: Site, lead: &str) -> String {
    let Some(location) = naming.location(site) else { return String::new() };
    format!(" {lead} `{}` in {}", naming.code(site), super::naming::place_in_text(naming.snapshot, location))
}

pub(crate) fn doubt_reason(naming: Naming, doubt: &Doubt, the_loop: &str) -> String {
    match doubt.obstacle {
        Some(Obstacle::PartsOfResult) => {
            return "it gives a value, but the parts of that value are not known to have a normal form".into();
        }
        Some(Obstacle::AppliedAny) => {
            return format!("its inputs are not known, and without them nothing is known to stop {the_loop}");
        }
        Some(Obstacle::FunctionSet) => {
            return "it was not shown to keep within these sets, which is the only way to prove it for a `Fun`".into();
        }
        Some(Obstacle::NoSets(cause)) => return why_not_found(naming, cause),
        Some(Obstacle::LoopsFor(user)) => {
            return format!(
                "it ends on the inputs that were inferred, but it loops{}",
                in_the_file(naming, user, "for")
            );
        }
        Some(Obstacle::IsGiven(argument)) => {
            return format!(
                "it ends on the inputs that were inferred, but it is given another{}",
                in_the_file(naming, argument, "one,")
            );
        }
        Some(Obstacle::EndlessResult) => {
            return "on some finite input its result goes on for ever, so whatever needs all of it never finishes"
                .into();
        }
        Some(Obstacle::TwoReadings) => {
            return "its text suits two kinds of input. It ends on one of them, and loops on the other".into();
        }
        None => {}
    }
    let Some(cycle) = &doubt.cycle else { return "the step budget ran out before anything was proved".into() };
    let detail = match kept_and_lost(naming, cycle) {
        (kept, lost) if kept.is_empty() && lost.is_empty() => String::new(),
        (kept, lost) if lost.is_empty() => format!(" ({} may stay the same)", listed(&kept)),
        (kept, lost) if kept.is_empty() => format!(" ({} may grow)", listed(&lost)),
        (kept, lost) => format!(" ({} may stay the same, and {} may grow)", listed(&kept), listed(&lost)),
    };
    format!("nothing is known to shrink in {the_loop}{detail}")
}

pub(crate) fn stuck_summary(naming: Naming, stuck: &Stuck) -> String {
    format!(
        "{} is stuck: {}",
        quoted(naming, witness::stuck(naming, stuck).as_deref(), &stuck.witness),
        stuck_reason(stuck.inspector, stuck.found)
    )
}

pub(crate) fn stuck_reason(inspector: Inspector, found: ValueKind) -> String {
    let found = match found {
        ValueKind::Function => "a function",
        ValueKind::Number => "a number",
        ValueKind::Boolean => "a boolean",
        ValueKind::Opaque => "an opaque constant",
        ValueKind::Zero => return "it divides by 0".into(),
    };
    match inspector {
        Inspector::Operator(operator) => {
            format!("`{}` needs built-in numbers, but gets {found}", Infix::Arithmetic(operator).spellings()[0])
        }
        Inspector::Primitive(primitive) => {
            format!("the built-in `{}` needs a number, but gets {found}", print::primitive_name(primitive))
        }
        Inspector::If => format!("`if` needs a boolean, but gets {found}"),
    }
}
