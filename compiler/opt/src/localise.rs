//! Counts the mentions of globals, and moves a constant that is mentioned once into the
//! entry or the constant that mentions it. Both run once, so no work is repeated. As a local
//! thunk, `main` meets its argument and becomes straight-line code.

use lazyvm_fleet::Renamer;
use lazyvm_fleet::{
    Atom, Binding, Body, Def, GlobalId, Inline, Object, Pos, Program, Rep, Stmt, Supply, Thunk,
};

/// How often the program mentions each global.
pub fn count_uses(program: &Program) -> Vec<u32> {
    let mut uses = vec![0; program.globals.len()];
    for global in &program.globals {
        global.references(&mut |id| uses[id.index()] += 1);
    }
    uses
}

pub fn localise(program: &mut Program, uses: &[u32]) {
    let mut movable: Vec<bool> = (program.globals.iter().zip(uses))
        .map(|(global, &uses)| {
            let pinned = global.exported
                || global.hints.inline == Inline::Never
                || global.hints.role.is_some();
            matches!(global.def, Def::Thunk(_)) && uses == 1 && !pinned && !global.hints.dictionary
        })
        .collect();
    let entry = program
        .entry
        .filter(|&id| uses[id.index()] == 0 && !program[id].exported);
    let hosts: Vec<GlobalId> = entry.into_iter().chain(roots(program, &movable)).collect();
    for host in hosts {
        let global = &mut program[host];
        let mut supply = global.supply;
        let Some(mut body) = global.def.body_mut().map(std::mem::take) else {
            continue;
        };
        let mut stmts = Vec::new();
        absorb(program, &mut movable, &mut body, &mut supply, &mut stmts);
        body.stmts.splice(0..0, stmts);
        let global = &mut program[host];
        global.supply = supply;
        *global.def.body_mut().expect("it had a body") = body;
    }
}

/// The constants that stay where they are, and so can take others in.
fn roots(program: &Program, movable: &[bool]) -> Vec<GlobalId> {
    let constants = || {
        program
            .ids()
            .filter(|&id| matches!(program[id].def, Def::Thunk(_)))
    };
    let mut taken = vec![false; movable.len()];
    for id in constants() {
        program[id].references(&mut |inner| taken[inner.index()] = movable[inner.index()]);
    }
    constants()
        .filter(|&id| !taken[id.index()] && program[id].hints.role.is_none())
        .collect()
}

/// Replaces each movable constant in `body` by a thunk, which goes to `stmts`.
fn absorb(
    program: &mut Program,
    movable: &mut [bool],
    body: &mut Body,
    supply: &mut Supply,
    stmts: &mut Vec<Stmt>,
) {
    body.all_atoms_mut(&mut |atom| {
        let Atom::Global(id) = *atom else { return };
        if !std::mem::take(&mut movable[id.index()]) {
            return;
        }
        let Def::Thunk(mut body) = std::mem::replace(&mut program[id].def, Def::Extern(None))
        else {
            unreachable!("only constants are movable");
        };
        let mut renamer = Renamer::continuing(*supply);
        renamer.body(&mut body);
        *supply = renamer.supply;
        absorb(program, movable, &mut body, supply, stmts);
        let var = supply.var(Rep::Val);
        let object = Object::Thunk(Box::new(Thunk { body, once: false }));
        stmts.push(Stmt::Alloc(Binding {
            var,
            object,
            pos: Pos::NONE,
        }));
        *atom = var.into();
    });
}
