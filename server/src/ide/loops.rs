//! What the loop explorer shows of one item.

use serde::Serialize;

use super::steps::witness;
use crate::config::Theme;
use crate::explain::{Location, Verdict, call_graph_svg, explain, judgement};
use crate::resolve::{EntityId, ROOT};
use crate::workspace::Snapshot;

/// In its sentences, code stands between backticks.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Loops {
    pub name: Option<String>,
    pub verdict: Verdict,
    pub headline: String,
    pub notes: Vec<String>,
    pub svg: String,
    /// Whether [`steps`](super::steps) shows how it goes wrong.
    pub has_witness: bool,
    /// What each `data-target` of the pictures stands for.
    #[serde(skip)]
    pub targets: Vec<Location>,
}

/// The definition with this name if there is one, else the item at the offset.
pub(crate) fn item_at(snapshot: &Snapshot, offset: u32, name: Option<&str>) -> Option<EntityId> {
    let here = snapshot.resolution.entity_at(offset);
    let is_named = |&id: &EntityId| snapshot.entity(id).name() == name && snapshot.entity(id).module == ROOT;
    here.filter(is_named).or_else(|| snapshot.resolution.meaning_at_end(ROOT, name?).filter(is_named)).or(here)
}

/// `None` while the verdict is not in.
pub(crate) fn loops(snapshot: &Snapshot, id: EntityId, theme: Theme) -> Option<Loops> {
    let explanation = explain(snapshot, id, judgement(snapshot, id)?);
    let (svg, targets) = call_graph_svg(&explanation, theme, false);
    Some(Loops {
        name: snapshot.entity(id).name().map(str::to_owned),
        verdict: explanation.verdict,
        notes: explanation.footnotes().collect(),
        svg,
        has_witness: explanation.verdict == Verdict::Diverges || witness(snapshot, id).is_some(),
        targets,
        headline: explanation.headline,
    })
}
