//! Takes back cheap eagerness by test, which hides a thunk from strictness analysis. Each test is
//! made to fail, so the simplifier keeps only the branch that builds the thunk. The optimiser tests
//! again, last of all, for the thunks that are left.

use lazyvm_fleet::{Atom, Body, Op, Prim, Stmt};
use rustc_hash::FxHashSet;

pub fn unspeculate(body: &mut Body) {
    let mut peeked = FxHashSet::default();
    body.all_bodies_mut(&mut |body| {
        for stmt in &mut body.stmts {
            let Stmt::Let { vars, op, .. } = stmt else {
                continue;
            };
            match op {
                Op::Prim(Prim::ValuePeek, args) => {
                    peeked.insert(Atom::Var(vars[0]));
                    *op = Op::Move(args[0]);
                }
                Op::Prim(
                    Prim::ValueIsSmall | Prim::ValueIsFloat | Prim::ValueIsEvaluated,
                    args,
                ) if peeked.contains(&args[0]) => *op = Op::Move(Atom::bool(false)),
                _ => {}
            }
        }
    });
}
