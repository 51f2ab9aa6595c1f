//! No sentence disagrees with its card, and a card has no name that the user did not write.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::view::{CallView, Change, LoopView, NodeView};
use super::{Explanation, Verdict, explain, judgement, title};
use crate::config::Options;
use crate::resolve::Source;
use crate::syntax::File;
use crate::workspace::{Cache, Files, Snapshot};

/// The words of `field 2 of l`, `size t`, `part of f`, `x in f`, `ε`, `second weight t` and `max |element| in l`.
const NOTATION: [&str; 12] =
    ["field", "of", "size", "part", "in", "ε", "weight", "second", "third", "max", "element", "rank"];

/// A word that is cut short keeps its `…`.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let is_in_a_word = |letter: char| letter != 'λ' && (letter.is_alphanumeric() || "_'…".contains(letter));
    text.split(move |letter| !is_in_a_word(letter)).filter(|word| word.starts_with(char::is_alphabetic))
}

fn cards(explanation: &Explanation) -> impl Iterator<Item = &CallView> {
    explanation.loops.iter().flat_map(|view| &view.calls)
}

fn foreign_names(explanation: &Explanation, written: &HashSet<&str>) -> Vec<String> {
    let composed = explanation.compositions.iter().flat_map(|view| &view.calls);
    let mut texts: Vec<&str> = Vec::new();
    for card in cards(explanation).chain(composed) {
        texts.push(&card.code);
        texts.extend(card.sources.iter().chain(&card.targets).map(|node| &node.name[..]));
    }
    texts.extend(explanation.loops.iter().flat_map(|view| &view.points).map(|(name, _)| &name[..]));
    let is_foreign = |word: &&str| !written.contains(word) && !NOTATION.contains(word) && !word.ends_with('…');
    texts.into_iter().flat_map(words).filter(is_foreign).map(|word| format!("`{word}` is not in the file")).collect()
}

/// The change from a node to the node of the same name, which holds `variable`. `None` if the card has no such node.
fn straight_arcs(card: &CallView, variable: &str) -> Option<Vec<Change>> {
    let holds_it = |node: usize| words(&card.targets[node].name).any(|word| word == variable);
    (0..card.targets.len()).find(|&node| holds_it(node))?;
    let straight =
        card.arcs.iter().filter(|arc| holds_it(arc.to) && card.sources[arc.from].name == card.targets[arc.to].name);
    Some(straight.map(|arc| arc.change).collect())
}

fn quoted(text: &str) -> impl Iterator<Item = &str> {
    text.split('`').skip(1).step_by(2).filter(|name| words(name).eq([*name]))
}

/// What a sentence says to shrink is just what is bold.
fn against_the_thread(sentence: &str, view: &LoopView) -> Option<String> {
    let (_, claim) = sentence.split_once(" shrinks ").or_else(|| sentence.split_once(" lowers "))?;
    let bold =
        || view.calls.iter().flat_map(|card| card.arcs.iter().filter(|arc| arc.on_thread).map(move |arc| (card, arc)));
    if !bold().any(|(_, arc)| arc.change == Change::Smaller) {
        return Some(format!("no bold arc descends under: {sentence}"));
    }
    let bold_words: Vec<&str> = bold().flat_map(|(card, arc)| words(&card.sources[arc.from].name)).collect();
    if let Some(word) =
        bold_words.iter().find(|word| !NOTATION.contains(word) && !words(claim).any(|said| said == **word))
    {
        return Some(format!("`{word}` is bold, but not in: {sentence}"));
    }
    let first = words(claim).next().filter(|_| !claim.starts_with("a value") && !claim.starts_with("a part"))?;
    let is_a_node = view.calls.iter().flat_map(|card| &card.sources).any(|node| node.name == first);
    (is_a_node && !bold_words.contains(&first)).then(|| format!("`{first}` is not bold under: {sentence}"))
}

/// Whether a way round ends with the value that it starts with. Without values, each card must have the arc.
fn keeps(round: &[&CallView], name: &str) -> bool {
    let value = |nodes: &[NodeView]| nodes.iter().find(|node| node.name == name).and_then(|node| node.value.clone());
    let Some(before) = round.first().and_then(|first| value(&first.sources)) else {
        let is_kept = |changes: Vec<Change>| matches!(changes[..], [Change::Same | Change::NoLarger]);
        return round.iter().all(|card| straight_arcs(card, name).is_some_and(is_kept));
    };
    // The end of a long round is not drawn.
    let last = round.iter().find(|card| card.to == round[0].from);
    last.is_none_or(|last| value(&last.targets) == Some(before))
}

