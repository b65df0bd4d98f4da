//! The form that the passes work on.
//!
//! Invariants, besides those of [`Code`]:
//! - Each register is written in one place, which dominates its uses.
//! - The first [`FIXED_REGS`] registers keep the meaning that a [`crate::Duty`] gives them.
//! - A node that nothing reaches may hold anything.

use super::{Optimised, Profiled, Source};
use crate::allowance::Allowance;
use crate::{Block, BlockId, Code, Inst, Low, Operand, Origin, Probe, Reg};
use lazyvm_fleet::{Class, Pos, Prim, Rep};

pub const FIXED_REGS: usize = 2;
/// The weight of the entry.
pub const ONCE: f32 = 1024.0;

#[derive(Clone, Debug)]
pub struct Step {
    pub inst: Inst,
    pub source: Source,
}

#[derive(Debug, Default)]
pub struct Node {
    pub params: Vec<Reg>,
    pub steps: Vec<Step>,
    pub is_join: bool,
    /// How often it runs.
    pub weight: f32,
    /// For the header of a loop: how often it runs each time that the loop is entered.
    pub turns: f32,
}

pub struct Graph {
    pub params: Vec<Reg>,
    /// Starts with the entry.
    pub nodes: Vec<Node>,
    pub reg_count: usize,
    /// The nodes that can be reached, each before all that it leads to except along a back edge.
    pub order: Vec<BlockId>,
}

/// The dominator tree, by the indices of nodes.
pub struct Dominators {
    /// The place in the graph's order.
    pub rank: Vec<u32>,
    pub parent: Vec<BlockId>,
    /// Each node's interval in a preorder walk that takes children in the graph's order.
    pub spans: Vec<std::ops::Range<u32>>,
}

impl Node {
    pub fn exit(&self) -> &Inst {
        &self.steps[self.steps.len() - 1].inst
    }

    pub fn exit_mut(&mut self) -> &mut Inst {
        &mut self.steps.last_mut().expect("a node has an exit").inst
    }
}

impl std::ops::Index<BlockId> for Graph {
    type Output = Node;

    fn index(&self, id: BlockId) -> &Node {
        &self.nodes[id.index()]
    }
}

impl std::ops::IndexMut<BlockId> for Graph {
    fn index_mut(&mut self, id: BlockId) -> &mut Node {
        &mut self.nodes[id.index()]
    }
}

impl Graph {
    pub fn new_reg(&mut self, rep: Rep) -> Reg {
        self.reg_count += 1;
        Reg::new(self.reg_count as u32 - 1, rep)
    }

    pub fn new_node(&mut self, weight: f32) -> BlockId {
        self.nodes.push(Node {
            weight,
            ..Node::default()
        });
        BlockId(self.nodes.len() as u32 - 1)
    }

    /// A new join point that takes what another does.
    pub fn join_like(&mut self, other: BlockId, weight: f32) -> BlockId {
        let (id, params) = (self.new_node(weight), self[other].params.clone());
        self[id].params = params.iter().map(|it| self.new_reg(it.rep())).collect();
        self[id].is_join = true;
        id
    }

    pub fn params_of(&self, id: BlockId) -> Vec<Operand> {
        self[id].params.iter().copied().map(Operand::Reg).collect()
    }

    /// For nodes that end with a jump.
    pub fn redirect(&mut self, jumpers: &[BlockId], target: BlockId) {
        for &id in jumpers {
            self[id].exit_mut().successors_mut(|old| *old = target);
        }
    }

    /// For each node, all that lead to it.
    pub fn predecessors(&self) -> Vec<Vec<BlockId>> {
        let mut predecessors = vec![Vec::new(); self.nodes.len()];
        for &id in &self.order {
            (self[id].exit()).successors(|next| predecessors[next.index()].push(id));
        }
        predecessors
    }

