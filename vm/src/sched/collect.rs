//! Threads as roots of a collection.
//!
//! Note [Unreachable threads]
//! A thread that waits for an MVar or a transactional variable is no root of a major collection.
//! It is traced once the collection has reached what it waits for, or its handle, through which it
//! could be sent an exception. Those that are left can never be woken. They are traced too, and
//! then interrupted. A thread that the guest knows by number alone is always a root.

use super::{Seat, Status, THREAD_BYTES, Thread, Threads, Wait};
use crate::exec::Tracer;
use lazyvm_gc::{Header, Heap, Value};

/// Threads that take less than this are not worth a collection.
const LEAST_CROWD_BYTES: usize = 2 << 20;

/// The waiting threads that a collection has not traced.
#[derive(Default)]
pub struct Doubtful(Vec<Seat>);

impl Thread {
    fn roots(&mut self) -> impl Iterator<Item = &mut Value> {
        let logged = self.transaction.iter_mut().flat_map(|it| it.roots());
        self.held.iter_mut().chain(&mut self.handle).chain(logged)
    }

    /// The objects through which it can be woken, if there is no other way.
    fn awaited(&self) -> Option<&[Value]> {
        match self.status {
            _ if self.is_named && self.handle.is_none() => None,
            Status::Waiting(Wait::MVar(_)) => Some(&self.held[..1]),
            Status::Waiting(Wait::Change) => Some(&self.held[1..]),
            _ => None,
        }
    }
}

impl Threads {
    /// The running thread's number, which the guest may then keep.
    pub fn name_running(&mut self) -> i64 {
        self.table[self.running].is_named = true;
        self.running_id().0
    }

    /// A reference that holds the number. A thread has just one.
    pub fn handle(&mut self, heap: &mut Heap, number: i64) -> Value {
        let contents = [Value::small(number).unwrap_or(Value::UNIT)];
        let mut new = || heap.new_object(Header::REF, &contents).value();
        match self.find(super::ThreadId(number)) {
            Some(seat) => *self.touch(seat).handle.get_or_insert_with(new),
            None => new(),
        }
    }

    /// Whether so many threads have been added that a major collection should look for dead ones.
    pub fn is_crowded(&self, heap: &Heap) -> bool {
        let added = self.seats.len().saturating_sub(2 * self.live_count);
        added * THREAD_BYTES > LEAST_CROWD_BYTES.max(heap.size_bytes() / 2)
    }

    /// The bytes of frames that the threads have, but for the running one.
    pub fn stack_bytes(&self) -> usize {
        self.others().map(|thread| thread.depth).sum()
    }

    /// Passes what the threads that are roots hold, but not the [`Mutator`](crate::exec::Mutator)'s part.
    ///
    /// # Safety
    /// The collection must be of their heap, and have had no root to keep.
    pub unsafe fn promote(&mut self, tracer: &mut Tracer, checks: bool) -> Doubtful {
        let (major, mut doubtful) = (tracer.collection.is_major(), Vec::new());
        if major {
            self.dirty.clear();
            self.dirty.extend(self.table.seats());
            self.live_count = self.seats.len();
        }
        for seat in self.dirty.drain(..) {
            let thread = &mut self.table[seat];
            thread.is_dirty = false;
            // SAFETY: the caller's promise. A thread knows its depth, which is 0 if it is running.
            unsafe {
                if checks && thread.depth > 0 {
                    tracer.check_skipped(&thread.stack);
                }
                if major && thread.awaited().is_some() {
                    doubtful.push(seat);
                    continue;
                }
                thread.roots().for_each(|it| tracer.collection.promote(it));
                if thread.depth > 0 {
                    tracer.stack(&mut thread.stack, thread.depth, None);
                }
            }
        }
        Doubtful(doubtful)
    }

    /// Traces those that the collection has found a way to wake, and tells whether there were any.
    ///
    /// # Safety
    /// It must be the collection that yielded them.
    pub unsafe fn keep_wakeable(&mut self, tracer: &mut Tracer, doubtful: &mut Doubtful) -> bool {
        let count = doubtful.0.len();
        doubtful.0.retain(|&seat| {
            let thread = &self.table[seat];
            let mut means = thread.awaited().into_iter().flatten().chain(&thread.handle);
            // SAFETY: the caller's promise. The thread's values have not been passed.
            unsafe {
                let is_wakeable = means.any(|&value| tracer.collection.has_reached(value));
                if is_wakeable {
                    self.keep(tracer, seat);
                }
                !is_wakeable
            }
        });
        // Each thread of a chain keeps the next, in one direction or the other.
        doubtful.0.reverse();
        doubtful.0.len() < count
    }

    /// # Safety
    /// As for [`Threads::keep_wakeable`]. This is the last of them.
    pub unsafe fn keep_rest(&mut self, tracer: &mut Tracer, doubtful: &Doubtful) {
        // SAFETY: the caller's promise.
        (doubtful.0.iter()).for_each(|&seat| unsafe { self.keep(tracer, seat) });
    }

    unsafe fn keep(&mut self, tracer: &mut Tracer, seat: Seat) {
        let thread = self.touch(seat);
        // SAFETY: the caller's promise. What stays young is visited again, since it is dirty.
        unsafe {
            thread.roots().for_each(|it| tracer.collection.keep(it));
            tracer.keep_stack(&mut thread.stack, thread.depth);
        }
    }

    /// For when the collection has ended.
    pub fn tell_unreachable(&mut self, doubtful: Doubtful) {
        self.live_count = self.live_count.saturating_sub(doubtful.0.len());
        self.tell_stuck(doubtful.0);
    }
}
