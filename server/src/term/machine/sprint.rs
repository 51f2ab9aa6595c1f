//! The commonest steps, taken quickly while nothing is shared. All others are left to the machine's own rules.
//!
//! In the body of `λx. f (g x)`, whose closure holds `f` and `g`, the node `g x` is prepared as "apply field 1 to the
//! argument". That takes no search for a variable and no frame, and counts as three steps, as it always does.

use super::{Activation, Control, Frame, Head, Machine, Value};
use crate::budget::{Budget, Exhausted};
use crate::term::{Computed, Node, NodeId, Primitive, Variable};

/// The budget and the memory are looked at this often.
const STEPS_PER_LAP: u64 = 4096;
/// A larger closure is left to the machine, which charges for its size.
const MOST_CAPTURED: usize = 12;

/// Where a variable's value is: the index of a field of the closure, or else the argument.
#[derive(Clone, Copy)]
struct Slot(u32);

const ARGUMENT: Slot = Slot(u32::MAX);

/// A closure of `node`, with the values of `Prepared::slots[first..][..count]`.
#[derive(Clone, Copy)]
struct Capture {
    node: NodeId,
    first: u32,
    count: u32,
}

#[derive(Clone, Copy)]
enum Instruction {
    Read(Slot),
    Constant(Value),
    Close(Capture),
    /// Evaluates the captured node, in a scope of its own.
    Enter(Capture),
    Apply(NodeId, NodeId),
    Operate(Primitive, NodeId),
    Branch(NodeId),
    Force(NodeId),
    Other,
}

/// An instruction holds for the closures of one layout. A few nodes are reached under several.
#[derive(Clone, Copy)]
struct Entry {
    layout: u32,
    instruction: Instruction,
}

const UNPREPARED: Entry = Entry { layout: u32::MAX - 1, instruction: Instruction::Other };

#[derive(Default)]
pub(super) struct Prepared {
    /// By node: with an argument in scope, and with none, as after a jump into the body of a λ.
    entries: Vec<[Entry; 2]>,
    slots: Vec<Slot>,
    /// By node: what a number does when it is applied there.
    iterators: Vec<Option<NodeId>>,
}

struct Lap {
    steps: u64,
    limit: u64,
}

impl Lap {
    /// Leaves the next step to the machine's own rules.
    fn stop_at(&mut self, control: Control) -> Control {
        self.limit = 0;
        control
    }
}

// All that a lap calls is inlined and cannot fail, so that its state stays in registers.
impl Machine {
    /// Goes on for one lap, or up to a step that is not a common one.
    #[inline(never)]
    pub(super) fn sprint(&mut self, mut control: Control, budget: &mut Budget) -> Result<Control, Exhausted> {
        self.prepared.entries.resize(self.program.node_count(), [UNPREPARED; 2]);
        self.prepared.iterators.resize(self.program.node_count(), None);
        let mut lap = Lap { steps: 0, limit: STEPS_PER_LAP.min(budget.remaining()) };
        while lap.steps < lap.limit {
            control = match control {
                Control::Evaluate(node, scope) => self.quick_step(node, scope, &mut lap),
                Control::Yield(value) => self.quick_resume(value, &mut lap),
            };
        }
        self.pace.take(lap.steps);
        budget.spend(self.pace.price_of(lap.steps) as usize)?;
        Ok(control)
    }

    #[inline(always)]
    fn quick_step(&mut self, at: NodeId, scope: Activation, lap: &mut Lap) -> Control {
        lap.steps += 1;
        match *self.instruction(at, scope) {
            Instruction::Read(slot) => Control::Yield(self.read(slot, scope)),
            Instruction::Constant(value) => Control::Yield(value),
            Instruction::Close(capture) => Control::Yield(self.capture(capture, scope)),
            Instruction::Enter(capture) => {
                let closure = self.capture(capture, scope);
                Control::Evaluate(capture.node, Activation { closure, argument: Value::NONE })
            }
            Instruction::Apply(operator, operand) => match self.at_once(operator, scope, lap) {
                Some(operator) => self.quick_operand(at, operator, operand, scope, lap),
                None => {
                    self.stack.push(Frame::Operand { at, operand, scope });
                    Control::Evaluate(operator, scope)
                }
            },
            Instruction::Operate(primitive, operand) => match self.at_once(operand, scope, lap) {
                Some(operand) => self.quick_operate(at, primitive, operand, lap),
                None => {
                    self.stack.push(Frame::Operate { at, primitive });
                    Control::Evaluate(operand, scope)
                }
            },
            Instruction::Branch(condition) => {
                self.stack.push(Frame::Branch { at, scope, tested: false });
                Control::Evaluate(condition, scope)
            }
            Instruction::Force(inner) => {
                self.stack.push(Frame::Force { at });
                Control::Evaluate(inner, scope)
            }
            Instruction::Other => {
                lap.steps -= 1;
                lap.stop_at(Control::Evaluate(at, scope))
            }
        }
    }

