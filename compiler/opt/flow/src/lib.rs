//! Internal to lazyvm: flow analysis and its uses, after Faxén's "Optimizing lazy
//! functional programs using flow inference".
//!
//! `constraints` describes the instances that `analysis` hands out, and `solver`
//! finds the originators that may reach each variable. `settle` then removes tests
//! and dead branches, `eager` and `speculate` remove cheap thunks, `direct` resolves
//! calls, and `sharing` finds the thunks that need no update. Boxes are removed by
//! `lazyvm_demand`, on the facts found here.
//!
//! All but [`speculate`] count on seeing every use of what is not exported.

#![forbid(unsafe_code)]

mod analysis;
mod attempt;
mod bits;
mod cheap;
mod constraints;
mod copy;
mod direct;
mod eager;
mod facts;
mod linear;
mod producer;
mod settle;
mod sharing;
mod solver;
mod speculate;
mod split;

pub use lazyvm_demand::Options;

use analysis::Flow;
use eager::Eager;
use facts::Operands;
use lazyvm_fleet::{Pass, Program};
use sharing::Sharing;

/// Removes the thunks, `eval`s, boxes and unknown calls that flow analysis proves
/// needless. Includes a run of [`lazyvm_demand::optimise`]. Returns whether the
/// program changed.
pub fn optimise(program: &mut Program, options: Options) -> bool {
    let uses = [Pass::ThunkElim, Pass::EvalElim, Pass::Unboxing];
    if !uses.iter().any(|&pass| options.passes.has(pass)) {
        return lazyvm_demand::optimise(program, options);
    }
    let mut changed = false;
    if starts(program, options, Pass::ThunkElim) {
        (program.globals.iter_mut()).for_each(|global| changed |= split::split_thunks(global));
    }
    let flow = Flow::analyse(program);
    if options.passes.has(Pass::EvalElim) {
        changed |= settle::settle(program, &flow, options);
    }
    let mut eager = Eager::none(&flow);
    if options.passes.has(Pass::ThunkElim) {
        eager = Eager::find(program, &flow);
        for id in program.ids() {
            changed |= lazyvm_demand::run_in_place(&mut program[id], &|var| eager.goes(id, var));
        }
    }
    if starts(program, options, Pass::Specialise) {
        changed |= direct::direct_calls(program, &flow);
    }
    lazyvm_demand::optimise_with(program, options, Some(&eager)) || changed
}

/// Runs cheap thunks at once where a test shows that their operands are ready.
/// This hides them from strictness analysis, so it belongs late. Returns whether
/// the program changed.
pub fn speculate(program: &mut Program, options: Options) -> bool {
    starts(program, options, Pass::ThunkElim) && speculate_all(program, None)
}

/// As [`speculate`], but uses flow analysis to leave out tests, and lets list and
/// tree producers run a few steps ahead.
pub fn run_ahead(program: &mut Program, options: Options) -> bool {
    starts(program, options, Pass::ThunkElim) && {
        let flow = Flow::analyse(program);
        speculate_all(program, Some(&flow))
    }
}

fn speculate_all(program: &mut Program, flow: Option<&Flow>) -> bool {
    program.ids().fold(false, |changed, global| {
        let facts = flow.map(|flow| Operands { flow, global });
        speculate::speculate(&mut program[global], facts) || changed
    })
}

/// Removes the tests that speculation left and that can have only one answer, and
/// marks the thunks that are evaluated at most once. No later pass may copy a
/// reference, so this comes last.
pub fn finish(program: &mut Program, options: Options) {
    let settles = starts(program, options, Pass::EvalElim);
    let marks = starts(program, options, Pass::UpdateAvoidance);
    if settles || marks {
        let flow = Flow::analyse(program);
        if settles {
            settle::settle(program, &flow, options);
        }
        if marks {
            Sharing::analyse(program, &flow).mark(program, &flow);
        }
    }
}

/// Whether a pass is enabled. If so, the program records it.
fn starts(program: &mut Program, options: Options, pass: Pass) -> bool {
    let enabled = options.passes.has(pass);
    if enabled {
        program.passes = program.passes.with(pass);
    }
    enabled
}
