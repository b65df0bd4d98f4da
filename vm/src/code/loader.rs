//! Fills one instance's area from its image, on demand.
//!
//! Note [Linking]
//! An area starts as zeros. When an instance first calls a cell, it *links* that
//! code: it gives a value to each cell and static object that the code mentions, and
//! to all that those objects hold. So no value ever points to a static object that
//! is missing, and an instance pays only for the part of a program that it uses.

use super::{CodeImage, Layout, Source, Static, UnitId, is_static_number};
use crate::base::{Area, Stop, limbs_of};
use dashu_int::IBig;
use lazyvm_fleet::{Atom, Def, GlobalId, Signature};
use lazyvm_gc::{Cell, Header, Object, Value, layout, tag};
use lazyvm_lir::abi::{DATA_OFFSET, HEAT_OFFSET, cell};
use lazyvm_lir::{BlockId, Code, Operand, con_header};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// What one instance knows of a cell.
#[derive(Default)]
pub struct Entry {
    /// Missing until it is linked.
    pub source: Source,
    /// The cell of better code that new calls go to.
    pub replacement: Option<Cell>,
    /// The cell that it is the replacement of.
    pub replaces: Option<Cell>,
}

pub struct Loader {
    pub image: Arc<CodeImage>,
    /// The area has the index of each cell's. The first stands for all that have none. A cell
    /// keeps its index, so other subjects can have tables in the same order.
    entries: Vec<Entry>,
    /// Spares a call from the host the lock that all threads share.
    globals: FxHashMap<GlobalId, u32>,
    filler: Filler,
}

struct Filler {
    area: Area,
    /// What a new cell holds, and its heat.
    fresh_cell: (usize, i32),
    /// Past these, and below the last, the area is still zeros.
    cells_end: u32,
    statics_end: u32,
    profiles_start: u32,
    /// The top-level thunks of the first unit that have been made.
    constants: Vec<GlobalId>,
}

impl Loader {
    pub fn new(image: Arc<CodeImage>, area: Area, fresh_cell: (usize, i32)) -> Loader {
        let own = (0..cell::FIRST_FREE.0).step_by(8);
        own.for_each(|cell| area.set_code(Cell(cell), fresh_cell.0));
        Loader {
            image,
            entries: vec![Entry::default()],
            globals: FxHashMap::default(),
            filler: Filler {
                area,
                fresh_cell,
                cells_end: cell::FIRST_FREE.0,
                statics_end: DATA_OFFSET,
                profiles_start: area.size_bytes(),
                constants: Vec::new(),
            },
        }
    }

    #[inline]
    pub fn entry(&self, cell: Cell) -> &Entry {
        &self.entries[self.filler.area.entry_index(cell)]
    }

    pub fn entry_mut(&mut self, cell: Cell) -> &mut Entry {
        let area = self.filler.area;
        if area.entry_index(cell) == 0 {
            self.filler.cell(cell);
            area.set_entry_index(cell, self.entries.len());
            area.set_heat(cell, self.filler.fresh_cell.1);
            self.entries.push(Entry::default());
        }
        &mut self.entries[area.entry_index(cell)]
    }

    /// The code behind a cell that has been called.
    #[inline]
    pub fn code(&self, cell: Cell) -> (&Arc<Code>, BlockId) {
        match &self.entry(cell).source {
            Source::Code(code, entry) => (code, *entry),
            _ => unreachable!("{cell:?} has no code"),
        }
    }

    /// Gives a cell its source. See Note [Linking].
    #[cold]
    pub fn link(&mut self, cell: Cell) -> Result<(), Stop> {
        let shared = self.image.layout.clone();
        let mut layout = shared.lock();
        layout.materialise(cell)?;
        let source = layout.cell(cell).source.clone();
        // A loop is reached only from its own code, which is linked.
        if let Source::Code(code, BlockId::ENTRY) = &source {
            let loops = code.blocks.iter().filter_map(|block| block.cell);
            loops.for_each(|cell| self.filler.cell(cell));
            for inst in &code.insts {
                inst.cells(|cell| self.filler.cell(cell));
                inst.operands(|operand| {
                    if let Operand::Static(offset) = operand {
                        self.filler.object(&layout, offset);
                    }
                });
            }
            // Frames name the code's own cell, even if they were entered through an alias.
            self.entry_mut(code.cell).source = source.clone();
        }
        self.entry_mut(cell).source = source;
        Ok(())
    }

    /// Sends new calls of one cell to another.
    pub fn replace(&mut self, old: Cell, new: Cell) {
        self.entry_mut(old).replacement = Some(new);
        self.entry_mut(new).replaces = Some(old);
        self.filler.area.set_code(old, self.filler.fresh_cell.0);
    }

    /// Makes a cell of a dead unit as good as new.
    pub fn forget(&mut self, cell: Cell) {
        let Filler {
            area, fresh_cell, ..
        } = self.filler;
        if area.code(cell) != 0 {
            area.set_code(cell, fresh_cell.0);
        }
        if area.entry_index(cell) != 0 {
            area.set_heat(cell, fresh_cell.1);
            self.entries[area.entry_index(cell)] = Entry::default();
        }
    }

    /// The static object at a tagged offset, which is made if it is missing.
    pub fn static_value(&mut self, offset: u32) -> Value {
        if !self.filler.has(offset) {
            self.filler.object(&self.image.layout.lock(), offset);
        }
        self.filler.area.static_value(offset)
    }

    /// The value of a global of the first unit.
    #[inline]
    pub fn global(&mut self, id: GlobalId) -> Value {
        let look_up = || self.image.layout.lock().unit(UnitId::FIRST).statics[id.index()];
        let offset = *self.globals.entry(id).or_insert_with(look_up);
        self.static_value(offset)
    }

