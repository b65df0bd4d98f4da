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
mod profile;
mod regs;
mod state;
mod stubs;

pub use asm::Link;
pub use budget::is_within_budget;
pub use profile::Profile;
pub use stubs::Stubs;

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
    /// By the offset of the return address, in order.
    pub frames: Vec<(u32, FrameMap)>,
    pub links: Vec<Link>,
    /// The most stack that it uses between two checks.
    pub frame_bytes: usize,
}

/// Compiles the code that a call entering at `entry` runs.
pub fn compile(code: &Code, entry: BlockId, tier: Tier) -> Compiled {
    emit::Emitter::new(code, entry, tier, false).run().0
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
