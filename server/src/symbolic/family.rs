//! The constructors of one kind of data, each as a normal form with holes.

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use super::machine::normal::Normal;
use crate::term::Definition;

#[derive(Clone, Debug)]
pub(crate) struct Constructor {
    /// Its normal form, with a hole for each field.
    pub form: Normal,
    pub fields: usize,
    /// The definition that takes its fields and gives it. Only people need it.
    pub name: Option<Definition>,
}

impl Constructor {
    pub fn unnamed(form: Normal, fields: usize) -> Constructor {
        Constructor { form, fields, name: None }
    }

    pub fn order(&self) -> (usize, &Normal) {
        (self.fields, &self.form)
    }
}

/// Two families with the same forms are equal, whatever their names: `ZERO` and `SUCC` may be `NONE` and `SOME`.
#[derive(Clone, Debug)]
pub(crate) struct Family {
    /// By their number of fields, but for numbers that were added to them.
    pub constructors: Vec<Constructor>,
}

impl PartialEq for Family {
    fn eq(&self, other: &Family) -> bool {
        self.constructors.len() == other.constructors.len() && self.extends(other)
    }
}

impl Family {
    pub fn new(mut constructors: Vec<Constructor>) -> Family {
        constructors.sort_by(|left, right| left.order().cmp(&right.order()));
        Family { constructors }
    }

    /// The built-in booleans. Church's act just like them, so they are members too.
    pub fn booleans() -> Arc<Family> {
        static BOOLEANS: LazyLock<Arc<Family>> = LazyLock::new(|| {
            let constant = |holds| Constructor::unnamed(Normal::Boolean(holds), 0);
            Arc::new(Family { constructors: vec![constant(true), constant(false)] })
        });
        BOOLEANS.clone()
    }

    /// Whether it starts with the constructors of `other`.
    pub fn extends(&self, other: &Family) -> bool {
        self.constructors.len() >= other.constructors.len()
            && self.constructors.iter().zip(&other.constructors).all(|(mine, theirs)| mine.form == theirs.form)
    }

    /// Some files write `0` for their own zero.
    pub fn with_numbers(&self, numbers: &[u64]) -> Family {
        let mut family = self.clone();
        for &number in numbers {
            family.constructors.push(Constructor::unnamed(Normal::Number(number.into()), 0));
        }
        family
    }

    /// `None` unless [`Family::with_numbers`] made it.
    pub fn without_numbers(&self) -> Option<Family> {
        let count = 1 + self.constructors.iter().rposition(|constructor| constructor.fields > 0)?;
        if count == self.constructors.len() {
            None
        } else {
            Some(Family { constructors: self.constructors[..count].to_vec() })
        }
    }

    /// Whether their widest named constructors are one definition.
    pub fn is_named_as(&self, other: &Family) -> bool {
        self.names().last().map(Definition::fingerprint) == other.names().last().map(Definition::fingerprint)
    }

    pub fn names(&self) -> impl Iterator<Item = &Definition> {
        self.constructors.iter().filter_map(|constructor| constructor.name.as_ref())
    }

    /// Where the fields of one constructor are among those of all.
    pub fn fields_of(&self, index: usize) -> Range<usize> {
        let start = self.constructors[..index].iter().map(|constructor| constructor.fields).sum();
        start..start + self.constructors[index].fields
    }
}
