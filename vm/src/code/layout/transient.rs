//! The units that can be unloaded, and the room that they give back. See Note [Freeing code].

use super::{CellInfo, Layout, Static, Unit, UnitId};
use crate::base::Pool;
use lazyvm_fleet::Atom;
use lazyvm_gc::Cell;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// All that a transient unit has taken of the area. Only one instance ever uses it.
#[derive(Default)]
pub struct Claims {
    pub cells: Vec<Cell>,
    /// The tagged offset of each static object, with its size in bytes.
    pub statics: Vec<(u32, u32)>,
    pub profiles: Vec<Range<u32>>,
    pub(super) numbers: FxHashMap<Atom, u32>,
}

/// What a transient unit has had goes only to another of its kind.
#[derive(Default)]
pub(super) struct Transients {
    pub spare_units: Vec<UnitId>,
    pub spare_cells: Vec<Cell>,
    pub spare_statics: Pool,
    pub spare_profiles: Pool,
    /// By their tagged offsets.
    pub statics: FxHashMap<u32, Static>,
}

impl Claims {
    /// The offsets of its static objects and profiles.
    pub fn data(&self) -> impl Iterator<Item = Range<u32>> {
        let statics = self.statics.iter().copied().map(extent);
        statics.chain(self.profiles.iter().cloned())
    }
}

fn extent((offset, size_bytes): (u32, u32)) -> Range<u32> {
    offset & !7..(offset & !7) + size_bytes
}

impl Layout {
    /// `cell` may be any number, as a profile has the cell field of whatever was entered.
    pub fn is_transient(&self, cell: Cell) -> bool {
        (self.cells.get(cell.0 as usize / 8)).is_some_and(|info| info.is_transient)
    }

    /// # Panics
    /// If the unit is not transient.
    pub fn claims(&self, unit: UnitId) -> &Claims {
        self.unit(unit).claims.as_ref().expect("it is transient")
    }

    /// Drops a transient unit with all its code. Its instance must have zeroed its data, or be
    /// about to end. This recurses as deep as the unit nests.
    pub fn unload(&mut self, id: UnitId) {
        let Unit { claims, .. } = std::mem::take(&mut self.units[id.0 as usize]);
        let claims = claims.expect("it is transient");
        for &cell in &claims.cells {
            *self.cell_mut(cell) = CellInfo {
                is_transient: true,
                ..CellInfo::default()
            };
        }
        let widen = |range: Range<u32>| range.start as usize..range.end as usize;
        let transients = &mut self.transients;
        for object in claims.statics {
            transients.statics.remove(&object.0);
            transients.spare_statics.give(widen(extent(object)));
        }
        for profile in claims.profiles {
            transients.spare_profiles.give(widen(profile));
        }
        transients.spare_cells.extend(claims.cells);
        transients.spare_units.push(id);
    }
}
