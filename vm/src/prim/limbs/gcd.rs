//! Greatest common divisors: by Lehmer's method, and for long numbers by Möller's half-gcd.
//!
//! Note [Reducing by the top bits]
//! Euclid's steps take a pair `(a, b)` to a smaller `(x, y)` with `(a, b) = M (x, y)`, where the
//! matrix `M` has determinant 1 and no negative entry. If the pair has `n` bits, and the steps stop
//! while both are at least `2^s` with `s > n/2`, the entries are below `2^(n - s)`. Bits below the
//! pair then change `x` and `y` by less than half. So a matrix found from the top bits alone also
//! reduces the whole numbers, and never makes one negative. That is used on one limb for two, on
//! two limbs for many, and on half of the limbs for all.

use super::{
    add_to, bit_length, compare, decrement, divide, join, low_zeros, product, remainder_by_limb,
    shift_left, shift_right, split, subtract_from, trim, trimmed, window,
};

/// From this length, [`halve`] recurses.
pub const HALVING_LIMBS: usize = 100;
/// From this length, [`halve`] beats Lehmer's method.
pub const SUBQUADRATIC_LIMBS: usize = 300;

/// Two trimmed numbers.
type Pair = [Vec<u64>; 2];
/// By rows, as in Note [Reducing by the top bits].
type Matrix = [Pair; 2];
type LimbMatrix = [[u64; 2]; 2];

const IDENTITY: LimbMatrix = [[1, 0], [0, 1]];

/// All three are trimmed. Factors of two are set aside first, since binary fractions have little else.
pub fn gcd(a: &[u64], b: &[u64]) -> Vec<u64> {
    if a.is_empty() || b.is_empty() {
        return [a, b].concat();
    }
    let parts = [a, b].map(|n| {
        let zeros = low_zeros(n);
        (&n[zeros..], 64 * zeros + n[zeros].trailing_zeros() as usize)
    });
    let odd = match parts
        .iter()
        .any(|part| matches!(part.0, [limb] if limb.is_power_of_two()))
    {
        true => &[1][..],
        false => &euclid(parts.map(|(limbs, twos)| {
            let mut odd = vec![0; limbs.len()];
            shift_right(&mut odd, limbs, twos as u32 % 64);
            trim(&mut odd);
            odd
        })),
    };
    let twos = parts[0].1.min(parts[1].1);
    let mut common = vec![0; twos / 64 + odd.len() + 1];
    let shifted = &mut common[twos / 64..];
    shifted[odd.len()] = shift_left(&mut shifted[..odd.len()], odd, twos as u32 % 64);
    trim(&mut common);
    common
}

fn euclid(mut pair: Pair) -> Vec<u64> {
    loop {
        let long = usize::from(pair[0].len() < pair[1].len());
        let length = pair[long].len();
        match pair[1 - long][..] {
            [] => return std::mem::take(&mut pair[long]),
            [limb] => return vec![gcd_with_limb(&pair[long], limb)],
            _ if length == 2 => {
                let [a, b] = pair.map(|n| join(n[1], n[0]));
                let (high, low) = split(gcd_narrow(a, b));
                return trimmed(&[low, high]).to_vec();
            }
            _ => {}
        }
        let is_reduced = length >= SUBQUADRATIC_LIMBS && halve_top(&mut pair, length / 2).is_some()
            || lehmer_step(&mut pair, 0).is_some();
        if !is_reduced {
            divide_larger(&mut pair);
        }
    }
}

/// `limb` is not zero.
pub fn gcd_with_limb(a: &[u64], limb: u64) -> u64 {
    gcd_of_limbs(limb, remainder_by_limb(a, limb))
}

/// Stein's binary algorithm, after one division has evened the sizes.
#[inline]
pub fn gcd_narrow(a: u128, b: u128) -> u128 {
    match (u64::try_from(a.max(b)), u64::try_from(a.min(b))) {
        (_, Ok(0)) => a | b,
        (_, Ok(small)) if small.is_power_of_two() => 1 << (a | b).trailing_zeros(),
        (Ok(large), Ok(small)) => gcd_of_limbs(small, large % small).into(),
        _ => gcd_of_pairs(a.min(b), a.max(b) % a.min(b)),
    }
}

