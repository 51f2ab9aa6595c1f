//! Reports each guilty loop once. Whatever only runs into it gets a hint that points there.

use rustc_hash::FxHashMap;

use super::{Code, Diagnostic, Severity, Sink, elsa, last_word, lazy, left_edge};
use crate::explain::{
    Judgement, Location, Naming, Verdict, advice, divergence_reason, doubt_reason, judgement, never_finishes,
    stuck_summary, title,
};
use crate::prove::{Cycle, Finding, InNormalOrder, Outcome, Stuck};
use crate::resolve::{EntityId, Referent};
use crate::syntax::Span;
use crate::term::{Order, Site, Term};
use crate::workspace::{Answer, Snapshot};

const MOST_RELATED: usize = 12;

/// The entity that is blamed for another's verdict, or for its own.
#[derive(Clone, Copy)]
struct Culprit {
    id: EntityId,
    verdict: Verdict,
    span: Span,
}

struct Blame<'a> {
    snapshot: &'a Snapshot,
    sink: &'a mut Sink,
    /// The file has had its one warning that it is written for normal order.
    is_lazy: bool,
    by_entity: FxHashMap<EntityId, Culprit>,
    by_call: FxHashMap<Site, Culprit>,
    stuck_at: FxHashMap<Site, Culprit>,
}

pub(super) fn findings(snapshot: &Snapshot, sink: &mut Sink) {
    let notable = snapshot.notable_entities();
    if notable.last().is_none_or(|&last| snapshot.entity(last).span().end < sink.from) {
        return;
    }
    let mut notable: Vec<(EntityId, Judgement)> =
        notable.into_iter().filter_map(|id| Some((id, judgement(snapshot, id)?))).collect();
    if !notable.is_empty() && elsa::has_reductions(snapshot) {
        notable.retain(|&(id, _)| !elsa::is_never_evaluated(snapshot, id));
    }
    notable.retain(|&(id, _)| !left_edge::is_cut_off(snapshot, id));
    notable.sort_by_key(|&(id, _)| (snapshot.entity(id).rank, id));
    let lazy = lazy::definitions(snapshot, &notable);
    lazy::warn(snapshot, &lazy, sink);
    let mut blame = Blame {
        snapshot,
        sink,
        is_lazy: !lazy.is_empty(),
        by_entity: FxHashMap::default(),
        by_call: FxHashMap::default(),
        stuck_at: FxHashMap::default(),
    };
    for (id, judgement) in notable {
        if let Some(Answer::Failed(cause)) = judgement.answer {
            let entity = snapshot.entity(id);
            blame.sink.report(Code::Internal, entity.focus(), || {
                format!(
                    "the analysis of `{}` failed ({cause}). This is a bug in Descent; please report it",
                    title(entity)
                )
            });
        }
        if let Some(outcome) = judgement.outcome() {
            // An expectation says for itself whether a loop, or the lack of a value, is a fault.
            let expectation = snapshot.entity(id).expectation();
            if let Some(stuck) = &outcome.stuck
                && expectation.is_none_or(|claim| claim.term.is_none())
            {
                blame.stuck(id, judgement, stuck);
            }
            if expectation.is_none() {
                blame.termination(id, judgement, outcome);
            }
        }
    }
}

