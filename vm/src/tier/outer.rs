//! An *outer* cell is one that was on the stack while other code was hot. It is sampled when it is
//! next called, however seldom that is, since a producer and its consumer may meet only there.
//! See Note [Choosing units].

use super::record::Record;
use super::{Level, Promotion};
use crate::code::{Layout, Source, UnitId};
use lazyvm_fleet::unit::Home;
use lazyvm_gc::Cell;
use lazyvm_hot::Entrance;
use lazyvm_lir::BlockId;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// The guest's allocation that counts as one hit of an outer cell.
const BYTES_PER_HIT: u64 = 32 << 10;
const OUTER_FRAMES: usize = 1 << 14;
const TIMES_OUTER: u8 = 6;
/// A cell that has more calls than this with no work between them is not outer.
const QUICK_CALLS: u32 = 5;

#[derive(Default)]
pub struct OuterCells(FxHashMap<Cell, Outer>);

struct Outer {
    /// When it was last called.
    allocated_bytes: u64,
    quick_calls: u32,
}

impl OuterCells {
    pub fn contains(&self, cell: Cell) -> bool {
        self.0.contains_key(&cell)
    }

    pub fn remove(&mut self, cell: Cell) {
        self.0.remove(&cell);
    }

    /// The hits that a call of an outer cell counts as, for the work that was done since its last.
    /// None if it is not outer, or turns out to be called too often to hold much work.
    pub fn enter(&mut self, cell: Cell, allocated_bytes: u64) -> Option<usize> {
        let outer = self.0.get_mut(&cell)?;
        let earlier = std::mem::replace(&mut outer.allocated_bytes, allocated_bytes);
        let hits = (allocated_bytes.saturating_sub(earlier) / BYTES_PER_HIT) as usize;
        outer.quick_calls += u32::from(hits == 0);
        if outer.quick_calls > QUICK_CALLS {
            self.0.remove(&cell);
            return None;
        }
        Some(hits)
    }
}

impl Promotion<'_> {
    /// Has the code on the stack that is not optimised sampled at its next call. So is the global that
    /// it is part of, which may have left by a tail call.
    pub(super) fn watch_outer(&mut self, layout: &Layout, record: &mut Record) {
        let frames = self.mutator.walk().take(OUTER_FRAMES);
        let mut cells = BTreeSet::from_iter(frames.map(|frame| frame.map().cell));
        cells.retain(|&cell| {
            let info = layout.cell(cell);
            !info.is_transient
                && info
                    .owner
                    .is_some_and(|it| !layout.unit(it.0).is_optimised())
        });
        let owners = cells.iter().filter_map(|&cell| layout.cell(cell).owner);
        cells.extend(Vec::from_iter(
            owners.map(|(unit, global)| layout.unit(unit).cells[global.index()]),
        ));
        for cell in cells {
            let Source::Code(code, _) = &layout.cell(cell).source else {
                continue;
            };
            let loops = code.blocks.iter().filter_map(|block| block.cell);
            let own = (!code.starts_thunk(BlockId::ENTRY)).then_some(cell);
            for cell in own.into_iter().chain(loops) {
                let times = &mut record.products(cell).times_outer;
                if *times < TIMES_OUTER
                    && self.mutator.loader.entry_mut(cell).replacement.is_none()
                    && self.jit.level(self.mutator.area, cell) < Level::Optimised
                {
                    *times += 1;
                    let allocated_bytes = self.mutator.heap.stats().allocated_bytes;
                    self.jit.sampler.outer.0.insert(
                        cell,
                        Outer {
                            allocated_bytes,
                            quick_calls: 0,
                        },
                    );
                    self.mutator.area.set_heat(cell, 0);
                }
            }
        }
    }

    /// The functions on the stack that have hot code inside them. Their next call is likely to be
    /// long, and only one that starts in optimised code gets all of the gain.
    pub(super) fn enclosing(&mut self, layout: &Layout, record: &mut Record) -> Vec<Entrance> {
        let frames = self.mutator.walk().take(OUTER_FRAMES);
        let owners = frames.filter_map(|frame| layout.cell(frame.map().cell).owner);
        let homes = BTreeSet::from_iter(owners.map(|(unit, global)| unit.home(global)));
        let entrance = |home: Home| {
            let unit = layout.unit(UnitId::of(home.program));
            let cell = unit.cells[home.global.index()];
            let Source::Code(code, block) = &layout.cell(cell).source else {
                return None;
            };
            // A function that reads no argument is an action, which a program seldom runs again.
            let is_likely = !code.starts_thunk(*block)
                && !code.block(*block).live_in.is_empty()
                && record.warmth.hot.contains(&home)
                && !record.polymorphic.contains(&home);
            let is_open =
                !unit.is_optimised() && unit.family.is_none() && !record.products(cell).is_settled;
            Entrance::new(cell, home, code, *block).filter(|_| is_likely && is_open)
        };
        homes.into_iter().filter_map(entrance).collect()
    }
}
