//! Floats as values, and their conversions to and from exact forms.

use super::{Primitives, Results, limbs, one};
use crate::base::Integer;
use dashu_int::UBig;
use dashu_int::ops::DivRem;
use lazyvm_fleet::Prim;
use lazyvm_gc::{Header, Value};
use std::ops::{Add, Mul, Shl};

// Rust computes these from logarithms, and so differs from C in the last place.
#[allow(unsafe_code)]
unsafe extern "C" {
    safe fn asinh(x: f64) -> f64;
    safe fn acosh(x: f64) -> f64;
    safe fn atanh(x: f64) -> f64;
    safe fn asinhf(x: f32) -> f32;
    safe fn acoshf(x: f32) -> f32;
    safe fn atanhf(x: f32) -> f32;
}

fn asinh32(x: f64) -> f64 {
    asinhf(x as f32).into()
}

fn acosh32(x: f64) -> f64 {
    acoshf(x as f32).into()
}

fn atanh32(x: f64) -> f64 {
    atanhf(x as f32).into()
}

/// The function that machine code calls for a primitive of the C library. See Note [Leaves].
#[cfg(all(feature = "jit", target_arch = "x86_64"))]
pub fn libm_function(prim: Prim) -> extern "C" fn(f64, f64) -> f64 {
    macro_rules! functions {
        ($($scalar:ident)*; $($other:ident = $function:ident)*) => {
            match prim {
                $(Prim::$scalar => functions!(|a, b| {
                    f64::from_bits(Prim::$scalar.apply([a, b].map(f64::to_bits)).unwrap_or(0))
                }),)*
                $(Prim::$other => functions!(|a, _b| $function(a)),)*
                _ => unreachable!("{} is no leaf", prim.name()),
            }
        };
        (|$a:ident, $b:ident| $body:expr) => {{
            extern "C" fn leaf($a: f64, $b: f64) -> f64 {
                $body
            }
            leaf
        }};
    }
    functions! {
        FloatPow FloatExp FloatExpM1 FloatLog FloatLog1P FloatSin FloatCos FloatTan
        FloatAsin FloatAcos FloatAtan FloatSinh FloatCosh FloatTanh
        FloatPow32 FloatExp32 FloatExpM132 FloatLog32 FloatLog1P32 FloatSin32 FloatCos32 FloatTan32
        FloatAsin32 FloatAcos32 FloatAtan32 FloatSinh32 FloatCosh32 FloatTanh32;
        FloatAsinh = asinh FloatAcosh = acosh FloatAtanh = atanh
        FloatAsinh32 = asinh32 FloatAcosh32 = acosh32 FloatAtanh32 = atanh32
    }
}

impl Primitives<'_> {
    pub(super) fn float_prim(&mut self, prim: Prim, first: Value, second: Value) -> Results {
        let x = f64::from_bits(first.0);
        let result = match prim {
            Prim::FloatBox => return one(self.heap.new_object(Header::FLOAT, &[first]).value()),
            Prim::FloatUnbox => {
                return Ok([
                    self.live(0)
                        .float_bits()
                        .expect("the operand's kind is checked"),
                    0,
                ]);
            }
            Prim::FloatDigits => return Ok(digits(x, second.0 != 0).map(|n| n as u64)),
            Prim::FloatAsinh => asinh(x),
            Prim::FloatAcosh => acosh(x),
            Prim::FloatAtanh => atanh(x),
            Prim::FloatAsinh32 => asinh32(x),
            Prim::FloatAcosh32 => acosh32(x),
            Prim::FloatAtanh32 => atanh32(x),
            Prim::FloatEncode => encode(self.integer(0), second.0 as i64),
            _ => encode(self.integer(0), 0),
        };
        Ok([result.to_bits(), 0])
    }
}

