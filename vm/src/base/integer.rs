//! Reads and makes integers of any size. One that fits a value is always small, so each has one form.

use super::Live;
use dashu_int::{IBig, Sign, UBig};
use lazyvm_gc::{Header, Heap, OutOfMemory, Value};

/// The header and limbs of a big integer.
pub fn limbs_of(n: &IBig) -> (Header, &[u64]) {
    let (sign, limbs) = n.as_sign_words();
    (header_for(sign == Sign::Negative), limbs)
}

fn header_for(negative: bool) -> Header {
    if negative {
        Header::NEGATIVE
    } else {
        Header::POSITIVE
    }
}

/// A sign and a magnitude.
#[derive(Clone, Copy)]
pub struct Integer<'a> {
    pub negative: bool,
    small: [u64; 1],
    /// Empty if it is small.
    pub big: &'a [u64],
}

impl<'a> Integer<'a> {
    /// # Panics
    /// If `value` is another kind of object.
    #[inline]
    pub fn of(live: Live<'a>) -> Self {
        let value = live.value();
        match (value.as_small(), value.as_object()) {
            // SAFETY: the object is live, and its kind is checked first.
            (None, Some(object)) => unsafe {
                assert!(object.header().is(Header::POSITIVE));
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

    pub fn negated(self) -> Self {
        Integer {
            negative: !self.negative,
            ..self
        }
    }

    /// In two's complement, which inverts the bits above the lowest that is set.
    pub fn bit(&self, n: usize) -> bool {
        let (limbs, at) = (self.limbs(), n / 64);
        let limb = limbs.get(at).copied().unwrap_or(0);
        let is_inverted = self.negative
            && (limb & ((1 << (n % 64)) - 1) != 0 || limbs.iter().take(at).any(|&it| it != 0));
        (limb >> (n % 64) & 1 != 0) != is_inverted
    }

    pub fn bit_length(&self) -> usize {
        self.limbs().last().map_or(0, |top| {
            64 * self.limbs().len() - top.leading_zeros() as usize
        })
    }
}

/// An integer's value, if that fits.
#[inline(always)]
pub fn as_i128(value: Live) -> Option<i128> {
    if let Some(n) = value.value().as_small() {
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

/// An integer of up to `count` limbs, which `fill` writes.
#[inline]
pub fn build_integer(
    heap: &mut Heap,
    negative: bool,
    count: usize,
    fill: impl FnOnce(&mut [u64]),
) -> Result<Value, OutOfMemory> {
    let object = heap.new_raw(header_for(negative), 8 * count, false)?;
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
