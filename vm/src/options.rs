//! What goes into a run, and what comes out.

use crate::Interrupter;
use lazyvm_fleet::Program;
use lazyvm_gc::OutOfMemory;
use lazyvm_lir::abi::Event;
use lazyvm_lir::{LowerError, Refusal};
use std::sync::Arc;
use std::time::Duration;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tier {
    /// Start in the interpreter, and move hot code up.
    #[default]
    Auto,
    Interpreter,
    Baseline,
    Optimised,
}

/// Rewrites a unit of hot globals. It keeps the name and signature of each export.
pub type Optimiser = Arc<dyn Fn(&mut Program) + Send + Sync>;

/// Makes a faster program with the same meaning. See Note [Starting again].
pub type Successor = Box<dyn FnOnce() -> Program + Send>;

#[derive(Clone)]
pub struct Options {
    pub tier: Tier,
    /// What tier 2 runs before the back end. None for a program that is already optimised.
    pub optimiser: Option<Optimiser>,
    /// Run tier 2 on the guest's own thread, so that a run repeats exactly.
    pub jit_sync: bool,
    /// How many calls move code to tier 1, and how many more to tier 2.
    pub thresholds: [u32; 2],
    pub count: bool,
    pub check_facts: bool,
    pub gc_stress: bool,
    pub nursery_bytes: Option<usize>,
    /// See Note [Memory budget]. `usize::MAX` stands for what the system can afford.
    pub max_heap_bytes: usize,
    /// For each thread. `usize::MAX` stands for what the system can afford.
    pub max_stack_bytes: usize,
    /// See Note [Deadlines].
    pub timeout: Option<Duration>,
    /// How many functions, thunks and loops the program may enter. A primitive on
    /// large operands counts as many.
    pub fuel: Option<u64>,
    /// Is given the machine's [`Interrupter`] before the program starts.
    pub on_start: fn(Interrupter),
    /// The program's name, and then its arguments.
    pub args: Vec<Vec<u8>>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            tier: Tier::Auto,
            optimiser: None,
            jit_sync: false,
            thresholds: [40, 1500],
            count: false,
            check_facts: false,
            gc_stress: false,
            nursery_bytes: None,
            max_heap_bytes: usize::MAX,
            max_stack_bytes: usize::MAX,
            timeout: None,
            fuel: None,
            on_start: drop,
            args: Vec::new(),
        }
    }
}

/// Why a run ended. The guest can catch none of these.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stop {
    #[error("exit status {0}")]
    Exit(i32),
    #[error("{0}")]
    Uncaught(String),
    /// A value of the wrong kind was used, or an analysis fact was untrue.
    #[error("{0}")]
    Fault(String),
    #[error("cannot write output: {0}")]
    Output(String),
    #[error("heap exhausted; --max-heap sets the limit")]
    HeapLimit,
    #[error("stack overflow; --max-stack sets the limit")]
    StackLimit,
    #[error("the program has more code or constant data than one instance can hold")]
    CodeLimit,
    #[error("timed out")]
    Timeout,
    #[error("out of fuel")]
    OutOfFuel,
    /// Never the outcome of a run. See Note [Starting again].
    #[error("superseded")]
    Superseded,
}

impl From<OutOfMemory> for Stop {
    fn from(_: OutOfMemory) -> Stop {
        Stop::HeapLimit
    }
}

impl From<Refusal> for Stop {
    fn from(refusal: Refusal) -> Stop {
        match refusal {
            Refusal::Full => Stop::CodeLimit,
            Refusal::TooWide => Stop::Fault(refusal.to_string()),
        }
    }
}

impl From<LowerError> for Stop {
    fn from(_: LowerError) -> Stop {
        Stop::CodeLimit
    }
}

#[derive(Clone, Debug, Default)]
pub struct Stats {
    pub heap: lazyvm_gc::Stats,
    /// In both JIT tiers, on either thread.
    pub jit_time: Duration,
    pub baseline_functions: usize,
    pub optimised_functions: usize,
    /// In the order of [`Event::NAMES`]. All zero unless counting.
    pub events: [u64; Event::NAMES.len()],
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub stop: Stop,
    pub stats: Stats,
}
