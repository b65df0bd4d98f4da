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

mod memory;
mod unit;
mod worker;

use crate::area::Area;
use crate::frame::Returns;
use crate::loader::UnitId;
use crate::machine::{Machine, Step};
use crate::options::{Stats, Stop, Successor, Tier};
use crate::system::Limits;
use lazyvm_fleet::{Def, GlobalId, Program};
use lazyvm_gc::Cell;
use lazyvm_lir::abi::{Helpers, cell};
use lazyvm_x64::{Compiled, Link, Profile, Stubs};
use memory::CodeMemory;
use rustc_hash::{FxHashMap, FxHashSet};
use std::time::{Duration, Instant};
use worker::{BackEnd, Job, Product, Worker};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    #[default]
    Interpreted,
    Baseline,
    /// Still baseline code, but tier 2 has it.
    Queued,
    Optimised,
}

/// How far a cell has come.
#[derive(Clone, Default)]
pub struct Progress {
    level: Level,
    /// Of its machine code.
    address: usize,
    /// For the cell of a code's entry: where its profile is, or 0.
    profile_offset: u32,
    /// The cell that it is the replacement of.
    replaces: Option<Cell>,
    /// The links to it that are not yet direct, with their addresses.
    links: Vec<(usize, Link)>,
}

pub struct Jit {
    memory: CodeMemory,
    pub returns: Returns,
    pub enter: usize,
    pub enter_runtime: usize,
    pub indirection: usize,
    pub largest_frame_bytes: usize,
    stats: Stats,
    worker: Option<Worker>,
    successor: Option<Successor>,
    /// The functions of the first unit that have been given to the optimiser.
    optimised: FxHashSet<GlobalId>,
    /// Whether the optimiser has a unit or the whole program now. It gets one at a time.
    optimising: bool,
    /// The first unit's globals, by name.
    names: FxHashMap<std::sync::Arc<str>, GlobalId>,
}

impl Jit {
    pub fn new(area: Area, limits: &Limits, successor: Option<Successor>) -> Result<Jit, Stop> {
        let (stubs, mut memory) = (Stubs::generate(), CodeMemory::new(limits)?);
        let base = memory.append(&stubs.bytes)?;
        memory.close()?;
        let helpers = Helpers {
            enter_runtime: base + stubs.helpers.enter_runtime,
            preserve_words: base + stubs.helpers.preserve_words,
            preserve_all: base + stubs.helpers.preserve_all,
            remember: base + stubs.helpers.remember,
        };
        // SAFETY: nothing else is using the registers yet.
        unsafe {
            (*area.registers()).helpers = helpers;
            (*area.registers()).force_cell = cell::FORCE.0.into();
        }
        let [interpreter, watermark, bottom] = stubs.runtime_returns.map(|offset| base + offset);
        Ok(Jit {
            memory,
            returns: Returns {
                interpreter,
                watermark,
                bottom,
                preserved: stubs.preserved_returns.map(|offset| base + offset),
            },
            enter: base + stubs.enter,
            enter_runtime: helpers.enter_runtime,
            indirection: base + stubs.indirection,
            largest_frame_bytes: 1024,
            stats: Stats::default(),
            worker: None,
            successor,
            optimised: FxHashSet::default(),
            optimising: false,
            names: FxHashMap::default(),
        })
    }

    pub fn stats(&self) -> Stats {
        self.stats.clone()
    }
}

impl Machine {
    fn jit(&mut self) -> &mut Jit {
        self.jit.as_mut().expect("the JIT is on")
    }

    /// Counts a call of a cell that has code. None if the call is to be interpreted.
    #[inline]
    pub fn call_compiled(&mut self, cell: Cell) -> Result<Option<Step>, Stop> {
        let (progress, heat) = (&self.loader.entry(cell).tier, self.area.heat(cell));
        match progress.level {
            Level::Interpreted if heat > 0 => {
                self.area.set_heat(cell, heat - 1);
                Ok(None)
            }
            // Baseline code does its own counting, and comes here when the count is used up.
            Level::Baseline | Level::Queued if heat > 0 => Ok(Some(Step::Native(progress.address))),
            Level::Optimised => Ok(Some(Step::Native(progress.address))),
            _ => self.promote(cell).map(|()| Some(Step::Call(cell))),
        }
    }

    #[cold]
    fn promote(&mut self, cell: Cell) -> Result<(), Stop> {
        self.installing(|machine| machine.move_up(cell))
    }

