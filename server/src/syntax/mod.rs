//! Text to tree. Parsing never fails: a broken item carries its fault and a rough tree.

mod choices;
mod dialect;
mod directive;
mod doubts;
mod elsa;
mod fault;
mod file;
mod foreign;
mod grammar;
mod item;
mod items;
mod keywords;
mod lexer;
mod region;
mod respell;
mod rough;
mod sharing;
mod split;
mod text;
mod token;
mod tree;

pub(crate) use directive::{Forbidden, Pragmas};
pub(crate) use doubts::{indents_from, lines_after_blanks};
pub(crate) use fault::{Fault, FaultKind};
pub(crate) use file::File;
pub(crate) use foreign::declares_a_type;
pub(crate) use item::Item;
pub(crate) use items::Items;
pub(crate) use lexer::{is_name, is_operator, is_symbol_character};
pub(crate) use sharing::Sharing;
pub(crate) use text::Text;
pub(crate) use token::{Kind, Span, Token, normalised};
pub(crate) use tree::{Ambiguity, Binding, Claim, Declaration, Expr, ExprId, ItemKind};

/// The deepest nesting, and the longest application.
pub(crate) const NESTING_LIMIT: usize = 20_000;
