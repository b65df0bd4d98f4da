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
use crate::facts::Operands;
use crate::solver::{Node, Origin};
use crate::summary::{Annotation, Condition};
use lazyvm_demand::{Fact, Facts, Proven};
use lazyvm_fleet::{GlobalId, Var};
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
    pub fn find(flow: &'a Flow, units: &[Operands]) -> Eager<'a> {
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
            for annotation in &flow.annotations[unit.global.index()].0 {
                if let Annotation::Thunk(slot, Some(conditions)) = annotation
                    && let Some(evaluated) = prove(unit, conditions)
                {
                    let site = unit.frames[0].plus(slot.index());
                    eager.gone.insert(site);
                    for (frame, var) in evaluated {
                        let other = eager.leaders[&frame].plus(var.index());
                        evaluators.entry(other).or_default().push(site);
                    }
                }
            }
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

/// If the conditions hold, provided that some thunks go: the frame and variable of each.
fn prove(unit: Operands, conditions: &[Condition]) -> Option<Vec<(Node, Var)>> {
    let mut evaluated = Vec::new();
    let holds = conditions.iter().all(|condition| match condition {
        Condition::Meets(slot, need) => unit.meets(slot.var().into(), *need),
        Condition::Passes(slot, tests) => unit.passes(slot.var(), tests),
        Condition::IsValue(mention) => {
            let global = unit.flow.callees[unit.global.index()][*mention as usize];
            !unit.flow.schemes[global as usize].may_be_thunk()
        }
        Condition::Ready(slot) => unit.holds(slot.var(), Bits::VALUES, |origin| match origin {
            Origin::Thunk { site, .. } => {
                evaluated.extend(site.var.map(|var| (site.frame, var)));
                site.var.is_some()
            }
            _ => true,
        }),
    });
    holds.then_some(evaluated)
}
