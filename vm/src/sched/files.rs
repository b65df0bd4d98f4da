//! The I/O manager: the threads that wait for files.
//!
//! Note [Waiting for files]
//! A primitive on a stream does what it can at once. If that is not all, what is left of it is put
//! off in a frame (Note [Calls that wait]), and its thread waits here for the descriptor. The rest
//! of its state is in the stream's buffers, so an exception can end the wait and lose no input,
//! and a thunk that it freezes can go on. The descriptors are polled at each tick, and whenever no
//! thread can run.
//!
//! A write that is half done keeps other threads from writing to that file, so that the two are
//! not mixed.

use super::{Seat, Threads};
use lazyvm_lir::abi::cell;
use std::collections::BTreeMap;
use std::os::fd::RawFd;
use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FileWait {
    /// The guest's number for the file.
    pub number: i64,
    pub descriptor: RawFd,
    /// As for `poll`.
    pub events: libc::c_short,
}

#[derive(Default)]
pub struct Waiters {
    queues: BTreeMap<FileWait, Vec<Seat>>,
    /// The files with a write that is half done, and whose it is.
    writers: Vec<(i64, Seat)>,
}

impl Waiters {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.queues.is_empty()
    }

    pub(super) fn add(&mut self, wait: FileWait, seat: Seat) {
        self.queues.entry(wait).or_default().push(seat);
    }

    pub(super) fn remove(&mut self, wait: FileWait, seat: Seat) {
        let queue = self.queues.get_mut(&wait).expect("it waits");
        queue.retain(|&other| other != seat);
        if queue.is_empty() {
            self.queues.remove(&wait);
        }
    }
}

impl Threads {
    /// Readies the threads whose files are ready. If there are none, waits up to this long for one.
    pub(super) fn poll_files(&mut self, patience: Duration) {
        // `poll` counts whole milliseconds.
        let wait_ms = patience.as_millis() as libc::c_int;
        if !self.files.is_empty() {
            let waits = Vec::from_iter(self.files.queues.keys().copied());
            let mut requests = Vec::from_iter(waits.iter().map(|wait| libc::pollfd {
                fd: wait.descriptor,
                events: wait.events,
                revents: 0,
            }));
            // SAFETY: there are that many requests.
            let count = unsafe { libc::poll(requests.as_mut_ptr(), requests.len() as _, wait_ms) };
            for (wait, request) in waits.into_iter().zip(requests) {
                // If the call has failed, each thread finds out for itself.
                if request.revents != 0 || count < 0 {
                    self.wake_queue(wait);
                }
            }
            if count != 0 || wait_ms > 0 {
                return;
            }
        }
        if !patience.is_zero() {
            std::thread::sleep(patience);
        }
    }

    fn wake_queue(&mut self, wait: FileWait) {
        for seat in self.files.queues.remove(&wait).unwrap_or_default() {
            self.wake(seat, cell::RETURN, &[]);
        }
    }

    /// The file's buffers have changed or it has been closed, which its descriptor does not show.
    #[inline]
    pub fn wake_at_file(&mut self, number: i64) {
        let first = FileWait {
            number,
            descriptor: RawFd::MIN,
            events: 0,
        };
        while !self.files.is_empty()
            && let Some((&wait, _)) = self.files.queues.range(first..).next()
            && wait.number == number
        {
            self.wake_queue(wait);
        }
    }

    /// Whether another thread has a write to this file half done.
    #[inline]
    pub fn is_being_written(&self, number: i64) -> bool {
        (self.files.writers.iter()).any(|&(file, seat)| file == number && seat != self.running)
    }

    pub fn begin_writing(&mut self, number: i64) {
        if !self.files.writers.contains(&(number, self.running)) {
            self.files.writers.push((number, self.running));
        }
    }

    /// The running thread's write, if it had one half done, has ended in some way.
    #[inline]
    pub fn end_writing(&mut self) {
        let writers = &mut self.files.writers;
        if let Some(place) = writers.iter().position(|it| it.1 == self.running) {
            let (number, _) = writers.swap_remove(place);
            self.wake_at_file(number);
        }
    }

    /// Whether any thread is in the middle of a write.
    #[inline]
    pub fn has_writers(&self) -> bool {
        !self.files.writers.is_empty()
    }
}
