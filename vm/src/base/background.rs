//! A thread that exists only while it has something to do.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// How long the thread waits for more work before it ends.
const LINGER: Duration = Duration::from_millis(250);

pub type Task = Box<dyn FnOnce() + Send>;

pub enum Next {
    Run(Task),
    AskAgainAt(Instant),
    Idle,
}

/// What the thread works from.
pub trait Agenda: Default + Send + 'static {
    fn next(&mut self) -> Next;
}

/// Dropping it waits for the task in hand, and no other starts.
#[derive(Default)]
pub struct Background<A>(Arc<(Mutex<State<A>>, Condvar)>);

#[derive(Default)]
struct State<A> {
    agenda: A,
    thread: Option<JoinHandle<()>>,
    is_running: bool,
    is_closed: bool,
}

/// Nothing that is behind one of our locks is left unsound by a panic.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<A: Agenda> Background<A> {
    /// `change` tells whether the thread must look at the agenda again. Returns false if the
    /// system refuses a thread.
    pub fn update(&self, change: impl FnOnce(&mut A) -> bool) -> bool {
        let mut state = lock(&self.0.0);
        if !change(&mut state.agenda) {
            return true;
        }
        if state.is_running {
            self.0.1.notify_one();
            return true;
        }
        state.thread.take().map(JoinHandle::join);
        let shared = self.0.clone();
        state.thread = lazyvm_fleet::spawn_deep_alone(move || work(&shared)).ok();
        state.is_running = state.thread.is_some();
        state.is_running
    }
}

fn work<A: Agenda>((mutex, changed): &(Mutex<State<A>>, Condvar)) {
    let (mut state, mut has_lingered) = (lock(mutex), false);
    while !state.is_closed {
        let next = state.agenda.next();
        let patience = match next {
            Next::Run(task) => {
                drop(state);
                task();
                (state, has_lingered) = (lock(mutex), false);
                continue;
            }
            Next::AskAgainAt(time) => time.saturating_duration_since(Instant::now()),
            Next::Idle if has_lingered => break,
            Next::Idle => LINGER,
        };
        let wait;
        (state, wait) =
            (changed.wait_timeout(state, patience)).unwrap_or_else(PoisonError::into_inner);
        has_lingered = patience == LINGER && wait.timed_out();
    }
    state.is_running = false;
}

impl<A> Drop for Background<A> {
    fn drop(&mut self) {
        let mut state = lock(&self.0.0);
        state.is_closed = true;
        let thread = state.thread.take();
        drop(state);
        self.0.1.notify_one();
        thread.map(JoinHandle::join);
    }
}
