//! Abstract values and states: trees of bounded height, whose name paths are numbered in preorder.

use smallvec::SmallVec;

use super::arcs::{Arcs, PathArc};
use crate::term::{NodeId, Primitive, Program, SliceId, Slices, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct AbstractValue(pub u32);

pub(super) type Fields = SmallVec<[AbstractValue; 12]>;

impl AbstractValue {
    /// Any value ever bound to the variable.
    pub const TOP: AbstractValue = AbstractValue(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AbstractForm {
    Top,
    /// A program point with one field for each free variable.
    Closure(NodeId),
    /// `least` applications of `succ`, to 0 if `exact`. Its paths are its predecessors.
    /// With `any` it is the input `Any`, as a primitive sees it.
    Number {
        least: u8,
        exact: bool,
        any: bool,
    },
    Boolean(bool),
    Primitive(Primitive),
    Opaque,
}

impl AbstractForm {
    pub const NAT: AbstractForm = AbstractForm::Number { least: 0, exact: false, any: false };
    pub const ANY: AbstractForm = AbstractForm::Number { least: 0, exact: false, any: true };

    /// Whether it holds no term. An opaque constant holds the arguments that it was applied to.
    pub fn has_no_parts(self) -> bool {
        match self {
            AbstractForm::Number { .. } | AbstractForm::Boolean(_) | AbstractForm::Primitive(_) => true,
            AbstractForm::Top | AbstractForm::Closure(_) | AbstractForm::Opaque => false,
        }
    }
}

/// One name path of a state.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NamePath {
    /// The path without its last step; `None` for ε.
    pub parent: Option<usize>,
    /// The last step; `None` for ε and for a predecessor.
    pub variable: Option<Variable>,
    pub form: AbstractForm,
}

struct Outline {
    form: AbstractForm,
    /// The number of paths.
    width: u32,
    height: u8,
}

pub(super) struct AbstractValues {
    /// A word for the form, then the fields.
    cells: Slices<AbstractValue>,
    outlines: Vec<Outline>,
}

impl Default for AbstractValues {
    fn default() -> Self {
        let mut outlines = Vec::with_capacity(64);
        outlines.push(Outline { form: AbstractForm::Top, width: 1, height: 0 });
        AbstractValues { cells: Slices::with_room_for(56), outlines }
    }
}

impl AbstractValues {
    pub fn atom(&mut self, form: AbstractForm) -> AbstractValue {
        self.add(form, &[])
    }

    pub fn closure(&mut self, node: NodeId, fields: &[AbstractValue]) -> AbstractValue {
        self.add(AbstractForm::Closure(node), fields)
    }

    fn add(&mut self, form: AbstractForm, fields: &[AbstractValue]) -> AbstractValue {
        let (tag, payload) = match form {
            AbstractForm::Top => return AbstractValue::TOP,
            AbstractForm::Closure(node) => (0, node.0),
            AbstractForm::Number { least, exact, any } => {
                (1, u32::from(least) << 2 | u32::from(exact) << 1 | u32::from(any))
            }
            AbstractForm::Boolean(boolean) => (2, u32::from(boolean)),
            AbstractForm::Primitive(primitive) => (3, primitive as u32),
            AbstractForm::Opaque => (4, 0),
        };
        let mut words = Fields::new();
        words.push(AbstractValue(payload << 3 | tag));
        for &field in fields {
            words.push(field);
        }
        let value = AbstractValue(self.cells.intern(&words).0);
        if value.0 as usize == self.outlines.len() {
            let (width, height) = match form {
                AbstractForm::Number { least, exact, .. } => (u32::from(least) + 1, (least + u8::from(exact)).max(1)),
                _ => fields
                    .iter()
                    .map(|field| &self.outlines[field.0 as usize])
                    .fold((1u32, 1), |(width, height), field| {
                        (width.saturating_add(field.width), height.max(field.height + 1))
                    }),
            };
            self.outlines.push(Outline { form, width, height });
        }
        value
    }

    pub fn form(&self, value: AbstractValue) -> AbstractForm {
        self.outlines[value.0 as usize].form
    }

    pub fn width(&self, value: AbstractValue) -> usize {
        self.outlines[value.0 as usize].width as usize
    }

    pub fn fields(&self, closure: AbstractValue) -> &[AbstractValue] {
        &self.cells[SliceId(closure.0)][1..]
    }

    /// Forgets what lies below `height`, and appends the arcs of the paths that remain to `kept`.
    pub fn truncate(&mut self, value: AbstractValue, height: u8, arcs: &[PathArc], kept: &mut Arcs) -> AbstractValue {
        if self.outlines[value.0 as usize].height <= height {
            kept.extend_from_slice(&arcs[..self.width(value)]);
            return value;
        }
        kept.push(arcs[0]);
        match self.form(value) {
            _ if height == 0 => AbstractValue::TOP,
            AbstractForm::Number { any, .. } => {
                kept.extend_from_slice(&arcs[1..=usize::from(height)]);
                self.atom(AbstractForm::Number { least: height, exact: false, any })
            }
            form => {
                let mut fields = Fields::from_slice(self.fields(value));
                let mut offset = 1;
                for field in &mut fields {
                    let width = self.width(*field);
                    *field = self.truncate(*field, height - 1, &arcs[offset..], kept);
                    offset += width;
                }
                self.add(form, &fields)
            }
        }
    }

    pub fn paths(&self, shape: AbstractValue, program: &Program) -> Vec<NamePath> {
        let mut paths = Vec::with_capacity(self.width(shape));
        self.push_paths(shape, None, None, program, &mut paths);
        paths
    }

    fn push_paths(
        &self,
        value: AbstractValue,
        parent: Option<usize>,
        variable: Option<Variable>,
        program: &Program,
        paths: &mut Vec<NamePath>,
    ) {
        let (own, form) = (paths.len(), self.form(value));
        paths.push(NamePath { parent, variable, form });
        match form {
            AbstractForm::Closure(node) => {
                for (&field, &variable) in self.fields(value).iter().zip(program.free(node)) {
                    self.push_paths(field, Some(own), Some(variable), program, paths);
                }
            }
            AbstractForm::Number { least, exact, .. } => paths.extend((0..least).map(|step| NamePath {
                parent: Some(own + usize::from(step)),
                variable: None,
                form: AbstractForm::Number { least: least - step - 1, exact, any: false },
            })),
            _ => {}
        }
    }
}
