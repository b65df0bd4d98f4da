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
//! A fused `mapM_ f [1 .. n]` is such a loop. If it builds an action with effects, and may count
//! far, even costly thunks move: each run then computes them again, as under GHC, and keeps none.

use crate::size;
use crate::streams::LONG;
use crate::summary::Summary;
use crate::world::{Stage, World};
use lazyvm_fleet::var_atoms;
use lazyvm_fleet::{
    Alt, Atom, Binding, Body, Call, Effect, Function, Kind, Object, Op, Pos, Prim, Rep, Stmt,
    Supply, Tail, Var, Vars, limits,
};

/// The most statements that each call of the result may come to repeat.
const CHEAP_STATEMENTS: usize = 12;

/// What is known outside the function.
#[derive(Clone, Copy)]
pub struct Context<'x, 'a> {
    pub world: &'x World<'a>,
    /// A local function of the code around it, and its arity.
    pub local: &'x dyn Fn(Var) -> Option<(&'x Function, usize)>,
}

/// Gives `function`, which is called `name`, the parameters of the function that it returns,
/// if it gets there without any work. Yields whether it did.
pub fn raise(context: Context, name: Atom, function: &mut Function, supply: &mut Supply) -> bool {
    let Some((missing, effect, one_shot)) = result(context, &function.body) else {
        return false;
    };
    let cheap = Cheap {
        context,
        name,
        arity: function.params.len() + missing,
        any_thunk: false,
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
    context: Context,
    name: Atom,
    function: &mut Function,
    supply: &mut Supply,
) -> bool {
    let body = &mut function.body;
    // The last sweeps make no versions, which is where the gain lies.
    if context.world.stage == Stage::Tidy || body.stmts.len() > CHEAP_STATEMENTS {
        return false;
    }
    let cheap = Cheap {
        context,
        name,
        arity: function.params.len() + 1,
        any_thunk: counts_far(body, name)
            && chosen(context, body).is_some_and(|(_, effect)| effect != Effect::Pure),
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
        || !choice.admits_tail(&cheap, body)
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
    apply_branches(context, &mut inner, &params);
    body.stmts.push(Stmt::Alloc(Binding {
        var,
        object: Object::Fun(Box::new(Function::new(params, inner))),
        pos: Pos::NONE,
    }));
    true
}

/// Whether a thunk does no more than count, choose and build functions. `callee` finds one that is
/// defined outside it.
pub fn is_quick<'f>(thunk: &'f Body, callee: &dyn Fn(Atom) -> Option<&'f Function>) -> bool {
    let mut quick = Quick {
        callee,
        inner: Vec::new(),
        room: 2 * CHEAP_STATEMENTS,
    };
    // One that only names another keeps that value. See Note [Memos].
    !matches!(thunk.tail, Tail::Eval(..) | Tail::Return(_)) && quick.body(thunk, true)
}

struct Quick<'x, 'f> {
    callee: &'x dyn Fn(Atom) -> Option<&'f Function>,
    inner: Vec<(Var, &'f Function)>,
    room: usize,
}

impl<'f> Quick<'_, 'f> {
    fn body(&mut self, body: &'f Body, may_call: bool) -> bool {
        let Some(room) = self.room.checked_sub(body.stmts.len() + 1) else {
            return false;
        };
        self.room = room;
        if !body.stmts.iter().all(|stmt| self.stmt(stmt)) {
            return false;
        }
        match &body.tail {
            Tail::Return(_) => true,
            Tail::Call(call, _) if may_call => {
                let inner = self.inner.iter().find(|it| call.callee == it.0.into());
                let function = inner.map(|it| it.1).or_else(|| (self.callee)(call.callee));
                function.is_some_and(|function| {
                    call.args.len() < function.params.len()
                        || call.args.len() == function.params.len()
                            && self.body(&function.body, false)
                })
            }
            // A default may be taken by a large value, which the thunk would have let go of.
            Tail::Case(case) if is_choice(&body.tail) && case.default.is_none() => {
                (case.alts.iter()).all(|alt| self.body(&alt.body, may_call))
            }
            _ => false,
        }
    }

    fn stmt(&mut self, stmt: &'f Stmt) -> bool {
        match stmt {
            Stmt::Let {
                op: Op::Prim(prim, args),
                ..
            } if size::is_speculable(*prim, args) => true,
            Stmt::Alloc(_) | Stmt::Rec(_) => stmt.bindings().iter().all(|it| match &it.object {
                Object::Fun(function) => {
                    self.inner.push((it.var, function));
                    true
                }
                other => matches!(other, Object::Con(..)),
            }),
            _ => forces(stmt),
        }
    }
}

/// Whether a thunk of `body` chooses to call `name`, by comparing with no small literal.
fn counts_far(body: &Body, name: Atom) -> bool {
    let is_short = |stmt: &Stmt| {
        matches!(stmt, Stmt::Let { op: Op::Prim(prim, args), .. } if prim.results() == [Kind::Bool]
            && args.iter().any(|arg| matches!(arg, Atom::Int(n) | Atom::BoxedInt(n) if (2..LONG).contains(&n.unsigned_abs()))))
    };
    (body.stmts.iter().flat_map(Stmt::bindings)).any(|binding| {
        matches!(&binding.object, Object::Thunk(thunk)
            if may_call(&thunk.body, name) && !thunk.body.stmts.iter().any(is_short))
    })
}

/// Whether a body ends in a call of `name`, after choices that open no object.
fn may_call(body: &Body, name: Atom) -> bool {
    let mut calls = matches!(&body.tail, Tail::Call(call, _) if call.callee == name);
    if is_choice(&body.tail) {
        (body.tail).branches(&mut |branch| calls = calls || may_call(branch, name));
    }
    calls
}

fn apply_branches(context: Context, body: &mut Body, params: &Vars) {
    match chosen(context, body) {
        Some((_, effect)) => apply(body, params, effect),
        None => (body.tail).branches_mut(&mut |branch| apply_branches(context, branch, params)),
    }
}

/// As [`result`], but it may be a global that has yet to be simplified.
fn chosen(context: Context, body: &Body) -> Option<(usize, Effect)> {
    match (result(context, body), &body.tail) {
        (Some((arity, effect, _)), _) => Some((arity, effect)),
        (None, Tail::Return(atoms)) => match atoms[..] {
            [Atom::Global(id)] => Some((context.world.arity(id)?, Summary::UNKNOWN.effect)),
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
                if may_call(&thunk.body, cheap.name));
        }
        stmts.iter().all(|stmt| cheap.stmt(stmt))
    }

    fn admits_tail(&mut self, cheap: &Cheap, body: &Body) -> bool {
        if is_choice(&body.tail) {
            let mut admits = true;
            body.tail.branches(&mut |branch| {
                admits =
                    admits && self.admits(cheap, &branch.stmts) && self.admits_tail(cheap, branch)
            });
            return admits;
        }
        chosen(cheap.context, body).is_some_and(|(arity, _)| {
            self.arity = self.arity.min(arity);
            true
        })
    }
}

