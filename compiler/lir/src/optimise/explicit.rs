//! Splits the primitives on arrays, bytes, references and boxed floats into checks and accesses.

use super::graph::{Graph, Step};
use crate::{Check, Element, Form, Inst, Low, ObjectKind, Operand};
use lazyvm_fleet::{Prim, Rep};
use lazyvm_gc::{layout, tag};

/// From a tagged pointer to a length, or to the bits of a float.
pub const FIRST_WORD: i32 = layout::LENGTH_OFFSET - tag::OBJECT as i32;

enum Access {
    FirstWord,
    Ref,
    Array,
    Bytes { width: u8 },
}

fn access(inst: &Inst) -> Option<Access> {
    use Prim::*;
    let Inst::Prim { prim, .. } = inst else {
        return None;
    };
    Some(match prim {
        FloatUnbox | ArrayLength | BytesLength => Access::FirstWord,
        RefRead | RefWrite => Access::Ref,
        ArrayIndex | ArrayRead | ArrayWrite => Access::Array,
        BytesIndex8 | BytesRead8 | BytesWrite8 => Access::Bytes { width: 1 },
        BytesIndex16 | BytesRead16 | BytesWrite16 => Access::Bytes { width: 2 },
        BytesIndex32 | BytesRead32 | BytesWrite32 => Access::Bytes { width: 4 },
        BytesIndex64 | BytesRead64 | BytesWrite64 => Access::Bytes { width: 8 },
        _ => return None,
    })
}

pub fn split_primitives(graph: &mut Graph) {
    if !graph.steps().any(|step| access(&step.inst).is_some()) {
        return;
    }
    let definitions = graph.definitions();
    // The product wraps as an address does, so the index may be any number.
    let unscaled = |offset: Operand, width: u8| match definitions[offset.as_reg()?.index()]? {
        (Prim::IntMul, [index, Operand::Bits(n, _)] | [Operand::Bits(n, _), index]) => {
            (n == u64::from(width)).then_some(index)
        }
        (Prim::IntShl, [index, Operand::Bits(n, _)]) => {
            (n == width.ilog2().into()).then_some(index)
        }
        _ => None,
    };
    for place in 0..graph.order.len() {
        let id = graph.order[place];
        let mut steps = Vec::new();
        for step in std::mem::take(&mut graph[id].steps) {
            let (Some(access), Inst::Prim { dsts, prim, args }) = (access(&step.inst), &step.inst)
            else {
                steps.push(step);
                continue;
            };
            let source = step.source;
            let mut push = |inst| steps.push(Step { inst, source });
            let object = args[0].as_reg().unwrap_or_else(|| {
                let dst = graph.new_reg(Rep::Val);
                push(Inst::Move { dst, src: args[0] });
                dst
            });
            let mut check = |check| push(Inst::Low(Low::Check(check)));
            let kind = ObjectKind::of(prim.params()[0]).expect("the first operand is the object");
            check(Check::Kind(object, kind));
            let bounds = |index, scale, reach| Check::Bounds {
                object,
                index,
                scale,
                reach,
            };
            let (index, form) = match access {
                Access::FirstWord => {
                    push(Inst::Load {
                        dst: dsts[0],
                        object,
                        offset_bytes: FIRST_WORD,
                    });
                    continue;
                }
                Access::Ref => (Operand::Absent, Form::Ref),
                Access::Array => {
                    check(bounds(args[1], 1, 0));
                    (args[1], Form::Array)
                }
                Access::Bytes { width } => {
                    let (index, scale) =
                        unscaled(args[1], width).map_or((args[1], 1), |it| (it, width));
                    // An aligned offset cannot wrap on the way to its last byte, but another can.
                    if scale < width {
                        check(bounds(index, 1, 0));
                    }
                    check(bounds(index, scale, width - 1));
                    if dsts.is_empty() {
                        check(Check::Writable(object));
                    }
                    (index, Form::Bytes { width, scale })
                }
            };
            let element = Element {
                object,
                index,
                form,
            };
            push(Inst::Low(match dsts[..] {
                [dst] => Low::Read { dst, element },
                _ => Low::Write {
                    element,
                    value: args[args.len() - 1],
                },
            }));
        }
        graph[id].steps = steps;
    }
}
