//! Gives programs their cells and static objects, and lowers each global when
//! it is first needed. Every instance of an image has the same layout, so code
//! that one of them asked for serves all.
//!
//! A *unit* is a loaded program. The first is the one that the user gave; tier 2
//! adds more, whose externs are globals of earlier ones. So does code that a guest
//! generates, and those units are *transient*, with all that tier 2 makes of them.

mod derived;
mod transient;

pub use derived::Sources;

use crate::base::Stop;
use crate::code::Sites;
use dashu_int::IBig;
use lazyvm_fleet::unit::Home;
use lazyvm_fleet::{Atom, Def, Global, GlobalId, Program, Role, with_stack_for};
use lazyvm_gc::{Cell, Value, layout, tag};
use lazyvm_lir::abi::{DATA_OFFSET, HEAT_OFFSET, cell};
use lazyvm_lir::{BlockId, Code, Linker, LowerError, Origin, Probing};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use transient::{Claims, Transients};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct UnitId(u32);

impl UnitId {
    pub const FIRST: UnitId = UnitId(0);

    /// The unit that [`Sources`] has as this program.
    pub fn of(program: u32) -> UnitId {
        UnitId(program)
    }

    pub fn home(self, global: GlobalId) -> Home {
        let program = self.0;
        Home { program, global }
    }
}

#[derive(Default)]
pub struct Unit {
    pub program: Arc<Program>,
    /// For each global, the tagged offset of its static object.
    pub statics: Vec<u32>,
    /// For each global that has code, its cell.
    pub cells: Vec<Cell>,
    /// How many times tier 2 has optimised the code that it came from.
    pub generation: u8,
    /// If it is transient: the unit of the code value that it came from, which may be itself.
    pub family: Option<UnitId>,
    /// What its externs stand for, unless they are the host's.
    externs: Arc<FxHashMap<GlobalId, Home>>,
    /// The cells of the thunks that are not updated. See Note [Sharing once thunks].
    once_cells: Vec<Cell>,
    shares_thunks: bool,
    /// None unless it is transient.
    claims: Option<Claims>,
}

/// What is behind a cell.
#[derive(Clone, Default)]
pub enum Source {
    /// Nothing yet, or the runtime's own.
    #[default]
    Missing,
    /// This code, entered at this block. Code lives as long as its unit.
    Code(Arc<Code>, BlockId),
    /// A function of the host. Imports are numbered in the order of the first unit's externs.
    Import { number: u32, arity: u8 },
}

#[derive(Default)]
pub struct CellInfo {
    pub source: Source,
    /// The global that the code is part of.
    pub owner: Option<(UnitId, GlobalId)>,
    pub is_guard: bool,
    /// For a guard: where it sends the calls that do not fit.
    pub fallback: Option<Cell>,
    /// It is, or has been, a transient unit's.
    pub is_transient: bool,
}

/// What a static object stands for.
#[derive(Clone, Copy)]
pub enum Static {
    Global(UnitId, GlobalId),
    Number(Atom),
}

#[derive(Default)]
pub struct Layout {
    options: lazyvm_lir::Options,
    /// Checks all LIR, and panics if it is wrong.
    pub verifies: bool,
    units: Vec<Unit>,
    cells: Vec<CellInfo>,
    /// Those that are not transient, in the order of their tagged offsets.
    statics: Vec<(u32, Static)>,
    /// What neither static objects nor profiles have taken.
    free: std::ops::Range<u32>,
    numbers: FxHashMap<Atom, u32>,
    import_count: u32,
    /// The first unit's globals by name, as far as that has been needed.
    names: FxHashMap<Arc<str>, GlobalId>,
    transients: Transients,
    pub sites: Sites,
}

impl Layout {
    pub fn new(options: lazyvm_lir::Options, area_bytes: u32) -> Layout {
        let mut cells = Vec::new();
        cells.resize_with(cell::FIRST_FREE.0 as usize / 8, CellInfo::default);
        Layout {
            options,
            units: vec![Unit::default()],
            cells,
            free: DATA_OFFSET..area_bytes,
            ..Layout::default()
        }
    }

    /// Has all code work for the heap profiler. None may have been made.
    pub fn start_probing(&mut self, follows_thunks: bool) -> Result<(), LowerError> {
        let counters_offset = self.new_profile(None, Probing::COUNTERS_BYTES)?;
        self.options.probing = Some(Probing {
            counters_offset,
            follows_thunks,
        });
        Ok(())
    }

    pub fn lowering(&self) -> lazyvm_lir::Options {
        self.options
    }

    pub fn probing(&self) -> Option<Probing> {
        self.options.probing
    }

