//! Shows LIR as text. Registers are written as Fleet's variables are, `@N` is a cell, and `&N` a
//! static object.

use crate::{BlockId, Callee, Code, Duty, Inst, Operand, Pattern, Reg};
use lazyvm_fleet::Rep;
use lazyvm_gc::Value;
use std::fmt::{Display, Formatter, Result};

fn list<T>(items: impl IntoIterator<Item = T>, show: impl Fn(T) -> String) -> String {
    Vec::from_iter(items.into_iter().map(show)).join(", ")
}

fn regs(regs: &[Reg]) -> String {
    list(regs, |reg| format!("{reg:?}"))
}

fn operands(operands: &[Operand]) -> String {
    list(operands, Operand::to_string)
}

fn assign(dsts: &[Reg]) -> String {
    regs(dsts) + if dsts.is_empty() { "" } else { " = " }
}

impl Display for BlockId {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write!(f, "b{}", self.0)
    }
}

impl Display for Callee {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Callee::Known(cell) => write!(f, "@{}", cell.0),
            Callee::Unknown => f.write_str("?"),
        }
    }
}

impl Display for Operand {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match *self {
            Operand::Reg(reg) => write!(f, "{reg:?}"),
            Operand::Bits(bits, Rep::I64) => write!(f, "{}", bits as i64),
            Operand::Bits(bits, Rep::F64) => write!(f, "{:?}", f64::from_bits(bits)),
            Operand::Bits(bits, Rep::Val) => match Value(bits).as_small() {
                Some(n) => write!(f, "box {n}"),
                None => write!(f, "#{}", Value(bits).as_nullary().unwrap_or_default()),
            },
            Operand::Static(offset) => write!(f, "&{offset}"),
            Operand::Absent => f.write_str("_"),
        }
    }
}

impl Display for Inst {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Inst::Move { dst, src } => write!(f, "{dst:?} = {src}"),
            Inst::Load {
                dst,
                object,
                offset_bytes,
            } => write!(f, "{dst:?} = load {object:?}[{offset_bytes}]"),
            Inst::Blackhole => f.write_str("blackhole"),
            Inst::Eval { dst, src } => write!(f, "{dst:?} = eval {src}"),
            Inst::Alloc { objects, .. } => {
                let objects = list(objects, |it| {
                    format!(
                        "{:?} = {:#x}({})",
                        it.dst,
                        it.header.0,
                        operands(&it.fields)
                    )
                });
                write!(f, "alloc {objects}")
            }
            Inst::Call { dsts, callee, args } => {
                write!(f, "{}call {callee}({})", assign(dsts), operands(args))
            }
            Inst::Prim { dsts, prim, args } => {
                write!(f, "{}{}({})", assign(dsts), prim.name(), operands(args))
            }
            Inst::Arity { dst, function } => write!(f, "{dst:?} = arity {function:?}"),
            Inst::Count(event) => write!(f, "count {event:?}"),
            Inst::Burn => f.write_str("burn"),
            Inst::Probe(probe) => write!(f, "probe {probe:?}"),
            Inst::Low(low) => low.fmt(f),
            Inst::Return(values) => write!(f, "return ({})", operands(values)),
            Inst::TailCall { callee, args } => write!(f, "tail call {callee}({})", operands(args)),
            Inst::TailEval(value) => write!(f, "tail eval {value}"),
            Inst::Jump { target, args } => write!(f, "jump {target}({})", operands(args)),
            Inst::Case {
                value,
                arms,
                default,
            } => {
                let arms = arms.iter().map(|(pattern, target)| match *pattern {
                    Pattern::Bits(bits) => {
                        format!("{} -> {target}", Operand::Bits(bits as u64, value.rep()))
                    }
                    Pattern::Object(header) => format!("{header:#x}(..) -> {target}"),
                    Pattern::Thunk => format!("thunk -> {target}"),
                    Pattern::Small => format!("small -> {target}"),
                });
                let all = arms.chain(default.map(|target| format!("_ -> {target}")));
                write!(f, "case {value:?} {{ {} }}", list(all, |arm| arm))
            }
            Inst::Raise(value) => write!(f, "raise {value}"),
            Inst::Fault => f.write_str("fault"),
        }
    }
}

impl Display for Code {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let duty = match self.duty {
            Duty::None => "",
            Duty::Update => " updates",
            Duty::Catch => " catches",
        };
        writeln!(
            f,
            "{} @{}({}){duty}",
            self.name,
            self.cell.0,
            regs(&self.params)
        )?;
        for (block, id) in self.blocks.iter().zip((0..).map(BlockId)) {
            match (block.is_join, block.cell) {
                (_, Some(cell)) => {
                    let (params, live) = (regs(&block.params), regs(&block.live_in));
                    writeln!(f, "{id}({params}): loop @{}({live})", cell.0)?
                }
                (true, None) => writeln!(f, "{id}({}):", regs(&block.params))?,
                (false, None) => writeln!(f, "{id}:")?,
            }
            for inst in self.insts.get(block.range.clone()).into_iter().flatten() {
                writeln!(f, "  {inst}")?;
            }
        }
        Ok(())
    }
}
