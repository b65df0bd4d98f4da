//! Integers of any size. One that fits a value is always small, so each has one form.

use super::cost::FREE_WORDS;
use super::{Failure, Results, limbs, one, raw};
use crate::machine::Machine;
use dashu_int::ops::{DivRem, Gcd};
use dashu_int::{IBig, Sign, UBig};
use lazyvm_fleet::{Kind, Prim, Raise};
use lazyvm_gc::{Header, OutOfMemory, Value};
use std::cmp::Ordering;

/// Above this length of the shorter factor, the big-integer crate multiplies faster.
pub const SCHOOLBOOK_LIMBS: usize = 16;

/// The header and limbs of a big integer.
pub fn limbs_of(n: &IBig) -> (Header, &[u64]) {
    let (sign, limbs) = n.as_sign_words();
    (header(sign == Sign::Negative), limbs)
}

fn header(negative: bool) -> Header {
    if negative {
        Header::NEGATIVE
    } else {
        Header::POSITIVE
    }
}

/// A sign and a magnitude. It is valid until the next collection.
#[derive(Clone, Copy)]
pub struct Integer<'a> {
    pub negative: bool,
    small: [u64; 1],
    big: &'a [u64],
}

impl Integer<'_> {
    /// `value` must be an integer.
    #[inline]
    pub fn of(value: Value) -> Self {
        match (value.as_small(), value.as_object()) {
            // SAFETY: the operand's kind is checked.
            (None, Some(object)) => unsafe {
                let big = std::slice::from_raw_parts(object.contents(), object.length() / 8);
                Integer {
                    negative: object.header().flag() == Header::NEGATIVE.flag(),
                    small: [0],
                    big,
                }
            },
            (n, _) => Integer {
                negative: n < Some(0),
                small: [n.unwrap_or(0).unsigned_abs()],
                big: &[],
            },
        }
    }

    pub fn limbs(&self) -> &[u64] {
        if self.small == [0] {
            self.big
        } else {
            &self.small
        }
    }

    pub fn magnitude(&self) -> UBig {
        UBig::from_words(self.limbs())
    }

    pub fn signed(&self) -> IBig {
        IBig::from_parts(
            if self.negative {
                Sign::Negative
            } else {
                Sign::Positive
            },
            self.magnitude(),
        )
    }

    fn bit_length(&self) -> usize {
        self.limbs().last().map_or(0, |top| {
            64 * self.limbs().len() - top.leading_zeros() as usize
        })
    }

    fn compare(&self, other: &Integer) -> Ordering {
        let by_size = || limbs::compare(self.limbs(), other.limbs());
        other.negative.cmp(&self.negative).then_with(|| {
            if self.negative {
                by_size().reverse()
            } else {
                by_size()
            }
        })
    }
}

/// An integer's value, if that fits.
#[inline(always)]
fn as_i128(value: Value) -> Option<i128> {
    if let Some(n) = value.as_small() {
        return Some(n.into());
    }
    let integer = Integer::of(value);
    let magnitude = match *integer.big {
        [low] => low.into(),
        [low, high] => i128::try_from(u128::from(high) << 64 | u128::from(low)).ok()?,
        _ => return None,
    };
    Some(if integer.negative {
        -magnitude
    } else {
        magnitude
    })
}

impl Machine {
    /// The result of a primitive on two integers, if it has one, is free, and no
    /// collection is due.
    /// It is worth a path of its own, since most such arithmetic costs less than dispatch.
    #[inline]
    pub(crate) fn quick_integer_prim(&mut self, prim: Prim) -> Option<[u64; 2]> {
        let (first, second) = (self.area.value(0), self.area.value(1));
        let integers = prim.params() == [Kind::Integer; 2]
            && [first, second]
                .iter()
                .all(|&value| super::has_kind(value, Kind::Integer));
        if !integers || self.heap.wants_collection() {
            return None;
        }
        match self.narrow_prim(prim, first, second) {
            Some(result) => Some([result.0, 0]),
            None if Integer::of(first).big.len() + Integer::of(second).big.len() >= FREE_WORDS => {
                None
            }
            None => self.integer_prim(prim, first, second).ok(),
        }
    }

