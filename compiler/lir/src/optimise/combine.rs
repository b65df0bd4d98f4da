//! Joins instructions that most processors have as one: a rotation, the access of a float, and
//! the store of a number's low bytes.

use super::graph::Graph;
use crate::{Element, Form, Inst, Low, Operand, Reg, SingleOp};
use lazyvm_fleet::Prim;

/// The result and operand of a conversion between a float of this many bytes and its bits.
fn conversion(inst: &Inst) -> Option<(Reg, Reg, u8)> {
    match inst {
        Inst::Prim {
            dsts,
            prim: Prim::FloatFromBits | Prim::FloatToBits,
            args,
        } => Some((dsts[0], args[0].as_reg()?, 8)),
        Inst::Low(Low::Single {
            dst,
            op: SingleOp::FromBits | SingleOp::ToBits,
            args,
        }) => Some((*dst, args[0].as_reg()?, 4)),
        _ => None,
    }
}

/// Tells whether it may have left dead code.
pub fn combine(graph: &mut Graph) -> bool {
    let may_join = |inst: &Inst| {
        matches!(
            inst,
            Inst::Prim {
                prim: Prim::IntOr,
                ..
            } | Inst::Low(Low::Write { .. })
        )
    };
    if !graph
        .steps()
        .any(|it| may_join(&it.inst) || conversion(&it.inst).is_some())
    {
        return false;
    }
    let definitions = graph.definitions();
    let uses = graph.use_counts();
    // For the bits of a float: the float, and its width.
    let mut floats = vec![None; graph.reg_count];
    let mut made_of_bits = vec![None; graph.reg_count];
    for step in graph.steps() {
        match conversion(&step.inst) {
            Some((dst, src, width)) if dst.rep() == lazyvm_fleet::Rep::F64 => {
                made_of_bits[src.index()] = Some((dst, width))
            }
            Some((dst, src, width)) => floats[dst.index()] = Some((src, width)),
            None => {}
        }
    }
    let shift = |operand: Operand, wanted| match definitions[operand.as_reg()?.index()]? {
        (prim, [Operand::Reg(src), Operand::Bits(n @ 1..64, _)]) if prim == wanted => {
            Some((src, n))
        }
        _ => None,
    };
    let rotation = |left, right| {
        let ((src, bits), other) = (shift(left, Prim::IntShl)?, shift(right, Prim::WordShr)?);
        (other == (src, 64 - bits)).then_some((src, bits as u8))
    };
    let float_for = |found: Option<(Reg, u8)>, element: &Element| match element.form {
        Form::Bytes { width, .. } => found.filter(|it| it.1 == width).map(|it| it.0),
        _ => None,
    };
    let unmasked = |value: Reg, element: &Element| match (definitions[value.index()]?, element.form)
    {
        (
            (Prim::IntAnd, [Operand::Reg(src), Operand::Bits(mask, _)]),
            Form::Bytes { width, .. },
        ) => (mask.trailing_ones() >= 8 * u32::from(width) && uses[value.index()] == 1)
            .then_some(src),
        _ => None,
    };
    let mut is_read = vec![false; graph.reg_count];
    for place in 0..graph.order.len() {
        let id = graph.order[place];
        graph[id].steps.retain_mut(|step| {
            if conversion(&step.inst).is_some_and(|it| is_read[it.0.index()]) {
                return false;
            }
            match &mut step.inst {
                Inst::Prim {
                    dsts,
                    prim: Prim::IntOr,
                    args,
                } => {
                    if let Some((src, bits)) =
                        rotation(args[0], args[1]).or(rotation(args[1], args[0]))
                    {
                        let dst = dsts[0];
                        step.inst = Inst::Low(Low::RotateLeft { dst, src, bits });
                    }
                }
                Inst::Low(Low::Read { dst, element }) if uses[dst.index()] == 1 => {
                    if let Some(float) = float_for(made_of_bits[dst.index()], element) {
                        (*dst, is_read[float.index()]) = (float, true);
                    }
                }
                Inst::Low(Low::Write {
                    element,
                    value: Operand::Reg(value),
                }) => {
                    *value = (float_for(floats[value.index()], element))
                        .or_else(|| unmasked(*value, element))
                        .unwrap_or(*value)
                }
                _ => {}
            }
            true
        });
    }
    true
}
