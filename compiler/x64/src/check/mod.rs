//! Checks finished machine code against its LIR, for `--check-facts`.
//!
//! Note [Checking machine code]
//! The checker decodes the final bytes and runs them on symbols: of each register,
//! frame slot and argument word it knows which LIR registers it holds. Where paths
//! meet it keeps what is true of all, until nothing changes. It shares the calling
//! convention and LIR's liveness with the allocator, and nothing else. The emitter's
//! [`Note`]s say only where each LIR instruction starts and where it claims to have
//! put a result, and those claims are checked too.
//!
//! - A machine instruction that computes reads only the operands of its LIR
//!   instruction, or what was computed from them. A primitive reads them all.
//! - Fields, arguments, results and the parameters of join points are exactly in place.
//! - Each call has a map, which gives the frame's true size and holds just the live values.
//! - A call destroys each value that its map does not name, as a collection would.
//!
//! It does not check that the right arithmetic, or the right branch, was chosen.

mod calls;
mod facts;
mod instruction;
#[cfg(test)]
mod tests;

use crate::Compiled;
use crate::asm::{Label, Note};
use facts::{At, Fact, Facts, Place, State};
use iced_x86::{Decoder, DecoderOptions, Mnemonic, OpKind, Register};
use lazyvm_fleet::Prim;
use lazyvm_lir::{BlockId, CLOSURE, Check, Code, Duty, Inst, Low, Operand, Reg, SingleOp};
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::collections::BTreeSet;

/// What the emitter says of the bytes that it made.
pub struct Notes {
    /// The cell whose heat baseline code counts down.
    pub counted: Option<lazyvm_gc::Cell>,
    /// In order, each with its offset.
    pub list: Vec<(u32, Note)>,
    pub start: Label,
    pub blocks: Vec<Label>,
}

type Checked<T = ()> = Result<T, String>;

macro_rules! require {
    ($condition:expr, $($cause:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($cause)+));
        }
    };
}
use require;

#[derive(Clone, Default)]
struct Target {
    /// The index of the label's note.
    note: Option<usize>,
    block: Option<BlockId>,
    is_jumped_to: bool,
    state: Option<State>,
}

struct Checker<'a> {
    code: &'a Code,
    entry: BlockId,
    compiled: &'a Compiled,
    notes: &'a Notes,
    decoder: Decoder<'a>,
    /// By label.
    targets: Vec<Target>,
    /// The labels whose states have changed. An instruction's slow paths, which lie
    /// late, come before the code that they return to, so most code is run once.
    changed: BTreeSet<(usize, Reverse<usize>, Label)>,
    state: State,
    offset: usize,
}

pub fn check(code: &Code, entry: BlockId, compiled: &Compiled, notes: &Notes) -> Checked {
    let mut checker = Checker {
        code,
        entry,
        compiled,
        notes,
        decoder: Decoder::new(
            64,
            &compiled.bytes[..compiled.code_bytes],
            DecoderOptions::NONE,
        ),
        targets: targets(notes),
        changed: BTreeSet::new(),
        state: State::at_entry(code.params_at(entry)),
        offset: 0,
    };
    checker.run().map_err(|cause| {
        let (name, offset) = (&code.name, checker.offset);
        format!(
            "in `{name}` at byte {offset}, for {:?}: {cause}",
            checker.inst()
        )
    })
}

fn targets(notes: &Notes) -> Vec<Target> {
    let mut targets = Vec::new();
    let mut change = |label: Label, change: &dyn Fn(&mut Target)| {
        if targets.len() <= label.index() {
            targets.resize(label.index() + 1, Target::default());
        }
        change(&mut targets[label.index()]);
    };
    for (&label, id) in notes.blocks.iter().zip(0..) {
        change(label, &|target| target.block = Some(BlockId(id)));
    }
    for (index, &(_, note)) in notes.list.iter().enumerate() {
        match note {
            Note::Label(label) => change(label, &|target| target.note = Some(index)),
            Note::Branch(label) | Note::FallsTo(label) => {
                change(label, &|target| target.is_jumped_to = true)
            }
            Note::Step(_) | Note::Define(..) => {}
        }
    }
    targets
}

impl<'a> Checker<'a> {
    fn run(&mut self) -> Checked {
        self.follow(0)?;
        while let Some((_, Reverse(note), label)) = self.changed.pop_first() {
            let state = self.targets[label.index()].state.as_ref();
            self.state.clone_from(state.expect("it has been reached"));
            self.offset = self.notes.list[note].0 as usize;
            self.follow(note + 1)?;
        }
        Ok(())
    }

