//! Writes new code into a graph, one instruction after another.

use super::Source;
use super::graph::{Graph, Step, prim_inst};
use crate::{BlockId, Inst, Operand, Pattern};
use lazyvm_fleet::{Prim, Rep};
use lazyvm_gc::Value;

pub struct Path<'g> {
    pub graph: &'g mut Graph,
    /// The node that is being written.
    pub node: BlockId,
    source: Source,
}

impl<'g> Path<'g> {
    pub fn new(graph: &'g mut Graph, node: BlockId, source: Source) -> Self {
        Path {
            graph,
            node,
            source,
        }
    }

    pub fn push(&mut self, inst: Inst) {
        let source = self.source;
        self.graph[self.node].steps.push(Step { inst, source });
    }

    pub fn compute(&mut self, prim: Prim, args: &[Operand]) -> Operand {
        let dst = self.graph.new_reg(prim.results()[0].rep());
        self.push(prim_inst(dst, prim, args));
        Operand::Reg(dst)
    }

    pub fn jump(&mut self, target: BlockId, args: &[Operand]) {
        let args = args.into();
        self.push(Inst::Jump { target, args });
    }

    /// Jumps if a comparison fails, which is taken to be rare, and otherwise goes on.
    pub fn leave_unless(
        &mut self,
        test: Prim,
        operands: [Operand; 2],
        target: BlockId,
        args: &[Operand],
    ) {
        let value = self.graph.new_reg(Rep::Val);
        self.push(prim_inst(value, test, &operands));
        let weight = self.graph[self.node].weight;
        let [holds, fails] = [0.95, 0.05].map(|share| self.graph.new_node(share * weight));
        self.push(Inst::Case {
            value,
            arms: [(Pattern::Bits(Value::bool(true).0 as i64), holds)].into(),
            default: Some(fails),
        });
        self.node = fails;
        self.jump(target, args);
        self.node = holds;
    }

    /// The lesser of two numbers without sign.
    pub fn least(&mut self, a: Operand, b: Operand) -> Operand {
        let join = self.graph.new_node(self.graph[self.node].weight);
        let result = self.graph.new_reg(Rep::I64);
        (self.graph[join].params, self.graph[join].is_join) = (vec![result], true);
        self.leave_unless(Prim::WordLe, [a, b], join, &[b]);
        self.jump(join, &[a]);
        self.node = join;
        Operand::Reg(result)
    }
}
