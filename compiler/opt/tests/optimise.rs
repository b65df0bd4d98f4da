//! File tests for each rewrite, and generated programs against the reference evaluator.

use lazyvm_fleet::reference::{self, Outcome, Run};
use lazyvm_fleet::{Pass, PassSet, Program, print_without_positions, testing, with_deep_stack};
use lazyvm_opt::{Effort, Options, optimise, optimise_observed};

const FULL: Options = Options {
    passes: PassSet::ALL,
    effort: Effort::Full,
    check_facts: false,
    verify: true,
};

fn without(pass: Pass) -> Options {
    Options {
        passes: PassSet::ALL.minus(PassSet::NONE.with(pass)),
        ..FULL
    }
}

fn run(program: &Program) -> Run {
    reference::run(
        program,
        &reference::Options {
            fuel: 50_000_000,
            ..Default::default()
        },
    )
}

/// The seeds to try. `LAZYVM_SEEDS=FROM..TO` picks others.
fn seeds(default: std::ops::Range<u64>) -> std::ops::Range<u64> {
    let Ok(text) = std::env::var("LAZYVM_SEEDS") else {
        return default;
    };
    let (from, to) = text.split_once("..").expect("FROM..TO");
    from.parse().expect("a number")..to.parse().expect("a number")
}

/// Applies each of `pipeline` in turn, and compares the runs before and after.
fn check_generated(seed: u64, pipeline: &[Options]) {
    check(seed, testing::generate(seed), pipeline);
}

fn check(seed: u64, mut program: Program, pipeline: &[Options]) {
    let expected = run(&program);
    assert!(
        !matches!(expected.outcome, Outcome::OutOfFuel),
        "seed {seed} does not end"
    );
    eprintln!("seed {seed}: {pipeline:?}");
    pipeline
        .iter()
        .for_each(|options| optimise(&mut program, options));
    let actual = run(&program);
    assert_eq!(actual.outcome, expected.outcome, "seed {seed}");
    assert_eq!(
        String::from_utf8_lossy(&actual.stdout),
        String::from_utf8_lossy(&expected.stdout),
        "seed {seed}"
    );
}

/// The options that a `; pass:` line asks for: `full`, `quick`, `check-facts`, the names of
/// passes to run, and after `-` of passes to leave out.
fn options(line: &str) -> Options {
    let mut options = Options {
        passes: PassSet::NONE,
        ..FULL
    };
    let pass = |name| PassSet::NONE.with(Pass::from_name(name).expect("the name of a pass"));
    for word in line.split_whitespace() {
        match (word, word.strip_prefix('-')) {
            ("full", _) => options.passes = PassSet::ALL,
            ("quick", _) => (options.passes, options.effort) = (PassSet::ALL, Effort::Quick),
            ("check-facts", _) => options.check_facts = true,
            (_, Some(name)) => options.passes = options.passes.minus(pass(name)),
            (name, None) => options.passes = options.passes.union(pass(name)),
        }
    }
    options
}

#[test]
fn files() {
    let directory = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/files");
    testing::filetest::run_directory(directory, |line, program| optimise(program, &options(line)));
}

#[test]
fn generated_programs_keep_their_meaning() {
    with_deep_stack(|| seeds(0..12).for_each(|seed| check_generated(seed, &[FULL])));
}

#[test]
fn generated_programs_survive_being_optimised_again() {
    let quick = Options {
        effort: Effort::Quick,
        ..FULL
    };
    let checked = Options {
        check_facts: true,
        ..FULL
    };
    with_deep_stack(|| {
        seeds(1000..1004).for_each(|seed| check_generated(seed, &[quick, checked, FULL]))
    });
}

#[test]
fn generated_programs_keep_their_meaning_without_each_pass() {
    let disabled = |seed: u64| Pass::ALL[seed as usize % Pass::ALL.len()];
    with_deep_stack(|| {
        seeds(2000..2012).for_each(|seed| check_generated(seed, &[without(disabled(seed))]))
    });
}

/// The code alone, without the record of which passes ran.
fn code(program: &Program) -> String {
    print_without_positions(&Program {
        passes: PassSet::NONE,
        ..program.clone()
    })
}

