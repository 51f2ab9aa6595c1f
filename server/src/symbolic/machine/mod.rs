//! An evaluator whose values may hold symbols and unknown numbers. Looking into one splits the run into paths.

pub(super) mod code;
mod evaluate;
mod fixpoint;
pub(super) mod heap;
mod iterate;
pub(super) mod normal;
mod numbers;
mod operators;
mod paths;
pub(super) mod recursion;
mod template;

use std::sync::atomic::{AtomicBool, Ordering};

use super::Evaluation;
use super::induction::Induction;
use super::refute::Watch;
use crate::budget::watch;
use crate::linear::Overflow;
use crate::term::with_stack;
use code::Library;
use evaluate::Frame;
pub(super) use evaluate::{Control, Pending};
use heap::Heap;
use paths::Cases;
use recursion::Functions;

/// Work that nests deeper than this seldom ends, and the stack of a browser would not hold much more.
const DEEPEST: usize = 300;

/// Why a path was given up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    /// It is stuck, a value is outside its set, or the engine cannot follow.
    Misfit,
    OutOfFuel,
    /// It applies a member of a set that is undecided, and has left a demand.
    Undecided,
    /// The whole unfolding is of no use, as where a helper has no fit.
    Abandoned,
    /// The call that was watched for has been made.
    Reached,
}

pub(super) type Step<T> = Result<T, Stop>;

impl From<Overflow> for Stop {
    fn from(_: Overflow) -> Stop {
        Stop::Misfit
    }
}

/// What becomes of a call of a recursive function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Calls {
    /// It is code like any other.
    Plain,
    /// It is not unfolded: its arguments must be in its sets, and it gives a member of its result set.
    Assumed,
    /// It is noted, and unfolded.
    Watched,
}

pub(super) struct Machine<'a> {
    pub evaluation: Evaluation,
    pub calls: Calls,
    pub library: Library,
    pub functions: Functions,
    pub heap: Heap,
    pub fuel: u64,
    /// Once it is raised, the fuel is gone.
    pub cancelled: Option<&'a AtomicBool>,
    /// In use while calls are assumed.
    pub induction: Induction<'a>,
    /// In use while calls are watched.
    pub watch: Watch,
    /// False while the engine evaluates something for its own ends, which the strategy might never evaluate.
    pub follows_strategy: bool,
    /// While a production is read: the input sets that have been evaluated, each as a blank.
    pub blanks: Option<Vec<code::CodeId>>,
    /// How many runs are under way, each inside the one before.
    pub nested_runs: usize,
    /// How many calls of [`Machine::deeper`] are under way.
    depth: usize,
    stack: Vec<Frame>,
    cases: Cases,
    /// The code of `λa b. b` and of `λa b. a`.
    selectors: [code::CodeId; 2],
}

impl Machine<'_> {
    pub fn new(evaluation: Evaluation, calls: Calls, fuel: u64) -> Self {
        let mut library = Library::default();
        let selectors = [1, 0].map(|chosen: usize| {
            let binders = [library.new_binder(), library.new_binder()];
            let body = library.add(code::Code::Variable(binders[chosen]));
            let inner = library.add(code::Code::Lambda(binders[1], body));
            library.add(code::Code::Lambda(binders[0], inner))
        });
        Machine {
            evaluation,
            calls,
            library,
            functions: Functions::default(),
            heap: Heap::default(),
            fuel,
            cancelled: None,
            induction: Induction::default(),
            watch: Watch::default(),
            follows_strategy: true,
            blanks: None,
            nested_runs: 0,
            depth: 0,
            stack: Vec::new(),
            cases: Cases::default(),
            selectors,
        }
    }

    pub fn is_lazy(&self) -> bool {
        self.evaluation == Evaluation::Lazy
    }

    pub fn spend(&mut self, steps: usize) -> Step<()> {
        watch::count(steps as u64);
        let is_cancelled = self.cancelled.is_some_and(|cancelled| cancelled.load(Ordering::Relaxed));
        let left = self.fuel.checked_sub(steps as u64).filter(|_| !is_cancelled);
        self.fuel = left.unwrap_or(0);
        left.map(drop).ok_or(Stop::OutOfFuel)
    }

    /// One level of a recursion that only the fuel would end. Past [`DEEPEST`] levels, the fuel ends at once.
    pub fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Step<T>) -> Step<T> {
        if self.depth == DEEPEST {
            self.fuel = 0;
            return Err(Stop::OutOfFuel);
        }
        self.depth += 1;
        let result = with_stack(|| work(self));
        self.depth -= 1;
        result
    }

    /// Lends at most `limit` steps to `work`.
    pub fn with_fuel<T>(&mut self, limit: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let reserve = self.fuel.saturating_sub(limit);
        self.fuel -= reserve;
        let result = work(self);
        self.fuel += reserve;
        result
    }
}
