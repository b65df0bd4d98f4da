//! Internal to lazyvm: the optimiser, Fleet to Fleet.

#![forbid(unsafe_code)]

mod arity;
mod clones;
mod groups;
mod hints;
mod lift;
mod lightweight;
mod localise;
mod memo;
mod occurrence;
mod pipeline;
mod rename;
mod simplify;
mod sink;
mod size;
mod summary;
mod survey;
mod unit;
mod world;

use lazyvm_fleet::{Global, PassSet, Program};
use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// One cheap round, for a program that is about to start.
    Quick,
    Full,
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub passes: PassSet,
    pub effort: Effort,
    /// Leaves a run-time assertion where a proof removed an `eval`.
    pub check_facts: bool,
    /// Verifies the program after every stage, and panics if a stage broke it.
    pub verify: bool,
}

pub type Focus<'a> = &'a dyn Fn(&Global) -> bool;

pub type Observer<'a> = &'a mut dyn FnMut(&str, Duration, &Program);

/// Optimises what the entry and the exported globals reach, and drops the rest. Those keep
/// their names and signatures, but not their ids. Recurses as deep as the program nests.
pub fn optimise(program: &mut Program, options: &Options) {
    optimise_observed(program, options, &mut |_, _, _| {});
}

/// As [`optimise`], and shows `observe` the name, the time and the result of each step.
pub fn optimise_observed(program: &mut Program, options: &Options, observe: Observer) {
    pipeline::run(program, options, &|_| true, observe);
}

/// As [`optimise`] with [`Effort::Quick`], but rewrites only the globals in `focus`, and new
/// ones. Of the others, such as a library, it looks only at the small ones that those call.
pub fn optimise_focused(program: &mut Program, options: &Options, focus: Focus) {
    let options = Options {
        effort: Effort::Quick,
        ..*options
    };
    pipeline::run(program, &options, focus, &mut |_, _, _| {});
}
