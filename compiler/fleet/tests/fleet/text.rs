use crate::{TOUR, program};
use lazyvm_fleet::{limits, parse, print, print_without_positions, with_deep_stack};

#[track_caller]
fn assert_round_trip(text: &str) -> String {
    let printed = print(&program(text));
    assert_eq!(print(&program(&printed)), printed);
    printed
}

#[test]
fn operands_are_flattened_from_left_to_right() {
    let text = "data Pair(val, val)
        fn f(x: int, p) { return Pair(thunk { box int.quot(1, x) }, (eval p)(box 2)) }";
    let expected = "\
data Pair(val, val) = 0

fn f(i0: int, v1) {
  v2 = thunk {
    i3 = int.quot(1, i0)
    v4 = int.box(i3)
    return v4
  }
  v5 = eval v1
  v6 = v5(box 2)
  v7 = Pair(v2, v6)
  return v7
}
";
    assert_eq!(assert_round_trip(text), expected);
}

#[test]
fn every_construct_survives_printing() {
    let printed = assert_round_trip(TOUR);
    for part in [
        "passes(\"simplify\", \"eval-elim\")",
        "extern fn split(int, float) -> (int, val)",
        "const greeting = \"hi\\n\\xffλ\"",
        "[inline] [fusible(fold)] export fn objects(",
        "once fn(v6) @\"M.hs\":3:4 @\"N.hs\":5:6 {",
        "nan(0xfff8000000000001)",
        "state (Nil)(box nan)",
        "and j2(",
        "1 -> raise io ",
    ] {
        assert!(printed.contains(part), "no {part} in\n{printed}");
    }
    assert!(!print_without_positions(&program(TOUR)).contains('@'));
}

#[test]
fn any_name_survives_printing() {
    for name in [
        "",
        "v0",
        "fn",
        "_",
        "catch",
        "int.add",
        "a b",
        "`\\\n\"",
        "λ\u{202e}",
        "#1",
        "7",
        "and",
        "as",
        "data",
    ] {
        let mut original = program("data A | B(val)  fn f(x) { y = g(x)  B(A) }  fn g(x) { x }");
        original.globals[1].name = name.into();
        let con_name = original.names.intern(name);
        original.globals[0].def.all_atoms_mut(&mut |atom| {
            if let lazyvm_fleet::Atom::Con(con) = atom {
                con.name = con_name;
            }
        });
        let printed = print(&original);
        let again = program(&printed);
        assert_eq!(&*again.globals[1].name, name);
        assert_eq!(print(&again), printed);
    }
}

#[test]
fn constructors_may_share_a_name() {
    let printed = assert_round_trip(r#"data A as "N" | B(val) as "N"  fn N(x) { B(A) }"#);
    assert!(
        printed.starts_with("data N'2(val) = 1 as \"N\"\ndata N'3 = 0 as \"N\"\n"),
        "{printed}"
    );
}

#[test]
fn floats_keep_their_bits() {
    for float in [
        "0.1",
        "-0.0",
        "5e-324",
        "1.7976931348623157e308",
        "inf",
        "-inf",
        "nan",
    ] {
        let printed = assert_round_trip(&format!("thunk t {{ box {float} }}"));
        assert_eq!(printed, format!("thunk t {{ return box {float} }}\n"));
    }
}

#[test]
fn scripts_and_windows_files_are_accepted() {
    let text = "\u{feff}#!/usr/bin/env lazyvm\r\n; note\r\nfn f(x) {\r\n  x\r\n}\r\n";
    assert_eq!(assert_round_trip(text), "fn f(v0) { return v0 }\n");
}

#[test]
fn inner_names_hide_outer_ones_only_in_their_body() {
    let printed = assert_round_trip("fn x(x) { t = thunk { x = eval x  x }  `x`(x) }");
    assert!(
        printed.contains("v2 = eval v0\n    return v2\n  }\n  return x(v0)"),
        "{printed}"
    );
}

#[test]
fn errors_show_the_line() {
    let error = parse("a.fleet", "fn f(count) {\r\n  return coumt\r\n}").unwrap_err();
    let expected = "a.fleet:2:10: `coumt` is not in scope; did you mean `count`?
  |   return coumt
  |          ^";
    assert_eq!(error.to_string(), expected);
}

#[test]
fn errors_name_place_and_cause() {
    for (text, column, cause) in [
        ("fn f(x) { x", 9, "never closed"),
        ("fn f(x} ", 7, "expected `)`"),
        ("fn f(x) { }", 11, "another way to end the body"),
        ("fn f(x) { x  x }", 11, "neither named nor returned"),
        ("fn f(x) { x ? }", 13, "unexpected character '?'"),
        ("fn f(state) { #0 }", 6, "the reserved word `state`"),
        ("fn f(x: i64) { x }", 9, "`val`, `int` or `float`"),
        (
            "fn f(x) { a, b = eval x  a }",
            18,
            "has 1 result, but is used for 2",
        ),
        ("fn f(x) { box x }", 11, "must be int or float"),
        ("fn f(x) { 12ab }", 11, "not a number"),
        ("fn f(x) { box 9223372036854775808 }", 15, "beyond 64 bits"),
        (
            "fn f(x) { join k() { jump k() }  x }",
            27,
            "`k` is not in scope",
        ),
        ("fn f(x) { switch 1 { 1 -> x } }", 29, "a last arm for `_`"),
        (
            "fn f(x) { rec { a = #0(eval x) }  a }",
            24,
            "a name or a literal",
        ),
        ("fn f(x) { case x { f -> x } }", 20, "not a constructor"),
        ("data A(int, val)", 6, "fields are ordered"),
        ("data A  extern A", 16, "declared twice"),
        ("const s = \"λ\\q\"", 13, "the escapes are"),
        ("const s = \"abc", 11, "not closed"),
        ("const n = box 1", 11, "a `const` is"),
        ("[fast] extern f", 2, "no hint called `fast`"),
        ("passes(\"x\")", 8, "no pass called `x`"),
        ("entry extern a entry extern b", 16, "already has an entry"),
    ] {
        let error = parse("t", text).unwrap_err();
        assert!(
            error.column == column && error.cause.contains(cause),
            "{text}\n{error}"
        );
    }
}

#[test]
fn no_prefix_or_deletion_makes_the_parser_panic() {
    let mut refused = 0;
    for (at, c) in TOUR.char_indices() {
        let (before, after) = (&TOUR[..at], &TOUR[at + c.len_utf8()..]);
        refused += usize::from(parse("t", before).is_err());
        refused += usize::from(parse("t", &format!("{before}{after}")).is_err());
    }
    assert!(refused > TOUR.len());
}

#[test]
fn nesting_is_accepted_up_to_the_limit() {
    let nested = |depth: usize| {
        format!(
            "thunk t {{{}#0{}",
            "thunk {".repeat(depth - 1),
            "}".repeat(depth)
        )
    };
    with_deep_stack(|| {
        let printed = print(&program(&nested(limits::NESTING)));
        assert!(printed.len() < 400 * limits::NESTING);
        let error = parse("t", &nested(limits::NESTING + 1)).unwrap_err();
        assert!(error.cause.contains("nested too deeply"));
        let operands = format!("fn f(x) {{ {} x }}", "eval ".repeat(limits::NESTING + 1));
        assert!(
            parse("t", &operands)
                .unwrap_err()
                .cause
                .contains("nested too deeply")
        );
    });
}
