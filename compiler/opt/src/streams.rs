//! Takes back the sharing of constants that are long and cheap, like `[0 ..]`.
//!
//! Two users of one memo keep all the cells between them (Note [Memos]). If each cell takes
//! bounded work, making it again costs no more than a constant factor over reading it. This is
//! done after lifting, so that a costly constant that is made from such a stream is still shared.

use lazyvm_fleet::{
    Atom, Atoms, Binding, Body, Call, Con, Cost, Def, Effect, Function, GlobalId, Object, Op, Pos,
    Program, Rep, Role, Stmt, Supply, Tail, Thunk, Vars, Yields,
};
use rustc_hash::FxHashSet;

/// A bound from which a list counts as long.
pub const LONG: u64 = 1 << 16;
/// How many bodies are read to find that a stream is cheap.
const SEARCH: u32 = 100;

const NIL: Con = Con::boxed(0, 0);

/// Makes each such memo, from index `first` on, a function that its users call.
pub fn unshare(program: &mut Program, first: usize) {
    let memos =
        (program.ids().skip(first)).filter(|&id| program[id].hints.role == Some(Role::Memo));
    let streams: FxHashSet<GlobalId> = memos.filter(|&id| is_cheap_stream(program, id)).collect();
    if streams.is_empty() {
        return;
    }
    for id in program.ids() {
        let global = &mut program[id];
        if let Some(body) = global.def.body_mut() {
            call_streams(body, &streams, &mut global.supply);
            if streams.contains(&id) {
                global.def = Def::Fun(Function::new(Vars::new(), std::mem::take(body)));
                global.hints.role = None;
            }
        }
    }
}

fn is_cheap_stream(program: &Program, id: GlobalId) -> bool {
    let mut search = Search::new(program);
    search.global(id, 0).is_some() && search.recurs && (search.counts_far || !search.ends)
}

/// Whether each cell of the list that some code yields takes bounded work.
pub fn has_cheap_cells(program: &Program, body: &Body) -> bool {
    Search::new(program).body(body, 0).is_some()
}

/// Each method yields `None` on meeting work that may be unbounded.
struct Search<'p> {
    program: &'p Program,
    /// The globals being read, each with the number of thunks around its call.
    active: Vec<(GlobalId, u32)>,
    fuel: u32,
    recurs: bool,
    ends: bool,
    counts_far: bool,
}

impl<'p> Search<'p> {
    fn new(program: &'p Program) -> Self {
        Search {
            program,
            active: Vec::new(),
            fuel: SEARCH,
            recurs: false,
            ends: false,
            counts_far: false,
        }
    }

    fn global(&mut self, id: GlobalId, thunks: u32) -> Option<()> {
        if let Some(&(_, outer)) = self.active.iter().find(|(active, _)| *active == id) {
            self.recurs = true;
            return (thunks > outer).then_some(());
        }
        self.active.push((id, thunks));
        self.body(self.program[id].def.body()?, thunks)?;
        self.active.pop().map(drop)
    }

    fn body(&mut self, body: &Body, thunks: u32) -> Option<()> {
        self.fuel = self.fuel.checked_sub(1)?;
        if body.fails() {
            return Some(());
        }
        let mut cheap = Some(());
        for stmt in &body.stmts {
            stmt.atoms(&mut |&atom| cheap = cheap.and_then(|()| self.atom(atom, thunks)));
            match stmt {
                Stmt::Loop(_) => return None,
                Stmt::Let {
                    op: Op::Call(call), ..
                } => self.call(call, thunks)?,
                Stmt::Join(join) => self.body(&join.body, thunks)?,
                _ => {}
            }
            for binding in stmt.bindings() {
                if let Object::Thunk(thunk) = &binding.object {
                    self.body(&thunk.body, thunks + 1)?;
                }
            }
        }
        if let Tail::Call(call, _) = &body.tail {
            self.call(call, thunks)?;
        }
        (body.tail).atoms(&mut |&atom| cheap = cheap.and_then(|()| self.atom(atom, thunks)));
        (body.tail).branches(&mut |inner| cheap = cheap.and_then(|()| self.body(inner, thunks)));
        cheap
    }

    fn call(&mut self, call: &Call, thunks: u32) -> Option<()> {
        let Atom::Global(callee) = call.callee else {
            return None;
        };
        let hints = self.program[callee].hints;
        let is_hidden = self.program[callee].def.body().is_none();
        if hints.role == Some(Role::Unshared) || is_hidden && hints.cost == Cost::Cheap {
            self.recurs |= hints.yields == Yields::Endless;
            return Some(());
        }
        let arity = self.program[callee].def.signature()?.params.len();
        (call.args.len() <= arity).then(|| self.global(callee, thunks))?
    }

    fn atom(&mut self, atom: Atom, thunks: u32) -> Option<()> {
        match atom {
            Atom::Int(n) | Atom::BoxedInt(n) => self.counts_far |= n.unsigned_abs() >= LONG,
            Atom::Con(con) => self.ends |= con == NIL,
            Atom::Global(id) if self.program[id].hints.role == Some(Role::Memo) => {
                return self.global(id, thunks + 1);
            }
            _ => {}
        }
        Some(())
    }
}

/// Gives each mention of a stream a thunk of its own.
fn call_streams(body: &mut Body, streams: &FxHashSet<GlobalId>, supply: &mut Supply) {
    let mut thunks = Vec::new();
    let mut replace = |atom: &mut Atom| {
        let Atom::Global(id) = *atom else { return };
        if !streams.contains(&id) {
            return;
        }
        let call = Call {
            callee: *atom,
            args: Atoms::new(),
            effect: Effect::Pure,
        };
        let body = Tail::Call(call, Pos::NONE).into();
        let var = supply.var(Rep::Val);
        thunks.push(Stmt::Alloc(Binding {
            var,
            object: Object::Thunk(Box::new(Thunk { body, once: false })),
            pos: Pos::NONE,
        }));
        *atom = var.into();
    };
    (body.stmts.iter_mut()).for_each(|stmt| stmt.atoms_mut(&mut replace));
    body.tail.atoms_mut(&mut replace);
    for stmt in &mut body.stmts {
        stmt.children_mut(&mut |inner| call_streams(inner, streams, supply));
    }
    (body.tail).branches_mut(&mut |branch| call_streams(branch, streams, supply));
    body.stmts.splice(0..0, thunks);
}
