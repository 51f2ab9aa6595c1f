//! The parameters of the function whose arguments are being typed.

use super::navigation::{Symbol, symbol_at};
use super::source::{documentation, head};
use crate::resolve::BuiltIn;
use crate::syntax::{Kind, Token};
use crate::term::Term;
use crate::workspace::Snapshot;

pub(crate) struct Signature {
    /// The name, then the parameters.
    pub head: Vec<String>,
    pub active: usize,
    pub documentation: String,
}

/// It reads tokens and not the tree, since the call is usually unfinished.
pub(crate) fn signature(snapshot: &Snapshot, offset: u32) -> Option<Signature> {
    let entity = snapshot.entity(snapshot.resolution.entity_at(offset)?);
    let cursor = offset - entity.offset;
    let before: Vec<&Token> = entity.item.code().take_while(|token| token.span.start < cursor).collect();
    // For each open bracket, the first token of the application in it and the number of its parts.
    let mut open: Vec<(Option<&Token>, usize)> = vec![(None, 0)];
    for &token in &before {
        let (first, parts) = open.last_mut()?;
        match token.kind {
            Kind::Name | Kind::Open | Kind::OpenList => (*first, *parts) = (first.or(Some(token)), *parts + 1),
            Kind::Close | Kind::CloseList | Kind::At => {}
            _ => (*first, *parts) = (None, 0),
        }
        match token.kind {
            Kind::Open | Kind::OpenList => open.push((None, 0)),
            Kind::Close | Kind::CloseList if open.len() > 1 => drop(open.pop()),
            _ => {}
        }
    }
    let starts_argument = before.last()?.span.end < cursor;
    open.iter().rev().enumerate().find_map(|(depth, &(first, parts))| {
        let active = (parts + usize::from(depth == 0 && starts_argument)).checked_sub(2)?;
        let (span, symbol) =
            symbol_at(snapshot, first.filter(|token| token.kind == Kind::Name)?.span.start + entity.offset)?;
        let (head, documentation) = match symbol {
            Symbol::Entity(id)
                if snapshot.entity(id).focus() != span || snapshot.entity(id).module != entity.module =>
            {
                (head(snapshot.entity(id)), documentation(snapshot.entity(id)).join("\n\n"))
            }
            Symbol::BuiltIn(name) => {
                let built_in = BuiltIn::named(name).filter(|built_in| matches!(built_in.term, Term::Primitive(_)))?;
                (vec![name, "n"], built_in.description.into())
            }
            _ => return None,
        };
        (active + 1 < head.len()).then(|| Signature {
            head: head.into_iter().map(str::to_owned).collect(),
            active,
            documentation,
        })
    })
}
