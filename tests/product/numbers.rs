//! Every numeric primitive at its edges: folded by the optimiser, and at run time in
//! each tier, with each operand in a register and as a constant.
//!
//! Integers are checked against 128-bit arithmetic, and beyond that against
//! [`LITERAL`]. The float rows with a body are checked against that body, whose own
//! known answers are in the tests of `lazyvm-fleet`.

use crate::harness::{Scratch, TIERS, check_all};
use lazyvm_fleet::Prim::{self, *};
use lazyvm_fleet::{Class, Kind};
use std::fmt::Write;

const MIN: i128 = i64::MIN as i128;
const MAX: i128 = i64::MAX as i128;
const INF: f64 = f64::INFINITY;

#[rustfmt::skip]
const INTS: &[i128] = &[
    0, 1, -1, 2, -3, 7, 63, 64, 1000003, 1 << 31, -(1 << 31), (1 << 32) + 1, (1 << 53) + 1,
    1 << 61, -(1 << 61) - 1, MAX, MIN, MIN + 1,
];

#[rustfmt::skip]
const INTEGERS: &[i128] = &[
    0, 1, -1, 2, -7, 1 << 31, (1 << 61) - 1, 1 << 61, -(1 << 61), -(1 << 61) - 1, MAX, MAX + 1,
    MIN, MIN - 1, (1 << 64) - 1, -(1 << 64), (1 << 126) + 5, -i128::MAX,
];

#[rustfmt::skip]
const FLOATS: &[f64] = &[
    0.0, -0.0, 1.0, -0.5, 2.5, -3.5, 0.1, 5e-324, 16777217.0, 4503599627370497.0,
    9223372036854775808.0, -9223372036854775808.0, f64::MAX, INF, -INF, f64::NAN,
];

