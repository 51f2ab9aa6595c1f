//! Quick fixes. A cure is offered only after a trial shows that it removes the finding.

mod check_line;
mod delay;
mod fixpoint;
mod shape;
mod trials;
mod unindent;

use super::diagnostics::{Code, Diagnostic, diagnostics, similar_names};
use super::neighbours::Neighbours;
use super::{TextEdit, Trigger, line_ending};
use crate::explain::{Naming, Verdict, judgement};
use crate::prove::Finding;
use crate::resolve::{EntityId, Loader, ROOT};
use crate::syntax::{Kind, Span, normalised};
use crate::term::Order;
use crate::workspace::{Cache, Snapshot};
use trials::Trials;

/// For the trials on one item, unless the user has asked for fixes.
const CURE_STEPS: u64 = 240_000;
const CHECK_LINE_STEPS: u64 = 60_000;

pub(crate) struct Fix {
    pub title: String,
    pub edits: Vec<TextEdit>,
    pub cures: Option<Diagnostic>,
    pub is_preferred: bool,
    /// It only hides the proved loop of this item. Such fixes come last, and none may be shown first.
    pub hides: Option<EntityId>,
}

impl Trials<'_> {
    /// A new line before the one that `offset` is on, indented like it.
    fn line_above(&self, offset: u32, line: &str) -> TextEdit {
        let text = self.snapshot.text(ROOT);
        let start = text[..offset as usize]
            .rfind(['\n', '\r'])
            .map_or(text.len() - text.trim_start_matches('\u{feff}').len(), |at| at + 1);
        let indent = &text[start..text.len() - text[start..].trim_start_matches([' ', '\t']).len()];
        TextEdit { span: Span::empty(start as u32), text: format!("{indent}{line}{}", line_ending(text)) }
    }

    /// A pragma for the whole file, at its top.
    fn pragma(&self, word: &str) -> Cure {
        let has_shebang = self.snapshot.text(ROOT).starts_with("#!");
        let top = if has_shebang { self.snapshot.entity(EntityId::new(0)).span().start } else { 0 };
        let line = format!("-- descent: {word}");
        (format!("Mark the file `{line}`"), vec![self.line_above(top, &line)])
    }

    /// The way in which the file writes λ, and what follows the binders.
    fn lambda(&self, binder: &str) -> String {
        let file = &self.snapshot.resolution.root().file;
        let spelling = |kind: Kind| {
            file.items.iter().find_map(|(_, item)| {
                let mut spellings =
                    item.code().filter(|token| token.kind == kind).map(|token| item.spelling(token.span));
                // These are a λ or a dot only in some places.
                spellings.find(|spelling| !matches!(*spelling, "fun" | "fn" | "lam" | "L" | "^" | "&" | ":"))
            })
        };
        let (lambda, dot) = (spelling(Kind::Lambda).unwrap_or("λ"), spelling(Kind::Dot).unwrap_or("."));
        format!(
            "{lambda}{}{binder}{}{dot} ",
            if lambda.ends_with("lambda") { " " } else { "" },
            if dot == "." { "" } else { " " }
        )
    }
}

pub(crate) fn fixes(
    snapshot: &Snapshot,
    range: Span,
    trigger: Trigger,
    loader: &dyn Loader,
    cache: &Cache,
) -> Vec<Fix> {
    let trials = Trials::new(snapshot, trigger, loader, cache);
    let here = snapshot.resolution.entity_at(range.start);
    let is_touched = |diagnostic: &Diagnostic| diagnostic.span.start <= range.end && range.start <= diagnostic.span.end;
    let all = snapshot.kept(None, || {
        snapshot.find_mends(loader, cache);
        diagnostics(snapshot)
    });
    let mut wanted: Vec<&Diagnostic> = all.iter().collect();
    wanted.retain(|diagnostic| is_touched(diagnostic) || (here.is_some() && diagnostic.subject == here));
    // An editor selects the first fix, so those for what is under the cursor lead, after a likely cause of the rest.
    wanted.sort_by_key(|diagnostic| (diagnostic.code != Code::Shape, !is_touched(diagnostic)));
    let mut fixes = Vec::new();
    // A stray indent is the likely cause of whatever else is found in its item.
    if let Some((title, edits)) = unindent::unindent(trials, range.start) {
        let is_cured = |found: &&Diagnostic| matches!(found.code, Code::Reading | Code::Syntax);
        fixes.push(Fix {
            title,
            edits,
            cures: wanted.iter().copied().find(is_cured).cloned(),
            is_preferred: true,
            hides: None,
        });
    }
    // Unasked, a selection has trials for its first loop alone.
    let mut loops_left = if trigger == Trigger::Invoked { usize::MAX } else { 1 };
    for diagnostic in wanted.into_iter().take(8) {
        let cures = match (diagnostic.code, diagnostic.subject) {
            (Code::Unbound, _) => {
                import(trials, diagnostic.span).into_iter().chain(respellings(trials, diagnostic.span)).collect()
            }
            (Code::Shape, _) => shape::cure(snapshot, diagnostic.span).into_iter().collect(),
            (Code::Lazy, _) => vec![trials.pragma("normal-order")],
            (Code::Diverges | Code::MayNotTerminate, Some(id)) if loops_left > 0 => {
                loops_left -= 1;
                trials.series(id, CURE_STEPS, |trials| loop_cures(trials, id))
            }
            _ => Vec::new(),
        };
        let mut offered = Vec::new();
        for (index, (title, edits)) in cures.into_iter().enumerate() {
            let is_preferred = index == 0 && (diagnostic.code == Code::Lazy || !title.contains("descent:"));
            offered.push(Fix { is_preferred, title, edits, cures: Some(diagnostic.clone()), hides: None });
        }
        if let (Code::Diverges | Code::MayNotTerminate, Some(id)) = (diagnostic.code, diagnostic.subject) {
            offered.push(allowing(trials, diagnostic, id));
        }
        for fix in offered {
            if fixes.iter().all(|other: &Fix| other.title != fix.title || other.edits != fix.edits) {
                fixes.push(fix);
            }
        }
    }
    let check = here.and_then(|id| trials.series(id, CHECK_LINE_STEPS, |trials| check_line::fitting_check(trials, id)));
    fixes.extend(check.map(|(line, edit)| Fix {
        title: format!("Add `{line}`"),
        edits: vec![edit],
        cures: None,
        is_preferred: false,
        hides: None,
    }));
    fixes.sort_by_key(|fix| fix.hides.is_some());
    fixes
}

