//! Tells a fixpoint combinator from its text.

use crate::term::{BinderId, Body, Definition, Term, TermId, UseId};

/// With all the definitions that it uses.
const LARGEST_COMBINATOR: usize = 60;

/// The definitions to which `definition` applies a fixpoint combinator, as `Y F` does to `F`.
pub(super) fn tied_uses(definition: &Definition) -> Vec<UseId> {
    let (body, mut tied) = (definition.body(), Vec::new());
    for term in &body.terms {
        if let Term::Apply(combinator, functional) = *term
            && let Term::Global(used) = body[functional]
            && !tied.contains(&used)
            && names_self_and_parameter(&definition.used(used))
            && is_combinator(definition, combinator)
        {
            tied.push(used);
        }
    }
    tied
}

fn names_self_and_parameter(functional: &Definition) -> bool {
    !functional.is_recursive() && functional.body().parameters().len() >= 2
}

/// Whether it is a small pure λ-term that applies something to itself, or that hands its own call to its argument.
pub(super) fn is_combinator(definition: &Definition, term: TermId) -> bool {
    let (mut pending, mut ties) = (vec![(definition.clone(), term)], false);
    for _ in 0..LARGEST_COMBINATOR {
        let Some((owner, term)) = pending.pop() else { return ties };
        let body = owner.body();
        match body[term] {
            Term::Global(used) => {
                let used = owner.used(used);
                let Some(root) = used.body().root() else { return false };
                if hands_on_own_call(&used) {
                    ties = true;
                } else {
                    pending.push((used, root));
                }
            }
            Term::Apply(left, right) => {
                ties |= matches!(body[left], Term::Variable(_) | Term::Global(_)) && body[left] == body[right];
                pending.extend([(owner.clone(), left), (owner.clone(), right)]);
            }
            Term::Lambda(_, inner) => pending.push((owner.clone(), inner)),
            Term::Variable(_) => {}
            _ => return false,
        }
    }
    false
}

/// `fix f = f (λv. fix f v)`, or `fix f = let x = f x in x`.
fn hands_on_own_call(definition: &Definition) -> bool {
    let body = definition.body();
    let Some(&Term::Lambda(functional, rest)) = body.root().map(|root| &body[root]) else { return false };
    let (own_name, call) = match body[under_lambdas(body, rest)] {
        Term::Let { binder, value, .. } => (Some(binder), under_lambdas(body, value)),
        _ if definition.is_recursive() => (None, under_lambdas(body, rest)),
        _ => return false,
    };
    let (head, arguments) = body.spine(call);
    let Some(&first) = arguments.first() else { return false };
    body[head] == Term::Variable(functional) && is_own_call(definition, own_name, first)
}

fn is_own_call(definition: &Definition, own_name: Option<BinderId>, term: TermId) -> bool {
    let body = definition.body();
    match body[body.spine(under_lambdas(body, term)).0] {
        Term::Variable(binder) => own_name == Some(binder),
        Term::Global(used) => definition.used(used).is_identical_to(definition),
        _ => false,
    }
}

pub(super) fn under_lambdas(body: &Body, mut term: TermId) -> TermId {
    while let Term::Lambda(_, inner) = body[term] {
        term = inner;
    }
    term
}
