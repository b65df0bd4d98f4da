//! Peels the first round off a loop, so that the simplifier can drop its invariant code.
//!
//! Note [Peeling]
//! An `eval`, a `case` or a bounds check may raise or fault, so it cannot just be moved out of a
//! loop. In a copy of the first round it runs exactly when it would have. The loop is declared as
//! deep in that copy as possible, at the end of the *spine*: the code that every round must pass
//! to reach the next. There the simplifier knows each invariant result of the spine already.
//! A number that enters boxed, and is boxed anew in each round, can then be unboxed too.
//! Code that leaves the loop is not copied: it becomes a join point that both share.

use crate::groups::copy_of;
use crate::size;
use lazyvm_fleet::{
    Atom, Body, Class, Global, Join, Label, Object, Op, Prim, Stmt, Supply, Tail, Var, var_atoms,
};
use rustc_hash::FxHashSet;

/// A loop must lose this many operations a round.
const LEAST_GAIN: u32 = 2;
/// The size of the copy, for each operation that it saves, and in all.
const SIZE_PER_GAIN: u32 = 16;
const MOST_SIZE: u32 = 300;
/// An exit up to this size is copied.
const SMALL_EXIT: u32 = 3;
/// How often a statement may be looked at on average, since the exit of a loop may hold the next.
const VISITS: usize = 16;

pub fn peel(global: &mut Global) {
    if let Some(body) = global.def.body_mut() {
        let mut visits = VISITS * body.size();
        peel_within(body, &mut global.supply, &mut visits);
    }
}

fn peel_within(body: &mut Body, supply: &mut Supply, visits: &mut usize) {
    let mut inner = |body: &mut Body| peel_within(body, supply, visits);
    (body.stmts.iter_mut()).for_each(|stmt| stmt.children_mut(&mut inner));
    body.tail.branches_mut(&mut inner);

    let last = body.stmts.iter().rposition(|it| !it.joins().is_empty());
    if let (Some(at), Tail::Jump(label, args)) = (last, &body.tail)
        && let Stmt::Loop(joins) = &mut body.stmts[at]
        && let [join] = &mut joins[..]
        && join.label == *label
        && *visits > 0
    {
        *visits = visits.saturating_sub(join.body.size());
        let mut survey = Survey::new(join);
        let Some(room) = survey.room(&join.body) else {
            return;
        };
        let mut exits = Vec::new();
        survey.share_exits(&mut join.body, &mut exits, supply);
        let first = (size::of_body(&join.body) <= room)
            .then(|| copy_of(join.body.clone(), &join.params, args, supply));
        let declaration = body.stmts.remove(at);
        body.stmts.append(&mut exits);
        match first {
            Some(mut first) => {
                declare_deep(&mut first, vec![declaration]);
                body.stmts.append(&mut first.stmts);
                body.tail = first.tail;
            }
            None => body.stmts.push(declaration),
        }
    }
}

/// What is known of one loop.
#[derive(Default)]
struct Survey {
    label: Option<Label>,
    /// The labels that lead to another round.
    repeating: FxHashSet<Label>,
    /// The join points and functions that it declares, which no shared exit can name.
    labels: FxHashSet<Label>,
    functions: FxHashSet<Var>,
    bound: FxHashSet<Var>,
    /// Those of `bound` that are the same in every round.
    invariant: FxHashSet<Var>,
    boxes: FxHashSet<Var>,
    unboxed: FxHashSet<Var>,
    /// The parameters, less those that some round does not box anew.
    reboxed: Vec<Option<Var>>,
    has_inner_loop: bool,
}

/// The part of a body that leads to another round.
#[derive(Clone, Copy, Default)]
struct Repeated {
    size: u32,
    /// The invariant operations on its spine.
    gain: u32,
}

impl Survey {
    fn new(join: &Join) -> Survey {
        Survey {
            label: Some(join.label),
            repeating: FxHashSet::from_iter([join.label]),
            bound: join.params.iter().copied().collect(),
            reboxed: join.params.iter().copied().map(Some).collect(),
            ..Survey::default()
        }
    }

    /// The size that a copy of the loop's body may have, if one is worth making.
    fn room(&mut self, body: &Body) -> Option<u32> {
        let Repeated { size, gain } = self.body(body)?;
        let reboxed = self.reboxed.iter().flatten();
        let gain = gain + 2 * reboxed.filter(|it| self.unboxed.contains(it)).count() as u32;
        let room = (gain * SIZE_PER_GAIN).min(MOST_SIZE);
        (gain >= LEAST_GAIN && size <= room && !self.has_inner_loop).then_some(room)
    }

    fn is_invariant(&self, atom: &Atom) -> bool {
        (atom.as_var()).is_none_or(|it| !self.bound.contains(&it) || self.invariant.contains(&it))
    }

    fn bind(&mut self, vars: &[Var], is_invariant: bool) {
        self.bound.extend(vars);
        if is_invariant {
            self.invariant.extend(vars);
        }
    }

