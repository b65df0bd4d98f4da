//! Starts, suspends and ends threads, and gives the [`Mutator`] the next.
//!
//! Note [Parked stacks]
//! A stack that runs needs room below its limit, most of it for a signal handler of the host.
//! A thread with few frames does not keep such a stack while it waits. Its frames are copied to
//! a block of their own size, and the next thread runs on the stack that it has left. While there are
//! only a few threads, they keep their stacks, since a switch then copies nothing.

#![deny(unsafe_code)]

use super::{MAIN, NOBODY, Seat, Status, THREAD_BYTES, TURN, Thread, ThreadId, Threads, Wait};
use crate::base::{Clock, Reason, Stop};
use crate::exec::{Cause, Mutator, Pending, Stack, Step, own_exception};
use lazyvm_fleet::Raise;
use lazyvm_gc::Value;
use lazyvm_lir::abi::cell;
use std::mem::{replace, swap, take};
use std::time::{Duration, Instant};

/// Up to so many threads besides the main one are not parked.
const FEW_THREADS: usize = 4;

/// What the thread that is now running does next.
pub enum Sequel {
    Step(Step),
    Unwind(Cause),
}

impl Sequel {
    const GO_ON: Sequel = Sequel::Step(Step::Return);

    /// Raises an asynchronous exception where the thread would have returned.
    fn interrupt(exception: Value) -> Sequel {
        Sequel::Unwind(Cause::Interrupt(exception, (cell::RETURN, Vec::new())))
    }
}

impl Threads {
    /// Starts a thread with this mask, whose number the guest may keep.
    pub fn fork(&mut self, mutator: &mut Mutator, clock: &Clock, action: Value, mask: u64) -> i64 {
        self.keep_ticking(mutator, clock);
        self.last_id += 1;
        mutator.heap.hold(THREAD_BYTES);
        let id = ThreadId(self.last_id);
        let seat = self.vacant.pop().unwrap_or_else(|| {
            self.table.0.push(Thread::new(id, Status::Ended));
            Seat(self.table.0.len() as u32 - 1)
        });
        let thread = &mut self.table[seat];
        (thread.id, thread.mask, thread.is_named) = (id, mask, true);
        self.seats.insert(id, seat);
        self.wake(seat, cell::RUN_ACTION, &[action, Value::UNIT]);
        id.0
    }

    pub fn yield_thread(&mut self, mutator: &mut Mutator) -> Result<Sequel, Stop> {
        self.wake_due();
        if self.ready.is_empty() {
            self.poll_files(Duration::ZERO);
        }
        if self.ready.is_empty() {
            return Ok(Sequel::GO_ON);
        }
        self.step_aside(mutator);
        self.switch(mutator)
    }

    /// Puts the running thread at the end of the queue.
    pub fn step_aside(&mut self, mutator: &mut Mutator) {
        self.ready.push_back(self.running);
        self.suspend(mutator, Status::Ready(cell::RETURN), &[]);
    }

    /// If the system refuses the clock a thread, guest threads switch only when they wait.
    fn keep_ticking(&mut self, mutator: &mut Mutator, clock: &Clock) {
        if !replace(&mut self.is_ticking, true) && self.seeded.is_none() {
            clock.set(Instant::now() + TURN, &mutator.interrupt, Reason::Tick);
        }
    }

    /// Only its second tick stops a thread, so that one which has just begun has a whole turn.
    pub fn tick(&mut self, mutator: &mut Mutator, clock: &Clock) -> Result<Sequel, Stop> {
        self.is_ticking = false;
        if !self.is_alone() {
            self.keep_ticking(mutator, clock);
        }
        self.poll_files(Duration::ZERO);
        match replace(&mut self.has_seen_tick, true) {
            true => self.yield_thread(mutator),
            false => Ok(Sequel::GO_ON),
        }
    }

