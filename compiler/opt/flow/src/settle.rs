//! Removes the tests whose answers flow analysis knows. `eval-elim` takes the `eval`,
//! `value.peek` and `value.is_evaluated` of what is never a thunk. `check-elim` takes
//! the other questions about kinds, and the branches that no value takes. No
//! variables are made, so the analysis stays valid.

use crate::Options;
use crate::analysis::Flow;
use crate::cheap::Need;
use crate::eager::Eager;
use crate::facts::{Operands, may_take};
use crate::probe::Probe;
use crate::summary::Test;
use lazyvm_demand::block::assert_evaluated;
use lazyvm_fleet::{Atom, Atoms, Body, Label, Object, Op, Pass, Pos, Prim, Program, Stmt, Tail};
use rustc_hash::FxHashSet;
use std::mem::take;

/// Returns whether the program changed. The thunks that `eager` has found must go afterwards.
pub fn settle(program: &mut Program, flow: &Flow, eager: Option<&Eager>, options: Options) -> bool {
    let mut changed = false;
    for facts in flow.reached() {
        let mut settle = Settle {
            facts,
            eager,
            options,
            targets: FxHashSet::default(),
            changed: &mut changed,
        };
        (program[facts.global].def.body_mut().into_iter()).for_each(|body| settle.body(body));
    }
    changed
}

struct Settle<'a> {
    facts: Operands<'a>,
    eager: Option<&'a Eager<'a>>,
    options: Options,
    /// The join points that the remaining code jumps to.
    targets: FxHashSet<Label>,
    changed: &'a mut bool,
}

impl Settle<'_> {
    /// Works backward, so that it has seen every jump to a join point before it.
    fn body(&mut self, body: &mut Body) {
        while let Some(only) = self.prune(&mut body.tail) {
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
            for (at, stmt) in take(&mut body.stmts).into_iter().enumerate() {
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
        if let Stmt::Let { vars, op, pos } = stmt {
            let (operand, answer) = match op {
                Op::Eval(atom) => (*atom, *atom),
                Op::Prim(Prim::ValuePeek, args) => (args[0], args[0]),
                Op::Prim(Prim::ValueIsEvaluated, args) => (args[0], Atom::bool(true)),
                Op::Prim(prim, args)
                    if self.options.passes.has(Pass::CheckElim)
                        && let Some(probe) = Probe::of(*prim) =>
                {
                    if let Some(answer) = self.facts.outcome(probe, args[0], vars[0]) {
                        (*op, *self.changed) = (Op::Move(answer), true);
                    }
                    return;
                }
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
        let once_eager = || Some(self.eager?.fact(self.facts, atom.as_var()?)?.evaluated);
        let known = self.options.passes.has(Pass::EvalElim)
            && (self.facts.meets(atom, Need::Evaluated) || once_eager() == Some(true));
        if known && self.options.check_facts {
            checks.push((at, assert_evaluated(atom, pos)));
        }
        *self.changed |= known;
        known
    }

    /// Drops the branches that are never taken. Returns what is left if that needs no test.
    fn prune(&mut self, tail: &mut Tail) -> Option<Body> {
        let (value, alts) = match tail {
            Tail::Case(case) => (case.value, case.alts.len()),
            Tail::Switch(switch) => (switch.value, switch.arms.len()),
            _ => return None,
        };
        let facts = self.facts;
        let var = value.as_var().filter(|&var| facts.tracks(var))?;
        let tests = Test::all_of(tail);
        let taken = |branch| {
            facts
                .nodes(var)
                .any(|node| may_take(facts.flow, node, &tests, branch))
        };
        let enabled = self.options.passes.has(Pass::CheckElim);
        let keep: Vec<bool> = (0..=alts).map(|branch| !enabled || taken(branch)).collect();
        let (others, mut each) = (keep[alts], keep.iter());
        let only = match tail {
            Tail::Case(case) => {
                case.alts.retain(|_| each.next() == Some(&true));
                if case.default.take_if(|_| !others).is_none() && case.alts.len() == alts {
                    return None;
                }
                match &mut case.alts[..] {
                    [] => Some(case.default.take().unwrap_or_default()),
                    [alt] if alt.fields.is_empty() && !others => Some(take(&mut alt.body)),
                    _ => None,
                }
            }
            Tail::Switch(switch) if keep.contains(&false) => {
                switch.arms.retain(|_| each.next() == Some(&true));
                if !others {
                    switch.default = switch.arms.pop().unwrap_or_default().1;
                }
                switch.arms.is_empty().then(|| take(&mut switch.default))
            }
            _ => return None,
        };
        *self.changed = true;
        only
    }
}
