//! What the prompt remembers. The entries that it keeps are read as one file, which imports the loaded one.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::commands::{Command, help};
use super::interrupt::Interrupt;
use super::paths;
use crate::cli::arguments::{Evaluation, Showing};
use crate::cli::input::{Loaded, is_standard_input};
use crate::cli::run::{Runner, note_free_variable};
use crate::cli::{Output, Status, complain, explain, render, tell};
use crate::config::strategy_name;
use crate::explain::{judgement, named_question, results, results_of, title, visible};
use crate::ide::{self, Code, Diagnostic, Severity};
use crate::resolve::{BUILT_INS, EntityId, NameError, ROOT};
use crate::syntax::{Kind, Text, normalised};
use crate::term::Order;
use crate::workspace::{Cache, Files, Snapshot};

/// In place of a path, in diagnostics.
const TYPED: &str = "input";
const KEYWORDS: [&str; 8] = ["check", "diverges", "else", "expect", "import", "let", "terminates", "then"];

pub(super) struct Session<'a> {
    evaluation: &'a Evaluation,
    interrupt: &'a Interrupt,
    path: Option<PathBuf>,
    host: Arc<Snapshot>,
    /// Chosen with `:order`. It wins over all that the loaded file says.
    order: Option<Order>,
    /// The definitions, imports and comments so far. Each ends its line.
    kept: String,
    /// The definitions that wait for a name to be defined.
    unchecked: Vec<EntityId>,
    /// Of the last draft. The next one is an edit of it.
    latest: Option<Arc<Snapshot>>,
    /// That of the draft before. Its room is used again, since a new block of that size costs more than an entry.
    earlier_text: Option<Text>,
    files: Files,
    cache: Cache,
}

/// The kept entries with one more.
struct Draft {
    snapshot: Arc<Snapshot>,
    /// With the end of its line.
    entry: String,
    /// Where the new entry starts.
    start: u32,
    entities: Vec<EntityId>,
}

impl<'a> Session<'a> {
    pub fn new(evaluation: &'a Evaluation, interrupt: &'a Interrupt) -> Self {
        let Loaded { snapshot, cache, .. } = Loaded::empty(evaluation.settings());
        Session {
            evaluation,
            interrupt,
            path: None,
            host: Arc::new(snapshot),
            order: None,
            kept: String::new(),
            unchecked: Vec::new(),
            latest: None,
            earlier_text: None,
            files: Files::default(),
            cache,
        }
    }

    pub fn obey(&mut self, command: Command, out: &mut Output) -> Status {
        match command {
            Command::Enter(entry) => return self.enter(entry, out),
            Command::Steps(expression) => return self.steps(expression, out),
            Command::Calls(expression) => return self.calls(expression, out),
            Command::Explain(name) => return self.explain(name, out),
            Command::Load(path) => return self.load(&paths::named(path), out),
            Command::Reload => {
                let Some(path) = self.path.clone() else { return complain("no file is loaded; use `:load FILE`") };
                return self.load(&path, out);
            }
            Command::Order(order) => {
                self.order = order.or(self.order);
                let in_force = self.draft("").snapshot.options.order;
                out.line(strategy_name(in_force));
                if order.is_some_and(|order| order != in_force) {
                    return complain("a pragma that was typed here has chosen the order");
                }
            }
            Command::Definitions => out.bytes(visible(&self.kept).as_bytes()),
            Command::Help => out.line(&help()),
            Command::Quit => {}
        }
        Status::Clean
    }

    /// If the file cannot be read, the one before it stays.
    pub fn load(&mut self, path: &Path, out: &mut Output) -> Status {
        if is_standard_input(path) {
            return complain("the prompt reads standard input, so the file cannot be `-`");
        }
        let mut loaded = match Loaded::readable(path, self.evaluation.settings(), &self.files) {
            Ok(loaded) => loaded,
            Err(status) => return status,
        };
        if let Some(order) = self.order {
            loaded.snapshot.options.order = order;
        }
        self.host = self.interrupt.watch(loaded.snapshot);
        self.latest = None;
        self.path = Some(path.to_owned());
        self.host.analyse(&self.cache, None);
        self.host.find_mends(&self.files, &self.cache);
        let diagnostics = loaded.remark.into_iter().chain(ide::diagnostics(&self.host));
        let status = report(&self.host, &loaded.path, diagnostics);
        let mut table = String::new();
        render::add_verdicts(&mut table, &self.host, &results(&self.host), render::stdout_has_colour());
        out.bytes(table.as_bytes());
        status
    }

