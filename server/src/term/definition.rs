//! Bodies joined to all that they use, and the fingerprints that identify them.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use xxhash_rust::xxh3::Xxh3Default;

use super::{BinderId, Body, Shape, Term, TermId, UseId};

/// A hash of a body and of all that it uses. Equal fingerprints mean equal behaviour.
///
/// Aligned as a `u128` is, it would pad each [`Site`] from 20 bytes to 32.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(Rust, packed(4))]
pub(crate) struct Fingerprint(pub u128);

/// A term of some definition, grammar or check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Site {
    pub definition: Fingerprint,
    pub term: TermId,
}

impl Site {
    /// The applications to `Any`, which nobody wrote.
    pub const NOWHERE: Site = Site { definition: Fingerprint(0), term: TermId(0) };
}

/// A variable of some definition, grammar or check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct BinderSite {
    pub definition: Fingerprint,
    pub binder: BinderId,
}

#[derive(Clone, Debug)]
pub(crate) enum Use {
    /// The member of the same group with this index.
    Sibling(u32),
    Other(Definition),
}

#[derive(Clone, Debug)]
pub(crate) struct Member {
    /// Tells apart items that are written alike, so that evidence points to the right one.
    pub label: u64,
    pub body: Arc<Body>,
    /// Indexed by [`UseId`].
    pub uses: Vec<Use>,
}

/// Where the parts of a generated body were written, if anywhere.
#[derive(Debug, Default)]
pub(super) struct Origins {
    pub terms: Vec<Option<Site>>,
    pub binders: Vec<Option<BinderSite>>,
}

/// One strongly connected component of the graph of uses.
#[derive(Debug)]
pub(crate) struct Group {
    members: Vec<Member>,
    fingerprint: Fingerprint,
    depth: u32,
    term_count: u32,
    recursive: bool,
    has_inputs: bool,
    has_conditionals: bool,
    origins: Option<Box<Origins>>,
}

impl Group {
    pub fn new(members: Vec<Member>) -> Arc<Group> {
        Group::with_origins(members, Origins::default())
    }

    pub(super) fn with_origins(members: Vec<Member>, origins: Origins) -> Arc<Group> {
        let mut hasher = Xxh3Default::new();
        let (mut recursive, mut depth) = (false, 0);
        let (mut has_inputs, mut has_conditionals) = (false, false);
        members.len().hash(&mut hasher);
        for member in &members {
            (member.label, &member.body).hash(&mut hasher);
            has_inputs |= member.body.mentions_a_set();
            has_conditionals |= member.body.terms.iter().any(|term| matches!(term, Term::If(..)));
            for used in &member.uses {
                match used {
                    Use::Sibling(index) => {
                        recursive = true;
                        (0u8, index).hash(&mut hasher);
                    }
                    Use::Other(definition) => {
                        depth = depth.max(definition.depth() + 1);
                        has_inputs |= definition.has_inputs();
                        has_conditionals |= definition.has_conditionals();
                        (1u8, definition.fingerprint()).hash(&mut hasher);
                    }
                }
            }
        }
        let fingerprint = Fingerprint(hasher.digest128());
        let origins =
            if origins.terms.is_empty() && origins.binders.is_empty() { None } else { Some(Box::new(origins)) };
        let term_count = members.iter().map(|member| member.body.terms.len() as u32).sum();
        Arc::new(Group { members, fingerprint, depth, term_count, recursive, has_inputs, has_conditionals, origins })
    }

    pub fn fingerprint(&self) -> Fingerprint {
        self.fingerprint
    }

    /// The members, in the order in which they were given.
    pub fn definitions(self: &Arc<Self>) -> impl ExactSizeIterator<Item = Definition> {
        (0..self.members.len() as u32).map(|index| Definition { group: Arc::clone(self), index })
    }

    pub fn member(self: &Arc<Self>, index: usize) -> Definition {
        Definition { group: Arc::clone(self), index: index as u32 }
    }

    /// Whether the item with this fingerprint is a member.
    pub fn contains(&self, definition: Fingerprint) -> bool {
        definition.0.wrapping_sub(self.fingerprint.0) < self.members.len() as u128
    }

    /// Whether a group made of `members` would be this one again. It may miss that, but is quick.
    pub fn consists_of(&self, members: &[Member]) -> bool {
        let same_use = |pair: (&Use, &Use)| match pair {
            (Use::Sibling(mine), Use::Sibling(theirs)) => mine == theirs,
            (Use::Other(mine), Use::Other(theirs)) => mine.fingerprint() == theirs.fingerprint(),
            _ => false,
        };
        self.members.len() == members.len()
            && self.members.iter().zip(members).all(|(mine, theirs)| {
                Arc::ptr_eq(&mine.body, &theirs.body)
                    && mine.label == theirs.label
                    && mine.uses.iter().zip(&theirs.uses).all(same_use)
            })
    }