    pub fn unit(&self, id: UnitId) -> &Unit {
        &self.units[id.0 as usize]
    }

    pub fn cell(&self, cell: Cell) -> &CellInfo {
        &self.cells[cell.0 as usize / 8]
    }

    pub fn cell_mut(&mut self, cell: Cell) -> &mut CellInfo {
        &mut self.cells[cell.0 as usize / 8]
    }

    pub fn static_at(&self, offset: u32) -> Static {
        let index = self.statics.binary_search_by_key(&offset, |entry| entry.0);
        index.map_or_else(
            |_| self.transients.statics[&offset],
            |index| self.statics[index].1,
        )
    }

    /// The code of the static object at `offset`, if it is a memo.
    pub fn memo(&self, offset: u32) -> Option<Cell> {
        let Static::Global(unit, id) = self.static_at(offset) else {
            return None;
        };
        let (unit, global) = (self.unit(unit), &self.unit(unit).program[id]);
        (global.hints.role == Some(Role::Memo) && matches!(global.def, Def::Thunk(_)))
            .then(|| unit.cells[id.index()])
    }

    /// Makes this the first unit. It must start with the globals that the first has now.
    ///
    /// # Panics
    /// If it does not, or an extern is not a function from `val`s to a `val`.
    pub fn extend(&mut self, program: Arc<Program>) -> Result<(), Stop> {
        let old = &self.unit(UnitId::FIRST).program.globals;
        let is_same = |(old, new): (&Global, &Global)| {
            let shape = |def: &Def| (std::mem::discriminant(def), def.signature());
            old.name == new.name
                && shape(&old.def) == shape(&new.def)
                && object_bytes(&old.def) == object_bytes(&new.def)
        };
        assert!(
            old.len() <= program.globals.len() && old.iter().zip(&program.globals).all(is_same)
        );
        let (statics, cells) = self.place(UnitId::FIRST, &program, old.len(), &[])?;
        let first = &mut self.units[0];
        first.program = program;
        first.statics.extend(statics);
        first.cells.extend(cells);
        Ok(())
    }

    /// Loads generated code until [`Layout::unload`]. Each extern is the first unit's global of the
    /// same name.
    pub fn load_generated(&mut self, program: Program) -> Result<UnitId, Stop> {
        let first = &self.units[0].program;
        let unnamed = first.ids().skip(self.names.len());
        (self.names).extend(unnamed.map(|id| (first[id].name.clone(), id)));
        let externs = externs_of(&program, |name| UnitId::FIRST.home(self.names[name]));
        let id = self.load(program, externs, true)?;
        self.units[id.0 as usize].family = Some(id);
        Ok(id)
    }

    fn load(
        &mut self,
        program: Program,
        externs: FxHashMap<GlobalId, Home>,
        is_transient: bool,
    ) -> Result<UnitId, Stop> {
        let spare = self.transients.spare_units.pop_if(|_| is_transient);
        let id = spare.unwrap_or_else(|| {
            self.units.push(Unit::default());
            UnitId(self.units.len() as u32 - 1)
        });
        self.units[id.0 as usize].claims = is_transient.then(Claims::default);
        let known = |home: &Home| {
            let unit = self.unit(UnitId::of(home.program));
            (
                unit.statics[home.global.index()],
                unit.cells[home.global.index()],
            )
        };
        let known = Vec::from_iter(program.ids().filter_map(|id| externs.get(&id).map(known)));
        let placed = self.place(id, &program, 0, &known);
        if placed.is_err() && is_transient {
            self.unload(id);
        }
        let unit = &mut self.units[id.0 as usize];
        (unit.statics, unit.cells) = placed?;
        (unit.program, unit.externs) = (Arc::new(program), Arc::new(externs));
        Ok(id)
    }

    /// The statics and cells of all but the first `skipped` globals. Those of the externs are
    /// given, unless they are the host's.
    fn place(
        &mut self,
        unit: UnitId,
        program: &Program,
        skipped: usize,
        externs: &[(u32, Cell)],
    ) -> Result<(Vec<u32>, Vec<Cell>), LowerError> {
        let (mut statics, mut cells, mut externs) = (Vec::new(), Vec::new(), externs.iter());
        for (id, global) in program.ids().zip(&program.globals).skip(skipped) {
            let is_extern = matches!(global.def, Def::Extern(_));
            if is_extern && let Some(&(offset, cell)) = externs.next() {
                statics.push(offset);
                cells.push(cell);
                continue;
            }
            let mut cell = Cell::INDIRECTION;
            if is_extern || global.def.body().is_some() {
                cell = self.new_cell(Some(unit))?;
                self.cell_mut(cell).owner = Some((unit, id));
            }
            if is_extern {
                self.cell_mut(cell).source = self.new_import(&global.def);
            }
            if let Def::Con(_, fields) = &global.def {
                for &field in fields.iter().filter(|field| is_static_number(**field)) {
                    self.number(unit, field)?;
                }
            }
            let pointer_tag = u32::from(!matches!(global.def, Def::Thunk(_)));
            let size_bytes = object_bytes(&global.def);
            statics.push(self.new_static(
                unit,
                Static::Global(unit, id),
                size_bytes,
                pointer_tag,
            )?);
            cells.push(cell);
        }
        Ok((statics, cells))
    }

