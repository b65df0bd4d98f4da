//! The primitives that ask what kind a value is, and their answers on abstract values.
//! An answer of `value.kind` is the bit of the nullary constructor with that tag.

use crate::bits::Bits;
use crate::solver::Origin;
use lazyvm_fleet::{Prim, ValueKind};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Probe {
    Evaluated,
    Small,
    Float,
    Kind,
}

impl Probe {
    pub fn of(prim: Prim) -> Option<Probe> {
        match prim {
            Prim::ValueIsEvaluated => Some(Probe::Evaluated),
            Prim::ValueIsSmall => Some(Probe::Small),
            Prim::ValueIsFloat => Some(Probe::Float),
            Prim::ValueKind => Some(Probe::Kind),
            _ => None,
        }
    }

    pub fn on_bits(self, bits: Bits) -> Bits {
        let mut answers = Bits::NONE;
        for (bit, kind) in [
            (Bits::INTEGER, ValueKind::Integer),
            (Bits::FLOAT, ValueKind::Float),
            (Bits::NULLARY, ValueKind::Con),
        ] {
            if bits.overlaps(bit) {
                answers = answers | self.on_value(kind);
            }
        }
        if bits.overlaps(Bits::OTHER | Bits::UNKNOWN) {
            answers = answers
                | match self {
                    Probe::Evaluated => Bits::TRUE,
                    Probe::Kind => Bits::NULLARY,
                    _ => Bits::BOOL,
                };
        }
        match bits.covers(Bits::UNKNOWN_THUNK) {
            // It may have been evaluated, and replaced by any value.
            true => answers | self.on_thunk() | self.on_bits(Bits::UNKNOWN),
            false => answers,
        }
    }

    pub fn on_object(self, origin: Origin) -> Bits {
        match origin {
            Origin::Con(..) => self.on_value(ValueKind::Con),
            Origin::Fun { .. } | Origin::Partial(..) => self.on_value(ValueKind::Function),
            Origin::Cell(_, kind) => self.on_value(kind),
            Origin::Thunk { .. } => self.on_thunk(),
        }
    }

    fn on_thunk(self) -> Bits {
        if self == Probe::Kind {
            Bits::NONE
        } else {
            Bits::FALSE
        }
    }

    fn on_value(self, kind: ValueKind) -> Bits {
        match (self, kind) {
            (Probe::Kind, _) => Bits::tag(kind as i64).unwrap_or_default(),
            (Probe::Evaluated, _) | (Probe::Float, ValueKind::Float) => Bits::TRUE,
            // The machine may deny that an integer in a box is small.
            (Probe::Small, ValueKind::Integer) => Bits::BOOL,
            _ => Bits::FALSE,
        }
    }
}
