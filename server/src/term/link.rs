//! Copies the bodies of definitions and grammars into a [`Program`].

use rustc_hash::FxHashMap;

use super::program::{Name, NameId};
use super::{
    BinderId, Copying, Definition, Laziness, Node, NodeId, Primitive, Program, Role, Shape, SliceId, Term, TermId,
    Variable, with_stack,
};
use crate::budget::{Budget, Exhausted};

/// Past this many points, further uses of a definition share one copy.
const COPY_LIMIT: usize = 6000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Meaning {
    Variable(Variable),
    /// A recursive `let`, or a closed term given to a grammar.
    Node(NodeId),
}

/// One copy of a group.
#[derive(Default)]
pub(super) struct Instance {
    /// By the member's index and, for a grammar, what its parameters mean.
    members: FxHashMap<(usize, Vec<Meaning>), NodeId>,
    /// A grammar's productions reuse their binders, so that nesting makes finitely many copies.
    production_binders: FxHashMap<(usize, BinderId), Variable>,
}

impl Program {
    pub fn link(&mut self, definition: &Definition, budget: &mut Budget) -> Result<NodeId, Exhausted> {
        let instance = self.instance_for(definition);
        self.link_member(definition, instance, Vec::new(), budget)
    }

    /// Links every member of the group of `definition` into one copy.
    pub fn link_group(&mut self, definition: &Definition, budget: &mut Budget) -> Result<Vec<NodeId>, Exhausted> {
        let instance = self.instance_for(definition);
        (definition.group().definitions())
            .map(|member| self.link_member(&member, instance, Vec::new(), budget))
            .collect()
    }

    /// The body that a name stands for.
    pub fn target(&mut self, name: NameId, budget: &mut Budget) -> Result<NodeId, Exhausted> {
        let record = &self.names[name.0 as usize];
        if let Some(target) = record.target {
            return Ok(target);
        }
        let (definition, instance) = (record.definition.clone(), record.instance);
        let target = match (instance, self.summaries.get(&definition.fingerprint())) {
            (Some(instance), _) => self.link_member(&definition, instance, Vec::new(), budget)?,
            (None, Some(summary)) => self.link_summary(&definition, &summary.clone()),
            (None, None) => self.link(&definition, budget)?,
        };
        self.names[name.0 as usize].target = Some(target);
        Ok(target)
    }

    /// Links all that is still unlinked, as the paper's rules range over the whole program.
    pub fn link_everything(&mut self, budget: &mut Budget) -> Result<(), Exhausted> {
        let mut next = 0;
        while next < self.names.len() {
            self.target(NameId(next as u32), budget)?;
            next += 1;
        }
        Ok(())
    }

    fn instance_for(&mut self, definition: &Definition) -> usize {
        let shared = match self.copying {
            Copying::InPlace => definition.is_recursive() || definition.body().root().is_none(),
            Copying::PerUse => self.points.len() > COPY_LIMIT,
            Copying::Shared => true,
        };
        let mut instance = self.instances.len();
        if shared {
            instance = *(self.shared_instances.entry(definition.group().fingerprint())).or_insert(instance);
        }
        if instance == self.instances.len() {
            self.instances.push(Instance::default());
        }
        instance
    }

    fn link_member(
        &mut self,
        definition: &Definition,
        instance: usize,
        arguments: Vec<Meaning>,
        budget: &mut Budget,
    ) -> Result<NodeId, Exhausted> {
        let key = (definition.index_in_group(), arguments);
        if let Some(&linked) = self.instances[instance].members.get(&key) {
            return Ok(linked);
        }
        let body = definition.body();
        budget.spend(4 + body.binder_count as usize)?;
        let mut meanings: Vec<Option<Meaning>> = key.1.iter().copied().map(Some).collect();
        meanings.resize(body.binder_count as usize, None);
        let mut linker = Linker {
            program: self,
            definition,
            instance,
            meanings,
            nonzero: FxHashMap::default(),
            lifted: FxHashMap::default(),
            budget,
        };
        match &body.shape {
            &Shape::Expression(root) => {
                let linked = linker.term(root)?;
                self.instances[instance].members.insert(key, linked);
                Ok(linked)
            }
            Shape::Grammar { productions, .. } => {
                let free = linker.variables_of(key.1.iter().copied());
                let choice =
                    (linker.program).add_with_free(Node::Choice(SliceId::EMPTY), free, definition.site(productions[0]));
                linker.program.instances[instance].members.insert(key, choice);
                let linked: Result<Vec<NodeId>, _> =
                    productions.iter().map(|&production| linker.production(production)).collect();
                // A half-linked grammar would look like one that derives nothing.
                let linked = linked.inspect_err(|_| self.instances[instance].members.clear())?;
                let alternatives = self.choices.intern(&linked);
                self.patch(choice, Node::Choice(alternatives));
                Ok(choice)
            }
        }
    }
}

