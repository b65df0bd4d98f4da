//! Runs a program's entry, as the last thing that a machine does.

use crate::access::Access;
use crate::call::Exit;
use crate::image::Image;
use crate::layout::UnitId;
use crate::machine::{Machine, Step};
use crate::observe::Warmth;
use crate::options::{Options, Outcome, Settings, Stats, Stop};
use lazyvm_fleet::Program;
use lazyvm_gc::Value;
use lazyvm_lir::abi::cell;
use std::sync::Arc;

/// Runs a program that `lazyvm_fleet::verify_executable` accepts, with the process's own access.
pub fn run(program: Program, options: Options, settings: Settings) -> Outcome {
    let options = Options {
        burns_fuel: settings.fuel.is_some(),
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
        let layout = self.loader.image.layout.lock();
        let entry = layout.unit(UnitId::FIRST).program.entry;
        drop(layout);
        let entry = self.loader.global(entry.expect("it has an entry"));
        self.is_final = true;
        self.turn.nesting += 1;
        self.refuel();
        self.warmth = Some(Warmth::new());
        self.start_profiler();
        // A small first nursery gives even a small program a census.
        if !self.loader.image.options.observing.heap {
            self.heap.expect_work();
        }
        if let Err(stop) = self.push_boundary() {
            return Exit::Stopped(stop);
        }
        self.area.set_values(&[entry, Value::UNIT]);
        self.proceed(Step::Call(cell::RUN_ACTION))
    }

    /// Closes the files of a program whose entry has ended so.
    pub fn finish(&mut self, exit: Exit) -> Outcome {
        let is_traced = matches!(exit, Exit::Raised(_)) || self.traces.is_kept();
        let trace = if is_traced {
            self.trace()
        } else {
            Default::default()
        };
        let (stats, profile) = (self.stats(), self.finish_profile());
        let mut stop = match exit {
            Exit::Returned(_) => Stop::Exit(0),
            Exit::Raised(exception) => Stop::Uncaught(self.describe(&exception)),
            Exit::Stopped(stop) => stop,
            Exit::Host(_) => Stop::Fault("the program called a host that does not answer".into()),
        };
        if let Err(failure) = self.host.close_all(&self.interrupt)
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
        let mut stats = self.loader.image.layout.lock().tiers.stats.clone();
        stats.heap = self.heap.stats();
        stats.warm_up_time = self.warmth.map_or(Default::default(), Warmth::warm_up_time);
        // SAFETY: the counts are in the area's registers.
        stats.events = unsafe { (*self.area.registers()).events };
        stats
    }
}
