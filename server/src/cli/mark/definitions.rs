//! Whether a submission's answer may be tested: it is there, has no error, and uses nothing that is forbidden.
//!
//! What the answer reaches counts, and nothing else in the file. The submission's own definitions are held to all that is
//! forbidden. What the teacher or the prelude defines is given, however it is written, unless it computes with built-ins:
//! else `toNumber n = n succ 0`, which is meant for the tests, would hand them to the student.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::explain::{Location, clipped, excerpt, listed, title};
use crate::resolve::{Entity, EntityId, LARGEST_WRITTEN_OUT, NameError, ROOT, Resolution, may_be_own_numeral};
use crate::syntax::{Forbidden, Span};
use crate::term::{Term, TermId};
use crate::workspace::Snapshot;

const NAME_WIDTH: usize = 40;

pub(super) enum Obstacle {
    Missing(String),
    /// This entity has an error of its own.
    Broken(EntityId),
    /// In words.
    NotAllowed(String),
}

/// `snapshot` has the tests at its root.
pub(super) fn obstacle(snapshot: &Snapshot, asked: &str) -> Option<Obstacle> {
    let resolution = &snapshot.resolution;
    let Some(answer) = resolution.meaning_at_end(ROOT, asked) else { return Some(Obstacle::Missing(asked.into())) };
    let reached = reached_from(resolution, answer);
    if let Some(obstacle) = error_among(resolution, &reached) {
        return Some(obstacle);
    }
    if let Some(set) = reached.iter().find_map(|&id| input_set_in(&resolution.entities[id])) {
        return Some(Obstacle::NotAllowed(format!("`{asked}` uses `{set}`, which is a set of inputs and no term")));
    }
    let forbidden = resolution.root().file.pragmas.forbids;
    let mut found: Vec<Breach> = Vec::new();
    for &id in &reached {
        for breach in breaches(resolution, id, forbidden) {
            if found.iter().all(|earlier| earlier.rule != breach.rule) {
                found.push(breach);
            }
        }
    }
    let clauses: Vec<String> = found.iter().map(|breach| breach.in_words(snapshot, answer)).collect();
    (!found.is_empty()).then(|| Obstacle::NotAllowed(format!("`{asked}` uses what is forbidden: {}", listed(&clauses))))
}

/// `start` and all that it uses, the nearest first.
pub(super) fn reached_from(resolution: &Resolution, start: EntityId) -> Vec<EntityId> {
    let (mut reached, mut pending, mut seen) = (Vec::new(), VecDeque::from([start]), FxHashSet::from_iter([start]));
    while let Some(id) = pending.pop_front() {
        reached.push(id);
        let entity = &resolution.entities[id];
        pending.extend(entity.uses().chain(entity.claimed_uses()).filter(|&used| seen.insert(used)));
    }
    reached
}

pub(super) fn error_among(resolution: &Resolution, reached: &[EntityId]) -> Option<Obstacle> {
    let culprit = *reached.iter().find(|&&id| resolution.entities[id].is_at_fault())?;
    let entity = &resolution.entities[culprit];
    let is_only_awaiting =
        entity.item.fault.is_none() && entity.lowered.errors.iter().all(|(_, error)| *error == NameError::Awaited);
    let is_missing = |name: &&str| resolution.meaning_at_end(entity.module, name).is_none();
    match resolution.asked_names_under(culprit, |_| {}).into_iter().find(is_missing) {
        Some(name) if is_only_awaiting => Some(Obstacle::Missing(name.into())),
        _ => Some(Obstacle::Broken(culprit)),
    }
}

/// A set stands for every answer at once: `FACT = Fun Nat Nat` would terminate by definition.
fn input_set_in(entity: &Entity) -> Option<String> {
    if entity.is_grammar() {
        return Some(title(entity));
    }
    let position = entity.lowered.body.terms.iter().position(|term| matches!(term, Term::Input(_)))?;
    Some(entity.item.spelling(entity.lowered.span(TermId(position as u32))).into())
}

struct Breach {
    /// The word after `forbid`.
    rule: &'static str,
    /// Such as "`succ`".
    what: String,
    owner: EntityId,
    /// Counted from the start of the owner's item.
    span: Span,
}

