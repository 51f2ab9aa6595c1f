//! Terms with de Bruijn indices, each stored once. `λf x. f x` is `Lambda(Lambda(Apply(Bound(1), Bound(0))))`: an index
//! counts the binders in between.
//!
//! In a *nameless* store, two terms are equal up to bound names exactly if their ids are. A *named* store keeps `λx. x`
//! and `λy. y` apart, so that each is shown as it was written, and gives both one [`Terms::class`].

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::reading::Symbols;
use crate::budget::{Budget, Exhausted};
use crate::term::{BinderSite, Definition, Operator, Primitive};

/// What storing a term costs, next to one step of the lazy machine. It bounds the memory too.
const NODE_STEPS: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Id(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Bound(u32),
    Constant(u32),
    /// A definition that has not been written out.
    Name(u32),
    Lambda(Id),
    Apply(Id, Id),
    /// The value of a recursive `let`, in which `Bound(0)` is that value.
    Recursive(Id),
    /// A condition that is a function is given `true` and `false` just once. The `if` is then tested.
    If {
        condition: Id,
        yes: Id,
        no: Id,
        is_tested: bool,
    },
    Arithmetic(Operator, Id, Id),
    Number(u64),
    Boolean(bool),
    Primitive(Primitive),
    /// Only a named store has it.
    Any,
}

impl Node {
    pub fn parts(mut self) -> SmallVec<[Id; 3]> {
        self.parts_mut().into_iter().map(|part| *part).collect()
    }

    pub fn parts_mut(&mut self) -> SmallVec<[&mut Id; 3]> {
        match self {
            Node::Lambda(body) | Node::Recursive(body) => smallvec![body],
            Node::Apply(left, right) | Node::Arithmetic(_, left, right) => smallvec![left, right],
            Node::If { condition, yes, no, .. } => smallvec![condition, yes, no],
            _ => SmallVec::new(),
        }
    }

    /// How many variables it binds in its parts.
    pub fn binds(self) -> u32 {
        u32::from(matches!(self, Node::Lambda(_) | Node::Recursive(_)))
    }
}

/// How a binder is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Origin {
    pub binder: Option<BinderSite>,
    /// The 1 of `y1`, once it has been renamed; else 0.
    pub suffix: u32,
    /// `let x = a in b` is stored as `(λx. b) a`.
    pub is_let: bool,
}

struct Record {
    node: Node,
    class: Id,
    /// How many binders must stand round it to bind all its variables.
    reach: u32,
    /// Its number of nodes, written out as a tree.
    size: u32,
    has_names: bool,
    has_redex: bool,
    /// It is made of variables, λs and applications alone.
    is_pure: bool,
    /// A nameless store keeps the first that it has seen.
    origin: Origin,
}

pub(crate) struct Terms<'a> {
    records: Vec<Record>,
    /// By a node whose parts are classes.
    classes: FxHashMap<Node, Id>,
    /// `None` in a nameless store.
    named: Option<FxHashMap<(Node, Origin), Id>>,
    pub(super) symbols: Symbols<'a>,
}

impl std::ops::Index<Id> for Terms<'_> {
    type Output = Node;

    fn index(&self, id: Id) -> &Node {
        &self.record(id).node
    }
}

impl<'a> Terms<'a> {
    /// `is_constant` says whether a definition declares a constant of its own, as `x/;` does.
    pub fn nameless(is_constant: &'a dyn Fn(&Definition) -> bool) -> Self {
        Terms { records: Vec::new(), classes: FxHashMap::default(), named: None, symbols: Symbols::new(is_constant) }
    }

    pub fn named() -> Self {
        Terms { named: Some(FxHashMap::default()), ..Terms::nameless(&|_| false) }
    }

    pub(super) fn is_named(&self) -> bool {
        self.named.is_some()
    }

    fn record(&self, id: Id) -> &Record {
        &self.records[id.0 as usize]
    }

    /// The same for two terms exactly if they are equal up to bound names.
    pub fn class(&self, id: Id) -> Id {
        self.record(id).class
    }

    pub fn reach(&self, id: Id) -> u32 {
        self.record(id).reach
    }

    pub fn size(&self, id: Id) -> usize {
        self.record(id).size as usize
    }

    pub fn has_names(&self, id: Id) -> bool {
        self.record(id).has_names
    }

    pub fn has_redex(&self, id: Id) -> bool {
        self.record(id).has_redex
    }

    pub fn is_pure(&self, id: Id) -> bool {
        self.record(id).is_pure
    }

    pub fn origin(&self, id: Id) -> Origin {
        self.record(id).origin
    }

    pub fn add(&mut self, node: Node, budget: &mut Budget) -> Result<Id, Exhausted> {
        self.add_from(node, Origin::default(), budget)
    }

    pub fn add_from(&mut self, node: Node, origin: Origin, budget: &mut Budget) -> Result<Id, Exhausted> {
        budget.spend(NODE_STEPS)?;
        let (id, mut nameless) = (Id(self.records.len() as u32), node);
        if let Some(named) = &mut self.named {
            let known = *named.entry((node, origin)).or_insert(id);
            if known != id {
                return Ok(known);
            }
            for part in nameless.parts_mut() {
                *part = self.class(*part);
            }
        }
        let class = *self.classes.entry(nameless).or_insert(id);
        if class != id && !self.is_named() {
            return Ok(class);
        }
        let mut record = Record {
            node,
            class,
            reach: if let Node::Bound(index) = node { index + 1 } else { 0 },
            size: 1,
            has_names: matches!(node, Node::Name(_)),
            has_redex: matches!(node, Node::Apply(function, _) if matches!(self[function], Node::Lambda(_))),
            is_pure: matches!(node, Node::Bound(_) | Node::Constant(_) | Node::Lambda(_) | Node::Apply(..)),
            origin,
        };
        for part in node.parts() {
            let part = self.record(part);
            record.reach = record.reach.max(part.reach.saturating_sub(node.binds()));
            record.size = record.size.saturating_add(part.size);
            record.has_names |= part.has_names;
            record.has_redex |= part.has_redex;
            record.is_pure &= part.is_pure;
        }
        self.records.push(record);
        Ok(id)
    }

    /// `id` with one part exchanged.
    pub fn with_part(&mut self, id: Id, index: usize, part: Id, budget: &mut Budget) -> Result<Id, Exhausted> {
        let mut node = self[id];
        *node.parts_mut()[index] = part;
        self.add_from(node, self.origin(id), budget)
    }

    /// Splits `f a b` into `f` and `[a, b]`.
    pub fn spine(&self, mut id: Id) -> (Id, Vec<Id>) {
        let mut arguments = Vec::new();
        while let Node::Apply(function, argument) = self[id] {
            arguments.push(argument);
            id = function;
        }
        arguments.reverse();
        (id, arguments)
    }

    pub fn call(&mut self, mut function: Id, arguments: &[Id], budget: &mut Budget) -> Result<Id, Exhausted> {
        for &argument in arguments {
            function = self.add(Node::Apply(function, argument), budget)?;
        }
        Ok(function)
    }
}