fn assert_reached(pass: Pass) {
    let optimised = |seed, options| {
        let mut program = testing::generate(seed);
        optimise(&mut program, &options);
        code(&program)
    };
    let seed = (0..12).find(|&seed| optimised(seed, FULL) != optimised(seed, without(pass)));
    let seed = seed.unwrap_or_else(|| panic!("no program reaches {pass:?}"));
    check(seed, testing::generate(seed), &[FULL]);
}

#[test]
fn generated_programs_reach_specialisation() {
    with_deep_stack(|| assert_reached(Pass::Specialise));
}

#[test]
fn generated_programs_reach_closure_conversion() {
    with_deep_stack(|| assert_reached(Pass::ClosureConversion));
}

#[test]
fn generated_invariants_are_shared_and_keep_their_meaning() {
    let (alone, quick) = (options("full-laziness"), options("quick"));
    let (mut readers, mut unmerged, mut rewritten) = (0, 0, 0);
    let is_shared = |&seed: &u64| {
        let nest = code(&testing::invariants::generate(seed));
        let text =
            format!("{nest}\nentry fn main(token) {{ sys.exit(invariants())  return token }}");
        let mut program = lazyvm_fleet::parse("invariants.fleet", &text).unwrap();
        for pipeline in [&[alone][..], &[FULL], &[quick, FULL]] {
            check(seed, program.clone(), pipeline);
        }
        let (mut whole, mut before) = (program.clone(), code(&program));
        optimise_observed(&mut whole, &FULL, &mut |step, _, program| {
            let (old, new) = (std::mem::replace(&mut before, code(program)), &before);
            unmerged += usize::from(step == "Unmerge" && old != *new);
            // The definition and the rule are two mentions, and `noinline` keeps any other.
            let has_calls = old.matches("states_unpack").count() > 2;
            rewritten += usize::from(has_calls && !new.contains("states_unpack"));
        });
        readers += usize::from(code(&whole).contains("$reader"));
        optimise(&mut program, &alone);
        code(&program).contains("memo.new")
    };
    with_deep_stack(|| {
        let seeds = seeds(0..100);
        assert!(seeds.clone().filter(is_shared).count() > seeds.count() / 3);
    });
    assert!(
        readers > 0 && unmerged >= 10 && rewritten > 0,
        "{readers} {unmerged} {rewritten}"
    );
}

#[test]
fn generated_programs_reach_fusion() {
    with_deep_stack(|| assert_reached(Pass::Fusion));
}

#[test]
fn generated_programs_reach_lightweight_closures() {
    let alone = options("closure-conversion");
    let is_lightened = |&seed: &u64| {
        let (mut before, mut changed) = (String::new(), false);
        optimise_observed(
            &mut testing::generate(seed),
            &alone,
            &mut |step, _, program| match step {
                "RunAhead" => before = code(program),
                "Lighten" => changed = code(program) != before,
                _ => {}
            },
        );
        changed
    };
    with_deep_stack(|| {
        let reached: Vec<u64> = seeds(0..12).filter(is_lightened).collect();
        assert!(!reached.is_empty(), "no closure loses a variable");
        reached
            .into_iter()
            .for_each(|seed| check_generated(seed, &[alone]));
    });
}

/// Each thunk has one use, in the next, so inlining or sinking them all would nest them.
#[test]
fn a_flat_chain_stays_within_the_limit_on_nesting() {
    let length = lazyvm_fleet::limits::NESTING + 1;
    let chain: String = (0..length)
        .map(|i| format!("x{} = thunk {{ return wrap(x{i}) }}\n", i + 1))
        .collect();
    let text = format!(
        "data Box(val)\n\
         [noinline] fn wrap(x) {{ return Box(x) }}\n\
         entry fn main(x0) {{\n{chain}return x{length}\n}}"
    );
    with_deep_stack(|| {
        let mut program = lazyvm_fleet::parse("chain.fleet", &text).unwrap();
        let options = Options {
            effort: Effort::Quick,
            verify: false,
            ..FULL
        };
        optimise(&mut program, &options);
        lazyvm_fleet::verify(&program).unwrap();
    });
}
