//! The primitives on integers of any size: signs, rounding, and the making of results. The
//! arithmetic on magnitudes is in [`limbs`], and [`super::narrow`] has shortcuts for two limbs.

use super::cost::FREE_WORDS;
use super::limbs::{self, with_scratch};
use super::narrow::Narrow;
use super::{Primitives, Results, one, raw};
use crate::base::{Integer, build_integer};
use dashu_int::{IBig, Sign};
use lazyvm_fleet::{Prim, Raise};
use lazyvm_gc::{Header, OutOfMemory, Value, layout};
use std::cmp::Ordering;

type Made = Result<Value, OutOfMemory>;

impl Primitives<'_> {
    /// The results of a primitive on integers, if it has any, is free, and no collection is due.
    /// It is worth a path of its own, since most such arithmetic costs less than dispatch.
    /// Each caller passes a constant, so that the matches on it fold away.
    #[inline(always)]
    pub fn quick_integer_prim(&mut self, prim: Prim) -> Option<[u64; 2]> {
        use Prim::*;
        if self.heap.wants_collection() {
            return None;
        }
        if let Some(results) = self.narrow_prim(prim) {
            return Some(results);
        }
        let integer = |index| Integer::try_of(self.live(index));
        let is_free = |words: usize| words <= FREE_WORDS || self.price(prim).is_none();
        let results = match prim {
            IntBox | IntegerFromWord => return None,
            IntegerShl | IntegerShr | IntegerTestBit | IntegerPopCount | IntegerBitLength
            | IntegerShow | IntegerToFloat | FloatEncode => {
                let a = integer(0)?;
                let shifted = if prim == IntegerShl {
                    self.int(1) as usize / 64
                } else {
                    0
                };
                if !is_free(a.limbs().len() + shifted) {
                    return None;
                }
                match prim {
                    IntegerToFloat | FloatEncode => {
                        self.float_prim(prim, self.area.value(0), self.area.value(1))
                    }
                    _ => self.unary(prim, &a),
                }
            }
            _ => {
                let (a, b) = (integer(0)?, integer(1)?);
                if !is_free(a.limbs().len() + b.limbs().len()) {
                    return None;
                }
                self.binary(prim, &a, &b)
            }
        };
        results.ok()
    }

    pub(super) fn integer_prim(&mut self, prim: Prim) -> Results {
        use Prim::*;
        if let Some(results) = self.narrow_prim(prim) {
            return Ok(results);
        }
        match prim {
            // Their results are always narrow.
            IntBox | IntegerFromWord => Err(OutOfMemory.into()),
            IntUnbox | IntegerShl | IntegerShr | IntegerTestBit | IntegerPopCount
            | IntegerBitLength | IntegerShow => self.unary(prim, &self.integer(0)),
            _ => self.binary(prim, &self.integer(0), &self.integer(1)),
        }
    }

    /// A primitive on one integer, and perhaps a count of bits.
    #[inline(always)]
    fn unary(&mut self, prim: Prim, a: &Integer) -> Results {
        use Prim::*;
        let count = usize::try_from(self.int(1)).map_err(|_| Raise::Overflow);
        match prim {
            IntUnbox => {
                let low = limbs::window(a.limbs(), 0);
                Ok([if a.negative { low.wrapping_neg() } else { low }, 0])
            }
            IntegerShl => one(self.shift_left(a, count?)?),
            IntegerShr => one(self.shift_right(a, count?)?),
            IntegerTestBit => one(Value::bool(count.is_ok_and(|n| bit(a, n)))),
            IntegerPopCount => raw(limbs::count_ones(a.limbs()) as i64),
            IntegerBitLength => raw(limbs::bit_length(a.limbs()) as i64),
            IntegerShow => {
                limbs::with_decimal(a.limbs(), a.negative, |text| one(self.new_bytes(text)?))
            }
            _ => unreachable!("{} is not on one integer", prim.name()),
        }
    }

    #[inline(always)]
    fn binary(&mut self, prim: Prim, a: &Integer, b: &Integer) -> Results {
        use Prim::*;
        let truth = |truth| one(Value::bool(truth));
        match prim {
            IntegerEq => truth(compare(a, b).is_eq()),
            IntegerNe => truth(compare(a, b).is_ne()),
            IntegerLt => truth(compare(a, b).is_lt()),
            IntegerLe => truth(compare(a, b).is_le()),
            IntegerAdd => one(self.add(a, b)?),
            IntegerSub if shares_limbs(a, b) => one(self.negation()),
            IntegerSub => one(self.add(a, &b.negated())?),
            IntegerMul => one(self.multiply(a, b)?),
            IntegerGcd => one(self.gcd(a, b)?),
            IntegerAnd => one(self.bitwise(a, b, and_limbs(a, b), |x, y| x & y)?),
            IntegerOr => one(self.bitwise(a, b, usize::MAX, |x, y| x | y)?),
            IntegerXor => one(self.bitwise(a, b, usize::MAX, |x, y| x ^ y)?),
            _ if b.limbs().is_empty() => Err(Raise::DivideByZero.into()),
            IntegerQuot | IntegerDiv => {
                one(self.quotient(&Division::new(a, b, prim == IntegerDiv))?)
            }
            IntegerRem | IntegerMod => {
                one(self.remainder(&Division::new(a, b, prim == IntegerMod))?)
            }
            IntegerQuotRem | IntegerDivMod => {
                Ok(self.quotient_and_remainder(&Division::new(a, b, prim == IntegerDivMod))?)
            }
            _ => unreachable!("{} is not on two integers", prim.name()),
        }
    }

    pub fn new_integer(&mut self, n: &IBig) -> Made {
        let (sign, limbs) = n.as_sign_words();
        self.new_copy(sign == Sign::Negative, limbs)
    }

    /// Of the second operand. See Note [Negations].
    fn negation(&mut self) -> Value {
        let big = self.live(1);
        match big.negated() {
            Some(held) => held.value(),
            None => (self.heap.new_object(Header::NEGATION, &[big.value()])).value(),
        }
    }

    fn new_copy(&mut self, negative: bool, magnitude: &[u64]) -> Made {
        match *magnitude {
            [] => self.new_narrow(0.into()),
            [limb] => self.new_narrow(Narrow::new(negative, limb)),
            _ => build_integer(self.heap, negative, magnitude.len(), |out| {
                out.copy_from_slice(magnitude)
            }),
        }
    }

    #[inline(always)]
    fn add(&mut self, a: &Integer, b: &Integer) -> Made {
        let is_sum = a.negative == b.negative;
        let is_less = match is_sum {
            true => a.limbs().len() < b.limbs().len(),
            false => limbs::compare(a.limbs(), b.limbs()).is_lt(),
        };
        let (large, small) = if is_less { (b, a) } else { (a, b) };
        let (x, y) = (large.limbs(), small.limbs());
        build_integer(self.heap, large.negative, x.len() + 1, |out| {
            out[x.len()] = u64::from(match is_sum {
                true => limbs::add(&mut out[..x.len()], x, y),
                false => limbs::subtract(&mut out[..x.len()], x, y),
            })
        })
    }

    #[inline(always)]
    fn multiply(&mut self, a: &Integer, b: &Integer) -> Made {
        let negative = a.negative != b.negative;
        match (a.limbs(), b.limbs()) {
            ([], _) | (_, []) => self.new_copy(false, &[]),
            (x, y) => build_integer(self.heap, negative, x.len() + y.len(), |product| {
                limbs::multiply(product, x, y)
            }),
        }
    }

    fn quotient(&mut self, division: &Division) -> Made {
        let negative = division.is_quotient_negative;
        build_integer(self.heap, negative, division.quotient_limbs(), |quotient| {
            if !division.try_short(quotient) {
                with_scratch(division.divisor.len(), |rest| division.run(quotient, rest))
            }
        })
    }

    fn remainder(&mut self, division: &Division) -> Made {
        let negative = division.is_remainder_negative;
        if let [divisor] = *division.divisor {
            let rest = limbs::remainder_by_limb(division.dividend, divisor);
            let rounds_away = division.rounds_away && rest != 0;
            let rest = if rounds_away { divisor - rest } else { rest };
            return self.new_copy(negative, &[rest]);
        }
        build_integer(self.heap, negative, division.divisor.len(), |rest| {
            with_scratch(division.quotient_limbs(), |it| division.run(it, rest))
        })
    }

    fn quotient_and_remainder(&mut self, division: &Division) -> Result<[u64; 2], OutOfMemory> {
        let negative = division.is_quotient_negative;
        with_scratch(division.divisor.len(), |rest| {
            let fill = |quotient: &mut [u64]| division.run(quotient, rest);
            let quotient = build_integer(self.heap, negative, division.quotient_limbs(), fill)?;
            let rest = self.new_copy(division.is_remainder_negative, rest)?;
            Ok([quotient.0, rest.0])
        })
    }

    fn gcd(&mut self, a: &Integer, b: &Integer) -> Made {
        match (a.limbs(), b.limbs()) {
            (&[limb], other) | (other, &[limb]) => {
                self.new_copy(false, &[limbs::gcd_with_limb(other, limb)])
            }
            (x, y) => self.new_copy(false, &limbs::gcd(x, y)),
        }
    }

    /// The result is known to have at most `most_limbs`.
    #[inline(always)]
    fn bitwise(
        &mut self,
        a: &Integer,
        b: &Integer,
        most_limbs: usize,
        op: impl Fn(u64, u64) -> u64,
    ) -> Made {
        let (x, y) = (a.limbs(), b.limbs());
        if !a.negative && !b.negative {
            let count = most_limbs.min(x.len().max(y.len()));
            return build_integer(self.heap, false, count, |out| {
                limbs::bitwise_natural(out, x, y, op)
            });
        }
        let negative = op(a.negative.into(), b.negative.into()) != 0;
        let count = most_limbs.min(x.len().max(y.len()) + 1);
        build_integer(self.heap, negative, count, |out| {
            limbs::bitwise(out, (x, a.negative), (y, b.negative), op)
        })
    }

    fn shift_left(&mut self, a: &Integer, count: usize) -> Made {
        let x = a.limbs();
        if x.is_empty() {
            return self.new_copy(false, x);
        }
        build_integer(self.heap, a.negative, count / 64 + x.len() + 1, |out| {
            let (zeros, out) = out.split_at_mut(count / 64);
            zeros.fill(0);
            out[x.len()] = limbs::shift_left(&mut out[..x.len()], x, count as u32 % 64);
        })
    }

    /// Rounding down takes a negative number away from zero.
    fn shift_right(&mut self, a: &Integer, count: usize) -> Made {
        let kept = a.limbs().get(count / 64..).unwrap_or_default();
        build_integer(self.heap, a.negative, kept.len() + 1, |out| {
            limbs::shift_right(&mut out[..kept.len()], kept, count as u32 % 64);
            out[kept.len()] = 0;
            if a.negative && limbs::has_bits_below(a.limbs(), count) {
                limbs::increment(out);
            }
        })
    }
}

