//! Moves hot code up the tiers.
//!
//! Each cell counts its calls down. The first time that the count runs out, its
//! code is compiled on the spot by the baseline tier. The second time it goes to
//! tier 2, and keeps running meanwhile.
//!
//! Tier 2 has two steps. Hot globals that the optimiser has not seen go to it as
//! a unit, and the unit's code then takes their place and warms up in its turn.
//! Hot code that the optimiser has nothing more to do for goes to the back end,
//! with its profile. That machine code is final, so calls to it are made direct.
//!
//! Note [Sharing code]
//! What a tier makes belongs to the image, and is made once. Counts and profiles belong to
//! an instance. Whenever a count runs out, the instance first takes the best that its image
//! has by then, so nothing need tell it. It copies machine code to pages of its own: those
//! can be written while it is stopped, whatever other threads are running.

mod announce;
#[allow(unsafe_code)]
mod memory;
mod native;
mod worker;

pub use native::warm_up;

use crate::base::{Area, Background, Stats, Stop, Tier, lock};
use crate::code::{CodeImage, Layout, SharedLayout, UnitId};
use crate::exec::{Frames, Mutator, Step};
use crate::generated::Generated;
use crate::observe::Observer;
use lazyvm_fleet::{Def, GlobalId};
use lazyvm_gc::Cell;
use lazyvm_lir::abi::cell;
use lazyvm_x64::{Compiled, Link, Profile};
use memory::CodeMemory;
use native::Routines;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Instant;
use worker::{BackEnd, Job};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    #[default]
    Interpreted,
    Baseline,
    Optimised,
}

/// How far a cell has come in one instance.
#[derive(Default)]
struct Progress {
    level: Level,
    /// Of its machine code.
    address: usize,
    /// The links to it that are not yet direct, with their addresses.
    links: Vec<(usize, Link)>,
    /// If it is transient: all the machine code that it has had, with the addresses.
    placed: Vec<(usize, Arc<Compiled>)>,
}

/// What the tiers have made of a cell. None of it is dropped before its unit.
#[derive(Default)]
struct Products {
    baseline: Option<Arc<Compiled>>,
    optimised: Option<Arc<Compiled>>,
    is_queued: bool,
    /// For the cell of a code's entry: where its profile is, or 0.
    profile_offset: u32,
}

/// What the tiers have done for an image.
#[derive(Default)]
struct Record {
    stats: Stats,
    products: FxHashMap<Cell, Products>,
    /// The cells that have been given baseline code since the last unit was cut.
    warm: Vec<Cell>,
    /// The functions of the first unit that have been given to the optimiser.
    optimised: FxHashSet<GlobalId>,
    /// Whether the optimiser has a unit now. It gets one at a time.
    is_optimising: bool,
    /// Each cell that has a replacement, in order.
    replaced: Vec<Cell>,
}

impl Record {
    fn products(&mut self, cell: Cell) -> &mut Products {
        self.products.entry(cell).or_default()
    }
}

/// Where jobs leave their results.
struct Store {
    layout: Arc<SharedLayout>,
    record: Mutex<Record>,
}

impl Store {
    /// Whoever needs both takes them in this order.
    fn lock(&self) -> (MutexGuard<'_, Layout>, MutexGuard<'_, Record>) {
        (self.layout.lock(), lock(&self.record))
    }
}

/// The tiers' part of an image. Dropping it waits for the job in hand, and no other starts.
pub struct SharedTiers {
    compiler: Background<Store>,
}

impl SharedTiers {
    pub fn new(code: &CodeImage) -> SharedTiers {
        let store = Store {
            layout: code.layout.clone(),
            record: Mutex::default(),
        };
        SharedTiers {
            compiler: Background::new(store),
        }
    }

    fn store(&self) -> &Store {
        self.compiler.worker()
    }

    /// Only the compiler's figures are filled in.
    pub fn stats(&self) -> Stats {
        lock(&self.store().record).stats.clone()
    }
}

/// The tiers' part of one instance.
pub struct Jit {
    shared: Arc<SharedTiers>,
    /// In the order of the loader's entries. It may be shorter.
    progress: Vec<Progress>,
    routines: &'static Routines,
    /// None until some code is hot.
    memory: Option<CodeMemory>,
    /// How many of [`Record::replaced`] it knows of.
    replaced_count: usize,
    /// Why machine code is leaving, if for a stop.
    pub stop: Option<Stop>,
    pub is_under_valgrind: bool,
}

