//! Arithmetic on integers of any size.

use super::cost::FREE_WORDS;
use super::{Failure, Primitives, Results, limbs, one, raw};
use crate::base::{Integer, as_i128, build_integer};
use dashu_int::ops::{DivRem, Gcd};
use dashu_int::{IBig, Sign};
use lazyvm_fleet::{Kind, Prim, Raise};
use lazyvm_gc::{OutOfMemory, Value};
use std::cmp::Ordering;

/// Above this length of the shorter factor, the big-integer crate multiplies faster.
pub const SCHOOLBOOK_LIMBS: usize = 16;

fn compare(a: Integer, b: Integer) -> Ordering {
    let by_size = || limbs::compare(a.limbs(), b.limbs());
    b.negative.cmp(&a.negative).then_with(|| {
        if a.negative {
            by_size().reverse()
        } else {
            by_size()
        }
    })
}

impl Primitives<'_> {
    /// The result of a primitive on two integers, if it has one, is free, and no
    /// collection is due.
    /// It is worth a path of its own, since most such arithmetic costs less than dispatch.
    #[inline]
    pub fn quick_integer_prim(&mut self, prim: Prim) -> Option<[u64; 2]> {
        let (first, second) = (self.area.value(0), self.area.value(1));
        let integers = prim.params() == [Kind::Integer; 2]
            && (0..2).all(|index| self.live(index).has_kind(Kind::Integer));
        if !integers || self.heap.wants_collection() {
            return None;
        }
        match self.narrow_prim(prim) {
            Some(result) => Some([result.0, 0]),
            None if self.integer(0).big.len() + self.integer(1).big.len() >= FREE_WORDS => None,
            None => self.integer_prim(prim, first, second).ok(),
        }
    }

    /// The result of arithmetic that stays within an `i128`.
    #[inline]
    fn narrow_prim(&mut self, prim: Prim) -> Option<Value> {
        use Prim::*;
        let (a, b) = (as_i128(self.live(0))?, as_i128(self.live(1))?);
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
        let (a, b) = (self.integer(0), || self.integer(1));
        let count = || usize::try_from(second.0 as i64).map_err(|_| Raise::Overflow);
        let truth = |truth| one(Value::bool(truth));
        let big = match prim {
            IntUnbox => {
                let low = a.limbs().first().copied().unwrap_or(0);
                return Ok([if a.negative { low.wrapping_neg() } else { low }, 0]);
            }
            IntegerEq => return truth(compare(a, b()).is_eq()),
            IntegerNe => return truth(compare(a, b()).is_ne()),
            IntegerLt => return truth(compare(a, b()).is_lt()),
            IntegerLe => return truth(compare(a, b()).is_le()),
            IntegerPopCount => {
                return raw(a
                    .limbs()
                    .iter()
                    .map(|limb| i64::from(limb.count_ones()))
                    .sum());
            }
            IntegerBitLength => return raw(a.bit_length() as i64),
            IntegerTestBit => return truth(count().is_ok_and(|n| a.bit(n))),
            IntegerShow => {
                let text = first
                    .as_small()
                    .map_or_else(|| a.signed().to_string(), |n| n.to_string());
                return one(self.new_bytes(text.as_bytes())?);
            }
            IntegerAdd => return one(self.add(a, b())?),
            IntegerSub => {
                return one(self.add(a, b().negated())?);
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

    #[inline]
    fn new_i128(&mut self, n: i128) -> Result<Value, OutOfMemory> {
        if let Some(small) = i64::try_from(n).ok().and_then(Value::small) {
            return Ok(small);
        }
        let magnitude = n.unsigned_abs();
        build_integer(self.heap, n < 0, 2, |limbs| {
            limbs.copy_from_slice(&[magnitude as u64, (magnitude >> 64) as u64])
        })
    }

    pub fn new_integer(&mut self, n: &IBig) -> Result<Value, OutOfMemory> {
        if let Some(small) = i64::try_from(n).ok().and_then(Value::small) {
            return Ok(small);
        }
        let (sign, limbs) = n.as_sign_words();
        build_integer(self.heap, sign == Sign::Negative, limbs.len(), |out| {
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
            build_integer(self.heap, large.negative, x.len() + 1, |sum| {
                limbs::add(sum, x, y)
            })
        } else {
            build_integer(self.heap, large.negative, x.len(), |difference| {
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
        build_integer(
            self.heap,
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
