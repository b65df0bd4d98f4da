//! The register allocator: where each live value is, at one point of one path.
//!
//! Note [Allocation along paths]
//! LIR is a tree of branches with join points, so the allocator walks it once,
//! copying its state at each branch. A value is stored in the frame at most once
//! on a path, when a call or a lack of registers first requires it, and loaded
//! when it is next used. A path that stores nothing makes no frame. Slow paths
//! save and restore what they need, and so leave the state as it was.

use crate::asm::{Note, Source};
use crate::emit::Emitter;
use crate::moves::{Location, place_location};
use crate::regs::{FLOATS, WORDS, area, is_float, mem};
use iced_x86::{MemoryOperand, Register};
use lazyvm_fleet::Rep;
use lazyvm_lir::abi::Places;
use lazyvm_lir::{BlockId, Inst, Operand, Reg};
use smallvec::SmallVec;

/// How many instructions ahead the allocator looks for a value's next use.
const LOOKAHEAD: usize = 32;

#[derive(Debug, Default)]
pub struct State {
    /// No value and no register is here twice.
    pub held: SmallVec<[(Register, Reg); 12]>,
    /// What each slot of the frame holds.
    pub slots: SmallVec<[Option<Reg>; 8]>,
    pub framed: bool,
    /// The stack has been checked since the function, or the loop, was entered.
    pub polled: bool,
}

impl Clone for State {
    /// The derived one copies item by item.
    fn clone(&self) -> State {
        State {
            held: SmallVec::from_slice(&self.held),
            slots: SmallVec::from_slice(&self.slots),
            ..*self
        }
    }
}

pub fn slot_memory(slot: usize) -> MemoryOperand {
    mem(Register::RSP, 8 * slot as i32)
}

pub fn class(rep: Rep) -> &'static [Register] {
    if rep == Rep::F64 { &FLOATS } else { &WORDS }
}

impl State {
    pub fn register_of(&self, reg: Reg) -> Option<Register> {
        self.held
            .iter()
            .find(|held| held.1 == reg)
            .map(|held| held.0)
    }

    pub fn owner(&self, register: Register) -> Option<Reg> {
        self.held
            .iter()
            .find(|held| held.0 == register)
            .map(|held| held.1)
    }

    pub fn slot_of(&self, reg: Reg) -> Option<usize> {
        self.slots.iter().position(|&slot| slot == Some(reg))
    }

    pub fn location_of(&self, operand: Operand) -> Location {
        match operand {
            Operand::Reg(reg) => match self.register_of(reg) {
                Some(register) => Location::Register(register),
                None => Location::Memory(slot_memory(
                    self.slot_of(reg).expect("a live value is somewhere"),
                )),
            },
            Operand::Bits(bits, _) => Location::Bits(bits),
            Operand::Static(offset) => Location::Static(offset),
            Operand::Absent => Location::Nowhere,
        }
    }

    pub fn retain(&mut self, keep: impl Fn(Reg) -> bool) {
        self.held.retain(|held| keep(held.1));
        self.slots
            .iter_mut()
            .for_each(|slot| *slot = slot.filter(|&reg| keep(reg)));
    }

    /// Gives a value a free slot.
    pub fn assign_slot(&mut self, reg: Reg) -> usize {
        let slot = self
            .slots
            .iter()
            .position(Option::is_none)
            .unwrap_or(self.slots.len());
        self.slots.resize(self.slots.len().max(slot + 1), None);
        self.slots[slot] = Some(reg);
        slot
    }

    pub fn free_register(&self, rep: Rep) -> Option<Register> {
        // From the end, to keep clear of the registers that the next call fills.
        class(rep)
            .iter()
            .rev()
            .copied()
            .find(|&register| self.owner(register).is_none())
    }
}

