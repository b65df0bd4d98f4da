//! Splits the range of a counted loop: the rounds that must pass its tests run in a copy without them.
//!
//! Note [Splitting loops]
//! On the way into the loop, each test and check of bounds on numbers that change by a fixed step
//! tells how many rounds will surely pass it. The copy runs the least of those counts, unrolled if
//! it is small. The loop stays as it is and runs the rest, so its exits need no change, and a bad
//! index raises where it would have. If a round of the copy would leave by any other test, it has
//! written nothing yet, and the loop runs that round again.

use super::counted::{CountedLoop, Finder};
use super::explicit::FIRST_WORD;
use super::graph::{Graph, ONCE, Step, int};
use super::path::Path;
use super::ranges::{Comparison, Relation, Term};
use crate::{BlockId, Check, Inst, Low, Operand, Reg};
use lazyvm_fleet::{Prim, Rep};
use rustc_hash::FxHashMap;

/// Each time that a loop is entered.
const LEAST_TURNS: f32 = 16.0;
/// The size of the copy, in instructions, up to which it holds more rounds.
const UNROLLED_SIZE: usize = 80;
const MOST_UNROLLED: usize = 4;
/// With [`super::counted::LONGEST_STEP`], this keeps the counter from coming round to its end early.
const MOST_ROUNDS: i64 = (1 << 40) - 1;
const MOST_LOOPS: usize = 8;

type Registers = FxHashMap<Reg, Reg>;

/// Tells whether it has added join points.
pub fn split_loops(graph: &mut Graph) -> bool {
    let headers = Vec::from_iter(
        graph
            .order
            .iter()
            .copied()
            .filter(|&id| graph[id].turns >= LEAST_TURNS),
    );
    if headers.is_empty() {
        return false;
    }
    let finder = Finder::new(graph);
    let mut loops = Vec::from_iter(headers.into_iter().filter_map(|id| finder.loop_at(id)));
    let weight = |it: &CountedLoop| graph[it.nodes[0]].weight;
    loops.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
    loops.truncate(MOST_LOOPS);
    loops.iter().for_each(|found| split(graph, found));
    graph.reorder();
    !loops.is_empty()
}

fn split(graph: &mut Graph, found: &CountedLoop) {
    let header = found.nodes[0];
    let size: usize = found.nodes.iter().map(|&id| graph[id].steps.len()).sum();
    let unrolled = 1 << (UNROLLED_SIZE / size).clamp(1, MOST_UNROLLED).ilog2();
    let (source, old_weight) = (graph[header].steps[0].source, graph[header].weight);
    // Where the profile has yet to reach, weights are too small to tell the arms of a branch apart.
    let weight = old_weight.max(ONCE) / unrolled as f32;
    let (entered, share) = (
        old_weight / graph[header].turns,
        weight / old_weight.max(1e-20),
    );

    let guard = graph.join_like(header, entered);
    graph.redirect(&found.entries, guard);
    let copies = Vec::from_iter((0..=unrolled).map(|_| graph.join_like(header, weight)));
    let mut forecast = Forecast::new(Path::new(graph, guard, source), found);
    let end = forecast.end(unrolled);
    let Forecast { mut path, args, .. } = forecast;
    path.jump(copies[0], &args);

    for pair in copies.windows(2) {
        copy_round(graph, found, pair[0], pair[1], share);
    }
    let args = graph.params_of(copies[unrolled]);
    let mut path = Path::new(graph, copies[unrolled], source);
    path.leave_unless(Prim::IntNe, [args[found.counter], end], header, &args);
    path.jump(copies[0], &args);
    for &id in &found.nodes {
        graph[id].weight *= 2.0 / graph[header].turns;
    }
}

/// Copies one round to `start`, with its back edges going to `next`.
fn copy_round(graph: &mut Graph, found: &CountedLoop, start: BlockId, next: BlockId, share: f32) {
    let header = found.nodes[0];
    let mut nodes = FxHashMap::from_iter([(header, start)]);
    for &id in &found.nodes[1..] {
        let weight = graph[id].weight * share;
        let copy = match graph[id].is_join {
            true => graph.join_like(id, weight),
            false => graph.new_node(weight),
        };
        nodes.insert(id, copy);
    }
    let mut regs = Registers::default();
    for &id in &found.nodes {
        let copy = nodes[&id];
        regs.extend(std::iter::zip(
            graph[id].params.clone(),
            graph[copy].params.clone(),
        ));
        for Step { mut inst, source } in graph[id].steps.clone() {
            if matches!(inst, Inst::Low(Low::Check(check)) if found.checks.contains(&check)) {
                continue;
            }
            rename(graph, &mut inst, &mut regs);
            if let (Inst::Case { .. }, Some((arm, _))) = (&inst, found.exits.get(&id)) {
                let (target, args) = (nodes[arm], Box::default());
                graph[target].is_join = true;
                inst = Inst::Jump { target, args };
            } else {
                inst.successors_mut(|target| {
                    *target = match nodes.get(target) {
                        _ if *target == header => next,
                        Some(&inside) => inside,
                        None => {
                            let (again, args) = (graph.new_node(0.0), graph.params_of(start));
                            Path::new(graph, again, source).jump(header, &args);
                            again
                        }
                    }
                });
            }
            graph[copy].steps.push(Step { inst, source });
        }
    }
}

/// Gives an instruction new results, and the operands that `regs` has.
fn rename(graph: &mut Graph, inst: &mut Inst, regs: &mut Registers) {
    inst.results_mut(|reg| {
        let new = graph.new_reg(reg.rep());
        regs.insert(std::mem::replace(reg, new), new);
    });
    inst.rename(|reg| regs.get(&reg).copied().unwrap_or(reg));
}

