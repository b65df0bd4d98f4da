//! Runs jobs that lead to or depend on each other, on as many cores as there are.

use std::num::NonZero;
use std::panic::{self, AssertUnwindSafe};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{self, Scope};

use crossbeam_channel::{Receiver, Sender, unbounded};
use lazyvm_fleet::spawn_deep;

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

/// Runs the jobs, and those that they yield. The calling thread takes part, and must have a deep
/// stack. Others start only when jobs are waiting for them.
pub(crate) fn work_through<J: Send>(jobs: Vec<J>, run: impl Fn(J) -> Vec<J> + Sync) {
    let ((sender, queue), (failures, failed)) = (unbounded(), unbounded());
    Job::send_all(jobs, sender);
    let pool = Pool {
        queue,
        failures,
        threads: AtomicUsize::new(1),
        run,
    };
    thread::scope(|scope| pool.work(scope));
    if let Ok(payload) = failed.try_recv() {
        panic::resume_unwind(payload);
    }
}

/// Only jobs hold the queue's senders, so it closes when the last of them has ended.
struct Job<J>(J, Sender<Job<J>>);

impl<J> Job<J> {
    fn send_all(jobs: Vec<J>, sender: Sender<Job<J>>) {
        for job in jobs {
            (sender.send(Job(job, sender.clone()))).expect("the pool has the receiver");
        }
    }
}

struct Pool<J, F> {
    queue: Receiver<Job<J>>,
    /// A panic waits until the end, so that it comes out as it was raised.
    failures: Sender<Box<dyn std::any::Any + Send>>,
    threads: AtomicUsize,
    run: F,
}

impl<J: Send, F: Fn(J) -> Vec<J> + Sync> Pool<J, F> {
    fn work<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>) {
        for Job(job, sender) in &self.queue {
            if !self.queue.is_empty() && self.threads.fetch_add(1, Ordering::Relaxed) < cores() {
                // Where address space is limited, fewer threads do the same work.
                _ = spawn_deep(scope, || self.work(scope));
            }
            match panic::catch_unwind(AssertUnwindSafe(|| (self.run)(job))) {
                Ok(more) => Job::send_all(more, sender),
                Err(payload) => _ = self.failures.send(payload),
            }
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
    use std::sync::{Condvar, Mutex};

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
