//! Arithmetic on magnitudes, as slices of little-endian limbs. Operands are read where they lie
//! in the heap, and results are written into the new object.
//!
//! An operand may have zeros at the top unless its function says that it is *trimmed*. A result
//! is written in full, so its slice need not be cleared first.

mod bits;
mod decimal;
mod divide;
mod gcd;
mod multiply;
mod portable;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod transform;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod x64;

pub use bits::{
    bitwise, bitwise_natural, count_ones, has_bits_below, shift_left, shift_right, window,
};
pub use decimal::with_decimal;
pub use divide::{divide, remainder_by_limb, short_quotient};
pub use gcd::{gcd, gcd_narrow, gcd_with_limb};
pub use multiply::multiply;

#[cfg(not(target_arch = "x86_64"))]
use portable as rows;
#[cfg(target_arch = "x86_64")]
use x64 as rows;

use std::cmp::Ordering;

/// Both are trimmed, or they are equally long.
#[inline]
pub fn compare(a: &[u64], b: &[u64]) -> Ordering {
    a.len()
        .cmp(&b.len())
        .then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

/// `a` is no shorter than `b`, and `sum` is as long. Yields the carry.
#[inline]
pub fn add(sum: &mut [u64], a: &[u64], b: &[u64]) -> bool {
    if a.len() <= FEW_LIMBS {
        return chain_few(sum, a, b, u64::carrying_add);
    }
    let (low, high) = sum.split_at_mut(b.len());
    let carry = rows::add(low, &a[..b.len()], b);
    copy(high, &a[b.len()..]);
    carry && increment(high)
}

/// `a` is no shorter than `b`, and `difference` is as long. Yields the borrow.
#[inline]
pub fn subtract(difference: &mut [u64], a: &[u64], b: &[u64]) -> bool {
    if a.len() <= FEW_LIMBS {
        return chain_few(difference, a, b, u64::borrowing_sub);
    }
    let (low, high) = difference.split_at_mut(b.len());
    let borrow = rows::subtract(low, &a[..b.len()], b);
    copy(high, &a[b.len()..]);
    borrow && decrement(high)
}

/// Up to this length, a plain loop is quicker than entering an unrolled one and copying the rest.
const FEW_LIMBS: usize = 6;

/// Adds or subtracts, by one `step` for each limb of `a`.
#[inline(always)]
fn chain_few(
    out: &mut [u64],
    a: &[u64],
    b: &[u64],
    step: impl Fn(u64, u64, bool) -> (u64, bool),
) -> bool {
    let mut carry = false;
    for (index, (out, &a)) in out.iter_mut().zip(a).enumerate() {
        (*out, carry) = step(a, b.get(index).copied().unwrap_or(0), carry);
    }
    carry
}

/// `sum` is no shorter than `b`. Yields the carry.
fn add_to(sum: &mut [u64], b: &[u64]) -> bool {
    let (low, high) = sum.split_at_mut(b.len());
    rows::add_to(low, b) && increment(high)
}

/// `difference` is no shorter than `b`. Yields the borrow.
fn subtract_from(difference: &mut [u64], b: &[u64]) -> bool {
    let (low, high) = difference.split_at_mut(b.len());
    rows::subtract_from(low, b) && decrement(high)
}

/// Replaces `a` by `b - a`, modulo their common length.
pub fn subtract_reversed(a: &mut [u64], b: &[u64]) {
    negate(a);
    rows::add_to(a, b);
}

/// In two's complement.
fn negate(a: &mut [u64]) {
    a.iter_mut().for_each(|limb| *limb = !*limb);
    increment(a);
}

/// Yields the carry.
#[inline]
pub fn increment(a: &mut [u64]) -> bool {
    a.iter_mut().all(|limb| {
        *limb = limb.wrapping_add(1);
        *limb == 0
    })
}

/// Yields the borrow.
#[inline]
fn decrement(a: &mut [u64]) -> bool {
    a.iter_mut().all(|limb| {
        *limb = limb.wrapping_sub(1);
        *limb == u64::MAX
    })
}

/// Spares the call of `memcpy` where there is mostly nothing to copy.
#[inline]
fn copy(to: &mut [u64], from: &[u64]) {
    if !to.is_empty() {
        to.copy_from_slice(from);
    }
}

#[inline]
pub fn trimmed(a: &[u64]) -> &[u64] {
    let top = a.iter().rposition(|&limb| limb != 0);
    &a[..top.map_or(0, |top| top + 1)]
}

/// The number of zero limbs at the bottom.
#[inline]
pub fn low_zeros(a: &[u64]) -> usize {
    a.iter().take_while(|&&limb| limb == 0).count()
}

/// `a` is trimmed.
#[inline]
pub fn bit_length(a: &[u64]) -> usize {
    a.last()
        .map_or(0, |top| 64 * a.len() - top.leading_zeros() as usize)
}

#[inline]
fn join(high: u64, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

/// The high limb, then the low.
#[inline]
fn split(n: u128) -> (u64, u64) {
    ((n >> 64) as u64, n as u64)
}

/// Lends `count` zero limbs, from the stack if they are few.
#[inline(always)]
pub fn with_scratch<T>(count: usize, work: impl FnOnce(&mut [u64]) -> T) -> T {
    let (mut few, mut some, mut many);
    work(if count <= 16 {
        few = [0; 16];
        &mut few[..count]
    } else if count <= 64 {
        some = [0; 64];
        &mut some[..count]
    } else {
        many = vec![0; count];
        &mut many
    })
}

/// The trimmed product.
fn product(a: &[u64], b: &[u64]) -> Vec<u64> {
    let (a, b) = (trimmed(a), trimmed(b));
    let mut product = vec![0; a.len() + b.len()];
    multiply(&mut product, a, b);
    trim(&mut product);
    product
}

fn trim(a: &mut Vec<u64>) {
    a.truncate(trimmed(a).len());
}
