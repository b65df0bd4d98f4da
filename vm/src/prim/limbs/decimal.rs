//! Decimal digits, by halving: the quotient by a power of ten has the high digits, and the
//! remainder the low ones.

use super::divide::LimbDivisor;
use super::{bit_length, divide, product, trimmed, with_scratch};

/// Digits are found in groups of this many, the most that a limb holds.
const GROUP_DIGITS: usize = 19;
const GROUP: u64 = 10u64.pow(GROUP_DIGITS as u32);
/// Up to this many groups, repeated division by a limb beats halving.
pub const LEAF_GROUPS: usize = 24;

/// Lends the digits in ASCII, after `-` if `negative`. `a` is trimmed.
pub fn with_decimal<T>(a: &[u64], negative: bool, read: impl FnOnce(&[u8]) -> T) -> T {
    // A group holds more than 63 bits.
    let groups = bit_length(a) / 63 + 1;
    let (mut few, mut many);
    let text = if groups <= 3 {
        few = [b'0'; 1 + 3 * GROUP_DIGITS];
        write_leaf(&mut few[1..], a);
        &mut few[..]
    } else {
        many = padded_digits(a, groups);
        &mut many
    };
    let first = text.iter().position(|&digit| digit != b'0');
    let first = first.unwrap_or(text.len() - 1);
    text[first - 1] = b'-';
    read(&text[first - usize::from(negative)..])
}

/// The digits, after at least one zero.
fn padded_digits(a: &[u64], groups: usize) -> Vec<u8> {
    let levels = groups.div_ceil(LEAF_GROUPS).next_power_of_two().ilog2() as usize;
    let leaf_groups = groups.div_ceil(1 << levels);
    let mut powers: Vec<Vec<u64>> = Vec::new();
    while powers.len() < levels {
        powers.push(match powers.last() {
            Some(power) => product(power, power),
            None => (0..leaf_groups).fold(vec![1], |power, _| product(&power, &[GROUP])),
        });
    }
    let mut text = vec![b'0'; 1 + GROUP_DIGITS * (leaf_groups << levels)];
    write(&mut text[1..], a, &powers);
    text
}

/// Writes over zeros. The last of `powers` has as many zeros as half of `text`.
fn write(text: &mut [u8], a: &[u64], powers: &[Vec<u64>]) {
    let Some((power, smaller)) = powers.split_last() else {
        return write_leaf(text, a);
    };
    let (high, low) = text.split_at_mut(text.len() / 2);
    if a.len() < power.len() {
        return write(low, a, smaller);
    }
    with_scratch(a.len() + 1, |scratch| {
        let (remainder, quotient) = scratch.split_at_mut(power.len());
        divide(quotient, remainder, a, power);
        write(high, trimmed(quotient), smaller);
        write(low, trimmed(remainder), smaller);
    })
}

fn write_leaf(text: &mut [u8], a: &[u64]) {
    let (mut rest, mut length) = ([0; LEAF_GROUPS], a.len());
    rest[..length].copy_from_slice(a);
    for digits in text.as_chunks_mut::<GROUP_DIGITS>().0.iter_mut().rev() {
        if length == 0 {
            break;
        }
        let mut group = const { LimbDivisor::new(GROUP) }.divide_in_place(0, &mut rest[..length]);
        length = trimmed(&rest[..length]).len();
        let (first, pairs) = digits.as_rchunks_mut();
        for pair in pairs.iter_mut().rev() {
            if group == 0 {
                break;
            }
            let both = (group % 100) as u8;
            (*pair, group) = ([b'0' + both / 10, b'0' + both % 10], group / 100);
        }
        first[0] = b'0' + group as u8;
    }
}
