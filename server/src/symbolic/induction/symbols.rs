//! What a symbol is once something looks into it, and how large it is.

use std::rc::Rc;
use std::sync::Arc;

use crate::linear::Sum;
use crate::symbolic::family::Family;
use crate::symbolic::machine::code::CodeId;
use crate::symbolic::machine::heap::{SymbolId, ThunkId, Value};
use crate::symbolic::machine::{Machine, Step, Stop};
use crate::symbolic::sets::{Kind, SetId};

/// A path looks 6 cases deep into an argument. A tuple splits no path, so it counts a sixteenth of a case.
const CASE_DEPTH: u8 = 16;
const DEEPEST_SPLIT: u8 = 7 * CASE_DEPTH - 1;
/// Tuples inside tuples have sizes of their own down to this depth.
pub(super) const DEEPEST_TUPLE: u8 = 2;

/// The measures of one member of a set. For a number both are its value.
#[derive(Clone, Debug, Default)]
pub(super) struct Sizes {
    /// The cells along the recursive fields.
    pub length: Sum,
    /// The cells, with the sizes of all that they hold.
    pub total: Sum,
    pub makeup: Makeup,
}

/// What a member is made of.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Makeup {
    /// Nothing but its size is known, or wanted.
    #[default]
    Number,
    Symbol(SymbolId),
    /// An index into the cells of the recording.
    Cell(usize),
}

impl From<Sum> for Sizes {
    fn from(number: Sum) -> Sizes {
        Sizes { length: number.clone(), total: number, makeup: Makeup::Number }
    }
}

