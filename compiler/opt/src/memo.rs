//! Shares constant expressions between the calls of a function.
//!
//! Note [Memos]
//! Programs count on `where table = ..` being computed once if it mentions no parameter. But
//! an ordinary constant stays alive while any code can reach it, so sharing `[1 ..]` that way
//! would turn a loop in constant space into a leak. Such a constant therefore gets the role
//! [`Role::Memo`]: mentions in code do not keep its value, and a major collection drops it
//! unless data points to it. It is then computed again, but never more often than before.
//! For this to hold, the thunk that it replaces stays, to keep the value for the uses of one
//! call, and no static constructor may have a memo as a field.
//! What is left, and all that mentions a variable, is for Note [Full laziness].
//! Two users that are live together would keep all that lies between them, so a long list is a
//! memo only if its cells are costly (`streams`) and no user can outlive its call (Note [Readers]).

use crate::groups::exits;
use lazyvm_fleet::var_atoms;
use lazyvm_fleet::{
    Alt, Atom, Binding, Body, Call, Case, Con, Cost, Def, Effect, Global, GlobalId, Inline, Object,
    Op, Pos, Program, Rep, Role, Stmt, Supply, Tail, Vars,
};

/// Whether a call only unpacks literal bytes.
fn unpacks_literal(program: &Program, call: &Call) -> bool {
    let is_bytes = |id: GlobalId| matches!(program[id].def, Def::Bytes(_));
    let is_plain = |arg: &Atom| !matches!(arg, Atom::Var(_) | Atom::Global(_));
    matches!(call.callee, Atom::Global(_))
        && matches!(&call.args[..], [Atom::Global(id), rest @ ..] if is_bytes(*id) && rest.iter().all(is_plain))
}

/// Whether a thunk is a string literal, whose value is small enough to keep for good.
pub fn is_literal(program: &Program, body: &Body) -> bool {
    body.stmts.is_empty()
        && matches!(&body.tail, Tail::Call(call, _) if unpacks_literal(program, call))
}

/// A function that is kept out of line may hide an effect, which each call should have.
fn is_opaque(program: &Program, call: &Call) -> bool {
    matches!(call.callee, Atom::Global(id)
        if program[id].hints.inline == Inline::Never && program[id].hints.cost != Cost::Costly)
        && !unpacks_literal(program, call)
}

pub fn has_opaque_call(program: &Program, body: &Body) -> bool {
    let mut opaque = false;
    body.all_bodies(&mut |body| {
        opaque |= !body.fails() && body.calls().any(|call| is_opaque(program, call))
    });
    opaque
}

/// Whether the body of a global may run more than once, and share work between its runs.
pub fn may_repeat(program: &Program, id: GlobalId) -> bool {
    matches!(program[id].def, Def::Fun(_))
        && program.entry != Some(id)
        && !matches!(program[id].hints.role, Some(Role::Unshared | Role::Rules))
}

/// Whether a thunk without free variables does work that is worth sharing.
pub fn is_worth_sharing(program: &Program, body: &Body) -> bool {
    let (mut works, mut opaque) = (false, false);
    exits(body, &mut |body| {
        if matches!(body.tail, Tail::Unreachable) {
            return;
        }
        for call in body.calls() {
            works = true;
            opaque |= is_opaque(program, call);
        }
        works |= body.stmts.iter().any(|stmt| matches!(stmt, Stmt::Loop(_)));
    });
    works && !opaque
}

/// Replaces each constant call among the statements and the tail of `body` by a memo. The memo
/// holds the results in a constructor, since they may be raw, several or unevaluated.
pub fn share_calls(
    program: &mut Program,
    body: &mut Body,
    supply: &mut Supply,
    name: &mut dyn FnMut() -> String,
) {
    if matches!(body.tail, Tail::Unreachable) {
        return;
    }
    if let Tail::Call(call, pos) = &body.tail
        && let Some(results) = constant_results(program, call)
    {
        let vars: Vars = results.iter().map(|&rep| supply.var(rep)).collect();
        let (op, pos) = (Op::Call(call.clone()), *pos);
        body.tail = Tail::Return(var_atoms(&vars));
        body.stmts.push(Stmt::Let { vars, op, pos });
    }
    for index in (0..body.stmts.len()).rev() {
        let Stmt::Let {
            vars,
            op: Op::Call(call),
            pos,
        } = &body.stmts[index]
        else {
            continue;
        };
        if constant_results(program, call).is_none() {
            continue;
        }
        let (con, fields) = record(vars);
        let (memo, pos) = (define(program, name(), call, vars, *pos), *pos);
        let rest = Body {
            stmts: body.stmts.split_off(index + 1),
            tail: std::mem::take(&mut body.tail),
        };
        let value = supply.var(Rep::Val);
        body.stmts[index] = Stmt::bind(value, Op::Eval(Atom::Global(memo)), pos);
        let alts = vec![Alt {
            con,
            fields,
            body: rest,
        }];
        body.tail = Tail::Case(Box::new(Case {
            value: value.into(),
            alts,
            default: None,
            pos,
        }));
    }
}

/// What a known pure call yields, if its arguments are all constant.
fn constant_results(program: &Program, call: &Call) -> Option<Vec<Rep>> {
    let Atom::Global(callee) = call.callee else {
        return None;
    };
    if call.effect != Effect::Pure || call.args.iter().any(|arg| arg.as_var().is_some()) {
        return None;
    }
    let signature = program[callee].def.signature()?;
    let known = signature.params.len() == call.args.len() && !signature.results.is_empty();
    (known && !is_opaque(program, call)).then(|| signature.results.to_vec())
}

/// The constructor that holds `vars`, and those in the order of its fields.
pub fn record(vars: &Vars) -> (Con, Vars) {
    let count = |rep| vars.iter().filter(|var| var.rep() == rep).count() as u8;
    let con = Con {
        ints: count(Rep::I64),
        floats: count(Rep::F64),
        ..Con::boxed(0, count(Rep::Val).into())
    };
    let mut fields = vars.clone();
    fields.sort_by_key(|var| var.rep());
    (con, fields)
}

fn define(program: &mut Program, name: String, call: &Call, results: &Vars, pos: Pos) -> GlobalId {
    let mut supply = Supply::default();
    let vars: Vars = results.iter().map(|var| supply.var(var.rep())).collect();
    let (con, fields) = record(&vars);
    let var = supply.var(Rep::Val);
    let object = Object::Con(con, var_atoms(&fields));
    let stmts = vec![
        Stmt::Let {
            vars,
            op: Op::Call(call.clone()),
            pos,
        },
        Stmt::Alloc(Binding { var, object, pos }),
    ];
    let body = Body {
        stmts,
        tail: Tail::Return(var_atoms(&[var])),
    };
    let mut global = Global::new(name, Def::Thunk(body), supply);
    global.hints.role = Some(Role::Memo);
    program.add(global)
}
