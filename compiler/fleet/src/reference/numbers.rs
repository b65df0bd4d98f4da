//! The primitives on integers, floats and characters that have no body in the
//! table, each by the plainest exact method.

use super::machine::{Stepped, Stop};
use super::value::Value;
use crate::{Prim, Raise};
use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// The fuel that a primitive needs, so that fuel also bounds the size of integers.
pub fn cost(prim: Prim, args: &[Value]) -> usize {
    let bits = |arg: &Value| match arg {
        Value::Integer(integer) => integer.bit_len(),
        Value::Raw(shift) if prim == Prim::IntegerShl => (*shift as i64).max(0) as usize,
        _ => 0,
    };
    args.iter().map(|arg| bits(arg) / 64).sum()
}

pub fn run<'p>(prim: Prim, args: &[Value<'p>]) -> Stepped<'p, Vec<Value<'p>>> {
    let integer = |index: usize| args[index].as_integer();
    let int = |index: usize| args[index].as_int();
    let shift = || usize::try_from(int(1)).map_err(|_| Raise::Overflow);
    let float = |float: f64| Value::Raw(float.to_bits());
    let result = match prim {
        Prim::IntBox => Value::Integer(int(0).into()),
        Prim::IntUnbox => Value::Raw(low_word(integer(0))),
        Prim::FloatBox => Value::Float(args[0].as_float()),
        Prim::FloatUnbox => float(args[0].as_float()),
        Prim::FloatEncode => float(encode(integer(0), int(1))),
        // These may differ from the C library's in the last place, so no generated program uses them.
        Prim::FloatAsinh => float(args[0].as_float().asinh()),
        Prim::FloatAcosh => float(args[0].as_float().acosh()),
        Prim::FloatAtanh => float(args[0].as_float().atanh()),
        Prim::FloatAsinh32 => float((args[0].as_float() as f32).asinh().into()),
        Prim::FloatAcosh32 => float((args[0].as_float() as f32).acosh().into()),
        Prim::FloatAtanh32 => float((args[0].as_float() as f32).atanh().into()),
        Prim::FloatCbrt => float(libm::cbrt(args[0].as_float())),
        Prim::FloatExp2 => float(libm::exp2(args[0].as_float())),
        Prim::FloatLog2 => float(libm::log2(args[0].as_float())),
        Prim::FloatLog10 => float(libm::log10(args[0].as_float())),
        Prim::FloatErf => float(libm::erf(args[0].as_float())),
        Prim::FloatErfc => float(libm::erfc(args[0].as_float())),
        Prim::FloatLGamma => float(libm::lgamma(args[0].as_float())),
        Prim::FloatTGamma => float(libm::tgamma(args[0].as_float())),
        Prim::FloatAtan2 => float(libm::atan2(args[0].as_float(), args[1].as_float())),
        Prim::FloatHypot => float(libm::hypot(args[0].as_float(), args[1].as_float())),
        Prim::FloatFmod => float(libm::fmod(args[0].as_float(), args[1].as_float())),
        Prim::FloatDigits => {
            let (digits, exponent) = shortest_digits(args[0].as_float(), int(1) != 0);
            return Ok(vec![Value::int(digits), Value::int(exponent)]);
        }
        Prim::IntegerAdd => Value::Integer(integer(0) + integer(1)),
        Prim::IntegerSub => Value::Integer(integer(0) - integer(1)),
        Prim::IntegerMul => Value::Integer(integer(0) * integer(1)),
        Prim::IntegerQuot => Value::Integer(quot_rem(integer(0), integer(1))?[0].clone()),
        Prim::IntegerRem => Value::Integer(quot_rem(integer(0), integer(1))?[1].clone()),
        Prim::IntegerDiv => Value::Integer(div_mod(integer(0), integer(1))?[0].clone()),
        Prim::IntegerMod => Value::Integer(div_mod(integer(0), integer(1))?[1].clone()),
        Prim::IntegerQuotRem => {
            return Ok(quot_rem(integer(0), integer(1))?.map(Value::Integer).into());
        }
        Prim::IntegerDivMod => {
            return Ok(div_mod(integer(0), integer(1))?.map(Value::Integer).into());
        }
        Prim::IntegerGcd if integer(0).is_zero() => {
            Value::Integer(integer(1).unsigned_abs().into())
        }
        Prim::IntegerGcd => Value::Integer(integer(0).gcd(integer(1)).into()),
        Prim::IntegerEq => Value::bool(integer(0) == integer(1)),
        Prim::IntegerNe => Value::bool(integer(0) != integer(1)),
        Prim::IntegerLt => Value::bool(integer(0) < integer(1)),
        Prim::IntegerLe => Value::bool(integer(0) <= integer(1)),
        Prim::IntegerAnd => Value::Integer(integer(0) & integer(1)),
        Prim::IntegerOr => Value::Integer(integer(0) | integer(1)),
        Prim::IntegerXor => Value::Integer(integer(0) ^ integer(1)),
        Prim::IntegerShl => Value::Integer(integer(0) << shift()?),
        Prim::IntegerShr => {
            let divisor = IBig::ONE << shift()?.min(integer(0).bit_len() + 1);
            Value::Integer(div_mod(integer(0), &divisor)?[0].clone())
        }
        Prim::IntegerPopCount => Value::int(integer(0).unsigned_abs().count_ones() as i64),
        Prim::IntegerBitLength => Value::int(integer(0).unsigned_abs().bit_len() as i64),
        Prim::IntegerTestBit => Value::bool(
            shift().is_ok_and(|n| (integer(0) >> n.min(integer(0).bit_len() + 1)) % 2 != 0),
        ),
        Prim::IntegerFromWord => Value::Integer((int(0) as u64).into()),
        Prim::IntegerToFloat => float(encode(integer(0), 0)),
        Prim::IntegerShow => Value::bytes(integer(0).to_string()),
        Prim::CharCategory => Value::int(category(int(0))),
        Prim::CharUpper | Prim::CharLower | Prim::CharTitle => {
            Value::int(change_case(prim, int(0))?)
        }
        _ => return Err(Stop::unsupported(prim.name())),
    };
    Ok(vec![result])
}

