//! Every algorithm against the big-integer crate, on both sides of each threshold, and against
//! answers that algebra gives.

use super::decimal::LEAF_GROUPS;
use super::divide::{RECIPROCAL_LIMBS, RECURSIVE_LIMBS};
use super::gcd::{HALVING_LIMBS, SUBQUADRATIC_LIMBS};
use super::multiply::{KARATSUBA_LIMBS, TRANSFORM_LIMBS, by_crate};
use super::*;
use dashu_int::UBig;
use dashu_int::ops::{DivRem, Gcd};
use fastrand::Rng;

/// What a result's slice holds before it is written.
const LITTER: u64 = 0x5555_aaaa_5555_aaaa;

/// A trimmed number. Most kinds make long carries and wrong estimates likely.
fn random(rng: &mut Rng, length: usize) -> Vec<u64> {
    let (kind, mut limb) = (rng.u8(..5), 0);
    let mut limbs = Vec::from_iter((0..length).map(|_| {
        let edge = [0, 1, 1 << 63, u64::MAX - 1, u64::MAX, rng.u64(..)][rng.usize(..6)];
        limb = match kind {
            0 => edge,
            1 if rng.usize(..length) < 3 => edge,
            1 => limb,
            2 if rng.usize(..length) > 1 => u64::MAX,
            _ => rng.u64(..),
        };
        limb
    }));
    if let Some(top) = limbs.last_mut() {
        *top = (*top >> [0, rng.u32(..64)][rng.usize(..2)]).max(1);
    }
    limbs
}

/// Random lengths: short ones, and ones near each threshold, its double and its half.
fn lengths(rng: &mut Rng, thresholds: &[usize]) -> [usize; 2] {
    [(); 2].map(|()| {
        let threshold = thresholds[rng.usize(..thresholds.len())];
        match rng.u8(..4) {
            0 => rng.usize(1..20),
            1 => rng.usize(1..4 * threshold),
            _ => (threshold << rng.u8(..3)) / 2 + rng.usize(..5) - 2,
        }
    })
}

fn big(limbs: &[u64]) -> UBig {
    UBig::from_words(limbs)
}

#[test]
fn rows_of_every_length() {
    let mut rng = Rng::with_seed(1);
    for length in (0..70).cycle().take(7000) {
        let [old, a, b] = [(); 3].map(|()| random(&mut rng, length));
        let factor = random(&mut rng, 1)[0];
        let (x, y, z, unit) = (big(&a), big(&b), big(&old), UBig::ONE << (64 * length));
        let run = |row: &dyn Fn(&mut [u64]) -> u64| {
            let mut padded = [&[LITTER], &old[..], &[LITTER]].concat();
            let carry = row(&mut padded[1..=length]);
            assert_eq!([padded[0], padded[length + 1]], [LITTER; 2]);
            (big(&padded[1..=length]), &unit * carry)
        };
        let adds = |row: &dyn Fn(&mut [u64]) -> u64, sum: UBig| {
            let (out, carry) = run(row);
            assert_eq!(out + carry, sum);
        };
        let subtracts = |row: &dyn Fn(&mut [u64]) -> u64, from: &UBig, amount: UBig| {
            let (out, borrow) = run(row);
            assert_eq!(out + amount, from + borrow);
        };
        macro_rules! check {
            ($rows:ident) => {
                adds(&|out| $rows::add(out, &a, &b).into(), &x + &y);
                adds(&|out| $rows::add_to(out, &b).into(), &z + &y);
                adds(&|out| $rows::multiply(out, &a, factor), &x * factor);
                adds(
                    &|out| $rows::add_multiple(out, &a, factor),
                    &z + &x * factor,
                );
                subtracts(&|out| $rows::subtract(out, &a, &b).into(), &x, y.clone());
                subtracts(&|out| $rows::subtract_from(out, &b).into(), &z, y.clone());
                subtracts(
                    &|out| $rows::subtract_multiple(out, &a, factor),
                    &z,
                    &x * factor,
                );
            };
        }
        check!(rows);
        check!(portable);
    }
}

#[test]
fn products_and_squares() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..3000 {
        let thresholds = [KARATSUBA_LIMBS, TRANSFORM_LIMBS, 384, 512];
        let [a, b] = lengths(&mut rng, &thresholds).map(|length| random(&mut rng, length));
        for other in [&a, &b] {
            for method in [multiply, by_crate] {
                let mut out = vec![LITTER; a.len() + other.len()];
                method(&mut out, &a, other);
                assert_eq!(big(&out), big(&a) * big(other));
            }
        }
    }
}

/// All ones give a transform its largest coefficients: `(B^m - 1)(B^n - 1) = B^(m+n) - B^m - B^n + 1`.
#[test]
fn long_products() {
    let mut rng = Rng::with_seed(3);
    for n in [3 << 10, 1 << 12, (1 << 13) + 1, 3 << 15, 1 << 17] {
        let ones = vec![u64::MAX; n];
        let square = [&[1], &vec![0; n - 1][..], &[u64::MAX - 1], &ones[1..]].concat();
        assert!(product(&ones, &ones) == square);
        assert!(product(&ones, &ones.clone()) == square);
        let [a, b] = [(); 2].map(|()| Vec::from_iter((0..n).map(|_| rng.u64(..))));
        let prime = (1u64 << 61) - 1;
        let residue = |n: &[u64]| u128::from(big(n) % prime);
        let expected = residue(&a) * residue(&b) % u128::from(prime);
        assert_eq!(residue(&product(&a, &b)), expected);
    }
}

