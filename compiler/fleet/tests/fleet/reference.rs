use crate::program;
use lazyvm_fleet::GlobalId;
use lazyvm_fleet::reference::{self, Options, Outcome};

const LIBRARY: &str = r#"
    data Nil | Cons(val, val)
    const text = "abcd"
    const two_64 = box 18446744073709551616
    fn first(a, b) { eval a }
    fn lazily(a) { a }
    fn keep(e, _) { #9(e) }
    fn upto(i: int, n: int) {
      if int.gt(i, n) { Nil } else { Cons(box i, thunk { upto(int.add(i, 1), n) }) }
    }
    fn sum(xs) -> int { case eval xs { Nil -> 0  Cons(x, rest) -> int.add(int.unbox(x), sum(rest)) } }
"#;

fn outcome(body: &str) -> Result<String, Outcome> {
    reference::show(
        &program(&format!("thunk t {{ {body} }} {LIBRARY}")),
        GlobalId(0),
        10_000_000,
    )
}

#[track_caller]
fn assert_values(cases: &[(&str, &str)]) {
    for &(body, value) in cases {
        assert_eq!(outcome(body), Ok(value.into()), "{body}");
    }
}

#[test]
fn calls_follow_eval_apply() {
    assert_values(&[
        ("first(box 1, thunk { raise #0 })", "1"),
        ("(first(box 1))(box 2)", "1"),
        ("first(first, #0, box 3, #0)", "3"),
        ("first(box 1)", "<function>"),
        ("f = fn(x) { x }  eval f(thunk { box 4 })", "4"),
        ("g = lazily  eval io g(thunk { box 5 })", "5"),
        (
            "rec { xs = Cons(box 1, ys)  ys = thunk { Nil } }  #2(xs, text, 7, 0.5)",
            "#2(Cons(1, Nil), \"abcd\", 7, 0.5)",
        ),
    ]);
}

#[test]
fn depth_is_bounded_by_fuel_alone() {
    assert_values(&[(
        "xs = upto(1, 100000)  #0(sum(xs), sum(xs))",
        "#0(5000050000, 5000050000)",
    )]);
    assert_eq!(
        outcome("loop spin() { jump spin() }  jump spin()"),
        Err(Outcome::OutOfFuel)
    );
    assert_eq!(
        outcome("array.new(0x7fffffffffffffff, #0)"),
        Err(Outcome::OutOfFuel)
    );
}

#[test]
fn every_wrong_kind_faults() {
    for (body, cause) in [
        ("thunk { #0 }", "a thunk yields a thunk"),
        (
            "g = lazily  x = g(thunk { #0 })  #0",
            "a pure unknown call yields a thunk",
        ),
        ("f = thunk { first }  f(#0)", "a call is given: thunk"),
        ("first(box 1, #0, #0)", "a call is given: integer"),
        (
            "x = thunk { #0 }  y = eval x  case x { _ -> #0 }",
            "a `case` is given: thunk",
        ),
        ("case #1(#0) { #1 -> #0 }", "no alternative matches #1"),
        ("box int.unbox(box 1.0)", "int.unbox is given: float"),
        ("box con.tag(text)", "con.tag is given: bytes"),
        ("ref.read(array.new(1, #0))", "ref.read is given: array"),
        (
            "assert.evaluated(thunk { #0 })  #0",
            "assert.evaluated is given: thunk",
        ),
        (
            "x = once thunk { #0 }  #0(eval x, eval x)",
            "a `once` thunk is evaluated twice",
        ),
        ("unreachable", "`unreachable` is reached"),
    ] {
        let found = outcome(body);
        assert!(
            matches!(&found, Err(Outcome::Fault(text)) if text.ends_with(cause)),
            "{body}: {found:?}"
        );
    }
}

#[test]
fn exceptions_unwind_to_a_catch() {
    assert_values(&[
        ("catch(fn(_) { box 1 }, keep)", "1"),
        ("catch(thunk { raise box 7 }, thunk { keep })", "#9(7)"),
        ("catch(fn(_) { box int.div(1, 0) }, keep)", "#9(2)"),
        (
            "rec { x = thunk { eval x } }  catch(fn(_) { eval x }, keep)",
            "#9(1)",
        ),
        (
            "catch(fn(_) { raise io #0 }, fn(e, _) { box mask.get() })",
            "1",
        ),
        ("catch(fn(_) { mvar.take(mvar.new()) }, keep)", "#9(5)"),
        (
            "r = ref.new(box 0)
             x = thunk { n = integer.add(ref.read(r), box 1)  ref.write(r, n)  raise n }
             #0(catch(x, keep), catch(x, keep))",
            "#0(#9(1), #9(1))",
        ),
    ]);
    assert_eq!(
        outcome("raise upto(1, 1)"),
        Err(Outcome::Uncaught("Cons(1, Nil)".into()))
    );
}

#[test]
fn mutable_objects_check_their_bounds() {
    assert_values(&[
        (
            "a = array.new(3, #0)  array.write(a, 0, #1)  array.copy(a, 0, a, 1, 2)
             #0(array.read(a, 1), array.index(a, 2), array.length(a))",
            "#0(#1, #0, 3)",
        ),
        (
            "b = bytes.new(6)  bytes.fill(b, 0, 6, '.')  bytes.copy(text, 1, b, 0, 2)  bytes.write16(b, 4, 0x4142)  b",
            "\"bc..BA\"",
        ),
        (
            "#0(bytes.index16(text, 1), bytes.find(text, 1, 3, 'c'), bytes.compare(text, 0, text, 1, 2))",
            "#0(25442, 2, -1)",
        ),
        (
            "#0(bytes.search(text, 1, 3, text, 2, 2), bytes.search(text, 0, 3, text, 2, 2), bytes.search(text, 1, 0, text, 0, 0))",
            "#0(2, -1, 1)",
        ),
        (
            "b = bytes.join(text, 1, 3, text, 0, 2)  #0(b, bytes.find_last(b, 0, 5, 'b'), bytes.find_last(b, 1, 3, 'b'), bytes.count(b, 0, 5, 'b'))",
            "#0(\"bcdab\", 4, -1, 2)",
        ),
        (
            "b = bytes.new(5)  bytes.write32(b, 1, 0xC361A9C3)  #0(bytes.valid_utf8(b, 0, 5), bytes.valid_utf8(b, 2, 2), bytes.valid_utf8(b, 1, 2))",
            "#0(4, 2, 3)",
        ),
        (
            "b = bytes.replicate(3, 0x1E9)  bytes.write8(b, 2, 'a')  u = bytes.from_latin1(b, 1, 2)  #0(bytes.length(u), bytes.index16(u, 0), bytes.index8(u, 2))",
            "#0(3, 43459, 97)",
        ),
    ]);
    for body in [
        "array.read(array.new(1, #0), 1)",
        "bytes.new(-1)",
        "box bytes.index32(text, 1)",
        "bytes.write8(text, 0, 0)  #0",
    ] {
        assert_eq!(outcome(body), Err(Outcome::Uncaught("4".into())), "{body}");
    }
}

#[test]
fn integers_are_unbounded() {
    assert_values(&[
        ("integer.mul(two_64, box -2)", "-36893488147419103232"),
        (
            "q, r = integer.quot_rem(box -7, box 2)  d, m = integer.div_mod(box -7, box 2)  #0(q, r, d, m)",
            "#0(-3, -1, -4, 1)",
        ),
        (
            "#0(integer.gcd(box 0, box 0), integer.gcd(box -12, box 18))",
            "#0(0, 6)",
        ),
        (
            "#0(integer.shr(box -5, 1), integer.shr(box -5, 999), integer.shl(box 1, 64))",
            "#0(-3, -1, 18446744073709551616)",
        ),
        ("box int.unbox(integer.sub(box -1, two_64))", "-1"),
        (
            "#0(integer.popcount(box -7), integer.bit_length(two_64))",
            "#0(3, 65)",
        ),
        (
            "integer.show(integer.from_word(-1))",
            "\"18446744073709551615\"",
        ),
    ]);
}

#[test]
fn floats_convert_exactly() {
    let digits = |float: &str, single: u8| {
        outcome(&format!("d, e = float.digits({float}, {single})  #0(d, e)")).unwrap()
    };
    assert_eq!(digits("0.1", 0), "#0(1, 0)");
    assert_eq!(digits("1234.5", 0), "#0(12345, 4)");
    assert_eq!(digits("1e23", 0), "#0(9999999999999999, 23)");
    assert_eq!(digits("5e-324", 0), "#0(5, -323)");
    assert_eq!(
        digits("1.7976931348623157e308", 0),
        "#0(17976931348623157, 309)"
    );
    assert_eq!(digits("float.narrow(0.3)", 1), "#0(3, 0)");
    assert_values(&[
        (
            "#0(float.encode(box 3, -1075), float.encode(box -1, 1024), float.encode(box 0, 5000))",
            "#0(1e-323, -inf, 0.0)",
        ),
        (
            "box integer.to_float(box 9007199254740993)",
            "9007199254740992.0",
        ),
        (
            "#0(char.category('a'), char.category(0xd800), char.upper('é'))",
            "#0(1, 27, 201)",
        ),
    ]);
}

#[test]
fn streams_and_arguments_are_in_memory() {
    let echo = program(
        "entry fn main(_) {
           n, line = io.read_text(0, 1)
           io.write(1, line, 0, n)
           io.put_char(1, io.get_char(0, 0))
           args = sys.args()
           io.write(2, args, 0, bytes.length(args))
           sys.exit(int.sub(io.get_char(0, 1), 0x10fffd))
           unreachable
         }",
    );
    let options = Options {
        args: vec!["echo".into(), "x".into()],
        stdin: "one\nλ".into(),
        ..Options::default()
    };
    let run = reference::run(&echo, &options);
    assert_eq!(run.outcome, Outcome::Exit(3));
    assert_eq!(
        (&run.stdout[..], &run.stderr[..]),
        ("one\nλ".as_bytes(), &b"echo\0x\0"[..])
    );
}

#[test]
fn a_shared_thunk_runs_once() {
    let text =
        "entry fn main(_) { x = thunk { #0(#0) }  y = once thunk { eval x }  #0(eval x, eval y) }";
    let counts = reference::run(&program(text), &Options::default()).counts;
    assert_eq!(
        (
            counts.thunks,
            counts.evals,
            counts.updates,
            counts.constructors
        ),
        (2, 3, 1, 2)
    );
}
