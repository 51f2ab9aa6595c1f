//! Abstract values and states: trees of bounded height, whose name paths are numbered in preorder.

use smallvec::SmallVec;

use super::arcs::{Arc, Arcs};
use crate::term::{NodeId, Primitive, Program, SliceId, Slices, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Value(pub u32);

pub(super) type Fields = SmallVec<[Value; 12]>;

impl Value {
    /// Any value ever bound to the variable.
    pub const TOP: Value = Value(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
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

impl Form {
    pub const NAT: Form = Form::Number { least: 0, exact: false, any: false };
    pub const ANY: Form = Form::Number { least: 0, exact: false, any: true };
}

/// One name path of a state.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Path {
    /// The path without its last step; `None` for ε.
    pub parent: Option<usize>,
    /// The last step; `None` for ε and for a predecessor.
    pub variable: Option<Variable>,
    pub form: Form,
}

struct Facts {
    form: Form,
    /// The number of paths.
    width: u32,
    height: u8,
}

pub(super) struct Values {
    /// A word for the form, then the fields.
    cells: Slices<Value>,
    facts: Vec<Facts>,
}

impl Default for Values {
    fn default() -> Self {
        let mut facts = Vec::with_capacity(64);
        facts.push(Facts { form: Form::Top, width: 1, height: 0 });
        Values { cells: Slices::default(), facts }
    }
}

impl Values {
    pub fn atom(&mut self, form: Form) -> Value {
        self.add(form, &[])
    }

    pub fn closure(&mut self, node: NodeId, fields: &[Value]) -> Value {
        self.add(Form::Closure(node), fields)
    }

    fn add(&mut self, form: Form, fields: &[Value]) -> Value {
        let (tag, payload) = match form {
            Form::Top => return Value::TOP,
            Form::Closure(node) => (0, node.0),
            Form::Number { least, exact, any } => (1, u32::from(least) << 2 | u32::from(exact) << 1 | u32::from(any)),
            Form::Boolean(boolean) => (2, u32::from(boolean)),
            Form::Primitive(primitive) => (3, primitive as u32),
            Form::Opaque => (4, 0),
        };
        let mut words = Fields::new();
        words.push(Value(payload << 3 | tag));
        words.extend_from_slice(fields);
        let value = Value(self.cells.intern(&words).0);
        if value.0 as usize == self.facts.len() {
            let (width, height) = match form {
                Form::Number { least, exact, .. } => (u32::from(least) + 1, (least + u8::from(exact)).max(1)),
                _ => fields
                    .iter()
                    .map(|field| &self.facts[field.0 as usize])
                    .fold((1u32, 1), |(width, height), field| {
                        (width.saturating_add(field.width), height.max(field.height + 1))
                    }),
            };
            self.facts.push(Facts { form, width, height });
        }
        value
    }

    pub fn form(&self, value: Value) -> Form {
        self.facts[value.0 as usize].form
    }

    pub fn width(&self, value: Value) -> usize {
        self.facts[value.0 as usize].width as usize
    }

    pub fn fields(&self, closure: Value) -> &[Value] {
        &self.cells[SliceId(closure.0)][1..]
    }

    /// Forgets what lies below `height`, and appends the arcs of the paths that remain to `kept`.
    pub fn truncate(&mut self, value: Value, height: u8, arcs: &[Arc], kept: &mut Arcs) -> Value {
        if self.facts[value.0 as usize].height <= height {
            kept.extend_from_slice(&arcs[..self.width(value)]);
            return value;
        }
        kept.push(arcs[0]);
        match self.form(value) {
            _ if height == 0 => Value::TOP,
            Form::Number { any, .. } => {
                kept.extend_from_slice(&arcs[1..=usize::from(height)]);
                self.atom(Form::Number { least: height, exact: false, any })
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

    pub fn paths(&self, shape: Value, program: &Program) -> Vec<Path> {
        let mut paths = Vec::with_capacity(self.width(shape));
        self.push_paths(shape, None, None, program, &mut paths);
        paths
    }

    fn push_paths(
        &self,
        value: Value,
        parent: Option<usize>,
        variable: Option<Variable>,
        program: &Program,
        paths: &mut Vec<Path>,
    ) {
        let (own, form) = (paths.len(), self.form(value));
        paths.push(Path { parent, variable, form });
        match form {
            Form::Closure(node) => {
                for (&field, &variable) in self.fields(value).iter().zip(program.free(node)) {
                    self.push_paths(field, Some(own), Some(variable), program, paths);
                }
            }
            Form::Number { least, exact, .. } => paths.extend((0..least).map(|step| Path {
                parent: Some(own + usize::from(step)),
                variable: None,
                form: Form::Number { least: least - step - 1, exact, any: false },
            })),
            _ => {}
        }
    }
}
