//! What the fast path does with a node, worked out once for each layout of the closure that it is evaluated in.
//!
//! Take the body of `λx. f (g x) x`, whose closure holds `f` and `g`. By value its code is: put the argument aside for a
//! second call, put field 0 aside for a first one, and apply field 1 to the argument. That counts as seven steps, as it
//! does by the machine's own rules.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Exhausted};
use crate::term::machine::{Activation, Machine, Value};
use crate::term::{Node, NodeId, Primitive, Variable};

/// A larger closure is left to the machine, which charges for its size.
const MOST_CAPTURED: usize = 12;
/// Any further ones are in the code of the node that is reached, so that code grows linearly with a deep term.
const MOST_PUSHES: usize = 8;

/// Where a variable's value is: the index of a field of the closure, or else the argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Field(pub u32);

pub(super) const ARGUMENT: Field = Field(u32::MAX);

/// A value that needs no evaluation.
#[repr(u8)]
pub(super) enum Atom {
    Read(Field),
    Literal(Value),
    Closure(NodeId, Box<[Field]>),
    Thunk(NodeId, Box<[Field]>),
}

/// The frame of the same name.
#[repr(u8)]
pub(super) enum Push {
    Argument { at: NodeId, operand: Atom },
    Call { at: NodeId, operator: Atom },
    Operand { at: NodeId, operand: NodeId },
    Operate { at: NodeId, primitive: Primitive },
    LeftOperand { at: NodeId },
    Branch { at: NodeId },
}

#[repr(u8)]
pub(super) enum Action {
    Give(Atom),
    Call {
        at: NodeId,
        operator: Atom,
        operand: Atom,
    },
    Operate {
        at: NodeId,
        primitive: Primitive,
        operand: Field,
    },
    Force(Field),
    Constant(NodeId),
    /// Evaluates the node in a closure of its own.
    Enter(NodeId, Box<[Field]>),
    Evaluate(NodeId),
    /// The machine's own rules take the next step.
    Leave(NodeId),
}

/// The frames on the way down from a node, and what is done where that way ends.
pub(super) struct Code {
    pub node: NodeId,
    pub steps: u32,
    pub pushes: Vec<Push>,
    pub action: Action,
}

#[derive(Default)]
pub(in crate::term::machine) struct Codes {
    /// By node and layout. Few nodes are reached under several layouts.
    all: FxHashMap<(NodeId, u32), Rc<Code>>,
    /// By node: a layout, and the code for it.
    latest: Vec<Option<(u32, Rc<Code>)>>,
    /// By λ or delay: the code of its body.
    bodies: Vec<Option<Rc<Code>>>,
    /// By node: what a number does when it is applied there.
    iterators: Vec<Option<NodeId>>,
}

impl Codes {
    #[inline(always)]
    pub(super) fn of_node(&self, node: NodeId, layout: u32) -> Option<&Code> {
        match self.latest.get(node.0 as usize)? {
            Some((latest, code)) if *latest == layout => Some(code),
            _ => self.search(node, layout),
        }
    }

    #[cold]
    fn search(&self, node: NodeId, layout: u32) -> Option<&Code> {
        self.all.get(&(node, layout)).map(Rc::as_ref)
    }

    #[inline(always)]
    pub(super) fn of_body(&self, point: NodeId) -> Option<&Code> {
        self.bodies.get(point.0 as usize)?.as_deref()
    }

    #[inline(always)]
    pub(super) fn iterator_at(&self, at: NodeId) -> Option<NodeId> {
        *self.iterators.get(at.0 as usize)?
    }
}

fn set<T: Clone>(by_node: &mut Vec<Option<T>>, node: NodeId, entry: T) {
    let index = node.0 as usize;
    by_node.resize(by_node.len().max(index + 1), None);
    by_node[index] = Some(entry);
}

impl Machine {
    /// Writes the code of `node` for this scope. False if it was there already.
    pub(super) fn write_code(
        &mut self,
        node: NodeId,
        scope: Activation,
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let layout = self.heap.layout(scope.closure);
        if self.codes.of_node(node, layout).is_some() {
            return Ok(false);
        }
        let point = self.heap.point(scope.closure);
        let code = Rc::new(Writer { machine: self, point, budget, steps: 0 }.code(node)?);
        self.codes.all.insert((node, layout), code.clone());
        match point.map(|point| (point, self.program.node(point))) {
            Some((point, Node::Lambda(_, body) | Node::Delay(body))) if body == node => {
                set(&mut self.codes.bodies, point, code.clone());
            }
            _ => {}
        }
        set(&mut self.codes.latest, node, (layout, code));
        Ok(true)
    }

    /// From now on the fast path can apply a number at `at`.
    pub(super) fn write_iterator(&mut self, at: NodeId) {
        set(&mut self.codes.iterators, at, self.program.iterator(at));
    }
}

