//! Arithmetic on raw floats of either precision.

use crate::asm::{Cond, op};
use crate::emit::Emitter;
use crate::moves::Location;
use crate::regs::{SCRATCH_FLOAT, low32};
use iced_x86::Code as Op;
use iced_x86::Register::{self, EAX, RAX};
use lazyvm_fleet::Prim;
use lazyvm_lir::{Operand, Reg, SingleOp};

#[derive(Clone, Copy)]
pub enum Precision {
    Single,
    Double,
}

impl Precision {
    fn choose<T>(self, single: T, double: T) -> T {
        match self {
            Precision::Single => single,
            Precision::Double => double,
        }
    }
}

impl Emitter<'_> {
    /// Arithmetic or a comparison.
    pub fn float(&mut self, dst: Reg, prim: Prim, precision: Precision, args: &[Operand]) {
        use Op::*;
        let sign: u64 = precision.choose(1 << 31, 1 << 63);
        let code = match prim {
            Prim::FloatAdd => precision.choose(Addss_xmm_xmmm32, Addsd_xmm_xmmm64),
            Prim::FloatSub => precision.choose(Subss_xmm_xmmm32, Subsd_xmm_xmmm64),
            Prim::FloatMul => precision.choose(Mulss_xmm_xmmm32, Mulsd_xmm_xmmm64),
            Prim::FloatDiv => precision.choose(Divss_xmm_xmmm32, Divsd_xmm_xmmm64),
            Prim::FloatSqrt => {
                let code = precision.choose(Sqrtss_xmm_xmmm32, Sqrtsd_xmm_xmmm64);
                return self.in_place(dst, args, |this, r| op!(this.asm, (code), r, r));
            }
            Prim::FloatNeg => return self.float_sign(dst, Xorps_xmm_xmmm128, sign, args),
            Prim::FloatAbs => return self.float_sign(dst, Andps_xmm_xmmm128, !sign, args),
            _ => return self.float_compare(dst, prim, precision, args),
        };
        let (a, b) = match prim {
            Prim::FloatAdd | Prim::FloatMul => self.commuted(args),
            _ => (args[0], args[1]),
        };
        let b = self.float_source(b);
        self.in_place(dst, &[a], |this, register| this.apply(code, register, b));
    }

    pub fn single(&mut self, dst: Reg, op: SingleOp, args: &[Operand]) {
        match op {
            SingleOp::Like(prim) => self.float(dst, prim, Precision::Single, args),
            SingleOp::Copy | SingleOp::FromBits => self.in_place(dst, args, |_, _| {}),
            SingleOp::Narrow => self.in_place(dst, args, |this, r| {
                op!(this.asm, Cvtsd2ss_xmm_xmmm64, r, r)
            }),
            SingleOp::Widen => self.in_place(dst, args, |this, r| {
                op!(this.asm, Cvtss2sd_xmm_xmmm32, r, r)
            }),
            SingleOp::ToBits => {
                let (single, register) = (self.in_register(args[0]), self.vacant(dst));
                op!(self.asm, Movd_rm32_xmm, low32(register), single);
                self.define(dst, register);
            }
        }
    }

    /// The second operand of an instruction: a register, or memory.
    fn float_source(&mut self, operand: Operand) -> Location {
        match self.state.location_of(operand) {
            Location::Bits(bits) => Location::Memory(self.asm.constant(bits)),
            slot @ Location::Memory(_) => slot,
            _ => Location::Register(self.in_register(operand)),
        }
    }

    fn apply(&mut self, code: Op, first: Register, second: Location) {
        match second {
            Location::Register(second) => op!(self.asm, (code), first, second),
            Location::Memory(second) => op!(self.asm, (code), first, second),
            _ => unreachable!("a float source is a register or memory"),
        }
    }

    fn float_sign(&mut self, dst: Reg, code: Op, mask: u64, args: &[Operand]) {
        self.in_place(dst, args, |this, register| {
            this.asm.load_bits(SCRATCH_FLOAT, mask);
            op!(this.asm, (code), register, SCRATCH_FLOAT);
        });
    }

    fn float_compare(&mut self, dst: Reg, prim: Prim, precision: Precision, args: &[Operand]) {
        use Prim::*;
        if matches!(prim, FloatEq | FloatNe) {
            let (a, b) = (self.in_register(args[0]), self.in_register(args[1]));
            let register = self.bool_register(dst);
            let code = precision.choose(Op::Cmpss_xmm_xmmm32_imm8, Op::Cmpsd_xmm_xmmm64_imm8);
            self.asm.mov(SCRATCH_FLOAT, a);
            op!(self.asm, (code), SCRATCH_FLOAT, b, 0);
            op!(self.asm, Movd_rm32_xmm, EAX, SCRATCH_FLOAT);
            op!(self.asm, Test_rm32_r32, EAX, EAX);
            let cond = if prim == FloatEq {
                Cond::NOT_EQUAL
            } else {
                Cond::EQUAL
            };
            return self.deliver_bool(dst, register, cond);
        }
        // An unordered comparison sets the carry flag, so "above" is false for a NaN.
        let greater = usize::from(matches!(prim, FloatLt | FloatLe));
        let (a, b) = (
            self.in_register(args[greater]),
            self.float_source(args[1 - greater]),
        );
        let register = self.bool_register(dst);
        self.apply(
            precision.choose(Op::Ucomiss_xmm_xmmm32, Op::Ucomisd_xmm_xmmm64),
            a,
            b,
        );
        let cond = if matches!(prim, FloatGt | FloatLt) {
            Cond::ABOVE
        } else {
            Cond::ABOVE_EQUAL
        };
        self.deliver_bool(dst, register, cond);
    }

    pub fn float_to_bits32(&mut self, dst: Reg, args: &[Operand]) {
        let operand = self.state.location_of(args[0]);
        self.move_to(Location::Register(SCRATCH_FLOAT), operand);
        op!(self.asm, Cvtsd2ss_xmm_xmmm64, SCRATCH_FLOAT, SCRATCH_FLOAT);
        let register = self.vacant(dst);
        op!(self.asm, Movd_rm32_xmm, low32(register), SCRATCH_FLOAT);
        self.define(dst, register);
    }

    /// Each half of the word converts exactly, so only their sum rounds.
    pub fn word_to_float(&mut self, dst: Reg, args: &[Operand]) {
        let (word, register) = (self.in_register(args[0]), self.vacant(dst));
        let scale = self.asm.constant(2_f64.powi(32).to_bits());
        op!(self.asm, Mov_r32_rm32, EAX, low32(word));
        self.asm.load_bits(SCRATCH_FLOAT, 0);
        op!(self.asm, Cvtsi2sd_xmm_rm64, SCRATCH_FLOAT, RAX);
        self.asm.mov(RAX, word);
        op!(self.asm, Shr_rm64_imm8, RAX, 32);
        self.asm.load_bits(register, 0);
        op!(self.asm, Cvtsi2sd_xmm_rm64, register, RAX);
        op!(self.asm, Mulsd_xmm_xmmm64, register, scale);
        op!(self.asm, Addsd_xmm_xmmm64, register, SCRATCH_FLOAT);
        self.define(dst, register);
    }
}
