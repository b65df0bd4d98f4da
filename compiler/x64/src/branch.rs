//! Selects the tests of a `Case`.

use crate::asm::{Alu, Cond, Label, Note, Source, op};
use crate::emit::Emitter;
use crate::regs::{low8, mem};
use iced_x86::Register::{self, AL, EAX, RAX};
use lazyvm_fleet::Rep;
use lazyvm_gc::{Cell, Value, layout, tag};
use lazyvm_lir::{BlockId, Inst, Pattern, Reg};

/// Up to this many arms are tested one by one.
const LINEAR_ARMS: usize = 4;

#[derive(Clone, Copy)]
struct Arm {
    key: i64,
    label: Label,
    weight: u64,
}

/// What the keys of some arms are compared with.
#[derive(Clone, Copy)]
enum Subject {
    Word(Register),
    /// The low half of the header of the object in this register.
    Header(Register),
}

impl Emitter<'_> {
    /// Delivers a `Bool` that is in the flags: to the `Case` that follows, if only
    /// that needs it, or else to a register. No register may be taken after the
    /// flags are set, so `register` comes from [`Emitter::bool_register`].
    pub fn deliver_bool(&mut self, dst: Reg, register: Option<Register>, cond: Cond) {
        let Some(register) = register else {
            self.asm.note(Note::Define(dst, Register::None));
            self.flags = Some(cond);
            return;
        };
        op!(self.asm, (cond.set()), AL);
        op!(self.asm, Movzx_r32_rm8, EAX, AL);
        self.asm.lea(
            register,
            crate::regs::indexed(Register::None, RAX, 8, tag::NULLARY as i32),
        );
        self.define(dst, register);
    }

    pub fn bool_register(&mut self, dst: Reg) -> Option<Register> {
        let tested =
            matches!(&self.code.insts[self.pc + 1], Inst::Case { value, .. } if *value == dst);
        let fused = tested && self.dying[self.pc + 1 - self.block_start].contains(&dst);
        (!fused).then(|| self.vacant(dst))
    }

    pub fn case(&mut self, value: Reg, arms: &[(Pattern, BlockId)], default: Option<BlockId>) {
        if let Some(cond) = self.flags.take() {
            let [no, yes] = [false, true].map(|truth| {
                let arm = arms
                    .iter()
                    .find(|arm| arm.0 == Pattern::Bits(Value::bool(truth).0 as i64));
                match arm.map(|arm| arm.1).or(default) {
                    Some(target) => self.branch_to(target),
                    None => self.fault(),
                }
            });
            self.code.insts[self.pc].successors(|target| _ = self.branch_to(target));
            self.asm.jump_if(cond, yes);
            return self.asm.jump(no);
        }
        let register = self.fetch(value);
        let retry = self.asm.here();
        let peeks = std::mem::take(&mut self.unpeeked);
        if let (&[(Pattern::Small, small)], Some(default)) = (arms, default) {
            let (small, other) = (self.branch_to(small), self.branch_to(default));
            let rest = match peeks {
                true => self.slow_path(|this| {
                    this.jump_if_evaluated(register, other);
                    this.follow_or(register, retry, other);
                }),
                false => other,
            };
            op!(self.asm, Test_rm8_imm8, low8(register), tag::SMALL as i32);
            self.asm.jump_if(Cond::EQUAL, rest);
            return self.asm.jump(small);
        }
        let (mut words, mut objects, mut thunks) = (Vec::new(), Vec::new(), None);
        for &(pattern, target) in arms {
            let (label, weight) = (self.branch_to(target), self.weights[target.index()]);
            match pattern {
                Pattern::Bits(key) => words.push(Arm { key, label, weight }),
                Pattern::Object(header) => objects.push(Arm {
                    key: (header as i32).into(),
                    label,
                    weight,
                }),
                Pattern::Thunk => thunks = Some(label),
                Pattern::Small => unreachable!("such an arm is alone"),
            }
        }
        objects.sort_unstable_by_key(|arm| arm.key);

        let unforced = self.unforced.take().is_some();
        let other = match default {
            Some(target) => self.branch_to(target),
            None => self.fault(),
        };
        // Only a value that matches no arm can be a thunk, so only that one is tested.
        let may_be_thunk =
            unforced || thunks.is_some() || default.is_some() && value.rep() == Rep::Val;
        let thunk = match thunks {
            _ if unforced || peeks || !may_be_thunk => self.asm.new_label(),
            Some(arm) => arm,
            None => self.fault(),
        };
        let unmatched = match may_be_thunk {
            true => self.asm.new_label(),
            false => other,
        };

        let total = |arms: &[Arm]| arms.iter().map(|arm| arm.weight).sum::<u64>();
        if objects.is_empty() {
            self.search(Subject::Word(register), &mut words, unmatched);
        } else if total(&words) > total(&objects) || words.is_empty() {
            let rest = self.asm.new_label();
            self.search(Subject::Word(register), &mut words, rest);
            self.asm.bind(rest);
            self.search_objects(register, &mut objects, unmatched, other);
        } else {
            // Out of line, so that the likeliest object's arm can follow its test.
            let rest =
                self.slow_path(|this| this.search(Subject::Word(register), &mut words, unmatched));
            self.search_objects(register, &mut objects, rest, other);
        }
        if !may_be_thunk {
            return;
        }
        let test = |this: &mut Self| {
            this.asm.bind(unmatched);
            this.jump_if_thunk(register, thunk);
            this.asm.jump(other);
        };
        // The slow paths follow each other, so a thunk falls through them.
        let is_likely = default.is_some() && default == self.likeliest_successor(self.block);
        if objects.is_empty() && (is_likely || words.is_empty()) {
            test(self);
        } else {
            self.slow_path(test);
        }
        if unforced {
            self.slow_path(|this| {
                this.asm.bind(thunk);
                this.force_for_previous(value, retry);
            });
        } else if let Some(arm) = thunks.filter(|_| peeks) {
            self.slow_path(|this| {
                this.asm.bind(thunk);
                this.follow_or(register, retry, arm);
            });
        }
    }

    /// Replaces a thunk that is an indirection by its value, and goes to `retry`.
    fn follow_or(&mut self, thunk: Register, retry: Label, unevaluated: Label) {
        op!(
            self.asm,
            Cmp_rm32_imm8,
            mem(thunk, layout::CELL_OFFSET),
            Cell::INDIRECTION.0
        );
        self.asm.jump_if(Cond::NOT_EQUAL, unevaluated);
        self.asm.load(thunk, mem(thunk, 8));
        self.asm.jump(retry);
    }

    fn search_objects(
        &mut self,
        register: Register,
        arms: &mut [Arm],
        no_object: Label,
        other: Label,
    ) {
        op!(self.asm, Test_rm8_imm8, low8(register), tag::OBJECT as i32);
        self.asm.jump_if(Cond::EQUAL, no_object);
        self.search(Subject::Header(register), arms, other);
    }

    /// Jumps to the arm whose key matches, or to `other`. The arms are sorted by key.
    fn search(&mut self, subject: Subject, arms: &mut [Arm], other: Label) {
        if arms.len() <= LINEAR_ARMS {
            arms.sort_by_key(|arm| std::cmp::Reverse(arm.weight));
            // A branch that is not taken is the cheapest, so the likeliest arm is tested
            // last, where it can fall through, unless that costs it several tests.
            if arms.len() == 2 {
                arms.reverse();
            }
            for arm in arms {
                self.compare(subject, arm.key);
                self.asm.jump_if(Cond::EQUAL, arm.label);
            }
            return self.asm.jump(other);
        }
        // Splitting by weight brings the likeliest arms to the top of the tree. The
        // bounds keep the tree's depth logarithmic.
        let half = arms.iter().map(|arm| arm.weight).sum::<u64>() / 2;
        let mut below = 0;
        let middle = arms.iter().position(|arm| {
            below += arm.weight;
            below > half
        });
        let margin = arms.len() / 16;
        let middle = middle
            .unwrap_or(arms.len() / 2)
            .clamp(margin, arms.len() - 1 - margin);
        let higher = self.asm.new_label();
        self.compare(subject, arms[middle].key);
        self.asm.jump_if(Cond::EQUAL, arms[middle].label);
        self.asm.jump_if(Cond::GREATER, higher);
        self.search(subject, &mut arms[..middle], other);
        self.asm.bind(higher);
        self.search(subject, &mut arms[middle + 1..], other);
    }

    fn compare(&mut self, subject: Subject, key: i64) {
        match (subject, i32::try_from(key)) {
            (Subject::Header(object), _) => {
                op!(self.asm, Cmp_rm32_imm32, mem(object, -1), key as i32)
            }
            (Subject::Word(word), Ok(key)) => self.asm.alu(Alu::Cmp, word, Source::Imm(key)),
            (Subject::Word(word), Err(_)) => {
                self.asm.load_bits(RAX, key as u64);
                self.asm.alu(Alu::Cmp, word, Source::Reg(RAX));
            }
        }
    }
}
