//! The values of one path. All of it can be rewound, so that the next path starts where this one did.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::code::{Binder, CodeId, UnitId};
use super::recursion::FunctionId;
use crate::linear::{Sum, Unknown};
use crate::symbolic::sets::SetId;
use crate::term::Primitive;

index_vec::define_index_type! { pub(crate) struct ThunkId = u32; }
index_vec::define_index_type! { pub(crate) struct BindingId = u32; }
index_vec::define_index_type! { pub(crate) struct NeutralId = u32; }
index_vec::define_index_type! { pub(crate) struct CallId = u32; }
index_vec::define_index_type! { pub(crate) struct SumId = u32; }
index_vec::define_index_type! { pub(crate) struct SymbolId = u32; }

/// The innermost binding, if there is one.
pub(in crate::symbolic) type Environment = Option<BindingId>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Value {
    Closure(CodeId, Environment),
    /// A built-in number.
    Number(SumId),
    /// The Church numeral `λf x. fᵉ x`.
    Numeral(SumId),
    /// A number or numeral that has been given its function.
    Repeating(SumId, ThunkId),
    Boolean(bool),
    Primitive(Primitive),
    /// Any member of a set.
    Symbol(SymbolId),
    Neutral(NeutralId),
    /// A recursive function that lacks some arguments.
    Partial(CallId),
    /// Any term at all, so that every use of it stops the run. It stands for the set written at this code, if any.
    Blank(Option<CodeId>),
}

