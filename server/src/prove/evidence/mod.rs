//! A verdict and the reasons for it. Evidence holds no name and no source position.

mod cycle;
mod recurrent_set;
mod unfolding;

use std::sync::Arc;

use super::question::{Input, count_any};
use crate::shapes::{InferredInputs, NotFound};
use crate::size_change::Graph;
use crate::symbolic::{LoopSizes, Measure};
use crate::term::{BinderSite, Definition, Fingerprint, Inspector, Primitive, Role, Site, Tree, ValueKind};
pub(super) use cycle::{place_of, point_at, repeated_call};
pub(super) use recurrent_set::set_of_closures;
pub(crate) use recurrent_set::{Members, Need, RecurrentSet};
pub(crate) use unfolding::point_of;
pub(super) use unfolding::{blamed_cycle, doubtful_cycle, endless_cycle};

#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    /// What the definition is applied to, in order.
    pub inputs: Box<[Input]>,
    /// The sets of those inputs that are [`Input::Inferred`].
    pub inferred: Option<Arc<InferredInputs>>,
    /// The question may apply `Any`, as an `if` does to a function, so what is proved does not cover arguments that
    /// do something.
    pub applies_any: bool,
    pub finding: Finding,
    /// The loops that the question reaches. The members of a recursive group share them.
    pub loops: Arc<[Arc<Loop>]>,
    /// The principal simple type of the definition or check, if it has one.
    pub simple_type: Option<Arc<SimpleType>>,
    pub stuck: Option<Box<Stuck>>,
    pub stray: Option<Box<Stray>>,
    /// What may be bound to each variable while the question is evaluated, sorted by variable.
    pub arrivals: Arc<[(BinderSite, Arrival)]>,
    /// The families of constructors that were in scope, if it rests on them.
    pub families: Option<Fingerprint>,
}

impl Outcome {
    pub fn any_arguments(&self) -> usize {
        count_any(&self.inputs)
    }

    pub fn is_tick_on_inferred_inputs(&self) -> bool {
        self.inferred.is_some() && matches!(self.finding, Finding::Terminates(_))
    }

    /// Without what only a hover or an explanation shows.
    pub fn without_details(self) -> Outcome {
        Outcome { loops: Arc::default(), simple_type: None, arrivals: Arc::default(), ..self }
    }

    /// `None` if it has more to say than that, besides its details.
    pub fn as_plain_proof(&self) -> Option<PlainProof> {
        match *self {
            Outcome {
                ref inputs,
                inferred: None,
                applies_any,
                finding: Finding::Terminates(termination),
                stuck: None,
                stray: None,
                families: None,
                loops: _,
                simple_type: _,
                arrivals: _,
            } if count_any(inputs) == inputs.len() => {
                Some(PlainProof { any_arguments: inputs.len(), applies_any, termination })
            }
            _ => None,
        }
    }
}

/// An argument of a check that is outside the inferred sets of the function that it is given to.
#[derive(Clone, Debug)]
pub(crate) struct Stray {
    pub function: Fingerprint,
    pub argument: Site,
}

/// "It terminates for `Any … Any`", which is all there is to say about most definitions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct PlainProof {
    any_arguments: usize,
    applies_any: bool,
    termination: Termination,
}

#[derive(Clone, Debug)]
pub(crate) enum Finding {
    Terminates(Termination),
    Depends(Dependence),
    Unknown(Box<Doubt>),
    Diverges(Box<Divergence>),
}

/// Why an item's users decide whether it terminates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dependence {
    /// It terminates for `Any`, but this application hands `Any` one of the program's functions.
    HandsOver(Site),
    /// In normal order: it ties a knot, and has no normal form by itself.
    Fixpoint,
    /// In normal order: a user can take a finite part.
    EndlessData,
    /// Its loop goes on until a function that it is given says stop.
    OpenEnded,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Termination {
    /// Every loop shrinks something, seen with environments kept to this depth.
    SizeChange {
        depth: u8,
    },
    /// One unfolding on the input sets makes only calls that stay in the sets, and every loop of them shrinks something.
    Induction,
    Evaluation,
    /// It terminates on all simply typed arguments of its type.
    SimpleTypes,
    /// It is a constant, and the same holds of its value.
    TypedValue,
}

/// At least one of the fields says something.
#[derive(Clone, Debug)]
pub(crate) struct Doubt {
    /// A loop in which nothing is known to shrink.
    pub cycle: Option<Cycle>,
    /// Whether a method stopped because its steps ran out, so that a larger budget might help.
    pub out_of_budget: bool,
    pub obstacle: Option<Obstacle>,
    /// Only a guess at the inputs raises it, so it is no reason for a warning.
    pub is_guess: bool,
}

