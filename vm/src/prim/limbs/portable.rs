//! The inner loops, for any processor. Each makes one pass over *rows*, which are slices of one
//! length, and yields what carries out of the top.

#![cfg_attr(
    target_arch = "x86_64",
    allow(dead_code, reason = "the additions have versions for every x86-64")
)]

pub fn add(out: &mut [u64], a: &[u64], b: &[u64]) -> bool {
    let mut carry = false;
    for ((out, a), &b) in out.iter_mut().zip(a).zip(b) {
        (*out, carry) = a.carrying_add(b, carry);
    }
    carry
}

pub fn subtract(out: &mut [u64], a: &[u64], b: &[u64]) -> bool {
    let mut borrow = false;
    for ((out, a), &b) in out.iter_mut().zip(a).zip(b) {
        (*out, borrow) = a.borrowing_sub(b, borrow);
    }
    borrow
}

pub fn add_to(out: &mut [u64], b: &[u64]) -> bool {
    let mut carry = false;
    for (out, &b) in out.iter_mut().zip(b) {
        (*out, carry) = out.carrying_add(b, carry);
    }
    carry
}

pub fn subtract_from(out: &mut [u64], b: &[u64]) -> bool {
    let mut borrow = false;
    for (out, &b) in out.iter_mut().zip(b) {
        (*out, borrow) = out.borrowing_sub(b, borrow);
    }
    borrow
}

/// `out = a * factor`.
pub fn multiply(out: &mut [u64], a: &[u64], factor: u64) -> u64 {
    let mut carry = 0;
    for (out, limb) in out.iter_mut().zip(a) {
        (*out, carry) = limb.carrying_mul(factor, carry);
    }
    carry
}

/// `out += a * factor`.
pub fn add_multiple(out: &mut [u64], a: &[u64], factor: u64) -> u64 {
    let mut carry = 0;
    for (out, limb) in out.iter_mut().zip(a) {
        (*out, carry) = limb.carrying_mul_add(factor, *out, carry);
    }
    carry
}

/// `out -= a * factor`.
pub fn subtract_multiple(out: &mut [u64], a: &[u64], factor: u64) -> u64 {
    let mut carry = 0;
    for (out, limb) in out.iter_mut().zip(a) {
        // Adding to the complement subtracts.
        (*out, carry) = limb.carrying_mul_add(factor, !*out, carry);
        *out = !*out;
    }
    carry
}
