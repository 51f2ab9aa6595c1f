//! Shows that a value is in a set, and finds its size there.
//!
//! To see that `CONS h t` is a list, it is applied to variables `n` and `c`. That gives `c h t`, the form of the second
//! constructor, so `h` and `t` must be in the sets of its fields. A field cannot hold `n` or `c`, since no member does.

use smallvec::SmallVec;

use super::symbols::{Makeup, Sizes};
use crate::linear::Sum;
use crate::symbolic::family::Family;
use crate::symbolic::machine::heap::{Neutral, NeutralId, SymbolId, ThunkId, Value};
use crate::symbolic::machine::normal::Normal;
use crate::symbolic::machine::{Machine, Step, Stop};
use crate::symbolic::sets::{Contents, Kind, SetId};
use crate::term::with_stack;

/// The state of comparing one value with the constructors of a family.
#[derive(Default)]
struct Matching {
    /// The λs that have been looked into, so that each constructor sees the same symbols.
    opened: Vec<(Value, NeutralId, Value)>,
    bound: Vec<NeutralId>,
    fields: SmallVec<[Option<ThunkId>; 4]>,
    /// The value's [`Normal::start`], once a comparison has got that far. It spares the other constructors theirs.
    start: Option<(usize, usize)>,
}

impl Machine<'_> {
    pub(super) fn member(&mut self, mut value: Value, set: SetId) -> Step<Sizes> {
        self.spend(2)?;
        if let Value::Symbol(symbol) = value {
            if let Some(sizes) = self.symbol_in(symbol, set) {
                return Ok(sizes);
            }
            value = self.with_its_constructor(symbol)?;
        }
        if let Value::Partial(call) = value {
            self.note_short_call(call)?;
        }
        match self.sets().kind(set).clone() {
            Kind::Nat => match value {
                Value::Number(number) => Ok(self.sum(number)?.into()),
                _ => Err(Stop::Misfit),
            },
            Kind::Church => Ok(self.church_number(value)?.into()),
            Kind::Data(family, fields) => {
                let kind = Kind::Data(family.clone(), SmallVec::new());
                self.expecting(kind, |machine| match family.fold_handlers {
                    Some(_) => with_stack(|| machine.member_of_folds(value, set)),
                    None => with_stack(|| machine.member_of_data(value, set, &family, &fields)),
                })
            }
            Kind::Fun(domain, range) => {
                self.deeper(|machine| machine.maps_into(value, domain, range))?;
                Ok(self.some_number().into())
            }
            Kind::Any => {
                self.require_an_end(value)?;
                // A normal form leaves no function unseen.
                if !self.is_lazy() && self.sets().contents(set) != Contents::Data {
                    let contents = self.contents_of(value)?;
                    self.induction.reading.sets.add_contents(set, contents);
                }
                Ok(self.some_number().into())
            }
            Kind::Undecided => {
                self.demand_member(set, value)?;
                Ok(self.some_number().into())
            }
        }
    }

    fn expecting<T>(&mut self, kind: Kind, compare: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.induction.expected.replace(kind);
        let result = compare(self);
        self.induction.expected = outer;
        result
    }

    /// Its sizes, if the symbol's own set is, or can be made, a part of `set`.
    fn symbol_in(&mut self, symbol: SymbolId, set: SetId) -> Option<Sizes> {
        let own = self.heap.symbols[symbol].set;
        if matches!(self.sets().kind(set), Kind::Any) && !self.sets().are_same(own, set) {
            if self.is_lazy() {
                self.induction.reading.sets.require_normal_form(own);
            } else if !self.is_an_open_result(own) {
                self.induction.reading.sets.add_contents(set, self.sets().contents(own));
            }
            return Some(self.some_number().into());
        }
        // A number that stands for a constructor is made by the function, and is no input of it.
        if let (Kind::Undecided, Kind::Data(family, _)) = (self.sets().kind(own), self.sets().kind(set))
            && let Some(plain) = family.without_numbers()
        {
            self.sets_mut().decide_data(own, &plain.into());
        }
        if self.induction.reading.sets.unify(own, set) {
            return Some(self.sizes_of(symbol));
        }
        if !self.is_within_a_wider_family(own, set) {
            return None;
        }
        Some(Sizes { makeup: Makeup::Symbol(symbol), ..self.some_number().into() })
    }

    /// Unlike an undecided input, it may yet turn out to hold functions.
    fn is_an_open_result(&self, set: SetId) -> bool {
        let sets = self.sets();
        matches!(sets.kind(set), Kind::Undecided)
            && self.induction.reading.points.iter().any(|point| sets.are_same(point.signature.result, set))
    }

    /// For a set that has the same constructors and a constant more.
    fn is_within_a_wider_family(&mut self, narrow: SetId, wide: SetId) -> bool {
        let sets = self.sets_mut();
        let (Kind::Data(family, fields), Kind::Data(wider, wider_fields)) = (sets.kind(narrow), sets.kind(wide)) else {
            return false;
        };
        if !wider.extends(family) {
            return false;
        }
        for (field, wider_field) in fields.clone().into_iter().zip(wider_fields.clone()) {
            // Where the wider set holds itself, so may the narrower.
            let is_recursive = sets.are_same(wider_field, wide) && sets.unify(field, narrow);
            if !is_recursive && !sets.unify(field, wider_field) {
                return false;
            }
        }
        // The wider set has only finite members.
        !sets.is_stream(narrow)
    }

    /// A symbol that is not in a set as a whole may be so in each of its cases.
    fn with_its_constructor(&mut self, symbol: SymbolId) -> Step<Value> {
        match self.sets().kind(self.heap.symbols[symbol].set) {
            Kind::Data(_, fields) if fields.is_empty() => self.split(symbol),
            _ => Ok(self.as_far_as_known(Value::Symbol(symbol))),
        }
    }

    pub(super) fn take_for_a_function(&mut self, value: Value) {
        self.induction.has_look_alike |= matches!(self.as_far_as_known(value), Value::Number(_));
    }

    /// The number that `value` acts as when it is applied.
    pub fn church_number(&mut self, value: Value) -> Step<Sum> {
        self.take_for_a_function(value);
        let normal = match self.as_far_as_known(value) {
            Value::Number(number) | Value::Numeral(number) => return self.sum(number),
            known => self.expecting(Kind::Church, |machine| machine.normal_form(known))?,
        };
        match normal.under_lambdas() {
            (0, Normal::Boolean(false)) => Ok(0.into()),
            (1, Normal::Bound(0)) => Ok(1.into()),
            _ => normal.as_numeral().ok_or(Stop::Misfit),
        }
    }

    pub(super) fn maps_into(&mut self, function: Value, domain: SetId, range: SetId) -> Step<()> {
        self.take_for_a_function(function);
        self.on_every_path(|machine| {
            let argument = machine.new_symbol(domain);
            let result = machine.apply_without_effect(function, argument)?;
            // Only what an unknown function gives, as in `λy. f y`, can be any member of the range.
            let is_unknown = matches!(result, Value::Symbol(_)) && result != argument;
            machine.induction.is_path_narrowed |= !is_unknown && !matches!(machine.sets().kind(range), Kind::Fun(..));
            machine.member(result, range).map(drop)
        })
    }

    /// By value, every value has ended. In normal order it needs a normal form, and one without outside variables.
    fn require_an_end(&mut self, value: Value) -> Step<()> {
        let normal = if self.is_lazy() { self.normal_form(value)? } else { Normal::Held(value) };
        for leaf in normal.leaves() {
            match *leaf {
                Normal::Held(Value::Neutral(neutral)) => match self.heap.neutrals[self.heap.spine(neutral).0] {
                    Neutral::Opaque => {}
                    _ => return Err(Stop::Misfit),
                },
                _ if !self.is_lazy() => {}
                Normal::Held(Value::Symbol(symbol)) => {
                    self.induction.reading.sets.require_normal_form(self.heap.symbols[symbol].set)
                }
                Normal::Held(Value::Primitive(_)) => {}
                Normal::Held(_) => return Err(Stop::Misfit),
                _ => {}
            }
        }
        Ok(())
    }

    fn member_of_data(&mut self, value: Value, set: SetId, family: &Family, field_sets: &[SetId]) -> Step<Sizes> {
        let mut matching = Matching::default();
        for (index, constructor) in family.constructors.iter().enumerate() {
            if matching.start.is_some_and(|start| constructor.form.start().is_some_and(|own| own != start)) {
                continue;
            }
            matching.fields = smallvec::smallvec![None; constructor.fields];
            if !self.has_form(value, &constructor.form, &mut matching)? {
                continue;
            }
            let mut fields = Vec::new();
            for (&field_set, thunk) in field_sets[family.fields_of(index)].iter().zip(matching.fields) {
                // Endless data is in no set. To follow it would only use up the fuel, and the stack of a browser.
                let field = self.force_unless_endless(thunk.ok_or(Stop::Misfit)?)?.map_err(|_| Stop::OutOfFuel)?;
                fields.push((field_set, self.member(field, field_set)?));
            }
            let sizes = self.cell_sizes(set, &fields)?;
            return Ok(Sizes { makeup: self.record_cell(set, index, fields), ..sizes });
        }
        Err(Stop::Misfit)
    }

    fn part_has_form(&mut self, part: ThunkId, form: &Normal, matching: &mut Matching) -> Step<bool> {
        if let Normal::Hole(field) = *form {
            matching.fields[field] = Some(part);
            return Ok(true);
        }
        let value = self.force(part)?;
        self.has_form(value, form, matching)
    }

    fn has_form(&mut self, mut value: Value, form: &Normal, matching: &mut Matching) -> Step<bool> {
        self.spend(1)?;
        while let Value::Neutral(power) = value
            && matches!(self.heap.neutrals[power], Neutral::Power { .. })
        {
            value = self.run(|machine| machine.without_power(power))?;
        }
        if let Value::Symbol(symbol) = value
            && matches!(self.sets().kind(self.heap.symbols[symbol].set), Kind::Data(..))
        {
            self.split(symbol)?;
        }
        let value = self.as_far_as_known(value);
        if let (None, Value::Neutral(neutral)) = (matching.start, value) {
            let head = self.heap.spine(neutral).0;
            matching.start = matching.bound.iter().position(|&own| own == head).map(|at| (matching.bound.len(), at));
        }
        match (form, value) {
            (&Normal::Boolean(expected), Value::Boolean(found)) => Ok(expected == found),
            (&Normal::Boolean(expected), _) => {
                self.induction.has_look_alike = true;
                let chosen = matching.bound.len() + usize::from(!expected);
                self.has_form(value, &Normal::lambdas(2, Normal::Bound(chosen)), matching)
            }
            (Normal::Number(expected), Value::Number(found)) => Ok(self.sum(found)? == *expected),
            (
                Normal::Lambda(body),
                Value::Closure(..) | Value::Number(_) | Value::Numeral(_) | Value::Repeating(..) | Value::Boolean(_),
            ) => {
                self.take_for_a_function(value);
                let (variable, inside) = self.open_once(value, matching)?;
                matching.bound.push(variable);
                let inside = self.heap.ready(inside);
                let is_match = self.part_has_form(inside, body, matching)?;
                matching.bound.pop();
                Ok(is_match)
            }
            (Normal::Opaque, Value::Neutral(neutral)) => Ok(matches!(self.heap.neutrals[neutral], Neutral::Opaque)),
            (&Normal::Bound(level), Value::Neutral(neutral)) => Ok(matching.bound[level] == neutral),
            (Normal::Apply(..) | Normal::Power { .. }, Value::Neutral(neutral)) => {
                let Neutral::Applied(function, argument) = self.heap.neutrals[neutral] else { return Ok(false) };
                let Some((operator, operand)) = form.as_application() else { return Ok(false) };
                Ok(self.has_form(Value::Neutral(function), operator, matching)?
                    && self.part_has_form(argument, &operand, matching)?)
            }
            _ => Ok(false),
        }
    }

    fn open_once(&mut self, function: Value, matching: &mut Matching) -> Step<(NeutralId, Value)> {
        // The same λ may stand inside itself, and then needs a variable of its own.
        let is_reusable = |&&(known, variable, _): &&(Value, NeutralId, Value)| {
            known == function && !matching.bound.contains(&variable)
        };
        if let Some(&(_, variable, inside)) = matching.opened.iter().find(is_reusable) {
            return Ok((variable, inside));
        }
        let (variable, inside) = self.open(function, NeutralId::new(0))?;
        matching.opened.push((function, variable, inside));
        Ok((variable, inside))
    }
}
