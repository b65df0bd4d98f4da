//! `lazyvm run`.

use super::progress::Display;
use super::report::Report;
use super::{Failure, options, packages, process, write_whole};
use crate::{Engine, Error, InstanceBuilder, Module, Optimise, Tier};
use clap::ArgMatches;
use lazyvm_packages::Planner;
use lazyvm_vm::{Outcome, Stop};
use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

fn words(matches: &ArgMatches) -> impl Iterator<Item = &OsString> {
    matches.get_many("FILE").expect("it is required")
}

pub fn program_path(matches: &ArgMatches) -> &Path {
    Path::new(words(matches).next().expect("it is required"))
}

/// That of its file, or of the project's executable.
fn program_name(matches: &ArgMatches) -> OsString {
    let path = program_path(matches);
    let planner = || Planner(Arc::new(packages::settings(matches)));
    let executable = path.is_dir().then(|| planner().executable(path)).flatten();
    executable.map_or_else(
        || path.file_name().unwrap_or_default().into(),
        OsString::from,
    )
}

pub fn program_args(matches: &ArgMatches) -> impl Iterator<Item = &OsString> {
    words(matches).skip(1)
}

pub fn run(matches: &ArgMatches) -> Result<i32, Failure> {
    let started = Instant::now();
    let module = {
        let display = Display::start();
        let mut engine = engine(matches, display.as_ref())?;
        engine.code.observing.perf_map = matches.get_flag("perf-map");
        let _watch = watch_compiling(matches);
        engine.load_program(program_path(matches))?
    };
    let (compile_time, modules_compiled) = (started.elapsed(), module.0.modules_compiled);
    if modules_compiled > 0 {
        process::release_compiler_pages();
    }
    let (status, outcome) = execute(module, matches, compile_time, false)?;
    let report = Report {
        wall_time: started.elapsed(),
        compile_time,
        modules_compiled,
        stats: outcome.stats,
        counted: matches.get_flag("count"),
    };
    if matches.get_flag("stats") {
        _ = write!(std::io::stderr(), "{report}");
    }
    if let Some(path) = matches.get_one::<PathBuf>("stats-json") {
        write_whole(path, format!("{:#}\n", report.json()).as_bytes())?;
    }
    Ok(status)
}

/// Ends the process if the time limit passes before the result is dropped.
fn watch_compiling(matches: &ArgMatches) -> Option<Sender<()>> {
    let timeout = *matches.get_one::<Duration>("timeout")?;
    let name = program_name(matches).display().to_string();
    let (sender, receiver) = channel();
    let watch = move || {
        if receiver.recv_timeout(timeout) == Err(RecvTimeoutError::Timeout) {
            process::exit(failure(&name, Error::Timeout).report())
        }
    };
    std::thread::Builder::new().spawn(watch).ok()?;
    Some(sender)
}

/// Runs the program, reports its failure, and yields its status. `spent` of its time is gone.
/// If it `must_return`, not even a second Ctrl-C ends the process.
pub fn execute(
    module: Module,
    matches: &ArgMatches,
    spent: Duration,
    must_return: bool,
) -> Result<(i32, Outcome), Failure> {
    let name = program_name(matches);
    let name = name.as_os_str();
    let args = std::iter::once(name).chain(program_args(matches).map(|word| word.as_os_str()));
    let mut builder = limited(&module, matches, spent).args(args);
    builder.access.program = program_path(matches).canonicalize().ok();
    builder.access.owns_output = !must_return;
    let instance = builder.build();
    let instance = instance.map_err(|error| failure(&name.to_string_lossy(), error))?;
    match must_return {
        true => process::forward_every_ctrl_c(instance.interrupter()),
        false => process::forward_ctrl_c(instance.interrupter()),
    }
    let folder = std::env::current_dir();
    let (result, outcome) = instance.run_for_outcome()?;
    // The program may have moved, and the paths of reports and sources start from here.
    _ = folder.and_then(std::env::set_current_dir);
    // The process is about to end, and need not wait for the compiler's thread.
    std::mem::forget(module);
    let status = match &outcome.stop {
        // The machine's words say that Fleet's value was an exception.
        stop @ Stop::Uncaught(_) => Err(Error::Fault(stop.to_string())),
        _ => result,
    };
    let status = status.unwrap_or_else(|error| failure(&name.to_string_lossy(), error).report());
    _ = std::io::stderr().write_all(outcome.trace.to_string().as_bytes());
    Ok((status, outcome))
}

/// The status and the message for an error of the program that has this name.
pub fn failure(name: &str, error: Error) -> Failure {
    let (status, advice) = match error {
        Error::Compile(_) | Error::MissingHostFunction { .. } => return error.into(),
        Error::StackLimit => (2, "; --max-stack sets the limit"),
        Error::Timeout | Error::OutOfFuel => (124, ""),
        Error::HeapLimit => (251, "; --max-heap sets the limit"),
        Error::Interrupted => (130, ""),
        _ => (1, ""),
    };
    let message = format!("{name}: {error}{advice}");
    Failure { status, message }
}

/// With the options that choose how code is run.
pub fn engine(matches: &ArgMatches, display: Option<&Display>) -> Result<Engine, Failure> {
    let (tier, optimise) = match matches.get_one::<String>("tier").map(String::as_str) {
        Some("interp") => (Tier::Interpreter, Optimise::WhenHot),
        Some("baseline") => (Tier::Baseline, Optimise::WhenHot),
        Some("opt") => (Tier::Optimised, Optimise::Ahead),
        _ => (Tier::Auto, Optimise::WhenHot),
    };
    let mut engine = options::engine(matches, optimise, display)?.tier(tier);
    let code = &mut engine.code;
    code.count = matches.get_flag("count");
    code.check_facts = matches.get_flag("check-facts");
    let must_repeat = code.count || matches.contains_id("fuel") || matches.contains_id("schedule");
    code.jit_sync = matches.get_flag("jit-sync") || must_repeat;
    code.thresholds = *matches
        .get_one("jit-thresholds")
        .unwrap_or(&code.thresholds);
    Ok(engine)
}

/// An instance with all the access of the process, and the limits of the options. `spent` of its time is gone.
pub fn limited(module: &Module, matches: &ArgMatches, spent: Duration) -> InstanceBuilder {
    let mut builder = module.instance().allow_all();
    if let Some(&bytes) = matches.get_one("max-heap") {
        builder = builder.max_heap(bytes);
    }
    if let Some(&bytes) = matches.get_one("max-stack") {
        builder = builder.max_stack(bytes);
    }
    if let Some(&fuel) = matches.get_one("fuel") {
        builder = builder.fuel(fuel);
    }
    if let Some(timeout) = matches.get_one::<Duration>("timeout") {
        builder = builder.timeout(timeout.saturating_sub(spent));
    }
    builder.settings.schedule = matches.get_one("schedule").copied();
    builder.settings.gc_stress = matches.get_flag("gc-stress");
    builder.settings.nursery_bytes = matches.get_one("nursery").copied();
    builder
}
