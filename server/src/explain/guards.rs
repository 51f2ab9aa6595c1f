//! What arithmetic knew of a call, in words: when it is made, and what the helpers before it give.

use super::markup::listed;
use super::naming::Naming;
use super::result_sizes::result_sentence;
use super::sizes::{size_label, size_phrase};
use crate::prove::{Bound, Call, CallFacts, HelperFacts, Loop, LoopPoint, Size, point_of};
use crate::term::{Operator, Site, Term, TermId};

const MOST_TESTS: usize = 3;
const MOST_SENTENCES: usize = 4;

/// For a card: "|l| ≥ 2".
pub(super) fn guard_label(naming: Naming, point: &LoopPoint, guard: &[Bound]) -> String {
    let size = |size: &Size| size_label(naming, point, size);
    let label = |bound: &Bound| match bound {
        Bound::AtLeast(large, least) => format!("{} ≥ {least}", size(large)),
        Bound::AtMost(small, most) => format!("{} ≤ {most}", size(small)),
        Bound::Exactly(known, value) => format!("{} = {value}", size(known)),
        Bound::Below(small, large) => format!("{} < {}", size(small), size(large)),
        Bound::NoMoreThan(small, large) => format!("{} ≤ {}", size(small), size(large)),
    };
    guard.iter().map(label).collect::<Vec<_>>().join(", ")
}

fn bound_phrase(naming: Naming, point: &LoopPoint, bound: &Bound) -> String {
    let size = |size: &Size| size_phrase(naming, point, size, "`");
    match bound {
        Bound::AtLeast(large, least) => format!("{} is at least {least}", size(large)),
        Bound::AtMost(small, most) => format!("{} is at most {most}", size(small)),
        Bound::Exactly(known, value) => format!("{} is {value}", size(known)),
        Bound::Below(small, large) => format!("{} is less than {}", size(small), size(large)),
        Bound::NoMoreThan(small, large) => format!("{} is at most {}", size(small), size(large)),
    }
}

/// The test of each `if` between the body of `point` and the call at `site`, outermost first, with its outcome there.
fn tests_above(naming: Naming, point: &LoopPoint, site: Site) -> Vec<(Site, bool)> {
    let Some(owner) = naming.owner(site).filter(|_| site.definition == point.site.definition) else {
        return Vec::new();
    };
    let body = &naming.snapshot.entity(owner).lowered.body;
    let (mut tests, mut inner) = (Vec::new(), site.term);
    // Terms are numbered children first.
    for outer in (site.term.0 + 1..=point.site.term.0).map(TermId) {
        if !body.children(outer).contains(&inner) {
            continue;
        }
        if let Term::If(test, yes, _) = body[outer]
            && inner != test
        {
            tests.insert(0, (Site { term: test, ..site }, inner == yes));
        }
        inner = outer;
    }
    tests
}

pub(super) fn tests_a_remainder(naming: Naming, point: &LoopPoint, site: Site) -> bool {
    let Some(owner) = naming.owner(site) else { return false };
    let body = &naming.snapshot.entity(owner).lowered.body;
    let mut operands = tests_above(naming, point, site).into_iter().flat_map(|(test, _)| body.children(test.term));
    operands.any(|operand| matches!(body[operand], Term::Arithmetic(Operator::Remainder, ..)))
}

/// A sentence for each guard, with the calls that have it.
pub(super) fn guard_sentences(naming: Naming, found: &Loop, calls: &[(&Call, CallFacts)]) -> Vec<String> {
    let said = |&(test, outcome): &(Site, bool)| format!("`{}` is {outcome}", naming.code(test));
    let mut guards: Vec<(String, Vec<String>)> = Vec::new();
    for (call, facts) in calls.iter().filter(|(_, facts)| !facts.guard.is_empty()) {
        let point = &found.points[call.from];
        let bounds: Vec<String> = facts.guard.iter().map(|bound| bound_phrase(naming, point, bound)).collect();
        let guard = match tests_above(naming, point, call.site).iter().map(said).collect::<Vec<_>>() {
            tests if tests.is_empty() || tests.len() > MOST_TESTS => listed(&bounds),
            tests => format!("{}. Then {}", listed(&tests), listed(&bounds)),
        };
        let code = format!("`{}`", naming.code(call.site));
        match guards.iter_mut().find(|(known, _)| *known == guard) {
            Some((_, codes)) => codes.extend((!codes.contains(&code)).then_some(code)),
            None => guards.push((guard, vec![code])),
        }
    }
    let sentence = |(guard, codes): &(String, Vec<String>)| {
        format!("{} {} reached only if {guard}.", listed(codes), if codes.len() == 1 { "is" } else { "are" })
    };
    guards.iter().take(MOST_SENTENCES).map(sentence).collect()
}

pub(super) fn result_of(naming: Naming, point: &LoopPoint) -> String {
    match naming.call_of(point) {
        Some(call) => format!("`{call}`"),
        None => format!("the result of the loop {}", naming.at_point(point)),
    }
}

/// A sentence for each result that the calls depend on.
pub(super) fn result_sentences(naming: Naming, calls: &[(&Call, CallFacts)]) -> Vec<String> {
    let mut sentences = Vec::new();
    for HelperFacts { function, parts, is_local, element } in calls.iter().flat_map(|(_, facts)| &facts.results) {
        let point = point_of(function);
        let (result, parameter) = (result_of(naming, &point), |parameter| naming.phrase(&point, parameter, "`"));
        for part in parts {
            let mut sentence = result_sentence(&result, part, &parameter);
            if let Some((element, list)) = *element {
                sentence.pop();
                sentence += &format!(", since {} is an element of {} here.", parameter(element), parameter(list));
            } else if *is_local {
                sentence.pop();
                sentence += ", for the arguments that it gets here.";
            }
            if !sentences.contains(&sentence) {
                sentences.push(sentence);
            }
        }
    }
    // The last calls before a call make its arguments. The first are mostly tests.
    sentences.split_off(sentences.len().saturating_sub(MOST_SENTENCES))
}