    /// The result of arithmetic that stays within an `i128`.
    #[inline]
    fn narrow_prim(&mut self, prim: Prim, first: Value, second: Value) -> Option<Value> {
        use Prim::*;
        let (a, b) = (as_i128(first)?, as_i128(second)?);
        let result = match prim {
            IntegerEq => return Some(Value::bool(a == b)),
            IntegerNe => return Some(Value::bool(a != b)),
            IntegerLt => return Some(Value::bool(a < b)),
            IntegerLe => return Some(Value::bool(a <= b)),
            IntegerAdd => a.checked_add(b)?,
            IntegerSub => a.checked_sub(b)?,
            IntegerMul => a.checked_mul(b)?,
            IntegerQuot => a.checked_div(b)?,
            IntegerRem => a.checked_rem(b)?,
            IntegerDiv if b > 0 => a.div_euclid(b),
            IntegerMod if b > 0 => a.rem_euclid(b),
            IntegerAnd => a & b,
            IntegerOr => a | b,
            IntegerXor => a ^ b,
            IntegerGcd if b != 0 => u64::try_from(a.unsigned_abs())
                .ok()?
                .gcd(u64::try_from(b.unsigned_abs()).ok()?)
                .into(),
            _ => return None,
        };
        self.new_i128(result).ok()
    }

    pub(super) fn integer_prim(&mut self, prim: Prim, first: Value, second: Value) -> Results {
        use Prim::*;
        match prim {
            IntBox => return one(self.new_i128((first.0 as i64).into())?),
            IntegerFromWord => return one(self.new_i128(first.0.into())?),
            _ => {}
        }
        let (a, b) = (Integer::of(first), || Integer::of(second));
        let count = || usize::try_from(second.0 as i64).map_err(|_| Raise::Overflow);
        let truth = |truth| one(Value::bool(truth));
        let big = match prim {
            IntUnbox => {
                let low = a.limbs().first().copied().unwrap_or(0);
                return Ok([if a.negative { low.wrapping_neg() } else { low }, 0]);
            }
            IntegerEq => return truth(a.compare(&b()).is_eq()),
            IntegerNe => return truth(a.compare(&b()).is_ne()),
            IntegerLt => return truth(a.compare(&b()).is_lt()),
            IntegerLe => return truth(a.compare(&b()).is_le()),
            IntegerPopCount => {
                return raw(a
                    .limbs()
                    .iter()
                    .map(|limb| i64::from(limb.count_ones()))
                    .sum());
            }
            IntegerBitLength => return raw(a.bit_length() as i64),
            IntegerShow => {
                let text = first
                    .as_small()
                    .map_or_else(|| a.signed().to_string(), |n| n.to_string());
                return one(self.new_bytes(text.as_bytes())?);
            }
            IntegerAdd => return one(self.add(a, b())?),
            IntegerSub => {
                return one(self.add(
                    a,
                    Integer {
                        negative: !b().negative,
                        ..b()
                    },
                )?);
            }
            IntegerMul => return one(self.multiply(a, b())?),
            IntegerQuot | IntegerRem | IntegerDiv | IntegerMod | IntegerQuotRem | IntegerDivMod => {
                return self.divide(prim, a, b());
            }
            IntegerGcd => match (a.limbs(), b().limbs()) {
                ([], _) => b().magnitude().into(),
                (_, []) => a.magnitude().into(),
                _ => a.magnitude().gcd(b().magnitude()).into(),
            },
            IntegerAnd => a.signed() & b().signed(),
            IntegerOr => a.signed() | b().signed(),
            IntegerXor => a.signed() ^ b().signed(),
            IntegerShl if a.limbs().is_empty() => {
                return count().map(|_| [first.0, 0]).map_err(Failure::from);
            }
            IntegerShl => a.signed() << count()?,
            IntegerShr => a.signed() >> count()?.min(a.bit_length()),
            _ => unreachable!("{} is not on integers", prim.name()),
        };
        one(self.new_integer(&big)?)
    }

