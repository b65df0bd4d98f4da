//! Generates code that computes a value of a given type.

use super::types::{BOOL, CALL_COST, INT, INTEGER, LAZY_INTEGER, Slot, Type};
use super::{CONS, Generator};
use crate::{Atom, Builder, Class, Effect, Kind, Object, Op, Prim, Rep, Signature};
use dashu_int::IBig;

impl Generator {
    /// A value from the scope, or a new one.
    pub fn value(&mut self, b: &mut Builder, wanted: Slot) -> Atom {
        let reuses = self.is_exhausted() || !self.one_in(3);
        match self.pick(|ty| reuses && ty == wanted.ty) {
            Some((atom, _)) if wanted.is_lazy => atom,
            Some((atom, slot)) => self.force(b, atom, slot),
            None => self.fresh(b, wanted),
        }
    }

    pub fn values(&mut self, b: &mut Builder, slots: &[Slot]) -> Vec<Atom> {
        slots.iter().map(|&slot| self.value(b, slot)).collect()
    }

    pub fn force(&mut self, b: &mut Builder, atom: Atom, slot: Slot) -> Atom {
        if slot.is_lazy || (slot.ty.rep() == Rep::Val && self.one_in(8)) {
            b.eval(atom)
        } else {
            atom
        }
    }

    pub fn fresh(&mut self, b: &mut Builder, Slot { ty, is_lazy }: Slot) -> Atom {
        self.context.spent += 2;
        self.code_left = self.code_left.saturating_sub(1);
        if is_lazy && ty != Type::Poison && !self.is_exhausted() && !self.one_in(3) {
            let thunk = self.thunk(b, ty);
            return b.alloc(thunk);
        }
        let is_leaf = self.is_exhausted() || self.one_in(5);
        self.nested(|g| match ty {
            Type::Int if is_leaf => Atom::Int(g.int_literal()),
            Type::Float if is_leaf => Atom::Float(g.float_literal()),
            Type::Integer if is_leaf => g.integer_literal(b),
            Type::BoxedFloat if is_leaf => Atom::BoxedFloat(g.float_literal()),
            Type::List if is_leaf => g.choose(&[Atom::UNIT, g.support["primes"]]),
            Type::Int => g.int(b),
            Type::Float => g.float(b),
            Type::Integer => g.integer(b),
            Type::BoxedFloat => g.prim(b, Prim::FloatBox),
            Type::List => g.list(b),
            BOOL if !is_leaf => g.comparison(b),
            Type::Data(index) => {
                let variant = g.random.usize(..g.data[index].variants.len());
                let (con, slots) = g.data[index].variants[variant].clone();
                let fields = g.values(b, &slots);
                b.construct(con, &fields)
            }
            Type::Function { arity, order } => g.function_value(b, arity, order),
            Type::Poison => g.poison(b),
            Type::Ref | Type::Array | Type::Bytes => g.mutable(b, ty),
        })
    }

    /// It is paid for now, since it runs at most once.
    pub fn thunk(&mut self, b: &mut Builder, ty: Type) -> Object {
        let (thunk, cost) = self.closure(Effect::Pure, self.remaining() / 2, |g| {
            b.thunk_object(|b| g.returning(b, &[], &[], &[Slot::strict(ty)]))
        });
        self.context.spent += cost;
        thunk
    }

    /// Small, or next to a power of two at which some representation may change.
    pub fn int_literal(&mut self) -> i64 {
        match self.random.u8(..8) {
            0..4 => self.random.i64(-3..10),
            4 => self.random.i64(..),
            _ => {
                let power = 1i64 << self.choose(&[7, 8, 31, 32, 53, 60, 61, 62, 63]);
                power
                    .wrapping_mul(self.choose(&[1, -1]))
                    .wrapping_add(self.random.i64(-1..=1))
            }
        }
    }

