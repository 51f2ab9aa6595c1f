//! What the mentions of an entity refer to, small enough to stand in the entity itself.

use smallvec::SmallVec;
use xxhash_rust::xxh3::xxh3_64;

use super::EntityId;

const NO_ENTITY: u32 = u32::MAX;

/// By mention.
#[derive(Clone, Default)]
pub(crate) struct Targets(SmallVec<[u32; 7]>);

impl FromIterator<Option<EntityId>> for Targets {
    fn from_iter<I: IntoIterator<Item = Option<EntityId>>>(targets: I) -> Targets {
        Targets(targets.into_iter().map(|target| target.map_or(NO_ENTITY, EntityId::raw)).collect())
    }
}

impl Targets {
    pub fn get(&self, mention: usize) -> Option<EntityId> {
        if self.0[mention] == NO_ENTITY { None } else { Some(EntityId::from_raw(self.0[mention])) }
    }

    pub fn entities(&self) -> impl Iterator<Item = EntityId> {
        self.0.iter().filter(|&&target| target != NO_ENTITY).map(|&target| EntityId::from_raw(target))
    }

    pub(super) fn map(&mut self, renumbered: impl Fn(EntityId) -> EntityId) {
        for target in self.0.iter_mut().filter(|target| **target != NO_ENTITY) {
            *target = renumbered(EntityId::from_raw(*target)).raw();
        }
    }

    /// The entities from `old` on are now those from `new` on.
    pub(super) fn renumber(&mut self, old: EntityId, new: EntityId) {
        for target in &mut self.0 {
            if *target != NO_ENTITY && *target >= old.raw() {
                *target = *target - old.raw() + new.raw();
            }
        }
    }
}

/// A set of names as a Bloom filter: it may seem to hold a name that it does not, but never the other way round.
#[derive(Clone, Copy, Default)]
pub(super) struct NameFilter(u64);

impl NameFilter {
    pub fn of<'a>(names: impl IntoIterator<Item = &'a str>) -> NameFilter {
        let mut bits = 0;
        for name in names {
            let hash = xxh3_64(name.as_bytes());
            bits |= 1 << (hash & 63) | 1 << (hash >> 6 & 63) | 1 << (hash >> 12 & 63);
        }
        NameFilter(bits)
    }

    pub fn may_contain(self, names: NameFilter) -> bool {
        self.0 & names.0 == names.0
    }
}
