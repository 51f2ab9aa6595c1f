//! Terms without names for their variables, each stored once, so that two are equal up to bound names exactly if
//! their ids are. `λf x. f x` is `Lambda(Lambda(Apply(Bound(1), Bound(0))))`: an index counts the binders in between.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{Case, Unsettled, Written};
use crate::budget::{Budget, Exhausted};
use crate::term::{
    BinderId, BinderSite, Definition, Fingerprint, Operator, Primitive, Site, Term, TermId, Tree, TreeNode, TreeNodeId,
    TreeVariable, with_stack,
};

/// What storing a term costs, next to one step of the lazy machine. It bounds the memory too.
const NODE_STEPS: usize = 10;
/// Of a term in a message.
pub(super) const SHOWN_NODES: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Id(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Bound(u32),
    Constant(u32),
    /// A definition that has not been written out.
    Name(u32),
    Lambda(Id),
    Apply(Id, Id),
    /// The value of a recursive `let`, in which `Bound(0)` is that value.
    Recursive(Id),
    If(Id, Id, Id),
    Arithmetic(Operator, Id, Id),
    Number(u64),
    Boolean(bool),
    Primitive(Primitive),
}

impl Node {
    pub fn parts(mut self) -> SmallVec<[Id; 3]> {
        self.parts_mut().into_iter().map(|part| *part).collect()
    }

    pub fn parts_mut(&mut self) -> SmallVec<[&mut Id; 3]> {
        match self {
            Node::Lambda(body) | Node::Recursive(body) => smallvec![body],
            Node::Apply(left, right) | Node::Arithmetic(_, left, right) => smallvec![left, right],
            Node::If(condition, yes, no) => smallvec![condition, yes, no],
            _ => SmallVec::new(),
        }
    }

    /// How many variables it binds in its parts.
    pub fn binds(self) -> u32 {
        u32::from(matches!(self, Node::Lambda(_) | Node::Recursive(_)))
    }
}

struct Record {
    node: Node,
    /// How many binders must stand round it to bind all its variables.
    reach: u32,
    has_names: bool,
    has_redex: bool,
    /// It is made of variables, λs and applications alone.
    is_pure: bool,
    /// For a λ, the first binder that it was seen with. Messages use its name.
    origin: Option<BinderSite>,
}

#[derive(PartialEq, Eq, Hash)]
enum Constant {
    Free(Box<str>),
    Declared(Fingerprint),
}

pub(super) struct Terms<'a> {
    records: Vec<Record>,
    ids: FxHashMap<Node, Id>,
    /// Each with its body, once that has been asked for.
    names: Vec<(Definition, Option<Id>)>,
    name_numbers: FxHashMap<Fingerprint, u32>,
    /// Where each is written, if a message can name that place.
    constant_sites: Vec<Option<Site>>,
    constant_numbers: FxHashMap<Constant, u32>,
    /// The check, which has the binders of all its terms.
    subject: Definition,
    is_constant: &'a dyn Fn(&Definition) -> bool,
}

/// One body on its way in.
struct Source<'a> {
    definition: &'a Definition,
    constants: FxHashMap<TermId, &'a str>,
    /// The definition in whose text the binders are.
    text: Fingerprint,
    /// A message can name its sites.
    has_sites: bool,
    /// How many binders stand round each binder.
    depths: FxHashMap<BinderId, u32>,
    first_uses: FxHashMap<BinderId, TermId>,
}

impl<'a> Source<'a> {
    fn new(definition: &'a Definition, text: Fingerprint) -> Self {
        let mut first_uses = FxHashMap::default();
        for (term, index) in definition.body().terms.iter().zip(0..) {
            if let Term::Variable(binder) = *term {
                first_uses.entry(binder).or_insert(TermId(index));
            }
        }
        let has_sites = definition.fingerprint() == text;
        Source {
            definition,
            constants: FxHashMap::default(),
            text,
            has_sites,
            depths: FxHashMap::default(),
            first_uses,
        }
    }
}

impl std::ops::Index<Id> for Terms<'_> {
    type Output = Node;

    fn index(&self, id: Id) -> &Node {
        &self.record(id).node
    }
}

