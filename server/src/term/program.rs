//! A question with all that it uses, as one graph of program points.
//!
//! Definitions are linked in when evaluation first reaches them, so the cost of a question does not
//! depend on code that it never runs.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::link::Instance;
use super::{
    BinderSite, Definition, Fingerprint, InputSet, Operator, Order, Primitive, Site, SliceId, Slices, StandIn,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct NodeId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Variable(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NameId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Node {
    Variable(Variable),
    Lambda(Variable, NodeId),
    Apply(NodeId, NodeId),
    /// A primitive written with its operand. `guarded` marks a `pred` of something known not to be 0.
    Operation {
        operator: NodeId,
        primitive: Primitive,
        operand: NodeId,
        guarded: bool,
    },
    Arithmetic {
        operator: Operator,
        left: NodeId,
        right: NodeId,
        /// The result is known to be less than the left operand.
        shrinks: bool,
        may_divide_by_zero: bool,
    },
    If(NodeId, NodeId, NodeId),
    /// A top-level definition. A `recursive` use is a jump, not a move to a subexpression.
    Name {
        name: NameId,
        recursive: bool,
    },
    /// A use of a recursive `let`.
    Jump(NodeId),
    /// A nonterminal; see [`Program::alternatives`].
    Choice(SliceId),
    Delay(NodeId),
    Force(NodeId),
    Number(u64),
    Boolean(bool),
    Primitive(Primitive),
    Input(InputSet),
    Opaque,
}

/// What a variable is to a reader, and one step of a name path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Role {
    Written(BinderSite),
    /// The number before this one.
    Predecessor,
    /// The repetitions that an applied number has left.
    Count,
    /// The function that an applied number repeats.
    Repeated,
    /// A smaller input inside a production.
    Part,
    /// Any other argument of something built in.
    Argument,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Copying {
    /// As in the paper: definitions expanded in place, and one copy of each grammar.
    InPlace,
    /// A fresh copy for each use, until the program is large.
    PerUse,
    Shared,
}

/// Which rules the analysis may use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Rules {
    #[default]
    All,
    /// Only those that Jones and Bohr published.
    Paper,
}

/// Which arguments are delayed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Laziness {
    Never,
    /// Those that call a variable or a recursive name.
    WhereItMayLoop,
    Always,
}

impl From<Order> for Laziness {
    fn from(order: Order) -> Self {
        match order {
            Order::ByValue => Laziness::Never,
            Order::ByName | Order::Normal => Laziness::Always,
        }
    }
}

pub(super) struct NodeRecord {
    pub node: Node,
    pub free: SliceId,
    pub site: Site,
    /// Written by the linker on behalf of `site`, such as the loop of an applied number.
    pub synthetic: bool,
    /// It is the whole of a recursive definition, or of the value of a recursive `let`.
    pub is_recursive_name: bool,
    pub is_recursive_let: bool,
}

pub(super) struct Name {
    pub definition: Definition,
    /// The copy of the group that a use from inside the group stays in.
    pub instance: Option<usize>,
    pub target: Option<NodeId>,
}

pub(crate) struct Program {
    rules: Rules,
    pub(super) copying: Copying,
    pub(super) laziness: Laziness,
    pub(super) points: Vec<NodeRecord>,
    pub(super) roles: Vec<Role>,
    pub(super) variable_sets: Slices<Variable>,
    pub(super) choices: Slices<NodeId>,
    pub(super) names: Vec<Name>,
    pub(super) instances: Vec<Instance>,
    pub(super) shared_instances: FxHashMap<Fingerprint, usize>,
    pub(super) synthesised: FxHashMap<(Option<NodeId>, super::synthesis::Template), NodeId>,
    pub(super) stand_ins: FxHashMap<Fingerprint, StandIn>,
    pub(super) inspects_numbers: bool,
}

impl Program {
    pub fn new(copying: Copying, laziness: Laziness) -> Self {
        Program {
            rules: Rules::All,
            copying,
            laziness,
            points: Vec::with_capacity(64),
            roles: Vec::new(),
            variable_sets: Slices::with_room_for(14),
            choices: Slices::default(),
            names: Vec::new(),
            instances: Vec::new(),
            shared_instances: FxHashMap::default(),
            synthesised: FxHashMap::default(),
            stand_ins: FxHashMap::default(),
            inspects_numbers: false,
        }
    }

    pub fn as_in_paper(laziness: Laziness) -> Self {
        Program { rules: Rules::Paper, ..Program::new(Copying::InPlace, laziness) }
    }

