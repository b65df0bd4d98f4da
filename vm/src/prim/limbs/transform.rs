//! Multiplication by number-theoretic transform, on processors with AVX2 and FMA.
//!
//! The limbs are the coefficients of two polynomials. Those are multiplied modulo three primes of
//! 50 bits, and the Chinese remainder theorem gives the product's coefficients.
//!
//! Note [Exact arithmetic in doubles]
//! A residue is an integer of either sign, held in a double, four to a vector. A fused
//! multiply-add yields the rounding error of a product exactly, so `Field::times` loses nothing.
//! It needs `|a| <= 4p` and `|w| <= p/2`, and its result is at most `p/2 + |a|/8`, because `p` is
//! just below 2^50. From those bounds, a forward pass keeps every residue within `3p`, and an
//! inverse pass within `p`.
//!
//! Note [Blocks of a transform]
//! Block `j` of `m` residues is the polynomial modulo `x^m - w[j]^2`. A butterfly splits it into
//! blocks `2j` and `2j + 1`, modulo `x^(m/2) - w[j]` and `x^(m/2) + w[j]`. The table `w` holds the
//! roots of unity in bit-reversed order, so one root serves a whole block, and nothing is permuted.
//! A length of `3m` is block 0 of `2m` with block 2 of `m`, which limits padding to a half.

use super::rows;
use std::arch::is_x86_feature_detected;
use std::arch::x86_64::*;

type Lanes = __m256d;

/// A coefficient is below 2^128 times the shorter length, and must be below the primes' product.
const MOST_LIMBS: usize = 3 << 20;
/// The primes have roots of unity of this order, as a power of two.
const ORDER_BITS: usize = 30;
/// A block of this many vectors stays in the first cache with its roots.
const CACHED_VECTORS: usize = 256;

const PRIMES: [Prime; 3] = [
    Prime::new(0x3_fff3_4000_0001, 3),
    Prime::new(0x3_fff3_0000_0001, 5),
    Prime::new(0x3_ffee_c000_0001, 3),
];

/// Writes the product, unless the processor or the lengths do not allow it. Yields whether it has.
pub fn multiply(product: &mut [u64], long: &[u64], short: &[u64]) -> bool {
    let can = short.len() <= MOST_LIMBS
        && product.len() <= 1 << ORDER_BITS
        && is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("fma");
    if can {
        // SAFETY: the processor has those features.
        unsafe { convolve(product, long, short) }
    }
    can
}

struct Prime {
    p: u64,
    /// Forward, then inverse. Entry `k` is `w[2^k]`, a root of order `2^(k + 2)`.
    roots: [[u64; ORDER_BITS - 1]; 2],
}

impl Prime {
    const fn new(p: u64, non_square: u64) -> Prime {
        let root = power(non_square, p >> ORDER_BITS, p);
        let (inverse, mut roots) = (power(root, p - 2, p), [[0; ORDER_BITS - 1]; 2]);
        let mut k = 0;
        while k < ORDER_BITS - 1 {
            roots[0][k] = power(root, 1 << (ORDER_BITS - 2 - k), p);
            roots[1][k] = power(inverse, 1 << (ORDER_BITS - 2 - k), p);
            k += 1;
        }
        Prime { p, roots }
    }

    const fn inverse(&self, n: u64) -> u64 {
        power(n, self.p - 2, self.p)
    }
}

const fn power(base: u64, exponent: u64, p: u64) -> u64 {
    if exponent == 0 {
        return 1;
    }
    let half = power(base, exponent / 2, p) as u128;
    let factor = if exponent % 2 == 1 { base } else { 1 };
    (half * half % p as u128 * factor as u128 % p as u128) as u64
}

