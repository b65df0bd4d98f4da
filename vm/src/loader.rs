//! Gives programs their cells and static objects, and lowers each global when
//! it is first needed.
//!
//! A *unit* is a loaded program. The first is the one that the user gave; tier 2
//! adds more, whose externs are globals of the first.

use crate::area::Area;
use crate::options::Stop;
use crate::prim::integer::limbs_of;
use dashu_int::IBig;
use lazyvm_fleet::{Atom, Def, GlobalId, Program};
use lazyvm_gc::{Cell, Header, Object, Value, layout, tag};
use lazyvm_lir::abi::{DATA_OFFSET, HEAT_OFFSET, cell};
use lazyvm_lir::{BlockId, Code, Linker, LowerError, con_header};
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnitId(usize);

impl UnitId {
    pub const FIRST: UnitId = UnitId(0);
}

pub struct Unit {
    pub program: Arc<Program>,
    /// For each global, the tagged offset of its static object.
    pub statics: Vec<u32>,
    /// For each global that has code, its cell.
    pub cells: Vec<Cell>,
}

/// What is behind a cell.
#[derive(Clone, Default)]
pub enum Source {
    /// The runtime's own, or something that has not been made yet.
    #[default]
    Missing,
    /// Its owner's code, once that is lowered.
    Global,
    /// This code, entered at this block. Code is never freed.
    Code(Arc<Code>, BlockId),
}

#[derive(Clone, Default)]
pub struct Entry {
    pub source: Source,
    /// The global that the code is part of.
    pub owner: Option<(UnitId, GlobalId)>,
    /// The cell of better code that new calls go to.
    pub replacement: Option<Cell>,
    pub tier: crate::tier::Progress,
}

pub struct Loader {
    area: Area,
    options: lazyvm_lir::Options,
    /// What a new cell holds, and its heat.
    fresh_cell: (usize, i32),
    units: Vec<Unit>,
    entries: Vec<Entry>,
    next_data: u32,
    boxed: FxHashMap<Atom, u32>,
    /// The code of each static thunk that is a memo, by the thunk's offset.
    memos: FxHashMap<u32, Cell>,
}

impl Loader {
    pub fn new(
        area: Area,
        options: lazyvm_lir::Options,
        fresh_cell: (usize, i32),
    ) -> Result<Loader, Stop> {
        let mut loader = Loader {
            area,
            options,
            fresh_cell,
            units: Vec::new(),
            entries: Vec::new(),
            next_data: DATA_OFFSET,
            boxed: FxHashMap::default(),
            memos: FxHashMap::default(),
        };
        while loader.entries.len() < cell::FIRST_FREE.0 as usize / 8 {
            loader.new_cell()?;
        }
        Ok(loader)
    }

    #[inline]
    pub fn entry(&self, cell: Cell) -> &Entry {
        &self.entries[cell.0 as usize / 8]
    }

    /// The code of the static object at `offset`, if it is a memo.
    pub fn memo(&self, offset: u32) -> Option<Cell> {
        self.memos.get(&offset).copied()
    }

