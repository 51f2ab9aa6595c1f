//! The front end of the playground in `editors/web`: JSON in, JSON out. It is no part of the crate's promise.
//!
//! A page has one thread and no way to interrupt it. So `open` proves nothing, and each `settle` answers one
//! question; between two of them the page can ask for a hover, or open a newer text.

mod features;
mod folder;
mod problems;
mod request;
#[cfg(test)]
mod tests;
mod view;

use std::sync::Arc;

use serde_json::{Value, json};

use crate::config::{Settings, Sources};
use crate::ide::Trigger;
use crate::resolve::{EntityId, Loader, ROOT};
use crate::syntax::File;
#[cfg(target_family = "wasm")]
pub use crate::workspace::BROWSER_DECODER;
use crate::workspace::{Cache, Snapshot};
use folder::Folder;
use problems::is_settings_file;
use request::{Opening, Request};
use view::View;

/// One program, and what is known of it.
#[derive(Default)]
pub struct Playground {
    folder: Folder,
    cache: Cache,
    snapshot: Option<Arc<Snapshot>>,
    /// The questions that are still open, the next one last.
    open_questions: Vec<EntityId>,
}

impl Playground {
    /// Answers with `{"result": …}`, or with `{"error": "…"}`.
    pub fn answer(&mut self, request: &[u8]) -> String {
        let request = serde_json::from_slice(request).map_err(|error| error.to_string());
        match request.and_then(|request| self.result(request)) {
            Ok(result) => format!(r#"{{"result":{result}}}"#),
            Err(error) => json!({"error": error}).to_string(),
        }
    }

    fn result(&mut self, request: Request) -> Result<Value, String> {
        Ok(match request {
            Request::Open(opening) => self.open(opening)?,
            Request::Settle => self.settle()?,
            Request::SettleImported => {
                self.view()?.snapshot.analyse_imported(&self.cache);
                Value::Null
            }
            Request::Decode { bytes } => features::decode(&bytes),
            Request::Report => {
                self.view()?.snapshot.find_mends(&self.folder, &self.cache);
                features::report(&self.view()?)
            }
            Request::Annotations { range } => features::annotations(&self.view()?, range),
            Request::Hover { at, theme } => features::hover(&self.view()?, at, theme),
            Request::Definition { at } => features::definition(&self.view()?, at),
            Request::Completions { at } => features::completions(&self.view()?, at),
            Request::Fixes { at, trigger } => features::fixes(&self.view()?, at, trigger.unwrap_or(Trigger::Automatic)),
            Request::Loops { at, theme } => features::loops(&self.view()?, at, theme),
            Request::ExportSteps { at, format, choice } => features::exported_steps(&self.view()?, at, choice, format),
            Request::Steps { at, choice, trigger } => {
                features::steps(&self.view()?, at, choice, trigger.unwrap_or(Trigger::Invoked))
            }
            Request::ExportLoops { at, format } => features::exported_loops(&self.view()?, at, format),
        })
    }

    fn view(&self) -> Result<View<'_>, String> {
        let snapshot = self.snapshot.as_deref().ok_or("no program is open")?;
        Ok(View { snapshot, folder: &self.folder, cache: &self.cache })
    }

    fn open(&mut self, opening: Opening) -> Result<Value, String> {
        let mut editor = Settings::default();
        for (name, value) in &opening.settings {
            let outcome = editor.set(name, value).ok_or_else(|| format!("`{name}` is not a setting"))?;
            outcome.map_err(|expected| format!("`{name}` must be {expected}"))?;
        }
        self.folder.replace(opening.files);
        let mut source = self.folder.load(&opening.name).map_err(|_| "the open file is not among the files")?;
        // Settings are checked as those of an empty program in their place.
        if is_settings_file(&opening.name) {
            source.file = Arc::new(File::parse("".into()));
        }
        let sources = Sources { editor, ..Sources::default() };
        let snapshot = Arc::new(Snapshot::new(source, &self.folder, sources, &self.cache, self.snapshot.as_deref()));
        self.snapshot = Some(snapshot.clone());
        self.open_questions = snapshot.open_questions(Some(self.view()?.offset(opening.cursor)));
        self.open_questions.retain(|&id| !opening.skipped_lines.contains(&line_of(&snapshot, id)));
        self.open_questions.reverse();
        self.cache.trim_to(std::slice::from_ref(&snapshot));
        Ok(self.progress(&snapshot))
    }

    fn settle(&mut self) -> Result<Value, String> {
        let snapshot = self.snapshot.clone().ok_or("no program is open")?;
        if let Some(id) = self.open_questions.pop() {
            snapshot.settle(id, &self.cache);
        }
        Ok(self.progress(&snapshot))
    }

    /// If the next question overflows the browser's stack, `nextLine` tells the page what to skip.
    fn progress(&self, snapshot: &Snapshot) -> Value {
        let next_line = self.open_questions.last().map(|&id| line_of(snapshot, id));
        json!({"left": self.open_questions.len(), "nextLine": next_line})
    }
}

fn line_of(snapshot: &Snapshot, id: EntityId) -> u32 {
    snapshot.lines(ROOT).line_of(snapshot.entity(id).span().start)
}
