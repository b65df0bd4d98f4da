//! Internal to lazyvm: flow analysis and its uses, after Faxén's "Optimizing lazy
//! functional programs using flow inference".
//!
//! `summary` describes each global on its own, `constraints` instantiates that for
//! the versions that `contexts` hands out, and `solver`
//! finds the originators that may reach each variable. `clone` then gives contexts code of their own,
//! `settle` removes tests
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
mod clone;
mod constraints;
mod contexts;
mod copy;
mod direct;
mod eager;
mod facts;
mod linear;
mod probe;
mod producer;
mod settle;
mod sharing;
mod solver;
mod speculate;
mod split;
mod summary;

pub use contexts::Variance;
pub use lazyvm_demand::Options;

use analysis::{Flow, VersionId};
use eager::Eager;
use lazyvm_fleet::{Global, Pass, Program};
use sharing::Sharing;
use summary::Summary;

/// Removes the thunks, `eval`s, checks, boxes and unknown calls that flow analysis
/// proves needless, cloning functions where that helps. Includes a run of
/// [`lazyvm_demand::optimise`]. Returns whether the program changed.
pub fn optimise(program: &mut Program, options: Options) -> bool {
    optimise_with(program, options, Variance::Poly)
}

/// As [`optimise`], with a choice of analysis.
pub fn optimise_with(program: &mut Program, options: Options, variance: Variance) -> bool {
    let uses = [
        Pass::ThunkElim,
        Pass::EvalElim,
        Pass::CheckElim,
        Pass::Unboxing,
    ];
    if uses.map(|pass| starts(program, options, pass)) == [false; 4] {
        return lazyvm_demand::optimise(program, options);
    }
    let eagerly = options.passes.has(Pass::ThunkElim);
    let mut changed = false;
    if eagerly {
        (program.globals.iter_mut()).for_each(|global| changed |= split::split_thunks(global));
    }
    let mut flow = Flow::analyse(program, variance);
    if starts(program, options, Pass::Cloning) {
        flow.annotate(program);
        changed |= clone_functions(program, &mut flow, options);
    }
    changed |= settle::settle(program, &flow, None, options);
    // A thunk that has lost a failing branch may now be total.
    flow.annotate(program);
    let units: Vec<_> = flow.reached().filter(|_| eagerly).collect();
    let eager = Eager::find(&flow, &units);
    for unit in units {
        changed |= lazyvm_demand::run_in_place(&mut program[unit.global], &|v| eager.goes(unit, v));
    }
    if options.passes.has(Pass::CheckElim) {
        changed |= direct::direct_calls(program, &flow);
    }
    lazyvm_demand::optimise_with(program, options, Some(&eager)) || changed
}

/// The first phase of modular cloning, for one global. See Note [Summaries].
pub fn summarise(global: &Global) -> Vec<u8> {
    Summary::of(global).encode()
}

/// The second phase of modular cloning: goes down from the roots of a linked program, makes the
/// clones that are asked for, and removes their needless thunks, `eval`s and checks. There is
/// one of `summaries` for each global, which is empty if none was stored.
pub fn clone_linked(program: &mut Program, summaries: &[&[u8]], options: Options) {
    // Tier 2 will rewrite the code, and so could not keep a thunk's promise to run once.
    let passes = (options.passes).minus([Pass::UpdateAvoidance].into_iter().collect());
    let options = Options { passes, ..options };
    let summary = |(global, bytes): (&Global, &&[u8])| match bytes.is_empty() {
        true => Summary::of(global),
        false => Summary::decode(bytes),
    };
    let mut flow =
        Flow::from_summaries(program, program.globals.iter().zip(summaries).map(summary));
    if starts(program, options, Pass::Cloning) {
        clone_functions(program, &mut flow, options);
    }
    let eagerly = starts(program, options, Pass::ThunkElim);
    let units: Vec<_> = flow.reached().filter(|_| eagerly).collect();
    let eager = Eager::find(&flow, &units);
    if starts(program, options, Pass::EvalElim) | starts(program, options, Pass::CheckElim) {
        settle::settle(program, &flow, Some(&eager), options);
    }
    for unit in units {
        lazyvm_demand::run_in_place(&mut program[unit.global], &|var| eager.goes(unit, var));
    }
    program.prune();
}

/// Also makes `flow` describe the clones. Returns whether there are any.
fn clone_functions(program: &mut Program, flow: &mut Flow, options: Options) -> bool {
    let versions = (0..flow.versions.len() as u32).map(|id| flow.version(VersionId(id)));
    let units: Vec<_> = versions
        .filter(|_| options.passes.has(Pass::ThunkElim))
        .collect();
    let marks = options.passes.has(Pass::UpdateAvoidance);
    let sharing = marks.then(|| Sharing::analyse(program, flow));
    let analyses = clone::Analyses {
        flow,
        eager: &Eager::find(flow, &units),
        sharing: sharing.as_ref(),
    };
    let [homes, originals] = clone::clone_functions(program, &analyses);
    flow.rehome(&homes, &originals);
    !originals.is_empty()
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
        let flow = Flow::analyse(program, Variance::Poly);
        speculate_all(program, Some(&flow))
    }
}

fn speculate_all(program: &mut Program, flow: Option<&Flow>) -> bool {
    program.ids().fold(false, |changed, global| {
        let facts = flow.map(|flow| flow.operands(global));
        speculate::speculate(&mut program[global], facts) || changed
    })
}

/// Removes the tests that speculation left and that can have only one answer, and
/// marks the thunks that are evaluated at most once. No later pass may copy a
/// reference, so this comes last.
pub fn finish(program: &mut Program, options: Options) {
    let settles =
        starts(program, options, Pass::EvalElim) | starts(program, options, Pass::CheckElim);
    let marks = starts(program, options, Pass::UpdateAvoidance);
    if settles || marks {
        let flow = Flow::analyse(program, Variance::Poly);
        if settles {
            settle::settle(program, &flow, None, options);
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
