//! The commonest steps, taken quickly while nothing is shared. All others are left to the machine's own rules.
//!
//! It runs the prepared `code` of each node, which takes no search for a variable. Its frames and values are those of the
//! machine, so either can go on where the other stops.

mod code;

use rustc_hash::FxHashMap;

use super::{Activation, Control, Frame, Head, Heap, Machine, Value};
use crate::budget::{Budget, Exhausted};
use crate::term::{Computed, Node, NodeId, Primitive, Program};
pub(super) use code::Codes;
use code::{ARGUMENT, Action, Atom, Code, Field, Push};

/// The budget and the memory are looked at this often.
const STEPS_PER_LAP: u64 = 4096;

/// How a lap starts with a value.
static GIVE_ARGUMENT: Code =
    Code { node: NodeId(0), steps: 0, pushes: Vec::new(), action: Action::Give(Atom::Read(ARGUMENT)) };

impl Machine {
    /// Goes on for one lap, or up to a step that is not a common one.
    pub(super) fn fast_path(&mut self, mut control: Control, budget: &mut Budget) -> Result<Control, Exhausted> {
        let (mut steps, limit) = (0, STEPS_PER_LAP.min(budget.remaining()));
        loop {
            let Machine { program, codes, constants, heap, stack, .. } = self;
            control = lap(program, codes, constants, heap, stack, control, &mut steps, limit);
            match (control, self.stack.last().copied()) {
                (Control::Evaluate(node, scope), _) if steps < limit && self.write_code(node, scope, budget)? => {}
                (Control::Yield(_), Some(Frame::Call { at, operator })) if operator.as_small().is_some() => {
                    self.write_iterator(at);
                    break;
                }
                _ => break,
            }
        }
        self.pace.take(steps);
        budget.spend(self.pace.price_of(steps) as usize)?;
        Ok(control)
    }
}

/// The parts come one by one, which tells the compiler that writing to one changes no other.
#[expect(clippy::too_many_arguments)]
#[inline(never)]
fn lap(
    program: &Program,
    codes: &Codes,
    constants: &FxHashMap<NodeId, Value>,
    heap: &mut Heap,
    stack: &mut Vec<Frame>,
    start: Control,
    steps: &mut u64,
    limit: u64,
) -> Control {
    let mut lap = Lap { program, codes, constants, heap, stack };
    let (mut code, mut scope) = match start {
        Control::Yield(argument) => (&GIVE_ARGUMENT, Activation { closure: Value::NONE, argument }),
        Control::Evaluate(node, scope) => match lap.evaluate(node, scope) {
            Next::Run(code, scope) => (code, scope),
            _ => return start,
        },
    };
    // One `match` in one loop would say the same, but the compiler would then test each `Next` that it has just made.
    loop {
        *steps += u64::from(code.steps);
        for push in &code.pushes {
            lap.push(push, scope);
        }
        (code, scope) = match lap.act(&code.action, scope) {
            Next::Run(code, scope) => (code, scope),
            Next::Stop(control) => return control,
            Next::Yield(mut value) => loop {
                match lap.resume(value) {
                    Next::Run(code, scope) => break (code, scope),
                    Next::Stop(control) => return control,
                    Next::Yield(next) => value = next,
                }
            },
        };
        if *steps >= limit {
            return Control::Evaluate(code.node, scope);
        }
    }
}

struct Lap<'a> {
    program: &'a Program,
    codes: &'a Codes,
    constants: &'a FxHashMap<NodeId, Value>,
    heap: &'a mut Heap,
    stack: &'a mut Vec<Frame>,
}

#[derive(Clone, Copy)]
enum Next<'a> {
    Run(&'a Code, Activation),
    Yield(Value),
    Stop(Control),
}

