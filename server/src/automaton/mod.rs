//! Refutes a pure λ-term with a recurrent set of closures, which a finite tree automaton describes.
//!
//! Take `A A`, with `A = λx y. x (λz. x z)`. It takes an argument and calls `A (λz. A z)`, and so on with ever larger
//! closures. The automaton has a state for `A`, and one state `B` for both `λz. A z` and `λz. B z`. A table then says
//! which states each call can give. No call in it leads to a normal form, so `A A` has none.
//!
//! An argument stands for its value even where it is passed unevaluated, so `A ((λy. y) A)` is the call `A A` again.
//! `search` finds an automaton, and is not trusted. `check` alone makes it a proof. `round` picks what a reader sees.

mod check;
mod round;
mod search;
mod simplify;
mod states;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::budget::Budget;
use crate::term::{Copying, Definition, Laziness, Node, NodeId, Order, Program, Variable};
pub(crate) use round::{Round, Station};
use search::{Failure, Search};

/// How finely closures are told apart.
#[derive(Clone, Copy)]
struct Precision {
    depth: usize,
    simplifies: bool,
}

/// The coarsest comes first, as it is the quickest and its grammar the shortest.
const PRECISIONS: [Precision; 5] = [
    Precision { depth: 0, simplifies: false },
    Precision { depth: 1, simplifies: false },
    Precision { depth: 2, simplifies: false },
    Precision { depth: 3, simplifies: false },
    Precision { depth: 2, simplifies: true },
];

/// A set of values. All but the first three are sets of closures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct State(u32);

impl State {
    /// No value: an argument that is ignored or diverges. In normal order also a variable applied to such a term.
    const NOTHING: State = State(0);
    /// An opaque constant, or the variable of a λ that is being normalised, with any arguments.
    const NEUTRAL: State = State(1);
    /// A number, a boolean, a primitive or `Any`. It may be passed around, but not applied.
    const BUILT_IN: State = State(2);
    const FIRST_OF_CLOSURES: State = State(3);
}

/// Sorted, and without `NOTHING`.
type States = SmallVec<[State; 4]>;

/// A λ, or the right-hand side of a name, with a state for each of its free variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Closure {
    node: NodeId,
    captured: SmallVec<[State; 4]>,
}

impl Closure {
    fn closed(node: NodeId) -> Closure {
        Closure { node, captured: SmallVec::new() }
    }
}

/// The argument is `NOTHING` for a name, and for a λ that does not use it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Call {
    closure: Closure,
    argument: State,
}

impl Call {
    fn new(program: &Program, closure: Closure, argument: State) -> Call {
        let argument = if uses_its_argument(program, closure.node) { argument } else { State::NOTHING };
        Call { closure, argument }
    }

    fn of_the_question(root: NodeId) -> Call {
        Call { closure: Closure::closed(root), argument: State::NOTHING }
    }

    fn body(&self, program: &Program) -> NodeId {
        match program.node(self.closure.node) {
            Node::Lambda(_, body) => body,
            _ => self.closure.node,
        }
    }

    /// Of a variable that is free in the body.
    fn state_of(&self, program: &Program, variable: Variable) -> State {
        match program.free(self.closure.node).binary_search(&variable) {
            Ok(index) => self.closure.captured[index],
            Err(_) => self.argument,
        }
    }

    /// The closure that the body makes at `node`.
    fn close(&self, program: &Program, node: NodeId) -> Closure {
        Closure { node, captured: program.free(node).iter().map(|&free| self.state_of(program, free)).collect() }
    }
}

fn uses_its_argument(program: &Program, node: NodeId) -> bool {
    matches!(program.node(node), Node::Lambda(variable, body) if program.free(body).binary_search(&variable).is_ok())
}

/// All that the checker is given.
#[derive(Clone, Debug, Default)]
struct Automaton {
    transitions: FxHashMap<Closure, State>,
    /// The closures that are replaced by their normal form, which is a closed λ.
    simplified: FxHashMap<Closure, NodeId>,
    /// Every state that the value of a call may be in. A call with none is in the recurrent set.
    results: FxHashMap<Call, States>,
    /// For each state whose members may get normalised, whether one may have a normal form.
    normal_forms: FxHashMap<State, bool>,
}

/// A way round the recurrent set, if `subject Any … Any` is proved to diverge without applying anything built in.
pub(crate) fn refute(subject: &Definition, any_arguments: usize, order: Order, budget: &mut Budget) -> Option<Round> {
    let mut program = Program::new(Copying::Shared, Laziness::Never);
    let function = program.link(subject, budget).ok()?;
    let root = program.applied_to_any(function, any_arguments);
    for (tried, &precision) in PRECISIONS.iter().enumerate() {
        let share = budget.remaining() / (PRECISIONS.len() - tried) as u64;
        let found = match budget.lend(share, |budget| Search::run(&mut program, root, order, precision, budget)) {
            Ok(found) => found,
            Err(Failure::AtThisPrecision) => continue,
            Err(Failure::AtAnyPrecision) => return None,
        };
        let is_confirmed = check::confirms(&found.automaton(), &mut program, root, order, budget).ok()?;
        debug_assert!(is_confirmed, "the search stops only at a closed table");
        return if is_confirmed { round::of(&found, &program) } else { None };
    }
    None
}
