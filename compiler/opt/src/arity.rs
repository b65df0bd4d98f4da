//! Eta expansion of functions that do nothing but build another function.
//!
//! Note [Raising arity]
//! `f x = let t = thunk {..} in \s -> ..` may not simply take `s` too: a caller that keeps
//! `f x` and calls it twice would compute `t` twice. But a caller that passes `x` and `s`
//! together shares nothing. So a function's own arity rises only through values, here, and
//! a call with more arguments goes to a *version*: a copy whose body is applied to them. The
//! application moves into the branches and cancels the functions that they return, and each
//! recursive call then asks for the same version. This is what flattens `IO` and state monads.
//!
//! A counting loop such as `go n = if n == 0 then pure () else act >> go (n - 1)` would keep every
//! round's closure for as long as its first is live. Its test and its recursive call are cheap, so
//! they move inside the function that it returns. What may diverge stays outside, for `seq` to see.

use crate::size;
use crate::summary::Summary;
use crate::world::{Stage, World};
use lazyvm_fleet::var_atoms;
use lazyvm_fleet::{
    Alt, Atom, Binding, Body, Call, Effect, Function, Object, Op, Pos, Prim, Rep, Stmt, Supply,
    Tail, Vars, limits,
};

/// The most statements that each call of the result may come to repeat.
const CHEAP_STATEMENTS: usize = 12;

/// Gives `function`, which is called `name`, the parameters of the function that it returns,
/// if it gets there without any work. Yields whether it did.
pub fn raise(world: &World, name: Atom, function: &mut Function, supply: &mut Supply) -> bool {
    let Some((missing, effect, one_shot)) = result(world, &function.body) else {
        return false;
    };
    let cheap = Cheap {
        world,
        name,
        arity: function.params.len() + missing,
    };
    if function.params.len() + missing > limits::ARITY
        || function.params.iter().any(|param| param.rep() != Rep::Val)
        || function.params.is_empty()
        // Work may have moved into a one-shot function, on the promise that it runs once.
        || (function.one_shot && !one_shot)
        || function.body.stmts.len() > CHEAP_STATEMENTS
        || !function.body.stmts.iter().all(|stmt| cheap.stmt(stmt))
    {
        return false;
    }
    let params: Vars = (0..missing).map(|_| supply.var(Rep::Val)).collect();
    apply(&mut function.body, &params, effect);
    function.params.extend(params);
    true
}

/// If `function`, which is called `name`, only chooses among functions that call it again, has it
/// return one function that makes the choice. Yields whether it did.
pub fn delay_choice(
    world: &World,
    name: Atom,
    function: &mut Function,
    supply: &mut Supply,
) -> bool {
    let body = &mut function.body;
    // The last sweeps make no versions, which is where the gain lies.
    if world.stage == Stage::Tidy || !is_choice(&body.tail) || body.stmts.len() > CHEAP_STATEMENTS {
        return false;
    }
    let cheap = Cheap {
        world,
        name,
        arity: function.params.len() + 1,
    };
    let mut choice = Choice {
        room: CHEAP_STATEMENTS,
        arity: limits::ARITY,
        recurses: false,
    };
    let last_forced = body.stmts.iter().rposition(forces);
    let (outside, inside) = body.stmts.split_at(last_forced.map_or(0, |last| last + 1));
    if !outside.iter().all(|stmt| forces(stmt) || cheap.stmt(stmt))
        || !choice.admits(&cheap, inside)
        || !choice.admits_branches(&cheap, &body.tail)
        || !choice.recurses
    {
        return false;
    }
    let params: Vars = (0..choice.arity).map(|_| supply.var(Rep::Val)).collect();
    let (var, first_inside) = (supply.var(Rep::Val), outside.len());
    let mut inner = Body {
        stmts: body.stmts.split_off(first_inside),
        tail: std::mem::replace(&mut body.tail, Tail::Return(var_atoms(&[var]))),
    };
    apply_branches(world, &mut inner, &params);
    body.stmts.push(Stmt::Alloc(Binding {
        var,
        object: Object::Fun(Box::new(Function::new(params, inner))),
        pos: Pos::NONE,
    }));
    true
}

fn apply_branches(world: &World, body: &mut Body, params: &Vars) {
    match chosen(world, body) {
        Some((_, effect)) => apply(body, params, effect),
        None => (body.tail).branches_mut(&mut |branch| apply_branches(world, branch, params)),
    }
}

/// As [`result`], but it may be a global that has yet to be simplified.
fn chosen(world: &World, body: &Body) -> Option<(usize, Effect)> {
    match (result(world, body), &body.tail) {
        (Some((arity, effect, _)), _) => Some((arity, effect)),
        (None, Tail::Return(atoms)) => match atoms[..] {
            [Atom::Global(id)] => Some((world.arity(id)?, Summary::UNKNOWN.effect)),
            _ => None,
        },
        _ => None,
    }
}

/// Has a body that yields a known function call it.
fn apply(body: &mut Body, params: &Vars, effect: Effect) {
    match &mut body.tail {
        Tail::Call(call, _) => {
            call.args.extend(var_atoms(params));
            call.effect = effect;
        }
        Tail::Return(atoms) => {
            let call = Call {
                callee: atoms[0],
                args: var_atoms(params),
                effect,
            };
            body.tail = Tail::Call(call, Pos::NONE);
        }
        _ => unreachable!("only these tails yield a known function"),
    }
}

