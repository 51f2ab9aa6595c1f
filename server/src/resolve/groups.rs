//! Joins the entities into recursive groups, and gives those without errors their definitions.

use std::cmp::Ordering;
use std::hash::BuildHasher;

use index_vec::{IndexVec, index_vec};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::{Entity, EntityId, Resolution};
use crate::syntax::{ItemKind, normalised};
use crate::term::{Group, Member, Shape, Term, TermId, Use};

impl Resolution {
    /// Defines the `stale` entities and all that leads to them. Returns those, sorted.
    pub(super) fn define(&mut self, stale: Vec<EntityId>) -> Vec<EntityId> {
        let affected = self.with_users(stale);
        let mut is_done: IndexVec<EntityId, bool> = index_vec![true; self.entities.len()];
        for &id in &affected {
            is_done[id] = false;
        }
        // Most entities use only what is above them, or the prelude. Those need no search for cycles.
        let (written, prelude) = affected.split_at(affected.partition_point(|&id| id < self.prelude_start()));
        for &id in prelude.iter().chain(written) {
            if self.entities[id].targets.entities().all(|target| target == id || is_done[target]) {
                self.define_group(&[id]);
                is_done[id] = true;
            }
        }
        let rest: Vec<EntityId> = affected.iter().copied().filter(|&id| !is_done[id]).collect();
        let mut graph = DiGraph::<EntityId, ()>::with_capacity(rest.len(), rest.len());
        for &id in &rest {
            graph.add_node(id);
        }
        for (user, &id) in rest.iter().enumerate() {
            for used in self.entities[id].uses().filter_map(|used| rest.binary_search(&used).ok()) {
                graph.add_edge(NodeIndex::new(user), NodeIndex::new(used), ());
            }
        }
        // Each component comes after those that it uses.
        for component in petgraph::algo::kosaraju_scc(&graph) {
            let mut ids: Vec<EntityId> = component.iter().map(|&node| graph[node]).collect();
            ids.sort_unstable_by(|&a, &b| self.member_order(a, b));
            self.define_group(&ids);
        }
        affected
    }

    /// Adds their users, the users of those, and so on.
    fn with_users(&self, mut ids: Vec<EntityId>) -> Vec<EntityId> {
        if ids.len() == self.entities.len() {
            return ids;
        }
        let mut is_listed: IndexVec<EntityId, bool> = index_vec![false; self.entities.len()];
        for &id in &ids {
            is_listed[id] = true;
        }
        // What has just been typed mostly has no users yet.
        let uses_one = |entity: &Entity| entity.targets.entities().any(|target| is_listed[target]);
        if !self.entities.iter().zip(&is_listed).any(|(entity, &is_listed)| !is_listed && uses_one(entity)) {
            return ids;
        }
        // The users of one entity form a linked list in `links`, which `latest` leads to.
        let mut latest: IndexVec<EntityId, Option<u32>> = index_vec![None; self.entities.len()];
        let mut links: Vec<(EntityId, Option<u32>)> = Vec::new();
        for (user, entity) in self.entities.iter_enumerated() {
            for target in entity.targets.entities().filter(|&target| target != user) {
                links.push((user, latest[target].replace(links.len() as u32)));
            }
        }
        let mut pending = ids.clone();
        while let Some(id) = pending.pop() {
            let mut link = latest[id];
            while let Some(index) = link {
                let user;
                (user, link) = links[index as usize];
                if !std::mem::replace(&mut is_listed[user], true) {
                    ids.push(user);
                    pending.push(user);
                }
            }
        }
        ids.sort_unstable();
        ids
    }

    /// Files are ordered by their paths, so that a group across files is the same whichever of them is the root.
    fn member_order(&self, a: EntityId, b: EntityId) -> Ordering {
        let [first, second] = [a, b].map(|id| self.entities[id].module);
        if first == second { a.cmp(&b) } else { (&self.modules[first].path, a).cmp(&(&self.modules[second].path, b)) }
    }

    fn position_in(&self, group: &[EntityId], id: EntityId) -> Option<usize> {
        match group {
            [only] => (*only == id).then_some(0),
            _ => group.binary_search_by(|&member| self.member_order(member, id)).ok(),
        }
    }

