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
mod common;
mod emit;
mod float;
mod integer;
mod layout;
mod leaf;
mod low;
mod moves;
mod object;
mod probe;
mod regs;
mod state;
mod stubs;

pub use asm::{ALIGNMENT, Link};
pub use budget::is_within_budget;
pub use stubs::Stubs;

use emit::{Emitter, Mode};
use lazyvm_fleet::PassSet;
use lazyvm_gc::Cell;
use lazyvm_lir::abi::FrameMap;
use lazyvm_lir::{BlockId, Code, Duty, Profile, Profiled, Source};

#[derive(Clone, Copy, Debug)]
pub enum Tier<'a> {
    /// Counts down the heat of `cell`, and keeps a [`Profile`] at this offset in the area.
    Baseline { cell: Cell, profile_offset: u32 },
    /// Keeps loops in place, calls directly, and follows the profile if there is one.
    Optimised {
        profile: Option<&'a Profile>,
        /// See [`lazyvm_lir::optimise`].
        callees: &'a [Profiled<'a>],
        passes: PassSet,
    },
}

#[derive(Debug)]
pub struct Compiled {
    /// Its entry is the first byte.
    pub bytes: Vec<u8>,
    /// How many of those are instructions. The rest are constants.
    pub code_bytes: usize,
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

    /// Makes the maps of optimised code speak of the code that it came from.
    fn refer_to(&mut self, sources: &[Source], code: &Code) {
        for (_, map) in &mut self.frames {
            let source = sources[map.pc as usize];
            map.next_pc = source.pc + (map.next_pc - map.pc);
            (map.cell, map.pc) = (source.cell, source.pc);
            let call_pc = source.call_pc.filter(|_| code.duty == Duty::Update);
            map.caller = call_pc.map(|pc| (code.cell, pc));
        }
        for (_, pc) in &mut self.steps {
            let source = sources[*pc as usize];
            *pc = source.call_pc.unwrap_or(source.pc);
        }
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
        iced_x86::Decoder::new(64, &self.bytes[..self.code_bytes], 0)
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
    compile_for(Purpose::Running, code, entry, tier)
}

/// As [`compile`], and says which instruction each byte is for.
pub fn compile_mapped(code: &Code, entry: BlockId, tier: Tier) -> Compiled {
    compile_for(Purpose::Mapping, code, entry, tier)
}

/// As [`compile`], and checks the result. See Note [Checking machine code].
///
/// # Panics
/// If the back end has made a mistake.
pub fn compile_checked(code: &Code, entry: BlockId, tier: Tier) -> Compiled {
    compile_for(Purpose::Checking, code, entry, tier)
}

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Running,
    Mapping,
    Checking,
}

fn compile_for(purpose: Purpose, code: &Code, entry: BlockId, tier: Tier) -> Compiled {
    match tier {
        Tier::Baseline {
            cell,
            profile_offset,
        } => emit(
            purpose,
            code,
            entry,
            Mode::Baseline {
                cell,
                profile_offset,
            },
        ),
        Tier::Optimised {
            profile,
            callees,
            passes,
        } => {
            let optimised =
                lazyvm_lir::optimise(Profiled { code, profile }, entry, callees, passes);
            if purpose == Purpose::Checking
                && let Err(cause) = optimised.code.verify()
            {
                panic!(
                    "a pass on LIR is wrong: {cause}\n{code}\n{}",
                    optimised.code
                );
            }
            let mode = Mode::Optimised(&optimised);
            let mut compiled = emit(purpose, &optimised.code, BlockId::ENTRY, mode);
            compiled.refer_to(&optimised.sources, code);
            compiled
        }
    }
}

fn emit(purpose: Purpose, code: &Code, entry: BlockId, mode: Mode) -> Compiled {
    let mut emitter = Emitter::new(code, entry, mode, purpose != Purpose::Running);
    emitter.maps_steps = purpose == Purpose::Mapping;
    let (compiled, notes) = emitter.run();
    if purpose == Purpose::Checking
        && let Err(cause) = check::check(code, entry, &compiled, &notes)
    {
        panic!("the back end is wrong {cause}");
    }
    compiled
}
