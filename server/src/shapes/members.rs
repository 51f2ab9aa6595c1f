//! How well one kind of set suits a value that must be one of its members.

use super::families::Families;
use super::suits::{Branch, Suits};
use crate::symbolic::{Family, Kind, Look, Normal, Outline, Sets, Source};
use crate::term::Definition;

pub(super) struct Member<'a> {
    pub look: &'a Look,
    branch: Branch,
    is_a_number: bool,
    /// It is built with one of the file's Church numerals, or their successor.
    is_named_church: bool,
}

impl<'a> Member<'a> {
    pub fn new(look: &'a Look, sets: &Sets, families: &Families) -> Member<'a> {
        let is_a_number = match look.outline {
            Outline::Input(set) => matches!(sets.kind(set), Kind::Nat),
            ref other => matches!(other, Outline::Number(_)),
        };
        let mut member = Member { look, branch: Branch::of(look, sets, families), is_a_number, is_named_church: false };
        let constants = &families.constants;
        member.is_named_church =
            member.is_built_with(constants.of_church()) && !member.is_built_with(constants.booleans.iter().flatten());
        member
    }

    pub fn is_built_with<'b>(&self, mut names: impl Iterator<Item = &'b Definition>) -> bool {
        match &self.look.source {
            Source::Named(own) | Source::Applied(own) => names.any(|name| name.fingerprint() == own.fingerprint()),
            Source::Nowhere | Source::InPlace => false,
        }
    }

    /// Whether it is a cell whose first part is written out.
    pub fn has_a_tag(&self) -> bool {
        matches!(&self.look.outline, Outline::Cell { first, .. } if !matches!(**first, Outline::Unseen | Outline::Input(_)))
    }

    /// A bare constant speaks for a family only by its name, since `TRUE` and `NIL` may be one term.
    pub fn in_family(&self, family: &Family) -> Suits {
        let outline = &self.look.outline;
        let mut constructors = family.constructors.iter().rev();
        match (outline, constructors.find(|constructor| may_have_form(outline, &constructor.form))) {
            (_, None) => Suits::Not,
            // `append a b = λc n. a c (b c n)` cannot be looked into until `a` is known.
            (Outline::Function, _) if family.fold_handlers == Some(self.look.awaits) => Suits::Possibly,
            (Outline::Function, _) => Suits::Strained,
            (Outline::Number(_), Some(constructor)) if !matches!(constructor.form, Normal::Number(_)) => {
                Suits::Strained
            }
            (Outline::Cell { arguments: 1.., .. }, _) => Suits::Exactly,
            _ if self.is_built_with(family.names()) => Suits::Exactly,
            _ => Suits::Possibly,
        }
    }

    pub fn in_booleans(&self, families: &Families) -> Suits {
        let of_data = families.known.iter().filter(|known| !known.is_runner_up).flat_map(|known| known.family.names());
        match self.in_family(&Family::booleans()) {
            Suits::Possibly if !self.is_named_church && !self.is_built_with(of_data) => Suits::Exactly,
            other => other,
        }
    }

    pub fn in_functions(&self) -> Suits {
        match self.look.outline {
            _ if self.is_named_church || !self.branch.is_function() => Suits::Strained,
            Outline::Function | Outline::Cell { lambdas: 1, arguments: 0, .. } => Suits::Exactly,
            _ => Suits::Loosely,
        }
    }

    pub fn in_numerals(&self) -> Suits {
        match self.look.outline {
            _ if self.is_named_church => Suits::Exactly,
            _ if self.is_a_number => Suits::Loosely,
            Outline::Numeral => Suits::Exactly,
            Outline::Cell { lambdas: 2, head: 1, arguments: 0, .. } | Outline::Boolean(false) => Suits::Possibly,
            Outline::Cell { lambdas: 2, head: 0, arguments: 1, ref first } if **first == Outline::Unseen => {
                Suits::Possibly
            }
            // By value `λf x. f (n f x)` cannot be looked into until `n` is known.
            Outline::Function if self.look.awaits == 2 => Suits::Possibly,
            Outline::Function | Outline::Cell { lambdas: 1, arguments: 0, .. } => Suits::Loosely,
            _ => Suits::Not,
        }
    }

    pub fn in_numbers(&self) -> Suits {
        if self.is_a_number { Suits::Exactly } else { Suits::Not }
    }
}

fn may_have_form(outline: &Outline, form: &Normal) -> bool {
    match (outline, form) {
        (Outline::Unseen | Outline::Input(_) | Outline::Variable | Outline::Function, _) | (_, Normal::Hole(_)) => true,
        (&Outline::Number(number), Normal::Number(wanted)) => number.is_none() || number == wanted.as_constant(),
        (Outline::Number(Some(0)), _) => form.as_boolean() == Some(false),
        (&Outline::Boolean(holds), _) => form.as_boolean() == Some(holds),
        (&Outline::Cell { lambdas: 2, head, arguments: 0, .. }, _) => form.as_boolean() == Some(head == 0),
        (Outline::Numeral | Outline::Number(_), _) => form.as_numeral().is_some(),
        (Outline::Cell { lambdas, head, arguments, first }, _) => {
            let parts = form.under_lambdas().1.arguments();
            let is_same_cell = form.start() == Some((*lambdas, *head)) && parts.len() == *arguments;
            is_same_cell && parts.first().is_none_or(|part| may_have_form(first, &part.closed(*lambdas)))
        }
    }
}