#[test]
fn quotients_and_remainders() {
    let (mut rng, mut short_quotients) = (Rng::with_seed(4), 0);
    for round in 0..20_000 {
        let threshold = match round % 40 {
            0 => RECIPROCAL_LIMBS,
            1..10 => RECURSIVE_LIMBS,
            _ => 6,
        };
        let [q, b] = lengths(&mut rng, &[threshold]).map(|length| random(&mut rng, length));
        let (multiple, divisor) = (big(&q) * big(&b), big(&b));
        let dividend = match rng.u8(..5) {
            0 => multiple,
            1 => multiple + &divisor - 1u8,
            2 => (&divisor << (64 * q.len())) - 1u8,
            _ => big(&random(&mut rng, q.len() + b.len() - 1)),
        };
        let (a, expected) = (dividend.as_words(), (&dividend).div_rem(&divisor));
        let (mut quotient, mut rest) = (vec![LITTER; a.len() - b.len() + 1], vec![LITTER; b.len()]);
        if short_quotient(&mut quotient, a, &b) {
            assert!(big(&quotient) == expected.0 && !expected.1.is_zero());
            short_quotients += 1;
        }
        divide(&mut quotient, &mut rest, a, &b);
        assert_eq!((big(&quotient), big(&rest)), expected);
        let limb = random(&mut rng, 1)[0];
        assert_eq!(remainder_by_limb(a, limb), &dividend % limb);
    }
    assert!(short_quotients > 1000);
}

#[test]
fn common_divisors() {
    let mut rng = Rng::with_seed(5);
    for round in 0..6000 {
        let threshold = match round % 20 {
            0 => SUBQUADRATIC_LIMBS,
            1 => 4 * HALVING_LIMBS,
            _ => 6,
        };
        let [length, other] = lengths(&mut rng, &[threshold]);
        let lengths = [
            length,
            [length, other][round % 3 / 2],
            [1, other][round % 7 % 2],
        ];
        let [a, b, common] = lengths.map(|length| big(&random(&mut rng, length)));
        let (a, b) = ((a * &common) << rng.usize(..130), b * &common);
        assert_eq!(gcd(a.as_words(), b.as_words()), (&a).gcd(&b).as_words());
    }
    for _ in 0..20_000 {
        let [a, b, common] = [(); 3].map(|()| {
            let any = rng.u64(..) >> rng.u32(..64);
            u128::from([any, 1 << (any % 64)][rng.usize(..2)])
        });
        let (a, b) = (a * common, b * common);
        let euclid = std::iter::successors(Some((a, b)), |&(a, b)| (b != 0).then(|| (b, a % b)));
        assert_eq!(gcd_narrow(a, b), euclid.last().unwrap().0);
    }
    assert_eq!([gcd(&[], &[]), gcd(&[], &[1, 2])], [vec![], vec![1, 2]]);
}

/// Running Euclid's algorithm backward chooses its quotients. All ones, as between Fibonacci
/// numbers, take the most steps, and huge ones defeat every estimate from the top limbs.
#[test]
fn common_divisors_with_chosen_quotients() {
    let mut rng = Rng::with_seed(6);
    for huge_one_in in [2, 10, 100, 1000, 10_000, usize::MAX].repeat(4) {
        let common = random(&mut rng, 3);
        let (mut a, mut b) = (big(&common), UBig::ZERO);
        while a.as_words().len() < 4 * SUBQUADRATIC_LIMBS {
            let length = 1 + (rng.usize(..200) >> rng.u8(..8));
            (a, b) = match rng.usize(..huge_one_in) {
                0 => (&a * big(&random(&mut rng, length)) + b, a),
                _ => (&a + b, a),
            };
        }
        assert_eq!(gcd(b.as_words(), a.as_words()), common);
    }
}

#[test]
fn decimal_digits() {
    let mut rng = Rng::with_seed(7);
    let text = |a: &[u64], negative| {
        with_decimal(a, negative, |text| String::from_utf8(text.into()).unwrap())
    };
    for _ in 0..300 {
        for length in lengths(&mut rng, &[LEAF_GROUPS, 8 * LEAF_GROUPS]) {
            let a = random(&mut rng, length);
            assert_eq!(text(&a, true), format!("-{}", big(&a)));
        }
    }
    for zeros in (1..1000).chain([100_000]) {
        let power = UBig::from(10u8).pow(zeros);
        assert!(text(power.as_words(), false) == format!("1{}", "0".repeat(zeros)));
        assert!(text((power - 1u8).as_words(), false) == "9".repeat(zeros));
    }
    assert_eq!(text(&[], false), "0");
}
