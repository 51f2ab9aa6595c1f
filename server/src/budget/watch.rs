//! Counts the steps that a thread spends from all its budgets, and stops work that goes on for too long.
//!
//! A watch only raises a cancel flag. So the work ends as cancelled work always does, and no cache keeps a part of it.

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// The watches are asked after every so many steps.
const STRIDE: u64 = 2000;

struct Watch {
    started_at: u64,
    is_over: Box<dyn Fn(u64) -> bool>,
    flag: Arc<AtomicBool>,
}

thread_local! {
    static SPENT: Cell<u64> = const { Cell::new(0) };
    static NEXT_LOOK: Cell<u64> = const { Cell::new(u64::MAX) };
    /// The outermost first.
    static WATCHES: RefCell<Vec<Watch>> = const { RefCell::new(Vec::new()) };
}

/// Does `work`, and raises its [`flag`] once `is_over` says so of the steps spent, or a watch around this one does.
/// `None` if that has happened.
pub(crate) fn watched<T>(is_over: impl Fn(u64) -> bool + 'static, work: impl FnOnce() -> T) -> Option<T> {
    let _guard = Guard::start(Box::new(is_over));
    if is_stopped() {
        return None;
    }
    let result = work();
    if is_stopped() { None } else { Some(result) }
}

/// The same, for at most about so many steps.
pub(crate) fn within<T>(most: u64, work: impl FnOnce() -> T) -> Option<T> {
    watched(move |steps| steps >= most, work)
}

/// The cancel flag of the innermost watch. Outside all watches it is never raised.
pub(crate) fn flag() -> Arc<AtomicBool> {
    WATCHES.with_borrow(|watches| watches.last().map(|watch| watch.flag.clone())).unwrap_or_default()
}

pub(crate) fn is_stopped() -> bool {
    WATCHES.with_borrow(|watches| watches.last().is_some_and(|watch| watch.flag.load(Ordering::Relaxed)))
}

/// By this thread, since it started.
pub(crate) fn steps_spent() -> u64 {
    SPENT.get()
}

/// Also for work that has no budget of its own.
#[inline]
pub(crate) fn count(steps: u64) {
    let spent = SPENT.get().wrapping_add(steps);
    SPENT.set(spent);
    if spent >= NEXT_LOOK.get() {
        look();
    }
}

#[cold]
fn look() {
    WATCHES.with_borrow(|watches| {
        let mut is_over = false;
        for watch in watches {
            is_over = is_over || watch.flag.load(Ordering::Relaxed) || (watch.is_over)(SPENT.get() - watch.started_at);
            watch.flag.store(is_over, Ordering::Relaxed);
        }
        NEXT_LOOK.set(if watches.is_empty() { u64::MAX } else { SPENT.get() + STRIDE });
    });
}

/// Ends the innermost watch, even after a panic.
struct Guard;

impl Guard {
    fn start(is_over: Box<dyn Fn(u64) -> bool>) -> Guard {
        WATCHES
            .with_borrow_mut(|watches| watches.push(Watch { started_at: SPENT.get(), is_over, flag: Arc::default() }));
        look();
        Guard
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        WATCHES.with_borrow_mut(Vec::pop);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;

    /// Spends from one small budget after another. Returns how many steps it got.
    fn spend_up_to(most: u64) -> u64 {
        let (flag, start) = (flag(), steps_spent());
        while steps_spent() - start < most && Budget::cancellable(10, &flag).spend(10).is_ok() {}
        steps_spent() - start
    }

    #[test]
    fn work_is_stopped_within_a_stride_of_its_limit() {
        assert_eq!(within(50_000, || spend_up_to(40_000)), Some(40_000));
        let mut spent = 0;
        assert_eq!(within(50_000, || spent = spend_up_to(1_000_000)), None);
        assert!((50_000..=50_000 + STRIDE).contains(&spent), "{spent}");
        assert_eq!(spend_up_to(100_000), 100_000);
    }

    #[test]
    fn an_outer_watch_stops_an_inner_one_and_not_the_other_way_round() {
        let inner = |limit: u64| within(limit, || spend_up_to(100_000));
        assert_eq!(watched(|_| false, || (inner(10_000), spend_up_to(5000))), Some((None, 5000)));
        let mut results = [Some(0); 2];
        assert_eq!(within(10_000, || results = [inner(u64::MAX), inner(u64::MAX)]), None);
        assert_eq!(results, [None, None]);
    }
}
