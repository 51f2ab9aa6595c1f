//! Delays the branches of a conditional that is an ordinary function, and so evaluates both.

use super::Trials;
use crate::budget::{Budget, watch};
use crate::explain::{Naming, one_line};
use crate::ide::TextEdit;
use crate::prove::Cycle;
use crate::resolve::{Entity, EntityId, ROOT, Referent};
use crate::syntax::{Expr, ExprId, Span};
use crate::term::{Definition, Expected, Machine, Order, Reader, TreeNode, Vocabulary};

const MOST_CONDITIONALS: usize = 6;
const PROBE_FUEL: u64 = 20_000;

/// Each conditional round a call of the loop alone, and then all of them together.
pub(super) fn candidates(trials: Trials, naming: Naming, id: EntityId, cycle: &Cycle) -> Vec<Vec<TextEdit>> {
    let snapshot = trials.snapshot;
    // Under an eager fixpoint combinator the loop never gets as far as the conditional.
    let in_loop = cycle.calls.iter().filter_map(|&site| Some((naming.owner(site)?, Some(naming.location(site)?.span))));
    let mut conditionals: Vec<(EntityId, &[ExprId])> = Vec::new();
    for (owner, call) in in_loop.chain([(id, None)]).filter(|&(owner, _)| snapshot.entity(owner).module == ROOT) {
        let entity = snapshot.entity(owner);
        for (expression, span) in entity.item.arena.all() {
            let Expr::Apply(parts) = expression else { continue };
            let [_, .., yes, no] = parts[..] else { continue };
            let holds_call = |&branch: &ExprId| {
                let is_eager = matches!(entity.item.arena[entity.item.arena.without_brackets(branch)], Expr::Apply(_));
                is_eager && call.is_none_or(|call| entity.item.span(branch).shifted(entity.offset).contains(call))
            };
            let is_new = conditionals.len() < MOST_CONDITIONALS && !conditionals.contains(&(owner, parts));
            if is_new
                && entity.declaration().span.contains(span)
                && [yes, no].iter().any(holds_call)
                && chooses(trials, entity, &parts[..parts.len() - 2])
            {
                conditionals.push((owner, parts));
            }
        }
    }
    let mut candidates: Vec<Vec<TextEdit>> =
        conditionals.iter().map(|&(owner, parts)| delayed(trials, snapshot.entity(owner), parts)).collect();
    if candidates.len() > 1 {
        candidates.push(candidates.concat());
    }
    candidates
}

/// Whether what comes before the two branches picks one of them, which `add` and `cons` do not.
fn chooses(trials: Trials, entity: &Entity, condition: &[ExprId]) -> bool {
    let arena = &entity.item.arena;
    let (mut head, mut arguments) = (arena.without_brackets(condition[0]), condition.len() - 1);
    while let Expr::Apply(parts) = &arena[head] {
        (head, arguments) = (arena.without_brackets(parts[0]), arguments + parts.len() - 1);
    }
    let span = arena.span(head);
    let is_local =
        entity.lowered.occurrences.iter().any(|&(at, referent)| at == span && matches!(referent, Referent::Local(_)));
    if is_local {
        return arguments == 0 || condition.len() == 1;
    }
    let name = one_line(entity, span, 200, |_| None);
    ["00", "(λa b. a)"].iter().any(|sample| {
        let call = format!("({name}){} 007 008", format!(" {sample}").repeat(arguments));
        let Some(probe) = trials.expression(&call) else { return false };
        let definition = probe.own_entities().next().and_then(|id| probe.entity(id).definition.as_ref());
        matches!(definition.and_then(number_given_by), Some(7 | 8))
    })
}

/// By value. It reads no other value back, which could take many times as long as the run.
fn number_given_by(term: &Definition) -> Option<u64> {
    let cancelled = watch::flag();
    let (mut machine, mut budget) = (Machine::new(Order::ByValue), Budget::cancellable(PROBE_FUEL, &cancelled));
    let root = machine.program.link(term, &mut budget).ok()?;
    let value = machine.evaluate(root, &mut budget, &mut |_| {}).ok().filter(|&value| machine.is_literal(value))?;
    let tree = Reader::new(machine, root, &Vocabulary::default(), budget).read(value, Expected::Anything);
    if let TreeNode::Number(number) = tree[tree.root()] { Some(number) } else { None }
}

/// `c a b` becomes `c (λ_. a) (λ_. b) (λx. x)`.
fn delayed(trials: Trials, entity: &Entity, parts: &[ExprId]) -> Vec<TextEdit> {
    let insert = |at: u32, text: String| TextEdit { span: Span::empty(at + entity.offset), text };
    let branches = &parts[parts.len() - 2..];
    let written = entity.item.spelling(entity.item.span(branches[0]).to(entity.item.span(branches[1])));
    let unused = (1..).map(|length| "_".repeat(length)).find(|name| !written.contains(name)).unwrap_or_default();
    let mut edits = Vec::new();
    for &branch in branches {
        let span = entity.item.span(branch);
        match entity.item.arena[branch] {
            Expr::Brackets(_) => edits.push(insert(span.start + 1, trials.lambda(&unused))),
            _ => {
                edits.extend([insert(span.start, format!("({}", trials.lambda(&unused))), insert(span.end, ")".into())])
            }
        }
    }
    edits.push(insert(entity.item.span(branches[1]).end, format!(" ({}x)", trials.lambda("x"))));
    edits
}