struct Linker<'a, 'b> {
    program: &'a mut Program,
    definition: &'a Definition,
    instance: usize,
    meanings: Vec<Option<Meaning>>,
    /// For `x`, a number `n` such that enclosing tests show `x > n`.
    nonzero: FxHashMap<BinderId, u32>,
    /// The variable that stands for each nonterminal that was lifted out of its production.
    lifted: FxHashMap<TermId, Variable>,
    budget: &'a mut Budget<'b>,
}

impl Linker<'_, '_> {
    fn add(&mut self, node: Node, term: TermId) -> Result<NodeId, Exhausted> {
        let id = self.program.add(node, self.definition.site(term));
        self.budget.spend(1 + self.program.free(id).len() / 4)?;
        Ok(id)
    }

    fn is_lazy(&self) -> bool {
        self.program.laziness != Laziness::Never
    }

    fn term(&mut self, id: TermId) -> Result<NodeId, Exhausted> {
        with_stack(|| self.term_on_this_stack(id))
    }

    fn term_on_this_stack(&mut self, id: TermId) -> Result<NodeId, Exhausted> {
        let definition = self.definition;
        let node = match definition.body()[id] {
            Term::Variable(binder) => match self.meaning(binder) {
                Meaning::Node(node) => return Ok(node),
                Meaning::Variable(variable) if self.is_lazy() => Node::Force(self.add(Node::Variable(variable), id)?),
                Meaning::Variable(variable) => Node::Variable(variable),
            },
            Term::Lambda(binder, body) => Node::Lambda(self.bind(binder), self.term(body)?),
            Term::Apply(operator, operand) => self.application(operator, operand)?,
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

    /// Reads `λz s. s Scott` as `(λp z s. s p) Scott`, where the nonterminal derives only closed λs.
    /// That changes no run, and makes the inner term a part of the value, which can be seen to be smaller.
    fn production(&mut self, production: TermId) -> Result<NodeId, Exhausted> {
        let (definition, body) = (self.definition, self.definition.body());
        let derives_closed_lambdas = |grammar: Definition| match &grammar.body().shape {
            Shape::Grammar { parameters: 0, productions } => {
                productions.iter().all(|&term| matches!(grammar.body()[term], Term::Lambda(..)))
            }
            _ => false,
        };
        let mut pending: Vec<TermId> = (matches!(body[production], Term::Lambda(..)) && !self.program.follows_paper())
            .then_some(production)
            .into_iter()
            .collect();
        let mut lifted = Vec::new();
        while let Some(term) = pending.pop() {
            self.budget.spend(1)?;
            match body[term] {
                Term::Nonterminal { grammar, .. } if derives_closed_lambdas(definition.used(grammar)) => {
                    lifted.push((term, self.term(term)?, self.program.new_variable(Role::Part)))
                }
                // A recursive `let` knows its free variables from what is written.
                Term::Let { .. } => {}
                _ => pending.extend(body.children(term)),
            }
        }
        self.lifted.extend(lifted.iter().map(|&(term, _, variable)| (term, variable)));
        let mut linked = self.term(production)?;
        for (_, value, variable) in lifted {
            let function = self.add(Node::Lambda(variable, linked), production)?;
            linked = self.add(Node::Apply(function, value), production)?;
        }
        Ok(linked)
    }

    fn meaning(&self, binder: BinderId) -> Meaning {
        self.meanings[binder.0 as usize].expect("a variable is used inside its binder")
    }

    fn bind(&mut self, binder: BinderId) -> Variable {
        let role = Role::Written(self.definition.binder_site(binder));
        let mut variable = self.program.new_variable(role);
        if self.definition.body().root().is_none() {
            let binders = &mut self.program.instances[self.instance].production_binders;
            variable = *binders.entry((self.definition.index_in_group(), binder)).or_insert(variable);
        }
        self.meanings[binder.0 as usize] = Some(Meaning::Variable(variable));
        variable
    }

    fn sibling_instance(&self, used: &Definition) -> Option<usize> {
        (used.group().fingerprint() == self.definition.group().fingerprint()).then_some(self.instance)
    }

    fn application(&mut self, operator: TermId, operand: TermId) -> Result<Node, Exhausted> {
        let Term::Primitive(primitive) = self.definition.body()[operator] else {
            return Ok(Node::Apply(self.term(operator)?, self.argument(operand)?));
        };
        self.program.inspects_numbers |= primitive != Primitive::Succ;
        let guarded = primitive == Primitive::Pred
            && self
                .predecessor_chain(operand)
                .is_some_and(|(binder, length)| self.nonzero.get(&binder).is_some_and(|&bound| bound >= length));
        Ok(Node::Operation {
            operator: self.add(Node::Primitive(primitive), operator)?,
            primitive,
            operand: self.term(operand)?,
            guarded,
        })
    }

    /// Reads `pred (… (pred x))` as `x` and the number of `pred`s.
    fn predecessor_chain(&self, mut term: TermId) -> Option<(BinderId, u32)> {
        let body = self.definition.body();
        let longest = if self.program.follows_paper() { 0 } else { 16 };
        for length in 0..=longest {
            match body[term] {
                Term::Variable(binder) => return Some((binder, length)),
                Term::Apply(operator, operand) if body[operator] == Term::Primitive(Primitive::Pred) => term = operand,
                _ => break,
            }
        }
        None
    }

    fn conditional(&mut self, condition: TermId, yes: TermId, no: TermId) -> Result<Node, Exhausted> {
        let body = self.definition.body();
        let tested = match body[condition] {
            Term::Apply(operator, operand) if body[operator] == Term::Primitive(Primitive::IsZero) => {
                self.predecessor_chain(operand)
            }
            _ => None,
        };
        let (condition, yes) = (self.term(condition)?, self.term(yes)?);
        let Some((binder, length)) = tested else {
            return Ok(Node::If(condition, yes, self.term(no)?));
        };
        let before = self.nonzero.get(&binder).copied();
        self.nonzero.insert(binder, length.max(before.unwrap_or(0)));
        let no = self.term(no)?;
        match before {
            Some(bound) => self.nonzero.insert(binder, bound),
            None => self.nonzero.remove(&binder),
        };
        Ok(Node::If(condition, yes, no))
    }

    fn argument(&mut self, id: TermId) -> Result<NodeId, Exhausted> {
        if !self.is_lazy() {
            return self.term(id);
        }
        let body = self.definition.body();
        let is_value = match body[id] {
            Term::Variable(binder) => match self.meaning(binder) {
                Meaning::Variable(variable) => return self.add(Node::Variable(variable), id),
                Meaning::Node(_) => false,
            },
            Term::Global(used) => !self.definition.used(used).body().parameters().is_empty(),
            Term::Apply(..) | Term::If(..) | Term::Let { .. } | Term::Nonterminal { .. } => false,
            _ => true,
        };
        let linked = self.term(id)?;
        if is_value || (self.program.laziness == Laziness::WhereItMayLoop && !self.may_loop(id)?) {
            return Ok(linked);
        }
        self.add(Node::Delay(linked), id)
    }

    /// A guess, on which only precision depends.
    fn may_loop(&mut self, id: TermId) -> Result<bool, Exhausted> {
        let body = self.definition.body();
        let mut pending = vec![id];
        while let Some(term) = pending.pop() {
            self.budget.spend(1)?;
            match body[term] {
                Term::Apply(operator, _) if matches!(body[operator], Term::Variable(_)) => return Ok(true),
                Term::Global(used) if self.sibling_instance(&self.definition.used(used)).is_some() => return Ok(true),
                Term::Lambda(..) => {}
                _ => pending.extend(body.children(term)),
            }
        }
        Ok(false)
    }

    fn binding(&mut self, id: TermId, binder: BinderId, value: TermId, body: TermId) -> Result<NodeId, Exhausted> {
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
        let body = self.term(body)?;
        if self.is_lazy() || matches!(terms[value], Term::Lambda(..)) {
            return Ok(body);
        }
        let ignored = self.program.new_variable(Role::Argument);
        let function = self.add(Node::Lambda(ignored, body), id)?;
        self.add(Node::Apply(function, jump), id)
    }

    fn variables_of(&mut self, meanings: impl IntoIterator<Item = Meaning>) -> SliceId {
        let mut variables = Vec::new();
        for meaning in meanings {
            match meaning {
                Meaning::Variable(variable) => variables.push(variable),
                Meaning::Node(node) => variables.extend(self.program.free(node)),
            }
        }
        self.program.variable_set(variables)
    }

    fn nonterminal(&mut self, grammar: &Definition, arguments: &[TermId]) -> Result<NodeId, Exhausted> {
        let mut meanings = Vec::new();
        for &argument in arguments {
            meanings.push(match self.definition.body()[argument] {
                Term::Variable(binder) => self.meaning(binder),
                _ => Meaning::Node(self.term(argument)?),
            });
        }
        let instance = (self.sibling_instance(grammar)).unwrap_or_else(|| self.program.instance_for(grammar));
        self.program.link_member(grammar, instance, meanings, self.budget)
    }
}
