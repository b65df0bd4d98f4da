//! Leaves a machine fit for use after a stop.
//!
//! Note [Stops]
//! A stop comes before the step that meets it has had any effect; one that is found later
//! waits for the next poll. So the step can be put off in a frame (Note [Calls that wait]),
//! and the stack unwound as for an asynchronous exception that no handler sees. Each thunk
//! under evaluation goes on from there when it is next needed.
//!
//! A fault leaves no frame that could go on, and freezing may find no memory. The thunks are
//! then *lost*: they stay blackholes that no thread is evaluating, and using one is a fault.

use super::Machine;
use crate::base::{Reason, Stop};
use crate::exec::Cause;
use crate::host::Exit;
use lazyvm_gc::Reach;
use lazyvm_lir::abi::cell;

impl Machine {
    /// Ends the innermost call from the host.
    #[cold]
    pub(super) fn stopped(&mut self, stop: Stop) -> Exit {
        self.calls.note_stop(&stop);
        if self.is_final {
            self.mutator.broken = Some(stop.clone());
        }
        if self.mutator.broken.is_none() {
            self.recover(&stop);
        }
        if self.mutator.broken.is_some() {
            self.calls.abandon_boundary();
        }
        Exit::Stopped(stop)
    }

    fn recover(&mut self, stop: &Stop) {
        let (boundary, unfinished) = (self.calls.innermost(), self.unfinished.take());
        let running = self.threads.running_id();
        let mut can_go_on = !matches!(stop, Stop::Fault(_) | Stop::CodeLimit);
        if let Some(cell) = unfinished.filter(|_| can_go_on && self.threads.is_running()) {
            can_go_on = self.mutator.put_off_step(cell);
        }
        self.mutator.has_lost_thunks |= !can_go_on;
        let mut pending = (cell::RETURN, Vec::new());
        if running != boundary.thread {
            // Only a stop that is not of its own making leaves another thread alive.
            let is_passing = matches!(
                stop,
                Stop::Timeout | Stop::Interrupted | Stop::OutOfFuel | Stop::HeapLimit
            );
            if !self.threads.is_running() {
            } else if can_go_on && is_passing {
                self.threads.step_aside(&mut self.mutator);
            } else if self.calls.has_boundary_in(running) {
                self.mutator.broken = Some(stop.clone());
                return;
            } else {
                if can_go_on {
                    self.mutator.unwind_frames(Cause::Stop(pending), |_| {});
                }
                self.threads.discard_running(&mut self.mutator);
            }
            (pending, can_go_on) = (self.threads.seize(&mut self.mutator, boundary.thread), true);
        }
        if can_go_on {
            self.mutator.unwind_frames(Cause::Stop(pending), |_| {});
        }
        self.threads.end_writing();
        self.mutator.cut_stack(boundary.depth);
        self.calls.pop_boundary(&self.mutator, &mut self.threads);
        if self.mutator.interrupt.take(Reason::HeapFull)
            | matches!(stop, Stop::HeapLimit | Stop::StackLimit)
        {
            // If the heap is still too full, the next call finds that out.
            _ = self.collect(&[], Reach::Old);
        }
        if let Err(stop) = self.mutator.reserve_stack(0) {
            self.mutator.broken = Some(stop);
        }
    }
}
