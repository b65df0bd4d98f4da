//! The reference evaluator: what a Fleet program means, with no regard for speed.
//!
//! It shares only the table of primitives with the machine, so the two can be
//! compared. It checks every rule of Note [Kinds], and also faults if a `once`
//! thunk is evaluated twice, so it catches a pass that breaks a promise even
//! where the answer survives. It runs one thread, and its only files are the
//! standard streams, in memory.

mod compute;
mod host;
mod machine;
mod numbers;
mod prims;
mod value;

pub use compute::{Number, compute};

use crate::{GlobalId, Program};
use machine::{Machine, Stop};

#[derive(Clone, Debug)]
pub struct Options {
    /// The program's name, and then its arguments.
    pub args: Vec<String>,
    pub stdin: Vec<u8>,
    /// Roughly, the number of statements that may run.
    pub fuel: u64,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            args: vec!["main".into()],
            stdin: Vec::new(),
            fuel: 100_000_000,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The entry returned, which is status 0, or the program called `sys.exit`.
    Exit(i64),
    /// An exception, as [`show`] writes it.
    Uncaught(String),
    Fault(String),
    OutOfFuel,
    /// The program needs something that this evaluator lacks, and may be right.
    Unsupported(String),
}

/// How much work a run did. Tests of passes use these to show that work is not repeated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// The fuel that was used.
    pub steps: u64,
    pub evals: u64,
    pub thunks: u64,
    pub updates: u64,
    pub closures: u64,
    pub constructors: u64,
    pub unknown_calls: u64,
}

#[derive(Clone, Debug)]
pub struct Run {
    pub outcome: Outcome,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    pub counts: Counts,
}

/// Runs the entry of a verified program.
pub fn run(program: &Program, options: &Options) -> Run {
    let mut machine = Machine::new(program, options);
    let result = match program.entry {
        Some(entry) => machine.run_action(entry),
        None => Err(Stop::fault("the program has no entry")),
    };
    let outcome = match result {
        Ok(()) => Outcome::Exit(0),
        Err(stop) => machine.outcome(stop),
    };
    Run {
        outcome,
        stdout: machine.host.stdout,
        stderr: machine.host.stderr,
        counts: machine.counts,
    }
}

/// Evaluates a global of a verified program, and every field in it, and writes it
/// like `Cons(1, #1(2.5, "bytes", <function>))`. Boxed and raw numbers look alike.
pub fn show(program: &Program, id: GlobalId, fuel: u64) -> Result<String, Outcome> {
    let options = Options {
        fuel,
        ..Options::default()
    };
    let mut machine = Machine::new(program, &options);
    let mut text = String::new();
    match machine.show(machine.global(id), usize::MAX, &mut text) {
        Ok(()) => Ok(text),
        Err(stop) => Err(machine.outcome(stop)),
    }
}
