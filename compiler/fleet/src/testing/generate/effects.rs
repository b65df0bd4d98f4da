//! Generates the use of mutable objects, output and exceptions.

use super::Generator;
use super::types::{BOOL, INT, INTEGER, LAZY_INTEGER, Slot, Type};
use super::values::masked;
use crate::{Atom, Builder, Effect, Prim, Signature, Tail};

/// Every byte array has this size, so an offset up to 15 leaves room for any access.
const BYTES_SIZE: i64 = 24;

impl Generator {
    /// References and arrays hold lazy integers. An array's size is a power of two.
    pub fn mutable(&mut self, b: &mut Builder, ty: Type) -> Atom {
        if ty == Type::Bytes {
            return b.prim(Prim::BytesNew, &[Atom::Int(BYTES_SIZE)]);
        }
        let contents = self.value(b, LAZY_INTEGER);
        if ty == Type::Ref {
            return b.prim(Prim::RefNew, &[contents]);
        }
        let long = self.shape.array_length;
        let size = if self.afford(long) { long as i64 } else { 4 };
        b.prim(Prim::ArrayNew, &[Atom::Int(size), contents])
    }

    pub fn read(&mut self, b: &mut Builder, object: Atom, ty: Type, any: Atom) -> (Atom, Slot) {
        use Prim::*;
        let place = place(b, object, ty, any);
        match ty {
            Type::Ref => (b.prim(RefRead, &[object]), LAZY_INTEGER),
            Type::Array => (b.prim(ArrayRead, &[object, place]), LAZY_INTEGER),
            _ => (
                b.prim(
                    self.choose(&[BytesRead8, BytesRead16, BytesRead32, BytesRead64]),
                    &[object, place],
                ),
                INT,
            ),
        }
    }

    /// Reads a mutable object, changes it, and reads it again.
    pub fn mutation(&mut self, b: &mut Builder) {
        use Prim::*;
        self.context.spent += 8;
        let (object, slot) = self
            .pick(Type::is_mutable)
            .filter(|_| !self.one_in(4))
            .unwrap_or_else(|| {
                let slot = self.mutable_slot();
                let object = self.fresh(b, slot);
                self.bind(object, slot);
                (object, slot)
            });
        let any = self.values(b, &[INT; 2]);
        let (before, contents) = self.read(b, object, slot.ty, any[0]);
        self.bind(before, contents);
        let (new, at) = (self.fresh(b, contents), place(b, object, slot.ty, any[0]));
        let [zero, one, three] = [0, 1, 3].map(Atom::Int);
        match (slot.ty, self.random.u8(..6)) {
            (Type::Ref, _) => b.prim(RefWrite, &[object, new]),
            (Type::Array, 0) => b.prim(ArrayCopy, &[object, zero, object, one, three]),
            (Type::Array, _) => b.prim(ArrayWrite, &[object, at, new]),
            (_, 0) => b.prim(BytesFill, &[object, at, three, new]),
            (_, 1) => {
                let source = self.choose(&[object, self.support["text"]]);
                b.prim(BytesCopy, &[source, one, object, at, Atom::Int(8)])
            }
            _ => b.prim(
                self.choose(&[BytesWrite8, BytesWrite16, BytesWrite32, BytesWrite64]),
                &[object, at, new],
            ),
        };
        let (after, _) = self.read(b, object, slot.ty, any[1]);
        self.bind(after, contents);
    }

    pub fn io(&mut self, b: &mut Builder) {
        if self.shape.collects && self.one_in(4) && self.afford(150) {
            b.prim(Prim::SysCollect, &[]);
            return;
        }
        // Printing is dear, so that hot loops do not flood the output.
        if self.one_in(4) && self.afford(500) {
            let value = self.value(b, INT);
            b.call(Effect::Io, self.support["print"], &[value]);
            return;
        }
        let (action, runs) = match self.random.u8(..4) {
            0 => (self.action(b, Self::returning_lazily), 1),
            1 => (self.action(b, Self::raising_in_order), 1),
            _ => {
                // A thunk that has raised must raise again.
                let (risky, cost) = self.closure(Effect::Pure, self.remaining() / 2, |g| {
                    b.thunk(|b| g.raising_purely(b))
                });
                self.context.spent += cost;
                (
                    b.function(&Signature::uniform(1), |b, _| b.tail_eval(risky)),
                    2,
                )
            }
        };
        for _ in 0..runs {
            self.context.spent += 10;
            let result = b.prim(Prim::Catch, &[action, self.support["handler"]]);
            self.bind(result, LAZY_INTEGER);
        }
    }

