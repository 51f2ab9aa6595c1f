//! What `ide` knows, as JSON.

use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::problems::problems;
use super::request::Place;
use super::view::View;
use crate::config::{SettingsFile, Theme, strategy_name};
use crate::explain::{named_questions, results};
use crate::ide::{self, Class, Completion, Fix, Highlight, Lens, NameKind, StepsChoice, Style, TextEdit, VerdictHint};
use crate::syntax::Span;
use crate::workspace::read_from;

/// The `results` are those of `descent check --format json`.
pub(super) fn report(view: &View) -> Value {
    let results = results(view.snapshot);
    json!({
        "strategy": strategy_name(view.snapshot.options.order),
        "results": results,
        "namedQuestions": named_questions(view.snapshot, &results).collect::<Value>(),
        "stuck": results.iter().map(|result| result.is_stuck).collect::<Value>(),
        "diagnostics": problems(view),
        "settingsFile": view.snapshot.resolution.root().settings_file.as_deref().map(settings_file),
    })
}

/// What it says that the page has menus for.
fn settings_file(SettingsFile { path, settings, .. }: &SettingsFile) -> Value {
    json!({
        "path": path,
        "strategy": settings.order.map(strategy_name),
        "budgetPermille": settings.budget_permille,
    })
}

pub(super) fn annotations(view: &View, [start, end]: [Place; 2]) -> Value {
    let range = Span { start: view.offset(start), end: view.offset(end) };
    let colour = |highlight: Highlight| {
        let class = match highlight.class {
            Class::Name(kind) => kind_name(kind),
            Class::Number => "number",
            Class::Operator => "operator",
            Class::Comment => "comment",
        };
        json!({"range": view.range(highlight.span), "class": class, "defines": highlight.defines})
    };
    let lenses =
        ide::lenses(view.snapshot, false).into_iter().filter(|(_, lens)| matches!(lens, Lens::Steps | Lens::Witness));
    let item_at = |offset: u32| ide::item_at(view.snapshot, offset, None);
    let with_steps: FxHashSet<_> = lenses.map(|(span, _)| item_at(span.start)).collect();
    let hint = |hint: VerdictHint| {
        json!({
            "at": view.place(hint.offset),
            "label": hint.label,
            "tooltip": hint.tooltip,
            "verdict": hint.verdict,
            "hasSteps": with_steps.contains(&item_at(hint.offset)),
        })
    };
    json!({
        "colours": ide::highlights(view.snapshot, range).into_iter().map(colour).collect::<Value>(),
        "hints": ide::verdict_hints(view.snapshot, range).into_iter().map(hint).collect::<Value>(),
    })
}

fn kind_name(kind: NameKind) -> &'static str {
    match kind {
        NameKind::Variable => "variable",
        NameKind::Function => "function",
        NameKind::Value => "constant",
        NameKind::InputSet => "type",
        NameKind::Keyword => "keyword",
    }
}

pub(super) fn hover(view: &View, at: Place, theme: Theme) -> Value {
    match ide::hover(view.snapshot, view.offset(at), Style::Images(theme), None, view.cache) {
        Some((span, markdown)) => json!({"range": view.range(span), "markdown": markdown}),
        None => Value::Null,
    }
}

pub(super) fn definition(view: &View, at: Place) -> Value {
    ide::definitions(view.snapshot, view.offset(at)).first().map_or(Value::Null, |&found| view.location(found))
}

pub(super) fn completions(view: &View, at: Place) -> Value {
    let Some(completions) = ide::completions(view.snapshot, view.offset(at)) else { return Value::Null };
    let name = |name: Completion| json!({"label": name.name, "type": kind_name(name.kind), "detail": name.detail});
    json!({
        "range": view.range(completions.replaces),
        "names": completions.names.into_iter().map(name).collect::<Value>(),
    })
}

pub(super) fn fixes(view: &View, at: Place, trigger: ide::Trigger) -> Value {
    let edit = |edit: &TextEdit| json!({"range": view.range(edit.span), "text": edit.text});
    let fix = |fix: Fix| json!({"title": fix.title, "edits": fix.edits.iter().map(edit).collect::<Value>()});
    let fixes = ide::fixes(view.snapshot, Span::empty(view.offset(at)), trigger, view.folder, view.cache);
    // To hide a proved loop is never the first thing to offer.
    fixes.into_iter().skip_while(|fix| fix.hides.is_some()).map(fix).collect()
}

pub(super) fn loops(view: &View, at: Place, theme: Theme) -> Value {
    let Some(loops) = view.item(at).and_then(|id| ide::loops(view.snapshot, id, theme)) else { return Value::Null };
    let mut answer = json!(loops);
    answer["targets"] = loops.targets.into_iter().map(|target| view.location(target)).collect();
    answer
}

pub(super) fn exported_loops(view: &View, at: Place, format: ide::PictureFormat) -> Value {
    json!(view.item(at).and_then(|id| ide::exported_loops(view.snapshot, id, format)))
}

/// The page cancels it by ending the worker.
pub(super) fn steps(view: &View, at: Place, choice: StepsChoice, trigger: ide::Trigger) -> Value {
    let Some(id) = view.item(at) else { return Value::Null };
    Option::as_ref(&ide::steps_and_calls(view.snapshot, id, choice, trigger))
        .map_or(Value::Null, |steps| steps.to_json())
}

pub(super) fn exported_steps(view: &View, at: Place, choice: StepsChoice, format: ide::StepsFormat) -> Value {
    json!(view.item(at).map(|id| ide::exported_steps(view.snapshot, &[id], choice, format, &AtomicBool::new(false))))
}

pub(super) fn decode(bytes: &[u8]) -> Value {
    match read_from(bytes) {
        Ok(source) => json!({"text": *source.file.text}),
        Err(error) => json!({"fault": error.to_string()}),
    }
}