/// Whether it branches, and opens no object.
fn is_choice(tail: &Tail) -> bool {
    match tail {
        Tail::Case(case) => case.alts.iter().all(|alt| alt.fields.is_empty()),
        other => matches!(other, Tail::Switch(_)),
    }
}

fn forces(stmt: &Stmt) -> bool {
    matches!(
        stmt,
        Stmt::Let {
            op: Op::Eval(_) | Op::Prim(Prim::IntUnbox | Prim::FloatUnbox, _),
            ..
        }
    )
}

/// What is known so far of the branches that would move.
struct Choice {
    /// For statements and branches.
    room: usize,
    /// The least of any function that they yield.
    arity: usize,
    /// One of their thunks calls the function again.
    recurses: bool,
}

impl Choice {
    fn admits(&mut self, cheap: &Cheap, stmts: &[Stmt]) -> bool {
        let Some(room) = self.room.checked_sub(stmts.len() + 1) else {
            return false;
        };
        self.room = room;
        for binding in stmts.iter().flat_map(Stmt::bindings) {
            self.recurses |= matches!(&binding.object, Object::Thunk(thunk)
                if matches!(&thunk.body.tail, Tail::Call(call, _) if call.callee == cheap.name));
        }
        stmts.iter().all(|stmt| cheap.stmt(stmt))
    }

    fn admits_branches(&mut self, cheap: &Cheap, tail: &Tail) -> bool {
        let mut admits = true;
        tail.branches(&mut |branch| admits = admits && self.admits_branch(cheap, branch));
        admits
    }

    fn admits_branch(&mut self, cheap: &Cheap, body: &Body) -> bool {
        if !self.admits(cheap, &body.stmts) {
            return false;
        } else if is_choice(&body.tail) {
            return self.admits_branches(cheap, &body.tail);
        }
        chosen(cheap.world, body).is_some_and(|(arity, _)| {
            self.arity = self.arity.min(arity);
            true
        })
    }
}

/// Tells what may be repeated, supposing that the function `name` comes to have `arity`.
/// Its recursive calls are then partial applications, as in `many p = some p <|> pure []`.
struct Cheap<'x, 'a> {
    world: &'x World<'a>,
    name: Atom,
    arity: usize,
}

impl Cheap<'_, '_> {
    fn stmt(&self, stmt: &Stmt) -> bool {
        match stmt {
            Stmt::Let {
                op: Op::Call(call), ..
            } => call.callee != self.name && self.is_partial(call),
            Stmt::Let {
                op: Op::Prim(prim, args),
                ..
            } => size::is_speculable(*prim, args),
            Stmt::Let { .. } | Stmt::Join(_) | Stmt::Loop(_) => false,
            _ => stmt.bindings().iter().all(|binding| match &binding.object {
                Object::Thunk(thunk) => self.thunk(&thunk.body),
                _ => true,
            }),
        }
    }

    /// A thunk may also take apart and compare what others have computed, since those keep
    /// their values. But it may not pass over a field: once it had run, that was garbage, and
    /// a partial application would keep it.
    fn thunk(&self, body: &Body) -> bool {
        let stmt = |stmt: &Stmt| match stmt {
            _ if forces(stmt) => true,
            Stmt::Let {
                op: Op::Call(call), ..
            } => self.is_partial(call),
            other => self.stmt(other),
        };
        let mut cheap = body.stmts.iter().all(stmt) && !drops_field(&body.tail);
        body.tail
            .branches(&mut |branch| cheap = cheap && self.thunk(branch));
        cheap && !matches!(&body.tail, Tail::Call(call, _) if !self.is_partial(call))
    }

    fn is_partial(&self, call: &Call) -> bool {
        let arity = match call.callee {
            callee if callee == self.name => Some(self.arity),
            Atom::Global(global) => self.world.arity(global),
            _ => None,
        };
        arity.is_some_and(|arity| call.args.len() < arity)
    }
}

fn drops_field(tail: &Tail) -> bool {
    let Tail::Case(case) = tail else {
        return false;
    };
    let drops = |alt: &Alt| {
        let mut unread: Vars = alt.fields.clone();
        unread.retain(|field| field.rep() == Rep::Val);
        (alt.body).all_atoms(&mut |&atom| unread.retain(|field| atom != Atom::Var(*field)));
        !unread.is_empty()
    };
    case.default.is_some() || case.alts.iter().any(drops)
}

/// The arity, effect and one-shot hint of the function that `body` returns.
fn result(world: &World, body: &Body) -> Option<(usize, Effect, bool)> {
    let global = |id, given: usize| {
        let missing = world.arity(id)?.checked_sub(given).filter(|&n| n > 0)?;
        world.output(id)?;
        Some((missing, world.summary(id).effect, false))
    };
    let (callee, given) = match &body.tail {
        Tail::Call(call, _) if !call.args.is_empty() => (call.callee, call.args.len()),
        Tail::Return(atoms) if atoms.len() == 1 => (atoms[0], 0),
        _ => return None,
    };
    let var = match callee {
        Atom::Global(id) => return global(id, given),
        other => other.as_var()?,
    };
    let mut bindings = body.stmts.iter().flat_map(Stmt::bindings);
    let Object::Fun(inner) = &bindings.find(|binding| binding.var == var)?.object else {
        return None;
    };
    let missing = inner.params.len().checked_sub(given).filter(|&n| n > 0)?;
    Some((
        missing,
        Summary::of(world, None, &inner.body).effect,
        inner.one_shot,
    ))
}
