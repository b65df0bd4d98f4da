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
use crate::code::{Layout, UnitId};
use crate::exec::Mutator;
use lazyvm_fleet::with_deep_stack;
use lazyvm_gc::{Cell, Heap};

/// This much code may be loaded between two collections, however little is live.
const FLOOR_BYTES: usize = 4 << 20;

impl Loaded {
    fn units(&self, first: UnitId) -> impl Iterator<Item = UnitId> {
        std::iter::once(first).chain(self.derived.iter().copied())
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

    /// Whether the code that is new outweighs what a collection has to look at.
    pub fn wants_collection(&self, heap: &Heap) -> bool {
        self.held_bytes - self.live_bytes > FLOOR_BYTES.max(self.live_bytes + heap.kept_bytes())
    }

    /// After a collection that has traced code.
    pub fn note_collected(&mut self) {
        self.live_bytes = self.held_bytes;
    }

    /// Every code value, by the first of its units.
    pub fn all(&self) -> Vec<UnitId> {
        self.loaded.keys().copied().collect()
    }

    fn units(&self, values: &[UnitId]) -> impl Iterator<Item = UnitId> {
        values
            .iter()
            .flat_map(|first| self.loaded[first].units(*first))
    }

    /// All the cells of these code values.
    pub fn cells(&self, layout: &Layout, values: &[UnitId]) -> Vec<Cell> {
        let claims = self.units(values).map(|unit| layout.claims(unit));
        claims.flat_map(|it| &it.cells).copied().collect()
    }

    /// Frees code values.
    ///
    /// # Safety
    /// A collection must just have found them [dead](Generated::dead), and the tiers must have
    /// forgotten their cells.
    #[allow(unsafe_code)]
    pub unsafe fn free(&mut self, mutator: &mut Mutator, dead: &[UnitId]) {
        let image = mutator.loader.image.clone();
        let mut layout = image.layout.lock();
        for claims in self.units(dead).map(|unit| layout.claims(unit)) {
            // SAFETY: the unit is dead.
            (claims.data()).for_each(|offsets| unsafe { mutator.area.zero(offsets) });
            claims
                .cells
                .iter()
                .for_each(|&cell| mutator.loader.forget(cell));
        }
        (mutator.frames).forget_interpreted(|cell| layout.cell(cell).is_transient);
        mutator.heap.let_go(self.unload(&mut layout, dead));
    }

    /// Gives the image back all that an instance, which is ending, has loaded. The tiers must have
    /// forgotten its cells.
    pub fn abandon(&mut self, layout: &mut Layout) {
        self.unload(layout, &self.all());
    }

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
