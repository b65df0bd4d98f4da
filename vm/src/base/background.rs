//! A thread that serves a channel, and exists only while it has something to do.

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// How long the thread waits for more work before it ends.
const LINGER: Duration = Duration::from_millis(250);

/// What the thread does.
pub trait Worker: Send + Sync + 'static {
    type Message: Send;

    /// Handles a message. If this yields a time, and no other message comes before then, it is
    /// called again without one.
    fn serve(&self, message: Option<Self::Message>) -> Option<Instant>;
}

/// Dropping it waits for the message in hand, and no other is served.
pub struct Background<W: Worker> {
    /// None while it is being dropped.
    sender: Option<Sender<W::Message>>,
    shared: Arc<Shared<W>>,
}

struct Shared<W: Worker> {
    worker: W,
    receiver: Receiver<W::Message>,
    is_closed: AtomicBool,
    /// The thread starts and ends under this lock, so that no message is left without one.
    thread: Mutex<Thread>,
}

#[derive(Default)]
struct Thread {
    handle: Option<JoinHandle<()>>,
    is_running: bool,
}

/// Nothing that is behind one of our locks is left unsound by a panic.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts work that nobody waits for. Where the system can do that, it gets only the processor time
/// that the rest of the process leaves. If the system refuses a thread, it is not done.
#[allow(unsafe_code)]
pub fn spawn_idle(work: impl FnOnce() + Send + 'static) {
    _ = lazyvm_fleet::spawn_deep_alone(|| {
        // SAFETY: it has no precondition. On Linux, a nice value belongs to one thread.
        #[cfg(target_os = "linux")]
        unsafe {
            libc::setpriority(libc::PRIO_PROCESS, 0, 19)
        };
        work();
        super::trim_allocator();
    });
}

impl<W: Worker> Background<W> {
    pub fn new(worker: W) -> Background<W> {
        let (sender, receiver) = crossbeam_channel::unbounded();
        let shared = Shared {
            worker,
            receiver,
            is_closed: AtomicBool::new(false),
            thread: Mutex::default(),
        };
        Background {
            sender: Some(sender),
            shared: Arc::new(shared),
        }
    }

    pub fn worker(&self) -> &W {
        &self.shared.worker
    }

    /// Returns false if the system refuses a thread. The message then waits for the next.
    pub fn send(&self, message: W::Message) -> bool {
        let sender = self.sender.as_ref().expect("it is open");
        sender.send(message).expect("it has the receiver too");
        let mut thread = lock(&self.shared.thread);
        if !thread.is_running {
            thread.handle.take().map(JoinHandle::join);
            let shared = self.shared.clone();
            thread.handle = lazyvm_fleet::spawn_deep_alone(move || shared.work()).ok();
            thread.is_running = thread.handle.is_some();
        }
        thread.is_running
    }
}

impl<W: Worker> Shared<W> {
    fn work(&self) {
        let mut due = None;
        loop {
            let deadline = due.unwrap_or_else(|| Instant::now() + LINGER);
            match self.receiver.recv_deadline(deadline) {
                _ if self.is_closed.load(SeqCst) => return,
                Ok(message) => due = self.worker.serve(Some(message)),
                Err(RecvTimeoutError::Disconnected) => return,
                Err(RecvTimeoutError::Timeout) if due.is_some() => due = self.worker.serve(None),
                Err(RecvTimeoutError::Timeout) => {
                    let mut thread = lock(&self.thread);
                    if self.receiver.is_empty() {
                        thread.is_running = false;
                        return;
                    }
                }
            }
        }
    }
}

impl<W: Worker> Drop for Background<W> {
    fn drop(&mut self) {
        self.shared.is_closed.store(true, SeqCst);
        self.sender = None;
        let handle = lock(&self.shared.thread).handle.take();
        handle.map(JoinHandle::join);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crossbeam_channel::unbounded;

    struct Runner;

    impl Worker for Runner {
        type Message = Box<dyn FnOnce() + Send>;

        fn serve(&self, task: Option<Self::Message>) -> Option<Instant> {
            task?();
            None
        }
    }

    #[test]
    fn an_idle_thread_ends_and_new_work_starts_another() {
        let (background, (report, reports)) = (Background::new(Runner), unbounded());
        let threads = [(); 2].map(|()| {
            let report = report.clone();
            assert!(background.send(Box::new(
                move || _ = report.send(std::thread::current().id())
            )));
            let patience = Instant::now() + 100 * LINGER;
            while lock(&background.shared.thread).is_running {
                assert!(Instant::now() < patience, "the thread stays");
                std::thread::sleep(LINGER / 10);
            }
            reports.try_recv().unwrap()
        });
        assert_ne!(threads[0], threads[1]);
    }

    #[test]
    fn dropping_waits_for_the_task_in_hand_and_starts_no_other() {
        let (background, (report, reports)) = (Background::new(Runner), unbounded());
        let (shared, second) = (background.shared.clone(), report.clone());
        background.send(Box::new(move || {
            report.send("begun").unwrap();
            while !shared.is_closed.load(SeqCst) {
                std::thread::yield_now();
            }
            std::thread::sleep(LINGER / 10);
            report.send("ended").unwrap();
        }));
        background.send(Box::new(move || second.send("second").unwrap()));
        assert_eq!(reports.recv(), Ok("begun"));
        drop(background);
        assert_eq!(Vec::from_iter(reports.try_iter()), ["ended"]);
    }
}
