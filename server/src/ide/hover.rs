//! Hovers: the definition, its value and its comment, one sentence, then the graphs.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::diagnostics::{Code, Diagnostic, loop_finding_at};
use super::navigation::{Symbol, symbol_at};
use super::recursion::is_plain;
use super::source::{code, documentation};
use super::steps::goes_wrong;
use super::values::{Effort, telling_value, verdict_of_value};
use crate::budget::watch;
use crate::config::Theme;
use crate::explain::{
    CALLS_NOTHING, CallView, Explanation, Judgement, Location, Naming, Verdict, clipped, code_block, explain,
    graphs_svg, judgement, markdown, place_in_text, primitive_name, result_paragraph, standing_sentence, text_graphs,
    title, visible, worst,
};
use crate::prove::Arrival;
use crate::resolve::{BuiltIn, EntityId, ROOT};
use crate::syntax::{Kind, Span};
use crate::term::{BinderId, BinderSite, Term};
use crate::workspace::{Answer, Cache, Snapshot};

/// VS Code cuts a hover at about 100,000 characters.
const MOST_IMAGE_CHARACTERS: usize = 70_000;
const MOST_GRAPHS: usize = 8;
const MOST_ARRIVALS: usize = 12;
const LONGEST_VALUE: usize = 4000;
/// For the paragraph on the size of a result, which is left out if they do not suffice.
const RESULT_STEPS: u64 = 150_000;
const WHAT_CALLS_NOTHING: &str = "An argument that calls nothing is a mere name, like the `f` in `f x`. Where you pass a \
    real function, that use gets a verdict of its own.";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    PlainText,
    Markdown,
    Images(Theme),
}

/// The address at which an editor shows the steps of an item, if it can.
pub(crate) type StepsLink<'a> = Option<&'a dyn Fn(EntityId) -> Option<String>>;

struct Writer<'a> {
    style: Style,
    steps_link: StepsLink<'a>,
    blocks: Vec<String>,
    image_characters: usize,
}

impl Writer<'_> {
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

    /// How the witness goes round, and a link to its steps.
    fn witness(&mut self, snapshot: &Snapshot, id: EntityId, round: Option<String>) {
        let is_plain = self.style == Style::PlainText;
        let link = self.steps_link.filter(|_| !is_plain && goes_wrong(snapshot, id)).and_then(|link| link(id));
        let round = round.map(|round| if is_plain { visible(&round) } else { markdown(&round) });
        let parts: Vec<String> =
            round.into_iter().chain(link.map(|link| format!("[See it go wrong]({link})"))).collect();
        if !parts.is_empty() {
            self.blocks.push(parts.join(" "));
        }
    }

    /// Below a diagnostic, which the editor shows in the same box and which says the rest.
    fn beside(&mut self, finding: &Diagnostic, snapshot: &Snapshot, id: EntityId, explanation: Explanation) {
        if let Some(view) = explanation.loops.first() {
            self.graphs(&view.calls[..view.calls.len().min(MOST_GRAPHS)]);
        }
        explanation.account.iter().for_each(|paragraph| self.paragraph(paragraph));
        self.witness(snapshot, id, explanation.round);
        // Advice that the diagnostic has no room for is on the name of a definition, unless that is this place.
        let entity = snapshot.entity(id);
        let has_other_place = !entity.is_check() && finding.span != entity.focus();
        if finding.code != Code::Lazy
            && !has_other_place
            && let Some(help) = finding.help.as_ref().filter(|_| finding.short_message() != finding.message())
        {
            self.paragraph(help);
        }
    }

    fn explanation(&mut self, snapshot: &Snapshot, id: EntityId, mut explanation: Explanation) {
        self.paragraph(&explanation.headline);
        let folded = explanation.fold_prelude().filter(|_| explanation.verdict <= Verdict::Depends);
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
        for paragraph in explanation.account.iter().chain(&explanation.helpers_summary()) {
            self.paragraph(paragraph);
        }
        self.witness(snapshot, id, explanation.round.take());
        if let Some(folded) = folded {
            self.paragraph(&folded.summary);
        }
        // Only then does the sentence speak of it.
        if let Some(shown) = explanation.simple_type.as_ref().filter(|_| explanation.headline.contains("its type")) {
            self.paragraph(&format!("Type: `{shown}`"));
        }
        for note in explanation.footnotes() {
            self.paragraph(&note);
        }
        if explanation.headline.contains(CALLS_NOTHING) {
            self.paragraph(WHAT_CALLS_NOTHING);
        }
    }

    fn source(&mut self, snapshot: &Snapshot, id: EntityId) {
        let entity = snapshot.entity(id);
        self.code("lambda", &code(entity, entity.declaration().span));
    }

    /// The `let` that defines a variable. Says whether there is one.
    fn binding(&mut self, snapshot: &Snapshot, owner: EntityId, wanted: BinderId) -> bool {
        let entity = snapshot.entity(owner);
        for term in &entity.lowered.body.terms {
            if let Term::Let { binder, value, .. } = *term
                && binder == wanted
            {
                let span = entity.lowered.binder(binder).span.to(entity.lowered.span(value));
                self.code("lambda", &code(entity, span));
                return true;
            }
        }
        false
    }

    /// Whether there is one to show.
    fn value(&mut self, snapshot: &Snapshot, id: EntityId, judgement: Judgement) -> bool {
        let value = telling_value(snapshot, id, judgement, &mut Effort::on_request(&watch::flag()));
        if let Some(value) = &value {
            self.code("lambda", &format!("= {}", clipped(value, LONGEST_VALUE)));
        }
        value.is_some()
    }
}

