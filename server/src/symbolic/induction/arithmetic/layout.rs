//! Which numbers stand for a function's arguments and result.

use crate::linear::{Dimension, Form, Procedure};
use crate::symbolic::family::Family;
use crate::symbolic::graph::{Size, Unit};
use crate::symbolic::induction::symbols::DEEPEST_TUPLE;
use crate::symbolic::sets::{Kind, SetId, Sets, Signature};

/// How data is measured. A number is its value in each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum View {
    /// The cells along the last fields.
    Spine,
    Total,
    /// As `Spine`, and a list has the size of its largest element too.
    Elements,
}

impl View {
    pub const ALL: [View; 3] = [View::Spine, View::Total, View::Elements];
}

/// The slots that mean something to a reader, each with its variable. The first slot has the variable `first`.
pub(super) fn readable(slots: &[Slot], first: usize) -> Vec<(Size, Form)> {
    let numbered = slots.iter().zip(first..).filter(|(slot, _)| slot.is_readable());
    numbered.map(|(slot, variable)| (slot.size.clone(), Form::variable(variable))).collect()
}

/// One number about one argument, or about the result.
#[derive(Clone, Debug)]
pub(super) struct Slot {
    pub size: Size,
    pub dimension: Dimension,
    shape: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shape {
    /// Nothing looks into it.
    Opaque,
    /// A number or a list.
    Chain,
    Tree,
}

impl Slot {
    /// Whether it means something to a reader, as the length of a tree does not.
    pub fn is_readable(&self) -> bool {
        match (self.dimension, self.shape) {
            (Dimension::Tag | Dimension::Ignored, _) | (_, Shape::Opaque) => false,
            (Dimension::Size, Shape::Chain) => true,
            (Dimension::Size, Shape::Tree) => self.size.unit == Unit::Total,
        }
    }
}

/// It depends on the function's own sets alone, so that all its callers agree on it.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub parameters: Vec<Slot>,
    pub results: Vec<Slot>,
    pub gives_a_boolean: bool,
}

impl Layout {
    pub fn new(sets: &Sets, signature: &Signature, view: View) -> Layout {
        let gives_a_boolean =
            matches!(sets.kind(signature.result), Kind::Data(family, _) if *family == Family::booleans());
        let mut layout = Layout { parameters: Vec::new(), results: Vec::new(), gives_a_boolean };
        let unit = if view == View::Total { Unit::Total } else { Unit::Length };
        for (parameter, &set) in signature.parameters.iter().enumerate() {
            add_slots(&mut layout.parameters, sets, set, Size::of_parameter(parameter, unit), view);
        }
        add_slots(&mut layout.results, sets, signature.result, Size::of_parameter(0, unit), view);
        layout
    }

    pub fn procedure(&self) -> Procedure {
        let dimensions = |slots: &[Slot]| slots.iter().map(|slot| slot.dimension).collect();
        // The largest element of `append xs ys` is the larger of theirs.
        let is_a_maximum = |slot: &Slot| slot.size.element.is_some() && slot.dimension == Dimension::Size;
        let maxima: Vec<usize> =
            (0..self.parameters.len()).filter(|&slot| is_a_maximum(&self.parameters[slot])).collect();
        let rivals = if let [one, other] = maxima[..] { Some((one, other)) } else { None };
        Procedure { parameters: dimensions(&self.parameters), results: dimensions(&self.results), rivals }
    }

    /// A helper's caller may look into those parts, so this is only for the functions of the question itself.
    pub fn ignore_what_is_opaque(&mut self) {
        for slot in self.parameters.iter_mut().chain(&mut self.results).filter(|slot| slot.shape == Shape::Opaque) {
            slot.dimension = Dimension::Ignored;
        }
    }

    /// Whether its own view says no more of it than `Spine` does.
    pub fn is_as_in_the_spine(&self) -> bool {
        let mut slots = self.parameters.iter().chain(&self.results);
        slots.all(|slot| {
            slot.size.element.is_none() && (slot.dimension == Dimension::Tag || slot.size.unit != Unit::Total)
        })
    }
}

fn add_slots(slots: &mut Vec<Slot>, sets: &Sets, set: SetId, mut size: Size, view: View) {
    let shape = if sets.is_chain(set) { Shape::Chain } else { Shape::Tree };
    let depth = size.element.as_ref().unwrap_or(&size.part).len();
    match sets.kind(set) {
        Kind::Any | Kind::Fun(..) => {}
        Kind::Undecided => slots.push(Slot { size, dimension: Dimension::Size, shape: Shape::Opaque }),
        Kind::Nat | Kind::Church => {
            slots.push(Slot { size: Size { unit: Unit::Number, ..size }, dimension: Dimension::Size, shape })
        }
        Kind::Data(_, fields) if sets.is_tuple(set) && depth < usize::from(DEEPEST_TUPLE) => {
            for (index, &field) in fields.iter().enumerate() {
                let mut of_field = size.clone();
                of_field.element.as_mut().unwrap_or(&mut of_field.part).push(index);
                add_slots(slots, sets, field, of_field, view);
            }
        }
        // A helper that takes the tail of a stream for a part of a pair would make it seem smaller.
        Kind::Data(..) if sets.holds_streams(set) => {}
        Kind::Data(family, fields) => {
            let constants = family.constructors.iter().filter(|constructor| constructor.fields == 0).count();
            if constants == 1 && matches!(fields[..], [only] if sets.are_same(only, set)) {
                size.unit = Unit::Number;
            }
            if !fields.is_empty() {
                slots.push(Slot { size: size.clone(), dimension: Dimension::Size, shape });
            }
            if size.element.is_some() {
                return;
            }
            if constants > 1 {
                slots.push(Slot { size: size.clone(), dimension: Dimension::Tag, shape });
            }
            if let (View::Elements, Shape::Chain, &[element, _]) = (view, shape, &fields[..])
                && family.constructors.len() == constants + 1
            {
                add_slots(slots, sets, element, Size { element: Some(Vec::new()), ..size }, view);
            }
        }
    }
}
