//! Checks arguments, results and stack maps, wherever control leaves the code.

use super::facts::{At, Fact, Place};
use super::instruction::{COMPUTED, offset_from};
use super::{Checked, Checker, require};
use crate::regs::{AREA, FLOATS, PRESERVED, WORDS, is_float, machine};
use iced_x86::Register::{RAX, RDX};
use iced_x86::{Instruction, MemoryOperand, OpKind};
use lazyvm_fleet::{Prim, Raise, Rep};
use lazyvm_gc::{Cell, Value};
use lazyvm_lir::abi::SAVED_WORDS;
use lazyvm_lir::abi::cell;
use lazyvm_lir::{CLOSURE, Callee, Duty, Inst, Low, Operand, Reg};

const CELL: Place = Place::Register(RAX);

/// Which registers a call keeps.
#[derive(Clone, Copy, PartialEq)]
enum Keeps {
    Nothing,
    Words,
    All,
}

fn goes_through(instruction: &Instruction, helper: MemoryOperand) -> bool {
    instruction.op0_kind() == OpKind::Memory
        && offset_from(AREA, instruction) == Some(helper.displacement)
}

impl Checker<'_> {
    pub(super) fn returns(&mut self) -> Checked {
        self.has_no_frame()?;
        match self.inst() {
            Some(Inst::Return(values)) => self.passes(values),
            Some(Inst::TailEval(value)) => self.passes(&[*value]),
            _ => Err("it returns".into()),
        }
    }

    /// A jump out of the code, or to its start.
    pub(super) fn leaves(&mut self, instruction: &Instruction) -> Checked {
        if goes_through(instruction, machine::remember()) {
            let is_thunk = self.state.knows(CELL, Fact::Holds(CLOSURE));
            require!(
                is_thunk && self.code.duty == Duty::Update,
                "no updated thunk is remembered"
            );
            return self.returns();
        }
        if goes_through(instruction, machine::enter_runtime()) {
            if self.asks_for(cell::FAULT) {
                return Ok(());
            }
            let is_own = self.notes.counted.is_some_and(|cell| self.asks_for(cell));
            require!(
                is_own && self.state.at == At::Entry,
                "it leaves for the runtime"
            );
            self.has_no_frame()?;
            let params = self.code.params_at(self.entry).iter();
            return self.passes(&params.map(|&reg| Operand::Reg(reg)).collect::<Vec<_>>());
        }
        self.has_no_frame()?;
        match self.inst() {
            Some(Inst::TailCall { callee, args }) => self.transfers(instruction, *callee, args),
            Some(Inst::TailEval(value)) => self.transfers(instruction, Callee::Unknown, &[*value]),
            Some(Inst::Jump { target, args }) => {
                let block = self.code.block(*target);
                let callee = Callee::Known(block.cell.ok_or("the join point has no cell")?);
                let passed = block.live_in.iter().map(|&reg| {
                    let index = block.params.iter().position(|&param| param == reg);
                    index.map_or(Operand::Reg(reg), |index| args[index])
                });
                self.transfers(instruction, callee, &passed.collect::<Vec<_>>())
            }
            _ => Err("it jumps away".into()),
        }
    }

    pub(super) fn calls(&mut self, instruction: &Instruction) -> Checked {
        let return_offset = instruction.next_ip() as u32;
        if goes_through(instruction, machine::remember()) {
            self.read(CELL)?;
            let lost = [Place::Register(RDX), Place::Flags];
            self.state.retain(|place, _| !lost.contains(&place));
            return Ok(());
        }
        if goes_through(instruction, machine::unbox_big()) {
            let (value, lost) = (Place::Register(RAX), Place::Register(RDX));
            self.read(value)?;
            self.state.retain(|place, _| place != lost);
            self.state.set(value, COMPUTED);
            self.state.set(Place::Flags, COMPUTED);
            return Ok(());
        }
        if goes_through(instruction, machine::call_leaf()) {
            return self.calls_leaf();
        }
        if goes_through(instruction, machine::preserve_words()) {
            return self.calls_runtime(return_offset, Keeps::Words);
        }
        if goes_through(instruction, machine::preserve_all()) {
            return self.calls_runtime(return_offset, Keeps::All);
        }
        let (pc, forced) = (
            self.pc().ok_or("a call belongs to no instruction")?,
            self.forced(),
        );
        let (callee, args, results) = match (&self.code.insts[pc], &forced) {
            (Inst::Call { dsts, callee, args }, _) => (*callee, &args[..], &dsts[..]),
            (_, Some(thunk)) => (
                Callee::Unknown,
                &[Operand::Reg(*thunk)][..],
                std::slice::from_ref(thunk),
            ),
            _ => return Err("it calls".into()),
        };
        self.transfers(instruction, callee, args)?;
        let is_done = matches!(self.code.insts[pc], Inst::Call { .. } | Inst::Eval { .. });
        let next_pc = pc + usize::from(is_done);
        self.waits(return_offset, Keeps::Nothing, next_pc, next_pc, results)?;
        for (&reg, place) in results
            .iter()
            .zip(Place::convention(results.iter().map(|r| r.rep())))
        {
            self.bind(reg, place);
        }
        Ok(())
    }

    fn calls_leaf(&mut self) -> Checked {
        let Some(Inst::Prim { dsts, prim, args }) = self.inst() else {
            return Err("it calls a leaf".into());
        };
        let is_right = lazyvm_lir::abi::is_leaf(*prim) && self.asks_for(cell::prim(*prim));
        require!(is_right, "it calls another leaf");
        match prim.calls_libm() {
            true => self.passes(args)?,
            false => self.passes_in_words(args)?,
        }
        self.state.operands_read = u32::MAX;
        self.state.retain(|place, _| match place {
            Place::Register(register) => PRESERVED.contains(&register),
            other => other != Place::Flags,
        });
        if prim.calls_libm() {
            self.state.set(Place::Register(FLOATS[0]), COMPUTED);
            return Ok(());
        }
        self.state.set(Place::Register(RAX), COMPUTED);
        // Each word has a result, or still has its operand if the leaf has declined.
        for word in (0..dsts.len() as u32).map(Place::Word) {
            let mut facts = self.state.get(word);
            facts.retain(|fact| !COMPUTED.contains(fact));
            facts.extend_from_slice(COMPUTED);
            self.state.set(word, &facts);
        }
        Ok(())
    }

    fn passes_in_words(&self, args: &[Operand]) -> Checked {
        for (&arg, place) in args.iter().zip((0..).map(Place::Word)) {
            require!(self.state.holds(place, arg), "{arg:?} is not in {place:?}");
        }
        Ok(())
    }

    fn calls_runtime(&mut self, return_offset: u32, keeps: Keeps) -> Checked {
        let pc = self.pc().ok_or("a call belongs to no instruction")?;
        let in_words = |args: &[Operand]| self.passes_in_words(args);
        let size = |words: usize| [Operand::Bits(words as u64, Rep::I64)];
        match &self.code.insts[pc] {
            Inst::Prim { dsts, prim, args } if self.asks_for(cell::prim(*prim)) => {
                in_words(args)?;
                self.waits(return_offset, keeps, pc, pc + 1, dsts)?;
                self.state.operands_read = u32::MAX;
                for index in 0..dsts.len() as u32 {
                    self.state.set(Place::Word(index), COMPUTED);
                }
                return Ok(());
            }
            Inst::Prim {
                prim: Prim::RefNew, ..
            } if self.asks_for(cell::COLLECT) => in_words(&size(2))?,
            Inst::Prim {
                prim: Prim::MemoNew,
                ..
            } if self.asks_for(cell::COLLECT) => in_words(&size(3))?,
            Inst::Alloc { size_words, .. } if self.asks_for(cell::COLLECT) => {
                in_words(&size(*size_words))?
            }
            Inst::Raise(value)
                if self.asks_for(cell::RAISE) || self.asks_for(cell::RAISE_AGAIN) =>
            {
                in_words(&[*value])?
            }
            Inst::Low(Low::Check(_)) if self.asks_for(cell::RAISE) => in_words(
                Value::small(Raise::Index as i64)
                    .map(Operand::value)
                    .as_slice(),
            )?,
            Inst::Burn if self.asks_for(cell::OUT_OF_FUEL) => {}
            _ if self.asks_for(cell::POLL) => {}
            _ => return Err("it calls the runtime for something else".into()),
        }
        self.waits(return_offset, keeps, pc, pc, &[])
    }

    fn asks_for(&self, cell: Cell) -> bool {
        self.state.knows(CELL, Fact::Bits(cell.0.into()))
    }

    fn has_no_frame(&self) -> Checked {
        require!(
            self.state.frame_words == Some(0),
            "it leaves its frame behind"
        );
        Ok(())
    }

    fn passes(&self, values: &[Operand]) -> Checked {
        let places = Place::convention(values.iter().map(|value| value.rep()));
        for (&value, place) in values.iter().zip(places) {
            require!(
                self.state.holds(place, value),
                "{value:?} is not in {place:?}"
            );
        }
        Ok(())
    }

    /// Checks the target and the arguments of a call or a tail call.
    fn transfers(
        &mut self,
        instruction: &Instruction,
        callee: Callee,
        args: &[Operand],
    ) -> Checked {
        let is_own = instruction.op0_kind() == OpKind::NearBranch64;
        if is_own {
            require!(
                instruction.near_branch_target() == 0,
                "it calls into the middle of itself"
            );
        } else {
            let address = (instruction.memory_base(), instruction.memory_index());
            require!(address == (AREA, RAX), "it does not go through a cell");
            self.read_address(instruction)?;
        }
        match callee {
            Callee::Known(cell) if is_own => {
                require!(cell == self.code.cell_at(self.entry), "it calls itself");
            }
            Callee::Known(cell) => {
                require!(self.asks_for(cell), "it calls another cell");
            }
            Callee::Unknown => {}
        }
        self.passes(args)
    }

    /// Checks the map of a frame that waits, and forgets all that a collection may spoil.
    /// What is live before `live_at` must survive, but for the call's `results`.
    fn waits(
        &mut self,
        return_offset: u32,
        keeps: Keeps,
        next_pc: usize,
        live_at: usize,
        results: &[Reg],
    ) -> Checked {
        let frames = &self.compiled.frames;
        let found = frames.binary_search_by_key(&return_offset, |frame| frame.0);
        let map = &frames[found.map_err(|_| "the call has no stack map")?].1;
        // The stub's frame has a word for each register, and then comes our return address.
        let below = if keeps == Keeps::Nothing {
            0
        } else {
            SAVED_WORDS as u32 + 1
        };
        let size = self.state.frame_words.map(|words| below + words);
        require!(
            size == Some(map.size_words),
            "the map's size is {}, not {size:?}",
            map.size_words
        );
        let is_ours =
            (map.cell, map.duty, map.next_pc) == (self.code.cell, self.code.duty, next_pc as u32);
        require!(is_ours, "the map is of another place: {map:?}");
        let only_updates = self.code.duty == Duty::Update
            && keeps == Keeps::Nothing
            && (self.code.insts[next_pc..].iter().find(|inst| inst.leaves()))
                .is_some_and(|exit| matches!(exit, Inst::Return(values) if results.iter().any(|&reg| values[0] == Operand::Reg(reg))));
        require!(
            only_updates || !map.only_updates,
            "the frame has more to do than to update"
        );

        let place = |index: u32| match (index.checked_sub(below), WORDS.get(index as usize)) {
            (Some(word), _) => self.slot(word),
            (None, Some(&register)) => Ok(Place::Register(register)),
            (None, None) => Err(format!("word {index} of the stub's frame holds no value")),
        };
        for (&reg, &index) in self.code.duty.pinned().iter().zip(&map.pinned) {
            let is_there = self.state.knows(place(index)?, Fact::Holds(reg));
            require!(is_there, "the map pins word {index}, which is not {reg:?}");
        }
        let mut roots = map
            .vals
            .iter()
            .map(|&index| place(index))
            .collect::<Checked<Vec<_>>>()?;
        roots.sort_unstable();
        require!(
            roots.windows(2).all(|pair| pair[0] != pair[1]),
            "the map names a word twice"
        );

        let mut live = self.code.live_before(live_at);
        results.iter().for_each(|&reg| live.remove(reg));
        let mut needed: Vec<Reg> = live
            .members()
            .iter()
            .copied()
            .filter(|reg| reg.rep() == Rep::Val)
            .collect();
        needed.sort_unstable();
        let mut is_mapped = vec![false; needed.len()];
        for &root in &roots {
            let facts = self.state.get(root);
            let held = facts.iter().filter_map(|fact| match fact {
                Fact::Holds(reg) => needed.binary_search(reg).ok(),
                _ => None,
            });
            let count = held.inspect(|&index| is_mapped[index] = true).count();
            require!(
                count > 0,
                "the map names {root:?}, which holds no live value: {facts:?}"
            );
        }
        if let Some(index) = is_mapped.iter().position(|&is_mapped| !is_mapped) {
            return Err(format!("the map lacks {:?}", needed[index]));
        }

        self.state.retain(|place, fact| {
            let is_kept = match place {
                Place::Slot(_) => true,
                Place::Register(register) if is_float(register) => {
                    keeps == Keeps::All && FLOATS.contains(&register)
                }
                Place::Register(register) => keeps != Keeps::Nothing && WORDS.contains(&register),
                Place::Flags | Place::Word(_) | Place::Float(_) => false,
            };
            is_kept && matches!(fact, Fact::Holds(reg) if reg.rep() != Rep::Val || roots.binary_search(&place).is_ok())
        });
        self.allow_operands();
        Ok(())
    }
}
