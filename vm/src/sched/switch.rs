//! Starts, suspends and ends threads, and gives the [`Mutator`] the next.

#![deny(unsafe_code)]

use super::{NOBODY, Running, Status, THREAD_BYTES, TURN, Thread, ThreadId, Threads, Wait};
use crate::base::{Clock, Reason, Stop};
use crate::exec::{Mutator, Pending, Stack, Step, own_exception};
use lazyvm_fleet::{Prim, Raise};
use lazyvm_gc::Value;
use lazyvm_lir::abi::cell;
use std::time::Instant;

/// What the thread that is now running does next.
pub enum Sequel {
    Step(Step),
    /// Raises an exception. One that is asynchronous comes with the call that it interrupts.
    Raise(Value, Option<Pending>),
}

impl Threads {
    pub fn fork(&mut self, mutator: &mut Mutator, clock: &Clock, action: Value) -> ThreadId {
        self.keep_ticking(mutator, clock);
        self.last_id += 1;
        mutator.heap.hold(THREAD_BYTES);
        let id = ThreadId(self.last_id);
        self.others.insert(id, Thread::new(mutator.area.mask()));
        self.wake(id, cell::RUN_ACTION, &[action, Value::UNIT]);
        id
    }

    pub fn yield_thread(&mut self, mutator: &mut Mutator) -> Result<Sequel, Stop> {
        self.wake_due();
        if self.ready.is_empty() {
            return Ok(Sequel::Step(Step::Return));
        }
        self.step_aside(mutator);
        self.switch(mutator)
    }

    /// Puts the running thread at the end of the queue.
    pub fn step_aside(&mut self, mutator: &mut Mutator) {
        self.ready.push_back(self.running.id);
        self.suspend(mutator, Status::Ready(cell::RETURN), &[]);
    }

    /// If the system refuses the clock a thread, guest threads switch only when they wait.
    fn keep_ticking(&mut self, mutator: &mut Mutator, clock: &Clock) {
        if !std::mem::replace(&mut self.is_ticking, true) {
            clock.set(Instant::now() + TURN, &mutator.interrupt, Reason::Tick);
        }
    }

    /// Only its second tick stops a thread, so that one which has just begun has a whole turn.
    pub fn tick(&mut self, mutator: &mut Mutator, clock: &Clock) -> Result<Sequel, Stop> {
        self.is_ticking = false;
        if !self.is_alone() {
            self.keep_ticking(mutator, clock);
        }
        match std::mem::replace(&mut self.has_seen_tick, true) {
            true => self.yield_thread(mutator),
            false => Ok(Sequel::Step(Step::Return)),
        }
    }

    /// Makes the running thread wait, unless an exception is waiting for it to do so.
    pub fn block(
        &mut self,
        mutator: &mut Mutator,
        wait: Wait,
        held: &[Value],
    ) -> Result<Sequel, Stop> {
        let id = self.running.id;
        if wait == Wait::Blackhole && self.is_alone() {
            return Ok(Sequel::Raise(own_exception(Raise::Loop), None));
        }
        match wait {
            Wait::MVar(prim) => {
                // Readers go first, so that they see the next value whoever takes it.
                let queue = self.queue_of(held[0].as_object().expect("it is an MVar"));
                if prim == Prim::MVarRead {
                    queue.push_front(id)
                } else {
                    queue.push_back(id)
                }
            }
            Wait::Until(time) => _ = self.sleepers.insert((time, id)),
            Wait::Blackhole => _ = self.on_blackholes.insert(id),
            Wait::Host(_) => self.at_boundaries.push(id),
            Wait::Throw(target) => self.other(target).throwers.push_back(id),
        }
        let thrown = (mutator.area.mask() < 2)
            .then(|| self.take_thrown())
            .flatten();
        self.suspend(mutator, Status::Waiting(wait), held);
        thrown
            .into_iter()
            .for_each(|exception| self.interrupt(id, exception));
        self.switch(mutator)
    }

    /// The exception of the first thread that waits to raise one here. That thread goes on.
    fn take_thrown(&mut self) -> Option<Value> {
        if self.running_is_main() && std::mem::take(&mut self.main_interrupted) {
            return Some(own_exception(Raise::Interrupt));
        }
        let thrower = self.running.throwers.pop_front()?;
        let exception = self.others[&thrower].held[0];
        self.wake(thrower, cell::RETURN, &[]);
        Some(exception)
    }

