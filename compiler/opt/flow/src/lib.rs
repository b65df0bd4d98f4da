//! Internal to lazyvm: flow analysis and its uses, after Faxén's "Optimizing lazy
//! functional programs using flow inference".
//!
//! `analysis` turns a program into constraints and `solver` finds the originators
//! that may reach each variable. `eager` then removes cheap thunks, `direct`
//! resolves calls, and `sharing` finds the thunks that need no update. Evals and
//! boxes are removed by `lazyvm_demand`, on the facts found here.
//!
//! All but [`speculate`] count on seeing every use of what is not exported.

#![forbid(unsafe_code)]

mod analysis;
mod bits;
mod cheap;
mod direct;
mod eager;
mod linear;
mod rename;
mod sharing;
mod solver;
mod speculate;

pub use lazyvm_demand::Options;

use analysis::Flow;
use eager::Eager;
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
    let flow = Flow::analyse(program);
    let mut changed = false;
    let mut eager = Eager::none(&flow);
    if starts(program, options, Pass::ThunkElim) {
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
    starts(program, options, Pass::ThunkElim)
        && (program.globals.iter_mut()).fold(false, |changed, g| speculate::speculate(g) | changed)
}

/// Marks the thunks that are evaluated at most once. No later pass may copy a
/// reference, so this comes last.
pub fn avoid_updates(program: &mut Program, options: Options) {
    if starts(program, options, Pass::UpdateAvoidance) {
        let flow = Flow::analyse(program);
        Sharing::analyse(program, &flow).mark(program, &flow);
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
