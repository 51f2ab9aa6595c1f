//! What may stand in for a thing that a file cannot spell. That depends on what is claimed of the witness.

use crate::prove::{Divergence, Stuck};
use crate::term::{Inspector, Order, ValueKind};

#[derive(Clone, Copy)]
pub(super) enum StandIn {
    Zero,
    /// A function that takes any number of arguments and calls none.
    Sink,
}

#[derive(Clone, Copy)]
pub(super) struct Liberties {
    pub for_any: Option<StandIn>,
    /// `Any` for an opaque constant. They differ only where the constant is stuck.
    pub any_for_opaque: bool,
    /// For an opaque constant, where there is no `Any` either.
    pub for_opaque: Option<StandIn>,
    /// `λa b. a` for `true`. They differ in what a primitive is said to be stuck on, and for an `if`: where it tests a
    /// function, the answer must be a built-in boolean.
    pub church_booleans: bool,
    /// `c true false (λ_. a) (λ_. b) 0` for `if c then a else b`. They differ where the `if` is stuck, or tests `Any`.
    pub calls_for_if: bool,
}

impl Liberties {
    pub const NONE: Liberties = Liberties {
        for_any: None,
        any_for_opaque: false,
        for_opaque: None,
        church_booleans: false,
        calls_for_if: false,
    };

    /// A run that diverges is never stuck.
    pub fn keeping_divergence(divergence: &Divergence) -> Liberties {
        let witness = divergence.witness.to_check();
        // Evaluation stops where a primitive or an `if` meets `Any`. The flow analysis goes on.
        let may_test_any = !divergence.set.repeats() && !divergence.for_every_argument && witness.has_inputs();
        let for_any = match (divergence.for_every_argument, may_test_any) {
            (true, _) => Some(StandIn::Zero),
            (false, false) => Some(StandIn::Sink),
            (false, true) => None,
        };
        Liberties {
            for_any,
            any_for_opaque: true,
            for_opaque: Some(StandIn::Sink),
            church_booleans: !witness.has_conditionals(),
            calls_for_if: !may_test_any,
        }
    }

    /// The run is stuck only once, and has not tested `Any`.
    pub fn keeping_fault(stuck: &Stuck, order: Order) -> Liberties {
        let sink = match order {
            Order::ByValue | Order::ByName => Some(StandIn::Sink),
            // It has no normal form, so the run might never reach the fault.
            Order::Normal => None,
        };
        let any_for_opaque = stuck.found != ValueKind::Opaque;
        Liberties {
            for_any: sink,
            any_for_opaque,
            for_opaque: sink.filter(|_| any_for_opaque),
            church_booleans: stuck.found != ValueKind::Boolean && !stuck.witness.to_check().has_conditionals(),
            calls_for_if: stuck.inspector != Inspector::If,
        }
    }
}