/// A primitive, its operands, and its results. `2^n` is a power of two, to which
/// a last term may be added.
#[rustfmt::skip]
const LITERAL: &[(Prim, &str, &str)] = &[
    (IntegerAdd, "2^128-1 1", "2^128"), (IntegerAdd, "2^192 -2^192+1", "1"), (IntegerSub, "-2^128+1 1", "-2^128"),
    (IntegerSub, "2^192 1", "2^192-1"), (IntegerMul, "2^64+1 2^64-1", "2^128-1"), (IntegerMul, "-2^1100 2^1100", "-2^2200"),
    (IntegerQuot, "-2^200-1 2^130", "-2^70"), (IntegerRem, "-2^200-1 2^130", "-1"), (IntegerDiv, "-2^200-1 2^140", "-2^60-1"),
    (IntegerMod, "-2^200-1 2^130", "2^130-1"), (IntegerDiv, "-2^200 2^140", "-2^60"), (IntegerQuotRem, "2^256-1 -2^128-1", "-2^128+1 0"),
    (IntegerDivMod, "5 -2^200", "-1 -2^200+5"), (IntegerGcd, "-2^256+1 2^192-1", "2^64-1"), (IntegerLt, "-2^200 -2^199", "1"),
    (IntegerAnd, "-2^200 2^201-1", "2^200"), (IntegerOr, "-2^200 2^200-1", "-1"), (IntegerXor, "-1 2^200", "-2^200-1"),
    (IntegerShl, "-1 200", "-2^200"), (IntegerShr, "-2^200-1 200", "-2"), (IntUnbox, "-2^200-3", "-3"),
    (IntegerPopCount, "-2^200+1", "200"), (IntegerBitLength, "-2^200", "201"),
    (IntegerTestBit, "-2^200 199", "0"), (IntegerTestBit, "-2^200 200", "1"), (IntegerTestBit, "-2^200-1 200", "0"), (IntegerTestBit, "-2^200 900", "1"),
    (IntegerToFloat, "2^1024-1", "inf"), (IntegerToFloat, "-2^1023-1", "-8.98846567431158e307"),
    (FloatEncode, "1 -1074", "5e-324"), (FloatEncode, "1 -1075", "0.0"), (FloatEncode, "3 -1075", "1e-323"),
    (FloatEncode, "-2^200-1 -1275", "-5e-324"), (FloatEncode, "2^53+1 0", "9007199254740992.0"), (FloatEncode, "2^53+3 0", "9007199254740996.0"),
    (FloatEncode, "2^53-1 971", "1.7976931348623157e308"), (FloatEncode, "2^54-1 970", "inf"), (FloatEncode, "2^53-1 -1075", "2.2250738585072014e-308"),
    (FloatEncode, "0 9223372036854775807", "0.0"), (FloatEncode, "-1 9223372036854775807", "-inf"), (FloatEncode, "-1 -9223372036854775808", "-0.0"),
    (FloatDigits, "0.1 0", "1 0"), (FloatDigits, "5e-324 0", "5 -323"), (FloatDigits, "1.7976931348623157e308 0", "17976931348623157 309"),
    (FloatDigits, "1e23 0", "9999999999999999 23"), (FloatDigits, "0.10000000149011612 1", "1 0"), (FloatDigits, "3.4028234663852886e38 1", "34028235 39"),
    (FloatAsinh, "-0.0", "-0.0"), (FloatAsinh, "1e-300", "1e-300"), (FloatAsinh, "-inf", "-inf"), (FloatAcosh, "1.0", "0.0"),
    (FloatAcosh, "0.5", "nan"), (FloatAtanh, "-1.0", "-inf"), (FloatAtanh, "2.0", "nan"), (FloatAtanh, "1e-300", "1e-300"),
    (FloatAsinh32, "1e-300", "0.0"), (FloatAsinh32, "-inf", "-inf"), (FloatAcosh32, "1.00000001", "0.0"), (FloatAtanh32, "0.999999999", "inf"),
    (FloatCbrt, "-8.0", "-2.0"), (FloatExp2, "-3.0", "0.125"), (FloatLog2, "1024.0", "10.0"), (FloatLog10, "1000.0", "3.0"),
    (FloatErf, "-inf", "-1.0"), (FloatErfc, "-inf", "2.0"), (FloatLGamma, "2.0", "0.0"), (FloatLGamma, "-1.0", "inf"),
    (FloatTGamma, "5.0", "24.0"), (FloatAtan2, "0.0 -1.0", "3.141592653589793"), (FloatHypot, "3.0 -4.0", "5.0"),
    (FloatFmod, "-7.5 2.0", "-1.5"), (FloatFmod, "1.0 0.0", "nan"),
];

const SUPPORT: &str = "
[noinline] fn text(bytes) -> () {
  io.write(1, bytes, 0, bytes.length(bytes))
  io.put_char(1, ' ')
  return
}
[noinline] fn Integer(n) -> () { return io text(integer.show(n)) }
[noinline] fn I64(n: int) -> () { return io Integer(box n) }
[noinline] fn Bool(b) -> () { return io I64(con.tag(b)) }
[noinline] fn F64(x: float) -> () {
  if float.eq(x, x) { return io I64(float.to_bits(x)) } else { return io I64(-1) }
}
[noinline] fn Float(x) -> () { return io F64(float.unbox(x)) }
[noinline] fn Bytes(bytes) -> () { return io text(bytes) }
[noinline] fn raised(e, _) {
  io.put_char(1, '!')
  io Integer(eval e)
  return #0
}
";

#[derive(Clone, Debug)]
enum Number {
    Int(i128),
    Float(f64),
    /// In decimal.
    Huge(String),
}

fn shown_float(x: f64) -> String {
    format!("{} ", if x.is_nan() { -1 } else { x.to_bits() as i64 })
}

