//! What is no fault in the teacher's file, but is likely to give other marks than were meant.

use std::path::Path;

use super::exercise::{Exercise, Test};
use super::submissions::Submission;
use crate::resolve::{NameError, ROOT};
use crate::syntax::{Forbidden, Kind, Pragmas};
use crate::workspace::{Snapshot, canonical};

const PRAGMAS: [&str; 5] = ["asks", "forbid", "numerals", "by-name", "normal-order"];
const FORBIDDABLE: [&str; 3] = ["builtins", "prelude", "recursion"];

pub(super) fn slips(exercise: &Exercise, submissions: &[Submission]) -> Vec<String> {
    let mut slips = Vec::from_iter(exercise.tests.iter().filter_map(|test| in_test(&exercise.snapshot, test)));
    for name in &exercise.root().asks {
        if !exercise.tests.iter().any(|test| test.needs.contains(name)) {
            slips.push(format!("`{name}` is asked for, but no test uses it"));
        }
    }
    for line in near_pragmas(&exercise.snapshot) {
        slips.push(format!(
            "the comment on line {line} has no effect. A pragma is one line, such as `-- descent: forbid builtins prelude`"
        ));
    }
    if let (Some(settings), [_, _, ..]) = (&exercise.root().settings_file, submissions) {
        let is_beside = |path: &Path| canonical(path).parent() == settings.path.parent();
        if submissions.iter().any(|submission| is_beside(&submission.path)) {
            let path = settings.path.display();
            slips.push(format!(
                "it takes the settings of `{path}`, which is among the submissions. Is that file yours?"
            ));
        }
    }
    slips
}

fn in_test(snapshot: &Snapshot, test: &Test) -> Option<String> {
    let (resolution, line) = (&snapshot.resolution, test.line);
    let entity = snapshot.entity(test.id_in(resolution));
    let Some(claim) = entity.expectation() else {
        let slip = format!("the reduction on line {line} has no step, so it must end where it starts");
        return entity.claims().is_empty().then_some(slip);
    };
    if test.needs.is_empty() {
        return Some(format!("the test on line {line} uses no name that is asked for, so no answer changes it"));
    }
    let mut errors = entity.lowered.errors.iter();
    let is_awaited = errors.any(|(span, error)| *error == NameError::Awaited && span.start >= claim.sign.end);
    let is_answered = entity.claimed_uses().any(|used| {
        snapshot.entity(used).name().is_some_and(|name| resolution.is_asked(ROOT, name))
            || !resolution.asked_names_under(used, |_| {}).is_empty()
    });
    (is_awaited || is_answered).then(|| {
        format!(
            "on line {line}, what follows `is` uses a name that is asked for, so a submission can make both sides alike"
        )
    })
}

/// The lines of comments such as `-- Descent: forbid prelude`, and of a list that goes on below a `forbid`.
fn near_pragmas(snapshot: &Snapshot) -> Vec<u32> {
    let (mut lines, mut follows_forbid) = (Vec::new(), false);
    for (offset, item) in snapshot.resolution.root().file.items.iter() {
        for token in &item.tokens {
            if token.kind != Kind::Comment {
                follows_forbid = false;
                continue;
            }
            let comment = item.spelling(token.span);
            let pragmas = Pragmas::read(comment).map(|(pragmas, _)| pragmas);
            let forbids = pragmas.is_some_and(|pragmas| pragmas.forbids != Forbidden::default());
            let text = Pragmas::comment_text(comment).to_lowercase();
            let words: Vec<&str> = text.split([' ', '\t', ',', ':']).filter(|word| !word.is_empty()).collect();
            let is_list = |words: &[&str]| !words.is_empty() && words.iter().all(|word| FORBIDDABLE.contains(word));
            let is_near = match &words[..] {
                _ if pragmas.is_some() => !forbids && words.contains(&"forbid"),
                ["descent", word, ..] => PRAGMAS.contains(word),
                ["forbid", list @ ..] => is_list(list),
                list => follows_forbid && is_list(list),
            };
            if is_near {
                lines.push(snapshot.lines(ROOT).line_of(offset + token.span.start) + 1);
            }
            follows_forbid = forbids;
        }
    }
    lines
}
