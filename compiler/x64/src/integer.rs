//! Integers as values: boxing, and arithmetic that stays in line while its
//! operands and result are small, and for the cheapest cases of big ones. A small integer `n` is the word `4n + 2`.

use crate::arith::{Division, Divisor};
use crate::asm::{Alu, Cond, Label, Source, op};
use crate::emit::Emitter;
use crate::regs::{HEAP, indexed, low8, low32, machine, mem};
use crate::state::immediate;
use iced_x86::MemoryOperand;
use iced_x86::Register::{self, AL, EAX, RAX, RDX};
use lazyvm_fleet::{Prim, Rep};
use lazyvm_gc::{Header, Value, layout, tag};
use lazyvm_lir::{Inst, Operand, Reg};

const TAG: i32 = tag::SMALL as i32;
/// Big integers of one length are compared in line up to this size. Longer ones may cost fuel.
const MOST_COMPARED_BYTES: i32 = 1024;
/// The remainder of a big integer by a small one is found in line up to this size.
const MOST_DIVIDED_BYTES: i32 = 64;

fn small_constant(operand: Operand) -> Option<i64> {
    match operand {
        Operand::Bits(bits, Rep::Val) => Value(bits).as_small(),
        _ => None,
    }
}

/// The limb of a big integer that ends at this offset in its contents.
fn limb_below(big: Register, offset_bytes: Register) -> MemoryOperand {
    indexed(big, offset_bytes, 1, layout::CONTENTS_OFFSET - 1 - 8)
}

