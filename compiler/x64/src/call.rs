//! Calls, returns, evaluation, and the stack maps of the places where frames wait.
//!
//! Note [Stack checks]
//! Code checks the stack once on each path, before it first calls or loops; the
//! check is also the poll for interrupts. The runtime keeps enough room below
//! the limit for the largest frame, so a callee makes its frame without a check,
//! and a path with no call has no check at all.

use crate::asm::{Alu, Cond, Label, Source, op};
use crate::emit::{Emitter, Mode};
use crate::moves::{Location, place_location};
use crate::regs::{WORDS, area, is_float, low8, machine, mem};
use crate::state::slot_memory;
use iced_x86::Register::{self, EAX, RAX, RSP};
use lazyvm_fleet::{Prim, Rep};
use lazyvm_gc::{Cell, Header, layout, tag};
use lazyvm_lir::abi::SAVED_WORDS;
use lazyvm_lir::abi::{FrameMap, Places, cell};
use lazyvm_lir::{CLOSURE, Callee, Check, Duty, Inst, Low, Operand, Profile, Reg};

/// Where a callee has its closure, and a caller its first result.
const FIRST: Register = WORDS[0];

impl Emitter<'_> {
    /// Records the map of the frame as it waits for the call just emitted.
    fn site(&mut self, preserving: bool) {
        let below = if preserving { SAVED_WORDS + 1 } else { 0 };
        let saved = self
            .state
            .held
            .iter()
            .filter(|_| preserving)
            .filter_map(|&(register, reg)| {
                Some((WORDS.iter().position(|&word| word == register)?, reg))
            });
        let slots = self
            .state
            .slots
            .iter()
            .enumerate()
            .filter_map(|(slot, reg)| Some((below + slot, (*reg)?)));
        let all = saved.chain(slots);
        let mut pinned = [0; 2];
        for (place, &wanted) in pinned.iter_mut().zip(self.code.duty.pinned()) {
            *place = all
                .clone()
                .find(|&(_, reg)| reg == wanted)
                .expect("pinned registers are live")
                .0 as u32;
        }
        let map = FrameMap {
            size_words: below as u32,
            vals: all
                .filter(|(_, reg)| reg.rep() == Rep::Val)
                .map(|(slot, _)| slot as u32)
                .collect(),
            duty: self.code.duty,
            pinned,
            only_updates: !preserving && self.code.only_updates_after(self.pc),
            cell: self.code.cell,
            pc: self.pc as u32,
            next_pc: self.pc as u32 + u32::from(!preserving),
            caller: None,
        };
        self.asm.site(self.sites.len());
        self.sites.push((map, self.state.framed));
    }

    /// Calls one of the runtime's cells. Only `rax` and `rdx` are lost.
    pub fn call_runtime(&mut self, cell: Cell) {
        let floats = self.state.held.iter().any(|held| is_float(held.0));
        self.asm.load_bits(RAX, cell.0.into());
        op!(
            self.asm,
            Call_rm64,
            if floats {
                machine::preserve_all()
            } else {
                machine::preserve_words()
            }
        );
        self.site(true);
    }

    /// Has the runtime run a primitive. The results are left in memory.
    pub fn call_prim(&mut self, prim: Prim, args: &[Operand]) {
        self.pass_in_words(args);
        self.call_runtime(cell::prim(prim));
    }

    pub fn pass_in_words(&mut self, args: &[Operand]) {
        for (index, &arg) in args.iter().enumerate() {
            self.store_operand(machine::word(index), arg);
        }
        self.release_dying();
    }

    /// See Note [Stack checks].
    pub fn poll(&mut self) {
        if !std::mem::replace(&mut self.state.polled, true) {
            let back = self.asm.new_label();
            let slow = self.slow_path(|this| {
                this.call_runtime(cell::POLL);
                this.asm.jump(back);
            });
            self.asm
                .alu(Alu::Cmp, RSP, Source::Mem(machine::stack_limit()));
            self.asm.jump_if(Cond::BELOW, slow);
            self.asm.bind(back);
        }
    }

    /// Ends a round of a loop with one branch, where nothing has to move.
    pub fn poll_and_jump(&mut self, target: Label) {
        if !self.state.polled {
            (self.asm).alu(Alu::Cmp, RSP, Source::Mem(machine::stack_limit()));
            self.asm.jump_if(Cond::ABOVE_EQUAL, target);
            self.call_runtime(cell::POLL);
        }
        self.asm.jump(target);
    }

    fn pass(&mut self, values: &[Operand]) {
        self.move_all(self.passing(values));
    }

    fn passing(&self, values: &[Operand]) -> Vec<(Location, Location)> {
        let mut places = Places::default();
        let moves = values.iter().map(|&value| {
            (
                place_location(places.next(value.rep())),
                self.state.location_of(value),
            )
        });
        moves.collect()
    }

    fn leave(&mut self) {
        if self.state.framed {
            self.asm.drop_frame();
        }
    }

    pub fn call(&mut self, dsts: &[Reg], callee: Callee, args: &[Operand]) {
        self.poll();
        for (register, reg) in self.state.held.clone() {
            if !self.dies(reg) {
                self.spill(register, reg);
            }
        }
        self.pass(args);
        self.state.held.clear();
        self.release_dying();
        self.transfer(callee, args.len() - 1, false);
        self.receive(dsts, |_| true);
    }

    pub fn tail_call(&mut self, callee: Callee, args: &[Operand]) {
        let is_ready = |(to, from): &(Location, Location)| to == from || *from == Location::Nowhere;
        if self.optimising()
            && callee == Callee::Known(self.code.cell)
            && !self.state.framed
            && self.passing(args).iter().all(is_ready)
        {
            return self.poll_and_jump(self.start);
        }
        self.poll();
        self.pass(args);
        self.leave();
        self.transfer(callee, args.len().saturating_sub(1), true);
    }

    /// Calls or jumps, with the arguments in place.
    fn transfer(&mut self, callee: Callee, count: usize, is_jump: bool) {
        if let Callee::Known(cell) = callee {
            return self.transfer_to(cell, is_jump);
        }
        let done = self.asm.new_label();
        let mismatch = self.slow_path(|this| {
            this.transfer_to(cell::apply(count), is_jump);
            this.asm.jump(done);
        });
        op!(self.asm, Test_rm8_imm8, low8(FIRST), tag::OBJECT as i32);
        self.asm.jump_if(Cond::EQUAL, mismatch);
        let expected = Header::function(Cell(0), count as u8, 0, 0).0 as u16;
        op!(self.asm, Movzx_r32_rm16, EAX, mem(FIRST, -1));
        op!(self.asm, Cmp_EAX_imm32, EAX, u32::from(expected));
        self.asm.jump_if(Cond::NOT_EQUAL, mismatch);
        op!(
            self.asm,
            Mov_r32_rm32,
            EAX,
            mem(FIRST, layout::CELL_OFFSET - 1)
        );
        self.enter_closure(self.steady_target(), is_jump);
        self.asm.bind(done);
    }

    fn transfer_to(&mut self, cell: Cell, is_jump: bool) {
        if !self.optimising() || cell != self.code.cell_at(self.entry) {
            self.asm.through_cell(cell, is_jump);
        } else if is_jump {
            self.asm.jump(self.start);
        } else {
            self.asm.call(self.start);
        }
        if !is_jump {
            self.site(false);
        }
    }

    /// Calls or jumps through the cell in `eax`. Baseline code records the cell, and
    /// tier 2 guards a direct call with what it recorded.
    fn enter_closure(&mut self, likely: Option<Cell>, is_jump: bool) {
        if let Mode::Baseline { profile_offset, .. } = self.mode {
            let [entries, last, changes] = Profile::site_offsets(self.code, self.pc)
                .map(|offset| area(profile_offset + offset));
            let same = self.asm.new_label();
            op!(self.asm, Inc_rm32, entries);
            op!(self.asm, Cmp_r32_rm32, EAX, last);
            self.asm.jump_if(Cond::EQUAL, same);
            op!(self.asm, Mov_rm32_r32, last, EAX);
            op!(self.asm, Inc_rm32, changes);
            self.asm.bind(same);
        }
        let generic = |this: &mut Self| {
            this.asm.through_eax(is_jump);
            if !is_jump {
                this.site(false);
            }
        };
        let Some(target) = likely else {
            return generic(self);
        };
        let done = self.asm.new_label();
        let other = self.slow_path(|this| {
            generic(this);
            this.asm.jump(done);
        });
        op!(self.asm, Cmp_EAX_imm32, EAX, target.0);
        self.asm.jump_if(Cond::NOT_EQUAL, other);
        self.transfer_to(target, is_jump);
        self.asm.bind(done);
    }

    pub fn ret(&mut self, values: &[Operand]) {
        if self.code.duty == Duty::Update {
            let thunk = self
                .state
                .register_of(CLOSURE)
                .filter(|&register| register != FIRST)
                .unwrap_or(WORDS[1]);
            self.move_all(vec![
                (Location::Register(FIRST), self.state.location_of(values[0])),
                (
                    Location::Register(thunk),
                    self.state.location_of(Operand::Reg(CLOSURE)),
                ),
            ]);
            self.leave();
            let remember = self.slow_path(|this| {
                this.asm.mov(RAX, thunk);
                op!(this.asm, Jmp_rm64, machine::remember());
            });
            self.asm.store(mem(thunk, 8), FIRST);
            op!(
                self.asm,
                Mov_rm32_imm32,
                mem(thunk, layout::CELL_OFFSET),
                Cell::INDIRECTION.0
            );
            op!(self.asm, Cmp_rm8_imm8, mem(thunk, layout::WATCH_BYTE), 0);
            self.asm.jump_if(Cond::NOT_EQUAL, remember);
        } else {
            self.pass(values);
            self.leave();
        }
        op!(self.asm, Retnq);
    }

    pub fn tail_eval(&mut self, value: Operand) {
        self.pass(&[value]);
        self.leave();
        let evaluated = self.asm.new_label();
        self.jump_if_evaluated(FIRST, evaluated);
        op!(self.asm, Mov_r32_rm32, EAX, mem(FIRST, layout::CELL_OFFSET));
        self.enter_closure(self.steady_target(), true);
        self.asm.bind(evaluated);
        op!(self.asm, Retnq);
    }

    pub fn eval(&mut self, dst: Reg, src: Operand) {
        let from = self.state.location_of(src);
        let register = self.vacant_or(dst, from.as_register().as_slice());
        self.move_to(Location::Register(register), self.state.location_of(src));
        self.release_dying();
        self.define(dst, register);

        let often = self.origin().is_some_and(|it| it.entry_share > 0.5);
        let next_tests = match &self.code.insts[self.pc + 1] {
            next @ Inst::Case { value, .. } => *value == dst && !next.asks_for_tag(dst),
            Inst::Prim {
                prim: Prim::IntUnbox,
                args,
                ..
            } => args[0] == Operand::Reg(dst),
            Inst::Low(Low::Check(Check::Kind(value, _))) => *value == dst,
            _ => false,
        };
        if often {
            self.force_in_line(dst, register);
        } else if matches!(src, Operand::Static(offset) if u64::from(offset) & tag::EVALUATED == 0)
        {
            // A top-level thunk is never replaced by its value.
            let done = self.asm.new_label();
            let slow = self.slow_path(|this| this.force(dst, done));
            let state = mem(register, layout::CELL_OFFSET);
            op!(self.asm, Cmp_rm32_imm8, state, Cell::INDIRECTION.0);
            self.asm.jump_if(Cond::NOT_EQUAL, slow);
            self.asm.load(register, mem(register, 8));
            self.asm.bind(done);
        } else if next_tests {
            self.unforced = Some(dst);
        } else {
            let done = self.asm.new_label();
            let slow = self.slow_path(|this| this.force(dst, done));
            self.jump_if_thunk(register, slow);
            self.asm.bind(done);
        }
    }

    /// For the instruction after an `eval` that left its test to it: evaluates the
    /// thunk in `reg`'s register, and jumps to `retry`. It is a slow path.
    pub fn force_for_previous(&mut self, reg: Reg, retry: Label) {
        self.pc -= 1;
        self.force(reg, retry);
        self.pc += 1;
    }

    /// A slow path that replaces the thunk in `reg`'s register by its value, and jumps to `done`.
    fn force(&mut self, reg: Reg, done: Label) {
        let register = self
            .state
            .register_of(reg)
            .expect("the thunk is in a register");
        let indirection = self.asm.new_label();
        let follow = |this: &mut Self| {
            this.asm.bind(indirection);
            this.asm.load(register, mem(register, 8));
            this.asm.jump(done);
        };
        self.read_state(register, indirection);
        let follows_first = self.origin().is_some_and(|it| it.entry_share < 0.1);
        if follows_first {
            let unevaluated = self.asm.new_label();
            self.asm.jump(unevaluated);
            follow(self);
            self.asm.bind(unevaluated);
        }
        let (framed, mut held) = (self.state.framed, std::mem::take(&mut self.state.held));
        held.retain(|held| held.1 != reg);
        held.iter()
            .for_each(|&(register, reg)| self.spill(register, reg));
        self.asm.mov(FIRST, register);
        self.call_thunk();
        self.asm.mov(register, FIRST);
        for (register, reg) in held {
            self.asm.load(
                register,
                slot_memory(self.state.slot_of(reg).expect("spilled above")),
            );
        }
        if self.state.framed && !framed {
            self.asm.drop_frame();
        }
        self.asm.jump(done);
        if !follows_first {
            follow(self);
        }
    }

    /// Evaluates as a call does, for a place that nearly always finds a thunk.
    fn force_in_line(&mut self, dst: Reg, register: Register) {
        for (register, reg) in std::mem::take(&mut self.state.held) {
            if reg != dst {
                self.spill(register, reg);
            }
        }
        self.asm.mov(FIRST, register);
        let done = self.asm.new_label();
        let indirection = self.slow_path(|this| {
            this.asm.load(FIRST, mem(FIRST, 8));
            this.asm.jump(done);
        });
        self.jump_if_evaluated(FIRST, done);
        if let Some(target) = self.steady_target() {
            let other = self.slow_path(|this| {
                this.read_state(FIRST, indirection);
                this.call_any_thunk();
                this.asm.jump(done);
            });
            op!(
                self.asm,
                Cmp_rm32_imm32,
                mem(FIRST, layout::CELL_OFFSET),
                target.0
            );
            self.call_thunk_if_equal(target, other);
        } else {
            self.read_state(FIRST, indirection);
            self.call_thunk();
        }
        self.asm.bind(done);
        self.define(dst, FIRST);
    }

    /// Loads a thunk's cell into `eax`, unless it is an indirection.
    fn read_state(&mut self, thunk: Register, indirection: Label) {
        op!(self.asm, Mov_r32_rm32, EAX, mem(thunk, layout::CELL_OFFSET));
        op!(self.asm, Test_rm32_r32, EAX, EAX);
        self.asm.jump_if(Cond::EQUAL, indirection);
    }

    fn steady_target(&self) -> Option<Cell> {
        self.origin().and_then(|it| it.steady_target)
    }

    /// Calls the thunk whose cell is in `eax`.
    fn call_thunk(&mut self) {
        let Some(target) = self.steady_target() else {
            return self.call_any_thunk();
        };
        let done = self.asm.new_label();
        let other = self.slow_path(|this| {
            this.call_any_thunk();
            this.asm.jump(done);
        });
        op!(self.asm, Cmp_EAX_imm32, EAX, target.0);
        self.call_thunk_if_equal(target, other);
        self.asm.bind(done);
    }

    fn call_thunk_if_equal(&mut self, target: Cell, other: Label) {
        self.asm.jump_if(Cond::NOT_EQUAL, other);
        if !self.state.polled {
            (self.asm).alu(Alu::Cmp, RSP, Source::Mem(machine::stack_limit()));
            self.asm.jump_if(Cond::BELOW, other);
        }
        self.transfer_to(target, false);
    }

    fn call_any_thunk(&mut self) {
        if !self.state.polled {
            (self.asm).alu(Alu::Cmp, RSP, Source::Mem(machine::stack_limit()));
            op!(self.asm, Cmovb_r32_rm32, EAX, machine::force_cell());
        }
        self.enter_closure(None, false);
    }
}
