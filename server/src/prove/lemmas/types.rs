//! Simple types with let-polymorphism. A typed term without recursion terminates, by value and by name.
//!
//! A large type is copied only where a user looks into it. `n2 = next n1`, with `next n z s = s n`, has the type
//! `a → (T → b) → b`, where `T` stands for a copy of the type of `n1`. So the types of a chain share their parts.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Exhausted};
use crate::prove::SimpleType;
use crate::term::{Definition, InputSet, Primitive, Shape, Term, TermId, with_stack};

/// Larger types are proofs all the same, but are not shown.
const LARGEST_SHOWN: usize = 300;

type TypeId = usize;

#[derive(Clone, Debug)]
enum Type {
    /// `level` counts the `let`s around the outermost binder whose type mentions it.
    Variable {
        level: u32,
    },
    SameAs(TypeId),
    Nat,
    Bool,
    Function(TypeId, TypeId),
    /// A copy of the scheme that has not been made yet. Its variables occur nowhere else, and have this level.
    Unopened {
        scheme: Scheme,
        level: u32,
    },
}

/// A closed type whose parts come before the types that they are in.
#[derive(Clone, Debug)]
pub(super) struct Scheme(Arc<[Type]>);

impl Drop for Scheme {
    /// A chain of schemes may be deeper than the stack.
    fn drop(&mut self) {
        for part in Arc::get_mut(&mut self.0).into_iter().flatten() {
            if matches!(part, Type::Unopened { .. }) {
                with_stack(|| *part = Type::Nat);
            }
        }
    }
}

/// There is no type, or none was found within the budget.
pub(super) struct Untyped;

impl From<Exhausted> for Untyped {
    fn from(_: Exhausted) -> Self {
        Untyped
    }
}

/// The type of each member of the group. A grammar's is that of a function of its parameters.
pub(super) fn infer_group<'a>(
    definition: &Definition,
    scheme_of: &'a dyn Fn(&Definition) -> Option<&'a Scheme>,
    budget: &mut Budget,
) -> Result<Vec<Scheme>, Untyped> {
    let members: Vec<Definition> = definition.group().definitions().collect();
    // Recursion among grammars alone is harmless, since each term that they derive is finite.
    if definition.is_recursive() && members.iter().any(|member| member.body().root().is_some()) {
        return Err(Untyped);
    }
    let mut inference = Inference {
        types: vec![Type::Nat, Type::Bool],
        binders: Vec::new(),
        siblings: Vec::new(),
        unshared: FxHashSet::default(),
        level: 1,
        scheme_of,
        budget,
    };
    inference.siblings = members.iter().map(|_| inference.fresh()).collect();
    for (index, member) in members.iter().enumerate() {
        let inferred = inference.member(member)?;
        inference.unify(inferred, inference.siblings[index])?;
    }
    let close = |index: usize| {
        let mut closed = Vec::new();
        inference.export(inference.siblings[index], &mut closed, &mut FxHashMap::default())?;
        Ok(Scheme(closed.into()))
    };
    (0..members.len()).map(close).collect()
}

const NAT: TypeId = 0;
const BOOL: TypeId = 1;

struct Inference<'a, 'b, 'c> {
    types: Vec<Type>,
    /// Each variable's type, and the level above which the variables in that type are generic.
    binders: Vec<Option<(TypeId, u32)>>,
    siblings: Vec<TypeId>,
    /// The free variables that copying a scheme has made, and that no unification has come across.
    unshared: FxHashSet<TypeId>,
    level: u32,
    scheme_of: &'a dyn Fn(&Definition) -> Option<&'a Scheme>,
    budget: &'b mut Budget<'c>,
}

