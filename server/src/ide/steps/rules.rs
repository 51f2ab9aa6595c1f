//! What a step does, and why the steps end, in words. Code stands between backticks.

use super::Ending;
use crate::explain::{Naming, Printed, clipped, listed, number_too_large};
use crate::rewrite::{Rule, Shown, Step, Stop};
use crate::term::{Order, TreeNode};

pub(super) const QUOTE_WIDTH: usize = 32;

pub(super) fn quoted(code: &str) -> String {
    format!("`{}`", clipped(code, QUOTE_WIDTH))
}

/// What leads from a term that is shown to the next.
#[derive(Clone, Copy, Default)]
pub(super) enum Arrow {
    Beta,
    /// Several steps, of which some are inside a name or build a value.
    #[default]
    Betas,
    Rename,
    BuiltIn,
}

impl Arrow {
    /// `shown` is the term before the step.
    pub fn of(step: &Step, shown: &Shown, follows_silent_steps: bool) -> Arrow {
        let is_a_test = shown.path.last().is_some_and(|&redex| matches!(shown.tree[redex], TreeNode::If(..)));
        match step.rule {
            Rule::Build => Arrow::Betas,
            _ if follows_silent_steps => Arrow::Betas,
            Rule::Rename(_) => Arrow::Rename,
            Rule::Beta(_) | Rule::Let if !is_a_test => Arrow::Beta,
            _ => Arrow::BuiltIn,
        }
    }
}

/// `at` is the part that cannot go on.
pub(super) fn stopped(stop: Stop, order: Order, at: Option<&str>) -> (Ending, String) {
    let (ending, text) = match (stop, order) {
        (Stop::Finished, Order::Normal) => (Ending::Value, "No step is left: this is the normal form."),
        (Stop::Finished, Order::ByValue) => (Ending::Value, "Call-by-value has no step left."),
        (Stop::Finished, Order::ByName) => (Ending::Value, "Call-by-name has no step left."),
        (Stop::Stuck, _) => {
            let at = at.map_or("it".into(), quoted);
            return (Ending::Stuck, format!("It is stuck: {at} cannot go on with the value that it has."));
        }
        (Stop::NumberTooLarge, _) => return (Ending::Cut, number_too_large(at.unwrap_or("it")) + "."),
        (Stop::TooLarge, _) => (Ending::Cut, "The next term is too large to show."),
        (Stop::OnlyUnfolds, _) => (Ending::Cut, "Names unfold to names, and no step is reached."),
        (Stop::NeedsInput, _) => (Ending::Cut, "The next step depends on what the input is."),
    };
    (ending, text.into())
}

/// As in "put `2` for `n`". `shown` is the term before the step.
pub(super) fn rule(naming: Naming, step: &Step, shown: &Shown, printed: &Printed) -> String {
    let (term, redex) = (&shown.tree, shown.path[shown.path.len() - 1]);
    let code = |node| quoted(&printed.text[printed.span(node).range()]);
    if let Rule::Rename(names) = &step.rule {
        let [old, new] = [0, 1].map(|side| listed(&names.iter().map(|pair| quoted(&pair[side])).collect::<Vec<_>>()));
        return format!("rename {old} to {new}, or it would capture the argument's {old}");
    }
    if step.is_inside_name || shown.ends_in_a_fold {
        return format!("unfold {}, and take a step in it", code(redex));
    }
    match (&step.rule, &term[redex]) {
        (Rule::Beta(origin), &TreeNode::Apply(function, argument)) => match term[function] {
            TreeNode::Lambda(variable, _) => format!("put {} for `{}`", code(argument), printed.name(variable)),
            _ => {
                let variable = origin.and_then(|site| naming.binder(site)).map_or("its variable".into(), quoted);
                format!("unfold {}, and put {} for {variable}", code(function), code(argument))
            }
        },
        (_, &TreeNode::Let { variable, .. }) => format!("put the definition of `{}` for it", printed.name(variable)),
        (Rule::Number(number), _) => format!("{} is {number}", code(redex)),
        (Rule::Boolean(holds), _) => format!("{} is {holds}", code(redex)),
        (Rule::Branch(true), _) => "take the `then` branch".into(),
        (Rule::Branch(false), _) => "take the `else` branch".into(),
        (Rule::Repetition, &TreeNode::Apply(count, _)) => format!("{} repeats its argument", code(count)),
        (Rule::Choice(holds), _) => format!("`{holds}` picks the {} of two", if *holds { "first" } else { "second" }),
        (Rule::Build, _) => format!("build {}", code(redex)),
        // Only a condition that is a function takes a step of another kind.
        _ => "give the condition `true` and `false`, to see which it picks".into(),
    }
}
