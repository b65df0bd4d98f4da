//! Tests of the `lazyvm` command as a whole.

mod cases;
mod command;
mod generated;
mod harness;
mod limits;
mod notes;
