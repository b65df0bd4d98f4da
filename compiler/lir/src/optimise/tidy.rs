//! Removes what the other passes leave over: needless parameters and jumps, and dead code.

use super::graph::{FIXED_REGS, Graph};
use crate::{BlockId, Inst, Operand, Reg};

/// Each round settles one more level of nested loops. What is left after these is only slower.
const MOST_ROUNDS: usize = 8;

/// Removes each parameter that is always given the same register, and appends each join point
/// with one predecessor to that.
pub fn simplify_joins(graph: &mut Graph) {
    let jumpers = graph.jumpers();
    let joins = Vec::from_iter(graph.order.iter().copied().filter(|&id| graph[id].is_join));
    if joins.is_empty() {
        return;
    }
    let mut same: Vec<Option<Reg>> = vec![None; graph.reg_count];
    let resolve = |same: &[Option<Reg>], mut reg: Reg| {
        while let Some(other) = same[reg.index()] {
            reg = other;
        }
        reg
    };
    for _ in 0..MOST_ROUNDS {
        let mut is_changed = false;
        for &id in &joins {
            for (index, &param) in graph[id].params.iter().enumerate() {
                let args = jumpers[id.index()]
                    .iter()
                    .map(|&from| graph.args(from)[index]);
                let args = args.map(|arg| arg.as_reg().map(|reg| resolve(&same, reg)));
                let mut others = args.filter(|&arg| arg != Some(param));
                if same[param.index()].is_none()
                    && let Some(first @ Some(_)) = others.next()
                    && others.all(|arg| arg == first)
                {
                    (same[param.index()], is_changed) = (first, true);
                }
            }
        }
        if !is_changed {
            break;
        }
    }
    graph.for_each_inst(|inst| inst.rename(|reg| resolve(&same, reg)));
    retain_params(graph, |param| same[param.index()].is_none());

    for place in 0..graph.order.len() {
        let id = graph.order[place];
        while let Some(step) = graph[id].steps.last()
            && let Inst::Jump { target, ref args } = step.inst
            && jumpers[target.index()].len() == 1
        {
            let (args, source) = (args.clone(), step.source);
            let next = std::mem::take(&mut graph[target]);
            let moves = next
                .params
                .into_iter()
                .zip(args)
                .map(|(dst, src)| super::graph::Step {
                    inst: Inst::Move { dst, src },
                    source,
                });
            graph[id].steps.pop();
            graph[id].steps.extend(moves.chain(next.steps));
        }
    }
    graph.reorder();
}

/// Removes the other parameters, with their arguments.
fn retain_params(graph: &mut Graph, keeps: impl Fn(Reg) -> bool) {
    for place in 0..graph.order.len() {
        let id = graph.order[place];
        if let Inst::Jump { target, args } = graph[id].exit()
            && !graph[*target].params.iter().all(|&param| keeps(param))
        {
            let kept = graph[*target]
                .params
                .iter()
                .zip(args)
                .filter(|it| keeps(*it.0));
            *graph[id].exit_mut() = Inst::Jump {
                target: *target,
                args: kept.map(|it| *it.1).collect(),
            };
        }
    }
    (graph.nodes.iter_mut()).for_each(|node| node.params.retain(|&param| keeps(param)));
}

/// Removes the pure instructions, the new objects and the parameters that nothing else needs.
pub fn remove_dead_code(graph: &mut Graph) {
    let mut is_live = vec![false; graph.reg_count];
    is_live[..FIXED_REGS].fill(true);
    // One walk backward finds all but what a back edge passes, or a later object of a group holds.
    let (mut is_changed, mut rounds) = (true, 0..4 * MOST_ROUNDS);
    let mut is_passed = vec![false; graph.reg_count];
    while std::mem::take(&mut is_changed) {
        if rounds.next().is_none() {
            return;
        }
        for step in graph
            .order
            .iter()
            .rev()
            .flat_map(|&id| graph[id].steps.iter().rev())
        {
            let mut mark = |is_live: &mut [bool], is_passed: &[bool], operand: Operand| {
                if let Operand::Reg(reg) = operand {
                    let was_live = std::mem::replace(&mut is_live[reg.index()], true);
                    is_changed |= !was_live && is_passed[reg.index()];
                }
            };
            match &step.inst {
                Inst::Jump { target, args } => {
                    for (param, &arg) in graph[*target].params.iter().zip(args) {
                        match is_live[param.index()] {
                            true => mark(&mut is_live, &is_passed, arg),
                            false => is_passed[param.index()] = true,
                        }
                    }
                }
                Inst::Alloc { objects, .. } => {
                    for object in objects.iter().rev() {
                        match is_live[object.dst.index()] {
                            true => (object.fields.iter())
                                .for_each(|&field| mark(&mut is_live, &is_passed, field)),
                            false => is_passed[object.dst.index()] = true,
                        }
                    }
                }
                inst if is_needed(inst, &is_live) => {
                    inst.operands(|operand| mark(&mut is_live, &is_passed, operand))
                }
                _ => {}
            }
        }
    }
    retain_params(graph, |param| is_live[param.index()]);
    for place in 0..graph.order.len() {
        let id: BlockId = graph.order[place];
        graph[id].steps.retain_mut(|step| {
            if let Inst::Alloc { objects, .. } = &step.inst
                && objects.iter().any(|object| !is_live[object.dst.index()])
            {
                let live = objects.iter().filter(|object| is_live[object.dst.index()]);
                step.inst = Inst::alloc(live.cloned().collect());
            }
            is_needed(&step.inst, &is_live)
        });
    }
}

fn is_needed(inst: &Inst, is_live: &[bool]) -> bool {
    let mut is_used = !inst.is_pure();
    inst.results(|reg| is_used |= is_live[reg.index()]);
    is_used
}