fn low_word(integer: &IBig) -> u64 {
    u64::try_from(integer & IBig::from(u64::MAX)).expect("it is masked")
}

fn quot_rem(a: &IBig, b: &IBig) -> Result<[IBig; 2], Raise> {
    if b.is_zero() {
        Err(Raise::DivideByZero)
    } else {
        Ok([a / b, a % b])
    }
}

fn div_mod(a: &IBig, b: &IBig) -> Result<[IBig; 2], Raise> {
    let [quotient, remainder] = quot_rem(a, b)?;
    let was_rounded_up = !remainder.is_zero() && remainder.sign() != b.sign();
    Ok(if was_rounded_up {
        [quotient - 1, remainder + b]
    } else {
        [quotient, remainder]
    })
}

/// Writes the product exactly in decimal, and leaves the rounding to the standard library.
fn encode(mantissa: &IBig, exponent: i64) -> f64 {
    // Beyond these the result is zero or infinite whatever the exponent is.
    let exponent = exponent.clamp(-1100 - mantissa.bit_len() as i64, 1100);
    let decimal = match usize::try_from(exponent) {
        Ok(up) => (mantissa << up).to_string(),
        Err(_) => format!(
            "{}e{exponent}",
            mantissa * IBig::from(5).pow(-exponent as usize)
        ),
    };
    decimal.parse().expect("it is a decimal number")
}

/// Tries ever finer powers of ten until a multiple lies inside the rounding interval.
fn shortest_digits(float: f64, is_single: bool) -> (i64, i64) {
    let (float, below, above) = match float as f32 {
        single if is_single => (
            single.into(),
            single.next_down().into(),
            single.next_up().into(),
        ),
        _ => (float, float.next_down(), float.next_up()),
    };
    if !(float > 0.0 && float.is_finite()) {
        return (0, 0);
    }
    let (exact, below) = (in_least_units(float), in_least_units(below));
    let above = if above.is_finite() {
        in_least_units(above)
    } else {
        &exact + &exact - &below
    };
    let ten_to = |power: i64| UBig::from(10u8).pow(power.max(0) as usize);
    let mut power = float.log10() as i64 + 2;
    loop {
        // Everything is doubled, so that the midpoints are whole.
        let (unit, scale) = (ten_to(power) << (1074 + 1), ten_to(-power));
        let [low, middle, high] = [&below, &exact, &above].map(|n| (n + &exact) * &scale);
        let (down, up) = (&middle / &unit, &middle / &unit + UBig::ONE);
        let (lower, upper) = (&down * &unit, &up * &unit);
        let digits = match (lower > low, upper < high) {
            (true, true) if &middle - lower < &upper - &middle => down,
            (_, true) => up,
            (true, false) => down,
            (false, false) => {
                power -= 1;
                continue;
            }
        };
        return (
            low_word(&digits.clone().into()) as i64,
            power + digits.to_string().len() as i64,
        );
    }
}

/// A finite float that is not negative, as a multiple of the least one above zero.
fn in_least_units(float: f64) -> UBig {
    let (exponent, fraction) = (float.to_bits() >> 52, float.to_bits() % (1 << 52));
    match exponent {
        0 => fraction.into(),
        _ => UBig::from(fraction + (1 << 52)) << (exponent as usize - 1),
    }
}

fn character(code: i64) -> Option<char> {
    char::from_u32(code.try_into().ok()?)
}

fn category(code: i64) -> i64 {
    const ORDER: &str =
        "Lu Ll Lt Lm Lo Mn Mc Me Nd Nl No Pc Pd Ps Pe Pi Pf Po Sm Sc Sk So Zs Zl Zp Cc Cf Cs Co Cn";
    let name = match character(code) {
        Some(c) => unicode_general_category::get_general_category(c).abbreviation(),
        None if (0xd800..0xe000).contains(&code) => "Cs",
        None => "Cn",
    };
    ORDER.split(' ').take_while(|&other| other != name).count() as i64
}

/// The standard library has only the full mappings. They are the simple ones
/// where they give one character, and it has none for title case.
fn change_case<'p>(prim: Prim, code: i64) -> Stepped<'p, i64> {
    let Some(c) = character(code) else {
        return Ok(code);
    };
    let mapped: Vec<char> = match prim {
        Prim::CharLower => c.to_lowercase().collect(),
        _ => c.to_uppercase().collect(),
    };
    match mapped[..] {
        [single] if prim != Prim::CharTitle || c.is_ascii() => Ok(single as i64),
        _ => Err(Stop::unsupported(format!("{} of {c:?}", prim.name()))),
    }
}