#[target_feature(enable = "avx2,fma")]
fn convolve(product: &mut [u64], a: &[u64], b: &[u64]) {
    let full = product.len().div_ceil(4).next_power_of_two().max(16);
    let vectors = match product.len() <= 3 * full {
        true => full / 4 * 3,
        false => full,
    };
    let is_square = std::ptr::eq(a, b);
    let mut roots = Vec::with_capacity(full / 2);
    let mut other = Vec::with_capacity(if is_square { 0 } else { vectors });
    let mut residues = PRIMES.each_ref().map(|prime| {
        let (field, mut data) = (Field::new(prime.p), Vec::with_capacity(vectors));
        field.fill_roots(&mut roots, full / 2, &prime.roots[0]);
        field.evaluate(&mut data, a, vectors, &roots);
        if !is_square {
            field.evaluate(&mut other, b, vectors, &roots);
        }
        // The inverse transform multiplies by the length, so this divides by it.
        let scale = field.constant(prime.p - (prime.p - 1) / (4 * full as u64));
        for (index, x) in data.iter_mut().enumerate() {
            let y = other.get(index).unwrap_or(x);
            *x = field.times(field.times(*x, scale), field.reduce(*y));
        }
        field.fill_roots(&mut roots, full / 2, &prime.roots[1]);
        field.interpolate(&mut data, &roots);
        data
    });
    mixed_radix(&mut residues, product.len().div_ceil(4));
    // The product is `low + p0 (middle + p1 high)`, with each read as a number of many limbs.
    let [low, middle, high] = (residues.each_mut()).map(|it| &mut as_limbs(it)[..product.len()]);
    rows::add_multiple(middle, high, PRIMES[1].p);
    product.copy_from_slice(low);
    rows::add_multiple(product, middle, PRIMES[0].p);
}

/// Garner's algorithm: replaces the first `count` vectors of each prime by the coefficients'
/// digits in the mixed radix of the primes. The lanes are then integers.
#[target_feature(enable = "avx2,fma")]
fn mixed_radix([low, middle, high]: &mut [Vec<Lanes>; 3], count: usize) {
    let [f0, f1, f2] = PRIMES.each_ref().map(|prime| Field::new(prime.p));
    let over_p0_in_1 = f1.constant(const { PRIMES[1].inverse(PRIMES[0].p) });
    let over_p0_in_2 = f2.constant(const { PRIMES[2].inverse(PRIMES[0].p) });
    let over_p1_in_2 = f2.constant(const { PRIMES[2].inverse(PRIMES[1].p) });
    let offset = _mm256_set1_pd(TWO_TO_52);
    let integers = |x| _mm256_xor_pd(add(x, offset), offset);
    for ((x, y), z) in low.iter_mut().zip(middle).zip(high).take(count) {
        let d0 = f0.least(*x);
        let d1 = f1.least(f1.times(sub(*y, d0), over_p0_in_1));
        let rest = sub(f2.times(sub(*z, d0), over_p0_in_2), d1);
        let d2 = f2.least(f2.times(rest, over_p1_in_2));
        (*x, *y, *z) = (integers(d0), integers(d1), integers(d2));
    }
}

/// Adding this leaves a small natural number in the low bits of a double.
const TWO_TO_52: f64 = (1u64 << 52) as f64;

/// Arithmetic modulo one prime. See Note [Exact arithmetic in doubles].
#[derive(Clone, Copy)]
struct Field {
    p: Lanes,
    reciprocal: Lanes,
}

impl Field {
    #[target_feature(enable = "avx2,fma")]
    fn new(p: u64) -> Field {
        Field {
            p: _mm256_set1_pd(p as f64),
            reciprocal: _mm256_set1_pd(1.0 / p as f64),
        }
    }

