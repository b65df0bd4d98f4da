//! Has a loop that looks for one byte start where `bytes.find` says that it is.
//!
//! Such a loop counts up by one, reads the byte at its counter, and goes round again unless that is
//! the one it wants or the counter has reached an end. A round that goes on has no effect, so any
//! number of them can be skipped. The loop stays as it is, and runs the last round. So its exits need
//! no change, and if the range is not within the bytes it starts from the beginning, and raises where
//! it would have.

use super::Source;
use super::explicit::FIRST_WORD;
use super::graph::{Dominators, Graph, Step, int};
use super::induction::test_before;
use super::path::Path;
use super::ranges::{Comparison, Relation, Term};
use crate::{BlockId, Check, Element, Form, Inst, Low, Operand, Reg};
use lazyvm_fleet::{Prim, Rep};

/// A loop that turns less often, each time that it is entered, is quicker than the call.
const LEAST_TURNS: f32 = 6.0;
const BYTE: Form = Form::Bytes { width: 1, scale: 1 };

struct Search {
    header: BlockId,
    /// The nodes that jump there from outside.
    entries: Vec<BlockId>,
    bytes: Reg,
    end: Operand,
    wanted: Operand,
    source: Source,
}

/// Tells whether it has added join points.
pub fn skip_to_bytes(graph: &mut Graph) -> bool {
    if !graph.steps().any(|step| byte_read(step).is_some()) {
        return false;
    }
    let finder = Finder {
        graph,
        dominators: graph.dominators(),
        definitions: graph.definitions(),
    };
    let jumpers = graph.jumpers();
    let headers = graph.order.iter();
    let searches =
        Vec::from_iter(headers.filter_map(|&id| finder.search(id, &jumpers[id.index()])));
    searches.iter().for_each(|search| search.skip_ahead(graph));
    graph.reorder();
    !searches.is_empty()
}

fn byte_read(step: &Step) -> Option<(Reg, Element)> {
    match step.inst {
        Inst::Low(Low::Read { dst, element }) if element.form == BYTE => Some((dst, element)),
        _ => None,
    }
}

struct Finder<'g> {
    graph: &'g Graph,
    dominators: Dominators,
    definitions: Vec<Option<(Prim, [Operand; 2])>>,
}

impl Finder<'_> {
    fn search(&self, header: BlockId, jumpers: &[BlockId]) -> Option<Search> {
        let graph = self.graph;
        let [counter] = graph[header].params[..] else {
            return None;
        };
        let (back_edges, entries): (Vec<BlockId>, Vec<BlockId>) =
            (jumpers.iter()).partition(|&&id| self.dominators.dominates(header, id));
        let [back_edge] = back_edges[..] else {
            return None;
        };
        let middle = self.dominators.parent[back_edge.index()];
        // The first two end with its tests.
        let round = [header, middle, back_edge];
        let (index, next) = (Operand::Reg(counter), graph.args(back_edge)[0].as_reg()?);
        if self.dominators.parent[middle.index()] != header
            || self.definitions[next.index()] != Some((Prim::IntAdd, [index, int(1)]))
            || graph[header].turns < LEAST_TURNS
        {
            return None;
        }

        let steps = || round.iter().flat_map(|&id| &graph[id].steps);
        let ((byte, element), source) = steps().find_map(|it| Some((byte_read(it)?, it.source)))?;
        // With no check of its kind in the loop, the object is known to be bytes before it.
        let bounds = Check::Bounds {
            object: element.object,
            index,
            scale: 1,
            reach: 0,
        };
        let can_be_skipped = |inst: &Inst| match inst {
            Inst::Low(Low::Check(check)) => *check == bounds,
            _ => inst.is_pure() || inst.leaves(),
        };
        if element.index != index || !steps().all(|step| can_be_skipped(&step.inst)) {
            return None;
        }

        let mut varying = vec![counter];
        steps().for_each(|step| step.inst.results(|reg| varying.push(reg)));
        let invariant = |term| match term {
            Term::Constant(n) => Some(int(n)),
            Term::Reg(reg) if !varying.contains(&reg) => Some(Operand::Reg(reg)),
            _ => None,
        };
        let differing = |test: Comparison, reg| match test.relation {
            Relation::Equal(false) if test.a == Term::Reg(reg) => invariant(test.b),
            Relation::Equal(false) if test.b == Term::Reg(reg) => invariant(test.a),
            _ => None,
        };
        let limit = |test: Comparison, reg| match test.relation {
            Relation::AtMost { .. } if test.a == Term::Reg(reg) => invariant(test.b),
            _ => differing(test, reg),
        };
        let roles = |of_end, of_byte| {
            let end = limit(of_end, counter).or(limit(of_end, next))?;
            Some((end, differing(of_byte, byte)?))
        };
        let test = |arm| test_before(graph, &self.dominators, &self.definitions, arm);
        let (first, second) = (test(middle)?, test(back_edge)?);
        let (end, wanted) = roles(first, second).or(roles(second, first))?;
        Some(Search {
            header,
            entries,
            bytes: invariant(Term::Reg(element.object))?.as_reg()?,
            end,
            wanted,
            source,
        })
    }
}

impl Search {
    /// It skips at most to the last byte before the end, since the loop may test its counter for the
    /// end either before or after adding to it.
    fn skip_ahead(&self, graph: &mut Graph) {
        let weight = self.entries.iter().map(|&id| graph[id].weight).sum();
        let (header, node) = (self.header, graph.join_like(self.header, weight));
        graph.redirect(&self.entries, node);
        graph[header].turns = 1.0;
        let (start, length) = (graph.params_of(node)[0], graph.new_reg(Rep::I64));
        let mut path = Path::new(graph, node, self.source);
        path.push(Inst::Load {
            dst: length,
            object: self.bytes,
            offset_bytes: FIRST_WORD,
        });
        path.leave_unless(Prim::WordLt, [start, self.end], header, &[start]);
        path.leave_unless(
            Prim::WordLe,
            [self.end, Operand::Reg(length)],
            header,
            &[start],
        );
        if !matches!(self.wanted, Operand::Bits(0..=255, _)) {
            path.leave_unless(Prim::WordLe, [self.wanted, int(255)], header, &[start]);
        }
        let count = path.compute(Prim::IntSub, &[self.end, start]);
        let bytes = Operand::Reg(self.bytes);
        let found = path.compute(Prim::BytesFind, &[bytes, start, count, self.wanted]);
        path.leave_unless(Prim::IntLt, [found, int(0)], header, &[found]);
        let last = path.compute(Prim::IntSub, &[self.end, int(1)]);
        path.jump(header, &[last]);
    }
}
