//! Checks that the optimiser has left a unit fit to load. Memory safety rests on this, and not on the optimiser.

use crate::base::Optimiser;
use lazyvm_fleet::{Body, Def, Global, Program, Signature};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Optimises a unit. None if the result is not safe to load.
pub fn optimised(mut unit: Program, optimiser: &Optimiser) -> Option<Program> {
    let border = Border::of(&unit);
    optimiser(&mut unit);
    border.admits(&unit).then_some(unit)
}

pub fn statement_count(program: &Program) -> usize {
    let size = |global: &Global| global.def.body().map_or(1, Body::size);
    program.globals.iter().map(size).sum()
}

/// The globals that a unit shares with the running program: its exports and externs.
struct Border(FxHashMap<Arc<str>, (bool, Option<Signature>)>);

impl Border {
    fn of(unit: &Program) -> Border {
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
    fn admits(&self, unit: &Program) -> bool {
        lazyvm_fleet::verify(unit).is_ok()
            && Border::of(unit).0.iter().all(|(name, new)| {
                (self.0.get(name)).is_some_and(|old| old == new || *old == (true, None) && new.0)
            })
    }
}
