//! Gives evidence, which has neither, its names and positions.

use super::Location;
use super::markup::clipped;
use crate::prove::{LoopPoint, Place, PointKind};
use crate::resolve::{Entity, EntityId, ROOT};
use crate::syntax::{ItemKind, Kind, Span};
use crate::term::{BinderSite, Role, Site, Term, TermId};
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

pub(super) fn excerpt(entity: &Entity, span: Span) -> String {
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

    fn step(&self, role: Role) -> String {
        match role {
            Role::Written(site) => clipped(self.binder(site).unwrap_or("x"), 24),
            Role::Predecessor => "pred".into(),
            Role::Count => "count".into(),
            Role::Repeated => "step".into(),
            Role::Part => "part".into(),
            Role::Argument => "argument".into(),
        }
    }

    /// What a field of a list cell is called.
    fn field(&self, role: Role) -> Option<&'static str> {
        let Role::Written(site) = role else { return None };
        let is_cons = self.binder_owner(site)?.name()?.eq_ignore_ascii_case("cons");
        ["head", "tail"].get(site.binder.0 as usize).copied().filter(|_| is_cons)
    }

    /// Short, for a node of a graph.
    pub fn label(&self, Place(steps): &Place) -> String {
        let Some((&first, rest)) = steps.split_first() else { return "ε".into() };
        rest.iter().fold(self.step(first), |whole, &role| {
            match self.field(role).or((role == Role::Predecessor).then_some("pred")) {
                Some(part) if whole.contains(' ') => format!("{part} ({whole})"),
                Some(part) => format!("{part} {whole}"),
                None => format!("{} in {whole}", self.step(role)),
            }
        })
    }

    /// For a sentence. `quote` is put round names.
    pub fn phrase(&self, Place(steps): &Place, quote: &str) -> String {
        let name = |role: Role| match role {
            Role::Count => "the count of repetitions".into(),
            Role::Repeated => "the repeated function".into(),
            Role::Argument => "the argument".into(),
            _ => format!("{quote}{}{quote}", self.step(role)),
        };
        let Some((&first, rest)) = steps.split_first() else { return "the term being evaluated".into() };
        rest.iter().fold(name(first), |whole, &role| match self.field(role) {
            Some(part) => format!("the {part} of {whole}"),
            None if role == Role::Predecessor => format!("the predecessor of {whole}"),
            None => format!("{}, captured by {whole}", name(role)),
        })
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

    /// Its name, the definition that it stands in if it is a nameless λ, and its place.
    fn point_parts(&self, point: &LoopPoint) -> (String, Option<String>, Option<Location>) {
        let Some(entity) = self.entity(point.site) else { return ("an input".into(), None, None) };
        let (body, term) = (&entity.lowered.body, point.site.term);
        // Each λ directly follows its body.
        let binder_at = |index: u32| match body.terms.get(index as usize) {
            Some(&Term::Lambda(binder, inner)) if inner.0 + 1 == index => {
                Some(entity.item.spelling(entity.lowered.binder(binder).span))
            }
            _ => None,
        };
        let mut binders: Vec<&str> = (term.0 + 1..).map_while(binder_at).collect();
        binders.reverse();
        let outermost = TermId(term.0 + binders.len() as u32);
        let mut owner = None;
        let name = match (point.kind, entity.name()) {
            (PointKind::Iteration, _) => format!("repeating {}", self.code(point.site)),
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
