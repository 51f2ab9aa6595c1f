//! One unfolding of each function, on symbols, and the search for the sets on which that works.

mod arithmetic;
mod calls;
mod coverage;
mod guess;
mod links;
mod member;
mod rank;
mod search;
mod subject;
mod symbols;
mod written;

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashMap;

use super::families::{Families, Family};
use super::graph::CallGraph;
use super::machine::code::{CodeId, UnitId};
use super::machine::heap::SymbolId;
use super::machine::normal::Written;
use super::machine::recursion::{FunctionId, Knot};
use super::sets::{Contents, Kind, SetId, Sets, Signature};
use super::{Evaluation, InferredInputs};
use crate::term::{BinderSite, Definition, Fingerprint, Site, TermId};
pub(super) use arithmetic::RecordingMark;
use arithmetic::{Arithmetic, Recording};
pub(crate) use arithmetic::{Comparison, ResultFact, result_facts};
use calls::{Recorded, Treatment};
use coverage::Coverage;
use guess::Guesses;
pub(super) use guess::Use;
pub(crate) use links::prove_link;
pub(crate) use search::{fit_check, fit_definition, refute_by_sizes};
use subject::Origin;
use written::GrammarShape;

const MOST_GRAPHS: usize = 7;

/// All that a fit depends on, besides the code.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub evaluation: Evaluation,
    pub families: &'a Families,
    /// The steps of one search.
    pub steps: u64,
    /// The steps of one summary, or of one search for measures. They follow from `steps`.
    pub arithmetic_steps: u64,
    /// The depth from which a function is a link of a chain: see `links`.
    pub links_from: Option<u32>,
    pub store: &'a dyn FitStore,
    pub cancelled: &'a AtomicBool,
}

/// One recursive function, or one link of a chain, in one context.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FitKey {
    definition: Fingerprint,
    term: u32,
    knot: Knot,
    evaluation: Evaluation,
    families: Fingerprint,
    steps: u64,
    links_from: Option<u32>,
}

impl FitKey {
    fn new(definition: &Definition, term: TermId, knot: Knot, context: Context) -> FitKey {
        FitKey {
            definition: definition.fingerprint(),
            term: term.0,
            knot,
            evaluation: context.evaluation,
            families: context.families.fingerprint(),
            steps: context.steps,
            links_from: context.links_from,
        }
    }
}

/// Keeps the fits of recursive functions for their users. An inner `None` says that nothing fits.
pub(crate) trait FitStore: Sync {
    fn known(&self, key: &FitKey) -> Option<Option<Arc<Fit>>>;
    fn keep(&self, key: FitKey, fit: Option<Arc<Fit>>);
}

/// Sets on which no path is stuck, but for a division by 0, and every call stays in the sets, with the calls that are then made.
#[derive(Debug)]
pub(crate) struct Fit {
    sets: Sets,
    signature: Signature,
    parameters: Vec<Option<BinderSite>>,
    /// Its own call graph, and then a few of its helpers'.
    pub graphs: Vec<Arc<CallGraph>>,
    /// A call graph that is not known to descend, and the calls that lead to it. Without one, the fit is a proof.
    pub doubt: Option<(Vec<Site>, Arc<CallGraph>)>,
    /// All of the text is evaluated, the result is known data, and no function is handed a function.
    pub is_close: bool,
    /// It, or a helper, has taken a value for a member that it equals only when both are applied.
    has_look_alike: bool,
    /// It or a helper may divide by 0. A run ends there, though its path goes on.
    may_be_stuck: bool,
    /// With these two, the run can be repeated.
    origin: Origin,
    guesses: Vec<u16>,
    /// How many recursive functions it unfolds.
    functions: usize,
    arithmetic: Arithmetic,
}

impl Fit {
    /// Adds the graphs that are new, while there is room.
    fn show(&mut self, graphs: impl IntoIterator<Item = Arc<CallGraph>>) {
        for graph in graphs {
            if self.graphs.len() < MOST_GRAPHS && !self.graphs.iter().any(|known| Arc::ptr_eq(known, &graph)) {
                self.graphs.push(graph);
            }
        }
    }

    /// Whether it stops short of arguments that matter. `f = g` and `f x = g` have values whatever `g` is.
    pub fn lacks_arguments(&self) -> bool {
        self.is_blank() || self.hides_a_function()
    }

    /// Whether it takes no argument, and says nothing of its result.
    fn is_blank(&self) -> bool {
        self.signature.parameters.is_empty() && matches!(self.sets.kind(self.signature.result), Kind::Any)
    }

    /// Whether it is a proof only because it does not apply the function that it gives.
    fn hides_a_function(&self) -> bool {
        self.doubt.is_none() && self.sets.contents(self.signature.uncurried(&self.sets).result) == Contents::Suspect
    }

    /// Whether a real run of `subject` may be stuck where the symbolic one goes on.
    fn hides_a_stuck_run(&self, subject: &Definition) -> bool {
        self.may_be_stuck || (self.has_look_alike && subject.has_conditionals())
    }

    pub fn inputs(&self, families: &Families, subject: &Definition) -> InferredInputs {
        let inputs = InferredInputs::new(&self.sets, &self.signature, families, subject);
        InferredInputs { parameters: self.parameters.clone(), ..inputs }
    }
}

/// A function that is unfolded once, or the expression that the question starts with.
struct Point {
    function: Option<FunctionId>,
    signature: Signature,
}

/// What one sequence of guesses has come to.
#[derive(Default)]
pub(super) struct Induction<'a> {
    pub context: Option<Context<'a>>,
    /// The functions of this group are always unfolded here, and never taken from the store.
    group: Option<Fingerprint>,
    pub sets: Sets,
    guesses: Guesses,
    points: Vec<Point>,
    /// The point that is being unfolded, and its parameters.
    current: (usize, Vec<SymbolId>),
    treatments: FxHashMap<FunctionId, Treatment>,
    /// Each mention of a helper has its own copy of the helper's sets.
    instances: FxHashMap<(FunctionId, CodeId), Signature>,
    /// The set of each occurrence of an input set, and the one that each iterated λ keeps.
    local_sets: FxHashMap<CodeId, SetId>,
    grammar_sets: FxHashMap<UnitId, SetId>,
    pub recorded: Vec<Recorded>,
    /// The helpers whose fits were relied on, each with one of its calls.
    helpers: Vec<(CodeId, Arc<Fit>)>,
    pub coverage: Coverage,
    /// Some path has divided by 0, and gone on.
    pub may_be_stuck: bool,
    /// Set while paths are written down for arithmetic.
    pub recording: Option<Recording>,
    /// A value is being looked at to narrow a guess, which must itself guess and record nothing.
    is_glancing: bool,
    /// A number has been taken for a function, or a function for a boolean. An `if` may be stuck on either.
    has_look_alike: bool,
    memory: Memory,
}

/// A family, by its address, and the index of one of its constructors.
type ConstructorKey = (*const Family, usize);

/// What holds for every sequence of guesses.
#[derive(Default)]
struct Memory {
    constructors: FxHashMap<ConstructorKey, (Arc<Family>, Rc<Written>)>,
    grammars: FxHashMap<UnitId, Option<GrammarShape>>,
    endless: FxHashMap<FunctionId, bool>,
    /// The guesses at a result, by the numerals that it may be.
    wider_results: FxHashMap<Vec<u64>, Rc<[(u32, guess::Guess)]>>,
}

impl Induction<'_> {
    fn restart(&mut self, guesses: Guesses) {
        let memory = std::mem::take(&mut self.memory);
        *self = Induction { context: self.context, group: self.group, guesses, memory, ..Induction::default() };
    }
}
