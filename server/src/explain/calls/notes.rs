//! Says how a call got its arguments, and why it was made at all. Code stands between backticks.

use super::Run;
use crate::explain::markup::clipped;
use crate::explain::print;
use crate::term::{Passed, Tree, TreeNode, Unneeded};

/// Of one side of a fact.
const LONGEST_CODE: usize = 60;

impl Run<'_> {
    /// "`PRED 0` is `0`", for each argument that the parent works out.
    pub(in crate::explain) fn facts(&mut self, call: usize) -> Vec<String> {
        let mut facts = Vec::new();
        for (passed, value) in self.trace.passed(call).into_iter().flatten().zip(self.values(call)) {
            let code = match passed {
                Passed::Computed(tree) => self.printed(&tree),
                Passed::Variable(binder) => self.naming.binder(binder).unwrap_or("_").into(),
                Passed::Parameter(_) | Passed::Constant => continue,
            };
            if let Some(value) = value.filter(|value| *value != code)
                && code.chars().count() <= LONGEST_CODE
                && !code.starts_with('[')
            {
                facts.push(format!("`{code}` is `{}`", clipped(&value, LONGEST_CODE)));
            }
        }
        facts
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
