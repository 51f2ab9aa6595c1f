//! Links each kind of term.

use super::{Linker, Meaning};
use crate::budget::Exhausted;
use crate::term::program::{Name, NameId};
use crate::term::{
    BinderId, Definition, Laziness, Node, NodeId, Primitive, Role, SliceId, Term, TermId, Variable, with_stack,
};

impl Linker<'_, '_> {
    pub(super) fn add(&mut self, node: Node, term: TermId) -> Result<NodeId, Exhausted> {
        let id = self.program.add(node, self.definition.site(term));
        self.budget.spend(1 + self.program.free(id).len() / 4)?;
        Ok(id)
    }

    pub(super) fn is_lazy(&self) -> bool {
        self.program.laziness != Laziness::Never
    }

    pub(super) fn term(&mut self, id: TermId) -> Result<NodeId, Exhausted> {
        with_stack(|| self.term_on_this_stack(id))
    }

    pub(super) fn term_on_this_stack(&mut self, id: TermId) -> Result<NodeId, Exhausted> {
        let definition = self.definition;
        let node = match definition.body()[id] {
            Term::Variable(binder) => match self.meaning(binder) {
                Meaning::Node(node) => return Ok(node),
                Meaning::Variable(variable) if self.is_lazy() => Node::Force(self.add(Node::Variable(variable), id)?),
                Meaning::Variable(variable) => Node::Variable(variable),
            },
            Term::Lambda(binder, body) => Node::Lambda(self.bind(binder), self.term(body)?),
            Term::Apply(operator, operand) => self.application(operator, operand)?,
            Term::Arithmetic(operator, left, right) => self.arithmetic(operator, left, right)?,
            Term::If(condition, yes, no) => self.conditional(condition, yes, no)?,
            Term::Let { binder, value, body } => return self.binding(id, binder, value, body),
            Term::Global(used) => {
                let used = definition.used(used);
                if self.program.follows_paper() && !used.is_recursive() {
                    return self.program.link(&used, self.budget);
                }
                let instance = self.sibling_instance(&used);
                self.program.names.push(Name { definition: used, instance, target: None });
                Node::Name { name: NameId(self.program.names.len() as u32 - 1), recursive: instance.is_some() }
            }
            Term::Nonterminal { .. } if self.lifted.contains_key(&id) => Node::Variable(self.lifted[&id]),
            Term::Nonterminal { grammar, ref arguments } => {
                return self.nonterminal(&definition.used(grammar), arguments);
            }
            Term::Number(number) => Node::Number(number),
            Term::Boolean(boolean) => Node::Boolean(boolean),
            Term::Primitive(primitive) => {
                self.program.inspects_numbers |= primitive != Primitive::Succ;
                if self.is_lazy() {
                    return Ok(self.program.forcing_primitive(primitive, definition.site(id)));
                }
                Node::Primitive(primitive)
            }
            Term::Input(set) => Node::Input(set),
            Term::Opaque => Node::Opaque,
        };
        self.add(node, id)
    }

    pub(super) fn meaning(&self, binder: BinderId) -> Meaning {
        self.meanings[binder.0 as usize].expect("a variable is used inside its binder")
    }

    pub(super) fn bind(&mut self, binder: BinderId) -> Variable {
        let role = Role::Written(self.definition.binder_site(binder));
        let mut variable = self.program.new_variable(role);
        if self.definition.body().root().is_none() {
            variable = self.production_variable(binder, variable);
        }
        self.meanings[binder.0 as usize] = Some(Meaning::Variable(variable));
        variable
    }

    /// A variable that the binder has had before, unless a parameter still reads it; else `fresh`.
    ///
    /// In `A ::= λx. let f n = f x in A'`, where `A'` leads back to `A` and calls `f`, the inner `λx` must not take
    /// the variable of the outer one: a jump to `f` reads `x` where it is made.
    fn production_variable(&mut self, binder: BinderId, fresh: Variable) -> Variable {
        let given = &self.program.variable_sets[self.given];
        let binders = &mut self.program.instances[self.instance].production_binders;
        let known = binders.entry((self.definition.index_in_group(), binder)).or_default();
        if let Some(&unread) = known.iter().find(|variable| given.binary_search(variable).is_err()) {
            return unread;
        }
        known.push(fresh);
        fresh
    }

    pub(super) fn sibling_instance(&self, used: &Definition) -> Option<usize> {
        (used.group().fingerprint() == self.definition.group().fingerprint()).then_some(self.instance)
    }

    pub(super) fn application(&mut self, operator: TermId, operand: TermId) -> Result<Node, Exhausted> {
        let Term::Primitive(primitive) = self.definition.body()[operator] else {
            return Ok(Node::Apply(self.term(operator)?, self.argument(operand)?));
        };
        self.program.inspects_numbers |= primitive != Primitive::Succ;
        let guarded = primitive == Primitive::Pred && self.is_nonzero(operand);
        Ok(Node::Operation {
            operator: self.add(Node::Primitive(primitive), operator)?,
            primitive,
            operand: self.term(operand)?,
            guarded,
        })
    }

    pub(super) fn binding(
        &mut self,
        id: TermId,
        binder: BinderId,
        value: TermId,
        body: TermId,
    ) -> Result<NodeId, Exhausted> {
        let terms = self.definition.body();
        let mut mentioned = Vec::new();
        let mut pending = vec![value];
        while let Some(term) = pending.pop() {
            self.budget.spend(1)?;
            if let Term::Variable(other) = terms[term] {
                mentioned.push(other);
            }
            pending.extend(terms.children(term));
        }
        if !mentioned.contains(&binder) {
            let value = self.argument(value)?;
            let function = Node::Lambda(self.bind(binder), self.term(body)?);
            let function = self.add(function, id)?;
            return self.add(Node::Apply(function, value), id);
        }
        // The binders inside `value` have no meaning yet, so what has one is free in it.
        let outer: Vec<Meaning> = mentioned.iter().filter_map(|other| self.meanings[other.0 as usize]).collect();
        let free = self.variables_of(outer);
        let jump = self.program.add_with_free(Node::Opaque, free, self.definition.site(value));
        self.meanings[binder.0 as usize] = Some(Meaning::Node(jump));
        let target = self.term(value)?;
        self.program.patch(jump, Node::Jump(target));
        self.program.points[target.0 as usize].is_recursive_let = true;
        let body = self.term(body)?;
        if self.is_lazy() || matches!(terms[value], Term::Lambda(..)) {
            return Ok(body);
        }
        let ignored = self.program.new_variable(Role::Argument);
        let function = self.add(Node::Lambda(ignored, body), id)?;
        self.add(Node::Apply(function, jump), id)
    }

    pub(super) fn variables_of(&mut self, meanings: impl IntoIterator<Item = Meaning>) -> SliceId {
        let mut variables = Vec::new();
        for meaning in meanings {
            match meaning {
                Meaning::Variable(variable) => variables.push(variable),
                Meaning::Node(node) => variables.extend(self.program.free(node)),
            }
        }
        self.program.variable_set(variables)
    }
}
