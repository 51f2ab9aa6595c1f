//! The kinds of data that a file has. They come from normal forms, never from names.

mod constants;
mod scott;
mod tested;

use std::hash::Hash;
use std::ops::Range;
use std::sync::{Arc, LazyLock};

use xxhash_rust::xxh3::Xxh3Default;

use super::Evaluation;
use super::machine::code::SetCode;
use super::machine::normal::Normal;
use super::machine::{Calls, Machine};
use super::sets::{Kind, SetId, Sets};
use crate::term::{Definition, Fingerprint};
pub(super) use constants::Constants;

const FORM_FUEL: u64 = 400;
const MOST_LEAVES: usize = 12;
const MOST_FIELDS: usize = 5;
const MOST_FAMILIES: usize = 20;
const MOST_SPELLINGS: usize = 6;
const MOST_GRAMMARS: usize = 16;
/// A family that the file has no part in is a later guess.
const FOREIGN: u32 = 8;

/// A definition or grammar that is in scope. Their order says which belong together.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub definition: Definition,
    /// It is the prelude's, and the file does not name it.
    pub is_foreign: bool,
}

impl Candidate {
    pub fn fingerprint_of(candidates: &[Candidate]) -> Fingerprint {
        let mut hasher = Xxh3Default::new();
        for candidate in candidates {
            (candidate.definition.fingerprint(), candidate.is_foreign).hash(&mut hasher);
        }
        Fingerprint(hasher.digest128())
    }

