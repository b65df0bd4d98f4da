//! Says what tier 2 specialised on, and how its guards have fared.

use super::{Jit, Level};
use crate::code::{Source, UnitId};
use crate::exec::Mutator;
use crate::observe::report::{GuardFate, Location, Version};
use lazyvm_fleet::unit::Home;
use lazyvm_gc::Cell;
use lazyvm_hot::Root;

/// A root, as a profiled run keeps it.
pub struct Noted {
    pub root: Root,
    pub failed_guards: u8,
    pub fallback: Option<Cell>,
}

impl Jit {
    pub fn versions(&self, mutator: &Mutator) -> Vec<Version> {
        let (layout, record) = self.shared.store().lock();
        let fate = |fallback: Cell| match mutator.loader.entry(fallback) {
            entry if entry.replacement.is_some() => GuardFate::FailedOften,
            _ if self.level(mutator.area, fallback) == Level::Optimised => GuardFate::FailedOften,
            entry if matches!(entry.source, Source::Missing) => GuardFate::Held,
            _ => GuardFate::FailedAtTimes,
        };
        let name = |home: Home| {
            layout.unit(UnitId::of(home.program)).program[home.global]
                .name
                .clone()
        };
        let version = |noted: &Noted| {
            let Root {
                entrance, snapshot, ..
            } = &noted.root;
            let pc = entrance.code.block(entrance.block).range.start as u32;
            Some(Version {
                start: Location::of(&layout, (entrance.code.cell, pc))?,
                is_loop: entrance.is_loop(),
                failed_guards: noted.failed_guards,
                closures: snapshot
                    .tested_cells()
                    .filter_map(|cell| Location::of(&layout, (cell, 0)))
                    .collect(),
                globals: snapshot
                    .statics()
                    .filter(|it| it.is_code)
                    .map(|it| name(it.home))
                    .collect(),
                constant_count: snapshot.constant_count(),
                fate: noted.fallback.map_or(GuardFate::Unguarded, fate),
            })
        };
        record.noted.iter().filter_map(version).collect()
    }
}
