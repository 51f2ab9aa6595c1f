//! Joins the entities into recursive groups, and gives those without errors their definitions.

use std::cell::OnceCell;
use std::hash::BuildHasher;

use index_vec::{IndexVec, index_vec};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::{Entity, EntityId, EntityRange, ROOT};
use crate::syntax::{ItemKind, normalised};
use crate::term::{Definition, Group, Member, Shape, Term, TermId, Use};

/// `earlier` gives the definition that an entity had before the last edit.
/// One that `is_kept` still has that definition, and keeps it if all that it uses is kept too.
pub(super) fn define<'a>(
    entities: &mut IndexVec<EntityId, Entity>,
    mut is_kept: IndexVec<EntityId, bool>,
    earlier: impl Fn(EntityId) -> Option<&'a Definition>,
) {
    let labels = Labels::default();
    // Most entities use only what is above them, or the prelude. Those need no search for cycles.
    let mut is_done: IndexVec<EntityId, bool> = index_vec![false; entities.len()];
    let last_module = entities.last().map_or(ROOT, |entity| entity.module);
    let prelude_start = entities.raw.partition_point(|entity| entity.module < last_module);
    for id in EntityRange::new(prelude_start, entities.len()).chain(EntityRange::new(0, prelude_start)) {
        let targets = || entities[id].targets.iter().flatten().copied().filter(|&target| target != id);
        is_done[id] = targets().all(|target| is_done[target]);
        is_kept[id] = is_kept[id] && is_done[id] && targets().all(|target| is_kept[target]);
        if is_done[id] && !is_kept[id] {
            define_group(entities, &[id], earlier(id), &labels);
        }
    }
    let rest: Vec<EntityId> = entities.indices().filter(|&id| !is_done[id]).collect();
    let mut graph = DiGraph::<EntityId, ()>::new();
    rest.iter().for_each(|&id| _ = graph.add_node(id));
    for (user, &id) in rest.iter().enumerate() {
        for used in entities[id].uses().filter_map(|used| rest.binary_search(&used).ok()) {
            graph.add_edge(NodeIndex::new(user), NodeIndex::new(used), ());
        }
    }
    // Each component comes after those that it uses.
    for component in petgraph::algo::kosaraju_scc(&graph) {
        let mut ids: Vec<EntityId> = component.iter().map(|&node| graph[node]).collect();
        ids.sort_unstable();
        define_group(entities, &ids, earlier(ids[0]), &labels);
    }
}

fn define_group(
    entities: &mut IndexVec<EntityId, Entity>,
    ids: &[EntityId],
    earlier: Option<&Definition>,
    labels: &Labels,
) {
    let rank = 1 + ids
        .iter()
        .flat_map(|&id| entities[id].uses())
        .filter(|used| ids.binary_search(used).is_err())
        .map(|used| entities[used].rank)
        .max()
        .unwrap_or(0);
    ids.iter().for_each(|&id| {
        (entities[id].rank, entities[id].definition, entities[id].derives_nothing) = (rank, None, false)
    });
    let member = |&id: &EntityId| {
        let entity: &Entity = &entities[id];
        let used = |used: EntityId| match ids.binary_search(&used) {
            Ok(index) => Some(Use::Sibling(index as u32)),
            Err(_) => entities[used].definition.clone().map(Use::Other),
        };
        let uses = entity.uses().map(used).collect::<Option<_>>().filter(|_| !entity.is_at_fault())?;
        Some(Member { label: labels.of(id, entities), body: entity.lowered.body.clone(), uses })
    };
    let Some(members) = ids.iter().map(member).collect::<Option<SmallVec<[Member; 1]>>>() else { return };
    if let Some(barren) = first_barren(&members) {
        entities[ids[barren]].derives_nothing = true;
        return;
    }
    let group = match earlier.map(Definition::group) {
        Some(group) if group.consists_of(&members) => group.clone(),
        _ => Group::new(members.into_vec()),
    };
    for (&id, definition) in ids.iter().zip(group.definitions()) {
        entities[id].definition = Some(definition);
    }
}

/// Gives each entity the part of its fingerprint that its term does not.
#[derive(Default)]
struct Labels {
    /// For each entity, how many later ones have its name. Few files need it.
    namesakes: OnceCell<IndexVec<EntityId, u32>>,
}

impl Labels {
    /// Two definitions `m = Bool` may be two different booleans, so they must not pass for one definition.
    fn of(&self, id: EntityId, entities: &IndexVec<EntityId, Entity>) -> u64 {
        let entity = &entities[id];
        let name = entity.name().map(normalised);
        // `u/;` is a constant of its own, and `u = ()` is not.
        if matches!(entity.declaration().kind, ItemKind::Opaque { .. }) {
            return !FxBuildHasher.hash_one(name);
        }
        if name.is_none() || entity.is_grammar() || !entity.lowered.body.mentions_a_set() {
            return FxBuildHasher.hash_one(name);
        }
        FxBuildHasher.hash_one((name, self.namesakes.get_or_init(|| count_namesakes(entities))[id]))
    }
}

fn count_namesakes(entities: &IndexVec<EntityId, Entity>) -> IndexVec<EntityId, u32> {
    let mut counts = FxHashMap::default();
    let mut namesakes = index_vec![0; entities.len()];
    for (id, entity) in entities.iter_enumerated().rev() {
        let count = counts.entry(entity.name().map(normalised)).or_insert(0);
        namesakes[id] = *count;
        *count += 1;
    }
    namesakes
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
