//! The threads that share the work on one large file, or on many files.
//!
//! They are kept from one piece of work to the next. The system gives a thread that it wakes an idle core at once,
//! but may leave a new one on the core of its parent for longer than a thousand definitions take.

use std::cell::Cell;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::LazyLock;

use parking_lot::Mutex;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// Says how many threads to use, in place of one for each core.
const COUNT_VARIABLE: &str = "RAYON_NUM_THREADS";

/// Fewer items than this are not worth a thread.
const SHORTEST_RANGE: usize = 300;
const MOST_RANGES: usize = 4;

static COUNT: LazyLock<usize> = LazyLock::new(|| {
    let asked = std::env::var(COUNT_VARIABLE).ok().and_then(|count| count.parse().ok());
    match asked {
        Some(count @ 1..) => count,
        _ => std::thread::available_parallelism().map_or(1, usize::from),
    }
});

/// Whoever uses them takes them out, so that nobody waits for another's work.
static IDLE_HELPERS: Mutex<Option<ThreadPool>> = Mutex::new(None);

/// At least `count` of them. `None` if the system refuses the threads.
fn take_helpers(count: usize) -> Option<ThreadPool> {
    let idle = IDLE_HELPERS.lock().take();
    if let Some(helpers) = idle.filter(|helpers| helpers.current_num_threads() >= count) {
        return Some(helpers);
    }
    let helpers = ThreadPoolBuilder::new().num_threads(count).build().ok()?;
    // Waiting for them to start lets the system spread them out.
    helpers.broadcast(|_| ());
    Some(helpers)
}

thread_local! {
    static IS_ALONE: Cell<bool> = const { Cell::new(false) };
}

/// How many threads should work at once.
pub(crate) fn count() -> usize {
    // Among the files of a folder, the cores are taken.
    if IS_ALONE.get() || rayon::current_thread_index().is_some() { 1 } else { *COUNT }
}

/// Does `work` without helpers.
pub(crate) fn alone<T>(work: impl FnOnce() -> T) -> T {
    let was_alone = IS_ALONE.replace(true);
    let result = catch_unwind(AssertUnwindSafe(work));
    IS_ALONE.set(was_alone);
    result.unwrap_or_else(|panic| resume_unwind(panic))
}

/// The result of `work` for each part, in order. The parts are worked on at once, the first on this thread.
pub(crate) fn in_parts<T: Send>(parts: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let helpers = match parts.min(count()) {
        0 | 1 => None,
        threads => take_helpers(threads - 1),
    };
    let Some(helpers) = helpers else { return (0..parts).map(work).collect() };
    let mut results: Vec<Option<T>> = (0..parts).map(|_| None).collect();
    helpers.in_place_scope(|scope| {
        let ((first, others), work) = (results.split_at_mut(1), &work);
        for (result, part) in others.iter_mut().zip(1..) {
            scope.spawn(move |_| *result = Some(work(part)));
        }
        first[0] = Some(work(0));
    });
    *IDLE_HELPERS.lock() = Some(helpers);
    results.into_iter().flatten().collect()
}

/// The result of `work` for each item, in order. The threads take the items one by one, and each works alone.
#[cfg(not(target_family = "wasm"))]
pub(crate) fn map<Item: Sync, T: Send>(items: &[Item], work: impl Fn(&Item) -> T + Sync) -> Vec<T> {
    use std::sync::atomic::{AtomicUsize, Ordering};

    if let [only] = items {
        return vec![work(only)];
    }
    let next = AtomicUsize::new(0);
    let take_items = || {
        let mut done = Vec::new();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(index) else { return done };
            done.push((index, work(item)));
        }
    };
    let mut done: Vec<_> = in_parts(count().min(items.len()), |_| alone(take_items)).into_iter().flatten().collect();
    done.sort_unstable_by_key(|&(index, _)| index);
    done.into_iter().map(|(_, result)| result).collect()
}

/// For work that takes microseconds for each of `items` items: what it gives for each stretch of them, joined.
pub(crate) fn in_ranges<T: Send>(items: usize, work: impl Fn(Range<usize>) -> Vec<T> + Sync) -> Vec<T> {
    let parts = match items / SHORTEST_RANGE {
        0 | 1 => return work(0..items),
        most => count().min(most).min(MOST_RANGES),
    };
    in_parts(parts, |part| work(part * items / parts..(part + 1) * items / parts)).into_iter().flatten().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_part_is_done_once_and_in_its_place() {
        for parts in 0..9 {
            assert_eq!(in_parts(parts, |part| part * part), (0..parts).map(|part| part * part).collect::<Vec<_>>());
        }
    }

    #[test]
    fn the_ranges_cover_each_item_once() {
        for items in [0, 1, 599, 600, 1201, 5003] {
            assert_eq!(in_ranges(items, |range| range.collect()), (0..items).collect::<Vec<_>>());
        }
    }

    #[test]
    fn each_of_several_items_is_mapped_in_its_place_and_alone() {
        for length in [0, 2, 100] {
            let items: Vec<usize> = (0..length).collect();
            assert_eq!(map(&items, |&item| (item, count())), (0..length).map(|item| (item, 1)).collect::<Vec<_>>());
        }
    }

    #[test]
    fn alone_every_part_is_done_on_this_thread() {
        let before = count();
        assert_eq!(alone(|| in_parts(3, |_| std::thread::current().id())), [std::thread::current().id(); 3]);
        assert_eq!(count(), before);
    }

    #[test]
    fn a_panic_in_any_part_reaches_the_caller() {
        for failing in 0..3 {
            assert!(catch_unwind(|| in_parts(3, |part| assert_ne!(part, failing))).is_err());
        }
    }
}