/// `a` is not zero.
fn gcd_of_pairs(mut a: u128, mut b: u128) -> u128 {
    if b == 0 {
        return a;
    }
    let twos = (a | b).trailing_zeros();
    (a, b) = (a >> a.trailing_zeros(), b >> b.trailing_zeros());
    while a.min(b) >> 64 != 0 && a != b {
        (a, b) = (
            a.min(b),
            a.abs_diff(b) >> a.wrapping_sub(b).trailing_zeros(),
        );
    }
    let odd = match u64::try_from(a.min(b)) {
        Ok(limb) if a.max(b) >> 64 == 0 => gcd_of_limbs(limb, a.max(b) as u64).into(),
        Ok(limb) => gcd_of_limbs(limb, (a.max(b) % u128::from(limb)) as u64).into(),
        Err(_) => a,
    };
    odd << twos
}

/// `a` is not zero.
#[inline]
fn gcd_of_limbs(mut a: u64, mut b: u64) -> u64 {
    if b == 0 {
        return a;
    }
    let twos = (a | b).trailing_zeros();
    (a, b) = (a >> a.trailing_zeros(), b >> b.trailing_zeros());
    if a.min(b) == 1 {
        return 1 << twos;
    }
    while a != b {
        (a, b) = (
            a.min(b),
            a.abs_diff(b) >> a.wrapping_sub(b).trailing_zeros(),
        );
    }
    a << twos
}

fn length(pair: &Pair) -> usize {
    pair[0].len().max(pair[1].len())
}

/// Reduces the pair for as long as both keep more than `length / 2 + 1` limbs. None if no step can.
fn halve(pair: &mut Pair) -> Option<Matrix> {
    let start = length(pair);
    let floor = start / 2 + 1;
    if pair.iter().any(|n| n.len() <= floor) {
        return None;
    }
    let mut matrix = [[vec![1], vec![]], [vec![], vec![1]]];
    if start >= HALVING_LIMBS {
        matrix = halve_top(pair, start / 2).unwrap_or(matrix);
        while length(pair) > 3 * start / 4 + 1 && step(pair, floor, &mut matrix) {}
        if (floor + 3..=3 * start / 4 + 1).contains(&length(pair))
            && let Some(next) = halve_top(pair, 2 * floor + 1 - length(pair))
        {
            let column = |row: &Pair, j: usize| {
                let mut sum = product(&row[0], &next[0][j]);
                accumulate(&mut sum, &product(&row[1], &next[1][j]));
                sum
            };
            matrix = matrix.map(|row| [column(&row, 0), column(&row, 1)]);
        }
    }
    while step(pair, floor, &mut matrix) {}
    (!matrix[0][1].is_empty() || !matrix[1][0].is_empty()).then_some(matrix)
}

/// Reduces the pair by the matrix that halves its limbs from `cut` upward.
fn halve_top(pair: &mut Pair, cut: usize) -> Option<Matrix> {
    let mut top = (pair.each_ref()).map(|n| n.get(cut..).unwrap_or_default().to_vec());
    let matrix = halve(&mut top)?;
    *pair = [0, 1].map(|i| {
        let mut whole = vec![0; cut];
        whole.extend(&top[i]);
        accumulate(&mut whole, &product(&matrix[1 - i][1 - i], &pair[i][..cut]));
        subtract_from(&mut whole, &product(&matrix[i][1 - i], &pair[1 - i][..cut]));
        trim(&mut whole);
        whole
    });
    Some(matrix)
}

/// Reduces the pair a little, if both can keep more than `floor` limbs, and extends the matrix.
fn step(pair: &mut Pair, floor: usize, matrix: &mut Matrix) -> bool {
    if let Some([[m00, m01], [m10, m11]]) = lehmer_step(pair, floor) {
        for row in matrix {
            let mut carries = (0, 0);
            for (u, v) in aligned(row, 1) {
                let first = times(*u, m00) + times(*v, m10) + carries.0;
                let second = times(*u, m01) + times(*v, m11) + carries.1;
                (*u, *v, carries) = (first as u64, second as u64, (first >> 64, second >> 64));
            }
            row.iter_mut().for_each(trim);
        }
        return true;
    }
    let (large, mut quotient) = divide_larger(pair);
    if pair[large].len() <= floor {
        let [a, b] = pair;
        let (remainder, divisor) = if large == 0 { (a, b) } else { (b, a) };
        accumulate(remainder, divisor);
        decrement(&mut quotient);
    }
    for row in matrix {
        let multiple = product(&row[large], &quotient);
        accumulate(&mut row[1 - large], &multiple);
    }
    !trimmed(&quotient).is_empty()
}

