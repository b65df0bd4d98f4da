//! The types of generated programs, and how a value of each is reduced to a digest.

use super::Generator;
use crate::{Atom, Builder, Con, Effect, Prim, Rep, Signature, limits};

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Int,
    Float,
    Integer,
    BoxedFloat,
    /// Never loop state nor a field, which bounds how many lazy stages one can have.
    List,
    /// An index into the generator's data types.
    Data(usize),
    /// A curried function from lazy integers to an integer.
    Function {
        arity: usize,
        order: usize,
    },
    /// May fail or diverge, and so is never evaluated.
    Poison,
    Ref,
    Array,
    Bytes,
}

/// The cost of calling a function value, by its order. It is also the budget of
/// its body, so a function value can call only those of a lower order.
pub const CALL_COST: [u64; 2] = [30, 150];
pub const BOOL: Type = Type::Data(0);

/// The type of a variable, field, parameter or result, and whether it may hold a thunk.
#[derive(Clone, Copy)]
pub struct Slot {
    pub ty: Type,
    pub is_lazy: bool,
}

pub const INT: Slot = Slot::strict(Type::Int);
pub const INTEGER: Slot = Slot::strict(Type::Integer);
pub const LAZY_INTEGER: Slot = Slot::lazy(Type::Integer);

/// Its fields mention only earlier data types.
#[derive(Clone)]
pub struct Data {
    pub variants: Vec<(Con, Vec<Slot>)>,
    digest: Atom,
    digest_cost: u64,
}

impl Type {
    pub fn is_mutable(self) -> bool {
        matches!(self, Type::Ref | Type::Array | Type::Bytes)
    }

    pub fn rep(self) -> Rep {
        match self {
            Type::Int => Rep::I64,
            Type::Float => Rep::F64,
            _ => Rep::Val,
        }
    }
}

impl Slot {
    pub const fn strict(ty: Type) -> Slot {
        Slot { ty, is_lazy: false }
    }

    pub const fn lazy(ty: Type) -> Slot {
        Slot { ty, is_lazy: true }
    }
}

pub fn reps(slots: &[Slot]) -> Vec<Rep> {
    slots.iter().map(|slot| slot.ty.rep()).collect()
}

pub fn signature(params: &[Slot], results: &[Slot]) -> Signature {
    Signature::new(&reps(params), &reps(results))
}

impl Generator {
    pub fn declare_data(&mut self, b: &mut Builder) {
        self.add_data(b, vec![(Con::FALSE, vec![]), (Con::TRUE, vec![])]);
        for index in 0..self.shape.data_types {
            // Selector thunks need a type with one constructor.
            let count = if index == 0 {
                1
            } else {
                self.width(&[1, 2, 3, 9]) as u32
            };
            let first_tag = self.choose(&[0, 0, 0, 300]);
            let variants = (first_tag..first_tag + count)
                .map(|tag| self.variant(b, tag, count == 1))
                .collect();
            self.add_data(b, variants);
        }
    }

    fn variant(&mut self, b: &mut Builder, tag: u32, is_alone: bool) -> (Con, Vec<Slot>) {
        let count = self.width(if is_alone {
            &[2, 3, 4, 10]
        } else {
            &[0, 0, 1, 3]
        });
        let mut fields = self.storable_slots(count);
        fields.sort_by_key(|field| field.ty.rep());
        let count = |rep| fields.iter().filter(|field| field.ty.rep() == rep).count() as u8;
        let con = Con {
            ints: count(Rep::I64),
            floats: count(Rep::F64),
            ..Con::boxed(tag, count(Rep::Val).into())
        };
        (b.named(&self.name("Con"), con), fields)
    }

