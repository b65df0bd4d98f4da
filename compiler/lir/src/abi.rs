//! What machine code, the interpreter and the runtime agree on.
//!
//! Each instance has one *area*, which everything addresses relative to its base,
//! so that code holds no address of an instance:
//!
//! | Offset | Holds |
//! |--------|-------|
//! | below 0 | [`Registers`] |
//! | 0 | entry cells, the runtime's first |
//! | [`HEAT_OFFSET`] | for each cell, a countdown to its next tier, and a word for the loader |
//! | [`DATA_OFFSET`] | static objects, and from the far end, profiles |
//!
//! Note [Calling convention]
//! Arguments and results are numbered in two sequences: words (`val` and `i64`)
//! and floats. Word 0 of a call is the closure, whether the callee has one or
//! not. Machine code keeps the first few of each sequence in processor
//! registers; the rest, and all of them in the interpreter, are in
//! [`Registers::words`] and [`Registers::floats`]. No argument is on the stack,
//! so a tail call is a jump. The callee preserves nothing.

use crate::Duty;
use lazyvm_fleet::{Prim, Rep, limits};
use lazyvm_gc::{Cell, Cursor};
use std::sync::atomic::AtomicUsize;

pub const HEAT_OFFSET: u32 = 64 << 20;
pub const DATA_OFFSET: u32 = 2 * HEAT_OFFSET;
pub const AREA_BYTES: u32 = 1 << 30;

/// The most words, or floats, that a call passes.
pub const ARGUMENTS: usize = 256;

/// A call that preserves registers has a frame of its own below its caller's return
/// address, with a slot for each allocatable register.
pub const SAVED_WORDS: usize = 25;

/// What the runtime tells machine code to do next, other than to jump to an address.
pub mod answer {
    /// Return to the frame at the top of the guest's stack.
    pub const RETURN: usize = 0;
    /// Return to the host.
    pub const LEAVE: usize = 1;
}

/// The runtime's own cells, after those that are the states of a thunk.
pub mod cell {
    use super::{Cell, Prim, limits};

    /// The nursery has no room for the number of words in word 0.
    pub const COLLECT: Cell = Cell(104);
    /// The stack pointer is below its limit: the stack is full, or something wants attention.
    pub const POLL: Cell = Cell(40);
    /// Raises word 0.
    pub const RAISE: Cell = Cell(48);
    /// A value had the wrong kind. Word 0 is the code's cell, and word 1 the instruction.
    pub const FAULT: Cell = Cell(56);
    /// Machine code is returning to a frame that belongs to the runtime.
    pub const RETURN: Cell = Cell(64);
    /// As `POLL`, on the way into the thunk in word 0.
    pub const FORCE: Cell = Cell(72);
    /// The primitive `catch`. It takes the handler, the mask and the action.
    pub const CATCH: Cell = Cell(80);
    /// Evaluates word 0 and calls it with one argument.
    pub const RUN_ACTION: Cell = Cell(88);
    /// Evaluates word 0 and calls it with two arguments.
    pub const RUN_HANDLER: Cell = Cell(96);

    /// [`super::Registers::fuel`] is used up.
    pub const OUT_OF_FUEL: Cell = Cell(112);

    /// The code of each closure that the host made.
    pub const HOST: Cell = Cell(120);
    /// The code of a thunk that holds a function and its one argument.
    pub const APPLICATION: Cell = Cell(128);

    /// For machine code: `sys.keep_trace` and then [`RAISE`], in one call.
    pub const RAISE_AGAIN: Cell = Cell(136);

    const FIRST_PRIM: u32 = 144;
    const FIRST_APPLY: u32 = FIRST_PRIM + 8 * Prim::ALL.len() as u32;
    /// The first cell of a program's code.
    pub const FIRST_FREE: Cell = Cell(FIRST_APPLY + 8 * (limits::ARITY as u32 + 1));

    /// Runs a primitive. Operand `n` is in word `n` whatever its kind, and so is result `n`.
    pub fn prim(prim: Prim) -> Cell {
        Cell(FIRST_PRIM + 8 * prim as u32)
    }

    #[inline]
    pub fn as_prim(cell: Cell) -> Option<Prim> {
        Prim::ALL
            .get(cell.0.checked_sub(FIRST_PRIM)? as usize / 8)
            .copied()
    }

    /// Calls a function whose arity is not `count` with that many arguments.
    pub fn apply(count: usize) -> Cell {
        Cell(FIRST_APPLY + 8 * count as u32)
    }

    pub fn as_apply(cell: Cell) -> Option<usize> {
        (FIRST_APPLY..FIRST_FREE.0)
            .contains(&cell.0)
            .then(|| (cell.0 - FIRST_APPLY) as usize / 8)
    }
}

/// What `--count` counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Eval,
    Thunk,
    Update,
    Box,
    Unbox,
    Check,
    UnknownCall,
    Closure,
}

impl Event {
    /// The names of the counts, in the order of the variants.
    pub const NAMES: [&str; 8] = [
        "evals",
        "thunks",
        "updates",
        "boxes",
        "unboxes",
        "checks",
        "unknown_calls",
        "closures",
    ];
}

