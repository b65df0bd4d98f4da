//! Splits a small thunk that one path evaluates and another stores, as the rest of
//! the list is in `filter`. If no path uses it twice, each use can have a copy of
//! its own, and the copy that is evaluated runs in place: often as a tail call.

use crate::copy::{Copies, is_small};
use crate::linear::Linearity;
use lazyvm_demand::block::{effect, own_bodies};
use lazyvm_fleet::{
    Atom, Binding, Body, Effect, Global, Object, Op, Pos, Stmt, Supply, Tail, Thunk, Var,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// The largest thunk that is split, and the most statements that its copies may add.
const SIZE: usize = 16;
const GROWTH: usize = 48;

/// Returns whether the global changed.
pub fn split_thunks(global: &mut Global) -> bool {
    let mut chosen = global.def.body().map(candidates).unwrap_or_default();
    if !chosen.is_empty() {
        let copied = Linearity::of(global).copied;
        chosen.retain(|var| !copied[var.index()]);
    }
    let Some(body) = global.def.body_mut().filter(|_| !chosen.is_empty()) else {
        return false;
    };
    let mut split = Split {
        chosen,
        thunks: FxHashMap::default(),
        evaluated: FxHashSet::default(),
        supply: &mut global.supply,
    };
    split.body(body);
    let evaluated = split.evaluated;
    lazyvm_demand::run_in_place(global, &|var| evaluated.contains(&var));
    true
}

/// The small thunks that the closure that builds them may evaluate, and that no
/// other closure captures.
fn candidates(body: &Body) -> FxHashSet<Var> {
    let mut mentions: FxHashMap<Var, usize> = FxHashMap::default();
    let mut visit = |closure: &Body| {
        let mut thunks: FxHashMap<Atom, (usize, usize, bool)> = FxHashMap::default();
        own_bodies(closure, &mut |body| {
            for stmt in &body.stmts {
                if let Stmt::Alloc(binding) = stmt
                    && let Object::Thunk(thunk) = &binding.object
                    && is_small(&thunk.body, SIZE)
                    && effect(&thunk.body) == Effect::Pure
                {
                    thunks.insert(binding.var.into(), (thunk.body.size(), 0, false));
                }
            }
            let mut note = |atom: &Atom, evaluates: bool| {
                if let Some((_, uses, evaluated)) = thunks.get_mut(atom) {
                    (*uses, *evaluated) = (*uses + 1, *evaluated || evaluates);
                }
            };
            for stmt in &body.stmts {
                stmt.atoms(&mut |atom| note(atom, is_eval(stmt)));
            }
            (body.tail).atoms(&mut |atom| note(atom, matches!(body.tail, Tail::Eval(..))));
        });
        for (atom, (size, uses, evaluated)) in thunks {
            if evaluated && size * (uses - 1) <= GROWTH {
                mentions.extend(atom.as_var().map(|var| (var, uses)));
            }
        }
    };
    visit(body);
    body.all_bodies(&mut |body| {
        let bindings = body.stmts.iter().flat_map(Stmt::bindings);
        bindings
            .filter_map(|b| b.object.body())
            .for_each(&mut visit);
    });
    if !mentions.is_empty() {
        body.all_atoms(&mut |atom| {
            if let Some(uses) = atom.as_var().and_then(|var| mentions.get_mut(&var)) {
                *uses = uses.wrapping_sub(1);
            }
        });
    }
    let own = mentions.into_iter().filter(|&(_, others)| others == 0);
    own.map(|(var, _)| var).collect()
}

fn is_eval(stmt: &Stmt) -> bool {
    matches!(
        stmt,
        Stmt::Let {
            op: Op::Eval(_),
            ..
        }
    )
}

struct Split<'a> {
    chosen: FxHashSet<Var>,
    /// The chosen thunks that have been passed, and taken out.
    thunks: FxHashMap<Var, (Body, Pos)>,
    /// The copies that are evaluated at once.
    evaluated: FxHashSet<Var>,
    supply: &'a mut Supply,
}

impl Split<'_> {
    fn body(&mut self, body: &mut Body) {
        let Body { stmts, tail } = body;
        for mut stmt in std::mem::take(stmts) {
            stmt.children_mut(&mut |child| self.body(child));
            let evaluates = is_eval(&stmt);
            stmt.atoms_mut(&mut |atom| self.operand(atom, evaluates, stmts));
            match stmt {
                Stmt::Alloc(Binding {
                    var,
                    object: Object::Thunk(thunk),
                    pos,
                }) if self.chosen.contains(&var) => {
                    drop(self.thunks.insert(var, (thunk.body, pos)))
                }
                stmt => stmts.push(stmt),
            }
        }
        let evaluates = matches!(tail, Tail::Eval(..));
        tail.atoms_mut(&mut |atom| self.operand(atom, evaluates, stmts));
        tail.branches_mut(&mut |branch| self.body(branch));
    }

    fn operand(&mut self, atom: &mut Atom, evaluates: bool, stmts: &mut Vec<Stmt>) {
        let Some(&(ref body, pos)) = atom.as_var().and_then(|var| self.thunks.get(&var)) else {
            return;
        };
        let body = Copies::default().body(body, &[], self.supply);
        let var = self.supply.var(atom.rep());
        let object = Object::Thunk(Box::new(Thunk { body, once: false }));
        stmts.push(Stmt::Alloc(Binding { var, object, pos }));
        self.evaluated.extend(evaluates.then_some(var));
        *atom = var.into();
    }
}
