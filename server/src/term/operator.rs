//! Arithmetic and comparison on built-in numbers.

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
    Number(u64),
    Boolean(bool),
    /// The run is stuck.
    DivisionByZero,
    /// Verdicts are about numbers of any size, so like a lack of memory this proves nothing.
    TooLarge,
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
        number.and_then(|number| u64::try_from(number).ok()).map_or(Computed::TooLarge, Computed::Number)
    }

    pub fn compares(self) -> bool {
        matches!(self.apply(1, 1), Computed::Boolean(_))
    }

    pub fn divides(self) -> bool {
        matches!(self, Operator::Divide | Operator::Remainder)
    }
}
