//! For a loop without a proof: what is known of each argument, and which fact is lacking. It is read off the cards.

use super::guards::{result_sentences, tests_a_remainder};
use super::markup::listed;
use super::naming::{Naming, binders_above};
use super::sizes::{node_label, node_phrase};
use super::view::{ArcView, Change};
use crate::prove::{Call, CallFacts, Loop, LoopPoint, Size, Unit};
use crate::term::{Role, Site, Term, TermId};

const MOST_HOPES: usize = 2;

/// What one call does to one node.
#[derive(Clone, PartialEq, Eq)]
enum Fate {
    Shrinks,
    /// The parameter itself is the argument.
    PassedOn,
    DoesNotGrow,
    Grows,
    /// It is smaller than this other node was, or no larger.
    From(String, Change),
    Unknown,
}

impl Fate {
    fn words(&self, is_plural: bool) -> String {
        let [is, does, s] = if is_plural { ["are", "do", ""] } else { ["is", "does", "s"] };
        match self {
            Fate::Shrinks => format!("shrink{s}"),
            Fate::PassedOn => format!("stay{s} the same"),
            Fate::DoesNotGrow => format!("{does} not grow, but {is} not known to shrink"),
            Fate::Grows => format!("grow{s}"),
            Fate::From(source, Change::Smaller) => format!("{is} smaller than {source} was"),
            Fate::From(source, _) => format!("{is} no larger than {source} was"),
            Fate::Unknown => format!("{is} not known to shrink"),
        }
    }
}

/// The one size that a node is, if it is one.
fn size_of(point: &LoopPoint, node: usize) -> Option<&Size> {
    match &point.measures.as_ref()?[node].terms[..] {
        [(1, size)] => Some(size),
        _ => None,
    }
}

/// The least that a node gains, if it is known never to shrink.
fn gain(point: &LoopPoint, node: usize, facts: &CallFacts) -> Option<i64> {
    facts.gains.iter().find(|(size, _)| Some(size) == size_of(point, node)).map(|&(_, gain)| gain)
}

/// The arcs of a call, and one more for each size that is known to grow.
pub(super) fn arcs_with_growth(found: &Loop, call: &Call, facts: &CallFacts) -> Vec<ArcView> {
    let (point, mut arcs) = (&found.points[call.to], ArcView::all(&call.graph, None));
    for node in 0..point.nodes() {
        if gain(point, node, facts) > Some(0) {
            arcs.push(ArcView { from: node, to: node, change: Change::Larger, on_thread: false });
        }
    }
    arcs
}

/// The text that a call gives for a node, and the parameter that it is given for.
fn argument(naming: Naming, point: &LoopPoint, site: Site, node: usize) -> Option<(String, String)> {
    let place = if point.measures.is_some() {
        size_of(point, node).filter(|size| size.part.is_empty())?.parameter
    } else {
        node
    };
    let [Role::Written(parameter)] = point.places[place].0[..] else { return None };
    let (caller, callee) = (naming.snapshot.entity(naming.owner(site)?), naming.owner(point.site)?);
    let ((head, arguments), body) =
        (caller.lowered.body.spine(site.term), &naming.snapshot.entity(callee).lowered.body);
    let binders = binders_above(body, point.site.term);
    let calls_it_by_name = match caller.lowered.body[head] {
        Term::Global(used) => caller.uses().nth(used.0 as usize) == Some(callee) && arguments.len() == binders.len(),
        // The `f` of `Z (λf n. …)`, or the name that a `let` gives it.
        Term::Variable(name) if site.definition == point.site.definition => {
            let outermost = TermId(point.site.term.0 + binders.len() as u32);
            let is_its_let =
                |term: &Term| matches!(*term, Term::Let { binder, value, .. } if (binder, value) == (name, outermost));
            binders.get(arguments.len()..) == Some(&[name])
                || (arguments.len() == binders.len() && body.terms.iter().any(is_its_let))
        }
        _ => false,
    };
    let from_the_end = binders.iter().position(|&binder| binder == parameter.binder).filter(|_| calls_it_by_name)?;
    let term = *arguments.iter().rev().nth(from_the_end)?;
    let (given, name) = (naming.code(Site { term, ..site }), naming.place_label(point, place));
    // In `let l = tail l in f l` the two only look alike.
    let is_parameter =
        site.definition == parameter.definition && caller.lowered.body[term] == Term::Variable(parameter.binder);
    (given != name || is_parameter).then_some((given, name))
}

