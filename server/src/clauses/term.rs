//! Values as trees of constructors, with unknown parts.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::linear::{Sum, Unknown};

/// A constructor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Label {
    /// The same in every program. Two constructors with one key would only have to weigh the same.
    pub key: u64,
    /// Its place in its family. It alone tells two values of one set apart.
    pub index: u32,
    pub fields: u32,
    pub is_tuple: bool,
}

impl Label {
    /// What it is in every family: a value keeps its weight when a wider family takes it in.
    pub fn identity(self) -> Label {
        Label { is_tuple: false, ..self }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Term {
    /// Any value.
    Variable(Unknown),
    /// A number, or the size of something that nothing looks into.
    Number(Sum),
    Cell(Label, Arc<[Term]>),
}

impl Term {
    /// If nothing is known of it.
    pub fn as_unknown(&self) -> Option<Unknown> {
        match self {
            &Term::Variable(unknown) => Some(unknown),
            Term::Number(number) => number.as_unknown(),
            Term::Cell(..) => None,
        }
    }

    /// Whether it is a constructor without fields, or a number that is known.
    pub(super) fn is_constant(&self) -> bool {
        match self {
            Term::Variable(_) => false,
            Term::Number(number) => number.as_constant().is_some(),
            Term::Cell(_, fields) => fields.is_empty(),
        }
    }

    /// The first and the last field of a cell that has two or more. They are an element of a list, and its rest.
    ///
    /// A list's length must follow the same field, since it bounds the places that dictionary order compares.
    pub fn as_list_cell(&self) -> Option<(&Term, &Term)> {
        let Term::Cell(_, fields) = self else { return None };
        if let [element, .., rest] = &fields[..] { Some((element, rest)) } else { None }
    }

    pub(super) fn node_count(&self) -> usize {
        match self {
            Term::Cell(_, fields) => 1 + fields.iter().map(Term::node_count).sum::<usize>(),
            Term::Variable(_) | Term::Number(_) => 1,
        }
    }

    pub(super) fn add_unknowns(&self, unknowns: &mut FxHashSet<Unknown>) {
        match self {
            Term::Variable(unknown) => unknowns.extend([*unknown]),
            Term::Number(number) => unknowns.extend(number.terms().iter().map(|&(unknown, _)| unknown)),
            Term::Cell(_, fields) => fields.iter().for_each(|field| field.add_unknowns(unknowns)),
        }
    }

    pub(super) fn has_any(&self, unknowns: &FxHashSet<Unknown>) -> bool {
        match self {
            Term::Variable(unknown) => unknowns.contains(unknown),
            Term::Number(number) => number.terms().iter().any(|(unknown, _)| unknowns.contains(unknown)),
            Term::Cell(_, fields) => fields.iter().any(|field| field.has_any(unknowns)),
        }
    }

    /// With each unknown `offset` further on.
    pub(super) fn shifted(&self, offset: usize) -> Term {
        match self {
            &Term::Variable(unknown) => Term::Variable(unknown + offset),
            Term::Number(number) => Term::Number(number.shifted(offset)),
            Term::Cell(label, fields) => Term::Cell(*label, fields.iter().map(|field| field.shifted(offset)).collect()),
        }
    }
}
