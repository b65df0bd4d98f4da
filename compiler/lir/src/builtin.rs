//! The code that the machine supplies itself: `catch`, and what is behind unknown
//! calls whose argument count is not the callee's arity.
//!
//! A partial application is an ordinary closure, whose code calls the function
//! with the arguments that it holds and those that it is given. So no tier needs
//! a case for one, and all of this moves up the tiers as other code does.

use crate::abi::cell;
use crate::allowance::Allowance;
use crate::{
    Block, BlockId, CLOSURE, Callee, Code, Duty, Inst, NewObject, Operand, Origin, Pattern, Reg,
    Regs,
};
use lazyvm_fleet::{Pos, Prim, Rep};
use lazyvm_gc::{Cell, Header, Value, tag};

/// The largest arity of a partial application. One that lacks more arguments
/// takes this many, and then makes another.
const PARTIAL_ARITY: usize = 4;

fn val(index: usize) -> Reg {
    Reg::new(index as u32, Rep::Val)
}

fn operands(indices: impl IntoIterator<Item = usize>) -> Box<[Operand]> {
    indices
        .into_iter()
        .map(|index| Operand::Reg(val(index)))
        .collect()
}

/// The code of [`cell::apply`], and of the partial applications that it makes.
pub fn apply_codes<E>(
    count: usize,
    mut new_cell: impl FnMut() -> Result<Cell, E>,
) -> Result<Vec<Code>, E> {
    let mut codes = Vec::new();
    let (arity, result) = (Reg::new(count as u32 + 1, Rep::I64), val(count + 2));
    let mut blocks = vec![Vec::new()];
    let mut arms = Vec::new();
    for taken in 0..=count + PARTIAL_ARITY {
        arms.push((Pattern::Bits(taken as i64), BlockId(blocks.len() as u32)));
        blocks.push(if taken == 0 || taken == count {
            vec![Inst::Fault]
        } else if taken < count {
            let rest = std::iter::once(result.index()).chain(taken + 1..=count);
            vec![
                Inst::Call {
                    dsts: Regs::from_slice(&[result]),
                    callee: Callee::Unknown,
                    args: operands(0..=taken),
                },
                Inst::TailCall {
                    callee: Callee::Unknown,
                    args: operands(rest),
                },
            ]
        } else {
            let missing = taken - count;
            let cell = new_cell()?;
            codes.push(partial_code(cell, count, missing));
            let header = Header::function(cell, missing as u8, count + 1, 0);
            let object = NewObject {
                dst: result,
                header,
                fields: operands(0..=count),
            };
            vec![
                Inst::alloc(vec![object]),
                Inst::Return(operands([result.index()])),
            ]
        });
    }
    let default = arms.pop().map(|arm| arm.1);
    blocks[0] = vec![
        Inst::Arity {
            dst: arity,
            function: CLOSURE,
        },
        Inst::Case {
            value: arity,
            arms: arms.into(),
            default,
        },
    ];
    codes.push(assemble(
        "an unknown call",
        cell::apply(count),
        (0..=count).map(val).collect(),
        Duty::None,
        blocks,
    ));
    Ok(codes)
}

/// The code of a partial application that holds a function and `held` arguments.
fn partial_code(cell: Cell, held: usize, missing: usize) -> Code {
    let captured = missing + 1..=missing + 1 + held;
    let mut insts: Vec<Inst> = (captured.clone().zip(1..))
        .map(|(index, word)| Inst::Load {
            dst: val(index),
            object: CLOSURE,
            offset_bytes: 8 * word - tag::OBJECT as i32,
        })
        .collect();
    insts.push(Inst::TailCall {
        callee: Callee::Unknown,
        args: operands(captured.chain(1..=missing)),
    });
    let params = (0..=missing).map(val).collect();
    Code {
        origin: Origin::Partial { held, missing },
        ..assemble(
            "a partial application",
            cell,
            params,
            Duty::None,
            vec![insts],
        )
    }
}

/// The code of [`cell::CATCH`].
pub fn catch_code() -> Code {
    let params = Duty::Catch
        .pinned()
        .iter()
        .copied()
        .chain([val(2)])
        .collect();
    let args = [Operand::Reg(val(2)), Operand::value(Value::UNIT)].into();
    let call = Inst::Call {
        dsts: Regs::from_slice(&[val(3)]),
        callee: Callee::Known(cell::RUN_ACTION),
        args,
    };
    assemble(
        "catch",
        cell::CATCH,
        params,
        Duty::Catch,
        vec![vec![call, Inst::Return(operands([3]))]],
    )
}

/// Code that evaluates its closure, and calls it with `count` arguments.
pub fn run_code(cell: Cell, count: usize) -> Code {
    let eval = Inst::Eval {
        dst: val(count + 1),
        src: Operand::Reg(CLOSURE),
    };
    let call = Inst::TailCall {
        callee: Callee::Unknown,
        args: operands([count + 1].into_iter().chain(1..=count)),
    };
    assemble(
        "an action",
        cell,
        (0..=count).map(val).collect(),
        Duty::None,
        vec![vec![eval, call]],
    )
}

/// The code of [`cell::APPLICATION`].
pub fn application_code() -> Code {
    let load = |index: usize| Inst::Load {
        dst: val(index),
        object: CLOSURE,
        offset_bytes: 8 * index as i32,
    };
    let eval = |to, from| Inst::Eval {
        dst: val(to),
        src: Operand::Reg(val(from)),
    };
    let call = Inst::Call {
        dsts: Regs::from_slice(&[val(4)]),
        callee: Callee::Unknown,
        args: operands([3, 2]),
    };
    let check = Inst::Prim {
        dsts: Regs::new(),
        prim: Prim::AssertEvaluated,
        args: operands([5]),
    };
    let (start, end) = (Inst::Blackhole, Inst::Return(operands([5])));
    assemble(
        "a delayed call",
        cell::APPLICATION,
        [CLOSURE].into(),
        Duty::Update,
        vec![vec![
            load(1),
            load(2),
            start,
            eval(3, 1),
            call,
            eval(5, 4),
            check,
            end,
        ]],
    )
}

/// Code of the machine's own, from the instructions of each block. A block that is jumped to has
/// no parameters, and no jump leads back.
pub fn assemble(
    name: &str,
    cell: Cell,
    params: Box<[Reg]>,
    duty: Duty,
    bodies: Vec<Vec<Inst>>,
) -> Code {
    let mut insts: Vec<Inst> = Vec::new();
    let mut blocks = Vec::new();
    for body in bodies {
        let start = insts.len();
        insts.extend(body);
        blocks.push(Block {
            range: start..insts.len(),
            ..Block::default()
        });
    }
    let mut reg_count = params.len();
    for inst in &insts {
        inst.results(|reg| reg_count = reg_count.max(reg.index() + 1));
        if let Inst::Jump { target, .. } = inst {
            blocks[target.index()].is_join = true;
        }
    }
    let mut code = Code {
        name: name.into(),
        cell,
        origin: Origin::Machine,
        params,
        duty,
        reg_count,
        loop_count: 0,
        positions: vec![Pos::NONE; insts.len()],
        insts,
        blocks,
    };
    code.find_liveness(&mut Allowance::default())
        .expect("built-in code is small");
    code
}
