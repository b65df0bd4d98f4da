//! Runs jobs that lead to or depend on each other, on as many cores as there are.

use std::any::Any;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::num::NonZero;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, LazyLock, Mutex};
use std::thread::{self, Scope};

use lazyvm_fleet::spawn_deep;

const UNPOISONED: &str = "no job runs under the lock";

/// Calls `run` on job `i` once it has returned true for all of `dependencies[i]`.
pub(crate) fn run_in_order(dependencies: &[Vec<usize>], run: impl Fn(usize) -> bool + Sync) {
    let mut dependents = vec![Vec::new(); dependencies.len()];
    for (job, needed) in dependencies.iter().enumerate() {
        needed.iter().for_each(|&other| dependents[other].push(job));
    }
    let awaited = Vec::from_iter(dependencies.iter().map(|it| AtomicUsize::new(it.len())));
    let ready = (0..dependencies.len()).filter(|&job| dependencies[job].is_empty());
    work_through(ready.collect(), |job| {
        let released = if run(job) { &dependents[job][..] } else { &[] };
        let is_ready = |&next: &usize| awaited[next].fetch_sub(1, Ordering::AcqRel) == 1;
        released.iter().copied().filter(is_ready).collect()
    });
}

/// Runs the jobs, least first, and those that they yield. The calling thread takes part, and must
/// have a deep stack. Others start only when jobs are waiting for them.
pub(crate) fn work_through<J: Ord + Send>(jobs: Vec<J>, run: impl Fn(J) -> Vec<J> + Sync) {
    let pool = Pool {
        queue: Mutex::new(Queue {
            ready: jobs.into_iter().map(Reverse).collect(),
            running: 0,
            threads: 1,
            failure: None,
        }),
        changed: Condvar::new(),
        run,
    };
    thread::scope(|scope| pool.work(scope));
    if let Some(payload) = pool.queue.into_inner().expect(UNPOISONED).failure {
        panic::resume_unwind(payload);
    }
}

struct Pool<J, F> {
    queue: Mutex<Queue<J>>,
    changed: Condvar,
    run: F,
}

struct Queue<J> {
    ready: BinaryHeap<Reverse<J>>,
    running: usize,
    threads: usize,
    /// A panic waits until the end, or the other threads would wait for its job for ever.
    failure: Option<Box<dyn Any + Send>>,
}

impl<J: Ord + Send, F: Fn(J) -> Vec<J> + Sync> Pool<J, F> {
    fn work<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>) {
        let mut queue = self.queue.lock().expect(UNPOISONED);
        loop {
            let idle = |queue: &mut Queue<J>| queue.ready.is_empty() && queue.running > 0;
            queue = self.changed.wait_while(queue, idle).expect(UNPOISONED);
            let Some(Reverse(job)) = queue.ready.pop() else {
                return;
            };
            queue.running += 1;
            let all_busy = queue.running == queue.threads;
            let grows = !queue.ready.is_empty() && all_busy && queue.threads < cores();
            queue.threads += usize::from(grows);
            drop(queue);
            if grows {
                // Where address space is limited, fewer threads do the same work.
                _ = spawn_deep(scope, || self.work(scope));
            }

            let outcome = panic::catch_unwind(AssertUnwindSafe(|| (self.run)(job)));
            queue = self.queue.lock().expect(UNPOISONED);
            queue.running -= 1;
            match outcome {
                Ok(more) => queue.ready.extend(more.into_iter().map(Reverse)),
                Err(payload) => queue.failure = Some(payload),
            }
            self.changed.notify_all();
        }
    }
}

/// Counting them reads several files, which a one-module program should not wait for.
fn cores() -> usize {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| thread::available_parallelism().map_or(1, NonZero::get));
    *CORES
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_runs_after_its_dependencies_and_only_if_they_succeed() {
        let dependencies = [vec![], vec![0], vec![0], vec![1, 2], vec![2], vec![3]];
        let finished = Mutex::new(Vec::new());
        run_in_order(&dependencies, |index| {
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

    #[test]
    fn independent_jobs_run_side_by_side_where_there_are_cores() {
        let wanted = cores().min(2);
        let (running, changed) = (Mutex::new(0), Condvar::new());
        run_in_order(&[vec![], vec![]], |_| {
            let mut running = running.lock().unwrap();
            *running += 1;
            changed.notify_all();
            let patience = std::time::Duration::from_secs(60);
            let waited = changed.wait_timeout_while(running, patience, |it| *it < wanted);
            assert!(!waited.unwrap().1.timed_out());
            true
        });
    }
}
