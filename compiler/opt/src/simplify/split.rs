//! Splits join points, for the jumps that know what they take apart.
//!
//! Note [Case of case]
//! When a jump passes a known value to a join point that starts by taking it apart, the join
//! point is *split*. Its short prefix and its `case` are read again at each such jump, and each
//! branch becomes a join point of its own, so no branch is copied. A branch needs the variables
//! that the prefix bound, and *carries* them as further parameters.

use super::env::{Value, Values};
use super::facts::Fact;
use super::joins::{JoinId, JoinPoint};
use super::{Code, Simplifier, Step};
use lazyvm_fleet::{Atom, Class, Op, Pass, Prim, Stmt, Tail, Var, Vars};

/// The longest prefix of a split join point, and the most variables that its parts carry.
const PREFIX: usize = 8;
const CARRIED: usize = 48;

#[derive(Clone)]
pub(super) struct Split {
    prefix: usize,
    /// The branches of the tail, if the prefix reaches one; otherwise the rest of the code.
    pub targets: Vec<JoinId>,
    /// The join points that the prefix declares.
    pub declared: Vec<JoinId>,
}

impl<'w> Simplifier<'w, '_> {
    /// The number of leading statements that are cheap enough to read at every jump.
    fn prefix_length(&self, code: Code<'w>) -> usize {
        let cheap = |stmt: &&Stmt| match stmt {
            Stmt::Join(_) => true,
            Stmt::Let { vars, op, .. } => {
                let mut plain = !self.is_next_callee(vars, code.frame);
                op.atoms(&mut |&atom| {
                    plain &= matches!(self.lookup(code.frame, atom), Value::Atom(_))
                });
                plain
                    && match op {
                        Op::Eval(_) | Op::Prim(Prim::AssertEvaluated, _) => true,
                        Op::Prim(prim, _) => {
                            prim.class() == Class::Pure
                                && !matches!(prim, Prim::IntBox | Prim::FloatBox)
                        }
                        _ => false,
                    }
            }
            _ => false,
        };
        code.stmts.iter().take(PREFIX).take_while(cheap).count()
    }

    /// Whether the start of a join point would fold away, given these arguments. If so, splits it.
    pub(super) fn gains_by_split(&mut self, id: JoinId, args: &[Atom]) -> bool {
        let join = &self.joins[id.index()];
        let (params, code, carried) = (join.params, join.code, join.carried.clone());
        if !self.enabled(Pass::Simplify) || params.len() + carried.len() > CARRIED {
            return false;
        }
        let mut known = Vars::new();
        let carried_args: Values = carried
            .iter()
            .map(|&var| self.lookup(code.frame, var.into()))
            .collect();
        let given = args
            .iter()
            .map(|&atom| Value::Atom(atom))
            .chain(carried_args);
        for (&var, value) in params.iter().chain(&carried).zip(given) {
            let Value::Atom(atom) = value else { continue };
            let atom = self.resolve(atom);
            if matches!(atom, Atom::Int(_))
                || matches!(self.fact(atom), Fact::Con(..) | Fact::Boxed(_) | Fact::Test)
            {
                known.push(var);
            }
        }
        if known.is_empty() {
            return false;
        }
        let split = self.joins[id.index()]
            .split
            .as_ref()
            .map(|split| split.prefix);
        let prefix = split.unwrap_or_else(|| self.prefix_length(code));
        let mut gains = false;
        for stmt in &code.stmts[..prefix] {
            match stmt {
                Stmt::Let {
                    vars,
                    op: Op::Eval(Atom::Var(var)),
                    ..
                } if known.contains(var) => known.push(vars[0]),
                Stmt::Let {
                    op: Op::Prim(Prim::IntUnbox | Prim::FloatUnbox | Prim::ConTag, args),
                    ..
                } => {
                    gains |= args[0].as_var().is_some_and(|var| known.contains(&var));
                }
                _ => {}
            }
        }
        if self.reaches_branch(code, prefix) {
            code.tail
                .atoms(&mut |atom| gains |= atom.as_var().is_some_and(|var| known.contains(&var)));
        }
        gains && self.spend(prefix as u32 + 2) && (split.is_some() || self.split(id, prefix))
    }

    fn reaches_branch(&self, code: Code<'w>, prefix: usize) -> bool {
        prefix == code.stmts.len() && matches!(code.tail, Tail::Case(_) | Tail::Switch(_))
    }

    /// Yields whether the join point could be split.
    fn split(&mut self, id: JoinId, prefix: usize) -> bool {
        let JoinPoint {
            params,
            code,
            cont,
            watermark,
            ..
        } = self.joins[id.index()];
        let frame = code.frame;
        let mut branches_on_atom = true;
        code.tail.atoms(&mut |&atom| {
            branches_on_atom &= matches!(self.lookup(frame, atom), Value::Atom(_))
        });
        let reaches = self.reaches_branch(code, prefix);
        if reaches && !branches_on_atom {
            return false;
        }
        let unit = self.frame(frame).unit;
        let live = |vars: &'w [Var]| {
            vars.iter()
                .copied()
                .filter(move |&var| !unit.occurrence(var).is_dead())
        };
        let mut carried = self.joins[id.index()].carried.clone();
        carried.extend(live(params));
        let first = self.joins.len();
        let mut declared = Vec::new();
        for stmt in &code.stmts[..prefix] {
            match stmt {
                Stmt::Let { vars, .. } => carried.extend(live(vars)),
                Stmt::Join(join) => {
                    let mode = self.declared_mode(join, frame);
                    let part = self.add_join(
                        &join.params,
                        carried.clone(),
                        Code::new(&join.body, frame),
                        cont,
                        mode,
                    );
                    self.set_join(frame, join.label, part);
                    declared.push(part);
                }
                // Only the leading call needs it.
                Stmt::Alloc(_) => {}
                _ => unreachable!("not part of a prefix"),
            }
        }
        let parts: Vec<(Code<'w>, &'w [Var])> = match code.tail {
            Tail::Case(case) if reaches => {
                (case.alts.iter().map(|alt| (&alt.body, &alt.fields[..])))
                    .chain(case.default.iter().map(|body| (body, &[][..])))
                    .map(|(body, fields)| (Code::new(body, frame), fields))
                    .collect()
            }
            Tail::Switch(switch) if reaches => (switch
                .arms
                .iter()
                .map(|(_, body)| body)
                .chain([&switch.default]))
            .map(|body| (Code::new(body, frame), &[][..]))
            .collect(),
            _ => vec![(
                Code {
                    stmts: &code.stmts[prefix..],
                    ..code
                },
                &[],
            )],
        };
        let mut targets = Vec::new();
        for (part, fields) in parts {
            let carried = carried.iter().copied().chain(live(fields)).collect();
            let mode = self.shared_mode(part);
            targets.push(self.add_join(&[], carried, part, cont, mode));
        }
        self.joins[first..]
            .iter_mut()
            .for_each(|part| part.watermark = watermark);
        self.joins[id.index()].split = Some(Split {
            prefix,
            targets,
            declared,
        });
        true
    }

    /// Reads the prefix of a split join point, whose variables have been set.
    pub(super) fn read_prefix(&mut self, id: JoinId) -> Step<'w> {
        let JoinPoint { code, cont, .. } = self.joins[id.index()];
        let split = self.joins[id.index()].split.clone().expect("it is split");
        for stmt in &code.stmts[..split.prefix] {
            if let Stmt::Let { vars, op, pos } = stmt {
                let site = self.site(code.frame, *pos);
                if !self.simple_let(vars, op, site, cont) {
                    // It evaluates a constant that never yields.
                    return self.operation(op, site, super::DEAD);
                }
            }
        }
        match code.tail {
            _ if !self.reaches_branch(code, split.prefix) => self.jump(split.targets[0], &[], cont),
            Tail::Case(case) => self.case(case, code.frame, cont, Some(&split.targets)),
            Tail::Switch(switch) => self.switch(switch, code.frame, cont, Some(&split.targets)),
            _ => unreachable!("it reaches a branch"),
        }
    }
}
