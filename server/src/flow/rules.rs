//! The rules, named as in the paper's definition of approximate evaluation and call.
//!
//! Sizes: a state is larger than the values in its environment and than its own subexpressions,
//! and a number is larger than its predecessor.

use super::arcs::{Arcs, PathArc};
use super::solver::{Solver, Target};
use super::value::{AbstractForm, AbstractValue, Fields};
use super::{Continuation, Evaluation, StateId};
use crate::budget::Exhausted;
use crate::term::{Computed, InputSet, Node, NodeId, Operator, Primitive, SliceId, ValueKind, Variable};

type Concluded = Result<(), Exhausted>;

impl Solver<'_, '_> {
    pub fn visit(&mut self, state: StateId) -> Concluded {
        match self.flow.program.node(self.flow.node(state)) {
            Node::Variable(variable) => self.var(state, variable),
            Node::Lambda(..) | Node::Delay(_) => self.value(state),
            Node::Apply(operator, operand) => {
                if self.follows_paper() {
                    self.subexpression(state, operand, Continuation::Operand)?;
                }
                self.subexpression(state, operator, Continuation::Operator)
            }
            Node::Operation { primitive, operand, guarded, .. } => {
                self.subexpression(state, operand, Continuation::Operation { primitive, guarded })
            }
            Node::Arithmetic { left, .. } => self.subexpression(state, left, Continuation::LeftOperand),
            Node::If(condition, ..) => {
                if self.follows_paper() {
                    self.branch(state, &[true, false])?;
                }
                self.subexpression(state, condition, Continuation::Condition)
            }
            Node::Force(inner) => self.subexpression(state, inner, Continuation::Force),
            Node::Name { name, recursive } => {
                let target = self.flow.program.target(name, self.budget)?;
                self.jump(state, target, if recursive { PathArc::NONE } else { PathArc::weak(0) })
            }
            Node::Jump(target) => self.jump(state, target, PathArc::NONE),
            Node::Choice(choice) => self.gram(state, choice),
            Node::Number(number) => self.evaluates_to_fresh(state, self.literal(number)),
            Node::Boolean(boolean) => self.evaluates_to_fresh(state, AbstractForm::Boolean(boolean)),
            Node::Primitive(primitive) => self.evaluates_to_fresh(state, AbstractForm::Primitive(primitive)),
            Node::Input(InputSet::Nat) => self.evaluates_to_fresh(state, AbstractForm::NAT),
            Node::Input(InputSet::Bool) => self.booleans(state, &[true, false]),
            // Total functions are beyond these rules, whatever the budget.
            Node::Input(InputSet::Fun) => Err(Exhausted),
            Node::Input(InputSet::Any) => self.evaluates_to_fresh(state, AbstractForm::ANY),
            Node::Opaque => self.evaluates_to_fresh(state, AbstractForm::Opaque),
        }
    }

    /// ResultAG, and the premises of the other rules. `arcs` lead from `state` to the value.
    pub fn resume(
        &mut self,
        state: StateId,
        continuation: Continuation,
        value: AbstractValue,
        arcs: &[PathArc],
    ) -> Concluded {
        match continuation {
            Continuation::Tail => self.evaluates_to(state, value, arcs),
            Continuation::Operator => self.operator(state, value, arcs),
            Continuation::Operand => self.operand(state, value, arcs),
            Continuation::Condition => self.condition(state, value, arcs, false),
            Continuation::Tested => self.condition(state, value, arcs, true),
            Continuation::Operation { primitive, guarded } => self.operate(state, primitive, guarded, value, arcs),
            Continuation::LeftOperand | Continuation::RightOperand => self.compute(state, continuation, value, arcs),
            Continuation::Force => self.force(state, value, arcs),
        }
    }

    /// ValueAG.
    fn value(&mut self, state: StateId) -> Concluded {
        let shape = self.flow.states[state].shape;
        let identity: Arcs = (0..self.flow.values.width(shape)).map(PathArc::weak).collect();
        self.evaluates_to(state, shape, &identity)
    }

    /// VarAG. The variable is path 1 of its state.
    fn var(&mut self, state: StateId, variable: Variable) -> Concluded {
        match self.flow.values.fields(self.flow.states[state].shape)[0] {
            AbstractValue::TOP => self.read_store(state, variable),
            value => self.evaluates_to(
                state,
                value,
                &(1..=self.flow.values.width(value)).map(PathArc::weak).collect::<Arcs>(),
            ),
        }
    }

    pub fn var_from_store(&mut self, state: StateId, value: AbstractValue) -> Concluded {
        let mut arcs = Arcs::from_elem(PathArc::strict(1), self.flow.values.width(value));
        arcs[0] = PathArc::weak(1);
        self.evaluates_to(state, value, &arcs)
    }