/// A division of magnitudes, and what the signs make of its results.
struct Division<'a> {
    dividend: &'a [u64],
    /// Not zero.
    divisor: &'a [u64],
    is_quotient_negative: bool,
    is_remainder_negative: bool,
    /// Whether an inexact quotient is rounded away from zero.
    rounds_away: bool,
}

impl<'a> Division<'a> {
    #[inline]
    fn new(a: &'a Integer, b: &'a Integer, rounds_down: bool) -> Self {
        Division {
            dividend: a.limbs(),
            divisor: b.limbs(),
            is_quotient_negative: a.negative != b.negative,
            is_remainder_negative: if rounds_down { b.negative } else { a.negative },
            rounds_away: rounds_down && a.negative != b.negative,
        }
    }

    /// The top one is for the carry from rounding.
    fn quotient_limbs(&self) -> usize {
        (self.dividend.len() + 1).saturating_sub(self.divisor.len()) + 1
    }

    /// Writes the quotient alone, if that saves work. Yields whether it has.
    fn try_short(&self, quotient: &mut [u64]) -> bool {
        let (top, digits) = quotient.split_last_mut().expect("it has a top limb");
        let is_done = match digits.is_empty() {
            true => !self.dividend.is_empty(),
            false => limbs::short_quotient(digits, self.dividend, self.divisor),
        };
        *top = (is_done && self.rounds_away && limbs::increment(digits)).into();
        is_done
    }