    #[inline(always)]
    fn quick_resume(&mut self, value: Value, lap: &mut Lap) -> Control {
        match self.stack.last() {
            Some(&Frame::Operand { at, operand, scope }) => {
                self.stack.pop();
                self.quick_operand(at, value, operand, scope, lap)
            }
            Some(&Frame::Call { at, operator }) => {
                self.stack.pop();
                self.quick_call(at, operator, value, lap)
            }
            Some(&Frame::Operate { at, primitive }) => {
                self.stack.pop();
                self.quick_operate(at, primitive, value, lap)
            }
            Some(&Frame::Branch { at, scope, .. })
                if let Node::If(_, yes, no) = self.program.node(at)
                    && (value == Value::TRUE || value == Value::FALSE) =>
            {
                self.stack.pop();
                Control::Evaluate(if value == Value::TRUE { yes } else { no }, scope)
            }
            Some(Frame::Force { .. }) => {
                self.stack.pop();
                match self.closed_node(value) {
                    Some(Node::Delay(body)) => {
                        Control::Evaluate(body, Activation { closure: value, argument: Value::NONE })
                    }
                    _ => Control::Yield(value),
                }
            }
            _ => lap.stop_at(Control::Yield(value)),
        }
    }

    #[inline(always)]
    fn quick_operand(
        &mut self,
        at: NodeId,
        operator: Value,
        operand: NodeId,
        scope: Activation,
        lap: &mut Lap,
    ) -> Control {
        if let Some(operand) = self.at_once(operand, scope, lap) {
            return self.quick_call(at, operator, operand, lap);
        }
        self.stack.push(Frame::Call { at, operator });
        Control::Evaluate(operand, scope)
    }

    #[inline(always)]
    fn quick_call(&mut self, at: NodeId, operator: Value, argument: Value, lap: &mut Lap) -> Control {
        match self.closed_node(operator) {
            Some(Node::Lambda(_, body)) => Control::Evaluate(body, Activation { closure: operator, argument }),
            Some(Node::Primitive(primitive)) => self.quick_operate(at, primitive, argument, lap),
            None if operator.as_small().is_some()
                && let Some(iterator) = self.iterator_at(at)
                && let Node::Lambda(_, body) = self.program.node(iterator) =>
            {
                let closure = self.heap.open_closure(iterator, 1);
                self.heap.capture(operator);
                Control::Evaluate(body, Activation { closure, argument })
            }
            None if self.heap.head(operator) == Head::Unknown => Control::Yield(self.heap.neutral(operator, argument)),
            _ => {
                self.stack.push(Frame::Call { at, operator });
                lap.stop_at(Control::Yield(argument))
            }
        }
    }

    #[inline(always)]
    fn quick_operate(&mut self, at: NodeId, primitive: Primitive, operand: Value, lap: &mut Lap) -> Control {
        let result = match operand.as_small().map(|number| primitive.apply(number.into())) {
            Some(Computed::Number(number)) => Value::small(number),
            Some(Computed::Boolean(holds)) => Some(Value::boolean(holds)),
            Some(Computed::DivisionByZero | Computed::TooLarge) | None => None,
        };
        if let Some(result) = result {
            return Control::Yield(result);
        }
        self.stack.push(Frame::Operate { at, primitive });
        lap.stop_at(Control::Yield(operand))
    }

    /// `None` until the machine has written it.
    #[inline(always)]
    fn iterator_at(&mut self, at: NodeId) -> Option<NodeId> {
        let iterator = &mut self.prepared.iterators[at.0 as usize];
        if iterator.is_none() {
            *iterator = self.program.written_iterator(at);
        }
        *iterator
    }

