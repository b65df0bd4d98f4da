//! Runs jobs that depend on each other, on as many cores as there are.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Condvar, Mutex};
use std::thread;

use lazyvm_fleet::spawn_deep;

struct Queue<T> {
    /// By index, so that one core runs the jobs in the order given.
    ready: BTreeMap<usize, T>,
    /// Each job that is not ready, with the number of jobs that it still waits for.
    waiting: Vec<(Option<T>, usize)>,
    running: usize,
}

impl<T> Queue<T> {
    fn release_if_ready(&mut self, index: usize) {
        if let (job, 0) = &mut self.waiting[index] {
            self.ready.extend(job.take().map(|job| (index, job)));
        }
    }
}

/// Calls `run` on job `i` once it has returned true for all of `dependencies[i]`.
/// The calling thread takes part, and must have a deep stack.
pub(crate) fn run_in_order<T: Send>(
    jobs: Vec<T>,
    dependencies: &[Vec<usize>],
    run: impl Fn(usize, T) -> bool + Sync,
) {
    let count = jobs.len();
    let mut dependents = vec![Vec::new(); count];
    for (index, needed) in dependencies.iter().enumerate() {
        needed
            .iter()
            .for_each(|&other| dependents[other].push(index));
    }
    let waiting = jobs
        .into_iter()
        .zip(dependencies)
        .map(|(job, needed)| (Some(job), needed.len()))
        .collect();
    let mut queue = Queue {
        ready: BTreeMap::new(),
        waiting,
        running: 0,
    };
    (0..count).for_each(|index| queue.release_if_ready(index));
    let (queue, changed) = (Mutex::new(queue), Condvar::new());

    const UNPOISONED: &str = "no job runs under the lock";
    let work = || {
        let mut failure = None;
        loop {
            let idle = |queue: &mut Queue<T>| queue.ready.is_empty() && queue.running > 0;
            let mut state = changed
                .wait_while(queue.lock().expect(UNPOISONED), idle)
                .expect(UNPOISONED);
            let Some((index, job)) = state.ready.pop_first() else {
                break;
            };
            state.running += 1;
            drop(state);

            // A panic waits until the end, or the other threads would wait for this job for ever.
            let outcome = panic::catch_unwind(AssertUnwindSafe(|| run(index, job)));
            let mut state = queue.lock().expect(UNPOISONED);
            state.running -= 1;
            match outcome {
                Ok(true) => dependents[index].iter().for_each(|&dependent| {
                    state.waiting[dependent].1 -= 1;
                    state.release_if_ready(dependent);
                }),
                Ok(false) => {}
                Err(payload) => failure = Some(payload),
            }
            changed.notify_all();
        }
        if let Some(payload) = failure {
            panic::resume_unwind(payload);
        }
    };
    // Counting the cores reads several files, which a one-module program should not wait for.
    let threads = if count > 2 {
        thread::available_parallelism()
            .map_or(1, NonZero::get)
            .min(count - 1)
    } else {
        1
    };
    thread::scope(|scope| {
        for _ in 1..threads {
            // Where address space is limited, fewer threads do the same work.
            let _ = spawn_deep(scope, work);
        }
        work();
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_runs_after_its_dependencies_and_only_if_they_succeed() {
        let dependencies = [vec![], vec![0], vec![0], vec![1, 2], vec![2], vec![3]];
        let finished = Mutex::new(Vec::new());
        run_in_order(vec![(); 6], &dependencies, |index, ()| {
            let mut finished = finished.lock().unwrap();
            assert!(
                dependencies[index]
                    .iter()
                    .all(|needed| finished.contains(needed))
            );
            finished.push(index);
            index != 1
        });
        let mut finished = finished.into_inner().unwrap();
        finished.sort();
        assert_eq!(finished, [0, 1, 2, 4]);
    }
}