// All of this is inlined and cannot fail, so that the state of a lap stays in registers.
impl<'a> Lap<'a> {
    #[inline(always)]
    fn evaluate(&self, node: NodeId, scope: Activation) -> Next<'a> {
        match self.codes.of_node(node, self.heap.layout(scope.closure)) {
            Some(code) => Next::Run(code, scope),
            None => Next::Stop(Control::Evaluate(node, scope)),
        }
    }

    #[inline(always)]
    fn push(&mut self, push: &Push, scope: Activation) {
        match *push {
            Push::Argument { at, ref operand } => {
                let operand = self.make(operand, scope);
                self.stack.push(Frame::Argument { at, operand });
            }
            Push::Call { at, ref operator } => {
                let operator = self.make(operator, scope);
                self.stack.push(Frame::Call { at, operator });
            }
            Push::Operand { at, operand } => self.stack.push(Frame::Operand { at, operand, scope }),
            Push::Operate { at, primitive } => self.stack.push(Frame::Operate { at, primitive }),
            Push::LeftOperand { at } => self.stack.push(Frame::LeftOperand { at, scope }),
            Push::Branch { at } => self.stack.push(Frame::Branch { at, scope, tested: false }),
        }
    }

    #[inline(always)]
    fn act(&mut self, action: &Action, scope: Activation) -> Next<'a> {
        match *action {
            Action::Give(ref atom) => Next::Yield(self.make(atom, scope)),
            Action::Force(field) => self.force(self.read(field, scope)),
            Action::Constant(target) => self.force(self.constants[&target]),
            Action::Call { at, ref operator, ref operand } => {
                let (operator, operand) = (self.make(operator, scope), self.make(operand, scope));
                self.call(at, operator, operand)
            }
            Action::Operate { at, primitive, operand } => {
                let operand = self.read(operand, scope);
                if let Some(result) = operated(primitive, operand) {
                    return Next::Yield(result);
                }
                self.stack.push(Frame::Operate { at, primitive });
                Next::Stop(Control::Yield(operand))
            }
            Action::Enter(target, ref fields) => {
                let closure = self.heap.open_closure(target, fields.len());
                self.capture(fields, scope);
                self.evaluate(target, Activation { closure, argument: Value::NONE })
            }
            Action::Evaluate(node) => self.evaluate(node, scope),
            Action::Leave(node) => Next::Stop(Control::Evaluate(node, scope)),
        }
    }

    #[inline(always)]
    fn force(&mut self, value: Value) -> Next<'a> {
        let point = match self.heap.thunk(value) {
            None => return Next::Yield(value),
            Some((point, Value::NONE)) => point,
            Some((_, result)) => return Next::Yield(result),
        };
        self.stack.push(Frame::Update { thunk: value });
        let scope = Activation { closure: value, argument: Value::NONE };
        match self.codes.of_body(point) {
            Some(code) => Next::Run(code, scope),
            None if let Node::Delay(body) = self.program.node(point) => self.evaluate(body, scope),
            None => self.evaluate(point, scope),
        }
    }

    #[inline(always)]
    fn resume(&mut self, value: Value) -> Next<'a> {
        let Some(frame) = self.stack.last() else { return Next::Stop(Control::Yield(value)) };
        match *frame {
            Frame::Argument { at, operand } => {
                self.stack.pop();
                self.call(at, value, operand)
            }
            Frame::Call { at, operator } => {
                self.stack.pop();
                self.call(at, operator, value)
            }
            Frame::Update { thunk } => {
                self.stack.pop();
                self.heap.set_result(thunk, value);
                Next::Yield(value)
            }
            Frame::Operand { at, operand, scope } => {
                self.stack.pop();
                self.stack.push(Frame::Call { at, operator: value });
                self.evaluate(operand, scope)
            }
            Frame::Operate { primitive, .. } if let Some(result) = operated(primitive, value) => {
                self.stack.pop();
                Next::Yield(result)
            }
            Frame::Branch { at, scope, .. }
                if let Node::If(_, yes, no) = self.program.node(at)
                    && (value == Value::TRUE || value == Value::FALSE) =>
            {
                self.stack.pop();
                self.evaluate(if value == Value::TRUE { yes } else { no }, scope)
            }
            Frame::LeftOperand { at, scope }
                if let Node::Arithmetic { right, .. } = self.program.node(at)
                    && value.as_small().is_some() =>
            {
                self.stack.pop();
                self.stack.push(Frame::RightOperand { at, scope, left: value });
                self.evaluate(right, scope)
            }
            Frame::RightOperand { at, left, .. }
                if let Node::Arithmetic { operator, .. } = self.program.node(at)
                    && let (Some(left), Some(right)) = (left.as_small(), value.as_small())
                    && let Some(result) = small(operator.apply(left.into(), right.into())) =>
            {
                self.stack.pop();
                Next::Yield(result)
            }
            _ => Next::Stop(Control::Yield(value)),
        }
    }

    #[inline(always)]
    fn call(&mut self, at: NodeId, operator: Value, argument: Value) -> Next<'a> {
        let (point, scope) = (self.heap.point(operator), Activation { closure: operator, argument });
        if let Some(code) = point.and_then(|point| self.codes.of_body(point)) {
            return Next::Run(code, scope);
        }
        match point.map(|point| self.program.node(point)) {
            Some(Node::Lambda(_, body)) => self.evaluate(body, scope),
            Some(Node::Primitive(primitive)) if let Some(result) = operated(primitive, argument) => Next::Yield(result),
            None if operator.as_small().is_some()
                && let Some(iterator) = self.codes.iterator_at(at)
                && let Node::Lambda(_, body) = self.program.node(iterator) =>
            {
                let closure = self.heap.open_closure(iterator, 1);
                self.heap.capture(operator);
                self.evaluate(body, Activation { closure, argument })
            }
            None if self.heap.head(operator) == Head::Unknown => Next::Yield(self.heap.neutral(operator, argument)),
            _ => {
                self.stack.push(Frame::Call { at, operator });
                Next::Stop(Control::Yield(argument))
            }
        }
    }

    #[inline(always)]
    fn make(&mut self, atom: &Atom, scope: Activation) -> Value {
        match *atom {
            Atom::Read(field) => self.read(field, scope),
            Atom::Literal(value) => value,
            Atom::Closure(node, ref fields) => {
                let closure = self.heap.open_closure(node, fields.len());
                self.capture(fields, scope);
                closure
            }
            Atom::Thunk(node, ref fields) => {
                let thunk = self.heap.open_thunk(node, fields.len());
                self.capture(fields, scope);
                self.heap.capture(Value::NONE);
                thunk
            }
        }
    }

    #[inline(always)]
    fn capture(&mut self, fields: &[Field], scope: Activation) {
        for &field in fields {
            self.heap.capture(self.read(field, scope));
        }
    }

    #[inline(always)]
    fn read(&self, field: Field, scope: Activation) -> Value {
        if field == ARGUMENT { scope.argument } else { self.heap.captured(scope.closure, field.0 as usize) }
    }
}

#[inline(always)]
fn operated(primitive: Primitive, operand: Value) -> Option<Value> {
    small(primitive.apply(operand.as_small()?.into()))
}

/// `None` if the result needs a cell, or there is none.
#[inline(always)]
fn small(result: Computed) -> Option<Value> {
    match result {
        Computed::Number(number) => Value::small(number),
        Computed::Boolean(holds) => Some(Value::boolean(holds)),
        Computed::DivisionByZero | Computed::TooLarge => None,
    }
}
