//! Says how a call got its arguments, and why it was made at all. Code stands between backticks.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Run;
use crate::explain::markup::clipped;
use crate::explain::print;
use crate::rewrite::Named;
use crate::term::{Passed, Site, Term, TermId, Tree, TreeNode, Unneeded};

/// Of one side of a fact.
const LONGEST_CODE: usize = 56;
/// A longer argument is quoted as it is written, without the values of its variables.
const LONGEST_WITH_VALUES: usize = 24;
const MOST_TESTS: usize = 2;
/// Only so much of a definition is searched for tests.
const MOST_TERMS: usize = 2000;

impl Run<'_> {
    /// "`PRED 0` is `0`", for each argument that the parent works out.
    pub(in crate::explain) fn facts(&mut self, call: usize) -> Vec<String> {
        let mut facts = Vec::new();
        for (passed, value) in self.trace.passed(call).into_iter().flatten().zip(self.values(call)) {
            let Some(value) = value.filter(|value| !value.contains('λ')) else { continue };
            let code = match passed {
                Passed::Computed(site, with_values) => {
                    let code = self.printed(&with_values);
                    let is_clear = code.chars().count() <= LONGEST_WITH_VALUES && !code.contains('λ') && code != value;
                    if is_clear { code } else { self.naming.code(site) }
                }
                Passed::Variable(binder) => self.naming.binder(binder).unwrap_or("_").into(),
                Passed::Parameter(_) | Passed::Constant => continue,
            };
            if code != value {
                facts.push(format!("`{code}` is `{}`", clipped(&value, LONGEST_CODE)));
            }
        }
        facts
    }

    /// "`n == 0` is false", for each test on the way to the call whose other branch would have stopped the loop.
    pub(super) fn missed_base_cases(&self, call: usize) -> Vec<String> {
        let Some((site, owner)) = self.trace.site(call).and_then(|site| Some((site, self.naming.owner(site)?))) else {
            return Vec::new();
        };
        let body = &self.naming.snapshot.entity(owner).lowered.body;
        let contains = |whole: TermId, is_it: &dyn Fn(TermId) -> bool| {
            let mut pending = vec![whole];
            while let Some(term) = pending.pop() {
                if is_it(term) {
                    return true;
                }
                pending.extend(body.children(term));
            }
            false
        };
        let (function, mut tests) = (&body[body.spine(site.term).0], Vec::new());
        for term in body.terms.iter().take(MOST_TERMS).rev() {
            let Term::If(test, yes, no) = *term else { continue };
            for (holds, taken, other) in [(true, yes, no), (false, no, yes)] {
                if contains(taken, &|term| term == site.term) && !contains(other, &|term| body[term] == *function) {
                    tests.push(format!("`{}` is {holds}", self.naming.code(Site { term: test, ..site })));
                }
            }
        }
        tests.truncate(MOST_TESTS);
        tests
    }

    /// Names each argument of these calls that is a λ after its parameter, and gives each call the equations of the names
    /// that are new in it: `k1 r = k (1 * r)`.
    pub(super) fn name_functions(&mut self, calls: &[usize]) -> Vec<Vec<String>> {
        let naming = self.naming;
        let nameless: Vec<_> = calls.iter().map(|&call| self.argument_trees(call)).collect();
        let (mut known, mut taken, mut equations) = (FxHashMap::default(), FxHashSet::default(), Vec::new());
        for (&call, trees) in calls.iter().zip(nameless) {
            let mut own = Vec::new();
            for (index, tree) in trees.iter().enumerate() {
                let binder = self.trace.functions[self.trace.calls[call].function].binders[index];
                let (Some(tree), Some(binder)) = (tree, binder) else { continue };
                if !matches!(tree[tree.root()], TreeNode::Lambda(..)) {
                    continue;
                }
                let key = (self.printed(tree), tree.is_cut().then_some(call));
                if !known.contains_key(&key) {
                    let spelled =
                        |suffix| print::name_of(naming, Named::Leaf(TreeNode::Parameter(binder, suffix)), None);
                    let suffix = (0..).find(|&suffix| taken.insert(spelled(suffix))).unwrap_or_default();
                    self.arguments.remove(&call);
                    if let Some(function) = &self.argument_trees(call)[index] {
                        let equation = print::equation(self.naming, &spelled(suffix), function, self.any.as_deref());
                        own.push(format!("`{}`", clipped(&equation, LONGEST_CODE)));
                    }
                    known.insert(key.clone(), TreeNode::Parameter(binder, suffix));
                }
                self.trace.name_argument(call, index, known[&key].clone());
            }
            equations.push(own);
        }
        self.arguments.clear();
        equations
    }

    /// The parameters that a call of a function by itself hands on untouched.
    pub(super) fn passed_on(&mut self, call: usize) -> Vec<String> {
        let traced = &self.trace.calls[call];
        if traced.parent.is_none_or(|parent| self.trace.calls[parent].function != traced.function) {
            return Vec::new();
        }
        let (names, mut kept) = (self.parameter_names(call), Vec::new());
        for (index, passed) in self.trace.passed(call).into_iter().flatten().enumerate() {
            if matches!(passed, Passed::Parameter(source) if source == index) {
                kept.push(format!("`{}`", names[index]));
            }
        }
        kept
    }

    pub(in crate::explain) fn parameter_names(&self, call: usize) -> Vec<String> {
        let binders = &self.trace.functions[self.trace.calls[call].function].binders;
        binders.iter().map(|binder| clipped(binder.and_then(|it| self.naming.binder(it)).unwrap_or("_"), 24)).collect()
    }

    /// By value: "The last argument of `IF` is evaluated, although the test is `TRUE`".
    pub(in crate::explain) fn needless_evaluation(&mut self, call: usize) -> Option<String> {
        let Unneeded { function, position, count, test } = self.trace.unneeded(call)?;
        let which = match ["first", "second", "third", "fourth"].get(position) {
            _ if count == 1 => "The argument".into(),
            _ if position + 1 == count => "The last argument".into(),
            Some(ordinal) => format!("The {ordinal} argument"),
            None => format!("Argument {}", position + 1),
        };
        let although = match test {
            Some(holds) => {
                let (name, mut tree) =
                    (&self.naming.snapshot.vocabulary().booleans[usize::from(holds)], Tree::default());
                tree.push(name.clone().map_or(TreeNode::Boolean(holds), TreeNode::Global));
                format!("the test is `{}`", print::value(self.naming, &tree))
            }
            None => "it is not needed".into(),
        };
        Some(format!("{which} of `{}` is evaluated, although {although}", self.naming.code(function)))
    }
}