    /// The top-level thunks of the first unit that this instance has linked.
    pub fn constants(&self) -> &[GlobalId] {
        &self.filler.constants
    }

    /// Says that code which writes this profile is about to run.
    pub fn uses_profile(&mut self, offset: u32) {
        self.filler.profiles_start = self.filler.profiles_start.min(offset);
    }

    /// Makes the area all zeros again, from its base up.
    ///
    /// # Safety
    /// Nothing may use this loader's cells or static objects afterwards.
    pub unsafe fn wipe(&mut self) {
        let Filler { area, .. } = self.filler;
        for offsets in [
            0..self.filler.cells_end,
            HEAT_OFFSET..HEAT_OFFSET + self.filler.cells_end,
            DATA_OFFSET..self.filler.statics_end,
            self.filler.profiles_start..area.size_bytes(),
        ] {
            // SAFETY: the caller's promise.
            unsafe { area.zero(offsets) };
        }
    }
}

impl Filler {
    fn cell(&mut self, cell: Cell) {
        if self.area.code(cell) == 0 {
            self.area.set_code(cell, self.fresh_cell.0);
            self.cells_end = self.cells_end.max(cell.0 + 8);
        }
    }

    fn at(&self, offset: u32) -> Object {
        Object(self.area.at(offset & !(tag::OBJECT as u32)))
    }

    fn has(&self, offset: u32) -> bool {
        assert!((DATA_OFFSET..self.area.size_bytes()).contains(&offset));
        // SAFETY: the offset is in the area. No header is zero.
        unsafe { self.at(offset).header().0 != 0 }
    }

    /// Makes a static object, and all that it holds.
    fn object(&mut self, layout: &Layout, offset: u32) {
        let (mut next, mut others) = (Some(offset), Vec::new());
        while let Some(offset) = next.take().or_else(|| others.pop()) {
            if self.has(offset) {
                continue;
            }
            // SAFETY: the layout left room there for what it says that the object is.
            unsafe {
                match layout.static_at(offset) {
                    Static::Global(unit, id) => {
                        self.global(layout, offset, (unit, id), &mut others)
                    }
                    Static::Number(Atom::BoxedInt(n)) => self.integer(offset, &n.into()),
                    Static::Number(Atom::BoxedFloat(bits)) => {
                        self.write(offset, Header::FLOAT, [bits])
                    }
                    Static::Number(other) => unreachable!("{other:?} is not a boxed number"),
                }
            }
        }
    }

    /// # Safety
    /// The layout must have left room at `offset` for this global, and nothing may use that room yet.
    unsafe fn global(
        &mut self,
        layout: &Layout,
        offset: u32,
        (unit, id): (UnitId, GlobalId),
        held: &mut Vec<u32>,
    ) {
        if unit == UnitId::FIRST && matches!(layout.unit(unit).program[id].def, Def::Thunk(_)) {
            self.constants.push(id);
        }
        let (area, unit) = (self.area, layout.unit(unit));
        let (def, cell) = (&unit.program[id].def, unit.cells[id.index()]);
        self.cell(cell);
        let mut hold = |offset| {
            held.push(offset);
            area.static_value(offset).0
        };
        let mut field = |&atom: &Atom| match atom {
            Atom::Global(other) => hold(unit.statics[other.index()]),
            _ if is_static_number(atom) => hold(layout.offset_of_number(unit, atom)),
            Atom::BoxedInt(n) => Value::small(n).expect("it is small").0,
            Atom::Int(n) => n as u64,
            Atom::Float(bits) => bits,
            Atom::Con(con) => Value::nullary(con.tag).0,
            _ => unreachable!("a constant holds {atom:?}"),
        };
        // SAFETY: the caller's promise.
        unsafe {
            match def {
                Def::Fun(_) | Def::Extern(_) => {
                    let uniform = def.signature().filter(Signature::is_uniform);
                    let arity = uniform.map_or(0, |signature| signature.params.len());
                    self.write(offset, Header::function(cell, arity as u8, 0, 0), []);
                }
                Def::Thunk(_) => {
                    let header = Header::thunk(cell, 0, layout::STATIC_THUNK_WORDS - 1);
                    self.write(offset, header.with_flag(1), [0, header.with_flag(1).0]);
                }
                Def::Con(con, fields) => {
                    self.write(offset, con_header(*con), fields.iter().map(&mut field))
                }
                Def::Bytes(bytes) => {
                    let words = bytes.chunks(8).map(|chunk| {
                        let mut word = [0; 8];
                        word[..chunk.len()].copy_from_slice(chunk);
                        u64::from_ne_bytes(word)
                    });
                    let words = [bytes.len() as u64].into_iter().chain(words);
                    self.write(offset, Header::FROZEN_BYTES, words);
                }
                Def::Integer(n) => self.integer(offset, n),
            }
        }
    }

    /// # Safety
    /// The layout must have left room at `offset` for this integer, and nothing may use that room yet.
    unsafe fn integer(&mut self, offset: u32, n: &IBig) {
        let (header, limbs) = limbs_of(n);
        let length = [size_of_val(limbs) as u64];
        // SAFETY: the caller's promise.
        unsafe { self.write(offset, header, length.iter().chain(limbs).copied()) }
    }

    /// # Safety
    /// The layout must have left room at `offset` for the header and these words, and nothing may use that room yet.
    unsafe fn write(&mut self, offset: u32, header: Header, words: impl IntoIterator<Item = u64>) {
        let (object, mut count) = (self.at(offset), 0);
        // SAFETY: the caller's promise.
        unsafe {
            object.set_header(header);
            for word in words {
                object.set(count, Value(word));
                count += 1;
            }
        }
        self.statics_end = self.statics_end.max(offset + 8 + 8 * count as u32);
    }
}