    /// Links `stand_in` wherever the helper with this fingerprint is used from outside its group.
    pub fn stand_in(&mut self, helper: Fingerprint, stand_in: StandIn) {
        self.stand_ins.insert(helper, stand_in);
    }

    /// The helper, if `id` is the body of a stand-in that was written for one.
    pub fn stand_in_with_body(&self, id: NodeId) -> Option<Fingerprint> {
        if !self.is_synthetic(id) || !matches!(self.node(id), Node::Choice(_)) {
            return None;
        }
        let has_body = |name: &&Name| name.target.is_some_and(|target| self.innermost_body(target) == id);
        self.names.iter().find(has_body).map(|name| name.definition.fingerprint())
    }

    pub fn follows_paper(&self) -> bool {
        self.rules == Rules::Paper
    }

    pub fn laziness(&self) -> Laziness {
        self.laziness
    }

    pub fn node_count(&self) -> usize {
        self.points.len()
    }

    pub fn node(&self, id: NodeId) -> Node {
        self.points[id.0 as usize].node
    }

    pub fn site(&self, id: NodeId) -> Site {
        self.points[id.0 as usize].site
    }

    pub fn is_synthetic(&self, id: NodeId) -> bool {
        self.points[id.0 as usize].synthetic
    }

    /// The free variables, in the order of their binders.
    pub fn free(&self, id: NodeId) -> &[Variable] {
        &self.variable_sets[self.points[id.0 as usize].free]
    }

    pub fn role(&self, variable: Variable) -> Role {
        self.roles[variable.0 as usize]
    }

    pub fn alternatives(&self, choice: SliceId) -> &[NodeId] {
        &self.choices[choice]
    }

    pub fn definition(&self, name: NameId) -> &Definition {
        &self.names[name.0 as usize].definition
    }

    /// Whether `pred`, `iszero` or an operator occurs in what has been linked so far.
    pub fn inspects_numbers(&self) -> bool {
        self.inspects_numbers
    }

    /// The subexpressions in the order written, and the body of a name that has been linked.
    pub fn children(&self, id: NodeId) -> SmallVec<[NodeId; 3]> {
        match self.node(id) {
            Node::Lambda(_, inner) | Node::Jump(inner) | Node::Delay(inner) | Node::Force(inner) => {
                [inner].into_iter().collect()
            }
            Node::Apply(operator, operand) | Node::Operation { operator, operand, .. } => {
                [operator, operand].into_iter().collect()
            }
            Node::Arithmetic { left, right, .. } => [left, right].into_iter().collect(),
            Node::If(condition, yes, no) => [condition, yes, no].into(),
            Node::Name { name, .. } => self.names[name.0 as usize].target.into_iter().collect(),
            Node::Choice(choice) => self.alternatives(choice).into(),
            _ => SmallVec::new(),
        }
    }

    /// How many λs are nested directly at `id`.
    pub fn binder_run(&self, mut id: NodeId) -> usize {
        let mut length = 0;
        while let Node::Lambda(_, body) = self.node(id) {
            length += 1;
            id = body;
        }
        length
    }

    /// What is left of `id` without the λs that it starts with.
    pub fn innermost_body(&self, mut id: NodeId) -> NodeId {
        while let Node::Lambda(_, body) = self.node(id) {
            id = body;
        }
        id
    }

    /// Each λ that has been linked for a name, with the definition that it is the whole of.
    pub(super) fn linked_functions(&self) -> impl Iterator<Item = (NodeId, &Definition)> {
        self.names.iter().filter_map(|name| {
            let definition = match self.stand_ins.get(&name.definition.fingerprint()) {
                Some(StandIn::Value(value)) if name.instance.is_none() => value,
                Some(_) => return None,
                None => &name.definition,
            };
            if definition.body().parameters().is_empty() { None } else { Some((name.target?, definition)) }
        })
    }

    /// Each definition that has been linked and is no λ, with its body.
    pub(super) fn linked_constants(&self) -> impl Iterator<Item = (NodeId, &Definition)> {
        let constants = self.names.iter().filter(|name| name.definition.body().parameters().is_empty());
        constants.filter_map(|name| Some((name.target?, &name.definition)))
    }

    /// This and the next are only for a program whose copies are shared.
    pub(super) fn linked_groups(&self) -> usize {
        self.shared_instances.len()
    }

    pub(super) fn has_linked(&self, definition: &Definition) -> bool {
        self.shared_instances.contains_key(&definition.group().fingerprint())
    }

    /// The recursive definition that `id` is the whole of.
    pub(super) fn recursive_name_of(&self, id: NodeId) -> Option<&Definition> {
        if !self.points[id.0 as usize].is_recursive_name {
            return None;
        }
        let name = self.names.iter().find(|name| name.target == Some(id))?;
        Some(&name.definition).filter(|definition| definition.is_recursive())
    }

