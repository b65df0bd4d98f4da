//! Division: by the schoolbook method, by Burnikel and Ziegler's recursion, or by a reciprocal,
//! as lengths grow.
//!
//! A divisor is *normalised* if its top bit is set. The functions that need that work in place.
//! Their dividend is as long as the divisor and the quotient together, and the quotient must fit.
//! They leave the remainder in the dividend's low limbs, and anything in the others.

use super::{
    add_to, compare, copy, decrement, increment, join, low_zeros, multiply, rows, shift_left,
    shift_right, split, subtract_from, trimmed, with_scratch,
};
use std::ops::Sub;

/// From this length of both quotient and divisor, recursion beats the schoolbook method.
pub const RECURSIVE_LIMBS: usize = 48;
/// From this length of both, a reciprocal beats recursion.
pub const RECIPROCAL_LIMBS: usize = 1000;

/// `b` is trimmed, not zero, and no longer than `a`. `remainder` is as long as `b`, and `quotient`
/// has one limb more than the difference of the lengths.
pub fn divide(quotient: &mut [u64], remainder: &mut [u64], a: &[u64], b: &[u64]) {
    let zeros = low_zeros(b);
    let (kept, remainder) = remainder.split_at_mut(zeros);
    copy(kept, &a[..zeros]);
    let (a, b) = (&a[zeros..], &b[zeros..]);
    if let [divisor] = *b {
        remainder[0] = divide_by_limb(quotient, a, divisor);
        return;
    }
    let bits = b[b.len() - 1].leading_zeros();
    with_scratch(a.len() + 1 + b.len(), |scratch| {
        let (dividend, divisor) = scratch.split_at_mut(a.len() + 1);
        // Multiplying shifts a few limbs sooner than a vector loop does.
        dividend[a.len()] = rows::multiply(&mut dividend[..a.len()], a, 1 << bits);
        rows::multiply(divisor, b, 1 << bits);
        divide_normalised(quotient, dividend, divisor);
        let mut above = 0;
        for (out, &limb) in remainder.iter_mut().zip(&*dividend).rev() {
            (*out, above) = ((join(above, limb) >> (bits % 64)) as u64, limb);
        }
    })
}

/// Writes the quotient of [`divide`] from the top limbs alone, if it is much shorter than `b` and
/// they settle it. Yields whether they do. The remainder is then not zero.
pub fn short_quotient(quotient: &mut [u64], a: &[u64], b: &[u64]) -> bool {
    let kept = quotient.len() + 2;
    b.len() >= 2 * kept
        && with_scratch(kept, |remainder| {
            let cut = b.len() - kept;
            divide(quotient, remainder, &a[cut..], &b[cut..]);
            // The limbs of `b` that were cut take less than `quotient` from this remainder.
            compare(trimmed(remainder), trimmed(quotient)).is_gt()
        })
}

/// `quotient` is as long as `a`. Yields the remainder.
fn divide_by_limb(quotient: &mut [u64], a: &[u64], divisor: u64) -> u64 {
    if divisor.is_power_of_two() {
        shift_right(quotient, a, divisor.trailing_zeros());
        return a[0] & (divisor - 1);
    }
    let bits = divisor.leading_zeros();
    let top = shift_left(quotient, a, bits);
    LimbDivisor::new(divisor << bits).divide_in_place(top, quotient) >> bits
}

/// `divisor` is not zero.
pub fn remainder_by_limb(a: &[u64], divisor: u64) -> u64 {
    let reduce = |n: u128| (n % u128::from(divisor)) as u64;
    let horner = |rest, limbs: &[u64]| limbs.iter().rfold(rest, |r, &limb| reduce(join(r, limb)));
    if divisor.is_power_of_two() {
        return a.first().map_or(0, |low| low & (divisor - 1));
    } else if a.len() < 12 {
        return horner(0, a);
    } else if divisor >> 61 != 0 {
        return with_scratch(a.len(), |quotient| divide_by_limb(quotient, a, divisor));
    }
    // Horner's rule on four limbs at a time, by the residues of powers of the base. The sum has
    // five products below 2^125, so it needs no division until the end.
    let mut power = 1;
    let powers = [(); 5].map(|()| {
        power = reduce(join(power, 0));
        u128::from(power)
    });
    let (blocks, top) = a.as_chunks::<4>();
    let sum = blocks.iter().rfold(horner(0, top).into(), |sum, block| {
        let (high, low) = split(sum);
        let products = [block[1], block[2], block[3], low, high]
            .into_iter()
            .zip(powers);
        products.fold(block[0].into(), |sum, (x, y)| sum + u128::from(x) * y)
    });
    reduce(sum)
}