/// The first of each rule, in the text of one entity.
fn breaches(resolution: &Resolution, owner: EntityId, forbidden: Forbidden) -> Vec<Breach> {
    let (entity, is_submitted) = (&resolution.entities[owner], resolution.is_submitted(owner));
    let (body, mut found) = (&entity.lowered.body, Vec::<Breach>::new());
    let mut add = |rule: &'static str, span: Span, what: &dyn Fn() -> String| {
        if found.iter().all(|earlier| earlier.rule != rule) {
            found.push(Breach { rule, what: what(), owner, span });
        }
    };
    let quoted = |text: &str| format!("`{}`", clipped(text, NAME_WIDTH));
    if forbidden.recursion && is_submitted && entity.is_recursive {
        let name = entity.declaration().name().unwrap_or_default();
        add("recursion", name, &|| format!("`{}` leads back to itself", title(entity)));
    }
    let has_own_numerals = resolution.has_own_numerals(entity.module);
    let mut first_uses = vec![None; body.binder_count as usize];
    for (term, id) in body.terms.iter().zip((0..).map(TermId)) {
        let span = entity.lowered.span(id);
        let is_own_numeral = || has_own_numerals && may_be_own_numeral(entity.item.spelling(span));
        let is_given_numeral = || is_own_numeral() && resolution.home_of_numerals(entity.module, false) == ROOT;
        match *term {
            Term::Variable(binder) => _ = first_uses[binder.0 as usize].get_or_insert(id),
            // The terms of the value are numbered before those of the body.
            Term::Let { binder, value, .. }
                if forbidden.recursion
                    && is_submitted
                    && first_uses[binder.0 as usize].is_some_and(|it| it <= value) =>
            {
                let name = entity.lowered.binder(binder).span;
                add("recursion", name, &|| {
                    format!("the local {} leads back to itself", quoted(entity.item.spelling(name)))
                });
            }
            Term::Global(used) if forbidden.prelude && is_submitted && !is_given_numeral() => {
                let target = entity.target(entity.lowered.uses[used.0 as usize]).map(|it| &resolution.entities[it]);
                if let Some(target) = target.filter(|target| resolution.is_prelude(target.module)) {
                    add("prelude", span, &|| format!("`{}`", title(target)));
                }
            }
            _ if !forbidden.builtins => {}
            Term::If(..) | Term::Arithmetic(..) => {
                add("builtins", span, &|| format!("`{}`", excerpt(entity, span)));
            }
            Term::Primitive(_) if !is_given_numeral() => add("builtins", span, &|| quoted(entity.item.spelling(span))),
            // A large numeral of the file's own is built with a built-in number.
            Term::Number(number) if number > LARGEST_WRITTEN_OUT && is_own_numeral() => {}
            Term::Number(_) | Term::Boolean(_) if is_submitted && !is_given_numeral() => {
                add("builtins", span, &|| format!("`{}`", excerpt(entity, span)));
            }
            _ => {}
        }
    }
    found
}

impl Breach {
    /// "builtins (`succ`, in `add` of the prelude)".
    fn in_words(&self, snapshot: &Snapshot, answer: EntityId) -> String {
        let owner = snapshot.entity(self.owner);
        let place = place(snapshot, Location::within(owner, self.span));
        if self.owner == answer || self.rule == "recursion" {
            return format!("{} ({}, {place})", self.rule, self.what);
        }
        format!("{} ({}, in `{}` {place})", self.rule, self.what, title(owner))
    }
}

/// "on line 3" of the submission, "on line 3 of tests.lam", or "of the prelude".
pub(super) fn place(snapshot: &Snapshot, location: Location) -> String {
    let resolution = &snapshot.resolution;
    if resolution.is_prelude(location.module) {
        return "of the prelude".into();
    }
    let line = snapshot.lines(location.module).line_of(location.span.start) + 1;
    match resolution.modules[location.module].path.as_ref().and_then(|path| path.file_name()) {
        Some(name) => format!("on line {line} of {}", name.to_string_lossy()),
        None if resolution.marking.is_some_and(|it| it.tests == location.module) => {
            format!("on line {line} of the tests")
        }
        None => format!("on line {line}"),
    }
}
