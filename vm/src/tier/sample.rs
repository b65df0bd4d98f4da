//! Samples hot cells, and decides when they go to the optimiser.
//!
//! Note [Choosing units]
//! Each time that a cell uses up its count in tier 1, the instance has a *hit*, and the first few
//! come with a snapshot of the arguments. Once there are enough hits to pay for it, the cells that
//! had them are the candidates for a unit. The price rises with all that has been optimised, so
//! the optimiser's time stays in proportion to the time spent in tier 1. The modules
//! `outer` and `prize` add candidates and rule some out.
//!
//! Note [Versions]
//! A guard sends the calls that do not fit to a *fallback*: a new cell with the old code. If that
//! gets hot, it becomes a root in its turn, so guards form a chain. The last has nothing to test.
//! Both the chain and the generations of units are bounded, so compiling ends.

use super::outer::OuterCells;
use super::record::Record;
use super::unit::UnitJob;
use super::{Promotion, inspect};
use crate::code::{Layout, UnitId};
use lazyvm_gc::Cell;
use lazyvm_hot::{Candidate, Entrance, Samples};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::time::Duration;

/// How often code may be optimised by tier 2.
const GENERATIONS: u8 = 3;
/// A cell's first snapshots come in quick succession, and it gets no more than the second number.
const SNAPSHOTS: [u32; 2] = [5, 10];
const MOST_CANDIDATES: usize = 64;
/// The first unit costs one hit for so many calls of the threshold of tier 2, up to a bound.
const CALLS_PER_HIT: u32 = 40;
const MOST_FIRST_HITS: u32 = 40;
/// So many optimised statements add a hit to the price of a unit.
const STATEMENTS_PER_HIT: usize = 10;
/// An outer cell has its hot callees optimised again. They may have so many statements, and one more
/// for so many bytes that the guest has allocated, which is a clock that runs repeat.
const OUTER_SIZE: usize = 500;
const BYTES_PER_OUTER_STATEMENT: u64 = 256 << 10;
/// A cell that is still hot after so many units have covered it is a root of the next.
const TIMES_COVERED: u8 = 2;
/// If the heap grows by this much while the optimiser works, the guest gives way to it. Code that is
/// not optimised may be building thunks that optimised code would not.
const GROWTH_BYTES: usize = 12 << 20;
/// It does so this often for one unit, each time for so long. A large unit is not worth a longer wait.
const MOST_PAUSES: u32 = 600;
const PAUSE: Duration = Duration::from_micros(500);

pub enum Verdict {
    Wait,
    /// Wait, and let the optimiser get ahead.
    Yield,
    Optimise(Box<UnitJob>),
    /// Make its final machine code.
    Finish,
}

#[derive(Default)]
pub struct Sampler {
    /// By family: see Note [Freeing code].
    rounds: FxHashMap<Option<UnitId>, Round>,
    pub(super) outer: OuterCells,
    /// A unit has arrived since the stack was last looked at.
    wants_outer: bool,
    /// When the last unit was cut.
    heap_bytes: usize,
    /// Since then.
    pauses: u32,
    /// Varies the gaps between snapshots, which might otherwise keep step with a loop.
    jitter: u32,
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
        self.outer.contains(cell)
    }

    pub fn note_replaced(&mut self) {
        self.wants_outer = true;
    }

    pub fn give_way(&mut self) {
        if self.pauses < MOST_PAUSES {
            self.pauses += 1;
            std::thread::sleep(PAUSE);
        }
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
        let outer_hits = self.jit.sampler.outer.enter(cell, allocated_bytes);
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

        let round = self.jit.sampler.rounds.get(&family);
        let calls = round.and_then(|it| Some(it.watched.get(&cell)?.samples.calls()));
        if unit.is_optimised()
            && calls.is_none()
            && self.least_prize(layout, record, &entrance).is_none()
        {
            record.warmth.hot.insert(entrance.home);
            record.products(cell).is_settled = true;
            return Verdict::Finish;
        }
        if self.jit.sampler.rounds.is_empty() {
            inspect::constants(self.jit, self.mutator, layout, &mut record.warmth);
        }
        // SAFETY: a promotion is at a call of its cell.
        let take = || unsafe {
            inspect::snapshot(self.jit, self.mutator, layout, &record.warmth, &entrance)
        };
        let snapshot = (calls < Some(SNAPSHOTS[1])).then(take);
        let gap = self.jit.sampler.gap(threshold / 16);
        let price = (threshold / CALLS_PER_HIT).min(MOST_FIRST_HITS) as usize
            + record.optimised_size / STATEMENTS_PER_HIT;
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
        let mut least_prize = || self.least_prize(layout, record, &entrance);
        if seen.is_some_and(|seen| least_prize().is_none_or(|least| seen.prize() < least)) {
            let round = self.jit.sampler.rounds.entry(family).or_default();
            round.hits -= round.watched.remove(&cell).map_or(0, |it| it.hits as usize);
            record.products(cell).is_settled = true;
            return Verdict::Finish;
        }
        match is_paid && !is_busy {
            true => Verdict::Optimise(Box::new(self.job(layout, record, family))),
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
            for candidate in &candidates {
                self.jit.sampler.outer.remove(candidate.entrance.cell);
            }
            self.jit.sampler.heap_bytes = self.mutator.heap.kept_bytes();
            self.jit.sampler.pauses = 0;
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
