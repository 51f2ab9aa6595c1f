//! Which functions of a mutual recursion are unfolded where they are called.
//!
//! With `gen x z = if (ge z x) x z` and `if v x z = … gen x (s z)`, unfolding `if` puts the test and the call that it
//! guards on one path. The loop that is left is the same whichever of the two is asked about.

use crate::symbolic::induction::Induction;

impl Induction<'_> {
    /// For each point. Every loop keeps one at least, and if it can, one with few parameters.
    pub(super) fn points_to_inline(&self) -> Vec<bool> {
        let count = self.reading.points.len();
        let mut calls = vec![vec![false; count]; count];
        for call in &self.recorded {
            calls[call.from][call.to] = true;
        }
        let mut order: Vec<usize> = (0..count).filter(|&point| self.reading.points[point].function.is_some()).collect();
        order.sort_by_key(|&point| std::cmp::Reverse((self.reading.points[point].signature.parameters.len(), point)));
        let mut is_inlined = vec![false; count];
        for point in order {
            if calls[point][point] {
                continue;
            }
            is_inlined[point] = true;
            let callees = calls[point].clone();
            for caller in calls.iter_mut().filter(|caller| caller[point]) {
                caller.iter_mut().zip(&callees).for_each(|(calls_it, &is_called)| *calls_it |= is_called);
            }
        }
        is_inlined
    }
}
