//! Cuts a program off from the world, so that any program at all is safe to run.

use crate::edit::each_body;
use lazyvm_fleet::{Atom, Class, Kind, Op, Prim, Program, Stmt};

/// Replaces each primitive that could reach outside the machine, or wait, by the results of
/// a failure: `EPERM`, and no bytes.
pub fn confine(program: &mut Program) {
    each_body(program, &mut |body, _| {
        for stmt in std::mem::take(&mut body.stmts) {
            match stmt {
                Stmt::Let {
                    vars,
                    op: Op::Prim(prim, _),
                    pos,
                } if !stays_inside(prim) => {
                    let mocks = vars.iter().zip(prim.results());
                    (body.stmts)
                        .extend(mocks.map(|(&var, &kind)| Stmt::bind(var, mock(kind), pos)));
                }
                other => body.stmts.push(other),
            }
        }
    });
}

/// A new primitive of class `Io` is kept out until it is listed here.
fn stays_inside(prim: Prim) -> bool {
    use Prim::*;
    prim.class() < Class::Io
        || matches!(
            prim,
            Catch
                | MaskSet
                | ThreadFork
                | ThreadYield
                | ThreadThrow
                | ThreadStatus
                | ThreadList
                | IoEncode
                | IoDecode
                | SysCount
                | SysCollect
                | SysExit
                | SysKeepTrace
        )
        || prim.params().first() == Some(&Kind::MVar)
}

fn mock(kind: Kind) -> Op {
    match kind {
        Kind::I64 => Op::Move(Atom::Int(-i64::from(libc::EPERM))),
        Kind::Bytes => Op::Prim(Prim::BytesNew, [Atom::Int(0)][..].into()),
        other => Op::Move(crate::edit::zero(other.rep())),
    }
}
