//! What each processor register is for, and where the machine's own registers are.
//!
//! `rax` and `rdx` are scratch, which suits multiplication and division. On a
//! call through a cell, `eax` is that cell.

use iced_x86::{MemoryOperand, Register, Register::*};
use lazyvm_gc::Cursor;
use lazyvm_lir::abi::{Helpers, Registers};
use memoffset::offset_of;

/// The base of the instance's area.
pub const AREA: Register = R15;
/// The next free address in the nursery.
pub const HEAP: Register = R14;
pub const SCRATCH_FLOAT: Register = XMM15;

/// The allocatable integer registers, in the order in which they carry arguments.
pub const WORDS: [Register; 11] = [RBX, RSI, RDI, RCX, RBP, R8, R9, R10, R11, R12, R13];
pub const FLOATS: [Register; 14] = [
    XMM0, XMM1, XMM2, XMM3, XMM4, XMM5, XMM6, XMM7, XMM8, XMM9, XMM10, XMM11, XMM12, XMM13,
];
/// Those of [`WORDS`] that a C function preserves.
pub const PRESERVED: [Register; 4] = [RBX, RBP, R12, R13];
/// How many of [`FLOATS`] carry arguments.
pub const FLOAT_ARGUMENTS: usize = 8;

pub fn is_float(register: Register) -> bool {
    register >= XMM0
}

/// For an integer register of any size, other than `ah` and its kind.
#[inline]
pub fn number(register: Register) -> u8 {
    let first = match register {
        _ if register >= AX => AX,
        _ if register >= SPL => AH,
        _ => AL,
    };
    (register as u8 - first as u8) % 16
}

pub fn low32(register: Register) -> Register {
    EAX + u32::from(number(register))
}

pub fn low16(register: Register) -> Register {
    AX + u32::from(number(register))
}

pub fn low8(register: Register) -> Register {
    // The four legacy high-byte registers come between `bl` and `spl`.
    let n = u32::from(number(register));
    AL + if n < 4 { n } else { n + 4 }
}

pub fn mem(base: Register, offset_bytes: i32) -> MemoryOperand {
    MemoryOperand::with_base_displ_size(base, offset_bytes.into(), (offset_bytes != 0).into())
}

pub fn indexed(base: Register, index: Register, scale: u32, offset_bytes: i32) -> MemoryOperand {
    MemoryOperand::with_base_index_scale_displ_size(
        base,
        index,
        scale,
        offset_bytes.into(),
        (offset_bytes != 0).into(),
    )
}

pub fn area(offset_bytes: u32) -> MemoryOperand {
    mem(AREA, offset_bytes as i32)
}

/// The fields of [`Registers`].
pub mod machine {
    use super::*;

    fn field(offset_bytes: usize) -> MemoryOperand {
        mem(AREA, offset_bytes as i32 - size_of::<Registers>() as i32)
    }

    macro_rules! fields {
        ($($name:ident = $offset:expr;)*) => { $(pub fn $name() -> MemoryOperand { field($offset) })* };
    }

    fields! {
        service = offset_of!(Registers, service);
        this = offset_of!(Registers, machine);
        leaves = offset_of!(Registers, leaves);
        host_sp = offset_of!(Registers, host_sp);
        sp = offset_of!(Registers, sp);
        fuel = offset_of!(Registers, fuel);
        site = offset_of!(Registers, site);
        mask = offset_of!(Registers, mask);
        has_thrown = offset_of!(Registers, has_thrown);
        force_cell = offset_of!(Registers, force_cell);
        stack_limit = offset_of!(Registers, stack_limit);
        heap_next = offset_of!(Registers, cursor) + offset_of!(Cursor, next);
        heap_limit = offset_of!(Registers, cursor) + offset_of!(Cursor, limit);
        remembered = offset_of!(Registers, cursor) + offset_of!(Cursor, remembered);
        enter_runtime = offset_of!(Registers, helpers) + offset_of!(Helpers, enter_runtime);
        preserve_words = offset_of!(Registers, helpers) + offset_of!(Helpers, preserve_words);
        preserve_all = offset_of!(Registers, helpers) + offset_of!(Helpers, preserve_all);
        remember = offset_of!(Registers, helpers) + offset_of!(Helpers, remember);
        call_leaf = offset_of!(Registers, helpers) + offset_of!(Helpers, call_leaf);
        unbox_big = offset_of!(Registers, helpers) + offset_of!(Helpers, unbox_big);
    }

    pub fn word(index: usize) -> MemoryOperand {
        field(offset_of!(Registers, words) + 8 * index)
    }

    pub fn float(index: usize) -> MemoryOperand {
        field(offset_of!(Registers, floats) + 8 * index)
    }

    pub fn event(index: usize) -> MemoryOperand {
        field(offset_of!(Registers, events) + 8 * index)
    }
}
