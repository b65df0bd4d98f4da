//! Looks at a run from outside the guest: stack traces, and the profiler. With the profiler
//! off, none of this runs until something is thrown or compiled.

#[allow(unsafe_code)]
mod census;
#[allow(unsafe_code)]
mod heap;
pub mod report;
mod sample;
#[allow(unsafe_code)]
mod timer;
mod trace;

pub use report::{Profile, Trace};
pub use trace::Traces;

use crate::exec::Mutator;
use lazyvm_gc::Cell;
use report::{Activity, Collection, Listing, Location};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// An instruction of the code at a cell.
type Point = (Cell, u32);

/// All that watches one instance.
#[derive(Default)]
pub struct Observer {
    pub traces: Traces,
    /// None until the entry starts.
    pub warmth: Option<Warmth>,
    pub profiler: Option<Box<Profiler>>,
}

/// Finds where warming up ends: at the start of the longest stretch with no change of tier.
#[derive(Clone, Copy)]
pub struct Warmth {
    started: Instant,
    last_change: Duration,
    /// Its length, and its start.
    longest: (Duration, Duration),
}

impl Warmth {
    pub fn new() -> Warmth {
        Warmth {
            started: Instant::now(),
            last_change: Duration::ZERO,
            longest: Default::default(),
        }
    }

    pub fn note_change(&mut self) {
        let now = self.started.elapsed();
        self.longest = self.longest.max((now - self.last_change, self.last_change));
        self.last_change = now;
    }

    pub fn warm_up_time(mut self) -> Duration {
        self.note_change();
        self.longest.1
    }
}

/// What the profiler needs of a back end's work.
pub trait MachineCode: Send + Sync {
    fn size_bytes(&self) -> usize;
    /// The LIR instruction that a byte is part of.
    fn pc_at(&self, offset: u32) -> Option<u32>;
    fn disassemble(&self) -> Vec<(u32, String)>;
}

pub struct Placed {
    pub start: Point,
    pub code: Arc<dyn MachineCode>,
    pub is_optimised: bool,
}

pub struct Profiler {
    started: Instant,
    sampler: Option<sample::Sampler>,
    censuses: heap::Censuses,
    /// By address, each with the time when it came.
    placed: BTreeMap<usize, (Placed, Duration)>,
    timeline: report::Timeline,
    major_collections: Vec<Collection>,
    /// What has gone on the timeline since the last sample, and so is not the guest's time.
    accounted: Duration,
}

#[cfg(all(feature = "jit", target_arch = "x86_64"))]
impl Profiler {
    pub fn note_placed(&mut self, address: usize, placed: Placed) {
        self.placed
            .insert(address, (placed, self.started.elapsed()));
    }

    pub fn note_compiling(&mut self, started: Instant) {
        self.account(Activity::Compiler, started.elapsed());
    }
}

impl Profiler {
    /// For time that has just been spent outside the guest.
    fn account(&mut self, activity: Activity, time: Duration) {
        self.accounted += time;
        self.timeline.add(self.started.elapsed(), activity, time);
    }
}

impl Observer {
    /// Begins to watch the entry, on the thread that is to run it.
    pub fn start(&mut self, mutator: &mut Mutator) {
        self.warmth = Some(Warmth::new());
        let image = mutator.loader.image.clone();
        let observing = &image.options.observing;
        if let Some(probing) = image.layout.lock().probing() {
            mutator.loader.uses_profile(probing.counters_offset);
            mutator.area.set_site(0);
        }
        self.profiler = observing.profiles().then(|| {
            Box::new(Profiler {
                started: Instant::now(),
                sampler: observing
                    .time
                    .then(|| sample::Sampler::start(&mutator.interrupt))
                    .flatten(),
                censuses: heap::Censuses::new(&image),
                placed: BTreeMap::new(),
                timeline: Default::default(),
                major_collections: Vec::new(),
                accounted: Duration::ZERO,
            })
        });
    }

    pub fn finish_profile(&mut self, mutator: &Mutator) -> Option<Box<Profile>> {
        let profiler = self.profiler.take()?;
        let (image, time) = (&mutator.loader.image, profiler.started.elapsed());
        let layout = image.layout.lock();
        let listing = |(placed, time): &(Placed, Duration)| {
            let (cell, text) = (placed.start.0, image.options.observing.listings);
            let place = |pc| Location::of(&layout, (cell, pc))?.users_place().cloned();
            let lines = text
                .then(|| placed.code.disassemble())
                .into_iter()
                .flatten();
            Some(Listing {
                start: Location::of(&layout, placed.start)?,
                is_optimised: placed.is_optimised,
                time: *time,
                lines: lines
                    .map(|(offset, text)| (offset, text, placed.code.pc_at(offset).and_then(place)))
                    .collect(),
            })
        };
        let (locations, stacks) = profiler
            .sampler
            .map(|it| it.finish(&layout))
            .unwrap_or_default();
        let (censuses, peak) = profiler.censuses.finish(&layout);
        Some(Box::new(Profile {
            time,
            locations,
            stacks,
            timeline: profiler.timeline,
            major_collections: profiler.major_collections,
            code: profiler.placed.values().filter_map(listing).collect(),
            versions: Vec::new(),
            sites: heap::tallies(&layout, mutator.area),
            censuses,
            peak,
        }))
    }
}
