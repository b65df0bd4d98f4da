//! Every tier runs the bodies in the table, so comparing tiers cannot test them.
//! These answers come from arithmetic and from IEEE 754.

use crate::assert_current;
use lazyvm_fleet::Prim::{self, *};
use lazyvm_fleet::Raise::{self, DivideByZero, Overflow};
use std::f64::consts::{E, FRAC_PI_2, FRAC_PI_3, FRAC_PI_4, FRAC_PI_6, LN_2};
use std::fmt::Write;

const MIN: i64 = i64::MIN;
const MAX: i64 = i64::MAX;
const INF: f64 = f64::INFINITY;
const NAN: f64 = f64::NAN;
const TWO_63: f64 = 9223372036854775808.0;

#[rustfmt::skip]
const INT_TO_INT: &[(Prim, i64, i64, i64)] = &[
    (IntAdd, MAX, 1, MIN), (IntSub, MIN, 1, MAX), (IntMul, MIN, -1, MIN), (IntMul, 1 << 32, (1 << 32) + 3, 3 << 32),
    (IntQuot, -7, 2, -3), (IntQuot, 7, -2, -3), (IntRem, -7, 2, -1), (IntRem, 7, -2, 1), (IntRem, MIN, -1, 0),
    (IntDiv, -7, 2, -4), (IntDiv, 7, -2, -4), (IntDiv, -7, -2, 3), (IntDiv, -6, 2, -3), (IntDiv, MIN, MAX, -2),
    (IntMod, -7, 2, 1), (IntMod, 7, -2, -1), (IntMod, MIN, -1, 0), (IntMod, MIN, MAX, MAX - 1), (IntMod, 1, MIN, MIN + 1),
    (IntAnd, -4, 7, 4), (IntOr, -4, 6, -2), (IntXor, -1, MAX, MIN),
    (IntShl, 1, 63, MIN), (IntShl, 1, 64, 1), (IntShl, 1, -1, MIN), (IntShr, MIN, 63, -1), (IntShr, -8, 65, -4),
    (WordShr, MIN, 63, 1), (WordShr, -1, 64, -1),
    (IntPopCount, -1, 0, 64), (IntClz, 0, 0, 64), (IntClz, 1, 0, 63), (IntCtz, 0, 0, 64), (IntCtz, MIN, 0, 63),
    (WordQuot, -1, 2, MAX), (WordQuot, MIN, -1, 0), (WordRem, -1, 10, 5),
    (IntEq, MIN, MIN, 1), (IntEq, MIN, 0, 0), (IntNe, MIN, 0, 1), (IntNe, 3, 3, 0),
    (IntLt, MIN, MAX, 1), (IntLt, 3, 3, 0), (IntLe, 3, 3, 1), (IntLe, 0, -1, 0),
    (IntGt, MAX, MIN, 1), (IntGt, 3, 3, 0), (IntGe, 3, 3, 1), (IntGe, -1, 0, 0),
    (WordLt, MAX, MIN, 1), (WordLt, -1, -1, 0), (WordLe, -1, -1, 1), (WordLe, -1, 0, 0),
];

#[rustfmt::skip]
const RAISING: &[(Prim, i64, i64, Raise)] = &[
    (IntQuot, 1, 0, DivideByZero), (IntRem, 1, 0, DivideByZero), (IntDiv, 1, 0, DivideByZero), (IntMod, 1, 0, DivideByZero),
    (WordQuot, 1, 0, DivideByZero), (WordRem, 1, 0, DivideByZero), (IntQuot, MIN, -1, Overflow), (IntDiv, MIN, -1, Overflow),
];

#[rustfmt::skip]
const INT_TO_FLOAT: &[(Prim, i64, f64)] = &[
    (IntToFloat, MAX, TWO_63), (IntToFloat, -(1 << 53) - 1, -9007199254740992.0),
    (WordToFloat, -1, 2.0 * TWO_63), (WordToFloat, MIN + 1025, TWO_63 + 2048.0),
    (FloatFromBits, MIN, -0.0), (FloatFromBits, 1, 5e-324), (FloatFromBits32, 0x7_3fc0_0000, 1.5),
];

