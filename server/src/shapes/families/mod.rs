//! The kinds of data that a file has. They come from normal forms and from where those stand, never from names.

mod constants;
mod forms;
mod scott;
mod tagged;
mod tested;

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use xxhash_rust::xxh3::Xxh3Default;

use crate::symbolic::{Constructor, Evaluation, Family, Kind, Normal, Probe, SetId, Sets};
use crate::term::{Definition, Fingerprint};
pub(crate) use constants::Constants;
pub(crate) use forms::Candidate;
use forms::{Form, forms_of};
pub(super) use scott::{Fold, scott_form};

/// How the members of a family are told apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Encoding {
    /// Each takes one handler for each constructor, and calls its own. A tuple has one constructor.
    Scott,
    /// Its cells are tuples. A test, or a tag in the first part, tells them from each other and from its constant.
    Cells,
}

#[derive(Clone, Debug)]
pub(super) struct Known {
    pub family: Arc<Family>,
    pub encoding: Encoding,
    pub is_prelude: bool,
    /// It is a second way to group constructors that have a likelier one.
    pub is_runner_up: bool,
    /// Some constant of the file is built from its names alone.
    pub builds_a_constant: bool,
    /// The definition that tells its members apart, and stands with its constructors.
    pub test: Option<Fingerprint>,
}

impl Known {
    fn new(constructors: Vec<Constructor>, encoding: Encoding) -> Known {
        Known {
            family: Family::new(constructors).into(),
            encoding,
            is_prelude: false,
            is_runner_up: false,
            builds_a_constant: false,
            test: None,
        }
    }
}

/// A grammar that is one of the engine's sets, and so can lend its name to an inferred one.
#[derive(Debug)]
pub(super) struct NamedSet {
    pub grammar: Definition,
    pub set: SetId,
}

#[derive(Debug)]
pub(crate) struct Families {
    /// The file's own come first.
    pub(super) known: Vec<Known>,
    /// The constructors that are their own folds. By value the engine has no set for them.
    pub(super) folds: Vec<Fold>,
    pub(super) named: Vec<NamedSet>,
    pub(super) named_sets: Sets,
    pub(super) constants: Constants,
    prelude: FxHashSet<Fingerprint>,
    fingerprint: Fingerprint,
}

impl Families {
    pub fn new(candidates: &[Candidate]) -> Families {
        let forms = forms_of(candidates);
        let (own, of_prelude): (Vec<&Form>, Vec<&Form>) = forms.iter().partition(|form| !form.candidate.is_prelude);
        let mut known = scott::families(&own, &of_prelude);
        known.iter_mut().for_each(|found| found.builds_a_constant = builds_a_constant(&found.family, &own));
        known.sort_by_key(|found| !found.builds_a_constant);
        known.extend(scott::fold_families(&own));
        known.extend(tagged::families(candidates, &own));
        known.extend(tested::families(candidates, &own));
        known.extend(scott::families(&of_prelude, &[]).into_iter().map(|found| Known { is_prelude: true, ..found }));
        let (named, named_sets) = named_sets(candidates);
        for NamedSet { set, .. } in &named {
            if let Kind::Data(family, _) = named_sets.kind(*set)
                && known.iter().all(|other| other.family != *family)
            {
                known.push(Known::new(family.constructors.clone(), Encoding::Cells));
            }
        }
        let prelude = candidates.iter().filter(|candidate| candidate.is_prelude);
        let mut families = Families {
            constants: Constants::new(&own, &known),
            known,
            folds: scott::folds(&own),
            named,
            named_sets,
            prelude: prelude.map(|candidate| candidate.definition.fingerprint()).collect(),
            fingerprint: Fingerprint(0),
        };
        families.fingerprint = families.digest();
        families
    }

    /// It changes only with the constructors, so an ordinary edit leaves every other definition's fit alone.
    pub fn fingerprint(&self) -> Fingerprint {
        self.fingerprint
    }

    pub(super) fn is_prelude(&self, definition: &Definition) -> bool {
        self.prelude.contains(&definition.fingerprint())
    }

    pub(super) fn is_constant(&self, definition: &Definition) -> bool {
        let mut all =
            self.known.iter().filter(|known| !known.is_runner_up).flat_map(|known| &known.family.constructors);
        all.any(|it| {
            it.fields == 0 && it.name.as_ref().is_some_and(|name| name.fingerprint() == definition.fingerprint())
        })
    }

    /// The constructor with this form, by the first name that a family has for it.
    pub(super) fn constructor(&self, form: Normal, fields: usize) -> Constructor {
        let mut all = self.known.iter().flat_map(|known| &known.family.constructors);
        let named = all.find(|constructor| constructor.form == form && constructor.name.is_some());
        named.cloned().unwrap_or(Constructor::unnamed(form, fields))
    }

    fn digest(&self) -> Fingerprint {
        let mut hasher = Xxh3Default::new();
        for known in &self.known {
            (known.family.constructors.len(), known.encoding, known.is_prelude, known.is_runner_up).hash(&mut hasher);
            known.test.hash(&mut hasher);
            for constructor in &known.family.constructors {
                (&constructor.form, constructor.name.as_ref().map(Definition::fingerprint)).hash(&mut hasher);
            }
        }
        for named in &self.named {
            named.grammar.fingerprint().hash(&mut hasher);
        }
        (&self.folds, self.constants.counts_with_church, self.prelude.len()).hash(&mut hasher);
        for constant in self.constants.all() {
            constant.map(Definition::fingerprint).hash(&mut hasher);
        }
        Fingerprint(hasher.digest128())
    }
}

/// Whether some constant is built from these names alone. `ONE = SUCC ZERO` speaks for them against `NONE` and `SOME`.
fn builds_a_constant(family: &Family, forms: &[&Form]) -> bool {
    let is_named = |used: &Definition| family.names().any(|name| name.fingerprint() == used.fingerprint());
    let is_alias = |used: &Definition| used.body().terms.len() == 1 && used.uses().any(|other| is_named(&other));
    forms.iter().map(|form| form.definition()).any(|constant| {
        constant.body().binder_count == 0
            && constant.uses().count() > 1
            && constant.uses().all(|used| is_named(&used) || is_alias(&used))
    })
}

/// They are read by value, as the forms are.
fn named_sets(candidates: &[Candidate]) -> (Vec<NamedSet>, Sets) {
    let mut probe = Probe::new(Evaluation::Eager);
    let mut named = Vec::new();
    for Candidate { definition, .. } in candidates {
        if definition.body().root().is_none()
            && let Some(set) = probe.set_of(definition)
        {
            named.push(NamedSet { grammar: definition.clone(), set });
        }
    }
    (named, probe.into_sets())
}
