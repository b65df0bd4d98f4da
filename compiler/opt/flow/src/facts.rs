//! Questions about one global's operands. An answer holds in every instance.

use crate::analysis::Flow;
use crate::bits::Bits;
use crate::cheap::{Need, constant_meets};
use crate::solver::Origin;
use lazyvm_fleet::{Alt, Atom, GlobalId, Var};

#[derive(Clone, Copy)]
pub struct Operands<'a> {
    pub flow: &'a Flow,
    pub global: GlobalId,
}

impl Operands<'_> {
    /// Whether a variable holds only these bits and acceptable objects.
    pub fn holds(self, var: Var, bits: Bits, mut accepts: impl FnMut(Origin) -> bool) -> bool {
        let solver = &self.flow.solver;
        self.flow.tracks(self.global, var)
            && self.flow.nodes(self.global, var).all(|node| {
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
            (Atom::Global(id), Need::Evaluated) => !self.flow.may_be_thunk(id),
            _ => constant_meets(atom, need),
        }
    }

    /// Whether one of the alternatives always matches.
    pub fn matches(self, value: Atom, alts: &[Alt]) -> bool {
        let bits = Bits::matched_by(alts);
        let listed =
            |origin| matches!(origin, Origin::Con(con, _) if alts.iter().any(|a| a.con == con));
        value
            .as_var()
            .is_some_and(|var| self.holds(var, bits, listed))
    }
}
