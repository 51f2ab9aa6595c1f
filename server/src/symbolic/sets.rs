//! Sets of values, which are found by unification as types are.

use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::family::Family;
use crate::budget::watch;

/// A function that takes more cells of a stream at a time gets sets that have no members.
const LONGEST_PERIOD: usize = 4;

index_vec::define_index_type! { pub(crate) struct SetId = u32; }

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    /// Nothing has looked into its members, so any set may take its place.
    Undecided,
    /// Any value; in normal order, any closed term with a normal form. Nothing may look into it.
    Any,
    Nat,
    /// All that acts as a Church numeral when applied. That includes the built-in numbers.
    Church,
    /// Finite data. The sets are those of the fields of each constructor in turn.
    Data(Arc<Family>, SmallVec<[SetId; 4]>),
    /// The functions that end, on each member of the first set, with a member of the second.
    Fun(SetId, SetId),
}

#[derive(Clone, Debug, PartialEq)]
struct Node {
    same_as: Option<SetId>,
    /// No chain of sets that are the same as it is longer than this.
    height: u8,
    kind: Kind,
    /// A proof relies on its members having normal forms, which functions need not have.
    needs_normal_form: bool,
    contents: Contents,
}

/// What has been put into `Any`. A later one outranks an earlier one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Contents {
    #[default]
    HarmlessFunctions,
    /// A function that may loop when it is applied.
    Suspect,
    /// Any function beside it is a default, such as the error for an empty list.
    Data,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Sets {
    nodes: IndexVec<SetId, Node>,
    /// Counts the changes that can alter a run.
    pub changes: u64,
}

impl Sets {
    pub fn add(&mut self, kind: Kind) -> SetId {
        self.changes += 1;
        self.nodes.push(Node {
            same_as: None,
            height: 0,
            kind,
            needs_normal_form: false,
            contents: Contents::default(),
        })
    }

    pub fn find(&self, mut set: SetId) -> SetId {
        while let Some(other) = self.nodes[set].same_as {
            set = other;
        }
        set
    }

    pub fn are_same(&self, left: SetId, right: SetId) -> bool {
        self.find(left) == self.find(right)
    }

    /// Whether both are the same kind of number or of data.
    pub fn are_alike(&self, left: SetId, right: SetId) -> bool {
        match (self.kind(left), self.kind(right)) {
            (Kind::Data(family, _), Kind::Data(other, _)) => family == other,
            (kind, other) => std::mem::discriminant(kind) == std::mem::discriminant(other),
        }
    }

    pub fn kind(&self, set: SetId) -> &Kind {
        &self.nodes[self.find(set)].kind
    }

    pub fn any(&self, has: impl Fn(&Kind) -> bool) -> bool {
        self.nodes.iter().any(|node| has(&node.kind))
    }

    pub fn has_any(&self, is_wanted: fn(&Sets, SetId) -> bool) -> bool {
        self.nodes.indices().any(|set| is_wanted(self, set))
    }

    /// Data with several constructors, whose last field is `set`.
    pub fn ending_in(&self, set: SetId) -> Option<(SetId, Arc<Family>)> {
        self.nodes.iter_enumerated().find_map(|(id, node)| match &node.kind {
            Kind::Data(family, fields) if node.same_as.is_none() && family.constructors.len() > 1 => {
                fields.last().filter(|&&last| self.are_same(last, set)).map(|_| (id, family.clone()))
            }
            _ => None,
        })
    }

    pub fn decide(&mut self, set: SetId, kind: Kind) {
        let set = self.find(set);
        debug_assert!(matches!(self.nodes[set].kind, Kind::Undecided), "a set is decided once");
        self.changes += 1;
        self.nodes[set].kind = kind;
    }

    /// Makes `set` data whose fields are undecided. A number that stands for a member may also be its rest.
    pub fn decide_data(&mut self, set: SetId, family: &Arc<Family>) {
        let (mut fields, has_numbers) = (SmallVec::new(), family.without_numbers().is_some());
        for constructor in &family.constructors {
            let folded = if family.fold_handlers.is_some() { constructor.folded_fields() } else { Vec::new() };
            for field in 0..constructor.fields {
                let is_itself = (field + 1 == constructor.fields && has_numbers) || folded.contains(&field);
                fields.push(if is_itself { set } else { self.add(Kind::Undecided) });
            }
        }
        self.decide(set, Kind::Data(family.clone(), fields));
    }

    pub fn require_normal_form(&mut self, set: SetId) {
        let set = self.find(set);
        self.nodes[set].needs_normal_form = true;
    }

    pub fn contents(&self, set: SetId) -> Contents {
        match self.kind(set) {
            Kind::Any => self.nodes[self.find(set)].contents,
            Kind::Fun(..) => Contents::HarmlessFunctions,
            Kind::Undecided | Kind::Nat | Kind::Church | Kind::Data(..) => Contents::Data,
        }
    }

    pub fn add_contents(&mut self, set: SetId, contents: Contents) {
        let set = self.find(set);
        if self.nodes[set].contents < contents {
            self.nodes[set].contents = contents;
            self.changes += 1;
        }
    }

