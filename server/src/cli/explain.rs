//! `descent explain`.

use super::arguments::{Explain, ExplainFormat};
use super::input::Loaded;
use super::{Output, Status, complain, render, tell};
use crate::explain::{
    Explanation, call_graph_dot, call_graph_svg, explain as explanation, paper_table, visible, worst,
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
    if arguments.analysis.paper && arguments.format == ExplainFormat::Text {
        let table = paper_table(snapshot, id).ok_or_else(unchecked)?;
        out.bytes(visible(&table.text).as_bytes());
        out.flush();
        table.caveat.iter().for_each(|caveat| tell(&format!("note: {caveat}")));
        return Ok(Status::Clean);
    }
    let explanation = explained(snapshot, id, &loaded.cache).ok_or_else(unchecked)?;
    match arguments.format {
        ExplainFormat::Text => out.line(&visible(&explanation.to_text())),
        ExplainFormat::Svg => out.line(&call_graph_svg(&explanation, arguments.theme, true).0),
        ExplainFormat::Dot => out.bytes(call_graph_dot(&explanation).as_bytes()),
    }
    Ok(Status::Clean)
}

/// `None` if it is unchecked, or the work was cancelled.
pub(super) fn explained(snapshot: &Snapshot, id: EntityId, cache: &Cache) -> Option<Explanation> {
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
    let judgement = worst(snapshot, answers.iter().map(|(decider, answer)| (*decider, answer)))?;
    Some(explanation(snapshot, id, judgement))
}