    fn float_literal(&mut self) -> u64 {
        const EDGES: [f64; 9] = [
            0.0,
            -0.0,
            0.5,
            5e-324,
            f64::MAX,
            f64::INFINITY,
            f64::NEG_INFINITY,
            f64::NAN,
            1e-40,
        ];
        let float = match self.random.u8(..6) {
            0 => self.choose(&EDGES),
            1 => self.int_literal() as f64,
            _ => f64::from(self.random.i16(-800..800)) / 80.0,
        };
        float.to_bits()
    }

    fn integer_literal(&mut self, b: &mut Builder) -> Atom {
        let shift = self.choose(&[0, 0, 0, 0, 1, 64, 100]);
        b.integer((IBig::from(self.int_literal()) << shift) + self.random.i8(-1..=1))
    }

    /// Applies a primitive to operands on which it cannot raise.
    pub fn prim(&mut self, b: &mut Builder, prim: Prim) -> Atom {
        let mut args: Vec<Atom> = prim
            .params()
            .iter()
            .map(|&kind| self.operand(b, kind))
            .collect();
        match prim {
            Prim::FloatToBits | Prim::FloatToBits32 => {
                args[0] = self.support_call(b, "canonical", &args)
            }
            Prim::IntegerShl | Prim::IntegerShr | Prim::FloatEncode => {
                args[1] = masked(b, args[1], 127)
            }
            _ if prim.class() == Class::Raises => args[1] = self.divisor(b, args[1]),
            _ => {}
        }
        let results = b.op(Op::Prim(prim, args.into()));
        let result = self.choose(&results);
        match prim {
            // Otherwise a loop would double the size of a number each time round.
            Prim::IntegerMul | Prim::IntegerShl => {
                b.prim(Prim::IntegerRem, &[result, self.support["modulus"]])
            }
            _ => result,
        }
    }

    fn operand(&mut self, b: &mut Builder, kind: Kind) -> Atom {
        let ty = match kind {
            Kind::I64 => Type::Int,
            Kind::F64 => Type::Float,
            Kind::Float => Type::BoxedFloat,
            _ => Type::Integer,
        };
        self.value(b, Slot::strict(ty))
    }

    /// Neither 0 nor, if it is raw, -1.
    fn divisor(&mut self, b: &mut Builder, any: Atom) -> Atom {
        if any.rep() == Rep::Val {
            return b.prim(
                Prim::IntegerOr,
                &[any, Atom::BoxedInt(self.choose(&[1, 2, 8]))],
            );
        }
        match self.int_literal() {
            constant @ (..-1 | 1..) if self.one_in(2) => Atom::Int(constant),
            _ => {
                let bit_clear = masked(b, any, !2);
                b.prim(Prim::IntOr, &[bit_clear, Atom::Int(1)])
            }
        }
    }

    fn scalar(&mut self, b: &mut Builder, result: Kind) -> Atom {
        let rows = Prim::ALL
            .iter()
            .copied()
            .filter(|p| p.is_scalar() && p.results() == [result]);
        let prim = self.choose(&rows.collect::<Vec<_>>());
        self.prim(b, prim)
    }

    fn one_of(&mut self, b: &mut Builder, prims: &[Prim]) -> Atom {
        let prim = self.choose(prims);
        self.prim(b, prim)
    }

    fn int(&mut self, b: &mut Builder) -> Atom {
        use Prim::*;
        match self.random.u8(..12) {
            0..5 => self.scalar(b, Kind::I64),
            5..8 => self.one_of(b, &[IntAdd, IntSub, IntMul, IntUnbox]),
            8 => self.one_of(b, &[IntUnbox, IntegerPopCount, IntegerBitLength]),
            9 => {
                let (ty, prim) = (
                    Type::Data(self.random.usize(..self.data.len())),
                    self.choose(&[ConTag, ValueKind]),
                );
                let ty = if prim == ConTag { ty } else { self.val_type() };
                let value = self.value(b, Slot::strict(ty));
                b.prim(prim, &[value])
            }
            10 => {
                let (any, prim) = (
                    self.value(b, INT),
                    self.choose(&[BytesIndex8, BytesIndex16, BytesIndex32, BytesIndex64]),
                );
                let offset = masked(b, any, 31);
                b.prim(prim, &[self.support["text"], offset])
            }
            _ => {
                let slot = self.slot();
                let value = self.value(b, slot);
                self.digest(b, value, slot).unwrap_or(Atom::Int(0))
            }
        }
    }

