//! Internal to lazyvm: the x86-64 back end of both JIT tiers. It allocates
//! registers and selects instructions in one pass over a code's blocks, and
//! yields position-independent bytes with their stack maps.
//!
//! It executes nothing, so it builds on any host.

#![forbid(unsafe_code)]

mod arith;
mod asm;
mod branch;
mod call;
mod emit;
mod integer;
mod layout;
mod moves;
mod object;
mod profile;
mod regs;
mod state;
mod stubs;

pub use asm::Link;
pub use profile::Profile;
pub use stubs::{SAVED_WORDS, Stubs};

use lazyvm_lir::abi::FrameMap;
use lazyvm_lir::{BlockId, Code};

#[derive(Clone, Copy, Debug)]
pub enum Tier<'a> {
    /// Counts down its cell's heat, and keeps a [`Profile`] at this offset in the area.
    Baseline { profile_offset: u32 },
    /// Keeps loops in place, calls directly, and follows the profile if there is one.
    Optimised { profile: Option<&'a Profile> },
}

#[derive(Debug)]
pub struct Compiled {
    /// Its entry is the first byte.
    pub bytes: Vec<u8>,
    /// By the offset of the return address.
    pub frames: Vec<(u32, FrameMap)>,
    pub links: Vec<Link>,
    /// The most stack that it uses between two checks.
    pub frame_bytes: usize,
}

/// Compiles the code that a call entering at `entry` runs.
pub fn compile(code: &Code, entry: BlockId, tier: Tier) -> Compiled {
    emit::Emitter::new(code, entry, tier).run()
}
