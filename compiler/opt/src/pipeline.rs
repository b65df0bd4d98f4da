//! The order of the passes.

use crate::clones::Memory;
use crate::lift::Goal;
use crate::world::{self, Stage};
use crate::{Effort, Focus, Observer, Options, lift, lightweight, localise, sink, size};
use lazyvm_fleet::{Def, Object, Pass, PassSet, Program};
use std::time::Instant;

/// Clones may add this much to any program, and a multiple of its own size.
const CLONE_ALLOWANCE: u32 = 50_000;
const CLONE_FACTOR: u32 = 4;

/// The passes that the simplifier carries out, in whole or in part.
const SIMPLIFIER: [Pass; 7] = [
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
    Lighten,
    Sink,
    Demand,
    Flow,
    Speculate,
    RunAhead,
    AvoidUpdates,
}

const QUICK: &[Step] = &[
    Step::Simplify(Stage::Quick),
    Step::Lift(Goal::Closed),
    Step::Speculate,
    Step::Sink,
];

const FULL: &[Step] = &[
    Step::Simplify(Stage::Fuse),
    Step::Simplify(Stage::Main),
    Step::Sink,
    Step::Lift(Goal::Constants),
    Step::Demand,
    Step::Simplify(Stage::Late),
    Step::Sink,
    Step::Lift(Goal::Constants),
    Step::Flow,
    Step::Simplify(Stage::Tidy),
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

pub fn run(program: &mut Program, options: &Options, focus: Focus, observe: Observer) {
    if options.passes == PassSet::NONE {
        program.prune();
        return;
    }
    share_all_thunks(program);
    crate::hints::drop_unfit(program);
    let bodies = program
        .globals
        .iter()
        .filter(|global| focus(global))
        .filter_map(|global| global.def.body());
    let own_size: u32 = bodies.map(size::of_body).sum();
    let budget = own_size
        .saturating_mul(CLONE_FACTOR)
        .saturating_add(CLONE_ALLOWANCE);
    let mut memory = Memory::new(program, budget);
    let steps = match options.effort {
        Effort::Quick => QUICK,
        Effort::Full => FULL,
    };
    for &step in steps {
        let start = Instant::now();
        match step {
            Step::Simplify(_) => step.run(program, &mut memory, options, focus),
            _ => hiding_background(program, focus, |program| {
                step.run(program, &mut memory, options, focus)
            }),
        }
        let elapsed = start.elapsed();
        let name = format!("{step:?}");
        observe(&name, elapsed, program);
        if options.verify
            && let Err(error) = lazyvm_fleet::verify(program)
        {
            panic!("{name} broke the program: {error}");
        }
    }
}

impl Step {
    fn run(self, program: &mut Program, memory: &mut Memory, options: &Options, focus: Focus) {
        let enabled = |pass| options.passes.has(pass);
        let analysis = lazyvm_demand::Options {
            passes: options.passes,
            check_facts: options.check_facts,
        };
        match self {
            Step::Simplify(stage) => simplify(program, memory, options, stage, focus),
            Step::Lift(goal @ (Goal::Closed | Goal::Constants)) if enabled(Pass::Simplify) => {
                lift::lift(program, &mut memory.names, goal)
            }
            Step::Sink if enabled(Pass::Simplify) => {
                program.globals.iter_mut().for_each(sink::sink)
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
            Step::Lift(_) | Step::Lighten | Step::Sink => {}
        }
    }
}

fn simplify(
    program: &mut Program,
    memory: &mut Memory,
    options: &Options,
    stage: Stage,
    focus: Focus,
) {
    let uses = localise::count_uses(program);
    if options.passes.has(Pass::Simplify) && stage <= Stage::Main {
        localise::localise(program, &uses);
    }
    world::round(program, memory, options, stage, &uses, focus);
    let ran =
        |pass: &Pass| options.passes.has(*pass) && (*pass != Pass::Fusion || stage == Stage::Fuse);
    program.passes = program
        .passes
        .union(SIMPLIFIER.into_iter().filter(ran).collect());
}

/// Runs `step` while the code outside `focus` seems to be defined elsewhere.
fn hiding_background(program: &mut Program, focus: Focus, step: impl FnOnce(&mut Program)) {
    let background = (program.globals.iter_mut().enumerate())
        .filter(|(_, global)| global.def.body().is_some() && !focus(global));
    let hidden: Vec<(usize, Def)> = background
        .map(|(index, global)| {
            let stand_in = Def::Extern(global.def.signature());
            (index, std::mem::replace(&mut global.def, stand_in))
        })
        .collect();
    step(program);
    for (index, def) in hidden {
        program.globals[index].def = def;
    }
}

/// Rewriting may share a thunk that was used once, so such marks are derived anew at the end.
fn share_all_thunks(program: &mut Program) {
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
