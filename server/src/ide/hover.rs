//! Hovers: one sentence, then the graphs.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::navigation::{Symbol, symbol_at};
use crate::config::Theme;
use crate::explain::{
    CallView, Explanation, Location, Naming, Verdict, clipped, code_block, explain, graphs_svg, judgement, markdown,
    one_line, place_in_text, primitive_name, result_paragraph, standing_sentence, text_graphs, title, visible, worst,
};
use crate::prove::Arrival;
use crate::resolve::{BuiltIn, Entity, EntityId, ROOT};
use crate::syntax::{ItemKind, Kind, Pragmas, Span};
use crate::term::{BinderId, BinderSite};
use crate::workspace::{Answer, Cache, Snapshot};

/// VS Code cuts a hover at about 100,000 characters.
const MOST_IMAGE_CHARACTERS: usize = 70_000;
const MOST_GRAPHS: usize = 8;
const MOST_ARRIVALS: usize = 12;
const LONGEST_COMMENT: usize = 3000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    PlainText,
    Markdown,
    Images(Theme),
}

struct Writer {
    style: Style,
    blocks: Vec<String>,
    image_characters: usize,
}

impl Writer {
    fn paragraph(&mut self, text: &str) {
        self.blocks.push(if self.style == Style::PlainText { visible(text) } else { markdown(text) });
    }

    fn code(&mut self, language: &str, code: &str) {
        self.blocks.push(if self.style == Style::PlainText { visible(code) } else { code_block(language, code) });
    }

    fn list(&mut self, entries: &[String]) {
        let entry = |entry: &String| {
            format!("- {}", if self.style == Style::PlainText { visible(entry) } else { markdown(entry) })
        };
        self.blocks.push(entries.iter().map(entry).collect::<Vec<_>>().join("\n"));
    }

    fn graphs(&mut self, calls: &[CallView]) {
        if let Style::Images(theme) = self.style {
            let image = format!(
                "![size-change graphs](data:image/svg+xml;base64,{})",
                BASE64_STANDARD.encode(graphs_svg(calls, theme))
            );
            if self.image_characters + image.len() <= MOST_IMAGE_CHARACTERS {
                self.image_characters += image.len();
                return self.blocks.push(image);
            }
        }
        self.code("text", &clipped(&text_graphs(calls), 6000));
    }

    fn explanation(&mut self, mut explanation: Explanation) {
        self.paragraph(&explanation.headline);
        // Next to a guilty loop, the innocent ones would only push the advice out of sight.
        if explanation.verdict > Verdict::Depends {
            explanation.loops.truncate(1);
            explanation.calls_left_out = 0;
        }
        let mut room = MOST_GRAPHS;
        for view in &explanation.loops {
            let shown = &view.calls[..view.calls.len().min(room)];
            explanation.calls_left_out += view.calls.len() - shown.len();
            if !shown.is_empty() {
                if room < MOST_GRAPHS {
                    self.paragraph(&view.caption);
                }
                self.graphs(shown);
            }
            room -= shown.len();
        }
        explanation.simple_type.iter().for_each(|shown| self.paragraph(&format!("Type: `{shown}`")));
        explanation.footnotes().for_each(|note| self.paragraph(&note));
    }
}

/// It never waits for a verdict that is not in.
pub(crate) fn hover(snapshot: &Snapshot, offset: u32, style: Style, cache: &Cache) -> Option<(Span, String)> {
    let mut writer = Writer { style, blocks: Vec::new(), image_characters: 0 };
    let id = snapshot.resolution.entity_at(offset)?;
    let entity = snapshot.entity(id);
    let symbol = symbol_at(snapshot, offset);
    let call = || looping_call(snapshot, id, offset);
    let span = match symbol {
        Some((span, Symbol::Entity(target))) => {
            definition(snapshot, target, cache, &mut writer);
            span
        }
        Some((span, Symbol::Local(owner, binder))) => {
            // The operator of a call in a loop stands for that call.
            if let Some((_, explanation)) = call().filter(|(call, _)| call.start == span.start) {
                writer.explanation(explanation);
            }
            variable(snapshot, owner, binder, &mut writer);
            span
        }
        Some((span, Symbol::Parameter(..))) => {
            writer.paragraph(&format!(
                "`{}` is bound wherever `{}` is used.",
                &snapshot.text(ROOT)[span.range()],
                title(entity)
            ));
            span
        }
        Some((span, Symbol::BuiltIn(name))) => {
            call().into_iter().for_each(|(_, explanation)| writer.explanation(explanation));
            writer.paragraph(&format!("`{name}` is built in. {}", BuiltIn::described(name)?.1));
            span
        }
        None => {
            let token = entity.item.code().find(|token| token.span.shifted(entity.offset).touches(offset));
            let keyword = token.filter(|token| {
                entity.is_check() && (token.kind != Kind::Name || snapshot.entity(id).definition.is_some())
            });
            if let Some(sentence) = keyword.and_then(|_| standing_sentence(snapshot, id)) {
                writer.paragraph(sentence);
            }
            let (span, explanation) = call().or_else(|| {
                Some((keyword?.span.shifted(entity.offset), explain(snapshot, id, judgement(snapshot, id)?)))
            })?;
            writer.explanation(explanation);
            span
        }
    };
    Some((span, writer.blocks.join("\n\n")))
}

