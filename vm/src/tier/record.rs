//! What the tiers have made for an image. See Note [Sharing code].

use super::report::Noted;
use crate::base::{Stats, lock};
use crate::code::{Layout, SharedLayout};
use lazyvm_fleet::unit::Home;
use lazyvm_gc::Cell;
use lazyvm_hot::{Snapshot, Warmth};
use lazyvm_x64::Compiled;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::{Arc, Mutex, MutexGuard};

/// What the tiers have made of a cell. None of it is dropped before its unit.
#[derive(Default)]
pub struct Products {
    pub baseline: Option<Arc<Compiled>>,
    pub optimised: Option<Arc<Compiled>>,
    /// The back end has it now.
    pub is_queued: bool,
    /// For the cell of a code's entry: where its profile is, or 0.
    pub profile_offset: u32,
    /// The optimiser has nothing more to do for it.
    pub is_settled: bool,
    /// How often it has been left out of a unit's roots, since another covered it.
    pub times_covered: u8,
    /// How often it has been watched for leading to hot code.
    pub times_outer: u8,
    /// For a fallback: how many guards a call has failed to get here, and what the last one was made from.
    pub failed_guards: u8,
    pub unfit: Option<Snapshot>,
}

#[derive(Default)]
pub struct Record {
    pub stats: Stats,
    products: FxHashMap<Cell, Products>,
    pub warmth: Warmth,
    /// The globals with a cell that has been seen with closures or dictionaries that stay.
    pub polymorphic: FxHashSet<Home>,
    /// Whether the optimiser has a unit now. It gets one at a time.
    pub is_optimising: bool,
    /// The statements of all the units that it has made.
    pub optimised_size: usize,
    /// Each cell that is not transient and has been replaced, with its replacement, in order.
    pub replaced: Vec<(Cell, Cell)>,
    /// Empty unless the run is profiled.
    pub noted: Vec<Noted>,
}

impl Record {
    pub fn products(&mut self, cell: Cell) -> &mut Products {
        self.products.entry(cell).or_default()
    }

    /// For the cells of units that are about to be unloaded.
    pub fn forget(&mut self, layout: &Layout, cells: &[Cell]) {
        for &cell in cells {
            if self.products.remove(&cell).is_some()
                && let Some((unit, global)) = layout.cell(cell).owner
            {
                self.warmth.warm.remove(&unit.home(global));
                self.polymorphic.remove(&unit.home(global));
                self.warmth.hot.remove(&unit.home(global));
            }
        }
    }
}

/// Where jobs leave their results.
pub struct Store {
    pub layout: Arc<SharedLayout>,
    pub record: Mutex<Record>,
}

impl Store {
    /// Whoever needs both takes them in this order.
    pub fn lock(&self) -> (MutexGuard<'_, Layout>, MutexGuard<'_, Record>) {
        (self.layout.lock(), lock(&self.record))
    }
}