/// Why a question is left open, where no loop is to blame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    /// In normal order: nothing is known about the parts of its value.
    PartsOfResult,
    /// Its recursion unfolds for ever under an applied `Any`, which need not happen with a real argument.
    AppliedAny,
    /// Only the symbolic engine can follow a `Fun`, and it found no fit.
    FunctionSet,
    /// The sets that it was written for were not found.
    NoSets(NotFound),
    /// Two kinds of input suit it equally. It ends on one, and loops on the other.
    TwoReadings,
    /// By name: on some finite input its result has no end, so a user that needs all of it loops.
    EndlessResult,
    /// It ends on its inferred inputs, but this item of the file is proved to loop inside it.
    LoopsFor(Site),
    /// It ends on its inferred inputs, but a check gives it this argument, which is none of them.
    IsGiven(Site),
}

#[derive(Clone, Debug)]
pub(crate) struct Divergence {
    pub set: RecurrentSet,
    /// A closed expression, free of input sets other than `Any`, that diverges.
    pub witness: Tree,
    /// The witness keeps `Any` and never looks at it, so every argument diverges.
    pub for_every_argument: bool,
    /// The definition applies its arguments, and the witness gives it ones that its author may not have meant.
    pub may_be_misuse: bool,
    /// Under call-by-value: the answer to the same item's question in normal order.
    pub in_normal_order: Option<InNormalOrder>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InNormalOrder {
    Terminates,
    /// Its users decide, as with a fixpoint combinator or endless data.
    IsEndlessOnPurpose,
    Unknown,
    Diverges,
}

impl InNormalOrder {
    pub fn is_fine(self) -> bool {
        matches!(self, InNormalOrder::Terminates | InNormalOrder::IsEndlessOnPurpose)
    }
}

impl Divergence {
    /// The calls that a witness itself makes are in no file, unless it is the very check that was asked about.
    /// It would take a search of every definition to find that out.
    pub(super) fn forget_unwritten_calls(&mut self, subject: &Definition) {
        let witness = self.witness.to_check().fingerprint();
        if witness != subject.fingerprint() {
            self.set.cycle.entry.retain(|site| site.definition != witness);
        }
    }

    pub(super) fn new(set: RecurrentSet, witness: Tree) -> Self {
        // The cache keeps it, and a copy has no spare room.
        let witness = witness.clone();
        Divergence { set, witness, for_every_argument: false, may_be_misuse: false, in_normal_order: None }
    }
}

/// A run that applies a primitive to the wrong kind of value.
#[derive(Clone, Debug)]
pub(crate) struct Stuck {
    pub witness: Tree,
    /// The pending applications, outermost first. The last one is the stuck application or `if`.
    pub calls: Vec<Site>,
    pub inspector: Inspector,
    pub found: ValueKind,
    /// The question has inputs, and none of them gives a value.
    pub is_on_every_input: bool,
}

/// One guilty way round a loop.
#[derive(Clone, Debug)]
pub(crate) struct Cycle {
    /// The applications and uses of top-level names that lead from the question to the loop,
    /// outermost first.
    pub entry: Vec<Site>,
    /// Where the way round starts and ends.
    pub point: LoopPoint,
    /// The applications (or recursive names, as in `x = x`) on the way round, in order.
    pub calls: Vec<Site>,
    /// What is known of the sizes of `point.places` after one way round.
    pub arcs: Vec<SizeArc>,
}

/// One strongly connected part of the call graph, reduced to the points that a reader needs.
#[derive(Clone, Debug)]
pub(crate) struct Loop {
    pub points: Vec<LoopPoint>,
    pub calls: Vec<Call>,
    /// Whether the size-change condition holds for this loop.
    pub descends: bool,
    /// What its arcs rest on, if arithmetic has found them.
    pub sizes: Option<Arc<LoopSizes>>,
}

/// A program point that a loop comes back to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct LoopPoint {
    pub kind: PointKind,
    pub site: Site,
    /// Outermost binder first. They are the nodes of the size-change graphs at this point, unless it has measures.
    pub places: Vec<Place>,
    /// Their sizes are those of `places`.
    pub measures: Option<Vec<Measure>>,
}

impl LoopPoint {
    pub fn nodes(&self) -> usize {
        self.measures.as_ref().map_or(self.places.len(), Vec::len)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PointKind {
    /// The expression at `site`: the body of a λ, the right-hand side of a recursive name, or a delayed argument.
    Expression,

    /// The number applied at `site`, which repeats its argument.
    Iteration,
}

/// A name path: a variable, then a part of its value, and so on. The empty path is the expression
/// under evaluation itself, the paper's ε.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Place(pub Vec<Role>);

/// One way from a point to the next.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Call {
    pub from: usize,
    pub to: usize,
    /// The call as its author sees it: an application written in the body of `from`.
    pub site: Site,
    pub graph: Graph,
}

/// The place `to` after a call is no larger than the place `from` before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct SizeArc {
    pub from: usize,
    pub to: usize,
    pub strict: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Arrival {
    Lambda(Site),
    Number,
    Boolean,
    Primitive(Primitive),
    /// An argument that call-by-name has not evaluated.
    Delayed(Site),
    /// Something built in that waits for an argument, such as a number that has been given one.
    BuiltInFunction,
    Opaque,
    Any,
}

/// A type whose variables are numbered from 0 in order of appearance. It is small enough to print.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum SimpleType {
    Variable(u32),
    Nat,
    Bool,
    Function(Box<SimpleType>, Box<SimpleType>),
}