    pub fn parts(&self, set: SetId) -> SmallVec<[SetId; 4]> {
        match self.kind(set) {
            Kind::Data(_, fields) => fields.clone(),
            &Kind::Fun(domain, range) => smallvec::smallvec![domain, range],
            _ => SmallVec::new(),
        }
    }

    /// Makes two sets one. If they cannot be, it changes nothing.
    pub fn unify(&mut self, left: SetId, right: SetId) -> bool {
        let mut pending = vec![(left, right)];
        let mut joined: Vec<SetId> = Vec::new();
        while let Some((left, right)) = pending.pop() {
            let (mut kept, mut gone) = (self.find(left), self.find(right));
            if self.is_better_kept(gone, kept) {
                std::mem::swap(&mut kept, &mut gone);
            }
            if kept == gone {
                continue;
            }
            if !matches!(self.kind(gone), Kind::Undecided) && !self.are_alike(kept, gone) {
                for set in joined {
                    self.nodes[set].same_as = None;
                }
                return false;
            }
            pending.extend(self.parts(kept).into_iter().zip(self.parts(gone)));
            self.nodes[gone].same_as = Some(kept);
            self.nodes[kept].height = self.nodes[kept].height.max(self.nodes[gone].height.saturating_add(1));
            joined.push(gone);
        }
        for set in joined {
            self.changes += 1;
            if self.nodes[set].needs_normal_form {
                self.require_normal_form(set);
            }
            self.add_contents(set, self.nodes[set].contents);
        }
        true
    }

    /// The decided one stays, and else the left. Where both say the same, the higher stays, so that chains are short.
    fn is_better_kept(&self, right: SetId, left: SetId) -> bool {
        let (right_height, left_height) = (self.nodes[right].height, self.nodes[left].height);
        match (self.kind(left), self.kind(right)) {
            (Kind::Undecided, Kind::Undecided) => right_height >= left_height,
            (Kind::Undecided, _) => true,
            (Kind::Data(family, _), Kind::Data(other, _)) if !Arc::ptr_eq(family, other) => false,
            (_, Kind::Undecided) => false,
            _ => right_height > left_height,
        }
    }

    /// Makes data one with its last field, where that is data of the same family. Says whether it changed anything.
    pub fn tie_tails(&mut self) -> bool {
        let before = self.changes;
        for set in self.nodes.indices() {
            if let Kind::Data(_, fields) = self.kind(set)
                && let Some(&rest) = fields.last()
                && !self.is_tuple(set)
                && self.are_alike(set, rest)
            {
                self.unify(set, rest);
            }
        }
        self.changes != before
    }

    /// The given sets and all their parts, each once.
    pub fn reachable(&self, from: impl IntoIterator<Item = SetId>) -> Vec<SetId> {
        let (mut reached, mut pending): (Vec<SetId>, Vec<SetId>) = (Vec::new(), from.into_iter().collect());
        pending.reverse();
        let mut is_reached: SmallVec<[bool; 64]> = SmallVec::new();
        while let Some(set) = pending.pop() {
            let set = self.find(set);
            is_reached.resize(is_reached.len().max(set.index() + 1), false);
            if !std::mem::replace(&mut is_reached[set.index()], true) {
                reached.push(set);
                pending.extend(self.parts(set).into_iter().rev());
            }
        }
        watch::count(reached.len() as u64);
        reached
    }

    /// Whether its members are numbers, or rows of cells such as lists.
    pub fn is_chain(&self, set: SetId) -> bool {
        let Kind::Data(family, fields) = self.kind(set) else {
            return matches!(self.kind(set), Kind::Nat | Kind::Church);
        };
        let is_link = |index: usize| match fields[family.fields_of(index)].split_last() {
            Some((&last, others)) => self.are_same(last, set) && !others.iter().any(|&other| self.are_same(other, set)),
            None => true,
        };
        !fields.is_empty() && (0..family.constructors.len()).all(is_link)
    }

    /// Whether it is data with just one constructor.
    pub fn is_tuple(&self, set: SetId) -> bool {
        matches!(self.kind(set), Kind::Data(family, _) if family.constructors.len() == 1)
    }

    /// Whether it is a tuple whose last field leads, through the last fields of tuples, back to it.
    /// Its members have no end, but each of their cells is reached in finitely many steps.
    pub fn is_stream(&self, set: SetId) -> bool {
        let mut rest = set;
        for _ in 0..LONGEST_PERIOD {
            let (true, Kind::Data(_, fields)) = (self.is_tuple(rest), self.kind(rest)) else { return false };
            let Some(&last) = fields.last() else { return false };
            if self.are_same(last, set) {
                return true;
            }
            rest = last;
        }
        false
    }

    /// If its members are their own folds: how many handlers they take.
    pub fn fold_handlers(&self, set: SetId) -> Option<usize> {
        if let Kind::Data(family, _) = self.kind(set) { family.fold_handlers } else { None }
    }

    pub fn holds_streams(&self, set: SetId) -> bool {
        self.reachable([set]).into_iter().any(|part| self.is_stream(part))
    }

