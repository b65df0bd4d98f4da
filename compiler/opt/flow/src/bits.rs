//! The values that flow analysis tracks without a label.

use crate::summary::Test;
use lazyvm_fleet::Con;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Bits(u32);

impl Bits {
    pub const NONE: Bits = Bits(0);
    /// An integer that fits an `i64`.
    pub const INT: Bits = Bits(1);
    /// An integer of any size.
    pub const INTEGER: Bits = Bits(1 | 2);
    pub const FLOAT: Bits = Bits(4);
    /// Bytes, an MVar, or any constructor without fields.
    pub const OTHER: Bits = Bits(8);
    /// Any value that has escaped or comes from outside. See Note [Widening].
    pub const UNKNOWN: Bits = Bits(16);
    pub const UNKNOWN_THUNK: Bits = Bits(32);
    pub const ANYTHING: Bits = Bits(16 | 32);
    pub const FALSE: Bits = Bits(1 << Bits::FIRST_TAG);
    pub const TRUE: Bits = Bits(2 << Bits::FIRST_TAG);
    pub const BOOL: Bits = Bits(3 << Bits::FIRST_TAG);
    /// All but thunks.
    pub const VALUES: Bits = Bits(!32);
    /// All the constructors that have a bit to themselves.
    pub const NULLARY: Bits = Bits(!0 << Bits::FIRST_TAG);
    pub const TAGS: i64 = (u32::BITS - Bits::FIRST_TAG) as i64;
    const FIRST_TAG: u32 = 6;

    /// The bit of a constructor without fields, if it has one to itself.
    pub fn nullary(con: Con) -> Option<Bits> {
        Bits::tag(con.tag.into()).filter(|_| con.field_count() == 0)
    }

    pub fn tag(tag: i64) -> Option<Bits> {
        (0..Bits::TAGS)
            .contains(&tag)
            .then(|| Bits(Bits::FALSE.0 << tag))
    }

    pub fn overlaps(self, other: Bits) -> bool {
        self.0 & other.0 != 0
    }

    /// The bits that surely pass one of these tests.
    pub fn passing(tests: &[Test]) -> Bits {
        (tests.iter()).fold(Bits::NONE, |all, test| all | test.bits())
    }

    pub fn covers(self, other: Bits) -> bool {
        other.minus(self) == Bits::NONE
    }

    pub fn minus(self, other: Bits) -> Bits {
        Bits(self.0 & !other.0)
    }

    pub fn evaluated(self) -> Bits {
        match self.covers(Bits::UNKNOWN_THUNK) {
            true => self.minus(Bits::UNKNOWN_THUNK) | Bits::UNKNOWN,
            false => self,
        }
    }
}

impl std::ops::BitOr for Bits {
    type Output = Bits;

    fn bitor(self, other: Bits) -> Bits {
        Bits(self.0 | other.0)
    }
}
