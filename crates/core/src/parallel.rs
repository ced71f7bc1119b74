//! Parallel loops on the current rayon pool.
//!
//! Rayon compiles its whole scheduler again for every closure that it is given, which would be half of this crate's
//! machine code. These functions hand it trait objects, so that it is compiled once. An item is one task, and should be
//! worth a microsecond or more.

use rayon::prelude::*;
use std::sync::Mutex;

const UNPOISONED: &str = "a panic in a task ends the whole loop";

fn run(tasks: usize, task: &(dyn Fn(usize) + Sync)) {
    (0..tasks).into_par_iter().with_max_len(1).for_each(task);
}

/// What `task` makes of each item, in their order.
pub fn map<T: Send, R: Send>(items: impl IntoIterator<Item = T>, task: impl Fn(T) -> R + Sync) -> Vec<R> {
    #[inline(never)]
    fn map<T: Send, R: Send>(items: &mut dyn Iterator<Item = T>, task: &(dyn Fn(T) -> R + Sync)) -> Vec<R> {
        // Each slot is locked once, by the task that turns its item into its result.
        let slots: Vec<_> = items.map(|item| Mutex::new((Some(item), None))).collect();
        run(slots.len(), &|n| {
            let (item, result) = &mut *slots[n].lock().expect(UNPOISONED);
            *result = item.take().map(task);
        });
        let mut results = Vec::with_capacity(slots.len());
        for slot in slots {
            results.push(slot.into_inner().expect(UNPOISONED).1.expect("every task has run"));
        }
        results
    }
    map(&mut items.into_iter(), &task)
}

/// The same for a task that has no result.
pub fn for_each<T: Send>(items: impl IntoIterator<Item = T>, task: impl Fn(T) + Sync) {
    map(items, task);
}

/// The same for a task that needs working space. A `space` is made only when all the earlier ones are in use.
pub fn map_with<S: Send, T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    space: impl Fn() -> S + Sync,
    task: impl Fn(&mut S, T) -> R + Sync,
) -> Vec<R> {
    let idle = Mutex::new(Vec::new());
    map(items, |item| {
        let spare = idle.lock().expect(UNPOISONED).pop();
        let mut own = spare.unwrap_or_else(&space);
        let result = task(&mut own, item);
        idle.lock().expect(UNPOISONED).push(own);
        result
    })
}

/// The vector of `entry(j)` for j below `n`, with at least `batch` entries in each task.
pub fn tabulate<T: Send>(n: usize, batch: usize, entry: impl Fn(usize) -> T + Sync) -> Vec<T> {
    fn tabulate<T: Send>(n: usize, batch: usize, entry: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
        let mut entries = Vec::new();
        (0..n).into_par_iter().with_min_len(batch).map(entry).collect_into_vec(&mut entries);
        entries
    }
    tabulate(n, batch, &entry)
}

/// The results of two tasks.
pub fn join<A: Send, B: Send>(first: impl FnOnce() -> A + Send, second: impl FnOnce() -> B + Send) -> (A, B) {
    fn both(first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
        rayon::join(first, second);
    }
    let (mut first, mut second, mut a, mut b) = (Some(first), Some(second), None, None);
    both(&mut || a = first.take().map(|task| task()), &mut || b = second.take().map(|task| task()));
    a.zip(b).expect("both tasks have run")
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    #[test]
    fn results_keep_their_order_and_each_thread_makes_at_most_one_working_space() {
        let (spaces, squares) = (AtomicUsize::new(0), Vec::from_iter((0..1000).map(|n| n * n)));
        rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap().install(|| {
            assert_eq!(map_with(0..1000, || spaces.fetch_add(1, Relaxed), |_, n| n * n), squares);
            assert_eq!(join(|| tabulate(1000, 7, |n| n * n), || map(0..0, |n| n)), (squares.clone(), vec![]));
        });
        assert!((1..=3).contains(&spaces.into_inner()));
    }
}
