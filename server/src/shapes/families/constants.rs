//! The file's own names for small numerals and for the booleans, in which a witness is written.

use super::{Encoding, Form, Known, scott_form};
use crate::symbolic::Normal;
use crate::term::Definition;

const NUMERALS: u64 = 4;

#[derive(Clone, Debug, Default)]
pub(crate) struct Constants {
    /// The Church numerals from 0 up.
    pub numerals: Vec<Option<Definition>>,
    pub successor: Option<Definition>,
    /// False and true.
    pub booleans: [Option<Definition>; 2],
    /// The `λa b. b` that stands nearest to the last constructor of pairs.
    pub end_of_pairs: Option<Definition>,
    /// What to write where any value will do.
    pub filler: Option<Definition>,
    /// The file has a Church numeral above 0, or their successor.
    pub counts_with_church: bool,
}

impl Constants {
    pub(super) fn new(forms: &[&Form], families: &[Known]) -> Constants {
        let own = || forms.iter().copied().filter(|form| form.normal.under_lambdas().0 > 0);
        let is_numeral = |form: &Form, number: u64| form.normal.as_numeral() == Some(number.into());
        // One term is both 0 and false, so each takes the name that stands nearest to its kin.
        let nearest = |kin: Option<&Form>, is_wanted: &dyn Fn(&Form) -> bool| {
            let position = kin?.position;
            let wanted = own().filter(|form| is_wanted(form));
            wanted.min_by_key(|form| form.position.abs_diff(position)).map(|form| form.candidate.definition.clone())
        };
        let counting = own().find(|form| (1..NUMERALS).any(|number| is_numeral(form, number)) || is_successor(form));
        let numerals: Vec<_> =
            (0..NUMERALS).map(|number| nearest(counting, &|form| is_numeral(form, number))).collect();
        let is_boolean = |form: &Form, holds: bool| form.normal.as_boolean() == Some(holds);
        let first_false = own().find(|form| is_boolean(form, false));
        let booleans = [false, true].map(|holds| nearest(first_false, &|form| is_boolean(form, holds)));
        let scott_zero = families.iter().find_map(|known| match &known.family.constructors[..] {
            _ if known.is_prelude || known.is_runner_up || known.encoding != Encoding::Scott => None,
            [zero, successor] if zero.fields == 0 && successor.fields == 1 => zero.name.clone(),
            _ => None,
        });
        let last_pair = own().rfind(|form| form.constructor.as_ref().is_some_and(|it| it.form == scott_form(1, 0, 2)));
        Constants {
            end_of_pairs: nearest(last_pair, &|form| is_boolean(form, false)),
            filler: numerals[0].clone().or(scott_zero),
            numerals,
            successor: own().find(|form| is_successor(form)).map(|form| form.candidate.definition.clone()),
            booleans,
            counts_with_church: counting.is_some(),
        }
    }

    /// The definitions that only Church numerals have a use for.
    pub(in crate::shapes) fn of_church(&self) -> impl Iterator<Item = &Definition> {
        self.numerals.iter().chain([&self.successor]).flatten()
    }

    pub(super) fn all(&self) -> impl Iterator<Item = Option<&Definition>> {
        self.numerals
            .iter()
            .chain(&self.booleans)
            .chain([&self.filler, &self.successor, &self.end_of_pairs])
            .map(Option::as_ref)
    }
}

/// `λn f x. f (n f x)` or `λn f x. n f (f x)`.
fn is_successor(form: &Form) -> bool {
    let [n, f, x] = [0, 1, 2].map(Normal::Bound);
    let once =
        |function: &Normal, inner| Normal::Power { function: function.clone().into(), exponent: 1.into(), inner };
    let repeated = |start: Normal| Normal::Apply(once(&n, f.clone().into()).into(), start.into());
    let bodies = [once(&f, repeated(x.clone()).into()), repeated(once(&f, x.into()))];
    bodies.into_iter().any(|body| form.normal == Normal::lambdas(3, body))
}
