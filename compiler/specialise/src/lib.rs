//! Internal to lazyvm: the offline specialiser, Fleet to Fleet, after Thiemann and Dussart's
//! "Partial Evaluation for Higher-Order Languages with State".
//!
//! `machine` runs the program lazily on a static heap, and writes code for whatever needs a
//! value that only a run can supply. `lift` moves a static object into that code. `memo` ends a
//! block at each dynamic branch, and gives equal states one function. `speculate` and
//! `constants` evaluate thunks ahead of need, where that cannot be seen. `roots` drives them.
//!
//! Note [Binding times]
//! A *root* is a global that the residual program needs. Its *division* says which variables,
//! fields and regions of references are dynamic, and where the stack is cut. The analysis starts
//! with everything static, and executes the root with its dynamic values left abstract. Each
//! conflict adds to the division, and starts the root again. The first pass without a conflict
//! shows that the division is consistent, and the code that this pass wrote is the result.
//! So the analysis is as polyvariant as the specialiser, and the two cannot disagree.

#![forbid(unsafe_code)]

mod block;
mod calls;
mod code;
mod constants;
mod division;
mod effects;
mod lift;
mod machine;
mod memo;
mod prims;
mod promises;
mod report;
mod roots;
mod speculate;
mod state;
mod value;

pub use promises::Endless;
pub use report::{BindingTime, Cause, Why};

use lazyvm_fleet::{Global, GlobalId, Pos, Positions, Program};
use rustc_hash::FxHashSet;
use std::sync::Arc;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// An identity function. A thunk that calls it is an argument that the user declared static.
    pub marker: Option<GlobalId>,
    /// How many steps one static computation may take. The other bounds on work follow from it.
    pub steps: u64,
    /// How many versions of a loop are made before what changes in it becomes dynamic.
    pub versions: usize,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            marker: None,
            steps: 4_000_000,
            versions: 24,
        }
    }
}

pub struct Specialised {
    /// It keeps the entry and the exports, with their signatures.
    pub program: Program,
    /// For each position of the user's that the specialiser came to.
    pub times: Vec<BindingTime>,
}

/// Specialises a verified program. Positions in an error are those of `program`.
pub fn specialise(program: &Program, options: &Options) -> Result<Specialised, Endless> {
    lazyvm_fleet::with_deep_stack(|| Specialiser::new(program, *options).run())
}

/// Why the machine did not get to the end of a computation.
#[derive(Debug)]
enum Stop {
    /// A speculation needs a run.
    Dynamic,
    /// A speculation needs a constant that is itself being evaluated.
    Busy,
    OutOfSteps,
    /// The division has grown, so the root must start again.
    Revised,
    /// The root has outgrown its budget.
    TooLarge,
    Endless(Endless),
}

type Step<T> = Result<T, Stop>;

/// Each file of this crate adds the methods for its job.
struct Specialiser<'p> {
    program: &'p Program,
    options: Options,
    codes: code::Codes<'p>,
    effects: Vec<effects::Summary>,
    /// By position, whether it is in the user's source.
    is_users: Vec<bool>,
    constants: constants::Constants,

    /// The residual program: the original's globals, and then the new ones.
    globals: Vec<Global>,
    names: FxHashSet<Arc<str>>,
    positions: Positions,
    times: report::Times,

    root: roots::Root,
    division: division::Division,
    pass: memo::Pass,
    block: block::Block,
    heap: value::Heap,
    speculation: speculate::Speculation,
    /// The position of the statement that runs, and the nearest one that is the user's.
    pos: Pos,
    here: Pos,
    /// The steps taken so far, and the count at which the current computation must stop.
    clock: u64,
    deadline: u64,
}
