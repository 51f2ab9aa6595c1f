//! Gives everything a name that Elsa can read, and that is as right at the end of the user's file as in a new one.
//!
//! A name is kept if it can be. Else it gets one that nothing has: `zero?` becomes `zero`, or `zero1` if that is taken.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::resolve::ROOT;
use crate::syntax::normalised;
use crate::term::Definition;
use crate::workspace::Snapshot;

/// Elsa's keywords, and Descent's. A definition with a built-in's name would change the lines above it too.
const RESERVED: &str = "let eval conf in if then else lambda rec def fun fn lam check import";
const BUILT_IN: &str = "true false succ pred iszero ztst Any Nat Bool";
const LONGEST_STEM: usize = 40;

pub(super) struct Names<'a> {
    snapshot: &'a Snapshot,
    /// Every name of the terms, and every new one.
    taken: FxHashSet<String>,
    variables: FxHashMap<String, String>,
}

fn is_readable(name: &str) -> bool {
    name.starts_with(char::is_alphabetic)
        && name.chars().all(is_of_a_name)
        && !RESERVED.split(' ').any(|word| word == name)
}

fn is_of_a_name(letter: char) -> bool {
    letter.is_alphanumeric() || matches!(letter, '_' | '\'')
}

impl<'a> Names<'a> {
    pub fn new(snapshot: &'a Snapshot, taken: FxHashSet<String>) -> Self {
        Names { snapshot, taken, variables: FxHashMap::default() }
    }

    /// Variables of one name get one name, so none is captured that was not before.
    pub fn variable(&mut self, name: &str) -> String {
        if is_readable(name) {
            return name.into();
        }
        if !self.variables.contains_key(name) {
            let new = self.fresh(name, "u");
            self.variables.insert(name.into(), new);
        }
        self.variables[name].clone()
    }

    /// It keeps its name only if that means this very definition at the end of the file.
    ///
    /// Of a recursive group, only a single function does. After the user's `even` and `odd`, a new `even` would call
    /// the old `odd`.
    pub fn definition(&mut self, definition: &Definition, name: &str) -> String {
        let meaning = self.snapshot.resolution.meaning_at_end(ROOT, &normalised(name));
        let meaning = meaning.and_then(|id| self.snapshot.entity(id).definition.as_ref());
        let is_single_function =
            definition.group().definitions().len() == 1 && !definition.body().parameters().is_empty();
        let is_kept = is_readable(name)
            && meaning.is_some_and(|meaning| meaning.fingerprint() == definition.fingerprint())
            && (!definition.is_recursive() || is_single_function);
        if is_kept { name.into() } else { self.fresh(name, "op") }
    }

    /// `blank` stands in for a name with no letter or digit.
    pub fn fresh(&mut self, name: &str, blank: &str) -> String {
        let letters: String =
            name.replace('-', "_").chars().filter(|&letter| is_of_a_name(letter)).take(LONGEST_STEM).collect();
        let stem = match letters.trim_start_matches(['_', '\'']) {
            "" => blank.into(),
            stem if stem.starts_with(char::is_alphabetic) => stem.into(),
            digits => format!("n{digits}"),
        };
        // After a digit, a second number would read as part of the first.
        let gap = if stem.ends_with(char::is_numeric) { "_" } else { "" };
        let (mut name, mut suffix) = (stem.clone(), 0);
        while !self.is_free(&name) {
            suffix += 1;
            name = format!("{stem}{gap}{suffix}");
        }
        self.taken.insert(name.clone());
        name
    }

    fn is_free(&self, name: &str) -> bool {
        is_readable(name)
            && !BUILT_IN.split(' ').any(|word| word == name)
            && !self.taken.contains(name)
            && self.snapshot.resolution.meaning_at_end(ROOT, &normalised(name)).is_none()
    }
}
