//! Finds the innermost loops whose tests compare numbers that change by a fixed step in each round.

use super::graph::{Dominators, Graph};
use super::induction::test_before;
use super::ranges::{Comparison, Relation, Term};
use crate::{BlockId, Check, Inst, Low, Operand, Reg};
use lazyvm_fleet::{Class, Prim, Rep};
use rustc_hash::{FxHashMap, FxHashSet};

/// In instructions.
const LARGEST_LOOP: usize = 120;
/// No number changes by more in one round.
pub const LONGEST_STEP: i64 = 1 << 20;

pub struct CountedLoop {
    /// Starts with the header, and has each node after those that lead to it.
    pub nodes: Vec<BlockId>,
    /// The nodes that jump to the header from outside.
    pub entries: Vec<BlockId>,
    /// The index of a parameter with a step other than 0.
    pub counter: usize,
    /// What each round adds to a register of the loop, with wrapping, where that is known.
    steps: FxHashMap<Reg, i64>,
    defined: FxHashSet<Reg>,
    /// For a node that ends with a test that can be foreseen: the arm that stays in the loop, and
    /// what holds there.
    pub exits: FxHashMap<BlockId, (BlockId, Comparison)>,
    /// The checks of bounds that can be foreseen.
    pub checks: Vec<Check>,
}

pub struct Finder<'g> {
    graph: &'g Graph,
    dominators: Dominators,
    definitions: Vec<Option<(Prim, [Operand; 2])>>,
    predecessors: Vec<Vec<BlockId>>,
}

impl<'g> Finder<'g> {
    pub fn new(graph: &'g Graph) -> Self {
        Finder {
            graph,
            dominators: graph.dominators(),
            definitions: graph.definitions(),
            predecessors: graph.predecessors(),
        }
    }

    pub fn loop_at(&self, header: BlockId) -> Option<CountedLoop> {
        let (back_edges, entries): (Vec<BlockId>, Vec<BlockId>) = self.predecessors[header.index()]
            .iter()
            .partition(|&&id| self.dominators.dominates(header, id));
        let mut found = CountedLoop {
            nodes: self.body(header, &back_edges)?,
            entries,
            counter: 0,
            steps: FxHashMap::default(),
            defined: FxHashSet::default(),
            exits: FxHashMap::default(),
            checks: Vec::new(),
        };
        self.find_steps(&mut found, &back_edges);
        let moves = |param| found.steps.get(param).is_some_and(|&step| step != 0);
        found.counter = self.graph[header].params.iter().position(moves)?;
        self.find_tests(&mut found)?;
        Some(found)
    }

    /// None if the loop is large, holds another or does something that takes long anyway.
    fn body(&self, header: BlockId, back_edges: &[BlockId]) -> Option<Vec<BlockId>> {
        let rank = |id: BlockId| self.dominators.rank[id.index()];
        let (mut nodes, mut pending) = (vec![header], back_edges.to_vec());
        let mut size = self.graph[header].steps.len();
        while let Some(id) = pending.pop().filter(|_| size <= LARGEST_LOOP) {
            if !nodes.contains(&id) {
                let before = &self.predecessors[id.index()];
                if before.iter().any(|&from| rank(from) >= rank(id)) {
                    return None;
                }
                size += self.graph[id].steps.len();
                nodes.push(id);
                pending.extend(before);
            }
        }
        nodes.sort_unstable_by_key(|&id| rank(id));
        let mut steps = nodes.iter().flat_map(|&id| &self.graph[id].steps);
        let is_light = steps.all(|step| match &step.inst {
            Inst::Low(_) | Inst::Case { .. } | Inst::Jump { .. } | Inst::Eval { .. } => true,
            inst @ Inst::Prim { .. } => inst.is_pure() || !inst.has_effect(),
            inst => inst.is_pure(),
        });
        (!back_edges.is_empty() && size <= LARGEST_LOOP && is_light).then_some(nodes)
    }

    fn find_steps(&self, found: &mut CountedLoop, back_edges: &[BlockId]) {
        let graph = self.graph;
        for &id in &found.nodes {
            found.defined.extend(&graph[id].params);
            (graph[id].steps.iter())
                .for_each(|it| it.inst.results(|reg| _ = found.defined.insert(reg)));
        }
        for (index, &param) in graph[found.nodes[0]].params.iter().enumerate() {
            let mut steps =
                (back_edges.iter()).map(|&id| self.distance(param, graph.args(id)[index]));
            if let Some(Some(first)) = steps.next()
                && param.rep() == Rep::I64
                && steps.all(|it| it == Some(first))
            {
                found.note_step(param, first);
            }
        }
        for step in found
            .nodes
            .clone()
            .into_iter()
            .flat_map(|id| &graph[id].steps)
        {
            let Inst::Prim { dsts, prim, args } = &step.inst else {
                continue;
            };
            let known = args.iter().map(|&arg| found.step(Term::of(arg)));
            if prim.is_scalar()
                && prim.class() == Class::Pure
                && (args.iter().map(|it| it.rep()).chain([dsts[0].rep()])).all(|it| it == Rep::I64)
                && let Some(steps) = known.collect::<Option<Vec<i64>>>()
                && let Some(step) = step_of_result(*prim, args, &steps)
            {
                found.note_step(dsts[0], step);
            }
        }
    }

