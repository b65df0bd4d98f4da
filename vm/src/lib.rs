//! Internal to lazyvm: the machine that runs a verified Fleet program. It holds
//! the loader, the guest stacks, the interpreter, the primitives, the scheduler
//! and the policy that moves hot code up the tiers.
//!
//! All state belongs to one [`run`]; nothing is global.

mod area;
mod deadline;
mod frame;
mod interpret;
mod interrupt;
mod loader;
mod machine;
mod memory;
mod options;
mod prim;
mod roots;
mod stack;
mod system;
mod thread;
mod tier;
mod unwind;

pub use interrupt::Interrupter;
pub use lazyvm_lir::abi::Event;
pub use options::{Optimiser, Options, Outcome, Stats, Stop, Successor, Tier};

use deadline::Report;
use interrupt::{Interrupt, Reason};
use lazyvm_fleet::Program;
use machine::Machine;
use prim::io::Host;
use std::sync::Arc;
use std::time::Duration;

/// Builds the encoder's tables, which the first [`run`] of a process would otherwise wait for.
pub fn warm_up() {
    if cfg!(target_arch = "x86_64") {
        lazyvm_x64::Stubs::generate();
    }
}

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
pub fn run(program: Program, options: Options, successor: Option<Successor>) -> Outcome {
    let (host, timeout) = (Host::new(options.args.clone()), options.timeout);
    let run = move |host, report: &mut dyn FnMut(Report)| {
        run_machines(program, options, successor, host, report)
    };
    if let Some(timeout) = timeout {
        return deadline::run_within(timeout, host, run);
    }
    let mut ended = None;
    run(host, &mut |report| {
        if let Report::Ended(outcome) = report {
            ended = Some(outcome);
        }
    });
    ended.expect("a run reports its end")
}

/// Reports the outcome before it frees the machine, which for a large heap takes time.
fn run_machines(
    mut program: Program,
    mut options: Options,
    mut successor: Option<Successor>,
    mut host: Host,
    report: &mut dyn FnMut(Report),
) {
    let mut jit_time = Duration::ZERO;
    let mut previous: Option<Arc<Interrupt>> = None;
    loop {
        let mut machine = match Machine::new(program, options.clone(), host, successor.take()) {
            Ok(machine) => machine,
            Err(stop) => {
                let stats = Stats::default();
                return report(Report::Ended(Outcome { stop, stats }));
            }
        };
        if let Some(previous) = previous.take() {
            for reason in [Reason::User, Reason::Timeout] {
                if previous.take(reason) {
                    machine.interrupt.raise(reason);
                }
            }
        }
        report(Report::Started(Arc::downgrade(&machine.interrupt)));
        let mut outcome = machine.run();
        outcome.stats.jit_time += jit_time;
        let Some(next) = machine.superseding.take() else {
            return report(Report::Ended(outcome));
        };
        previous = Some(machine.interrupt.clone());
        (program, host, jit_time) = (next, machine.host, outcome.stats.jit_time);
        host.rewind();
        options.optimiser = None;
    }
}