    /// The residue of `x` that is nearest to zero, if `x / p` is below 2^51.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn reduce(self, x: Lanes) -> Lanes {
        let rounder = _mm256_set1_pd(1.5 * TWO_TO_52);
        let quotient = sub(_mm256_fmadd_pd(x, self.reciprocal, rounder), rounder);
        _mm256_fnmadd_pd(quotient, self.p, x)
    }

    /// The residue in `0..p`, if `|x| < p`.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn least(self, x: Lanes) -> Lanes {
        let is_negative = _mm256_cmp_pd::<_CMP_LT_OQ>(x, _mm256_setzero_pd());
        add(x, _mm256_and_pd(is_negative, self.p))
    }

    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn times(self, a: Lanes, w: Lanes) -> Lanes {
        let rounded = _mm256_mul_pd(a, w);
        add(self.reduce(rounded), _mm256_fmsub_pd(a, w, rounded))
    }

    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn constant(self, n: u64) -> Lanes {
        self.reduce(_mm256_set1_pd(n as f64))
    }

    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn of_limbs(self, limbs: [u64; 4]) -> Lanes {
        let [a, b, c, d] = limbs.map(|limb| limb as i64);
        let bits = _mm256_setr_epi64x(a, b, c, d);
        // Each half becomes the low bits of a double, whose leading bit is then subtracted.
        let half = |bits, unit: f64| {
            let offset = _mm256_set1_pd(unit * TWO_TO_52);
            sub(_mm256_or_pd(_mm256_castsi256_pd(bits), offset), offset)
        };
        let high = half(_mm256_srli_epi64::<32>(bits), (1u64 << 32) as f64);
        let low = half(_mm256_and_si256(bits, _mm256_set1_epi64x(0xffff_ffff)), 1.0);
        add(self.reduce(high), low)
    }

    /// Makes the table `w`, in which `w[2^k + j] = w[2^k] w[j]` for `j < 2^k`.
    #[target_feature(enable = "avx2,fma")]
    fn fill_roots(self, w: &mut Vec<Lanes>, vectors: usize, roots: &[u64]) {
        let (w1, w2) = (roots[0] as f64, roots[1] as f64);
        let first = self.times(
            _mm256_setr_pd(1.0, w1, 1.0, w1),
            self.reduce(_mm256_setr_pd(1.0, 1.0, w2, w2)),
        );
        w.resize(vectors, first);
        w[0] = self.reduce(first);
        for k in 0..vectors.ilog2() as usize {
            let (root, (known, new)) = (self.constant(roots[k + 2]), w.split_at_mut(1 << k));
            for (new, &known) in new.iter_mut().zip(&*known) {
                *new = self.reduce(self.times(known, root));
            }
        }
    }

    /// Makes `data` the transform of `limbs`. See Note [Blocks of a transform].
    #[target_feature(enable = "avx2,fma")]
    fn evaluate(self, data: &mut Vec<Lanes>, limbs: &[u64], vectors: usize, w: &[Lanes]) {
        let (whole, rest) = limbs.as_chunks();
        data.clear();
        data.extend(whole.iter().map(|&limbs| self.of_limbs(limbs)));
        if !rest.is_empty() {
            let padded = std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or(0));
            data.push(self.of_limbs(padded));
        }
        data.resize(vectors, _mm256_setzero_pd());
        if vectors.is_power_of_two() {
            return self.forward(data, 0, w);
        }
        let i = root(w, 1);
        for [c0, c1, c2] in columns3(data) {
            (*c0, *c2) = (add(*c0, *c2), add(sub(*c0, *c2), self.times(*c1, i)));
        }
        let (most, rest) = data.split_at_mut(vectors / 3 * 2);
        self.forward(most, 0, w);
        self.forward(rest, 2, w);
    }

    /// Undoes [`Field::evaluate`], and multiplies by the length rounded up to a power of two.
    #[target_feature(enable = "avx2,fma")]
    fn interpolate(self, data: &mut [Lanes], w: &[Lanes]) {
        if data.len().is_power_of_two() {
            return self.inverse(data, 0, w);
        }
        let (most, rest) = data.split_at_mut(data.len() / 3 * 2);
        self.inverse(most, 0, w);
        self.inverse(rest, 2, w);
        let minus_i = root(w, 1);
        for [c0, c1, c2] in columns3(data) {
            let (sum, difference) = (*c0, add(add(*c2, *c2), self.times(*c1, minus_i)));
            *c0 = self.reduce(add(sum, difference));
            *c1 = self.reduce(add(*c1, *c1));
            *c2 = self.reduce(sub(sum, difference));
        }
    }

    /// Splits block `j` down to single residues. Those of each four vectors end up transposed.
    #[target_feature(enable = "avx2,fma")]
    fn forward(self, data: &mut [Lanes], j: usize, w: &[Lanes]) {
        let length = data.len();
        if length.ilog2() % 2 == 1 {
            let (root, (low, high)) = (root(w, j), data.split_at_mut(length / 2));
            for (x, y) in low.iter_mut().zip(&mut *high) {
                let (a, b) = (self.reduce(*x), self.times(*y, root));
                (*x, *y) = (add(a, b), sub(a, b));
            }
            self.forward(low, 2 * j, w);
            self.forward(high, 2 * j + 1, w);
        } else if length > CACHED_VECTORS {
            pass(data, j, length, w, |x, roots| self.split(x, roots));
            for (index, quarter) in data.chunks_exact_mut(length / 4).enumerate() {
                self.forward(quarter, 4 * j + index, w);
            }
        } else {
            for level in (1..=length.ilog2() / 2).rev() {
                pass(data, j, 1 << (2 * level), w, |x, roots| {
                    self.split(x, roots)
                });
            }
            lane_pass(data, j, w, |x, roots| self.split(transposed(x), roots));
        }
    }

    /// Undoes [`Field::forward`], and multiplies by the length. `w` holds the inverse roots.
    #[target_feature(enable = "avx2,fma")]
    fn inverse(self, data: &mut [Lanes], j: usize, w: &[Lanes]) {
        let length = data.len();
        if length.ilog2() % 2 == 1 {
            let (root, (low, high)) = (root(w, j), data.split_at_mut(length / 2));
            self.inverse(low, 2 * j, w);
            self.inverse(high, 2 * j + 1, w);
            for (x, y) in low.iter_mut().zip(high) {
                (*x, *y) = (self.reduce(add(*x, *y)), self.times(sub(*x, *y), root));
            }
        } else if length > CACHED_VECTORS {
            for (index, quarter) in data.chunks_exact_mut(length / 4).enumerate() {
                self.inverse(quarter, 4 * j + index, w);
            }
            pass(data, j, length, w, |x, roots| self.merge(x, roots));
        } else {
            lane_pass(data, j, w, |x, roots| transposed(self.merge(x, roots)));
            for level in 1..=length.ilog2() / 2 {
                pass(data, j, 1 << (2 * level), w, |x, roots| {
                    self.merge(x, roots)
                });
            }
        }
    }

    /// Two levels of butterflies, with the roots of a block and of its halves.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn split(self, [a, b, c, d]: [Lanes; 4], [root, left, right]: [Lanes; 3]) -> [Lanes; 4] {
        let (a, c, d) = (self.reduce(a), self.times(c, root), self.times(d, root));
        let (b, d) = (self.times(add(b, d), left), self.times(sub(b, d), right));
        let (a, c) = (add(a, c), sub(a, c));
        [add(a, b), sub(a, b), add(c, d), sub(c, d)]
    }

    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn merge(self, [a, b, c, d]: [Lanes; 4], [root, left, right]: [Lanes; 3]) -> [Lanes; 4] {
        let (a, b) = (add(a, b), self.times(sub(a, b), left));
        let (c, d) = (add(c, d), self.times(sub(c, d), right));
        [
            self.reduce(add(a, c)),
            self.reduce(add(b, d)),
            self.times(sub(a, c), root),
            self.times(sub(b, d), root),
        ]
    }
}

