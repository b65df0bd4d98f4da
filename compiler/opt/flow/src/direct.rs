//! Makes a call direct when only one global function reaches it.

use crate::analysis::Flow;
use crate::bits::Bits;
use crate::solver::Origin;
use lazyvm_fleet::{Atom, GlobalId, Op, Program, Stmt, Tail, Var};

/// Returns whether any call changed.
pub fn direct_calls(program: &mut Program, flow: &Flow) -> bool {
    let mut changed = false;
    for id in program.ids().filter(|&id| !flow.frames(id).is_empty()) {
        let Some(body) = program[id].def.body_mut() else {
            continue;
        };
        let mut direct = |callee: &mut Atom| {
            if let Some(target) = callee.as_var().and_then(|var| only_function(flow, id, var)) {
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

fn only_function(flow: &Flow, global: GlobalId, var: Var) -> Option<GlobalId> {
    let mut only = None;
    for node in flow.nodes(global, var) {
        if flow.solver.bits(node) != Bits::NONE {
            return None;
        }
        for &label in flow.solver.labels(node) {
            match flow.solver.origin(label) {
                Origin::Fun { site, .. } if site.var.is_none() => {
                    if *only.get_or_insert(site.global) != site.global {
                        return None;
                    }
                }
                _ => return None,
            }
        }
    }
    only
}
