//! The ways to put brackets into a row so that each function in it gets as many arguments as it takes.

use std::cmp::Reverse;
use std::ops::Range;

use super::behaviour::Usage;
use super::rows::Callee;

const MOST_STEPS: usize = 2000;

/// What is known of one piece. The default is a value.
#[derive(Default)]
pub(super) struct Part {
    /// The numbers of arguments that it takes, and those that it may be meant to.
    pub exact_counts: Vec<usize>,
    pub loose_counts: Vec<usize>,
    /// By argument.
    pub usages: Vec<Usage>,
    pub is_no_data: bool,
    pub is_constructor: bool,
    pub is_own: bool,
    pub is_parameter: bool,
}

#[derive(Clone)]
pub(super) struct Regrouping {
    /// The parts that each new pair of brackets holds.
    pub groups: Vec<Range<usize>>,
    /// Each function has an exact count.
    pub is_exact: bool,
    /// How many functions still stand bare where nothing calls them.
    left_bare: usize,
}

/// A call that is being filled.
#[derive(Clone, Copy)]
struct Call {
    head: usize,
    given: usize,
    wanted: usize,
}

impl Part {
    pub fn function(Callee { function, is_own }: &Callee) -> Part {
        Part {
            exact_counts: vec![function.takes()],
            loose_counts: function.shorter_counts(),
            usages: (0..function.takes()).map(|index| function.usage(index)).collect(),
            is_no_data: function.is_surely_no_data(),
            is_constructor: function.constructor().is_some(),
            is_own: *is_own,
            is_parameter: false,
        }
    }

    /// The numbers of arguments that it may have where its result has this usage, and whether each is exact.
    fn counts(&self, usage: Usage) -> Vec<(usize, bool)> {
        let mut counts = Vec::new();
        for &count in &self.exact_counts {
            match usage {
                // In `map (add 1) l` the last argument comes from `map`. But Church numerals are called too.
                Usage::Called(later) if !self.is_parameter => {
                    counts.extend((count > later).then(|| (count - later, true)));
                    counts.push((count, false));
                }
                _ => counts.push((count, !matches!(usage, Usage::Called(_)))),
            }
        }
        counts.extend(self.loose_counts.iter().map(|&count| (count, false)));
        counts
    }
}

impl Regrouping {
    /// The parts that get arguments by it.
    pub fn leaders(&self) -> impl Iterator<Item = usize> {
        self.groups.iter().map(|group| group.start)
    }
}

/// The best first. The first part is the head.
pub(super) fn regroupings(parts: &[Part]) -> Vec<Regrouping> {
    let mut search = Search { parts, found: Vec::new(), steps: 0 };
    for (wanted, is_exact) in parts[0].counts(Usage::Unknown) {
        let start = Regrouping { groups: Vec::new(), is_exact, left_bare: 0 };
        search.fill(1, vec![Call { head: 0, given: 0, wanted }], start);
    }
    let mut found = search.found;
    found.sort_by_key(|regrouping| {
        let parameters = regrouping.leaders().filter(|&leader| parts[leader].is_parameter).count();
        (regrouping.left_bare, !regrouping.is_exact, parameters, Reverse(regrouping.groups.len()))
    });
    found
}

struct Search<'a> {
    parts: &'a [Part],
    found: Vec<Regrouping>,
    steps: usize,
}

impl Search<'_> {
    /// Gives the parts from `next` on to the `open` calls, of which the innermost is last.
    fn fill(&mut self, next: usize, mut open: Vec<Call>, mut so_far: Regrouping) {
        self.steps += 1;
        while let Some(full) = open.pop_if(|call| call.given == call.wanted) {
            so_far.groups.extend((full.head > 0).then_some(full.head..next));
        }
        let (Some(call), Some(part)) = (open.last_mut(), self.parts.get(next)) else {
            if open.is_empty() && next == self.parts.len() && !so_far.groups.is_empty() {
                self.found.push(so_far);
            }
            return;
        };
        if self.steps > MOST_STEPS {
            return;
        }
        let usage = self.parts[call.head].usages.get(call.given).copied().unwrap_or(Usage::Unknown);
        call.given += 1;
        for (wanted, is_exact) in part.counts(usage) {
            let inner = [&open[..], &[Call { head: next, given: 0, wanted }]].concat();
            self.fill(next + 1, inner, Regrouping { is_exact: so_far.is_exact && is_exact, ..so_far.clone() });
        }
        if part.is_no_data || part.is_own {
            match usage {
                Usage::Data => return,
                Usage::Unknown => so_far.left_bare += 1,
                Usage::Called(_) => {}
            }
        }
        self.fill(next + 1, open, so_far);
    }
}
