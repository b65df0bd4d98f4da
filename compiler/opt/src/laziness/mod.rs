//! Full laziness: costly work that does not change from one round of a loop to the next, or from
//! one call of a local function to the next, is done once.
//!
//! Note [Full laziness]
//! GHC moves such an expression out, which keeps its value alive and can leak. Here the code stays
//! where it is, and only an empty memo cell is made outside (Note [Memo cells]). Each round looks
//! in the cell, and if that is empty does the work and stores the results. So nothing runs earlier
//! than it did, and the collector may take the value away at any time.
//!
//! The work may be a call, a thunk or a whole loop, since inlining leaves any of these of an
//! expression such as `sum xs`. It may depend on `eval`s and `case`s of the same round, as long as
//! those are invariant too. Work that depends on no variable has a top-level cell.
//!
//! The work may also lie in a callee, and need only the arguments that stay the same, as a table
//! in a `where` does. The call then goes to a copy that takes its cells as further arguments.

mod constants;
mod endless;
mod escapes;
mod invariance;
mod readers;
mod region;
mod rewrite;
mod usage;
mod work;

use crate::clones::FreshNames;
use lazyvm_fleet::{Global, GlobalId, Program};
use readers::Readers;
use region::{Callee, Home, Region, Shared};
use rustc_hash::FxHashMap;
use work::Costs;

pub use constants::{Streams, add_readers};
pub use endless::mark_lists;
pub use work::mark_costs;

/// Cells are passed down at most this many calls.
const MOST_CALLS: u32 = 4;

pub fn share_invariants(program: &mut Program, names: &mut FreshNames) {
    let mut sharer = Sharer {
        costs: Costs::of(program, false),
        room: program.globals.len() / 4 + 16,
        program,
        names,
        gains: FxHashMap::default(),
        copies: FxHashMap::default(),
        readers: Readers::default(),
    };
    for id in sharer.program.ids() {
        sharer.share(id, None, MOST_CALLS);
    }
}

struct Sharer<'p> {
    program: &'p mut Program,
    names: &'p mut FreshNames,
    costs: Costs,
    /// For further copies.
    room: usize,
    gains: FxHashMap<Callee, bool>,
    copies: rewrite::Copies,
    readers: Readers,
}

impl Sharer<'_> {
    fn find(&self, id: GlobalId, fixed: Option<u64>) -> Vec<Shared> {
        let mut shared = invariance::find(self.program, &self.costs, id, fixed);
        escapes::drop_trees(self.program, id, &mut shared);
        shared
    }

    /// With `fixed` parameters, yields how many cells the function now takes.
    fn share(&mut self, id: GlobalId, fixed: Option<u64>, calls: u32) -> usize {
        let mut shared = self.find(id, fixed);
        let (recipes, supply) = escapes::recipes(self.program, id, &shared);
        if !recipes.is_empty() {
            self.program[id].supply = supply;
            self.readers.add(self.program, self.names, id, recipes);
            self.costs.add_readers(self.program);
            shared = self.find(id, fixed);
        }
        let count = self.program.globals.len();
        for callee in shared.iter().filter_map(Shared::callee) {
            if self.gains(callee, calls) {
                self.copy(callee, calls - 1);
            }
        }
        if self.program.globals.len() > count {
            // The body has moved.
            shared = self.find(id, fixed);
        }
        shared.retain(|it| it.callee().is_none_or(|it| self.copies.contains_key(&it)));
        match shared.is_empty() {
            true => 0,
            false => rewrite::memoise(self.program, self.names, id, shared, &self.copies),
        }
    }

    /// Whether a function has work that needs only its fixed parameters.
    fn gains(&mut self, callee: Callee, calls: u32) -> bool {
        if let Some(&known) = self.gains.get(&callee).filter(|_| calls > 0) {
            return known;
        } else if calls == 0 {
            return false;
        }
        let shared = self.find(callee.id, Some(callee.fixed));
        let gains =
            (shared.iter().filter(|it| it.home == Home::Caller)).any(|it| match it.region {
                Region::Call(_, inner) => self.gains(inner, calls - 1),
                _ => true,
            });
        self.gains.insert(callee, gains);
        gains
    }

    fn copy(&mut self, callee: Callee, calls: u32) {
        if self.room == 0 || self.copies.contains_key(&callee) {
            return;
        }
        self.room -= 1;
        let original = &self.program[callee.id];
        let name = self.names.after(&original.name);
        let mut copy = Global::new(name, original.def.clone(), original.supply);
        copy.hints.cost = original.hints.cost;
        let id = self.program.add(copy);
        self.costs.add_copy(callee.id, id);
        let cells = self.share(id, Some(callee.fixed), calls);
        self.copies.insert(callee, (id, cells));
    }
}