    /// All that is in scope, sorted.
    pub fn names(&mut self) -> Vec<String> {
        let snapshot = self.draft("").snapshot;
        let defined = snapshot.resolution.entities.iter().filter_map(|entity| entity.name());
        let built_in = BUILT_INS.iter().map(|built_in| built_in.name);
        let mut names: Vec<String> = defined.chain(built_in).chain(KEYWORDS).map(String::from).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    fn draft(&mut self, entry: &str) -> Draft {
        // With a `;` after one entry, the line breaks after the others would no longer count.
        let entry = entry.strip_suffix(';').unwrap_or(entry);
        let entry = ide::as_item(&self.host, entry) + "\n";
        let options = self.host.options.with_order(self.order.unwrap_or(self.host.options.order));
        let start = self.kept.len() as u32;
        let mut text = self.earlier_text.take().map(Text::into_buffer).unwrap_or_default();
        self.earlier_text = self.latest.as_ref().map(|latest| latest.resolution.root().file.text.clone());
        text.clear();
        text.extend([&*self.kept, &entry]);
        let snapshot = ide::items_in(&self.host, text, self.latest.take(), options, &self.files, &self.cache);
        let snapshot = self.latest.insert(self.interrupt.watch(snapshot)).clone();
        let mut entities: Vec<EntityId> =
            snapshot.own_entities().rev().take_while(|&id| snapshot.entity(id).span().end > start).collect();
        entities.reverse();
        Draft { snapshot, entry, start, entities }
    }

    fn runner(&self) -> Runner<'_> {
        let (fuel, showing) = (self.evaluation.fuel, Showing::default());
        Runner { fuel, showing, cache: &self.cache, cancelled: &self.interrupt.pressed }
    }

    fn enter(&mut self, entry: &str, out: &mut Output) -> Status {
        let draft = self.draft(entry);
        let check = draft.entities.iter().copied().find(|&id| draft.snapshot.entity(id).is_check());
        if let Some(id) = check {
            if draft.snapshot.entity(id).definition.is_none() {
                return self.report_errors(&draft);
            }
            if asks_for_a_value(&draft.snapshot, id) {
                note_free_variable(&draft.snapshot);
                return self.runner().evaluate(&draft.snapshot, id, out);
            }
        } else if !can_be_kept(&draft) {
            return self.report_errors(&draft);
        }
        draft.snapshot.analyse(&self.cache, Some(draft.start));
        if self.interrupt.is_pressed() {
            return Status::Reported;
        }
        let status = report(&draft.snapshot, TYPED, draft.diagnostics());
        let snapshot = &*draft.snapshot;
        let is_unchecked = |&id: &EntityId| snapshot.entity(id).definition.is_none();
        let is_earlier = |&id: &EntityId| snapshot.own_entities().contains(id) && !draft.entities.contains(&id);
        let mended = self.unchecked.iter().copied().filter(|id| is_earlier(id) && !is_unchecked(id));
        for id in mended.chain(draft.entities.iter().copied()) {
            if let Some((result, judgement)) =
                results_of(snapshot, std::iter::once(id)).pop().zip(judgement(snapshot, id))
            {
                let question = named_question(snapshot, &result, judgement);
                out.line(&render::verdict(&question, &result, render::stdout_has_colour()));
            }
        }
        if check.is_none() {
            self.kept += &draft.entry;
            self.unchecked = snapshot.unusual_entities().filter(is_unchecked).collect();
        }
        status
    }

    fn steps(&mut self, expression: &str, out: &mut Output) -> Status {
        let draft = self.draft(expression);
        let Some(&id) = draft.entities.last().filter(|&&id| draft.snapshot.entity(id).is_check()) else {
            return complain("`:steps` needs an expression, such as `f 3`");
        };
        if draft.snapshot.entity(id).definition.is_none() {
            return self.report_errors(&draft);
        }
        note_free_variable(&draft.snapshot);
        if self.runner().show_steps(&draft.snapshot, id, out) || self.interrupt.is_pressed() {
            return Status::Clean;
        }
        complain("an input set stands for many values; put one of them in its place")
    }

