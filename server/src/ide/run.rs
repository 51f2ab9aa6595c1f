//! Evaluates an expression and reads its value back.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::budget::Budget;
use crate::config::SettingsFile;
use crate::explain::{Naming, ShownValue, shown_value, stuck_reason, title, wrapped};
use crate::prove::{Finding, Options};
use crate::resolve::{EntityId, HOST, LoadError, Loader, Module, ROOT, Source};
use crate::syntax::File;
use crate::term::{Halt, Machine, Order, Site, Style};
use crate::workspace::{Answer, Cache, Snapshot};

pub(crate) const DEFAULT_FUEL: u64 = 50_000_000;
/// Reading a value back has steps of its own.
const READING_STEPS: u64 = 30_000_000;
/// A run that takes longer is given to the prover, which may know that it never ends.
const SHORT_RUN: u64 = 200_000;
/// A shorter value stays on one line, for scripts.
const LONGEST_LINE: usize = 2000;
const WRAPPED_WIDTH: usize = 98;
const LINES_OF_A_CUT_VALUE: usize = 20;
/// At the start of an item these have a meaning of their own, unless they are defined.
const ITEM_WORDS: [&str; 5] = ["import", "include", "use", "check", "def"];
const IN_ITS_OWN_RESULT: &str = "inside its own result, so there is no normal form";

/// Finds the file that an expression is run in, and all else as usual.
struct Host<'a> {
    module: &'a Module,
    rest: &'a dyn Loader,
}

impl Host<'_> {
    fn path(&self) -> &Path {
        self.module.path.as_deref().unwrap_or(Path::new(HOST))
    }
}

impl Loader for Host<'_> {
    fn load(&self, path: &Path) -> Result<Source, LoadError> {
        if path == Path::new(HOST) {
            return Ok(Source { path: Some(self.path().into()), file: self.module.file.clone() });
        }
        self.rest.load(path)
    }

    /// The expression itself has all that it needs from the file.
    fn settings_for(&self, path: Option<&Path>) -> Option<Arc<SettingsFile>> {
        if path? == self.path() { self.module.settings_file.clone() } else { self.rest.settings_for(path) }
    }
}

/// A snapshot whose own text is `expression` on line 1, and which sees the names of `host`.
pub(crate) fn expression_in(host: &Snapshot, expression: &str, loader: &dyn Loader, cache: &Cache) -> Snapshot {
    let line = as_item(host, &expression.trim().replace(['\n', '\r'], " "));
    items_in(host, line + "\n", None, host.options, loader, cache)
}

/// `text`, made safe from being read as an import or the like where `host` defines its first word.
pub(crate) fn as_item(host: &Snapshot, text: &str) -> String {
    let first_word = text.split(|letter: char| !letter.is_alphanumeric()).next().unwrap_or_default();
    let is_name = ITEM_WORDS.contains(&first_word) && host.resolution.meaning_at_end(ROOT, first_word).is_some();
    if is_name { format!("check {text}") } else { text.into() }
}

