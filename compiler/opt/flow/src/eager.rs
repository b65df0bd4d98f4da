//! Cheap eagerness by proof: finds the thunks that can go, and what is then known
//! of each variable.
//!
//! A cheap thunk can go if the kinds of its operands are proved and all the thunks
//! that it evaluates can go. That is circular in `from (n + 1)`, so we take the
//! greatest solution: every cheap thunk, less those that reach one that stays. It
//! is sound because an operand exists before the thunk that captures it. Thunks
//! in a `rec`, for which that is untrue, always stay.

use crate::analysis::Flow;
use crate::bits::Bits;
use crate::cheap::{Need, fails, is_cheap, needs};
use crate::facts::Operands;
use crate::solver::{Node, Origin};
use lazyvm_demand::block::own_bodies;
use lazyvm_demand::{Fact, Facts, Proven};
use lazyvm_fleet::{Atom, Body, GlobalId, Object, Op, Program, Stmt, Tail, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// A thunk's node in the first frame of its unit.
type ThunkSite = Node;

pub struct Eager<'a> {
    flow: &'a Flow,
    gone: FxHashSet<ThunkSite>,
    /// The first frame of the unit that each frame is in.
    leaders: FxHashMap<Node, Node>,
}

impl<'a> Eager<'a> {
    /// A thunk goes from all the frames of a unit or from none. Without units, all stay.
    pub fn find(program: &Program, flow: &'a Flow, units: &[Operands]) -> Eager<'a> {
        let frames = units
            .iter()
            .flat_map(|u| u.frames.iter().map(|&frame| (frame, u.frames[0])));
        let mut eager = Eager {
            flow,
            gone: FxHashSet::default(),
            leaders: frames.collect(),
        };
        let mut evaluators: FxHashMap<ThunkSite, Vec<ThunkSite>> = FxHashMap::default();
        for &unit in units {
            let mut visit = |body: &Body| {
                for stmt in &body.stmts {
                    if let Stmt::Alloc(binding) = stmt
                        && let Object::Thunk(thunk) = &binding.object
                        && let Some(evaluated) = Proof::of(unit, &thunk.body)
                    {
                        let site = unit.frames[0].plus(binding.var.index());
                        eager.gone.insert(site);
                        for (frame, var) in evaluated {
                            let other = eager.leaders[&frame].plus(var.index());
                            evaluators.entry(other).or_default().push(site);
                        }
                    }
                }
            };
            (program[unit.global].def.body().iter()).for_each(|body| body.all_bodies(&mut visit));
        }
        let staying = evaluators.keys().filter(|site| !eager.gone.contains(site));
        let mut staying: Vec<ThunkSite> = staying.copied().collect();
        while let Some(site) = staying.pop() {
            let evaluators = evaluators.remove(&site).unwrap_or_default();
            staying.extend(evaluators.into_iter().filter(|s| eager.gone.remove(s)));
        }
        eager
    }

    pub fn goes(&self, unit: Operands, var: Var) -> bool {
        unit.tracks(var) && self.is_gone(unit.frames[0], var)
    }

    fn is_gone(&self, frame: Node, var: Var) -> bool {
        (self.leaders.get(&frame)).is_some_and(|first| self.gone.contains(&first.plus(var.index())))
    }

    /// What is known of a variable once the thunks are gone.
    pub fn fact(&self, unit: Operands, var: Var) -> Option<Fact> {
        let (mut evaluated, mut kind) = (true, None);
        unit.tracks(var).then(|| {
            (unit.nodes(var)).for_each(|node| self.describe(node, &mut evaluated, &mut kind));
            let kind = kind.unwrap_or(Proven::Nothing);
            Fact { evaluated, kind }
        })
    }

    /// Adds what a node holds, once evaluated, to what is known. A missing kind means that
    /// no value has been seen.
    fn describe(&self, node: Node, evaluated: &mut bool, kind: &mut Option<Proven>) {
        let solver = &self.flow.solver;
        let bits = solver.bits(node);
        *evaluated &= !bits.covers(Bits::UNKNOWN_THUNK);
        match bits {
            Bits::NONE => {}
            Bits::INT => meet(kind, Proven::Int),
            Bits::FLOAT => meet(kind, Proven::Float),
            _ => meet(kind, Proven::Nothing),
        }
        for &label in solver.labels(node) {
            match solver.origin(label) {
                Origin::Con(con, _) => meet(kind, Proven::Con(con)),
                Origin::Thunk { site, result } => {
                    *evaluated =
                        *evaluated && site.var.is_some_and(|v| self.is_gone(site.frame, v));
                    if *kind != Some(Proven::Nothing) {
                        self.describe_value(result, kind);
                    }
                }
                _ => meet(kind, Proven::Nothing),
            }
        }
    }

    /// As `describe`, for the result of a thunk, where another thunk is a fault.
    fn describe_value(&self, node: Node, kind: &mut Option<Proven>) {
        let solver = &self.flow.solver;
        let is_thunk = |&label| matches!(solver.origin(label), Origin::Thunk { .. });
        match solver.labels(node).iter().any(is_thunk) {
            true => meet(kind, Proven::Nothing),
            false => self.describe(node, &mut true, kind),
        }
    }
}

fn meet(known: &mut Option<Proven>, kind: Proven) {
    let agrees = known.is_none_or(|known| known == kind);
    *known = Some(if agrees { kind } else { Proven::Nothing });
}

impl Facts for Eager<'_> {
    fn about(&self, global: GlobalId, var: Var) -> Option<Fact> {
        self.fact(self.flow.operands(global), var)
    }
}

/// Shows that the body of a thunk is total.
struct Proof<'a> {
    operands: Operands<'a>,
    evaluated: Vec<(Node, Var)>,
}

impl Proof<'_> {
    /// If the body is cheap and total but for the thunks that it evaluates: those.
    fn of(operands: Operands, body: &Body) -> Option<Vec<(Node, Var)>> {
        let mut proof = Proof {
            operands,
            evaluated: Vec::new(),
        };
        let mut total = is_cheap(body);
        if total {
            own_bodies(body, &mut |body| total = total && proof.body(body));
        }
        total.then_some(proof.evaluated)
    }

    fn body(&mut self, body: &Body) -> bool {
        let operands = self.operands;
        let stmt = |stmt: &Stmt| match stmt {
            Stmt::Let { op, .. } => match op {
                Op::Eval(atom) => self.eval(*atom),
                Op::Prim(prim, args) => needs(*prim, args).all(|(a, need)| operands.meets(a, need)),
                _ => true,
            },
            _ => true,
        };
        !fails(body)
            && body.stmts.iter().all(stmt)
            && match &body.tail {
                Tail::Eval(atom, _) => self.eval(*atom),
                Tail::Case(case) if case.default.is_some() => self.eval(case.value),
                Tail::Case(case) => operands.matches(case.value, &case.alts),
                _ => true,
            }
    }

    fn eval(&mut self, atom: Atom) -> bool {
        let Atom::Var(var) = atom else {
            return self.operands.meets(atom, Need::Evaluated);
        };
        self.operands
            .holds(var, Bits::VALUES, |origin| match origin {
                Origin::Thunk { site, .. } => {
                    self.evaluated.extend(site.var.map(|var| (site.frame, var)));
                    site.var.is_some()
                }
                _ => true,
            })
    }
}
