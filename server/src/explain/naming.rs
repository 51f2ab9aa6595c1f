//! Gives evidence, which has neither, its names and positions.

use super::Location;
use super::markup::clipped;
use crate::prove::{LoopPoint, Place, PointKind};
use crate::resolve::{Entity, EntityId, ROOT};
use crate::syntax::{ItemKind, Kind, Span};
use crate::term::{BinderId, BinderSite, Body, Role, Site, Term, TermId};
use crate::workspace::Snapshot;

pub(super) const QUESTION_WIDTH: usize = 72;
const EXCERPT_WIDTH: usize = 56;
/// The name of a nameless λ has its body, if that is no longer than this.
const SHORT_BODY: usize = 16;

/// The evidence is about `subject`.
#[derive(Clone, Copy)]
pub(crate) struct Naming<'a> {
    pub snapshot: &'a Snapshot,
    pub subject: EntityId,
}

enum Part {
    /// A variable of the user's that a function has captured.
    Captured(String),
    /// An argument that a function of the prelude was given, such as the tail of a list. It counts from 1.
    Field(usize),
    Predecessor,
    Other,
}

/// The code in `span` on one line, without comments. `rewrite` may replace a token.
pub(crate) fn one_line(
    entity: &Entity,
    span: Span,
    most_tokens: usize,
    mut rewrite: impl FnMut(Span) -> Option<String>,
) -> String {
    let tokens = &entity.item.tokens[entity.item.tokens.partition_point(|token| token.span.end <= span.start)..];
    let (mut line, mut previous_end) = (String::new(), None);
    for token in tokens
        .iter()
        .take_while(|token| token.span.start < span.end)
        .filter(|token| token.kind != Kind::Comment)
        .take(most_tokens)
    {
        if previous_end.replace(token.span.end).is_some_and(|end| end < token.span.start) {
            line.push(' ');
        }
        let inside = Span { start: token.span.start.max(span.start), end: token.span.end.min(span.end) };
        line += &rewrite(inside).unwrap_or_else(|| entity.item.spelling(inside).to_owned());
    }
    line
}

pub(crate) fn excerpt(entity: &Entity, span: Span) -> String {
    clipped(&one_line(entity, span, EXCERPT_WIDTH + 1, |_| None), EXCERPT_WIDTH)
}

/// A definition's name, or a check's text.
pub(crate) fn title(entity: &Entity) -> String {
    match (entity.name(), &entity.declaration().kind) {
        (Some(name), _) => clipped(name, EXCERPT_WIDTH),
        (None, &ItemKind::Check { expression, .. }) if entity.item.fault.is_none() => {
            excerpt(entity, entity.item.span(expression))
        }
        _ => excerpt(entity, entity.declaration().span),
    }
}

/// What an entity's question starts with: its name, or the text of its check.
pub(super) fn subject_of(snapshot: &Snapshot, id: EntityId) -> String {
    let entity = snapshot.entity(snapshot.completed_check(id).unwrap_or(id));
    match (entity.name(), &entity.declaration().kind) {
        (Some(name), _) => name.to_owned(),
        (None, &ItemKind::Check { expression, .. }) if entity.item.fault.is_none() => {
            one_line(entity, entity.item.span(expression), usize::MAX, |_| None)
        }
        _ => title(entity),
    }
}

/// Those of the λs whose body is `term`, innermost first.
pub(super) fn binders_above(body: &Body, term: TermId) -> Vec<BinderId> {
    // Each λ directly follows its body.
    let binder_at = |index: u32| match body.terms.get(index as usize) {
        Some(&Term::Lambda(binder, inner)) if inner.0 + 1 == index => Some(binder),
        _ => None,
    };
    (term.0 + 1..).map_while(binder_at).collect()
}

/// "line 3", with the file if it is another.
pub(crate) fn place_in_text(snapshot: &Snapshot, location: Location) -> String {
    let line = snapshot.lines(location.module).line_of(location.span.start) + 1;
    match snapshot.resolution.modules[location.module].path.as_ref().and_then(|path| path.file_name()) {
        _ if location.module == ROOT => format!("line {line}"),
        Some(name) => format!("line {line} of {}", name.to_string_lossy()),
        None => "the prelude".into(),
    }
}

impl<'a> Naming<'a> {
    pub fn owner(&self, site: Site) -> Option<EntityId> {
        self.snapshot.resolution.entity_with(site.definition, self.subject)
    }

