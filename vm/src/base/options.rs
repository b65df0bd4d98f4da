//! What goes into a run, and what comes out.

use lazyvm_fleet::{PassSet, Program};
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

/// How an image makes code.
#[derive(Clone)]
pub struct Options {
    pub tier: Tier,
    /// What rewrites the units of tier 2, and in any tier the code that the guest generates.
    pub optimiser: Option<Optimiser>,
    /// The passes that the back end of tier 2 runs.
    pub back_end: PassSet,
    /// Is called, on any thread, whenever tier 2 has optimised a unit.
    pub on_unit: Option<Arc<dyn Fn() + Send + Sync>>,
    /// Run tier 2 on the guest's own thread, so that a run repeats exactly.
    pub jit_sync: bool,
    /// How many calls move code to tier 1, and how many more to tier 2.
    pub thresholds: [u32; 2],
    /// The most guarded versions of one cell. See Note [Versions].
    pub most_versions: u8,
    pub count: bool,
    pub check_facts: bool,
    /// Whether its code heeds [`Settings::fuel`].
    pub burns_fuel: bool,
    /// What is recorded of a run of the entry.
    pub observing: Observing,
}

#[derive(Clone, Debug, Default)]
pub struct Observing {
    /// Samples the stack. Only one machine of a process can have this at a time.
    pub time: bool,
    /// Counts allocation, and takes censuses of the heap.
    pub heap: bool,
    /// Counts how often thunks are built and forced.
    pub thunks: bool,
    /// Keeps the machine code as text. It needs `time`.
    pub listings: bool,
    /// Names machine code for Linux `perf`.
    pub perf_map: bool,
}

impl Observing {
    pub fn profiles(&self) -> bool {
        self.time || self.heap || self.thunks
    }
}

/// What one machine may take.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub gc_stress: bool,
    pub nursery_bytes: Option<usize>,
    /// See Note [Memory budget]. `usize::MAX` stands for what the system can afford.
    pub max_heap_bytes: usize,
    /// For each thread. `usize::MAX` stands for what the system can afford.
    pub max_stack_bytes: usize,
    /// For each turn of the host, or for the entry. See Note [Deadlines].
    pub timeout: Option<Duration>,
    /// How many functions, thunks and loops the program may enter in that time.
    /// A primitive on large operands counts as many.
    pub fuel: Option<u64>,
    /// See Note [Seeded schedules]. It excludes a limit on fuel.
    pub schedule: Option<u64>,
}

impl Settings {
    /// Whether it needs code that [burns fuel](Options::burns_fuel).
    pub fn needs_fuel(&self) -> bool {
        self.fuel.is_some() || self.schedule.is_some()
    }
}

impl Options {
    /// The first part of the calls that move code to tier 1. See Note [Placing in batches].
    pub fn calls_to_warm(&self) -> u32 {
        self.thresholds[0].div_ceil(3)
    }
}

impl Default for Options {
    fn default() -> Options {
        Options {
            tier: Tier::Auto,
            optimiser: None,
            back_end: PassSet::BACK_END,
            on_unit: None,
            jit_sync: false,
            thresholds: [120, 1500],
            most_versions: 6,
            count: false,
            check_facts: false,
            burns_fuel: false,
            observing: Default::default(),
        }
    }
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            gc_stress: false,
            nursery_bytes: None,
            max_heap_bytes: usize::MAX,
            max_stack_bytes: usize::MAX,
            timeout: None,
            fuel: None,
            schedule: None,
        }
    }
}

/// Why a run or a call ended. The guest can catch none of these.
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
    #[error("interrupted")]
    Interrupted,
    /// What it asked for has no way to fail.
    #[error("the program has no access to {0}")]
    Denied(&'static str),
    /// The host knows why.
    #[error("stopped by the host")]
    Host,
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

/// How many roots the units of tier 2 have.
#[derive(Clone, Copy, Debug, Default)]
pub struct RootCounts {
    pub all: usize,
    /// Those that take over a running loop.
    pub loops: usize,
    /// Those that are specialised on closures.
    pub closures: usize,
    /// Those that are for calls which failed a guard.
    pub later_versions: usize,
    /// Those that are generic, because the calls have failed as many guards as they may.
    pub last_versions: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Stats {
    pub heap: lazyvm_gc::Stats,
    /// In both JIT tiers, on either thread.
    pub jit_time: Duration,
    /// From the entry's start to the longest stretch in which no code changed tier.
    pub warm_up_time: Duration,
    pub baseline_functions: usize,
    pub optimised_functions: usize,
    pub roots: RootCounts,
    /// In the order of [`Event::NAMES`]. All zero unless counting.
    pub events: [u64; Event::NAMES.len()],
}