/// A normalised limb with its reciprocal, for Möller and Granlund's division by multiplying.
#[derive(Clone, Copy)]
pub struct LimbDivisor {
    divisor: u64,
    /// The greatest `r` for which `(2^64 + r) divisor < 2^128`.
    reciprocal: u64,
}

impl LimbDivisor {
    #[inline]
    pub const fn new(divisor: u64) -> LimbDivisor {
        let dividend = u128::MAX - ((divisor as u128) << 64);
        LimbDivisor {
            divisor,
            reciprocal: (dividend / divisor as u128) as u64,
        }
    }

    /// Divides `a`, with `rest` as one more limb on top. Yields the remainder.
    #[inline]
    pub fn divide_in_place(self, mut rest: u64, a: &mut [u64]) -> u64 {
        for limb in a.iter_mut().rev() {
            let estimate = u128::from(self.reciprocal) * u128::from(rest);
            let (mut digit, fraction) = split(estimate.wrapping_add(join(rest + 1, *limb)));
            rest = limb.wrapping_sub(digit.wrapping_mul(self.divisor));
            let is_over = rest > fraction;
            digit = digit.wrapping_sub(is_over.into());
            rest = std::hint::select_unpredictable(is_over, rest.wrapping_add(self.divisor), rest);
            if rest >= self.divisor {
                (digit, rest) = one_more(digit, rest, self.divisor);
            }
            *limb = digit;
        }
        rest
    }
}

/// The same for the top two limbs of a normalised divisor.
#[derive(Clone, Copy)]
struct PairDivisor {
    divisor: u128,
    /// The greatest `r` for which `(2^64 + r) divisor < 2^192`.
    reciprocal: u64,
}

impl PairDivisor {
    #[inline]
    fn new(high: u64, low: u64) -> PairDivisor {
        let (divisor, mut reciprocal) = (join(high, low), LimbDivisor::new(high).reciprocal);
        // What the high limb's reciprocal leaves of 2^192 - 1, less the two terms of the low limb.
        let mut rest = join(!reciprocal.wrapping_mul(high), u64::MAX);
        for term in [join(low, 0), u128::from(reciprocal) * u128::from(low)] {
            let mut is_negative;
            (rest, is_negative) = rest.overflowing_sub(term);
            while is_negative {
                reciprocal -= 1;
                rest = rest.wrapping_add(divisor);
                is_negative = rest >= divisor;
            }
        }
        PairDivisor {
            divisor,
            reciprocal,
        }
    }

    /// Divides three limbs, whose `top` two are below the divisor.
    #[inline(always)]
    fn divide(self, top: u128, low: u64) -> (u64, u128) {
        let ((high, middle), (d1, d0)) = (split(top), split(self.divisor));
        let estimate = u128::from(self.reciprocal) * u128::from(high);
        let (digit, fraction) = split(estimate.wrapping_add(top));
        let rest = join(middle.wrapping_sub(digit.wrapping_mul(d1)), low)
            .wrapping_sub(self.divisor)
            .wrapping_sub(u128::from(digit) * u128::from(d0));
        let is_over = split(rest).0 >= fraction;
        let digit = digit.wrapping_add((!is_over).into());
        let rest = std::hint::select_unpredictable(is_over, rest.wrapping_add(self.divisor), rest);
        if rest >= self.divisor {
            return one_more(digit, rest, self.divisor);
        }
        (digit, rest)
    }
}

/// Mends an estimate that is too low, which is rare. In line it would become conditional moves,
/// which every digit would wait for.
#[cold]
#[inline(never)]
fn one_more<T: Sub<Output = T>>(digit: u64, rest: T, divisor: T) -> (u64, T) {
    (digit + 1, rest - divisor)
}