/// The innermost call at `offset` that is part of a loop, with that call's graphs first.
fn looping_call(snapshot: &Snapshot, id: EntityId, offset: u32) -> Option<(Span, Explanation)> {
    let mut explanation = explain(snapshot, id, judgement(snapshot, id)?);
    let spans = explanation
        .loops
        .iter()
        .flat_map(|view| &view.calls)
        .filter_map(|call| call.location)
        .filter(|location| location.module == ROOT)
        .map(|location| location.span);
    let span = spans.filter(|span| span.touches(offset)).min_by_key(|span| span.length())?;
    let is_other = |call: &CallView| call.location != Some(Location { module: ROOT, span });
    explanation.loops.iter_mut().for_each(|view| view.calls.sort_by_key(is_other));
    explanation.loops.sort_by_key(|view| view.calls.iter().all(is_other));
    Some((span, explanation))
}

fn definition(snapshot: &Snapshot, id: EntityId, cache: &Cache, writer: &mut Writer) {
    let entity = snapshot.entity(id);
    let cached = |&decider: &EntityId| Some((decider, snapshot.cached_answer(decider, cache)?));
    let imported: Vec<_> = snapshot
        .deciders(&id)
        .iter()
        .filter(|_| entity.module != ROOT)
        .map(cached)
        .collect::<Option<_>>()
        .unwrap_or_default();
    let judgement = judgement(snapshot, id)
        .or_else(|| worst(snapshot, imported.iter().map(|(decider, answer)| (*decider, answer))));
    match judgement {
        Some(judgement) => {
            let mut explanation = explain(snapshot, id, judgement);
            if let Some(outcome) = judgement.outcome().filter(|_| judgement.verdict == Verdict::Terminates)
                && let Some(sizes) = snapshot.result_sizes(id, cache)
            {
                explanation.notes.insert(0, result_paragraph(Naming { snapshot, subject: id }, &sizes, outcome));
            }
            writer.explanation(explanation);
        }
        None if entity.is_grammar() => writer.paragraph(&format!("`{}` is a set of inputs.", title(entity))),
        None if entity.module == ROOT => writer.paragraph(&format!("`{}` is being analysed.", title(entity))),
        None => {}
    }
    if entity.module != ROOT || entity.is_grammar() {
        writer.code("lambda", &clipped(&one_line(entity, entity.declaration().span, 200, |_| None), 200));
    }
    documentation(entity).iter().for_each(|paragraph| writer.paragraph(paragraph));
    if entity.module != ROOT {
        writer.paragraph(&format!("From {}.", place_in_text(snapshot, Location::of(entity))));
    }
}

/// The paragraphs of the comment directly above a definition.
pub(super) fn documentation(entity: &Entity) -> Vec<String> {
    let comments =
        entity.item.comments_above(entity.declaration().span).iter().map(|token| entity.item.spelling(token.span));
    let prose = comments
        .filter(|comment| Pragmas::read(comment).is_none() && !comment.starts_with(':'))
        .map(Pragmas::comment_text);
    let lines: Vec<&str> =
        prose.flat_map(|text| if text.is_empty() { vec![""] } else { text.lines().collect() }).map(str::trim).collect();
    let text = clipped(&lines.join("\n"), LONGEST_COMMENT);
    text.split("\n\n")
        .map(|paragraph| paragraph.trim().replace('\n', " "))
        .filter(|paragraph| !paragraph.is_empty())
        .collect()
}

/// A definition's name and parameters, as far as they are written out.
pub(super) fn head(entity: &Entity) -> Vec<&str> {
    let parameters = entity
        .lowered
        .body
        .parameters()
        .into_iter()
        .map(|binder| entity.item.spelling(entity.lowered.binder(binder).span));
    entity
        .name()
        .into_iter()
        .chain(parameters.filter(|_| matches!(entity.declaration().kind, ItemKind::Definition(_))).take(64))
        .collect()
}

fn variable(snapshot: &Snapshot, owner: EntityId, binder: BinderId, writer: &mut Writer) {
    let entity = snapshot.entity(owner);
    let name = clipped(entity.item.spelling(entity.lowered.binder(binder).span), 60);
    let mut arrivals: Vec<(Arrival, String)> = Vec::new();
    let site = entity.definition.as_ref().map(|definition| BinderSite { definition: definition.fingerprint(), binder });
    for subject in snapshot.own_entities() {
        let (Some(site), Some(Answer::Outcome(outcome))) = (site, snapshot.answer(subject)) else { continue };
        let first = outcome.arrivals.partition_point(|&(other, _)| other < site);
        for &(_, arrival) in outcome.arrivals[first..].iter().take_while(|&&(other, _)| other == site) {
            if arrivals.len() <= MOST_ARRIVALS && arrivals.iter().all(|&(known, _)| known != arrival) {
                arrivals.push((arrival, describe(Naming { snapshot, subject }, arrival)));
            }
        }
    }
    if arrivals.is_empty() {
        return writer
            .paragraph(&format!("`{name}` is a variable of `{}`. No value is known to reach it.", title(entity)));
    }
    arrivals.sort();
    let more = (arrivals.len() > MOST_ARRIVALS).then(|| "and more".to_owned());
    writer.paragraph(&format!("`{name}` is a variable of `{}`. These can flow to it:", title(entity)));
    writer.list(&arrivals.into_iter().take(MOST_ARRIVALS).map(|(_, text)| text).chain(more).collect::<Vec<_>>());
}

fn describe(naming: Naming, arrival: Arrival) -> String {
    match arrival {
        Arrival::Lambda(site) => format!("`{}`, {}", naming.function(site), naming.line(site)),
        Arrival::Delayed(site) => format!("`{}` unevaluated, {}", naming.code(site), naming.line(site)),
        Arrival::Number => "a number".into(),
        Arrival::Boolean => "a boolean".into(),
        Arrival::Primitive(primitive) => format!("`{}`", primitive_name(primitive)),
        Arrival::BuiltInFunction => "a built-in function".into(),
        Arrival::Opaque => "an opaque constant".into(),
        Arrival::Any => "`Any`, an argument from outside".into(),
    }
}
