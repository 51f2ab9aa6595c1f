//! The calls of recursive functions that a run makes, nested, with their arguments and results as values.
//!
//! ```text
//! fac 2 = 2          FACT 0
//!   fac 1 = 1          FACT 0  -- PRED 0 is 0
//! ```

mod chain;
mod lines;
mod notes;

use std::rc::Rc;
use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashMap;

use super::naming::Naming;
use super::print;
use crate::budget::Budget;
use crate::prove::{Divergence, Outcome};
use crate::rewrite::Named;
use crate::term::{Definition, Ending, Expectations, Fingerprint, Order, Repeats, Trace, Tree, TreeNode};
pub(super) use chain::{Chain, Fate};
pub(crate) use lines::Calls;

/// A witness soon shows its loop, and every diagnostic on one runs it.
const WITNESS_STEPS: u64 = 100_000;
const RUN_STEPS: u64 = 2_000_000;
const READING_STEPS: u64 = 2_000_000;

/// One run of a closed term.
pub(crate) struct Run<'a> {
    naming: Naming<'a>,
    term: Definition,
    pub(super) trace: Trace<'a>,
    ending: Ending,
    divergence: Option<&'a Divergence>,
    /// The function that is asked about, and its inferred inputs.
    expectations: Option<(Fingerprint, Rc<Expectations>)>,
    /// What to call `Any`.
    any: Option<String>,
    arguments: FxHashMap<usize, Rc<[Option<Tree>]>>,
}

impl<'a> Run<'a> {
    /// `proof` says that `term` diverges in `order`. `outcome` is that of the subject.
    pub fn new(
        naming: Naming<'a>,
        term: &Definition,
        order: Order,
        outcome: Option<&Outcome>,
        proof: Option<&'a Divergence>,
        cancelled: &'a AtomicBool,
    ) -> Option<Run<'a>> {
        let (repeats, steps) =
            if proof.is_some() { (Repeats::Shared, WITNESS_STEPS) } else { (Repeats::Recorded, RUN_STEPS) };
        let budget = Budget::cancellable(steps + READING_STEPS, cancelled);
        let (trace, ending) = Trace::of(term, order, repeats, naming.snapshot.vocabulary(), steps, budget)?;
        let subject = naming.snapshot.entity(naming.subject).definition.as_ref();
        let inferred = outcome.and_then(|outcome| outcome.inferred.as_ref());
        Some(Run {
            naming,
            term: term.clone(),
            trace,
            ending,
            divergence: proof,
            expectations: subject
                .zip(inferred)
                .map(|(subject, inputs)| (subject.fingerprint(), inputs.expectations().into())),
            any: outcome.and_then(|outcome| super::arguments::name_of_any(naming, outcome)),
            arguments: FxHashMap::default(),
        })
    }

    /// A closed term that makes the call with this number.
    pub fn term_of(&mut self, call: usize) -> Option<Definition> {
        self.trace.calls.get(call)?;
        Some(self.trace.term(call)?.to_check())
    }

    /// Whether the call is on the chain that is to blame.
    pub fn never_ends(&mut self, call: usize) -> bool {
        self.chain().is_some_and(|chain| chain.calls.contains(&call) && !self.trace.calls[call].has_returned())
    }

    fn name(&self, call: usize) -> &TreeNode {
        &self.trace.functions[self.trace.calls[call].function].name
    }

    pub(super) fn function_name(&self, call: usize) -> String {
        print::name_of(self.naming, Named::Leaf(self.name(call).clone()), None)
    }

    fn is_of_the_prelude(&self, call: usize) -> bool {
        let Naming { snapshot, .. } = self.naming;
        let owner = self.naming.owner(self.trace.functions[self.trace.calls[call].function].site);
        owner.is_some_and(|owner| snapshot.resolution.is_prelude(snapshot.entity(owner).module))
    }

    fn argument_trees(&mut self, call: usize) -> Rc<[Option<Tree>]> {
        if !self.arguments.contains_key(&call) {
            let expectations = match (&self.expectations, self.name(call)) {
                (Some((subject, expected)), TreeNode::Global(name)) if name.fingerprint() == *subject => {
                    expected.clone()
                }
                _ => Rc::default(),
            };
            self.arguments.insert(call, self.trace.arguments(call, &expectations).into());
        }
        self.arguments[&call].clone()
    }

    fn printed(&self, tree: &Tree) -> String {
        print::expression(self.naming, tree, self.any.as_deref())
    }

    /// `None` for an argument that the function never uses.
    pub(super) fn values(&mut self, call: usize) -> Vec<Option<String>> {
        self.argument_trees(call).iter().map(|tree| Some(self.printed(tree.as_ref()?))).collect()
    }

    /// `take 1 [0]`.
    pub fn text(&mut self, call: usize) -> String {
        let mut text = self.function_name(call);
        for tree in self.argument_trees(call).iter() {
            let argument = tree.as_ref().map(|tree| print::argument(self.naming, tree, self.any.as_deref()));
            text = format!("{text} {}", argument.as_deref().unwrap_or("_"));
        }
        text
    }
}
