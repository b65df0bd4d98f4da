//! What tier 2 does to a program while it runs. The programs are in `jit`.

use crate::harness::{Scratch, check_all};
use serde_json::Value;
use std::fs;
use std::time::{Duration, Instant};

const PHASES: &str = include_str!("jit/Phases.hs");
const PHASES_OUTPUT: &str = include_str!("jit/Phases.out");

/// The statistics of a run that prints `expected`.
#[track_caller]
fn stats(scratch: &Scratch, line: &str, expected: &str) -> Value {
    (scratch.run(&format!("run --stats-json stats.json {line}"))).prints(expected);
    serde_json::from_slice(&scratch.read("stats.json")).unwrap()
}

fn figure(stats: &Value, pointer: &str) -> u64 {
    stats.pointer(pointer).and_then(Value::as_u64).unwrap()
}

#[test]
fn a_loop_follows_its_closures_through_a_bounded_number_of_versions() {
    let scratch = Scratch::with("Main.hs", PHASES);
    let stats = stats(&scratch, "--jit-sync Main.hs 200000", PHASES_OUTPUT);
    for kind in ["loops", "closures", "later_versions", "last_versions"] {
        assert!(figure(&stats, &format!("/roots/{kind}")) > 0, "{stats}");
    }
    assert!(figure(&stats, "/roots/all") < 60, "{stats}");
}

#[test]
fn the_moment_of_promotion_changes_no_result() {
    let flags = ["1,1", "2,3", "7,500", "900,40000"].into_iter();
    let flags = flags.flat_map(|it| ["", "--jit-sync --check-facts"].map(|more| (it, more)));
    check_all(flags.collect(), |(thresholds, more)| {
        let scratch = Scratch::with("Main.hs", PHASES);
        let run = scratch.run(&format!(
            "run --jit-thresholds {thresholds} {more} Main.hs 200000"
        ));
        (run.text() != PHASES_OUTPUT).then(|| format!("{thresholds} {more}: {run:?}"))
    });
}

#[test]
fn an_interrupted_loop_goes_on_in_its_specialised_form() {
    let scratch = Scratch::with("Main.hs", include_str!("jit/Interrupted.hs"));
    for flags in ["", "--jit-thresholds 2,3 --check-facts"] {
        let line = format!("--jit-sync {flags} Main.hs 2000000");
        let stats = stats(&scratch, &line, "568098\n");
        assert!(figure(&stats, "/roots/closures") > 0, "{stats}");
    }
}

#[test]
fn a_chain_of_thunks_stops_growing_after_output() {
    let scratch = Scratch::with("Main.hs", include_str!("jit/Chain.hs"));
    scratch.run("compile -O0 Main.hs -o main.bc").prints("");
    let allocated = |flags| {
        let line = format!("{flags} main.bc");
        let stats = stats(&scratch, &line, "working\n4500001500000\n");
        figure(&stats, "/allocated_bytes")
    };
    let whole = allocated("--tier baseline");
    assert!(allocated("--jit-sync") < whole / 20);
    // By then the chain is in the old generation.
    assert!(allocated("--jit-sync --nursery 64k --jit-thresholds 100,20000") < whole / 3);
}

#[test]
fn a_once_thunk_is_updated_after_a_unit_has_copied_its_reference() {
    let scratch = Scratch::with("once.fleet", include_str!("jit/once.fleet"));
    let line = "--jit-sync --jit-thresholds 2,3 --check-facts once.fleet";
    let stats = stats(&scratch, line, "450450000");
    assert!(figure(&stats, "/roots/loops") > 0, "{stats}");
}

#[test]
fn a_loop_at_the_repl_is_optimised_as_it_runs() {
    let scratch = Scratch::with("input", "total 0 3000000\n");
    scratch.write("Main.hs", include_str!("jit/Chain.hs"));
    let args = "repl --jit-sync --max-heap 8m Main.hs".split(' ');
    (scratch.run_with(args, Some(&scratch.path("input"))))
        .prints("Ok, loaded Main.\n4500001500000\n");
}

#[test]
fn explain_names_the_closures_that_a_loop_was_specialised_on() {
    let run = Scratch::with("Main.hs", PHASES).run("explain --cold --jit-sync Main.hs 200000");
    let report = run.text().to_owned() + &run.stderr;
    let (_, table) = report.split_once("Optimised while it ran").unwrap();
    let is_row = |row: &str| row.contains("Main.drive") && row.contains("closure at Main.hs:11:");
    assert!(table.lines().any(is_row), "{table}");
}

#[test]
fn a_run_that_turns_hot_leaves_the_optimised_form_in_the_cache() {
    let source = "import System.IO\n\
        main = do\n  n <- readLn\n  print (foldr (\\i t -> i * i + t) 0 [1 .. n :: Int])\n  \
        hFlush stdout\n  getContents >>= print . length\n";
    let scratch = Scratch::with("Main.hs", source);
    fs::create_dir(scratch.path("cache")).unwrap();
    let entries = || crate::harness::files(&scratch.path("cache")).len();
    scratch.write("input", "3\n");
    (scratch.run_with(["run", "Main.hs"], Some(&scratch.path("input")))).prints("14\n0\n");
    let cold = entries();

    let mut command = scratch.command();
    let piped = std::process::Stdio::piped;
    let command = command.args(["run", "Main.hs"]).stdin(piped());
    let mut child = command.stdout(piped()).spawn().unwrap();
    std::io::Write::write_all(child.stdin.as_mut().unwrap(), b"1000000\n").unwrap();
    // The program waits for the end of its input. The limit only keeps a failure from hanging.
    let started = Instant::now();
    while entries() == cold && started.elapsed() < Duration::from_secs(120) {
        std::thread::sleep(Duration::from_millis(20));
    }
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.stdout, b"333333833333500000\n0\n");
    assert!(entries() > cold);
}
