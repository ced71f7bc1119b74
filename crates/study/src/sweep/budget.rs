//! Running jobs side by side within a memory budget.

use std::sync::{Condvar, Mutex};

/// Runs `work` on every job, with at most `workers` at once and their bytes together within `budget`.
///
/// Jobs start in order. One that is larger than the whole budget runs alone.
pub(crate) fn side_by_side<T: Send>(jobs: Vec<(T, f64)>, workers: usize, budget: f64, work: impl Fn(T) + Sync) {
    let workers = workers.min(jobs.len()).max(1);
    // New threads would work in the global pool. A caller that has a pool of its own shares out as many threads as that has.
    let largest = jobs.iter().map(|job| job.1).fold(0.0, f64::max);
    let at_once = workers.min((budget / largest) as usize).max(1);
    let own_threads = rayon::current_thread_index().map(|_| (rayon::current_num_threads() / at_once).max(1));
    let workers = if own_threads.is_some() { at_once } else { workers };
    let (queue, held, freed) = (Mutex::new(jobs.into_iter()), Mutex::new(Vec::<f64>::new()), Condvar::new());
    // The queue stays locked while its first job waits, so that no smaller job overtakes it for ever.
    let admit = || {
        let mut queue = queue.lock().ok()?;
        let (job, bytes) = queue.next()?;
        let is_full = |held: &mut Vec<f64>| !held.is_empty() && held.iter().sum::<f64>() + bytes > budget;
        freed.wait_while(held.lock().ok()?, is_full).ok()?.push(bytes);
        Some((job, Share { held: &held, freed: &freed, bytes }))
    };
    std::thread::scope(|scope| {
        for _ in 0..workers {
            scope.spawn(|| {
                let pool =
                    own_threads.and_then(|count| rayon::ThreadPoolBuilder::new().num_threads(count).build().ok());
                while let Some((job, _share)) = admit() {
                    match &pool {
                        Some(pool) => pool.install(|| work(job)),
                        None => work(job),
                    }
                }
            });
        }
    });
}

/// A running job's part of the budget, which is given back however the job ends.
struct Share<'a> {
    held: &'a Mutex<Vec<f64>>,
    freed: &'a Condvar,
    bytes: f64,
}

impl Drop for Share<'_> {
    fn drop(&mut self) {
        if let Ok(mut held) = self.held.lock() {
            held.iter().position(|&bytes| bytes == self.bytes).map(|n| held.swap_remove(n));
        }
        self.freed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Barrier;

    #[test]
    fn jobs_together_keep_to_the_threads_of_the_callers_pool() {
        for (threads, budget, each) in [(1, f64::INFINITY, 1), (6, f64::INFINITY, 2), (6, 1.5, 6)] {
            let (pool, seen) =
                (rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap(), Mutex::new(Vec::new()));
            let note = |()| seen.lock().unwrap().push(rayon::current_num_threads());
            pool.install(|| side_by_side(vec![((), 1.0); 3], threads, budget, note));
            assert_eq!(seen.into_inner().unwrap(), [each; 3]);
        }
    }

    #[test]
    fn jobs_overlap_as_far_as_the_budget_allows() {
        let (state, meeting) = (Mutex::new((0.0, Vec::new())), Barrier::new(2));
        side_by_side([4.0, 5.0, 6.0, 7.0, 12.0, 3.0].map(|bytes| (bytes, bytes)).to_vec(), 4, 10.0, |bytes: f64| {
            let mut guard = state.lock().unwrap();
            guard.0 += bytes;
            let total = guard.0;
            guard.1.push((bytes, total));
            drop(guard);
            // The first two fit together, and each waits here for the other.
            if bytes == 4.0 || bytes == 5.0 {
                meeting.wait();
            }
            std::thread::sleep(std::time::Duration::from_millis(5));
            state.lock().unwrap().0 -= bytes;
        });
        let seen = state.into_inner().unwrap().1;
        assert!(seen.len() == 6 && seen.iter().all(|&(own, total)| total <= 10.0 || total == own), "{seen:?}");
    }
}
