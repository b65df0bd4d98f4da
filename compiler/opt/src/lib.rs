//! Internal to lazyvm: the optimiser, Fleet to Fleet.

#![forbid(unsafe_code)]

mod arity;
mod clones;
mod groups;
mod hints;
mod laziness;
mod lift;
mod lightweight;
mod localise;
mod memo;
mod modular;
mod occurrence;
mod peel;
mod pipeline;
mod rules;
mod selectors;
mod simplify;
mod sink;
mod size;
mod streams;
mod summary;
mod survey;
mod templates;
mod unit;
mod unmerge;
mod world;

pub use modular::{Staged, can_stage, clone_linked, stage, stage_library};
pub use pipeline::share_all_thunks;
pub use rules::attach_rules;

use lazyvm_fleet::{PassSet, Program};
use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Effort {
    /// One cheap round, which is what [`stage`] gives a module.
    Quick,
    Full,
}

#[derive(Clone, Copy, Debug, Hash)]
pub struct Options {
    pub passes: PassSet,
    pub effort: Effort,
    /// Leaves a run-time assertion where a proof removed an `eval`.
    pub check_facts: bool,
    /// Verifies the program after every stage, and panics if a stage broke it.
    pub verify: bool,
}

impl Options {
    fn for_analyses(&self) -> lazyvm_demand::Options {
        lazyvm_demand::Options {
            passes: self.passes,
            check_facts: self.check_facts,
        }
    }
}

pub type Observer<'a> = &'a mut dyn FnMut(&str, Duration, &Program);

/// Optimises what the entry and the exported globals reach, and drops the rest. Those keep
/// their names and signatures, but not their ids. Recurses as deep as the program nests.
pub fn optimise(program: &mut Program, options: &Options) {
    optimise_observed(program, options, &mut |_, _, _| {});
}

/// As [`optimise`], and tells `report` what it does, how many steps it has taken, and of how many.
pub fn optimise_reporting(
    program: &mut Program,
    options: &Options,
    report: &dyn Fn(&str, usize, usize),
) {
    let (mut done, all) = (0, pipeline::length(options.effort));
    report("optimising", done, all);
    optimise_observed(program, options, &mut |_, _, _| {
        done += 1;
        report("optimising", done, all);
    });
}

/// As [`optimise`], and shows `observe` the name, the time and the result of each step.
pub fn optimise_observed(program: &mut Program, options: &Options, observe: Observer) {
    templates::sparing(program, options, |rest, options| {
        pipeline::run(rest, options, None, observe)
    });
}
