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
mod memory;
mod native;
mod worker;

pub use native::warm_up;
pub use worker::Compiler;

use crate::area::Area;
use crate::frame::Returns;
use crate::layout::{Layout, UnitId};
use crate::machine::{Machine, Step};
use crate::options::{Stats, Stop, Tier};
use lazyvm_fleet::{Def, GlobalId};
use lazyvm_gc::Cell;
use lazyvm_lir::abi::cell;
use lazyvm_x64::{Compiled, Link, Profile};
use memory::CodeMemory;
use native::Routines;
use rustc_hash::FxHashSet;
use std::sync::Arc;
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
pub struct Progress {
    level: Level,
    /// Of its machine code.
    pub address: usize,
    /// The cell that it is the replacement of.
    pub replaces: Option<Cell>,
    /// The links to it that are not yet direct, with their addresses.
    links: Vec<(usize, Link)>,
    /// If it is transient: all the machine code that it has had, with the addresses.
    placed: Vec<(usize, Arc<Compiled>)>,
}

/// What the tiers have made of a cell. None of it is dropped before its unit.
#[derive(Default)]
pub struct Products {
    baseline: Option<Arc<Compiled>>,
    optimised: Option<Arc<Compiled>>,
    is_queued: bool,
    /// For the cell of a code's entry: where its profile is, or 0.
    profile_offset: u32,
}

/// What the tiers have done for an image.
#[derive(Default)]
pub struct Record {
    pub stats: Stats,
    /// The cells that have been given baseline code since the last unit was cut.
    warm: Vec<Cell>,
    /// The functions of the first unit that have been given to the optimiser.
    optimised: FxHashSet<GlobalId>,
    /// Whether the optimiser has a unit now. It gets one at a time.
    is_optimising: bool,
    /// Each cell that has a replacement, in order.
    replaced: Vec<Cell>,
}

pub struct Jit {
    routines: &'static Routines,
    /// None until some code is hot.
    memory: Option<CodeMemory>,
    largest_frame_bytes: usize,
    /// How many of [`Record::replaced`] it knows of.
    replaced_count: usize,
    /// Why machine code is leaving, if for a stop.
    stop: Option<Stop>,
    is_under_valgrind: bool,
}

impl Jit {
    /// None if everything is to be interpreted.
    pub fn new(area: Area, tier: Tier) -> Result<Option<Jit>, Stop> {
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
            largest_frame_bytes: 1024,
            replaced_count: 0,
            stop: None,
            is_under_valgrind: crate::valgrind::is_running(),
        }))
    }

    pub fn returns(&self) -> Returns {
        self.routines.returns
    }

    pub fn enter_runtime(&self) -> usize {
        self.routines.helpers.enter_runtime
    }

    pub fn indirection(&self) -> usize {
        self.routines.indirection
    }

    pub fn largest_frame_bytes(&self) -> usize {
        self.largest_frame_bytes
    }
}

/// The function that a cell's code is part of, if the optimiser has not seen it.
fn unoptimised_owner(layout: &Layout, cell: Cell) -> Option<GlobalId> {
    let (unit, global) = layout.cell(cell).owner?;
    let is_function = matches!(layout.unit(unit).program[global].def, Def::Fun(_));
    (unit == UnitId::FIRST && is_function && !layout.tiers.optimised.contains(&global))
        .then_some(global)
}

impl Machine {
    #[inline]
    fn jit(&mut self) -> &mut Jit {
        self.jit.as_mut().expect("the JIT is on")
    }

    /// Counts a call of a cell that has code. None if the call is to be interpreted.
    #[inline]
    pub(crate) fn call_compiled(&mut self, cell: Cell) -> Result<Option<Step>, Stop> {
        let (progress, heat) = (&self.loader.entry(cell).tier, self.area.heat(cell));
        match progress.level {
            Level::Interpreted if heat > 0 => {
                self.area.set_heat(cell, heat - 1);
                Ok(None)
            }
            // Baseline code does its own counting, and comes here when the count is used up.
            Level::Baseline if heat > 0 => Ok(Some(Step::Native(cell))),
            Level::Optimised => Ok(Some(Step::Native(cell))),
            _ => self.promote(cell).map(|()| Some(Step::Call(cell))),
        }
    }

