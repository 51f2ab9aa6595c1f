//! Evaluates an expression and reads its value back.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::budget::Budget;
use crate::explain::{Naming, print_value, stuck_reason, title};
use crate::prove::{DivergenceProof, Finding};
use crate::resolve::{EntityId, LoadError, Loader, ROOT, Source};
use crate::syntax::File;
use crate::term::{Halt, Machine, Order, Site, TreeNode};
use crate::workspace::{Answer, Cache, Snapshot};

pub(crate) const DEFAULT_FUEL: u64 = 50_000_000;
/// Reading a value back has steps of its own.
const READING_STEPS: u64 = 30_000_000;
/// A run that takes longer is given to the prover, which may know that it never ends.
const SHORT_RUN: u64 = 200_000;
/// The name by which an expression imports the file that it is run in.
const HOST: &str = "<file>";
const IN_ITS_OWN_RESULT: &str = "inside its own result, so there is no normal form";

struct Host<'a>(Source, &'a dyn Loader);

impl Loader for Host<'_> {
    fn load(&self, path: &Path) -> Result<Source, LoadError> {
        if path == Path::new(HOST) { Ok(self.0.clone()) } else { self.1.load(path) }
    }
}

/// A snapshot whose own text is `expression` on line 1, and which sees the names of `host`.
pub(crate) fn expression_in(host: &Snapshot, expression: &str, loader: &dyn Loader, cache: &Cache) -> Snapshot {
    let module = host.resolution.root();
    let pragma = if module.file.pragmas.letters { "-- descent: letters\n" } else { "" };
    let text = format!("{}\n{pragma}import \"{HOST}\"\n", expression.trim().replace(['\n', '\r'], " "));
    let host_source =
        Source { path: Some(module.path.clone().unwrap_or_else(|| HOST.into())), file: module.file.clone() };
    Snapshot::new(
        Source { path: None, file: Arc::new(File::parse(text.into())) },
        &Host(host_source, loader),
        host.options,
        cache,
        Some(host),
    )
}

/// Whether it is a check with no error and no input set.
pub(crate) fn is_runnable(snapshot: &Snapshot, id: EntityId) -> bool {
    let entity = snapshot.entity(id);
    entity.module == ROOT
        && entity.is_check()
        && entity.definition.as_ref().is_some_and(|definition| !definition.has_inputs())
}

pub(crate) fn describe(snapshot: &Snapshot, id: EntityId) -> String {
    title(snapshot.entity(id))
}

/// The value, or why there is none. `progress` is told the steps taken so far.
pub(crate) fn run(
    snapshot: &Snapshot,
    id: EntityId,
    fuel: u64,
    cache: &Cache,
    cancelled: &AtomicBool,
    progress: &mut dyn FnMut(u64),
) -> Result<String, String> {
    let naming = Naming { snapshot, subject: id };
    let definition = snapshot.entity(id).definition.as_ref().ok_or("it, or something that it uses, has an error")?;
    let mut machine = Machine::new(snapshot.options.order);
    let root = machine
        .program
        .link(definition, &mut Budget::cancellable(u64::MAX, cancelled))
        .map_err(|_| "it was cancelled")?;
    let mut evaluate = |steps: u64, progress: &mut dyn FnMut(u64)| {
        let mut budget = Budget::cancellable(steps, cancelled);
        let value = machine.evaluate(root, &mut budget, progress)?;
        machine.complete(value, root, &mut budget, progress)
    };
    let mut result = evaluate(fuel.min(SHORT_RUN), &mut |_| {});
    if matches!(result, Err(Halt::OutOfSteps)) && fuel > SHORT_RUN {
        if let Some(Answer::Outcome(outcome)) = snapshot.compute(id, cache)
            && let Finding::Diverges(divergence) = &outcome.finding
            && !definition.has_inputs()
        {
            let cause = match divergence.proof {
                DivergenceProof::Repetition => "with the same values",
                DivergenceProof::EndlessTerm => IN_ITS_OWN_RESULT,
                DivergenceProof::NoValue => "and no way out is ever taken",
            };
            return Err(never_finishes(naming, &divergence.cycle.calls, cause));
        }
        result = evaluate(fuel, &mut |left| progress(fuel - left));
    }
    let value = result.map_err(|halt| stopped(naming, halt, fuel))?;
    let reading = machine.read_back(value, root, &mut Budget::cancellable(READING_STEPS, cancelled));
    let (shown, function) =
        (print_value(naming, &reading.value), reading.as_function.map(|function| print_value(naming, &function)));
    Ok(match (&reading.value[reading.value.root()], function) {
        (TreeNode::Number(0), Some(function)) => format!("0  -- or false: {function}"),
        (_, Some(function)) => format!("{shown}  -- up to η: {function}"),
        (_, None) => shown,
    })
}

fn never_finishes(naming: Naming, calls: &[Site], cause: &str) -> String {
    let site = naming.telling_call(calls);
    let call = site.map_or("a call".into(), |site| format!("`{}` ({})", naming.code(site), naming.line(site)));
    format!("it never finishes (diverges): {call} repeats {cause}")
}

fn stopped(naming: Naming, halt: Halt, fuel: u64) -> String {
    match halt {
        Halt::Repeats(repetition) => {
            let cause = match naming.snapshot.options.order {
                Order::ByValue => "with the same values. If the file is meant to be lazy, try `--by-name`",
                Order::Normal if repetition.is_endless_term => IN_ITS_OWN_RESULT,
                Order::ByName | Order::Normal => "with the same values",
            };
            never_finishes(naming, &repetition.calls, cause)
        }
        Halt::Stuck { calls, inspector, found } => {
            let place = calls
                .last()
                .map(|&site| format!(" at `{}` ({})", naming.code(site), naming.line(site)))
                .unwrap_or_default();
            format!("it is stuck{place}: {}", stuck_reason(inspector, found))
        }
        Halt::NeedsInput => "it uses an input set, which stands for many values; put one of them in its place".into(),
        Halt::OutOfSteps => {
            format!("the fuel ran out after {fuel} steps, which proves nothing; give it more with `--fuel N`")
        }
        Halt::TooLarge(site) => {
            format!(
                "`{}` ({}) gives a number larger than {}, which is the limit",
                naming.code(site),
                naming.line(site),
                u64::MAX
            )
        }
        Halt::OutOfMemory => {
            "its data outgrew the evaluator's memory limit before the fuel ran out, which proves nothing".into()
        }
    }
}