    fn calls(&mut self, expression: &str, out: &mut Output) -> Status {
        let draft = self.draft(expression);
        let Some(&id) = draft.entities.last().filter(|&&id| draft.snapshot.entity(id).is_check()) else {
            return complain("`:calls` needs an expression, such as `f 3`");
        };
        if draft.snapshot.entity(id).definition.is_none() {
            return self.report_errors(&draft);
        }
        note_free_variable(&draft.snapshot);
        self.runner().show_calls(&draft.snapshot, id, out);
        Status::Clean
    }

    fn explain(&mut self, name: &str, out: &mut Output) -> Status {
        let snapshot = self.draft("").snapshot;
        let id = snapshot.resolution.meaning_at_end(ROOT, &normalised(name));
        let Some(id) = id.filter(|&id| !snapshot.entity(id).is_grammar()) else {
            return complain(&format!("`{name}` is not the name of a definition"));
        };
        match explain::explained(&snapshot, id, &self.cache) {
            Some(explanation) => out.line(&visible(&explanation.to_text())),
            None if self.interrupt.is_pressed() => {}
            None => return complain(&format!("`{name}`, or something that it uses, has an error")),
        }
        Status::Clean
    }

    fn report_errors(&self, draft: &Draft) -> Status {
        let errors = draft.diagnostics().filter(|found| found.severity == Severity::Error);
        if report(&draft.snapshot, TYPED, errors) == Status::Clean {
            let cause = match first_at_fault(draft) {
                Some(id) => format!("`{}` has an error", title(draft.snapshot.entity(id))),
                None => "the loaded file has an import that fails".into(),
            };
            tell(&visible(&format!("error: this cannot be used, since {cause}")));
        }
        Status::Reported
    }
}

impl Draft {
    /// Those of the new entry. To define a name again is what a prompt is for.
    fn diagnostics(&self) -> impl Iterator<Item = Diagnostic> {
        let (found, end) = (ide::diagnostics_from(&self.snapshot, self.start), self.start + self.entry.len() as u32);
        found.into_iter().filter(move |found| found.span.start < end && found.code != Code::Duplicate)
    }
}

/// A bare expression is run. `check`, `expect` and Elsa's `eval` ask for a verdict, and so does an input set.
fn asks_for_a_value(snapshot: &Snapshot, id: EntityId) -> bool {
    let item = &snapshot.entity(id).item;
    let first = item.code().next().map(|token| (token.kind, item.spelling(token.span)));
    ide::is_runnable(snapshot, id)
        && snapshot.entity(id).claims().is_empty()
        && !matches!(first, Some((Kind::Eval, _) | (Kind::Check, "check")))
}

/// A definition may use a name that is still to come, unless it would hide a sound one of its own name meanwhile.
fn can_be_kept(draft: &Draft) -> bool {
    let resolution = &draft.snapshot.resolution;
    let is_fit = |&id: &EntityId| {
        let entity = &resolution.entities[id];
        let hides =
            || resolution.entities.iter().any(|other| other.name() == entity.name() && other.definition.is_some());
        let only_waits = entity.lowered.errors.iter().all(|(_, error)| *error == NameError::Unbound);
        !entity.is_at_fault() || (entity.item.fault.is_none() && !entity.derives_nothing && only_waits && !hides())
    };
    !resolution.root().has_failed_import() && draft.entities.iter().all(is_fit)
}

fn first_at_fault(draft: &Draft) -> Option<EntityId> {
    let (mut pending, mut seen) = (draft.entities.clone(), rustc_hash::FxHashSet::default());
    while let Some(id) = pending.pop() {
        let entity = draft.snapshot.entity(id);
        if entity.is_at_fault() && !draft.entities.contains(&id) {
            return Some(id);
        }
        pending.extend(entity.uses().filter(|&used| seen.insert(used)));
    }
    None
}

fn report(snapshot: &Snapshot, path: &str, diagnostics: impl Iterator<Item = Diagnostic>) -> Status {
    let mut status = Status::Clean;
    for found in diagnostics {
        tell(render::diagnostic(snapshot, path, &found, render::stderr_has_colour()).trim_end());
        if found.severity <= Severity::Warning {
            status = Status::Reported;
        }
    }
    status
}
