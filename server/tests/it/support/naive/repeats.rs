//! Notices a call that needs its own result, and so never ends.

use std::rc::Rc;

use super::expr::Expr::{self, *};

/// Calls that are alike for this many nodes, with more to come, count as different.
const MOST_COMPARED: usize = 400;

/// It compares each call with one that has not returned. As in Brent's search for cycles, a later call takes that
/// one's place whenever the number of calls has doubled.
#[derive(Default)]
pub struct Watch {
    pending: Option<Call>,
    calls: u64,
    /// How many evaluations are under way.
    depth: usize,
}

struct Call {
    function: Rc<Expr>,
    argument: Rc<Expr>,
    /// That of the evaluation whose result is the call's.
    depth: usize,
}

impl Watch {
    pub fn enter(&mut self) {
        self.depth += 1;
    }

    pub fn leave(&mut self) {
        self.pending.take_if(|call| call.depth == self.depth);
        self.depth -= 1;
    }

    /// Records a call, and says whether the same one is waiting for it.
    pub fn repeats(&mut self, function: &Rc<Expr>, argument: &Rc<Expr>) -> bool {
        let mut nodes = MOST_COMPARED;
        if let Some(call) = &self.pending
            && are_same(&call.function, function, &mut nodes)
            && are_same(&call.argument, argument, &mut nodes)
        {
            return true;
        }
        self.calls += 1;
        if self.pending.is_none() || self.calls.is_power_of_two() {
            self.pending = Some(Call { function: function.clone(), argument: argument.clone(), depth: self.depth });
        }
        false
    }
}

/// A shared term stands for its value, once that is known.
fn contents(mut term: &Rc<Expr>) -> &Rc<Expr> {
    loop {
        term = match &**term {
            Closed(inner) => inner,
            Shared(inner, known) => known.get().unwrap_or(inner),
            _ => return term,
        };
    }
}

fn are_same(one: &Rc<Expr>, other: &Rc<Expr>, nodes: &mut usize) -> bool {
    let (one, other) = (contents(one), contents(other));
    if Rc::ptr_eq(one, other) {
        return true;
    }
    if *nodes == 0 {
        return false;
    }
    *nodes -= 1;
    match (&**one, &**other) {
        (Lambda(x, a), Lambda(y, b)) | (Recursive(x, a), Recursive(y, b)) => x == y && are_same(a, b, nodes),
        (Apply(f, a), Apply(g, b)) => are_same(f, g, nodes) && are_same(a, b, nodes),
        (If(a), If(b)) => a.iter().zip(b).all(|(a, b)| are_same(a, b, nodes)),
        (Infix(f, a), Infix(g, b)) => f == g && a.iter().zip(b).all(|(a, b)| are_same(a, b, nodes)),
        (one, other) => one == other,
    }
}