/// The state of the running thread. The fields that machine code uses most come
/// last, where their offsets from the area's base fit in one byte.
#[repr(C)]
pub struct Registers {
    pub floats: [u64; ARGUMENTS],
    pub words: [u64; ARGUMENTS],
    pub events: [u64; Event::NAMES.len()],
    /// The site that library code is charged to. See Note [Probes].
    pub site: u64,
    /// How many more functions, thunks and loops may be entered, in code that burns fuel.
    pub fuel: i64,
    /// The address of the runtime's service routine.
    pub service: usize,
    /// The first argument of the runtime's service routine.
    pub machine: usize,
    /// A table with the address of each [leaf](is_leaf)'s function, at the offset that is its cell.
    pub leaves: usize,
    /// The host's stack pointer, while machine code runs.
    pub host_sp: usize,
    /// The guest's stack pointer, while it does not. It points at a return address.
    pub sp: usize,
    /// The answer of `mask.get`.
    pub mask: u64,
    /// Not 0 if an exception from outside may be waiting for the running thread. Until then,
    /// `mask.set` is only a store.
    pub has_thrown: u64,
    pub helpers: Helpers,
    /// Always [`cell::FORCE`], as the operand of a conditional move.
    pub force_cell: u64,
    pub cursor: Cursor,
    /// Another thread asks for a poll by setting this to the largest address.
    pub stack_limit: AtomicUsize,
}

/// The addresses of the routines that all machine code shares. Each that enters
/// the runtime takes a cell in `eax`.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Helpers {
    /// Enters the runtime in place of the cell's code.
    pub enter_runtime: usize,
    /// Calls the runtime, and preserves the integer registers.
    pub preserve_words: usize,
    /// Calls the runtime, and preserves all registers.
    pub preserve_all: usize,
    /// Adds the object in `rax` to the remembered set.
    pub remember: usize,
    /// Calls the [leaf](is_leaf) whose cell is in `eax`, on the host's stack.
    pub call_leaf: usize,
    /// Replaces the value in `rax`, which is not small, by its low 64 bits. Sets the zero flag just
    /// if that is an integer.
    pub unbox_big: usize,
}

/// Whether machine code calls a primitive as a C function.
///
/// Note [Leaves]
/// A call of the runtime saves every register, since it may collect or switch threads. A *leaf* does
/// neither, so its call has no stack map, and costs what one in C does. There are two sorts.
///
/// - One that [calls the C library](Prim::calls_libm) takes floats to a float, and cannot fail.
/// - Any other takes the machine, and has its operands and results in the words, as for
///   [`cell::prim`]. It may allocate. If it would have to raise, fault, collect or burn fuel that is
///   not there, it does nothing and yields false. Its caller then calls the runtime.
pub fn is_leaf(prim: Prim) -> bool {
    use Prim::*;
    prim.calls_libm()
        || matches!(
            prim,
            ArrayNew
                | ArrayCopy
                | BytesNew
                | BytesCopy
                | BytesFill
                | BytesCompare
                | BytesJoin
                | BytesReplicate
                | BytesFromLatin1
                | BytesFind
                | BytesFindLast
                | BytesSearch
                | BytesCount
                | BytesValidUtf8
                | IntegerGcd
                | IntegerShl
                | IntegerShr
                | IntegerTestBit
                | IntegerPopCount
                | IntegerBitLength
                | IntegerShow
                | FloatEncode
                | ThreadSelf
                | ThreadHandle
        )
}

/// How to read a frame that waits at some instruction. Slots count words from
/// just above the return address.
#[derive(Clone, Debug)]
pub struct FrameMap {
    pub size_words: u32,
    /// The slots that hold live values.
    pub vals: Box<[u32]>,
    pub duty: Duty,
    /// The slots of the registers that the duty [pins](Duty::pinned).
    pub pinned: [u32; 2],
    /// The frame has nothing left to do but update its thunk with the result.
    pub only_updates: bool,
    pub cell: Cell,
    /// The instruction that it waits at, if it has started.
    pub pc: u32,
    /// The first instruction that may still run, or [`FrameMap::NOT_STARTED`].
    pub next_pc: u32,
    /// If that code is written in line in a thunk: the thunk's cell, and its call.
    pub caller: Option<(Cell, u32)>,
}

impl FrameMap {
    /// The frame is the runtime's, and will call its cell if it does anything.
    pub const NOT_STARTED: u32 = u32::MAX;

    /// The instructions that wait in this frame, newest first.
    pub fn points(&self) -> impl Iterator<Item = (Cell, u32)> + use<> {
        std::iter::once((self.cell, self.pc)).chain(self.caller)
    }
}

/// Where an argument or result goes. See Note [Calling convention].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Word(usize),
    Float(usize),
}

/// Hands out the places of a sequence of arguments or results.
#[derive(Clone, Copy, Debug, Default)]
pub struct Places {
    words: usize,
    floats: usize,
}

impl Places {
    #[inline]
    pub fn next(&mut self, rep: Rep) -> Place {
        if rep == Rep::F64 {
            self.floats += 1;
            Place::Float(self.floats - 1)
        } else {
            self.words += 1;
            Place::Word(self.words - 1)
        }
    }
}
