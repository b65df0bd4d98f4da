//! Compares ways of running generated Haskell programs with the reference evaluator.

use crate::harness::check_all;
use lazyvm_hsgen::compare::{Judge, Verdict, ways};

#[test]
fn generated_programs_agree_with_the_reference() {
    let judge = Judge::new(env!("CARGO_BIN_EXE_lazyvm").as_ref()).unwrap();
    check_all((0..30).collect(), |seed| {
        match judge
            .compare(&[lazyvm_hsgen::generate(seed)], &ways(seed))
            .unwrap()
        {
            Verdict::Agreed(_) => None,
            Verdict::TooCostly => Some(format!("seed {seed} was not compared")),
            Verdict::Disagreed(found) => {
                Some(format!("seed {seed}, {}: {}", found.way, found.description))
            }
        }
    });
}