fn disagreements(explanation: &Explanation) -> Vec<String> {
    let (headline, mut found) = (&explanation.headline, Vec::new());
    let guilty: Vec<&CallView> = cards(explanation).filter(|card| card.charge.is_some()).collect();
    if explanation.calls_left_out == 0 {
        found.extend(explanation.loops.iter().filter_map(|view| against_the_thread(&view.caption, view)));
    }
    if explanation.verdict == Verdict::Terminates && explanation.calls_left_out == 0 {
        found.extend(explanation.loops.first().and_then(|view| against_the_thread(headline, view)));
    }
    if explanation.verdict <= Verdict::Depends && !guilty.is_empty() {
        found.push("a call is charged".into());
    }
    if let [card] = guilty[..] {
        let reason = headline.split_once(": ").map_or("", |(_, reason)| reason);
        for name in reason.split_once(" not known to shrink").into_iter().flat_map(|(subject, _)| quoted(subject)) {
            if straight_arcs(card, name)
                .is_none_or(|changes| card.from == card.to && changes.contains(&Change::Smaller))
            {
                found.push(format!("the card shrinks `{name}`, or lacks it"));
            }
        }
    }
    let unchanged = headline.split_once(" unchanged").and_then(|(before, _)| before.rsplit_once(" with "));
    for name in unchanged.into_iter().flat_map(|(_, names)| quoted(names)) {
        if !keeps(&guilty, name) {
            found.push(format!("the cards do not keep `{name}`"));
        }
    }
    for card in cards(explanation).filter(|card| card.from == card.to) {
        let opening = format!("In `{}`, ", card.code);
        let is_alone = cards(explanation).filter(|other| other.code == card.code).count() == 1;
        let told = explanation.account.iter().find_map(|paragraph| paragraph.split_once(&opening)).filter(|_| is_alone);
        for clause in told.into_iter().flat_map(|(_, rest)| rest.split(". In `").next()).flat_map(|it| it.split("; ")) {
            let claimed = match clause.trim_end_matches('.').rsplit('`').next().unwrap_or_default() {
                " shrinks" | " shrink" => Some(Change::Smaller),
                " grows" | " grow" => Some(Change::Larger),
                verb if verb.ends_with("the same") || verb.contains("not grow") => Some(Change::NoLarger),
                verb if verb.ends_with("not known to shrink") => None,
                _ => continue,
            };
            let agrees = |changes: Vec<Change>| claimed.map_or(changes.is_empty(), |change| changes.contains(&change));
            if !clause.contains("field") && !quoted(clause).all(|name| straight_arcs(card, name).is_some_and(agrees)) {
                found.push(format!("the card of `{}` does not show: {clause}", card.code));
            }
        }
    }
    found
}

/// Of the definition `only`, or else of every item.
fn faults(path: &Path, text: &str, only: Option<&str>) -> Vec<String> {
    let source = Source { path: Some(path.into()), file: Arc::new(File::parse(text.into())) };
    let (cache, mut faults) = (Cache::default(), Vec::new());
    let snapshot = Snapshot::new(source, &Files::for_command(), Options::default(), &cache, None);
    snapshot.analyse(&cache, None);
    let files = snapshot.resolution.modules.indices().filter(|&module| !snapshot.resolution.is_prelude(module));
    let mut written: HashSet<&str> = files.flat_map(|module| words(snapshot.text(module))).collect();
    // `λfx.` binds `f` and `x`.
    for entity in snapshot.own_entities().map(|id| snapshot.entity(id)) {
        written.extend(entity.lowered.binders.iter().map(|binder| entity.item.spelling(binder.span)));
    }
    for id in snapshot.own_entities().filter(|&id| only.is_none() || snapshot.entity(id).name() == only) {
        let Some(judgement) = judgement(&snapshot, id) else { continue };
        let mut explanation = explain(&snapshot, id, judgement);
        let mut found = disagreements(&explanation);
        // The editor folds these away, under the prelude's name.
        explanation.fold_prelude();
        found.extend(foreign_names(&explanation, &written));
        found.sort();
        found.dedup();
        let (file, name) = (path.file_name().unwrap().display(), title(snapshot.entity(id)));
        faults.extend(found.into_iter().map(|fault| format!("{file}, {} `{name}`: {fault}", explanation.verdict)));
    }
    faults
}

fn programs_under(folder: &Path) -> Vec<PathBuf> {
    let mut programs = Vec::new();
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            programs.extend(programs_under(&path));
        } else if path.extension().is_some_and(|extension| extension == "lam") {
            programs.push(path);
        }
    }
    programs
}

fn faults_under(folder: &Path) -> Vec<String> {
    programs_under(folder).iter().flat_map(|path| faults(path, &read(path), None)).collect()
}

fn read(path: &Path) -> String {
    std::fs::read_to_string(path).unwrap()
}

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

#[test]
fn the_cards_of_the_fixtures_agree_with_their_sentences() {
    let faults = faults_under(&repository().join("test-fixtures"));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
#[ignore = "reads ../shared, and takes minutes"]
fn the_cards_of_the_shared_programs_and_slips_agree_with_their_sentences() {
    let [textbook, programs] = ["textbook", "programs"].map(|folder| repository().join("../shared").join(folder));
    let mut found = [faults_under(&textbook), faults_under(&programs)].concat();
    for row in read(&programs.join("index.tsv")).lines().skip(1) {
        let [file, name, old, new, ..] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let path = programs.join(file);
        found.extend(faults(&path, &read(&path).replace(old, new), Some(name)));
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}
