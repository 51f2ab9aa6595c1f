//! Reductions as a file of Elsa's, in which Descent can check each step.
//!
//! The terms are first translated into Elsa's language, and it is that program which is reduced. So each line is a
//! step of the very definitions that stand above it.

mod names;
mod program;
mod syntax;

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashSet;

use super::export::Export;
use super::rules::stopped;
use super::subject::Subject;
use crate::config::{Options, strategy_name};
use crate::explain::{Naming, label_of, name_of};
use crate::resolve::{LoadError, Loader, Source};
use crate::rewrite::{Id, Rule, Stepper, Stop, Watch, Words};
use crate::syntax::File;
use crate::term::Order;
use crate::workspace::{Cache, Snapshot};
use program::Program;
use syntax::{Unchanged, written};

/// Of one reduction. Checking that much stays within Descent's limits.
const MOST_BYTES: usize = 200_000;
const MOST_STEPS: usize = 1000;

struct NoImports;

impl Loader for NoImports {
    fn load(&self, _: &Path) -> Result<Source, LoadError> {
        Err(LoadError::Missing)
    }
}

/// All the subjects have one order.
pub(super) fn file(subjects: &[Subject], goes_under_lambda: bool, cancelled: &AtomicBool) -> Export {
    let Some(&Subject { order, .. }) = subjects.first() else { return Export::default() };
    let Program { definitions, is_recursive, terms, mut errors } = Program::of(subjects);
    let mut paragraphs = Vec::new();
    if order != Order::ByValue {
        paragraphs.push(format!("-- descent: {}\n", strategy_name(order)));
    }
    if is_recursive {
        paragraphs.push("-- A definition here is recursive. Descent allows that, and Elsa itself does not.\n".into());
    }
    if !definitions.is_empty() {
        paragraphs.push(definitions.join("\n") + "\n");
    }
    let checks: String = terms.iter().map(|term| format!("conf term :\n  {term}\n")).collect();
    let source = Source { path: None, file: Arc::new(File::parse((paragraphs.concat() + &checks).into())) };
    let snapshot = Snapshot::new(source, &NoImports, Options::default(), &Cache::default(), None);
    let preamble = paragraphs.len();
    // The text may be pasted at the end of the program, where no label may come twice.
    let program = subjects[0].naming.snapshot;
    let taken: FxHashSet<String> = program.unusual_entities().filter_map(|id| label_of(program, id)).collect();
    for (index, id) in snapshot.own_entities().filter(|&id| snapshot.entity(id).is_check()).enumerate() {
        let mut label = if terms.len() == 1 { "steps".into() } else { format!("steps{}", index + 1) };
        while taken.contains(&label) {
            label.push('\'');
        }
        match reduction(Naming { snapshot: &snapshot, subject: id }, &label, order, goes_under_lambda, cancelled) {
            Some(text) => paragraphs.push(text),
            None => errors.push("a term is too large to write out for Elsa".into()),
        }
    }
    Export {
        text: (paragraphs.len() > preamble).then(|| paragraphs.join("\n")),
        errors: (!errors.is_empty()).then(|| errors.join("\n")),
    }
}

/// Of the check that is the subject of `naming`. It is an `eval` if it reaches the normal form, and else a `conf`.
fn reduction(
    naming: Naming,
    label: &str,
    order: Order,
    goes_under_lambda: bool,
    cancelled: &AtomicBool,
) -> Option<String> {
    let term = naming.snapshot.entity(naming.subject).definition.as_ref()?;
    let name_of = |named| name_of(naming, named, None);
    let words = Words { name_of: &name_of, constructors: Default::default() };
    let mut stepper = Stepper::new(term, order, cancelled).ok()?.in_words(words).without_folds();
    let line = |stepper: &Stepper, sign: &str, term: Id| {
        let shown = Some(stepper.shown(term, None)).filter(|shown| !shown.tree.is_cut())?;
        Some(format!("  {sign}{}\n", written(naming, None, &shown, &mut Unchanged).ok()?))
    };
    let (mut lines, mut watch, mut steps) = (line(&stepper, "", stepper.term())?, Watch::default(), 0);
    let why_unfinished = loop {
        let step = match stepper.step() {
            Ok(step) => step,
            Err(Stop::Finished) if stepper.order() == Order::Normal => return Some(format!("eval {label} :\n{lines}")),
            Err(Stop::Finished) if goes_under_lambda => {
                stepper.go_under_lambda();
                continue;
            }
            Err(stop) => {
                stepper.go_under_lambda();
                if stop == Stop::Finished && matches!(stepper.step(), Err(Stop::Finished)) {
                    return Some(format!("eval {label} :\n{lines}"));
                }
                break stopped(stop, order, None).1;
            }
        };
        if watch.see(&stepper, &step).is_some() {
            break "A term is back before it has given a result. So this goes round for ever.".into();
        }
        let unfolding =
            if step.unfolded == step.before { Some(String::new()) } else { line(&stepper, "=d> ", step.unfolded) };
        let sign = if matches!(step.rule, Rule::Rename(_)) { "=a> " } else { "=b> " };
        steps += 1;
        match unfolding.zip(line(&stepper, sign, stepper.term())) {
            Some((unfolding, next)) if steps <= MOST_STEPS && lines.len() < MOST_BYTES => lines += &(unfolding + &next),
            _ => break "It goes on, but no more steps are shown.".into(),
        }
    };
    Some(format!("-- {why_unfinished}\nconf {label} :\n{lines}"))
}
