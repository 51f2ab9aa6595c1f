//! Tries the changes of brackets and of indent that `resolve` suspects are needed, and keeps those that help.

use std::sync::Arc;

use super::{Answer, Cache, Snapshot};
use crate::prove::Finding;
use crate::resolve::{Change, Clash, EntityId, Loader, ROOT, Source, Strength, Suspect};
use crate::syntax::Span;

/// For one file. Each trial may read the text again, so a large file has fewer.
const MOST_TRIALS: usize = 100;
const FEWEST_TRIALS: usize = 2;
const MOST_BYTES_READ: usize = 4 << 20;
/// So many doubtful suspects of a recursive group are tried in every combination.
const MOST_COMBINED: usize = 3;

/// A change that a trial has shown to help. Its spans count from the start of the item of `owner`.
#[derive(Clone)]
pub(crate) struct Mend {
    pub owner: EntityId,
    pub clash: Clash,
    pub change: Change,
}

/// How well some entities fare, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Grade {
    Terminates,
    Depends,
    Unknown,
    /// They diverge, or are stuck.
    Faulty,
    Unchecked,
}

impl Grade {
    fn calls_for(self, strength: Strength) -> bool {
        match strength {
            Strength::Certain => true,
            Strength::IfUnproved => self >= Grade::Depends,
            Strength::IfUnknown => self >= Grade::Unknown,
            Strength::IfFaulty => self >= Grade::Faulty,
        }
    }
}

struct Trials<'a> {
    original: &'a Snapshot,
    loader: &'a dyn Loader,
    cache: &'a Cache,
    /// The last trial. Each is an edit of the one before, so the file is copied only once.
    latest: Option<Arc<Snapshot>>,
    left: usize,
    kept: Vec<Mend>,
}

/// Helpers come first, and stay mended while their users are tried, so that each change is judged by what it adds.
pub(super) fn find(snapshot: &Snapshot, loader: &dyn Loader, cache: &Cache) -> Vec<Mend> {
    let mut suspected: Vec<EntityId> = snapshot.unusual_entities().collect();
    suspected.retain(|&id| snapshot.entity(id).suspicion.is_some() && !snapshot.is_allowed(id));
    let group_of = |&id: &EntityId| snapshot.entity(id).definition.as_ref().map(|own| own.group().fingerprint());
    suspected.sort_by_key(|id| (snapshot.entity(*id).rank, group_of(id)));
    let mut groups: Vec<&[EntityId]> =
        suspected.chunk_by(|a, b| snapshot.entity(*a).is_recursive && group_of(a) == group_of(b)).collect();
    groups.sort_by_key(|group| (snapshot.entity(group[0]).rank, group[0]));
    let left = (MOST_BYTES_READ / snapshot.text(ROOT).len().max(1)).clamp(FEWEST_TRIALS, MOST_TRIALS);
    let mut trials = Trials { original: snapshot, loader, cache, latest: None, left, kept: Vec::new() };
    for group in groups {
        if trials.left == 0 {
            break;
        }
        let mends = trials.mends_for(group).unwrap_or_default();
        trials.kept.extend(mends);
    }
    trials.kept
}

impl Trials<'_> {
    /// The first change that gives a clean answer; else the one that gives the best.
    fn mends_for(&mut self, group: &[EntityId]) -> Option<Vec<Mend>> {
        let mut before = grade(self.original, group, self.cache)?;
        if !before.calls_for(group.iter().filter_map(|&id| self.original.entity(id).suspicion).min()?) {
            return None;
        }
        let mut suspects = Vec::new();
        for suspect in group.iter().flat_map(|&id| self.original.resolution.suspects(id)) {
            if before.calls_for(suspect.strength) && !self.kept.iter().any(|mend| is_about(mend, &suspect)) {
                suspects.push(suspect);
            }
        }
        if !suspects.is_empty() && self.uses_mended(group) {
            before = self.trial(group, &[])?.0;
            suspects.retain(|suspect| before.calls_for(suspect.strength));
        }
        let (certain, doubtful): (Vec<Suspect>, Vec<Suspect>) =
            suspects.into_iter().partition(|suspect| suspect.strength == Strength::Certain);
        let mut best = None;
        // A clash that is certain is mended if the result is clean. Any other change must gain something.
        let mut to_beat = before;
        for chosen in choices(&certain, &doubtful) {
            let is_certain = chosen.len() == certain.len();
            for mends in alternatives(&chosen) {
                let Some((after, has_clash)) = self.trial(group, &mends) else { return best };
                let is_clean = after <= Grade::Depends;
                let is_better = after < to_beat && (is_clean || to_beat >= Grade::Faulty);
                if !has_clash && (is_better || (is_clean && is_certain)) {
                    if is_clean {
                        return Some(mends);
                    }
                    (best, to_beat) = (Some(mends), after);
                }
            }
        }
        best
    }

    /// Whether the mends that are kept may have changed the answers of the group.
    fn uses_mended(&self, group: &[EntityId]) -> bool {
        let rank_of = |id: EntityId| self.original.entity(id).rank;
        self.kept.iter().any(|mend| rank_of(mend.owner) < rank_of(group[0]))
    }

    /// How the group fares with these mends besides those that are kept, and whether it still has a certain clash.
    fn trial(&mut self, group: &[EntityId], mends: &[Mend]) -> Option<(Grade, bool)> {
        self.left = self.left.checked_sub(1).filter(|_| !self.original.is_cancelled())?;
        let (original, root) = (self.original, self.original.resolution.root());
        let mut edits: Vec<(Span, &str)> = Vec::new();
        for mend in self.kept.iter().chain(mends) {
            let offset = original.entity(mend.owner).offset;
            edits.extend(mend.change.edits.iter().map(|&(span, text)| (span.shifted(offset), text)));
        }
        edits.sort_by_key(|&(span, text)| (span, text == "("));
        let text = edited(&root.file.text, &edits).into();
        let last_file = &self.latest.as_deref().unwrap_or(original).resolution.root().file;
        let source = Source { path: root.path.clone(), file: Arc::new(last_file.reparse(text)) };
        let trial = match self.latest.take() {
            Some(latest) => Snapshot::after(latest, source, self.loader, original.options, self.cache),
            None => Snapshot::new(source, self.loader, original.options, self.cache, Some(original)),
        };
        let trial = self.latest.insert(Arc::new(trial));
        let now_at = |offset: u32| trial.resolution.entity_at(moved(offset, &edits));
        let group: Vec<EntityId> =
            group.iter().map(|&id| now_at(original.entity(id).span().start)).collect::<Option<_>>()?;
        let mut suspects = group.iter().flat_map(|&id| trial.resolution.suspects(id));
        let mut has_clash = suspects.any(|suspect| suspect.strength == Strength::Certain);
        // A line that is set free must be an item of its own, with no error.
        for mend in mends.iter().filter(|mend| matches!(mend.clash, Clash::Indent)) {
            let line = now_at(original.entity(mend.owner).offset + mend.change.span.end);
            has_clash |= line.is_none_or(|line| group.contains(&line) || trial.entity(line).item.fault.is_some());
        }
        Some((grade(trial, &group, self.cache)?, has_clash))
    }
}