impl Jit {
    /// None if everything is to be interpreted.
    #[allow(unsafe_code)]
    pub fn new(shared: &Arc<SharedTiers>, area: Area, tier: Tier) -> Result<Option<Jit>, Stop> {
        if tier == Tier::Interpreter {
            return Ok(None);
        }
        let routines = Routines::get()?;
        // SAFETY: nothing else is using the registers yet.
        unsafe {
            (*area.registers()).helpers = routines.helpers;
            (*area.registers()).force_cell = cell::FORCE.0.into();
        }
        Ok(Some(Jit {
            routines,
            memory: None,
            shared: shared.clone(),
            progress: Vec::new(),
            replaced_count: 0,
            stop: None,
            is_under_valgrind: crate::base::valgrind::is_running(),
        }))
    }

    /// Ready for frames of machine code.
    pub fn new_frames(&self) -> Frames {
        Frames::new(self.routines.returns, 1024)
    }

    /// The stub that enters machine code.
    #[inline]
    pub fn enter(&self) -> usize {
        self.routines.enter
    }

    pub fn enter_runtime(&self) -> usize {
        self.routines.helpers.enter_runtime
    }

    pub fn indirection(&self) -> usize {
        self.routines.indirection
    }

    /// Of the machine code of a cell that has some.
    #[inline]
    pub fn address(&self, area: Area, cell: Cell) -> usize {
        self.progress[area.entry_index(cell)].address
    }

    #[inline]
    fn level(&self, area: Area, cell: Cell) -> Level {
        (self.progress.get(area.entry_index(cell))).map_or(Level::Interpreted, |it| it.level)
    }

    /// Counts a call of a cell that has code. None if the call is to be interpreted.
    #[inline]
    pub fn call(
        &mut self,
        cell: Cell,
        mutator: &mut Mutator,
        generated: &mut Generated,
        observer: &mut Observer,
    ) -> Result<Option<Step>, Stop> {
        let (area, heat) = (mutator.area, mutator.area.heat(cell));
        match self.level(area, cell) {
            Level::Interpreted if heat > 0 => {
                area.set_heat(cell, heat - 1);
                Ok(None)
            }
            // Baseline code does its own counting, and comes here when the count is used up.
            Level::Baseline if heat > 0 => Ok(Some(Step::Native(cell))),
            Level::Optimised => Ok(Some(Step::Native(cell))),
            _ => {
                let mut promotion = Promotion {
                    jit: self,
                    mutator,
                    generated,
                    observer,
                };
                promotion.promote(cell).map(|()| Some(Step::Call(cell)))
            }
        }
    }

    /// Drops all that the tiers have made of the cells of units that are about to be unloaded.
    pub fn forget(&mut self, mutator: &mut Mutator, cells: &[Cell]) {
        if let Some(memory) = &mut self.memory {
            for &cell in cells {
                let progress = self.progress.get_mut(mutator.area.entry_index(cell));
                for (address, compiled) in progress.map(std::mem::take).unwrap_or_default().placed {
                    memory.free(address, compiled.bytes.len());
                    for (offset, _) in &compiled.frames {
                        mutator.frames.remove_native(address + *offset as usize);
                    }
                }
            }
            for progress in &mut self.progress {
                progress.links.retain(|&(at, _)| !memory.freed.has(at));
            }
        }
        let mut record = lock(&self.shared.store().record);
        for cell in cells {
            record.products.remove(cell);
        }
    }
}

/// The function that a cell's code is part of, if the optimiser has not seen it.
fn unoptimised_owner(layout: &Layout, record: &Record, cell: Cell) -> Option<GlobalId> {
    let (unit, global) = layout.cell(cell).owner?;
    let is_function = matches!(layout.unit(unit).program[global].def, Def::Fun(_));
    (unit == UnitId::FIRST && is_function && !record.optimised.contains(&global)).then_some(global)
}

/// A cell's place in the table, which is made if it is missing.
fn progress_of<'p>(
    table: &'p mut Vec<Progress>,
    mutator: &mut Mutator,
    cell: Cell,
) -> &'p mut Progress {
    mutator.loader.entry_mut(cell);
    let index = mutator.area.entry_index(cell);
    table.resize_with(table.len().max(index + 1), Progress::default);
    &mut table[index]
}

/// All that moving a cell up a tier may use. The guest is at a call of that cell: its arguments are
/// in the registers, and the stack can be walked.
struct Promotion<'m> {
    jit: &'m mut Jit,
    mutator: &'m mut Mutator,
    generated: &'m mut Generated,
    observer: &'m mut Observer,
}

