//! Internal to lazyvm: the machine that runs a verified Fleet program. It holds
//! the loader, the guest stacks, the interpreter, the primitives, the scheduler
//! and the policy that moves hot code up the tiers.
//!
//! All state belongs to one [`run`]; nothing is global.

mod area;
mod frame;
mod interpret;
mod interrupt;
mod loader;
mod machine;
mod options;
mod prim;
mod roots;
mod stack;
mod thread;
mod tier;
mod unwind;

pub use lazyvm_lir::abi::Event;
pub use options::{Optimiser, Options, Outcome, Stats, Stop, Tier};

use lazyvm_fleet::Program;

/// Runs a program that `lazyvm_fleet::verify_executable` accepts, on the
/// process's standard streams. Call it under `lazyvm_fleet::with_deep_stack`.
pub fn run(program: Program, options: Options) -> Outcome {
    match machine::Machine::new(program, options) {
        Ok(machine) => machine.run(),
        Err(stop) => Outcome {
            stop,
            stats: Stats::default(),
        },
    }
}