/// Tells what may be repeated, supposing that the function `name` comes to have `arity`.
/// Its recursive calls are then partial applications, as in `many p = some p <|> pure []`.
struct Cheap<'x, 'a> {
    context: Context<'x, 'a>,
    name: Atom,
    arity: usize,
    /// Only the thunk that leads to the next round has to be cheap.
    any_thunk: bool,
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
                Object::Thunk(thunk) => {
                    self.any_thunk && !may_call(&thunk.body, self.name) || self.thunk(&thunk.body)
                }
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
            Atom::Global(global) => self.context.world.arity(global),
            Atom::Var(var) => (self.context.local)(var).map(|(_, arity)| arity),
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
fn result(context: Context, body: &Body) -> Option<(usize, Effect, bool)> {
    let world = context.world;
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
    let inner = match bindings.find(|binding| binding.var == var) {
        Some(binding) => match &binding.object {
            Object::Fun(inner) => inner,
            _ => return None,
        },
        // Its effect is that of the code that was read, if it has gained no parameters since.
        None => (context.local)(var)
            .filter(|(inner, arity)| inner.params.len() == *arity && given > 0)
            .map(|(inner, _)| inner)?,
    };
    let missing = inner.params.len().checked_sub(given).filter(|&n| n > 0)?;
    Some((
        missing,
        Summary::of(world, None, &inner.body).effect,
        inner.one_shot,
    ))
}