    /// An integer of up to `count` limbs, which `fill` writes.
    #[inline]
    fn build(
        &mut self,
        negative: bool,
        count: usize,
        fill: impl FnOnce(&mut [u64]),
    ) -> Result<Value, OutOfMemory> {
        let object = self.heap.new_raw(header(negative), 8 * count, false)?;
        // SAFETY: the object is new, and has room for this many limbs.
        let limbs = unsafe { std::slice::from_raw_parts_mut(object.contents(), count) };
        fill(limbs);
        let used = limbs
            .iter()
            .rposition(|&limb| limb != 0)
            .map_or(0, |top| top + 1);
        // SAFETY: nothing walks the nursery or the large objects by size, so an object may shrink.
        unsafe { object.set(0, Value(8 * used as u64)) };
        let low = i128::from(limbs.first().copied().unwrap_or(0));
        let small = i64::try_from(if negative { -low } else { low })
            .ok()
            .filter(|_| used <= 1)
            .and_then(Value::small);
        Ok(small.unwrap_or(object.value()))
    }

    #[inline]
    fn new_i128(&mut self, n: i128) -> Result<Value, OutOfMemory> {
        if let Some(small) = i64::try_from(n).ok().and_then(Value::small) {
            return Ok(small);
        }
        let magnitude = n.unsigned_abs();
        self.build(n < 0, 2, |limbs| {
            limbs.copy_from_slice(&[magnitude as u64, (magnitude >> 64) as u64])
        })
    }

    pub(crate) fn new_integer(&mut self, n: &IBig) -> Result<Value, OutOfMemory> {
        if let Some(small) = i64::try_from(n).ok().and_then(Value::small) {
            return Ok(small);
        }
        let (sign, limbs) = n.as_sign_words();
        self.build(sign == Sign::Negative, limbs.len(), |out| {
            out.copy_from_slice(limbs)
        })
    }

    fn add(&mut self, a: Integer, b: Integer) -> Result<Value, OutOfMemory> {
        let (large, small) = if limbs::compare(a.limbs(), b.limbs()).is_lt() {
            (b, a)
        } else {
            (a, b)
        };
        let (x, y) = (large.limbs(), small.limbs());
        if a.negative == b.negative {
            self.build(large.negative, x.len() + 1, |sum| limbs::add(sum, x, y))
        } else {
            self.build(large.negative, x.len(), |difference| {
                limbs::subtract(difference, x, y)
            })
        }
    }

    fn multiply(&mut self, a: Integer, b: Integer) -> Result<Value, OutOfMemory> {
        let (long, short) = if a.limbs().len() < b.limbs().len() {
            (b.limbs(), a.limbs())
        } else {
            (a.limbs(), b.limbs())
        };
        if short.is_empty() {
            return self.new_i128(0);
        }
        if short.len() > SCHOOLBOOK_LIMBS {
            return self.new_integer(&(a.signed() * b.signed()));
        }
        self.build(
            a.negative != b.negative,
            long.len() + short.len(),
            |product| limbs::multiply(product, long, short),
        )
    }

    fn divide(&mut self, prim: Prim, a: Integer, b: Integer) -> Results {
        use Prim::*;
        if b.limbs().is_empty() {
            return Err(Raise::DivideByZero.into());
        }
        let opposite = a.negative != b.negative;
        let rounds_away = opposite && matches!(prim, IntegerDiv | IntegerMod | IntegerDivMod);
        if matches!(prim, IntegerQuot | IntegerDiv)
            && let Some(quotient) = limbs::short_quotient(a.limbs(), b.limbs())
        {
            let magnitude = i128::from(quotient) + i128::from(rounds_away);
            return one(self.new_i128(if opposite { -magnitude } else { magnitude })?);
        }
        let (mut quotient, mut remainder) = match prim {
            IntegerRem | IntegerMod => (IBig::ZERO, a.signed() % b.signed()),
            _ => a.signed().div_rem(b.signed()),
        };
        if rounds_away && !remainder.is_zero() {
            quotient -= 1;
            remainder += b.signed();
        }
        match prim {
            IntegerQuot | IntegerDiv => one(self.new_integer(&quotient)?),
            IntegerRem | IntegerMod => one(self.new_integer(&remainder)?),
            _ => Ok([
                self.new_integer(&quotient)?.0,
                self.new_integer(&remainder)?.0,
            ]),
        }
    }
}
