//! Questions about the operands in one global. An answer holds in each of some frames.

use crate::analysis::Flow;
use crate::bits::Bits;
use crate::cheap::{Need, constant_meets};
use crate::probe::Probe;
use crate::solver::{Node, Origin};
use lazyvm_fleet::{Alt, Atom, GlobalId, Prim, Tail, Var};

#[derive(Clone, Copy)]
pub struct Operands<'a> {
    pub flow: &'a Flow,
    pub global: GlobalId,
    pub frames: &'a [Node],
}

impl Operands<'_> {
    /// Whether the analysis followed this variable.
    pub fn tracks(self, var: Var) -> bool {
        !self.frames.is_empty() && self.flow.layouts[self.global.index()].tracks(var)
    }

    pub fn nodes(self, var: Var) -> impl Iterator<Item = Node> {
        self.frames.iter().map(move |frame| frame.plus(var.index()))
    }

    /// Whether a variable ever holds anything.
    pub fn is_reached(self, var: Var) -> bool {
        self.tracks(var) && !self.holds(var, Bits::NONE, |_| false)
    }

    /// Whether a variable holds only these bits and acceptable objects.
    pub fn holds(self, var: Var, bits: Bits, mut accepts: impl FnMut(Origin) -> bool) -> bool {
        let solver = &self.flow.solver;
        self.tracks(var)
            && self.nodes(var).all(|node| {
                bits.covers(solver.bits(node))
                    && (solver.labels(node).iter()).all(|&label| accepts(solver.origin(label)))
            })
    }

    pub fn meets(self, atom: Atom, need: Need) -> bool {
        let is_value = |origin| !matches!(origin, Origin::Thunk { .. });
        match (atom, need) {
            (Atom::Var(var), Need::Evaluated) => self.holds(var, Bits::VALUES, is_value),
            (Atom::Var(var), Need::Integer) => self.holds(var, Bits::INTEGER, |_| false),
            (Atom::Var(var), Need::Small) => self.holds(var, Bits::INT, |_| false),
            (Atom::Var(var), Need::Float) => self.holds(var, Bits::FLOAT, |_| false),
            (Atom::Global(id), Need::Evaluated) => !self.flow.layouts[id.index()].may_be_thunk,
            _ => constant_meets(atom, need),
        }
    }

    /// Whether one of the alternatives always matches.
    pub fn matches(self, value: Atom, alts: &[Alt]) -> bool {
        let listed =
            |origin| matches!(origin, Origin::Con(con, _) if alts.iter().any(|a| a.con == con));
        (value.as_var()).is_some_and(|var| self.holds(var, Bits::matched_by(alts), listed))
    }

    /// The constant that `result = prim(operand)` can be replaced by, if it asks for a kind.
    pub fn outcome(self, prim: Prim, operand: Atom, result: Var) -> Option<Atom> {
        let only =
            |&tag: &i64| Bits::tag(tag).is_some_and(|bit| self.holds(result, bit, |_| false));
        match Probe::of(prim)? {
            _ if !self.is_reached(result) => None,
            Probe::Small if self.meets(operand, Need::Small) => Some(Atom::bool(true)),
            Probe::Kind => (0..Bits::TAGS).find(only).map(Atom::Int),
            _ => (0..2).find(only).map(|tag| Atom::bool(tag == 1)),
        }
    }
}

/// Whether what a node holds may take a branch of a `case`, or of a `switch` on a
/// kind. Branches are numbered in order, the default last.
pub fn may_take(flow: &Flow, value: Node, tail: &Tail, branch: usize) -> bool {
    let solver = &flow.solver;
    let bits = solver.bits(value).minus(Bits::UNKNOWN_THUNK);
    let mut origins = solver
        .labels(value)
        .iter()
        .map(|&label| solver.origin(label));
    match tail {
        Tail::Switch(switch) => match switch.arms.get(branch) {
            Some(&(kind, _)) => Bits::tag(kind).is_some_and(|bit| bits.covers(bit)),
            None => {
                let listed = switch.arms.iter().filter_map(|&(kind, _)| Bits::tag(kind));
                listed.fold(bits, Bits::minus) != Bits::NONE
            }
        },
        Tail::Case(case) if !bits.covers(Bits::UNKNOWN) => match case.alts.get(branch) {
            Some(alt) if alt.fields.is_empty() => {
                bits.overlaps(Bits::OTHER | Bits::nullary(alt.con).unwrap_or_default())
            }
            Some(alt) => origins.any(|o| matches!(o, Origin::Con(con, _) if con == alt.con)),
            None => {
                !Bits::matched_by(&case.alts).covers(bits)
                    || origins.any(|origin| match origin {
                        Origin::Con(con, _) => case.alts.iter().all(|alt| alt.con != con),
                        Origin::Thunk { .. } => false,
                        _ => true,
                    })
            }
        },
        _ => true,
    }
}
