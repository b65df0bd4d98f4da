//! Runs large generated programs through the command line's own options and thresholds.
//! `LAZYVM_SEEDS=100..5000` runs other seeds. `tests/compare` runs many more, in process.

use crate::harness::{Scratch, check_all};
use lazyvm_fleet::reference::{self, Outcome};
use lazyvm_fleet::{bytecode, testing, with_deep_stack};

const MODES: [&str; 8] = [
    "-O0 --tier interp --gc-stress",
    "-O0 --tier baseline --nursery 8k",
    "-O0 --tier opt --gc-stress",
    "-O0 --jit-sync --jit-thresholds 3,20 --nursery 4k",
    "--jit-sync --jit-thresholds 2,30 --check-facts",
    "--jit-thresholds 1,1",
    "--tier opt",
    "--tier opt --check-facts --gc-stress",
];

#[test]
fn every_tier_agrees_with_the_reference() {
    let seeds = std::env::var("LAZYVM_SEEDS").unwrap_or("0..8".into());
    let (first, end) = seeds.split_once("..").unwrap();
    check_all(
        (first.parse().unwrap()..end.parse().unwrap()).collect(),
        |seed| {
            let (bytes, expected) = with_deep_stack(|| {
                let program = testing::generate(seed);
                (
                    bytecode::encode(&program),
                    reference::run(&program, &reference::Options::default()),
                )
            });
            assert_eq!(expected.outcome, Outcome::Exit(0), "seed {seed}");
            let scratch = Scratch::with("generated.bc", bytes);
            MODES.iter().find_map(|mode| {
                let run = scratch.run(&format!("run --timeout 60 {mode} generated.bc"));
                (run.status != 0 || run.stdout != expected.stdout)
                    .then(|| format!("seed {seed}, {mode}: status {}, {}", run.status, run.stderr))
            })
        },
    );
}
