//! Tests of the crate through its public interface.

mod builder;
mod bytecode;
mod files;
mod filetest;
mod generate;
mod link;
mod manual;
mod prims;
mod reference;
mod text;
mod verify;

use lazyvm_fleet::Program;

/// Uses every construct of the language.
const TOUR: &str = include_str!("tour.fleet");

#[track_caller]
fn program(text: &str) -> Program {
    lazyvm_fleet::parse("test.fleet", text).unwrap_or_else(|error| panic!("{error}"))
}

/// Compares a generated file with what it should hold, or writes it if `LAZYVM_BLESS` is set.
#[track_caller]
fn assert_current(path_in_crate: &str, expected: &[u8]) {
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(path_in_crate);
    if std::env::var_os("LAZYVM_BLESS").is_some() {
        std::fs::write(&path, expected).unwrap();
    }
    let is_current = std::fs::read(&path).unwrap() == expected;
    assert!(
        is_current,
        "{path_in_crate} is stale: run the test with LAZYVM_BLESS=1"
    );
}
