//! Tier 2's passes on LIR. They know nothing of any processor.
//!
//! Note [Optimising LIR]
//! The code that one entry reaches is copied into a graph in static single assignment form. The
//! copy is where code is duplicated, as the profile suggests: loops are peeled, small join points
//! and the function that a thunk ends with are written in line. Primitives on objects are then
//! split into checks and accesses. One walk of the dominator tree drops what is computed or checked
//! already, so whatever is invariant in a peeled loop is left in its first round alone. Nothing is
//! moved up, so a check fails, or an exception is raised, just where it would have been.
//!
//! Only the back end runs the result. Each instruction keeps its [`Source`] in the code that the
//! other tiers run, and stack maps, faults and profiles speak of that. Since the collector finds a
//! frame's constants from there, no pass moves the use of a static object.

mod boxes;
mod build;
mod combine;
mod counted;
mod explicit;
mod graph;
mod induction;
mod known;
mod number;
mod path;
mod plan;
mod ranges;
mod search;
mod singles;
mod sink;
mod split;
mod tags;
mod tidy;

use crate::{BlockId, Code, Profile};
use lazyvm_fleet::{Pass, PassSet};
use lazyvm_gc::Cell;

pub use plan::wanted_callees;

/// Larger code is only copied, which keeps the time of the passes within a constant.
const MOST_INSTS: usize = 4096;

/// A code, with what tier 1 has recorded of it.
#[derive(Clone, Copy, Debug)]
pub struct Profiled<'a> {
    pub code: &'a Code,
    pub profile: Option<&'a Profile>,
}

/// The instruction that an optimised one stands for.
#[derive(Clone, Copy, Debug)]
pub struct Source {
    pub cell: Cell,
    pub pc: u32,
    /// If that is in another code: the call that it was written in place of.
    pub call_pc: Option<u32>,
    /// The share of its runs in which it entered a closure.
    pub entry_share: f32,
    /// See [`Profile::steady_target`].
    pub steady_target: Option<Cell>,
}

#[derive(Debug)]
pub struct Optimised {
    /// It is entered at [`BlockId::ENTRY`], and has the cell of that entry.
    pub code: Code,
    /// For each instruction.
    pub sources: Vec<Source>,
    /// How often each block runs, if there was a profile.
    pub counts: Option<Vec<u32>>,
}

/// Optimises what a call that enters at `entry` runs. `callees` may be written in line.
pub fn optimise(
    subject: Profiled,
    entry: BlockId,
    callees: &[Profiled],
    mut passes: PassSet,
) -> Optimised {
    if subject.code.insts.len() > MOST_INSTS {
        passes = PassSet::NONE;
    }
    let mut graph = build::build(subject, entry, callees, passes);
    tidy::simplify_joins(&mut graph);
    if passes.has(Pass::ValueNumbering) {
        boxes::pass_raw(&mut graph);
    }
    explicit::split_primitives(&mut graph);
    if passes.has(Pass::ValueNumbering) || passes.has(Pass::CheckElim) {
        number::number(&mut graph, passes);
        tidy::simplify_joins(&mut graph);
    }
    tidy::remove_dead_code(&mut graph);
    if passes.has(Pass::ByteSearch) && search::skip_to_bytes(&mut graph) {
        tidy::simplify_joins(&mut graph);
    }
    let mut may_have_dead_code = false;
    if passes.has(Pass::LoopSplitting) && split::split_loops(&mut graph) {
        tidy::simplify_joins(&mut graph);
        may_have_dead_code = true;
    }
    if passes.has(Pass::SinglePrecision) && singles::use_singles(&mut graph) || may_have_dead_code {
        tidy::remove_dead_code(&mut graph);
    }
    if combine::combine(&mut graph) {
        tidy::remove_dead_code(&mut graph);
    }
    if passes.has(Pass::Sinking) {
        sink::sink(&mut graph);
    }
    tags::branch_on_tags(&mut graph);
    graph.finish(subject, entry)
}