    /// Runs from the current offset, and from this note, to the next place where paths meet.
    fn follow(&mut self, mut next_note: usize) -> Checked {
        loop {
            let mut branch = None;
            while let Some(&(offset, note)) = self.notes.list.get(next_note)
                && offset as usize <= self.offset
                && branch.is_none()
            {
                require!(
                    offset as usize == self.offset,
                    "{note:?} is inside an instruction"
                );
                next_note += 1;
                match note {
                    Note::Label(label) => {
                        let target = &self.targets[label.index()];
                        if label != self.notes.start
                            && (target.is_jumped_to || target.block.is_some())
                        {
                            return self.go_to(label, self.offset);
                        }
                    }
                    Note::FallsTo(label) => return self.go_to(label, self.offset),
                    Note::Branch(label) => branch = Some(label),
                    Note::Step(pc) => self.step(pc as usize)?,
                    Note::Define(reg, register) => self.define(reg, register)?,
                }
            }
            require!(
                self.offset < self.compiled.code_bytes,
                "the code runs off its end"
            );
            _ = self.decoder.set_position(self.offset);
            self.decoder.set_ip(self.offset as u64);
            let instruction = self.decoder.decode();
            let target = instruction.near_branch_target() as usize;
            match (instruction.mnemonic(), branch) {
                (Mnemonic::Int3, _) => return Ok(()),
                (Mnemonic::Ret, _) => return self.returns(),
                (Mnemonic::Call, _) => self.calls(&instruction)?,
                (Mnemonic::Jmp, Some(label)) if label != self.notes.start => {
                    return self.go_to(label, target);
                }
                (Mnemonic::Jmp, _) => return self.leaves(&instruction),
                (_, Some(label)) if instruction.op0_kind() == OpKind::NearBranch64 => {
                    self.read(Place::Flags)?;
                    match label == self.notes.start {
                        true => self.leaves(&instruction)?,
                        false => self.go_to(label, target)?,
                    }
                }
                _ => self.execute(&instruction)?,
            }
            self.offset = instruction.next_ip() as usize;
        }
    }

    /// The offset of the first instruction that does anything, when control is at this one.
    fn destination(&mut self, mut offset: usize) -> usize {
        for _ in 0..self.compiled.code_bytes {
            if self.decoder.set_position(offset).is_err() {
                break;
            }
            self.decoder.set_ip(offset as u64);
            let instruction = self.decoder.decode();
            offset = match (instruction.mnemonic(), instruction.op0_kind()) {
                (Mnemonic::Nop, _) => instruction.next_ip(),
                (Mnemonic::Jmp, OpKind::NearBranch64) => instruction.near_branch_target(),
                _ => break,
            } as usize;
        }
        offset
    }

    /// Hands a copy of the state to a label, which the bytes say is at `offset`.
    fn go_to(&mut self, label: Label, offset: usize) -> Checked {
        let Target { note, block, .. } = self.targets[label.index()];
        let note = note.filter(|&note| {
            let labelled = self.notes.list[note].0 as usize;
            labelled == offset || self.destination(labelled) == self.destination(offset)
        });
        let note = note.ok_or_else(|| format!("a branch to byte {offset} misses its label"))?;
        let entered = block.map(|block| self.on_entering(block)).transpose()?;
        let (arriving, state) = (
            entered.as_ref().unwrap_or(&self.state),
            &mut self.targets[label.index()].state,
        );
        let is_changed = match state {
            Some(state) => state.meet(arriving),
            None => {
                *state = Some(arriving.clone());
                true
            }
        };
        let pc = match arriving.at {
            At::Block(id) => self.code.block(id).range.start,
            At::Inst(pc) => pc,
            At::Entry | At::Several => 0,
        };
        if is_changed {
            self.changed.insert((pc, Reverse(note), label));
        }
        Ok(())
    }

    fn on_entering(&self, id: BlockId) -> Checked<State> {
        let block = self.code.block(id);
        let mut follows = self.state.at == At::Entry && id == self.entry;
        let mut assigned = Vec::new();
        match self.inst() {
            Some(Inst::Jump { target, args }) => {
                follows = *target == id;
                assigned.extend(block.params.iter().copied().zip(args.iter().copied()));
            }
            Some(exit) => exit.successors(|next| follows |= next == id),
            None => {}
        }
        require!(follows, "it goes to {id:?}, which does not follow");
        let state = self.state.entering(id, &assigned, &block.live_in);
        let mut lost = block.live_in.iter().filter(|&&reg| !state.has(reg));
        match lost.next() {
            Some(reg) => Err(format!("{reg:?} is nowhere on the way to {id:?}")),
            None => Ok(state),
        }
    }

    fn pc(&self) -> Option<usize> {
        match self.state.at {
            At::Inst(pc) => Some(pc),
            _ => None,
        }
    }

