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
use super::{Code, Simplifier, Site, Step};
use crate::unit::Count;
use crate::world::Stage;
use lazyvm_fleet::{
    Atom, Binding, Call, Class, Cost, Effect, Object, Op, Pass, Prim, Stmt, Tail, Var, Vars,
};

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
        match self.leading_call(code) {
            Some((_, length)) => length,
            None => code.stmts.iter().take(PREFIX).take_while(cheap).count(),
        }
    }

    /// A pure known call with which some code starts, and how many statements that takes, since it
    /// may first fetch constants. At a jump that makes it constant, a copy can be shared.
    fn leading_call(&self, code: Code<'w>) -> Option<(&'w Call, usize)> {
        let constant = |stmt: &Stmt| match stmt {
            Stmt::Let {
                vars,
                op: Op::Eval(Atom::Global(_)),
                ..
            } => Some(Atom::Var(vars[0])),
            Stmt::Alloc(Binding {
                var,
                object: Object::Thunk(thunk),
                ..
            }) => (self.occurrence(code.frame, *var).count == Count::Once
                && thunk.body.stmts.is_empty()
                && matches!(thunk.body.tail, Tail::Eval(Atom::Global(_), _)))
            .then_some(Atom::Var(*var)),
            _ => None,
        };
        let built = || code.stmts.iter().take(PREFIX).map_while(constant);
        let count = built().count();
        let Stmt::Let {
            op: Op::Call(call), ..
        } = code.stmts.get(count)?
        else {
            return None;
        };
        let known = matches!(call.callee, Atom::Global(id) if self.world.arity(id) == Some(call.args.len()));
        let plain = || {
            built().all(|arg| call.args.contains(&arg))
                && call.args.iter().all(|&arg| {
                    built().any(|it| it == arg)
                        || matches!(self.lookup(code.frame, arg), Value::Atom(_))
                })
        };
        (self.world.stage == Stage::Late && call.effect == Effect::Pure && known && plain())
            .then_some((call, count + 1))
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
        let mut gains = self.leading_call(code).is_some_and(|(call, _)| {
            let passed = || (params.iter().zip(args)).filter(|it| call.args.contains(&(*it.0).into()));
            let is_costly = matches!(call.callee, Atom::Global(id) if self.world.hints(id).cost == Cost::Costly);
            is_costly
                && passed().any(|(_, arg)| matches!(arg, Atom::Global(_)))
                && passed().all(|(_, arg)| arg.as_var().is_none())
        });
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

    fn copy_call(&mut self, vars: &[Var], call: &Call, site: Site) {
        let args = self.atoms(&self.lookup_all(site.frame, &call.args));
        let results: Vars = vars.iter().map(|var| self.fresh(var.rep())).collect();
        for (&var, &result) in vars.iter().zip(&results) {
            self.set(site.frame, var, Value::Atom(result.into()));
        }
        let op = Op::Call(Call { args, ..*call });
        self.out.push(Stmt::Let {
            vars: results,
            op,
            pos: site.pos,
        });
    }

    /// Reads the prefix of a split join point, whose variables have been set.
    pub(super) fn read_prefix(&mut self, id: JoinId) -> Step<'w> {
        let JoinPoint { code, cont, .. } = self.joins[id.index()];
        let split = self.joins[id.index()].split.clone().expect("it is split");
        for stmt in &code.stmts[..split.prefix] {
            if let Stmt::Alloc(binding) = stmt {
                self.allocate(binding, code.frame, cont);
            } else if let Stmt::Let { vars, op, pos } = stmt {
                let site = self.site(code.frame, *pos);
                if let Op::Call(call) = op {
                    self.copy_call(vars, call, site);
                } else if !self.simple_let(vars, op, site, cont) {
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
