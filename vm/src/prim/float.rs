//! Floats as values, and their conversions to and from exact forms.

use super::{Primitives, Results, limbs, one};
use crate::base::Integer;
use dashu_int::UBig;
use dashu_int::ops::DivRem;
use lazyvm_fleet::Prim;
use lazyvm_gc::{Header, Value};

// Rust computes these from logarithms, and so differs from C in the last place.
#[allow(unsafe_code)]
unsafe extern "C" {
    safe fn asinh(x: f64) -> f64;
    safe fn acosh(x: f64) -> f64;
    safe fn atanh(x: f64) -> f64;
}

/// The function that machine code calls for a [leaf](lazyvm_lir::abi::is_leaf).
#[cfg(all(feature = "jit", target_arch = "x86_64"))]
pub fn leaf_function(prim: Prim) -> extern "C" fn(f64, f64) -> f64 {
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
        FloatAsin FloatAcos FloatAtan FloatSinh FloatCosh FloatTanh;
        FloatAsinh = asinh FloatAcosh = acosh FloatAtanh = atanh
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
    // The value is `rest / scale`, and its interval reaches `below` and `above` from it.
    let unit = UBig::ONE << exponent.max(0) as usize;
    let (mut rest, mut scale) = (
        &unit * mantissa * 4u8,
        UBig::from(4u8) << (-exponent).max(0) as usize,
    );
    let mut above = &unit * 2u8;
    let mut below = if fraction == 0 && biased > 1 {
        unit
    } else {
        above.clone()
    };
    let mut power = x.log10().floor() as i64 - 1;
    let ten = UBig::from(10u8).pow(power.unsigned_abs() as usize);
    if power >= 0 {
        scale *= ten;
    } else {
        (rest, above, below) = (rest * &ten, above * &ten, below * &ten);
    }
    while &rest + &above > scale {
        scale *= 10u8;
        power += 1;
    }
    let mut digits = 0;
    loop {
        let digit;
        (digit, rest) = (rest * 10u8).div_rem(&scale);
        (above, below) = (above * 10u8, below * 10u8);
        digits = 10 * digits + i64::try_from(digit).expect("it is one digit");
        match (rest < below, &rest + &above > scale) {
            (false, false) => {}
            (true, false) => return [digits, power],
            (false, true) => return [digits + 1, power],
            (true, true) => return [digits + i64::from(rest * 2u8 >= scale), power],
        }
    }
}