fn divide_normalised(quotient: &mut [u64], dividend: &mut [u64], divisor: &[u64]) {
    let (length, width) = (quotient.len(), divisor.len());
    if length.min(width) < RECURSIVE_LIMBS {
        return schoolbook(quotient, dividend, divisor);
    } else if length < width {
        return by_top_limbs(quotient, dividend, divisor);
    }
    let block = length.div_ceil(length.div_ceil(width).max(2));
    let reciprocal = (width >= RECIPROCAL_LIMBS).then(|| reciprocal(&divisor[width - block..]));
    for (index, digits) in quotient.chunks_mut(block).enumerate().rev() {
        let part = &mut dividend[index * block..][..digits.len() + width];
        match &reciprocal {
            Some(reciprocal) => by_reciprocal(digits, part, divisor, reciprocal),
            None => divide_normalised(digits, part, divisor),
        }
    }
}

/// Knuth's algorithm D. The top two limbs of the remainder stay in `top` between rounds.
fn schoolbook(quotient: &mut [u64], dividend: &mut [u64], divisor: &[u64]) {
    let low = divisor.len() - 2;
    let pair = PairDivisor::new(divisor[low + 1], divisor[low]);
    let mut top = join(dividend[dividend.len() - 1], dividend[dividend.len() - 2]);
    for (index, digit) in quotient.iter_mut().enumerate().rev() {
        let part = &mut dividend[index..index + low + 2];
        if top == pair.divisor {
            std::hint::cold_path();
            (*digit, part[low + 1]) = (u64::MAX, top as u64);
            rows::subtract_multiple(part, divisor, u64::MAX);
            top = join(part[low + 1], part[low]);
            continue;
        }
        (*digit, top) = pair.divide(top, part[low]);
        if *digit == 0 || low == 0 {
            continue;
        }
        let borrow = rows::subtract_multiple(&mut part[..low], &divisor[..low], *digit);
        let is_over;
        (top, is_over) = top.overflowing_sub(borrow.into());
        if is_over {
            let carry = rows::add_to(&mut part[..low], &divisor[..low]);
            top = top.wrapping_add(pair.divisor).wrapping_add(carry.into());
            *digit -= 1;
        }
    }
    (dividend[low + 1], dividend[low]) = split(top);
}

/// For a quotient shorter than the divisor: dividing by as many top limbs gives at most two too much.
fn by_top_limbs(quotient: &mut [u64], dividend: &mut [u64], divisor: &[u64]) {
    let (length, width) = (quotient.len(), divisor.len());
    let (low, high) = divisor.split_at(width - length);
    let carry = if dividend[width..] == *high {
        quotient.fill(u64::MAX);
        add_to(&mut dividend[low.len()..width], high)
    } else {
        divide_normalised(quotient, &mut dividend[low.len()..], high);
        false
    };
    dividend[width] = carry.into();
    with_scratch(width, |product| {
        multiply(product, quotient, low);
        correct(quotient, &mut dividend[..=width], product, divisor);
    })
}

/// As [`LimbDivisor::reciprocal`], for many limbs. The division has half the length of the one
/// that it serves, so the precision doubles at each level, as in Newton's method.
fn reciprocal(divisor: &[u64]) -> Vec<u64> {
    let mut dividend = vec![u64::MAX; divisor.len()];
    dividend.extend(divisor.iter().map(|limb| !limb));
    let mut reciprocal = vec![0; divisor.len()];
    divide_normalised(&mut reciprocal, &mut dividend, divisor);
    reciprocal
}

/// Barrett's method: the top limbs times the reciprocal are within a few units of the quotient.
fn by_reciprocal(quotient: &mut [u64], dividend: &mut [u64], divisor: &[u64], reciprocal: &[u64]) {
    let (length, width) = (quotient.len(), divisor.len());
    let (top, mut product) = (&dividend[width..], vec![0; length + width]);
    let reciprocal = &reciprocal[reciprocal.len() - length..];
    multiply(&mut product[..2 * length], top, reciprocal);
    if rows::add(quotient, top, &product[length..2 * length]) {
        quotient.fill(u64::MAX);
    }
    multiply(&mut product, quotient, divisor);
    correct(
        quotient,
        &mut dividend[..=width],
        &product[..=width],
        divisor,
    );
}

/// Subtracts `product` from `rest`, and then mends a quotient that is out by a little. `rest` has
/// one limb more than the divisor, which holds its sign.
fn correct(quotient: &mut [u64], rest: &mut [u64], product: &[u64], divisor: &[u64]) {
    subtract_from(rest, product);
    while (rest[divisor.len()] as i64) < 0 {
        add_to(rest, divisor);
        decrement(quotient);
    }
    while compare(trimmed(rest), divisor).is_ge() {
        subtract_from(rest, divisor);
        increment(quotient);
    }
}