/// The results, or the number of the exception. None if 128 bits are too few.
fn integer_answer(prim: Prim, a: i128, b: i128) -> Option<Result<Vec<i128>, u8>> {
    let family = prim.name().split('.').next().unwrap();
    let unsigned = |n: i128| n.rem_euclid(1 << 64);
    let (a, b) = if family == "word" {
        (unsigned(a), unsigned(b))
    } else {
        (a, b)
    };
    let is_shift = matches!(prim, IntegerShl | IntegerShr);
    if prim.class() == Class::Raises && if is_shift { b < 0 } else { b == 0 } {
        return Some(Err(if is_shift { 3 } else { 2 }));
    }
    let floor = |b: i128| {
        if b > 0 {
            a.div_euclid(b)
        } else {
            (-a).div_euclid(-b)
        }
    };
    let modulus = || a.wrapping_sub(floor(b).wrapping_mul(b));
    let bits = (0..64).map(|bit| a >> bit & 1);
    let result = match prim {
        IntQuot | IntDiv if (a, b) == (MIN, -1) => return Some(Err(3)),
        IntegerQuotRem => return Some(Ok(vec![a / b, a % b])),
        IntegerDivMod => return Some(Ok(vec![floor(b), modulus()])),
        IntAdd | IntegerAdd => a.checked_add(b)?,
        IntSub | IntegerSub => a.checked_sub(b)?,
        IntMul | IntegerMul => a.checked_mul(b)?,
        IntQuot | WordQuot | IntegerQuot => a / b,
        IntRem | WordRem | IntegerRem => a % b,
        IntDiv | IntegerDiv => floor(b),
        IntMod | IntegerMod => modulus(),
        IntAnd | IntegerAnd => a & b,
        IntOr | IntegerOr => a | b,
        IntXor | IntegerXor => a ^ b,
        IntShl => a * (1 << b.rem_euclid(64)),
        IntShr | WordShr => a.div_euclid(1 << b.rem_euclid(64)),
        IntegerShl if a == 0 => 0,
        IntegerShl => a.checked_mul(2_i128.checked_pow(b.try_into().ok()?)?)?,
        IntegerShr => a >> b.min(127),
        IntegerTestBit => (b >= 0 && a >> b.min(127) & 1 == 1).into(),
        IntPopCount => bits.sum(),
        IntClz => bits.rev().take_while(|&bit| bit == 0).count() as i128,
        IntCtz => bits.take_while(|&bit| bit == 0).count() as i128,
        IntegerPopCount => a.abs().count_ones().into(),
        IntegerBitLength => (128 - a.abs().leading_zeros()).into(),
        IntegerGcd => std::iter::successors(Some((a, b)), |&(a, b)| (b != 0).then(|| (b, a % b)))
            .last()?
            .0
            .abs(),
        IntEq | IntegerEq => (a == b).into(),
        IntNe | IntegerNe => (a != b).into(),
        IntLt | WordLt | IntegerLt => (a < b).into(),
        IntLe | WordLe | IntegerLe => (a <= b).into(),
        IntGt => (a > b).into(),
        IntGe => (a >= b).into(),
        IntegerFromWord => unsigned(a),
        IntBox | IntUnbox | IntegerShow | IntToFloat | WordToFloat | IntegerToFloat => a,
        _ => return None,
    };
    let wraps = prim.results() == [Kind::I64];
    Some(Ok(vec![if wraps {
        (result as i64).into()
    } else {
        result
    }]))
}

/// What the program prints for one use of a primitive.
fn answer(prim: Prim, operands: &[Number]) -> Option<String> {
    let is_float = matches!(prim.results()[0], Kind::F64 | Kind::Float);
    if prim.name().starts_with("float.") {
        let word = |index: usize| match operands.get(index) {
            Some(Number::Int(n)) => *n as u64,
            Some(Number::Float(x)) => x.to_bits(),
            _ => 0,
        };
        let word = match prim {
            FloatBox | FloatUnbox => word(0),
            _ if prim.is_scalar() => prim.apply([word(0), word(1)]).unwrap(),
            _ => return None,
        };
        return Some(match is_float {
            true => shown_float(f64::from_bits(word)),
            false => format!("{} ", word as i64),
        });
    }
    let int = |index: usize| match operands.get(index) {
        Some(Number::Int(n)) => *n,
        _ => 0,
    };
    Some(match integer_answer(prim, int(0), int(1))? {
        Ok(results) if is_float => shown_float(results[0] as f64),
        Ok(results) => results.iter().map(|n| format!("{n} ")).collect(),
        Err(code) => format!("!{code} "),
    })
}

