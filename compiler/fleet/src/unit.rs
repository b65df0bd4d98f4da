//! Cuts a *unit* out of a program: a part that can be optimised while the rest stays as it is.
//!
//! Note [Facts in a unit]
//! The heap holds objects that lower tiers built, so a fact about the whole
//! program need not be true of them. A unit avoids the question: its roots are
//! exported, so whatever comes in is unknown and whatever goes out escapes. All
//! else that it calls is a private copy, which only the unit's own code reaches,
//! and there every fact holds. A top-level thunk is shared with the rest of the
//! program, so it is copied only if evaluating it again costs next to nothing:
//! it is another name for something, or a partial application.

use crate::{
    Atom, Body, Call, Class, Def, Global, GlobalId, NameId, Object, Op, Pos, Position, Program,
    Role, Stmt, Supply, Tail, limits,
};
use rustc_hash::FxHashMap;

/// Past this many statements, further functions stay outside the unit.
const UNIT_SIZE: usize = 30_000;

/// The most statements that a copied thunk may run.
const CHEAP_STEPS: usize = 60;

/// A program, with the globals of a code value on top. See Note [Generated code].
#[derive(Clone, Copy)]
pub struct Overlay<'p> {
    program: &'p Program,
    added: &'p [Global],
}

impl<'p> Overlay<'p> {
    pub fn new(program: &'p Program, added: &'p [Global]) -> Overlay<'p> {
        Overlay { program, added }
    }

    /// No program has this id, however it grows.
    pub fn added_id(index: usize) -> GlobalId {
        GlobalId((limits::GLOBALS + index) as u32)
    }

    fn get(self, id: GlobalId) -> &'p Global {
        match id.index().checked_sub(limits::GLOBALS) {
            Some(index) => &self.added[index],
            None => &self.program[id],
        }
    }
}

/// What a unit has copies of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// The added globals, and no more.
    Added,
    /// Those, and what they reach that need not be shared.
    Unstarted,
    /// As that, but the added thunks may have been evaluated. The roots must be functions.
    Running,
}

pub fn extract(source: Overlay, roots: &[GlobalId], extent: Extent) -> Program {
    let mut unit = Program {
        passes: source.program.passes,
        ..Program::default()
    };
    let mut members = roots.to_vec();
    let mut ids: FxHashMap<GlobalId, GlobalId> =
        roots.iter().copied().zip((0..).map(GlobalId)).collect();
    let (mut tables, mut size) = (Tables::default(), 0);
    while let Some(&member) = members.get(unit.globals.len()) {
        let (original, is_root) = (source.get(member), unit.globals.len() < roots.len());
        let is_added = member >= Overlay::added_id(0);
        let copied = match &original.def {
            Def::Bytes(_) | Def::Extern(_) => false,
            Def::Thunk(_) if is_added => extent != Extent::Running,
            _ if is_added || is_root => true,
            // A code value must name the program's own template.
            _ if extent == Extent::Added || original.hints.role == Some(Role::Template) => false,
            Def::Fun(_) => size < UNIT_SIZE,
            Def::Con(..) | Def::Integer(_) => true,
            Def::Thunk(body) => is_cheap(source.program, body, &mut { CHEAP_STEPS }),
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
        size += (global.def.body().filter(|_| !is_added)).map_or(0, |body| body.size());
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
        let (def, from) = (&mut global.def, source.program);
        def.all_cons_mut(&mut |con| con.name = tables.name(from, &mut unit, con.name));
        def.all_positions_mut(&mut |pos| *pos = tables.position(from, &mut unit, *pos));
        unit.add(global);
    }
    unit
}

/// The names and positions that have been copied to a unit, which has only those that it uses.
#[derive(Default)]
struct Tables {
    names: FxHashMap<NameId, NameId>,
    positions: FxHashMap<Pos, Pos>,
}

impl Tables {
    fn name(&mut self, from: &Program, to: &mut Program, name: NameId) -> NameId {
        let copy = || to.names.intern(from.names.get(name).unwrap_or_default());
        *self.names.entry(name).or_insert_with(copy)
    }

    fn position(&mut self, from: &Program, to: &mut Program, pos: Pos) -> Pos {
        let Some(position) = from.positions.get(pos) else {
            return Pos::NONE;
        };
        if let Some(&known) = self.positions.get(&pos) {
            return known;
        }
        let position = Position {
            file: self.name(from, to, position.file),
            inlined_at: self.position(from, to, position.inlined_at),
            ..position
        };
        *self
            .positions
            .entry(pos)
            .or_insert(to.positions.intern(position))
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
