//! Selects instructions for each primitive, and does those on raw integers.

use crate::asm::{Alu, Cond, Label, Source, op};
use crate::emit::Emitter;
use crate::float::Precision::Double;
use crate::moves::Location;
use crate::regs::{indexed, machine, mem};
use crate::state::immediate;
use iced_x86::Code as Op;
use iced_x86::Register::{self, RAX, RCX, RDX};
use lazyvm_fleet::{Prim, Rep};
use lazyvm_lir::abi::is_leaf;
use lazyvm_lir::{Operand, Reg};

/// The four signed divisions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Division {
    Quot,
    Rem,
    Div,
    Mod,
}

/// A divisor that is above zero.
#[derive(Clone, Copy)]
pub enum Divisor {
    Constant(u64),
    Register(Register),
}

/// Whether the host has the bit counts and the rounding that came after the first x86-64.
fn modern() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

impl Emitter<'_> {
    pub fn prim(&mut self, dsts: &[Reg], prim: Prim, args: &[Operand]) {
        use Division::*;
        use Prim::*;
        let dst = || dsts[0];
        match prim {
            IntAdd => self.binary(dst(), Alu::Add, args),
            IntSub => self.binary(dst(), Alu::Sub, args),
            IntAnd => self.binary(dst(), Alu::And, args),
            IntOr => self.binary(dst(), Alu::Or, args),
            IntXor => self.binary(dst(), Alu::Xor, args),
            IntMul => self.multiply(dst(), args),
            IntQuot => self.int_divide(dst(), prim, Quot, args),
            IntRem => self.int_divide(dst(), prim, Rem, args),
            IntDiv => self.int_divide(dst(), prim, Div, args),
            IntMod => self.int_divide(dst(), prim, Mod, args),
            WordQuot | WordRem => self.word_divide(dst(), prim, args),
            IntShl => self.shift(dst(), [Op::Shl_rm64_imm8, Op::Shl_rm64_CL], args),
            IntShr => self.shift(dst(), [Op::Sar_rm64_imm8, Op::Sar_rm64_CL], args),
            WordShr => self.shift(dst(), [Op::Shr_rm64_imm8, Op::Shr_rm64_CL], args),
            IntPopCount if modern() => self.unary(dst(), Op::Popcnt_r64_rm64, args),
            IntClz if modern() => self.unary(dst(), Op::Lzcnt_r64_rm64, args),
            IntCtz if modern() => self.unary(dst(), Op::Tzcnt_r64_rm64, args),
            IntEq => self.int_compare(dst(), Cond::EQUAL, args),
            IntNe => self.int_compare(dst(), Cond::NOT_EQUAL, args),
            IntLt => self.int_compare(dst(), Cond::LESS, args),
            IntLe => self.int_compare(dst(), Cond::LESS_EQUAL, args),
            IntGt => self.int_compare(dst(), Cond::GREATER, args),
            IntGe => self.int_compare(dst(), Cond::GREATER_EQUAL, args),
            WordLt => self.int_compare(dst(), Cond::BELOW, args),
            WordLe => self.int_compare(dst(), Cond::BELOW_EQUAL, args),
            ValueSame => self.int_compare(dst(), Cond::EQUAL, args),

            FloatAdd | FloatSub | FloatMul | FloatDiv | FloatNeg | FloatAbs | FloatSqrt
            | FloatEq | FloatNe | FloatLt | FloatLe | FloatGt | FloatGe => {
                self.float(dst(), prim, Double, args)
            }
            _ if prim.calls_libm() => self.call_libm(dst(), prim, args),
            FloatRound | FloatFloor | FloatCeil if modern() => {
                let mode = [FloatRound, FloatFloor, FloatCeil]
                    .iter()
                    .position(|&p| p == prim)
                    .unwrap_or(0) as i32;
                self.in_place(dst(), args, |this, r| {
                    op!(this.asm, Roundsd_xmm_xmmm64_imm8, r, r, 8 + mode)
                });
            }
            FloatNarrow => self.in_place(dst(), args, |this, r| {
                op!(this.asm, Cvtsd2ss_xmm_xmmm64, r, r);
                op!(this.asm, Cvtss2sd_xmm_xmmm32, r, r);
            }),
            FloatToBits | FloatFromBits => self.in_place(dst(), args, |_, _| {}),
            FloatFromBits32 => self.in_place(dst(), args, |this, r| {
                op!(this.asm, Cvtss2sd_xmm_xmmm32, r, r)
            }),
            FloatToBits32 => self.float_to_bits32(dst(), args),
            FloatToInt => self.unary(dst(), Op::Cvttsd2si_r64_xmmm64, args),
            WordToFloat => self.word_to_float(dst(), args),
            IntToFloat => self.unary(dst(), Op::Cvtsi2sd_xmm_rm64, args),

            IntBox => self.box_int(dst(), args),
            IntUnbox => self.unbox_int(dst(), args),
            IntegerAdd | IntegerSub | IntegerMul | IntegerAnd | IntegerOr | IntegerXor => {
                self.integer_binary(dst(), prim, args)
            }
            IntegerQuot => self.integer_divide(dsts, prim, &[Quot], args),
            IntegerRem => self.integer_divide(dsts, prim, &[Rem], args),
            IntegerDiv => self.integer_divide(dsts, prim, &[Div], args),
            IntegerMod => self.integer_divide(dsts, prim, &[Mod], args),
            IntegerQuotRem => self.integer_divide(dsts, prim, &[Quot, Rem], args),
            IntegerDivMod => self.integer_divide(dsts, prim, &[Div, Mod], args),
            IntegerEq => self.integer_compare(dst(), prim, Cond::EQUAL, args),
            IntegerNe => self.integer_compare(dst(), prim, Cond::NOT_EQUAL, args),
            IntegerLt => self.integer_compare(dst(), prim, Cond::LESS, args),
            IntegerLe => self.integer_compare(dst(), prim, Cond::LESS_EQUAL, args),
            IntegerFromWord => self.integer_from_word(dst(), args),
            IntegerToFloat => self.integer_to_float(dst(), args),

            FloatUnbox | ValuePeek | ValueIsEvaluated | ValueIsSmall | ValueIsFloat
            | AssertEvaluated | ConTag | ConFromTag => self.inspect(dsts, prim, args[0]),
            ValueKind => self.value_kind(dst(), args[0]),
            ConField => self.con_field(dst(), args),
            RefNew | MemoNew | RefRead | RefWrite => self.reference(dsts, prim, args),
            ArrayLength | ArrayIndex | ArrayRead | ArrayWrite => self.array(dsts, prim, args),
            BytesLength => self.bytes(dsts, prim, 0, args),
            BytesIndex8 | BytesRead8 | BytesReadFlag | BytesWrite8 => {
                self.bytes(dsts, prim, 1, args)
            }
            BytesIndex16 | BytesRead16 | BytesWrite16 => self.bytes(dsts, prim, 2, args),
            BytesIndex32 | BytesRead32 | BytesWrite32 => self.bytes(dsts, prim, 4, args),
            BytesIndex64 | BytesRead64 | BytesWrite64 => self.bytes(dsts, prim, 8, args),
            SysBarrier | ValueTouch => {}
            SysKeepTrace if self.code.raises_again_at(self.pc) => {}
            MaskGet => {
                let register = self.vacant(dst());
                self.asm.load(register, machine::mask());
                self.define(dst(), register);
            }
            MaskSet => self.set_mask(args),
            // The runtime has every primitive, so a row needs no case here to be right.
            _ => {
                match is_leaf(prim) {
                    true => self.call_leaf(prim, args),
                    false => self.call_prim(prim, args),
                }
                for (index, &dst) in dsts.iter().enumerate() {
                    let register = self.vacant(dst);
                    self.asm.load(register, machine::word(index));
                    self.define(dst, register);
                }
            }
        }
    }

    /// Only unmasking can deliver an exception, and only if one may be waiting.
    fn set_mask(&mut self, args: &[Operand]) {
        const HIGHEST: i32 = 2;
        if let Some(1..=HIGHEST) = immediate(args[0]) {
            return self.store_operand(machine::mask(), args[0]);
        }
        let level = self.in_register(args[0]);
        let (slow, done) = self.fallback(Prim::MaskSet, args, &[]);
        if immediate(args[0]) != Some(0) {
            self.asm.alu(Alu::Cmp, level, Source::Imm(HIGHEST));
            self.asm.jump_if(Cond::ABOVE, slow);
        }
        op!(self.asm, Cmp_rm64_imm8, machine::has_thrown(), 0);
        self.asm.jump_if(Cond::NOT_EQUAL, slow);
        self.asm.store(machine::mask(), level);
        self.asm.bind(done);
    }

    /// A slow path that leaves the whole primitive to the runtime, and then goes to
    /// the second label with the results in `registers`. The operands must be intact.
    pub fn fallback(
        &mut self,
        prim: Prim,
        args: &[Operand],
        registers: &[Register],
    ) -> (Label, Label) {
        let done = self.asm.new_label();
        let slow = self.slow_path(|this| {
            this.call_prim(prim, args);
            for (index, &register) in registers.iter().enumerate() {
                this.asm.load(register, machine::word(index));
            }
            this.asm.jump(done);
        });
        (slow, done)
    }

    /// The operands of a commutative operation, with the one to overwrite first.
    pub fn commuted(&self, args: &[Operand]) -> (Operand, Operand) {
        let rank = |operand: Operand| {
            operand
                .as_reg()
                .map(|reg| self.dies(reg) && self.state.register_of(reg).is_some())
        };
        if rank(args[1]) > rank(args[0]) {
            (args[1], args[0])
        } else {
            (args[0], args[1])
        }
    }

    /// Copies the first operand to the result's register, and changes it there.
    pub fn in_place(
        &mut self,
        dst: Reg,
        args: &[Operand],
        change: impl FnOnce(&mut Self, Register),
    ) {
        let register = self.vacant_or(
            dst,
            self.state.location_of(args[0]).as_register().as_slice(),
        );
        self.move_to(
            Location::Register(register),
            self.state.location_of(args[0]),
        );
        change(self, register);
        self.define(dst, register);
    }

    fn unary(&mut self, dst: Reg, code: Op, args: &[Operand]) {
        let operand = self.in_register(args[0]);
        let register = self.vacant_or(dst, &[operand]);
        if code == Op::Cvtsi2sd_xmm_rm64 {
            // The conversion writes half the register, and would wait for the other half.
            self.asm.load_bits(register, 0);
        }
        op!(self.asm, (code), register, operand);
        self.define(dst, register);
    }

    fn binary(&mut self, dst: Reg, alu: Alu, args: &[Operand]) {
        let (a, b) = if alu == Alu::Sub {
            (args[0], args[1])
        } else {
            self.commuted(args)
        };
        let b = self.source(b);
        let Some(a) = self.state.location_of(a).as_register() else {
            return self.in_place(dst, &[a], |this, register| this.asm.alu(alu, register, b));
        };
        self.pinned.push(a);
        let register = self.vacant_or(dst, &[a]);
        match (alu, b) {
            (Alu::Add, Source::Imm(n)) if register != a => self.asm.lea(register, mem(a, n)),
            (Alu::Sub, Source::Imm(n)) if register != a && n != i32::MIN => {
                self.asm.lea(register, mem(a, -n))
            }
            (Alu::Add, Source::Reg(b)) if register != a => {
                self.asm.lea(register, indexed(a, b, 1, 0))
            }
            _ => {
                self.asm.mov(register, a);
                self.asm.alu(alu, register, b);
            }
        }
        self.define(dst, register);
    }

    fn multiply(&mut self, dst: Reg, args: &[Operand]) {
        let (a, b) = self.commuted(args);
        let b = self.source(b);
        let Source::Imm(n) = b else {
            return self.in_place(dst, &[a], |this, r| match b {
                Source::Mem(b) => op!(this.asm, Imul_r64_rm64, r, b),
                Source::Reg(b) => op!(this.asm, Imul_r64_rm64, r, b),
                Source::Imm(_) => unreachable!("a constant has its own form"),
            });
        };
        let a = self.in_register(a);
        let register = self.vacant_or(dst, &[a]);
        match n {
            2 | 3 | 5 | 9 => self.asm.lea(register, indexed(a, a, n as u32 - 1, 0)),
            1.. if n.count_ones() == 1 => {
                self.asm.mov(register, a);
                op!(self.asm, Shl_rm64_imm8, register, n.ilog2())
            }
            _ => op!(self.asm, Imul_r64_rm64_imm32, register, a, n),
        }
        self.define(dst, register);
    }

    fn shift(&mut self, dst: Reg, [by_constant, by_cl]: [Op; 2], args: &[Operand]) {
        if let Operand::Bits(count, _) = args[1] {
            return self.in_place(dst, args, |this, r| {
                op!(this.asm, (by_constant), r, count as u32 & 63)
            });
        }
        let count = self.in_register(args[1]);
        let value = self.state.location_of(args[0]).as_register();
        self.pinned.extend(value);
        let register = self.vacant_or(dst, value.as_slice());
        let shifted = if register == RCX { RAX } else { register };
        self.move_to(Location::Register(shifted), self.state.location_of(args[0]));
        let is_needed = self.state.owner(RCX).is_some_and(|reg| !self.dies(reg));
        let borrows = count != RCX && is_needed;
        if borrows {
            self.asm.mov(RDX, RCX);
        }
        self.asm.mov(RCX, count);
        op!(self.asm, (by_cl), shifted, Register::CL);
        if borrows {
            self.asm.mov(RCX, RDX);
        }
        self.asm.mov(register, shifted);
        self.define(dst, register);
    }

    fn int_compare(&mut self, dst: Reg, cond: Cond, args: &[Operand]) {
        let (a, b, cond) = match immediate(args[0]) {
            Some(_) => (args[1], args[0], cond.mirrored()),
            None => (args[0], args[1], cond),
        };
        let (a, b, register) = (self.in_register(a), self.source(b), self.bool_register(dst));
        self.asm.alu(Alu::Cmp, a, b);
        self.deliver_bool(dst, register, cond);
    }

    fn int_divide(&mut self, dst: Reg, prim: Prim, division: Division, args: &[Operand]) {
        let dividend = self.in_register(args[0]);
        let divisor = match args[1] {
            Operand::Bits(bits, _) if bits as i64 > 0 => Divisor::Constant(bits),
            other => Divisor::Register(self.in_register(other)),
        };
        let register = self.vacant_or(dst, &[dividend]);
        let mut done = None;
        if let Divisor::Register(divisor) = divisor {
            let labels = self.fallback(prim, args, &[register]);
            self.asm.alu(Alu::Cmp, divisor, Source::Imm(0));
            self.asm.jump_if(Cond::LESS_EQUAL, labels.0);
            done = Some(labels.1);
        }
        self.divide(division, dividend, divisor);
        self.asm.mov(register, RAX);
        done.into_iter().for_each(|done| self.asm.bind(done));
        self.define(dst, register);
    }

    /// Leaves the result in `rax`, and changes only that and `rdx`.
    pub fn divide(&mut self, division: Division, dividend: Register, divisor: Divisor) {
        let d = match divisor {
            Divisor::Constant(d) => d,
            Divisor::Register(divisor) => {
                return self.divide_by_register(division, dividend, divisor);
            }
        };
        let rounds_down = matches!(division, Division::Div | Division::Mod);
        let log = d.next_power_of_two().ilog2();
        if d == 1 || d.is_power_of_two() && rounds_down {
            if matches!(division, Division::Quot | Division::Div) {
                self.asm.mov(RAX, dividend);
                op!(self.asm, Sar_rm64_imm8, RAX, log);
            } else {
                self.asm.load_bits(RAX, d - 1);
                self.asm.alu(Alu::And, RAX, Source::Reg(dividend));
            }
            return;
        }
        if d.is_power_of_two() {
            // A negative dividend is first raised by `d - 1`, so that the shift rounds toward zero.
            self.asm.mov(RAX, dividend);
            if log > 1 {
                op!(self.asm, Sar_rm64_imm8, RAX, 63);
            }
            op!(self.asm, Shr_rm64_imm8, RAX, 64 - log);
            self.asm.alu(Alu::Add, RAX, Source::Reg(dividend));
            op!(self.asm, Sar_rm64_imm8, RAX, log);
            if division == Division::Rem {
                op!(self.asm, Shl_rm64_imm8, RAX, log);
                op!(self.asm, Neg_rm64, RAX);
                self.asm.alu(Alu::Add, RAX, Source::Reg(dividend));
            }
            return;
        }
        // Granlund and Montgomery's multiplier, for dividends of 63 bits and a sign.
        let multiplier = ((1u128 << (63 + log)) / u128::from(d) + 1) as u64;
        let sign_to_rax = |this: &mut Self| {
            this.asm.mov(RAX, dividend);
            op!(this.asm, Sar_rm64_imm8, RAX, 63);
        };
        if rounds_down {
            // For negative n, n div d is the complement of (the complement of n) / d.
            sign_to_rax(self);
            self.asm.alu(Alu::Xor, RAX, Source::Reg(dividend));
            self.asm.load_bits(RDX, multiplier);
            op!(self.asm, Mul_rm64, RDX);
            op!(self.asm, Shr_rm64_imm8, RDX, log - 1);
        } else {
            self.asm.load_bits(RAX, multiplier);
            op!(self.asm, Imul_rm64, dividend);
            self.asm.alu(Alu::Add, RDX, Source::Reg(dividend));
            op!(self.asm, Sar_rm64_imm8, RDX, log - 1);
        }
        sign_to_rax(self);
        self.asm.alu(
            if rounds_down { Alu::Xor } else { Alu::Sub },
            RDX,
            Source::Reg(RAX),
        );
        if matches!(division, Division::Quot | Division::Div) {
            return self.asm.mov(RAX, RDX);
        }
        self.asm.load_bits(RAX, d.wrapping_neg());
        op!(self.asm, Imul_r64_rm64, RAX, RDX);
        self.asm.alu(Alu::Add, RAX, Source::Reg(dividend));
    }

    fn divide_by_register(&mut self, division: Division, dividend: Register, divisor: Register) {
        let done = self.asm.new_label();
        let wide = self.slow_path(|this| {
            this.asm.mov(RAX, dividend);
            op!(this.asm, Cqo);
            op!(this.asm, Idiv_rm64, divisor);
            if matches!(division, Division::Div | Division::Mod) {
                this.asm.alu(Alu::Cmp, RDX, Source::Imm(0));
                this.asm.jump_if(Cond::GREATER_EQUAL, done);
                this.asm.alu(Alu::Sub, RAX, Source::Imm(1));
                this.asm.alu(Alu::Add, RDX, Source::Reg(divisor));
            }
            this.asm.jump(done);
        });
        // Operands that fit in 32 bits divide faster, and need no correction of sign.
        self.asm.mov(RDX, dividend);
        self.asm.alu(Alu::Or, RDX, Source::Reg(divisor));
        op!(self.asm, Shr_rm64_imm8, RDX, 32);
        self.asm.jump_if(Cond::NOT_EQUAL, wide);
        self.asm.mov(RAX, dividend);
        op!(self.asm, Xor_r32_rm32, Register::EDX, Register::EDX);
        op!(self.asm, Div_rm32, crate::regs::low32(divisor));
        self.asm.bind(done);
        if matches!(division, Division::Rem | Division::Mod) {
            self.asm.mov(RAX, RDX);
        }
    }

    /// By Granlund and Montgomery's multiplier of 65 bits, whose top bit is added in halves.
    fn word_divide_by_constant(&mut self, dst: Reg, prim: Prim, dividend: Operand, d: u64) {
        let log = 64 - (d - 1).leading_zeros();
        if d.is_power_of_two() {
            let constant = |n| [dividend, Operand::Bits(n, Rep::I64)];
            return match prim {
                Prim::WordQuot => self.prim(&[dst], Prim::WordShr, &constant(log.into())),
                _ => self.prim(&[dst], Prim::IntAnd, &constant(d - 1)),
            };
        }
        let dividend = self.in_register(dividend);
        let register = self.vacant_or(dst, &[dividend]);
        let multiplier = (((1 << log) - u128::from(d)) << 64) / u128::from(d) + 1;
        self.asm.load_bits(RAX, multiplier as u64);
        op!(self.asm, Mul_rm64, dividend);
        self.asm.mov(RAX, dividend);
        self.asm.alu(Alu::Sub, RAX, Source::Reg(RDX));
        op!(self.asm, Shr_rm64_imm8, RAX, 1);
        self.asm.alu(Alu::Add, RAX, Source::Reg(RDX));
        op!(self.asm, Shr_rm64_imm8, RAX, log - 1);
        if prim == Prim::WordRem {
            self.asm.load_bits(RDX, d.wrapping_neg());
            op!(self.asm, Imul_r64_rm64, RAX, RDX);
            self.asm.alu(Alu::Add, RAX, Source::Reg(dividend));
        }
        self.asm.mov(register, RAX);
        self.define(dst, register);
    }

    fn word_divide(&mut self, dst: Reg, prim: Prim, args: &[Operand]) {
        if let Operand::Bits(d @ 2.., _) = args[1] {
            return self.word_divide_by_constant(dst, prim, args[0], d);
        }
        let (dividend, divisor) = (self.in_register(args[0]), self.in_register(args[1]));
        let register = self.vacant_or(dst, &[dividend, divisor]);
        let (slow, done) = self.fallback(prim, args, &[register]);
        self.asm.alu(Alu::Cmp, divisor, Source::Imm(0));
        self.asm.jump_if(Cond::EQUAL, slow);
        self.asm.mov(RAX, dividend);
        self.asm.load_bits(RDX, 0);
        op!(self.asm, Div_rm64, divisor);
        self.asm
            .mov(register, if prim == Prim::WordQuot { RAX } else { RDX });
        self.asm.bind(done);
        self.define(dst, register);
    }
}
