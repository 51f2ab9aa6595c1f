//! What the loop explorer shows of one item.

use serde::{Deserialize, Serialize};

use super::recursion::is_plain;
use super::steps::goes_wrong;
use crate::config::Theme;
use crate::explain::{Location, Standing, Verdict, call_graph, explain, folded_svg, judgement, standing, title};
use crate::resolve::{EntityId, ROOT};
use crate::workspace::Snapshot;

/// In its sentences, code stands between backticks.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Loops {
    pub name: Option<String>,
    pub verdict: Verdict,
    /// It terminates, but only with an error.
    pub is_stuck: bool,
    /// For a reduction: `holds`, `fails` or `undecided`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reduction: Option<&'static str>,
    pub headline: String,
    pub notes: Vec<String>,
    pub svg: String,
    /// Paragraphs on what the cards rest on, or on what they lack.
    pub account: Vec<String>,
    /// The loops that descend in the file's other functions, if they are not in `svg`.
    pub helpers: Option<FoldedLoops>,
    /// The prelude's loops that descend, which are not in `svg`.
    pub prelude: Option<FoldedLoops>,
    /// Whether [`steps`](super::steps) shows how it goes wrong.
    pub has_witness: bool,
    /// What each `data-target` of the pictures stands for.
    #[serde(skip)]
    pub targets: Vec<Location>,
}

#[derive(Serialize)]
pub(crate) struct FoldedLoops {
    pub summary: String,
    pub svg: String,
}

/// The definition with this name if there is one, else the item at the offset.
pub(crate) fn item_at(snapshot: &Snapshot, offset: u32, name: Option<&str>) -> Option<EntityId> {
    let here = snapshot.resolution.entity_at(offset);
    let is_named = |&id: &EntityId| snapshot.entity(id).name() == name && snapshot.entity(id).module == ROOT;
    here.filter(is_named).or_else(|| snapshot.resolution.meaning_at_end(ROOT, name?).filter(is_named)).or(here)
}

/// `None` while the verdict is not in.
pub(crate) fn loops(snapshot: &Snapshot, id: EntityId, theme: Theme) -> Option<Loops> {
    let judgement = judgement(snapshot, id)?;
    let mut explanation = explain(snapshot, id, judgement);
    if is_plain(snapshot, id, judgement) && judgement.outcome()?.any_arguments() > 0 {
        let name = title(snapshot.entity(id));
        explanation.headline = format!("`{name}` has no recursion. Each use of it has a verdict of its own.");
    }
    let folded = [explanation.fold_prelude(), explanation.fold_helpers()];
    let (picture, mut targets) = call_graph(&explanation, theme, false);
    let [prelude, helpers] = folded.map(|folded| {
        folded.map(|folded| FoldedLoops { svg: folded_svg(&folded, theme, &mut targets), summary: folded.summary })
    });
    Some(Loops {
        name: snapshot.entity(id).name().map(str::to_owned),
        verdict: explanation.verdict,
        is_stuck: judgement.is_stuck(snapshot),
        reduction: snapshot.entity(id).label().and_then(|_| standing(snapshot, id)).map(Standing::name),
        notes: explanation.footnotes().collect(),
        svg: picture.to_svg(),
        helpers,
        prelude,
        has_witness: goes_wrong(snapshot, id),
        targets,
        account: explanation.account,
        headline: explanation.headline,
    })
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum PictureFormat {
    Svg,
    Tikz,
}

/// The explorer's picture for slides and notes: with its heading, and on white.
pub(crate) fn exported_loops(snapshot: &Snapshot, id: EntityId, format: PictureFormat) -> Option<String> {
    let mut explanation = explain(snapshot, id, judgement(snapshot, id)?);
    if explanation.loops.is_empty() {
        explanation.loops = explanation.fold_helpers().map(|folded| folded.loops).unwrap_or_default();
    }
    let (picture, _) = call_graph(&explanation, Theme::Light, true);
    Some(match format {
        PictureFormat::Svg => picture.to_svg() + "\n",
        PictureFormat::Tikz => picture.to_tikz() + "\n",
    })
}
