//! What each machine instruction that does not branch reads and writes.

use super::facts::{Fact, Facts, Place};
use super::{Checked, Checker, require};
use crate::regs::{AREA, HEAP, machine};
use iced_x86::Register::{RAX, RDX, RSP};
use iced_x86::{Code as Op, Instruction, Mnemonic, OpKind, Register};
use lazyvm_lir::abi::ARGUMENTS;
use lazyvm_lir::{Inst, Operand, Reg};

pub const COMPUTED: &[Fact] = &[Fact::Computed, Fact::Allowed];

/// What a machine operand is.
enum Part {
    Place(Place),
    Constant(u64),
    /// A register that always has the same job.
    Reserved(Register),
    /// The heap, or the machine's own state.
    Memory,
}

fn displacement(instruction: &Instruction) -> i64 {
    instruction.memory_displacement64() as i64
}

/// The offset of a memory operand that is this register plus a constant.
pub fn offset_from(base: Register, instruction: &Instruction) -> Option<i64> {
    (instruction.memory_base() == base && instruction.memory_index() == Register::None)
        .then(|| displacement(instruction))
}

impl Checker<'_> {
    pub(super) fn execute(&mut self, instruction: &Instruction) -> Checked {
        use Mnemonic::*;
        let (mnemonic, count) = (instruction.mnemonic(), instruction.op_count());
        let first = instruction.op0_register();
        let is_whole_copy = matches!(
            instruction.code(),
            Op::Mov_r64_rm64
                | Op::Mov_rm64_r64
                | Op::Mov_r32_imm32
                | Op::Mov_rm64_imm32
                | Op::Mov_r64_imm64
                | Op::Movaps_xmm_xmmm128
                | Op::Movq_xmm_rm64
                | Op::Movq_rm64_xmm
                | Op::Movsd_xmm_xmmm64
                | Op::Movsd_xmmm64_xmm
        );
        let clears = matches!(instruction.code(), Op::Xor_r32_rm32 | Op::Xorps_xmm_xmmm128)
            && instruction.op1_register() == first;
        // The operands that it reads, and whether it sets the flags.
        let (reads, sets_flags) = match mnemonic {
            _ if is_whole_copy => return self.copy(instruction),
            Nop => return Ok(()),
            Lea => return self.address(instruction),
            Add | Sub if first == RSP => return self.resize_frame(instruction),
            _ if clears => {
                if mnemonic == Xor {
                    self.state.set(Place::Flags, &[]);
                }
                return self.write(instruction, &[Fact::Bits(0), Fact::Allowed]);
            }
            Cqo | Mul | Div | Idiv => return self.widening(instruction),
            Imul if count == 1 => return self.widening(instruction),
            Imul if count == 3 => (1..2, true),
            Popcnt | Lzcnt | Tzcnt => (1..2, true),
            Add | Sub | And | Or | Xor | Imul | Shl | Shr | Sar | Rol | Neg | Inc => {
                (0..count, true)
            }
            Cmp | Test | Ucomisd | Ucomiss => (0..count, true),
            Not | Addsd | Subsd | Mulsd | Divsd | Xorps | Andps | Cmpsd => (0..count, false),
            Addss | Subss | Mulss | Divss | Cmpss => (0..count, false),
            Mov | Movzx | Movd | Movss | Sqrtss | Sqrtsd | Roundsd => (1..2, false),
            Cvtsi2sd | Cvttsd2si | Cvtsd2ss | Cvtss2sd => (1..2, false),
            Adc | Sbb => (self.read(Place::Flags).map(|()| 0..2)?, true),
            Cmovb | Cmove => (self.read(Place::Flags).map(|()| 0..2)?, false),
            _ if (Op::Seto_rm8..=Op::Setg_rm8).contains(&instruction.code()) => {
                (self.read(Place::Flags).map(|()| 0..0)?, false)
            }
            _ => {
                return Err(format!(
                    "the checker does not know {:?}",
                    instruction.code()
                ));
            }
        };
        for index in reads {
            self.read_operand(instruction, index)?;
        }
        if sets_flags {
            self.state.set(Place::Flags, COMPUTED);
        }
        match mnemonic {
            Cmp | Test | Ucomisd | Ucomiss => Ok(()),
            _ => self.write(instruction, COMPUTED),
        }
    }

    fn part(&mut self, instruction: &Instruction, index: u32) -> Checked<Part> {
        match instruction.op_kind(index) {
            OpKind::Register => register_part(instruction.op_register(index)),
            OpKind::Memory => self.memory_part(instruction),
            _ => (instruction.try_immediate(index).map(Part::Constant)).map_err(|e| e.to_string()),
        }
    }

    fn memory_part(&mut self, instruction: &Instruction) -> Checked<Part> {
        if instruction.memory_base() == Register::RIP {
            let pool = &self.compiled.bytes[self.compiled.code_bytes..];
            let start = (displacement(instruction) as usize).wrapping_sub(self.compiled.code_bytes);
            let word = pool.get(start..).and_then(|rest| rest.first_chunk());
            return Ok(Part::Constant(u64::from_le_bytes(
                *word.ok_or("a constant is outside the pool")?,
            )));
        }
        if instruction.memory_base() == RSP {
            let offset = offset_from(RSP, instruction).filter(|offset| offset % 8 == 0);
            let word = offset.and_then(|offset| u32::try_from(offset / 8).ok());
            return self
                .slot(word.ok_or("a slot is not a word of the stack")?)
                .map(Part::Place);
        }
        if let Some(offset) = offset_from(AREA, instruction) {
            let index = |first: iced_x86::MemoryOperand| {
                let distance = offset - first.displacement;
                (0..8 * ARGUMENTS as i64)
                    .contains(&distance)
                    .then_some((distance / 8) as u32)
            };
            let word = index(machine::word(0)).map(Place::Word);
            let place = word.or(index(machine::float(0)).map(Place::Float));
            return Ok(place.map_or(Part::Memory, Part::Place));
        }
        self.read_address(instruction)?;
        Ok(Part::Memory)
    }

    /// The slot that is this many words above the stack pointer.
    pub(super) fn slot(&self, word: u32) -> Checked<Place> {
        let size = self.state.frame_words.ok_or("the frame has no one size")?;
        require!(word < size, "slot {word} is outside a frame of {size}");
        Ok(Place::Slot(size - word))
    }

    pub(super) fn read_address(&mut self, instruction: &Instruction) -> Checked {
        for register in [instruction.memory_base(), instruction.memory_index()] {
            if register != Register::None
                && let Part::Place(place) = register_part(register)?
            {
                self.read(place)?;
            }
        }
        Ok(())
    }

    fn read_operand(&mut self, instruction: &Instruction, index: u32) -> Checked {
        match self.part(instruction, index)? {
            Part::Place(place) => self.read(place),
            _ => Ok(()),
        }
    }

    fn copy(&mut self, instruction: &Instruction) -> Checked {
        let facts = match self.part(instruction, 1)? {
            Part::Place(place) => self.state.get(place),
            Part::Constant(bits) => Facts::from_slice(&[Fact::Bits(bits), Fact::Allowed]),
            Part::Reserved(_) => COMPUTED.into(),
            Part::Memory => self.loaded(instruction),
        };
        self.write(instruction, &facts)
    }

    /// What is known of a word that is read from the heap.
    fn loaded(&mut self, instruction: &Instruction) -> Facts {
        let base = instruction.memory_base();
        let is_field = |object: Reg, offset: i64| {
            offset_from(base, instruction) == Some(offset)
                && self.state.knows(Place::Register(base), Fact::Holds(object))
        };
        match (self.inst(), self.forced()) {
            (
                Some(&Inst::Load {
                    object,
                    offset_bytes,
                    ..
                }),
                _,
            ) if is_field(object, offset_bytes.into()) => Facts::from_slice(&[Fact::Field]),
            // The value of an indirection, which the thunk's other copies are not.
            (_, Some(thunk)) if is_field(thunk, 8) => {
                self.state.retain(|_, fact| fact != Fact::Holds(thunk));
                Facts::from_slice(&[Fact::Holds(thunk), Fact::Allowed])
            }
            _ => COMPUTED.into(),
        }
    }

    fn address(&mut self, instruction: &Instruction) -> Checked {
        self.read_address(instruction)?;
        match (
            offset_from(AREA, instruction),
            offset_from(HEAP, instruction),
        ) {
            (Some(offset), _) => {
                self.write(instruction, &[Fact::Static(offset as u32), Fact::Allowed])
            }
            (_, Some(offset)) => self.write(
                instruction,
                &[Fact::Heap(offset), Fact::Computed, Fact::Allowed],
            ),
            _ => self.write(instruction, COMPUTED),
        }
    }

    /// The instructions that use `rdx` and `rax` as one number.
    fn widening(&mut self, instruction: &Instruction) -> Checked {
        let [low, high] = [RAX, RDX].map(Place::Register);
        self.read(low)?;
        if matches!(instruction.mnemonic(), Mnemonic::Div | Mnemonic::Idiv) {
            self.read(high)?;
        }
        if instruction.mnemonic() != Mnemonic::Cqo {
            self.read_operand(instruction, 0)?;
            self.state.set(low, COMPUTED);
            self.state.set(Place::Flags, &[]);
        }
        self.state.set(high, COMPUTED);
        Ok(())
    }

    fn resize_frame(&mut self, instruction: &Instruction) -> Checked {
        let words = match self.part(instruction, 1)? {
            Part::Constant(bytes) if bytes % 8 == 0 => u32::try_from(bytes / 8).ok(),
            _ => None,
        };
        let size = self.state.frame_words.zip(words).and_then(|(size, words)| {
            match instruction.mnemonic() {
                Mnemonic::Sub => size.checked_add(words),
                _ => size.checked_sub(words),
            }
        });
        let size = size.ok_or("the stack pointer is lost")?;
        let needed_bytes = 8 * (size as usize + lazyvm_lir::abi::SAVED_WORDS + 2);
        require!(
            needed_bytes <= self.compiled.frame_bytes,
            "the frame is larger than is declared"
        );
        self.state.frame_words = Some(size);
        self.state.retain(|place, _| match place {
            Place::Slot(depth) => depth <= size,
            _ => place != Place::Flags,
        });
        Ok(())
    }

    /// Writes the first operand.
    fn write(&mut self, instruction: &Instruction, facts: &[Fact]) -> Checked {
        match self.part(instruction, 0)? {
            Part::Place(place) => self.state.set(place, facts),
            Part::Reserved(HEAP) => {
                self.consume(&facts.into())?;
                self.state.retain(|_, fact| !matches!(fact, Fact::Heap(_)));
            }
            Part::Memory => match (self.inst(), offset_from(HEAP, instruction)) {
                (Some(Inst::Alloc { .. }), Some(offset)) => {
                    let wanted = self
                        .new_word(offset)
                        .ok_or("a store is outside the new objects")?;
                    require!(
                        facts.contains(&wanted),
                        "{facts:?} is stored in place of {wanted:?}"
                    );
                    self.state.words_stored += 1;
                }
                _ => (self.consume(&facts.into()))
                    .map_err(|cause| format!("a stored word {cause}"))?,
            },
            Part::Reserved(_) | Part::Constant(_) => {
                return Err("a reserved register is written".into());
            }
        }
        Ok(())
    }

    /// The objects of the current `Alloc`, each with its offset from the next free address.
    fn new_objects(&self) -> impl Iterator<Item = (&lazyvm_lir::NewObject, i64)> {
        let objects = match self.inst() {
            Some(Inst::Alloc { objects, .. }) => &objects[..],
            _ => &[],
        };
        objects.iter().rev().scan(0, |offset, object| {
            *offset -= 8 * object.size_words() as i64;
            Some((object, *offset))
        })
    }

    /// What is true of the tagged pointer to an object of the current `Alloc`.
    pub(super) fn new_object(&self, reg: Reg) -> Option<Fact> {
        let (object, offset) = self.new_objects().find(|found| found.0.dst == reg)?;
        Some(Fact::Heap(offset + i64::from(!object.header.is_thunk())))
    }

    /// What must be true of the word that the current `Alloc` stores at this offset.
    fn new_word(&self, offset: i64) -> Option<Fact> {
        let (object, start) = self.new_objects().find(|found| found.1 <= offset)?;
        match ((offset - start) as usize / 8).checked_sub(1) {
            None => Some(Fact::Bits(object.header.0)),
            Some(index) => match *object.fields.get(index)? {
                Operand::Reg(reg) => self.new_object(reg).or(Some(Fact::Holds(reg))),
                constant => Fact::of(constant),
            },
        }
    }
}

fn register_part(register: Register) -> Checked<Part> {
    match Place::of(register) {
        Some(Place::Register(whole @ (RSP | HEAP | AREA))) => Ok(Part::Reserved(whole)),
        Some(place) => Ok(Part::Place(place)),
        None => Err(format!("the checker does not know {register:?}")),
    }
}