    /// An action that is paid for one run.
    fn action(&mut self, b: &mut Builder, body: fn(&mut Self, &mut Builder) -> Tail) -> Atom {
        let (action, cost) = self.closure(Effect::Io, self.remaining() / 2, |g| {
            b.function(&Signature::uniform(1), |b, _| body(g, b))
        });
        self.context.spent += cost;
        action
    }

    /// Makes an unknown call with an effect, which may yield a thunk.
    fn returning_lazily(&mut self, b: &mut Builder) -> Tail {
        let action = self.action(b, |g, b| g.returning(b, &[], &[], &[LAZY_INTEGER]));
        let hidden = self.support_call(b, "force", &[action]);
        b.tail_call(Effect::Io, hidden, &[Atom::UNIT])
    }

    /// Has effects before and after a point at which it may raise.
    fn raising_in_order(&mut self, b: &mut Builder) -> Tail {
        self.mutation(b);
        if self.one_in(2) {
            let (array, any) = (self.value(b, Slot::strict(Type::Array)), self.value(b, INT));
            let low_bits = masked(b, any, 7);
            let index = b.prim(Prim::IntSub, &[low_bits, Atom::Int(1)]);
            b.prim(Prim::ArrayWrite, &[array, index, Atom::BoxedInt(0)]);
            self.mutation(b);
        }
        self.raise_or_return(b, Effect::Io)
    }

    /// Has just one statement that may raise.
    fn raising_purely(&mut self, b: &mut Builder) -> Tail {
        use Prim::*;
        let any = self.values(b, &[INT; 2]);
        let low_bits = masked(b, any[1], 3);
        let near_zero = b.prim(IntSub, &[low_bits, Atom::Int(1)]);
        let result = match self.random.u8(..5) {
            0 | 1 => return self.raise_or_return(b, Effect::Pure),
            2 => b.prim(BytesIndex8, &[self.support["text"], near_zero]),
            3 => {
                let (dividend, divisor) = (self.value(b, INTEGER), b.prim(IntBox, &[near_zero]));
                let quotient = b.prim(
                    self.choose(&[IntegerQuot, IntegerMod]),
                    &[dividend, divisor],
                );
                return b.ret(&[quotient]);
            }
            _ => {
                let prim = self.choose(&[IntQuot, IntRem, IntDiv, IntMod, WordQuot, WordRem]);
                b.prim(
                    prim,
                    &[self.choose(&[any[0], Atom::Int(i64::MIN)]), near_zero],
                )
            }
        };
        let boxed = b.prim(IntBox, &[result]);
        b.ret(&[boxed])
    }

    fn raise_or_return(&mut self, b: &mut Builder, effect: Effect) -> Tail {
        let (fails, exception) = (
            self.value(b, Slot::strict(BOOL)),
            self.value(b, LAZY_INTEGER),
        );
        let failure = b.raise(effect, exception).into();
        let success = b.body(|b| self.nested(|g| g.returning(b, &[], &[], &[INTEGER])));
        b.branch(fails, failure, success)
    }
}

/// Turns any number into an index or offset that is in range.
fn place(b: &mut Builder, object: Atom, ty: Type, any: Atom) -> Atom {
    match ty {
        Type::Array => {
            let length = b.prim(Prim::ArrayLength, &[object]);
            let mask = b.prim(Prim::IntSub, &[length, Atom::Int(1)]);
            b.prim(Prim::IntAnd, &[any, mask])
        }
        Type::Bytes => masked(b, any, 15),
        _ => any,
    }
}
