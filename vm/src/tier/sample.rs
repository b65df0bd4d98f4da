//! Samples hot cells, and decides when they go to the optimiser.
//!
//! Note [Choosing units]
//! Each time that a cell uses up its count in tier 1, the instance has a *hit*, and the first few
//! come with a snapshot of the arguments. Once there are enough hits to pay for it, the cells that
//! had them are the candidates for a unit. The price rises with all that has been optimised, so
//! the optimiser's time stays in proportion to the time spent in tier 1.
//!
//! An *outer* cell is one that was on the stack meanwhile. It is sampled when it is next called,
//! however seldom that is, since a producer and its consumer may meet only there.
//!
//! Code that is optimised already goes to the optimiser again only for a prize: a busy closure or
//! dictionary that stays the same, or a busy call of code that is not optimised.
//!
//! Note [Versions]
//! A guard sends the calls that do not fit to a *fallback*: a new cell with the old code. If that
//! gets hot, it becomes a root in its turn, so guards form a chain. The last has nothing to test.
//! Both the chain and the generations of units are bounded, so compiling ends.

use super::record::Record;
use super::unit::UnitJob;
use super::{Level, Promotion, inspect};
use crate::code::{Layout, Source, UnitId};
use lazyvm_fleet::unit::{Home, may_copy};
use lazyvm_gc::Cell;
use lazyvm_hot::{Candidate, Entrance, Samples, Snapshot};
use lazyvm_lir::{BlockId, Callee, Inst};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::time::Duration;

/// How often code may be optimised by tier 2.
const GENERATIONS: u8 = 3;
/// A cell's first snapshots come in quick succession, and it gets no more than the second number.
const SNAPSHOTS: [u32; 2] = [5, 10];
const MOST_CANDIDATES: usize = 64;
/// The first unit costs one hit for so many calls of the threshold of tier 2.
const CALLS_PER_HIT: u32 = 40;
/// So many optimised statements add a hit to the price of a unit.
const STATEMENTS_PER_HIT: usize = 15;
/// An outer cell has its hot callees optimised again. They may have so many statements, and one more
/// for so many bytes that the guest has allocated, which is a clock that runs repeat.
const OUTER_SIZE: usize = 500;
const BYTES_PER_OUTER_STATEMENT: u64 = 2 << 20;
/// The guest's allocation that counts as one hit of an outer cell.
const BYTES_PER_HIT: u64 = 32 << 10;
const OUTER_FRAMES: usize = 1 << 14;
const TIMES_OUTER: u8 = 6;
/// A cell that is still hot after so many units have covered it is a root of the next.
const TIMES_COVERED: u8 = 2;
/// If the heap grows by this much while the optimiser works, the guest gives way to it. Code that is
/// not optimised may be building thunks that optimised code would not.
const GROWTH_BYTES: usize = 12 << 20;

pub enum Verdict {
    Wait,
    /// Wait, and let the optimiser get ahead.
    Yield,
    Optimise(UnitJob),
    /// Make its final machine code.
    Finish,
}

#[derive(Default)]
pub struct Sampler {
    /// By family: see Note [Freeing code].
    rounds: FxHashMap<Option<UnitId>, Round>,
    outer: FxHashMap<Cell, Outer>,
    /// A unit has arrived since the stack was last looked at.
    wants_outer: bool,
    /// When the last unit was cut.
    heap_bytes: usize,
    /// Varies the gaps between snapshots, which might otherwise keep step with a loop.
    jitter: u32,
}

struct Outer {
    /// When it was last called.
    allocated_bytes: u64,
    quick_calls: u32,
}

/// What has been hot since the last unit was cut.
#[derive(Default)]
struct Round {
    watched: FxHashMap<Cell, Watched>,
    hits: usize,
}

struct Watched {
    entrance: Entrance,
    samples: Samples,
    hits: u32,
}

impl Watched {
    fn new(entrance: Entrance) -> Watched {
        Watched {
            entrance,
            samples: Samples::default(),
            hits: 0,
        }
    }
}

impl Sampler {
    pub fn is_outer(&self, cell: Cell) -> bool {
        self.outer.contains_key(&cell)
    }

    /// The hits that a call of an outer cell counts as, for the work that was done since its last.
    /// None if it is not outer, or turns out to be called too often to hold much work.
    fn enter_outer(&mut self, cell: Cell, allocated_bytes: u64) -> Option<usize> {
        let outer = self.outer.get_mut(&cell)?;
        let earlier = std::mem::replace(&mut outer.allocated_bytes, allocated_bytes);
        let hits = (allocated_bytes.saturating_sub(earlier) / BYTES_PER_HIT) as usize;
        outer.quick_calls += u32::from(hits == 0);
        if outer.quick_calls > SNAPSHOTS[0] {
            self.outer.remove(&cell);
            return None;
        }
        Some(hits)
    }

    pub fn note_replaced(&mut self) {
        self.wants_outer = true;
    }

