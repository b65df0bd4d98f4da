//! Encodes the few instructions that most code is made of. The general encoder takes several times
//! as long over each, which was a quarter of the back end's time.

use crate::regs::number;
use iced_x86::{Code as Op, MemoryOperand, Register};

#[derive(Clone, Copy)]
pub enum Arg {
    Register(Register),
    Memory(MemoryOperand),
    Immediate(i64),
    None,
}

/// Where the operands go.
#[derive(Clone, Copy)]
enum Form {
    /// A register, and then a register or memory.
    Load,
    Store,
    /// A register or memory, with these three bits of opcode, and an immediate of so many bytes.
    Extended(u8, usize),
}

impl From<Register> for Arg {
    fn from(register: Register) -> Arg {
        Arg::Register(register)
    }
}

impl From<MemoryOperand> for Arg {
    fn from(memory: MemoryOperand) -> Arg {
        Arg::Memory(memory)
    }
}

macro_rules! immediates {
    ($($type:ty)*) => {$(
        impl From<$type> for Arg {
            fn from(n: $type) -> Arg {
                Arg::Immediate(n as i64)
            }
        }
    )*};
}
immediates!(i32 u32 u64);

/// Whether its operands have 64 bits by a prefix, its opcode, and its form.
fn describe(op: Op) -> Option<(bool, u8, Form)> {
    use Form::{Extended, Load, Store};
    Some(match op {
        Op::Mov_r64_rm64 => (true, 0x8b, Load),
        Op::Mov_r32_rm32 => (false, 0x8b, Load),
        Op::Lea_r64_m => (true, 0x8d, Load),
        Op::Cmp_r64_rm64 => (true, 0x3b, Load),
        Op::Cmp_r32_rm32 => (false, 0x3b, Load),
        Op::Mov_rm64_r64 => (true, 0x89, Store),
        Op::Mov_rm32_r32 => (false, 0x89, Store),
        Op::Test_rm32_r32 => (false, 0x85, Store),
        Op::Mov_rm64_imm32 => (true, 0xc7, Extended(0, 4)),
        Op::Mov_rm32_imm32 => (false, 0xc7, Extended(0, 4)),
        Op::Cmp_rm32_imm32 => (false, 0x81, Extended(7, 4)),
        Op::Add_rm64_imm8 => (true, 0x83, Extended(0, 1)),
        Op::Sub_rm64_imm8 => (true, 0x83, Extended(5, 1)),
        Op::Cmp_rm64_imm8 => (true, 0x83, Extended(7, 1)),
        Op::Test_rm8_imm8 => (false, 0xf6, Extended(0, 1)),
        Op::Inc_rm32 => (false, 0xff, Extended(0, 0)),
        Op::Call_rm64 => (false, 0xff, Extended(2, 0)),
        Op::Jmp_rm64 => (false, 0xff, Extended(4, 0)),
        _ => return None,
    })
}

/// Appends an instruction, or tells that it is not one of those.
pub fn encode(bytes: &mut Vec<u8>, op: Op, first: Arg, second: Arg) -> bool {
    if let (Op::Mov_r32_imm32, Arg::Register(to), Arg::Immediate(n)) = (op, first, second) {
        bytes.extend((number(to) >= 8).then_some(0x41));
        bytes.push(0xb8 | number(to) & 7);
        bytes.extend((n as u32).to_le_bytes());
        return true;
    }
    let Some((is_wide, opcode, form)) = describe(op) else {
        return false;
    };
    let (field, place, immediate, size) = match (form, first, second) {
        (Form::Load, Arg::Register(register), place)
        | (Form::Store, place, Arg::Register(register)) => (number(register), place, 0, 0),
        (Form::Extended(bits, 0), place, Arg::None) => (bits, place, 0, 0),
        (Form::Extended(bits, 1), place, Arg::Immediate(n @ -128..128)) => (bits, place, n, 1),
        (Form::Extended(bits, 4), place, Arg::Immediate(n)) => (bits, place, n, 4),
        _ => return false,
    };
    let rex = u8::from(is_wide) << 3 | field >> 3 << 2;
    let field = (field & 7) << 3;
    match place {
        Arg::Register(register) => {
            let rex = rex | number(register) >> 3;
            // With no prefix, these numbers mean `ah` and its kind.
            let is_byte = (Register::SPL..=Register::DIL).contains(&register);
            bytes.extend((rex != 0 || is_byte).then_some(0x40 | rex));
            bytes.extend([opcode, 0xc0 | field | number(register) & 7]);
        }
        Arg::Memory(memory) if (Register::RAX..=Register::R15).contains(&memory.base) => {
            let (base, has_index) = (number(memory.base), memory.index != Register::None);
            let index = if has_index { number(memory.index) } else { 4 };
            let rex = rex | index >> 3 << 1 | base >> 3;
            let (mode, size) = match memory.displacement {
                0 if base & 7 != 5 => (0, 0),
                -128..128 => (0x40, 1),
                _ => (0x80, 4),
            };
            bytes.extend((rex != 0).then_some(0x40 | rex));
            if has_index || base & 7 == 4 {
                let scaled = (memory.scale.ilog2() as u8) << 6 | (index & 7) << 3 | base & 7;
                bytes.extend([opcode, mode | field | 4, scaled]);
            } else {
                bytes.extend([opcode, mode | field | base & 7]);
            }
            append_low(bytes, memory.displacement, size);
        }
        _ => return false,
    }
    append_low(bytes, immediate, size);
    true
}

