//! Numbers, characters and strings.

use lazyvm_syntax::ast::Fraction;

use crate::{check_error, check_expr};

#[test]
fn numbers() {
    check_expr(
        "",
        "[0xFf, 0O17, 18446744073709551616, 1.50, 2e3, 2.5E-3]",
        "[255, 15, 18446744073709551616, 150e-2, 2e3, 25e-4]",
    );
    check_expr("", "f 1.e 2e 0x", "((f 1) `.` (e 2 e 0 x))");
    check_expr(
        "GHC2021",
        "[0b101, 1_000, 0x_f_f, 1_0.0_1, 0x1.8p1]",
        "[5, 1000, 255, 1001e-2, 3000e-3]",
    );
    check_expr("NegativeLiterals", "f -1 (x-1)", "(f -1 (x `-` 1))");
}

#[test]
fn magic_hash() {
    check_expr(
        "MagicHash",
        "f# -1# 2## 'a'# 1.5# 1.5## \"\\xff\"# M.I#",
        "(f# IntHash(-1) WordHash(2) CharHash(97) FloatHash(1.5) DoubleHash(1.5) AddrHash([255]) M.I#)",
    );
    check_expr("", "x#y", "(x `#` y)");
}

#[test]
fn escapes() {
    check_expr(
        "",
        r#"['\'', '"', '\^A', '\DEL', 'λ']"#,
        "[Char(39), Char(34), Char(1), Char(127), Char(955)]",
    );
    check_expr(
        "",
        r#""\SOH\SO\&H\65\&5\x41\o101\n""#,
        r#""\x01\x0eHA5AA\n""#,
    );
    check_expr("", "\"a\\\n   \\b\"", "\"ab\"");
    check_expr("", r#""é\xD800""#, r#""\xc3\xa9\xed\xa0\x80""#);
}

#[test]
fn bad_literals() {
    check_error("", "s = \"abc\nt = 1", "1:5", "unterminated string");
    check_error("", r#"s = "a\qb""#, "1:7", "unknown escape `\\q`");
    check_error("", r"s = '\1114112'", "1:6", "beyond the last character");
    check_error("", "s = \"a\tb\"", "1:7", "tab");
    check_error("", "s = 'ab'", "1:5", "exactly one character");
    check_error("", "x = 1e100001", "1:5", "limit of 100000");
    check_error("", "x = 1 {- a {- b -}", "1:7", "no closing `-}`");
}

#[test]
fn fractions_are_exact() {
    let fraction = |mantissa: i32, exponent| Fraction {
        mantissa: mantissa.into(),
        exponent,
    };
    assert_eq!(fraction(-125, -2).to_ratio(), ((-5).into(), 4.into()));
    assert_eq!(fraction(0, -1).to_ratio(), (0.into(), 1.into()));
    assert_eq!(fraction(2, 3).to_ratio(), (2000.into(), 1.into()));
    assert_eq!(fraction(1, -1).to_f64(), 0.1);
    assert_eq!(fraction(1, 400).to_f64(), f64::INFINITY);
}
