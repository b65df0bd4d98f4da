//! `lazyvm run`.

use crate::load::{Input, Purpose};
use crate::progress::Display;
use crate::report::Report;
use crate::{Failure, write_whole};
use clap::ArgMatches;
use lazyvm_fleet::{PassSet, Program};
use lazyvm_vm::{Optimiser, Options, Stop, Successor, Tier};
use std::ffi::OsString;
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

pub fn run(matches: &ArgMatches) -> Result<i32, Failure> {
    let started = Instant::now();
    let words: Vec<&OsString> = matches.get_many("FILE").expect("it is required").collect();
    let path = Path::new(words[0]);
    let name = path.file_name().unwrap_or_default();
    let (defaults, size) = (Options::default(), |option| {
        matches.get_one::<usize>(option).copied()
    });
    let mut options = Options {
        tier: match matches.get_one::<String>("tier").map(String::as_str) {
            Some("interp") => Tier::Interpreter,
            Some("baseline") => Tier::Baseline,
            Some("opt") => Tier::Optimised,
            _ => Tier::Auto,
        },
        jit_sync: matches.get_flag("jit-sync")
            || matches.get_flag("count")
            || matches.contains_id("fuel"),
        thresholds: matches
            .get_one("jit-thresholds")
            .copied()
            .unwrap_or(defaults.thresholds),
        count: matches.get_flag("count"),
        check_facts: matches.get_flag("check-facts"),
        gc_stress: matches.get_flag("gc-stress"),
        nursery_bytes: size("nursery"),
        max_heap_bytes: size("max-heap").unwrap_or(defaults.max_heap_bytes),
        max_stack_bytes: size("max-stack").unwrap_or(defaults.max_stack_bytes),
        timeout: matches.get_one("timeout").copied(),
        fuel: matches.get_one("fuel").copied(),
        on_start: crate::process::forward_ctrl_c,
        args: std::iter::once(name)
            .chain(words[1..].iter().map(|word| word.as_os_str()))
            .map(|word| word.as_bytes().to_vec())
            .collect(),
        ..defaults
    };

    let (program, successor, modules_compiled) = prepare(path, matches, &mut options)?;
    let (compile_time, counted) = (started.elapsed(), options.count);
    options.timeout = (options.timeout).map(|timeout| timeout.saturating_sub(compile_time));
    let outcome = lazyvm_vm::run(program, options, successor);

    let status = match outcome.stop {
        Stop::Exit(status) => status,
        Stop::StackLimit => 2,
        Stop::Timeout | Stop::OutOfFuel => 124,
        Stop::HeapLimit => 251,
        Stop::Uncaught(_)
        | Stop::Fault(_)
        | Stop::Output(_)
        | Stop::CodeLimit
        | Stop::Superseded => 1,
    };
    if !matches!(outcome.stop, Stop::Exit(_)) {
        _ = writeln!(std::io::stderr(), "{}: {}", name.display(), outcome.stop);
    }
    let report = Report {
        wall_time: started.elapsed(),
        compile_time,
        modules_compiled,
        stats: outcome.stats,
        counted,
    };
    if matches.get_flag("stats") {
        _ = write!(std::io::stderr(), "{report}");
    }
    if let Some(path) = matches.get_one::<PathBuf>("stats-json") {
        write_whole(path, format!("{:#}\n", report.json()).as_bytes())?;
    }
    Ok(status)
}

/// Makes the program to start with, and gives `options` the optimiser that it needs. Also yields
/// its successor, and the number of modules that were compiled.
fn prepare(
    path: &Path,
    matches: &ArgMatches,
    options: &mut Options,
) -> Result<(Program, Option<Successor>, usize), Failure> {
    let display = Display::start();
    let purpose = match options.check_facts {
        true => Purpose::RunAndCheckFacts,
        false => Purpose::Run,
    };
    let mut input = Input::load(path, matches, purpose, display.as_ref())?;
    let full = input.options;
    let tiered = options.tier == Tier::Auto && full.passes != PassSet::NONE;
    // A run that must repeat exactly cannot depend on timing, or on what ran before.
    let may_skip_ahead = tiered && !options.jit_sync;
    if may_skip_ahead && let Some(program) = input.already_optimised() {
        return Ok((program, None, 0));
    }
    let program = match options.tier {
        Tier::Optimised => input.optimised()?,
        _ => input.quick()?,
    };
    if tiered {
        options.optimiser =
            Some(Arc::new(move |unit: &mut _| lazyvm_opt::optimise(unit, &full)) as Optimiser);
    }
    let modules_compiled = input.modules_compiled();
    let successor = (may_skip_ahead && is_small(&program))
        .then(|| Box::new(move || input.optimised().unwrap_or_default()) as Successor);
    Ok((program, successor, modules_compiled))
}

/// Whether optimising all of a program takes so little time that the work it has
/// done meanwhile is worth dropping.
fn is_small(program: &Program) -> bool {
    const STATEMENTS: usize = 60_000;
    program
        .globals
        .iter()
        .filter_map(|global| global.def.body())
        .map(|body| body.size())
        .sum::<usize>()
        <= STATEMENTS
}