    fn new_import(&mut self, def: &Def) -> Source {
        let arity = def.arity().expect("an import is a function");
        let signature = lazyvm_fleet::Signature::uniform(arity);
        assert!(def.signature() == Some(signature), "an import takes vals");
        self.import_count += 1;
        Source::Import {
            number: self.import_count - 1,
            arity: arity as u8,
        }
    }

    /// Makes the code behind a cell, unless that has been done.
    pub fn materialise(&mut self, cell: Cell) -> Result<(), Stop> {
        let CellInfo {
            source: Source::Missing,
            owner,
            ..
        } = *self.cell(cell)
        else {
            return Ok(());
        };
        let codes = if let Some((unit, global)) = owner {
            self.lower(unit, global)?
        } else if let Some(count) = cell::as_apply(cell) {
            lazyvm_lir::apply_codes(count, || self.new_cell(None))?
        } else {
            vec![match cell {
                cell::CATCH => lazyvm_lir::catch_code(),
                cell::RUN_ACTION => lazyvm_lir::run_code(cell, 1),
                cell::RUN_HANDLER => lazyvm_lir::run_code(cell, 2),
                cell::APPLICATION => lazyvm_lir::application_code(),
                _ => unreachable!("{cell:?} is the runtime's own"),
            }]
        };
        self.define(codes, owner);
        Ok(())
    }

    fn lower(&mut self, unit: UnitId, global: GlobalId) -> Result<Vec<Code>, Stop> {
        let (program, shares_thunks) = (
            self.unit(unit).program.clone(),
            self.unit(unit).shares_thunks,
        );
        let options = lazyvm_lir::Options {
            shares_thunks,
            ..self.options
        };
        let linker = &mut UnitLinker { layout: self, unit };
        let codes = with_stack_for(&program[global], || {
            lazyvm_lir::lower(&program, global, linker, options)
        })?;
        let once =
            (codes.iter()).filter(|it| matches!(&it.origin, Origin::Closure(it) if it.is_once));
        (self.units[unit.0 as usize].once_cells).extend(once.map(|code| code.cell));
        Ok(codes)
    }

    /// Puts each code behind its cell, and behind those of its loops.
    pub fn define(&mut self, codes: Vec<Code>, owner: Option<(UnitId, GlobalId)>) {
        for code in codes.into_iter().map(Arc::new) {
            if let Some(Err(cause)) = self.verifies.then(|| code.verify()) {
                panic!("the LIR is wrong: {cause}\n{code}");
            }
            let loops = (0..)
                .map(BlockId)
                .zip(&code.blocks)
                .filter_map(|(id, block)| Some((id, block.cell?)));
            for (block, cell) in loops.chain([(BlockId::ENTRY, code.cell)]) {
                let info = self.cell_mut(cell);
                (info.source, info.owner) = (Source::Code(code.clone(), block), owner);
            }
        }
    }

    fn claims_of(&mut self, unit: Option<UnitId>) -> Option<&mut Claims> {
        self.units[unit?.0 as usize].claims.as_mut()
    }

    pub fn new_cell(&mut self, unit: Option<UnitId>) -> Result<Cell, LowerError> {
        let is_transient = self.claims_of(unit).is_some();
        let spare = self.transients.spare_cells.pop_if(|_| is_transient);
        let cell = spare.unwrap_or(Cell(8 * self.cells.len() as u32));
        if cell.0 >= HEAT_OFFSET {
            return Err(LowerError);
        }
        if spare.is_none() {
            self.cells.push(CellInfo {
                is_transient,
                ..CellInfo::default()
            });
        }
        if let Some(claims) = self.claims_of(unit) {
            claims.cells.push(cell);
        }
        Ok(cell)
    }

