//! The heap profiler's instructions. See Note [Probes].

use crate::asm::{Cond, op};
use crate::emit::Emitter;
use crate::regs::{AREA, area, indexed, low8, low16, machine, mem};
use iced_x86::Register::{EAX, EDX, RAX};
use lazyvm_gc::{Cell, Shape, layout, tag};
use lazyvm_lir::{Operand, Probe};

impl Emitter<'_> {
    pub fn probe(&mut self, probe: Probe) {
        match probe {
            Probe::GetSite(dst) => {
                let register = self.vacant(dst);
                self.asm.load(register, machine::site());
                self.define(dst, register);
            }
            Probe::SetSite(site) => self.store_operand(machine::site(), site),
            Probe::Tally { row, site, amount } => {
                let counter = match site {
                    Operand::Bits(site, _) => area(row + 8 * site as u32),
                    _ => indexed(AREA, self.in_register(site), 8, row as i32),
                };
                op!(self.asm, Add_rm64_imm32, counter, amount as i32);
            }
            Probe::Stamp { object, site } => {
                let (object, site) = (self.fetch(object), self.fetch(site));
                let place = mem(object, layout::SITE_OFFSET - tag::OBJECT as i32);
                op!(self.asm, Mov_rm16_r16, place, low16(site));
            }
            Probe::Reuse { row, value } => {
                let (thunk, done) = (self.fetch(value), self.asm.new_label());
                op!(self.asm, Test_rm8_imm8, low8(thunk), tag::EVALUATED as i32);
                self.asm.jump_if(Cond::NOT_EQUAL, done);
                let count = self.slow_path(|this| {
                    let plain = Shape::Thunk as i32;
                    op!(
                        this.asm,
                        Cmp_rm8_imm8,
                        mem(thunk, 0),
                        plain | i32::from(layout::FOLLOWED)
                    );
                    this.asm.jump_if(Cond::NOT_EQUAL, done);
                    op!(this.asm, Mov_rm8_imm8, mem(thunk, 0), plain);
                    // The header's two sizes add up to the index of the last word.
                    op!(this.asm, Movzx_r32_rm16, EAX, mem(thunk, 2));
                    op!(this.asm, Mov_r32_rm32, EDX, EAX);
                    op!(this.asm, And_rm32_imm32, EAX, layout::MAX_VALS as u32);
                    op!(this.asm, Shr_rm32_imm8, EDX, layout::MAX_VALS.count_ones());
                    op!(this.asm, Add_r32_rm32, EAX, EDX);
                    op!(this.asm, Movzx_r32_rm16, EAX, indexed(thunk, RAX, 8, 0));
                    op!(this.asm, Inc_rm64, indexed(AREA, RAX, 8, row as i32));
                    this.asm.jump(done);
                });
                op!(
                    self.asm,
                    Cmp_rm32_imm8,
                    mem(thunk, layout::CELL_OFFSET),
                    Cell::INDIRECTION.0
                );
                self.asm.jump_if(Cond::EQUAL, count);
                self.asm.bind(done);
            }
        }
    }
}