    /// Finds [`Graph::order`] again, once edges have changed.
    pub fn reorder(&mut self) {
        self.order = crate::code::postorder(self.nodes.len(), BlockId::ENTRY, |id, visit| {
            self[id].exit().successors(visit)
        });
        self.order.reverse();
    }

    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.order.iter().flat_map(|&id| &self[id].steps)
    }

    pub fn for_each_inst(&mut self, mut f: impl FnMut(&mut Inst)) {
        for id in &self.order {
            (self.nodes[id.index()].steps.iter_mut()).for_each(|step| f(&mut step.inst));
        }
    }

    /// For each node, those that jump to it.
    pub fn jumpers(&self) -> Vec<smallvec::SmallVec<[BlockId; 4]>> {
        let mut jumpers = vec![smallvec::SmallVec::new(); self.nodes.len()];
        for &id in &self.order {
            if let Inst::Jump { target, .. } = self[id].exit() {
                jumpers[target.index()].push(id);
            }
        }
        jumpers
    }

    /// The arguments of a node that ends with a jump.
    pub fn args(&self, jumper: BlockId) -> &[Operand] {
        match self[jumper].exit() {
            Inst::Jump { args, .. } => args,
            _ => unreachable!("the node ends with a jump"),
        }
    }

    /// For each register, the primitive that writes it, if one with one result and at most two
    /// operands does.
    pub fn definitions(&self) -> Vec<Option<(Prim, [Operand; 2])>> {
        let mut definitions = vec![None; self.reg_count];
        for step in self.steps() {
            if let Inst::Prim { dsts, prim, args } = &step.inst
                && let ([dst], Some(args)) = (&dsts[..], pair(args))
            {
                definitions[dst.index()] = Some((*prim, args));
            }
        }
        definitions
    }

    /// For each register, how often it is an operand.
    pub fn use_counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.reg_count];
        for step in self.steps() {
            (step.inst).operands(|it| {
                it.as_reg()
                    .into_iter()
                    .for_each(|reg| counts[reg.index()] += 1)
            });
        }
        counts
    }

    /// By Cooper, Harvey and Kennedy's iteration.
    pub fn dominators(&self) -> Dominators {
        const NONE: BlockId = BlockId(u32::MAX);
        let count = self.nodes.len();
        let (mut rank, mut parent) = (vec![0; count], vec![NONE; count]);
        (self.order.iter().zip(0..)).for_each(|(id, place)| rank[id.index()] = place);
        parent[0] = BlockId::ENTRY;
        let mut is_changed = true;
        while std::mem::take(&mut is_changed) {
            for &id in &self.order {
                self[id].exit().successors(|next| {
                    let (known, mut a) = (parent[next.index()], id);
                    let mut b = if known == NONE { id } else { known };
                    while a != b {
                        match rank[a.index()] > rank[b.index()] {
                            true => a = parent[a.index()],
                            false => b = parent[b.index()],
                        }
                    }
                    parent[next.index()] = a;
                    is_changed |= a != known && rank[next.index()] <= rank[id.index()];
                });
            }
        }
        let mut sizes = vec![1; count];
        for id in self.order[1..].iter().rev() {
            sizes[parent[id.index()].index()] += sizes[id.index()];
        }
        // While children are being placed, a span ends where the next of them starts.
        let mut spans = vec![0..1; count];
        for id in &self.order[1..] {
            let above = &mut spans[parent[id.index()].index()];
            let start = above.end;
            above.end += sizes[id.index()];
            spans[id.index()] = start..start + 1;
        }
        Dominators {
            rank,
            parent,
            spans,
        }
    }

    /// Lays the nodes out in order, and numbers the registers as [`Code`] requires.
    pub fn finish(mut self, subject: Profiled, entry: BlockId) -> Optimised {
        let mut places = vec![0; self.nodes.len()];
        (self.order.iter().zip(0..)).for_each(|(id, place)| places[id.index()] = place);
        let (mut numbers, mut reg_count) = (vec![0; self.reg_count], FIXED_REGS);
        let mut define = |numbers: &mut [u32], reg: &mut Reg| {
            if reg.index() >= FIXED_REGS {
                numbers[reg.index()] = reg_count as u32;
                *reg = Reg::new(reg_count as u32, reg.rep());
                reg_count += 1;
            }
        };
        numbers[1] = 1;
        (self.params.iter_mut()).for_each(|reg| define(&mut numbers, reg));
        let size = self.steps().count();
        let (mut insts, mut sources) = (Vec::with_capacity(size), Vec::with_capacity(size));
        let (mut blocks, mut counts) = (Vec::<Block>::new(), Vec::new());
        for id in &self.order {
            let mut node = std::mem::take(&mut self.nodes[id.index()]);
            (node.params.iter_mut()).for_each(|reg| define(&mut numbers, reg));
            blocks.push(Block {
                range: insts.len()..insts.len() + node.steps.len(),
                params: node.params.into(),
                is_join: node.is_join,
                ..Block::default()
            });
            counts.push(node.weight as u32);
            for Step { mut inst, source } in node.steps {
                inst.results_mut(|reg| define(&mut numbers, reg));
                inst.rename(|reg| Reg::new(numbers[reg.index()], reg.rep()));
                inst.successors_mut(|next| {
                    next.0 = places[next.index()];
                    if let Some(earlier) = blocks.get_mut(next.index()) {
                        earlier.is_loop = true;
                    }
                });
                insts.push(inst);
                sources.push(source);
            }
        }
        let mut code = Code {
            name: subject.code.name.clone(),
            cell: subject.code.cell_at(entry),
            origin: Origin::Machine,
            params: self.params.into(),
            duty: subject.code.duty,
            reg_count,
            loop_count: 0,
            positions: vec![Pos::NONE; insts.len()],
            insts,
            blocks,
        };
        (code.find_liveness(&mut Allowance::unlimited())).expect("there is no limit");
        Optimised {
            code,
            sources,
            counts: subject.profile.map(|_| counts),
        }
    }
}

impl Dominators {
    pub fn dominates(&self, above: BlockId, below: BlockId) -> bool {
        self.spans[above.index()].contains(&self.spans[below.index()].start)
    }
}