    /// OperatorAG and OperandAG, and their like for `if`: the graph is id↓.
    fn subexpression(&mut self, state: StateId, node: NodeId, continuation: Continuation) -> Concluded {
        let target = self.restricted(state, node, PathArc::strict(0), false);
        self.moves_to(state, target, continuation)
    }

    fn jump(&mut self, state: StateId, node: NodeId, to_epsilon: PathArc) -> Concluded {
        let target = self.restricted(state, node, to_epsilon, true);
        self.moves_to(state, target, Continuation::Tail)
    }

    /// `node` in the environment of `state`.
    fn restricted(&self, state: StateId, node: NodeId, to_epsilon: PathArc, is_call: bool) -> Target {
        let (program, values, state) = (&self.flow.program, &self.flow.values, &self.flow.states[state]);
        let mut target = Target { node, environment: Fields::new(), arcs: Arcs::from_slice(&[to_epsilon]), is_call };
        let mut wanted = program.free(node).iter().peekable();
        let mut offset = 1;
        for (variable, &value) in program.free(state.node).iter().zip(values.fields(state.shape)) {
            let width = values.width(value);
            if wanted.next_if_eq(&variable).is_some() {
                target.environment.push(value);
                for path in offset..offset + width {
                    target.arcs.push(PathArc::weak(path));
                }
            }
            offset += width;
        }
        target
    }

    /// GramAG. Productions that are just another nonterminal are skipped over: their cycles are no loops.
    fn gram(&mut self, state: StateId, choice: SliceId) -> Concluded {
        let mut choices = vec![choice];
        let mut next = 0;
        while let Some(&choice) = choices.get(next) {
            next += 1;
            for production in self.flow.program.alternatives(choice).to_vec() {
                self.budget.spend(1 + choices.len() / 16)?;
                match self.flow.program.node(production) {
                    Node::Choice(inner) if choices.contains(&inner) => {}
                    Node::Choice(inner) => choices.push(inner),
                    _ => self.jump(state, production, PathArc::weak(0))?,
                }
            }
        }
        Ok(())
    }

    fn operator(&mut self, state: StateId, value: AbstractValue, arcs: &[PathArc]) -> Concluded {
        let operator = Evaluation { value, graph: self.flow.graphs.intern(arcs) };
        if let Node::Apply(_, operand) = self.flow.program.node(self.flow.node(state))
            && self.progress[state].operators.is_empty()
        {
            self.subexpression(state, operand, Continuation::Operand)?;
        }
        self.progress[state].operators.push(operator);
        (0..self.progress[state].operands.len())
            .try_for_each(|index| self.apply(state, operator, self.progress[state].operands[index]))
    }

    fn operand(&mut self, state: StateId, value: AbstractValue, arcs: &[PathArc]) -> Concluded {
        let operand = Evaluation { value, graph: self.flow.graphs.intern(arcs) };
        self.progress[state].operands.push(operand);
        (0..self.progress[state].operators.len())
            .try_for_each(|index| self.apply(state, self.progress[state].operators[index], operand))
    }

    fn apply(&mut self, state: StateId, operator: Evaluation, operand: Evaluation) -> Concluded {
        self.budget.spend(1)?;
        let at = self.flow.node(state);
        let [to_operator, to_operand] = [operator, operand].map(|part| Arcs::from_slice(&self.flow.graphs[part.graph]));
        let (function, to_function) = match self.flow.values.form(operator.value) {
            AbstractForm::Closure(_) => (operator.value, to_operator),
            AbstractForm::Primitive(primitive) => {
                return self.operate(state, primitive, false, operand.value, &to_operand);
            }
            AbstractForm::Top | AbstractForm::Opaque => return self.evaluates_to_fresh(state, AbstractForm::Opaque),
            AbstractForm::Number { any: true, .. } => {
                self.flow.effects.applies_any = true;
                if let AbstractForm::Closure(_) = self.flow.values.form(operand.value) {
                    self.flow.effects.handed_at.get_or_insert(at);
                }
                return self.evaluates_to_fresh(state, AbstractForm::ANY);
            }
            AbstractForm::Number { .. } => {
                let iterator = self.flow.program.iterator(at);
                self.bind(self.flow.program.free(iterator)[0], operator.value, &to_operator)?;
                let mut arcs = Arcs::from_slice(&[PathArc::NONE]);
                let count = self.flow.values.truncate(operator.value, self.flow.depth, &to_operator, &mut arcs);
                (self.flow.values.closure(iterator, &[count]), arcs)
            }
            AbstractForm::Boolean(boolean) => {
                let selector = self.flow.program.selector(at, boolean);
                (self.flow.values.closure(selector, &[]), Arcs::from_slice(&[PathArc::NONE]))
            }
        };
        self.call(state, (function, &to_function), (operand.value, &to_operand), Continuation::Tail)
    }

