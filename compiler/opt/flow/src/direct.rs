//! Makes a call direct when only one global function reaches it.

use crate::analysis::Flow;
use crate::bits::Bits;
use crate::facts::Operands;
use crate::solver::Origin;
use lazyvm_fleet::{Atom, GlobalId, Op, Program, Stmt, Tail, Var};

/// Returns whether any call changed.
pub fn direct_calls(program: &mut Program, flow: &Flow) -> bool {
    let mut changed = false;
    for facts in flow.reached() {
        let Some(body) = program[facts.global].def.body_mut() else {
            continue;
        };
        let mut direct = |callee: &mut Atom| {
            if let Some(target) = callee.as_var().and_then(|var| only_function(facts, var)) {
                (*callee, changed) = (Atom::Global(target), true);
            }
        };
        body.all_bodies_mut(&mut |body| {
            for stmt in &mut body.stmts {
                if let Stmt::Let {
                    op: Op::Call(call), ..
                } = stmt
                {
                    direct(&mut call.callee);
                }
            }
            if let Tail::Call(call, _) = &mut body.tail {
                direct(&mut call.callee);
            }
        });
    }
    changed
}

fn only_function(facts: Operands, var: Var) -> Option<GlobalId> {
    let mut only = None;
    let single = facts.holds(var, Bits::NONE, |origin| match origin {
        Origin::Fun { site, .. } if site.var.is_none() => {
            let global = facts.flow.global(site.version);
            *only.get_or_insert(global) == global
        }
        _ => false,
    });
    only.filter(|_| single)
}
