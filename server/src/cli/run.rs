//! `descent run`.

use std::sync::atomic::AtomicBool;

use indicatif::ProgressBar;

use super::arguments::Run;
use super::input::Loaded;
use super::{Output, Status, complain, render, tell};
use crate::explain::visible;
use crate::ide::{self, Code};
use crate::resolve::{EntityId, ROOT};
use crate::workspace::{Cache, Files, Snapshot};

pub(super) fn run(arguments: &Run, out: &mut Output) -> Status {
    let files = Files::for_command();
    let loaded = match Loaded::readable(&arguments.file, arguments.settings(), &files) {
        Ok(loaded) => loaded,
        Err(status) => return status,
    };
    warn_of_numerals(&loaded);
    let Some(expression) = &arguments.expression else { return run_checks(&loaded, arguments, out) };
    let snapshot = ide::expression_in(&loaded.snapshot, expression, &files, &loaded.cache);
    if snapshot.own_entities().next_back().is_none_or(|id| !snapshot.entity(id).is_check()) {
        return complain("EXPR must be an expression, such as `f 3`");
    }
    let id = snapshot.own_entities().end - 1;
    if snapshot.entity(id).definition.is_none() {
        let is_own_fault = snapshot.own_entities().any(|id| snapshot.entity(id).is_at_fault())
            && !snapshot.resolution.root().is_incomplete;
        tell(&if is_own_fault {
            render::errors(&snapshot, "EXPR")
        } else {
            render::errors(&loaded.snapshot, &loaded.path)
        });
        return Status::Reported;
    }
    evaluate(&snapshot, id, arguments, &loaded.cache, out)
}

/// A result with other numerals than were asked for would mislead.
fn warn_of_numerals(loaded: &Loaded) {
    let resolution = &loaded.snapshot.resolution;
    if resolution.root().numerals.is_some() && !resolution.has_own_numerals(ROOT) {
        for warning in loaded.diagnostics().iter().filter(|diagnostic| diagnostic.code == Code::Pragma) {
            tell(&format!("warning: {}", visible(&warning.message())));
        }
    }
}

fn run_checks(loaded: &Loaded, arguments: &Run, out: &mut Output) -> Status {
    let snapshot = &loaded.snapshot;
    let errors = render::errors(snapshot, &loaded.path);
    let mut status = if errors.is_empty() { Status::Clean } else { Status::Reported };
    let runnable: Vec<EntityId> = snapshot
        .own_entities()
        .filter(|&id| ide::is_runnable(snapshot, id) && snapshot.entity(id).expectation().is_none())
        .collect();
    if !errors.is_empty() {
        tell(&errors);
    } else if runnable.is_empty() {
        tell(&visible(&format!(
            "note: `{}` has no check without input sets; name an expression to run after the file",
            loaded.path
        )));
    }
    for id in runnable {
        if !out.is_closed() {
            status = status.max(evaluate(snapshot, id, arguments, &loaded.cache, out));
        }
    }
    status
}

fn evaluate(snapshot: &Snapshot, id: EntityId, arguments: &Run, cache: &Cache, out: &mut Output) -> Status {
    let fuel = arguments.fuel;
    if arguments.trace {
        ide::trace(snapshot, id, fuel, &mut |line| out.line(&visible(line)));
        out.flush();
    }
    let (spinner, expression) = (ProgressBar::new_spinner(), visible(&ide::describe(snapshot, id)));
    let mut progress = |steps: u64| {
        spinner.set_message(format!(
            "{expression}: {} of {} steps",
            indicatif::HumanCount(steps),
            indicatif::HumanCount(fuel)
        ))
    };
    let result = ide::run(snapshot, id, fuel, cache, &AtomicBool::new(false), &mut progress);
    spinner.finish_and_clear();
    match &result {
        Ok(value) => out.line(&visible(value)),
        Err(cause) => tell(&format!("error: `{expression}` has no value: {}", visible(cause))),
    }
    out.flush();
    if result.is_ok() { Status::Clean } else { Status::Reported }
}