/// Whether both are about the same text. A function that is given to a fixpoint combinator is searched twice.
fn is_about(mend: &Mend, suspect: &Suspect) -> bool {
    mend.owner == suspect.owner && mend.change.span.start == suspect.changes[0].span.start
}

/// All that are certain, with each subset of the doubtful ones, the smallest first.
fn choices<'a>(certain: &'a [Suspect], doubtful: &'a [Suspect]) -> Vec<Vec<&'a Suspect>> {
    let mut choices = vec![certain.iter().collect::<Vec<_>>()];
    for suspect in doubtful.iter().take(MOST_COMBINED) {
        for index in 0..choices.len() {
            choices.push([&choices[index][..], &[suspect]].concat());
        }
    }
    if doubtful.len() > MOST_COMBINED {
        choices.push(certain.iter().chain(doubtful).collect());
    }
    choices.retain(|chosen| !chosen.is_empty());
    choices.sort_by_key(Vec::len);
    choices
}

/// The likeliest change of each, and then the next likeliest of those that have one.
fn alternatives(chosen: &[&Suspect]) -> Vec<Vec<Mend>> {
    let count = chosen.iter().map(|suspect| suspect.changes.len()).max().unwrap_or(0);
    let mend = |suspect: &Suspect, index: usize| {
        let change = suspect.changes.get(index).unwrap_or(&suspect.changes[0]).clone();
        Mend { owner: suspect.owner, clash: suspect.clash, change }
    };
    (0..count).map(|index| chosen.iter().map(|suspect| mend(suspect, index)).collect()).collect()
}

/// The worst of the answers. `None` if the work is cancelled.
fn grade(snapshot: &Snapshot, group: &[EntityId], cache: &Cache) -> Option<Grade> {
    let mut worst = Grade::Terminates;
    for &decider in group.iter().flat_map(|id| snapshot.deciders(id)) {
        if snapshot.question(decider).is_none() {
            return Some(Grade::Unchecked);
        }
        let answer = snapshot.answer(decider).cloned().or_else(|| snapshot.compute(decider, cache))?;
        worst = worst.max(match answer {
            Answer::Outcome(outcome) => match outcome.finding {
                _ if outcome.stuck.is_some() => Grade::Faulty,
                Finding::Terminates(_) => Grade::Terminates,
                Finding::Depends(_) => Grade::Depends,
                Finding::Unknown(_) => Grade::Unknown,
                Finding::Diverges(_) => Grade::Faulty,
            },
            Answer::Failed(_) => Grade::Unknown,
        });
    }
    Some(worst)
}

/// `edits` are in order.
fn edited(text: &str, edits: &[(Span, &str)]) -> String {
    let (mut edited, mut copied) = (String::with_capacity(text.len() + edits.len()), 0);
    for &(span, replacement) in edits {
        edited.push_str(&text[copied..span.start as usize]);
        edited.push_str(replacement);
        copied = span.end as usize;
    }
    edited + &text[copied..]
}

/// Where the text at `offset` is after the edits.
fn moved(offset: u32, edits: &[(Span, &str)]) -> u32 {
    let mut moved = offset;
    for (span, replacement) in edits.iter().filter(|(span, _)| span.start < offset) {
        moved = moved + replacement.len() as u32 - span.length();
    }
    moved
}
