//! The question asked of an item, the methods in order, and the verdict with its evidence.

mod evidence;
mod question;

pub(crate) use evidence::*;
pub(crate) use question::{Options, Question, QuestionKind};
