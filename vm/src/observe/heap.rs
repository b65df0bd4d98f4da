//! The heap profiler's sites and counters, and when it takes a census. See Note [Probes].

use super::census::Survey;
use super::report::{Activity, Census, Collection, Site};
use super::{Observer, Profiler};
use crate::base::Area;
use crate::code::{CodeImage, Layout};
use crate::exec::{Mutator, counter};
use crate::sched::Threads;
use lazyvm_fleet::{Kind, Prim};
use lazyvm_gc::{Heap, Reach};
use lazyvm_lir::{Counter, Probing};
use std::time::{Duration, Instant};

const MOST_CENSUSES: usize = 200;
const MOST_COLLECTIONS: usize = 2000;
/// Unless the heap grows, the guest runs this many times as long as a census took.
const REST: u32 = 12;

pub fn tallies(layout: &Layout, area: Area) -> Vec<Site> {
    let Some(probing) = layout.probing() else {
        return Vec::new();
    };
    let places = &layout.sites.places;
    let site = |number: u16| {
        // SAFETY: each row has a word for every site.
        let count = |what| unsafe { *counter(area, probing.row(what), number.into()) };
        Site {
            place: places.get(number).cloned(),
            allocated_bytes: count(Counter::AllocatedBytes),
            built: count(Counter::Built),
            forced: count(Counter::Forced),
            reused: count(Counter::Reused),
        }
    };
    (0..=places.last_number()).map(site).collect()
}

pub struct Censuses {
    /// None unless the heap is being profiled.
    probing: Option<Probing>,
    all: Vec<Survey>,
    /// The only one that keeps its paths.
    peak: Option<Survey>,
    /// What the last collection added to the heap. The next is expected to add as much.
    growth_bytes: usize,
    most_kept_bytes: usize,
    period: Duration,
    next: Instant,
}

impl Censuses {
    pub fn new(image: &CodeImage) -> Censuses {
        Censuses {
            probing: image
                .layout
                .lock()
                .probing()
                .filter(|_| image.options.observing.heap),
            all: Vec::new(),
            peak: None,
            growth_bytes: 0,
            most_kept_bytes: 0,
            period: Duration::from_millis(2),
            next: Instant::now(),
        }
    }

    /// Growth calls for one at once, so that the largest is near the true peak.
    fn is_due(&self, kept_bytes: usize) -> bool {
        let has_grown = kept_bytes + self.growth_bytes > self.most_kept_bytes / 2 * 3 + (256 << 10);
        self.probing.is_some() && (has_grown || Instant::now() >= self.next)
    }

    fn add(&mut self, survey: Survey, cost: Duration) {
        if self.all.len() == MOST_CENSUSES {
            self.all = std::mem::take(&mut self.all)
                .into_iter()
                .step_by(2)
                .collect();
            self.period = survey.time / (MOST_CENSUSES as u32 / 2);
        }
        self.next = Instant::now() + self.period.max(REST * cost);
        self.all.push(survey.without_paths());
        if self
            .peak
            .as_ref()
            .is_none_or(|peak| survey.bytes() > peak.bytes())
        {
            self.peak = Some(survey);
        }
    }

    /// All of them in order, and the peak.
    pub fn finish(mut self, layout: &Layout) -> (Vec<Census>, Census) {
        self.all
            .extend(self.peak.as_ref().map(Survey::without_paths));
        self.all.sort_by_key(|survey| survey.time);
        self.all.dedup_by_key(|survey| survey.time);
        let all = self.all.iter().map(|survey| survey.census(layout));
        (
            all.collect(),
            self.peak
                .map(|peak| peak.census(layout))
                .unwrap_or_default(),
        )
    }
}

impl Observer {
    /// Charges what a primitive has made to the site that its caller set.
    #[inline(always)]
    pub fn stamp_results(&self, area: Area, prim: Prim) {
        if self.profiler.is_some() {
            self.stamp_for_profiler(area, prim);
        }
    }

    #[cold]
    fn stamp_for_profiler(&self, area: Area, prim: Prim) {
        let Some(probing) = self.profiler.as_ref().and_then(|it| it.censuses.probing) else {
            return;
        };
        for (index, kind) in prim.results().iter().enumerate() {
            let is_made = matches!(
                kind,
                Kind::Integer | Kind::Bytes | Kind::Array | Kind::Ref | Kind::MVar
            );
            // SAFETY: the result is live, and an object of those kinds has no cell.
            unsafe {
                if let Some(object) = area.value(index).as_object().filter(|_| is_made)
                    && object.header().stamp().is_none()
                    && !area.data().contains(&object.address())
                {
                    let (site, row) = (area.site(), probing.row(Counter::AllocatedBytes));
                    object.set_header(object.header().stamped(0, site as u16));
                    *counter(area, row, site) += 8 * object.size_words() as u64;
                }
            }
        }
    }
}

/// A collection that the profiler is watching.
pub struct Watched {
    /// How far it is to go, which for a census is further than was asked.
    pub reach: Reach,
    started: Instant,
    majors: u64,
    kept_bytes: usize,
    is_due: bool,
    /// It would take this long without the profiler too.
    is_needed: bool,
}

impl Profiler {
    pub fn before_collection(&self, heap: &Heap, reach: Reach) -> Watched {
        let is_due = self.censuses.is_due(heap.kept_bytes());
        Watched {
            reach: if is_due { Reach::Constants } else { reach },
            started: Instant::now(),
            majors: heap.stats().major_collections,
            kept_bytes: heap.kept_bytes(),
            is_due,
            is_needed: reach != Reach::Young || heap.major_is_due() || !is_due,
        }
    }

    /// Nothing may have run since the collection, whose roots included the first words, of these `kinds`.
    pub fn after_collection(
        &mut self,
        watched: Watched,
        has_failed: bool,
        mutator: &mut Mutator,
        threads: &Threads,
        kinds: &[Kind],
    ) {
        let Watched {
            started, is_needed, ..
        } = watched;
        let (time, is_on) = (started.elapsed(), self.censuses.probing.is_some());
        let was_major = mutator.heap.stats().major_collections > watched.majors;
        if is_on {
            self.censuses.growth_bytes =
                mutator.heap.kept_bytes().saturating_sub(watched.kept_bytes);
            // A peak could otherwise come and go inside one nursery.
            mutator
                .heap
                .hasten((mutator.heap.kept_bytes() / 2).max(1 << 20));
        }
        // A heap that has just met its limit is at its peak.
        let is_wanted =
            watched.is_due || is_on && (has_failed || watched.reach == Reach::Constants);
        let survey = (is_wanted && was_major && mutator.broken.is_none())
            .then(|| Survey::take(mutator, threads, kinds));
        let start = started - self.started;
        if is_needed {
            self.accounted += time;
            self.timeline.add(start + time, Activity::Collector, time);
            if was_major && self.major_collections.len() < MOST_COLLECTIONS {
                self.major_collections.push(Collection { start, time });
            }
        }
        if let Some(survey) = survey {
            let censuses = &mut self.censuses;
            censuses.most_kept_bytes = censuses.most_kept_bytes.max(mutator.heap.kept_bytes());
            censuses.add(survey.at(start), started.elapsed());
            let own_time = started.elapsed() - if is_needed { time } else { Duration::ZERO };
            self.account(Activity::Profiler, own_time);
        }
    }
}