    fn entity(&self, site: Site) -> Option<&'a Entity> {
        self.owner(site).map(|id| self.snapshot.entity(id))
    }

    pub fn location(&self, site: Site) -> Option<Location> {
        self.entity(site).map(|entity| Location::within(entity, entity.lowered.span(site.term)))
    }

    pub fn code(&self, site: Site) -> String {
        self.entity(site).map_or_else(|| "…".into(), |entity| excerpt(entity, entity.lowered.span(site.term)))
    }

    /// The λ at `site`, written as one even if its variables stand before an `=`.
    pub fn function(&self, site: Site) -> String {
        let Some(entity) = self.entity(site) else { return "…".into() };
        let (mut binders, mut term) = (Vec::new(), site.term);
        while let Term::Lambda(binder, body) = entity.lowered.body[term] {
            binders.push(entity.item.spelling(entity.lowered.binder(binder).span));
            term = body;
        }
        let function =
            clipped(&format!("λ{}. {}", binders.join(" "), excerpt(entity, entity.lowered.span(term))), EXCERPT_WIDTH);
        match entity.name().filter(|_| entity.lowered.body.root() == Some(site.term)) {
            Some(name) => format!("{name} = {function}"),
            None => function,
        }
    }

    pub fn line(&self, site: Site) -> String {
        self.location(site).map_or_else(|| "an input".into(), |location| place_in_text(self.snapshot, location))
    }

    /// Whether the call is `x x …`, the inside of a fixpoint combinator.
    pub fn is_self_application(&self, site: Site) -> bool {
        self.entity(site).is_some_and(|entity| {
            let body = &entity.lowered.body;
            let (head, arguments) = body.spine(site.term);
            matches!(body[head], Term::Variable(_)) && arguments.first().is_some_and(|&first| body[first] == body[head])
        })
    }

    /// The call that stands for a way round a loop: the last, if possible outside a fixpoint combinator.
    pub fn telling_call(&self, calls: &[Site]) -> Option<Site> {
        calls.iter().copied().max_by_key(|&site| !self.is_self_application(site))
    }

    fn binder_owner(&self, site: BinderSite) -> Option<&'a Entity> {
        self.snapshot.resolution.entity_with(site.definition, self.subject).map(|id| self.snapshot.entity(id))
    }

    pub fn binder(&self, site: BinderSite) -> Option<&'a str> {
        let entity = self.binder_owner(site)?;
        Some(entity.item.spelling(entity.lowered.binder(site.binder).span)).filter(|name| !name.is_empty())
    }

    /// The prelude is the reader's own only while it is what they ask about.
    fn is_users(&self, entity: &Entity) -> bool {
        let is_prelude = |entity: &Entity| self.snapshot.resolution.is_prelude(entity.module);
        !is_prelude(entity) || is_prelude(self.snapshot.entity(self.subject))
    }

    pub fn is_written(&self, site: Site) -> bool {
        self.entity(site).is_some_and(|entity| self.is_users(entity))
    }

    pub fn is_written_point(&self, point: &LoopPoint) -> bool {
        point.kind == PointKind::Expression && self.is_written(point.site)
    }

    /// The calls among `sites` that the user wrote, each once. A `let` is no call. Nor is `l z (λh t. f t)` listed
    /// beside the `f t` in it, or the `x x` of a fixpoint combinator beside anything else.
    pub fn written_calls(&self, sites: &[Site]) -> Vec<Site> {
        let mut calls: Vec<(Site, Location)> = Vec::new();
        for &site in sites.iter().filter(|&&site| self.is_written(site)) {
            calls.extend(
                self.location(site).filter(|&new| calls.iter().all(|&(_, known)| known != new)).map(|new| (site, new)),
            );
        }
        let rank = |site: Site| {
            let body = &self.entity(site)?.lowered.body;
            let (head, arguments) = body.spine(site.term);
            let is_named = matches!(body[head], Term::Variable(_) | Term::Global(_));
            Some((is_named, !arguments.is_empty(), !self.is_self_application(site)))
        };
        let best = calls.iter().map(|&(site, _)| rank(site)).max().flatten();
        calls.retain(|&(site, _)| rank(site) == best);
        let holds = |outer: Location, inner: Location| {
            outer != inner
                && outer.module == inner.module
                && outer.span.start <= inner.span.start
                && inner.span.end <= outer.span.end
        };
        let is_operator_of =
            |inner: Location, outer: Location| holds(outer, inner) && outer.span.start == inner.span.start;
        let all = calls.clone();
        calls.retain(|&(_, call)| !all.iter().any(|&(_, other)| is_operator_of(call, other)));
        let is_innermost = |call: Location| !calls.iter().any(|&(_, other)| holds(call, other));
        calls.iter().filter(|&&(_, call)| is_innermost(call)).map(|&(site, _)| site).collect()
    }

    fn variable(&self, role: Role) -> Option<String> {
        let Role::Written(site) = role else { return None };
        Some(clipped(self.binder(site)?, 24))
    }

    /// One step into a value. A variable has its name there only if the user wrote it.
    fn part(&self, role: Role) -> Part {
        let Role::Written(site) = role else {
            return if role == Role::Predecessor { Part::Predecessor } else { Part::Other };
        };
        match (self.binder_owner(site), self.variable(role)) {
            (Some(owner), Some(name)) if self.is_users(owner) => Part::Captured(name),
            (Some(owner), _) => {
                let position = owner.lowered.body.parameters().iter().position(|&binder| binder == site.binder);
                position.map_or(Part::Other, |position| Part::Field(position + 1))
            }
            (None, _) => Part::Other,
        }
    }

    /// The variable that the place `index` of `point` starts with. Those with no name are numbered.
    fn root(&self, point: &LoopPoint, index: usize) -> Option<Result<String, usize>> {
        let is_unnamed = |Place(steps): &&Place| matches!(steps[..], [only] if self.variable(only).is_none());
        let first = *point.places[index].0.first()?;
        Some(self.variable(first).ok_or_else(|| point.places[..=index].iter().filter(is_unnamed).count().max(1)))
    }

    /// For a row of the paper's table, where a place is ε or one variable.
    pub fn label(&self, Place(steps): &Place) -> String {
        match steps.first() {
            None => "ε".into(),
            Some(&role @ Role::Written(_)) => self.variable(role).unwrap_or_else(|| "x".into()),
            Some(Role::Predecessor) => "pred".into(),
            Some(Role::Count) => "count".into(),
            Some(Role::Repeated) => "step".into(),
            Some(Role::Part) => "part".into(),
            Some(Role::Argument) => "argument".into(),
        }
    }

    /// Short, for a node of a graph.
    pub fn place_label(&self, point: &LoopPoint, place: usize) -> String {
        let Some(root) = self.root(point, place) else { return "ε".into() };
        let mut label = root.unwrap_or_else(|number| format!("#{number}"));
        for &role in &point.places[place].0[1..] {
            label = match self.part(role) {
                Part::Captured(name) => format!("{name} in {label}"),
                Part::Field(number) => format!("field {number} of {label}"),
                Part::Predecessor if label.contains(' ') => format!("({label}) − 1"),
                Part::Predecessor => format!("{label} − 1"),
                Part::Other => format!("part of {label}"),
            };
        }
        label
    }

    /// For a sentence. `quote` is put round names.
    pub fn phrase(&self, point: &LoopPoint, place: usize, quote: &str) -> String {
        let Some(root) = self.root(point, place) else { return "the term being evaluated".into() };
        let mut phrase =
            root.map_or_else(|number| format!("the unnamed value #{number}"), |name| format!("{quote}{name}{quote}"));
        for &role in &point.places[place].0[1..] {
            phrase = match self.part(role) {
                Part::Captured(name) => format!("{quote}{name}{quote}, captured by {phrase}"),
                Part::Field(number) => format!("field {number} of {phrase}"),
                Part::Predecessor => format!("the predecessor of {phrase}"),
                Part::Other => format!("a part of {phrase}"),
            };
        }
        phrase
    }

    /// The function or other thing that a loop comes back to, and where it is.
    pub fn point(&self, point: &LoopPoint) -> (String, Option<Location>) {
        let (name, owner, location) = self.point_parts(point);
        (owner.map(|owner| format!("{}: ", clipped(&owner, 24))).unwrap_or_default() + &name, location)
    }

    /// For a sentence: "at `down n`", or "in `Y`" where the function has no name of its own.
    pub fn at_point(&self, point: &LoopPoint) -> String {
        match self.point_parts(point) {
            (_, Some(owner), _) => format!("in `{owner}`"),
            (name, None, _) => format!("at `{name}`"),
        }
    }

    /// The function of `point` applied to its parameters, as in `take n l`, if a definition is that function.
    pub fn call_of(&self, point: &LoopPoint) -> Option<String> {
        let entity = self.entity(point.site)?;
        let body = &entity.lowered.body;
        let mut term = body.root()?;
        // As in `Z (λtake n l. …)`.
        if let Term::Apply(_, function) = body[term] {
            term = function;
        }
        while let Term::Lambda(_, inner) = body[term] {
            term = inner;
        }
        let parameters: String =
            (0..point.places.len()).map(|place| format!(" {}", self.place_label(point, place))).collect();
        (term == point.site.term).then(|| title(entity) + &parameters)
    }

    /// Its name, the definition that it stands in if it is a nameless λ, and its place.
    fn point_parts(&self, point: &LoopPoint) -> (String, Option<String>, Option<Location>) {
        let Some(entity) = self.entity(point.site) else { return ("an input".into(), None, None) };
        let (body, term) = (&entity.lowered.body, point.site.term);
        let spelled = |&binder| entity.item.spelling(entity.lowered.binder(binder).span);
        let binders: Vec<&str> = binders_above(body, term).iter().rev().map(spelled).collect();
        let outermost = TermId(term.0 + binders.len() as u32);
        let mut owner = None;
        let name = match (point.kind, entity.name()) {
            (PointKind::Iteration, _) => self.code(point.site),
            _ if entity.is_grammar() => title(entity),
            (_, Some(name)) if body.root() == Some(outermost) => {
                [name].into_iter().chain(binders).collect::<Vec<_>>().join(" ")
            }
            _ if binders.is_empty() => self.code(point.site),
            _ => {
                owner = entity.name().map(|_| title(entity));
                let code = self.code(point.site);
                format!("λ{}. {}", binders.join(" "), if code.chars().count() <= SHORT_BODY { &code } else { "…" })
            }
        };
        let whole = entity.lowered.span(outermost);
        let head = Span { end: entity.lowered.span(term).start, ..whole };
        (
            clipped(&name, EXCERPT_WIDTH),
            owner,
            Some(Location::within(entity, if head.start < head.end { head } else { whole })),
        )
    }
}
