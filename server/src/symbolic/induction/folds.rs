//! Data that is its own fold, such as Church's lists. They are followed only lazily.
//!
//! With `cons h t = λc n. c h (t c n)`, applying a list splits it as any other data. But `t c n` would split `t`, and so on
//! for ever. So that is a recursive call, of a point for just these handlers. For `tail l = fst (l step (nil, nil))`,
//! arithmetic then finds that the fold gives a pair whose second part is as long as the list.

use super::calls::Target;
use super::symbols::Sizes;
use crate::symbolic::family::Family;
use crate::symbolic::machine::code::CodeId;
use crate::symbolic::machine::heap::{Call, Neutral, NeutralId, SymbolId, ThunkId, Value};
use crate::symbolic::machine::recursion::Knot;
use crate::symbolic::machine::{Control, Machine, Step, Stop};
use crate::symbolic::sets::{Kind, SetId};

/// The handlers that get a fold of some field.
fn handlers_for_cells(family: &Family) -> Vec<usize> {
    let cells = family.constructors.iter().filter(|constructor| !constructor.folded_fields().is_empty());
    cells.filter_map(|constructor| Some(constructor.form.start()?.1)).collect()
}

impl Machine<'_> {
    /// For a symbol that is applied `at`: its fold, which waits for the handlers. `None` for other data.
    pub(in crate::symbolic) fn as_a_fold(&mut self, symbol: SymbolId, at: Option<CodeId>) -> Step<Option<Value>> {
        let Some(handlers) = self.sets().fold_handlers(self.heap.symbols[symbol].set) else { return Ok(None) };
        let (Ok(handlers), Some(unit), true) = (u8::try_from(handlers), self.induction.unit, self.is_lazy()) else {
            return Err(Stop::Misfit);
        };
        let root = self.library.root(unit)?;
        let function = self.function(Knot::Fold(handlers), root).ok_or(Stop::Misfit)?;
        let (mention, member) = (at.unwrap_or(root), self.heap.ready(Value::Symbol(symbol)));
        let call = Call { function, mention, at: mention, arguments: smallvec::smallvec![member] };
        Ok(Some(Value::Partial(self.heap.calls.push(call))))
    }

    /// The member that a call of a fold is about, and its set.
    fn folded_member(&mut self, member: ThunkId) -> Step<(SymbolId, SetId)> {
        let Value::Symbol(symbol) = self.force(member)? else { return Err(Stop::Misfit) };
        Ok((symbol, self.heap.symbols[symbol].set))
    }

    /// For a call that has all the handlers.
    pub(in crate::symbolic) fn fold(&mut self, call: Call) -> Step<Control> {
        let (symbol, set) = self.folded_member(call.arguments[0])?;
        let Kind::Data(family, _) = self.sets().kind(set) else { return Err(Stop::Misfit) };
        let is_split = self.heap.symbols[symbol].case.is_some();
        if !is_split
            && handlers_for_cells(family).into_iter().all(|index| self.heap.is_variable(call.arguments[1 + index]))
        {
            let call = self.heap.calls.push(call);
            return Ok(Control::Yield(Value::Neutral(self.heap.neutrals.push(Neutral::Folded(call)))));
        }
        // Only the constructors that the engine writes have code that nobody owns.
        if is_split || self.library.owner(call.mention).is_some() {
            return self.unfold_one_cell(&call.arguments);
        }
        if self.induction.is_glancing {
            return Err(Stop::Misfit);
        }
        let (point, given) = self.point_for_fold(&call, set)?;
        self.assume_of(&call, Target::Point(point), &given)
    }

    pub(in crate::symbolic) fn unfold_one_cell(&mut self, arguments: &[ThunkId]) -> Step<Control> {
        let (symbol, _) = self.folded_member(arguments[0])?;
        let case = self.split(symbol)?;
        arguments[1..].iter().rev().for_each(|&handler| self.push_argument(handler));
        Ok(Control::Yield(case))
    }

    pub(super) fn member_of_folds(&mut self, mut value: Value, set: SetId, handlers: usize) -> Step<Sizes> {
        if !self.is_lazy() {
            return Err(Stop::Misfit);
        }
        let mut variables = Vec::new();
        for _ in 0..handlers {
            self.take_for_a_function(value);
            let (variable, inside) = self.open(value, NeutralId::new(0))?;
            variables.push(variable);
            value = inside;
        }
        self.body_of_fold(value, set, &variables)
    }

    /// Requires `body` to be what some member of `set` gives for these variables as its handlers.
    fn body_of_fold(&mut self, body: Value, set: SetId, variables: &[NeutralId]) -> Step<Sizes> {
        self.spend(2)?;
        let (Value::Neutral(body), Kind::Data(family, field_sets)) = (body, self.sets().kind(set).clone()) else {
            return Err(Stop::Misfit);
        };
        let (mut head, mut arguments) = (body, Vec::new());
        while let Neutral::Applied(function, argument) = self.heap.neutrals[head] {
            arguments.insert(0, argument);
            head = function;
        }
        if let (Neutral::Folded(call), true) = (self.heap.neutrals[head], arguments.is_empty()) {
            return self.whole_fold(self.heap.calls[call].clone(), set, &family, variables);
        }
        let called = variables.iter().position(|&variable| variable == head).map(|index| (variables.len(), index));
        let index =
            family.constructors.iter().position(|constructor| called.is_some() && constructor.form.start() == called);
        let index = index.ok_or(Stop::Misfit)?;
        let handed = family.constructors[index].handed_fields().filter(|handed| handed.len() == arguments.len());
        let mut fields: Vec<_> =
            field_sets[family.fields_of(index)].iter().map(|&set| (set, Sizes::default())).collect();
        for ((field, is_folded), argument) in handed.ok_or(Stop::Misfit)?.into_iter().zip(arguments) {
            let (part, field_set) = (self.force(argument)?, fields[field].0);
            fields[field].1 = match is_folded {
                true if self.sets().are_same(field_set, set) => {
                    self.deeper(|machine| machine.body_of_fold(part, set, variables))?
                }
                true => return Err(Stop::Misfit),
                false => self.member(part, field_set)?,
            };
        }
        let sizes = self.cell_sizes(set, &fields)?;
        Ok(Sizes { makeup: self.record_cell(set, index, fields), ..sizes })
    }

    /// `a c n` is the body of `a`. In `a c (b c n)` the end of `a` is replaced by a body, which leaves that of some member.
    fn whole_fold(&mut self, call: Call, set: SetId, family: &Family, variables: &[NeutralId]) -> Step<Sizes> {
        let (symbol, own_set) = self.folded_member(call.arguments[0])?;
        if !self.sets_mut().unify(own_set, set) {
            return Err(Stop::Misfit);
        }
        let mut member = symbol;
        for constructor in &family.constructors {
            let (_, index) = constructor.form.start().ok_or(Stop::Misfit)?;
            match self.force(call.arguments[1 + index])? {
                handler if handler == Value::Neutral(variables[index]) => {}
                end if constructor.fields == 0 => {
                    self.deeper(|machine| machine.body_of_fold(end, set, variables))?;
                    member = self.heap.new_symbol(set);
                }
                _ => return Err(Stop::Misfit),
            }
        }
        Ok(self.sizes_of(member))
    }
}
