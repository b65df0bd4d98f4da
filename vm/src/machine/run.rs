//! Runs a program's entry, as the last thing that a machine does.

use super::{Image, Machine};
use crate::base::{Options, Settings, Stats, Stop};
use crate::code::UnitId;
use crate::exec::Step;
use crate::host::{Exit, Outcome, Watch};
use crate::io::Access;
use crate::observe::{Trace, Warmth};
use lazyvm_fleet::Program;
use lazyvm_gc::Value;
use lazyvm_lir::abi::cell;
use std::sync::Arc;

/// Runs a program that `lazyvm_fleet::verify_executable` accepts, with the process's own access.
pub fn run(program: Program, options: Options, settings: Settings) -> Outcome {
    let options = Options {
        burns_fuel: settings.needs_fuel(),
        ..options
    };
    let machine = Image::new(Arc::new(program), options)
        .and_then(|image| Machine::new(image, settings, Access::of_process()));
    match machine {
        Err(stop) => Outcome::without_stats(stop),
        Ok(mut machine) => machine.watch().over(move |report| {
            let exit = machine.start_entry();
            report(machine.finish(exit))
        }),
    }
}

impl Machine {
    /// Calls the entry. Exports no longer keep constants alive, and nothing recovers from a stop.
    ///
    /// # Panics
    /// If the program has no entry.
    pub fn start_entry(&mut self) -> Exit {
        let layout = self.image.code.layout.lock();
        let entry = layout.unit(UnitId::FIRST).program.entry;
        drop(layout);
        let entry = self.mutator.loader.global(entry.expect("it has an entry"));
        self.is_final = true;
        self.calls.begin_last_turn(&mut self.mutator);
        self.observer.start(&mut self.mutator);
        // A small first nursery gives even a small program a census.
        if !self.image.code.options.observing.heap {
            self.mutator.heap.expect_work();
        }
        if let Err(stop) = self
            .calls
            .push_boundary(&mut self.mutator, self.threads.running_id())
        {
            return Exit::Stopped(stop);
        }
        self.mutator.area.set_values(&[entry, Value::UNIT]);
        self.proceed(Step::Call(cell::RUN_ACTION))
    }

    pub fn watch(&mut self) -> Watch {
        Watch::new(&self.mutator, &mut self.io)
    }

    /// Of the last exception.
    pub fn trace(&self) -> Trace {
        self.observer.traces.last(&self.image.code.layout.lock())
    }

    /// Closes the files of a program whose entry has ended so.
    pub fn finish(&mut self, exit: Exit) -> Outcome {
        let is_traced = matches!(exit, Exit::Raised(_)) || self.observer.traces.is_kept();
        let trace = if is_traced {
            self.trace()
        } else {
            Default::default()
        };
        let (stats, mut profile) = (self.stats(), self.observer.finish_profile(&self.mutator));
        if let (Some(profile), Some(jit)) = (&mut profile, &self.jit) {
            profile.versions = jit.versions(&self.mutator);
        }
        let mut stop = match exit {
            Exit::Returned(_) => Stop::Exit(0),
            Exit::Raised(exception) => Stop::Uncaught(self.describe(&exception)),
            Exit::Stopped(stop) => stop,
            Exit::Host(_) => Stop::Fault("the program called a host that does not answer".into()),
        };
        if let Err(failure) = self.io.close_all(&self.mutator.interrupt)
            && stop == Stop::Exit(0)
        {
            stop = failure;
        }
        Outcome {
            stop,
            stats,
            trace,
            profile,
        }
    }

    /// The compiler's figures are those of the whole image.
    pub fn stats(&self) -> Stats {
        let mut stats = self.image.tiers.stats();
        stats.heap = self.mutator.heap.stats();
        stats.warm_up_time = self
            .observer
            .warmth
            .map_or(Default::default(), Warmth::warm_up_time);
        stats.events = self.mutator.events();
        stats
    }
}
