//! Checks that the optimiser has left a unit fit to load. Memory safety rests on this, and not on the optimiser.

use lazyvm_fleet::{Def, Global, Program, Signature};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The globals that a unit shares with the running program: its exports and externs.
pub struct Border(FxHashMap<Arc<str>, (bool, Option<Signature>)>);

impl Border {
    pub fn of(unit: &Program) -> Border {
        let shared = (unit.globals.iter())
            .filter(|global| global.exported || matches!(global.def, Def::Extern(_)));
        let entry = |global: &Global| {
            (
                global.name.clone(),
                (global.exported, global.def.signature()),
            )
        };
        Border(shared.map(entry).collect())
    }

    /// Whether it is safe to load this in place of the unit. An exported thunk may become anything.
    pub fn admits(&self, unit: &Program) -> bool {
        lazyvm_fleet::verify(unit).is_ok()
            && Border::of(unit).0.iter().all(|(name, new)| {
                (self.0.get(name)).is_some_and(|old| old == new || *old == (true, None) && new.0)
            })
    }
}
