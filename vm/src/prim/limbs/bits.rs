//! Shifts, and logic in two's complement.

use super::{join, low_zeros, negate};

/// `out` is as long as `a`, and `bits` is below 64. Yields the bits that leave the top.
#[inline]
pub fn shift_left(out: &mut [u64], a: &[u64], bits: u32) -> u64 {
    // Two shifts, so that neither is by 64.
    let spill = |limb: u64| limb >> 1 >> (63 - bits);
    let Some(&top) = a.last() else { return 0 };
    out[0] = a[0] << bits;
    for ((out, &limb), &below) in out[1..].iter_mut().zip(&a[1..]).zip(a) {
        *out = limb << bits | spill(below);
    }
    spill(top)
}

/// `out` is as long as `a`, and `bits` is below 64.
#[inline]
pub fn shift_right(out: &mut [u64], a: &[u64], bits: u32) {
    let Some(&top) = a.last() else { return };
    for ((out, &limb), &above) in out.iter_mut().zip(a).zip(&a[1..]) {
        *out = limb >> bits | above << 1 << (63 - bits);
    }
    out[a.len() - 1] = top >> bits;
}

/// The 64 bits from bit `start` upward.
#[inline]
pub fn window(a: &[u64], start: usize) -> u64 {
    let limb = |index: usize| a.get(start / 64 + index).copied().unwrap_or(0);
    (join(limb(1), limb(0)) >> (start % 64)) as u64
}

/// Whether any of the lowest `count` bits is set.
#[inline]
pub fn has_bits_below(a: &[u64], count: usize) -> bool {
    let (whole, rest) = a.split_at(a.len().min(count / 64));
    rest.first()
        .is_some_and(|limb| limb & ((1 << (count % 64)) - 1) != 0)
        || low_zeros(whole) < whole.len()
}

pub fn count_ones(a: &[u64]) -> usize {
    a.iter().map(|limb| limb.count_ones() as usize).sum()
}

/// Applies `op`, which is commutative, to two magnitudes. `out` is no longer than the longer.
#[inline(always)]
pub fn bitwise_natural(out: &mut [u64], a: &[u64], b: &[u64], op: impl Fn(u64, u64) -> u64) {
    let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    for ((out, &x), &y) in out.iter_mut().zip(long).zip(short) {
        *out = op(x, y);
    }
    let rest = out.get_mut(short.len()..).unwrap_or_default();
    for (out, &x) in rest.iter_mut().zip(&long[short.len()..]) {
        *out = op(x, 0);
    }
}

/// Applies `op` to two integers, each a magnitude and whether it is negative, and writes the
/// magnitude of the result. Past the end of `out`, the result's bits must all equal its sign.
#[inline(never)]
pub fn bitwise(
    out: &mut [u64],
    a: (&[u64], bool),
    b: (&[u64], bool),
    op: impl Fn(u64, u64) -> u64,
) {
    let fill = |negative: bool| u64::from(negative).wrapping_neg();
    let ((long, long_negative), (short, short_negative)) = if a.0.len() < b.0.len() {
        (b, a)
    } else {
        (a, b)
    };
    let (long_fill, short_fill) = (fill(long_negative), fill(short_negative));
    // Negation inverts the limbs above the lowest that is not zero. So past that limb of each
    // negative operand, no borrow is left, and the loops are plain.
    let settled = |limbs: &[u64], negative| match negative {
        true => low_zeros(&limbs[..limbs.len().min(out.len())]) + 1,
        false => 0,
    };
    let (long_settled, short_settled) =
        (settled(long, long_negative), settled(short, short_negative));
    let limb = |limbs: &[u64], index: usize, settled: usize, fill: u64| {
        let limb = limbs.get(index).copied().unwrap_or(0);
        (limb ^ fill).wrapping_add((index < settled).into())
    };
    for ((out, x), y) in out.iter_mut().zip(long).zip(short) {
        *out = op(x ^ long_fill, y ^ short_fill);
    }
    let [common, all] = [short, long].map(|limbs| limbs.len().min(out.len()));
    for (out, x) in out[common..].iter_mut().zip(&long[common..]) {
        *out = op(x ^ long_fill, short_fill);
    }
    out[all..].fill(op(long_fill, short_fill));
    let unsettled = out.iter_mut().take(long_settled.max(short_settled));
    for (index, out) in unsettled.enumerate() {
        *out = op(
            limb(long, index, long_settled, long_fill),
            limb(short, index, short_settled, short_fill),
        );
    }
    if op(long_fill, short_fill) != 0 {
        negate(out);
    }
}
