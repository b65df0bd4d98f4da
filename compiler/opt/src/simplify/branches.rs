//! `case` and `switch`: takes the branch if the value is known, and otherwise writes each
//! branch with what it may assume.

use super::env::{Delayed, FrameId, Value, Values};
use super::facts::{Computed, Fact};
use super::joins::JoinId;
use super::{Code, Cont, ContId, DEAD, Simplifier, Step};
use lazyvm_fleet::var_atoms;
use lazyvm_fleet::{Alt, Atom, Body, Case, Con, Pass, Stmt, Switch, Tail, Var, Vars};

/// Code with more statements than this is not searched for proof that it never returns.
const DIVERGENCE_SEARCH: usize = 16;

/// A `case` or `switch` with more branches than this is not merged into another. Each merge
/// moves them all, so a long chain would be quadratic.
const MERGED_BRANCHES: usize = 256;

impl<'w> Simplifier<'w, '_> {
    /// Reads a `case`. With `targets`, its branches are those join points instead.
    pub(super) fn case(
        &mut self,
        case: &'w Case,
        frame: FrameId,
        cont: ContId,
        targets: Option<&[JoinId]>,
    ) -> Step<'w> {
        let value = self.lookup(frame, case.value);
        let last = case.alts.len();
        if let Some((con, fields)) = self.known_constructor(value) {
            self.changed = true;
            let Some(index) = case.alts.iter().position(|alt| alt.con == con) else {
                let default = case
                    .default
                    .as_ref()
                    .map(|body| self.branch(body, last, frame, cont, targets));
                return default.unwrap_or(Step::Done(Tail::Unreachable));
            };
            let alt = &case.alts[index];
            for (&var, field) in alt.fields.iter().zip(fields) {
                self.bind(frame, var, field, cont);
            }
            return self.branch(&alt.body, index, frame, cont, targets);
        }
        let value = self.atom(value);
        self.facts.note_evaluated(value);
        let bodies = case.alts.iter().map(|alt| &alt.body).chain(&case.default);
        let (cont, only) = self.share(bodies, frame, cont);
        let cont_of = |index| {
            if only.is_none_or(|only| only == index) {
                cont
            } else {
                DEAD
            }
        };
        let mut alts = Vec::with_capacity(last);
        for (index, alt) in case.alts.iter().enumerate() {
            let fields: Vars = alt
                .fields
                .iter()
                .map(|field| self.fresh(field.rep()))
                .collect();
            let body = self.block(|this| {
                for (&var, &field) in alt.fields.iter().zip(&fields) {
                    this.set(frame, var, Value::Atom(field.into()));
                }
                this.assume_constructor(value, alt.con, &fields);
                this.branch(&alt.body, index, frame, cont_of(index), targets)
            });
            alts.push(Alt {
                con: alt.con,
                fields,
                body,
            });
        }
        let default = (case.default.as_ref())
            .map(|body| self.block(|this| this.branch(body, last, frame, cont_of(last), targets)));
        let pos = self.site(frame, case.pos).pos;
        Step::Done(tidy_case(Case {
            value,
            alts,
            default,
            pos,
        }))
    }

    pub(super) fn switch(
        &mut self,
        switch: &'w Switch,
        frame: FrameId,
        cont: ContId,
        targets: Option<&[JoinId]>,
    ) -> Step<'w> {
        let value = self.atom(self.lookup(frame, switch.value));
        let last = switch.arms.len();
        if let (Atom::Int(known), true) = (value, self.enabled(Pass::Simplify)) {
            self.changed = true;
            let index = switch.arms.iter().position(|(number, _)| *number == known);
            let body = index.map_or(&switch.default, |index| &switch.arms[index].1);
            return self.branch(body, index.unwrap_or(last), frame, cont, targets);
        }
        let bodies = switch
            .arms
            .iter()
            .map(|(_, body)| body)
            .chain([&switch.default]);
        let (cont, only) = self.share(bodies, frame, cont);
        let cont_of = |index| {
            if only.is_none_or(|only| only == index) {
                cont
            } else {
                DEAD
            }
        };
        let mut arms = Vec::with_capacity(last);
        for (index, (number, body)) in switch.arms.iter().enumerate() {
            let body = self.block(|this| {
                if let Atom::Var(var) = value {
                    this.facts.refine(var, Fact::Same(Atom::Int(*number)));
                }
                this.branch(body, index, frame, cont_of(index), targets)
            });
            arms.push((*number, body));
        }
        let default =
            self.block(|this| this.branch(&switch.default, last, frame, cont_of(last), targets));
        Step::Done(tidy_switch(Switch {
            value,
            arms,
            default,
        }))
    }

    fn branch(
        &mut self,
        body: &'w Body,
        index: usize,
        frame: FrameId,
        cont: ContId,
        targets: Option<&[JoinId]>,
    ) -> Step<'w> {
        match targets {
            Some(targets) => self.jump(targets[index], &[], cont),
            None => Step::run(body, frame, cont),
        }
    }

    pub(super) fn known_constructor(&mut self, value: Value) -> Option<(Con, Values)> {
        match (value, self.delayed(value)) {
            (_, Some((Delayed::Con(con, fields), site))) => {
                Some((con, self.lookup_all(site.frame, fields)))
            }
            (Value::Atom(atom), _) if self.enabled(Pass::Simplify) => {
                let atom = self.resolve(atom);
                let Fact::Con(con, fields) = self.fact(atom) else {
                    return None;
                };
                Some((
                    con,
                    self.facts
                        .atoms(fields)
                        .iter()
                        .map(|&field| Value::Atom(field))
                        .collect(),
                ))
            }
            _ => None,
        }
    }

    pub(super) fn assume_constructor(&mut self, value: Atom, con: Con, fields: &[Var]) {
        let Atom::Var(var) = value else { return };
        let Some(&first) = fields.first() else {
            return self.facts.refine(var, Fact::Same(Atom::Con(con)));
        };
        // A function keeps its identity, even where a faulty program takes it apart.
        if self.arity(value).is_none() {
            let fact = Fact::Con(con, self.facts.store(&var_atoms(fields)));
            self.facts.refine(var, fact);
            self.facts.remember(Computed::Owner(first), value);
        }
    }

    /// Readies `cont` for use in all of `bodies`. If at most one of them returns, it stays as
    /// it is, and the index says which body gets it.
    fn share(
        &mut self,
        bodies: impl Iterator<Item = &'w Body>,
        frame: FrameId,
        cont: ContId,
    ) -> (ContId, Option<usize>) {
        if matches!(self.cont(cont), Cont::Return | Cont::Dead | Cont::Jump(_)) {
            return (cont, None);
        }
        let mut returning = bodies
            .enumerate()
            .filter(|(_, body)| !self.diverges(Code::new(body, frame)));
        match (returning.next(), returning.next()) {
            (first, None) if self.is_linear(cont) => {
                (cont, Some(first.map_or(0, |(index, _)| index)))
            }
            _ => (self.make_shareable(cont), None),
        }
    }

    /// Whether a continuation ends in code that has not yet been made a join point.
    fn is_linear(&self, cont: ContId) -> bool {
        match self.cont(cont) {
            Cont::Apply { next, .. } | Cont::Fold { next, .. } => self.is_linear(*next),
            other => matches!(other, Cont::Bind { .. }),
        }
    }

    /// Whether it is plain, without reading it, that some code never returns.
    pub(super) fn diverges(&self, code: Code<'w>) -> bool {
        let declares = |stmt: &Stmt| !stmt.joins().is_empty();
        code.stmts.len() <= DIVERGENCE_SEARCH
            && !code.stmts.iter().any(declares)
            && match code.tail {
                Tail::Raise(..) | Tail::Unreachable => true,
                Tail::Eval(Atom::Global(id), _) => self.world.never_yields(*id),
                Tail::Call(call, _) => self.never_returns(call.callee, call.args.len()),
                Tail::Jump(label, _) => {
                    self.joins[self.join_at(code.frame, *label).index()].diverges
                }
                _ => false,
            }
    }
}