    /// A larger definition is neither a constructor nor the test for one.
    pub fn may_be(definition: &Definition) -> bool {
        let is_grammar = definition.body().root().is_none();
        definition.body().terms.len() <= 80 && (is_grammar || !(definition.is_recursive() || definition.has_inputs()))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Constructor {
    /// Its normal form, with a hole for each field.
    pub form: Normal,
    pub fields: usize,
}

impl Constructor {
    pub fn order(&self) -> (usize, &Normal) {
        (self.fields, &self.form)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Family {
    /// By their number of fields, but for constants that were added to them.
    pub constructors: Vec<Constructor>,
    /// The ways in which the file names them, likeliest first: `ZERO` and `SUCC` may be the terms of `NONE` and `SOME`.
    pub spellings: Vec<Spelling>,
}

/// For each constructor, the definition that takes its fields and gives it, if there is one.
pub(super) type Spelling = Vec<Option<Definition>>;

impl PartialEq for Family {
    fn eq(&self, other: &Family) -> bool {
        self.constructors.len() == other.constructors.len() && self.extends(other)
    }
}

impl Family {
    fn new(mut named: Vec<(Constructor, Option<&Form>)>) -> Family {
        named.sort_by(|(left, _), (right, _)| left.order().cmp(&right.order()));
        let spelling = named.iter().map(|(_, form)| form.map(|form| form.candidate.definition.clone())).collect();
        Family {
            constructors: named.into_iter().map(|(constructor, _)| constructor).collect(),
            spellings: vec![spelling],
        }
    }

    /// The built-in booleans. Church's act just like them, so they are members too.
    pub fn booleans() -> Arc<Family> {
        static BOOLEANS: LazyLock<Arc<Family>> = LazyLock::new(|| {
            let constant = |holds| Constructor { form: Normal::Boolean(holds), fields: 0 };
            Arc::new(Family { constructors: vec![constant(true), constant(false)], spellings: Vec::new() })
        });
        BOOLEANS.clone()
    }

    /// Whether it starts with the constructors of `other`.
    pub fn extends(&self, other: &Family) -> bool {
        self.constructors.len() >= other.constructors.len()
            && self.constructors.iter().zip(&other.constructors).all(|(mine, theirs)| mine.form == theirs.form)
    }

    /// Some files write `0` for their own zero.
    pub fn with_constants(&self, numerals: &[u64]) -> Family {
        let mut family = self.clone();
        for &numeral in numerals {
            family.constructors.push(Constructor { form: Normal::Number(numeral.into()), fields: 0 });
        }
        family
    }

    /// `None` unless [`Family::with_constants`] made it.
    pub fn without_constants(&self) -> Option<Family> {
        let count = 1 + self.constructors.iter().rposition(|constructor| constructor.fields > 0)?;
        if count == self.constructors.len() {
            return None;
        }
        Some(Family { constructors: self.constructors[..count].to_vec(), spellings: self.spellings.clone() })
    }

    /// Where the fields of one constructor are among those of all.
    pub fn fields_of(&self, index: usize) -> Range<usize> {
        let start = self.constructors[..index].iter().map(|constructor| constructor.fields).sum();
        start..start + self.constructors[index].fields
    }
}

/// A candidate with a small, closed normal form.
struct Form<'a> {
    position: usize,
    candidate: &'a Candidate,
    normal: Normal,
}

impl Form<'_> {
    /// It as a constructor of so many fields: data that holds each field once.
    fn as_constructor(&self, fields: usize) -> Option<Constructor> {
        let mut cell = &self.normal;
        for _ in 0..fields {
            let Normal::Lambda(inner) = cell else { return None };
            cell = inner;
        }
        let form = cell.with_leaves(&mut |leaf| match *leaf {
            Normal::Bound(level) if level < fields => Normal::Hole(level),
            Normal::Bound(level) => Normal::Bound(level - fields),
            _ => leaf.clone(),
        });
        let leaves = form.leaves();
        let is_held_once = |field| leaves.iter().filter(|&&leaf| *leaf == Normal::Hole(field)).count() == 1;
        if !(0..fields).all(is_held_once) || !is_data(&form, 0) {
            return None;
        }
        Some(Constructor { form, fields })
    }
}

/// Whether a form under `outer` λs is a built-in value, or hands fields and data to one of its own variables.
fn is_data(form: &Normal, outer: usize) -> bool {
    let (lambdas, mut body) = form.under_lambdas();
    let is_part = |part: &Normal| {
        let is_numeral =
            || part.under_lambdas().0 == 2 && part.leaves().iter().all(|&leaf| *leaf >= Normal::Bound(outer + lambdas));
        matches!(part, Normal::Hole(_)) || is_data(part, outer + lambdas) || (is_numeral() && !part.has_holes())
    };
    while let Normal::Apply(operator, operand) | Normal::Power { function: operator, inner: operand, .. } = body {
        let is_repeated = matches!(body, Normal::Power { exponent, .. } if exponent.as_constant() != Some(1));
        if is_repeated || !is_part(operand) {
            return false;
        }
        body = operator;
    }
    match *body {
        Normal::Bound(level) => level >= outer,
        Normal::Number(_) | Normal::Boolean(_) => true,
        _ => false,
    }
}

/// A family that some definitions suggest.
struct Found {
    family: Family,
    /// What counts against it, in the units of the guesses' costs.
    cost: u32,
    /// How far apart its constructors are defined.
    spread: usize,
}

/// A grammar that is one of the engine's sets, and so can lend its name to an inferred one.
#[derive(Debug)]
pub(super) struct NamedSet {
    pub grammar: Definition,
    pub set: SetId,
}

#[derive(Debug)]
pub(crate) struct Families {
    /// Likeliest first, each with what it adds to the cost of a guess.
    pub(super) guessed: Vec<(Arc<Family>, u32)>,
    pub(super) named: Vec<NamedSet>,
    pub(super) named_sets: Sets,
    pub(super) constants: Constants,
    fingerprint: Fingerprint,
}

impl Families {
    pub fn new(candidates: &[Candidate]) -> Families {
        let forms = forms_of(candidates);
        let (named, named_sets) = named_sets(candidates);
        let mut found = scott::families(&forms);
        found.extend(tested::families(candidates, &forms, &mut Machine::new(Evaluation::Lazy, Calls::Plain, 0)));
        for NamedSet { set, grammar } in &named {
            if let Kind::Data(family, _) = named_sets.kind(*set) {
                let is_foreign =
                    candidates.iter().any(|other| other.is_foreign && other.definition.is_identical_to(grammar));
                found.push(Found { family: (**family).clone(), cost: 4 + FOREIGN * u32::from(is_foreign), spread: 0 });
            }
        }
        let guessed = likeliest(found, candidates);
        let constants = Constants::new(&forms, &guessed);
        let mut families = Families { guessed, named, named_sets, constants, fingerprint: Fingerprint(0) };
        families.fingerprint = families.digest();
        families
    }

    /// It changes only with the constructors, so an ordinary edit leaves every other definition's fit alone.
    pub fn fingerprint(&self) -> Fingerprint {
        self.fingerprint
    }

    fn digest(&self) -> Fingerprint {
        let mut hasher = Xxh3Default::new();
        for (family, cost) in &self.guessed {
            (family.constructors.len(), cost).hash(&mut hasher);
            for constructor in &family.constructors {
                constructor.form.hash(&mut hasher);
            }
            for name in family.spellings.iter().flatten() {
                name.as_ref().map(Definition::fingerprint).hash(&mut hasher);
            }
        }
        for named in &self.named {
            named.grammar.fingerprint().hash(&mut hasher);
        }
        self.constants.counts_with_church.hash(&mut hasher);
        for constant in self.constants.all() {
            constant.map(Definition::fingerprint).hash(&mut hasher);
        }
        Fingerprint(hasher.digest128())
    }
}

/// They are read by value, so that a name stands for its form in every order: `K NIL (Y I)` is no constructor.
fn forms_of(candidates: &[Candidate]) -> Vec<Form<'_>> {
    let mut machine = Machine::new(Evaluation::Eager, Calls::Plain, 0);
    let mut forms = Vec::new();
    for (position, candidate) in candidates.iter().enumerate() {
        let normal = machine.aside(FORM_FUEL, |machine| {
            let value = machine.value_of(&candidate.definition)?;
            machine.exact_normal_form(value)
        });
        let Some(normal) = normal else { continue };
        let leaves = normal.leaves();
        if leaves.len() <= MOST_LEAVES && !leaves.iter().any(|leaf| matches!(leaf, Normal::Held(_))) {
            forms.push(Form { position, candidate, normal });
        }
    }
    forms
}

/// They are read by value too.
fn named_sets(candidates: &[Candidate]) -> (Vec<NamedSet>, Sets) {
    let mut machine = Machine::new(Evaluation::Eager, Calls::Plain, 0);
    let mut named = Vec::new();
    for Candidate { definition, .. } in candidates {
        if definition.body().root().is_none() && named.len() < MOST_GRAMMARS {
            let unit = machine.library.unit(definition);
            if let Some(set) = machine.set_for(SetCode::Grammar(unit)) {
                named.push(NamedSet { grammar: definition.clone(), set });
            }
        }
    }
    (named, std::mem::take(&mut machine.induction.sets))
}

/// Each family once. Among equally likely ones, that whose constructors stand closest comes first.
fn likeliest(mut found: Vec<Found>, candidates: &[Candidate]) -> Vec<(Arc<Family>, u32)> {
    found.sort_by_key(|found| (found.cost, found.spread));
    let mut guessed: Vec<(Family, u32)> = Vec::new();
    for Found { family, cost, .. } in found {
        let is_boolean = family.constructors.len() == 2
            && family.constructors.iter().all(|constructor| constructor.form.as_boolean().is_some());
        match guessed.iter().position(|(known, _)| *known == family) {
            Some(known) if guessed[known].0.spellings.len() < MOST_SPELLINGS => {
                guessed[known].0.spellings.extend(family.spellings)
            }
            None if !is_boolean && guessed.len() < MOST_FAMILIES => guessed.push((family, cost)),
            _ => {}
        }
    }
    for (family, _) in &mut guessed {
        family.spellings.sort_by_cached_key(|spelling| {
            (
                is_foreign(spelling, candidates),
                spelling.iter().any(Option::is_none),
                !builds_a_member(spelling, candidates),
            )
        });
    }
    guessed.into_iter().map(|(family, cost)| (Arc::new(family), cost)).collect()
}

/// Whether its widest constructor is one of the prelude's that the file never names.
fn is_foreign(spelling: &Spelling, candidates: &[Candidate]) -> bool {
    let Some(Some(widest)) = spelling.last() else { return false };
    candidates.iter().any(|other| other.is_foreign && other.definition.fingerprint() == widest.fingerprint())
}

/// Whether some constant is built from these names alone. `ONE = SUCC ZERO` speaks for them against `NONE` and `SOME`.
fn builds_a_member(spelling: &Spelling, candidates: &[Candidate]) -> bool {
    let is_named = |used: &Definition| spelling.iter().flatten().any(|name| name.fingerprint() == used.fingerprint());
    let is_alias = |used: &Definition| used.body().terms.len() == 1 && used.uses().any(|other| is_named(&other));
    candidates.iter().any(|Candidate { definition, is_foreign }| {
        !is_foreign
            && definition.body().binder_count == 0
            && definition.uses().count() > 1
            && definition.uses().all(|used| is_named(&used) || is_alias(&used))
    })
}
