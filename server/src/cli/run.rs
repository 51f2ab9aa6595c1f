//! `descent run`.

use std::sync::atomic::AtomicBool;

use indicatif::ProgressBar;

use super::arguments::{Run, order};
use super::input::Loaded;
use super::{Output, Status, complain, render, tell};
use crate::explain::visible;
use crate::ide::{self};
use crate::prove::Options;
use crate::resolve::EntityId;
use crate::workspace::{Cache, Files, Snapshot};

pub(super) fn run(arguments: &Run, out: &mut Output) -> Status {
    let files = Files::default();
    let loaded = match Loaded::readable(
        &arguments.file,
        Options::default().with_order(order(arguments.by_name, arguments.normal_order)),
        &files,
    ) {
        Ok(loaded) => loaded,
        Err(status) => return status,
    };
    let Some(expression) = &arguments.expression else { return run_checks(&loaded, arguments.fuel, out) };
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
    evaluate(&snapshot, id, arguments.fuel, &loaded.cache, out)
}

fn run_checks(loaded: &Loaded, fuel: u64, out: &mut Output) -> Status {
    let snapshot = &loaded.snapshot;
    let errors = render::errors(snapshot, &loaded.path);
    let mut status = if errors.is_empty() { Status::Clean } else { Status::Reported };
    let runnable: Vec<EntityId> = snapshot.own_entities().filter(|&id| ide::is_runnable(snapshot, id)).collect();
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
            status = status.max(evaluate(snapshot, id, fuel, &loaded.cache, out));
        }
    }
    status
}

fn evaluate(snapshot: &Snapshot, id: EntityId, fuel: u64, cache: &Cache, out: &mut Output) -> Status {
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