/// Applies `butterflies` across the quarters of each part of `size` vectors within block `j`.
#[inline]
#[target_feature(enable = "avx2,fma")]
fn pass(
    data: &mut [Lanes],
    j: usize,
    size: usize,
    w: &[Lanes],
    butterflies: impl Fn([Lanes; 4], [Lanes; 3]) -> [Lanes; 4],
) {
    let first = j * (data.len() >> size.ilog2());
    let roots = |j| [root(w, j), root(w, 2 * j), root(w, 2 * j + 1)];
    if size == 4 {
        for (part, j) in data.as_chunks_mut().0.iter_mut().zip(first..) {
            *part = butterflies(*part, roots(j));
        }
        return;
    }
    for (part, j) in data.chunks_exact_mut(size).zip(first..) {
        let (roots, (low, high)) = (roots(j), part.split_at_mut(size / 2));
        let ((a, b), (c, d)) = (low.split_at_mut(size / 4), high.split_at_mut(size / 4));
        for (((a, b), c), d) in a.iter_mut().zip(b).zip(c).zip(d) {
            [*a, *b, *c, *d] = butterflies([*a, *b, *c, *d], roots);
        }
    }
}

/// The pass for parts of one vector. It takes four at once, and gives each lane its own roots.
#[inline]
#[target_feature(enable = "avx2,fma")]
fn lane_pass(
    data: &mut [Lanes],
    j: usize,
    w: &[Lanes],
    butterflies: impl Fn([Lanes; 4], [Lanes; 3]) -> [Lanes; 4],
) {
    let first = j * data.len() / 4;
    let roots = w[first..].iter().zip(w[2 * first..].as_chunks().0);
    for (parts, (&root, &[low, high])) in data.as_chunks_mut().0.iter_mut().zip(roots) {
        let left = _mm256_permute4x64_pd::<0b11_01_10_00>(_mm256_unpacklo_pd(low, high));
        let right = _mm256_permute4x64_pd::<0b11_01_10_00>(_mm256_unpackhi_pd(low, high));
        *parts = butterflies(*parts, [root, left, right]);
    }
}