impl Promotion<'_> {
    #[cold]
    fn promote(&mut self, cell: Cell) -> Result<(), Stop> {
        let started = self.observer.profiler.is_some().then(Instant::now);
        let result = self.move_up(cell);
        if let (Some(profiler), Some(started)) = (&mut self.observer.profiler, started) {
            profiler.note_compiling(started);
        }
        // Even a stop goes back through code that shares the pages that were written.
        if let Some(Err(stop)) = self.jit.memory.as_mut().map(CodeMemory::close) {
            self.mutator.broken = Some(stop.clone());
            return Err(stop);
        }
        result?;
        // The largest frame may have grown.
        self.mutator.reserve_stack(0)
    }

    fn move_up(&mut self, cell: Cell) -> Result<(), Stop> {
        let image = self.mutator.loader.image.clone();
        let (options, level) = (&image.options, self.jit.level(self.mutator.area, cell));
        let shared = self.jit.shared.clone();
        let (mut layout, mut record) = shared.store().lock();
        if self.catch_up(&layout, &mut record, cell)? {
            return Ok(());
        }
        if level == Level::Interpreted
            && !lazyvm_x64::is_within_budget(self.mutator.loader.code(cell).0)
        {
            self.mutator.area.set_heat(cell, i32::MAX);
            return Ok(());
        }
        let heat = match options.tier {
            Tier::Auto => options.thresholds[1].max(1) as i32,
            _ => 1 << 30,
        };
        self.mutator.area.set_heat(cell, heat);
        let info = layout.cell(cell);
        let transient = info.owner.filter(|_| info.is_transient);
        let job = match (options.tier, level) {
            (Tier::Optimised, _) => Some(self.compile_job(&layout, &mut record, cell)),
            (_, Level::Interpreted) => {
                return self.compile_baseline(&mut layout, &mut record, cell);
            }
            (Tier::Auto, _) if transient.is_some() => {
                Some(self.compile_job(&layout, &mut record, cell))
            }
            (Tier::Auto, _) => self.choose_job(&layout, &mut record, cell),
            _ => None,
        };
        drop((layout, record));
        if options.tier == Tier::Auto
            && transient.is_some_and(|(unit, _)| self.generated.heat(self.mutator, unit, cell))
        {
            return Ok(());
        }
        // For transient code, see Note [Freeing code].
        let waits = options.jit_sync || options.tier == Tier::Optimised || transient.is_some();
        match job {
            Some(job) if waits => {
                job.run_here(shared.store());
                let (layout, mut record) = shared.store().lock();
                self.catch_up(&layout, &mut record, cell)?;
            }
            // If the system refuses a thread, the code stays in its tier.
            Some(job) => _ = shared.compiler.send(job),
            // Tier 2 is at work, and may well make this code cold.
            None => self.mutator.area.set_heat(cell, heat.saturating_mul(8)),
        }
        Ok(())
    }

    /// Takes what the image has that is new. Tells whether that leaves nothing to do for `cell`.
    fn catch_up(&mut self, layout: &Layout, record: &mut Record, cell: Cell) -> Result<bool, Stop> {
        let known = std::mem::replace(&mut self.jit.replaced_count, record.replaced.len());
        for &old in &record.replaced[known..] {
            if self.mutator.loader.entry(old).replacement.is_none() {
                let new = layout.cell(old).replacement.expect("it is replaced");
                self.mutator.loader.replace(old, new);
            }
        }
        if self.mutator.loader.entry(cell).replacement.is_some() {
            return Ok(true);
        }
        let Some(compiled) = &record.products(cell).optimised else {
            return Ok(false);
        };
        self.place(layout, cell, compiled, Level::Optimised)
            .map(|()| true)
    }

    fn back_end(&self) -> BackEnd {
        let options = &self.mutator.loader.image.options;
        match options.check_facts {
            true => lazyvm_x64::compile_checked,
            false if options.observing.time => lazyvm_x64::compile_mapped,
            false => lazyvm_x64::compile,
        }
    }

    fn compile_baseline(
        &mut self,
        layout: &mut Layout,
        record: &mut Record,
        cell: Cell,
    ) -> Result<(), Stop> {
        let (started, (code, entry)) = (Instant::now(), self.mutator.loader.code(cell));
        if record.products(code.cell).profile_offset == 0 {
            let unit = layout.cell(code.cell).owner.map(|(unit, _)| unit);
            record.products(code.cell).profile_offset =
                layout.new_profile(unit, 4 * Profile::size_words(code))?;
        }
        let profile_offset = record.products(code.cell).profile_offset;
        if record.products(cell).baseline.is_none() {
            let tier = lazyvm_x64::Tier::Baseline { profile_offset };
            record.products(cell).baseline = Some(Arc::new(self.back_end()(code, entry, tier)));
            if !layout.cell(cell).is_transient {
                record.warm.push(cell);
            }
            record.stats.baseline_functions += 1;
        }
        self.mutator.loader.uses_profile(profile_offset);
        let compiled = record.products(cell).baseline.as_ref();
        self.place(layout, cell, compiled.expect("it is made"), Level::Baseline)?;
        record.stats.jit_time += started.elapsed();
        Ok(())
    }

    /// What tier 2 is to do for hot baseline code, unless it must wait.
    fn choose_job(&mut self, layout: &Layout, record: &mut Record, cell: Cell) -> Option<Job> {
        let info = layout.cell(cell);
        let is_in_first = info.owner.is_some_and(|(unit, _)| unit == UnitId::FIRST);
        if record.products(cell).is_queued || is_in_first && record.is_optimising {
            return None;
        }
        let optimiser = self.mutator.loader.image.options.optimiser.clone();
        let Some(optimiser) =
            optimiser.filter(|_| unoptimised_owner(layout, record, cell).is_some())
        else {
            record.products(cell).is_queued = true;
            return Some(self.compile_job(layout, record, cell));
        };
        let warm = std::mem::take(&mut record.warm).into_iter();
        let mut roots =
            Vec::from_iter(warm.filter_map(|cell| unoptimised_owner(layout, record, cell)));
        roots.sort_unstable();
        roots.dedup();
        record.optimised.extend(&roots);
        record.is_optimising = true;
        Some(Job::Optimise {
            program: layout.unit(UnitId::FIRST).program.clone(),
            roots,
            optimiser,
        })
    }

    #[allow(unsafe_code)]
    fn compile_job(&self, layout: &Layout, record: &mut Record, cell: Cell) -> Job {
        let (code, entry) = self.mutator.loader.code(cell);
        let offset = record.products(code.cell).profile_offset;
        // SAFETY: `compile_baseline` gave the profile this much room.
        let words = || unsafe {
            std::slice::from_raw_parts(self.mutator.area.at(offset), Profile::size_words(code))
        };
        let mut profile = (offset != 0).then(|| Profile::new(code, words()));
        if let Some(profile) = &mut profile {
            // See Note [Freeing code].
            let unit = |cell| layout.cell(cell).owner.map(|(unit, _)| unit);
            profile.forget_targets(|target| {
                layout.is_transient(target)
                    && (unit(target).is_none() || unit(target) != unit(cell))
            });
        }
        Job::Compile {
            back_end: self.back_end(),
            cell,
            code: code.clone(),
            entry,
            profile,
        }
    }

    /// Puts machine code of the image in memory, and behind its cell.
    #[allow(unsafe_code)]
    fn place(
        &mut self,
        layout: &Layout,
        cell: Cell,
        compiled: &Arc<Compiled>,
        level: Level,
    ) -> Result<(), Stop> {
        let jit = &mut *self.jit;
        let memory = match &mut jit.memory {
            Some(memory) => memory,
            none => none.insert(CodeMemory::new(
                self.mutator.loader.image.system.code_bytes(),
            )?),
        };
        let address = memory.append(&compiled.bytes)?;
        let largest = &mut self.mutator.frames.largest_native_bytes;
        *largest = compiled.frame_bytes.max(*largest);
        for (offset, map) in &compiled.frames {
            // SAFETY: the record keeps the map until `Jit::forget`, and the instance keeps the record.
            unsafe {
                self.mutator
                    .frames
                    .add_native(address + *offset as usize, map)
            };
        }
        for &link in &compiled.links {
            let at = address + link.offset as usize;
            let target = (self.mutator.loader.entry(link.cell).replacement).unwrap_or(link.cell);
            match progress_of(&mut jit.progress, self.mutator, target) {
                Progress {
                    level: Level::Optimised,
                    address,
                    ..
                } => memory.write(at, &link.direct(at, *address))?,
                progress => progress.links.push((at, link)),
            }
        }
        let progress = progress_of(&mut jit.progress, self.mutator, cell);
        (progress.level, progress.address) = (level, address);
        if layout.cell(cell).is_transient {
            progress.placed.push((address, compiled.clone()));
        }
        for cell in [
            self.mutator.loader.entry(cell).replaces.unwrap_or(cell),
            cell,
        ] {
            self.mutator.area.set_code(cell, address);
            if level == Level::Optimised {
                for (at, link) in
                    std::mem::take(&mut progress_of(&mut jit.progress, self.mutator, cell).links)
                {
                    memory.write(at, &link.direct(at, address))?;
                }
            }
        }
        self.note_placed(cell, address, compiled, level == Level::Optimised);
        Ok(())
    }
}