    /// Makes the running thread wait, unless an exception is waiting for it to do so.
    #[inline(always)]
    pub fn block(
        &mut self,
        mutator: &mut Mutator,
        wait: Wait,
        held: &[Value],
    ) -> Result<Sequel, Stop> {
        let (seat, id) = (self.running, self.running_id());
        match wait {
            Wait::MVar(prim) => self.join_queue(seat, held[0], prim),
            Wait::Until(time) => _ = self.sleepers.insert((time, id)),
            Wait::Blackhole if self.is_alone() => {
                return Ok(Sequel::Unwind(Cause::Raise(own_exception(Raise::Loop))));
            }
            Wait::Blackhole => _ = self.on_blackholes.insert(id),
            Wait::Host(_) => self.at_boundaries.push(seat),
            Wait::File(file) => self.files.add(file, seat),
            // `await_change` has enrolled it.
            Wait::Change => {}
            Wait::Throw(target) => {
                let target = self.seat(target);
                self.table[target].throwers.push_back(seat)
            }
        }
        let thrown = (wait.is_interruptible(mutator.area.mask()))
            .then(|| self.take_thrown())
            .flatten();
        self.suspend(mutator, Status::Waiting(wait), held);
        if let Some(exception) = thrown {
            self.interrupt(seat, exception);
        }
        self.switch(mutator)
    }

    /// The exception of the first thread that waits to raise one here. That thread goes on.
    #[inline(always)]
    fn take_thrown(&mut self) -> Option<Value> {
        if self.running == MAIN && take(&mut self.main_interrupted) {
            return Some(own_exception(Raise::Interrupt));
        }
        let thrower = self.table[self.running].throwers.pop_front()?;
        let exception = self.table[thrower].held[0];
        self.wake(thrower, cell::RETURN, &[]);
        Some(exception)
    }

    /// Whether an exception waits for the running thread to take it. Machine code is told whenever
    /// that can become so: at a switch, and by the change of mask that follows the user's interrupt.
    #[inline]
    fn has_thrown(&self) -> bool {
        self.running == MAIN && self.main_interrupted
            || !self.table[self.running].throwers.is_empty()
    }

    pub fn set_mask(&mut self, mutator: &mut Mutator, mask: u64) -> Result<Sequel, Stop> {
        mutator.area.set_mask(mask);
        let thrown = (mask == 0).then(|| self.take_thrown()).flatten();
        mutator.area.set_has_thrown(self.has_thrown());
        Ok(thrown.map_or(Sequel::GO_ON, Sequel::interrupt))
    }

    pub fn throw_to(
        &mut self,
        mutator: &mut Mutator,
        target: ThreadId,
        exception: Value,
    ) -> Result<Sequel, Stop> {
        match self.find(target) {
            Some(seat) if seat == self.running => return Ok(Sequel::interrupt(exception)),
            Some(seat) if self.table[seat].is_interruptible() => self.interrupt(seat, exception),
            Some(_) => return self.block(mutator, Wait::Throw(target), &[exception]),
            None => {}
        }
        Ok(Sequel::GO_ON)
    }

    pub fn end_thread(&mut self, mutator: &mut Mutator) -> Result<Sequel, Stop> {
        self.discard_running(mutator);
        self.switch(mutator)
    }

    /// It is never the main thread, whose oldest frame is a boundary.
    pub fn discard_running(&mut self, mutator: &mut Mutator) {
        while self.take_thrown().is_some() {}
        self.end_writing();
        let seat = replace(&mut self.running, NOBODY);
        let thread = &mut self.table[seat];
        self.seats.remove(&thread.id);
        (mutator.heap).let_go(THREAD_BYTES + thread.stack.size_bytes());
        *thread = Thread {
            is_dirty: thread.is_dirty,
            ..Thread::new(thread.id, Status::Ended)
        };
        self.vacant.push(seat);
        mutator.transaction.clear();
        self.release_stack(mutator);
    }

    /// Leaves the mutator with an empty stack.
    #[inline(always)]
    fn release_stack(&mut self, mutator: &mut Mutator) {
        if self.spare_stack.size_bytes() == 0 {
            swap(&mut self.spare_stack, &mut mutator.stack);
            self.spare_stack.watermark = None;
        } else {
            let stack = replace(&mut mutator.stack, Stack::new());
            mutator.heap.let_go(stack.size_bytes());
        }
    }

