//! Calls from the host into the guest.
//!
//! Note [Boundaries]
//! No frame of the host is ever inside the machine: when the guest wants a host function,
//! the machine returns, and is resumed with the result. So a panic has no guest frame to
//! pass. A call from the host pushes a *boundary* frame on the running guest thread, and ends
//! when a value, an exception or a stop gets there. Calls nest, as the host's own stack does.
//! A thread that gets to a boundary while a later call is going on waits for that to end.

use crate::clock::Alarm;
use crate::foreign::HostCall;
use crate::interrupt::Reason;
use crate::machine::{Machine, Step};
use crate::options::Stop;
use crate::root::Root;
use crate::thread::{ThreadId, Wait};
use lazyvm_gc::{Cell, Shape, Value};
use lazyvm_lir::abi::cell;
use std::time::{Duration, Instant};

/// Why the machine has returned to the host.
#[must_use]
pub enum Exit {
    Returned(Root),
    Raised(Root),
    Stopped(Stop),
    /// The call goes on when the host [resumes](Machine::resume) it.
    Host(HostCall),
}

/// An [`Exit`] while the machine is on its way out. A value is in word 0.
#[derive(Clone, Copy)]
pub enum Leaving {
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

/// The host's outermost use of the machine, to which the time and the fuel are given.
#[derive(Default)]
pub struct Turn {
    pub nesting: usize,
    alarm: Option<Alarm>,
    /// The host has been told of an interrupt, which so is spent.
    pub was_interrupted: bool,
}

impl Machine {
    /// Starts the time and refills the fuel, unless a turn is going on.
    #[inline]
    pub fn begin_turn(&mut self) {
        self.turn.nesting += 1;
        if self.turn.nesting > 1 {
            return;
        }
        self.refuel();
        if let Some(timeout) = self.settings.timeout {
            self.set_alarm(timeout);
        }
    }

    fn set_alarm(&mut self, timeout: Duration) {
        if let Some(time) = Instant::now().checked_add(timeout) {
            let clock = &self.loader.image.clock;
            self.turn.alarm = clock.set(time, &self.interrupt, Reason::Timeout);
            // A guest that cannot be timed must not run.
            if self.turn.alarm.is_none() {
                self.interrupt.raise(Reason::Timeout);
            }
        }
    }

    /// Ends what [`Machine::begin_turn`] began. Fails if the guest's output cannot be written.
    #[inline]
    pub fn end_turn(&mut self) -> Result<(), Stop> {
        self.turn.nesting -= 1;
        if self.turn.nesting > 0 {
            return Ok(());
        }
        let flushed = self.host.flush_all(&self.interrupt);
        if let Some(alarm) = self.turn.alarm.take() {
            self.loader.image.clock.cancel(alarm);
        }
        self.interrupt.take(Reason::Timeout);
        if std::mem::take(&mut self.turn.was_interrupted) {
            self.interrupt.take(Reason::Stop);
        }
        self.heap.note_idle();
        flushed
    }

    /// Fails if the time is up or the host has interrupted. For long work between calls.
    #[inline]
    pub fn check(&mut self) -> Result<(), Stop> {
        (self.interrupt.check_stop()).inspect_err(|stop| self.note_stop(stop))
    }

    /// Evaluates a value. The root goes first, so that it keeps nothing meanwhile.
    pub fn evaluate(&mut self, root: Root) -> Exit {
        let value = self.value_of(&root);
        drop(root);
        if let Err(stop) = self.push_boundary() {
            return Exit::Stopped(stop);
        }
        let step = self.force(value);
        self.proceed(step)
    }

    /// Calls an evaluated function. The result may be a thunk. The arguments' roots are emptied first.
    ///
    /// # Panics
    /// Without arguments, or with more than Fleet allows.
    #[inline]
    pub fn apply(&mut self, function: &Root, args: &mut [Root]) -> Exit {
        let (count, function) = (args.len(), self.peek(function));
        assert!((1..=lazyvm_fleet::limits::ARITY).contains(&count));
        self.area.set_word(0, function.0);
        for (arg, index) in args.iter_mut().zip(1..) {
            self.area.set_word(index, self.value_of(arg).0);
            *arg = self.unit();
        }
        if let Err(stop) = self.push_boundary() {
            return Exit::Stopped(stop);
        }
        // SAFETY: the function is live.
        let header = function.as_object().map(|it| unsafe { it.header() });
        let cell = header
            .filter(|it| it.shape() == Shape::Function && usize::from(it.flag()) == count)
            .map_or(cell::apply(count), |header| header.cell());
        self.proceed(Step::Call(cell))
    }

    /// This does not collect, or touch the registers.
    #[inline]
    pub(crate) fn push_boundary(&mut self) -> Result<(), Stop> {
        if let Some(stop) = &self.broken {
            return Err(stop.clone());
        }
        self.check()?;
        if self.area.sp() < self.stack_limit() {
            self.reserve_stack(8)?;
        }
        self.area.set_sp(self.area.sp() - 8);
        // SAFETY: there is room below the limit.
        unsafe { *(self.area.sp() as *mut usize) = self.frames.returns.boundary };
        self.boundaries.push(Boundary {
            thread: self.threads.running_id(),
            depth: self.stack_depth(),
            mask: self.area.mask(),
        });
        Ok(())
    }

    /// Runs the guest until it wants the host.
    #[inline(always)]
    pub(crate) fn proceed(&mut self, step: Step) -> Exit {
        let result = self.execute(step);
        self.exit_for(result)
    }

    #[inline(always)]
    pub(crate) fn exit_for(&mut self, result: Result<Leaving, Stop>) -> Exit {
        match result {
            Err(stop) => self.stopped(stop),
            Ok(Leaving::Host(cell, count)) => Exit::Host(self.host_call(cell, count)),
            Ok(Leaving::Returned) => Exit::Returned(self.root(self.area.value(0))),
            Ok(Leaving::Raised) => Exit::Raised(self.root(self.area.value(0))),
        }
    }

    /// The running thread has brought `value` to the boundary frame at the top of its stack.
    #[inline]
    pub(crate) fn reach_boundary(&mut self, value: Value, how: Leaving) -> Result<Step, Stop> {
        if self.innermost().thread != self.threads.running_id() {
            let again = match how {
                Leaving::Raised => cell::RAISE,
                _ => cell::RETURN,
            };
            return self.block(Wait::Host(again), &[value]);
        }
        self.pop_boundary();
        self.area.set_word(0, value.0);
        self.leaving = how;
        Ok(Step::Leave)
    }

    pub(crate) fn innermost(&self) -> Boundary {
        *self.boundaries.last().expect("the host has called")
    }

    /// Its frame must be at the top of the stack, and not be the watermark.
    #[inline]
    pub(crate) fn pop_boundary(&mut self) {
        let boundary = self.boundaries.pop().expect("the host has called");
        debug_assert_eq!(boundary.depth, self.stack_depth());
        self.area.set_sp(self.area.sp() + 8);
        self.area.set_mask(boundary.mask);
        self.threads.wake_at_boundaries();
    }
}
