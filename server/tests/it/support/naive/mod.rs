//! A second implementation of the language, which shares no code with the product. Verdicts are held against it.

pub mod choices;
mod expr;
mod interpreter;
pub mod reader;
mod repeats;
pub mod scopes;
mod tokens;

pub use expr::{Expr, apply};
pub use interpreter::{Interpreter, Stop, on_a_large_stack};
