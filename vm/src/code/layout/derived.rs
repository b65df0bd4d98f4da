//! The units that tier 2 derives from loaded ones.
//!
//! Note [Sharing once thunks]
//! A `once` thunk is not updated, on a proof about all the code that can get hold of it. Code that
//! is derived from that code is optimised again, which may copy a reference. So before it runs, each
//! unit that it came from goes back to updating: its `once` thunks get new code, and their cells
//! lead there. One that is running needs nothing, since its only reference has been used.

use super::{Layout, Source, Unit, UnitId, externs_of};
use crate::base::Stop;
use lazyvm_fleet::unit::{Home, Programs};
use lazyvm_fleet::{GlobalId, Program, Var};
use lazyvm_gc::Cell;
use lazyvm_lir::{Code, Origin};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

/// The programs of some units, for use without the layout's lock.
pub struct Sources(FxHashMap<u32, (Arc<Program>, Arc<Homes>)>);

/// Where the globals are defined that a program only names.
type Homes = FxHashMap<GlobalId, Home>;

impl Programs for Sources {
    fn program(&self, number: u32) -> &Program {
        &self.0[&number].0
    }

    fn home(&self, program: u32, global: GlobalId) -> Home {
        let elsewhere = self.0[&program].1.get(&global);
        elsewhere.copied().unwrap_or(Home { program, global })
    }
}

impl Unit {
    pub fn is_optimised(&self) -> bool {
        self.generation > 0 || self.program.passes.is_full()
    }
}

fn closure_var(code: &Code) -> Option<Var> {
    match &code.origin {
        Origin::Closure(origin) => Some(origin.var),
        _ => None,
    }
}

impl Layout {
    /// The units that stay, and those of one `family` of transient ones.
    pub fn sources(&self, family: Option<UnitId>) -> Sources {
        let units = (0..).zip(&self.units);
        let wanted = units.filter(|(_, unit)| unit.claims.is_none() || unit.family == family);
        let parts = |unit: &Unit| (unit.program.clone(), unit.externs.clone());
        Sources(wanted.map(|(number, unit)| (number, parts(unit))).collect())
    }

    /// Loads a unit of tier 2. It stays for good, unless it is of a `family`.
    pub fn load_derived(
        &mut self,
        program: Program,
        externs: &FxHashMap<Arc<str>, Home>,
        (generation, family): (u8, Option<UnitId>),
    ) -> Result<UnitId, Stop> {
        let externs = externs_of(&program, |name| externs[name]);
        let id = self.load(program, externs, family.is_some())?;
        let unit = &mut self.units[id.0 as usize];
        (unit.generation, unit.family) = (generation, family);
        Ok(id)
    }

    /// A new cell with the same code, which stays when the old one is replaced.
    pub fn alias(&mut self, cell: Cell) -> Result<Cell, Stop> {
        let (source, owner) = (self.cell(cell).source.clone(), self.cell(cell).owner);
        let alias = self.new_cell(owner.map(|(unit, _)| unit))?;
        (self.cell_mut(alias).source, self.cell_mut(alias).owner) = (source, owner);
        Ok(alias)
    }

    /// Has a unit update all its thunks. Gives `replace` the cell of each `once` thunk that it has
    /// lowered, and the cell to replace that. See Note [Sharing once thunks].
    pub fn share_thunks(
        &mut self,
        unit: UnitId,
        replace: &mut impl FnMut(Cell, Cell),
    ) -> Result<(), Stop> {
        self.units[unit.0 as usize].shares_thunks = true;
        let mut twins: FxHashMap<GlobalId, FxHashMap<Var, Cell>> = FxHashMap::default();
        while let Some(&old) = self.unit(unit).once_cells.last() {
            let (owner, source) = (self.cell(old).owner, self.cell(old).source.clone());
            let (Some((_, global)), Source::Code(code, _)) = (owner, source) else {
                unreachable!("a thunk has been lowered")
            };
            if let Entry::Vacant(twin) = twins.entry(global) {
                // The global's own code stays as it is.
                let closures = self.lower(unit, global)?.split_off(1);
                let cells = (closures.iter()).filter_map(|it| Some((closure_var(it)?, it.cell)));
                twin.insert(cells.collect());
                self.define(closures, owner);
            }
            replace(
                old,
                twins[&global][&closure_var(&code).expect("it is a closure")],
            );
            self.units[unit.0 as usize].once_cells.pop();
        }
        Ok(())
    }
}