/// The code on the way in, which counts the rounds that will pass, or else enters the loop itself.
struct Forecast<'a> {
    path: Path<'a>,
    found: &'a CountedLoop,
    /// What the loop is entered with.
    args: Vec<Operand>,
    /// The values of the loop's registers in its first round.
    regs: Registers,
    /// The least count so far.
    rounds: Option<Operand>,
}

impl<'a> Forecast<'a> {
    fn new(mut path: Path<'a>, found: &'a CountedLoop) -> Self {
        let graph = &*path.graph;
        let params = [found.nodes[0], path.node].map(|id| graph[id].params.clone());
        let mut regs = Registers::from_iter(params[0].iter().copied().zip(params[1].clone()));
        let args = graph.params_of(path.node);
        let steps = found.nodes.iter().flat_map(|&id| &graph[id].steps);
        let is_foreseen = |step: &&Step| matches!(&step.inst, Inst::Prim { dsts, .. } if dsts.first().is_some_and(|&it| found.has_step(it)));
        for Step { mut inst, .. } in Vec::from_iter(steps.filter(is_foreseen).cloned()) {
            rename(path.graph, &mut inst, &mut regs);
            path.push(inst);
        }
        Forecast {
            path,
            found,
            args,
            regs,
            rounds: None,
        }
    }

    /// The value of the counter after the last round of the copy.
    fn end(&mut self, unrolled: usize) -> Operand {
        let found = self.found;
        for (_, test) in found.nodes.iter().filter_map(|id| found.exits.get(id)) {
            let Comparison { a, b, relation } = *test;
            self.foresee(self.start(a), self.start(b), relation);
        }
        found
            .checks
            .iter()
            .for_each(|&check| self.foresee_bounds(check));
        let most = int(MOST_ROUNDS & !(unrolled as i64 - 1));
        let rounds = self.rounds.unwrap_or(most);
        let rounds = self.path.compute(Prim::IntAnd, &[rounds, most]);
        self.require(Prim::IntNe, [rounds, int(0)]);
        let counter = self.path.graph[found.nodes[0]].params[found.counter];
        let (first, step) = self.start(Term::Reg(counter));
        let distance = self.scaled(Prim::IntMul, rounds, step);
        self.path.compute(Prim::IntAdd, &[first, distance])
    }

    /// Its value in the first round, and its step.
    fn start(&self, term: Term) -> (Operand, i64) {
        let first = match term {
            Term::Reg(reg) => Operand::Reg(self.regs.get(&reg).copied().unwrap_or(reg)),
            Term::Constant(n) => int(n),
            Term::Length(..) => unreachable!("a test compares operands"),
        };
        (
            first,
            self.found.step(term).expect("the test can be foreseen"),
        )
    }

    fn foresee_bounds(&mut self, check: Check) {
        let Check::Bounds {
            object,
            index,
            scale,
            reach,
        } = check
        else {
            unreachable!("only bounds are foreseen")
        };
        let ((index, step), dst) = (
            self.start(Term::of(index)),
            self.path.graph.new_reg(Rep::I64),
        );
        let offset_bytes = FIRST_WORD;
        self.path.push(Inst::Load {
            dst,
            object,
            offset_bytes,
        });
        let mut last = self.scaled(Prim::IntMul, index, scale.into());
        if reach > 0 {
            last = self.path.compute(Prim::IntAdd, &[last, int(reach.into())]);
        }
        let relation = Relation::AtMost {
            slack: -1,
            unsigned: true,
        };
        self.foresee(
            (last, step * i64::from(scale)),
            (Operand::Reg(dst), 0),
            relation,
        );
    }

    fn foresee(
        &mut self,
        (a, a_step): (Operand, i64),
        (b, b_step): (Operand, i64),
        relation: Relation,
    ) {
        let closing = a_step - b_step;
        let Relation::AtMost { slack, unsigned } = relation else {
            let gap = if closing > 0 { [b, a] } else { [a, b] };
            return self.allow(gap, closing.abs());
        };
        let (prims, [least, most]) = match unsigned {
            true => ([Prim::WordLe, Prim::WordLt], [0, -1]),
            false => ([Prim::IntLe, Prim::IntLt], [i64::MIN, i64::MAX]),
        };
        self.require(prims[usize::from(slack < 0)], [a, b]);
        if closing > 0 {
            return self.allow([b, a], closing);
        }
        // They move apart, until one of them wraps.
        if a_step < 0 {
            self.allow([a, int(least)], -a_step);
        }
        if b_step > 0 {
            self.allow([int(most), b], b_step);
        }
    }

    /// Allows no more rounds than there are whole steps in a difference, which has no sign.
    fn allow(&mut self, difference: [Operand; 2], step: i64) {
        let gap = self.path.compute(Prim::IntSub, &difference);
        let rounds = self.scaled(Prim::WordQuot, gap, step);
        self.rounds = Some(match self.rounds {
            Some(earlier) => self.path.least(earlier, rounds),
            None => rounds,
        });
    }

    fn scaled(&mut self, prim: Prim, value: Operand, factor: i64) -> Operand {
        match factor {
            1 => value,
            _ => self.path.compute(prim, &[value, int(factor)]),
        }
    }

    fn require(&mut self, comparison: Prim, operands: [Operand; 2]) {
        (self.path).leave_unless(comparison, operands, self.found.nodes[0], &self.args);
    }
}