    fn define_group(&mut self, ids: &[EntityId]) {
        let mut rank = 1;
        for used in ids.iter().flat_map(|&id| self.entities[id].uses()) {
            if self.position_in(ids, used).is_none() {
                rank = rank.max(self.entities[used].rank + 1);
            }
        }
        let earlier = self.entities[ids[0]].definition.take();
        for &id in ids {
            let entity = &mut self.entities[id];
            entity.rank = rank;
            entity.definition = None;
            entity.derives_nothing = false;
            entity.is_recursive = false;
        }
        let members: Option<SmallVec<[Member; 1]>> = ids.iter().map(|&id| self.member(id, ids)).collect();
        let Some(members) = members else { return };
        if let Some(barren) = first_barren(&members) {
            self.entities[ids[barren]].derives_nothing = true;
            return;
        }
        let group = match earlier {
            Some(earlier) if earlier.group().consists_of(&members) => earlier.group().clone(),
            _ => Group::new(members.into_boxed_slice().into()),
        };
        for (&id, definition) in ids.iter().zip(group.definitions()) {
            self.entities[id].is_recursive = definition.is_recursive();
            self.entities[id].definition = Some(definition);
        }
    }

    /// `None` if it, or something outside the group that it uses, has an error.
    fn member(&self, id: EntityId, group: &[EntityId]) -> Option<Member> {
        let entity = &self.entities[id];
        if entity.is_at_fault() {
            return None;
        }
        let mut uses = Vec::with_capacity(entity.lowered.uses.len());
        for used in entity.uses() {
            uses.push(match self.position_in(group, used) {
                Some(index) => Use::Sibling(index as u32),
                None => Use::Other(self.entities[used].definition.clone()?),
            });
        }
        let mut member = Member { label: self.label(id), body: entity.lowered.body.clone(), uses };
        if member.uses.iter().any(|used| matches!(used, Use::Other(definition) if definition.has_inputs())) {
            self.use_sets_as_grammars(entity, &mut member);
        }
        Some(member)
    }

    /// The part of an entity's fingerprint that its term does not give.
    fn label(&self, id: EntityId) -> u64 {
        let entity = &self.entities[id];
        let name = entity.name().map(normalised);
        match &name {
            // `u/;` is a constant of its own, and `u = ()` is not.
            _ if matches!(entity.declaration().kind, ItemKind::Opaque { .. }) => !FxBuildHasher.hash_one(&name),
            Some(own) if entity.counts_its_namesakes() => {
                FxBuildHasher.hash_one((&name, self.later_namesakes(id, own)))
            }
            _ => FxBuildHasher.hash_one(&name),
        }
    }
}

/// A grammar of the group that derives no term.
fn first_barren(members: &[Member]) -> Option<usize> {
    if members.iter().all(|member| member.body.root().is_some()) {
        return None;
    }
    let mut derives: Vec<bool> = members.iter().map(|member| member.body.root().is_some()).collect();
    let can_derive = |member: &Member, derives: &[bool]| {
        let Shape::Grammar { productions, .. } = &member.body.shape else { return true };
        let mut is_finite: Vec<bool> = Vec::new();
        for (index, term) in member.body.terms.iter().enumerate() {
            is_finite.push(match term {
                Term::Nonterminal { grammar, .. } => {
                    !matches!(member.uses[grammar.0 as usize], Use::Sibling(sibling) if !derives[sibling as usize])
                }
                _ => member.body.children(TermId(index as u32)).iter().all(|child| is_finite[child.0 as usize]),
            });
        }
        productions.iter().any(|production| is_finite[production.0 as usize])
    };
    let mut users = vec![Vec::new(); members.len()];
    for (index, member) in members.iter().enumerate() {
        for used in &member.uses {
            if let Use::Sibling(sibling) = *used {
                users[sibling as usize].push(index);
            }
        }
    }
    let mut pending: Vec<usize> = (0..members.len()).collect();
    while let Some(index) = pending.pop() {
        if !derives[index] && can_derive(&members[index], &derives) {
            derives[index] = true;
            pending.extend(&users[index]);
        }
    }
    derives.iter().position(|&derives| !derives)
}
