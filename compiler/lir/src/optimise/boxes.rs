//! Passes a number to a join point raw, where each jump there boxes it for that alone.
//!
//! The join point boxes it instead, so no path boxes more often than before. Value numbering then
//! cancels that with the unboxing that follows.

use super::graph::{Graph, Step, int, prim_inst};
use crate::{Inst, NewObject, Operand};
use lazyvm_fleet::{Prim, Rep};
use lazyvm_gc::{Header, Value};

pub fn pass_raw(graph: &mut Graph) {
    // For each register, the number that it is the box of.
    let mut contents = vec![None; graph.reg_count];
    for step in graph.steps() {
        match &step.inst {
            Inst::Prim {
                dsts,
                prim: Prim::IntBox,
                args,
            } => contents[dsts[0].index()] = Some(args[0]),
            Inst::Alloc { objects, .. } => {
                for float in objects.iter().filter(|it| it.header == Header::FLOAT) {
                    contents[float.dst.index()] = Some(float.fields[0]);
                }
            }
            _ => {}
        }
    }
    if contents.iter().all(Option::is_none) {
        return;
    }
    let (uses, jumpers) = (graph.use_counts(), graph.jumpers());
    for place in 0..graph.order.len() {
        let id = graph.order[place];
        for index in 0..graph[id].params.len() {
            let raw = |&from| match graph.args(from)[index] {
                Operand::Reg(reg) => contents[reg.index()].filter(|_| uses[reg.index()] == 1),
                Operand::Bits(bits, Rep::Val) => Value(bits).as_small().map(int),
                _ => None,
            };
            let Some(raws) = Option::<Vec<_>>::from_iter(jumpers[id.index()].iter().map(raw))
            else {
                continue;
            };
            let rep = raws[0].rep();
            if raws.iter().any(|it| it.rep() != rep) || raws.iter().all(|it| it.as_reg().is_none())
            {
                continue;
            }
            for (&from, raw) in jumpers[id.index()].iter().zip(raws) {
                if let Inst::Jump { args, .. } = graph[from].exit_mut() {
                    args[index] = raw;
                }
            }
            let (param, source) = (graph.new_reg(rep), graph[id].steps[0].source);
            let dst = std::mem::replace(&mut graph[id].params[index], param);
            let number = [Operand::Reg(param)];
            let inst = match rep {
                Rep::F64 => Inst::alloc(vec![NewObject {
                    dst,
                    header: Header::FLOAT,
                    fields: number.into(),
                }]),
                _ => prim_inst(dst, Prim::IntBox, &number),
            };
            let source = super::Source {
                entry_share: 0.0,
                ..source
            };
            graph[id].steps.insert(0, Step { inst, source });
            // It may be on its way to a later join point.
            contents[dst.index()] = Some(number[0]);
        }
    }
}
