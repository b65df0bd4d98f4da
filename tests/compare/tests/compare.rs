//! The seeded part of the comparison, the faults that it has found, and its own tools.

use fastrand::Rng;
use lazyvm_compare::{Setting, calls, confined, shorten_pauses, shrink, size, spoil};
use lazyvm_fleet::reference::{self, Outcome};
use lazyvm_fleet::testing::{Size, generate_sized};
use lazyvm_fleet::{Prim, Program, print, verify_executable, with_deep_stack};
use lazyvm_vm::Tier;
use std::ffi::OsStr;
use std::io::{Read, Seek};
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
fn every_primitive_is_called_in_a_confined_program() {
    let mut marks = tempfile::tempfile().unwrap();
    for seed in 0..8 * Prim::ALL.len() as u64 {
        let (mut program, mut random) = (calls::generate(seed), Rng::with_seed(seed));
        shorten_pauses(&mut program);
        let tier = [Tier::Interpreter, Tier::Baseline, Tier::Optimised][random.usize(..3)];
        let setting = Setting {
            fuel: Some(1000),
            max_bytes: 1 << 20,
            ..Setting::draw(&mut random, tier, seed % 7 == 0, 1000)
        };
        with_deep_stack(|| setting.run(&program, confined(marks.try_clone().unwrap())));
    }
    let mut written = Vec::new();
    marks.rewind().unwrap();
    marks.read_to_end(&mut written).unwrap();
    let written = String::from_utf8_lossy(&written);
    let all = (Prim::ALL.iter()).zip(char::from_u32(calls::FIRST_MARK).unwrap()..);
    let silent = all.filter(|&(_, mark)| !written.contains(mark));
    assert_eq!(Vec::from_iter(silent.map(|it| it.0.name())), ["sys.exit"]);
}
