//! Internal to lazyvm: the x86-64 back end of both JIT tiers. It allocates
//! registers and selects instructions in one pass over a code's blocks, and
//! yields position-independent bytes with their stack maps.
//!
//! It executes nothing, so it builds on any host.

#![forbid(unsafe_code)]

mod arith;
mod asm;
mod branch;
mod budget;
mod call;
mod check;
mod emit;
mod integer;
mod layout;
mod moves;
mod object;
mod probe;
mod regs;
mod state;
mod stubs;

pub use asm::{ALIGNMENT, Link};
pub use budget::is_within_budget;
pub use stubs::Stubs;

use lazyvm_gc::Cell;
use lazyvm_lir::abi::FrameMap;
use lazyvm_lir::{BlockId, Code, Profile};

#[derive(Clone, Copy, Debug)]
pub enum Tier<'a> {
    /// Counts down the heat of `cell`, and keeps a [`Profile`] at this offset in the area.
    Baseline { cell: Cell, profile_offset: u32 },
    /// Keeps loops in place, calls directly, and follows the profile if there is one.
    Optimised { profile: Option<&'a Profile> },
}

#[derive(Debug)]
pub struct Compiled {
    /// Its entry is the first byte.
    pub bytes: Vec<u8>,
    /// By the offset of the return address, in order.
    pub frames: Vec<(u32, FrameMap)>,
    pub links: Vec<Link>,
    /// The most stack that it uses between two checks.
    pub frame_bytes: usize,
    /// From [`compile_mapped`]: each offset at which code for an LIR instruction starts, in order.
    pub steps: Vec<(u32, u32)>,
}

impl Compiled {
    /// The LIR instruction that a byte is part of, if it is mapped and past the prologue.
    pub fn pc_at(&self, offset: u32) -> Option<u32> {
        let after = self.steps.partition_point(|step| step.0 <= offset);
        Some(self.steps[after.checked_sub(1)?].1)
    }

    /// Each instruction as text, with its offset.
    pub fn disassemble(&self) -> Vec<(u32, String)> {
        let mut formatter = iced_x86::FastFormatter::new();
        let options = formatter.options_mut();
        options.set_space_after_operand_separator(true);
        options.set_use_hex_prefix(true);
        options.set_uppercase_hex(false);
        let show = |instruction: iced_x86::Instruction| {
            let mut text = String::new();
            formatter.format(&instruction, &mut text);
            (
                instruction.ip() as u32,
                text.replace("0x000000000000", "0x"),
            )
        };
        iced_x86::Decoder::new(64, &self.bytes, 0)
            .into_iter()
            .map(show)
            .collect()
    }
}

/// Instructions that send the calls of a `once` thunk's machine code through a cell, if they are
/// written over its start. No such code has a return address or a label so near its start.
pub fn jump_through(cell: Cell) -> Vec<u8> {
    let mut asm = asm::Asm::new(false);
    asm.through_cell(cell, true);
    asm.assemble([asm::Asm::FIRST_PIECE], 0).bytes
}

/// Compiles the code that a call entering at `entry` runs.
pub fn compile(code: &Code, entry: BlockId, tier: Tier) -> Compiled {
    emit::Emitter::new(code, entry, tier, false).run().0
}

/// As [`compile`], and says which instruction each byte is for.
pub fn compile_mapped(code: &Code, entry: BlockId, tier: Tier) -> Compiled {
    let mut emitter = emit::Emitter::new(code, entry, tier, true);
    emitter.maps_steps = true;
    emitter.run().0
}

/// As [`compile`], and checks the result. See Note [Checking machine code].
///
/// # Panics
/// If the back end has made a mistake.
pub fn compile_checked(code: &Code, entry: BlockId, tier: Tier) -> Compiled {
    let (compiled, notes) = emit::Emitter::new(code, entry, tier, true).run();
    if let Err(cause) = check::check(code, entry, &compiled, &notes) {
        panic!("the back end is wrong {cause}");
    }
    compiled
}
