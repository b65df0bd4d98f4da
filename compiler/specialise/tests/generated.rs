//! Generated programs, specialised, against the originals in the reference evaluator.

use lazyvm_fleet::reference::{self, Outcome};
use lazyvm_fleet::testing::{Size, generate_sized};
use lazyvm_fleet::{Op, Prim, Program, Stmt, verify, with_deep_stack};
use lazyvm_specialise::{Options, specialise};

/// The seeds to try. `LAZYVM_SEEDS=FROM..TO` picks others.
fn seeds(default: std::ops::Range<u64>) -> std::ops::Range<u64> {
    let Ok(text) = std::env::var("LAZYVM_SEEDS") else {
        return default;
    };
    let (from, to) = text.split_once("..").expect("FROM..TO");
    from.parse().expect("a number")..to.parse().expect("a number")
}

/// Small budgets make a closed program dynamic in ever different places.
fn options(seed: u64) -> Options {
    Options {
        marker: None,
        steps: [100, 1_000, 20_000, 200_000][seed as usize % 4],
        versions: [1, 2, 6][seed as usize / 4 % 3],
    }
}

fn count_references(program: &Program) -> usize {
    let mut count = 0;
    for body in program.globals.iter().filter_map(|it| it.def.body()) {
        body.all_bodies(&mut |body| {
            let is_new = |it: &&Stmt| {
                matches!(
                    it,
                    Stmt::Let {
                        op: Op::Prim(Prim::RefNew, _),
                        ..
                    }
                )
            };
            count += body.stmts.iter().filter(is_new).count();
        });
    }
    count
}

/// Yields how many places make references, before and after.
fn check(seed: u64, size: Size) -> [usize; 2] {
    eprintln!("seed {seed}");
    let program = generate_sized(seed, size);
    let result = specialise(&program, &options(seed)).expect("nothing is promised");
    verify(&result.program).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    let [expected, actual] =
        [&program, &result.program].map(|it| reference::run(it, &Default::default()));
    assert_eq!(actual.outcome, Outcome::Exit(0), "seed {seed}");
    assert!(actual.stdout == expected.stdout, "seed {seed}");
    [&program, &result.program].map(count_references)
}

#[test]
fn tiny_programs_keep_their_meaning_and_lose_references() {
    let counts = with_deep_stack(|| Vec::from_iter(seeds(0..600).map(|it| check(it, Size::Tiny))));
    let with_references = || counts.iter().filter(|[before, _]| *before > 0);
    assert!(
        with_references().any(|[_, after]| *after == 0),
        "some are static"
    );
    assert!(
        with_references().any(|[_, after]| *after > 0),
        "some are dynamic"
    );
}

#[test]
fn small_programs_keep_their_meaning() {
    with_deep_stack(|| seeds(0..120).for_each(|seed| _ = check(seed, Size::Small)));
}

#[test]
fn medium_programs_keep_their_meaning() {
    with_deep_stack(|| seeds(0..24).for_each(|seed| _ = check(seed, Size::Medium)));
}
