//! Calls from the host into the guest.
//!
//! Note [Boundaries]
//! No frame of the host is ever inside the machine: when the guest wants a host function,
//! the machine returns, and is resumed with the result. So a panic has no guest frame to
//! pass. A call from the host pushes a *boundary* frame on the running guest thread, and ends
//! when a value, an exception or a stop gets there. Calls nest, as the host's own stack does.
//! A thread that gets to a boundary while a later call is going on waits for that to end.

use super::{HostCall, Root};
use crate::base::{Alarm, Clock, Reason, Stop};
use crate::exec::Mutator;
use crate::io::Io;
use crate::sched::{ThreadId, Threads};
use lazyvm_gc::Cell;
use std::time::{Duration, Instant};

/// Why the machine has returned to the host.
#[must_use]
pub enum Exit {
    Returned(Root),
    Raised(Root),
    Stopped(Stop),
    /// The call goes on when the host resumes it.
    Host(HostCall),
}

/// An [`Exit`] while the machine is on its way out. A value is in word 0.
#[derive(Clone, Copy, Default)]
pub enum Leaving {
    #[default]
    Returned,
    Raised,
    Host(Cell, usize),
}

/// A call from the host that has not ended.
#[derive(Clone, Copy)]
pub struct Boundary {
    pub thread: ThreadId,
    /// Of its frame.
    pub depth: usize,
    pub mask: u64,
}

/// The host's calls of one instance. A *turn* is its outermost use of the machine, to which the
/// time and the fuel are given.
#[derive(Default)]
pub struct Calls {
    boundaries: Vec<Boundary>,
    /// Why the last step was to leave.
    pub leaving: Leaving,
    nesting: usize,
    alarm: Option<Alarm>,
    /// The host has been told of an interrupt, which so is spent.
    was_interrupted: bool,
}

impl Calls {
    /// Begins a turn that never ends, and whose time is kept from outside. See Note [Deadlines].
    pub fn begin_last_turn(&mut self, mutator: &mut Mutator) {
        self.nesting += 1;
        mutator.refuel();
    }

    /// Starts the time and refills the fuel, unless a turn is going on.
    #[inline]
    pub fn begin_turn(&mut self, mutator: &mut Mutator, clock: &Clock) {
        self.nesting += 1;
        if self.nesting > 1 {
            return;
        }
        mutator.refuel();
        if let Some(timeout) = mutator.settings.timeout {
            self.set_alarm(mutator, clock, timeout);
        }
    }

    fn set_alarm(&mut self, mutator: &Mutator, clock: &Clock, timeout: Duration) {
        if let Some(time) = Instant::now().checked_add(timeout) {
            self.alarm = clock.set(time, &mutator.interrupt, Reason::Timeout);
            // A guest that cannot be timed must not run.
            if self.alarm.is_none() {
                mutator.interrupt.raise(Reason::Timeout);
            }
        }
    }

    /// Ends what [`Calls::begin_turn`] began. Fails if the guest's output cannot be written.
    #[inline]
    pub fn end_turn(
        &mut self,
        mutator: &mut Mutator,
        clock: &Clock,
        io: &mut Io,
    ) -> Result<(), Stop> {
        self.nesting -= 1;
        if self.nesting > 0 {
            return Ok(());
        }
        let flushed = io.flush_all(&mutator.interrupt);
        if let Some(alarm) = self.alarm.take() {
            clock.cancel(alarm);
        }
        mutator.interrupt.take(Reason::Timeout);
        if std::mem::take(&mut self.was_interrupted) {
            mutator.interrupt.take(Reason::Stop);
        }
        mutator.heap.note_idle();
        flushed
    }

    /// Fails if the time is up or the host has interrupted.
    #[inline]
    pub fn check(&mut self, mutator: &Mutator) -> Result<(), Stop> {
        (mutator.interrupt.check_stop()).inspect_err(|stop| self.note_stop(stop))
    }

    pub fn note_stop(&mut self, stop: &Stop) {
        self.was_interrupted |= *stop == Stop::Interrupted;
    }

    /// This does not collect, or touch the registers.
    #[inline]
    pub fn push_boundary(&mut self, mutator: &mut Mutator, thread: ThreadId) -> Result<(), Stop> {
        mutator.check_intact()?;
        self.check(mutator)?;
        mutator.push_boundary_frame()?;
        self.boundaries.push(Boundary {
            thread,
            depth: mutator.stack_depth(),
            mask: mutator.area.mask(),
        });
        Ok(())
    }

    /// How many calls have not ended.
    #[inline]
    pub fn count(&self) -> usize {
        self.boundaries.len()
    }

    pub fn has_boundary_in(&self, thread: ThreadId) -> bool {
        self.boundaries.iter().any(|it| it.thread == thread)
    }

    /// Ends the innermost call of a machine that is broken, and leaves its stack alone.
    pub fn abandon_boundary(&mut self) {
        self.boundaries.pop();
    }

    #[inline]
    pub fn innermost(&self) -> Boundary {
        *self.boundaries.last().expect("the host has called")
    }

    /// Its frame must be at the top of the stack, and not be the watermark.
    #[inline]
    pub fn pop_boundary(&mut self, mutator: &Mutator, threads: &mut Threads) {
        let boundary = self.boundaries.pop().expect("the host has called");
        debug_assert_eq!(boundary.depth, mutator.stack_depth());
        mutator.area.set_sp(mutator.area.sp() + 8);
        mutator.area.set_mask(boundary.mask);
        threads.wake_at_boundaries();
    }
}