    pub fn give_way(&self) {
        std::thread::sleep(Duration::from_micros(500));
    }

    /// For the cells of transient units that are about to be unloaded.
    pub fn forget(&mut self, cells: &[Cell]) {
        let cells = FxHashSet::from_iter(cells);
        let is_live = |round: &Round| round.watched.keys().any(|it| !cells.contains(it));
        self.rounds.retain(|_, round| is_live(round));
    }

    /// Up to `most`, and at least 1.
    fn gap(&mut self, most: u32) -> i32 {
        self.jitter = self
            .jitter
            .wrapping_mul(1_664_525)
            .wrapping_add(1_013_904_223);
        1 + ((self.jitter >> 8) % most.max(1)) as i32
    }
}

impl Promotion<'_> {
    /// The guest is at a call of `cell`, which has baseline code.
    #[allow(unsafe_code)]
    pub(super) fn sample(&mut self, layout: &Layout, record: &mut Record, cell: Cell) -> Verdict {
        let Some(entrance) = self.entrance(layout, record, cell) else {
            return Verdict::Finish;
        };
        let (unit, area) = (
            layout.unit(UnitId::of(entrance.home.program)),
            self.mutator.area,
        );
        let threshold = self.mutator.loader.image.options.thresholds[1];
        let allocated_bytes = self.mutator.heap.stats().allocated_bytes;
        let outer_hits = self.jit.sampler.enter_outer(cell, allocated_bytes);
        let (family, is_outer) = (unit.family, outer_hits.is_some());
        let is_busy = record.is_optimising && family.is_none();
        if is_busy && !unit.is_optimised() && !is_outer {
            let allowed_bytes = self.jit.sampler.heap_bytes + GROWTH_BYTES;
            return match self.mutator.heap.kept_bytes() > allowed_bytes {
                true => Verdict::Yield,
                false => Verdict::Wait,
            };
        }
        if unit.is_optimised() && std::mem::take(&mut self.jit.sampler.wants_outer) {
            self.watch_outer(layout, record);
        }
        family.inspect(|&family| self.generated.note_hot(family));

        if self.jit.sampler.rounds.is_empty() {
            inspect::constants(self.jit, self.mutator, layout, &mut record.warmth);
        }
        let round = self.jit.sampler.rounds.get(&family);
        let calls = round.and_then(|it| Some(it.watched.get(&cell)?.samples.calls()));
        // SAFETY: a promotion is at a call of its cell.
        let take = || unsafe {
            inspect::snapshot(self.jit, self.mutator, layout, &record.warmth, &entrance)
        };
        let snapshot = (calls < Some(SNAPSHOTS[1])).then(take);
        let gap = self.jit.sampler.gap(threshold / 16);
        let price =
            (threshold / CALLS_PER_HIT) as usize + record.optimised_size / STATEMENTS_PER_HIT;
        let round = self.jit.sampler.rounds.entry(family).or_default();
        let watched = (round.watched.entry(cell)).or_insert_with(|| Watched::new(entrance.clone()));
        snapshot.into_iter().for_each(|it| watched.samples.add(it));
        let calls = watched.samples.calls();
        if let Some(hits) = outer_hits {
            round.hits += hits.min(price);
            area.set_heat(cell, 1);
        } else if calls == 1 || calls > SNAPSHOTS[0] {
            (watched.hits, round.hits) = (watched.hits + 1, round.hits + 1);
            record.warmth.hot.insert(entrance.home);
        }
        if calls < SNAPSHOTS[0] && !is_outer {
            area.set_heat(cell, gap);
            return Verdict::Wait;
        }
        let is_paid = round.hits >= price;
        let is_decided = unit.is_optimised() && calls == SNAPSHOTS[0];
        let seen = is_decided
            .then(|| watched.samples.expectation(None))
            .flatten();
        if seen.is_some_and(|seen| !self.has_prize(layout, record, &entrance, &seen)) {
            let round = self.jit.sampler.rounds.entry(family).or_default();
            round.hits -= round.watched.remove(&cell).map_or(0, |it| it.hits as usize);
            record.products(cell).is_settled = true;
            return Verdict::Finish;
        }
        match is_paid && !is_busy {
            true => Verdict::Optimise(self.job(layout, record, family)),
            false => Verdict::Wait,
        }
    }

    /// None unless the optimiser may have a use for the cell.
    fn entrance(&self, layout: &Layout, record: &mut Record, cell: Cell) -> Option<Entrance> {
        self.mutator.loader.image.options.optimiser.as_ref()?;
        let ((unit, global), (code, block)) =
            (layout.cell(cell).owner?, self.mutator.loader.code(cell));
        let is_open =
            layout.unit(unit).generation < GENERATIONS && !record.products(cell).is_settled;
        Entrance::new(cell, unit.home(global), code, block).filter(|_| is_open)
    }

    /// Whether optimised code would gain by being optimised again.
    fn has_prize(
        &self,
        layout: &Layout,
        record: &mut Record,
        entrance: &Entrance,
        seen: &Snapshot,
    ) -> bool {
        let is_unoptimised = |cell| {
            layout.cell(cell).owner.is_some_and(|(unit, global)| {
                let unit = layout.unit(unit);
                !unit.is_optimised() && may_copy(&unit.program, &unit.program[global])
            })
        };
        let may_guard = !entrance.is_thunk()
            && record.products(entrance.cell).failed_guards
                < self.mutator.loader.image.options.most_versions;
        // A loop passes its guard once, and a function at every call.
        let least_prize = if entrance.is_loop() {
            1
        } else {
            Snapshot::DICTIONARY_PRIZE
        };
        let (mut calls_unknown, mut calls_unoptimised, mut built) = (false, false, Vec::new());
        let mut note = |inst: &Inst| match inst {
            Inst::Call { callee, .. } | Inst::TailCall { callee, .. } => match callee {
                Callee::Known(cell) => calls_unoptimised |= is_unoptimised(*cell),
                Callee::Unknown => calls_unknown = true,
            },
            _ => {}
        };
        self.each_busy_inst(record, entrance.cell, &mut |inst| {
            note(inst);
            inst.cells(|cell| built.extend(matches!(inst, Inst::Alloc { .. }).then_some(cell)));
        });
        built
            .into_iter()
            .for_each(|cell| self.each_busy_inst(record, cell, &mut note));
        calls_unoptimised || calls_unknown && may_guard && seen.prize() >= least_prize
    }

    /// Visits what a call of a cell runs at least now and then, as far as its profile says.
    fn each_busy_inst(&self, record: &mut Record, cell: Cell, f: &mut impl FnMut(&Inst)) {
        if self.jit.level(self.mutator.area, cell) > Level::Interpreted
            && let Some(profile) = self.profile(record, cell)
        {
            let (code, entry) = self.mutator.loader.code(cell);
            let blocks = code.postorder(entry, |_| false).into_iter();
            let busy = blocks.filter(|&id| profile.block(id) > profile.block(entry) / 8);
            busy.flat_map(|id| &code.insts[code.block(id).range.clone()])
                .for_each(f);
        }
    }

    /// Has the code on the stack that is not optimised sampled at its next call. So is the global that
    /// it is part of, which may have left by a tail call.
    fn watch_outer(&mut self, layout: &Layout, record: &mut Record) {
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
                    self.jit.sampler.outer.insert(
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
    fn enclosing(&mut self, layout: &Layout, record: &mut Record) -> Vec<Entrance> {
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

    /// Ends a round.
    fn job(&mut self, layout: &Layout, record: &mut Record, family: Option<UnitId>) -> UnitJob {
        let round = self.jit.sampler.rounds.remove(&family).unwrap_or_default();
        let mut watched = Vec::from_iter(round.watched.into_values());
        watched.sort_by_key(|it| (Reverse(it.hits), it.entrance.cell));
        let mut candidates = Vec::new();
        for Watched {
            entrance,
            samples,
            hits,
        } in watched.into_iter().take(MOST_CANDIDATES)
        {
            let (cell, unit) = (
                entrance.cell,
                layout.unit(UnitId::of(entrance.home.program)),
            );
            let products = record.products(cell);
            // It is not yet known whether optimised code has a prize.
            if products.is_settled || unit.is_optimised() && samples.calls() < SNAPSHOTS[0] {
                continue;
            }
            let Some(seen) = samples.expectation(products.unfit.as_ref()) else {
                continue;
            };
            candidates.push(Candidate {
                seen,
                is_generic: entrance.is_thunk()
                    || products.failed_guards >= self.mutator.loader.image.options.most_versions,
                insists: products.times_covered >= TIMES_COVERED && hits > 0,
                entrance,
                hits,
            });
        }
        if family.is_none() {
            let special = candidates.iter().filter(|it| it.seen.prize() > 0);
            record
                .polymorphic
                .extend(special.map(|it| it.entrance.home));
            for entrance in self.enclosing(layout, record) {
                if candidates
                    .iter()
                    .all(|it| it.entrance.cell != entrance.cell)
                {
                    candidates.push(Candidate::expected(entrance));
                }
            }
            inspect::constants(self.jit, self.mutator, layout, &mut record.warmth);
            record.is_optimising = true;
            self.jit
                .sampler
                .outer
                .retain(|cell, _| candidates.iter().all(|it| it.entrance.cell != *cell));
            self.jit.sampler.heap_bytes = self.mutator.heap.kept_bytes();
        }
        UnitJob {
            options: self.mutator.loader.image.options.clone(),
            sources: layout.sources(family),
            warmth: record.warmth.clone(),
            candidates,
            outer_size: OUTER_SIZE
                + (self.mutator.heap.stats().allocated_bytes / BYTES_PER_OUTER_STATEMENT) as usize,
            family,
        }
    }
}
