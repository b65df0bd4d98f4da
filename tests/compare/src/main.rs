//! Compares the machine with the reference evaluator, and shrinks what disagrees.

mod child;
mod trial;

use child::{Failure, isolated};
use clap::{Arg, ArgMatches, Command, value_parser};
use lazyvm_compare::{Setting, shrink};
use lazyvm_fleet::reference::Outcome;
use lazyvm_fleet::testing::Size;
use lazyvm_fleet::{Program, bytecode, print, print_without_positions};
use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};
use trial::Trial;

/// The seeds that one child runs. The reference evaluator never frees a cycle.
const BATCH: u64 = 2000;
/// How often settings are drawn for a file.
const DRAWS: usize = 50;

fn command() -> Command {
    let seeds = |text: &str| {
        let (first, end) = text.split_once("..").ok_or("expected FIRST..END")?;
        let number = |text: &str| text.parse::<u64>().map_err(|_| "expected FIRST..END");
        Ok::<_, &str>(number(first)?..number(end)?)
    };
    let option = |name: &'static str, help: &'static str| Arg::new(name).long(name).help(help);
    Command::new("compare")
        .about("Compares every tier with the reference evaluator, on generated Fleet programs")
        .args([
            option("seeds", "The programs to run, as FIRST..END")
                .value_parser(seeds)
                .required_unless_present("FILE"),
            option("size", "Gives every program this size")
                .value_parser(["tiny", "small", "medium", "large"]),
            option("seconds", "Starts no program after this long").value_parser(value_parser!(u64)),
            option("shrink-seconds", "How long to shrink a failing program for")
                .value_parser(value_parser!(u64))
                .default_value("30"),
            option(
                "save",
                "Writes the programs to this folder, in place of running them",
            )
            .value_parser(value_parser!(PathBuf))
            .requires("seeds"),
            Arg::new("FILE")
                .help("Fleet programs to run in many ways, in place of generated ones")
                .value_parser(value_parser!(PathBuf))
                .conflicts_with("seeds")
                .num_args(1..),
        ])
}

fn main() -> ExitCode {
    let matches = command().get_matches();
    child::tune_allocator();
    let is_sound = lazyvm_fleet::with_deep_stack(|| match matches.get_one::<Range<u64>>("seeds") {
        Some(seeds) => match matches.get_one::<PathBuf>("save") {
            Some(folder) => save(seeds.clone(), folder, &matches)
                .inspect_err(|error| eprintln!("cannot write to {}: {error}", folder.display()))
                .is_ok(),
            None => campaign(seeds.clone(), &matches),
        },
        None => (matches.get_many::<PathBuf>("FILE").into_iter().flatten())
            .all(|path| file(path, &matches)),
    });
    ExitCode::from(u8::from(!is_sound))
}

fn deadline(matches: &ArgMatches, option: &str) -> impl Fn() -> bool + use<> {
    let (started, seconds) = (Instant::now(), matches.get_one::<u64>(option).copied());
    move || seconds.is_some_and(|seconds| started.elapsed() >= Duration::from_secs(seconds))
}

fn size_of(seed: u64, matches: &ArgMatches) -> Size {
    let given = matches.get_one::<String>("size").and_then(|name| {
        let mut sizes = trial::SIZES.into_iter().map(|size| size.0);
        sizes.find(|size| format!("{size:?}").eq_ignore_ascii_case(name))
    });
    given.unwrap_or_else(|| trial::size_of(seed))
}

/// Writes each program as text and as bytecode.
fn save(seeds: Range<u64>, folder: &Path, matches: &ArgMatches) -> std::io::Result<()> {
    std::fs::create_dir_all(folder)?;
    for seed in seeds {
        let program = trial::program_of(seed, size_of(seed, matches));
        std::fs::write(folder.join(format!("{seed}.fleet")), print(&program))?;
        std::fs::write(
            folder.join(format!("{seed}.bc")),
            bytecode::encode(&program),
        )?;
    }
    Ok(())
}

