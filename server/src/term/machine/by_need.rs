//! Evaluation by need: in a long lazy run, a delayed argument or a constant keeps its value once it has one.
//!
//! In `(λx. x + x) (f 1)`, `f 1` becomes a *thunk*. The first `x` evaluates it under a `Frame::Update`, which writes the
//! result into the thunk, and the second `x` reads it there. The table of calls does as much, but the fast path has none.
//!
//! A thunk also keeps its expression and variables. So it is shown and compared as it is without a result, and results
//! can be forgotten when memory is short.

use super::{Control, Frame, Halt, Machine, Value};
use crate::term::NodeId;

impl Machine {
    /// `delayed` is a closure, or a thunk, whose expression is `body`.
    #[inline(always)]
    pub(super) fn enter_delayed(&mut self, at: NodeId, body: NodeId, delayed: Value) -> Result<Control, Halt> {
        match self.heap.thunk(delayed) {
            Some((_, Value::NONE)) => self.stack.push(Frame::Update { thunk: delayed }),
            Some((_, result)) => return Ok(Control::Yield(result)),
            None => {}
        }
        self.enter(at, body, delayed, Value::NONE)
    }

    /// Whether a name or a jump that leads to `target`, which is no λ, has one thunk for the whole run.
    pub(super) fn is_constant(&self, target: NodeId) -> bool {
        self.is_by_need && self.program.free(target).is_empty()
    }

    pub(super) fn constant(&mut self, target: NodeId) -> Value {
        *self.constants.entry(target).or_insert_with(|| {
            let thunk = self.heap.open_thunk(target, 0);
            self.heap.capture(Value::NONE);
            thunk
        })
    }
}
