//! Finds the parameters of loops that count up or down by one, and cannot wrap.

use super::graph::{Dominators, Graph};
use super::ranges::{Comparison, Relation, Term};
use crate::{BlockId, Inst, Operand, Pattern, Reg};
use lazyvm_fleet::{Prim, Rep};
use lazyvm_gc::Value;

/// How many nodes above a back edge the test that ends the loop is looked for.
const FARTHEST_TEST: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Counter {
    pub rises: bool,
    /// The loop goes on only while the counter is not this, which no round changes. If it starts
    /// on the right side, it stays there. With no such term, a test of order keeps it from wrapping.
    pub last: Option<Term>,
}

pub struct Loops<'g> {
    pub graph: &'g Graph,
    pub dominators: &'g Dominators,
    pub definitions: &'g [Option<(Prim, [Operand; 2])>],
    /// For each register, the node that writes it.
    pub homes: &'g [BlockId],
}

/// What the value of a `Case` is in one of its arms, if that is a `Bool`.
pub fn outcome(arms: &[(Pattern, BlockId)], arm: BlockId) -> Option<bool> {
    let truth = |pattern| {
        let mut both = [false, true].into_iter();
        both.find(|&truth| pattern == Pattern::Bits(Value::bool(truth).0 as i64))
    };
    match (arms.iter().find(|it| it.1 == arm), arms) {
        (Some(found), _) => truth(found.0),
        (None, [only]) => truth(only.0).map(|truth| !truth),
        (None, _) => None,
    }
}

impl Loops<'_> {
    /// For a header's parameter, with all the nodes that jump back there.
    pub fn counter(&self, header: BlockId, index: usize, edges: &[BlockId]) -> Option<Counter> {
        let param = self.graph[header].params[index];
        if param.rep() != Rep::I64
            || !edges
                .iter()
                .all(|&it| self.dominators.dominates(header, it))
        {
            return None;
        }
        let mut changes = edges.iter().filter_map(|&edge| {
            let arg = self.graph.args(edge)[index];
            (arg != Operand::Reg(param)).then(|| self.change(header, param, edge, arg))
        });
        let first = changes.next()?;
        first.filter(|_| changes.all(|other| other == first))
    }

    fn change(&self, header: BlockId, param: Reg, edge: BlockId, arg: Operand) -> Option<Counter> {
        let rises = match self.definitions[arg.as_reg()?.index()]? {
            (prim @ (Prim::IntAdd | Prim::IntSub), [Operand::Reg(reg), Operand::Bits(1, _)])
                if reg == param =>
            {
                prim == Prim::IntAdd
            }
            _ => return None,
        };
        let parent = |id: &BlockId| Some(self.dominators.parent[id.index()]);
        let above = std::iter::successors(Some(edge), parent).take_while(|&id| id != header);
        let tests = above
            .take(FARTHEST_TEST)
            .filter_map(|id| test_before(self.graph, self.dominators, self.definitions, id));
        let mut found = None;
        for Comparison { a, b, relation } in tests {
            let own = Term::Reg(param);
            match relation {
                Relation::AtMost {
                    slack: -1,
                    unsigned: false,
                } if own == if rises { a } else { b } => {
                    found = found.or(Some(Counter { rises, last: None }))
                }
                Relation::Equal(false) if own == a || own == b => {
                    let last = Some(if own == a { b } else { a });
                    let is_outer = |home| home != header && self.dominators.dominates(home, header);
                    if !matches!(last, Some(Term::Reg(reg)) if !is_outer(self.homes[reg.index()])) {
                        found = found.or(Some(Counter { rises, last }));
                    }
                }
                _ => {}
            }
        }
        found
    }
}

/// The comparison that holds on the way into an arm.
pub fn test_before(
    graph: &Graph,
    dominators: &Dominators,
    definitions: &[Option<(Prim, [Operand; 2])>],
    arm: BlockId,
) -> Option<Comparison> {
    let Inst::Case { value, arms, .. } = graph[dominators.parent[arm.index()]].exit() else {
        return None;
    };
    match arms[..] {
        _ if graph[arm].is_join => None,
        [(Pattern::Bits(n), other)] if value.rep() == Rep::I64 => Some(Comparison {
            a: Term::Reg(*value),
            b: Term::Constant(n),
            relation: Relation::Equal(other == arm),
        }),
        _ => {
            let (prim, args) = definitions[value.index()]?;
            Some(Comparison::of(prim, args)?.given(outcome(arms, arm)?))
        }
    }
}
