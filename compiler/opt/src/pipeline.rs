//! The order of the passes.

use crate::clones::Memory;
use crate::laziness::Streams;
use crate::lift::Goal;
use crate::world::{self, Stage};
use crate::{
    Effort, Observer, Options, laziness, lift, lightweight, localise, peel, sink, size, unmerge,
};
use lazyvm_fleet::{Importer, Object, Pass, PassSet, Program};
use std::time::Instant;

/// Clones may add this much to any program, and a multiple of its own size.
const CLONE_ALLOWANCE: u32 = 50_000;
const CLONE_FACTOR: u32 = 4;

/// The passes that the simplifier carries out, in whole or in part.
pub const SIMPLIFIER: [Pass; 7] = [
    Pass::Simplify,
    Pass::Inlining,
    Pass::Specialise,
    Pass::Fusion,
    Pass::EvalElim,
    Pass::ThunkElim,
    Pass::Unboxing,
];

/// One step of the pipeline.
#[derive(Clone, Copy, Debug)]
enum Step {
    Simplify(Stage),
    Lift(Goal),
    MarkCosts,
    AddReaders(Streams),
    ShareInvariants,
    Lighten,
    Sink,
    Peel,
    Unmerge,
    Demand,
    Flow,
    Speculate,
    RunAhead,
    AvoidUpdates,
}

const QUICK: &[Step] = &[
    Step::Simplify(Stage::Quick),
    Step::Lift(Goal::Closed),
    Step::AddReaders(Streams::Heavy),
    Step::Speculate,
    Step::Sink,
    Step::ShareInvariants,
];

const FULL: &[Step] = &[
    Step::Simplify(Stage::Fuse),
    Step::Simplify(Stage::Main),
    Step::Sink,
    Step::MarkCosts,
    Step::AddReaders(Streams::NotCheap),
    Step::Lift(Goal::Constants),
    Step::ShareInvariants,
    Step::Demand,
    Step::Unmerge,
    Step::Simplify(Stage::Late),
    Step::Sink,
    Step::AddReaders(Streams::NotCheap),
    Step::Lift(Goal::Constants),
    Step::ShareInvariants,
    Step::Flow,
    Step::Unmerge,
    Step::Simplify(Stage::Tidy),
    Step::Peel,
    Step::Demand,
    Step::Simplify(Stage::Tidy),
    Step::Sink,
    Step::RunAhead,
    Step::Simplify(Stage::Tidy),
    Step::Sink,
    Step::Lighten,
    Step::Lift(Goal::KnownCalls),
    Step::AvoidUpdates,
];

fn steps(effort: Effort) -> &'static [Step] {
    match effort {
        Effort::Quick => QUICK,
        Effort::Full => FULL,
    }
}

pub fn length(effort: Effort) -> usize {
    steps(effort).len()
}

/// With an `importer`, the program is one module, and its externs are other modules' globals.
pub fn run(
    program: &mut Program,
    options: &Options,
    mut importer: Option<&mut Importer>,
    observe: Observer,
) {
    if options.passes == PassSet::NONE {
        program.prune();
        return;
    }
    share_all_thunks(program);
    crate::hints::drop_unfit(program);
    let bodies = program
        .globals
        .iter()
        .filter_map(|global| global.def.body());
    let own_size: u32 = bodies.map(size::of_body).sum();
    let budget = own_size
        .saturating_mul(CLONE_FACTOR)
        .saturating_add(CLONE_ALLOWANCE);
    let mut memory = Memory::new(program, budget);
    if importer.is_some() {
        memory.names.avoid_imports();
    }
    for &step in steps(options.effort) {
        let start = Instant::now();
        step.run(program, &mut memory, options, importer.as_deref_mut());
        let elapsed = start.elapsed();
        let name = format!("{step:?}");
        observe(&name, elapsed, program);
        check(program, options, &name);
    }
}