impl Emitter<'_> {
    pub fn box_int(&mut self, dst: Reg, args: &[Operand]) {
        let n = self.in_register(args[0]);
        let register = self.vacant_or(dst, &[n]);
        let (slow, done) = self.fallback(Prim::IntBox, args, &[register]);
        // Hashes overflow all the time, so this much does not need the runtime.
        let one_limb = self.slow_path(|this| {
            this.bump(24, slow);
            this.asm.mov(RAX, n);
            op!(this.asm, Cqo);
            this.asm.alu(Alu::Xor, RAX, Source::Reg(RDX));
            this.asm.alu(Alu::Sub, RAX, Source::Reg(RDX));
            this.asm.store(mem(HEAP, layout::CONTENTS_OFFSET - 24), RAX);
            this.asm
                .store_bits(mem(HEAP, layout::LENGTH_OFFSET - 24), 8);
            this.asm.alu(
                Alu::And,
                RDX,
                Source::Imm((Header::NEGATIVE.0 - Header::POSITIVE.0) as i32),
            );
            this.asm
                .alu(Alu::Add, RDX, Source::Imm(Header::POSITIVE.0 as i32));
            this.asm.store(mem(HEAP, -24), RDX);
            this.asm.lea(register, mem(HEAP, tag::OBJECT as i32 - 24));
            this.asm.jump(done);
        });
        op!(self.asm, Imul_r64_rm64_imm8, RAX, n, 4);
        self.asm.jump_if(Cond::OVERFLOW, one_limb);
        self.asm.lea(register, mem(RAX, TAG));
        self.asm.bind(done);
        self.define(dst, register);
    }

    pub fn unbox_int(&mut self, dst: Reg, args: &[Operand]) {
        let value = self.in_register(args[0]);
        let register = self.vacant_or(dst, &[value]);
        let (retry, done, fault) = (self.asm.here(), self.asm.new_label(), self.fault());
        let unforced = self.unforced.take();
        let slow = self.slow_path(|this| {
            let big = this.slow_path(|this| {
                this.asm.mov(RAX, value);
                op!(this.asm, Call_rm64, machine::unbox_big());
                this.asm.jump_if(Cond::NOT_EQUAL, fault);
                this.asm.mov(register, RAX);
                this.asm.jump(done);
            });
            let Some(reg) = unforced else {
                return this.asm.jump(big);
            };
            this.jump_if_evaluated(value, big);
            this.force_for_previous(reg, retry);
        });
        op!(self.asm, Test_rm8_imm8, low8(value), TAG);
        self.asm.jump_if(Cond::EQUAL, slow);
        self.untag(register, value);
        self.asm.bind(done);
        self.define(dst, register);
    }

    fn untag(&mut self, to: Register, value: Register) {
        self.asm.mov(to, value);
        op!(self.asm, Sar_rm64_imm8, to, tag::SMALL_SHIFT);
    }

    /// The second operand of an operation on small integers.
    fn small_source(&mut self, operand: Operand) -> Source {
        match small_constant(operand).and(immediate(operand)) {
            Some(word) => Source::Imm(word),
            None => Source::Reg(self.in_register(operand)),
        }
    }

    fn check_small(&mut self, a: Register, b: Source, slow: Label) {
        if let Source::Reg(b) = b {
            op!(self.asm, Mov_r32_rm32, EAX, low32(a));
            op!(self.asm, And_r32_rm32, EAX, low32(b));
            op!(self.asm, Test_AL_imm8, AL, TAG);
        } else {
            op!(self.asm, Test_rm8_imm8, low8(a), TAG);
        }
        self.asm.jump_if(Cond::EQUAL, slow);
    }

    pub fn integer_binary(&mut self, dst: Reg, prim: Prim, args: &[Operand]) {
        let (a, b) = if prim == Prim::IntegerSub {
            (args[0], args[1])
        } else {
            self.commuted(args)
        };
        let negates = prim == Prim::IntegerSub && small_constant(a) == Some(0);
        let (a, b) = (self.in_register(a), self.small_source(b));
        let register = self.vacant_or(dst, &[a]);
        let (slow, done) = self.fallback(prim, args, &[register]);
        // Only the runtime tells the heap profiler of what it makes.
        let is_probed = matches!(self.code.insts[..self.pc].last(), Some(Inst::Probe(_)));
        let overflow = match prim {
            Prim::IntegerMul if !is_probed => self.slow_path(|this| {
                this.wide_product(register, a, b, slow);
                this.asm.jump(done);
            }),
            _ => slow,
        };
        let big = match b {
            Source::Reg(b) if negates && !is_probed => self.slow_path(|this| {
                this.negation(register, b, slow);
                this.asm.jump(done);
            }),
            _ => slow,
        };
        self.check_small(a, b, big);
        if matches!(prim, Prim::IntegerAdd | Prim::IntegerMul) {
            self.asm.lea(RAX, mem(a, -TAG));
        } else {
            self.asm.mov(RAX, a);
        }
        match (prim, b) {
            (Prim::IntegerAdd, _) => self.asm.alu(Alu::Add, RAX, b),
            (Prim::IntegerSub, _) => self.asm.alu(Alu::Sub, RAX, b),
            (Prim::IntegerAnd, _) => self.asm.alu(Alu::And, RAX, b),
            (Prim::IntegerXor, _) => self.asm.alu(Alu::Xor, RAX, b),
            (Prim::IntegerOr, _) => self.asm.alu(Alu::Or, RAX, b),
            (_, Source::Imm(word)) => op!(
                self.asm,
                Imul_r64_rm64_imm32,
                RAX,
                RAX,
                word >> tag::SMALL_SHIFT
            ),
            (_, Source::Reg(b)) => {
                self.untag(RDX, b);
                op!(self.asm, Imul_r64_rm64, RAX, RDX);
            }
            (_, Source::Mem(_)) => unreachable!("a small source is not in memory"),
        }
        self.asm.jump_if(Cond::OVERFLOW, overflow);
        if matches!(prim, Prim::IntegerSub | Prim::IntegerMul | Prim::IntegerXor) {
            self.asm.lea(register, mem(RAX, TAG));
        } else {
            self.asm.mov(register, RAX);
        }
        self.asm.bind(done);
        self.define(dst, register);
    }

    /// See Note [Negations].
    fn negation(&mut self, result: Register, value: Register, other: Label) {
        self.check_kind(value, Header::POSITIVE, [other; 2]);
        let length = mem(value, layout::LENGTH_OFFSET - 1);
        op!(
            self.asm,
            Cmp_rm64_imm8,
            length,
            8 * layout::LEAST_SHARED_LIMBS as i32
        );
        self.asm.jump_if(Cond::BELOW, other);
        self.bump(16, other);
        self.asm.store_bits(mem(HEAP, -16), Header::NEGATION.0);
        self.asm.store(mem(HEAP, -8), value);
        self.asm.lea(result, mem(HEAP, tag::OBJECT as i32 - 16));
    }

    /// The product of two small integers that is not small, as in arithmetic modulo a word.
    fn wide_product(&mut self, result: Register, a: Register, b: Source, no_room: Label) {
        const BYTES: i32 = layout::CONTENTS_OFFSET + 16;
        let field = |offset_bytes: i32| mem(HEAP, offset_bytes - BYTES);
        self.bump(BYTES, no_room);
        self.asm.store_bits(field(0), Header::POSITIVE.0);
        match b {
            Source::Reg(b) => self.untag(RDX, b),
            Source::Imm(word) => self.asm.load_bits(RDX, (word >> tag::SMALL_SHIFT) as u64),
            Source::Mem(_) => unreachable!("a small source is not in memory"),
        }
        self.untag(RAX, a);
        op!(self.asm, Imul_rm64, RDX);
        let (magnitude, trimmed) = (self.asm.new_label(), self.asm.new_label());
        self.asm.alu(Alu::Cmp, RDX, Source::Imm(0));
        self.asm.jump_if(Cond::GREATER_EQUAL, magnitude);
        self.asm.store_bits(field(0), Header::NEGATIVE.0);
        op!(self.asm, Not_rm64, RDX);
        op!(self.asm, Neg_rm64, RAX);
        self.asm.jump_if(Cond::NOT_EQUAL, magnitude);
        self.asm.alu(Alu::Add, RDX, Source::Imm(1));
        self.asm.bind(magnitude);
        self.asm.store(field(layout::CONTENTS_OFFSET), RAX);
        self.asm.store(field(layout::CONTENTS_OFFSET + 8), RDX);
        self.asm.store_bits(field(layout::LENGTH_OFFSET), 16);
        self.asm.alu(Alu::Cmp, RDX, Source::Imm(0));
        self.asm.jump_if(Cond::NOT_EQUAL, trimmed);
        self.asm.store_bits(field(layout::LENGTH_OFFSET), 8);
        self.asm.bind(trimmed);
        self.asm.lea(result, field(tag::OBJECT as i32));
    }

    /// Takes room that ends at the new heap pointer.
    fn bump(&mut self, bytes: i32, no_room: Label) {
        self.asm.lea(RAX, mem(HEAP, bytes));
        self.asm
            .alu(Alu::Cmp, RAX, Source::Mem(machine::heap_limit()));
        self.asm.jump_if(Cond::ABOVE, no_room);
        self.asm.mov(HEAP, RAX);
    }

    pub fn integer_divide(
        &mut self,
        dsts: &[Reg],
        prim: Prim,
        divisions: &[Division],
        args: &[Operand],
    ) {
        let a = self.in_register(args[0]);
        let constant = small_constant(args[1]).filter(|&d| d > 0);
        let b = constant
            .is_none()
            .then(|| (self.in_register(args[1]), self.temporary(Rep::I64, None)));
        let registers: Vec<Register> = dsts.iter().map(|&dst| self.vacant(dst)).collect();
        let (slow, done) = self.fallback(prim, args, &registers);
        let big = match divisions {
            [Division::Rem | Division::Mod] => self.slow_path(|this| {
                let divisor = match b {
                    Some((b, raw)) => {
                        this.check_small(b, Source::Imm(TAG), slow);
                        this.untag(raw, b);
                        this.asm.alu(Alu::Cmp, raw, Source::Imm(0));
                        this.asm.jump_if(Cond::LESS_EQUAL, slow);
                        Divisor::Register(raw)
                    }
                    None => Divisor::Constant(constant.unwrap_or(1) as u64),
                };
                this.wide_remainder(registers[0], a, divisor, slow);
                this.asm.jump(done);
            }),
            _ => slow,
        };
        self.check_small(a, b.map_or(Source::Imm(TAG), |b| Source::Reg(b.0)), big);
        let divisor = match b {
            Some((b, raw)) => {
                let not_positive = self.slow_path(|this| {
                    // Zero raises, and the quotient by -1 may not be small.
                    this.asm.alu(Alu::Cmp, raw, Source::Imm(-1));
                    this.asm.jump_if(Cond::GREATER_EQUAL, slow);
                    this.divide_by_negative(a, raw, divisions, &registers);
                    this.asm.jump(done);
                });
                self.untag(raw, b);
                self.asm.alu(Alu::Cmp, raw, Source::Imm(0));
                self.asm.jump_if(Cond::LESS_EQUAL, not_positive);
                Divisor::Register(raw)
            }
            None => Divisor::Constant(constant.unwrap_or(1) as u64),
        };
        // The last result's register holds the dividend until it is no longer needed.
        let dividend = registers[registers.len() - 1];
        self.untag(dividend, a);
        for (&division, &register) in divisions.iter().zip(&registers) {
            match (division, divisor) {
                // The division for the quotient left the remainder in `rdx`.
                (Division::Rem | Division::Mod, Divisor::Register(_)) if divisions.len() == 2 => {
                    self.asm.mov(RAX, RDX)
                }
                _ => self.divide(division, dividend, divisor),
            }
            self.asm.lea(register, indexed(Register::None, RAX, 4, TAG));
        }
        self.asm.bind(done);
        dsts.iter()
            .zip(registers)
            .for_each(|(&dst, register)| self.define(dst, register));
    }

    /// The remainder of `a` by a positive small integer, if `a` is big, positive and short.
    fn wide_remainder(&mut self, result: Register, a: Register, divisor: Divisor, other: Label) {
        self.check_kind(a, Header::POSITIVE, [other; 2]);
        op!(self.asm, Cmp_rm8_imm8, mem(a, layout::WATCH_BYTE - 1), 0);
        self.asm.jump_if(Cond::NOT_EQUAL, other);
        if let Divisor::Constant(d) = divisor
            && d.is_power_of_two()
        {
            self.asm.load_bits(RDX, d - 1);
            let low = mem(a, layout::CONTENTS_OFFSET - 1);
            self.asm.alu(Alu::And, RDX, Source::Mem(low));
        } else {
            // The result's register counts the bytes that are left, and no other is free.
            self.asm.load(RAX, mem(a, layout::LENGTH_OFFSET - 1));
            self.asm.alu(Alu::Cmp, RAX, Source::Imm(MOST_DIVIDED_BYTES));
            self.asm.jump_if(Cond::ABOVE, other);
            self.asm.mov(result, RAX);
            if let Divisor::Constant(d) = divisor {
                self.asm.store_bits(machine::word(0), d);
            }
            self.asm.load_bits(RDX, 0);
            let next = self.asm.here();
            self.asm.load(RAX, limb_below(a, result));
            match divisor {
                Divisor::Register(raw) => op!(self.asm, Div_rm64, raw),
                Divisor::Constant(_) => op!(self.asm, Div_rm64, machine::word(0)),
            }
            self.asm.alu(Alu::Sub, result, Source::Imm(8));
            self.asm.jump_if(Cond::NOT_EQUAL, next);
        }
        self.asm.lea(result, indexed(Register::None, RDX, 4, TAG));
    }

    /// `a` is a small integer, and `divisor` is raw.
    fn divide_by_negative(
        &mut self,
        a: Register,
        divisor: Register,
        divisions: &[Division],
        results: &[Register],
    ) {
        self.untag(RAX, a);
        op!(self.asm, Cqo);
        op!(self.asm, Idiv_rm64, divisor);
        if matches!(divisions[0], Division::Div | Division::Mod) {
            let rounded = self.asm.new_label();
            self.asm.alu(Alu::Cmp, RDX, Source::Imm(0));
            self.asm.jump_if(Cond::LESS_EQUAL, rounded);
            self.asm.alu(Alu::Sub, RAX, Source::Imm(1));
            self.asm.alu(Alu::Add, RDX, Source::Reg(divisor));
            self.asm.bind(rounded);
        }
        for (division, &result) in divisions.iter().zip(results) {
            let raw = match division {
                Division::Quot | Division::Div => RAX,
                Division::Rem | Division::Mod => RDX,
            };
            self.asm.lea(result, indexed(Register::None, raw, 4, TAG));
        }
    }

    pub fn integer_compare(&mut self, dst: Reg, prim: Prim, cond: Cond, args: &[Operand]) {
        let (a, b, cond) = match small_constant(args[0]) {
            Some(_) => (args[1], args[0], cond.mirrored()),
            None => (args[0], args[1], cond),
        };
        let (a, b, register) = (
            self.in_register(a),
            self.small_source(b),
            self.bool_register(dst),
        );
        let done = self.asm.new_label();
        let runtime = self.slow_path(|this| {
            this.call_prim(prim, args);
            // Sets the flags so that `cond` holds just if the result is true.
            let [no, yes] = [false, true].map(|truth| Value::bool(truth).0);
            let (answer, pivot) = (
                machine::word(0),
                if cond == Cond::EQUAL {
                    yes
                } else if cond == Cond::NOT_EQUAL {
                    no
                } else {
                    (no + yes) / 2
                },
            );
            this.asm.load_bits(RAX, pivot);
            if cond == Cond::GREATER || cond == Cond::GREATER_EQUAL {
                op!(this.asm, Cmp_rm64_r64, answer, RAX);
            } else {
                this.asm.alu(Alu::Cmp, RAX, Source::Mem(answer));
            }
            this.asm.jump(done);
        });
        let big = self.slow_path(|this| {
            this.signed_length(RAX, a, runtime);
            if let Source::Reg(b) = b {
                this.signed_length(RDX, b, runtime);
                this.asm.alu(Alu::Cmp, RAX, Source::Reg(RDX));
                this.asm.jump_if(Cond::NOT_EQUAL, done);
                this.compare_limbs(a, b, cond, runtime, done);
            } else {
                this.asm.alu(Alu::Cmp, RAX, Source::Imm(0));
            }
            this.asm.jump(done);
        });
        self.check_small(a, b, big);
        self.asm.alu(Alu::Cmp, a, b);
        self.asm.bind(done);
        self.deliver_bool(dst, register, cond);
    }

    /// Loads the length of a big integer with its sign, or zero for a small one. Where two
    /// integers differ in that, it orders them.
    fn signed_length(&mut self, to: Register, value: Register, wrong: Label) {
        let done = self.asm.new_label();
        self.asm.load_bits(to, 0);
        op!(self.asm, Test_rm8_imm8, low8(value), TAG);
        self.asm.jump_if(Cond::NOT_EQUAL, done);
        self.check_kind(value, Header::POSITIVE, [wrong; 2]);
        self.asm.load(to, mem(value, layout::LENGTH_OFFSET - 1));
        self.apply_sign(to, value, done);
        self.asm.bind(done);
    }

    /// Negates `n` if the big integer is negative, and otherwise goes to `positive`.
    fn apply_sign(&mut self, n: Register, big: Register, positive: Label) {
        op!(self.asm, Cmp_rm8_imm8, mem(big, layout::WATCH_BYTE - 1), 0);
        self.asm.jump_if(Cond::EQUAL, positive);
        op!(self.asm, Neg_rm64, n);
    }

    /// Sets the flags for `cond` from two big integers of one sign and length. It falls through
    /// or goes to `done`.
    fn compare_limbs(&mut self, a: Register, b: Register, cond: Cond, long: Label, done: Label) {
        let is_equality = cond == Cond::EQUAL || cond == Cond::NOT_EQUAL;
        let differ = if is_equality {
            done
        } else {
            self.asm.new_label()
        };
        self.asm.load(RAX, mem(a, layout::LENGTH_OFFSET - 1));
        self.asm
            .alu(Alu::Cmp, RAX, Source::Imm(MOST_COMPARED_BYTES));
        self.asm.jump_if(Cond::ABOVE, long);
        let next = self.asm.here();
        self.asm.load(RDX, limb_below(a, RAX));
        self.asm.alu(Alu::Cmp, RDX, Source::Mem(limb_below(b, RAX)));
        self.asm.jump_if(Cond::NOT_EQUAL, differ);
        self.asm.alu(Alu::Sub, RAX, Source::Imm(8));
        self.asm.jump_if(Cond::NOT_EQUAL, next);
        if !is_equality {
            self.asm.jump(done);
            self.asm.bind(differ);
            // The order of the limbs becomes 1 or -1, to be compared as signed.
            let (ordered, signed) = (self.asm.new_label(), self.asm.new_label());
            self.asm.load_bits(RAX, 1);
            self.asm.jump_if(Cond::ABOVE, ordered);
            op!(self.asm, Neg_rm64, RAX);
            self.asm.bind(ordered);
            self.apply_sign(RAX, a, signed);
            self.asm.bind(signed);
            self.asm.alu(Alu::Cmp, RAX, Source::Imm(0));
        }
    }

    pub fn integer_from_word(&mut self, dst: Reg, args: &[Operand]) {
        let word = self.in_register(args[0]);
        let register = self.vacant_or(dst, &[word]);
        let (slow, done) = self.fallback(Prim::IntegerFromWord, args, &[register]);
        self.asm.mov(RAX, word);
        op!(self.asm, Shr_rm64_imm8, RAX, 63 - tag::SMALL_SHIFT);
        self.asm.jump_if(Cond::NOT_EQUAL, slow);
        self.asm
            .lea(register, indexed(Register::None, word, 4, TAG));
        self.asm.bind(done);
        self.define(dst, register);
    }

    pub fn integer_to_float(&mut self, dst: Reg, args: &[Operand]) {
        let (a, register) = (self.in_register(args[0]), self.vacant(dst));
        let (slow, done) = self.fallback(Prim::IntegerToFloat, args, &[register]);
        self.check_small(a, Source::Imm(TAG), slow);
        self.untag(RAX, a);
        self.asm.load_bits(register, 0);
        op!(self.asm, Cvtsi2sd_xmm_rm64, register, RAX);
        self.asm.bind(done);
        self.define(dst, register);
    }
}
