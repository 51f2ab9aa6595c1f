//! Typed indices into a resolution.

index_vec::define_index_type! {
    /// An index into [`Resolution::modules`](super::Resolution::modules).
    pub(crate) struct ModuleId = u32;
}

index_vec::define_index_type! {
    /// An index into [`Resolution::entities`](super::Resolution::entities).
    pub(crate) struct EntityId = u32;
}

/// The file that a resolution is about.
pub(crate) const ROOT: ModuleId = ModuleId::from_raw_unchecked(0);

/// Consecutive entities. Unlike a `Range` of a typed index, it can be iterated.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct EntityRange {
    pub start: EntityId,
    pub end: EntityId,
}

impl EntityRange {
    pub fn new(start: usize, end: usize) -> EntityRange {
        EntityRange { start: start.into(), end: end.into() }
    }

    pub fn contains(&self, id: EntityId) -> bool {
        self.start <= id && id < self.end
    }
}

impl Iterator for EntityRange {
    type Item = EntityId;

    fn next(&mut self) -> Option<EntityId> {
        if self.start >= self.end {
            return None;
        }
        self.start += 1;
        Some(self.start - 1)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let count = self.end.index().saturating_sub(self.start.index());
        (count, Some(count))
    }
}

impl ExactSizeIterator for EntityRange {}

impl DoubleEndedIterator for EntityRange {
    fn next_back(&mut self) -> Option<EntityId> {
        if self.start >= self.end {
            return None;
        }
        self.end -= 1;
        Some(self.end)
    }
}