/// Replaces the larger by its remainder. Yields which that is, and the quotient.
fn divide_larger(pair: &mut Pair) -> (usize, Vec<u64>) {
    let large = usize::from(compare(&pair[0], &pair[1]).is_lt());
    let (a, b) = (&pair[large], &pair[1 - large]);
    let (mut quotient, mut remainder) = (vec![0; a.len() - b.len() + 1], vec![0; b.len()]);
    divide(&mut quotient, &mut remainder, a, b);
    trim(&mut remainder);
    pair[large] = remainder;
    (large, quotient)
}

/// Takes up to a limb off the pair by its top 128 bits, and leaves both more than `floor` limbs.
fn lehmer_step(pair: &mut Pair, floor: usize) -> Option<LimbMatrix> {
    let bits = bit_length(&pair[0]).max(bit_length(&pair[1]));
    let cut = bits.saturating_sub(128);
    let top = (pair.each_ref()).map(|n| join(window(n, cut + 64), window(n, cut)));
    let floor_bits = (64 * floor + 1).saturating_sub(cut);
    let matrix = reduce_wide(top, floor_bits.max((bits - cut) / 2 + 1));
    if matrix == IDENTITY {
        return None;
    }
    let ([[m00, m01], [m10, m11]], mut carries) = (matrix, (0, 0));
    for (a, b) in aligned(pair, 0) {
        let first = times(*a, m11) as i128 - times(*b, m01) as i128 + carries.0;
        let second = times(*b, m00) as i128 - times(*a, m10) as i128 + carries.1;
        (*a, *b, carries) = (first as u64, second as u64, (first >> 64, second >> 64));
    }
    pair.iter_mut().for_each(trim);
    Some(matrix)
}

/// Steps that leave both at least `2^floor_bits`, in two rounds on the top 64 bits.
fn reduce_wide([mut x, mut y]: [u128; 2], floor_bits: usize) -> LimbMatrix {
    let mut matrix = IDENTITY;
    for _ in 0..2 {
        let cut = 64usize.saturating_sub((x | y).leading_zeros() as usize);
        let floor_bits = (floor_bits + 1).saturating_sub(cut).max(33);
        if floor_bits >= 64 {
            break;
        }
        let [[m00, m01], [m10, m11]] =
            reduce((x >> cut) as u64, (y >> cut) as u64, 1 << floor_bits);
        let cross = |a: u128, m: u64, b: u128, n: u64| {
            (a.wrapping_mul(m.into())).wrapping_sub(b.wrapping_mul(n.into()))
        };
        (x, y) = (cross(x, m11, y, m01), cross(y, m00, x, m10));
        matrix = matrix.map(|[u, v]| [u * m00 + v * m10, u * m01 + v * m11]);
    }
    matrix
}

/// Steps that leave both at least `floor`.
#[inline]
fn reduce(mut x: u64, mut y: u64, floor: u64) -> LimbMatrix {
    let [[mut m00, mut m01], [mut m10, mut m11]] = IDENTITY;
    while y >= floor && x % y >= floor {
        (x, m01, m11) = (x % y, m01 + x / y * m00, m11 + x / y * m10);
        if y % x < floor {
            break;
        }
        (y, m00, m10) = (y % x, m00 + y / x * m01, m10 + y / x * m11);
    }
    [[m00, m01], [m10, m11]]
}

#[inline]
fn times(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

/// The limbs of both side by side, after padding them to one length with `extra` more.
#[inline]
fn aligned(pair: &mut Pair, extra: usize) -> impl Iterator<Item = (&mut u64, &mut u64)> {
    let length = length(pair) + extra;
    pair.iter_mut().for_each(|n| n.resize(length, 0));
    let [a, b] = pair;
    a.iter_mut().zip(b)
}

/// Adds, and lengthens the sum as needed.
fn accumulate(sum: &mut Vec<u64>, b: &[u64]) {
    sum.resize(sum.len().max(b.len()), 0);
    if add_to(sum, b) {
        sum.push(1);
    }
}
