//! Multiplication: by the schoolbook method, by Karatsuba's, or by transform, as lengths grow.

use super::{
    add_to, compare, low_zeros, rows, split, subtract, subtract_from, trimmed, with_scratch,
};
use dashu_int::UBig;

/// From this length of the shorter factor, Karatsuba's method beats the schoolbook's.
pub const KARATSUBA_LIMBS: usize = 32;
/// From this length, a square is worth a schoolbook method of its own. Karatsuba's then starts
/// at twice its usual length.
const SQUARE_LIMBS: usize = 12;
/// From this harmonic mean of the lengths, a transform beats Karatsuba's method.
pub const TRANSFORM_LIMBS: usize = 160;

/// `product` is as long as `a` and `b` together.
#[inline]
pub fn multiply(product: &mut [u64], a: &[u64], b: &[u64]) {
    let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    match *short {
        [] => product.fill(0),
        [factor] => product[long.len()] = rows::multiply(&mut product[..long.len()], long, factor),
        _ => multiply_rows(product, long, short),
    }
}

fn multiply_rows(product: &mut [u64], long: &[u64], short: &[u64]) {
    let is_square = std::ptr::eq(long, short);
    if long[0] == 0 || short[0] == 0 {
        // Powers of even numbers end in many zeros, and those of two have little else.
        let (i, j) = (low_zeros(long), low_zeros(short));
        product[..i + j].fill(0);
        multiply(&mut product[i + j..], &long[i..], &short[j..]);
    } else if is_square && (SQUARE_LIMBS..2 * KARATSUBA_LIMBS).contains(&long.len()) {
        schoolbook_square(product, long);
    } else if short.len() < KARATSUBA_LIMBS {
        schoolbook(product, long, short);
    } else if 2 * short.len() >= TRANSFORM_LIMBS + TRANSFORM_LIMBS * short.len() / long.len() {
        // Pieces bound the scratch space, and the depth of each transform.
        let piece = (4 * short.len()).next_power_of_two() - short.len();
        match long.len() > piece {
            true => in_pieces(product, long, short, piece),
            false => by_transform(product, long, short),
        }
    } else if short.len() <= long.len().div_ceil(2) {
        in_pieces(product, long, short, short.len());
    } else {
        karatsuba(product, long, short);
    }
}

fn schoolbook(product: &mut [u64], long: &[u64], short: &[u64]) {
    let width = long.len();
    product[width] = rows::multiply(&mut product[..width], long, short[0]);
    for (shift, &factor) in short.iter().enumerate().skip(1) {
        let row = &mut product[shift..=shift + width];
        row[width] = rows::add_multiple(&mut row[..width], long, factor);
    }
}

/// Sums the products of distinct limbs once, doubles that, and adds the limbs' squares.
fn schoolbook_square(square: &mut [u64], a: &[u64]) {
    let n = a.len();
    (square[0], square[2 * n - 1]) = (0, 0);
    square[n] = rows::multiply(&mut square[1..n], &a[1..], a[0]);
    for i in 1..n - 1 {
        square[n + i] = rows::add_multiple(&mut square[2 * i + 1..n + i], &a[i + 1..], a[i]);
    }
    let (mut spilled, mut carry) = (0, false);
    for ([low, high], &limb) in square.as_chunks_mut().0.iter_mut().zip(a) {
        let doubled = (*high << 1 | *low >> 63, *low << 1 | spilled);
        let own = split(u128::from(limb) * u128::from(limb));
        spilled = *high >> 63;
        (*low, carry) = doubled.1.carrying_add(own.1, carry);
        (*high, carry) = doubled.0.carrying_add(own.0, carry);
    }
}

/// Multiplies `short` by `piece` limbs of `long` at a time.
fn in_pieces(product: &mut [u64], long: &[u64], short: &[u64], piece: usize) {
    product[..short.len()].fill(0);
    with_scratch(short.len(), |overlap| {
        for (index, part) in long.chunks(piece).enumerate() {
            let out = &mut product[index * piece..][..part.len() + short.len()];
            overlap.copy_from_slice(&out[..short.len()]);
            multiply(out, part, short);
            add_to(out, overlap);
        }
    })
}

/// `b` is over half as long as `a`. The middle term is `a0 b0 + a1 b1 - (a0 - a1)(b0 - b1)`.
fn karatsuba(product: &mut [u64], a: &[u64], b: &[u64]) {
    let half = a.len().div_ceil(2);
    let ((a0, a1), (b0, b1)) = (a.split_at(half), b.split_at(half));
    with_scratch(4 * half + 1, |scratch| {
        let (cross, middle) = scratch.split_at_mut(2 * half);
        let (x, y) = middle[..2 * half].split_at_mut(half);
        let x_negative = distance(x, a0, a1);
        let (y, y_negative) = match std::ptr::eq(a, b) {
            true => (&*x, x_negative),
            false => {
                let negative = distance(y, b0, b1);
                (&*y, negative)
            }
        };
        multiply(cross, x, y);
        let (low, high) = product.split_at_mut(2 * half);
        multiply(low, a0, b0);
        multiply(high, a1, b1);
        middle[2 * half] = super::add(&mut middle[..2 * half], low, high).into();
        match x_negative == y_negative {
            true => subtract_from(middle, cross),
            false => add_to(middle, cross),
        };
        add_to(&mut product[half..], trimmed(middle));
    })
}

/// Writes the magnitude of `a - b` over zeros, and yields whether that is negative.
fn distance(out: &mut [u64], a: &[u64], b: &[u64]) -> bool {
    let (a, b) = (trimmed(a), trimmed(b));
    let negative = compare(a, b).is_lt();
    let (large, small) = if negative { (b, a) } else { (a, b) };
    subtract(&mut out[..large.len()], large, small);
    negative
}

fn by_transform(product: &mut [u64], long: &[u64], short: &[u64]) {
    #[cfg(target_arch = "x86_64")]
    if super::transform::multiply(product, long, short) {
        return;
    }
    by_crate(product, long, short)
}

/// The big-integer crate has Toom-Cook and Schönhage-Strassen, for any processor and any length.
pub(super) fn by_crate(product: &mut [u64], a: &[u64], b: &[u64]) {
    let result = match std::ptr::eq(a, b) {
        true => UBig::from_words(a).sqr(),
        false => UBig::from_words(a) * UBig::from_words(b),
    };
    let (low, high) = product.split_at_mut(result.as_words().len());
    low.copy_from_slice(result.as_words());
    high.fill(0);
}
