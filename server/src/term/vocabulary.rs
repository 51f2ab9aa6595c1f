//! What a program calls its data, and what a value is expected to be. Only reading a value back needs it.

use rustc_hash::FxHashSet;

use super::{Definition, Fingerprint};

#[derive(Clone, Debug)]
pub(crate) struct Constructor {
    pub definition: Definition,
    pub fields: usize,
}

impl Constructor {
    pub fn fingerprint(&self) -> Fingerprint {
        self.definition.fingerprint()
    }
}

/// Constructors that belong together, by their number of fields.
#[derive(Clone, Debug)]
pub(crate) struct Family {
    pub constructors: Vec<Constructor>,
    /// It is a zero and a successor, and the program counts with them.
    pub is_numerals: bool,
}

impl Family {
    /// The end and the cell, if it is numerals or lists.
    pub fn as_sequence(&self) -> Option<&[Constructor; 2]> {
        let pair: &[Constructor; 2] = self.constructors[..].try_into().ok()?;
        (pair[0].fields == 0 && pair[1].fields > 0).then_some(pair)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Vocabulary {
    pub families: Vec<Family>,
    /// The `nil` and `cons` that `[…]` stands for.
    pub list: Option<[Constructor; 2]>,
    /// The successor that digits stand for, if the file has numerals of its own.
    pub successor: Option<Fingerprint>,
    /// The file's names for false and true.
    pub booleans: [Option<Definition>; 2],
    /// `true` is still the built-in, or the file's name for `λa b. a`.
    pub has_true: bool,
    /// The file's name for the Church numeral 0, if it counts with those.
    pub church_zero: Option<Definition>,
    /// The definitions whose names mean something else at the end of the file.
    pub hidden: FxHashSet<Fingerprint>,
}

impl Vocabulary {
    pub fn constructors(&self) -> impl Iterator<Item = &Constructor> {
        self.families.iter().flat_map(|family| &family.constructors)
    }

    pub fn family_of(&self, constructor: &Constructor) -> Option<&Family> {
        let has_it =
            |family: &&Family| family.constructors.iter().any(|it| it.fingerprint() == constructor.fingerprint());
        self.families.iter().find(has_it)
    }
}

/// It decides between readings of one term, such as 0, false and an empty list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Expected {
    #[default]
    Anything,
    Numeral,
    Boolean,
    Function,
    /// An index into [`Expectations::data`].
    Data(usize),
}

/// What each of some values is expected to be, such as the arguments of a function.
#[derive(Clone, Debug, Default)]
pub(crate) struct Expectations {
    pub values: Vec<Expected>,
    /// The constructors of each kind of data, with what is expected of their fields.
    pub data: Vec<Vec<(Constructor, Vec<Expected>)>>,
}