impl Emitter<'_> {
    pub fn make_frame(&mut self) {
        if !std::mem::replace(&mut self.state.framed, true) {
            self.asm.make_frame();
        }
    }

    pub fn new_slot(&mut self, reg: Reg) -> MemoryOperand {
        self.make_frame();
        let slot = self.state.assign_slot(reg);
        self.frame_words = self.frame_words.max(slot + 1);
        slot_memory(slot)
    }

    /// Makes sure that the value in a register is also in the frame.
    pub fn spill(&mut self, register: Register, reg: Reg) {
        if self.state.slot_of(reg).is_none() {
            let slot = self.new_slot(reg);
            self.asm.store(slot, register);
        }
    }

    /// Whether the current instruction is the last to need this value.
    pub fn dies(&self, reg: Reg) -> bool {
        self.dying[self.pc - self.block_start].contains(&reg)
    }

    /// Forgets the values that the current instruction was the last to need.
    pub fn release_dying(&mut self) {
        let dying = &self.dying[self.pc - self.block_start];
        if !dying.is_empty() {
            self.state.retain(|reg| !dying.contains(&reg));
        }
    }

    /// Says that `register` now holds `dst`, in place of any dying operand.
    pub fn define(&mut self, dst: Reg, register: Register) {
        self.asm.note(Note::Define(dst, register));
        self.state.held.retain(|held| held.0 != register);
        self.state.held.push((register, dst));
    }

    /// Puts a value in a register, and keeps it there through the current instruction.
    pub fn fetch(&mut self, reg: Reg) -> Register {
        let register = self.state.register_of(reg).unwrap_or_else(|| {
            let register = self.vacant(reg);
            self.asm.load(
                register,
                slot_memory(self.state.slot_of(reg).expect("a live value is somewhere")),
            );
            self.state.held.push((register, reg));
            register
        });
        self.pinned.push(register);
        register
    }

    /// As [`Emitter::fetch`], for constants too.
    pub fn in_register(&mut self, operand: Operand) -> Register {
        match operand {
            Operand::Reg(reg) => self.fetch(reg),
            _ => {
                let register = self.temporary(operand.rep(), None);
                self.move_to(
                    Location::Register(register),
                    self.state.location_of(operand),
                );
                register
            }
        }
    }

    /// An integer operand in its cheapest form.
    pub fn source(&mut self, operand: Operand) -> Source {
        match (immediate(operand), self.state.location_of(operand)) {
            (Some(n), _) => Source::Imm(n),
            (_, Location::Memory(memory)) if operand.as_reg().is_some_and(|reg| self.dies(reg)) => {
                Source::Mem(memory)
            }
            (_, Location::Bits(bits)) => Source::Mem(self.asm.constant(bits)),
            _ => Source::Reg(self.in_register(operand)),
        }
    }

    /// A register for `dst` that holds nothing. It is `dst`'s once [`Emitter::define`] says so.
    pub fn vacant(&mut self, dst: Reg) -> Register {
        let wanted = self.wanted(dst);
        self.temporary(dst.rep(), wanted)
    }

    /// As [`Emitter::vacant`], but it may be that of one of `reusable`, if its value dies here.
    pub fn vacant_or(&mut self, dst: Reg, reusable: &[Register]) -> Register {
        let wanted = self.wanted(dst);
        let reused = |&register: &Register| {
            is_float(register) == (dst.rep() == Rep::F64)
                && self.state.owner(register).is_none_or(|reg| self.dies(reg))
        };
        let mut reusable = reusable.iter().copied().filter(reused);
        match reusable
            .clone()
            .find(|&register| Some(register) == wanted)
            .or(reusable.next())
        {
            Some(register)
                if Some(register) == wanted
                    || !wanted.is_some_and(|wanted| self.is_vacant(wanted)) =>
            {
                register
            }
            _ => self.temporary(dst.rep(), wanted),
        }
    }

    pub fn is_vacant(&self, register: Register) -> bool {
        self.state.owner(register).is_none() && !self.pinned.contains(&register)
    }

    /// A register that holds nothing, for the length of the current instruction.
    pub fn temporary(&mut self, rep: Rep, wanted: Option<Register>) -> Register {
        let vacant = wanted
            .into_iter()
            .chain(class(rep).iter().rev().copied())
            .find(|&r| self.is_vacant(r));
        let register = vacant.unwrap_or_else(|| self.evict(rep));
        self.pinned.push(register);
        register
    }

    /// Frees the register whose value is needed last.
    fn evict(&mut self, rep: Rep) -> Register {
        let candidates = self
            .state
            .held
            .iter()
            .filter(|held| class(rep).contains(&held.0) && !self.pinned.contains(&held.0));
        let (register, reg) = *candidates
            .max_by_key(|held| {
                (
                    self.distance_to_use(held.1),
                    self.state.slot_of(held.1).is_some(),
                )
            })
            .expect("no instruction needs every register");
        self.spill(register, reg);
        self.state.held.retain(|held| held.0 != register);
        register
    }

    /// The instructions from the current one on, along the likeliest path.
    fn ahead(&self) -> impl Iterator<Item = &Inst> {
        let step = |&(block, pc): &(BlockId, usize)| match self.code.insts[pc].leaves() {
            false => Some((block, pc + 1)),
            true => (self.likeliest_successor(block))
                .map(|next| (next, self.code.block(next).range.start)),
        };
        std::iter::successors(Some((self.block, self.pc)), step)
            .take(LOOKAHEAD)
            .map(|(_, pc)| &self.code.insts[pc])
    }

    fn distance_to_use(&self, reg: Reg) -> usize {
        let uses = |inst: &Inst| {
            let mut found = false;
            inst.operands(|operand| found |= operand == Operand::Reg(reg));
            found
        };
        self.ahead().position(uses).unwrap_or(LOOKAHEAD)
    }

    /// The register in which the next call, return or jump wants this value.
    fn wanted(&self, mut reg: Reg) -> Option<Register> {
        if !self.optimising() {
            return None;
        }
        for inst in self.ahead() {
            match inst {
                Inst::Eval { dst, src } if *src == Operand::Reg(reg) => reg = *dst,
                Inst::Call { args, .. } | Inst::TailCall { args, .. } | Inst::Return(args) => {
                    let mut places = Places::default();
                    let mut placed = args
                        .iter()
                        .map(|arg| (*arg, place_location(places.next(arg.rep()))));
                    return placed
                        .find(|(arg, _)| *arg == Operand::Reg(reg))?
                        .1
                        .as_register();
                }
                Inst::TailEval(value) => return (*value == Operand::Reg(reg)).then_some(WORDS[0]),
                Inst::Jump { target, args } => {
                    if let Some(index) = args.iter().position(|&arg| arg == Operand::Reg(reg)) {
                        reg = self.code.block(*target).params[index];
                    }
                    if let Some(state) = &self.blocks[target.index()].state {
                        return state.register_of(reg);
                    }
                }
                _ => {}
            }
        }
        None
    }

    /// Stores an operand. May use `rdx`.
    pub fn store_operand(&mut self, to: MemoryOperand, operand: Operand) {
        self.move_to(Location::Memory(to), self.state.location_of(operand));
    }

    pub fn load_static(&mut self, to: Register, offset: u32) {
        self.asm.lea(to, area(offset));
    }
}

/// The operand, if it is an integer constant that an instruction can hold.
pub fn immediate(operand: Operand) -> Option<i32> {
    match operand {
        Operand::Bits(bits, Rep::Val | Rep::I64) => i32::try_from(bits as i64).ok(),
        _ => None,
    }
}