impl Blame<'_> {
    fn termination(&mut self, id: EntityId, judgement: Judgement, outcome: &Outcome) {
        let (code, cycle) = match &outcome.finding {
            Finding::Diverges(divergence) => (Code::Diverges, Some(&divergence.set.cycle)),
            Finding::Unknown(doubt) => (Code::MayNotTerminate, doubt.cycle.as_ref()),
            _ => return,
        };
        let (snapshot, verdict) = (self.snapshot, judgement.verdict);
        let naming = Naming { snapshot, subject: judgement.decider };
        let closing = cycle.and_then(|cycle| closing_call(naming, id, cycle));
        let span = match closing {
            Some(site) => naming.location(site).map_or(snapshot.entity(id).focus(), |location| location.span),
            None => entering_call(
                naming,
                id,
                cycle.map_or(&[], |cycle| &cycle.entry),
                cycle.map_or(&[], |cycle| &cycle.calls),
            ),
        };
        let declared = snapshot.resolution.declared_subject(id);
        let is_silent = [id, judgement.decider]
            .into_iter()
            .chain(declared)
            .chain(snapshot.completed_check(id))
            .any(|id| snapshot.is_allowed(id));
        let is_guess = matches!(&outcome.finding, Finding::Unknown(doubt) if doubt.is_guess);
        let is_due_to_the_order =
            self.is_lazy && lazy::in_normal_order(judgement).is_some_and(|answer| answer != InNormalOrder::Diverges);
        // The definition is asked about the rest of its arguments, and has the last word.
        let is_completed = snapshot.options.order == Order::Normal
            && declared.is_some_and(|subject| snapshot.completed_check(subject) == Some(id));
        let waiting = last_word::waiting_definition(snapshot, id);
        let culprit =
            self.culprit(naming, id, closing, cycle).filter(|culprit| culprit.verdict >= verdict && culprit.id != id);
        // Allowing a doubt vouches for it. Allowing a proved loop does not excuse those who run it.
        if !is_silent || verdict == Verdict::Unknown {
            let blamed = culprit.unwrap_or(Culprit { id, verdict, span });
            self.by_entity.insert(id, blamed);
            for &site in cycle.iter().filter(|_| closing.is_some()).flat_map(|cycle| &cycle.calls) {
                self.by_call.entry(site).or_insert(blamed);
            }
        }
        if is_silent {
            return;
        }
        let is_hint = culprit.is_some() || is_guess || is_due_to_the_order || is_completed || waiting.is_some();
        self.sink.add_at(span, if is_hint { Severity::Hint } else { code.facts().1 }, || {
            let (call, the_loop) = if closing.is_some() {
                ("this call", "this loop")
            } else {
                ("this leads to a call that", "a loop that this leads to")
            };
            let (summary, label) = match &outcome.finding {
                // The reason runs the witness, and a long chain of users would each run it all.
                Finding::Diverges(divergence) if culprit.is_some() => {
                    (never_finishes(naming, divergence), String::new())
                }
                Finding::Diverges(divergence) => {
                    (never_finishes(naming, divergence), divergence_reason(naming, outcome, divergence, call))
                }
                Finding::Unknown(doubt) => (
                    format!("`{}` may not terminate", title(snapshot.entity(id))),
                    doubt_reason(naming, doubt, the_loop),
                ),
                _ => Default::default(),
            };
            let diagnostic = Diagnostic { subject: Some(id), ..Diagnostic::new(code, span, summary) };
            match culprit {
                Some(culprit) => pointing_to(snapshot, culprit, diagnostic),
                None => Diagnostic {
                    label: Some(label),
                    // The file's one warning has said what to do.
                    help: match waiting {
                        _ if is_due_to_the_order => None,
                        Some(definition) => Some(last_word::advice(snapshot, definition)),
                        None => advice(snapshot, id, outcome),
                    },
                    related: cycle.map(|cycle| walk(naming, cycle)).unwrap_or_default(),
                    ..diagnostic
                },
            }
        });
    }

    fn culprit(&self, naming: Naming, id: EntityId, closing: Option<Site>, cycle: Option<&Cycle>) -> Option<Culprit> {
        let worst = |culprits: &mut dyn Iterator<Item = EntityId>| {
            culprits.filter_map(|other| self.by_entity.get(&other)).max_by_key(|culprit| culprit.verdict).copied()
        };
        match (closing, cycle) {
            (Some(site), _) => self.by_call.get(&site).copied(),
            (None, Some(cycle)) => {
                // A name that stands for a function is on no list of calls.
                let aliases = self.snapshot.entity(id).uses().filter(|&used| {
                    self.snapshot.entity(used).lowered.body.parameters().is_empty()
                        || self.snapshot.resolution.declared_subject(id) == Some(used)
                });
                worst(&mut cycle.entry.iter().chain(&cycle.calls).filter_map(|&site| naming.owner(site)))
                    .or_else(|| worst(&mut { aliases }))
            }
            (None, None) => worst(&mut self.snapshot.entity(id).uses()),
        }
    }

    fn stuck(&mut self, id: EntityId, judgement: Judgement, stuck: &Stuck) {
        let (snapshot, naming) = (self.snapshot, Naming { snapshot: self.snapshot, subject: judgement.decider });
        let Some(&last) = stuck.calls.last() else { return };
        let span = entering_call(naming, id, &stuck.calls, &[]);
        let passes_through = |culprit: &Culprit| stuck.calls.iter().any(|&site| naming.owner(site) == Some(culprit.id));
        let culprit = self.stuck_at.get(&last).copied().filter(passes_through);
        self.stuck_at.insert(last, culprit.unwrap_or(Culprit { id, verdict: judgement.verdict, span }));
        self.sink.add_at(span, if culprit.is_some() { Severity::Hint } else { Severity::Warning }, || {
            let diagnostic = Diagnostic::new(Code::Stuck, span, stuck_summary(naming, stuck));
            let related = naming
                .location(last)
                .filter(|_| naming.owner(last) != Some(id))
                .map(|location| (location, "evaluation is stuck here".into()));
            match culprit {
                Some(culprit) => pointing_to(snapshot, culprit, diagnostic),
                None => Diagnostic {
                    related: related.into_iter().collect(),
                    help: Some("Evaluation ends there with an error; it is not a loop.".into()),
                    ..diagnostic
                },
            }
        });
    }
}