#[rustfmt::skip]
const FLOAT_TO_INT: &[(Prim, f64, f64, i64)] = &[
    (FloatToInt, -1.9, 0.0, -1), (FloatToInt, TWO_63 - 1024.0, 0.0, MAX - 1023), (FloatToInt, TWO_63, 0.0, MIN), (FloatToInt, NAN, 0.0, MIN),
    (FloatToBits, 1.0, 0.0, 0x3ff << 52), (FloatToBits32, -2.0, 0.0, 0xc000_0000), (FloatToBits32, 1e300, 0.0, 0x7f80_0000),
    (FloatEq, 0.0, -0.0, 1), (FloatEq, NAN, NAN, 0), (FloatNe, NAN, NAN, 1), (FloatNe, 0.0, -0.0, 0),
    (FloatLt, -INF, 0.0, 1), (FloatLt, -0.0, 0.0, 0), (FloatLt, NAN, 0.0, 0), (FloatLe, 0.0, -0.0, 1), (FloatLe, NAN, NAN, 0),
    (FloatGt, INF, 0.0, 1), (FloatGt, 1.0, 1.0, 0), (FloatGt, NAN, 0.0, 0), (FloatGe, 1.0, 1.0, 1), (FloatGe, 0.0, NAN, 0),
];

#[rustfmt::skip]
const FLOAT_TO_FLOAT: &[(Prim, f64, f64, f64)] = &[
    (FloatAdd, 0.1, 0.2, 0.30000000000000004), (FloatAdd, -0.0, 0.0, 0.0), (FloatSub, INF, INF, NAN), (FloatSub, 1.0, 3.0, -2.0),
    (FloatMul, -1.0, 0.0, -0.0), (FloatMul, f64::MAX, 2.0, INF), (FloatDiv, 1.0, -0.0, -INF), (FloatDiv, 0.0, 0.0, NAN),
    (FloatNeg, 0.0, 0.0, -0.0), (FloatAbs, -0.0, 0.0, 0.0), (FloatSqrt, -0.0, 0.0, -0.0), (FloatSqrt, -1.0, 0.0, NAN), (FloatSqrt, 2.25, 0.0, 1.5),
    (FloatFloor, -0.5, 0.0, -1.0), (FloatCeil, -0.5, 0.0, -0.0), (FloatCeil, 0.5, 0.0, 1.0),
    (FloatRound, 2.5, 0.0, 2.0), (FloatRound, 3.5, 0.0, 4.0), (FloatRound, -0.5, 0.0, -0.0),
    (FloatNarrow, 16777217.0, 0.0, 16777216.0), (FloatNarrow, 1e300, 0.0, INF),
    (FloatPow, NAN, 0.0, 1.0), (FloatPow, -2.0, 3.0, -8.0), (FloatPow, -2.0, 0.5, NAN),
    (FloatExp, -INF, 0.0, 0.0), (FloatLog, 0.0, 0.0, -INF), (FloatLog, -1.0, 0.0, NAN),
    (FloatExpM1, 1e-300, 0.0, 1e-300), (FloatLog1P, 1e-300, 0.0, 1e-300),
    (FloatSin, INF, 0.0, NAN), (FloatAsin, 2.0, 0.0, NAN), (FloatAtan, INF, 0.0, FRAC_PI_2), (FloatTanh, -INF, 0.0, -1.0),
];

/// The C library may be off in the last place.
#[rustfmt::skip]
const APPROXIMATE: &[(Prim, f64, f64)] = &[
    (FloatExp, 1.0, E), (FloatExpM1, LN_2, 1.0), (FloatLog, 2.0, LN_2), (FloatLog1P, 1.0, LN_2),
    (FloatSin, FRAC_PI_6, 0.5), (FloatCos, FRAC_PI_3, 0.5), (FloatTan, FRAC_PI_4, 1.0),
    (FloatAsin, 0.5, FRAC_PI_6), (FloatAcos, 0.5, FRAC_PI_3), (FloatAtan, 1.0, FRAC_PI_4),
    (FloatSinh, LN_2, 0.75), (FloatCosh, LN_2, 1.25), (FloatTanh, LN_2, 0.6),
    (FloatExp32, 1.0, E as f32 as f64), (FloatExpM132, 1e-30, 1e-30), (FloatLog32, 2.0, LN_2 as f32 as f64), (FloatLog1P32, 1.0, LN_2 as f32 as f64),
    (FloatSin32, FRAC_PI_6, 0.5), (FloatCos32, 1.0, 0.5403023_f32 as f64), (FloatTan32, FRAC_PI_4, 1.0), (FloatPow32, 3.0, 1.0),
    (FloatAsin32, 1.0, FRAC_PI_2 as f32 as f64), (FloatAcos32, 0.0, FRAC_PI_2 as f32 as f64), (FloatAtan32, 1.0, FRAC_PI_4 as f32 as f64),
    (FloatSinh32, LN_2, 0.75), (FloatCosh32, LN_2, 1.25), (FloatTanh32, 20.0, 1.0),
];

