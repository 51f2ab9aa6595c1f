//! The term whose steps or calls are shown: an item, its witness, or one of the calls that it makes.

use std::sync::atomic::AtomicBool;

use super::StepsChoice;
use crate::explain::{Judgement, Naming, Run, Running, clipped, judgement, name_of_any, print_witness, title};
use crate::prove::{Finding, Outcome};
use crate::resolve::EntityId;
use crate::term::{Definition, Order, Tree};
use crate::workspace::Snapshot;

const TITLE_WIDTH: usize = 200;

pub(super) struct Subject<'a> {
    pub naming: Naming<'a>,
    pub term: Definition,
    pub title: String,
    pub order: Order,
    /// The term is not the item itself, but an input on which it goes wrong.
    pub is_witness: bool,
    outcome: Option<&'a Outcome>,
    /// The term is proved to diverge in this order.
    pub diverges: bool,
    /// What to call `Any`.
    pub any: Option<String>,
}

/// The input on which an item is proved to diverge or to be stuck, unless the item is that term itself.
pub(in crate::ide) fn witness<'a>(snapshot: &Snapshot, id: EntityId, judgement: Judgement<'a>) -> Option<&'a Tree> {
    let (entity, outcome) = (snapshot.entity(id), judgement.outcome()?);
    if entity.is_check() && !entity.definition.as_ref()?.has_inputs() {
        return None;
    }
    match &outcome.finding {
        Finding::Diverges(divergence) => Some(&divergence.witness),
        _ => Some(&outcome.stuck.as_ref()?.witness),
    }
}

/// Whether its steps show a loop or an error.
pub(in crate::ide) fn goes_wrong(snapshot: &Snapshot, id: EntityId) -> bool {
    let outcome = judgement(snapshot, id).and_then(|judgement| judgement.outcome());
    outcome.is_some_and(|outcome| matches!(outcome.finding, Finding::Diverges(_)) || outcome.stuck.is_some())
}

impl<'a> Subject<'a> {
    /// `None` if the item has an error, or input sets and no witness.
    pub fn of(snapshot: &'a Snapshot, id: EntityId, order: Option<Order>) -> Option<Subject<'a>> {
        let (entity, judgement) = (snapshot.entity(id), judgement(snapshot, id));
        let (outcome, order) = (judgement.and_then(|it| it.outcome()), order.unwrap_or(snapshot.options.order));
        let witness = judgement.and_then(|judgement| Some((judgement.decider, witness(snapshot, id, judgement)?)));
        let naming = Naming { snapshot, subject: witness.map_or(id, |(decider, _)| decider) };
        let any = outcome.and_then(|outcome| name_of_any(naming, outcome));
        let (term, title) = match witness {
            Some((_, tree)) => (tree.to_check(), clipped(&print_witness(naming, tree, any.as_deref()), TITLE_WIDTH)),
            None => (entity.definition.clone().filter(|term| !term.has_inputs())?, title(entity)),
        };
        let diverges =
            order == snapshot.options.order && outcome.is_some_and(|it| matches!(it.finding, Finding::Diverges(_)));
        Some(Subject { naming, term, title, order, is_witness: witness.is_some(), outcome, diverges, any })
    }

    /// The same, in the order that a reader has chosen, or the call that they have.
    pub fn chosen(
        snapshot: &'a Snapshot,
        id: EntityId,
        choice: StepsChoice,
        cancelled: &'a AtomicBool,
    ) -> Option<Subject<'a>> {
        let subject = Subject::of(snapshot, id, choice.order)?;
        match choice.call {
            Some(call) => subject.into_call(call, cancelled),
            None => Some(subject),
        }
    }

    pub fn run(&self, cancelled: &'a AtomicBool) -> Option<Run<'a>> {
        let Subject { naming, ref term, order, outcome, diverges, .. } = *self;
        // Under the λs of a function, the calls would be on its variables.
        if !term.body().parameters().is_empty() {
            return None;
        }
        let proof = match outcome.map(|outcome| &outcome.finding) {
            Some(Finding::Diverges(divergence)) if diverges => Some(&**divergence),
            _ => None,
        };
        Run::new(Running { naming, term, order, outcome, proof }, cancelled)
    }

    /// The call with this number in the view of calls.
    fn into_call(self, call: usize, cancelled: &'a AtomicBool) -> Option<Subject<'a>> {
        let mut run = self.run(cancelled)?;
        let (term, title) = (run.term_of(call)?, clipped(&run.text(call), TITLE_WIDTH));
        let diverges = run.never_ends(call);
        Some(Subject { term, title, diverges, is_witness: false, ..self })
    }
}
