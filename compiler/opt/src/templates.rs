//! Keeps templates out of the optimisation of a whole program.
//!
//! A template is optimised when its holes are filled: see Note [Generated code]. What the passes
//! would do to it while they are unknown, such as to lift and split its loops, cannot be undone
//! then. So the templates are cut out as a unit, with copies of the functions that they call.
//! That gets only a quick round, and is linked in again afterwards.

use crate::{Effort, Options, pipeline};
use lazyvm_fleet::unit::{self, Extent, Overlay};
use lazyvm_fleet::{Def, Global, GlobalId, Linker, Pass, PassSet, Program, Role, Supply};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// Has `optimise` rewrite all of the program but its templates.
pub fn sparing(
    program: &mut Program,
    options: &Options,
    optimise: impl FnOnce(&mut Program, &Options),
) {
    let is_template =
        |it: &Global| it.hints.role == Some(Role::Template) && matches!(it.def, Def::Fun(_));
    if options.passes == PassSet::NONE || !program.globals.iter().any(is_template) {
        return optimise(program, options);
    }
    program.prune();
    let exports = names(program, |it| it.exported);
    let is_root = |&id: &GlobalId| is_template(&program[id]) && program.entry != Some(id);
    let roots = Vec::from_iter(program.ids().filter(is_root));
    let mut spared = unit::extract(Overlay::new(program, &[]), &roots, Extent::Unstarted);
    let effort = Effort::Quick;
    pipeline::run(
        &mut spared,
        &Options { effort, ..*options },
        None,
        &mut |_, _, _| {},
    );

    for id in roots {
        let declared = Def::Extern(program[id].def.signature());
        program[id] = Global::new(program[id].name.clone(), declared, Supply::default());
    }
    let shared = names(&spared, is_extern);
    for global in program.globals.iter_mut().filter(|it| !is_extern(it)) {
        global.exported |= shared.contains(&global.name);
    }
    // Generated code may take in a copy of what it shares, and rewriting may share any thunk.
    let passes = (options.passes).minus([Pass::UpdateAvoidance].into_iter().collect());
    optimise(program, &Options { passes, ..*options });

    let mut taken = names(program, |it| !is_extern(it));
    let templates = names(&spared, |it| it.exported);
    taken.extend(templates.iter().cloned());
    for global in program.globals.iter_mut().filter(|it| !is_extern(it)) {
        // A template that the rest no longer mentions may have lost its name to a new global.
        if templates.contains(&global.name) {
            rename(global, &mut taken);
        }
    }
    for global in &mut spared.globals {
        if !global.exported && !is_extern(global) {
            rename(global, &mut taken);
        }
    }
    let linker = Linker::new().programs([std::mem::take(program), spared]);
    let linked = linker.keep_all().follow_fusible().allow_undefined().link();
    *program = linked.expect("the parts have kept what they share");
    for global in &mut program.globals {
        global.exported &= exports.contains(&global.name);
    }
    program.prune();
    pipeline::check(program, options, "linking the templates");
}

fn is_extern(global: &Global) -> bool {
    matches!(global.def, Def::Extern(_))
}

fn names(program: &Program, is_wanted: impl Fn(&Global) -> bool) -> FxHashSet<Arc<str>> {
    let wanted = program.globals.iter().filter(|it| is_wanted(it));
    wanted.map(|it| it.name.clone()).collect()
}

fn rename(global: &mut Global, taken: &mut FxHashSet<Arc<str>>) {
    while !taken.insert(global.name.clone()) {
        global.name = format!("{}$0", global.name).into();
    }
}
