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

    /// The arguments that it gives to its handler: each a field, with whether that is given all the handlers first.
    /// `None` if it has another form. `λc n. c h (t c n)` has `[(0, false), (1, true)]`.
    pub fn handed_fields(&self) -> Option<Vec<(usize, bool)>> {
        let ((handlers, _), mut fields) = (self.form.start()?, Vec::new());
        for part in self.form.under_lambdas().1.arguments() {
            let (&Normal::Hole(field), given) = part.head() else { return None };
            if given > 0 && !part.arguments().into_iter().eq((0..handlers).map(Normal::Bound)) {
                return None;
            }
            fields.push((field, given > 0));
        }
        Some(fields)
    }

    pub fn folded_fields(&self) -> Vec<usize> {
        let fields = self.handed_fields().unwrap_or_default();
        fields.into_iter().filter(|&(_, is_folded)| is_folded).map(|(field, _)| field).collect()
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
    /// If its members are their own folds, as Church's lists are: how many handlers they take.
    pub fold_handlers: Option<usize>,
}

impl PartialEq for Family {
    fn eq(&self, other: &Family) -> bool {
        self.constructors.len() == other.constructors.len() && self.extends(other)
    }
}

impl Family {
    pub fn new(mut constructors: Vec<Constructor>) -> Family {
        constructors.sort_by(|left, right| left.order().cmp(&right.order()));
        let folded = constructors.iter().find(|constructor| !constructor.folded_fields().is_empty());
        let fold_handlers = folded.map(|constructor| constructor.form.under_lambdas().0);
        Family { constructors, fold_handlers }
    }

    /// Whether no constructor looks into a field, or else all are those of one fold.
    pub fn is_well_formed(&self) -> bool {
        let Some(handlers) = self.fold_handlers else {
            return self.constructors.iter().all(|constructor| !constructor.form.applies_a_hole());
        };
        self.constructors.iter().all(|it| it.handed_fields().is_some() && it.form.under_lambdas().0 == handlers)
    }

    /// The built-in booleans. Church's act just like them, so they are members too.
    pub fn booleans() -> Arc<Family> {
        static BOOLEANS: LazyLock<Arc<Family>> = LazyLock::new(|| {
            let constant = |holds| Constructor::unnamed(Normal::Boolean(holds), 0);
            Arc::new(Family { constructors: vec![constant(true), constant(false)], fold_handlers: None })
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
            Some(Family { constructors: self.constructors[..count].to_vec(), ..*self })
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
