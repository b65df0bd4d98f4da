//! Tests of the crate through its public interface.

mod text;
mod verify;

use lazyvm_fleet::Program;

/// Uses every construct of the language.
const TOUR: &str = include_str!("tour.fleet");

#[track_caller]
fn program(text: &str) -> Program {
    lazyvm_fleet::parse("test.fleet", text).unwrap_or_else(|error| panic!("{error}"))
}