/// The float nearest to an integer times two to the `exponent`.
fn encode(integer: Integer, exponent: i64) -> f64 {
    let magnitude = integer.limbs();
    let (bits, exponent) = (
        limbs::bit_length(magnitude) as i64,
        exponent.clamp(-1 << 50, 1 << 50),
    );
    // The place of the result's last bit: 53 below its first, unless it is subnormal.
    let last = (bits + exponent - 53).max(-1074);
    let rounded = match usize::try_from(last - exponent) {
        _ if bits == 0 => return 0.0,
        Ok(dropped) if dropped as i64 > bits => 0,
        Ok(dropped @ 1..) => {
            let half_and_kept = limbs::window(magnitude, dropped - 1);
            let (kept, has_half) = (half_and_kept >> 1, half_and_kept & 1 == 1);
            let rounds_up = kept & 1 == 1 || limbs::has_bits_below(magnitude, dropped - 1);
            kept + u64::from(has_half && rounds_up)
        }
        _ => magnitude[0] << (exponent - last),
    };
    // Adding the mantissa's leading bit to the exponent field also handles a carry out of rounding.
    let encoded = ((last + 1074).min(2047) as u64) << 52;
    let result = f64::from_bits((encoded + rounded).min(f64::INFINITY.to_bits()));
    if integer.negative { -result } else { result }
}

/// The digits and the exponent that `float.digits` describes, by Steele and
/// White's free-format method. Unlike the usual printers, it never takes the ends
/// of the rounding interval, so `1e23` has the digits 9999999999999999.
fn digits(x: f64, single: bool) -> [i64; 2] {
    let (bits, fraction_bits, least_exponent) = if single {
        ((x as f32).to_bits().into(), 23, -149)
    } else {
        (x.to_bits(), 52, -1074)
    };
    if !(x > 0.0 && x.is_finite() && bits != 0 && (!single || (x as f32).is_finite())) {
        return [0, 0];
    }
    let (fraction, biased) = (
        bits & ((1 << fraction_bits) - 1),
        (bits >> fraction_bits) as i64,
    );
    let mantissa = fraction | u64::from(biased > 0) << fraction_bits;
    let exponent = least_exponent + (biased - 1).max(0);
    let power = x.log10().floor() as i64 - 1;
    let is_lopsided = fraction == 0 && biased > 1;
    // No number in the method is more than 2^15 times the first scale.
    match 2 + (-exponent).max(0) + (10 * power.max(0) + 2) / 3 {
        ..=112 => free_format::<u128>(mantissa, exponent, power, is_lopsided),
        _ => free_format::<UBig>(mantissa, exponent, power, is_lopsided),
    }
}

trait Natural:
    Clone
    + Ord
    + From<u64>
    + TryInto<i64>
    + Add<Output = Self>
    + Mul<Output = Self>
    + Shl<usize, Output = Self>
    + DivRem<OutputDiv = Self, OutputRem = Self>
{
    fn power_of_ten(exponent: u32) -> Self;

    fn times(&self, n: u64) -> Self {
        self.clone() * n.into()
    }
}

impl Natural for u128 {
    fn power_of_ten(exponent: u32) -> u128 {
        10_u128.pow(exponent)
    }
}

impl Natural for UBig {
    fn power_of_ten(exponent: u32) -> UBig {
        UBig::from(10_u8).pow(exponent as usize)
    }

    fn times(&self, n: u64) -> UBig {
        self * n
    }
}

/// For `mantissa * 2^exponent`, which is above `10^power`. If it `is_lopsided`, the float below it
/// is nearer than that above.
fn free_format<N: Natural>(
    mantissa: u64,
    exponent: i64,
    mut power: i64,
    is_lopsided: bool,
) -> [i64; 2] {
    // The value is `rest / scale`, and its interval reaches `below` and `above` from it.
    let mut unit = N::from(1) << exponent.max(0) as usize;
    let mut scale = N::from(4) << (-exponent).max(0) as usize;
    let ten = N::power_of_ten(power.unsigned_abs() as u32);
    if power >= 0 {
        scale = scale * ten;
    } else {
        unit = unit * ten;
    }
    let (mut rest, mut above) = (unit.times(4 * mantissa), unit.times(2));
    let mut below = if is_lopsided { unit } else { above.clone() };
    while rest.clone() + above.clone() > scale {
        scale = scale.times(10);
        power += 1;
    }
    let mut digits = 0;
    loop {
        let digit;
        (digit, rest) = rest.times(10).div_rem(scale.clone());
        (above, below) = (above.times(10), below.times(10));
        digits = 10 * digits + digit.try_into().ok().expect("it is one digit");
        match (rest < below, rest.clone() + above.clone() > scale) {
            (false, false) => {}
            (true, false) => return [digits, power],
            (false, true) => return [digits + 1, power],
            (true, true) => return [digits + i64::from(rest.times(2) >= scale), power],
        }
    }
}