/// It never waits for a verdict that is not in.
pub(crate) fn hover(
    snapshot: &Snapshot,
    offset: u32,
    style: Style,
    steps_link: StepsLink,
    cache: &Cache,
) -> Option<(Span, String)> {
    let mut writer = Writer { style, steps_link, blocks: Vec::new(), image_characters: 0 };
    let id = snapshot.resolution.entity_at(offset)?;
    let entity = snapshot.entity(id);
    let symbol = symbol_at(snapshot, offset);
    let call = || looping_call(snapshot, id, offset);
    if let Some(finding) = loop_finding_at(snapshot, id, offset)
        && is_about_the_finding(snapshot, &finding, id, symbol)
    {
        let explanation = match call() {
            Some((_, explanation)) => explanation,
            None => explain(snapshot, id, judgement(snapshot, id)?),
        };
        writer.beside(&finding, snapshot, id, explanation);
        if !writer.blocks.is_empty() {
            match symbol {
                Some((_, Symbol::Entity(target))) => writer.source(snapshot, target),
                // The `self` of a fixpoint stands for the definition.
                Some((_, Symbol::Local(owner, binder)))
                    if !writer.binding(snapshot, owner, binder) && !entity.is_check() =>
                {
                    writer.source(snapshot, owner)
                }
                _ => {}
            }
            return Some((finding.span, writer.blocks.join("\n\n")));
        }
    }
    let span = match symbol {
        Some((span, Symbol::Entity(target))) => {
            definition(snapshot, target, target == id, cache, &mut writer);
            span
        }
        Some((span, Symbol::Local(owner, binder))) => {
            // The operator of a call in a loop stands for that call.
            if let Some((_, explanation)) = call().filter(|(call, _)| call.start == span.start) {
                writer.explanation(snapshot, id, explanation);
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
            if let Some((_, explanation)) = call() {
                writer.explanation(snapshot, id, explanation);
            }
            writer.paragraph(&format!("`{name}` is built in. {}", BuiltIn::described(name)?.1));
            span
        }
        None => {
            let token = entity.item.code().find(|token| token.span.shifted(entity.offset).touches(offset));
            let keyword = token.filter(|token| {
                entity.is_check() && (token.kind != Kind::Name || snapshot.entity(id).definition.is_some())
            });
            if let Some(sentence) = keyword.and(entity.expectation()).and_then(|_| standing_sentence(snapshot, id)) {
                writer.paragraph(&sentence);
            }
            let (span, explanation) = call().or_else(|| {
                Some((keyword?.span.shifted(entity.offset), explain(snapshot, id, judgement(snapshot, id)?)))
            })?;
            if entity.is_check() && entity.label().is_none() {
                writer.value(snapshot, id, judgement(snapshot, id)?);
            }
            writer.explanation(snapshot, id, explanation);
            span
        }
    };
    Some((span, writer.blocks.join("\n\n")))
}

/// Inside an underlined call, the name of another definition or a variable that is passed still has its own hover.
fn is_about_the_finding(
    snapshot: &Snapshot,
    finding: &Diagnostic,
    id: EntityId,
    symbol: Option<(Span, Symbol)>,
) -> bool {
    let Some((span, symbol)) = symbol else { return true };
    let before = snapshot.text(ROOT).get(finding.span.start as usize..span.start as usize).unwrap_or_default();
    let is_operator = before.trim_start_matches(['(', ' ']).is_empty();
    is_operator || matches!(symbol, Symbol::BuiltIn(_)) || matches!(symbol, Symbol::Entity(target) if target == id)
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

/// Where the code `is_in_sight` anyway, it comes last, so that it does not push a picture out of the box.
fn definition(snapshot: &Snapshot, id: EntityId, is_in_sight: bool, cache: &Cache, writer: &mut Writer) {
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
    let is_plain = judgement.is_some_and(|judgement| is_plain(snapshot, id, judgement));
    let code_leads = !is_in_sight || is_plain || entity.is_grammar();
    if code_leads {
        writer.source(snapshot, id);
    }
    let has_value = judgement.is_some_and(|judgement| writer.value(snapshot, id, judgement));
    for paragraph in documentation(entity) {
        writer.paragraph(&paragraph);
    }
    match judgement {
        Some(_) if is_plain => writer.paragraph(&format!("`{}` has no recursion.", title(entity))),
        Some(judgement) => {
            let mut explanation = explain(snapshot, id, judgement);
            if has_value && let Some(sentence) = verdict_of_value(snapshot, id, judgement) {
                explanation.headline = sentence;
            }
            if let Some(outcome) = judgement.outcome().filter(|_| judgement.verdict == Verdict::Terminates)
                && let Some(sizes) =
                    &*snapshot.kept(Some(id), || watch::within(RESULT_STEPS, || snapshot.result_sizes(id, cache))?)
            {
                explanation.notes.insert(0, result_paragraph(Naming { snapshot, subject: id }, sizes, outcome));
            }
            writer.explanation(snapshot, id, explanation);
        }
        None if entity.is_grammar() => writer.paragraph(&format!("`{}` is a set of inputs.", title(entity))),
        None if entity.module == ROOT => writer.paragraph(&format!("`{}` is being analysed.", title(entity))),
        None => {}
    }
    if !code_leads {
        writer.source(snapshot, id);
    }
    if entity.module != ROOT {
        writer.paragraph(&format!("From {}.", place_in_text(snapshot, Location::of(entity))));
    }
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
    if writer.binding(snapshot, owner, binder) && arrivals.is_empty() {
        return;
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
