//! Reads and makes integers of any size. One that fits a value is always small.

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
    /// If `live` is another kind of value.
    #[inline]
    pub fn of(live: Live<'a>) -> Self {
        Integer::try_of(live).expect("it is an integer")
    }

    /// None if `live` is another kind of value.
    #[inline(always)]
    pub fn try_of(live: Live<'a>) -> Option<Self> {
        if let Some(n) = live.value().as_small() {
            return Some(Integer {
                negative: n < 0,
                small: [n.unsigned_abs()],
                big: &[],
            });
        }
        Integer::of_limbs(live).or_else(|| Some(Integer::of_limbs(live.negated()?)?.negated()))
    }

    #[inline(always)]
    fn of_limbs(live: Live<'a>) -> Option<Self> {
        let object = live.value().as_object()?;
        // SAFETY: the object is live, and its kind is checked before its contents are read.
        unsafe {
            object.header().is(Header::POSITIVE).then(|| Integer {
                negative: object.header().flag() == Header::NEGATIVE.flag(),
                small: [0],
                big: std::slice::from_raw_parts(object.contents(), object.length() / 8),
            })
        }
    }

    /// The magnitude, with no zero at the top.
    #[inline(always)]
    pub fn limbs(&self) -> &[u64] {
        if self.small == [0] {
            self.big
        } else {
            &self.small
        }
    }

    /// The magnitude, if it has at most two limbs.
    #[inline(always)]
    pub fn narrow_magnitude(&self) -> Option<u128> {
        match *self.big {
            [] => Some(self.small[0].into()),
            [low] => Some(low.into()),
            [low, high] => Some(u128::from(high) << 64 | u128::from(low)),
            _ => None,
        }
    }

    /// A copy, for the big-integer crate.
    pub fn signed(&self) -> IBig {
        IBig::from_parts(self.negative.into(), UBig::from_words(self.limbs()))
    }

    pub fn negated(self) -> Self {
        Integer {
            negative: !self.negative,
            ..self
        }
    }
}

/// An integer of up to `count` limbs, all of which `fill` writes.
#[inline(always)]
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
    // The top limb is as likely zero as not, so that one is dropped without a branch.
    let mut used = count - usize::from(limbs.last() == Some(&0));
    while used > 0 && limbs[used - 1] == 0 {
        used -= 1;
    }
    // SAFETY: nothing walks the nursery or the large objects by size, so an object may shrink.
    unsafe { object.set(0, Value(8 * used as u64)) };
    let narrow = match limbs[..used] {
        [] => Some(0),
        [low] => i64::try_from(low).ok(),
        _ => None,
    };
    let small = narrow.and_then(|n| Value::small(if negative { -n } else { n }));
    Ok(small.unwrap_or(object.value()))
}
