//! Compares ways of running generated Haskell programs with the reference evaluator.

use crate::harness::check_all;
use lazyvm_hsgen::compare::{Judge, Verdict, ways};
use lazyvm_hsgen::refusal::{Agreement, agreement, of_lazyvm};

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

#[test]
fn planted_faults_are_refused() {
    check_all((0..300).collect(), |seed| {
        let (program, fault) = lazyvm_hsgen::generate_faulty(seed);
        let ours = of_lazyvm(env!("CARGO_BIN_EXE_lazyvm").as_ref(), &program).unwrap();
        match agreement(fault, &ours, None) {
            Agreement::Finding(description) => Some(format!("seed {seed}: {description}")),
            _ => None,
        }
    });
}