    /// Moves the running thread's state out of the mutator.
    #[inline(always)]
    fn suspend(&mut self, mutator: &mut Mutator, status: Status, held: &[Value]) {
        let seat = replace(&mut self.running, NOBODY);
        let may_park = self.seats.len() > FEW_THREADS;
        let thread = self.touch(seat);
        (thread.status, thread.mask) = (status, mutator.area.mask());
        held.iter().for_each(|&value| thread.held.push(value));
        if mutator.transaction.level_count() > 0 {
            thread.transaction = Some(Box::new(take(&mut mutator.transaction)));
        }
        thread.depth = mutator.stack_depth();
        thread.is_parked = may_park && mutator.park_stack(&mut thread.stack);
        if thread.is_parked {
            return self.release_stack(mutator);
        }
        swap(&mut thread.stack, &mut mutator.stack);
        // This is the block that it was last parked in.
        if mutator.stack.size_bytes() > 0 {
            let block = replace(&mut mutator.stack, Stack::new());
            mutator.heap.let_go(block.size_bytes());
        }
    }

    /// Makes a thread run at once, whatever it waits for. Yields what it was about to do.
    pub fn seize(&mut self, mutator: &mut Mutator, id: ThreadId) -> Pending {
        let seat = self.seat(id);
        if !matches!(self.table[seat].status, Status::Interrupted(_)) {
            self.interrupt(seat, Value::UNIT);
        }
        self.ready.retain(|&other| other != seat);
        let Status::Interrupted(cell) = self.take_up(mutator, seat) else {
            unreachable!("it has been interrupted")
        };
        let mut held = take(&mut self.table[seat].held);
        held.pop();
        (cell, held)
    }

    /// Makes a thread that is in no queue the running one. The caller takes what it holds, and must
    /// reserve room on the stack before any code runs.
    #[inline(always)]
    fn take_up(&mut self, mutator: &mut Mutator, seat: Seat) -> Status {
        let thread = &mut self.table[seat];
        let depth = take(&mut thread.depth);
        if thread.is_parked && depth <= self.spare_stack.size_bytes() {
            swap(&mut mutator.stack, &mut self.spare_stack);
            mutator.stack.copy_frames(&thread.stack, depth);
        } else {
            swap(&mut mutator.stack, &mut thread.stack);
        }
        mutator.area.set_mask(thread.mask);
        mutator.area.set_sp(mutator.stack.base() - depth);
        if let Some(transaction) = thread.transaction.take() {
            mutator.transaction = *transaction;
            mutator.transaction.validate();
        }
        let status = replace(&mut thread.status, Status::Running);
        (self.running, self.has_seen_tick) = (seat, false);
        mutator.area.set_has_thrown(self.has_thrown());
        status
    }

    /// Replaces the running thread, which has been suspended or has ended.
    /// It is in line because reading back so large a result stalls the processor.
    #[inline(always)]
    fn switch(&mut self, mutator: &mut Mutator) -> Result<Sequel, Stop> {
        let seat = self.next_ready(&mutator.interrupt)?;
        let status = self.take_up(mutator, seat);
        let made_room = match mutator.stack_depth() {
            0 => mutator.start_stack(),
            _ => mutator.reserve_stack(0),
        };
        if let Err(stop) = made_room {
            return Err(mutator.broken.insert(stop).clone());
        }
        let held = &mut self.table[seat].held;
        Ok(match status {
            Status::Interrupted(cell) => {
                let exception = held.pop().expect("it holds the exception");
                Sequel::Unwind(Cause::Interrupt(exception, (cell, take(held))))
            }
            Status::Ready(cell) if mutator.transaction.is_stale() && mutator.can_restart() => {
                Sequel::Unwind(Cause::Restart((cell, take(held))))
            }
            Status::Ready(cell) => {
                match held[..] {
                    [only] => mutator.area.set_word(0, only.0),
                    _ => mutator.area.set_values(held),
                }
                held.clear();
                Sequel::Step(match cell {
                    cell::RETURN => Step::Return,
                    _ => Step::Call(cell),
                })
            }
            _ => unreachable!("it was in the run queue"),
        })
    }
}