    fn inst(&self) -> Option<&'a Inst> {
        self.pc().map(|pc| &self.code.insts[pc])
    }

    /// Ends one LIR instruction, and starts the next.
    fn step(&mut self, pc: usize) -> Checked {
        let follows = match self.state.at {
            At::Block(id) => pc == self.code.block(id).range.start,
            At::Inst(last) => pc == last + 1 && !self.code.insts[last].leaves(),
            At::Entry | At::Several => false,
        };
        require!(follows, "instruction {pc} does not follow");
        match self.inst() {
            Some(Inst::Prim {
                prim: lazyvm_fleet::Prim::ValueTouch,
                ..
            }) => {}
            Some(Inst::Prim { .. } | Inst::Low(_)) => {
                for (index, arg) in self.operands().into_iter().enumerate() {
                    let is_read = self.state.operands_read >> index & 1 == 1;
                    require!(is_read || arg.as_reg().is_none(), "{arg:?} is not read");
                }
            }
            Some(Inst::Alloc { objects, .. }) => {
                let fields = objects.iter().flat_map(|object| &object.fields);
                let words = objects.len() + fields.filter(|&&f| f != Operand::Absent).count();
                require!(
                    self.state.words_stored == words,
                    "not every word is stored once"
                );
            }
            _ => {}
        }
        (
            self.state.at,
            self.state.operands_read,
            self.state.words_stored,
        ) = (At::Inst(pc), 0, 0);
        self.state.retain(|_, fact| matches!(fact, Fact::Holds(_)));
        self.allow_operands();
        Ok(())
    }

    /// Those of the current instruction, if it must read them all.
    fn operands(&self) -> SmallVec<[Operand; 6]> {
        let mut operands = SmallVec::new();
        if let Some(inst @ (Inst::Prim { .. } | Inst::Low(_))) = self.inst() {
            inst.operands(|operand| operands.push(operand));
        }
        operands
    }

    fn allow_operands(&mut self) {
        let Some(inst) = self.inst() else { return };
        let mut operands = SmallVec::<[Reg; 8]>::new();
        inst.operands(|operand| operands.extend(operand.as_reg()));
        if matches!(inst, Inst::Return(_)) && self.code.duty == Duty::Update {
            operands.push(CLOSURE);
        }
        operands.sort_unstable();
        self.state.allow(|reg| operands.binary_search(&reg).is_ok());
    }

    /// Checks the claim that a result is now in a register, or in the flags.
    fn define(&mut self, dst: Reg, register: Register) -> Checked {
        let place = Place::of(register).unwrap_or(Place::Flags);
        let inst = self.inst().ok_or("a result belongs to no instruction")?;
        let is = |fact| self.state.knows(place, fact);
        let is_right = match inst {
            Inst::Move { src, .. } => self.state.holds(place, *src),
            Inst::Eval { src, .. } => self.state.holds(place, *src) || is(Fact::Holds(dst)),
            Inst::Load { .. } => is(Fact::Field),
            Inst::Alloc { .. } => self.new_object(dst).is_some_and(is),
            Inst::Prim {
                prim: Prim::FloatToBits | Prim::FloatFromBits | Prim::ValuePeek | Prim::ValueKind,
                ..
            }
            | Inst::Low(Low::Single {
                op: SingleOp::Copy | SingleOp::FromBits,
                ..
            }) => self.read(place).is_ok(),
            _ => is(Fact::Computed),
        };
        require!(is_right, "{dst:?} is not in {place:?}");
        self.bind(dst, place);
        Ok(())
    }

    /// Gives an LIR register a new value, which only this place holds.
    fn bind(&mut self, reg: Reg, place: Place) {
        self.state.retain(|_, fact| fact != Fact::Holds(reg));
        self.state.set(place, &[Fact::Holds(reg), Fact::Allowed]);
    }

    /// A use of a place, other than to copy it to another.
    fn read(&mut self, place: Place) -> Checked {
        let facts = self.state.get(place);
        self.consume(&facts)
            .map_err(|cause| format!("{place:?} {cause}"))
    }

    fn consume(&mut self, facts: &Facts) -> Checked {
        require!(
            facts.contains(&Fact::Allowed),
            "is read, but holds no operand: {facts:?}"
        );
        for (index, arg) in self.operands().into_iter().enumerate() {
            let is_it = Fact::of(arg).is_some_and(|fact| facts.contains(&fact));
            self.state.operands_read |= u32::from(is_it) << index;
        }
        Ok(())
    }

    /// The value that the current instruction may evaluate. An `eval` or a peek can leave that to
    /// the instruction after it.
    fn forced(&self) -> Option<Reg> {
        let pc = self.pc()?;
        let subject = match &self.code.insts[pc] {
            Inst::Eval { dst, .. } => return Some(*dst),
            Inst::Case { value, .. } | Inst::Low(Low::Check(Check::Kind(value, _))) => *value,
            Inst::Prim {
                prim: Prim::IntUnbox,
                args,
                ..
            } => args[0].as_reg()?,
            _ => return None,
        };
        let previous = &self.code.insts[pc.checked_sub(1)?];
        let is_left = match previous {
            Inst::Eval { dst, .. } => *dst == subject,
            Inst::Prim {
                dsts,
                prim: Prim::ValuePeek,
                ..
            } => dsts[0] == subject && self.code.insts[pc].asks_for_tag(subject),
            _ => false,
        };
        is_left.then_some(subject)
    }
}