    /// The constant that has been added to `param` to give `value`.
    fn distance(&self, param: Reg, mut value: Operand) -> Option<i64> {
        let mut sum = 0_i64;
        while value != Operand::Reg(param) {
            let (n, rest) = match self.definitions[value.as_reg()?.index()]? {
                (Prim::IntAdd, [rest, Operand::Bits(n, _)] | [Operand::Bits(n, _), rest]) => {
                    (n, rest)
                }
                (Prim::IntSub, [rest, Operand::Bits(n, _)]) => (n.wrapping_neg(), rest),
                _ => return None,
            };
            (sum, value) = (sum.checked_add(n as i64)?, rest);
        }
        Some(sum)
    }

    /// None if no test can be foreseen, or if a round may leave by another after it has written.
    fn find_tests(&self, found: &mut CountedLoop) -> Option<()> {
        let (graph, nodes) = (self.graph, found.nodes.clone());
        // The length of an object can be read before the loop only if its kind is known there.
        let (mut unknown, mut written) = (Vec::new(), Vec::new());
        for &id in &nodes {
            let before = &self.predecessors[id.index()];
            let mut has_written = id != nodes[0] && before.iter().any(|it| written.contains(it));
            for step in &graph[id].steps {
                match step.inst {
                    Inst::Low(Low::Write { .. }) => has_written = true,
                    Inst::Low(Low::Check(Check::Kind(object, _))) => unknown.push(object),
                    Inst::Low(Low::Check(check @ Check::Bounds { object, index, .. }))
                        if !found.defined.contains(&object)
                            && !unknown.contains(&object)
                            && found.step(Term::of(index)).is_some() =>
                    {
                        found.checks.push(check)
                    }
                    _ => {}
                }
            }
            written.extend(has_written.then_some(id));
            let (mut staying, mut leaves) = (Vec::new(), false);
            graph[id]
                .exit()
                .successors(|next| match nodes.contains(&next) {
                    true => staying.push(next),
                    false => leaves = true,
                });
            if let ([arm], true) = (&staying[..], leaves)
                && let Some(test) = test_before(graph, &self.dominators, &self.definitions, *arm)
                && found.can_foresee(test)
            {
                found.exits.insert(id, (*arm, test));
            } else if leaves && has_written {
                return None;
            }
        }
        (!found.exits.is_empty() || !found.checks.is_empty()).then_some(())
    }
}

fn step_of_result(prim: Prim, args: &[Operand], steps: &[i64]) -> Option<i64> {
    match (prim, args, steps) {
        _ if steps.iter().all(|&it| it == 0) => Some(0),
        (Prim::IntAdd, _, [a, b]) => Some(a + b),
        (Prim::IntSub, _, [a, b]) => Some(a - b),
        (Prim::IntMul, [_, Operand::Bits(n, _)], [step, _])
        | (Prim::IntMul, [Operand::Bits(n, _), _], [_, step]) => step.checked_mul(*n as i64),
        (Prim::IntShl, [_, Operand::Bits(n @ ..32, _)], [step, _]) => Some(step << n),
        _ => None,
    }
}

impl CountedLoop {
    fn note_step(&mut self, reg: Reg, step: i64) {
        if (-LONGEST_STEP..=LONGEST_STEP).contains(&step) {
            self.steps.insert(reg, step);
        }
    }

    pub fn step(&self, term: Term) -> Option<i64> {
        match term {
            Term::Reg(reg) if self.defined.contains(&reg) => self.steps.get(&reg).copied(),
            _ => Some(0),
        }
    }

    pub fn has_step(&self, reg: Reg) -> bool {
        self.steps.contains_key(&reg)
    }

    /// It cannot if both sides move the same way, since then either may wrap first.
    fn can_foresee(&self, test: Comparison) -> bool {
        match (self.step(test.a), self.step(test.b), test.relation) {
            (Some(a), Some(b), Relation::AtMost { .. }) => a.signum() * b.signum() <= 0,
            (Some(a), Some(b), Relation::Equal(false)) => a != b,
            _ => false,
        }
    }
}