impl Inference<'_, '_, '_> {
    fn add(&mut self, new: Type) -> TypeId {
        self.types.push(new);
        self.types.len() - 1
    }

    fn fresh(&mut self) -> TypeId {
        self.add(Type::Variable { level: self.level })
    }

    fn find(&mut self, id: TypeId) -> TypeId {
        let mut root = id;
        while let Type::SameAs(next) = self.types[root] {
            root = next;
        }
        if root != id {
            self.types[id] = Type::SameAs(root);
        }
        root
    }

    fn member(&mut self, member: &Definition) -> Result<TypeId, Untyped> {
        self.binders = vec![None; member.body().binder_count as usize];
        match &member.body().shape {
            &Shape::Expression(root) => self.term(member, root),
            Shape::Grammar { parameters, productions } => {
                let derived = self.fresh();
                let mut function = derived;
                for index in (0..*parameters as usize).rev() {
                    let parameter = self.fresh();
                    self.binders[index] = Some((parameter, u32::MAX));
                    function = self.add(Type::Function(parameter, function));
                }
                for &production in productions {
                    let production = self.term(member, production)?;
                    self.unify(production, derived)?;
                }
                Ok(function)
            }
        }
    }

    fn term(&mut self, owner: &Definition, term: TermId) -> Result<TypeId, Untyped> {
        self.budget.spend(1)?;
        with_stack(|| match owner.body()[term] {
            Term::Variable(binder) => match self.binders[binder.0 as usize].ok_or(Untyped)? {
                (monomorphic, u32::MAX) => Ok(monomorphic),
                (general, level) => self.instance(general, level, &mut FxHashMap::default()),
            },
            Term::Lambda(binder, body) => {
                let parameter = self.fresh();
                self.binders[binder.0 as usize] = Some((parameter, u32::MAX));
                let result = self.term(owner, body)?;
                Ok(self.add(Type::Function(parameter, result)))
            }
            Term::Apply(operator, operand) => {
                let function = self.term(owner, operator)?;
                self.applied(function, owner, operand)
            }
            Term::Arithmetic(operator, left, right) => {
                for operand in [left, right] {
                    let operand = self.term(owner, operand)?;
                    self.unify(operand, NAT)?;
                }
                Ok(if operator.compares() { BOOL } else { NAT })
            }
            Term::If(condition, yes, no) => {
                let [condition, yes, no] =
                    [self.term(owner, condition)?, self.term(owner, yes)?, self.term(owner, no)?];
                self.unify(condition, BOOL)?;
                self.unify(yes, no).map(|()| yes)
            }
            // A recursive `let` meets its own variable while that has no type.
            Term::Let { binder, value, body } => {
                self.level += 1;
                let value = self.term(owner, value)?;
                self.level -= 1;
                // The uses of the name may share the variables of its type.
                self.unshared.clear();
                self.binders[binder.0 as usize] = Some((value, self.level));
                self.term(owner, body)
            }
            Term::Global(used) => self.global(owner, &owner.used(used)),
            Term::Nonterminal { grammar, ref arguments } => {
                let function = self.global(owner, &owner.used(grammar))?;
                arguments.iter().try_fold(function, |function, &argument| self.applied(function, owner, argument))
            }
            Term::Number(_) | Term::Input(InputSet::Nat) => Ok(NAT),
            Term::Boolean(_) | Term::Input(InputSet::Bool) => Ok(BOOL),
            Term::Primitive(Primitive::IsZero) => Ok(self.add(Type::Function(NAT, BOOL))),
            Term::Primitive(_) => Ok(self.add(Type::Function(NAT, NAT))),
            Term::Input(InputSet::Fun) => Err(Untyped),
            Term::Input(InputSet::Any) | Term::Opaque => Ok(self.fresh()),
        })
    }

    fn applied(&mut self, function: TypeId, owner: &Definition, operand: TermId) -> Result<TypeId, Untyped> {
        let operand = self.term(owner, operand)?;
        let function = self.opened(function)?;
        if let Type::Function(parameter, result) = self.types[function] {
            // A variable that only this copy of a scheme has cannot occur in the operand's type, however large that is.
            // Without the search for it, a list of n elements takes n steps and not n².
            if self.unshared.remove(&parameter) {
                self.types[parameter] = Type::SameAs(operand);
                return Ok(result);
            }
            return self.unify(parameter, operand).map(|()| result);
        }
        let result = self.fresh();
        let expected = self.add(Type::Function(operand, result));
        self.unify(function, expected).map(|()| result)
    }

    fn global(&mut self, owner: &Definition, used: &Definition) -> Result<TypeId, Untyped> {
        if owner.group().contains(used.fingerprint()) {
            return Ok(self.siblings[used.index_in_group()]);
        }
        let scheme = (self.scheme_of)(used).ok_or(Untyped)?;
        if scheme.0.len() > LARGEST_SHOWN {
            return Ok(self.add(Type::Unopened { scheme: scheme.clone(), level: self.level }));
        }
        let first = self.types.len();
        let copy = self.copy(scheme, self.level)?;
        self.unshared.extend((first..=copy).filter(|&part| matches!(self.types[part], Type::Variable { .. })));
        Ok(copy)
    }

    fn copy(&mut self, scheme: &Scheme, level: u32) -> Result<TypeId, Untyped> {
        self.budget.spend(scheme.0.len())?;
        let first = self.types.len();
        self.types.extend(scheme.0.iter().map(|part| match *part {
            Type::Variable { .. } => Type::Variable { level },
            Type::Unopened { ref scheme, .. } => Type::Unopened { scheme: scheme.clone(), level },
            Type::Function(parameter, result) => Type::Function(first + parameter, first + result),
            ref base => base.clone(),
        }));
        Ok(self.types.len() - 1)
    }

    /// The same type, in a form that shows what kind it is of.
    fn opened(&mut self, id: TypeId) -> Result<TypeId, Untyped> {
        let mut id = self.find(id);
        while let Type::Unopened { scheme, level } = self.types[id].clone() {
            let copy = self.copy(&scheme, level)?;
            self.types[id] = Type::SameAs(copy);
            id = copy;
        }
        Ok(id)
    }

    fn instance(
        &mut self,
        general: TypeId,
        level: u32,
        copies: &mut FxHashMap<TypeId, TypeId>,
    ) -> Result<TypeId, Untyped> {
        self.budget.spend(1)?;
        let general = self.find(general);
        if let Some(&copy) = copies.get(&general) {
            return Ok(copy);
        }
        let copy = match self.types[general] {
            Type::Variable { level: own } if own > level => self.fresh(),
            Type::Unopened { ref scheme, level: own } if own > level => {
                self.add(Type::Unopened { scheme: scheme.clone(), level: self.level })
            }
            Type::Function(parameter, result) => {
                let parameter = with_stack(|| self.instance(parameter, level, copies))?;
                let result = with_stack(|| self.instance(result, level, copies))?;
                self.add(Type::Function(parameter, result))
            }
            _ => general,
        };
        copies.insert(general, copy);
        Ok(copy)
    }

    fn unify(&mut self, left: TypeId, right: TypeId) -> Result<(), Untyped> {
        self.budget.spend(1)?;
        let (left, right) = (self.find(left), self.find(right));
        match (&self.types[left], &self.types[right]) {
            _ if left == right => Ok(()),
            (Type::Nat, Type::Nat) | (Type::Bool, Type::Bool) => Ok(()),
            (&Type::Variable { level }, _) => self.assign(left, level, right),
            (_, &Type::Variable { level }) => self.assign(right, level, left),
            (Type::Unopened { .. }, _) | (_, Type::Unopened { .. }) => {
                let (left, right) = (self.opened(left)?, self.opened(right)?);
                self.unify(left, right)
            }
            (&Type::Function(left_parameter, left_result), &Type::Function(right_parameter, right_result)) => {
                with_stack(|| self.unify(left_parameter, right_parameter))?;
                with_stack(|| self.unify(left_result, right_result))?;
                let (left, right) = (self.find(left), self.find(right));
                if left != right {
                    self.types[left] = Type::SameAs(right);
                }
                Ok(())
            }
            _ => Err(Untyped),
        }
    }

    fn assign(&mut self, variable: TypeId, level: u32, to: TypeId) -> Result<(), Untyped> {
        let (mut pending, mut seen) = (vec![to], FxHashSet::default());
        self.unshared.remove(&variable);
        while let Some(part) = pending.pop() {
            self.budget.spend(1)?;
            let part = self.find(part);
            self.unshared.remove(&part);
            match self.types[part] {
                _ if part == variable => return Err(Untyped),
                Type::Variable { level: ref mut own } | Type::Unopened { level: ref mut own, .. } => {
                    *own = level.min(*own)
                }
                Type::Function(parameter, result) if seen.insert(part) => pending.extend([parameter, result]),
                _ => {}
            }
        }
        self.types[variable] = Type::SameAs(to);
        Ok(())
    }

    fn export(
        &mut self,
        id: TypeId,
        closed: &mut Vec<Type>,
        exported: &mut FxHashMap<TypeId, TypeId>,
    ) -> Result<TypeId, Untyped> {
        self.budget.spend(1)?;
        let id = self.find(id);
        if let Some(&known) = exported.get(&id) {
            return Ok(known);
        }
        let part = match self.types[id] {
            Type::Function(parameter, result) => Type::Function(
                with_stack(|| self.export(parameter, closed, exported))?,
                with_stack(|| self.export(result, closed, exported))?,
            ),
            ref other => other.clone(),
        };
        closed.push(part);
        exported.insert(id, closed.len() - 1);
        Ok(closed.len() - 1)
    }
}