    #[cold]
    fn promote(&mut self, cell: Cell) -> Result<(), Stop> {
        let started = self.profiler.is_some().then(Instant::now);
        let result = self.move_up(cell);
        if let (Some(profiler), Some(started)) = (&mut self.profiler, started) {
            profiler.note_compiling(started);
        }
        // Even a stop goes back through code that shares the pages that were written.
        if let Some(Err(stop)) = self.jit().memory.as_mut().map(CodeMemory::close) {
            self.broken = Some(stop.clone());
            return Err(stop);
        }
        result?;
        // The largest frame may have grown.
        self.reserve_stack(0)
    }

    fn move_up(&mut self, cell: Cell) -> Result<(), Stop> {
        let image = self.loader.image.clone();
        let (options, level) = (&image.options, self.loader.entry(cell).tier.level);
        let mut layout = image.layout.lock();
        if self.catch_up(&mut layout, cell)? {
            return Ok(());
        }
        if level == Level::Interpreted && !lazyvm_x64::is_within_budget(self.loader.code(cell).0) {
            self.area.set_heat(cell, i32::MAX);
            return Ok(());
        }
        let heat = match options.tier {
            Tier::Auto => options.thresholds[1].max(1) as i32,
            _ => 1 << 30,
        };
        self.area.set_heat(cell, heat);
        let info = layout.cell(cell);
        let transient = info.owner.filter(|_| info.is_transient);
        let job = match (options.tier, level) {
            (Tier::Optimised, _) => Some(self.compile_job(&layout, cell)),
            (_, Level::Interpreted) => return self.compile_baseline(&mut layout, cell),
            (Tier::Auto, _) if transient.is_some() => Some(self.compile_job(&layout, cell)),
            (Tier::Auto, _) => self.choose_job(&mut layout, cell),
            _ => None,
        };
        drop(layout);
        if options.tier == Tier::Auto
            && transient.is_some_and(|(unit, _)| self.heat_generated(unit, cell))
        {
            return Ok(());
        }
        // For transient code, see Note [Freeing code].
        let waits = options.jit_sync || options.tier == Tier::Optimised || transient.is_some();
        match job {
            Some(job) if waits => {
                job.run_here(&image.layout);
                self.catch_up(&mut image.layout.lock(), cell)?;
            }
            Some(job) => image.compiler.submit(job, &image.layout),
            // Tier 2 is at work, and may well make this code cold.
            None => self.area.set_heat(cell, heat.saturating_mul(8)),
        }
        Ok(())
    }

    /// Takes what the image has that is new. Tells whether that leaves nothing to do for `cell`.
    fn catch_up(&mut self, layout: &mut Layout, cell: Cell) -> Result<bool, Stop> {
        let known = std::mem::replace(&mut self.jit().replaced_count, layout.tiers.replaced.len());
        for &old in &layout.tiers.replaced[known..] {
            if self.loader.entry(old).replacement.is_none() {
                let new = layout.cell(old).replacement.expect("it is replaced");
                self.loader.replace(old, new);
            }
        }
        if self.loader.entry(cell).replacement.is_some() {
            return Ok(true);
        }
        let Some(compiled) = &layout.cell(cell).tier.optimised else {
            return Ok(false);
        };
        self.place(layout, cell, compiled, Level::Optimised)
            .map(|()| true)
    }

    fn back_end(&self) -> BackEnd {
        let options = &self.loader.image.options;
        match options.check_facts {
            true => lazyvm_x64::compile_checked,
            false if options.observing.time => lazyvm_x64::compile_mapped,
            false => lazyvm_x64::compile,
        }
    }

    fn compile_baseline(&mut self, layout: &mut Layout, cell: Cell) -> Result<(), Stop> {
        let (started, (code, entry)) = (Instant::now(), self.loader.code(cell));
        if layout.cell(code.cell).tier.profile_offset == 0 {
            let unit = layout.cell(code.cell).owner.map(|(unit, _)| unit);
            layout.cell_mut(code.cell).tier.profile_offset =
                layout.new_profile(unit, 4 * Profile::size_words(code))?;
        }
        let profile_offset = layout.cell(code.cell).tier.profile_offset;
        if layout.cell(cell).tier.baseline.is_none() {
            let tier = lazyvm_x64::Tier::Baseline { profile_offset };
            layout.cell_mut(cell).tier.baseline =
                Some(Arc::new(self.back_end()(code, entry, tier)));
            if !layout.cell(cell).is_transient {
                layout.tiers.warm.push(cell);
            }
            layout.tiers.stats.baseline_functions += 1;
        }
        self.loader.uses_profile(profile_offset);
        let compiled = layout.cell(cell).tier.baseline.as_ref();
        self.place(layout, cell, compiled.expect("it is made"), Level::Baseline)?;
        layout.tiers.stats.jit_time += started.elapsed();
        Ok(())
    }

