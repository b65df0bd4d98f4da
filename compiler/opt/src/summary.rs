//! What callers may know of a simplified function without reading its body.

use crate::groups::exits;
use crate::world::World;
use lazyvm_fleet::{Atom, Body, Call, Effect, GlobalId, Object, Op, Prim, Role, Stmt, Tail};

#[derive(Clone, Copy, Debug)]
pub struct Summary {
    pub returns: bool,
    /// It has a loop, or a local function that is recursive.
    pub loops: bool,
    /// Some exit returns data that is built on the spot, or a literal.
    pub makes_data: bool,
    /// Some exit returns a function that is built on the spot.
    pub makes_function: bool,
    /// Some exit yields a list that a fold can fuse with.
    pub makes_list: bool,
    /// The most that a call may do.
    pub effect: Effect,
}

impl Summary {
    pub const UNKNOWN: Summary = Summary {
        returns: true,
        loops: false,
        makes_data: false,
        makes_function: false,
        makes_list: false,
        effect: Effect::Io,
    };

    /// Sums up the body of `own`, or of a local function.
    pub fn of(world: &World, own: Option<GlobalId>, body: &Body) -> Summary {
        let mut summary = Summary {
            returns: false,
            effect: Effect::Pure,
            ..Summary::UNKNOWN
        };
        exits(body, &mut |body| {
            let effects = body.stmts.iter().map(effect);
            summary.effect = effects.fold(summary.effect, Effect::max);
            summary.loops |= body.stmts.iter().any(is_loop);
            match &body.tail {
                Tail::Return(atoms) => {
                    summary.returns = true;
                    if let [atom] = atoms[..] {
                        summary.result(world, atom, body.stmts.last());
                    }
                }
                Tail::Eval(Atom::Global(id), _) if world.never_yields(*id) => {}
                Tail::Eval(..) => summary.returns = true,
                Tail::Call(call, _) => summary.tail_call(world, own, call),
                Tail::Raise(_, effect, _) => summary.effect = summary.effect.max(*effect),
                _ => {}
            }
        });
        summary
    }

    fn result(&mut self, world: &World, atom: Atom, last: Option<&Stmt>) {
        match (atom, last) {
            (Atom::Global(global), _) if world.arity(global).is_some() => {
                self.makes_function = true
            }
            (Atom::Var(var), Some(Stmt::Alloc(binding))) if binding.var == var => {
                self.makes_data |= matches!(binding.object, Object::Con(..));
                self.makes_function |= matches!(binding.object, Object::Fun(_));
            }
            (Atom::Var(_), Some(Stmt::Let { op, .. })) => {
                self.makes_data |= matches!(op, Op::Prim(Prim::IntBox | Prim::FloatBox, _));
            }
            (Atom::Var(_), _) => {}
            _ => self.makes_data = true,
        }
    }

    fn tail_call(&mut self, world: &World, own: Option<GlobalId>, call: &Call) {
        self.effect = self.effect.max(call.effect);
        let Atom::Global(callee) = call.callee else {
            self.returns = true;
            return;
        };
        if world
            .arity(callee)
            .is_some_and(|arity| call.args.len() < arity)
        {
            self.returns = true;
            self.makes_function = true;
            return;
        }
        self.returns |= Some(callee) != own && world.summary(callee).returns;
        let hints = world.hints(callee);
        self.makes_list |= hints.role == Some(Role::Build) || hints.twin().is_some();
    }
}

fn is_loop(stmt: &Stmt) -> bool {
    match stmt {
        Stmt::Rec(group) => group.iter().any(|it| matches!(it.object, Object::Fun(_))),
        other => matches!(other, Stmt::Loop(_)),
    }
}

fn effect(stmt: &Stmt) -> Effect {
    match stmt {
        Stmt::Let {
            op: Op::Call(call), ..
        } => call.effect,
        Stmt::Let {
            op: Op::Prim(prim, _),
            ..
        } => prim.effect(),
        _ => Effect::Pure,
    }
}
