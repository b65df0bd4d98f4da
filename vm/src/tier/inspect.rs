//! Reads the arguments of a call, and the heap behind them, for a snapshot.

use super::Jit;
use crate::base::Live;
use crate::code::{Layout, Source, Static, UnitId};
use crate::exec::Mutator;
use lazyvm_fleet::{Atom, Def, Inline};
use lazyvm_gc::{Cell, Header, Object, Shape, Value};
use lazyvm_hot::{Closure, Entrance, HeapReader, Seen, Snapshot, StaticObject, Warmth};
use lazyvm_lir::Origin;
use lazyvm_lir::abi::{Place, Places};
use smallvec::SmallVec;
use std::sync::Arc;

struct Inspector<'m> {
    jit: &'m Jit,
    mutator: &'m Mutator,
    layout: &'m Layout,
    /// Code of any other family of transient units may be freed first, so it is opaque.
    family: Option<UnitId>,
    /// None while the values of constants are being read, which know each other by name.
    warmth: Option<&'m Warmth>,
}

/// The arguments of the call of `entrance` that the registers hold.
pub fn arguments(mutator: &Mutator, entrance: &Entrance) -> Vec<u64> {
    let (area, mut places) = (mutator.area, Places::default());
    let read = |place| match place {
        Place::Word(index) => area.word(index),
        // SAFETY: the slot is in the area's registers.
        Place::Float(index) => unsafe { *area.float_slot(index) },
    };
    (entrance
        .params()
        .iter()
        .map(|it| read(places.next(it.rep()))))
    .collect()
}

/// # Safety
/// The registers must hold a call of `entrance` that has not begun.
pub unsafe fn snapshot(
    jit: &Jit,
    mutator: &Mutator,
    layout: &Layout,
    warmth: &Warmth,
    entrance: &Entrance,
) -> Snapshot {
    let mut inspector = Inspector {
        jit,
        mutator,
        layout,
        family: layout.unit(UnitId::of(entrance.home.program)).family,
        warmth: Some(warmth),
    };
    Snapshot::take(entrance, &arguments(mutator, entrance), &mut inspector)
}

/// Adds the values of the constants that have been evaluated since they were last looked at.
pub fn constants(jit: &Jit, mutator: &Mutator, layout: &Layout, warmth: &mut Warmth) {
    let (first, family) = (layout.unit(UnitId::FIRST), None);
    let mut inspector = Inspector {
        jit,
        mutator,
        layout,
        family,
        warmth: None,
    };
    for &id in mutator.loader.constants() {
        let hints = first.program[id].hints;
        // SAFETY: the static object has been made.
        let thunk = unsafe { Live::new(mutator.area.static_value(first.statics[id.index()])) };
        if let Ok(value) = thunk.evaluated()
            && hints.inline != Inline::Never
            && hints.role.is_none()
        {
            let read = || Snapshot::of_constant(value.value(), &mut inspector).map(Arc::new);
            (warmth.constants.entry(UnitId::FIRST.home(id))).or_insert_with(read);
        }
    }
}

impl Inspector<'_> {
    fn is_visible(&self, unit: UnitId) -> bool {
        (self.layout.unit(unit).family).is_none_or(|family| Some(family) == self.family)
    }

    fn is_warm(&self, cell: Cell) -> bool {
        self.jit.is_warm(self.mutator.area, cell)
            || self.mutator.loader.entry(cell).replacement.is_some()
    }

    /// The global that a value is the static object of, and whether it is better known by its name
    /// than by its value.
    fn global(&self, value: Value) -> Option<(StaticObject, bool)> {
        let area = self.mutator.area;
        (value.as_pointer()).filter(|object| area.data().contains(&object.address()))?;
        let offset = (value.0 as usize - area.base) as u32;
        let Static::Global(owner, id) = self.layout.static_at(offset) else {
            return None;
        };
        let unit = Some(self.layout.unit(owner)).filter(|_| self.is_visible(owner))?;
        let is_function =
            |it: &Atom| matches!(it, Atom::Global(id) if unit.program[*id].def.arity().is_some());
        let is_dictionary = unit.program[id].hints.dictionary;
        let value = (self.warmth).and_then(|it| it.constants.get(&owner.home(id))?.as_ref());
        let is_code = match &unit.program[id].def {
            Def::Fun(_) => self.is_warm(unit.cells[id.index()]),
            Def::Con(_, fields) => is_dictionary || fields.iter().any(is_function),
            _ => is_dictionary || value.is_some_and(|it| it.has_closures()),
        };
        let object = StaticObject {
            offset,
            home: owner.home(id),
            is_function: unit.program[id].def.arity().is_some(),
            is_code,
        };
        Some((object, is_code || self.warmth.is_none()))
    }

    fn closure(&self, address: usize, header: Header) -> Option<Seen> {
        let (cell, info) = (header.cell(), self.layout.cell(header.cell()));
        let Source::Code(code, _) = &info.source else {
            return None;
        };
        let (home, is_method) = match (&code.origin, info.owner) {
            (Origin::Partial { .. }, _) => (None, false),
            (Origin::Closure(origin), Some((unit, id))) if self.is_visible(unit) => {
                let hints = self.layout.unit(unit).program[id].hints;
                (Some(unit.home(id)), origin.is_outermost && hints.dictionary)
            }
            _ => return None,
        };
        let closure = Closure {
            code: code.clone(),
            home,
            is_warm: self.is_warm(cell),
            is_method,
        };
        Some(Seen::Closure(address, header, closure))
    }
}

impl HeapReader for Inspector<'_> {
    fn inspect(&mut self, value: Value) -> Seen {
        // SAFETY: a snapshot asks only for live arguments, and for the `val`s that those hold.
        let value = unsafe { Live::new(value) };
        let value = match self.global(value.value()) {
            Some((object, true)) => return Seen::Static(object),
            _ => value.peek(),
        };
        let Some(object) = value.value().as_pointer() else {
            return Seen::Immediate(value.value());
        };
        if let Some((object, _)) = self.global(value.value()) {
            return Seen::Static(object);
        }
        // SAFETY: the object is live.
        let (address, header) = (object.address(), unsafe { object.header() });
        match (header.shape(), value.float_bits()) {
            (_, Some(bits)) => Seen::Float(bits),
            (Shape::Con, _) => Seen::Con(address, header),
            (Shape::Function, _) => self
                .closure(address, header)
                .unwrap_or(Seen::Opaque(address)),
            (Shape::Thunk | Shape::Selector, _) => {
                self.closure(address, header).unwrap_or(Seen::Lazy)
            }
            _ => Seen::Opaque(address),
        }
    }

    fn words(&self, address: usize, count: usize) -> SmallVec<[u64; 8]> {
        // SAFETY: a snapshot asks for the fields that a header counts, or that a closure captured.
        (0..count)
            .map(|index| unsafe { Object(address as *mut u64).get(index) }.0)
            .collect()
    }

    fn epoch(&self) -> u64 {
        let stats = self.mutator.heap.stats();
        stats.minor_collections + stats.major_collections
    }
}
