//! Tests of the `lazyvm` command as a whole.

mod bench;
mod bounds;
mod cache;
mod cases;
mod command;
mod corrupt;
mod damaged;
mod edits;
mod explain;
mod generated;
mod guide;
mod harness;
mod haskell;
mod limits;
mod modules;
mod notes;
mod numbers;
mod profile;
mod records;
mod repl;
mod saved;
mod space;
mod specialise;
mod staging;
mod traces;
mod untrusted;