/// The vectors at each offset in the three thirds.
fn columns3(data: &mut [Lanes]) -> impl Iterator<Item = [&mut Lanes; 3]> {
    let (low, rest) = data.split_at_mut(data.len() / 3);
    let (middle, high) = rest.split_at_mut(low.len());
    let triples = low.iter_mut().zip(middle).zip(high);
    triples.map(|((a, b), c)| [a, b, c])
}

#[inline]
#[target_feature(enable = "avx2,fma")]
fn transposed([a, b, c, d]: [Lanes; 4]) -> [Lanes; 4] {
    let (ab_even, ab_odd) = (_mm256_unpacklo_pd(a, b), _mm256_unpackhi_pd(a, b));
    let (cd_even, cd_odd) = (_mm256_unpacklo_pd(c, d), _mm256_unpackhi_pd(c, d));
    [
        _mm256_permute2f128_pd::<0x20>(ab_even, cd_even),
        _mm256_permute2f128_pd::<0x20>(ab_odd, cd_odd),
        _mm256_permute2f128_pd::<0x31>(ab_even, cd_even),
        _mm256_permute2f128_pd::<0x31>(ab_odd, cd_odd),
    ]
}

/// `w[j]` in every lane.
#[inline]
#[target_feature(enable = "avx2,fma")]
fn root(w: &[Lanes], j: usize) -> Lanes {
    // SAFETY: a vector is four doubles.
    let roots = unsafe { std::slice::from_raw_parts(w.as_ptr().cast(), 4 * w.len()) };
    _mm256_set1_pd(roots[j])
}

fn as_limbs(data: &mut [Lanes]) -> &mut [u64] {
    // SAFETY: a vector is four words, and both types allow any bits.
    unsafe { std::slice::from_raw_parts_mut(data.as_mut_ptr().cast(), 4 * data.len()) }
}

#[inline]
#[target_feature(enable = "avx2,fma")]
fn add(a: Lanes, b: Lanes) -> Lanes {
    _mm256_add_pd(a, b)
}

#[inline]
#[target_feature(enable = "avx2,fma")]
fn sub(a: Lanes, b: Lanes) -> Lanes {
    _mm256_sub_pd(a, b)
}