/// Merges a `case` with one on the same value in its default.
fn tidy_case(mut case: Case) -> Tail {
    let same = |body: &mut Body| {
        body.stmts.is_empty()
            && matches!(&body.tail, Tail::Case(inner) if inner.value == case.value && inner.alts.len() <= MERGED_BRANCHES)
    };
    if let Some(Body {
        tail: Tail::Case(mut inner),
        ..
    }) = case.default.take_if(same)
    {
        inner
            .alts
            .retain(|alt| case.alts.iter().all(|outer| outer.con != alt.con));
        case.alts.append(&mut inner.alts);
        case.default = inner.default;
    }
    Tail::Case(Box::new(case))
}

/// Merges a `switch` with one on the same value in its default.
fn tidy_switch(mut switch: Switch) -> Tail {
    if let Tail::Switch(inner) = &mut switch.default.tail
        && switch.default.stmts.is_empty()
        && inner.value == switch.value
        && inner.arms.len() <= MERGED_BRANCHES
    {
        let mut inner = std::mem::replace(
            &mut **inner,
            Switch {
                value: switch.value,
                arms: Vec::new(),
                default: Body::default(),
            },
        );
        inner
            .arms
            .retain(|(number, _)| switch.arms.iter().all(|(outer, _)| outer != number));
        switch.arms.append(&mut inner.arms);
        switch.default = inner.default;
    }
    Tail::Switch(Box::new(switch))
}
