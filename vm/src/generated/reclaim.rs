//! Frees generated code.
//!
//! Note [Freeing code]
//! A collection that traces code (Note [Collecting constants]) finds every cell and static object
//! that the guest can still come to. A *transient* unit that has none of them is dead. Its cells,
//! its data and its machine code are then used again, so nothing may remember them:
//! - only its own machine code has a guard for one of its cells, or a direct jump to one;
//! - tier 2 works on it in the guest's thread, so no job outlives it;
//! - a stack trace that is still to be shown keeps it alive;
//! - while a profiler runs, nothing is freed.

use super::{Generated, Loaded};
use crate::layout::{Layout, UnitId};
use crate::machine::Machine;
use crate::options::Stop;
use lazyvm_fleet::{Prim, with_deep_stack};
use lazyvm_gc::{Cell, Reach};

/// This much code may be loaded between two collections, however little is live.
const FLOOR_BYTES: usize = 4 << 20;

impl Loaded {
    fn units(&self, first: UnitId) -> impl Iterator<Item = UnitId> + use<> {
        std::iter::once(first).chain(self.successor)
    }
}

impl Generated {
    pub fn is_empty(&self) -> bool {
        self.loaded.is_empty()
    }

    /// The code values that have no live cell, and no live object at a tagged offset.
    pub fn dead(
        &self,
        layout: &Layout,
        is_live_cell: impl Fn(Cell) -> bool,
        is_live_static: impl Fn(u32) -> bool,
    ) -> Vec<UnitId> {
        let is_live = |unit| {
            let claims = layout.claims(unit);
            claims.cells.iter().any(|&cell| is_live_cell(cell))
                || claims.statics.iter().any(|object| is_live_static(object.0))
        };
        let dead = (self.loaded.iter()).filter(|(first, it)| !it.units(**first).any(is_live));
        dead.map(|(&first, _)| first).collect()
    }
}

impl Machine {
    /// Collects once the code that is new outweighs what the collection has to look at.
    pub(super) fn reclaim_if_due(&mut self, prim: Prim) -> Result<(), Stop> {
        let (held_bytes, live_bytes) = (self.generated.held_bytes, self.generated.live_bytes);
        let heap_bytes = self.heap.kept_bytes();
        if held_bytes - live_bytes > FLOOR_BYTES.max(live_bytes + heap_bytes) {
            self.collect(prim.params(), Reach::Constants)?;
            self.generated.live_bytes = self.generated.held_bytes;
        }
        Ok(())
    }

    /// Frees what a collection has just found [dead](Generated::dead).
    pub(crate) fn free_generated(&mut self, dead: &[UnitId]) {
        let image = self.loader.image.clone();
        let (mut layout, mut cells) = (image.layout.lock(), Vec::new());
        for &first in dead {
            for unit in self.generated.loaded[&first].units(first) {
                let claims = layout.claims(unit);
                cells.extend(&claims.cells);
                // SAFETY: the unit is dead.
                (claims.data()).for_each(|offsets| unsafe { self.area.zero(offsets) });
            }
        }
        self.free_machine_code(&cells);
        cells.iter().for_each(|&cell| self.loader.forget(cell));
        self.frames
            .forget_interpreted(|cell| layout.cell(cell).is_transient);
        let freed_bytes = self.generated.unload(&mut layout, dead);
        self.heap.let_go(freed_bytes);
    }

    /// Gives the image back all that this machine, which is ending, has loaded.
    pub(crate) fn abandon_generated(&mut self) {
        if !self.generated.is_empty() {
            let all = Vec::from_iter(self.generated.loaded.keys().copied());
            (self.generated).unload(&mut self.loader.image.layout.lock(), &all);
        }
    }
}

impl Generated {
    /// Returns the bytes that they were charged.
    fn unload(&mut self, layout: &mut Layout, dead: &[UnitId]) -> usize {
        let (loaded, mut freed_bytes) = (&mut self.loaded, 0);
        with_deep_stack(|| {
            for &first in dead {
                let code = loaded.remove(&first).expect("it is loaded");
                code.units(first).for_each(|unit| layout.unload(unit));
                freed_bytes += code.size_bytes;
            }
        });
        self.held_bytes -= freed_bytes;
        self.live_bytes = self.held_bytes;
        freed_bytes
    }
}