/// Verifies the program, if the options ask for that.
pub fn check(program: &Program, options: &Options, step: &str) {
    if options.verify
        && let Err(error) = lazyvm_fleet::verify(program)
    {
        panic!("{step} broke the program: {error}");
    }
}

impl Step {
    fn run(
        self,
        program: &mut Program,
        memory: &mut Memory,
        options: &Options,
        importer: Option<&mut Importer>,
    ) {
        let enabled = |pass| options.passes.has(pass);
        let analysis = options.for_analyses();
        match self {
            Step::Simplify(stage) => simplify(program, memory, options, stage, importer),
            Step::Lift(goal @ (Goal::Closed | Goal::Constants)) if enabled(Pass::Simplify) => {
                let first = program.globals.len();
                lift::lift(program, &mut memory.names, goal);
                if goal == Goal::Constants {
                    laziness::mark_lists(program, first);
                }
            }
            Step::MarkCosts => laziness::mark_costs(program, false),
            Step::AddReaders(streams) if enabled(streams.shared_by()) => {
                laziness::mark_lists(program, 0);
                laziness::add_readers(program, &mut memory.names, streams);
            }
            Step::ShareInvariants if enabled(Pass::FullLaziness) => {
                laziness::share_invariants(program, &mut memory.names);
                program.passes = program.passes.with(Pass::FullLaziness);
            }
            Step::Sink if enabled(Pass::Simplify) => {
                program.globals.iter_mut().for_each(sink::sink)
            }
            Step::Peel if enabled(Pass::Simplify) => {
                program.globals.iter_mut().for_each(peel::peel)
            }
            Step::Unmerge if enabled(Pass::Specialise) => {
                program.ids().for_each(|id| unmerge::unmerge(program, id))
            }
            Step::Demand => {
                lazyvm_demand::optimise(program, analysis);
                memory.forget_all(program);
            }
            Step::Flow => {
                lazyvm_flow::optimise(program, analysis);
                memory.forget_all(program);
            }
            Step::Speculate => drop(lazyvm_flow::speculate(program, analysis)),
            Step::RunAhead => {
                lazyvm_flow::run_ahead(program, analysis);
                memory.forget_all(program);
            }
            Step::Lighten if enabled(Pass::ClosureConversion) => {
                program.globals.iter_mut().for_each(lightweight::convert)
            }
            Step::Lift(goal @ Goal::KnownCalls) if enabled(Pass::ClosureConversion) => {
                lift::lift(program, &mut memory.names, goal);
                program.passes = program.passes.with(Pass::ClosureConversion);
            }
            Step::AvoidUpdates => lazyvm_flow::finish(program, analysis),
            Step::Lift(_)
            | Step::AddReaders(_)
            | Step::ShareInvariants
            | Step::Lighten
            | Step::Sink
            | Step::Unmerge
            | Step::Peel => {}
        }
    }
}

fn simplify(
    program: &mut Program,
    memory: &mut Memory,
    options: &Options,
    stage: Stage,
    importer: Option<&mut Importer>,
) {
    let uses = localise::count_uses(program);
    if options.passes.has(Pass::Simplify) && stage <= Stage::Main {
        localise::localise(program, &uses);
    }
    world::round(program, memory, options, stage, &uses, importer);
    let ran =
        |pass: &Pass| options.passes.has(*pass) && (*pass != Pass::Fusion || stage <= Stage::Fuse);
    program.passes = program
        .passes
        .union(SIMPLIFIER.into_iter().filter(ran).collect());
}

/// Takes every `once` mark off the thunks. Rewriting may share a thunk that was used once, so the
/// marks are derived anew at the end.
pub fn share_all_thunks(program: &mut Program) {
    for body in program
        .globals
        .iter_mut()
        .filter_map(|global| global.def.body_mut())
    {
        body.all_bodies_mut(&mut |body| {
            for binding in body.stmts.iter_mut().flat_map(|stmt| stmt.bindings_mut()) {
                if let Object::Thunk(thunk) = &mut binding.object {
                    thunk.once = false;
                }
            }
        });
    }
}