fn pointing_to(snapshot: &Snapshot, culprit: Culprit, diagnostic: Diagnostic) -> Diagnostic {
    let (entity, name) = (snapshot.entity(culprit.id), title(snapshot.entity(culprit.id)));
    let related = vec![(Location { module: entity.module, span: culprit.span }, format!("the cause, in `{name}`"))];
    Diagnostic { label: Some(format!("the cause is in `{name}`")), related, ..diagnostic }
}

/// The last call of the loop that is written in the entity, if possible outside a fixpoint combinator.
fn closing_call(naming: Naming, id: EntityId, cycle: &Cycle) -> Option<Site> {
    let entity = naming.snapshot.entity(id);
    let is_call = |site: &Site| !matches!(entity.lowered.body[site.term], Term::Variable(_) | Term::Lambda(..));
    let own = cycle.calls.iter().copied().filter(|&site| naming.owner(site) == Some(id));
    own.max_by_key(|site| (is_call(site), !naming.is_self_application(*site)))
}

/// The last of the `pending` calls that is in the entity; else its use of something that leads on.
fn entering_call(naming: Naming, id: EntityId, pending: &[Site], further: &[Site]) -> Span {
    let entity = naming.snapshot.entity(id);
    let written = pending.iter().rfind(|&&site| naming.owner(site) == Some(id)).map(|site| site.term);
    let owners: Vec<EntityId> = pending.iter().chain(further).filter_map(|&site| naming.owner(site)).collect();
    let uses = || {
        entity.lowered.occurrences.iter().filter_map(|&(span, referent)| match referent {
            Referent::Mention(mention) => Some((span, entity.target(mention)?)),
            _ => None,
        })
    };
    let leading_use = || {
        uses()
            .find(|(_, used)| owners.contains(used))
            .or_else(|| uses().next().filter(|_| !owners.is_empty() || entity.is_check()))
            .map(|(span, _)| span)
    };
    let Some(term) = written else { return leading_use().map_or(entity.focus(), |span| span.shifted(entity.offset)) };
    // A call that takes up several lines is underlined at its operator.
    let span = entity.lowered.span(term);
    let is_long = entity.item.spelling(span).contains(['\n', '\r']);
    (if is_long { entity.lowered.span(entity.lowered.body.spine(term).0) } else { span }).shifted(entity.offset)
}

/// Once round the loop, by the calls that the user wrote.
fn walk(naming: Naming, cycle: &Cycle) -> Vec<(Location, String)> {
    let calls = naming.written_calls(&cycle.calls);
    let (_, start) = naming.point(&cycle.point);
    let mut steps = Vec::new();
    if naming.is_written_point(&cycle.point) {
        steps.extend(start.map(|location| (location, format!("the loop starts {}", naming.at_point(&cycle.point)))));
    } else if let Some(owner) = naming.owner(cycle.point.site).filter(|_| calls.is_empty()) {
        steps.extend(
            start.map(|location| (location, format!("the loop is in `{}`", title(naming.snapshot.entity(owner))))),
        );
    }
    for (index, &site) in calls.iter().enumerate().take(MOST_RELATED) {
        let role = if index + 1 == calls.len() { "comes back to the start" } else { "goes on round the loop" };
        steps.extend(naming.location(site).map(|location| (location, format!("`{}` {role}", naming.code(site)))));
    }
    steps
}