    pub(super) fn is_recursive_let(&self, value: NodeId) -> bool {
        !self.is_synthetic(value) && self.points[value.0 as usize].is_recursive_let
    }

    /// The nodes that are written inside `id`. A name or a jump is one, and what it leads to is not.
    pub(super) fn text_of(&self, id: NodeId) -> FxHashSet<NodeId> {
        let (mut text, mut pending) = (FxHashSet::default(), vec![id]);
        while let Some(node) = pending.pop() {
            if text.insert(node) && !matches!(self.node(node), Node::Name { .. } | Node::Jump(_) | Node::Choice(_)) {
                pending.extend(self.children(node));
            }
        }
        text
    }

    /// The expression as it is written, without what delays or forces it.
    pub(super) fn behind_laziness(&self, mut id: NodeId) -> NodeId {
        while let Node::Delay(inner) | Node::Force(inner) = self.node(id) {
            id = inner;
        }
        id
    }

    /// Splits `f a b` into `f` and `[a, b]`.
    pub(super) fn spine(&self, mut id: NodeId) -> (NodeId, Vec<NodeId>) {
        let mut arguments = Vec::new();
        while let Node::Apply(operator, operand) = self.node(id) {
            arguments.push(operand);
            id = operator;
        }
        arguments.reverse();
        (id, arguments)
    }

    /// The bodies of the recursive functions that have been linked.
    pub fn recursive_bodies(&self) -> impl Iterator<Item = NodeId> {
        let functions = self.points.iter().filter_map(|point| match point.node {
            Node::Name { name, recursive: true } => self.names[name.0 as usize].target,
            Node::Jump(target) if !point.synthetic => Some(target),
            _ => None,
        });
        functions.map(|function| self.innermost_body(function))
    }

    /// How many arguments a closure of `id` takes before it does anything, if it is a function of the program.
    pub fn awaited_arguments(&self, id: NodeId) -> usize {
        // A number that has been given its function still has the loop ahead of it.
        if self.is_synthetic(id) && self.free(id).is_empty() { 0 } else { self.binder_run(id) }
    }

    pub(super) fn new_variable(&mut self, role: Role) -> Variable {
        self.roles.push(role);
        Variable(self.roles.len() as u32 - 1)
    }

    /// Adds a node whose free variables follow from those of its children.
    pub(super) fn add(&mut self, node: Node, site: Site) -> NodeId {
        let free_of = |id: NodeId| self.points[id.0 as usize].free;
        let free = match node {
            Node::Variable(variable) => self.variable_sets.intern(&[variable]),
            Node::Lambda(variable, body) => {
                let rest: SmallVec<[Variable; 16]> =
                    self.free(body).iter().copied().filter(|&other| other != variable).collect();
                self.variable_sets.intern(&rest)
            }
            Node::Apply(left, right) | Node::Arithmetic { left, right, .. } => {
                self.union(free_of(left), free_of(right))
            }
            Node::If(condition, yes, no) => {
                let condition = free_of(condition);
                let branches = self.union(free_of(yes), free_of(no));
                self.union(condition, branches)
            }
            Node::Operation { operand: inner, .. } | Node::Delay(inner) | Node::Force(inner) => free_of(inner),
            _ => SliceId::EMPTY,
        };
        self.add_with_free(node, free, site)
    }

    pub(super) fn add_with_free(&mut self, node: Node, free: SliceId, site: Site) -> NodeId {
        self.points.push(NodeRecord {
            node,
            free,
            site,
            synthetic: false,
            is_recursive_name: false,
            is_recursive_let: false,
        });
        NodeId(self.points.len() as u32 - 1)
    }

    pub(super) fn patch(&mut self, id: NodeId, node: Node) {
        self.points[id.0 as usize].node = node;
    }

    pub(super) fn variable_set(&mut self, variables: impl IntoIterator<Item = Variable>) -> SliceId {
        let mut sorted: SmallVec<[Variable; 16]> = variables.into_iter().collect();
        sorted.sort();
        sorted.dedup();
        self.variable_sets.intern(&sorted)
    }

    fn union(&mut self, left: SliceId, right: SliceId) -> SliceId {
        if left == right || right == SliceId::EMPTY {
            return left;
        }
        if left == SliceId::EMPTY {
            return right;
        }
        let mut both: SmallVec<[Variable; 16]> = self.variable_sets[left].into();
        both.extend_from_slice(&self.variable_sets[right]);
        self.variable_set(both)
    }
}
