//! Frames that stand for a call which has not begun.
//!
//! Note [Calls that wait]
//! The arguments of a call are in the registers, where only that call knows their
//! representations. To put a call off, the runtime moves them into a frame, which makes
//! the call when something returns to it. The collector and the unwinder then treat it
//! as any other. It has the form of an interpreted frame.

use crate::frame::{INTERPRETED_HEAD_WORDS, Resume};
use crate::layout::Source;
use crate::loader::Loader;
use crate::machine::{Machine, Step};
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

pub fn frame_bytes(count: usize) -> usize {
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
    }
}

impl Machine {
    /// Puts off a call of `count` arguments, its closure included. If `all_vals`, they all are.
    ///
    /// # Safety
    /// The stack must have room for [`frame_bytes`], and the registers must hold such a call.
    #[inline]
    pub(crate) unsafe fn put_off(&mut self, cell: Cell, count: usize, all_vals: bool) {
        let address = self.area.sp() - frame_bytes(count);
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

    /// Makes the call that the frame at the top of the stack stands for.
    pub(crate) fn retry(&mut self, resume: Resume) -> Step {
        let (cell, count, address) = (resume.cell(), resume.pc(), self.area.sp());
        let mut places = Places::default();
        for index in 0..count {
            let to = self.slot_of(places.next(rep(&self.loader, cell, index)));
            // SAFETY: `put_off` wrote this word of the frame.
            unsafe { *to = *(address as *const u64).add(INTERPRETED_HEAD_WORDS + index) };
        }
        self.area.set_sp(address + frame_bytes(count));
        Step::Call(cell)
    }

    fn slot_of(&self, place: Place) -> *mut u64 {
        match place {
            Place::Word(index) => self.area.word_slot(index),
            Place::Float(index) => self.area.float_slot(index),
        }
    }
}