    /// Profiles are apart from static objects, so that they cost an idle instance no page.
    pub fn new_profile(
        &mut self,
        unit: Option<UnitId>,
        size_bytes: usize,
    ) -> Result<u32, LowerError> {
        let size_bytes = size_bytes.next_multiple_of(8);
        let is_transient = self.claims_of(unit).is_some();
        let spare = is_transient.then(|| self.transients.spare_profiles.take(size_bytes));
        let offset = match spare.flatten() {
            Some(offset) => offset as u32,
            None => {
                self.free.end -= self.affordable(size_bytes)?;
                self.free.end
            }
        };
        if let Some(claims) = self.claims_of(unit) {
            claims.profiles.push(offset..offset + size_bytes as u32);
        }
        Ok(offset)
    }

    fn new_static(
        &mut self,
        unit: UnitId,
        what: Static,
        size_bytes: usize,
        tag: u32,
    ) -> Result<u32, LowerError> {
        let is_transient = self.claims_of(Some(unit)).is_some();
        let spare = is_transient.then(|| self.transients.spare_statics.take(size_bytes));
        let offset = tag
            + spare
                .flatten()
                .map_or(self.free.start, |offset| offset as u32);
        if spare.flatten().is_none() {
            self.free.start += self.affordable(size_bytes)?;
        }
        if let Some(claims) = self.claims_of(Some(unit)) {
            claims.statics.push((offset, size_bytes as u32));
            self.transients.statics.insert(offset, what);
        } else {
            self.statics.push((offset, what));
        }
        Ok(offset)
    }

    /// `size_bytes` is a whole number of words.
    fn affordable(&self, size_bytes: usize) -> Result<u32, LowerError> {
        (size_bytes < self.free.len())
            .then_some(size_bytes as u32)
            .ok_or(LowerError)
    }

    /// The tagged offset of a number that some constant or code of `unit` holds.
    pub fn offset_of_number(&self, unit: &Unit, number: Atom) -> u32 {
        unit.claims.as_ref().map_or(&self.numbers, |it| &it.numbers)[&number]
    }

    fn numbers_of(&mut self, unit: UnitId) -> &mut FxHashMap<Atom, u32> {
        let claims = self.units[unit.0 as usize].claims.as_mut();
        claims.map_or(&mut self.numbers, |it| &mut it.numbers)
    }

    fn number(&mut self, unit: UnitId, number: Atom) -> Result<u32, LowerError> {
        if let Some(&offset) = self.numbers_of(unit).get(&number) {
            return Ok(offset);
        }
        let size_bytes = 8 * layout::raw_words(8);
        let offset =
            self.new_static(unit, Static::Number(number), size_bytes, tag::OBJECT as u32)?;
        self.numbers_of(unit).insert(number, offset);
        Ok(offset)
    }
}

fn externs_of(program: &Program, home: impl Fn(&str) -> Home) -> FxHashMap<GlobalId, Home> {
    let externs = (program.ids()).filter(|&id| matches!(program[id].def, Def::Extern(_)));
    externs.map(|id| (id, home(&program[id].name))).collect()
}

/// Whether an atom stands for a number that is an object.
pub fn is_static_number(atom: Atom) -> bool {
    match atom {
        Atom::BoxedInt(n) => Value::small(n).is_none(),
        _ => matches!(atom, Atom::BoxedFloat(_)),
    }
}

fn object_bytes(def: &Def) -> usize {
    let limbs = |n: &IBig| n.as_sign_words().1.len();
    8 * match def {
        Def::Extern(_) | Def::Fun(_) => 1,
        Def::Thunk(_) => layout::STATIC_THUNK_WORDS,
        Def::Con(_, fields) => 1 + fields.len(),
        Def::Bytes(bytes) => layout::raw_words(bytes.len()),
        Def::Integer(n) => layout::raw_words(8 * limbs(n)),
    }
}

struct UnitLinker<'l> {
    layout: &'l mut Layout,
    unit: UnitId,
}

impl Linker for UnitLinker<'_> {
    fn global(&self, id: GlobalId) -> u32 {
        self.layout.unit(self.unit).statics[id.index()]
    }

    fn cell_of(&self, id: GlobalId) -> Cell {
        self.layout.unit(self.unit).cells[id.index()]
    }

    fn boxed(&mut self, number: Atom) -> Result<u32, LowerError> {
        self.layout.number(self.unit, number)
    }

    fn new_cell(&mut self) -> Result<Cell, LowerError> {
        self.layout.new_cell(Some(self.unit))
    }

    fn site(&mut self, place: lazyvm_fleet::Place) -> u16 {
        self.layout.sites.places.number(place, u16::MAX)
    }

    fn label(&mut self, name: &str) -> u16 {
        self.layout.sites.labels.number(name.into(), u16::MAX / 2)
    }
}
