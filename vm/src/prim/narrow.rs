//! The primitives on integers of up to two limbs, in registers. Hashes, random numbers and modular
//! products of words mostly stay this narrow.

use super::{Primitives, limbs};
use crate::base::{Integer, build_integer};
use lazyvm_fleet::Prim;
use lazyvm_gc::{OutOfMemory, Value};

/// Zero may have either sign.
#[derive(Clone, Copy)]
pub struct Narrow {
    negative: bool,
    magnitude: u128,
}

impl Narrow {
    #[inline(always)]
    pub fn new(negative: bool, magnitude: impl Into<u128>) -> Narrow {
        Narrow {
            negative,
            magnitude: magnitude.into(),
        }
    }

    #[inline(always)]
    fn signed(self) -> Option<i128> {
        let magnitude = i128::try_from(self.magnitude).ok()?;
        Some(if self.negative { -magnitude } else { magnitude })
    }

    #[inline(always)]
    fn add(self, other: Narrow) -> Option<Narrow> {
        let (a, b) = (self.magnitude, other.magnitude);
        Some(match self.negative == other.negative {
            true => Narrow::new(self.negative, a.checked_add(b)?),
            false => Narrow::new(self.negative != (a < b), a.abs_diff(b)),
        })
    }

    /// The quotient and the remainder. None for a zero divisor.
    #[inline(always)]
    fn divide(self, divisor: Narrow, rounds_down: bool) -> Option<[Narrow; 2]> {
        let (a, b) = (self.magnitude, divisor.magnitude);
        let quotient = match b.is_power_of_two() {
            true => a >> b.trailing_zeros(),
            false => a.checked_div(b)?,
        };
        let (rest, opposite) = (a - quotient * b, self.negative != divisor.negative);
        Some(match rounds_down && opposite && rest != 0 {
            true => [
                Narrow::new(true, quotient + 1),
                Narrow::new(divisor.negative, b - rest),
            ],
            false => [
                Narrow::new(opposite, quotient),
                Narrow::new(self.negative, rest),
            ],
        })
    }
}

impl From<i128> for Narrow {
    #[inline(always)]
    fn from(n: i128) -> Narrow {
        Narrow::new(n < 0, n.unsigned_abs())
    }
}

impl Primitives<'_> {
    /// The results, if the operands and the results are narrow. None leaves the primitive to the
    /// general code. The operands' kinds need not have been checked.
    #[inline(always)]
    pub(super) fn narrow_prim(&mut self, prim: Prim) -> Option<[u64; 2]> {
        use Prim::*;
        let count = || u32::try_from(self.int(1)).ok().filter(|&count| count < 128);
        let result = match prim {
            IntBox => i128::from(self.int(0)).into(),
            IntegerFromWord => Narrow::new(false, self.area.word(0)),
            IntegerAdd | IntegerSub => {
                let (a, b) = (self.narrow(0)?, self.narrow(1)?);
                a.add(Narrow::new(b.negative != (prim == IntegerSub), b.magnitude))?
            }
            IntegerMul => {
                let (a, b) = (self.narrow(0)?, self.narrow(1)?);
                Narrow::new(
                    a.negative != b.negative,
                    a.magnitude.checked_mul(b.magnitude)?,
                )
            }
            IntegerQuot | IntegerDiv => self
                .narrow(0)?
                .divide(self.narrow(1)?, prim == IntegerDiv)?[0],
            IntegerRem | IntegerMod => self
                .narrow(0)?
                .divide(self.narrow(1)?, prim == IntegerMod)?[1],
            IntegerQuotRem | IntegerDivMod => {
                let [quotient, rest] = self
                    .narrow(0)?
                    .divide(self.narrow(1)?, prim == IntegerDivMod)?;
                return Some([
                    self.new_narrow(quotient).ok()?.0,
                    self.new_narrow(rest).ok()?.0,
                ]);
            }
            IntegerGcd => {
                let (a, b) = (self.narrow(0)?, self.narrow(1)?);
                Narrow::new(false, limbs::gcd_narrow(a.magnitude, b.magnitude))
            }
            IntegerAnd => (self.narrow(0)?.signed()? & self.narrow(1)?.signed()?).into(),
            IntegerOr => (self.narrow(0)?.signed()? | self.narrow(1)?.signed()?).into(),
            IntegerXor => (self.narrow(0)?.signed()? ^ self.narrow(1)?.signed()?).into(),
            IntegerShl => {
                let a = self.narrow(0)?;
                let count = count().filter(|&count| count <= a.magnitude.leading_zeros())?;
                Narrow::new(a.negative, a.magnitude << count)
            }
            IntegerShr => (self.narrow(0)?.signed()? >> count()?).into(),
            IntegerTestBit => {
                return Some([
                    Value::bool(self.narrow(0)?.signed()? >> count()? & 1 != 0).0,
                    0,
                ]);
            }
            IntegerPopCount => return Some([self.narrow(0)?.magnitude.count_ones().into(), 0]),
            IntegerToFloat => {
                let a = self.narrow(0)?;
                return Some([
                    (a.magnitude as f64).to_bits() | u64::from(a.negative) << 63,
                    0,
                ]);
            }
            _ => return None,
        };
        Some([self.new_narrow(result).ok()?.0, 0])
    }

    #[inline(always)]
    fn narrow(&self, index: usize) -> Option<Narrow> {
        let n = Integer::try_of(self.live(index))?;
        Some(Narrow::new(n.negative, n.narrow_magnitude()?))
    }

    #[inline(always)]
    pub(super) fn new_narrow(&mut self, n: Narrow) -> Result<Value, OutOfMemory> {
        let word = i64::try_from(n.magnitude).ok();
        match word.and_then(|word| Value::small(if n.negative { -word } else { word })) {
            Some(small) => Ok(small),
            None => build_integer(self.heap, n.negative, 2, |out| {
                (out[0], out[1]) = (n.magnitude as u64, (n.magnitude >> 64) as u64)
            }),
        }
    }
}
