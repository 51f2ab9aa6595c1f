//! A definition such as `Pos = succ Nat` names a set: each use of it is any member, as if it were written with `::=`.

use std::sync::Arc;

use super::{Entity, Resolution};
use crate::term::{Member, Term, Use, UseId};

impl Resolution {
    /// Turns each use of a named set in `member`, which is that of `entity`, into a use of a grammar.
    pub(super) fn use_sets_as_grammars(&self, entity: &Entity, member: &mut Member) {
        // The definition that a check calls must stay one, so that the check can declare its inputs.
        let called = member.body.root().filter(|_| entity.is_check()).map(|root| member.body.spine(root).0);
        for (used, index) in entity.uses().zip(0..) {
            let Use::Other(definition) = &member.uses[index as usize] else { continue };
            // A `let` binds one value, and a recursive definition is one member all the way round its loop.
            if !definition.body().mentions_a_set() || definition.is_recursive() || self.entities[used].is_let_binding()
            {
                continue;
            }
            let Some(grammar) = definition.as_grammar() else { continue };
            let mut as_grammar = UseId(index);
            if called.is_some_and(|head| member.body[head] == Term::Global(UseId(index))) {
                as_grammar = UseId(member.uses.len() as u32);
                member.uses.push(Use::Other(grammar));
            } else {
                member.uses[index as usize] = Use::Other(grammar);
            }
            for (term, at) in Arc::make_mut(&mut member.body).terms.iter_mut().zip(0..) {
                if *term == Term::Global(UseId(index)) && called.is_none_or(|head| head.0 != at) {
                    *term = Term::Nonterminal { grammar: as_grammar, arguments: Box::default() };
                }
            }
        }
    }
}