/// Stops at the first failure. Prints what was done up to there, and the next seed.
fn campaign(mut seeds: Range<u64>, matches: &ArgMatches) -> bool {
    let is_late = deadline(matches, "seconds");
    let size_of = |seed| size_of(seed, matches);
    let mut totals = BTreeMap::<String, u64>::new();
    let mut result = Ok(());
    while !seeds.is_empty() && !is_late() && result.is_ok() {
        let mut log = child::scratch_file();
        result = isolated(|child| {
            for seed in seeds
                .clone()
                .take(BATCH as usize)
                .take_while(|_| !is_late())
            {
                let line = run_seed(seed, size_of(seed), child);
                log.write_all(line.as_bytes()).expect("the log has room");
            }
        });
        for line in String::from_utf8_lossy(&child::contents(&mut log)).lines() {
            seeds.start += 1;
            for (name, count) in line.split(' ').filter_map(|word| word.split_once('=')) {
                *totals.entry(name.into()).or_default() += count.parse().unwrap_or(0);
            }
        }
    }
    if let Err(failure) = &result {
        let (seed, size) = (seeds.start, size_of(seeds.start));
        println!("; seed {seed}, {size:?}");
        let is_repeated = isolated(|_| drop(trial::of_seed(seed, size))).is_ok()
            && !trial::of_seed(seed, size)
                .iter()
                .all(|trial| examine(trial, matches));
        if !is_repeated {
            report(failure);
        }
    }
    let totals: String = totals
        .iter()
        .map(|(name, n)| format!("{name}={n} "))
        .collect();
    println!("; {totals}next_seed={}", seeds.start);
    result.is_ok()
}

/// Yields a line of counts.
fn run_seed(seed: u64, size: Size, child: &mut child::Child) -> String {
    let mut line = format!("programs=1 {size:?}=1").to_lowercase();
    for trial in trial::of_seed(seed, size) {
        _ = match trial.is_ill_kinded {
            true => {
                let faults = u8::from(matches!(trial.expected.outcome, Outcome::Fault(_)));
                write!(line, " ill_kinded=1 ill_kinded_that_fault={faults}")
            }
            false => write!(line, " statements={}", statements(&trial.program)),
        };
        for setting in &trial.settings {
            let stats = trial.check(setting, child);
            _ = write!(
                line,
                " runs=1 collections={} baseline_functions={} optimised_functions={}",
                stats.heap.minor_collections + stats.heap.major_collections,
                stats.baseline_functions,
                stats.optimised_functions
            );
            let roots = stats.roots;
            _ = write!(
                line,
                " roots={} loop_roots={} closure_roots={} later_versions={} last_versions={}",
                roots.all, roots.loops, roots.closures, roots.later_versions, roots.last_versions
            );
        }
    }
    line + "\n"
}

fn statements(program: &Program) -> usize {
    let bodies = program
        .globals
        .iter()
        .filter_map(|global| global.def.body());
    bodies.map(|body| body.size()).sum()
}

/// A file is taken to be ill-kinded unless the reference evaluator runs it to its end.
fn file(path: &Path, matches: &ArgMatches) -> bool {
    const FUEL: u64 = 100_000;
    let name = path.to_string_lossy();
    let program = std::fs::read(path)
        .map_err(|error| format!("cannot read {name}: {error}"))
        .and_then(|bytes| lazyvm_fleet::parse_file(&name, &bytes, true).map_err(|e| e.to_string()));
    let Ok(program) = program.inspect_err(|message| eprintln!("{message}")) else {
        return false;
    };
    let mut trial = Trial::new(program, false, FUEL);
    trial.is_ill_kinded = !matches!(trial.expected.outcome, Outcome::Exit(_));
    let mut random = fastrand::Rng::with_seed(0);
    (0..DRAWS).for_each(|_| trial.draw_settings(&mut random));
    println!("; {name}");
    examine(&trial, matches)
}

/// Tries each setting alone. If one fails, prints the smallest program that fails in that way.
fn examine(trial: &Trial, matches: &ArgMatches) -> bool {
    let failure =
        |trial: &Trial, setting: &Setting| isolated(|c| _ = trial.check(setting, c)).err();
    let mut settings = trial.settings.iter();
    let Some((setting, mut found)) = settings.find_map(|s| Some((s, failure(trial, s)?))) else {
        return true;
    };
    let is_late = deadline(matches, "shrink-seconds");
    let fuel = trial.fuel.min(2 * trial.expected.counts.steps + 500);
    let smallest = shrink(trial.program.clone(), |program| {
        if is_late() {
            return false;
        }
        let smaller = Trial::new(program.clone(), trial.is_ill_kinded, fuel);
        let is_fair = trial.is_ill_kinded || smaller.expected.outcome == trial.expected.outcome;
        let same = is_fair.then(|| failure(&smaller, setting)).flatten();
        let same = same.filter(|failure| failure.kind == found.kind);
        same.map(|failure| found = failure).is_some()
    });
    report(&found);
    let kinds = if trial.is_ill_kinded { "ill" } else { "well" };
    println!("; {kinds}-kinded, under {setting:?}");
    println!("{}", print_without_positions(&smallest));
    false
}

fn report(failure: &Failure) {
    let lines = failure.message.lines().filter(|&line| line != failure.kind);
    for line in [&*failure.kind].into_iter().chain(lines) {
        println!("; {line}");
    }
}
