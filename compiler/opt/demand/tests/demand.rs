//! File tests of each rewrite, and generated programs against the reference evaluator.

use lazyvm_demand::{Options, optimise};
use lazyvm_fleet::testing::{filetest, generate};
use lazyvm_fleet::{Pass, PassSet, Program, parse, reference, verify, with_deep_stack};
use std::fmt::Write;

/// Runs the crate. Each word of `line` after the first is `check-facts`, or a pass
/// to switch off after a `-`.
fn run(line: &str, program: &mut Program) {
    let words = || line.split_whitespace().skip(1);
    let disabled = words().filter_map(|word| word.strip_prefix('-'));
    let disabled = disabled.map(|name| Pass::from_name(name).expect("a pass"));
    let options = Options {
        passes: PassSet::ALL.minus(disabled.collect()),
        check_facts: words().any(|word| word == "check-facts"),
    };
    optimise(program, options);
}

#[test]
fn files() {
    filetest::run_directory(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/files"), run);
}

#[test]
fn generated_programs_keep_their_meaning() {
    let lines = [
        "demand",
        "demand check-facts",
        "demand -strictness",
        "demand -eval-elim",
        "demand -unboxing",
    ];
    with_deep_stack(|| {
        for (seed, line) in (0..20).zip(lines.iter().cycle()) {
            let mut program = generate(seed);
            let before = reference::run(&program, &reference::Options::default());
            for round in 1..=2 {
                run(line, &mut program);
                let case = format!("seed {seed}, round {round} of `{line}`");
                verify(&program).unwrap_or_else(|error| panic!("{case}: {error}"));
                let after = reference::run(&program, &reference::Options::default());
                assert_eq!(after.outcome, before.outcome, "{case}");
                assert_eq!(after.stdout, before.stdout, "{case}");
            }
        }
    });
}

/// Each loop needs a fixpoint, and so does every loop around it.
#[test]
fn deeply_nested_loops_take_bounded_time() {
    let depth = 400;
    let mut text = String::from("export fn f(x) {\n");
    for level in 0..depth {
        _ = writeln!(text, "loop l{level}(a{level}) {{");
    }
    text += "return eval x\n";
    for level in (0..depth).rev() {
        let outer = if level == 0 {
            "return eval x".into()
        } else {
            format!("jump l{}(x)", level - 1)
        };
        _ = writeln!(
            text,
            "}} case eval x {{ #0 -> jump l{level}(x)  _ -> {outer} }}"
        );
    }
    text += "}";
    with_deep_stack(|| {
        let mut program = parse("nested", &text).unwrap();
        run("demand", &mut program);
        verify(&program).unwrap();
    });
}
