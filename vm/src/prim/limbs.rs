//! Arithmetic on magnitudes, as little-endian limbs with no zero at the top.
//! These are the cheap operations, where copying operands into
//! the big-integer crate and back would cost as much as the work.

use std::cmp::Ordering;

pub fn compare(a: &[u64], b: &[u64]) -> Ordering {
    a.len()
        .cmp(&b.len())
        .then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

/// `a` is no shorter than `b`, and `sum` is one limb longer.
pub fn add(sum: &mut [u64], a: &[u64], b: &[u64]) {
    let carry = chain(sum, a, b, u64::carrying_add);
    sum[a.len()] = carry.into();
}

/// `a` is no less than `b`, and `difference` is as long.
pub fn subtract(difference: &mut [u64], a: &[u64], b: &[u64]) {
    chain(difference, a, b, u64::borrowing_sub);
}

#[inline(always)]
fn chain(
    out: &mut [u64],
    a: &[u64],
    b: &[u64],
    step: impl Fn(u64, u64, bool) -> (u64, bool),
) -> bool {
    let mut carry = false;
    // Blocks let the compiler keep the carry in the flags.
    let (out_blocks, a_blocks, b_blocks) = (
        out.as_chunks_mut::<8>().0,
        a.as_chunks::<8>().0,
        b.as_chunks::<8>().0,
    );
    for ((out, a), b) in out_blocks.iter_mut().zip(a_blocks).zip(b_blocks) {
        for index in 0..8 {
            (out[index], carry) = step(a[index], b[index], carry);
        }
    }
    for index in 8 * b_blocks.len()..a.len() {
        (out[index], carry) = step(a[index], b.get(index).copied().unwrap_or(0), carry);
    }
    carry
}

/// `b` is not empty, and `product` is as long as both together.
pub fn multiply(product: &mut [u64], a: &[u64], b: &[u64]) {
    multiply_by_limb(product, a, b[0]);
    for (shift, &factor) in b.iter().enumerate().skip(1) {
        let mut carry = 0;
        for (out, &limb) in product[shift..].iter_mut().zip(a) {
            (*out, carry) = limb.carrying_mul_add(factor, *out, carry);
        }
        product[shift + a.len()] = carry;
    }
}

fn multiply_by_limb(product: &mut [u64], a: &[u64], factor: u64) {
    let mut carry = 0;
    // Multiplying a block first leaves one unbroken chain of additions.
    let blocks = a.as_chunks::<4>().0;
    for (out, block) in product.as_chunks_mut::<4>().0.iter_mut().zip(blocks) {
        let parts = block.map(|limb| limb.carrying_mul(factor, 0));
        let mut overflow = false;
        for (out, (low, high)) in out.iter_mut().zip(parts) {
            (*out, overflow) = low.carrying_add(carry, overflow);
            carry = high;
        }
        carry += u64::from(overflow);
    }
    for index in 4 * blocks.len()..a.len() {
        (product[index], carry) = a[index].carrying_mul(factor, carry);
    }
    product[a.len()] = carry;
}

/// The quotient of `a` by `b`, if it fits a limb and the top limbs settle it. The
/// remainder is then not zero.
pub fn short_quotient(a: &[u64], b: &[u64]) -> Option<u64> {
    if b.len() < 3 || a.len() > b.len() + 1 {
        return None;
    }
    // Both are cut at the bit that leaves `b` with 63.
    let cut = 64 * b.len() - b[b.len() - 1].leading_zeros() as usize - 63;
    let top = |limbs: &[u64]| {
        let limb = |index: usize| u128::from(limbs.get(cut / 64 + index).copied().unwrap_or(0));
        let (low, high) = (limb(0) | limb(1) << 64, limb(2));
        (high >> (cut % 64) == 0)
            .then(|| low >> (cut % 64) | high.checked_shl(128 - cut as u32 % 64).unwrap_or(0))
    };
    let (a, b) = (top(a)?, top(b)?);
    // The true ratio is strictly between a / (b + 1) and (a + 1) / b.
    let quotient = a / (b + 1);
    (a > 0 && quotient == a / b)
        .then_some(quotient)?
        .try_into()
        .ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use dashu_int::UBig;

    /// Limbs that make long carries likely.
    fn random(rng: &mut fastrand::Rng, length: usize) -> Vec<u64> {
        let mut limb =
            || [0, 1, u64::MAX, rng.u64(..), rng.u64(..) >> rng.u32(..64)][rng.usize(..5)];
        let mut limbs: Vec<u64> = (0..length).map(|_| limb()).collect();
        limbs[length - 1] = limbs[length - 1].max(1);
        limbs
    }

    #[test]
    fn agrees_with_the_big_integer_crate() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut short_quotients = 0;
        for _ in 0..20_000 {
            let length = rng.usize(1..20);
            let extra = [0, 0, 1, 1, 2, 9][rng.usize(..6)];
            let (a, b) = (random(&mut rng, length + extra), random(&mut rng, length));
            let (x, y) = (UBig::from_words(&a), UBig::from_words(&b));
            assert_eq!(compare(&a, &b), x.cmp(&y));
            let mut out = vec![0; a.len() + 1];
            add(&mut out, &a, &b);
            assert_eq!(UBig::from_words(&out), &x + &y);
            let mut product = vec![7; a.len() + b.len()];
            multiply(&mut product, &a, &b);
            assert_eq!(UBig::from_words(&product), &x * &y);
            if x >= y {
                subtract(&mut out[..a.len()], &a, &b);
                assert_eq!(UBig::from_words(&out[..a.len()]), &x - &y);
            }
            if let Some(quotient) = short_quotient(&a, &b) {
                assert_eq!(UBig::from(quotient), &x / &y);
                assert!(!(&x % &y).is_zero());
                short_quotients += 1;
            }
            let multiple = &y * rng.u64(1..);
            assert_eq!(short_quotient(multiple.as_words(), &b), None);
        }
        assert!(short_quotients > 2000);
    }
}
