//! The question asked of an item, the methods in order, and the verdict with its evidence.

mod attempt;
mod cycle;
mod evidence;
mod facts;
mod inputs;
mod loops;
mod measure;
mod methods;
mod paper;
mod question;
mod types;
mod witness;

pub(crate) use evidence::*;
pub(crate) use facts::{FactSlot, FactStore};
pub(crate) use methods::prove;
pub(crate) use paper::paper_table;
pub(crate) use question::{Cancelled, Options, Question, QuestionKind};