    fn float(&mut self, b: &mut Builder) -> Atom {
        use Prim::*;
        match self.random.u8(..6) {
            0..3 => self.scalar(b, Kind::F64),
            3 | 4 => self.one_of(b, &[FloatAdd, FloatSub, FloatMul, FloatDiv, FloatUnbox]),
            _ => self.one_of(b, &[FloatUnbox, IntegerToFloat, FloatEncode]),
        }
    }

    fn comparison(&mut self, b: &mut Builder) -> Atom {
        use Prim::*;
        match self.random.u8(..8) {
            0..5 => self.scalar(b, Kind::Bool),
            5 | 6 => self.one_of(
                b,
                &[IntegerEq, IntegerNe, IntegerLt, IntegerLe, IntegerTestBit],
            ),
            _ => {
                let any = self.value(b, INT);
                let tag = masked(b, any, 1);
                b.prim(ConFromTag, &[tag])
            }
        }
    }

    fn integer(&mut self, b: &mut Builder) -> Atom {
        use Prim::*;
        match self.random.u8(..12) {
            0..5 => self.one_of(b, &[IntBox, IntBox, IntegerAdd, IntegerSub, IntegerMul]),
            5 => self.one_of(
                b,
                &[
                    IntegerQuot,
                    IntegerRem,
                    IntegerDiv,
                    IntegerMod,
                    IntegerQuotRem,
                    IntegerDivMod,
                ],
            ),
            6 => self.one_of(
                b,
                &[
                    IntegerAnd,
                    IntegerOr,
                    IntegerXor,
                    IntegerShl,
                    IntegerShr,
                    IntegerGcd,
                    IntegerFromWord,
                ],
            ),
            7 => {
                let (elements, any) = (self.values(b, &[LAZY_INTEGER; 2]), self.value(b, INT));
                let (table, index) = (self.support_call(b, "table", &elements), masked(b, any, 3));
                let element = b.prim(ArrayIndex, &[table, index]);
                b.eval(element)
            }
            8 => self.used_once(b),
            _ => {
                let (arity, order) = (self.choose(&[1, 1, 2, 3]), self.choose(&[0, 0, 1]));
                self.apply(b, arity, arity, order)
                    .unwrap_or_else(|| self.prim(b, IntBox))
            }
        }
    }

    /// A `once` thunk or function. It stays out of the scope, so this is its only use.
    fn used_once(&mut self, b: &mut Builder) -> Atom {
        let (mut object, args) = match self.one_in(2) && self.afford(CALL_COST[0]) {
            true => (self.lambda(b, 1, 1, 0), vec![self.value(b, LAZY_INTEGER)]),
            false => (self.thunk(b, Type::Integer), vec![]),
        };
        match &mut object {
            Object::Fun(function) => function.one_shot = true,
            Object::Thunk(thunk) => thunk.once = true,
            Object::Con(..) => {}
        }
        let (user, object) = (
            if args.is_empty() { "force" } else { "apply" },
            b.alloc(object),
        );
        self.support_call(b, user, &[&[object], &args[..]].concat())
    }

    /// Gives `count` arguments to a function value, if the budget allows.
    fn apply(&mut self, b: &mut Builder, count: usize, arity: usize, order: usize) -> Option<Atom> {
        self.afford(CALL_COST[order]).then(|| {
            let function = self.value(b, Slot::strict(Type::Function { arity, order }));
            let args = self.values(b, &vec![LAZY_INTEGER; count]);
            b.call(Effect::Pure, function, &args)
        })
    }

    fn function_value(&mut self, b: &mut Builder, arity: usize, order: usize) -> Atom {
        let given = self.random.usize(1..3);
        if self.one_in(3)
            && !self.is_exhausted()
            && let Some(partial) = self.apply(b, given, arity + given, order)
        {
            return partial;
        }
        // With fewer parameters than its type has, a full call is an over-application.
        let params = if self.one_in(3) {
            self.random.usize(1..=arity)
        } else {
            arity
        };
        let lambda = self.lambda(b, params, arity, order);
        b.alloc(lambda)
    }

