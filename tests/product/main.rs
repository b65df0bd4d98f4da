//! Tests of the `lazyvm` command as a whole.

mod bounds;
mod cache;
mod cases;
mod command;
mod corrupt;
mod damaged;
mod edits;
mod generated;
mod harness;
mod haskell;
mod limits;
mod modules;
mod notes;
mod numbers;
mod repl;
mod saved;
mod space;
mod untrusted;