    fn move_up(&mut self, cell: Cell) -> Result<(), Stop> {
        let level = self.loader.entry(cell).tier.level;
        if level == Level::Interpreted && !lazyvm_x64::is_within_budget(self.loader.code(cell).0) {
            self.area.set_heat(cell, i32::MAX);
            return Ok(());
        }
        let next_heat = if self.options.tier == Tier::Auto && level == Level::Interpreted {
            self.options.thresholds[1].max(1)
        } else {
            1 << 30
        };
        self.area.set_heat(cell, next_heat as i32);
        match (self.options.tier, level) {
            (Tier::Optimised, _) => {
                let product = self.compile_job(cell).run();
                self.install(product)?;
            }
            (_, Level::Interpreted) => self.compile_baseline(cell)?,
            (Tier::Auto, Level::Baseline) => self.queue(cell)?,
            _ => {}
        }
        Ok(())
    }

    fn back_end(&self) -> BackEnd {
        match self.options.check_facts {
            true => lazyvm_x64::compile_checked,
            false => lazyvm_x64::compile,
        }
    }

    fn compile_baseline(&mut self, cell: Cell) -> Result<(), Stop> {
        let started = Instant::now();
        let (code, entry) = self.loader.code(cell);
        let code = code.clone();
        if self.loader.entry(code.cell).tier.profile_offset == 0 {
            self.loader.entry_mut(code.cell).tier.profile_offset =
                self.loader.new_data(4 * Profile::size_words(&code))?;
        }
        let profile_offset = self.loader.entry(code.cell).tier.profile_offset;
        let compiled = self.back_end()(&code, entry, lazyvm_x64::Tier::Baseline { profile_offset });
        self.place(cell, compiled, Level::Baseline)?;
        self.jit().stats.baseline_functions += 1;
        self.jit().stats.jit_time += started.elapsed();
        Ok(())
    }

    /// The function that a cell's code is part of, if the optimiser could yet improve it.
    fn unoptimised_owner(&self, cell: Cell) -> Option<GlobalId> {
        let (unit, global) = self
            .loader
            .entry(cell)
            .owner
            .filter(|_| self.options.optimiser.is_some())?;
        let is_function = matches!(self.loader.unit(unit).program[global].def, Def::Fun(_));
        (unit == UnitId::FIRST && is_function && !self.jit.as_ref()?.optimised.contains(&global))
            .then_some(global)
    }

    fn queue(&mut self, cell: Cell) -> Result<(), Stop> {
        if let Some(successor) = self
            .jit()
            .successor
            .take()
            .filter(|_| self.host.can_rewind())
        {
            self.jit().optimising = true;
            self.submit(Job::Succeed(successor))?;
        }
        let first_unit = self
            .loader
            .entry(cell)
            .owner
            .is_some_and(|(unit, _)| unit == UnitId::FIRST);
        if first_unit && self.jit().optimising {
            // The unit may well make this code cold, so look again later.
            self.area
                .set_heat(cell, 8 * self.options.thresholds[1].max(1) as i32);
            return Ok(());
        }
        let job = match (self.unoptimised_owner(cell), self.options.optimiser.clone()) {
            (Some(_), Some(optimiser)) => {
                self.area
                    .set_heat(cell, self.options.thresholds[1].max(1) as i32);
                let warm = self
                    .loader
                    .cells()
                    .filter(|&cell| self.loader.entry(cell).tier.level > Level::Interpreted);
                let mut roots: Vec<GlobalId> = warm
                    .filter_map(|cell| self.unoptimised_owner(cell))
                    .collect();
                roots.sort_unstable();
                roots.dedup();
                self.jit().optimised.extend(&roots);
                self.jit().optimising = true;
                Job::Optimise {
                    program: self.loader.unit(UnitId::FIRST).program.clone(),
                    roots,
                    optimiser,
                }
            }
            _ => {
                self.loader.entry_mut(cell).tier.level = Level::Queued;
                self.compile_job(cell)
            }
        };
        self.submit(job)
    }

    fn submit(&mut self, job: Job) -> Result<(), Stop> {
        if self.options.jit_sync {
            return self.install(job.run());
        }
        let (jit, interrupt) = (self.jit.as_mut().expect("the JIT is on"), &self.interrupt);
        // If the worker has died, the code stays in its tier.
        _ = jit
            .worker
            .get_or_insert_with(|| Worker::start(interrupt))
            .jobs
            .send(job);
        Ok(())
    }