    pub fn entry_mut(&mut self, cell: Cell) -> &mut Entry {
        &mut self.entries[cell.0 as usize / 8]
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> + use<> {
        (0..self.entries.len() as u32).map(|index| Cell(8 * index))
    }

    pub fn unit(&self, id: UnitId) -> &Unit {
        &self.units[id.0]
    }

    /// The code behind a cell that has been called.
    #[inline]
    pub fn code(&self, cell: Cell) -> (&Arc<Code>, BlockId) {
        match &self.entry(cell).source {
            Source::Code(code, entry) => (code, *entry),
            _ => unreachable!("{cell:?} has no code"),
        }
    }

    /// Loads a program. Each extern is the global of the first unit that `resolve` names.
    pub fn load(
        &mut self,
        program: Program,
        resolve: impl Fn(&str) -> GlobalId,
    ) -> Result<UnitId, Stop> {
        let id = UnitId(self.units.len());
        let mut unit = Unit {
            program: Arc::new(program),
            statics: Vec::new(),
            cells: Vec::new(),
        };
        for (global_id, global) in unit.program.ids().zip(&unit.program.globals) {
            let mut cell = Cell::INDIRECTION;
            if global.def.body().is_some() {
                cell = self.new_cell()?;
                *self.entry_mut(cell) = Entry {
                    source: Source::Global,
                    owner: Some((id, global_id)),
                    ..Entry::default()
                };
            }
            unit.statics.push(match &global.def {
                Def::Extern(_) => {
                    let (first, index) = (self.unit(UnitId::FIRST), resolve(&global.name).index());
                    cell = first.cells[index];
                    first.statics[index]
                }
                Def::Fun(function) => {
                    let arity = if function.signature().is_uniform() {
                        function.params.len()
                    } else {
                        0
                    };
                    self.new_static(Header::function(cell, arity as u8, 0, 0), &[])?
                }
                Def::Thunk(_) => {
                    let header =
                        Header::thunk(cell, 0, layout::STATIC_THUNK_WORDS - 1).with_flag(1);
                    let offset = self.new_static(header, &[0, header.0])?;
                    if global.hints.role == Some(lazyvm_fleet::Role::Memo) {
                        self.memos.insert(offset, cell);
                    }
                    offset
                }
                Def::Con(con, fields) => {
                    self.new_static(con_header(*con), &vec![0; fields.len()])?
                }
                Def::Bytes(bytes) => self.new_raw(Header::FROZEN_BYTES, bytes)?,
                Def::Integer(n) => self.new_integer(n)?,
            });
            unit.cells.push(cell);
        }
        // The fields of constructors come last, since they may mention any global.
        for (global, &offset) in unit.program.globals.iter().zip(&unit.statics) {
            let Def::Con(_, fields) = &global.def else {
                continue;
            };
            for (index, &field) in fields.iter().enumerate() {
                let word = match field {
                    Atom::Global(other) => self.area.static_value(unit.statics[other.index()]),
                    Atom::Int(n) => Value(n as u64),
                    Atom::Float(bits) => Value(bits),
                    Atom::Con(con) => Value::nullary(con.tag),
                    Atom::BoxedInt(n) if Value::small(n).is_some() => {
                        Value::small(n).expect("it is small")
                    }
                    _ => self.area.static_value(self.boxed(field)?),
                };
                // SAFETY: the object was made above, with this many fields.
                unsafe { Object(self.area.at(offset - tag::OBJECT as u32)).set(index, word) };
            }
        }
        self.units.push(unit);
        Ok(id)
    }

    /// Makes the code behind a cell, which must have none yet.
    pub fn materialise(&mut self, cell: Cell) -> Result<(), Stop> {
        let owner = self.entry(cell).owner;
        let codes = if let Some((unit, global)) = owner {
            let (program, options) = (self.unit(unit).program.clone(), self.options);
            lazyvm_lir::lower(
                &program,
                global,
                &mut UnitLinker { loader: self, unit },
                options,
            )?
        } else if let Some(count) = cell::as_apply(cell) {
            lazyvm_lir::apply_codes(count, || self.new_cell())?
        } else {
            vec![match cell {
                cell::CATCH => lazyvm_lir::catch_code(),
                cell::RUN_ACTION => lazyvm_lir::run_code(cell, 1),
                cell::RUN_HANDLER => lazyvm_lir::run_code(cell, 2),
                _ => unreachable!("{cell:?} is the runtime's own"),
            }]
        };
        for code in codes.into_iter().map(Arc::new) {
            let loops = (0..)
                .map(BlockId)
                .zip(&code.blocks)
                .filter_map(|(id, block)| Some((id, block.cell?)));
            for (block, cell) in loops.chain([(BlockId::ENTRY, code.cell)]) {
                let entry = self.entry_mut(cell);
                (entry.source, entry.owner) = (Source::Code(code.clone(), block), owner);
            }
        }
        Ok(())
    }

    fn new_cell(&mut self) -> Result<Cell, LowerError> {
        let cell = Cell(8 * self.entries.len() as u32);
        if cell.0 >= HEAT_OFFSET {
            return Err(LowerError);
        }
        self.entries.push(Entry::default());
        self.area.set_code(cell, self.fresh_cell.0);
        self.area.set_heat(cell, self.fresh_cell.1);
        Ok(cell)
    }

    /// The offset of new, zeroed memory in the area.
    pub fn new_data(&mut self, size_bytes: usize) -> Result<u32, LowerError> {
        let offset = self.next_data;
        let end = offset as usize + size_bytes.next_multiple_of(8);
        self.next_data = u32::try_from(end)
            .ok()
            .filter(|&end| end < self.area.size_bytes())
            .ok_or(LowerError)?;
        Ok(offset)
    }

    fn new_static(&mut self, header: Header, words: &[u64]) -> Result<u32, LowerError> {
        let offset = self.new_data(8 + size_of_val(words))?;
        let object = Object(self.area.at(offset));
        // SAFETY: `new_data` made room for the header and the words.
        unsafe {
            object.set_header(header);
            object
                .slot(0)
                .cast::<u64>()
                .copy_from_nonoverlapping(words.as_ptr(), words.len());
        }
        Ok(offset + u32::from(!header.is_thunk()))
    }

    fn new_raw(&mut self, header: Header, bytes: &[u8]) -> Result<u32, LowerError> {
        let object = self.new_static(header, &[bytes.len() as u64])?;
        let contents = self.new_data(bytes.len())?;
        // SAFETY: `new_data` made room for the bytes, straight after the length.
        unsafe {
            self.area
                .at::<u8>(contents)
                .copy_from_nonoverlapping(bytes.as_ptr(), bytes.len())
        };
        Ok(object)
    }

    fn new_integer(&mut self, n: &IBig) -> Result<u32, LowerError> {
        let (header, limbs) = limbs_of(n);
        self.new_raw(
            header,
            &limbs
                .iter()
                .flat_map(|limb| limb.to_ne_bytes())
                .collect::<Vec<u8>>(),
        )
    }

    fn boxed(&mut self, number: Atom) -> Result<u32, LowerError> {
        if let Some(&offset) = self.boxed.get(&number) {
            return Ok(offset);
        }
        let offset = match number {
            Atom::BoxedInt(n) => self.new_integer(&n.into())?,
            Atom::BoxedFloat(bits) => self.new_static(Header::FLOAT, &[bits])?,
            _ => unreachable!("{number:?} is not a boxed number"),
        };
        self.boxed.insert(number, offset);
        Ok(offset)
    }
}

struct UnitLinker<'l> {
    loader: &'l mut Loader,
    unit: UnitId,
}

impl Linker for UnitLinker<'_> {
    fn global(&self, id: GlobalId) -> u32 {
        self.loader.unit(self.unit).statics[id.index()]
    }

    fn cell_of(&self, id: GlobalId) -> Cell {
        self.loader.unit(self.unit).cells[id.index()]
    }

    fn boxed(&mut self, number: Atom) -> Result<u32, LowerError> {
        self.loader.boxed(number)
    }

    fn new_cell(&mut self) -> Result<Cell, LowerError> {
        self.loader.new_cell()
    }
}
