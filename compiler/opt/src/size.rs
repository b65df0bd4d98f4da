//! What code costs: its size, in units of roughly one cheap operation, and what
//! a primitive may do once its literal operands are taken into account.

use lazyvm_fleet::{Atom, Body, Class, Kind, Object, Op, Prim, Stmt, Tail};

/// The size of a body and of everything inside it.
pub fn of_body(body: &Body) -> u32 {
    let mut size = 0;
    body.all_bodies(&mut |body| {
        size += body.stmts.iter().map(of_stmt).sum::<u32>() + of_tail(&body.tail);
    });
    size
}

/// The size of a statement, without the bodies inside it.
pub fn of_stmt(stmt: &Stmt) -> u32 {
    match stmt {
        Stmt::Let { op, .. } => match op {
            Op::Move(_) | Op::Prim(Prim::IntBox | Prim::IntUnbox | Prim::FloatUnbox, _) => 0,
            Op::Eval(_) | Op::Prim(..) => 1,
            Op::Call(call) => of_call(call.args.len()),
        },
        Stmt::Join(_) | Stmt::Loop(_) => 1,
        _ => stmt.bindings().iter().map(|b| of_object(&b.object)).sum(),
    }
}

fn of_object(object: &Object) -> u32 {
    match object {
        Object::Con(_, fields) => of_con(fields.len()),
        _ => CLOSURE,
    }
}

/// The size of a tail, without its branches.
pub fn of_tail(tail: &Tail) -> u32 {
    match tail {
        Tail::Return(_) | Tail::Unreachable => 0,
        Tail::Eval(..) | Tail::Jump(..) | Tail::Raise(..) => 1,
        Tail::Call(call, _) => of_call(call.args.len()),
        Tail::Case(case) => case.alts.len() as u32,
        Tail::Switch(switch) => switch.arms.len() as u32,
    }
}

pub const CLOSURE: u32 = 2;

pub fn of_call(args: usize) -> u32 {
    2 + args as u32 / 2
}

pub fn of_con(fields: usize) -> u32 {
    1 + fields as u32 / 2
}

/// The class of a primitive with these operands. A literal divisor rules out raising.
pub fn class(prim: Prim, args: &[Atom]) -> Class {
    use Prim::*;
    match (prim, args) {
        (IntQuot | IntDiv | IntRem | IntMod | WordQuot | WordRem, [_, Atom::Int(divisor)])
            if !matches!(divisor, 0 | -1) =>
        {
            Class::Pure
        }
        (
            IntegerQuot | IntegerDiv | IntegerRem | IntegerMod | IntegerQuotRem | IntegerDivMod,
            [_, Atom::BoxedInt(divisor)],
        ) if *divisor != 0 => Class::Costly,
        _ => prim.class(),
    }
}

/// Whether running a primitive costs less than delaying it, and can neither raise nor fault.
pub fn is_speculable(prim: Prim, args: &[Atom]) -> bool {
    let raw = |kind: &Kind| matches!(kind, Kind::I64 | Kind::F64);
    class(prim, args) == Class::Pure && !prim.calls_libm() && prim.params().iter().all(raw)
}
