//! Frees the thunks and scopes that nothing leads to, by mark and sweep. A cell never moves, so its number stays valid.

use super::{Control, Frame, Lazy, NO_VARIABLES, Scope, State, Thunk, Value};

/// A list whose unused places are filled again.
pub(super) struct Cells<T> {
    pub all: Vec<T>,
    free: Vec<u32>,
}

impl<T> Cells<T> {
    pub fn new() -> Self {
        Cells { all: Vec::new(), free: Vec::new() }
    }

    pub fn add(&mut self, cell: T) -> u32 {
        let Some(index) = self.free.pop() else {
            self.all.push(cell);
            return self.all.len() as u32 - 1;
        };
        self.all[index as usize] = cell;
        index
    }

    pub fn used(&self) -> usize {
        self.all.len() - self.free.len()
    }

    fn keep_only(&mut self, marks: &[bool]) {
        self.free.clear();
        self.free.extend((0..marks.len() as u32).filter(|&index| !marks[index as usize]));
    }
}

struct Marker<'a> {
    scopes: &'a [(Thunk, Scope)],
    thunk_marks: Vec<bool>,
    scope_marks: Vec<bool>,
    /// Marked, but not yet looked into.
    pending: Vec<Thunk>,
}

impl Marker<'_> {
    fn thunk(&mut self, thunk: Thunk) {
        if !std::mem::replace(&mut self.thunk_marks[thunk.0 as usize], true) {
            self.pending.push(thunk);
        }
    }

    fn thunks<const COUNT: usize>(&mut self, thunks: [Thunk; COUNT]) {
        thunks.into_iter().for_each(|thunk| self.thunk(thunk));
    }

    fn scope(&mut self, mut scope: Scope) {
        while scope != NO_VARIABLES && !std::mem::replace(&mut self.scope_marks[scope.0 as usize], true) {
            let (thunk, outer) = self.scopes[scope.0 as usize];
            self.thunk(thunk);
            scope = outer;
        }
    }

    fn value(&mut self, value: Value) {
        match value {
            Value::Closure(_, scope) => self.scope(scope),
            Value::Repeat(_, part) | Value::Choose(_, part) => self.thunk(part),
            Value::Apply(left, right) | Value::Arithmetic(_, left, right) => self.thunks([left, right]),
            Value::If(condition, yes, no) => self.thunks([condition, yes, no]),
            Value::Number(_) | Value::Boolean(_) | Value::Primitive(_) | Value::Constant(_) | Value::Variable(_) => {}
        }
    }
}

impl Lazy<'_, '_> {
    /// Keeps what the machine needs, and what the caller `holds`.
    pub(super) fn collect(&mut self, control: &Control, holds: impl Iterator<Item = Thunk>) {
        let mut marker = Marker {
            scopes: &self.scopes.all,
            thunk_marks: vec![false; self.thunks.all.len()],
            scope_marks: vec![false; self.scopes.all.len()],
            pending: Vec::new(),
        };
        holds.chain(self.names.values().copied()).for_each(|thunk| marker.thunk(thunk));
        match *control {
            Control::Evaluate(_, scope) => marker.scope(scope),
            Control::Force(thunk) => marker.thunk(thunk),
            Control::Yield(value) => marker.value(value),
        }
        for &frame in &self.stack {
            match frame {
                Frame::Update(thunk) | Frame::Argument(thunk) | Frame::Left(_, thunk) | Frame::Right(_, thunk) => {
                    marker.thunk(thunk)
                }
                Frame::Branch { scope, .. } => marker.scope(scope),
                Frame::Operate(_) => {}
            }
        }
        while let Some(thunk) = marker.pending.pop() {
            match self.thunks.all[thunk.0 as usize] {
                State::Delayed(_, scope) => marker.scope(scope),
                State::Call(function, argument) => marker.thunks([function, argument]),
                State::Done(value) => marker.value(value),
                State::Running => {}
            }
        }
        let Marker { thunk_marks, scope_marks, .. } = marker;
        self.thunks.keep_only(&thunk_marks);
        self.scopes.keep_only(&scope_marks);
    }
}