impl<'a> Terms<'a> {
    pub fn new(case: &Case<'a>) -> Self {
        Terms {
            records: Vec::new(),
            ids: FxHashMap::default(),
            names: Vec::new(),
            name_numbers: FxHashMap::default(),
            constant_sites: Vec::new(),
            constant_numbers: FxHashMap::default(),
            subject: case.subject.definition.clone(),
            is_constant: case.is_constant,
        }
    }

    fn record(&self, id: Id) -> &Record {
        &self.records[id.0 as usize]
    }

    pub fn reach(&self, id: Id) -> u32 {
        self.record(id).reach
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

    pub fn origin(&self, id: Id) -> Option<BinderSite> {
        self.record(id).origin
    }

    pub fn add(&mut self, node: Node, budget: &mut Budget) -> Result<Id, Exhausted> {
        self.add_from(node, None, budget)
    }

    pub fn add_from(&mut self, node: Node, origin: Option<BinderSite>, budget: &mut Budget) -> Result<Id, Exhausted> {
        budget.spend(NODE_STEPS)?;
        if let Some(&known) = self.ids.get(&node) {
            return Ok(known);
        }
        let mut record = Record {
            node,
            reach: if let Node::Bound(index) = node { index + 1 } else { 0 },
            has_names: matches!(node, Node::Name(_)),
            has_redex: matches!(node, Node::Apply(function, _) if matches!(self[function], Node::Lambda(_))),
            is_pure: matches!(node, Node::Bound(_) | Node::Constant(_) | Node::Lambda(_) | Node::Apply(..)),
            origin,
        };
        for part in node.parts() {
            let part = self.record(part);
            record.reach = record.reach.max(part.reach.saturating_sub(node.binds()));
            record.has_names |= part.has_names;
            record.has_redex |= part.has_redex;
            record.is_pure &= part.is_pure;
        }
        let id = Id(self.records.len() as u32);
        self.records.push(record);
        self.ids.insert(node, id);
        Ok(id)
    }

    /// The subject of the case, or a term of one of its claims.
    pub fn read(&mut self, written: &Written, budget: &mut Budget) -> Result<Id, Unsettled> {
        let mut source = Source::new(&written.definition, self.subject.fingerprint());
        source.constants = written.constants.iter().map(|(term, name)| (*term, &**name)).collect();
        self.read_body(source, budget)
    }

    pub fn is_recursive(&self, name: u32) -> bool {
        self.names[name as usize].0.is_recursive()
    }

    /// What a [`Node::Name`] stands for.
    pub fn unfold(&mut self, name: u32, budget: &mut Budget) -> Result<Id, Unsettled> {
        if let Some(body) = self.names[name as usize].1 {
            return Ok(body);
        }
        let definition = self.names[name as usize].0.clone();
        let body = if (self.is_constant)(&definition) {
            let site = definition.site(TermId(0));
            let constant = self.constant(Constant::Declared(definition.fingerprint()), Some(site));
            self.add(constant, budget)?
        } else {
            self.read_body(Source::new(&definition, definition.fingerprint()), budget)?
        };
        self.names[name as usize].1 = Some(body);
        Ok(body)
    }

    fn constant(&mut self, constant: Constant, site: Option<Site>) -> Node {
        let number = *self.constant_numbers.entry(constant).or_insert_with(|| {
            self.constant_sites.push(site);
            self.constant_sites.len() as u32 - 1
        });
        Node::Constant(number)
    }

    fn name(&mut self, definition: Definition) -> Node {
        let number = *self.name_numbers.entry(definition.fingerprint()).or_insert_with(|| {
            self.names.push((definition, None));
            self.names.len() as u32 - 1
        });
        Node::Name(number)
    }

    fn read_body(&mut self, mut source: Source, budget: &mut Budget) -> Result<Id, Unsettled> {
        let root = source.definition.body().root().ok_or(Unsettled::InputSet)?;
        self.read_term(&mut source, root, 0, budget)
    }

    fn read_term(&mut self, source: &mut Source, id: TermId, depth: u32, budget: &mut Budget) -> Result<Id, Unsettled> {
        let definition = source.definition;
        if let Term::Lambda(binder, _) | Term::Let { binder, .. } = definition.body()[id] {
            source.depths.insert(binder, depth);
        }
        let origin = |source: &Source, binder| Some(BinderSite { definition: source.text, binder });
        let mut part = |terms: &mut Self, source: &mut Source, part: TermId, binds: u32| {
            with_stack(|| terms.read_term(source, part, depth + binds, budget))
        };
        let node = match definition.body()[id] {
            Term::Variable(binder) => Node::Bound(depth - 1 - source.depths[&binder]),
            Term::Lambda(binder, body) => {
                let node = Node::Lambda(part(self, source, body, 1)?);
                return Ok(self.add_from(node, origin(source, binder), budget)?);
            }
            Term::Apply(function, argument) => {
                Node::Apply(part(self, source, function, 0)?, part(self, source, argument, 0)?)
            }
            Term::Arithmetic(operator, left, right) => {
                Node::Arithmetic(operator, part(self, source, left, 0)?, part(self, source, right, 0)?)
            }
            Term::If(condition, yes, no) => {
                Node::If(part(self, source, condition, 0)?, part(self, source, yes, 0)?, part(self, source, no, 0)?)
            }
            Term::Let { binder, value, body } => {
                // The terms of the value are numbered before those of the body.
                let is_recursive = source.first_uses.get(&binder).is_some_and(|&first| first <= value);
                let mut value = part(self, source, value, is_recursive.into())?;
                let function = Node::Lambda(part(self, source, body, 1)?);
                if is_recursive {
                    value = self.add_from(Node::Recursive(value), origin(source, binder), budget)?;
                }
                Node::Apply(self.add_from(function, origin(source, binder), budget)?, value)
            }
            Term::Global(used) => self.name(definition.used(used)),
            Term::Number(number) => Node::Number(number),
            Term::Boolean(boolean) => Node::Boolean(boolean),
            Term::Primitive(primitive) => Node::Primitive(primitive),
            Term::Opaque => {
                // A definition has no free variables.
                let name = source.constants.get(&id).copied().unwrap_or("()");
                self.constant(Constant::Free(name.into()), source.has_sites.then(|| definition.site(id)))
            }
            Term::Input(_) | Term::Nonterminal { .. } => return Err(Unsettled::InputSet),
        };
        Ok(self.add(node, budget)?)
    }

    /// A leaf, for a message.
    pub fn shown_leaf(&self, leaf: Node) -> TreeNode {
        match leaf {
            Node::Constant(number) => self.constant_sites[number as usize].map_or(TreeNode::Elided, TreeNode::Opaque),
            Node::Name(name) => TreeNode::Global(self.names[name as usize].0.clone()),
            Node::Number(number) => TreeNode::Number(number.into()),
            Node::Boolean(boolean) => TreeNode::Boolean(boolean),
            Node::Primitive(primitive) => TreeNode::Primitive(primitive),
            _ => TreeNode::Elided,
        }
    }

    /// A closed term, for a message.
    pub fn shown(&self, id: Id) -> Tree {
        let mut tree = Tree::default();
        self.show(id, &mut tree, &mut Vec::new(), &mut { SHOWN_NODES });
        tree
    }

    fn show(&self, id: Id, tree: &mut Tree, bound: &mut Vec<TreeVariable>, room: &mut usize) -> TreeNodeId {
        if *room == 0 {
            return tree.push(TreeNode::Elided);
        }
        *room -= 1;
        let (node, variable) = (self[id], tree.new_variable(self.origin(id)));
        let outer = bound.len();
        if node.binds() > 0 {
            bound.push(variable);
        }
        let parts: Vec<TreeNodeId> =
            node.parts().into_iter().map(|part| with_stack(|| self.show(part, tree, bound, room))).collect();
        bound.truncate(outer);
        let shown = match node {
            Node::Bound(index) => TreeNode::Variable(bound[outer - 1 - index as usize]),
            Node::Lambda(_) => TreeNode::Lambda(variable, parts[0]),
            Node::Recursive(_) => {
                TreeNode::Let { variable, value: parts[0], body: tree.push(TreeNode::Variable(variable)) }
            }
            Node::Apply(..) => TreeNode::Apply(parts[0], parts[1]),
            Node::If(..) => TreeNode::If(parts[0], parts[1], parts[2]),
            Node::Arithmetic(operator, ..) => TreeNode::Arithmetic(operator, parts[0], parts[1]),
            leaf => self.shown_leaf(leaf),
        };
        tree.push(shown)
    }
}
