//! Cuts a unit for tier 2 out of a running program.
//!
//! Note [Facts in a unit]
//! The heap holds objects that lower tiers built, so a fact about the whole
//! program need not be true of them. A unit avoids the question: its roots are
//! exported, so whatever comes in is unknown and whatever goes out escapes. All
//! else that it calls is a private copy, which only the unit's own code reaches,
//! and there every fact holds. A top-level thunk is shared with the rest of the
//! program, so it is copied only if evaluating it again costs next to nothing:
//! it is another name for something, or a partial application.

use lazyvm_fleet::{
    Atom, Body, Call, Class, Def, Global, GlobalId, Object, Op, Program, Signature, Stmt, Supply,
    Tail,
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Past this many statements, further functions stay outside the unit.
const UNIT_SIZE: usize = 30_000;

/// The most statements that a copied thunk may run.
const CHEAP_STEPS: usize = 60;

/// The roots must be functions.
pub fn extract(program: &Program, roots: &[GlobalId]) -> Program {
    let mut unit = Program {
        names: program.names.clone(),
        positions: program.positions.clone(),
        passes: program.passes,
        ..Program::default()
    };
    let mut members = roots.to_vec();
    let mut ids: FxHashMap<GlobalId, GlobalId> =
        roots.iter().copied().zip((0..).map(GlobalId)).collect();
    let mut size = 0;
    while let Some(&member) = members.get(unit.globals.len()) {
        let (original, is_root) = (&program[member], unit.globals.len() < roots.len());
        let copied = match &original.def {
            Def::Fun(_) => is_root || size < UNIT_SIZE,
            Def::Con(..) | Def::Integer(_) => true,
            Def::Thunk(body) => is_cheap(program, body, &mut { CHEAP_STEPS }),
            Def::Bytes(_) | Def::Extern(_) => false,
        };
        let mut global = if copied {
            Global {
                exported: is_root,
                ..original.clone()
            }
        } else {
            Global::new(
                original.name.clone(),
                Def::Extern(original.def.signature()),
                Supply::default(),
            )
        };
        size += global.def.body().map_or(0, |body| body.size());
        let mut include = |id: &mut GlobalId| {
            *id = *ids.entry(*id).or_insert_with(|| {
                members.push(*id);
                GlobalId(members.len() as u32 - 1)
            });
        };
        global.def.all_atoms_mut(&mut |atom| {
            if let Atom::Global(id) = atom {
                include(id);
            }
        });
        global.hints.fusible.iter_mut().for_each(include);
        unit.add(global);
    }
    unit
}

/// The globals that a unit shares with the running program: its exports and externs.
pub struct Border(FxHashMap<Arc<str>, (bool, Option<Signature>)>);

impl Border {
    pub fn of(unit: &Program) -> Border {
        let shared = (unit.globals.iter())
            .filter(|global| global.exported || matches!(global.def, Def::Extern(_)));
        let entry = |global: &Global| {
            (
                global.name.clone(),
                (global.exported, global.def.signature()),
            )
        };
        Border(shared.map(entry).collect())
    }

    /// Whether it is safe to load this in place of the unit.
    pub fn admits(&self, unit: &Program) -> bool {
        lazyvm_fleet::verify(unit).is_ok()
            && (Border::of(unit).0.iter()).all(|(name, shape)| self.0.get(name) == Some(shape))
    }
}

/// Whether a body, with the thunks that it builds, runs within `steps` and has no effect.
fn is_cheap(program: &Program, body: &Body, steps: &mut usize) -> bool {
    let Some(left) = steps.checked_sub(body.stmts.len() + 1) else {
        return false;
    };
    *steps = left;
    // The global that each variable is the value of.
    let mut values = FxHashMap::default();
    let cheap_call = |call: &Call, values: &FxHashMap<Atom, Atom>, steps: &mut usize| {
        let Atom::Global(callee) = *values.get(&call.callee).unwrap_or(&call.callee) else {
            return false;
        };
        let callee = &program[callee];
        let Def::Fun(function) = &callee.def else {
            return false;
        };
        call.args.len() < function.params.len()
            || call.args.len() == function.params.len()
                && (callee.hints.dictionary || is_cheap(program, &function.body, steps))
    };
    let mut cheap = body.stmts.iter().all(|stmt| match stmt {
        Stmt::Let {
            vars,
            op: Op::Move(atom) | Op::Eval(atom),
            ..
        } => values.insert(vars[0].into(), *atom).is_none(),
        Stmt::Let {
            op: Op::Call(call), ..
        } => cheap_call(call, &values, steps),
        Stmt::Let {
            op: Op::Prim(prim, _),
            ..
        } => prim.class() == Class::Pure,
        Stmt::Alloc(_) | Stmt::Rec(_) => {
            stmt.bindings().iter().all(|binding| match &binding.object {
                Object::Thunk(thunk) => is_cheap(program, &thunk.body, steps),
                Object::Con(..) | Object::Fun(_) => true,
            })
        }
        Stmt::Join(join) => is_cheap(program, &join.body, steps),
        Stmt::Loop(_) => false,
    });
    body.tail
        .branches(&mut |branch| cheap = cheap && is_cheap(program, branch, steps));
    cheap && !matches!(&body.tail, Tail::Call(call, _) if !cheap_call(call, &values, steps))
}
