//! Quick fixes. A cure is offered only after a trial shows that it removes the finding.

mod check_line;
mod delay;
mod fixpoint;
mod shape;
mod unindent;

use std::sync::Arc;

use super::diagnostics::{Code, Diagnostic, diagnostics, similar_names};
use super::neighbours::Neighbours;
use super::{TextEdit, apply_edits, line_ending};
use crate::explain::{Judgement, Naming, Verdict, judgement};
use crate::prove::Finding;
use crate::resolve::{EntityId, Loader, ROOT, Source};
use crate::syntax::{Kind, Span, normalised};
use crate::term::Order;
use crate::workspace::{Answer, Cache, Snapshot};

pub(crate) struct Fix {
    pub title: String,
    pub edits: Vec<TextEdit>,
    pub cures: Option<Diagnostic>,
    pub is_preferred: bool,
    /// It only hides the proved loop of this item. Such fixes come last, and none may be shown first.
    pub hides: Option<EntityId>,
}

#[derive(Clone, Copy)]
struct Trials<'a> {
    snapshot: &'a Snapshot,
    loader: &'a dyn Loader,
    cache: &'a Cache,
}

impl Trials<'_> {
    fn edited(&self, edits: &[TextEdit]) -> Snapshot {
        let root = self.snapshot.resolution.root();
        let file = Arc::new(root.file.reparse(apply_edits(&root.file.text, edits).into()));
        Snapshot::new(
            Source { path: root.path.clone(), file },
            self.loader,
            self.snapshot.options,
            self.cache,
            Some(self.snapshot),
        )
    }

    /// The verdict of `id` after the edits; `None` if it would be unchecked or stuck.
    fn verdict_after(&self, edits: &[TextEdit], id: EntityId) -> Option<Verdict> {
        let edited = self.edited(edits);
        let verdict = |&decider: &EntityId| {
            let answer = edited.compute(decider, self.cache)?;
            let is_stuck = matches!(&answer, Answer::Outcome(outcome) if outcome.stuck.is_some());
            (!is_stuck).then(|| Judgement::new(&edited, decider, &answer).verdict)
        };
        let verdicts: Option<Vec<Verdict>> =
            edited.own_entities().contains(id).then(|| edited.deciders(&id).iter().map(verdict).collect())?;
        verdicts?.into_iter().max()
    }

    fn cures(&self, edits: &[TextEdit], id: EntityId) -> bool {
        !edits.is_empty() && self.verdict_after(edits, id).is_some_and(|verdict| verdict <= Verdict::Depends)
    }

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

pub(crate) fn fixes(snapshot: &Snapshot, range: Span, loader: &dyn Loader, cache: &Cache) -> Vec<Fix> {
    let trials = Trials { snapshot, loader, cache };
    let here = snapshot.resolution.entity_at(range.start);
    let is_touched = |diagnostic: &Diagnostic| diagnostic.span.start <= range.end && range.start <= diagnostic.span.end;
    snapshot.find_mends(loader, cache);
    let mut wanted = diagnostics(snapshot);
    wanted.retain(|diagnostic| is_touched(diagnostic) || (here.is_some() && diagnostic.subject == here));
    // An editor selects the first fix, so those for what is under the cursor lead, after a likely cause of the rest.
    wanted.sort_by_key(|diagnostic| (diagnostic.code != Code::Shape, !is_touched(diagnostic)));
    let mut fixes = Vec::new();
    // A stray indent is the likely cause of whatever else is found in its item.
    if let Some((title, edits)) = unindent::unindent(trials, range.start) {
        let is_cured = |found: &&Diagnostic| matches!(found.code, Code::Reading | Code::Syntax);
        fixes.push(Fix { title, edits, cures: wanted.iter().find(is_cured).cloned(), is_preferred: true, hides: None });
    }
    for diagnostic in wanted.into_iter().take(8) {
        let cures = match (diagnostic.code, diagnostic.subject) {
            (Code::Unbound, _) => {
                import(trials, diagnostic.span).into_iter().chain(respellings(trials, diagnostic.span)).collect()
            }
            (Code::Shape, _) => shape::cure(snapshot, diagnostic.span).into_iter().collect(),
            (Code::Lazy, _) => vec![trials.pragma("normal-order")],
            (Code::Diverges | Code::MayNotTerminate, Some(id)) => loop_cures(trials, id),
            _ => Vec::new(),
        };
        let mut offered = Vec::new();
        for (index, (title, edits)) in cures.into_iter().enumerate() {
            let is_preferred = index == 0 && (diagnostic.code == Code::Lazy || !title.contains("descent:"));
            offered.push(Fix { is_preferred, title, edits, cures: Some(diagnostic.clone()), hides: None });
        }
        if let (Code::Diverges | Code::MayNotTerminate, Some(id)) = (diagnostic.code, diagnostic.subject) {
            offered.push(allowing(trials, &diagnostic, id));
        }
        for fix in offered {
            if fixes.iter().all(|other: &Fix| other.title != fix.title || other.edits != fix.edits) {
                fixes.push(fix);
            }
        }
    }
    let check = here.and_then(|id| check_line::fitting_check(trials, id));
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
        Some(Finding::Diverges(divergence)) => Some(&divergence.cycle),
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