/// One or two operands, with [`Operand::Absent`] for a missing one.
pub fn pair(args: &[Operand]) -> Option<[Operand; 2]> {
    match *args {
        [only] => Some([only, Operand::Absent]),
        [first, second] => Some([first, second]),
        _ => None,
    }
}

pub fn int(n: i64) -> Operand {
    Operand::Bits(n as u64, Rep::I64)
}

pub fn prim_inst(dst: Reg, prim: Prim, args: &[Operand]) -> Inst {
    Inst::Prim {
        dsts: crate::Regs::from_slice(&[dst]),
        prim,
        args: args.into(),
    }
}

impl Inst {
    /// Visits the operands that may be constants.
    pub(super) fn operands_mut(&mut self, mut f: impl FnMut(&mut Operand)) {
        use Inst::*;
        match self {
            Move { src, .. } | Eval { src, .. } | TailEval(src) | Raise(src) => f(src),
            Alloc { objects, .. } => objects.iter_mut().flat_map(|o| &mut o.fields).for_each(f),
            Call { args, .. }
            | Prim { args, .. }
            | Return(args)
            | TailCall { args, .. }
            | Jump { args, .. } => args.iter_mut().for_each(f),
            Low(low) => low.parts(|_| {}, f),
            Probe(crate::Probe::SetSite(site) | crate::Probe::Tally { site, .. }) => f(site),
            Load { .. } | Arity { .. } | Case { .. } | Probe(_) => {}
            Blackhole | Count(_) | Burn | Fault => {}
        }
    }

    /// Replaces each register that it reads.
    pub(super) fn rename(&mut self, f: impl Fn(Reg) -> Reg) {
        match self {
            Inst::Load { object: reg, .. }
            | Inst::Arity { function: reg, .. }
            | Inst::Case { value: reg, .. }
            | Inst::Probe(Probe::Reuse { value: reg, .. }) => *reg = f(*reg),
            Inst::Probe(Probe::Stamp { object, site }) => (*object, *site) = (f(*object), f(*site)),
            Inst::Low(low) => low.parts(|reg| *reg = f(*reg), |_| {}),
            _ => {}
        }
        self.operands_mut(|operand| {
            if let Operand::Reg(reg) = operand {
                *reg = f(*reg);
            }
        });
    }

    pub(super) fn results_mut(&mut self, mut f: impl FnMut(&mut Reg)) {
        use Inst::*;
        match self {
            Move { dst, .. } | Load { dst, .. } | Eval { dst, .. } | Arity { dst, .. } => f(dst),
            Probe(crate::Probe::GetSite(dst)) => f(dst),
            Alloc { objects, .. } => objects.iter_mut().for_each(|object| f(&mut object.dst)),
            Call { dsts, .. } | Prim { dsts, .. } => dsts.iter_mut().for_each(f),
            Low(low) => low.result_mut().into_iter().for_each(f),
            _ => {}
        }
    }

    pub(super) fn successors_mut(&mut self, mut f: impl FnMut(&mut BlockId)) {
        match self {
            Inst::Jump { target, .. } => f(target),
            Inst::Case { arms, default, .. } => arms
                .iter_mut()
                .map(|arm| &mut arm.1)
                .chain(default)
                .for_each(f),
            _ => {}
        }
    }

    /// Whether it does nothing but yield its results, and cannot fail.
    pub(super) fn is_pure(&self) -> bool {
        use Prim::*;
        match self {
            Inst::Move { .. } | Inst::Load { .. } | Inst::Alloc { .. } => true,
            Inst::Low(low) => low.result().is_some(),
            Inst::Prim { prim, .. } => {
                prim.is_scalar() && prim.class() == Class::Pure
                    || matches!(
                        prim,
                        IntBox | ValuePeek | ValueIsEvaluated | ValueIsSmall | ValueIsFloat
                    )
            }
            _ => false,
        }
    }

    /// Whether `bytes.read_flag` must look again after it.
    pub(super) fn may_change_flags(&self) -> bool {
        match self {
            Inst::Call { .. } => true,
            Inst::Prim { prim, .. } => prim.class() >= Class::State && self.has_effect(),
            _ => false,
        }
    }

    /// Whether other code may run, or the heap may change, before the next instruction does.
    /// An allocation counts, since it may collect.
    pub(super) fn has_effect(&self) -> bool {
        match self {
            Inst::Alloc { .. } | Inst::Low(Low::Write { .. }) => true,
            Inst::Low(_) | Inst::Count(_) | Inst::Case { .. } => false,
            Inst::Prim { prim, .. } => match prim {
                Prim::IntBox => true,
                Prim::IntUnbox | Prim::AssertEvaluated | Prim::ConTag => false,
                Prim::BytesReadFlag | Prim::ValueTouch | Prim::SysBarrier => false,
                _ => !prim.is_scalar() && !self.is_pure(),
            },
            _ => !self.is_pure(),
        }
    }
}
