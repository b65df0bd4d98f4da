//! `lazyvm explain`.

use crate::harness::{Scratch, root};

fn cloning(flags: &str) -> String {
    let scratch = Scratch::with(
        "Main.hs",
        std::fs::read(root().join("tests/cases/flow/cloning.hs")).unwrap(),
    );
    let run = scratch.run(&format!("explain {flags} Main.hs"));
    run.prints("2000000\n");
    run.stderr
}

#[track_caller]
fn has(report: &str, parts: &[&str]) {
    assert!(
        report
            .lines()
            .any(|line| parts.iter().all(|part| line.contains(part))),
        "{parts:?}\n{report}"
    );
}

#[test]
fn the_thunk_that_went_and_the_one_that_must_not_be_run() {
    let report = cloning("--jit-sync");
    has(&report, &["Main.lib, which is hot"]);
    has(&report, &["Main.hs:5:", "thunk removed"]);
    has(&report, &["Main.hs:12:", "`div`", "may raise"]);
    has(&report, &["eval removed"]);
    has(&report, &["box removed"]);
    let report = cloning("--jit-sync --disable strictness,specialise");
    has(&report, &["Main.hs:5:", "thunk removed", "cheap"]);
    has(
        &report,
        &["Main.hs:12:", "`div`", "thunk kept", "may raise"],
    );
}

#[test]
fn what_is_kept_has_its_reason() {
    let source = "import Data.IORef\n{-# NOINLINE pair #-}\npair :: Int -> Int -> [Int]\npair a b = [q, q] where q = a `div` b\n\
        {-# NOINLINE steps #-}\nsteps :: [Int -> Int]\nsteps = [\\x -> x * 3, \\x -> x * x]\n\
        main = newIORef steps >>= readIORef >>= \\fs -> print (sum [f x | n <- [2 .. 50001], f <- fs, x <- pair 9 (-n)])";
    let report = Scratch::with("Main.hs", source)
        .run("explain --jit-sync Main.hs")
        .stderr;
    has(
        &report,
        &["Main.hs:4:", "thunk kept", "may raise", "100000 built"],
    );
    has(&report, &["Main.hs:4:", "update kept", "shared"]);
    has(&report, &["Main.hs:7:", "kept", "unknown caller"]);
}

#[test]
fn a_function_is_shown_with_its_source() {
    let report = cloning("--jit-sync --function lib");
    for part in [
        "Fleet of Main.lib",
        "Tier 2 of Main.lib",
        "; Main.hs:5  lib f n = f (n + 1)",
        "int.add",
        "  ret",
    ] {
        has(&report, &[part]);
    }
    let scratch = Scratch::with("Main.hs", "main = print 1");
    scratch
        .run("explain --function absent Main.hs")
        .fails(1, "`absent`");
    scratch
        .run("explain Main.hs")
        .fails(0, "None of your code got hot");
}

#[test]
fn an_excerpt_starts_at_its_column_after_tabs() {
    let source = "main = print (go 100000 0)\ngo :: Int -> Int -> Int\ngo 0 total = total\ngo n total =\n\t\tgo (n - 1) (total + n * 12345)\n";
    let run = Scratch::with("Main.hs", source).run("explain --all Main.hs");
    assert!(
        format!("{}{}", run.text(), run.stderr).contains("* 12345"),
        "{run:?}"
    );
}
