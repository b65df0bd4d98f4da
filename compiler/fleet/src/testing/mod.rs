//! Tools for the tests of other crates. The product uses none of them.

pub mod filetest;
