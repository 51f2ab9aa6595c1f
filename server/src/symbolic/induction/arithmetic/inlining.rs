//! Which functions of a mutual recursion are unfolded where they are called.
//!
//! With `gen x z = if (ge z x) x z` and `if v x z = … gen x (s z)`, unfolding `if` puts the test and the call that it
//! guards on one path. The loop that is left is the same whichever of the two is asked about.

use rustc_hash::FxHashMap;

use crate::symbolic::induction::Induction;

/// The paths multiply with each function that is unfolded inside another.
const MOST_IN_A_ROW: usize = 4;

impl Induction<'_> {
    /// For each point. Every loop keeps one at least, and if it can, one with few parameters.
    pub(super) fn points_to_inline(&self) -> Vec<bool> {
        let count = self.reading.points.len();
        // For each point those that it calls, and those that call it, with the most inlined points on the way.
        let (mut callees, mut callers) = (vec![FxHashMap::default(); count], vec![FxHashMap::default(); count]);
        for call in &self.recorded {
            callees[call.from].insert(call.to, 0);
            callers[call.to].insert(call.from, 0);
        }
        let mut order: Vec<usize> = (0..count).filter(|&point| self.reading.points[point].function.is_some()).collect();
        order.sort_by_key(|&point| std::cmp::Reverse((self.reading.points[point].signature.parameters.len(), point)));
        let mut is_inlined = vec![false; count];
        for point in order {
            let longest = |ways: &FxHashMap<usize, usize>| ways.values().copied().max().unwrap_or(0);
            if callees[point].contains_key(&point)
                || longest(&callers[point]) + longest(&callees[point]) >= MOST_IN_A_ROW
            {
                continue;
            }
            is_inlined[point] = true;
            let (ways_in, ways_out) = (std::mem::take(&mut callers[point]), std::mem::take(&mut callees[point]));
            for (&from, before) in ways_in.iter().filter(|&(&from, _)| !is_inlined[from]) {
                for (&to, after) in ways_out.iter().filter(|&(&to, _)| !is_inlined[to]) {
                    let inlined = callees[from].get(&to).copied().unwrap_or(0).max(before + 1 + after);
                    callees[from].insert(to, inlined);
                    callers[to].insert(from, inlined);
                }
            }
        }
        is_inlined
    }
}