    /// `rest` is as long as the divisor.
    fn run(&self, quotient: &mut [u64], rest: &mut [u64]) {
        let (top, digits) = quotient.split_last_mut().expect("it has a top limb");
        if digits.is_empty() {
            rest[..self.dividend.len()].copy_from_slice(self.dividend);
            rest[self.dividend.len()..].fill(0);
        } else {
            limbs::divide(digits, rest, self.dividend, self.divisor);
        }
        *top = 0;
        if self.rounds_away && !limbs::trimmed(rest).is_empty() {
            limbs::increment(quotient);
            limbs::subtract_reversed(rest, self.divisor);
        }
    }
}

/// Whether `a - b` needs no limbs of its own. See Note [Negations].
#[inline(always)]
pub fn shares_limbs(a: &Integer, b: &Integer) -> bool {
    a.limbs().is_empty() && b.big.len() >= layout::LEAST_SHARED_LIMBS
}

/// A bound on the length of `a & b`, which is no longer than an operand that is not negative.
pub fn and_limbs(a: &Integer, b: &Integer) -> usize {
    let bound = |n: &Integer| {
        if n.negative {
            usize::MAX
        } else {
            n.limbs().len()
        }
    };
    bound(a).min(bound(b))
}

fn compare(a: &Integer, b: &Integer) -> Ordering {
    let (x, y) = if a.negative { (b, a) } else { (a, b) };
    (b.negative.cmp(&a.negative)).then_with(|| limbs::compare(x.limbs(), y.limbs()))
}

/// In two's complement, which inverts the bits above the lowest that is set.
fn bit(a: &Integer, n: usize) -> bool {
    let is_inverted = a.negative && limbs::has_bits_below(a.limbs(), n);
    (limbs::window(a.limbs(), n) & 1 != 0) != is_inverted
}