    fn add_data(&mut self, b: &mut Builder, variants: Vec<(Con, Vec<Slot>)>) {
        let id = b.declare_function(
            &self.name("digest"),
            Signature::new(&[Rep::Val], &[Rep::I64]),
        );
        let mut digest_cost = 0;
        b.define_function(id, |b, params| {
            let value = b.eval(params[0]);
            let alts = variants.iter().map(|(con, slots)| {
                b.alt(*con, |b, fields| {
                    let fields: Vec<_> =
                        fields.iter().copied().zip(slots.iter().copied()).collect();
                    let tag = Atom::Int(con.tag.into());
                    let (digest, cost) =
                        self.closure(Effect::Pure, 200, |g| g.mix(b, tag, &fields));
                    digest_cost = digest_cost.max(cost);
                    b.ret(&[digest])
                })
            });
            let alts = alts.collect();
            b.case(value, alts, None)
        });
        self.data.push(Data {
            variants,
            digest: id.into(),
            digest_cost,
        });
    }

    /// Adds values to a digest, leaving out those that the budget cannot pay for.
    pub fn mix(&mut self, b: &mut Builder, mut digest: Atom, values: &[(Atom, Slot)]) -> Atom {
        for &(value, slot) in values {
            if let Some(part) = self.digest(b, value, slot) {
                self.context.spent += 4;
                digest = self.support_call(b, "mix", &[digest, part]);
            }
        }
        digest
    }

    pub fn digest(&mut self, b: &mut Builder, value: Atom, slot: Slot) -> Option<Atom> {
        Some(match slot.ty {
            Type::Int => value,
            Type::Float => {
                let float = self.support_call(b, "canonical", &[value]);
                b.prim(Prim::FloatToBits, &[float])
            }
            Type::Integer => self.support_call(b, "integer_digest", &[value]),
            Type::BoxedFloat => {
                let boxed = self.force(b, value, slot);
                let float = b.prim(Prim::FloatUnbox, &[boxed]);
                self.digest(b, float, Slot::strict(Type::Float))?
            }
            Type::List if self.afford(100) => self.support_call(b, "list_digest", &[value]),
            Type::Data(index) if self.afford(self.data[index].digest_cost) => {
                b.call(Effect::Pure, self.data[index].digest, &[value])
            }
            Type::Function { arity, order } if self.afford(CALL_COST[order]) => {
                let function = self.force(b, value, slot);
                let args: Vec<_> = (1..=arity as i64).map(Atom::BoxedInt).collect();
                let result = b.call(Effect::Pure, function, &args);
                self.digest(b, result, INTEGER)?
            }
            Type::Ref | Type::Array | Type::Bytes => {
                let (contents, slot) = self.read(b, value, slot.ty, Atom::Int(2));
                self.digest(b, contents, slot)?
            }
            _ => return None,
        })
    }

    pub fn val_type(&mut self) -> Type {
        match self.random.u8(..10) {
            0..4 => Type::Integer,
            4 => Type::BoxedFloat,
            5 => Type::List,
            6 | 7 => Type::Data(self.random.usize(..self.data.len())),
            _ => Type::Function {
                arity: self.width(&[1, 1, 1, 2, 2, 3, 9]),
                order: self.choose(&[0, 0, 1]),
            },
        }
    }

    pub fn slot(&mut self) -> Slot {
        match self.random.u8(..20) {
            0..6 => INT,
            6..8 => Slot::strict(Type::Float),
            8 => Slot::lazy(Type::Poison),
            9..13 => Slot::strict(self.val_type()),
            _ => Slot::lazy(self.val_type()),
        }
    }

    pub fn mutable_slot(&mut self) -> Slot {
        Slot::strict(self.choose(&[Type::Ref, Type::Array, Type::Bytes]))
    }

    /// Slots for fields, or for the state of a loop.
    pub fn storable_slots(&mut self, count: usize) -> Vec<Slot> {
        let slots = std::iter::repeat_with(|| self.slot());
        slots
            .filter(|slot| slot.ty != Type::List)
            .take(count)
            .collect()
    }

    /// Sometimes more than any calling convention has registers for.
    pub fn params(&mut self) -> Vec<Slot> {
        (0..self.width(&[0, 1, 1, 2, 2, 2, 3, 3, 5, 24]))
            .map(|_| self.slot())
            .collect()
    }

    pub fn results(&mut self) -> Vec<Slot> {
        let count = self.width(&[1, 1, 1, 1, 1, 1, 2, 2, 3, 0, limits::RESULTS]);
        (0..count).map(|_| self.slot()).collect()
    }
}