/// A snapshot whose own text starts with `text`, and which sees the names of `host`. It is made as an edit of
/// `previous`, which this function has given for the same `host`.
pub(crate) fn items_in(
    host: &Snapshot,
    mut text: String,
    previous: Option<Arc<Snapshot>>,
    options: Options,
    loader: &dyn Loader,
    cache: &Cache,
) -> Snapshot {
    let module = host.resolution.root();
    if module.file.pragmas.letters {
        text += "-- descent: letters\n";
    }
    if let Some([zero, successor]) = &module.numerals {
        text += &format!("-- descent: numerals {zero} {successor}\n");
    }
    text += &format!("import \"{HOST}\"\n");
    let loader = &Host { module, rest: loader };
    let Some(previous) = previous else {
        let file = Arc::new(File::parse_expression(text.into(), &module.file));
        return Snapshot::new(Source { path: None, file }, loader, options, cache, Some(host));
    };
    let old = &previous.resolution.root().file;
    let file = Arc::new(old.reparse_expression(text.into(), &module.file));
    let unchanged = file.items.start_of(file.items.shared_ends(&old.items).0);
    let lines = previous.lines(ROOT).with_tail(unchanged, &file.text[unchanged as usize..]);
    Snapshot::after(previous, Source { path: None, file }, loader, options, cache).with_lines(lines)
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
    if let Some(asked) = snapshot.resolution.awaited_by(id) {
        return Err(format!("it uses `{asked}`, which a submission is asked to define"));
    }
    let definition = snapshot.entity(id).definition.as_ref().ok_or("it, or something that it uses, has an error")?;
    let order = snapshot.options.order;
    let link = |machine: &mut Machine| {
        machine.program.link(definition, &mut Budget::cancellable(u64::MAX, cancelled)).map_err(|_| "it was cancelled")
    };
    let evaluate = |machine: &mut Machine, root, steps: u64, progress: &mut dyn FnMut(u64)| {
        let (mut budget, mut progress) = (Budget::cancellable(steps, cancelled), |left| progress(steps - left));
        let value = machine.evaluate(root, &mut budget, &mut progress)?;
        machine.complete(value, root, &mut budget, &mut progress)
    };
    let hurried = Machine::hurried(order, fuel);
    let is_hurried = hurried.is_some();
    let mut machine = hurried.unwrap_or_else(|| Machine::for_long_runs(order, fuel));
    let mut root = link(&mut machine)?;
    let mut result = evaluate(&mut machine, root, fuel.min(SHORT_RUN), &mut |_| {});
    if matches!(result, Err(Halt::OutOfSteps)) && fuel > SHORT_RUN {
        if let Some(Answer::Outcome(outcome)) = snapshot.compute(id, cache)
            && let Finding::Diverges(divergence) = &outcome.finding
            && !definition.has_inputs()
        {
            let cause = match &divergence.set {
                set if set.is_an_endless_term() => IN_ITS_OWN_RESULT,
                set if set.repeats() => "with the same values",
                _ => "and no way out is ever taken",
            };
            return Err(never_finishes(naming, &divergence.set.cycle.calls, cause));
        }
        result = evaluate(&mut machine, root, fuel, progress);
    }
    if is_hurried && matches!(result, Err(Halt::OutOfSteps | Halt::OutOfMemory)) {
        machine = Machine::for_long_runs(order, fuel);
        root = link(&mut machine)?;
        result = evaluate(&mut machine, root, fuel, progress);
    }
    let value = result.map_err(|halt| stopped(naming, halt, fuel))?;
    if !machine.is_literal(value) {
        snapshot.find_families(cache);
    }
    let budget = &mut Budget::cancellable(READING_STEPS, cancelled);
    Ok(laid_out(shown_value(naming, machine, root, value, Style::Result, budget)))
}

/// A value that would fill a screen is wrapped. If it is not whole anyway, only its start is shown.
fn laid_out(value: ShownValue) -> String {
    if value.with_others.chars().count() <= LONGEST_LINE {
        return value.with_others;
    }
    let mut lines = wrapped(&value.text, WRAPPED_WIDTH);
    if !value.is_cut {
        return lines.join("\n  ");
    }
    lines.truncate(LINES_OF_A_CUT_VALUE);
    lines.join("\n  ") + " …\n-- the value is too large to show, so this is only its start"
}

fn never_finishes(naming: Naming, calls: &[Site], cause: &str) -> String {
    let site = naming.telling_call(calls);
    let call = site.map_or("a call".into(), |site| format!("`{}` ({})", naming.code(site), naming.line(site)));
    format!("it never finishes (diverges), since {call} repeats {cause}")
}

fn ends_by_name(naming: Naming) -> bool {
    let Some(definition) = &naming.snapshot.entity(naming.subject).definition else { return false };
    let (mut machine, mut budget) = (Machine::new(Order::ByName), Budget::new(SHORT_RUN));
    let root = machine.program.link(definition, &mut budget);
    root.is_ok_and(|root| machine.evaluate(root, &mut budget, &mut |_| {}).is_ok())
}

fn stopped(naming: Naming, halt: Halt, fuel: u64) -> String {
    match halt {
        Halt::Repeats(repetition) => {
            let cause = match naming.snapshot.options.order {
                Order::ByValue if ends_by_name(naming) => "with the same values. By name it ends: try `--by-name`",
                Order::Normal if repetition.is_endless_term => IN_ITS_OWN_RESULT,
                Order::ByValue | Order::ByName | Order::Normal => "with the same values",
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::workspace::Files;

    #[test]
    fn one_more_entry_leaves_the_earlier_ones_as_they_are() {
        let (files, cache, options) = (Files::default(), Cache::default(), Options::default());
        let source = Source { path: None, file: File::parse("one = 1".into()).into() };
        let host = Snapshot::new(source, &files, options, &cache, None);
        let text = "x = one\nf n = if n != 0 then x else 1\n".repeat(20);
        let before = items_in(&host, text.clone(), None, options, &files, &cache);
        before.analyse(&cache, None);
        let middle = before.entity(EntityId::new(21)).clone();
        let after = items_in(&host, text + "x = 2\n", Some(before.into()), options, &files, &cache);
        assert!(Arc::ptr_eq(&after.entity(EntityId::new(21)).item, &middle.item));
        assert!(Arc::ptr_eq(&after.entity(EntityId::new(21)).lowered, &middle.lowered));
        assert_eq!(after.lines(ROOT).text_in(String::new()), after.text(ROOT));
        assert_eq!(after.open_questions(None), [EntityId::new(40)]);
        let file = &after.resolution.root().file;
        assert_eq!(**file, File::parse_expression(file.text.clone(), &host.resolution.root().file));
    }
}
