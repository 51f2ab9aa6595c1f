//! The calls of recursive functions that a run makes, nested, with their arguments and results as values.
//!
//! ```text
//! fac 2 = 2          FACT 0
//!   fac 1 = 1          FACT 0  -- PRED 0 is 0
//! ```

mod chain;
mod layout;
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
use crate::term::{Definition, Ending, Expectations, Fingerprint, Order, Site, Term, Trace, Tracing, Tree, TreeNode};
pub(super) use chain::{Chain, Fate};
pub(crate) use layout::Calls;

/// A witness soon shows its loop, and every diagnostic on one runs it.
const WITNESS_STEPS: u64 = 100_000;
const RUN_STEPS: u64 = 2_000_000;
const READING_STEPS: u64 = 2_000_000;

/// A closed term, and what is known of it.
#[derive(Clone, Copy)]
pub(crate) struct Running<'a, 'b> {
    pub naming: Naming<'a>,
    pub term: &'b Definition,
    pub order: Order,
    /// That of the subject.
    pub outcome: Option<&'b Outcome>,
    /// That the term diverges in this order.
    pub proof: Option<&'b Divergence>,
}

/// One run of a closed term.
pub(crate) struct Run<'a> {
    naming: Naming<'a>,
    term: Definition,
    pub(super) trace: Trace<'a>,
    ending: Ending,
    /// The calls that never end, if a named function is to blame.
    pub(super) chain: Option<Chain>,
    /// The function that is asked about, and its inferred inputs.
    expectations: Option<(Fingerprint, Rc<Expectations>)>,
    /// What to call `Any`.
    any: Option<String>,
    arguments: FxHashMap<usize, Rc<[Option<Tree>]>>,
}

impl<'a> Run<'a> {
    /// `None` if no named function recurs. It records as few functions as show something: for a loop, first only those
    /// of the term's own function. The prelude's come last.
    pub fn new(running: Running<'a, '_>, cancelled: &'a AtomicBool) -> Option<Run<'a>> {
        let Running { naming, term, .. } = running;
        let head = term.body().root().map(|root| &term.body()[term.body().spine(root).0]);
        let function = if let Some(&Term::Global(used)) = head { Some(term.used(used)) } else { None };
        let is_of_the_function = |site: Site| function.as_ref().is_some_and(|it| it.group().contains(site.definition));
        let is_own = |site: Site| {
            naming
                .owner(site)
                .is_some_and(|owner| !naming.snapshot.resolution.is_prelude(naming.snapshot.entity(owner).module))
        };
        let choices: [&dyn Fn(Site) -> bool; 3] = [&is_of_the_function, &is_own, &|_| true];
        for is_traced in choices.into_iter().skip(usize::from(running.proof.is_none() || function.is_none())) {
            let mut run = Run::tracing(running, is_traced, cancelled)?;
            run.chain = run.endless_chain(running);
            if run.chain.is_some() || (running.proof.is_none() && run.has_nested_calls()) {
                return Some(run);
            }
        }
        None
    }

    fn tracing(
        running: Running<'a, '_>,
        is_traced: &dyn Fn(Site) -> bool,
        cancelled: &'a AtomicBool,
    ) -> Option<Run<'a>> {
        let Running { naming, term, order, outcome, proof } = running;
        let diverges = proof.is_some();
        let steps = if diverges { WITNESS_STEPS } else { RUN_STEPS };
        let (tracing, budget) = (
            Tracing { order, steps, is_traced, is_endless: diverges },
            Budget::cancellable(steps + READING_STEPS, cancelled),
        );
        let (trace, ending) = Trace::of(term, tracing, naming.snapshot.vocabulary(), budget)?;
        let subject = naming.snapshot.entity(naming.subject).definition.as_ref();
        let inferred = outcome.and_then(|outcome| outcome.inferred.as_ref());
        Some(Run {
            naming,
            term: term.clone(),
            trace,
            ending,
            chain: None,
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
    pub fn never_ends(&self, call: usize) -> bool {
        self.chain.as_ref().is_some_and(|chain| chain.calls.contains(&call) && !self.trace.calls[call].has_returned())
    }

    fn name(&self, call: usize) -> &TreeNode {
        &self.trace.functions[self.trace.calls[call].function].name
    }

    pub(super) fn function_name(&self, call: usize) -> String {
        print::name_of(self.naming, Named::Leaf(self.name(call).clone()), None)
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
