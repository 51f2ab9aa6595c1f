//! Copies the bodies of definitions and grammars into a [`Program`].

mod arguments;
mod grammars;
mod guards;
mod terms;

use rustc_hash::FxHashMap;

use super::program::NameId;
use super::{BinderId, Copying, Definition, Node, NodeId, Program, Shape, SliceId, StandIn, TermId, Variable};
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
    production_binders: FxHashMap<(usize, BinderId), Vec<Variable>>,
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
        let target = match (instance, self.stand_ins.get(&definition.fingerprint()).cloned()) {
            (Some(instance), _) => self.link_member(&definition, instance, Vec::new(), budget)?,
            (None, Some(StandIn::Summary(summary))) => self.link_summary(&definition, &summary),
            (None, Some(StandIn::Value(value))) => self.link(&value, budget)?,
            (None, Some(StandIn::Endless(domains))) => self.link_endless(&definition, &domains),
            (None, None) => self.link(&definition, budget)?,
        };
        self.names[name.0 as usize].target = Some(target);
        self.points[target.0 as usize].is_recursive_name |= definition.is_recursive();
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
            given: SliceId::EMPTY,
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
                linker.given = free;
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

/// Links one member of one copy of a group.
struct Linker<'a, 'b> {
    program: &'a mut Program,
    definition: &'a Definition,
    instance: usize,
    meanings: Vec<Option<Meaning>>,
    /// The variables that a grammar's parameters read.
    given: SliceId,
    /// For `x`, a number `n` such that enclosing tests show `x > n`.
    nonzero: FxHashMap<BinderId, u32>,
    /// The variable that stands for each nonterminal that was lifted out of its production.
    lifted: FxHashMap<TermId, Variable>,
    budget: &'a mut Budget<'b>,
}
