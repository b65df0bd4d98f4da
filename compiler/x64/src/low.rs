//! The instructions that only optimised code has: checks, and accesses without them.

use crate::asm::{Alu, Cond, Source, op};
use crate::emit::Emitter;
use crate::object::{CONTENTS, FIELD, HEADER, LENGTH};
use crate::regs::{indexed, machine, mem};
use crate::state::immediate;
use iced_x86::MemoryOperand;
use iced_x86::Register::{self, RAX};
use lazyvm_fleet::Raise;
use lazyvm_gc::{Header, Value, layout, tag};
use lazyvm_lir::abi::cell;
use lazyvm_lir::{Check, Element, Form, Low, ObjectKind, Operand, Reg};

/// An index times its scale, if that is a constant that fits an address.
fn constant_offset(index: Operand, scale: u8) -> Option<i32> {
    let index = immediate(index).filter(|index| (0..1 << 24).contains(index))?;
    Some(index * i32::from(scale))
}

impl Emitter<'_> {
    pub fn low(&mut self, low: Low) {
        match low {
            Low::Check(Check::Kind(value, kind)) => self.require_kind(value, kind),
            Low::Check(Check::Writable(bytes)) => {
                let flag = mem(self.fetch(bytes), HEADER + layout::WATCH_BYTE);
                op!(self.asm, Cmp_rm8_imm8, flag, 0);
                self.raise_if(Cond::NOT_EQUAL);
            }
            Low::Check(Check::Bounds {
                object,
                index,
                scale,
                reach,
            }) => {
                let length = mem(self.fetch(object), LENGTH);
                if let Some(offset) = constant_offset(index, scale) {
                    op!(self.asm, Cmp_rm64_imm32, length, offset + i32::from(reach));
                    return self.raise_if(Cond::BELOW_EQUAL);
                }
                let mut last = self.in_register(index);
                if (scale, reach) != (1, 0) {
                    self.asm.lea(
                        RAX,
                        indexed(Register::None, last, scale.into(), reach.into()),
                    );
                    last = RAX;
                }
                self.asm.alu(Alu::Cmp, last, Source::Mem(length));
                self.raise_if(Cond::ABOVE_EQUAL);
            }
            Low::Read { dst, element } => {
                let place = self.place_of(element);
                let used = [place.base, place.index].into_iter();
                let used = Vec::from_iter(used.filter(|&it| it != Register::None));
                let register = self.vacant_or(dst, &used);
                self.asm.load_part(register, place, width(element));
                self.define(dst, register);
            }
            Low::Write { element, value } => self.write(element, value),
            Low::Tag { dst, src } => {
                let n = self.fetch(src);
                let register = self.vacant_or(dst, &[n]);
                let tagged = indexed(Register::None, n, 1 << tag::SMALL_SHIFT, tag::SMALL as i32);
                self.asm.lea(register, tagged);
                self.define(dst, register);
            }
            Low::Untag { dst, src } => self.in_place(dst, &[Operand::Reg(src)], |this, r| {
                op!(this.asm, Sar_rm64_imm8, r, tag::SMALL_SHIFT)
            }),
            Low::RotateLeft { dst, src, bits } => {
                self.in_place(dst, &[Operand::Reg(src)], |this, r| {
                    op!(this.asm, Rol_rm64_imm8, r, u32::from(bits))
                })
            }
            Low::Single { dst, op, args } => self.single(dst, op, &args),
        }
    }

    fn require_kind(&mut self, value: Reg, kind: ObjectKind) {
        let register = self.fetch(value);
        let (retry, fault) = (self.asm.here(), self.fault());
        let no_object = match self.unforced.take() {
            Some(_) => self.slow_path(|this| {
                this.jump_if_evaluated(register, fault);
                this.force_for_previous(value, retry);
            }),
            None => fault,
        };
        let header = match kind {
            ObjectKind::Float => Header::FLOAT,
            ObjectKind::Bytes => Header::BYTES,
            ObjectKind::Array => Header::ARRAY,
            ObjectKind::Ref => Header::REF,
        };
        self.check_kind(register, header, [no_object, fault]);
    }

    /// Raises an index error.
    fn raise_if(&mut self, cond: Cond) {
        let raise = self.slow_path(|this| {
            let exception = Value::small(Raise::Index as i64).expect("the number is small");
            this.asm.store_bits(machine::word(0), exception.0);
            this.call_runtime(cell::RAISE);
            op!(this.asm, Int3);
        });
        self.asm.jump_if(cond, raise);
    }

    fn place_of(
        &mut self,
        Element {
            object,
            index,
            form,
        }: Element,
    ) -> MemoryOperand {
        let object = self.fetch(object);
        let scale = match form {
            Form::Ref => return mem(object, FIELD),
            Form::Array => 8,
            Form::Bytes { scale, .. } => scale,
        };
        match constant_offset(index, scale) {
            Some(offset) if form != Form::Array => mem(object, CONTENTS + offset),
            _ => indexed(object, self.in_register(index), scale.into(), CONTENTS),
        }
    }

    fn write(&mut self, element: Element, value: Operand) {
        let place = self.place_of(element);
        let register = self.in_register(value);
        self.asm.store_part(place, register, width(element));
        match element.form {
            // What is no pointer needs no remembering.
            _ if matches!(value, Operand::Bits(..)) => {}
            Form::Ref => self.barrier(place.base),
            Form::Array => self.element_barrier(place.base, place.index),
            Form::Bytes { .. } => {}
        }
    }
}

fn width(element: Element) -> u8 {
    match element.form {
        Form::Bytes { width, .. } => width,
        Form::Ref | Form::Array => 8,
    }
}