    pub fn holds_functions(&self, set: SetId) -> bool {
        self.reachable([set]).into_iter().any(|part| matches!(self.kind(part), Kind::Fun(..)))
    }

    /// Whether a proof over these sets means anything. It hands the need for normal forms on to their parts.
    ///
    /// A set that is part of its own functions is no set: with `D = Fun D Any`, `λx. x x` would be a member of `D`,
    /// and so would end on itself.
    pub fn settle(&mut self) -> bool {
        for set in self.nodes.indices() {
            if self.find(set) != set {
                continue;
            }
            if matches!(self.kind(set), Kind::Fun(..)) && self.reachable(self.parts(set)).contains(&set) {
                return false;
            }
            if self.nodes[set].needs_normal_form {
                if self.holds_functions(set) || self.holds_streams(set) {
                    return false;
                }
                for part in self.reachable([set]) {
                    self.require_normal_form(part);
                }
            }
        }
        true
    }

    /// Whether each of `sets` and of their parts has a finite member. Of an empty set anything is true.
    pub fn have_members(&self, sets: impl IntoIterator<Item = SetId>) -> bool {
        let (sets, mut filled) = (self.reachable(sets), Vec::new());
        loop {
            let has_member = |set: SetId| match self.kind(set) {
                Kind::Data(family, fields) => (0..family.constructors.len()).any(|index| {
                    fields[family.fields_of(index)].iter().all(|&field| filled.contains(&self.find(field)))
                }),
                _ => true,
            };
            match sets.iter().find(|&&set| !filled.contains(&set) && has_member(set)) {
                Some(&set) => filled.push(set),
                None => return filled.len() == sets.len(),
            }
        }
    }

    /// Whether it is a stream of cells that are all alike, and whose other fields have finite members.
    pub fn is_a_stream_of_finite_values(&self, set: SetId) -> bool {
        let cells = std::iter::successors(Some(set), |&cell| self.parts(cell).last().copied()).take(LONGEST_PERIOD);
        self.is_stream(set)
            && cells.into_iter().all(|cell| {
                let fields = self.parts(cell);
                fields.len() > 1 && self.are_alike(cell, set) && self.have_members(fields[..fields.len() - 1].to_vec())
            })
    }

    /// Whether each of the first sets, which are its own, has the members of the one beside it, which is of `other`.
    /// Two undecided sets must be one on both sides or on neither.
    pub fn are_as_in(&self, other: &Sets, mut pending: Vec<(SetId, SetId)>) -> bool {
        let mut seen: Vec<(SetId, SetId)> = Vec::new();
        while let Some((own, theirs)) = pending.pop() {
            let pair = (self.find(own), other.find(theirs));
            if seen.contains(&pair) {
                continue;
            }
            let agrees = match (self.kind(own), other.kind(theirs)) {
                (Kind::Undecided, Kind::Undecided) => seen.iter().all(|known| known.0 != pair.0 && known.1 != pair.1),
                (Kind::Data(family, _), Kind::Data(same, _)) => family == same,
                (kind, same) => std::mem::discriminant(kind) == std::mem::discriminant(same),
            };
            if !agrees {
                return false;
            }
            seen.push(pair);
            pending.extend(self.parts(own).into_iter().zip(other.parts(theirs)));
        }
        true
    }

    /// Copies `chosen` out of `other`, with fresh parts.
    pub fn import(&mut self, other: &Sets, chosen: &[SetId]) -> Vec<SetId> {
        let originals = other.reachable(chosen.iter().copied());
        let copies: FxHashMap<SetId, SetId> = originals.iter().map(|&set| (set, self.add(Kind::Undecided))).collect();
        let copy_of = |set: SetId| copies[&other.find(set)];
        for set in originals {
            let kind = match other.kind(set) {
                Kind::Data(family, fields) => {
                    Kind::Data(family.clone(), fields.iter().map(|&set| copy_of(set)).collect())
                }
                &Kind::Fun(domain, range) => Kind::Fun(copy_of(domain), copy_of(range)),
                simple => simple.clone(),
            };
            self.nodes[copy_of(set)] = Node { same_as: None, height: 0, kind, ..other.nodes[set] };
        }
        chosen.iter().map(|&set| copy_of(set)).collect()
    }
}

/// What a function takes and gives.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Signature {
    pub parameters: Vec<SetId>,
    pub result: SetId,
}

impl Signature {
    /// The same signature, in a copy of its sets that is added to `to`.
    pub fn copied(&self, from: &Sets, to: &mut Sets) -> Signature {
        let mut parameters = to.import(from, &[&self.parameters[..], &[self.result]].concat());
        let result = parameters.pop().expect("the result was copied last");
        Signature { parameters, result }
    }

    /// While the result is a function, its argument counts as one more parameter.
    pub fn uncurried(&self, sets: &Sets) -> Signature {
        let mut signature = self.clone();
        while let &Kind::Fun(domain, range) = sets.kind(signature.result) {
            signature.parameters.push(domain);
            signature.result = range;
        }
        signature
    }
}