    /// What tier 2 is to do for hot baseline code, unless it must wait.
    fn choose_job(&mut self, layout: &mut Layout, cell: Cell) -> Option<Job> {
        let info = layout.cell(cell);
        let is_in_first = info.owner.is_some_and(|(unit, _)| unit == UnitId::FIRST);
        if info.tier.is_queued || is_in_first && layout.tiers.is_optimising {
            return None;
        }
        let optimiser = self.loader.image.options.optimiser.clone();
        let Some(optimiser) = optimiser.filter(|_| unoptimised_owner(layout, cell).is_some())
        else {
            layout.cell_mut(cell).tier.is_queued = true;
            return Some(self.compile_job(layout, cell));
        };
        let warm = std::mem::take(&mut layout.tiers.warm).into_iter();
        let mut roots = Vec::from_iter(warm.filter_map(|cell| unoptimised_owner(layout, cell)));
        roots.sort_unstable();
        roots.dedup();
        layout.tiers.optimised.extend(&roots);
        layout.tiers.is_optimising = true;
        Some(Job::Optimise {
            program: layout.unit(UnitId::FIRST).program.clone(),
            roots,
            optimiser,
        })
    }

    fn compile_job(&self, layout: &Layout, cell: Cell) -> Job {
        let (code, entry) = self.loader.code(cell);
        let offset = layout.cell(code.cell).tier.profile_offset;
        // SAFETY: `compile_baseline` gave the profile this much room.
        let words = || unsafe {
            std::slice::from_raw_parts(self.area.at(offset), Profile::size_words(code))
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
    fn place(
        &mut self,
        layout: &Layout,
        cell: Cell,
        compiled: &Arc<Compiled>,
        level: Level,
    ) -> Result<(), Stop> {
        let jit = self.jit.as_mut().expect("the JIT is on");
        let memory = match &mut jit.memory {
            Some(memory) => memory,
            none => none.insert(CodeMemory::new(self.loader.image.system.code_bytes())?),
        };
        let address = memory.append(&compiled.bytes)?;
        jit.largest_frame_bytes = jit.largest_frame_bytes.max(compiled.frame_bytes);
        for (offset, map) in &compiled.frames {
            // SAFETY: the image keeps the map until `free_machine_code`, and the machine keeps the image.
            unsafe { self.frames.add_native(address + *offset as usize, map) };
        }
        for &link in &compiled.links {
            let at = address + link.offset as usize;
            let target = (self.loader.entry(link.cell).replacement).unwrap_or(link.cell);
            match &mut self.loader.entry_mut(target).tier {
                Progress {
                    level: Level::Optimised,
                    address,
                    ..
                } => memory.write(at, &link.direct(at, *address))?,
                progress => progress.links.push((at, link)),
            }
        }
        let progress = &mut self.loader.entry_mut(cell).tier;
        (progress.level, progress.address) = (level, address);
        if layout.cell(cell).is_transient {
            progress.placed.push((address, compiled.clone()));
        }
        for cell in [progress.replaces.unwrap_or(cell), cell] {
            self.area.set_code(cell, address);
            if level == Level::Optimised {
                for (at, link) in std::mem::take(&mut self.loader.entry_mut(cell).tier.links) {
                    memory.write(at, &link.direct(at, address))?;
                }
            }
        }
        self.note_placed(cell, address, compiled, level == Level::Optimised);
        Ok(())
    }

    /// Undoes [`Machine::place`] for the cells of dead units.
    pub(crate) fn free_machine_code(&mut self, cells: &[Cell]) {
        let Some(memory) = self.jit.as_mut().and_then(|jit| jit.memory.as_mut()) else {
            return;
        };
        for (address, compiled) in cells
            .iter()
            .flat_map(|&it| &self.loader.entry(it).tier.placed)
        {
            memory.free(*address, compiled.bytes.len());
            for (offset, _) in &compiled.frames {
                self.frames.remove_native(address + *offset as usize);
            }
        }
        for entry in self.loader.entries_mut() {
            entry.tier.links.retain(|&(at, _)| !memory.freed.has(at));
        }
    }
}
