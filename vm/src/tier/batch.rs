//! Gathers cells whose machine code can be placed together.
//!
//! Note [Placing in batches]
//! Writing code means changing the protection of its pages twice, and while the compiler's thread
//! is running, that takes as long as compiling a small function. But cells heat up in groups. So
//! after a third of the calls that lead to tier 1, a cell is only noted as *warm*. The first to use
//! up the rest takes along all that are well on their way. Final code is placed in the same way.

use super::place::progress_of;
use super::record::Record;
use super::{Level, Promotion};
use crate::base::{Stop, Tier};
use crate::code::Layout;
use lazyvm_gc::Cell;
use std::collections::VecDeque;

/// Older cells wait for their own counts to run out.
const MOST_WAITING: usize = 256;

/// No cell in it is transient, so none is freed while it waits.
#[derive(Default)]
pub struct Batches {
    warm: VecDeque<Cell>,
    /// Those that have been given to the back end.
    finishing: VecDeque<Cell>,
}

fn join(batch: &mut VecDeque<Cell>, cell: Cell) {
    if batch.len() == MOST_WAITING {
        batch.pop_front();
    }
    batch.push_back(cell);
}

impl Promotion<'_> {
    /// A cell has used up its first count. Tells whether to compile it at once.
    pub(super) fn warm(&mut self, layout: &Layout, record: &mut Record, cell: Cell) -> bool {
        if !lazyvm_x64::is_within_budget(self.mutator.loader.code(cell).0) {
            self.mutator.area.set_heat(cell, i32::MAX);
            return false;
        }
        let (info, options) = (layout.cell(cell), &self.mutator.loader.image.options);
        if !info.is_guard {
            (record.warmth.warm).extend(info.owner.map(|(unit, global)| unit.home(global)));
        }
        let waits = options.tier == Tier::Auto && !self.jit.sampler.is_outer(cell);
        if waits {
            let rest = options.thresholds[0] - options.calls_to_warm();
            self.mutator.area.set_heat(cell, rest as i32);
        }
        if waits && !info.is_guard && !info.is_transient {
            join(&mut self.jit.batches.warm, cell);
        }
        progress_of(&mut self.jit.progress, self.mutator, cell).is_warm = true;
        !waits
    }

    /// Moves to tier 1 the warm cells that have had half of their remaining calls.
    pub(super) fn compile_warm(
        &mut self,
        layout: &mut Layout,
        record: &mut Record,
    ) -> Result<(), Stop> {
        let most_heat = self.mutator.loader.image.options.calls_to_warm() as i32;
        for cell in std::mem::take(&mut self.jit.batches.warm) {
            if !self.is_below(cell, Level::Baseline) || self.jit.sampler.is_outer(cell) {
                continue;
            } else if self.mutator.area.heat(cell) > most_heat {
                self.jit.batches.warm.push_back(cell);
            } else {
                self.restart_count(cell);
                self.compile_baseline(layout, record, cell)?;
            }
        }
        Ok(())
    }

    /// The back end has been given a cell that is not transient.
    pub(super) fn expect_final(&mut self, cell: Cell) {
        let calls = self.mutator.loader.image.options.thresholds[1].div_ceil(2);
        self.mutator.area.set_heat(cell, calls.max(1) as i32);
        join(&mut self.jit.batches.finishing, cell);
    }

    /// Places all the final code that this instance has asked for, and that is ready.
    pub(super) fn place_finished(
        &mut self,
        layout: &Layout,
        record: &mut Record,
    ) -> Result<(), Stop> {
        for cell in std::mem::take(&mut self.jit.batches.finishing) {
            match &record.products(cell).optimised {
                _ if !self.is_below(cell, Level::Optimised) => {}
                Some(compiled) => self.place(layout, cell, compiled, Level::Optimised)?,
                None => self.jit.batches.finishing.push_back(cell),
            }
        }
        Ok(())
    }

    /// Whether a cell is still in use, and has yet to reach a level.
    fn is_below(&self, cell: Cell, level: Level) -> bool {
        self.jit.level(self.mutator.area, cell) < level
            && self.mutator.loader.entry(cell).replacement.is_none()
    }
}
