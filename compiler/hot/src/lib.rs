//! Internal to lazyvm: the front half of tier 2. It turns hot cells, and the values that they were
//! seen with, into a unit of Fleet for the optimiser, and makes the guards that lead into it.
//!
//! Note [On-stack replacement]
//! Any cell can be the *root* of a unit: a global, a local function, a thunk or a loop. Its code is
//! outlined as a function of its free variables. Below tier 2 a back edge is a tail call through
//! the loop's cell, with the live variables as arguments. So replacing that cell moves a running
//! loop at its next round, and no frame is ever rewritten. A loop inside a thunk takes the pending
//! update along.
//!
//! Note [Specialising on the heap]
//! A [`Snapshot`] describes what a cell's arguments had in common over several calls: which code
//! each closure has, what that captured, and so on, down to *leaves* that stay open. The root takes
//! only the leaves, and builds the rest again from the closures' own Fleet. To the optimiser that
//! is a program with the run-time choices written in, and it needs to know nothing of the heap.
//!
//! The *guard* checks the same description at each entry, by headers. The only addresses that it
//! holds are those of static objects. It therefore holds of equal closures that are built later, it
//! survives a moving collector, it keeps no object alive, and every instance of an image can share
//! it. A snapshot opens nothing mutable, and no thunk but the one that is being entered. So what
//! the guard has checked stays true, and optimised code never has to deoptimise.

#![forbid(unsafe_code)]

mod cut;
mod distil;
mod entrance;
mod extent;
mod guard;
mod outline;
mod reify;
mod samples;
mod snapshot;
mod unspeculate;

pub use cut::{Candidate, HotUnit, Root, cut};
pub use entrance::Entrance;
pub use extent::Warmth;
pub use guard::{Targets, guard};
pub use samples::Samples;
pub use snapshot::{Closure, HeapReader, Seen, Snapshot, StaticObject};