fn fates(naming: Naming, found: &Loop, call: &Call, facts: &CallFacts) -> Vec<Fate> {
    let (from, to, arcs) = (&found.points[call.from], &found.points[call.to], arcs_with_growth(found, call, facts));
    let fate = |node: usize| {
        let is_straight = |arc: &ArcView| node_label(naming, from, arc.from) == node_label(naming, to, node);
        let arriving = arcs.iter().filter(|arc| arc.to == node);
        let Some(arc) = arriving.max_by_key(|arc| (is_straight(arc), arc.change)) else { return Fate::Unknown };
        match arc.change {
            change if !is_straight(arc) => Fate::From(node_phrase(naming, from, arc.from, "`"), change),
            Change::Smaller => Fate::Shrinks,
            Change::Larger => Fate::Grows,
            _ if argument(naming, to, call.site, node).is_some_and(|(given, name)| given == name) => Fate::PassedOn,
            Change::Same | Change::NoLarger => Fate::DoesNotGrow,
        }
    };
    (0..to.nodes()).map(fate).collect()
}

/// "In `f (n + 1) l`, `n` grows; `l` stays the same." `None` if the call has no arguments.
pub(super) fn known_of_call(naming: Naming, found: &Loop, call: &Call, facts: &CallFacts) -> Option<String> {
    let mut groups: Vec<(Fate, Vec<String>)> = Vec::new();
    for (node, fate) in fates(naming, found, call, facts).into_iter().enumerate() {
        let name = node_phrase(naming, &found.points[call.to], node, "`");
        match groups.iter_mut().find(|(known, _)| *known == fate) {
            // "`n` and the length of `l`" cannot be misread, as the reverse can.
            Some((_, names)) if name.starts_with('`') => {
                names.insert(names.partition_point(|it| it.starts_with('`')), name)
            }
            Some((_, names)) => names.push(name),
            None => groups.push((fate, vec![name])),
        }
    }
    let clause = |(fate, names): &(Fate, Vec<String>)| format!("{} {}", listed(names), fate.words(names.len() > 1));
    let clauses: Vec<String> = groups.iter().map(clause).collect();
    (!clauses.is_empty()).then(|| format!("In `{}`, {}.", naming.code(call.site), clauses.join("; ")))
}

/// A paragraph. It asks for no fact that is known to be false.
pub(super) fn lacking_fact(naming: Naming, found: &Loop, guilty: &[(&Call, CallFacts)]) -> String {
    let [(call, facts)] = guilty else {
        return "What is lacking is one value that is smaller after all of these calls together.".into();
    };
    let a_reason = format!("a reason why `{}` cannot be called again and again", naming.code(call.site));
    if found.sizes.is_none() {
        return format!("What is lacking is a proof that some argument shrinks, or {a_reason}.");
    }
    let (point, fates) = (&found.points[call.to], fates(naming, found, call, facts));
    let nodes_with = |wanted: Fate| (0..fates.len()).filter(|&node| fates[node] == wanted).collect::<Vec<_>>();
    let mut hopes = [nodes_with(Fate::DoesNotGrow), nodes_with(Fate::Unknown)].concat();
    hopes.retain(|&node| gain(point, node, facts).is_none());
    let hope = |&node: &usize| match argument(naming, point, call.site, node) {
        Some((given, name)) if size_of(point, node).is_some_and(|size| size.unit == Unit::Length) => {
            format!("that `{given}` is shorter than `{name}`")
        }
        Some((given, name)) => format!("that `{given}` is smaller than `{name}`"),
        None => format!("that {} shrinks", node_phrase(naming, point, node, "`")),
    };
    if !hopes.is_empty() {
        let hopes: Vec<String> = hopes.iter().take(MOST_HOPES).map(hope).collect();
        let lacking = format!("What is lacking is a proof {}.", hopes.join(", or "));
        return [result_sentences(naming, guilty), vec![lacking]].concat().join(" ");
    }
    if tests_a_remainder(naming, &found.points[call.from], call.site) {
        return format!("What is lacking is {a_reason}. Descent does not follow remainders from one call to the next.");
    }
    match nodes_with(Fate::Grows).first() {
        Some(&node) => {
            format!("What is lacking is a bound on {}, or {a_reason}.", node_phrase(naming, point, node, "`"))
        }
        None => format!("What is lacking is {a_reason}."),
    }
}
