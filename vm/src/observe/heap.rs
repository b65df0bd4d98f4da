//! The heap profiler's sites and counters, and when it takes a census. See Note [Probes].

use super::census::Survey;
use super::report::{Activity, Census, Collection, Site};
use crate::area::Area;
use crate::image::Image;
use crate::layout::Layout;
use crate::machine::Machine;
use crate::options::Stop;
use lazyvm_fleet::{Kind, Place, Prim};
use lazyvm_gc::{Cell, Header, Reach, Value, layout};
use lazyvm_lir::{Counter, Operand, Probe, Probing};
use rustc_hash::FxHashMap;
use std::hash::Hash;
use std::sync::Arc;
use std::time::{Duration, Instant};

const MOST_CENSUSES: usize = 200;
const MOST_COLLECTIONS: usize = 2000;
/// Unless the heap grows, the guest runs this many times as long as a census took.
const REST: u32 = 12;

#[derive(Default)]
pub struct Sites {
    pub places: Numbering<Place>,
    pub labels: Numbering<Arc<str>>,
}

/// Numbers things from 1. Those that come too late for a number share 0.
pub struct Numbering<T> {
    things: Vec<T>,
    numbers: FxHashMap<T, u16>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Numbering {
            things: Vec::new(),
            numbers: FxHashMap::default(),
        }
    }
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    pub fn number(&mut self, thing: T, most: u16) -> u16 {
        *self.numbers.entry(thing).or_insert_with_key(|thing| {
            if self.things.len() == most.into() {
                return 0;
            }
            self.things.push(thing.clone());
            self.things.len() as u16
        })
    }

    pub fn get(&self, number: u16) -> Option<&T> {
        self.things.get(usize::from(number).checked_sub(1)?)
    }
}

fn counter(area: Area, row: u32, site: u64) -> *mut u64 {
    area.at(row + 8 * u32::from(site as u16))
}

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
    (0..=places.things.len() as u16).map(site).collect()
}

/// Interprets a probe that has no result.
///
/// # Safety
/// It must be part of the running code, whose operands `read` gives.
#[inline(never)]
pub unsafe fn run_probe(area: Area, probe: Probe, read: impl Fn(Operand) -> u64) {
    let value = |reg| Value(read(Operand::Reg(reg)));
    // SAFETY: the caller's promise; each row has a word for every site.
    unsafe {
        match probe {
            Probe::GetSite(_) => unreachable!("it has a result"),
            Probe::SetSite(site) => area.set_site(read(site)),
            Probe::Tally { row, site, amount } => {
                *counter(area, row, read(site)) += u64::from(amount)
            }
            Probe::Stamp { object, site } => {
                let object = value(object).as_object().expect("it is new");
                let (label, _) = object.header().stamp().expect("it was built with a stamp");
                object.set_header(object.header().stamped(label, value(site).0 as u16));
            }
            Probe::Reuse { row, value: reg } => {
                if let Some(thunk) = value(reg).as_thunk()
                    && let header = thunk.header()
                    && header.is_followed()
                    && header.cell() == Cell::INDIRECTION
                {
                    thunk.set_header(Header(header.0 & !u64::from(layout::FOLLOWED)));
                    *counter(area, row, thunk.get(header.vals() + header.raws() - 1).0) += 1;
                }
            }
        }
    }
}

pub struct Censuses {
    /// None unless the heap is being profiled.
    probing: Option<Probing>,
    all: Vec<Survey>,
    /// The only one that keeps its paths.
    peak: Option<Survey>,
    most_kept_bytes: usize,
    period: Duration,
    next: Instant,
}

impl Censuses {
    pub fn new(image: &Image) -> Censuses {
        Censuses {
            probing: image
                .layout
                .lock()
                .probing()
                .filter(|_| image.options.observing.heap),
            all: Vec::new(),
            peak: None,
            most_kept_bytes: 0,
            period: Duration::from_millis(2),
            next: Instant::now(),
        }
    }

    /// Growth calls for one at once, so that the largest is near the true peak.
    fn is_due(&self, kept_bytes: usize) -> bool {
        let has_grown = kept_bytes > self.most_kept_bytes / 2 * 3 + (256 << 10);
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

impl Machine {
    /// Charges what a primitive has made to the site that its caller set.
    #[inline]
    pub(crate) fn stamp_results(&mut self, prim: Prim) {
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
                if let Some(object) = self.area.value(index).as_object().filter(|_| is_made)
                    && object.header().stamp().is_none()
                    && !self.area.data().contains(&object.address())
                {
                    let (site, row) = (self.area.site(), probing.row(Counter::AllocatedBytes));
                    object.set_header(object.header().stamped(0, site as u16));
                    *counter(self.area, row, site) += 8 * object.size_words() as u64;
                }
            }
        }
    }

    #[cold]
    pub(crate) fn collect_observed(&mut self, kinds: &[Kind], reach: Reach) -> Result<(), Stop> {
        let (started, majors) = (Instant::now(), self.heap.stats().major_collections);
        let censuses = &self.profiler.as_ref().expect("it is on").censuses;
        let (is_on, is_due) = (
            censuses.probing.is_some(),
            censuses.is_due(self.heap.kept_bytes()),
        );
        let is_needed = reach != Reach::Young || self.heap.major_is_due() || !is_due;
        let result = self.collect_unobserved(kinds, if is_due { Reach::Constants } else { reach });
        let (time, was_major) = (
            started.elapsed(),
            self.heap.stats().major_collections > majors,
        );
        if is_on {
            // A peak could otherwise come and go inside one nursery.
            self.heap.hasten((self.heap.kept_bytes() / 2).max(1 << 20));
        }
        // A heap that has just met its limit is at its peak.
        let is_wanted = is_due || is_on && (result.is_err() || reach == Reach::Constants);
        let survey = (is_wanted && was_major && self.broken.is_none()).then(|| self.survey(kinds));

        let profiler = self.profiler.as_mut().expect("it is on");
        let start = started - profiler.started;
        if is_needed {
            profiler.accounted += time;
            profiler
                .timeline
                .add(start + time, Activity::Collector, time);
            if was_major && profiler.major_collections.len() < MOST_COLLECTIONS {
                profiler.major_collections.push(Collection { start, time });
            }
        }
        if let Some(survey) = survey {
            let censuses = &mut profiler.censuses;
            censuses.most_kept_bytes = censuses.most_kept_bytes.max(self.heap.kept_bytes());
            censuses.add(survey.at(start), started.elapsed());
            let own_time = started.elapsed() - if is_needed { time } else { Duration::ZERO };
            profiler.account(Activity::Profiler, own_time);
        }
        result
    }
}
