//! What the checker knows at one point of the machine code.

use crate::regs::{FLOAT_ARGUMENTS, FLOATS, WORDS};
use iced_x86::Register;
use lazyvm_fleet::Rep;
use lazyvm_lir::{BlockId, Operand, Reg};
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    /// Always a whole register.
    Register(Register),
    Flags,
    /// This many words below the return address.
    Slot(u32),
    /// The machine's own registers, in memory.
    Word(u32),
    Float(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fact {
    /// The present value of an LIR register. No other fact outlasts an LIR instruction.
    Holds(Reg),
    Bits(u64),
    Static(u32),
    /// This far from the nursery's next free address.
    Heap(i64),
    /// What the current `Load` is to read.
    Field,
    /// The current instruction has worked it out.
    Computed,
    /// The current instruction may read it.
    Allowed,
}

/// Sorted.
pub type Facts = SmallVec<[Fact; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum At {
    Entry,
    Block(BlockId),
    Inst(usize),
    /// Code that several instructions share.
    Several,
}

#[derive(Clone, Debug)]
pub struct State {
    /// Sorted.
    facts: Vec<(Place, Fact)>,
    pub at: At,
    /// The size of the frame, unless paths disagree.
    pub frame_words: Option<u32>,
    /// A bit for each operand of the current primitive.
    pub operands_read: u32,
    /// By the current `Alloc`.
    pub words_stored: usize,
}

impl Place {
    /// The whole of a register.
    pub fn of(register: Register) -> Option<Place> {
        use Register::*;
        let from = |first: Register| register as u32 - first as u32;
        Some(Place::Register(match register {
            _ if (AL..=BL).contains(&register) => RAX + from(AL),
            _ if (SPL..=R15L).contains(&register) => RSP + from(SPL),
            _ if (AX..=R15W).contains(&register) => RAX + from(AX),
            _ if (EAX..=R15D).contains(&register) => RAX + from(EAX),
            _ if (RAX..=R15).contains(&register) || (XMM0..=XMM15).contains(&register) => register,
            _ => return Option::None,
        }))
    }

    /// Where a call passes or yields values of these representations. See Note [Calling convention].
    pub fn convention(reps: impl Iterator<Item = Rep>) -> impl Iterator<Item = Place> {
        let (mut words, mut floats) = (0.., 0..);
        reps.filter_map(move |rep| {
            let (index, registers, memory): (u32, _, fn(_) -> _) = match rep {
                Rep::F64 => (floats.next()?, &FLOATS[..FLOAT_ARGUMENTS], Place::Float),
                _ => (words.next()?, &WORDS[..], Place::Word),
            };
            Some(
                registers
                    .get(index as usize)
                    .map_or(memory(index), |&r| Place::Register(r)),
            )
        })
    }
}

impl Fact {
    /// What is true of a place that holds this operand. Any place holds an absent one.
    pub fn of(operand: Operand) -> Option<Fact> {
        match operand {
            Operand::Reg(reg) => Some(Fact::Holds(reg)),
            Operand::Bits(bits, _) => Some(Fact::Bits(bits)),
            Operand::Static(offset) => Some(Fact::Static(offset)),
            Operand::Absent => None,
        }
    }
}

impl State {
    pub fn at_entry(params: &[Reg]) -> State {
        let places = Place::convention(params.iter().map(|reg| reg.rep()));
        let mut facts: Vec<_> = places
            .zip(params.iter().copied().map(Fact::Holds))
            .collect();
        facts.sort_unstable();
        State {
            facts,
            at: At::Entry,
            frame_words: Some(0),
            operands_read: 0,
            words_stored: 0,
        }
    }

    fn range(&self, place: Place) -> std::ops::Range<usize> {
        let start = self.facts.partition_point(|known| known.0 < place);
        start
            ..start
                + self.facts[start..]
                    .iter()
                    .take_while(|known| known.0 == place)
                    .count()
    }

    pub fn get(&self, place: Place) -> Facts {
        self.facts[self.range(place)]
            .iter()
            .map(|known| known.1)
            .collect()
    }

    pub fn set(&mut self, place: Place, facts: &[Fact]) {
        debug_assert!(facts.is_sorted());
        self.facts
            .splice(self.range(place), facts.iter().map(|&fact| (place, fact)));
    }

    pub fn knows(&self, place: Place, fact: Fact) -> bool {
        self.facts.binary_search(&(place, fact)).is_ok()
    }

    pub fn holds(&self, place: Place, operand: Operand) -> bool {
        Fact::of(operand).is_none_or(|fact| self.knows(place, fact))
    }

    pub fn has(&self, reg: Reg) -> bool {
        self.facts.iter().any(|known| known.1 == Fact::Holds(reg))
    }

    pub fn retain(&mut self, keep: impl Fn(Place, Fact) -> bool) {
        self.facts.retain(|&(place, fact)| keep(place, fact));
    }

    /// Lets the current instruction read each place that holds one of its operands.
    pub fn allow(&mut self, is_operand: impl Fn(Reg) -> bool) {
        for index in (0..self.facts.len()).rev() {
            if let (place, Fact::Holds(reg)) = self.facts[index]
                && is_operand(reg)
                && let Err(free) = self.facts.binary_search(&(place, Fact::Allowed))
            {
                self.facts.insert(free, (place, Fact::Allowed));
            }
        }
    }

    /// The state once a block's parameters are assigned, all at once, and the dead is forgotten.
    pub fn entering(&self, id: BlockId, assigned: &[(Reg, Operand)], live: &[Reg]) -> State {
        let mut facts = Vec::with_capacity(live.len() + 8);
        for &(place, fact) in &self.facts {
            let params = assigned
                .iter()
                .filter(|pair| Fact::of(pair.1) == Some(fact));
            let kept = match fact {
                Fact::Holds(reg) if assigned.iter().all(|pair| pair.0 != reg) => Some(reg),
                _ => None,
            };
            let regs = params.map(|pair| pair.0).chain(kept);
            let regs = regs.filter(|reg| live.binary_search(reg).is_ok());
            facts.extend(regs.map(|reg| (place, Fact::Holds(reg))));
        }
        facts.sort_unstable();
        State {
            facts,
            at: At::Block(id),
            frame_words: self.frame_words,
            operands_read: 0,
            words_stored: 0,
        }
    }

    /// Keeps what is also true of `other`, and tells whether anything was lost.
    pub fn meet(&mut self, other: &State) -> bool {
        let summary = |s: &State| {
            (
                s.facts.len(),
                s.at,
                s.frame_words,
                s.operands_read,
                s.words_stored,
            )
        };
        let before = summary(self);
        self.retain(|place, fact| other.knows(place, fact));
        if self.at != other.at {
            self.at = At::Several;
        }
        self.frame_words = self
            .frame_words
            .filter(|_| self.frame_words == other.frame_words);
        self.operands_read &= other.operands_read;
        self.words_stored = self.words_stored.min(other.words_stored);
        summary(self) != before
    }
}
