//! The seeded part of the comparison, the faults that it has found, and its own tools.

use lazyvm_compare::{confine, shrink, size, spoil};
use lazyvm_fleet::reference::{self, Outcome};
use lazyvm_fleet::testing::{Size, generate_sized};
use lazyvm_fleet::{Class, Prim, Program, Rep, parse_executable, print, verify_executable};
use std::ffi::OsStr;
use std::process::Command;

fn compare(args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_compare"));
    let output = command.args(args).output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|s| String::from_utf8(s).unwrap());
    assert!(output.status.success(), "\n{stdout}{stderr}");
    stdout
}

fn count(totals: &str, name: &str) -> u64 {
    let found = totals
        .split_whitespace()
        .find_map(|word| word.strip_prefix(&format!("{name}=")));
    found.unwrap().parse().unwrap()
}

#[test]
fn tiny_programs_agree() {
    let totals = compare(["--size", "tiny", "--seeds", "0..6000"]);
    assert_eq!(count(&totals, "programs"), 6000);
    for name in ["collections", "baseline_functions", "optimised_functions"] {
        assert!(count(&totals, name) > 10_000, "{totals}");
    }
    for name in [
        "loop_roots",
        "closure_roots",
        "later_versions",
        "last_versions",
    ] {
        assert!(count(&totals, name) > 100, "{totals}");
    }
    assert!(count(&totals, "ill_kinded_that_fault") > 50, "{totals}");
}

#[test]
fn small_programs_agree() {
    compare(["--size", "small", "--seeds", "0..250"]);
}

#[test]
fn medium_programs_agree() {
    compare(["--size", "medium", "--seeds", "0..30"]);
}

#[test]
fn the_faults_that_were_found_stay_mended() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/found")).unwrap();
    let files: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    assert_eq!(compare(&files).lines().count(), files.len());
}

fn run(program: &Program, fuel: u64) -> reference::Run {
    reference::run(
        program,
        &reference::Options {
            fuel,
            ..Default::default()
        },
    )
}

#[test]
fn shrinking_keeps_the_failure_and_little_else() {
    let fails = |program: &Program| run(program, 20_000).counts.unknown_calls > 0;
    let programs = (0..).map(|seed| generate_sized(seed, Size::Small));
    for program in programs.filter(fails).take(3) {
        assert!(size(&program) > 100);
        let smallest = shrink(program, fails);
        assert!(
            fails(&smallest) && size(&smallest) < 25,
            "{}",
            print(&smallest)
        );
    }
}

#[test]
fn spoilt_programs_verify_and_have_many_kinds_of_fault() {
    let (mut random, mut faults) = (fastrand::Rng::with_seed(0), String::new());
    for seed in 0..500 {
        let mut program = generate_sized(seed, Size::Tiny);
        spoil(&mut program, &mut random);
        verify_executable(&program).unwrap();
        if let Outcome::Fault(cause) = run(&program, 5000).outcome {
            faults += &cause;
        }
    }
    for cause in [
        "a call is given",
        "no alternative",
        "is given: thunk",
        "is given: function",
    ] {
        assert!(faults.contains(cause), "no {cause:?}");
    }
}

#[test]
fn a_confined_program_has_no_primitive_that_reaches_outside() {
    let calls = Prim::ALL
        .iter()
        .filter(|prim| prim.class() == Class::Io)
        .map(|prim| {
            let args = prim
                .params()
                .iter()
                .map(|kind| if kind.rep() == Rep::Val { "x" } else { "1" });
            format!("{}({})\n", prim.name(), args.collect::<Vec<_>>().join(", "))
        });
    let text = format!(
        "entry fn main(x) {{ thunk {{ {} x }} }}",
        calls.collect::<String>()
    );
    let mut program = parse_executable("all.fleet", &text).unwrap();
    confine(&mut program);
    verify_executable(&program).unwrap();
    let left = print(&program)
        .replace("sys.collect", "")
        .replace("sys.keep_trace", "")
        .replace("sys.exit", "");
    for name in ["io.", "fs.", "sys.", "thread.delay"] {
        assert!(text.contains(name) && !left.contains(name), "{left}");
    }
    assert!(left.contains("mvar.take") && left.contains("thread.fork"));
}
