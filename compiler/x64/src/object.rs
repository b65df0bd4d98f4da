//! Builds objects, and reads and writes them with their kind and bounds checked.

use crate::asm::{Alu, Cond, Label, Source, op};
use crate::emit::Emitter;
use crate::regs::{HEAP, indexed, low8, low32, machine, mem};
use iced_x86::Register::{self, EAX, EDX, RAX, RDX};
use lazyvm_fleet::{Prim, Rep, limits};
use lazyvm_gc::{Cell, Header, Shape, Value, layout, tag};
use lazyvm_lir::abi::cell;
use lazyvm_lir::{NewObject, Operand, Reg};
use rustc_hash::FxHashMap;

/// Offsets from a tagged pointer.
pub const HEADER: i32 = -(tag::OBJECT as i32);
pub const FIELD: i32 = HEADER + 8;
pub const LENGTH: i32 = HEADER + layout::LENGTH_OFFSET;
pub const CONTENTS: i32 = HEADER + layout::CONTENTS_OFFSET;

impl Emitter<'_> {
    pub fn allocate(&mut self, objects: &[NewObject], size_words: usize) {
        let size_bytes = 8 * size_words as i32;
        let retry = self.asm.here();
        let collect = self.slow_path(|this| {
            this.asm.alu(Alu::Sub, HEAP, Source::Imm(size_bytes));
            this.asm.store_bits(machine::word(0), size_words as u64);
            this.call_runtime(cell::COLLECT);
            this.asm.jump(retry);
        });
        self.asm.alu(Alu::Add, HEAP, Source::Imm(size_bytes));
        self.asm
            .alu(Alu::Cmp, HEAP, Source::Mem(machine::heap_limit()));
        self.asm.jump_if(Cond::ABOVE, collect);

        let mut offset = -size_bytes;
        let mut values = FxHashMap::with_capacity_and_hasher(objects.len(), Default::default());
        for object in objects {
            values.insert(
                object.dst,
                mem(HEAP, offset + i32::from(!object.header.is_thunk())),
            );
            offset += 8 * object.size_words() as i32;
        }
        let mut words = (-size_bytes..).step_by(8).map(|offset| mem(HEAP, offset));
        for object in objects {
            self.asm
                .store_bits(words.next().expect("the range is endless"), object.header.0);
            for (&field, word) in object.fields.iter().zip(&mut words) {
                match field.as_reg().and_then(|reg| values.get(&reg)) {
                    Some(&value) => {
                        self.asm.lea(RAX, value);
                        self.asm.store(word, RAX);
                    }
                    None => self.store_operand(word, field),
                }
            }
        }
        self.release_dying();
        for object in objects {
            if !self.dies(object.dst) {
                self.pinned.clear();
                let register = self.vacant(object.dst);
                self.asm.lea(register, values[&object.dst]);
                self.define(object.dst, register);
            }
        }
    }

    pub fn jump_if_thunk(&mut self, value: Register, target: Label) {
        self.jump_on_tag(value, tag::EVALUATED, Cond::EQUAL, target);
    }

    pub fn jump_if_evaluated(&mut self, value: Register, target: Label) {
        self.jump_on_tag(value, tag::EVALUATED, Cond::NOT_EQUAL, target);
    }

    /// [`Cond::EQUAL`] holds if the value has none of these bits.
    fn jump_on_tag(&mut self, value: Register, bits: u64, cond: Cond, target: Label) {
        op!(self.asm, Test_rm8_imm8, low8(value), bits as i32);
        self.asm.jump_if(cond, target);
    }

    /// Jumps away unless the value is an object of the same kind as `kind`.
    pub fn check_kind(
        &mut self,
        value: Register,
        kind: Header,
        [no_object, other_kind]: [Label; 2],
    ) {
        self.jump_on_tag(value, tag::OBJECT, Cond::EQUAL, no_object);
        op!(
            self.asm,
            Cmp_rm8_imm8,
            mem(value, HEADER),
            i32::from(kind.0 as u8)
        );
        self.asm.jump_if(Cond::NOT_EQUAL, other_kind);
    }

    pub fn arity(&mut self, dst: Reg, function: Reg) {
        let (function, register, fault) = (self.fetch(function), self.vacant(dst), self.fault());
        self.check_kind(function, Header::function(Cell(0), 0, 0, 0), [fault; 2]);
        op!(
            self.asm,
            Movzx_r32_rm8,
            low32(register),
            mem(function, HEADER + layout::WATCH_BYTE)
        );
        self.define(dst, register);
    }

    /// The primitives that look at one value.
    pub fn inspect(&mut self, dsts: &[Reg], prim: Prim, operand: Operand) {
        let value = self.in_register(operand);
        let test =
            |this: &mut Self, mask: u64| op!(this.asm, Test_rm8_imm8, low8(value), mask as i32);
        if prim == Prim::AssertEvaluated {
            let fault = self.fault();
            return self.jump_if_thunk(value, fault);
        }
        let (dst, done) = (dsts[0], self.asm.new_label());
        if matches!(
            prim,
            Prim::ValueIsEvaluated | Prim::ValueIsSmall | Prim::ValueIsFloat
        ) {
            let register = self.bool_register(dst);
            let cond = if prim == Prim::ValueIsFloat {
                op!(self.asm, Mov_r32_rm32, EAX, low32(value));
                op!(self.asm, Not_rm32, EAX);
                op!(self.asm, Test_AL_imm8, Register::AL, tag::OBJECT as i32);
                self.asm.jump_if(Cond::NOT_EQUAL, done);
                op!(
                    self.asm,
                    Cmp_rm8_imm8,
                    mem(value, HEADER),
                    i32::from(Header::FLOAT.0 as u8)
                );
                self.asm.bind(done);
                Cond::EQUAL
            } else {
                test(
                    self,
                    if prim == Prim::ValueIsSmall {
                        tag::SMALL
                    } else {
                        tag::EVALUATED
                    },
                );
                Cond::NOT_EQUAL
            };
            return self.deliver_bool(dst, register, cond);
        }
        let register = self.vacant_or(dst, &[value]);
        match prim {
            Prim::FloatUnbox => {
                let fault = self.fault();
                self.check_kind(value, Header::FLOAT, [fault; 2]);
                self.asm.load(register, mem(value, FIELD));
            }
            Prim::ValuePeek if self.code.insts[self.pc + 1].asks_for_tag(dst) => {
                self.asm.mov(register, value);
                self.unpeeked = true;
            }
            Prim::ValuePeek => {
                let thunk = self.slow_path(|this| {
                    op!(
                        this.asm,
                        Cmp_rm32_imm8,
                        mem(register, layout::CELL_OFFSET),
                        Cell::INDIRECTION.0
                    );
                    op!(this.asm, Cmove_r64_rm64, register, mem(register, 8));
                    this.asm.jump(done);
                });
                test(self, tag::EVALUATED);
                self.asm.mov(register, value);
                self.asm.jump_if(Cond::EQUAL, thunk);
            }
            Prim::ConTag => {
                let fault = self.fault();
                let has_shape = |this: &mut Self, low_bits: u64, wrong| {
                    op!(this.asm, Lea_r32_m, EDX, mem(RAX, -(low_bits as i32)));
                    op!(this.asm, Test_rm8_imm8, Register::DL, 7);
                    this.asm.jump_if(Cond::NOT_EQUAL, wrong);
                };
                let shift = self.asm.new_label();
                let object = self.slow_path(|this| {
                    test(this, tag::OBJECT);
                    this.asm.jump_if(Cond::EQUAL, fault);
                    op!(this.asm, Movzx_r32_rm16, EAX, mem(value, HEADER));
                    has_shape(this, Shape::Con as u64, fault);
                    this.asm.jump(shift);
                });
                self.asm.mov(RAX, value);
                has_shape(self, tag::NULLARY, object);
                self.asm.bind(shift);
                const { assert!(tag::NULLARY_SHIFT == layout::CON_TAG_SHIFT) };
                op!(self.asm, Shr_rm32_imm8, EDX, tag::NULLARY_SHIFT);
                self.asm.mov(register, RDX);
            }
            _ => {
                self.asm.mov(RAX, value);
                self.asm.alu(Alu::And, RAX, Source::Imm(limits::TAG as i32));
                self.asm.lea(
                    register,
                    indexed(Register::None, RAX, 8, tag::NULLARY as i32),
                );
            }
        }
        if prim == Prim::ValuePeek {
            self.asm.bind(done);
        }
        self.define(dst, register);
    }

    pub fn con_field(&mut self, dst: Reg, args: &[Operand]) {
        let (object, index) = (self.in_register(args[0]), self.in_register(args[1]));
        let result = self.vacant_or(dst, &[object, index]);
        let (slow, done) = self.fallback(Prim::ConField, args, &[result]);
        op!(self.asm, Test_rm8_imm8, low8(object), tag::OBJECT as i32);
        self.asm.jump_if(Cond::EQUAL, slow);
        op!(self.asm, Mov_r32_rm32, EAX, mem(object, HEADER));
        op!(self.asm, Lea_r32_m, EDX, mem(RAX, -(Shape::Con as i32)));
        op!(self.asm, Test_rm8_imm8, Register::DL, 7);
        self.asm.jump_if(Cond::NOT_EQUAL, slow);
        op!(self.asm, Shr_rm32_imm8, EAX, layout::VALS_SHIFT);
        (self.asm).alu(Alu::And, RAX, Source::Imm(layout::MAX_VALS as i32));
        self.asm.alu(Alu::Cmp, index, Source::Reg(RAX));
        self.asm.jump_if(Cond::ABOVE_EQUAL, slow);
        self.asm.load(result, indexed(object, index, 8, FIELD));
        self.asm.bind(done);
        self.define(dst, result);
    }

    /// Tries the kinds in turn, with the answer for each ready in `eax`.
    pub fn value_kind(&mut self, dst: Reg, operand: Operand) {
        use lazyvm_fleet::ValueKind;
        let value = self.in_register(operand);
        let register = self.vacant_or(dst, &[value]);
        let (done, fault) = (self.asm.new_label(), self.fault());
        self.asm.load_bits(RAX, ValueKind::Integer as u64);
        self.jump_on_tag(value, tag::SMALL, Cond::NOT_EQUAL, done);
        self.jump_if_thunk(value, fault);
        self.asm.load_bits(RAX, ValueKind::Con as u64);
        self.jump_on_tag(value, tag::OBJECT, Cond::EQUAL, done);
        op!(self.asm, Movzx_r32_rm8, EDX, mem(value, HEADER));
        self.asm.alu(Alu::And, RDX, Source::Imm(7));
        self.asm.alu(Alu::Cmp, RDX, Source::Imm(Shape::Con as i32));
        self.asm.jump_if(Cond::EQUAL, done);
        op!(self.asm, Movzx_r32_rm8, EDX, mem(value, HEADER));
        for (kind, header) in [
            (ValueKind::Function, Header::function(Cell(0), 0, 0, 0)),
            (ValueKind::Array, Header::ARRAY),
            (ValueKind::Bytes, Header::BYTES),
            (ValueKind::Float, Header::FLOAT),
            (ValueKind::Integer, Header::POSITIVE),
            (ValueKind::Ref, Header::REF),
            (ValueKind::MVar, Header::MVAR),
            (ValueKind::Integer, Header::NEGATION),
        ] {
            self.asm.load_bits(RAX, kind as u64);
            self.asm
                .alu(Alu::Cmp, RDX, Source::Imm((header.0 as u8).into()));
            self.asm.jump_if(Cond::EQUAL, done);
        }
        self.asm.jump(fault);
        self.asm.bind(done);
        self.asm.mov(register, RAX);
        self.define(dst, register);
    }

    /// See Note [Write barrier].
    pub fn barrier(&mut self, object: Register) {
        let done = self.asm.new_label();
        let remember = self.slow_path(|this| {
            this.asm.lea(RAX, mem(object, HEADER));
            op!(this.asm, Call_rm64, machine::remember());
            this.asm.jump(done);
        });
        op!(
            self.asm,
            Cmp_rm8_imm8,
            mem(object, HEADER + layout::WATCH_BYTE),
            0
        );
        self.asm.jump_if(Cond::NOT_EQUAL, remember);
        self.asm.bind(done);
    }

    pub fn element_barrier(&mut self, array: Register, index: Register) {
        self.asm.load(RAX, mem(array, LENGTH));
        self.asm.lea(RAX, indexed(array, RAX, 8, CONTENTS));
        self.asm.mov(RDX, index);
        op!(self.asm, Shr_rm64_imm8, RDX, layout::CARD_SHIFT);
        op!(self.asm, Mov_rm8_imm8, indexed(RAX, RDX, 1, 0), 1);
        self.barrier(array);
    }

    pub fn reference(&mut self, dsts: &[Reg], prim: Prim, args: &[Operand]) {
        let empty = [(Value::UNIT.0, Rep::Val), (0, Rep::I64)].map(|it| Operand::Bits(it.0, it.1));
        let new = match prim {
            Prim::RefNew => Some((Header::REF, args)),
            Prim::MemoNew => Some((Header::MEMO, &empty[..])),
            _ => None,
        };
        if let Some((header, fields)) = new {
            let object = NewObject {
                dst: dsts[0],
                header,
                fields: fields.into(),
            };
            return self.allocate(&[object], 1 + fields.len());
        }
        let (reference, fault) = (self.in_register(args[0]), self.fault());
        self.check_kind(reference, Header::REF, [fault; 2]);
        if prim == Prim::RefWrite {
            self.store_operand(mem(reference, FIELD), args[1]);
            return self.barrier(reference);
        }
        let register = self.vacant_or(dsts[0], &[reference]);
        self.asm.load(register, mem(reference, FIELD));
        self.define(dsts[0], register);
    }

    /// Checks the kind of an array or of bytes, and an index if there is one. Returns
    /// the registers of the object, the index and the result, and the slow path.
    fn access(
        &mut self,
        dsts: &[Reg],
        prim: Prim,
        kind: Header,
        args: &[Operand],
    ) -> ([Register; 3], (Label, Label)) {
        let object = self.in_register(args[0]);
        let index = args.get(1).map_or(object, |&index| self.in_register(index));
        let result = match dsts {
            [dst] => self.vacant_or(*dst, &[object, index]),
            _ => self.in_register(args[2]),
        };
        let labels = self.fallback(prim, args, &[result][..dsts.len()]);
        self.check_kind(object, kind, [labels.0; 2]);
        if args.len() > 1 {
            self.asm
                .alu(Alu::Cmp, index, Source::Mem(mem(object, LENGTH)));
            self.asm.jump_if(Cond::ABOVE_EQUAL, labels.0);
        }
        ([object, index, result], labels)
    }

    pub fn array(&mut self, dsts: &[Reg], prim: Prim, args: &[Operand]) {
        let ([array, index, value], (_, done)) = self.access(dsts, prim, Header::ARRAY, args);
        let element = indexed(array, index, 8, CONTENTS);
        match prim {
            Prim::ArrayLength => self.asm.load(value, mem(array, LENGTH)),
            Prim::ArrayWrite => {
                self.asm.store(element, value);
                self.element_barrier(array, index);
            }
            _ => self.asm.load(value, element),
        }
        self.asm.bind(done);
        dsts.iter().for_each(|&dst| self.define(dst, value));
    }

    /// `width_bytes` is 0 for the length.
    pub fn bytes(&mut self, dsts: &[Reg], prim: Prim, width_bytes: i32, args: &[Operand]) {
        let ([bytes, offset, value], (slow, done)) = self.access(dsts, prim, Header::BYTES, args);
        if width_bytes > 1 {
            self.asm.lea(RAX, mem(offset, width_bytes));
            self.asm.alu(Alu::Cmp, RAX, Source::Mem(mem(bytes, LENGTH)));
            self.asm.jump_if(Cond::ABOVE, slow);
        }
        let place = indexed(bytes, offset, 1, CONTENTS);
        if dsts.len() == 1 {
            match width_bytes {
                0 => self.asm.load(value, mem(bytes, LENGTH)),
                _ => self.asm.load_part(value, place, width_bytes as u8),
            }
        } else {
            op!(
                self.asm,
                Cmp_rm8_imm8,
                mem(bytes, HEADER + layout::WATCH_BYTE),
                0
            );
            self.asm.jump_if(Cond::NOT_EQUAL, slow);
            self.asm.store_part(place, value, width_bytes as u8);
        }
        self.asm.bind(done);
        dsts.iter().for_each(|&dst| self.define(dst, value));
    }
}
