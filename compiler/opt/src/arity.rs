//! Eta expansion of functions that do nothing but build another function.
//!
//! Note [Raising arity]
//! `f x = let t = thunk {..} in \s -> ..` may not simply take `s` too: a caller that keeps
//! `f x` and calls it twice would compute `t` twice. But a caller that passes `x` and `s`
//! together shares nothing. So a function's own arity rises only through values, here, and
//! a call with more arguments goes to a *version*: a copy whose body is applied to them. The
//! application moves into the branches and cancels the functions that they return, and each
//! recursive call then asks for the same version. This is what flattens `IO` and state monads.

use crate::rename::var_atoms;
use crate::summary::Summary;
use crate::world::World;
use lazyvm_fleet::{
    Atom, Call, Effect, Function, Object, Pos, Rep, Stmt, Supply, Tail, Vars, limits,
};

/// Gives `function` the parameters of the function that it returns, if it gets there
/// without any work. Yields whether it did.
pub fn raise(world: &World, function: &mut Function, supply: &mut Supply) -> bool {
    let Some((missing, effect, one_shot)) = result(world, function) else {
        return false;
    };
    let is_value = |stmt: &Stmt| {
        let objects = stmt.bindings().iter();
        matches!(stmt, Stmt::Alloc(_) | Stmt::Rec(_))
            && objects.into_iter().all(|binding| !matches!(binding.object, Object::Thunk(_)))
    };
    if function.params.len() + missing > limits::ARITY
        || function.params.iter().any(|param| param.rep() != Rep::Val)
        || function.params.is_empty()
        // Work may have moved into a one-shot function, on the promise that it runs once.
        || (function.one_shot && !one_shot)
        || !function.body.stmts.iter().all(is_value)
    {
        return false;
    }
    let params: Vars = (0..missing).map(|_| supply.var(Rep::Val)).collect();
    match &mut function.body.tail {
        Tail::Call(call, _) => {
            call.args.extend(var_atoms(&params));
            call.effect = effect;
        }
        Tail::Return(atoms) => {
            let call = Call {
                callee: atoms[0],
                args: var_atoms(&params),
                effect,
            };
            function.body.tail = Tail::Call(call, Pos::NONE);
        }
        _ => unreachable!("only these tails yield a known function"),
    }
    function.params.extend(params);
    true
}

/// The arity, effect and one-shot hint of the function that `function` returns.
fn result(world: &World, function: &Function) -> Option<(usize, Effect, bool)> {
    let global = |id, given: usize| {
        let missing = world.arity(id)?.checked_sub(given).filter(|&n| n > 0)?;
        world.output(id)?;
        Some((missing, world.summary(id).effect, false))
    };
    let (callee, given) = match &function.body.tail {
        Tail::Call(call, _) if !call.args.is_empty() => (call.callee, call.args.len()),
        Tail::Return(atoms) if atoms.len() == 1 => (atoms[0], 0),
        _ => return None,
    };
    let var = match callee {
        Atom::Global(id) => return global(id, given),
        other => other.as_var()?,
    };
    let mut bindings = function.body.stmts.iter().flat_map(Stmt::bindings);
    let Object::Fun(inner) = &bindings.find(|binding| binding.var == var)?.object else {
        return None;
    };
    let missing = inner.params.len().checked_sub(given).filter(|&n| n > 0)?;
    Some((missing, Summary::of(world, None, &inner.body).effect, inner.one_shot))
}