    fn lambda(&mut self, b: &mut Builder, params: usize, arity: usize, order: usize) -> Object {
        let result = match arity - params {
            0 => INTEGER,
            arity => Slot::strict(Type::Function { arity, order }),
        };
        b.function_object(&Signature::uniform(params), |b, args| {
            let slots = vec![LAZY_INTEGER; params];
            self.closure(Effect::Pure, CALL_COST[order], |g| {
                g.returning(b, args, &slots, &[result])
            })
            .0
        })
    }

    fn list(&mut self, b: &mut Builder) -> Atom {
        const LIST: Slot = Slot::lazy(Type::List);
        let function = Slot::lazy(Type::Function { arity: 1, order: 0 });
        let (producer, slots): (_, &[Slot]) = match self.random.u8(..6) {
            0 if self.afford(80) => ("from", &[LAZY_INTEGER]),
            1 if self.afford(100) => ("running_sums", &[LAZY_INTEGER, LIST]),
            2 | 3 if self.afford(8 * CALL_COST[0] + 80) => ("map", &[function, LIST]),
            4 => return self.cycle(b),
            _ => {
                let fields = self.values(b, &[LAZY_INTEGER, LIST]);
                return b.construct(CONS, &fields);
            }
        };
        let args = self.values(b, slots);
        self.support_call(b, producer, &args)
    }

    /// A list that is defined in terms of itself, through a constructor and a thunk.
    fn cycle(&mut self, b: &mut Builder) -> Atom {
        let (elements, sums) = (self.values(b, &[LAZY_INTEGER; 2]), self.afford(100));
        let group = b.rec(&[None, None, None], |b, index, group| match index {
            0 | 1 => Object::Con(CONS, [elements[index], group[index + 1]].into()),
            _ if sums => b.thunk_object(|b| {
                b.tail_call(
                    Effect::Pure,
                    self.support["running_sums"],
                    &[elements[0], group[0]],
                )
            }),
            _ => b.thunk_object(|b| b.tail_eval(group[0])),
        });
        group[0]
    }

    fn poison(&mut self, b: &mut Builder) -> Atom {
        let any = self.value(b, INT);
        match self.random.u8(..4) {
            0 => b.thunk(|b| b.raise(Effect::Pure, Atom::BoxedInt(99))),
            1 => b.rec(&[None], |b, _, group| {
                b.thunk_object(|b| b.tail_eval(group[0]))
            })[0],
            2 => b.thunk(|b| {
                let spin = b.loops(&[&[]], |b, _, labels, _| b.jump(labels[0], &[]));
                b.jump(spin[0], &[])
            }),
            _ => b.thunk(|b| {
                let quotient = b.prim(Prim::IntQuot, &[any, Atom::Int(0)]);
                let boxed = b.prim(Prim::IntBox, &[quotient]);
                b.ret(&[boxed])
            }),
        }
    }

    /// Binds a selector thunk, if a data type allows one. See Note [Selector thunks].
    pub fn select(&mut self, b: &mut Builder) {
        let index = self.random.usize(..self.data.len());
        let [(con, slots)] = &self.data[index].variants.clone()[..] else {
            return;
        };
        let source = self.value(b, Slot::lazy(Type::Data(index)));
        for (field, slot) in slots.iter().enumerate().take(con.vals.into()) {
            let selector = b.thunk(|b| {
                let (value, alt) = (
                    b.eval(source),
                    b.alt(*con, |b, fields| b.tail_eval(fields[field])),
                );
                b.case(value, vec![alt], None)
            });
            self.context.spent += 4;
            self.bind(selector, Slot::lazy(slot.ty));
        }
    }
}

pub fn masked(b: &mut Builder, int: Atom, mask: i64) -> Atom {
    b.prim(Prim::IntAnd, &[int, Atom::Int(mask)])
}