impl Machine<'_> {
    pub fn new_symbol(&mut self, set: SetId) -> Value {
        Value::Symbol(self.heap.new_symbol(set))
    }

    fn kind_of(&self, symbol: SymbolId) -> &Kind {
        self.sets().kind(self.heap.symbols[symbol].set)
    }

    pub fn is_undecided(&self, value: Value) -> bool {
        matches!(value, Value::Symbol(symbol) if matches!(self.kind_of(symbol), Kind::Undecided))
    }

    pub(super) fn sizes_of(&self, symbol: SymbolId) -> Sizes {
        let known = self.heap.symbols[symbol];
        if matches!(self.kind_of(symbol), Kind::Nat | Kind::Church) {
            return Sum::from(known.length).into();
        }
        Sizes { length: known.length.into(), total: known.total.into(), makeup: Makeup::Symbol(symbol) }
    }

    /// A tuple has one case only, so this splits no path. It gives the fields sizes that the whole path shares.
    pub(super) fn split_tuples(&mut self, symbol: SymbolId) -> Step<()> {
        let known = self.heap.symbols[symbol];
        if self.sets().is_tuple(known.set) && known.depth < DEEPEST_TUPLE {
            self.split(symbol)?;
            for field in 0..self.sets().parts(known.set).len() {
                self.split_tuples(self.heap.symbols[symbol].first_field + field)?;
            }
        }
        Ok(())
    }

    /// The sizes of a cell of `set` whose fields have these sets and sizes. Nothing is known of a stream's.
    pub(super) fn cell_sizes(&mut self, set: SetId, fields: &[(SetId, Sizes)]) -> Step<Sizes> {
        if self.sets().is_stream(set) {
            return Ok(self.some_number().into());
        }
        let mut sizes = Sizes::from(Sum::from(u64::from(!fields.is_empty())));
        for (field, part) in fields {
            sizes.total = sizes.total.plus(&part.total)?;
            if self.sets().are_same(*field, set) {
                sizes.length = sizes.length.plus(&part.length)?;
            }
        }
        Ok(sizes)
    }

    /// What the path already knows a symbol to be. It neither guesses nor splits.
    pub fn as_far_as_known(&mut self, value: Value) -> Value {
        let Value::Symbol(symbol) = value else { return value };
        let known = self.heap.symbols[symbol];
        match self.kind_of(symbol) {
            Kind::Nat => Value::Number(self.heap.sums.push(known.length.into())),
            Kind::Church => Value::Numeral(self.heap.sums.push(known.length.into())),
            _ => known.case.unwrap_or(value),
        }
    }

    /// The value in a form that can be used. It is still a symbol only if it is a total function.
    ///
    /// Only one set can stand where a primitive or an `if` looks, so an undecided one becomes `forced`.
    pub fn looked_into(&mut self, value: Value, forced: Option<Kind>) -> Step<Value> {
        let Value::Symbol(symbol) = value else { return Ok(value) };
        if let Some(kind) = forced.filter(|_| self.is_undecided(value) && !self.induction.is_glancing) {
            let set = self.heap.symbols[symbol].set;
            self.sets_mut().decide(set, kind);
        }
        match self.kind_of(symbol) {
            Kind::Data(..) => self.split(symbol),
            Kind::Any | Kind::Undecided => Err(Stop::Misfit),
            Kind::Nat | Kind::Church | Kind::Fun(..) => Ok(self.as_far_as_known(value)),
        }
    }

    /// Takes a data symbol to be one of its constructors, with new symbols as fields.
    pub(super) fn split(&mut self, symbol: SymbolId) -> Step<Value> {
        let known = self.heap.symbols[symbol];
        if let Some(case) = known.case {
            return Ok(case);
        }
        let Kind::Data(family, field_sets) = self.kind_of(symbol).clone() else { return Err(Stop::Misfit) };
        // Data that is applied to data can go on taking itself apart for ever.
        let depth = known.depth + if family.constructors.len() == 1 { 1 } else { CASE_DEPTH };
        if depth > DEEPEST_SPLIT {
            return Err(Stop::Misfit);
        }
        let index = self.pick(family.constructors.len())?;
        let (mut thunks, mut fields) = (Vec::new(), Vec::new());
        self.heap.symbols[symbol].constructor = index;
        self.heap.symbols[symbol].first_field = self.heap.symbols.next_idx();
        for &set in &field_sets[family.fields_of(index)] {
            let field = self.heap.new_symbol(set);
            self.heap.symbols[field].depth = depth;
            thunks.push(self.heap.ready(Value::Symbol(field)));
            fields.push((set, self.sizes_of(field)));
        }
        let sizes = self.cell_sizes(known.set, &fields)?;
        self.heap.solve(known.length, sizes.length);
        self.heap.solve(known.total, sizes.total);
        let case = self.construct(&family, index, &thunks)?;
        self.heap.set_case(symbol, case);
        Ok(case)
    }

    fn construct(&mut self, family: &Arc<Family>, index: usize, fields: &[ThunkId]) -> Step<Value> {
        let key = (Arc::as_ptr(family), index);
        let written = match self.induction.memory.constructors.get(&key) {
            Some((_, written)) => written.clone(),
            None => {
                let written = Rc::new(self.write(&family.constructors[index].form)?);
                // The family is kept, so that no other takes its address.
                self.induction.memory.constructors.insert(key, (family.clone(), written.clone()));
                written
            }
        };
        self.fill(&written, fields)
    }

    pub fn apply_total_function(&mut self, function: SymbolId, argument: ThunkId) -> Step<Value> {
        let &Kind::Fun(domain, range) = self.kind_of(function) else { return Err(Stop::Misfit) };
        if self.induction.is_glancing {
            return Err(Stop::Misfit);
        }
        let argument = self.force(argument)?;
        self.member(argument, domain)?;
        Ok(self.new_symbol(range))
    }

    /// If `first` is in a set and `step` takes that set into itself, every iterate is in it.
    pub fn iterate_within_a_set(&mut self, step: Value, first: Value) -> Step<Value> {
        if self.induction.is_glancing {
            return Err(Stop::Misfit);
        }
        let set = match (first, step) {
            (Value::Symbol(symbol), _) => self.heap.symbols[symbol].set,
            (_, Value::Closure(lambda, _)) => self.local_set(lambda),
            (_, Value::Partial(call)) => self.local_set(self.heap.calls[call].mention),
            (_, Value::Symbol(function)) => {
                if self.is_undecided(step) {
                    let first = self.heap.ready(first);
                    return Err(self.demand_use(function, None, &[first], 1));
                }
                let &Kind::Fun(domain, _) = self.kind_of(function) else { return Err(Stop::Misfit) };
                domain
            }
            _ => return Err(Stop::Misfit),
        };
        self.member(first, set)?;
        self.maps_into(step, set, set)?;
        Ok(self.new_symbol(set))
    }

    fn local_set(&mut self, code: CodeId) -> SetId {
        let reading = &mut self.induction.reading;
        *reading.local_sets.entry(self.library.key(code)).or_insert_with(|| reading.sets.add(Kind::Undecided))
    }
}