#[derive(Clone, Copy, Debug)]
pub(in crate::symbolic) enum Neutral {
    /// Stands for the argument of a λ that is being looked into.
    Variable,
    Opaque,
    /// In a production that is being read: the input set that is written here.
    Field(CodeId),
    /// A call of a fold whose handlers for cells are variables. Nothing can be done with it but to see that it is a member.
    Folded(CallId),
    Applied(NeutralId, ThunkId),
    /// `function`, a variable, applied `exponent` times to `inner`.
    Power {
        function: NeutralId,
        exponent: SumId,
        inner: ThunkId,
    },
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Work {
    None,
    Evaluate(CodeId, Environment),
    /// `function` applied `count` times to `start`.
    Iterate {
        count: SumId,
        function: ThunkId,
        start: ThunkId,
    },
    /// A call that has all its arguments.
    Call(CallId),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Thunk {
    pub work: Work,
    pub value: Option<Value>,
}

#[derive(Clone, Debug)]
pub(in crate::symbolic) struct Call {
    pub function: FunctionId,
    /// Where the function was named.
    pub mention: CodeId,
    /// The application that its author would point to.
    pub at: CodeId,
    /// The variables that the function captures come first.
    pub arguments: SmallVec<[ThunkId; 4]>,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::symbolic) struct Symbol {
    pub set: SetId,
    /// A number's value, or how many cells data has along its recursive fields.
    pub length: Unknown,
    /// The cells of data, with the sizes of all that they hold.
    pub total: Unknown,
    /// The constructor that this path takes it to be, with symbols as fields.
    pub case: Option<Value>,
    /// If it has a case: the index of that constructor, and the first of those symbols. The others follow it.
    pub constructor: usize,
    pub first_field: SymbolId,
    /// How far inside an argument it is. A part of a tuple counts less than a field of a case.
    pub depth: u8,
}

enum Undo {
    Thunk(ThunkId),
    Case(SymbolId),
    Solution(Unknown),
    Global(UnitId),
}

#[derive(Default)]
pub(in crate::symbolic) struct Heap {
    pub(super) thunks: IndexVec<ThunkId, Thunk>,
    bindings: IndexVec<BindingId, (Binder, ThunkId, Environment)>,
    pub neutrals: IndexVec<NeutralId, Neutral>,
    pub calls: IndexVec<CallId, Call>,
    pub sums: IndexVec<SumId, Sum>,
    pub symbols: IndexVec<SymbolId, Symbol>,
    /// What this path takes each unknown to be, in terms of later ones.
    solutions: IndexVec<Unknown, Option<Sum>>,
    globals: FxHashMap<UnitId, ThunkId>,
    /// By value, the applications of variables so far, in order. Each might loop once the variable is known.
    pub effects: Vec<NeutralId>,
    /// The divisions by a constant so far: the dividend, the divisor, the quotient and the remainder.
    pub(super) divisions: Vec<(Sum, u64, Sum, Sum)>,
    trail: Vec<Undo>,
}

/// The length of each arena.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark([usize; 10]);

impl Heap {
    pub(super) fn mark(&self) -> Mark {
        Mark([
            self.trail.len(),
            self.thunks.len(),
            self.bindings.len(),
            self.neutrals.len(),
            self.calls.len(),
            self.sums.len(),
            self.symbols.len(),
            self.solutions.len(),
            self.effects.len(),
            self.divisions.len(),
        ])
    }

    pub(super) fn rewind(&mut self, mark: Mark) {
        let Mark([trail, thunks, bindings, neutrals, calls, sums, symbols, solutions, effects, divisions]) = mark;
        for undo in self.trail.drain(trail..) {
            match undo {
                Undo::Thunk(thunk) => self.thunks[thunk].value = None,
                Undo::Case(symbol) => self.symbols[symbol].case = None,
                Undo::Solution(unknown) => self.solutions[unknown] = None,
                Undo::Global(unit) => drop(self.globals.remove(&unit)),
            }
        }
        self.thunks.truncate(thunks);
        self.bindings.truncate(bindings);
        self.neutrals.truncate(neutrals);
        self.calls.truncate(calls);
        self.sums.truncate(sums);
        self.symbols.truncate(symbols);
        self.solutions.truncate(solutions);
        self.effects.truncate(effects);
        self.divisions.truncate(divisions);
    }

    /// False for a variable, symbol or call that was made on a path which has just been undone.
    pub fn holds(&self, value: Value) -> bool {
        match value {
            Value::Neutral(id) => id < self.neutrals.next_idx(),
            Value::Symbol(id) => id < self.symbols.next_idx(),
            Value::Partial(id) => id < self.calls.next_idx(),
            _ => true,
        }
    }

    pub fn ready(&mut self, value: Value) -> ThunkId {
        self.thunks.push(Thunk { work: Work::None, value: Some(value) })
    }

    /// For a call that has all its arguments.
    pub fn suspended(&mut self, call: Call) -> ThunkId {
        let call = self.calls.push(call);
        self.delayed(Work::Call(call))
    }

    pub(super) fn delayed(&mut self, work: Work) -> ThunkId {
        self.thunks.push(Thunk { work, value: None })
    }

    /// `None` if it has not been evaluated.
    pub fn value(&self, thunk: ThunkId) -> Option<Value> {
        self.thunks[thunk].value
    }

    pub(super) fn update(&mut self, thunk: ThunkId, value: Value) {
        if self.thunks[thunk].value.is_none() {
            self.thunks[thunk].value = Some(value);
            self.trail.push(Undo::Thunk(thunk));
        }
    }

    pub(super) fn global(&mut self, unit: UnitId, root: CodeId) -> ThunkId {
        if let Some(&thunk) = self.globals.get(&unit) {
            return thunk;
        }
        let thunk = self.delayed(Work::Evaluate(root, None));
        self.globals.insert(unit, thunk);
        self.trail.push(Undo::Global(unit));
        thunk
    }

    pub fn bind(&mut self, binder: Binder, thunk: ThunkId, outer: Environment) -> Environment {
        Some(self.bindings.push((binder, thunk, outer)))
    }

    pub fn look_up(&self, binder: Binder, mut environment: Environment) -> Option<ThunkId> {
        loop {
            let (bound, thunk, outer) = self.bindings[environment?];
            if bound == binder {
                return Some(thunk);
            }
            environment = outer;
        }
    }

    pub fn new_variable(&mut self) -> NeutralId {
        self.neutrals.push(Neutral::Variable)
    }

    pub fn is_variable(&self, thunk: ThunkId) -> bool {
        matches!(self.value(thunk), Some(Value::Neutral(id)) if matches!(self.neutrals[id], Neutral::Variable))
    }

    pub fn new_unknown(&mut self) -> Unknown {
        self.solutions.push(None)
    }

    pub fn count_unknowns(&self) -> usize {
        self.solutions.len()
    }

    pub fn new_symbol(&mut self, set: SetId) -> SymbolId {
        let [length, total] = [(); 2].map(|()| self.new_unknown());
        let first_field = self.symbols.next_idx();
        self.symbols.push(Symbol { set, length, total, case: None, constructor: 0, first_field, depth: 0 })
    }

    pub fn set_case(&mut self, symbol: SymbolId, case: Value) {
        self.symbols[symbol].case = Some(case);
        self.trail.push(Undo::Case(symbol));
    }

    pub fn solution(&self, unknown: Unknown) -> Option<&Sum> {
        self.solutions[unknown].as_ref()
    }

    pub fn solve(&mut self, unknown: Unknown, solution: Sum) {
        debug_assert!(self.solutions[unknown].is_none(), "an unknown is solved once on a path");
        self.solutions[unknown] = Some(solution);
        self.trail.push(Undo::Solution(unknown));
    }

    /// The head of `f a b`, and `[a, b]`. A power counts as one application.
    pub fn spine(&self, mut neutral: NeutralId) -> (NeutralId, SmallVec<[ThunkId; 4]>) {
        let mut arguments = SmallVec::new();
        while let Neutral::Applied(function, argument) | Neutral::Power { function, inner: argument, .. } =
            self.neutrals[neutral]
        {
            arguments.push(argument);
            neutral = function;
        }
        arguments.reverse();
        (neutral, arguments)
    }
}
