//! Runs a thunk where it is built. Its variable then names the value.

use crate::block::{Block, effect, redirect, take_result};
use lazyvm_fleet::{Binding, Body, Effect, Global, Object, Stmt, Supply, Tail, Var};

/// Runs the `chosen` thunks of a global in place, and returns whether there were
/// any. A thunk with effects of its own stays: it may read what is written later.
pub fn run_in_place(global: &mut Global, chosen: &dyn Fn(Var) -> bool) -> bool {
    run_strict(global, chosen, &|_| false)
}

/// As [`run_in_place`], but a selector that is `late` only selects, and so its variable may
/// name a thunk. See Note [Late demands].
pub(crate) fn run_strict(
    global: &mut Global,
    chosen: &dyn Fn(Var) -> bool,
    late: &dyn Fn(Var) -> bool,
) -> bool {
    let mut pass = InPlace {
        chosen,
        late,
        supply: &mut global.supply,
        changed: false,
    };
    if let Some(body) = global.def.body_mut() {
        pass.body(body);
    }
    pass.changed
}

struct InPlace<'a> {
    chosen: &'a dyn Fn(Var) -> bool,
    late: &'a dyn Fn(Var) -> bool,
    supply: &'a mut Supply,
    changed: bool,
}

impl InPlace<'_> {
    fn body(&mut self, body: &mut Body) {
        body.tail.branches_mut(&mut |branch| self.body(branch));
        if body.stmts.iter().any(|stmt| self.fires(stmt)) {
            let Body { stmts, tail } = std::mem::take(body);
            let mut block = Block::default();
            self.stmts(stmts, &mut block);
            *body = block.finish(tail);
        } else {
            for stmt in &mut body.stmts {
                stmt.children_mut(&mut |child| self.body(child));
            }
        }
    }

    fn fires(&self, stmt: &Stmt) -> bool {
        matches!(stmt, Stmt::Alloc(Binding { var, object: Object::Thunk(thunk), .. })
            if (self.chosen)(*var) && effect(&thunk.body) == Effect::Pure)
    }

    fn stmts(&mut self, stmts: Vec<Stmt>, block: &mut Block) {
        for mut stmt in stmts {
            match (self.fires(&stmt), &mut stmt) {
                (true, Stmt::Alloc(binding)) => {
                    let body = binding.object.body_mut().map(std::mem::take);
                    self.splice(binding.var, body.unwrap_or_default(), block);
                }
                _ => {
                    stmt.children_mut(&mut |child| self.body(child));
                    block.push(stmt);
                }
            }
        }
    }

    /// Inner thunks are spliced after their host is redirected, so that each tail
    /// is visited once however deeply thunks nest.
    fn splice(&mut self, var: Var, mut body: Body, block: &mut Block) {
        self.changed = true;
        if let Some((_, _, index)) = body.as_selector().filter(|_| (self.late)(var))
            && let Tail::Case(case) = &mut body.tail
        {
            let alt = &mut case.alts[0];
            alt.body.tail = Tail::Return([alt.fields[index].into()].into_iter().collect());
        }
        let straight = body.stmts.iter().all(|stmt| stmt.joins().is_empty())
            && matches!(body.tail, Tail::Return(_) | Tail::Eval(..) | Tail::Call(..));
        if straight && let Some((op, pos)) = take_result(&mut body.tail) {
            self.stmts(body.stmts, block);
            block.push(Stmt::bind(var, op, pos));
        } else {
            let label = self.supply.label();
            redirect(&mut body, label, self.supply);
            self.body(&mut body);
            block.continue_at(label, &[var], body);
        }
    }
}
