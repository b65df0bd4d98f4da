//! Decides what becomes of a cell whose count has run out.

use super::memory::CodeMemory;
use super::record::Record;
use super::sample::Verdict;
use super::worker::{BackEnd, Job};
use super::{Jit, Level, chain, inspect};
use crate::base::{Stop, Tier};
use crate::code::Layout;
use crate::exec::Mutator;
use crate::generated::Generated;
use crate::observe::Observer;
use lazyvm_fleet::Rep;
use lazyvm_gc::{Cell, Value};
use lazyvm_hot::Entrance;
use lazyvm_lir::{Profile, Profiled};
use std::sync::Arc;
use std::time::Instant;

/// All that moving a cell up a tier may use. The guest is at a call of that cell: its arguments are
/// in the registers, and the stack can be walked.
pub struct Promotion<'m> {
    pub jit: &'m mut Jit,
    pub mutator: &'m mut Mutator,
    pub generated: &'m mut Generated,
    pub observer: &'m mut Observer,
}

impl Promotion<'_> {
    #[cold]
    pub fn promote(&mut self, cell: Cell) -> Result<(), Stop> {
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
        let (image, shared) = (self.mutator.loader.image.clone(), self.jit.shared.clone());
        let (options, level) = (&image.options, self.jit.level(self.mutator.area, cell));
        if level == Level::Baseline && options.tier == Tier::Auto {
            self.end_chains(cell);
        }
        let (mut layout, mut record) = shared.store().lock();
        if self.catch_up(&layout, &mut record, cell)? {
            return Ok(());
        }
        if !self.jit.is_warm(self.mutator.area, cell) && !self.warm(&layout, &mut record, cell) {
            return Ok(());
        }
        self.restart_count(cell);
        // A guard has no use for a profile: it expects each test to pass.
        let is_final = options.tier == Tier::Optimised || layout.cell(cell).is_guard;
        if level == Level::Interpreted && !is_final {
            self.compile_baseline(&mut layout, &mut record, cell)?;
            self.compile_warm(&mut layout, &mut record)?;
            if !self.jit.sampler.is_outer(cell) {
                return Ok(());
            }
        }
        let verdict = match options.tier {
            _ if is_final => Verdict::Finish,
            Tier::Auto => self.sample(&layout, &mut record, cell),
            _ => Verdict::Wait,
        };
        // For transient code, see Note [Freeing code].
        let waits = options.jit_sync || layout.cell(cell).is_transient;
        let (job, waits) = match verdict {
            Verdict::Wait => return Ok(()),
            Verdict::Yield => {
                drop((layout, record));
                self.jit.sampler.give_way();
                return Ok(());
            }
            Verdict::Optimise(job) => (Job::Optimise(job), waits),
            Verdict::Finish => {
                // The back end takes far less time than it would wait for the optimiser.
                let (waits, is_busy) = (waits || is_final, record.is_optimising);
                let was_queued = std::mem::replace(&mut record.products(cell).is_queued, true);
                if was_queued && !waits && !is_busy {
                    return Ok(());
                }
                let job = self.compile_job(&layout, &mut record, cell);
                if !waits {
                    self.expect_final(cell);
                }
                if !waits && is_busy {
                    drop((layout, record));
                    job.run_here(shared.store());
                    return Ok(());
                }
                (job, waits)
            }
        };
        drop((layout, record));
        if !waits {
            // If the system refuses a thread, the code stays in its tier.
            shared.compiler.send(job);
            return Ok(());
        }
        let private = job.run_here(shared.store());
        let (layout, mut record) = shared.store().lock();
        self.take_replacements(&record)?;
        if let Some(private) = private {
            let heap = &mut self.mutator.heap;
            if let Some((unit, size)) = private.unit {
                self.generated.adopt(heap, private.family, unit, size);
            }
            for (old, new) in private.replaced {
                self.replace(old, new)?;
            }
        }
        self.catch_up(&layout, &mut record, cell).map(drop)
    }

    /// Starts the count that leads to tier 2.
    pub(super) fn restart_count(&mut self, cell: Cell) {
        let options = &self.mutator.loader.image.options;
        let heat = match options.tier {
            Tier::Auto => options.thresholds[1].max(1) as i32,
            _ => 1 << 30,
        };
        self.mutator.area.set_heat(cell, heat);
    }

    /// Once for each cell of a unit. See Note [Ending chains].
    #[allow(unsafe_code)]
    fn end_chains(&mut self, cell: Cell) {
        let progress = &mut self.jit.progress[self.mutator.area.entry_index(cell)];
        if std::mem::replace(&mut progress.has_ended_chains, true) {
            return;
        }
        let entrance = {
            let layout = self.jit.shared.store().layout.lock();
            let owner = layout
                .cell(cell)
                .owner
                .filter(|it| layout.unit(it.0).generation > 0);
            let (code, block) = self.mutator.loader.code(cell);
            owner.and_then(|(unit, global)| Entrance::new(cell, unit.home(global), code, block))
        };
        if let Some(entrance) = entrance {
            let params = entrance
                .params()
                .iter()
                .zip(inspect::arguments(self.mutator, &entrance));
            let live = params.filter(|(it, _)| it.rep() == Rep::Val && entrance.reads(**it));
            let values = Vec::from_iter(live.map(|(_, word)| Value(word)));
            let entered = if entrance.is_thunk() {
                values[0]
            } else {
                Value::UNIT
            };
            // SAFETY: a promotion is at a call of its cell.
            unsafe { chain::end_chains(self.mutator, values, entered, &mut self.jit.wasted_steps) };
        }
    }

    fn take_replacements(&mut self, record: &Record) -> Result<(), Stop> {
        let known = std::mem::replace(&mut self.jit.replaced_count, record.replaced.len());
        for &(old, new) in &record.replaced[known..] {
            self.replace(old, new)?;
            self.jit.sampler.note_replaced();
        }
        Ok(())
    }

    /// Takes what the image has that is new. Tells whether that leaves nothing to do for `cell`.
    fn catch_up(&mut self, layout: &Layout, record: &mut Record, cell: Cell) -> Result<bool, Stop> {
        self.take_replacements(record)?;
        if self.mutator.loader.entry(cell).replacement.is_some() {
            return Ok(true);
        }
        let Some(compiled) = &record.products(cell).optimised else {
            return Ok(false);
        };
        self.place(layout, cell, compiled, Level::Optimised)?;
        self.place_finished(layout, record).map(|()| true)
    }

    fn back_end(&self) -> BackEnd {
        let options = &self.mutator.loader.image.options;
        match options.check_facts {
            true => lazyvm_x64::compile_checked,
            false if options.observing.time => lazyvm_x64::compile_mapped,
            false => lazyvm_x64::compile,
        }
    }

    pub(super) fn compile_baseline(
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
            let tier = lazyvm_x64::Tier::Baseline {
                cell,
                profile_offset,
            };
            record.products(cell).baseline = Some(Arc::new(self.back_end()(code, entry, tier)));
            record.stats.baseline_functions += 1;
        }
        self.mutator.loader.uses_profile(profile_offset);
        let compiled = record.products(cell).baseline.as_ref();
        self.place(layout, cell, compiled.expect("it is made"), Level::Baseline)?;
        record.stats.jit_time += started.elapsed();
        Ok(())
    }

    /// What baseline code has recorded of a cell's code, if there has been any.
    #[allow(unsafe_code)]
    pub(super) fn profile(&self, record: &mut Record, cell: Cell) -> Option<Profile> {
        let (code, area) = (self.mutator.loader.code(cell).0, self.mutator.area);
        let offset = record.products(code.cell).profile_offset;
        // SAFETY: `compile_baseline` gave the profile this much room.
        let words =
            || unsafe { std::slice::from_raw_parts(area.at(offset), Profile::size_words(code)) };
        (offset != 0).then(|| Profile::new(code, words()))
    }

    /// The profile of one code, for the final code of a cell.
    fn profile_for(
        &self,
        layout: &Layout,
        record: &mut Record,
        of: Cell,
        cell: Cell,
    ) -> Option<Profile> {
        let mut profile = self.profile(record, of)?;
        // See Note [Freeing code].
        let unit = |cell| layout.cell(cell).owner.map(|(unit, _)| unit);
        profile.forget_targets(|target| {
            layout.is_transient(target) && (unit(target).is_none() || unit(target) != unit(cell))
        });
        Some(profile)
    }

    fn compile_job(&self, layout: &Layout, record: &mut Record, cell: Cell) -> Job {
        let (loader, options) = (&self.mutator.loader, &self.mutator.loader.image.options);
        let (code, entry) = loader.code(cell);
        let profile = self.profile_for(layout, record, cell, cell);
        let subject = Profiled {
            code,
            profile: profile.as_ref(),
        };
        let mut callees = Vec::new();
        // The time profiler tells code apart by its address, and a frame keeps only one code loaded.
        if !options.observing.time && !layout.is_transient(cell) {
            for callee in lazyvm_lir::wanted_callees(subject) {
                // A copy would not be replaced along with the function.
                let is_final = record.products(callee).is_queued
                    && self.jit.level(self.mutator.area, callee) > Level::Interpreted
                    && loader.entry(callee).replacement.is_none();
                if is_final && !layout.is_transient(callee) {
                    let profile = self.profile_for(layout, record, callee, cell);
                    callees.push((loader.code(callee).0.clone(), profile));
                }
            }
        }
        Job::Compile {
            back_end: self.back_end(),
            cell,
            code: code.clone(),
            entry,
            profile,
            callees,
            passes: options.back_end,
        }
    }
}
