//! Symbols, which stand for all members of a set, and the rules by which a value is a member.

use std::collections::BTreeSet;

use super::evaluate::Control;
use super::inequalities::Linear;
use super::limits::{Step, Stop};
use super::machine::{Machine, Members, Place};
use super::path::{Fields, Value, ValueId};
use super::proof::Head;
use super::statement::SetId;

const NO_MEMBER: Stop = Stop::Fault("a value is not in its set");

impl Machine<'_> {
    /// **An empty set** has no member, so no run takes a path that needs one.
    pub(super) fn new_symbol(&mut self, set: SetId) -> Step<ValueId> {
        self.fuel.spend(1)?;
        match self.guide.members(set) {
            Members::None => Err(Stop::PathEnds),
            members => Ok(self.path.add(Value::Symbol { set, may_be_delayed: members == Members::SomeDelayed })),
        }
    }

    pub(super) fn new_symbols(&mut self, sets: &[SetId]) -> Step<Vec<ValueId>> {
        sets.iter().map(|&set| self.new_symbol(set)).collect()
    }

    /// **A case split.** A member of a set belongs to one of its alternatives, and some path takes each.
    /// What is no symbol is its own case.
    pub(super) fn case_of(&mut self, value: ValueId) -> Step<ValueId> {
        let Value::Symbol { set, .. } = self.path.value(value) else { return Ok(value) };
        if let Some(case) = self.path.known(value) {
            return Ok(case);
        }
        let alternatives = self.guide.alternatives(set);
        let alternative = &alternatives[self.path.pick(alternatives.len())];
        let case = match alternative.head {
            Head::Number(number) => self.path.add_number(Linear::constant(number)),
            Head::Nat => {
                let number = self.path.new_unknown();
                self.path.add_number(number)
            }
            head => {
                let fields = self.new_symbols(&alternative.fields)?;
                self.path.add_node(head, &fields)
            }
        };
        self.path.set_known(value, case);
        Ok(case)
    }

    /// A member of a set with one alternative is known to belong to it.
    pub(super) fn split_if_certain(&mut self, value: ValueId) -> Step<()> {
        if let Value::Symbol { set, .. } = self.path.value(value)
            && self.guide.alternatives(set).len() == 1
        {
            self.case_of(value)?;
        }
        Ok(())
    }

    pub(super) fn head_of(&mut self, value: ValueId) -> Step<Head> {
        let case = self.case_of(value)?;
        Ok(self.path.head(case).expect("a case is no symbol"))
    }

    pub(super) fn members(&mut self, values: Fields, sets: &[SetId]) -> Step<Vec<ValueId>> {
        let values = self.path.fields(values).to_vec();
        values.into_iter().zip(sets).map(|(value, &set)| self.member(value, set)).collect()
    }

    /// **A value is a member** if it has the head of an alternative, and its fields are members. A delayed term is one
    /// too if it evaluates to a member. It gives the value as that member, which is what norms measure.
    pub(super) fn member(&mut self, value: ValueId, set: SetId) -> Step<ValueId> {
        self.fuel.deeper(|| {
            if let Value::Symbol { set: own, .. } = self.path.value(value)
                && self.guide.includes(own, set)
            {
                return Ok(value);
            }
            if self.guide.takes_any_value(set) {
                return self.as_any_value(value);
            }
            let (head, value) = (self.head_of(value)?, self.case_of(value)?);
            let Some(alternative) = self.guide.alternative_for(&mut self.path, value, set)? else {
                if !head.is_delayed() {
                    return Err(NO_MEMBER);
                }
                let evaluated = self.run_ahead(|_| Ok(Control::Force(value)))?;
                return self.member(evaluated, set);
            };
            match (self.path.value(value), alternative.head) {
                (Value::Node(_, fields), same) if same == head && !alternative.fields.is_empty() => {
                    let fields = self.members(fields, &alternative.fields)?;
                    Ok(self.path.add_node(head, &fields))
                }
                (_, wider) if head.is_within(wider) => Ok(value),
                (_, Head::Numeral) if head.is_a_function() => self.as_numeral(value, alternative.fields[0]),
                (_, Head::Function(domain, range)) if head.is_a_function() => self.as_function(value, domain, range),
                _ => Err(NO_MEMBER),
            }
        })
    }

    /// **Any value** is a term that has one: a delayed term may loop. By name and in normal order it needs a normal form.
    fn as_any_value(&mut self, value: ValueId) -> Step<ValueId> {
        self.require_no_counter(value)?;
        let is_lazy = self.program.is_lazy();
        self.run_ahead(|machine| Ok(if is_lazy { machine.normalise(value) } else { Control::Force(value) }))?;
        Ok(self.path.add_node(Head::Value, &[]))
    }

    /// **A total function** gives a member of its range for each member of its domain. Some paths show that, and end.
    /// The others go on, and know nothing of the argument that was tried.
    fn as_function(&mut self, function: ValueId, domain: SetId, range: SetId) -> Step<ValueId> {
        self.require_no_counter(function)?;
        if self.path.pick(2) == 1 {
            return Ok(self.path.add_node(Head::Function(domain, range), &[]));
        }
        let argument = self.new_symbol(domain)?;
        let result = self.run_ahead(|machine| machine.apply(function, argument))?;
        self.member(result, range)?;
        Err(Stop::PathEnds)
    }

    pub(super) fn apply_total_function(&mut self, domain: SetId, range: SetId, argument: ValueId) -> Step<Control> {
        self.require_no_counter(argument)?;
        self.member(argument, domain)?;
        Ok(Control::Force(self.new_symbol(range)?))
    }

    /// **A numeral** is a function that, given `s`, is a function that takes `z` to `sᵏ z`.
    ///
    /// Nothing may look into `s` or `z`, so it does the same with any two terms. By value it must also apply `s` at most
    /// k times. It takes all k to get `sᵏ z`, so there is no other call that might loop.
    fn as_numeral(&mut self, numeral: ValueId, numbers: SetId) -> Step<ValueId> {
        self.require_no_counter(numeral)?;
        let outer = std::mem::take(&mut self.path.successors);
        let (successor, zero) = (self.path.add_node(Head::Successor, &[]), self.path.add_number(Linear::default()));
        let start = self.path.add_node(Head::Count, &[zero]);
        let repeating = self.run_ahead(|machine| machine.apply(numeral, successor))?;
        if !matches!(self.head_of(repeating)?, Head::Closure(_) | Head::Repeating) {
            return Err(NO_MEMBER);
        }
        let result = self.run_ahead(|machine| machine.apply(repeating, start))?;
        let count = self.count_in(result)?;
        if !self.program.is_lazy() {
            self.oblige(Place::Numeral(count))?;
        }
        self.path.successors = outer;
        let count = self.member(count, numbers)?;
        Ok(self.path.add_node(Head::Numeral, &[count]))
    }

    /// The k of `sᵏ z`.
    fn count_in(&mut self, value: ValueId) -> Step<ValueId> {
        let case = self.case_of(value)?;
        let Value::Node(Head::Count, fields) = self.path.value(case) else { return Err(NO_MEMBER) };
        let count = self.number_in(self.path.fields(fields)[0])?;
        Ok(self.path.add_number(count))
    }

    /// `sⁿ (sᵏ z)` is `sⁿ⁺ᵏ z`.
    pub(super) fn count_on(&mut self, value: ValueId, more: ValueId) -> Step<Control> {
        let (count, more) = (self.count_in(value)?, self.number_in(more)?);
        let sum = self.number_in(count)?.plus_multiple(1, &more);
        self.count_successors(&more)?;
        let sum = self.path.add_number(sum);
        self.give(Head::Count, &[sum])
    }

    pub(super) fn count_successors(&mut self, more: &Linear) -> Step<()> {
        self.path.successors = self.path.successors.plus_multiple(1, more).paid_for(self.fuel)?;
        Ok(())
    }

    /// The `s` and `z` of one numeral must not be taken for those of another, nor get to code that is not followed.
    fn require_no_counter(&mut self, value: ValueId) -> Step<()> {
        if !self.guide.has_numerals() {
            return Ok(());
        }
        let (mut values, mut sets, mut heads, mut seen) = (vec![value], Vec::new(), Vec::new(), BTreeSet::new());
        while let Some(value) = values.pop() {
            self.fuel.spend(1)?;
            match self.path.value(value) {
                Value::Node(head, fields) if seen.insert(value) => {
                    heads.push(head);
                    values.extend(self.path.fields(fields));
                }
                Value::Symbol { set, .. } => sets.push(set),
                _ => {}
            }
        }
        seen.clear();
        while let Some(set) = sets.pop() {
            if seen.insert(set) {
                for alternative in self.guide.alternatives(set).iter() {
                    self.fuel.spend(1 + alternative.fields.len())?;
                    heads.push(alternative.head);
                    sets.extend(&alternative.fields);
                }
            }
        }
        match heads.iter().any(|head| matches!(head, Head::Successor | Head::Count)) {
            true => Err(Stop::Fault("the variables of a numeral leave it")),
            false => Ok(()),
        }
    }
}

impl Head {
    /// Whether each value with this head has the `wider` one too.
    pub fn is_within(self, wider: Head) -> bool {
        self == wider || matches!((self, wider), (Head::Number(_), Head::Nat))
    }
}