    /// CallAG.
    fn call(
        &mut self,
        state: StateId,
        (function, to_function): (AbstractValue, &[PathArc]),
        (argument, to_argument): (AbstractValue, &[PathArc]),
        continuation: Continuation,
    ) -> Concluded {
        let Some(Node::Lambda(variable, body)) = self.closed_node(function) else {
            unreachable!("a delayed operator is forced before it is applied")
        };
        self.bind(variable, argument, to_argument)?;
        let mut target = Target {
            node: body,
            environment: self.flow.values.fields(function).into(),
            arcs: to_function.into(),
            is_call: true,
        };
        let Ok(position) = self.flow.program.free(body).binary_search(&variable) else {
            target.arcs[0] = to_function[0].descending();
            return self.moves_to(state, target, continuation);
        };
        target.arcs[0] = PathArc::NONE;
        let offset =
            1 + target.environment[..position].iter().map(|&field| self.flow.values.width(field)).sum::<usize>();
        let mut arcs = Arcs::new();
        let argument = self.flow.values.truncate(argument, self.flow.depth, to_argument, &mut arcs);
        for case in self.cases(argument) {
            // A case that shows more predecessors than the argument did has them all below its last.
            arcs.resize(self.flow.values.width(case), arcs[arcs.len() - 1].descending());
            let mut case_target =
                Target { environment: target.environment.clone(), arcs: target.arcs.clone(), ..target };
            case_target.environment.insert(position, case);
            case_target.arcs.insert_from_slice(offset, &arcs);
            self.moves_to(state, case_target, continuation)?;
        }
        Ok(())
    }

    /// Splits a number into all the cases that this depth tells apart, smallest first.
    fn cases(&mut self, value: AbstractValue) -> Fields {
        let depth = self.flow.depth;
        match self.flow.values.form(value) {
            AbstractForm::Number { least, exact: false, any } if self.flow.program.inspects_numbers() => (least
                ..=depth)
                .map(|least| self.flow.values.atom(AbstractForm::Number { least, exact: least < depth, any }))
                .collect(),
            _ => Fields::from_slice(&[value]),
        }
    }

    fn closed_node(&self, value: AbstractValue) -> Option<Node> {
        match self.flow.values.form(value) {
            AbstractForm::Closure(node) => Some(self.flow.program.node(node)),
            _ => None,
        }
    }

    fn force(&mut self, state: StateId, value: AbstractValue, arcs: &[PathArc]) -> Concluded {
        let Some(Node::Delay(body)) = self.closed_node(value) else {
            return self.evaluates_to(state, value, arcs);
        };
        let mut target =
            Target { node: body, environment: self.flow.values.fields(value).into(), arcs: arcs.into(), is_call: true };
        target.arcs[0] = arcs[0].descending();
        self.moves_to(state, target, Continuation::Tail)
    }

    fn condition(&mut self, state: StateId, value: AbstractValue, arcs: &[PathArc], tested: bool) -> Concluded {
        match self.flow.values.form(value) {
            AbstractForm::Boolean(boolean) => self.branch(state, &[boolean]),
            AbstractForm::Number { any: true, .. } => {
                self.flow.effects.branches_on_any = true;
                self.branch(state, &[true, false])
            }
            AbstractForm::Closure(_) | AbstractForm::Primitive(_) if !tested => {
                let test = self.flow.program.test(self.flow.node(state));
                let test = self.flow.values.closure(test, &[]);
                self.call(state, (test, &[PathArc::NONE]), (value, arcs), Continuation::Tested)
            }
            form => self.stuck(state, form),
        }
    }

    fn branch(&mut self, state: StateId, outcomes: &[bool]) -> Concluded {
        let Node::If(_, yes, no) = self.flow.program.node(self.flow.node(state)) else {
            unreachable!("only `if` branches")
        };
        outcomes
            .iter()
            .try_for_each(|&outcome| self.subexpression(state, if outcome { yes } else { no }, Continuation::Tail))
    }

    fn booleans(&mut self, state: StateId, booleans: &[bool]) -> Concluded {
        booleans.iter().try_for_each(|&boolean| self.evaluates_to_fresh(state, AbstractForm::Boolean(boolean)))
    }

