//! Internal to lazyvm: strictness analysis and worker/wrapper.
//!
//! `strictness` finds what is surely evaluated, and `in_place` runs such thunks at
//! once. `graph` then records how values move between known functions, `plan`
//! chooses how each is passed, and `rewrite` changes the signatures.
//!
//! Nothing is remembered between runs. That a worker's parameter is evaluated
//! shows in its callers, and is found again each time.

#![forbid(unsafe_code)]

pub mod block;
mod demand;
mod graph;
mod in_place;
pub mod order;
mod plan;
mod returned;
mod rewrite;
mod selections;
mod shape;
mod strictness;

pub use in_place::run_in_place;

use demand::Demand;
use graph::Graph;
use lazyvm_fleet::{Con, GlobalId, Pass, PassSet, Program, Var};
use plan::Plans;
use strictness::Strictness;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The passes that may run.
    pub passes: PassSet,
    /// Leaves `assert.evaluated` wherever an `eval` is removed.
    pub check_facts: bool,
}

/// What a stronger analysis has proved about variables.
pub trait Facts {
    fn about(&self, global: GlobalId, var: Var) -> Option<Fact>;
}

#[derive(Clone, Copy, Debug)]
pub struct Fact {
    /// The variable never holds a thunk.
    pub evaluated: bool,
    /// What it is once evaluated.
    pub kind: Proven,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proven {
    /// An integer that fits an `i64`.
    Int,
    Float,
    Con(Con),
    Nothing,
}

/// Runs `strictness`, `unboxing` and the first-order part of `eval-elim`, as far
/// as they are enabled. Returns whether the program changed.
pub fn optimise(program: &mut Program, options: Options) -> bool {
    optimise_with(program, options, None)
}

/// As [`optimise`], and also removes the `eval`s and boxes that `facts` allow.
pub fn optimise_with(program: &mut Program, options: Options, facts: Option<&dyn Facts>) -> bool {
    let own = [Pass::Strictness, Pass::EvalElim, Pass::Unboxing];
    let enabled: PassSet = own.into_iter().filter(|&p| options.passes.has(p)).collect();
    if enabled == PassSet::NONE {
        return false;
    }
    program.passes = program.passes.union(enabled);

    let mut changed = false;
    let mut strictness = Strictness::default();
    if enabled.has(Pass::Strictness) {
        strictness = Strictness::analyse(program);
        for id in program.ids() {
            let strict = |var| strictness.demand(id, var).and_then(Demand::strict);
            let late = |var| strict(var).is_some_and(|strict| strict.late);
            changed |= in_place::run_strict(&mut program[id], &|var| strict(var).is_some(), &late);
        }
    }
    let graph = Graph::new(program);
    let plans = Plans::choose(program, &graph, &strictness, facts, enabled);
    changed |= rewrite::rewrite(program, &graph, &plans, options);
    changed || !plans.by_node.is_empty()
}
