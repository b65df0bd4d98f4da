//! Questions about the operands in one global. An answer holds in each of some frames.

use crate::analysis::Flow;
use crate::bits::Bits;
use crate::cheap::{Need, constant_meets};
use crate::probe::Probe;
use crate::solver::{Node, Origin};
use crate::summary::Test;
use lazyvm_fleet::{Alt, Atom, GlobalId, Var};

#[derive(Clone, Copy)]
pub struct Operands<'a> {
    pub flow: &'a Flow,
    pub global: GlobalId,
    pub frames: &'a [Node],
}

impl Operands<'_> {
    /// Whether the analysis followed this variable.
    pub fn tracks(self, var: Var) -> bool {
        !self.frames.is_empty() && self.flow.schemes[self.global.index()].tracks(var)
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
            (Atom::Global(id), Need::Evaluated) => !self.flow.schemes[id.index()].may_be_thunk(),
            _ => constant_meets(atom, need),
        }
    }

    /// Whether one of the alternatives always matches.
    pub fn matches(self, value: Atom, alts: &[Alt]) -> bool {
        let tests: Vec<Test> = alts.iter().map(|alt| Test::Con(alt.con)).collect();
        (value.as_var()).is_some_and(|var| self.passes(var, &tests))
    }

    /// Whether all that a variable holds passes one of the tests.
    pub fn passes(self, var: Var, tests: &[Test]) -> bool {
        let listed =
            |origin| matches!(origin, Origin::Con(con, _) if tests.contains(&Test::Con(con)));
        self.holds(var, Bits::passing(tests), listed)
    }

    /// The constant that `result = probe(operand)` can be replaced by.
    pub fn outcome(self, probe: Probe, operand: Atom, result: Var) -> Option<Atom> {
        let only =
            |&tag: &i64| Bits::tag(tag).is_some_and(|bit| self.holds(result, bit, |_| false));
        match probe {
            _ if !self.is_reached(result) => None,
            Probe::Small if self.meets(operand, Need::Small) => Some(Atom::bool(true)),
            Probe::Kind => (0..Bits::TAGS).find(only).map(Atom::Int),
            _ => (0..2).find(only).map(|tag| Atom::bool(tag == 1)),
        }
    }
}

/// Whether what a node holds may take the branch that has the test at `index`.
pub fn may_take(flow: &Flow, value: Node, tests: &[Test], index: usize) -> bool {
    let solver = &flow.solver;
    let bits = solver.bits(value).minus(Bits::UNKNOWN_THUNK);
    let mut origins = solver
        .labels(value)
        .iter()
        .map(|&label| solver.origin(label));
    match tests[index] {
        test @ Test::Kind(_) => bits.overlaps(test.bits()),
        Test::OtherKind => !Bits::passing(tests).covers(bits),
        _ if bits.covers(Bits::UNKNOWN) => true,
        test @ Test::Con(con) if con.field_count() == 0 => bits.overlaps(Bits::OTHER | test.bits()),
        Test::Con(con) => origins.any(|origin| matches!(origin, Origin::Con(it, _) if it == con)),
        Test::OtherValue => {
            !Bits::passing(tests).covers(bits)
                || origins.any(|origin| match origin {
                    Origin::Con(con, _) => !tests.contains(&Test::Con(con)),
                    Origin::Thunk { .. } => false,
                    _ => true,
                })
        }
    }
}
