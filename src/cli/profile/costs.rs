//! Sums a profile up by function, line and site. The library's costs go to the user's nearest code.

use crate::cli::source::Sources;
use crate::cli::table::printable;
use lazyvm_fleet::Place;
use lazyvm_vm::Profile;
use lazyvm_vm::report::{Activity, Census, Holding, Location, Site, source_name};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::Duration;

/// Stands for the user's code where none has asked.
pub const NOBODY: &str = "(library)";

#[derive(Clone, Copy, Default)]
pub struct Cost {
    pub time: Duration,
    /// With the user's functions that it calls and the thunks that it forces.
    pub total_time: Duration,
    pub allocated_bytes: u64,
    pub peak_bytes: u64,
}

/// A name, and whether it is the user's.
pub type Frame = (String, bool);

pub struct Costs<'p> {
    pub program: String,
    pub profile: &'p Profile,
    pub sources: &'p Sources,
    pub functions: BTreeMap<String, Cost>,
    pub lines: BTreeMap<(Arc<str>, u32), Cost>,
    /// Oldest frame first.
    pub stacks: BTreeMap<Vec<Frame>, Duration>,
}

impl<'p> Costs<'p> {
    pub fn new(profile: &'p Profile, sources: &'p Sources, program: String) -> Costs<'p> {
        let (functions, lines, stacks) = Default::default();
        let mut costs = Costs {
            program,
            profile,
            sources,
            functions,
            lines,
            stacks,
        };
        for (indices, time) in &profile.stacks {
            costs.add_stack(
                &Vec::from_iter(indices.iter().map(|&index| &profile.locations[index])),
                *time,
            );
        }
        for activity in [Activity::Collector, Activity::Compiler].map(|it| it as usize) {
            let (name, time) = (
                format!("({})", Activity::NAMES[activity]),
                profile.timeline.total(activity),
            );
            costs.stacks.extend(
                (!time.is_zero() && !profile.stacks.is_empty())
                    .then(|| (vec![(name, false)], time)),
            );
        }
        for site in profile.sites.iter().filter(|site| site.allocated_bytes > 0) {
            costs.charge(site.place.as_ref(), |cost| {
                cost.allocated_bytes += site.allocated_bytes
            });
        }
        for holding in &profile.peak.holdings {
            costs.charge(profile.sites[holding.site].place.as_ref(), |cost| {
                cost.peak_bytes += holding.bytes
            });
        }
        costs
    }

    fn function(&self, place: &Place) -> &'p str {
        self.sources.function(place).unwrap_or("(inlined)")
    }

    fn charge(&mut self, place: Option<&Place>, add: impl Fn(&mut Cost)) {
        add(self
            .functions
            .entry(place.map_or(NOBODY, |it| self.function(it)).into())
            .or_default());
        if let Some(place) = place {
            add(self
                .lines
                .entry((place.file.clone(), place.line))
                .or_default());
        }
    }

    fn add_stack(&mut self, newest_first: &[&Location], time: Duration) {
        self.charge(
            newest_first.iter().find_map(|it| it.users_place()),
            |cost| cost.time += time,
        );
        let mut frames = Vec::new();
        for location in newest_first.iter().rev() {
            frames.extend(
                location
                    .places
                    .is_empty()
                    .then(|| (source_name(&location.global).into(), false)),
            );
            frames.extend(
                location
                    .places
                    .iter()
                    .rev()
                    .map(|it| (self.function(it).to_owned(), !it.is_library())),
            );
        }
        frames.dedup();
        for name in BTreeSet::from_iter(frames.iter().filter(|frame| frame.1).map(|frame| &frame.0))
        {
            self.functions.entry(name.clone()).or_default().total_time += time;
        }
        frames.extend(frames.is_empty().then(|| (NOBODY.into(), false)));
        *self.stacks.entry(frames).or_default() += time;
    }

    /// The sites that built any, with their numbers, and those that built most first.
    pub fn thunk_sites(&self) -> Vec<(usize, &'p Site)> {
        let mut sites = Vec::from_iter(self.profile.sites.iter().enumerate());
        sites.retain(|site| site.1.built > 0);
        sites.sort_by_key(|site| Reverse(site.1.built));
        sites
    }

    pub fn position(&self, site: usize) -> String {
        self.profile.sites[site]
            .place
            .as_ref()
            .map_or(NOBODY.into(), Place::to_string)
    }

    pub fn excerpt(&self, site: usize) -> String {
        let place = self.profile.sites[site].place.as_ref();
        place.map_or(String::new(), |it| self.sources.excerpt(&it.file, it.line))
    }

    /// A line for each stack, with its microseconds, as flame graph tools read it.
    pub fn folded(&self) -> String {
        let line = |(frames, time): (&Vec<Frame>, &Duration)| {
            let names = Vec::from_iter(
                frames
                    .iter()
                    .map(|frame| printable(&frame.0).replace(';', ":")),
            );
            format!("{} {}\n", names.join(";"), time.as_micros())
        };
        self.stacks.iter().map(line).collect()
    }
}

/// What each site holds, largest first: its bytes, and its kinds of object.
pub fn by_site(census: &Census) -> Vec<(usize, u64, Vec<&Holding>)> {
    let mut sites = BTreeMap::<_, Vec<&Holding>>::new();
    census
        .holdings
        .iter()
        .for_each(|it| sites.entry(it.site).or_default().push(it));
    let mut sites = Vec::from_iter(
        sites
            .into_iter()
            .map(|(site, kinds)| (site, kinds.iter().map(|it| it.bytes).sum(), kinds)),
    );
    sites.sort_by_key(|site| Reverse(site.1));
    sites
}

/// Slowest first, and then by allocation.
pub fn ranked<K>(costs: &BTreeMap<K, Cost>) -> Vec<(&K, &Cost)> {
    let mut all = Vec::from_iter(costs);
    all.sort_by_key(|(_, cost)| Reverse((cost.time, cost.allocated_bytes)));
    all
}
