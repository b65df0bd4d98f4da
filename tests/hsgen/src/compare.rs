//! Compares ways of running a program with the reference evaluator.

use crate::code::BOUNDARY;
use crate::{Program, ghc, process, write_group};
use fastrand::Rng;
use lazyvm_fleet::reference::{self, Outcome};
use lazyvm_fleet::{Pass, bytecode, with_deep_stack};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{fmt, io};

/// A program that takes the reference evaluator more steps is left out.
const FUEL: u64 = 1_000_000;
const TIME_LIMIT: Duration = Duration::from_secs(120);

const NAIVE: &str = "naive.bc";
const OPTIMISED: &str = "optimised.bc";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Way {
    /// The reference evaluator, on bytecode from `compile -O0`.
    Reference,
    Ghc,
    /// `run` on the source, with these options.
    Source(String),
    /// `run` on the source, with [quotes](Program::staged) added.
    Staged(String),
    /// `run` on bytecode from `compile -O0`.
    Naive(String),
    /// `compile` with the first options, and `run` with the second.
    Compiled(String, String),
    /// `specialise` with these options, and then `run`.
    Specialised(String),
}

impl fmt::Display for Way {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Way::Reference => write!(f, "compile -O0, then the reference evaluator"),
            Way::Ghc => write!(f, "GHC"),
            Way::Source(options) => write!(f, "run {options}"),
            Way::Staged(options) => write!(f, "quote each check, then run {options}"),
            Way::Naive(options) => write!(f, "compile -O0, then run {options}"),
            Way::Compiled(first, second) => write!(f, "compile {first}, then run {second}"),
            Way::Specialised(options) => write!(f, "specialise {options}, then run"),
        }
    }
}

/// The ways for a seed. One optimises, the whole program or as it runs. One stays in a low tier.
/// In one, tier 2 makes units at once. For some seeds, one generates code, and one specialises.
pub fn ways(seed: u64) -> Vec<Way> {
    let rng = &mut Rng::with_seed(!seed);
    let optimising = match rng.u32(0..10) {
        0..=3 => Way::Naive(format!("--tier opt{}{}", passes(rng), checks(rng))),
        4 | 5 => Way::Compiled(passes(rng), format!("{}{}", thresholds(rng), checks(rng))),
        6 | 7 => Way::Source(format!("{}{}{}", thresholds(rng), passes(rng), checks(rng))),
        _ => Way::Naive(format!("{}{}{}", thresholds(rng), passes(rng), checks(rng))),
    };
    let tier = if rng.bool() { "interp" } else { "baseline" };
    let low = format!("--tier {tier}{}", checks(rng));
    let low = match rng.u32(0..4) {
        0 => Way::Source(low),
        _ => Way::Naive(low),
    };
    let tier = [
        "--tier interp",
        "--tier baseline",
        "--tier opt",
        &thresholds(rng),
    ][rng.usize(0..4)]
    .to_owned();
    let staged = Way::Staged(format!("{tier}{}{}", passes(rng), checks(rng)));
    let sync = if rng.u32(0..4) > 0 { " --jit-sync" } else { "" };
    let early = format!(
        "--jit-thresholds {},{}{sync}{}",
        rng.u32(1..4),
        rng.u32(1..9),
        checks(rng)
    );
    let early = match rng.u32(0..4) {
        0 => Way::Compiled(String::new(), early),
        1 => Way::Naive(early),
        _ => Way::Source(early),
    };
    [optimising, low, early]
        .into_iter()
        .chain((rng.u32(0..4) == 0).then_some(staged))
        .chain((rng.u32(0..4) == 0).then(|| Way::Specialised(passes(rng))))
        .collect()
}

fn thresholds(rng: &mut Rng) -> String {
    let mut calls = |most_bits| {
        let bits = rng.u32(0..=most_bits);
        rng.u32(1..=1 << bits)
    };
    let (first, second) = (calls(5), calls(8));
    let sync = if rng.u32(0..4) > 0 { " --jit-sync" } else { "" };
    format!("--jit-thresholds {first},{second}{sync}")
}