fn append_low(bytes: &mut Vec<u8>, n: i64, size: usize) {
    bytes.extend((n as u32).to_le_bytes());
    bytes.truncate(bytes.len() - 4 + size);
}

#[cfg(test)]
mod tests {
    use super::{Arg, Form, describe, encode};
    use crate::regs::{indexed, low8, low32, mem};
    use iced_x86::{Code as Op, Encoder, Instruction, Register};

    fn general(op: Op, first: Arg, second: Arg) -> Option<Vec<u8>> {
        use Arg::{Immediate, Memory, Register};
        let instruction = match (first, second) {
            (Register(a), Register(b)) => Instruction::with2(op, a, b),
            (Register(a), Memory(b)) => Instruction::with2(op, a, b),
            (Memory(a), Register(b)) => Instruction::with2(op, a, b),
            (Register(a), Immediate(n)) => Instruction::with2(op, a, n as i32),
            (Memory(a), Immediate(n)) => Instruction::with2(op, a, n as i32),
            (Register(a), _) => Instruction::with1(op, a),
            (Memory(a), _) => Instruction::with1(op, a),
            _ => return None,
        };
        let mut encoder = Encoder::new(64);
        encoder.encode(&instruction.ok()?, 0).ok()?;
        Some(encoder.take_buffer())
    }

    #[test]
    fn it_agrees_with_the_general_encoder() {
        let whole = || (0..16_u32).map(|n| Register::RAX + n);
        let registers = whole().flat_map(|it| [it, low32(it), low8(it)]);
        let registers = Vec::from_iter(registers.map(Arg::Register));
        let mut places = registers.clone();
        for (base, offset) in whole().flat_map(|it| [0, -1, 127, 128, -129].map(|n| (it, n))) {
            let indices = [(Register::RAX, 1), (Register::RBP, 4), (Register::R12, 8)];
            places.push(mem(base, offset).into());
            places.extend(
                indices.map(|(index, scale)| Arg::from(indexed(base, index, scale, offset))),
            );
        }
        let immediates = [0, 7, -128, 0x2_0009].map(Arg::Immediate);
        for op in Op::values() {
            let (firsts, seconds): (&[Arg], &[Arg]) = match describe(op).map(|it| it.2) {
                Some(Form::Load) => (&registers, &places),
                Some(Form::Store) => (&places, &registers),
                Some(Form::Extended(_, 0)) => (&places, &[Arg::None]),
                Some(Form::Extended(..)) => (&places, &immediates),
                None if op == Op::Mov_r32_imm32 => (&registers, &immediates),
                None => continue,
            };
            let mut count = 0;
            for (&first, &second) in firsts
                .iter()
                .flat_map(|a| seconds.iter().map(move |b| (a, b)))
            {
                if let Some(expected) = general(op, first, second) {
                    let mut bytes = Vec::new();
                    assert!(encode(&mut bytes, op, first, second), "{op:?}");
                    assert_eq!(bytes, expected, "{op:?}");
                    count += 1;
                }
            }
            assert!(count >= 64, "{op:?}");
        }
    }
}