    /// None if the body leaves the loop.
    fn body(&mut self, body: &Body) -> Option<Repeated> {
        let (mut this, mut has_loop) = (Repeated::default(), false);
        for stmt in &body.stmts {
            this.size += size::of_stmt(stmt);
            has_loop |= matches!(stmt, Stmt::Loop(_));
            if let Stmt::Let { vars, op, .. } = stmt {
                this.gain += u32::from(self.op(vars, op));
            }
            for binding in stmt.bindings() {
                self.bound.insert(binding.var);
                if let Object::Fun(_) = binding.object {
                    self.functions.insert(binding.var);
                }
            }
            self.labels.extend(stmt.joins().iter().map(|it| it.label));
            for join in stmt.joins() {
                self.bind(&join.params, false);
                if let Some(repeated) = self.body(&join.body) {
                    self.has_inner_loop |= has_loop;
                    self.repeating.insert(join.label);
                    this.size += repeated.size;
                }
            }
        }
        let rest = self.tail(&body.tail)?;
        Some(Repeated {
            size: this.size + size::of_tail(&body.tail) + rest.size,
            gain: this.gain + rest.gain,
        })
    }

    /// Whether the operation is invariant.
    fn op(&mut self, vars: &[Var], op: &Op) -> bool {
        let is_invariant = match op {
            Op::Eval(atom) => self.is_invariant(atom),
            Op::Prim(prim, args) => {
                match prim {
                    Prim::IntBox | Prim::FloatBox => self.boxes.extend(vars),
                    Prim::IntUnbox | Prim::FloatUnbox => self.unboxed.extend(args[0].as_var()),
                    _ => {}
                }
                !matches!(prim.class(), Class::State | Class::Io)
                    && args.iter().all(|it| self.is_invariant(it))
            }
            Op::Move(_) | Op::Call(_) => false,
        };
        self.bind(vars, is_invariant);
        is_invariant
    }

    fn tail(&mut self, tail: &Tail) -> Option<Repeated> {
        let is_invariant = match tail {
            Tail::Jump(label, args) => {
                if Some(*label) == self.label {
                    for (param, arg) in self.reboxed.iter_mut().zip(args) {
                        param.take_if(|_| arg.as_var().is_none_or(|it| !self.boxes.contains(&it)));
                    }
                }
                return self.repeating.contains(label).then(Repeated::default);
            }
            Tail::Case(case) => {
                let is_invariant = self.is_invariant(&case.value);
                (case.alts.iter()).for_each(|alt| self.bind(&alt.fields, is_invariant));
                is_invariant
            }
            _ => false,
        };
        let mut branches = Vec::new();
        tail.branches(&mut |branch| branches.extend(self.body(branch)));
        let gain = match branches[..] {
            [] => return None,
            [only] => only.gain + u32::from(is_invariant),
            _ => 0,
        };
        let size = branches.iter().map(|it| it.size).sum();
        Some(Repeated { size, gain })
    }

    /// Moves the large exits of a body that repeats into join points.
    fn share_exits(&self, body: &mut Body, exits: &mut Vec<Stmt>, supply: &mut Supply) {
        let mut part = |body: &mut Body| match jumps_to(body, &self.repeating) {
            true => self.share_exits(body, exits, supply),
            false => exits.extend(self.share(body, supply).map(Stmt::Join)),
        };
        let joins = body.stmts.iter_mut().flat_map(Stmt::joins_mut);
        joins.for_each(|join| part(&mut join.body));
        body.tail.branches_mut(&mut part);
    }

    fn share(&self, exit: &mut Body, supply: &mut Supply) -> Option<Join> {
        if size::of_body(exit) <= SMALL_EXIT {
            return None;
        }
        let mut args = exit.free_vars(&[]);
        args.retain(|it| self.bound.contains(it));
        if args.iter().any(|it| self.functions.contains(it))
            || exit.free_labels().iter().any(|it| self.labels.contains(it))
        {
            return None;
        }
        let label = supply.label();
        let jump = Body::from(Tail::Jump(label, var_atoms(&args)));
        let body = std::mem::replace(exit, jump);
        let params = Vec::from_iter(args.iter().map(|it| supply.var(it.rep())));
        let body = copy_of(body, &args, &var_atoms(&params), supply);
        let params = params.into();
        Some(Join {
            label,
            params,
            body,
        })
    }
}

/// Declares `pending`, and the join points that lead to those, at the end of the spine.
fn declare_deep(body: &mut Body, mut pending: Vec<Stmt>) {
    let mut labels = FxHashSet::from_iter(pending.iter().flat_map(Stmt::joins).map(|it| it.label));
    for stmt in std::mem::take(&mut body.stmts) {
        if stmt.joins().iter().any(|it| jumps_to(&it.body, &labels)) {
            labels.extend(stmt.joins().iter().map(|it| it.label));
            pending.push(stmt);
        } else {
            body.stmts.push(stmt);
        }
    }
    let mut users = 0;
    (body.tail).branches(&mut |branch| users += usize::from(jumps_to(branch, &labels)));
    if users != 1 {
        return body.stmts.append(&mut pending);
    }
    body.tail.branches_mut(&mut |branch| {
        if jumps_to(branch, &labels) {
            declare_deep(branch, std::mem::take(&mut pending));
        }
    });
}

fn jumps_to(body: &Body, labels: &FxHashSet<Label>) -> bool {
    let mut found = false;
    body.all_bodies(&mut |body| {
        found |= matches!(&body.tail, Tail::Jump(label, _) if labels.contains(label));
    });
    found
}
