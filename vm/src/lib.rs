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

pub use interrupt::Interrupter;
pub use lazyvm_lir::abi::Event;
pub use options::{Optimiser, Options, Outcome, Stats, Stop, Successor, Tier};

use lazyvm_fleet::Program;
use machine::Machine;
use prim::io::Host;
use std::time::{Duration, Instant};

/// Runs a program that `lazyvm_fleet::verify_executable` accepts, on the
/// process's standard streams. Call it under `lazyvm_fleet::with_deep_stack`.
///
/// Note [Starting again]
/// Tier 2 cannot specialise a call that is already running, and knows less than
/// an optimiser that sees the whole program. So once code gets hot, it first
/// makes the `successor`, if there is one. If by then nothing outside the process
/// has seen the program, the successor runs in its place from the beginning:
/// buffered output is dropped, and the input that was read is given again. That
/// is just as if the successor had been started late.
pub fn run(
    mut program: Program,
    mut options: Options,
    mut successor: Option<Successor>,
) -> Outcome {
    let (started, timeout) = (Instant::now(), options.timeout);
    let mut host = Host::new(options.args.clone());
    let mut jit_time = Duration::ZERO;
    loop {
        let mut machine = match Machine::new(program, options.clone(), host, successor.take()) {
            Ok(machine) => machine,
            Err(stop) => {
                return Outcome {
                    stop,
                    stats: Stats::default(),
                };
            }
        };
        let mut outcome = machine.run();
        outcome.stats.jit_time += jit_time;
        let Some(next) = machine.superseding.take() else {
            return outcome;
        };
        (program, host, jit_time) = (next, machine.host, outcome.stats.jit_time);
        host.rewind();
        options.optimiser = None;
        options.timeout = timeout.map(|timeout| {
            timeout
                .saturating_sub(started.elapsed())
                .max(Duration::from_millis(1))
        });
    }
}