fn parse(text: &str, kind: Kind) -> Number {
    if kind == Kind::F64 {
        return Number::Float(text.parse().unwrap());
    }
    let Some((sign, power)) = text.split_once("2^") else {
        return Number::Int(text.parse().unwrap());
    };
    let (exponent, term) = power.split_at(power.find(['+', '-']).unwrap_or(power.len()));
    let mut digits = vec![1_i32];
    let carry = |digits: &mut Vec<i32>, factor: i32, mut carry: i32| {
        for digit in digits.iter_mut() {
            let sum = *digit * factor + carry;
            (*digit, carry) = (sum.rem_euclid(10), sum.div_euclid(10));
        }
        digits.extend((carry > 0).then_some(carry));
    };
    (0..exponent.parse().unwrap()).for_each(|_: u32| carry(&mut digits, 2, 0));
    carry(
        &mut digits,
        1,
        term.parse().unwrap_or(0) * if sign == "-" { -1 } else { 1 },
    );
    let digits: String = digits.iter().rev().map(i32::to_string).collect();
    let decimal = format!("{sign}{digits}");
    decimal.parse().map_or(Number::Huge(decimal), Number::Int)
}

fn cases(prim: Prim) -> Vec<(Vec<Number>, String)> {
    let mut all = vec![Vec::new()];
    for kind in prim.params() {
        let edges: Vec<Number> = match kind {
            Kind::I64 => INTS.iter().copied().map(Number::Int).collect(),
            Kind::Integer => INTEGERS.iter().copied().map(Number::Int).collect(),
            _ => FLOATS.iter().copied().map(Number::Float).collect(),
        };
        let longer = |first: &Vec<Number>| -> Vec<_> {
            (edges
                .iter()
                .map(|edge| [&first[..], std::slice::from_ref(edge)].concat()))
            .collect()
        };
        all = all.iter().flat_map(longer).collect();
    }
    let computed =
        (all.into_iter()).filter_map(|operands| Some((operands.clone(), answer(prim, &operands)?)));
    let numbers = |text: &str, kinds: &[Kind]| -> Vec<Number> {
        text.split(' ')
            .zip(kinds)
            .map(|(text, &kind)| parse(text, kind))
            .collect()
    };
    let literal = LITERAL
        .iter()
        .filter(|row| row.0 == prim)
        .map(|&(_, operands, results)| {
            let shown = numbers(results, prim.results())
                .into_iter()
                .map(|number| match number {
                    Number::Int(n) => format!("{n} "),
                    Number::Float(x) => shown_float(x),
                    Number::Huge(digits) => digits + " ",
                });
            (numbers(operands, prim.params()), shown.collect())
        });
    computed.chain(literal).collect()
}

/// A program, and for each line of its output what that is of and what it must be.
#[derive(Default)]
struct Sheet {
    globals: std::collections::BTreeSet<String>,
    main: String,
    lines: Vec<(String, String)>,
}

impl Sheet {
    fn atom(&mut self, number: &Number, kind: Kind) -> String {
        let boxed = if matches!(kind, Kind::I64 | Kind::F64) {
            ""
        } else {
            "box "
        };
        let digits = match number {
            Number::Float(x) => return format!("{boxed}{x:?}").to_lowercase(),
            Number::Int(n @ MIN..=MAX) => return format!("{boxed}{n}"),
            Number::Int(n) => n.to_string(),
            Number::Huge(digits) => digits.clone(),
        };
        self.globals
            .insert(format!("const `n{digits}` = box {digits}\n"));
        format!("`n{digits}`")
    }