impl Scheme {
    /// How many it takes before its result is no longer known to be a function, up to `most`.
    pub fn arguments(&self, most: usize) -> usize {
        let (mut count, mut parts, mut rest) = (0, &self.0, self.0.len() - 1);
        while count < most {
            match &parts[rest] {
                &Type::Function(_, result) => {
                    count += 1;
                    rest = result;
                }
                Type::Unopened { scheme, .. } => {
                    parts = &scheme.0;
                    rest = parts.len() - 1;
                }
                _ => break,
            }
        }
        count
    }

    pub fn shown(&self) -> Option<SimpleType> {
        self.expand(self.0.len() - 1, &mut Vec::new(), &mut { LARGEST_SHOWN })
    }

    fn expand(&self, id: TypeId, variables: &mut Vec<TypeId>, room: &mut usize) -> Option<SimpleType> {
        *room = room.checked_sub(1)?;
        Some(match self.0[id] {
            Type::Nat => SimpleType::Nat,
            Type::Bool => SimpleType::Bool,
            Type::Unopened { .. } => return None,
            Type::Function(parameter, result) => SimpleType::Function(
                Box::new(self.expand(parameter, variables, room)?),
                Box::new(self.expand(result, variables, room)?),
            ),
            Type::Variable { .. } | Type::SameAs(_) => {
                if !variables.contains(&id) {
                    variables.push(id);
                }
                SimpleType::Variable(variables.iter().position(|&variable| variable == id)? as u32)
            }
        })
    }
}
