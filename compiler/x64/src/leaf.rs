//! Calls primitives as C functions. See Note [Leaves].

use crate::asm::{Cond, op};
use crate::emit::Emitter;
use crate::moves::Location;
use crate::regs::{FLOATS, PRESERVED, is_float, machine};
use iced_x86::Register::{AL, RAX};
use lazyvm_fleet::Prim;
use lazyvm_lir::abi::cell;
use lazyvm_lir::{Operand, Reg};

impl Emitter<'_> {
    pub fn call_libm(&mut self, dst: Reg, prim: Prim, args: &[Operand]) {
        self.shelter_from_c();
        let places = FLOATS.into_iter().map(Location::Register);
        let operands = args.iter().map(|&arg| self.state.location_of(arg));
        self.move_all(places.zip(operands).collect());
        self.call_c(prim);
        self.define(dst, FLOATS[0]);
    }

    /// As [`Emitter::call_prim`], for a leaf that takes the machine.
    pub fn call_leaf(&mut self, prim: Prim, args: &[Operand]) {
        self.pass_in_words(args);
        self.shelter_from_c();
        self.call_c(prim);
        let done = self.asm.new_label();
        let declined = self.slow_path(|this| {
            this.call_runtime(cell::prim(prim));
            this.asm.jump(done);
        });
        op!(self.asm, Test_AL_imm8, AL, 1);
        self.asm.jump_if(Cond::EQUAL, declined);
        self.asm.bind(done);
    }

    /// Puts each value that outlives the instruction in a register that C preserves, or in the frame.
    fn shelter_from_c(&mut self) {
        for (register, reg) in self.state.held.clone() {
            if PRESERVED.contains(&register) || self.dies(reg) {
                continue;
            }
            match PRESERVED
                .into_iter()
                .find(|&it| !is_float(register) && self.is_vacant(it))
            {
                Some(safe) => {
                    self.asm.mov(safe, register);
                    self.state.held.retain(|held| held.0 != register);
                    self.state.held.push((safe, reg));
                }
                None => self.spill(register, reg),
            }
        }
    }

    fn call_c(&mut self, prim: Prim) {
        self.state.held.retain(|held| PRESERVED.contains(&held.0));
        self.asm.load_bits(RAX, cell::prim(prim).0.into());
        op!(self.asm, Call_rm64, machine::call_leaf());
    }
}
