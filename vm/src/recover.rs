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

use crate::call::Exit;
use crate::interrupt::Reason;
use crate::layout::Source;
use crate::machine::Machine;
use crate::options::Stop;
use crate::unwind::Cause;
use crate::{foreign, retry};
use lazyvm_gc::{Cell, Reach};
use lazyvm_lir::abi::cell;

impl Machine {
    pub(crate) fn note_stop(&mut self, stop: &Stop) {
        self.turn.was_interrupted |= *stop == Stop::Interrupted;
    }

    /// Ends the innermost call from the host.
    #[cold]
    pub(crate) fn stopped(&mut self, stop: Stop) -> Exit {
        self.note_stop(&stop);
        if self.is_final {
            self.broken = Some(stop.clone());
        }
        if self.broken.is_none() {
            self.recover(&stop);
        }
        if self.broken.is_some() {
            self.boundaries.pop();
        }
        Exit::Stopped(stop)
    }

    fn recover(&mut self, stop: &Stop) {
        let (boundary, unfinished) = (self.innermost(), self.unfinished.take());
        let running = self.threads.running_id();
        let mut can_go_on = !matches!(stop, Stop::Fault(_) | Stop::CodeLimit);
        if let Some(cell) = unfinished.filter(|_| can_go_on && self.threads.is_running()) {
            can_go_on = self.put_off_step(cell);
        }
        self.has_lost_thunks |= !can_go_on;
        let mut pending = (cell::RETURN, Vec::new());
        if running != boundary.thread {
            // Only a stop that is not of its own making leaves another thread alive.
            let is_passing = matches!(
                stop,
                Stop::Timeout | Stop::Interrupted | Stop::OutOfFuel | Stop::HeapLimit
            );
            if !self.threads.is_running() {
            } else if can_go_on && is_passing {
                self.step_aside();
            } else if self.boundaries.iter().any(|it| it.thread == running) {
                self.broken = Some(stop.clone());
                return;
            } else {
                if can_go_on {
                    self.unwind_frames(Cause::Stop(pending));
                }
                self.discard_running();
            }
            (pending, can_go_on) = (self.seize(boundary.thread), true);
        }
        if can_go_on {
            self.unwind_frames(Cause::Stop(pending));
        }
        let stack = &mut self.threads.running_mut().stack;
        self.area.set_sp(stack.base() - boundary.depth);
        // SAFETY: taking the watermark away is always sound.
        unsafe { self.frames.set_watermark(stack, None) };
        self.pop_boundary();
        if self.interrupt.take(Reason::HeapFull)
            | matches!(stop, Stop::HeapLimit | Stop::StackLimit)
        {
            // If the heap is still too full, the next call finds that out.
            _ = self.collect(&[], Reach::Old);
        }
        if let Err(stop) = self.reserve_stack(0) {
            self.broken = Some(stop);
        }
    }

    /// Puts off the call that met a stop. Tells whether there was room.
    fn put_off_step(&mut self, cell: Cell) -> bool {
        let (cell, count) = match (cell::as_prim(cell), &self.loader.entry(cell).source) {
            (Some(prim), _) => (cell, prim.params().len()),
            // Others may evaluate the thunk meanwhile.
            (_, Source::Code(code, entry)) if code.starts_thunk(*entry) => (cell::FORCE, 1),
            (_, Source::Code(code, entry)) => (cell, code.params_at(*entry).len()),
            (_, Source::Import { arity, .. }) => (cell, 1 + usize::from(*arity)),
            _ if cell <= Cell::BLACKHOLE || cell == cell::FORCE => (cell::FORCE, 1),
            _ if cell == cell::HOST => (cell, 1 + foreign::arity_of(self.area.value(0))),
            _ if cell == cell::COLLECT => (cell, 1),
            _ if cell == cell::POLL || cell == cell::OUT_OF_FUEL => return true,
            _ => return false,
        };
        if let Source::Code(code, entry) = &self.loader.entry(cell).source {
            self.clear_unused_params(&code.clone(), *entry);
        }
        let free_bytes = self.threads.running().stack.size_bytes() - self.stack_depth();
        let fits = retry::frame_bytes(count) <= free_bytes;
        if fits {
            // SAFETY: there is room, and the call has had no effect.
            unsafe { self.put_off(cell, count, false) };
        }
        fits
    }

    /// A caller may leave anything in the place of a parameter that the code never reads.
    fn clear_unused_params(&mut self, code: &lazyvm_lir::Code, entry: lazyvm_lir::BlockId) {
        let words =
            (code.params_at(entry).iter()).filter(|reg| reg.rep() != lazyvm_fleet::Rep::F64);
        for (index, reg) in words.enumerate() {
            if code.block(entry).live_in.binary_search(reg).is_err() {
                self.area.set_word(index, lazyvm_gc::Value::UNIT.0);
            }
        }
    }
}