struct Writer<'a, 'b> {
    machine: &'a mut Machine,
    /// The point of the scope's closure. The top level has none.
    point: Option<NodeId>,
    /// For linking the names that are met.
    budget: &'a mut Budget<'b>,
    steps: u32,
}

impl Writer<'_, '_> {
    fn code(&mut self, top: NodeId) -> Result<Code, Exhausted> {
        let (mut pushes, mut at) = (Vec::new(), top);
        let action = loop {
            if pushes.len() == MOST_PUSHES {
                break Action::Evaluate(at);
            }
            let (push, next) = match self.machine.program.node(at) {
                Node::Apply(operator, operand) => self.application(at, operator, operand)?,
                Node::Operation { primitive, operand, .. } => (Push::Operate { at, primitive }, operand),
                Node::Arithmetic { left, .. } => (Push::LeftOperand { at }, left),
                Node::If(condition, ..) => (Push::Branch { at }, condition),
                _ => break self.action(at)?,
            };
            pushes.push(push);
            self.steps += 1;
            at = next;
        };
        // A frame that would get its value at once is not pushed.
        let action = match (pushes.pop(), action) {
            (Some(Push::Argument { at, operand }), Action::Give(operator)) => Action::Call { at, operator, operand },
            (Some(Push::Operate { at, primitive }), Action::Give(Atom::Read(operand))) => {
                Action::Operate { at, primitive, operand }
            }
            (last, action) => {
                pushes.extend(last);
                action
            }
        };
        Ok(Code { node: top, steps: self.steps, pushes, action })
    }

    /// With the part that is evaluated next. An atom may be made before its turn, as that cannot be seen.
    fn application(&mut self, at: NodeId, operator: NodeId, operand: NodeId) -> Result<(Push, NodeId), Exhausted> {
        Ok(if let Some(operand) = self.atom(operand)? {
            (Push::Argument { at, operand }, operator)
        } else if let Some(operator) = self.atom(operator)? {
            (Push::Call { at, operator }, operand)
        } else {
            (Push::Operand { at, operand }, operator)
        })
    }

    fn action(&mut self, at: NodeId) -> Result<Action, Exhausted> {
        if let Some(atom) = self.atom(at)? {
            return Ok(Action::Give(atom));
        }
        let (action, steps) = match (self.machine.program.node(at), self.target(at)?) {
            (Node::Force(inner), _) if let Node::Variable(variable) = self.machine.program.node(inner) => {
                (Action::Force(self.field(variable)), 2)
            }
            (_, Some(target)) if self.machine.is_constant(target) => {
                self.machine.constant(target);
                (Action::Constant(target), 1)
            }
            (_, Some(target)) if let Some(fields) = self.captured_by(target) => (Action::Enter(target, fields), 1),
            _ => (Action::Leave(at), 0),
        };
        self.steps += steps;
        Ok(action)
    }

    fn atom(&mut self, at: NodeId) -> Result<Option<Atom>, Exhausted> {
        let atom = match self.machine.program.node(at) {
            _ if let Some(target) = self.target(at)? => match self.machine.program.node(target) {
                Node::Lambda(..) => self.captured_by(target).map(|fields| Atom::Closure(target, fields)),
                _ => None,
            },
            Node::Lambda(..) | Node::Primitive(_) | Node::Opaque => {
                self.captured_by(at).map(|fields| Atom::Closure(at, fields))
            }
            Node::Delay(_) => self.captured_by(at).map(|fields| Atom::Thunk(at, fields)),
            Node::Variable(variable) => Some(Atom::Read(self.field(variable))),
            Node::Number(number) => Value::small(number.into()).map(Atom::Literal),
            Node::Boolean(holds) => Some(Atom::Literal(Value::boolean(holds))),
            _ => None,
        };
        self.steps += u32::from(atom.is_some());
        Ok(atom)
    }

    /// Where a name or a jump leads.
    fn target(&mut self, at: NodeId) -> Result<Option<NodeId>, Exhausted> {
        Ok(match self.machine.program.node(at) {
            Node::Name { name, .. } => Some(self.machine.program.target(name, self.budget)?),
            Node::Jump(target) => Some(target),
            _ => None,
        })
    }

    fn captured_by(&self, node: NodeId) -> Option<Box<[Field]>> {
        let free = self.machine.program.free(node);
        (free.len() <= MOST_CAPTURED).then(|| free.iter().map(|&variable| self.field(variable)).collect())
    }

    fn field(&self, variable: Variable) -> Field {
        let point = self.point.expect("a variable is used inside its binder");
        match self.machine.program.free(point).binary_search(&variable) {
            Ok(index) => Field(index as u32),
            Err(_) => ARGUMENT,
        }
    }
}
