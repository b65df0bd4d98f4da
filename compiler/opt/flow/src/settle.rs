//! Removes the tests whose answers flow analysis knows: the `eval`, `value.peek`
//! and `value.is_evaluated` of what is never a thunk, and the branches of a `case`
//! that no value takes. It makes no new variables, so the analysis stays valid.

use crate::Options;
use crate::analysis::Flow;
use crate::cheap::Need;
use crate::facts::Operands;
use lazyvm_demand::block::assert_evaluated;
use lazyvm_fleet::{Atom, Atoms, Body, Case, Label, Object, Op, Pos, Prim, Program, Stmt, Tail};
use rustc_hash::FxHashSet;

/// Returns whether the program changed.
pub fn settle(program: &mut Program, flow: &Flow, options: Options) -> bool {
    let mut changed = false;
    for global in program.ids().filter(|&id| !flow.frames(id).is_empty()) {
        let mut settle = Settle {
            facts: Operands { flow, global },
            check_facts: options.check_facts,
            targets: FxHashSet::default(),
            changed: &mut changed,
        };
        (program[global].def.body_mut().into_iter()).for_each(|body| settle.body(body));
    }
    changed
}

struct Settle<'a> {
    facts: Operands<'a>,
    check_facts: bool,
    /// The join points that the remaining code jumps to.
    targets: FxHashSet<Label>,
    changed: &'a mut bool,
}

impl Settle<'_> {
    /// Works backward, so that it has seen every jump to a join point before it.
    fn body(&mut self, body: &mut Body) {
        while let Tail::Case(case) = &mut body.tail
            && let Some(only) = self.prune(case)
        {
            body.stmts.extend(only.stmts);
            body.tail = only.tail;
        }
        let mut checks = Vec::new();
        match body.tail {
            Tail::Jump(label, _) => _ = self.targets.insert(label),
            Tail::Eval(atom, pos) if self.is_value(atom, pos, body.stmts.len(), &mut checks) => {
                body.tail = Tail::Return(Atoms::from_slice(&[atom]));
            }
            _ => body.tail.branches_mut(&mut |branch| self.body(branch)),
        }
        for (at, stmt) in body.stmts.iter_mut().enumerate().rev() {
            self.stmt(stmt, at, &mut checks);
        }
        if !checks.is_empty() {
            let mut stmts = Vec::new();
            for (at, stmt) in std::mem::take(&mut body.stmts).into_iter().enumerate() {
                stmts.extend(checks.pop_if(|check| check.0 == at).map(|check| check.1));
                stmts.push(stmt);
            }
            stmts.extend(checks.pop().map(|check| check.1));
            body.stmts = stmts;
        }
        body.stmts
            .retain(|stmt| stmt.joins().is_empty() || self.is_entered(stmt));
    }

    fn is_entered(&self, stmt: &Stmt) -> bool {
        (stmt.joins().iter()).any(|join| self.targets.contains(&join.label))
    }

    fn stmt(&mut self, stmt: &mut Stmt, at: usize, checks: &mut Vec<(usize, Stmt)>) {
        if let Stmt::Let { op, pos, .. } = stmt {
            let (operand, answer) = match op {
                Op::Eval(atom) => (*atom, *atom),
                Op::Prim(Prim::ValuePeek, args) => (args[0], args[0]),
                Op::Prim(Prim::ValueIsEvaluated, args) => (args[0], Atom::bool(true)),
                _ => return,
            };
            if self.is_value(operand, *pos, at, checks) {
                *op = Op::Move(answer);
            }
        } else if self.is_entered(stmt) {
            stmt.children_mut(&mut |join| self.body(join));
        }
        for binding in stmt.bindings_mut() {
            match &mut binding.object {
                Object::Fun(function) => self.body(&mut function.body),
                // See Note [Selector thunks].
                Object::Thunk(t) if t.body.as_selector().is_none() => self.body(&mut t.body),
                _ => {}
            }
        }
    }

    /// Whether a test for a thunk can go. If so, notes the check that stands for it.
    fn is_value(
        &mut self,
        atom: Atom,
        pos: Pos,
        at: usize,
        checks: &mut Vec<(usize, Stmt)>,
    ) -> bool {
        let known = self.facts.meets(atom, Need::Evaluated);
        if known && self.check_facts {
            checks.push((at, assert_evaluated(atom, pos)));
        }
        *self.changed |= known;
        known
    }

    /// Drops the branches that are never taken. Returns what is left if that needs no test.
    fn prune(&mut self, case: &mut Case) -> Option<Body> {
        let (Operands { flow, global }, var) = (self.facts, case.value.as_var()?);
        let taken = |alt| {
            flow.nodes(global, var)
                .any(|node| flow.may_take(node, case, alt))
        };
        let keep: Vec<bool> = case
            .alts
            .iter()
            .map(Some)
            .chain([None])
            .map(taken)
            .collect();
        let before = case.alts.len() + usize::from(case.default.is_some());
        let mut keep = keep.into_iter();
        case.alts.retain(|_| keep.next() == Some(true));
        let others = keep.next() == Some(true);
        case.default.take_if(|_| !others);
        let after = case.alts.len() + usize::from(case.default.is_some());
        *self.changed |= after < before;
        match &mut case.alts[..] {
            _ if after == before => None,
            [] => Some(case.default.take().unwrap_or_default()),
            [alt] if alt.fields.is_empty() && !others => Some(std::mem::take(&mut alt.body)),
            _ => None,
        }
    }
}
