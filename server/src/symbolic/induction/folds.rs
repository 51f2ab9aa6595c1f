//! Data that is its own fold, such as Church's lists. They are followed only lazily.
//!
//! With `cons h t = λc n. c h (t c n)`, applying a list splits it as any other data. But `t c n` would split `t`, and so on
//! for ever. So that is a recursive call, of a point for just these handlers. For `tail l = fst (l step (nil, nil))`,
//! arithmetic then finds that the fold gives a pair whose second part is as long as the list.
//!
//! `tail l = λc n. l (λh r g. g h (r c)) (λg. n) (λh r. r)` folds with handlers that hold `c` and `n`. The point for `r c`
//! then gives no value of its own, but the *body* of a list: what that list gives for `c` and `n`.

use super::calls::Target;
use super::symbols::Sizes;
use crate::symbolic::family::Family;
use crate::symbolic::machine::code::CodeId;
use crate::symbolic::machine::heap::{Call, Neutral, NeutralId, SymbolId, ThunkId, Value};
use crate::symbolic::machine::recursion::Knot;
use crate::symbolic::machine::{Control, Machine, Step, Stop};
use crate::symbolic::sets::{Kind, SetId};

/// A member of `set` that has been applied to variables.
#[derive(Clone)]
pub(super) struct OpenFold {
    pub set: SetId,
    pub handlers: Vec<NeutralId>,
}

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
            && call.arguments.len() == self.written_arity(call.function)
            && handlers_for_cells(family).into_iter().all(|index| self.heap.is_variable(call.arguments[1 + index]))
        {
            let call = self.heap.calls.push(call);
            return Ok(Control::Yield(Value::Neutral(self.heap.neutrals.push(Neutral::Folded(call)))));
        }
        // Only the constructors that the engine writes have code that nobody owns.
        if is_split || self.library.owner(call.mention).is_some() {
            return self.unfold_one_cell(&call.arguments);
        }
        if call.arguments.len() < self.written_arity(call.function) + self.further_arguments(&call, set)? {
            return Ok(Control::Yield(Value::Partial(self.heap.calls.push(call))));
        }
        if self.induction.is_glancing {
            return Err(Stop::Misfit);
        }
        let (point, given) = self.point_for_fold(&call, set)?;
        let result = self.assume_of(&call, Target::Point(point), &given)?;
        let point = &self.induction.reading.points[point];
        let gives_a_body = point.specialisation.as_ref().is_some_and(|special| special.gives_a_body);
        match (result, self.induction.open_fold.clone().filter(|_| gives_a_body)) {
            (Control::Yield(Value::Symbol(member)), Some(open)) => self.body_of(member, &open),
            _ => Ok(result),
        }
    }

    /// How many more λs all the handlers have than they get fields. The fold gives a function of so many arguments.
    fn further_arguments(&mut self, call: &Call, set: SetId) -> Step<usize> {
        let Kind::Data(family, _) = self.sets().kind(set).clone() else { return Err(Stop::Misfit) };
        let mut fewest = usize::MAX;
        for constructor in &family.constructors {
            let (_, index) = constructor.form.start().ok_or(Stop::Misfit)?;
            let Value::Closure(lambda, _) = self.force(call.arguments[1 + index])? else { return Ok(0) };
            fewest = fewest.min(self.library.lambdas(lambda).0.len().saturating_sub(constructor.fields));
        }
        Ok(fewest)
    }

    /// What `member` gives for the variables of `open`.
    fn body_of(&mut self, member: SymbolId, open: &OpenFold) -> Step<Control> {
        let own_set = self.heap.symbols[member].set;
        if !self.sets_mut().unify(own_set, open.set) {
            return Err(Stop::Misfit);
        }
        for &handler in open.handlers.iter().rev() {
            let handler = self.heap.ready(Value::Neutral(handler));
            self.push_argument(handler);
        }
        Ok(Control::Yield(Value::Symbol(member)))
    }

    pub(in crate::symbolic) fn unfold_one_cell(&mut self, arguments: &[ThunkId]) -> Step<Control> {
        let (symbol, _) = self.folded_member(arguments[0])?;
        let case = self.split(symbol)?;
        arguments[1..].iter().rev().for_each(|&handler| self.push_argument(handler));
        Ok(Control::Yield(case))
    }

    /// Makes variables for the handlers of a member of `set`.
    pub(super) fn open_a_fold(&mut self, set: SetId) -> Step<OpenFold> {
        let count = self.sets().fold_handlers(set).filter(|_| self.is_lazy()).ok_or(Stop::Misfit)?;
        let open = OpenFold { set, handlers: (0..count).map(|_| self.heap.new_variable()).collect() };
        self.induction.open_fold = Some(open.clone());
        Ok(open)
    }

    pub(super) fn member_of_folds(&mut self, mut value: Value, set: SetId) -> Step<Sizes> {
        let outer = self.induction.open_fold.take();
        let sizes = self.open_a_fold(set).and_then(|open| {
            for &handler in &open.handlers {
                self.take_for_a_function(value);
                value = self.apply_to_value(value, Value::Neutral(handler))?;
            }
            self.body_of_fold(value, &open)
        });
        self.induction.open_fold = outer;
        sizes
    }

    /// Requires `body` to be what some member of the set gives for the variables of `open`.
    pub(super) fn body_of_fold(&mut self, body: Value, open: &OpenFold) -> Step<Sizes> {
        let (set, variables) = (open.set, &open.handlers);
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
            return self.whole_fold(self.heap.calls[call].clone(), &family, open);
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
                    self.deeper(|machine| machine.body_of_fold(part, open))?
                }
                true => return Err(Stop::Misfit),
                false => self.member(part, field_set)?,
            };
        }
        let sizes = self.cell_sizes(set, &fields)?;
        Ok(Sizes { makeup: self.record_cell(set, index, fields), ..sizes })
    }

    /// `a c n` is the body of `a`. In `a c (b c n)` the end of `a` is replaced by a body, which leaves that of some member.
    fn whole_fold(&mut self, call: Call, family: &Family, open: &OpenFold) -> Step<Sizes> {
        let (set, variables) = (open.set, &open.handlers);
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
                    self.deeper(|machine| machine.body_of_fold(end, open))?;
                    member = self.heap.new_symbol(set);
                }
                _ => return Err(Stop::Misfit),
            }
        }
        Ok(self.sizes_of(member))
    }
}
