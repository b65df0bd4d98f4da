//! File tests of each rewrite, and generated programs against the reference
//! evaluator, which faults if a `once` thunk runs twice.

use lazyvm_fleet::testing::{filetest, generate};
use lazyvm_fleet::{Pass, PassSet, Program, parse, print, reference, verify, with_deep_stack};
use lazyvm_flow::{Options, Variance, finish, optimise, optimise_with, run_ahead, speculate};
use std::fmt::Write;

/// Runs the entry point that `line` starts with. Each later word is `check-facts`,
/// or a pass to switch off after a `-`.
fn run(line: &str, program: &mut Program) {
    let words = || line.split_whitespace();
    let disabled = words().filter_map(|word| word.strip_prefix('-'));
    let disabled = disabled.map(|name| Pass::from_name(name).expect("a pass"));
    let options = Options {
        passes: PassSet::ALL.minus(disabled.collect()),
        check_facts: words().any(|word| word == "check-facts"),
    };
    match words().next() {
        Some("flow") => _ = optimise(program, options),
        Some("speculate") => _ = speculate(program, options),
        Some("ahead") => _ = run_ahead(program, options),
        Some("finish") => finish(program, options),
        _ => panic!("no such pass: {line}"),
    }
}

#[test]
fn files() {
    filetest::run_directory(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/files"), run);
}

#[test]
fn generated_programs_keep_their_meaning() {
    let pipelines: [&[&str]; 5] = [
        &["finish"],
        &["speculate", "finish"],
        &["flow -strictness", "finish"],
        &["flow check-facts", "ahead", "finish check-facts"],
        &["flow", "flow", "ahead", "flow", "finish"],
    ];
    let (mut updates_before, mut updates_after) = (0, 0);
    let (mut cloned, mut checks_removed, mut tested) = (false, false, false);
    with_deep_stack(|| {
        for (seed, pipeline) in (0..15).zip(pipelines.iter().cycle()) {
            let mut program = generate(seed);
            let before = reference::run(&program, &reference::Options::default());
            let checks = print(&program).matches("value.kind").count();
            for line in *pipeline {
                run(line, &mut program);
                let case = format!("seed {seed}, after `{line}`");
                verify(&program).unwrap_or_else(|error| panic!("{case}: {error}"));
                let after = reference::run(&program, &reference::Options::default());
                assert_eq!(after.outcome, before.outcome, "{case}");
                assert_eq!(after.stdout, before.stdout, "{case}");
                if *line == "finish" {
                    updates_before += before.counts.updates;
                    updates_after += after.counts.updates;
                }
            }
            let text = print(&program);
            cloned |= text.contains("$c");
            checks_removed |= text.matches("value.kind").count() < checks;
            tested |= text.contains("value.is_evaluated");
        }
    });
    let fired = [
        updates_after < updates_before,
        cloned,
        checks_removed,
        tested,
    ];
    assert_eq!(fired, [true; 4], "the generator does not reach every pass");
}

/// More thunks reach the reference than a node holds. The last of them is forced twice.
#[test]
fn widening_loses_facts_but_not_meaning() {
    let mut text = String::from(
        "; pass: flow -strictness -thunk-elim\n; pass: finish\n; run: all() == 198\n\
         export fn all() {\n r = ref.new(#0)\n",
    );
    for n in 0..100 {
        _ = writeln!(
            text,
            "t = thunk {{ box int.add({n}, 0) }}  ref.write(r, #1(t))"
        );
    }
    text +=
        "case eval ref.read(r) { #1(t) -> box int.add(int.unbox(eval t), int.unbox(eval t)) } }";
    with_deep_stack(|| filetest::run_text("widening", &text, run)).unwrap();
}

/// Unbounded contexts would make 2^60 instances of the innermost function.
#[test]
fn contexts_are_bounded() {
    let mut text = String::from("fn f0(x) { eval x }\n");
    for n in 0..60 {
        _ = writeln!(text, "fn f{}(x) {{ f{n}(f{n}(x)) }}", n + 1);
    }
    text += "entry fn main(_) { f60(thunk { box 1 }) }";
    let mut program = parse("contexts", &text).unwrap();
    run("finish", &mut program);
    assert!(print(&program).contains("once thunk"));
}

#[test]
fn splitting_removes_checks_that_a_monovariant_run_leaves() {
    let checks = |variance| {
        let mut program = parse("dynamic.fleet", include_str!("dynamic.fleet")).unwrap();
        let options = Options {
            passes: PassSet::ALL.minus(PassSet::NONE.with(Pass::Cloning)),
            check_facts: false,
        };
        optimise_with(&mut program, options, variance);
        let run = reference::run(&program, &reference::Options::default());
        assert_eq!(run.outcome, reference::Outcome::Exit(25));
        print(&program).matches("value.kind").count()
    };
    assert_eq!((checks(Variance::Mono), checks(Variance::Poly)), (5, 0));
}
