//! The choices of reading that hold for a whole file.

use super::choices::Choices;

/// Whether a name is known to have a definition.
pub(super) type IsDefined<'a> = &'a (dyn Fn(&str) -> bool + Sync);

/// All that the reading of a piece of text rests on.
#[derive(Clone, Copy)]
pub(super) struct Reading<'a> {
    pub dialect: Dialect,
    pub choices: &'a Choices,
    pub is_defined: IsDefined<'a>,
}

/// Words with a meaning of their own, unless the file defines them.
const SOFT_WORDS: [&str; 7] = ["if", "then", "check", "def", "import", "include", "use"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Dialect {
    defined_words: u8,
    /// The file has `;` terminators, so a `;` in column 0 is one too, not a comment.
    pub has_terminators: bool,
}

impl Dialect {
    pub fn defines(self, word: &str) -> bool {
        self.defined_words & Dialect::defining(word).defined_words != 0
    }

    pub fn has_conditionals(self) -> bool {
        !self.defines("if") && !self.defines("then")
    }

    pub fn defining(name: &str) -> Dialect {
        let position = SOFT_WORDS.iter().position(|&word| word == name);
        Dialect { defined_words: position.map_or(0, |position| 1 << position), has_terminators: false }
    }

    pub fn join(self, other: Dialect) -> Dialect {
        Dialect {
            defined_words: self.defined_words | other.defined_words,
            has_terminators: self.has_terminators || other.has_terminators,
        }
    }
}