    fn compile_job(&self, cell: Cell) -> Job {
        let (code, entry) = self.loader.code(cell);
        let offset = self.loader.entry(code.cell).tier.profile_offset;
        // SAFETY: `compile_baseline` gave the profile this much room.
        let words = || unsafe {
            std::slice::from_raw_parts(self.area.at(offset), Profile::size_words(code))
        };
        Job::Compile {
            back_end: self.back_end(),
            cell,
            code: code.clone(),
            entry,
            profile: (offset != 0).then(|| Profile::new(code, words())),
        }
    }

    /// Installs what the worker has finished.
    pub fn install_finished(&mut self) -> Result<(), Stop> {
        self.installing(|machine| {
            while let Some(product) =
                (machine.jit().worker.as_ref()).and_then(|worker| worker.products.try_recv().ok())
            {
                machine.install(product)?;
            }
            Ok(())
        })
    }

    /// Runs something that may write code. Even a stop goes back through code that
    /// shares its pages, so they are closed whatever happens.
    fn installing(
        &mut self,
        install: impl FnOnce(&mut Self) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let result = install(self);
        self.jit().memory.close()?;
        result?;
        // The largest frame may have grown.
        self.reserve_stack(0)
    }

    fn install(&mut self, (product, time): (Product, Duration)) -> Result<(), Stop> {
        self.jit().stats.jit_time += time;
        let can_rewind = matches!(product, Product::Successor(_)) && self.host.can_rewind();
        match product {
            Product::Compiled(cell, compiled) => {
                self.jit().stats.optimised_functions += 1;
                self.place(cell, compiled, Level::Optimised)
            }
            Product::Unit(program) => self.install_unit(program),
            Product::Successor(program) if can_rewind => {
                self.superseding = Some(program);
                Err(Stop::Superseded)
            }
            Product::Successor(_) | Product::Nothing => {
                self.jit().optimising = false;
                Ok(())
            }
        }
    }

    fn install_unit(&mut self, program: Program) -> Result<(), Stop> {
        let (jit, first) = (
            self.jit.as_mut().expect("the JIT is on"),
            &self.loader.unit(UnitId::FIRST).program,
        );
        jit.optimising = false;
        if jit.names.is_empty() {
            jit.names = first.ids().map(|id| (first[id].name.clone(), id)).collect();
        }
        let id = self.loader.load(program, |name| jit.names[name])?;
        let (unit, first) = (self.loader.unit(id), self.loader.unit(UnitId::FIRST));
        let exports = unit
            .program
            .globals
            .iter()
            .zip(&unit.cells)
            .filter(|(global, _)| global.exported);
        let pairs: Vec<_> = exports
            .map(|(global, &new)| (first.cells[jit.names[&global.name].index()], new))
            .collect();
        for (old, new) in pairs {
            self.loader.entry_mut(old).replacement = Some(new);
            self.loader.entry_mut(new).tier.replaces = Some(old);
            self.area.set_code(old, jit.enter_runtime);
        }
        Ok(())
    }

    /// Puts machine code in memory, and behind its cell.
    fn place(&mut self, cell: Cell, compiled: Compiled, level: Level) -> Result<(), Stop> {
        let jit = self.jit.as_mut().expect("the JIT is on");
        let address = jit.memory.append(&compiled.bytes)?;
        jit.largest_frame_bytes = jit.largest_frame_bytes.max(compiled.frame_bytes);
        for (offset, map) in compiled.frames {
            self.frames.add_native(address + offset as usize, map);
        }
        for link in compiled.links {
            let (at, target) = (
                address + link.offset as usize,
                self.loader
                    .entry(link.cell)
                    .replacement
                    .unwrap_or(link.cell),
            );
            match &mut self.loader.entry_mut(target).tier {
                Progress {
                    level: Level::Optimised,
                    address,
                    ..
                } => jit.memory.write(at, &link.direct(at, *address))?,
                progress => progress.links.push((at, link)),
            }
        }
        let progress = &mut self.loader.entry_mut(cell).tier;
        (progress.level, progress.address) = (level, address);
        for cell in progress.replaces.into_iter().chain([cell]) {
            self.area.set_code(cell, address);
            if level == Level::Optimised {
                for (at, link) in std::mem::take(&mut self.loader.entry_mut(cell).tier.links) {
                    jit.memory.write(at, &link.direct(at, address))?;
                }
            }
        }
        Ok(())
    }
}
