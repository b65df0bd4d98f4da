//! Tools for the tests of other crates. The product uses none of them.

pub mod filetest;
mod generate;

pub use generate::{Size, generate, generate_sized, invariants};