fn passes(rng: &mut Rng) -> String {
    let percent = [0, 0, 0, 10, 10, 40][rng.usize(0..6)];
    let off = Pass::ALL.iter().filter(|_| rng.u32(0..100) < percent);
    let names: Vec<&str> = off.map(|pass| pass.name()).collect();
    match names.is_empty() {
        true => String::new(),
        false => format!(" --disable {}", names.join(",")),
    }
}

fn checks(rng: &mut Rng) -> String {
    let heap = ["", " --nursery 4k", " --nursery 16k", " --gc-stress"][rng.usize(0..4)];
    let facts = if rng.u32(0..4) == 0 {
        " --check-facts"
    } else {
        ""
    };
    format!("{heap}{facts}")
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub way: Way,
    pub description: String,
}

impl Finding {
    /// The first line without its numbers, which stays the same while a program shrinks.
    fn kind(&self) -> String {
        let line = self.description.lines().next().unwrap_or_default();
        line.replace(|c: char| c.is_ascii_digit(), "")
    }
}

pub enum Verdict {
    /// What each program printed, in every way.
    Agreed(Vec<String>),
    TooCostly,
    Disagreed(Finding),
}

#[derive(Default)]
struct Printed {
    stdout: String,
    traces: String,
}

impl Printed {
    /// That of each program in a group.
    fn parts(&self) -> impl Iterator<Item = Printed> {
        let traces = self.traces.split(BOUNDARY).chain(std::iter::repeat(""));
        (self.stdout.split(BOUNDARY).zip(traces)).map(|(stdout, traces)| Printed {
            stdout: stdout.into(),
            traces: traces.into(),
        })
    }
}

/// A `lazyvm` command to be judged.
pub struct Judge {
    lazyvm: PathBuf,
}

impl Judge {
    pub fn new(lazyvm: &Path) -> io::Result<Judge> {
        let lazyvm = std::path::absolute(lazyvm)?;
        Ok(Judge { lazyvm })
    }

    /// Runs the programs as one. [`Way::Ghc`] is for a single program.
    pub fn compare(&self, programs: &[Program], ways: &[Way]) -> io::Result<Verdict> {
        let scratch = tempfile::tempdir()?;
        let folder = scratch.path();
        let main = write_group(programs, folder)?;
        let source = main.file_name().unwrap_or_default().display().to_string();
        let found = |way: &Way, description| {
            let way = way.clone();
            Ok(Verdict::Disagreed(Finding { way, description }))
        };
        if let Err(failure) = self.run(folder, &[format!("compile -O0 {source} -o {NAIVE}")])? {
            return found(&Way::Reference, failure);
        }
        let expected = match evaluate(
            &std::fs::read(folder.join(NAIVE))?,
            FUEL * programs.len() as u64,
        ) {
            Ok(Some(expected)) => expected,
            Ok(None) => return Ok(Verdict::TooCostly),
            Err(failure) => return found(&Way::Reference, failure),
        };
        for way in ways {
            let run = |options, file| format!("run --timeout 30 --max-heap 1g {options} {file}");
            let output = match way {
                Way::Reference => continue,
                Way::Ghc => Ok(Printed {
                    stdout: ghc::outputs(&[&programs[0]])?.remove(0),
                    traces: String::new(),
                }),
                Way::Source(options) => self.run(folder, &[run(options, source.as_str())])?,
                Way::Staged(options) => {
                    let (staged, folder) =
                        (programs.iter().map(Program::staged), folder.join("staged"));
                    std::fs::create_dir_all(&folder)?;
                    write_group(&Vec::from_iter(staged), &folder)?;
                    self.run(&folder, &[run(options, source.as_str())])?
                }
                Way::Naive(options) => self.run(folder, &[run(options, NAIVE)])?,
                Way::Compiled(first, second) => {
                    let compile = format!("compile {first} {source} -o {OPTIMISED}");
                    self.run(folder, &[compile, run(second, OPTIMISED)])?
                }
                Way::Specialised(options) => {
                    let specialise = format!("specialise {options} {source} -o {OPTIMISED}");
                    self.run(folder, &[specialise, run(&String::new(), OPTIMISED)])?
                }
            };
            let fault = |got: Printed| {
                let mut pairs = expected.parts().zip(got.parts());
                difference(&expected.stdout, &got.stdout)
                    .or_else(|| pairs.find_map(|(expected, got)| repeated_work(&expected, &got)))
            };
            if let Some(description) = output.map_or_else(Some, fault) {
                return found(way, description);
            }
        }
        let parts = expected.parts().take(programs.len());
        Ok(Verdict::Agreed(parts.map(|part| part.stdout).collect()))
    }

