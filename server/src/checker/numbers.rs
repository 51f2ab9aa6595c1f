//! The primitives and operators, on numbers that may be unknown. What a path finds out about those are its *facts*.

use dashu_int::IBig;

use super::evaluate::Control;
use super::inequalities::{Disjunction, Linear, Unknown};
use super::limits::{Step, Stop};
use super::machine::Machine;
use super::path::{Value, ValueId};
use super::proof::Head;
use super::statement::{Operator, Primitive};

impl Machine<'_> {
    pub(super) fn is_a_number(&mut self, value: ValueId) -> Step<bool> {
        Ok(matches!(self.head_of(value)?, Head::Number(_) | Head::Nat | Head::Any | Head::AppliedAny))
    }

    /// Each `Any` holds one number, whichever primitive looks.
    pub(super) fn number_in(&mut self, value: ValueId) -> Step<Linear> {
        let value = self.case_of(value)?;
        match self.path.value(value) {
            Value::Number(index) => self.path.number(index).clone().paid_for(self.fuel),
            Value::Node(Head::Any | Head::AppliedAny, _) => Ok(Linear::unknown(Unknown(value, 0))),
            _ => Err(Stop::Fault("a count is no number")),
        }
    }

    pub(super) fn operate(&mut self, primitive: Primitive, operand: ValueId) -> Step<Control> {
        let (operator, right) = match primitive {
            Primitive::Succ => (Operator::Add, 1),
            Primitive::Pred => (Operator::Subtract, 1),
            Primitive::IsZero => (Operator::AtMost, 0),
        };
        let right = self.path.add_number(Linear::constant(right));
        self.compute(operator, operand, right)
    }

    pub(super) fn compute(&mut self, operator: Operator, left: ValueId, right: ValueId) -> Step<Control> {
        let (left, right) = (self.number_in(left)?, self.number_in(right)?);
        let number = match operator {
            Operator::Add => left.plus_multiple(1, &right),
            Operator::Subtract if self.holds(&left.minus(&right))? => left.minus(&right),
            Operator::Subtract => Linear::default(),
            Operator::Multiply => self.product(&left, &right)?,
            Operator::Divide | Operator::Remainder if !self.holds(&right.plus(-1))? => {
                let zero = self.path.add_number(Linear::default());
                return self.stuck(zero);
            }
            Operator::Divide => self.division(&left, &right)?.0,
            Operator::Remainder => self.division(&left, &right)?.1,
            _ => {
                let holds = self.compare(operator, left.minus(&right))?;
                return self.give(Head::Boolean(holds), &[]);
            }
        };
        Ok(Control::Yield(self.path.add_number(number.paid_for(self.fuel)?)))
    }

    /// `gap` is the left operand less the right one.
    fn compare(&mut self, operator: Operator, gap: Linear) -> Step<bool> {
        match operator {
            Operator::AtLeast => self.holds(&gap),
            Operator::Greater => self.holds(&gap.plus(-1)),
            Operator::AtMost => self.holds(&gap.negated()),
            Operator::Less => self.holds(&gap.opposite()),
            _ => {
                let is_equal = match gap.as_constant() {
                    Some(gap) => gap.is_zero(),
                    None => self.decide(vec![is_zero(&gap)], vec![vec![gap.plus(-1)], vec![gap.opposite()]])?,
                };
                Ok(is_equal == (operator == Operator::Equal))
            }
        }
    }

    pub(super) fn holds(&mut self, condition: &Linear) -> Step<bool> {
        match condition.as_constant() {
            Some(constant) => Ok(*constant >= IBig::ZERO),
            None => self.decide(vec![vec![condition.clone()]], vec![vec![condition.opposite()]]),
        }
    }

    /// **A test** splits the path in two, unless one outcome is known to be impossible. One of the two must hold.
    fn decide(&mut self, yes: Disjunction, no: Disjunction) -> Step<bool> {
        let (yes, no) = (self.still_possible(yes)?, self.still_possible(no)?);
        let holds = no.is_empty() || (!yes.is_empty() && self.path.pick(2) == 0);
        self.assume(if holds { yes } else { no })?;
        Ok(holds)
    }

    /// Whether the condition plainly holds, or exceeds a condition of a fact with one case by what plainly does.
    fn is_known(&self, condition: &Linear) -> Step<bool> {
        if condition.as_constant().is_some() || condition.plainly_holds() {
            return Ok(condition.plainly_holds());
        }
        self.fuel.spend(self.path.facts.len())?;
        for known in self.path.facts.iter().filter(|cases| cases.len() == 1).flat_map(|cases| &cases[0]) {
            if condition.minus(known).paid_for(self.fuel)?.plainly_holds() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Without the cases that are known to fail, and the conditions that are known to hold.
    fn still_possible(&self, cases: Disjunction) -> Step<Disjunction> {
        let mut possible = Vec::new();
        'cases: for case in cases {
            let mut open = Vec::new();
            for condition in case {
                if self.is_known(&condition.opposite())? {
                    continue 'cases;
                }
                if !self.is_known(&condition)? {
                    open.push(condition.paid_for(self.fuel)?);
                }
            }
            possible.push(open);
        }
        Ok(possible)
    }

    fn assume(&mut self, cases: Disjunction) -> Step<()> {
        if cases.is_empty() {
            return Err(Stop::PathEnds);
        }
        if cases.iter().all(|case| !case.is_empty()) {
            self.path.facts.push(cases);
        }
        Ok(())
    }

    /// **A product** of unknowns is 0 with either of them. Else (a − 1)(b − 1) ≥ 0 makes it at least a + b − 1.
    fn product(&mut self, left: &Linear, right: &Linear) -> Step<Linear> {
        for (one, other) in [(left, right), (right, left)] {
            if let Some(factor) = one.as_constant() {
                return Ok(Linear::default().plus_multiple(factor.clone(), other));
            }
        }
        let result = self.path.new_unknown();
        let positive = vec![left.plus(-1), right.plus(-1), result.minus(left).minus(right).plus(1)];
        let cases = vec![vec![left.negated(), result.negated()], vec![right.negated(), result.negated()], positive];
        self.assume(self.still_possible(cases)?)?;
        Ok(result)
    }

    /// **Division** of n by d ≥ 1 gives the q and r with n = q·d + r and r < d. Either q is 0, or q·d ≥ q + d − 1.
    fn division(&mut self, dividend: &Linear, divisor: &Linear) -> Step<(Linear, Linear)> {
        if let Some(constant) = divisor.as_constant() {
            let quotient = self.quotient_by_a_constant(dividend, divisor, constant)?;
            return Ok((quotient.clone(), dividend.plus_multiple(-constant, &quotient)));
        }
        let (quotient, rest) = (self.path.new_unknown(), self.path.new_unknown());
        let nothing_goes = [vec![quotient.negated()], is_zero(&rest.minus(dividend))].concat();
        let something_goes = vec![quotient.plus(-1), dividend.minus(&quotient).minus(divisor).minus(&rest).plus(1)];
        self.assume(vec![vec![rest.minus(divisor).opposite()]])?;
        self.assume(vec![nothing_goes, something_goes])?;
        Ok((quotient, rest))
    }

    fn quotient_by_a_constant(&mut self, dividend: &Linear, divisor: &Linear, constant: &IBig) -> Step<Linear> {
        if let Some(dividend) = dividend.as_constant() {
            return Ok(Linear::constant(dividend / constant));
        }
        self.fuel.spend(self.path.divisions.len() * (1 + dividend.terms.len()))?;
        if let Some([.., quotient]) = self.path.divisions.iter().find(|[n, d, _]| n == dividend && d == divisor) {
            return Ok(quotient.clone());
        }
        let quotient = self.path.new_unknown();
        let rest = dividend.plus_multiple(-constant, &quotient);
        self.assume(vec![vec![rest.clone(), rest.minus(divisor).opposite()]])?;
        self.path.divisions.push([dividend.clone(), divisor.clone(), quotient.clone()]);
        Ok(quotient)
    }
}

fn is_zero(number: &Linear) -> Vec<Linear> {
    vec![number.clone(), number.negated()]
}
