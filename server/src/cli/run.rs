//! `descent run` and `descent eval`.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::ProgressBar;

use super::arguments::{Eval, Evaluation, Run, RunFormat, Showing};
use super::input::{Loaded, is_standard_input, names_a_program};
use super::{Output, Status, complain, render, shell_word, tell};
use crate::explain::visible;
use crate::ide::{self, Code, StepsChoice, StepsFormat};
use crate::resolve::{EntityId, ROOT};
use crate::workspace::{Cache, Files, Snapshot};

const MOST_STEP_LINES: usize = 200;

/// How one expression is run.
pub(super) struct Runner<'a> {
    pub fuel: u64,
    pub showing: Showing,
    pub cache: &'a Cache,
    pub cancelled: &'a AtomicBool,
}

pub(super) fn run(arguments: &Run, out: &mut Output) -> Status {
    if let Err(status) = check_format(arguments.showing) {
        return status;
    }
    let files = Files::for_command();
    let loaded = match Loaded::readable(&arguments.file, arguments.evaluation.settings(), &files) {
        Ok(loaded) => loaded,
        Err(status) if arguments.expression.is_none() && may_be_an_expression(&arguments.file) => {
            let quoted = shell_word(&arguments.file.to_string_lossy());
            tell(&visible(&format!("help: `run` takes a file. For an expression alone: descent eval {quoted}")));
            return status;
        }
        Err(status) => return status,
    };
    warn_of_numerals(&loaded);
    let cancelled = AtomicBool::new(false);
    let runner = Runner::new(&arguments.evaluation, arguments.showing, &loaded.cache, &cancelled);
    match &arguments.expression {
        Some(expression) => run_expression(&loaded, expression, &files, &runner, out),
        None => run_checks(&loaded, &runner, out),
    }
}

pub(super) fn eval(arguments: &Eval, out: &mut Output) -> Status {
    if let Err(status) = check_format(arguments.showing) {
        return status;
    }
    let (loaded, cancelled) = (Loaded::empty(arguments.evaluation.settings()), AtomicBool::new(false));
    let runner = Runner::new(&arguments.evaluation, arguments.showing, &loaded.cache, &cancelled);
    run_expression(&loaded, &arguments.expression.join(" "), &Files::default(), &runner, out)
}

fn check_format(showing: Showing) -> Result<(), Status> {
    if showing.format == RunFormat::Text || !(showing.calls || showing.trace) {
        return Ok(());
    }
    let flag = if showing.calls { "--calls" } else { "--trace" };
    Err(complain(&format!("`{flag}` is printed only as text; `--format latex` and `--format elsa` go with `--steps`")))
}

fn may_be_an_expression(path: &Path) -> bool {
    !is_standard_input(path) && !names_a_program(path) && !path.exists()
}

fn run_expression(loaded: &Loaded, expression: &str, files: &Files, runner: &Runner, out: &mut Output) -> Status {
    let snapshot = ide::expression_in(&loaded.snapshot, expression, files, &loaded.cache);
    let is_expression = |&id: &EntityId| snapshot.entity(id).is_check() && snapshot.entity(id).expectation().is_none();
    let Some(id) = snapshot.own_entities().next_back().filter(is_expression) else {
        return complain("EXPR must be an expression, such as `f 3`");
    };
    if snapshot.entity(id).definition.is_none() && snapshot.resolution.awaited_by(id).is_none() {
        let is_own_fault = snapshot.own_entities().any(|id| snapshot.entity(id).is_at_fault())
            && !snapshot.resolution.root().is_incomplete;
        tell(&if is_own_fault {
            render::errors(&snapshot, "EXPR")
        } else {
            render::errors(&loaded.snapshot, &loaded.path)
        });
        return Status::Reported;
    }
    note_free_variable(&snapshot);
    runner.run_all(&snapshot, &[id], out)
}

