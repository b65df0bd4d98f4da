//! Tests of the `lazyvm` command as a whole.

mod bounds;
mod cases;
mod command;
mod corrupt;
mod damaged;
mod generated;
mod harness;
mod limits;
mod notes;
mod saved;