    pub fn set_mask(&mut self, mutator: &mut Mutator, mask: u64) -> Result<Sequel, Stop> {
        mutator.area.set_mask(mask);
        match (mask == 0).then(|| self.take_thrown()).flatten() {
            Some(exception) => Ok(Sequel::Raise(exception, Some((cell::RETURN, Vec::new())))),
            None => Ok(Sequel::Step(Step::Return)),
        }
    }

    pub fn throw_to(
        &mut self,
        mutator: &mut Mutator,
        target: ThreadId,
        exception: Value,
    ) -> Result<Sequel, Stop> {
        if target == self.running.id {
            return Ok(Sequel::Raise(exception, Some((cell::RETURN, Vec::new()))));
        }
        let Some(thread) = self.others.get(&target) else {
            return Ok(Sequel::Step(Step::Return));
        };
        if !thread.is_interruptible() {
            return self.block(mutator, Wait::Throw(target), &[exception]);
        }
        self.interrupt(target, exception);
        Ok(Sequel::Step(Step::Return))
    }

    pub fn end_thread(&mut self, mutator: &mut Mutator) -> Result<Sequel, Stop> {
        self.discard_running(mutator);
        self.switch(mutator)
    }

    /// It is never the main thread, whose oldest frame is a boundary.
    pub fn discard_running(&mut self, mutator: &mut Mutator) {
        while self.take_thrown().is_some() {}
        (mutator.heap).let_go(THREAD_BYTES + mutator.stack.size_bytes());
        if self.dirty.len() > 2 * self.others.len() + 64 {
            self.dirty.retain(|id| self.others.contains_key(id));
        }
        (self.running, mutator.stack) = (Running::new(NOBODY), Stack::new());
    }

    /// Moves the running thread to the others.
    fn suspend(&mut self, mutator: &mut Mutator, status: Status, held: &[Value]) {
        let Running {
            id,
            throwers,
            dirty,
        } = std::mem::replace(&mut self.running, Running::new(NOBODY));
        let thread = Thread {
            depth: mutator.stack_depth(),
            stack: std::mem::replace(&mut mutator.stack, Stack::new()),
            held: held.to_vec(),
            status,
            mask: mutator.area.mask(),
            throwers,
            dirty,
        };
        self.others.insert(id, thread);
        self.other(id);
    }

    /// Makes a thread run at once, whatever it waits for. Yields what it was about to do.
    pub fn seize(&mut self, mutator: &mut Mutator, id: ThreadId) -> Pending {
        if !matches!(self.others[&id].status, Status::Interrupted(_)) {
            self.interrupt(id, Value::UNIT);
        }
        self.ready.retain(|&other| other != id);
        let (Status::Interrupted(cell), mut held) = self.take_up(mutator, id) else {
            unreachable!("it has been interrupted")
        };
        held.pop();
        (cell, held)
    }

    /// Makes a thread that is in no queue the running one.
    fn take_up(&mut self, mutator: &mut Mutator, id: ThreadId) -> (Status, Vec<Value>) {
        let thread = self.others.remove(&id).expect("a ready thread exists");
        mutator.area.set_mask(thread.mask);
        mutator.area.set_sp(thread.stack.base() - thread.depth);
        mutator.stack = thread.stack;
        self.running = Running {
            id,
            throwers: thread.throwers,
            dirty: thread.dirty,
        };
        self.has_seen_tick = false;
        (thread.status, thread.held)
    }

    /// Replaces the running thread, which has been suspended or has ended.
    fn switch(&mut self, mutator: &mut Mutator) -> Result<Sequel, Stop> {
        let id = self.next_ready(&mutator.interrupt)?;
        let (status, mut held) = self.take_up(mutator, id);
        let made_room = match mutator.stack_depth() {
            0 => mutator.start_stack(),
            _ => mutator.reserve_stack(0),
        };
        made_room.inspect_err(|stop| mutator.broken = Some(stop.clone()))?;
        match status {
            Status::Interrupted(cell) => {
                let exception = held.pop().expect("it holds the exception");
                Ok(Sequel::Raise(exception, Some((cell, held))))
            }
            Status::Ready(cell) => {
                mutator.area.set_values(&held);
                Ok(Sequel::Step(Step::Call(cell)))
            }
            Status::Waiting(_) => unreachable!("a ready thread does not wait"),
        }
    }
}