/// It may be a definition that was forgotten.
pub(super) fn note_free_variable(snapshot: &Snapshot) {
    if let Some(span) = snapshot.resolution.root().free_variable {
        let name = visible(&snapshot.text(ROOT)[span.range()]);
        tell(&format!("note: `{name}` is not defined, so it is read as a free variable"));
    }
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

fn run_checks(loaded: &Loaded, runner: &Runner, out: &mut Output) -> Status {
    let snapshot = &loaded.snapshot;
    let errors = render::errors(snapshot, &loaded.path);
    let status = if errors.is_empty() { Status::Clean } else { Status::Reported };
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
    status.max(runner.run_all(snapshot, &runnable, out))
}

impl<'a> Runner<'a> {
    fn new(evaluation: &Evaluation, showing: Showing, cache: &'a Cache, cancelled: &'a AtomicBool) -> Self {
        Runner { fuel: evaluation.fuel, showing, cache, cancelled }
    }

    fn run_all(&self, snapshot: &Snapshot, items: &[EntityId], out: &mut Output) -> Status {
        match self.showing.format {
            RunFormat::Latex => return self.export(snapshot, items, StepsFormat::Latex, out),
            RunFormat::Elsa => return self.export(snapshot, items, StepsFormat::Elsa, out),
            RunFormat::Text => {}
        }
        let mut status = Status::Clean;
        for &id in items {
            if !out.is_closed() {
                status = status.max(self.evaluate(snapshot, id, out));
            }
        }
        status
    }

    fn export(&self, snapshot: &Snapshot, items: &[EntityId], format: StepsFormat, out: &mut Output) -> Status {
        // A loop that is proved is shown only for a few rounds.
        for &id in items.iter().filter(|&&id| snapshot.answer(id).is_none()) {
            snapshot.settle(id, self.cache);
        }
        let export = ide::exported_steps(snapshot, items, StepsChoice::default(), format, self.cancelled);
        if export.text.is_none() && export.errors.is_none() && !items.is_empty() {
            tell("error: there are no steps to show, since an input set stands for many terms");
            return Status::Reported;
        }
        out.bytes(export.text.unwrap_or_default().as_bytes());
        out.flush();
        let Some(errors) = export.errors else { return Status::Clean };
        errors.lines().for_each(|error| tell(&format!("error: {}", visible(error))));
        Status::Reported
    }

    pub fn show_steps(&self, snapshot: &Snapshot, id: EntityId, out: &mut Output) -> bool {
        self.wait_for_the_verdict(snapshot, id);
        let Some(steps) = ide::steps(snapshot, id, StepsChoice::default(), self.cancelled) else { return false };
        out.line(&visible(&steps.to_text(MOST_STEP_LINES)));
        out.flush();
        true
    }

    /// A proved loop is cut short, and shown by its endless chain of calls alone.
    fn wait_for_the_verdict(&self, snapshot: &Snapshot, id: EntityId) {
        if snapshot.answer(id).is_none() {
            snapshot.settle(id, self.cache);
        }
    }

    pub fn show_calls(&self, snapshot: &Snapshot, id: EntityId, out: &mut Output) {
        self.wait_for_the_verdict(snapshot, id);
        match ide::calls(snapshot, id, self.cancelled) {
            Some(calls) => out.line(&visible(&calls.to_text())),
            None => tell("note: there are no nested calls of a named function to show; the steps show what happens"),
        }
        out.flush();
    }

    pub fn evaluate(&self, snapshot: &Snapshot, id: EntityId, out: &mut Output) -> Status {
        let fuel = self.fuel;
        if self.showing.trace {
            ide::trace(snapshot, id, fuel, self.cancelled, &mut |line| out.line(&visible(line)));
            out.flush();
        } else if self.showing.steps {
            self.show_steps(snapshot, id, out);
        } else if self.showing.calls {
            self.show_calls(snapshot, id, out);
        }
        let (spinner, expression) = (ProgressBar::new_spinner(), visible(&ide::describe(snapshot, id)));
        let mut progress = |steps: u64| {
            spinner.set_message(format!(
                "{expression}: {} of {} steps",
                indicatif::HumanCount(steps),
                indicatif::HumanCount(fuel)
            ))
        };
        let result = ide::run(snapshot, id, fuel, self.cache, self.cancelled, &mut progress);
        spinner.finish_and_clear();
        match &result {
            // What was cut short may be half a value.
            _ if self.cancelled.load(Ordering::Relaxed) => return Status::Reported,
            Ok(value) => out.line(&visible(value)),
            Err(cause) => tell(&format!("error: `{expression}` has no value: {}", visible(cause))),
        }
        out.flush();
        if result.is_ok() { Status::Clean } else { Status::Reported }
    }
}