    pub fn term_count(&self) -> usize {
        self.term_count as usize
    }

    /// What the members use outside the group, with repeats.
    pub fn dependencies(&self) -> impl Iterator<Item = &Definition> {
        let uses = self.members.iter().flat_map(|member| &member.uses);
        uses.filter_map(|used| match used {
            Use::Sibling(_) => None,
            Use::Other(definition) => Some(definition),
        })
    }
}

impl Drop for Group {
    /// Iterative, because a chain of definitions may be deeper than the stack.
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.members);
        while let Some(member) = pending.pop() {
            for used in member.uses {
                if let Use::Other(definition) = used
                    && let Some(mut group) = Arc::into_inner(definition.group)
                {
                    pending.append(&mut group.members);
                }
            }
        }
    }
}

/// A definition, grammar or check that is free of errors, with all that it uses.
#[derive(Clone)]
pub(crate) struct Definition {
    group: Arc<Group>,
    index: u32,
}

impl Definition {
    pub fn fingerprint(&self) -> Fingerprint {
        Fingerprint((self.group.fingerprint.0).wrapping_add(u128::from(self.index)))
    }

    /// Quick, as it follows no pointer. Equal definitions that were built apart do not count.
    pub fn is_identical_to(&self, other: &Definition) -> bool {
        Arc::ptr_eq(&self.group, &other.group) && self.index == other.index
    }

    pub fn group(&self) -> &Arc<Group> {
        &self.group
    }

    pub fn index_in_group(&self) -> usize {
        self.index as usize
    }

    pub fn body(&self) -> &Body {
        &self.member().body
    }

    pub fn used(&self, id: UseId) -> Definition {
        match &self.member().uses[id.0 as usize] {
            Use::Other(definition) => definition.clone(),
            &Use::Sibling(index) => Definition { group: Arc::clone(&self.group), index },
        }
    }

    pub fn uses(&self) -> impl Iterator<Item = Definition> {
        (0..self.member().uses.len() as u32).map(|index| self.used(UseId(index)))
    }

    /// The length of the longest chain of groups below it, each used by the one before.
    pub fn depth(&self) -> u32 {
        self.group.depth
    }

    pub fn is_recursive(&self) -> bool {
        self.group.recursive
    }

    /// Whether an input set occurs in it or in anything that it uses.
    pub fn has_inputs(&self) -> bool {
        self.group.has_inputs
    }

    /// Whether an `if` occurs in it or in anything that it uses.
    pub fn has_conditionals(&self) -> bool {
        self.group.has_conditionals
    }

    /// Whether such a term occurs in it or in anything that it uses. It reads them all.
    pub fn reaches(&self, is_wanted: fn(&Term) -> bool) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![self.clone()]);
        while let Some(next) = pending.pop() {
            if next.body().terms.iter().any(is_wanted) {
                return true;
            }
            pending.extend(next.uses().filter(|used| seen.insert(used.fingerprint())));
        }
        false
    }

    /// The grammar whose one production is its term. `None` for a grammar. It must not be recursive.
    pub fn as_grammar(&self) -> Option<Definition> {
        let body = self.body();
        let shape = Shape::Grammar { parameters: 0, productions: vec![body.root()?] };
        let member = Member { body: Arc::new(Body { shape, ..body.clone() }), ..self.member().clone() };
        let origins = Origins {
            terms: (0..body.terms.len() as u32).map(|term| Some(self.site(TermId(term)))).collect(),
            binders: (0..body.binder_count).map(|binder| Some(self.binder_site(BinderId(binder)))).collect(),
        };
        Some(Group::with_origins(vec![member], origins).member(0))
    }

    pub fn site(&self, term: TermId) -> Site {
        let origin = self.group.origins.as_ref().and_then(|origins| origins.terms.get(term.0 as usize));
        origin.copied().flatten().unwrap_or(Site { definition: self.fingerprint(), term })
    }

    pub fn binder_site(&self, binder: BinderId) -> BinderSite {
        let origin = self.group.origins.as_ref().and_then(|origins| origins.binders.get(binder.0 as usize));
        origin.copied().flatten().unwrap_or(BinderSite { definition: self.fingerprint(), binder })
    }

    fn member(&self) -> &Member {
        &self.group.members[self.index as usize]
    }
}

impl std::fmt::Debug for Definition {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Definition({:x})", { self.fingerprint().0 })
    }
}
