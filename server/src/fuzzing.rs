//! The properties that the targets in `.ci/fuzz/` explore. Only they and the tests are built with it.

mod random;

use std::path::Path;
use std::sync::Arc;

use crate::config::Theme;
use crate::explain::{call_graph, explain, judgement};
use crate::ide::{self, Style};
use crate::lsp::{frames::Frames, message};
use crate::prove::Options;
use crate::report::Report;
use crate::resolve::{LoadError, Loader, Source};
use crate::syntax::{File, Span, Text};
use crate::workspace::{Cache, Snapshot};
pub use random::random_program;

struct NoFiles;

impl Loader for NoFiles {
    fn load(&self, _: &Path) -> Result<Source, LoadError> {
        Err(LoadError::Missing)
    }
}

/// `input` is the text before an edit, the old text, the new text and the text after, joined by U+0001.
/// Following the edit gives what reading afresh does, and every feature copes with the result.
pub fn edit(input: &str) {
    let mut parts = input.splitn(4, '\u{1}');
    let [before, old, new, after] = [(); 4].map(|()| parts.next().unwrap_or_default());
    let (old_file, text): (_, Text) =
        (Arc::new(File::parse([before, old, after].concat().into())), [before, new, after].concat().into());
    let (edited, fresh) = (old_file.reparse(text.clone()), File::parse(text.clone()));
    assert!(edited == fresh, "a reparse differs from a parse");
    let cache = Cache::default();
    let analysed = |file: Arc<File>, previous: Option<&Snapshot>| {
        let snapshot = Snapshot::new(
            Source { path: None, file },
            &NoFiles,
            Options { budget_permille: 5, ..Options::default() },
            &cache,
            previous,
        );
        snapshot.analyse(&cache, None);
        snapshot.find_mends(&NoFiles, &cache);
        snapshot
    };
    let snapshot = analysed(edited.into(), Some(&analysed(old_file, None)));
    let report = |snapshot: &Snapshot| Report::new(snapshot, &ide::diagnostics(snapshot));
    assert_eq!(report(&snapshot), report(&analysed(fresh.into(), None)));
    assert!(report(&snapshot).diagnostics.iter().all(|diagnostic| diagnostic.code != "internal"));
    [before.len(), before.len() + new.len(), text.len()]
        .into_iter()
        .for_each(|offset| ask_everything(&snapshot, offset as u32, &cache));
}

fn ask_everything(snapshot: &Snapshot, offset: u32, cache: &Cache) {
    let file = &snapshot.resolution.root().file;
    ide::hover(snapshot, offset, Style::Images(Theme::Dark), None, cache);
    ide::definitions(snapshot, offset);
    ide::completions(snapshot, offset);
    ide::signature(snapshot, offset);
    ide::selections(file, offset);
    ide::folds(file);
    ide::highlights(snapshot, Span::new(0, offset as usize));
    ide::verdict_hints(snapshot, Span::new(0, offset as usize));
    ide::fixes(snapshot, Span::empty(offset), ide::Trigger::Invoked, &NoFiles, cache);
    if let Some((id, judgement)) =
        snapshot.resolution.entity_at(offset).and_then(|id| Some((id, judgement(snapshot, id)?)))
    {
        let (picture, _) = call_graph(&explain(snapshot, id, judgement), Theme::Light, true);
        picture.to_svg();
        picture.to_tikz();
    }
}

/// Formatting is idempotent, and changes nothing but white space.
pub fn format(text: &str) {
    let formatted = crate::format(text);
    assert_eq!(crate::format(&formatted), formatted);
    let tokens = |text: &str| {
        let file = File::parse(text.into());
        file.items
            .iter()
            .flat_map(|(_, item)| item.tokens.iter().map(|token| (token.kind, item.spelling(token.span).to_owned())))
            .collect::<Vec<_>>()
    };
    assert_eq!(tokens(&formatted), tokens(text));
}

/// Any bytes are read to their end, and give no more messages than they have lines.
pub fn frames(bytes: &[u8]) {
    assert!(Frames::new(bytes).map(message::decode).count() <= bytes.iter().filter(|&&byte| byte == b'\n').count());
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::RngSeed;

    /// It is read at run time, since the crate's package lacks it.
    fn fuzz_file(name: &str) -> String {
        std::fs::read_to_string(format!("{}/../.ci/fuzz/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
    }

    /// `.ci/fuzz/words.dict` has one quoted word a line.
    fn text() -> impl Strategy<Value = String> {
        let bytes = |line: &str| {
            serde_json::from_str::<String>(&line.replace("\\x", "\\u00"))
                .unwrap()
                .chars()
                .map(|byte| byte as u8)
                .collect()
        };
        let unquote = |line: &str| String::from_utf8(bytes(line)).unwrap();
        let words: Vec<String> = fuzz_file("words.dict").lines().map(unquote).collect();
        vec(select(words), 0..60).prop_map(|words| words.concat())
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn the_properties_hold_on_random_words(text in text()) {
            super::edit(&text);
            super::format(&text);
            super::frames(text.as_bytes());
        }
    }

    #[test]
    fn the_properties_hold_on_inputs_that_once_broke_them() {
        let inputs: Vec<String> = serde_json::from_str(&fuzz_file("regressions.json")).unwrap();
        for input in inputs {
            super::edit(&input);
            super::format(&input);
            super::frames(input.as_bytes());
        }
    }
}