    /// The value of a node that needs no evaluation.
    #[inline(always)]
    fn at_once(&mut self, node: NodeId, scope: Activation, lap: &mut Lap) -> Option<Value> {
        let value = match *self.instruction(node, scope) {
            Instruction::Read(slot) => self.read(slot, scope),
            Instruction::Constant(value) => value,
            Instruction::Close(capture) => self.capture(capture, scope),
            _ => return None,
        };
        lap.steps += 1;
        Some(value)
    }

    #[inline(always)]
    fn read(&self, slot: Slot, scope: Activation) -> Value {
        if slot.0 == ARGUMENT.0 { scope.argument } else { self.heap.captured(scope.closure, slot.0 as usize) }
    }

    #[inline(always)]
    fn capture(&mut self, capture: Capture, scope: Activation) -> Value {
        let closure = self.heap.open_closure(capture.node, capture.count as usize);
        for index in capture.first..capture.first + capture.count {
            self.heap.capture(self.read(self.prepared.slots[index as usize], scope));
        }
        closure
    }

    #[inline(always)]
    fn instruction(&mut self, node: NodeId, scope: Activation) -> &Instruction {
        let side = usize::from(scope.argument == Value::NONE);
        if self.prepared.entries[node.0 as usize][side].layout != self.heap.layout(scope.closure) {
            self.prepare(node, side, scope.closure);
        }
        &self.prepared.entries[node.0 as usize][side].instruction
    }

    #[cold]
    fn prepare(&mut self, at: NodeId, side: usize, scope: Value) {
        let earlier = self.prepared.entries[at.0 as usize][side].instruction;
        let instruction = match self.program.node(at) {
            Node::Variable(variable) => Instruction::Read(self.slot(variable, scope)),
            Node::Lambda(..) | Node::Delay(_) | Node::Primitive(_) | Node::Opaque => {
                self.prepare_capture(at, scope, earlier).map_or(Instruction::Other, Instruction::Close)
            }
            Node::Name { name, .. } => match self.program.linked_target(name) {
                Some(target) => self.prepare_jump(target, scope, earlier),
                // The machine links it, and then it can be prepared.
                None => return,
            },
            Node::Jump(target) => self.prepare_jump(target, scope, earlier),
            Node::Apply(operator, operand) => Instruction::Apply(operator, operand),
            Node::Operation { primitive, operand, .. } => Instruction::Operate(primitive, operand),
            Node::If(condition, ..) => Instruction::Branch(condition),
            Node::Force(inner) => Instruction::Force(inner),
            Node::Number(number) => Value::small(number.into()).map_or(Instruction::Other, Instruction::Constant),
            Node::Boolean(holds) => Instruction::Constant(Value::boolean(holds)),
            Node::Arithmetic { .. } | Node::Input(_) | Node::Choice(_) => Instruction::Other,
        };
        self.prepared.entries[at.0 as usize][side] = Entry { layout: self.heap.layout(scope), instruction };
    }

    fn prepare_jump(&mut self, target: NodeId, scope: Value, earlier: Instruction) -> Instruction {
        match (self.prepare_capture(target, scope, earlier), self.program.node(target)) {
            (Some(capture), Node::Lambda(..)) => Instruction::Close(capture),
            (Some(capture), _) => Instruction::Enter(capture),
            (None, _) => Instruction::Other,
        }
    }

    /// A node that is prepared again takes the place of its `earlier` slots.
    fn prepare_capture(&mut self, node: NodeId, scope: Value, earlier: Instruction) -> Option<Capture> {
        let count = self.program.free(node).len();
        if count > MOST_CAPTURED {
            return None;
        }
        let first = match earlier {
            Instruction::Close(capture) | Instruction::Enter(capture) => capture.first as usize,
            _ => self.prepared.slots.len(),
        };
        self.prepared.slots.resize(self.prepared.slots.len().max(first + count), ARGUMENT);
        for index in 0..count {
            self.prepared.slots[first + index] = self.slot(self.program.free(node)[index], scope);
        }
        Some(Capture { node, first: first as u32, count: count as u32 })
    }

    fn slot(&self, variable: Variable, scope: Value) -> Slot {
        match self.program.free(self.closure_point(scope)).binary_search(&variable) {
            Ok(index) => Slot(index as u32),
            Err(_) => ARGUMENT,
        }
    }
}
