//! `descent explain`.

use super::arguments::{Explain, ExplainFormat};
use super::input::Loaded;
use super::{Output, Status, complain, render, tell};
use crate::explain::{
    Explanation, Judgement, Paper, call_graph, call_graph_dot, explain as explanation, paper_dot, paper_picture,
    visible, worst,
};
use crate::resolve::{EntityId, ROOT};
use crate::syntax::normalised;
use crate::workspace::{Answer, Cache, Files, Snapshot};

pub(super) fn explain(arguments: &Explain, out: &mut Output) -> Status {
    let loaded = Loaded::readable(&arguments.file, arguments.analysis.settings(), &Files::for_command());
    loaded
        .and_then(|loaded| explain_item(&loaded, subject(&loaded, arguments.name.as_deref())?, arguments, out))
        .unwrap_or_else(|status| status)
}

fn subject(loaded: &Loaded, name: Option<&str>) -> Result<EntityId, Status> {
    let (snapshot, path) = (&loaded.snapshot, &loaded.path);
    let Some(name) = name else {
        return snapshot
            .own_entities()
            .rfind(|&id| !snapshot.entity(id).is_grammar())
            .ok_or_else(|| complain(&format!("`{path}` has no definition or check to explain")));
    };
    match snapshot.resolution.meaning_at_end(ROOT, &normalised(name)) {
        Some(id) if snapshot.entity(id).is_grammar() => {
            Err(complain(&format!("`{name}` is a set of inputs; name a definition")))
        }
        found => found.ok_or_else(|| complain(&format!("`{path}` does not define `{name}`"))),
    }
}

fn explain_item(loaded: &Loaded, id: EntityId, arguments: &Explain, out: &mut Output) -> Result<Status, Status> {
    let snapshot = &loaded.snapshot;
    let unchecked = || {
        tell(&render::errors(snapshot, &loaded.path));
        tell("error: the item is unchecked, because it or something that it uses has an error");
        Status::Reported
    };
    let answers = answers(snapshot, id, &loaded.cache).ok_or_else(unchecked)?;
    let judgement = worst_of(snapshot, &answers).ok_or_else(unchecked)?;
    let theme = arguments.theme;
    if arguments.analysis.paper {
        let paper = Paper::new(snapshot, id, judgement).ok_or_else(unchecked)?;
        out.line(&match arguments.format {
            ExplainFormat::Text if arguments.numbered => visible(&paper.to_numbered_text()),
            ExplainFormat::Text => visible(&paper.to_text()),
            ExplainFormat::Svg => paper_picture(&paper, theme).to_svg(),
            ExplainFormat::Dot => paper_dot(&paper),
            ExplainFormat::Tikz => paper_picture(&paper, theme).to_tikz(),
        });
        out.flush();
        paper.caveat.iter().for_each(|caveat| tell(&format!("note: {caveat}")));
        return Ok(Status::Clean);
    }
    let explanation = explanation(snapshot, id, judgement);
    match arguments.format {
        ExplainFormat::Text => out.line(&visible(&explanation.to_text())),
        ExplainFormat::Svg => out.line(&call_graph(&explanation, theme, true).0.to_svg()),
        ExplainFormat::Dot => out.bytes(call_graph_dot(&explanation).as_bytes()),
        ExplainFormat::Tikz => out.line(&call_graph(&explanation, theme, true).0.to_tikz()),
    }
    Ok(Status::Clean)
}

/// `None` if it is unchecked, or the work was cancelled.
pub(super) fn explained(snapshot: &Snapshot, id: EntityId, cache: &Cache) -> Option<Explanation> {
    Some(explanation(snapshot, id, worst_of(snapshot, &answers(snapshot, id, cache)?)?))
}

fn worst_of<'a>(snapshot: &Snapshot, answers: &'a [(EntityId, Answer)]) -> Option<Judgement<'a>> {
    worst(snapshot, answers.iter().map(|(decider, answer)| (*decider, answer)))
}

/// Those of the deciders of `id`.
fn answers(snapshot: &Snapshot, id: EntityId, cache: &Cache) -> Option<Vec<(EntityId, Answer)>> {
    if snapshot.entity(id).label().is_some() && snapshot.ruling(id).is_none() {
        snapshot.settle(id, cache);
    }
    let mut answers = Vec::new();
    for &decider in snapshot.deciders(&id) {
        let answer = snapshot.compute(decider, cache)?;
        // The rest of the file may overrule a tick on inferred inputs.
        if matches!(&answer, Answer::Outcome(outcome) if outcome.is_tick_on_inferred_inputs())
            && !snapshot.is_complete()
        {
            snapshot.analyse(cache, None);
        }
        answers.push((decider, snapshot.answer(decider).cloned().unwrap_or(answer)));
    }
    Some(answers)
}
