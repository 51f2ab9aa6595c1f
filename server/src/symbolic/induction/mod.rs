//! One unfolding of each function, on symbols, under a reading that someone else has chosen.

mod arithmetic;
mod calls;
mod coverage;
mod demand;
mod fit;
mod folds;
mod look;
mod member;
mod reading;
mod specialise;
mod subject;
mod symbols;
mod unfolder;
mod written;

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashMap;

use super::Evaluation;
use super::family::Family;
use super::machine::code::{CodeId, UnitId};
use super::machine::heap::{SymbolId, ThunkId};
use super::machine::normal::Written;
use super::machine::recursion::{FunctionId, FunctionSite};
use super::sets::Kind;
use crate::term::{Definition, Fingerprint};
use arithmetic::Recording;
pub(super) use arithmetic::RecordingMark;
pub(crate) use arithmetic::{
    Aid, Bound, CallFacts, Comparison, Effort, HelperFacts, Invariant, LoopSizes, PartFacts, ResultFact, Weight,
    endless_loop, proposed_arguments, result_facts, settle_doubt,
};
use calls::{Recorded, Target};
pub(crate) use coverage::Coverage;
use coverage::Visits;
pub(crate) use demand::{Application, Demand, Requirement};
pub(crate) use fit::Fit;
pub(crate) use look::{Look, Outline, Source};
pub(crate) use reading::{Callee, FurtherProofs, Reading, Treatment};
pub(crate) use subject::Subject;
pub(crate) use unfolder::{Failure, Unfolder, Unfolding};
use written::GrammarShape;
pub(crate) use written::derives_church_numerals;

const USUAL_TERMS: usize = 400;

/// All that an unfolding depends on, besides the code and the reading.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub evaluation: Evaluation,
    /// The steps of one size-change test, or of writing down the paths of one fit.
    pub steps: u64,
    /// The steps of one summary, or of one search for measures.
    pub arithmetic_steps: u64,
    pub helpers: &'a dyn Helpers,
    pub cancelled: &'a AtomicBool,
}

impl Context<'_> {
    /// The same steps for any usual function, and more in proportion for a larger group.
    fn for_group_of(self, definition: &Definition) -> Self {
        let terms = definition.group().term_count().max(USUAL_TERMS) as u64;
        let scaled = |steps: u64| steps.saturating_mul(terms) / USUAL_TERMS as u64;
        Context { steps: scaled(self.steps), arithmetic_steps: scaled(self.arithmetic_steps), ..self }
    }
}

/// Gives the fits of the functions that a subject calls.
pub(crate) trait Helpers {
    /// The same whoever asks. It costs the caller no steps, so a cache changes no result.
    fn fit_of(&self, helper: &Subject, further: FurtherProofs) -> Option<Arc<Fit>>;
}

/// The state of the machine while calls are assumed to end.
#[derive(Default)]
pub(super) struct Induction<'a> {
    pub context: Option<Context<'a>>,
    /// The functions of this group are always unfolded here.
    group: Option<Fingerprint>,
    /// The subject's own text.
    unit: Option<UnitId>,
    pub reading: Reading,
    targets: FxHashMap<FunctionId, Target>,
    /// The point that is being unfolded, and its parameters.
    current: (usize, Vec<SymbolId>),
    pub recorded: Vec<Recorded>,
    pub demands: Vec<(demand::DemandKey, Demand)>,
    /// The helpers whose fits were relied on, each with one of its calls.
    helpers: Vec<(CodeId, Arc<Fit>)>,
    /// The most users that a doubt has been passed on to, counting this one: see [`Fit::doubt_passed_on`].
    doubt_passed_on: u8,
    /// This path knows more about its arguments than their equations say, from a bound, a helper's result or a λ.
    pub is_path_narrowed: bool,
    /// The splits of this path before its last call that was unfolded in place, and how many such calls followed one.
    rounds_in_place: (usize, usize),
    visits: Visits,
    /// The last call or test in the subject's own text.
    place: Option<CodeId>,
    /// The arguments that this path has given to definitions.
    pub given: Vec<(ThunkId, UnitId)>,
    /// The kind of set with which a value is being compared.
    expected: Option<Kind>,
    /// The point whose result was not shown to be in its set, on the last path.
    stray_result: Option<usize>,
    /// Some path gives a result without a recursive call.
    has_way_out: bool,
    /// Some path has divided by 0, and gone on.
    pub may_be_stuck: bool,
    /// A recursive function has evaluated an input set.
    has_inputs_in_a_function: bool,
    /// Set while paths are written down for arithmetic.
    pub recording: Option<Recording>,
    /// The innermost member of a set of folds that is being looked into.
    open_fold: Option<folds::OpenFold>,
    /// While an argument is evaluated to see whether it is endless data.
    suspension: Option<specialise::Suspension>,
    /// A value is being looked at on the side, which must change and record nothing.
    is_glancing: bool,
    /// A number has been taken for a function, or a function for a boolean. An `if` may be stuck on either.
    has_look_alike: bool,
    memory: Memory,
}

/// A family, by its address, and the index of one of its constructors.
type ConstructorKey = (*const Family, usize);

/// What holds under every reading.
#[derive(Default)]
struct Memory {
    constructors: FxHashMap<ConstructorKey, (Arc<Family>, Rc<Written>)>,
    grammars: FxHashMap<UnitId, Option<GrammarShape>>,
    endless: FxHashMap<FunctionId, bool>,
    functions: FxHashMap<FunctionSite, FunctionId>,
}

impl Induction<'_> {
    /// Forgets all that the last unfolding saw.
    fn restart(&mut self, reading: Reading) {
        let memory = std::mem::take(&mut self.memory);
        let (context, group, unit) = (self.context, self.group, self.unit);
        *self = Induction { context, group, unit, reading, memory, ..Induction::default() };
    }
}
