//! Keeps floats that are known to fit 32 bits in that form.
//!
//! Note [Singles]
//! Fleet has only doubles, and a 32-bit operation is one on doubles followed by `float.narrow`.
//! If both operands are singles, then adding, subtracting, multiplying, dividing or taking a root
//! in 53 bits and rounding to 24 gives what the 32-bit instruction does, since 53 is at least
//! twice 24 plus 2. So each double that is a widened single gets a *twin* that holds the single,
//! and is widened again only where a double is needed.
//!
//! Widening makes a signalling NaN quiet, as arithmetic does. A twin that comes straight from
//! bits may still signal, so its own bits are never used.

use super::graph::{Graph, Step, pair};
use crate::{Inst, Low, Operand, Reg, SingleOp};
use lazyvm_fleet::{Prim, Rep};

pub fn rounds_alike(prim: Prim) -> bool {
    use Prim::*;
    matches!(prim, FloatAdd | FloatSub | FloatMul | FloatDiv | FloatSqrt)
}

fn compares(prim: Prim) -> bool {
    use Prim::*;
    matches!(
        prim,
        FloatEq | FloatNe | FloatLt | FloatLe | FloatGt | FloatGe
    )
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Width {
    Double,
    /// A single whose twin may be a signalling NaN.
    Raw,
    Single,
}

fn width(widths: &[Width], operand: Operand) -> Width {
    match operand {
        Operand::Reg(reg) => widths[reg.index()],
        Operand::Bits(bits, _) => match f64::from_bits(bits) {
            x if f64::from(x as f32) == x => Width::Single,
            _ => Width::Double,
        },
        Operand::Static(_) => Width::Double,
        Operand::Absent => Width::Single,
    }
}

/// Takes each float parameter to be a single, until a jump shows otherwise.
fn find_widths(graph: &Graph) -> Vec<Width> {
    let mut widths = vec![Width::Double; graph.reg_count];
    let params = graph.order.iter().flat_map(|&id| &graph[id].params);
    (params.filter(|it| it.rep() == Rep::F64)).for_each(|it| widths[it.index()] = Width::Single);
    let mut is_changed = true;
    while std::mem::take(&mut is_changed) {
        for step in graph.steps() {
            match &step.inst {
                Inst::Prim { dsts, prim, args } if dsts.len() == 1 => {
                    widths[dsts[0].index()] = match prim {
                        Prim::FloatNarrow => Width::Single,
                        Prim::FloatFromBits32 => Width::Raw,
                        Prim::FloatNeg | Prim::FloatAbs => width(&widths, args[0]),
                        _ => Width::Double,
                    }
                }
                Inst::Jump { target, args } => {
                    for (param, &arg) in graph[*target].params.iter().zip(args) {
                        let least = width(&widths, arg).min(widths[param.index()]);
                        is_changed |= std::mem::replace(&mut widths[param.index()], least) != least;
                    }
                }
                _ => {}
            }
        }
    }
    widths
}

struct Rewriter {
    widths: Vec<Width>,
    definitions: Vec<Option<(Prim, [Operand; 2])>>,
}

/// Each register that holds a single becomes its own twin.
/// Tells whether it may have left dead code.
pub fn use_singles(graph: &mut Graph) -> bool {
    use Prim::{FloatFromBits32, FloatNarrow, FloatToBits32};
    let converts = |step: &Step| {
        matches!(
            step.inst,
            Inst::Prim {
                prim: FloatNarrow | FloatFromBits32 | FloatToBits32,
                ..
            }
        )
    };
    if !graph.steps().any(converts) {
        return false;
    }
    let this = Rewriter {
        widths: find_widths(graph),
        definitions: graph.definitions(),
    };
    for place in 0..graph.order.len() {
        let (id, mut steps) = (graph.order[place], Vec::new());
        let mut widened: Vec<(Reg, Reg)> = Vec::new();
        for Step { mut inst, source } in std::mem::take(&mut graph[id].steps) {
            let mut push = |inst| steps.push(Step { inst, source });
            let params = match &inst {
                Inst::Jump { target, .. } => graph[*target].params.clone(),
                _ => Vec::new(),
            };
            let mut as_double = |graph: &mut Graph, push: &mut dyn FnMut(Inst), operand| {
                let Some(reg) = Operand::as_reg(operand).filter(|_| this.is_single(operand)) else {
                    return operand;
                };
                Operand::Reg(
                    widened
                        .iter()
                        .find(|it| it.0 == reg)
                        .map(|it| it.1)
                        .unwrap_or_else(|| {
                            let dst = graph.new_reg(Rep::F64);
                            push(single(dst, SingleOp::Widen, [operand, Operand::Absent]));
                            widened.push((reg, dst));
                            dst
                        }),
                )
            };
            if let Inst::Prim { dsts, prim, args } = &inst
                && let (&[dst], Some(args)) = (&dsts[..], pair(args))
            {
                if matches!(prim, FloatNarrow | FloatToBits32) {
                    let twin = if *prim == FloatNarrow {
                        dst
                    } else {
                        graph.new_reg(Rep::F64)
                    };
                    let narrowed = this.narrowed(twin, args[0]).unwrap_or_else(|| {
                        let double = as_double(graph, &mut push, args[0]);
                        single(twin, SingleOp::Narrow, [double, Operand::Absent])
                    });
                    push(narrowed);
                    if twin != dst {
                        push(single(
                            dst,
                            SingleOp::ToBits,
                            [Operand::Reg(twin), Operand::Absent],
                        ));
                    }
                    continue;
                }
                if let Some(inst) = this.on_singles(dst, *prim, args) {
                    push(inst);
                    continue;
                }
            }
            let mut params = params.into_iter();
            inst.operands_mut(|operand| {
                *operand = match params.next() {
                    Some(param) if this.is_single(Operand::Reg(param)) => twin(*operand),
                    _ => as_double(graph, &mut push, *operand),
                }
            });
            let is_call = matches!(inst, Inst::Call { .. });
            push(inst);
            if is_call {
                widened.clear();
            }
        }
        graph[id].steps = steps;
    }
    true
}

fn single(dst: Reg, op: SingleOp, args: [Operand; 2]) -> Inst {
    Inst::Low(Low::Single { dst, op, args })
}

/// For an operand that is a single.
fn twin(operand: Operand) -> Operand {
    match operand {
        Operand::Bits(bits, rep) => {
            Operand::Bits((f64::from_bits(bits) as f32).to_bits().into(), rep)
        }
        other => other,
    }
}

impl Rewriter {
    fn is_single(&self, operand: Operand) -> bool {
        width(&self.widths, operand) > Width::Double
    }

    /// An instruction that yields the single nearest to a double, without going through that.
    fn narrowed(&self, dst: Reg, double: Operand) -> Option<Inst> {
        if width(&self.widths, double) == Width::Single {
            let op = SingleOp::Copy;
            return Some(single(dst, op, [twin(double), Operand::Absent]));
        }
        let (prim, args) = self.definitions[double.as_reg()?.index()]?;
        (rounds_alike(prim) && args.iter().all(|&arg| self.is_single(arg)))
            .then(|| single(dst, SingleOp::Like(prim), args.map(twin)))
    }

    /// The form on singles of a primitive that does not round.
    fn on_singles(&self, dst: Reg, prim: Prim, args: [Operand; 2]) -> Option<Inst> {
        match prim {
            Prim::FloatFromBits32 => Some(single(dst, SingleOp::FromBits, args)),
            _ if !compares(prim) && !matches!(prim, Prim::FloatNeg | Prim::FloatAbs) => None,
            _ => (args.iter().all(|&arg| self.is_single(arg)))
                .then(|| single(dst, SingleOp::Like(prim), args.map(twin))),
        }
    }
}
