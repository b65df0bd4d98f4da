//! Frames that stand for a call which has not begun.
//!
//! Note [Calls that wait]
//! The arguments of a call are in the registers, where only that call knows their
//! representations. To put a call off, the runtime moves them into a frame, which makes
//! the call when something returns to it. The collector and the unwinder then treat it
//! as any other. It has the form of an interpreted frame.

use super::frame::Resume;
use super::{INTERPRETED_HEAD_WORDS, Mutator, Step};
use crate::base::Live;
use crate::code::{Loader, Source};
use lazyvm_fleet::Rep;
use lazyvm_gc::Cell;
use lazyvm_lir::Duty;
use lazyvm_lir::abi::{FrameMap, Place, Places, cell};

/// The representation of an argument, as far as its place and the collector go.
fn rep(loader: &Loader, cell: Cell, index: usize) -> Rep {
    match (cell::as_prim(cell), &loader.entry(cell).source) {
        (Some(prim), _) if prim.params()[index].rep() != Rep::Val => Rep::I64,
        (_, Source::Code(code, entry)) => code.params_at(*entry)[index].rep(),
        _ if cell == cell::COLLECT => Rep::I64,
        _ => Rep::Val,
    }
}

pub fn retry_frame_bytes(count: usize) -> usize {
    8 * (INTERPRETED_HEAD_WORDS + count)
}

pub fn map(loader: &Loader, cell: Cell, count: usize) -> FrameMap {
    let slot = |index: usize| (INTERPRETED_HEAD_WORDS - 1 + index) as u32;
    let vals = (0..count).filter(|&index| rep(loader, cell, index) == Rep::Val);
    FrameMap {
        size_words: slot(count),
        vals: vals.map(slot).collect(),
        duty: Duty::None,
        pinned: [0; 2],
        only_updates: false,
        cell,
        pc: 0,
        next_pc: FrameMap::NOT_STARTED,
        caller: None,
    }
}

impl Mutator {
    /// Puts off a call of `count` arguments, its closure included. If `all_vals`, they all are.
    ///
    /// # Safety
    /// The stack must have room for [`retry_frame_bytes`], and the registers must hold such a call.
    #[inline]
    pub unsafe fn put_off(&mut self, cell: Cell, count: usize, all_vals: bool) {
        let address = self.area.sp() - retry_frame_bytes(count);
        let (words, mut places) = (address as *mut u64, Places::default());
        // SAFETY: the caller's promise.
        unsafe {
            *words = self.frames.returns.interpreter as u64;
            *words.add(1).cast() = Resume::retry(cell, count);
            for index in 0..count {
                let from = match all_vals {
                    true => self.area.word_slot(index),
                    false => self.slot_of(places.next(rep(&self.loader, cell, index))),
                };
                *words.add(INTERPRETED_HEAD_WORDS + index) = *from;
            }
        }
        self.area.set_sp(address);
    }

    /// Puts off the call that met a stop. Tells whether there was room.
    pub fn put_off_step(&mut self, cell: Cell) -> bool {
        let (cell, count) = match (cell::as_prim(cell), &self.loader.entry(cell).source) {
            (Some(prim), _) => (cell, prim.params().len()),
            // Others may evaluate the thunk meanwhile.
            (_, Source::Code(code, entry)) if code.starts_thunk(*entry) => (cell::FORCE, 1),
            (_, Source::Code(code, entry)) => (cell, code.params_at(*entry).len()),
            (_, Source::Import { arity, .. }) => (cell, 1 + usize::from(*arity)),
            _ if cell <= Cell::BLACKHOLE || cell == cell::FORCE => (cell::FORCE, 1),
            // SAFETY: the first word is the closure that was called.
            _ if cell == cell::HOST => {
                (cell, 1 + arity_of(unsafe { Live::new(self.area.value(0)) }))
            }
            _ if cell == cell::COLLECT => (cell, 1),
            _ if cell == cell::POLL || cell == cell::OUT_OF_FUEL => return true,
            _ => return false,
        };
        if let Source::Code(code, entry) = &self.loader.entry(cell).source {
            self.clear_unused_params(&code.clone(), *entry);
        }
        let free_bytes = self.stack.size_bytes() - self.stack_depth();
        let fits = retry_frame_bytes(count) <= free_bytes;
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

    /// Makes the call that the frame at the top of the stack stands for.
    pub fn retry(&mut self, resume: Resume) -> Step {
        let (cell, count, address) = (resume.cell(), resume.pc(), self.area.sp());
        let mut places = Places::default();
        for index in 0..count {
            let to = self.slot_of(places.next(rep(&self.loader, cell, index)));
            // SAFETY: `put_off` wrote this word of the frame.
            unsafe { *to = *(address as *const u64).add(INTERPRETED_HEAD_WORDS + index) };
        }
        self.area.set_sp(address + retry_frame_bytes(count));
        Step::Call(cell)
    }

    fn slot_of(&self, place: Place) -> *mut u64 {
        match place {
            Place::Word(index) => self.area.word_slot(index),
            Place::Float(index) => self.area.float_slot(index),
        }
    }
}

pub fn arity_of(function: Live) -> usize {
    function
        .header()
        .expect("the closure is an object")
        .flag()
        .into()
}
