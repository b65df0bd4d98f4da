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
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::sync::Arc;

/// Past this many statements, further functions stay outside the unit.
pub const UNIT_SIZE: usize = 30_000;

/// The most statements that a copied thunk may run.
const CHEAP_STEPS: usize = 60;

/// A global of one among several programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Home {
    pub program: u32,
    pub global: GlobalId,
}

/// The programs that a unit is cut from. The externs of one may be globals of another.
pub trait Programs {
    fn program(&self, number: u32) -> &Program;

    fn global(&self, home: Home) -> &Global {
        &self.program(home.program)[home.global]
    }

    /// Where a global that this program mentions is defined.
    fn home(&self, program: u32, global: GlobalId) -> Home {
        Home { program, global }
    }
}

/// A unit in the making. Each global that its code mentions starts as an extern.
pub struct Cut<'p, P> {
    programs: &'p P,
    pub unit: Program,
    ids: FxHashMap<Home, GlobalId>,
    /// The externs that [`Cut::next_extern`] has yet to offer.
    waiting: VecDeque<Home>,
    taken: FxHashSet<Arc<str>>,
    /// The unit has only the names and positions that it uses.
    names: FxHashMap<(u32, NameId), NameId>,
    positions: FxHashMap<(u32, Pos), Pos>,
}

impl<'p, P: Programs> Cut<'p, P> {
    pub fn new(programs: &'p P) -> Self {
        Cut {
            programs,
            unit: Program::default(),
            ids: FxHashMap::default(),
            waiting: VecDeque::new(),
            taken: FxHashSet::default(),
            names: FxHashMap::default(),
            positions: FxHashMap::default(),
        }
    }

    /// Adds a global. It gets a number after its name if another has that name.
    pub fn add(&mut self, mut global: Global) -> GlobalId {
        while !self.taken.insert(global.name.clone()) {
            global.name = format!("{}${}", global.name, self.unit.globals.len()).into();
        }
        self.unit.add(global)
    }

    /// The unit's global for one of the programs'.
    pub fn mention(&mut self, home: Home) -> GlobalId {
        if let Some(&id) = self.ids.get(&home) {
            return id;
        }
        let original = self.programs.global(home);
        let def = Def::Extern(original.def.signature());
        let id = self.add(Global::new(original.name.clone(), def, Supply::default()));
        self.ids.insert(home, id);
        self.waiting.push_back(home);
        id
    }

    /// Offers each mentioned global once, in the order of their first mentions.
    pub fn next_extern(&mut self) -> Option<Home> {
        self.waiting.pop_front()
    }

    /// Gives the unit a private copy of a global, in place of the extern.
    pub fn copy(&mut self, home: Home) -> GlobalId {
        let (id, original) = (self.mention(home), self.programs.global(home));
        let (mut def, mut hints) = (original.def.clone(), original.hints);
        self.translate(home.program, &mut def);
        let twin = |twin| self.mention(self.programs.home(home.program, twin));
        hints.fusible = hints.fusible.map(twin);
        let copy = &mut self.unit[id];
        (copy.def, copy.hints, copy.supply) = (def, hints, original.supply);
        id
    }

    /// Has code of one of the programs use the unit's globals, names and positions.
    pub fn translate(&mut self, program: u32, def: &mut Def) {
        def.all_globals_mut(&mut |id| *id = self.mention(self.programs.home(program, *id)));
        def.all_cons_mut(&mut |con| con.name = self.name(program, con.name));
        def.all_positions_mut(&mut |pos| *pos = self.position(program, *pos));
    }

    /// What each extern stands for, by name.
    pub fn externs(&self) -> FxHashMap<Arc<str>, Home> {
        let all = self.ids.iter().map(|(&home, &id)| (&self.unit[id], home));
        all.filter(|(global, _)| matches!(global.def, Def::Extern(_)))
            .map(|(global, home)| (global.name.clone(), home))
            .collect()
    }

    fn name(&mut self, program: u32, name: NameId) -> NameId {
        let from = &self.programs.program(program).names;
        let copy = || self.unit.names.intern(from.get(name).unwrap_or_default());
        *self.names.entry((program, name)).or_insert_with(copy)
    }

    fn position(&mut self, program: u32, pos: Pos) -> Pos {
        let Some(position) = self.programs.program(program).positions.get(pos) else {
            return Pos::NONE;
        };
        if let Some(&known) = self.positions.get(&(program, pos)) {
            return known;
        }
        let position = Position {
            file: self.name(program, position.file),
            inlined_at: self.position(program, position.inlined_at),
            ..position
        };
        let copy = self.unit.positions.intern(position);
        self.positions.insert((program, pos), copy);
        copy
    }
}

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
}

impl Programs for Overlay<'_> {
    fn program(&self, _: u32) -> &Program {
        self.program
    }

    fn global(&self, home: Home) -> &Global {
        match home.global.index().checked_sub(limits::GLOBALS) {
            Some(index) => &self.added[index],
            None => &self.program[home.global],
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
}

/// The unit for code that has not started. Its globals keep their names.
pub fn extract(source: Overlay, roots: &[GlobalId], extent: Extent) -> Program {
    let (mut cut, mut size) = (Cut::new(&source), 0);
    cut.unit.passes = source.program.passes;
    for &root in roots {
        cut.mention(source.home(0, root));
    }
    while let Some(home) = cut.next_extern() {
        let original = source.global(home);
        let is_root = cut.mention(home).index() < roots.len();
        let is_added = home.global >= Overlay::added_id(0);
        let copied = match &original.def {
            Def::Bytes(_) | Def::Extern(_) => false,
            _ if is_added || is_root => true,
            _ if extent == Extent::Added => false,
            Def::Fun(_) if size >= UNIT_SIZE => false,
            _ => may_copy(source.program, original),
        };
        if copied {
            let id = cut.copy(home);
            cut.unit[id].exported = is_root;
            size += (original.def.body().filter(|_| !is_added)).map_or(0, Body::size);
        }
    }
    cut.unit
}

/// Whether a unit's copy of a global of `program` would mean the same, and repeat no work.
pub fn may_copy(program: &Program, global: &Global) -> bool {
    match &global.def {
        Def::Bytes(_) | Def::Extern(_) => false,
        // A code value must name the program's own template.
        _ if global.hints.role == Some(Role::Template) => false,
        Def::Fun(_) | Def::Con(..) | Def::Integer(_) => true,
        Def::Thunk(body) => is_cheap(program, body, &mut { CHEAP_STEPS }),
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