#[test]
fn scalar_primitives_give_known_answers() {
    let mut tested = Vec::new();
    let mut apply = |prim: Prim, a: u64, b: u64| {
        tested.push(prim);
        prim.apply([a, b])
    };
    for &(prim, a, b, answer) in INT_TO_INT {
        assert_eq!(
            apply(prim, a as u64, b as u64),
            Ok(answer as u64),
            "{prim:?} {a} {b}"
        );
    }
    for &(prim, a, b, raise) in RAISING {
        assert_eq!(
            apply(prim, a as u64, b as u64),
            Err(raise),
            "{prim:?} {a} {b}"
        );
    }
    for &(prim, a, answer) in INT_TO_FLOAT {
        assert_eq!(
            apply(prim, a as u64, 0),
            Ok(answer.to_bits()),
            "{prim:?} {a}"
        );
    }
    for &(prim, a, b, answer) in FLOAT_TO_INT {
        assert_eq!(
            apply(prim, a.to_bits(), b.to_bits()),
            Ok(answer as u64),
            "{prim:?} {a} {b}"
        );
    }
    for &(prim, a, b, answer) in FLOAT_TO_FLOAT {
        let found = f64::from_bits(apply(prim, a.to_bits(), b.to_bits()).unwrap());
        // As text, every NaN is alike and the zeros differ.
        assert_eq!(
            format!("{found:?}"),
            format!("{answer:?}"),
            "{prim:?} {a} {b}"
        );
    }
    for &(prim, a, answer) in APPROXIMATE {
        let found = f64::from_bits(apply(prim, a.to_bits(), 0).unwrap());
        assert!((found - answer).abs() < 1e-15, "{prim:?} {a} gives {found}");
    }
    for prim in Prim::ALL.iter().filter(|prim| prim.is_scalar()) {
        assert!(tested.contains(prim), "{prim:?} has no known answer");
    }
}

const PREAMBLE: &str = "\
# Primitives

The operations of [Fleet](fleet.md). This page is generated from the table in
`compiler/fleet/src/prim.rs` by `LAZYVM_BLESS=1 cargo test -p lazyvm-fleet`.

| Kind | Representation | Holds |
|---|---|---|
| `int`, `float` | `int`, `float` | A raw number |
| `Lazy` | `val` | Anything, possibly a thunk |
| `Value` | `val` | Anything evaluated |
| `Bool` | `val` | `#0` (false) or `#1` (true) |
| `Integer`, `Float`, `Bytes`, `Array`, `Ref`, `MVar` | `val` | An evaluated value of that kind |

| Class | Meaning |
|---|---|
| Pure | Always yields, in constant time. May be dropped, shared or run early |
| Costly | Always yields, at a cost that grows with its operands. May be dropped or shared |
| Raises | May raise, imprecisely. May be shared, but not dropped or run early |
| State | Makes or uses a mutable object, and may raise |
| Io | Can be seen from outside |
";

#[test]
fn the_manual_is_current() {
    let kind = |kind: &lazyvm_fleet::Kind| match kind.rep() {
        lazyvm_fleet::Rep::Val => format!("{kind:?}"),
        raw => raw.to_string(),
    };
    let family = |prim: &Prim| prim.name().split('.').next().unwrap();
    let mut rows = Prim::ALL.to_vec();
    rows.sort_by_key(|row| {
        Prim::ALL
            .iter()
            .position(|first| family(first) == family(row))
    });
    let mut page = PREAMBLE.to_string();
    for rows in rows.chunk_by(|a, b| family(a) == family(b)) {
        _ = write!(
            page,
            "\n## {}\n\n| Primitive | Yields | Class | Meaning |\n|---|---|---|---|\n",
            family(&rows[0])
        );
        for row in rows {
            let params = row.param_names().iter().zip(row.params());
            let params: Vec<_> = params
                .map(|(name, param)| format!("{name}: {}", kind(param)))
                .collect();
            let results: Vec<_> = row
                .results()
                .iter()
                .map(|result| format!("`{}`", kind(result)))
                .collect();
            let (name, class, doc) = (row.name(), row.class(), row.doc().trim());
            _ = writeln!(
                page,
                "| `{name}({})` | {} | {class:?} | {doc} |",
                params.join(", "),
                results.join(", ")
            );
        }
    }
    assert_current("../../docs/primitives.md", page.as_bytes());
}