    fn literal(&self, number: u64) -> AbstractForm {
        match self.flow.depth {
            0 => AbstractForm::NAT,
            depth => AbstractForm::Number {
                least: number.min(u64::from(depth) + 1) as u8,
                exact: number <= depth.into(),
                any: false,
            },
        }
    }

    fn operate(
        &mut self,
        state: StateId,
        primitive: Primitive,
        guarded: bool,
        operand: AbstractValue,
        arcs: &[PathArc],
    ) -> Concluded {
        let form = self.flow.values.form(operand);
        let AbstractForm::Number { least, exact, any } = form else {
            return self.stuck(state, form);
        };
        self.flow.effects.inspects_any |= any;
        let (least, arcs) = match primitive {
            Primitive::IsZero if least == 0 && !exact => return self.booleans(state, &[true, false]),
            Primitive::IsZero => return self.booleans(state, &[least == 0]),
            Primitive::Succ if self.flow.depth == 0 => return self.evaluates_to_fresh(state, AbstractForm::NAT),
            Primitive::Succ => (least + 1, [PathArc::NONE].iter().chain(arcs).copied().collect()),
            Primitive::Pred if least > 0 => (least - 1, Arcs::from_slice(&arcs[1..])),
            Primitive::Pred if guarded && exact => return Ok(()),
            Primitive::Pred if guarded => (0, Arcs::from_slice(&[arcs[0].descending()])),
            Primitive::Pred => (0, Arcs::from_slice(arcs)),
        };
        let number = self.flow.values.atom(AbstractForm::Number { least, exact, any: false });
        let mut kept = Arcs::new();
        let number = self.flow.values.truncate(number, self.flow.depth + 1, &arcs, &mut kept);
        self.evaluates_to(state, number, &kept)
    }

    /// The result is given at the operand that bounds it: `a - b` and `a / b` are at most a, and `a % b` is below b.
    fn compute(&mut self, state: StateId, side: Continuation, operand: AbstractValue, arcs: &[PathArc]) -> Concluded {
        let at = self.flow.node(state);
        let Node::Arithmetic { operator, right, shrinks, may_divide_by_zero, .. } = self.flow.program.node(at) else {
            unreachable!("only operators compute")
        };
        let form = self.flow.values.form(operand);
        let AbstractForm::Number { least, exact, any } = form else { return self.stuck(state, form) };
        self.flow.effects.inspects_any |= any;
        let is_left = side == Continuation::LeftOperand;
        if is_left {
            self.subexpression(state, right, Continuation::RightOperand)?;
        } else if may_divide_by_zero && least == 0 {
            self.flow.effects.stuck.insert((at, ValueKind::Zero));
        }
        if let Node::Number(numeral) = self.flow.program.node(right)
            && operator.compares()
            && self.flow.depth > 0
        {
            return if is_left { self.booleans(state, &outcomes(operator, (least, exact), numeral)) } else { Ok(()) };
        }
        let arc = match (operator, is_left) {
            (Operator::Subtract | Operator::Divide, true) if shrinks => arcs[0].descending(),
            (Operator::Subtract | Operator::Divide, true) => arcs[0],
            (Operator::Subtract | Operator::Divide, false) | (_, true) => return Ok(()),
            (Operator::Remainder, false) => arcs[0].descending(),
            (_, false) if operator.compares() => return self.booleans(state, &[true, false]),
            (_, false) => PathArc::NONE,
        };
        let number = self.flow.values.atom(AbstractForm::NAT);
        self.evaluates_to(state, number, &[arc])
    }

    fn stuck(&mut self, state: StateId, found: AbstractForm) -> Concluded {
        let kind = match found {
            AbstractForm::Number { .. } => ValueKind::Number,
            AbstractForm::Boolean(_) => ValueKind::Boolean,
            AbstractForm::Closure(_) | AbstractForm::Primitive(_) => ValueKind::Function,
            AbstractForm::Top | AbstractForm::Opaque => ValueKind::Opaque,
        };
        self.flow.effects.stuck.insert((self.flow.node(state), kind));
        Ok(())
    }
}

/// What comparing a number with `numeral` can give, if that number is `least`, or unless it is `exact`, any larger one.
fn outcomes(comparison: Operator, (least, exact): (u8, bool), numeral: u64) -> Vec<bool> {
    let (least, numeral) = (u128::from(least), u128::from(numeral));
    let samples = if exact { [least; 3] } else { [least, least.max(numeral), least.max(numeral + 1)] };
    let is_possible =
        |&outcome: &bool| samples.iter().any(|&left| comparison.apply(left, numeral) == Computed::Boolean(outcome));
    [true, false].into_iter().filter(is_possible).collect()
}