type Cure = (String, Vec<TextEdit>);

/// Imports the file beside this one that defines the name at `span`.
fn import(trials: Trials, span: Span) -> Option<Cure> {
    let text = trials.snapshot.text(ROOT);
    let line = Neighbours::of(trials.snapshot).defining(&normalised(&text[span.range()]))?.import_line();
    let (offset, first) = trials.snapshot.resolution.root().file.items.iter().next()?;
    let code = first.code().next()?.span;
    // The comment above the first item stays with it.
    let mut comments = first.comments_above(code).iter().map(|comment| comment.span);
    let top = comments.find(|&comment| !first.spelling(comment).starts_with("#!")).unwrap_or(code);
    Some((format!("Add `{line}`"), vec![trials.line_above(offset + top.start, &line)]))
}

/// Each suggestion is in scope, so each removes the error.
fn respellings(trials: Trials, span: Span) -> Vec<Cure> {
    let Some(id) = trials.snapshot.resolution.entity_at(span.start) else { return Vec::new() };
    let entity = trials.snapshot.entity(id);
    let written = &trials.snapshot.text(ROOT)[span.range()];
    let places =
        || entity.lowered.errors.iter().map(|&(span, _)| span).filter(|&span| entity.item.spelling(span) == written);
    let cure = |name: String| {
        (
            format!("Change to `{name}`"),
            places().map(|span| TextEdit { span: span.shifted(entity.offset), text: name.clone() }).collect(),
        )
    };
    places()
        .next()
        .map(|first| similar_names(trials.snapshot, id, first))
        .unwrap_or_default()
        .into_iter()
        .filter(|name| name != written)
        .map(cure)
        .collect()
}

fn loop_cures(trials: Trials, id: EntityId) -> Vec<Cure> {
    let Some(judgement) = judgement(trials.snapshot, id) else { return Vec::new() };
    let cycle = match judgement.outcome().map(|outcome| &outcome.finding) {
        Some(Finding::Diverges(divergence)) => Some(&divergence.set.cycle),
        Some(Finding::Unknown(doubt)) => doubt.cycle.as_ref(),
        _ => return Vec::new(),
    };
    let mut cures: Vec<Cure> = Vec::new();
    let is_by_value = match trials.snapshot.options.order {
        Order::ByValue => true,
        Order::ByName | Order::Normal => false,
    };
    if let Some(cycle) = cycle.filter(|_| is_by_value) {
        let naming = Naming { snapshot: trials.snapshot, subject: judgement.decider };
        let (fixpoint, delays) =
            (fixpoint::by_value_form(trials, naming, id, cycle), delay::candidates(trials, naming, id, cycle));
        let together = |delay: &Vec<TextEdit>| [&fixpoint[..], delay].concat();
        if trials.cures(&fixpoint, id) {
            cures.push(("Use the call-by-value form of the fixpoint combinator".into(), fixpoint));
        } else if let Some(delay) = delays.iter().find(|delay| trials.cures(delay, id)) {
            cures.push(("Delay the branches of the eager conditional".into(), delay.clone()));
        } else if let Some(both) =
            delays.iter().filter(|_| !fixpoint.is_empty()).map(together).find(|both| trials.cures(both, id))
        {
            cures.push((
                "Use the call-by-value fixpoint combinator, and delay the branches of the conditional".into(),
                both,
            ));
        }
    }
    // Another order changes the meaning of the whole file, which a mere doubt is no reason for.
    if is_by_value && judgement.verdict == Verdict::Diverges {
        let pragmas = ["normal-order", "by-name"].map(|order| trials.pragma(order));
        cures.extend(pragmas.into_iter().filter(|(_, edits)| trials.cures(edits, id)));
    }
    cures
}

/// For a doubt it vouches that the loop ends. For a proved loop it cures nothing, and its title says so.
fn allowing(trials: Trials, diagnostic: &Diagnostic, id: EntityId) -> Fix {
    let hides = (diagnostic.code == Code::Diverges).then_some(id);
    let title = match hides {
        Some(_) => "Only hide this error, with `-- descent: allow`",
        None => "Add `-- descent: allow`",
    };
    let edits = vec![trials.line_above(trials.snapshot.entity(id).span().start, "-- descent: allow")];
    // VS Code moves a fix that names a diagnostic to the top.
    let cures = hides.is_none().then(|| diagnostic.clone());
    Fix { title: title.into(), edits, cures, is_preferred: false, hides }
}
