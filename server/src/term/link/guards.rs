//! What the test of an `if` shows about a variable in its branches: that it is not 0, or not even 1 or 2.

use super::Linker;
use crate::budget::Exhausted;
use crate::term::{BinderId, Computed, Node, NodeId, Operator, Primitive, Term, TermId};

/// The most `pred`s in a row that are followed.
const LONGEST_CHAIN: u32 = 16;

/// The variable is still not 0 after so many `pred`s.
type Guard = Option<(BinderId, u32)>;

impl Linker<'_, '_> {
    pub(super) fn conditional(&mut self, condition: TermId, yes: TermId, no: TermId) -> Result<Node, Exhausted> {
        let guards = [true, false].map(|outcome| self.guard(condition, outcome));
        Ok(Node::If(self.term(condition)?, self.guarded(yes, guards[0])?, self.guarded(no, guards[1])?))
    }

    fn guarded(&mut self, branch: TermId, guard: Guard) -> Result<NodeId, Exhausted> {
        let Some((binder, length)) = guard else { return self.term(branch) };
        let before = self.nonzero.get(&binder).copied();
        self.nonzero.insert(binder, length.max(before.unwrap_or(0)));
        let linked = self.term(branch)?;
        match before {
            Some(bound) => self.nonzero.insert(binder, bound),
            None => self.nonzero.remove(&binder),
        };
        Ok(linked)
    }

    fn guard(&self, condition: TermId, outcome: bool) -> Guard {
        let body = self.definition.body();
        let (operator, left, right) = match body[condition] {
            Term::Apply(test, operand) if body[test] == Term::Primitive(Primitive::IsZero) && !outcome => {
                return self.predecessor_chain(operand);
            }
            Term::Arithmetic(operator, left, right) if operator.compares() && !self.program.follows_paper() => {
                (operator, left, right)
            }
            _ => return None,
        };
        let (binder, numeral, is_on_the_left) = match (&body[left], &body[right]) {
            (&Term::Variable(binder), &Term::Number(numeral)) => (binder, u128::from(numeral), true),
            (&Term::Number(numeral), &Term::Variable(binder)) => (binder, u128::from(numeral), false),
            _ => return None,
        };
        let gives_the_outcome = |value: u32| {
            let (left, right) = if is_on_the_left { (value.into(), numeral) } else { (numeral, value.into()) };
            operator.apply(left, right) == Computed::Boolean(outcome)
        };
        let least = (0..=LONGEST_CHAIN).find(|&value| gives_the_outcome(value)).unwrap_or(LONGEST_CHAIN + 1);
        Some((binder, least.checked_sub(1)?))
    }

    /// Reads `pred (… (pred x))` as `x` and the number of `pred`s.
    fn predecessor_chain(&self, mut term: TermId) -> Guard {
        let body = self.definition.body();
        let longest = if self.program.follows_paper() { 0 } else { LONGEST_CHAIN };
        for length in 0..=longest {
            match body[term] {
                Term::Variable(binder) => return Some((binder, length)),
                Term::Apply(operator, operand) if body[operator] == Term::Primitive(Primitive::Pred) => term = operand,
                _ => break,
            }
        }
        None
    }

    pub(super) fn is_nonzero(&self, term: TermId) -> bool {
        let chain = self.predecessor_chain(term);
        chain.is_some_and(|(binder, length)| self.nonzero.get(&binder).is_some_and(|&bound| bound >= length))
    }

    pub(super) fn arithmetic(&mut self, operator: Operator, left: TermId, right: TermId) -> Result<Node, Exhausted> {
        self.program.inspects_numbers = true;
        let least = match self.definition.body()[right] {
            Term::Number(numeral) => numeral,
            _ => u64::from(self.is_nonzero(right)),
        };
        let takes_something = match operator {
            Operator::Subtract => least >= 1,
            Operator::Divide => least >= 2,
            _ => false,
        };
        Ok(Node::Arithmetic {
            operator,
            shrinks: takes_something && self.is_nonzero(left),
            may_divide_by_zero: operator.divides() && least == 0,
            left: self.term(left)?,
            right: self.term(right)?,
        })
    }
}
