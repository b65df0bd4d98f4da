//! Moves pure instructions down: into the one unlikely arm that needs them, or an allocation to
//! the next, so that both share a check of the nursery.
//!
//! Nothing moves past an instruction at which the collector may run, except that one allocation
//! joins another. So no object is live at a collection at which it would have been dead.

use super::graph::{Graph, Step};
use crate::{BlockId, Inst, Low, Operand};

/// The most objects that share a check by being moved.
const LARGEST_GROUP: usize = 16;
/// A likely arm is better off with its loads started early.
const UNLIKELY: f32 = 0.3;

pub fn sink(graph: &mut Graph) {
    let dominators = graph.dominators();
    // For each register, the first and last node that uses it, in the preorder of dominators.
    let mut users = vec![(u32::MAX, 0); graph.reg_count];
    for &id in &graph.order {
        let at = dominators.spans[id.index()].start;
        for step in &graph[id].steps {
            step.inst.operands(|operand| {
                if let Operand::Reg(reg) = operand {
                    let (first, last) = users[reg.index()];
                    users[reg.index()] = (first.min(at), last.max(at));
                }
            });
        }
    }
    for place in 0..graph.order.len() {
        let id = graph.order[place];
        let mut arms = smallvec::SmallVec::<[BlockId; 4]>::new();
        if let exit @ Inst::Case { .. } = graph[id].exit() {
            let is_unlikely = |arm: BlockId| graph[arm].weight < UNLIKELY * graph[id].weight;
            exit.successors(|arm| arms.extend(is_unlikely(arm).then_some(arm)));
        }
        for index in (0..graph[id].steps.len() - 1).rev() {
            let inst = &graph[id].steps[index].inst;
            let (mut first, mut last) = (u32::MAX, 0);
            inst.results(|reg| {
                first = first.min(users[reg.index()].0);
                last = last.max(users[reg.index()].1);
            });
            let needs_it = |arm: &&BlockId| {
                let span = &dominators.spans[arm.index()];
                span.contains(&first) && span.contains(&last)
            };
            match arms.iter().find(needs_it) {
                Some(&arm) if inst.is_pure() && !matches!(inst, Inst::Low(Low::Read { .. })) => {
                    let step = graph[id].steps.remove(index);
                    graph[arm].steps.insert(0, step);
                }
                _ if inst.has_effect() => break,
                _ => {}
            }
        }
        merge_allocations(&mut graph[id].steps);
    }
}

fn merge_allocations(steps: &mut Vec<Step>) {
    // The last allocation, while nothing has used it or had an effect.
    let (mut open, mut index): (Option<usize>, _) = (None, 0);
    while index < steps.len() {
        let earlier = match open.map(|at| &steps[at].inst) {
            Some(Inst::Alloc { objects, .. }) => &objects[..],
            _ => &[],
        };
        match (&steps[index].inst, open) {
            (Inst::Alloc { objects, .. }, Some(at))
                if earlier.len() + objects.len() <= LARGEST_GROUP =>
            {
                // It keeps the first source, from which the collector finds the code of both.
                steps[index] = Step {
                    inst: Inst::alloc([earlier, objects].concat()),
                    source: steps[at].source,
                };
                steps.remove(at);
                open = Some(index - 1);
                continue;
            }
            (Inst::Alloc { .. }, _) => open = Some(index),
            (inst, _) => {
                let mut is_needed = inst.has_effect();
                inst.operands(|it| {
                    is_needed |= earlier.iter().any(|new| it == Operand::Reg(new.dst))
                });
                open = open.filter(|_| !is_needed);
            }
        }
        index += 1;
    }
}
