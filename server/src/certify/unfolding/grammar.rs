//! Sets of values that grow as values flow into them (Reynolds, 1968; Jones, 1987).
//!
//! `append` gives `ys` on one path, and `cons h r` on the other, where `r` is what its own call gave. So its result set R
//! includes the set of `ys`, and has a cell whose last field includes R. That is a list, with no guess about its length.
//!
//! A set may get several cells with one head. They count as one alternative, whose fields are the unions of theirs.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::checker::{Alternative, Head, Members, SetId};
use crate::term::with_stack;

/// A head, and the flag that tells some tuples apart.
pub(super) type Key = (Head, Option<Head>);

/// That of a cell whose two fields are the domain and the range of some total functions.
pub(super) const TOTAL_FUNCTION: Key = (Head::Function(SetId::MAX, SetId::MAX), None);

pub(super) fn alternative(key: Key, fields: Vec<SetId>) -> Alternative {
    match fields[..] {
        [domain, range] if key == TOTAL_FUNCTION => {
            Alternative { head: Head::Function(domain, range), fields: Vec::new() }
        }
        _ => Alternative { head: key.0, fields },
    }
}

/// Whoever is to be woken when a set changes.
pub(super) type Watcher = usize;

#[derive(Clone)]
pub(super) struct View {
    pub keys: Rc<[Key]>,
    pub alternatives: Rc<[Alternative]>,
    /// For each key.
    pub fields: Rc<[Vec<SetId>]>,
}

struct Set {
    /// Its own, and those of all the sets that it includes.
    cells: BTreeSet<usize>,
    /// The sets that include it.
    wider: Vec<SetId>,
    members: Members,
    view: Option<View>,
    /// Those that have seen its alternatives, and those that have seen only `members`.
    watchers: [Vec<Watcher>; 2],
}

#[derive(Default)]
pub(super) struct Grammar {
    sets: Vec<Set>,
    cells: Vec<(Key, Vec<SetId>)>,
    /// Each set has its own cell for a key, but those without fields are shared.
    own_cells: FxHashMap<(Option<SetId>, Key), usize>,
    inclusions: FxHashSet<(SetId, SetId)>,
    unions: FxHashMap<Vec<SetId>, SetId>,
    pub woken: BTreeSet<Watcher>,
    /// The work since this was last taken.
    pub steps: usize,
}

impl Grammar {
    pub fn add_set(&mut self) -> SetId {
        let (cells, wider, watchers) = Default::default();
        self.sets.push(Set { cells, wider, members: Members::None, view: None, watchers });
        self.sets.len() - 1
    }

    /// Gives the set a cell with this key, and returns the sets into which its fields are to flow.
    pub fn add_cell(&mut self, set: SetId, key: Key, fields: usize) -> Vec<SetId> {
        let owner = (fields > 0).then_some(set);
        let cell = *self.own_cells.entry((owner, key)).or_insert(self.cells.len());
        if cell == self.cells.len() {
            let fields = (0..fields).map(|_| self.add_set()).collect();
            self.cells.push((key, fields));
        }
        self.spread(cell, set);
        self.cells[cell].1.clone()
    }

    pub fn include(&mut self, part: SetId, whole: SetId) {
        if part != whole && self.inclusions.insert((part, whole)) {
            self.sets[part].wider.push(whole);
            for cell in self.sets[part].cells.clone() {
                self.spread(cell, whole);
            }
        }
    }

    fn spread(&mut self, cell: usize, set: SetId) {
        if self.sets[set].cells.contains(&cell) {
            return;
        }
        let head = self.cells[cell].0.0;
        let (mut pending, mut rivals) = (vec![set], Vec::new());
        while let Some(next) = pending.pop() {
            self.steps += 1;
            let set = &mut self.sets[next];
            let is_covered = |view: &View| view.keys.iter().any(|key| key.0 == Head::Nat) && head.is_within(Head::Nat);
            if !set.cells.insert(cell) {
                continue;
            }
            pending.extend(&set.wider);
            if self.cells[cell].0 == TOTAL_FUNCTION {
                rivals.extend(set.cells.iter().find(|&&other| other != cell && self.cells[other].0 == TOTAL_FUNCTION));
            }
            if !set.view.as_ref().is_some_and(is_covered) {
                set.view = None;
                self.woken.extend(set.watchers[0].drain(..));
            }
            if set.members == Members::None || (head.is_delayed() && set.members == Members::AllEvaluated) {
                set.members = if head.is_delayed() { Members::SomeDelayed } else { Members::AllEvaluated };
                self.woken.extend(set.watchers[1].drain(..));
            }
        }
        rivals.into_iter().for_each(|rival| self.make_alike(cell, rival));
    }

    fn make_alike(&mut self, cell: usize, other: usize) {
        for (one, other) in self.cells[cell].1.clone().into_iter().zip(self.cells[other].1.clone()) {
            with_stack(|| self.include(one, other));
            with_stack(|| self.include(other, one));
        }
    }

    pub fn watch_members(&mut self, set: SetId, watcher: Watcher) -> Members {
        add_watcher(&mut self.sets[set].watchers[1], watcher);
        self.sets[set].members
    }

    pub fn watch_view(&mut self, set: SetId, watcher: Watcher) -> View {
        add_watcher(&mut self.sets[set].watchers[0], watcher);
        self.view(set)
    }

    /// One number is kept as it is. Two make all.
    pub fn view(&mut self, set: SetId) -> View {
        if let Some(view) = &self.sets[set].view {
            return view.clone();
        }
        self.steps += self.sets[set].cells.len();
        let mut by_key: BTreeMap<Key, Vec<usize>> = BTreeMap::new();
        for &cell in &self.sets[set].cells {
            by_key.entry(self.cells[cell].0).or_default().push(cell);
        }
        if by_key.keys().filter(|key| key.0.is_within(Head::Nat)).count() > 1 {
            by_key.retain(|key, _| !key.0.is_within(Head::Nat));
            by_key.insert((Head::Nat, None), Vec::new());
        }
        let mut all_fields = Vec::new();
        for (&key, cells) in &mut by_key {
            // The total functions of one set have been made alike.
            cells.truncate(if key == TOTAL_FUNCTION { 1 } else { usize::MAX });
            let mut fields = Vec::new();
            for field in 0..cells.first().map_or(0, |&cell| self.cells[cell].1.len()) {
                fields.push(self.union(cells.iter().map(|&cell| self.cells[cell].1[field]).collect()));
            }
            all_fields.push(fields);
        }
        let alternatives =
            by_key.keys().zip(&all_fields).map(|(&key, fields)| alternative(key, fields.clone())).collect();
        let view = View { keys: by_key.into_keys().collect(), alternatives, fields: all_fields.into() };
        self.sets[set].view = Some(view.clone());
        view
    }

    fn union(&mut self, parts: Vec<SetId>) -> SetId {
        if let [only] = parts[..] {
            return only;
        }
        if let Some(&known) = self.unions.get(&parts) {
            return known;
        }
        let union = self.add_set();
        for &part in &parts {
            self.include(part, union);
        }
        self.unions.insert(parts, union);
        union
    }
}

fn add_watcher(watchers: &mut Vec<Watcher>, watcher: Watcher) {
    if !watchers.contains(&watcher) {
        watchers.push(watcher);
    }
}
