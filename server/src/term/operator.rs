//! What the primitives and the operators make of built-in numbers.

use super::Primitive;

/// It evaluates its left operand and then its right one, and needs two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Add,
    /// It stops at 0.
    Subtract,
    Multiply,
    /// It rounds down.
    Divide,
    Remainder,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Computed {
    Number(u128),
    Boolean(bool),
    /// The run is stuck.
    DivisionByZero,
    /// Verdicts are about numbers of any size, so like a lack of memory this proves nothing.
    TooLarge,
}

impl Primitive {
    /// `succ` has no limit: it would take 2⁶⁴ steps to outgrow the result.
    #[inline]
    pub fn apply(self, number: u128) -> Computed {
        match self {
            Primitive::Succ => Computed::Number(number + 1),
            Primitive::Pred => Computed::Number(number.saturating_sub(1)),
            Primitive::IsZero => Computed::Boolean(number == 0),
        }
    }
}

impl Operator {
    pub fn apply(self, left: u128, right: u128) -> Computed {
        let number = match self {
            Operator::Divide | Operator::Remainder if right == 0 => return Computed::DivisionByZero,
            Operator::Add => left.checked_add(right),
            Operator::Subtract => Some(left.saturating_sub(right)),
            Operator::Multiply => left.checked_mul(right),
            Operator::Divide => Some(left / right),
            Operator::Remainder => Some(left % right),
            Operator::Equal => return Computed::Boolean(left == right),
            Operator::Unequal => return Computed::Boolean(left != right),
            Operator::Less => return Computed::Boolean(left < right),
            Operator::AtMost => return Computed::Boolean(left <= right),
            Operator::Greater => return Computed::Boolean(left > right),
            Operator::AtLeast => return Computed::Boolean(left >= right),
        };
        number.filter(|&number| number <= u64::MAX.into()).map_or(Computed::TooLarge, Computed::Number)
    }

    pub fn compares(self) -> bool {
        matches!(self.apply(1, 1), Computed::Boolean(_))
    }

    pub fn divides(self) -> bool {
        matches!(self, Operator::Divide | Operator::Remainder)
    }
}
