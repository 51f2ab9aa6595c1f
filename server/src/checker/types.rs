//! Proofs by simple types.
//!
//! **A term with a simple type and no recursion** is strongly normalising (Tait, 1967), so it terminates in any order.
//! A name or a `let` may have several types, since writing it out at each use leaves a simply typed term.

use std::collections::{BTreeMap, BTreeSet};

use super::limits::{Fuel, Step, Stop, entry, require};
use super::program::Program;
use super::proof::{Type, Typing};
use super::statement::{Claim, InputSet, Primitive, Term, TermId, Variable};

/// The innermost binding, as an index.
type Scope = Option<usize>;

#[derive(Clone, Copy)]
struct Binding {
    variable: Variable,
    of_type: usize,
    is_let: bool,
    outer: Scope,
}

struct Checker<'a> {
    program: &'a Program<'a>,
    typing: &'a Typing,
    bindings: Vec<Binding>,
    fuel: &'a Fuel,
}

pub(super) fn check(program: &Program, typing: &Typing, fuel: &Fuel) -> Step<()> {
    let statement = program.statement;
    require(statement.claim == Claim::Terminates, "a type proves no divergence")?;
    let is_whole =
        typing.terms.len() == statement.terms.len() && typing.inputs.len() == statement.question.inputs.len();
    require(is_whole, "the types are not one for each term and input")?;
    for (index, kind) in typing.types.iter().enumerate() {
        if let Type::Function(parameter, result) = *kind {
            entry(&typing.types[..index], parameter.max(result), "earlier type")?;
        }
    }
    for &of_type in typing.terms.iter().chain(&typing.inputs) {
        entry(&typing.types, of_type, "type")?;
    }
    let (mut checker, mut scope) = (Checker { program, typing, bindings: Vec::new(), fuel }, None);
    for (&(variable, set), &of_type) in statement.question.inputs.iter().zip(&typing.inputs) {
        require(checker.has_members_of_type(&statement.sets[set], of_type), "an input does not have its type")?;
        scope = checker.bind(Binding { variable, of_type, is_let: false, outer: scope });
    }
    let mut pending = vec![(statement.question.term, scope)];
    pending.extend(statement.definitions.iter().map(|definition| (definition.term, None)));
    while let Some((term, scope)) = pending.pop() {
        if !checker.follows_its_rule(term, scope)? {
            return Err(Stop::Wrong(format!("term {term} does not have its type")));
        }
        for (part, bound) in program.term(term).parts() {
            pending.push((part, bound.map_or(scope, |variable| checker.scope_inside(term, variable, scope))));
        }
    }
    Ok(())
}

impl Checker<'_> {
    fn bind(&mut self, binding: Binding) -> Scope {
        self.bindings.push(binding);
        Some(self.bindings.len() - 1)
    }

    /// For a λ or a `let` that follows its rule.
    fn scope_inside(&mut self, term: TermId, variable: Variable, outer: Scope) -> Scope {
        let (of_type, is_let) = match (self.program.term(term), self.type_of(term)) {
            (Term::Let(_, value, _), _) => (self.typing.terms[value], true),
            (_, Type::Function(parameter, _)) => (parameter, false),
            _ => unreachable!("a λ has the type of a function"),
        };
        self.bind(Binding { variable, of_type, is_let, outer })
    }

    fn bindings_in(&self, scope: Scope) -> impl Iterator<Item = Binding> {
        let binding = |scope: Scope| scope.map(|index| self.bindings[index]);
        std::iter::successors(binding(scope), move |inner| binding(inner.outer))
    }

    fn type_of(&self, term: TermId) -> Type {
        self.typing.types[self.typing.terms[term]]
    }

    fn has_members_of_type(&self, set: &InputSet, of_type: usize) -> bool {
        let types = &self.typing.types;
        match (set, types[of_type]) {
            (InputSet::Typed | InputSet::Any, _) | (InputSet::Nat, Type::Nat) | (InputSet::Bool, Type::Bool) => true,
            (InputSet::Church, Type::Function(step, rest)) => {
                step == rest && matches!(types[step], Type::Function(before, after) if before == after)
            }
            _ => false,
        }
    }

    fn follows_its_rule(&self, term: TermId, scope: Scope) -> Step<bool> {
        let (index_of, own) = (&self.typing.terms, self.type_of(term));
        Ok(match self.program.term(term) {
            Term::Variable(variable) => self.variable_has_type(variable, scope, index_of[term])?,
            Term::Lambda(_, body) => matches!(own, Type::Function(_, result) if result == index_of[body]),
            Term::Apply(operator, operand) => {
                self.type_of(operator) == Type::Function(index_of[operand], index_of[term])
            }
            Term::If(condition, yes, no) => {
                self.type_of(condition) == Type::Bool
                    && index_of[yes] == index_of[term]
                    && index_of[no] == index_of[term]
            }
            Term::Let(_, _, body) => index_of[body] == index_of[term],
            Term::Fix(..) => false,
            // A definition may use only those that come wholly before it, so none is recursive.
            Term::Name(name) => {
                let defined = self.program.statement.definitions[name].term;
                defined < term && self.is_an_instance(index_of[defined], index_of[term], &BTreeSet::new())?
            }
            Term::Number(_) => own == Type::Nat,
            Term::Boolean(_) => own == Type::Bool,
            Term::Primitive(primitive) => {
                let Type::Function(parameter, result) = own else { return Ok(false) };
                let given = if primitive == Primitive::IsZero { Type::Bool } else { Type::Nat };
                self.typing.types[parameter] == Type::Nat && self.typing.types[result] == given
            }
            Term::Arithmetic(operator, left, right) => {
                let given = if operator.compares() { Type::Bool } else { Type::Nat };
                self.type_of(left) == Type::Nat && self.type_of(right) == Type::Nat && own == given
            }
            Term::Opaque => true,
        })
    }

    /// The type variables of a `let` may be replaced, but for those of the λs round it.
    fn variable_has_type(&self, variable: Variable, scope: Scope, wanted: usize) -> Step<bool> {
        let mut bindings = self.bindings_in(scope);
        let binding = loop {
            self.fuel.spend(1)?;
            match bindings.next().expect("a variable is bound") {
                binding if binding.variable == variable => break binding,
                _ => {}
            }
        };
        if binding.of_type == wanted || !binding.is_let {
            return Ok(binding.of_type == wanted);
        }
        let (mut pending, mut fixed) = (Vec::new(), BTreeSet::new());
        for outer in bindings {
            self.fuel.spend(1)?;
            pending.extend((!outer.is_let).then_some(outer.of_type));
        }
        while let Some(part) = pending.pop() {
            self.fuel.spend(1)?;
            if let (true, Type::Function(parameter, result)) = (fixed.insert(part), self.typing.types[part]) {
                pending.extend([parameter, result]);
            }
        }
        self.is_an_instance(binding.of_type, wanted, &fixed)
    }

    fn is_an_instance(&self, general: usize, special: usize, fixed: &BTreeSet<usize>) -> Step<bool> {
        let (mut pending, mut images) = (vec![(general, special)], BTreeMap::new());
        while let Some((general, special)) = pending.pop() {
            self.fuel.spend(1)?;
            match (images.insert(general, special), self.typing.types[general], self.typing.types[special]) {
                (Some(image), ..) if image == special => {}
                (None, Type::Variable, _) if general == special || !fixed.contains(&general) => {}
                (None, Type::Nat | Type::Bool, _) if general == special => {}
                (None, Type::Function(parameter, result), Type::Function(other_parameter, other_result)) => {
                    pending.extend([(parameter, other_parameter), (result, other_result)]);
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    }
}