    /// A smaller program with the same kind of finding, and that finding.
    pub fn shrink(&self, program: Program, mut finding: Finding) -> (Program, Finding) {
        let (ways, kind) = ([finding.way.clone()], finding.kind());
        let program = crate::shrink(program, &mut |candidate| match self
            .compare(std::slice::from_ref(candidate), &ways)
        {
            Ok(Verdict::Disagreed(again)) if again.way == ways[0] && again.kind() == kind => {
                finding = again;
                true
            }
            _ => false,
        });
        (program, finding)
    }

    /// What the last of these command lines prints, or how one of them failed.
    fn run(&self, folder: &Path, lines: &[String]) -> io::Result<Result<Printed, String>> {
        let mut printed = Printed::default();
        for line in lines {
            let mut command = Command::new(&self.lazyvm);
            (command.args(line.split_whitespace()).current_dir(folder))
                .env("LAZYVM_CACHE", folder.join("cache"));
            let output = process::run(&mut command, TIME_LIMIT)?;
            if let Some(failure) = output.failure {
                return Ok(Err(format!("{failure}: {}", output.stderr.trim())));
            }
            (printed.stdout, printed.traces) = (output.stdout, output.stderr);
        }
        Ok(Ok(printed))
    }
}

/// What the reference evaluator prints, unless it runs out of fuel.
fn evaluate(bytes: &[u8], fuel: u64) -> Result<Option<Printed>, String> {
    with_deep_stack(|| {
        let program = bytecode::decode(bytes).map_err(|error| error.to_string())?;
        let options = reference::Options {
            fuel,
            ..Default::default()
        };
        let run = reference::run(&program, &options);
        match run.outcome {
            Outcome::Exit(0) => Ok(Some(Printed {
                stdout: String::from_utf8_lossy(&run.stdout).into_owned(),
                traces: String::from_utf8_lossy(&run.stderr).into_owned(),
            })),
            Outcome::OutOfFuel => Ok(None),
            other => Err(format!("{other:?}")),
        }
    })
}

/// Describes an expression that was computed more often than the reference evaluator did.
fn repeated_work(expected: &Printed, got: &Printed) -> Option<String> {
    // Where pure code raises, it is not defined how much it computes first.
    if expected.stdout.contains("_|_") || expected.stdout.contains("raised") {
        return None;
    }
    let [allowed, counted] = [expected, got].map(|printed| {
        let mut counts = BTreeMap::<&str, usize>::new();
        (printed.traces.lines()).for_each(|label| *counts.entry(label).or_default() += 1);
        counts
    });
    counted.into_iter().find_map(|(label, count)| {
        let most = allowed.get(label).copied().unwrap_or(0);
        (count > most).then(|| format!("trace {label} ran {count} times, and not {most}"))
    })
}

/// Describes the first line in which an output is not the reference evaluator's.
pub fn difference(expected: &str, got: &str) -> Option<String> {
    if expected == got {
        return None;
    }
    if got.starts_with(ghc::REFUSED) {
        return Some(got.into());
    }
    let same = (expected.lines().zip(got.lines()))
        .take_while(|(a, b)| a == b)
        .count();
    let [expected, got] = [expected, got].map(|text| text.lines().nth(same).unwrap_or("(the end)"));
    Some(format!(
        "line {} differs\n  reference: {expected}\n  this way:  {got}",
        same + 1
    ))
}