    /// Adds the cases of a primitive. The operands in `passed` are parameters, and the others constants.
    fn add(&mut self, prim: Prim, passed: [bool; 2]) {
        let mut body = String::new();
        for (operands, answer) in cases(prim) {
            let (mut params, mut args, mut used) = (Vec::new(), Vec::new(), Vec::new());
            for (index, (number, &kind)) in operands.iter().zip(prim.params()).enumerate() {
                let atom = self.atom(number, kind);
                if passed[index] {
                    params.push(format!("p{index}: {}", kind.rep()));
                    args.push(atom);
                    used.push(format!("p{index}"));
                } else {
                    used.push(atom);
                }
            }
            let (label, results) = (
                format!("{}({})", prim.name(), used.join(", ")),
                prim.results(),
            );
            let mut code = format!("{} = {label}\n", ["r0", "r0, r1"][results.len() - 1]);
            for (index, kind) in results.iter().enumerate() {
                _ = writeln!(code, "io {kind:?}(r{index})");
            }
            if !params.is_empty() {
                let (name, params) = (label.replace('`', ""), params.join(", "));
                self.globals.insert(format!(
                    "[noinline] fn `{name}`({params}) -> () {{ {code} return }}\n"
                ));
                code = format!("io `{name}`({})\n", args.join(", "));
            }
            body += &match answer.starts_with('!') {
                true => format!("catch(fn(_) {{ {code} return #0 }}, raised)\n"),
                false => code,
            };
            let label = format!("{label} of {args:?}");
            self.lines.push((label, answer));
        }
        let name = format!("`{} {passed:?}`", prim.name());
        self.globals.insert(format!(
            "[noinline] fn {name}() -> () {{ {body} return }}\n"
        ));
        _ = writeln!(self.main, "io {name}()");
    }

    fn save(&self) -> Scratch {
        let globals: String = self.globals.iter().map(String::as_str).collect();
        let text = format!(
            "{SUPPORT}{globals}entry fn main(_) {{ {} return #0 }}",
            self.main
        );
        Scratch::with("numbers.fleet", text)
    }

    fn fault(&self, scratch: &Scratch, line: &str) -> Option<String> {
        let run = scratch.run(line);
        let mut rest = run.text();
        for (label, answer) in &self.lines {
            let Some(after) = rest.strip_prefix(answer) else {
                let found = &rest[..rest.len().min(60)];
                return Some(format!(
                    "{line}: {label} is {answer:?}, not {found:?}. {}",
                    run.stderr
                ));
            };
            rest = after;
        }
        (run.status != 0 || !rest.is_empty()).then(|| format!("{line}: {}", run.stderr))
    }
}

fn numeric() -> impl Iterator<Item = Prim> {
    let is_numeric = |prim: &Prim| {
        ["int", "word", "float", "integer"].contains(&prim.name().split('.').next().unwrap())
    };
    Prim::ALL.iter().copied().filter(is_numeric)
}

#[test]
fn every_numeric_primitive_has_answers() {
    for prim in numeric() {
        assert!(!cases(prim).is_empty(), "{}", prim.name());
    }
}

#[test]
fn at_run_time() {
    check_all(
        vec![[true, true], [true, false], [false, true], [false, false]],
        |passed| {
            let mut sheet = Sheet::default();
            numeric().for_each(|prim| sheet.add(prim, passed));
            let scratch = sheet.save();
            scratch
                .run("compile -O0 numbers.fleet -o numbers.bc")
                .prints("");
            let naive = TIERS.map(|tier| format!("-O0 --tier {tier}"));
            // This leaves the folding to the passes of the back end.
            let back_end = "--disable simplify,inlining --tier opt".to_string();
            (naive.iter().chain([&back_end]))
                .find_map(|flags| sheet.fault(&scratch, &format!("run {flags} numbers.bc")))
        },
    );
}

#[test]
fn folded() {
    // With one constant, the optimiser uses identities.
    check_all(
        vec![[false, false], [true, false], [false, true]],
        |passed| {
            let mut sheet = Sheet::default();
            numeric().for_each(|prim| sheet.add(prim, passed));
            let scratch = sheet.save();
            scratch
                .run("compile numbers.fleet -o numbers.bc")
                .prints("");
            let code = scratch.run("dis numbers.bc");
            let is_left = |prim: &Prim| {
                let in_support = matches!(prim, FloatEq | FloatToBits);
                prim.is_scalar()
                    && prim.class() == Class::Pure
                    && !in_support
                    && code.text().contains(&format!("{}(", prim.name()))
            };
            match numeric().find(is_left).filter(|_| passed == [false, false]) {
                Some(prim) => Some(format!("{} is not folded", prim.name())),
                None => sheet.fault(&scratch, "run --tier opt numbers.bc"),
            }
        },
    );
}
