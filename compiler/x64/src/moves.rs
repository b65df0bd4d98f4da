//! Moves between registers, memory and constants, one at a time or all at once.

use crate::emit::Emitter;
use crate::regs::{FLOAT_ARGUMENTS, FLOATS, WORDS, machine};
use iced_x86::{MemoryOperand, Register};
use lazyvm_lir::abi::Place;
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Location {
    Register(Register),
    Memory(MemoryOperand),
    Bits(u64),
    Static(u32),
    /// As a source: any contents will do.
    Nowhere,
}

impl Location {
    pub fn as_register(self) -> Option<Register> {
        match self {
            Location::Register(register) => Some(register),
            _ => None,
        }
    }
}

pub fn place_location(place: Place) -> Location {
    match place {
        Place::Word(index) if index < WORDS.len() => Location::Register(WORDS[index]),
        Place::Word(index) => Location::Memory(machine::word(index)),
        Place::Float(index) if index < FLOAT_ARGUMENTS => Location::Register(FLOATS[index]),
        Place::Float(index) => Location::Memory(machine::float(index)),
    }
}

impl Emitter<'_> {
    /// May use `rdx`. Leaves the flags alone.
    pub fn move_to(&mut self, to: Location, from: Location) {
        use Location::{Bits, Memory, Nowhere, Static};
        match (to, from) {
            (_, Nowhere) => {}
            (Location::Register(to), Location::Register(from)) => self.asm.mov(to, from),
            (Location::Register(to), Memory(from)) => self.asm.load(to, from),
            (Location::Register(to), Bits(bits)) => self.asm.load_bits(to, bits),
            (Location::Register(to), Static(offset)) => self.load_static(to, offset),
            (Memory(to), Location::Register(from)) => self.asm.store(to, from),
            (Memory(to), Bits(bits)) => self.asm.store_bits(to, bits),
            (Memory(to), _) => {
                self.move_to(Location::Register(Register::RDX), from);
                self.asm.store(to, Register::RDX);
            }
            (Bits(_) | Static(_) | Nowhere, _) => unreachable!("a move to a constant"),
        }
    }

    /// Makes the moves `(to, from)` as if all sources were read first. Uses `rax` and `rdx`.
    pub fn move_all(&mut self, mut moves: Vec<(Location, Location)>) {
        moves.retain(|(to, from)| to != from && *from != Location::Nowhere);
        // For each move, how many of the others have yet to read what it overwrites.
        let readers = |to| moves.iter().filter(|(_, from)| *from == to).count();
        let mut readers: SmallVec<[usize; 16]> = moves.iter().map(|&(to, _)| readers(to)).collect();
        while !moves.is_empty() {
            if let Some(index) = readers.iter().position(|&count| count == 0) {
                let (to, from) = moves.swap_remove(index);
                readers.swap_remove(index);
                if let Some(freed) = moves.iter().position(|&(to, _)| to == from) {
                    readers[freed] -= 1;
                }
                self.move_to(to, from);
                continue;
            }
            // Only cycles are left. Setting one source aside turns its cycle into a chain.
            let (blocked, aside) = (moves[0].0, Location::Register(Register::RAX));
            self.move_to(aside, blocked);
            moves
                .iter_mut()
                .filter(|(_, from)| *from == blocked)
                .for_each(|(_, from)| *from = aside);
            readers[0] = 0;
        }
    }
}
