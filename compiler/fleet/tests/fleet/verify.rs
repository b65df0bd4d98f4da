use crate::program;
use lazyvm_fleet::*;

#[track_caller]
fn assert_refused(text: &str, cause: &str) {
    let error = parse("t", text).expect_err(text);
    assert!(error.cause.contains(cause), "{text}\n{error}");
}

#[test]
fn representations_must_agree() {
    for (text, cause) in [
        (
            "fn f(x) { box int.add(1, x) }",
            "in `f`: operand 2 of int.add must be int, but is val",
        ),
        (
            "fn f(x) { box int.add(1) }",
            "int.add has 2 operands, but 1 found",
        ),
        (
            "fn f(x) { y: int = eval x  x }",
            "result 1 of the operation must be val",
        ),
        ("fn f(x) { eval 1 }", "operand of `eval` must be val"),
        (
            "fn f(x) { return 1 }",
            "result 1 of the enclosing function or thunk must be val",
        ),
        ("fn f(x) { return x, x }", "has 1 result, but 2 found"),
        ("fn f(x) -> int { eval x }", "must be int, but is val"),
        ("fn f(x) -> int { x(x) }", "must be int, but is val"),
        (
            "fn f(x) -> int { 1 }  thunk t { f(t) }",
            "must be val, but is int",
        ),
        (
            "fn f(x) { join k(n: int) { x }  jump k(1.0) }",
            "argument 1 of the join point",
        ),
        ("fn f(x) { case 1 { } }", "operand of `case`"),
        ("fn f(x) { switch x { _ -> x } }", "operand of `switch`"),
        ("fn f(x) { raise 1 }", "operand of `raise`"),
        ("fn f(x) { t: int = thunk { x }  x }", "an object is val"),
        (
            "data P(int)  fn f(x) { P(x) }",
            "field 1 of the constructor must be int",
        ),
        (
            "data P(int)  fn f(x) { case x { P(a: val) -> a } }",
            "field 1 of the constructor",
        ),
        (
            "data P(int)  fn f(x) { case x { P -> x } }",
            "has 1 field, but 0 found",
        ),
    ] {
        assert_refused(text, cause);
    }
}

#[test]
fn only_uniform_functions_are_values() {
    program("fn f(a, b) { a }  fn g(x) { y = f(x)  z = f(x, x, x)  f }");
    for (text, cause) in [
        ("fn f(n: int) { f }", "`f` is used as a value"),
        ("fn f() { #0 }  const c = #0(f)", "`f` is used as a value"),
        (
            "extern fn f(val) -> int  thunk t { eval f }",
            "`f` is used as a value",
        ),
        (
            "fn f(x) { g = fn(n: int) { x }  h = g  x }",
            "a local function is used as a value",
        ),
        (
            "fn f(x) { rec { c = #0(g)  g = fn() { x } }  c }",
            "a local function is used as a value",
        ),
        (
            "fn f(x, n: int) { f(x) }",
            "the callee has 2 arguments, but 1 found",
        ),
        (
            "fn f(x) { x(1) }",
            "argument 1 of an unknown call must be val",
        ),
        ("fn f(x) { x() }", "an unknown call needs an argument"),
        ("fn f(n: int) { n(#0) }", "a callee must be val"),
    ] {
        assert_refused(text, cause);
    }
}

#[test]
fn structure_is_checked() {
    for (text, cause) in [
        (
            "fn f(x) { join k() { x }  thunk { jump k() } }",
            "cannot leave its function or thunk",
        ),
        (
            "fn f(x) { case x { #1 -> x  #1 -> x } }",
            "two alternatives",
        ),
        (
            "fn f(x) { switch 1 { 2 -> x  2 -> x  _ -> x } }",
            "two arms",
        ),
        ("fn f(x) { raise state x }", "either pure or `io`"),
        ("fn f(x) { #1() }", "without fields is an operand"),
        ("data P(val)  thunk t { P }", "used without them"),
    ] {
        assert_refused(text, cause);
    }
}

#[test]
fn errors_point_at_the_statement() {
    let text = "fn f(x) {\n  t = thunk { x }\n  case x {\n    #0 -> t\n    _ -> { y = x  return 1 }\n  }\n}";
    let error = parse("t", text).unwrap_err();
    assert_eq!((error.line, error.column), (5, 19));
}

#[test]
fn limits_hold_at_their_edges() {
    fn list(item: &str, count: usize) -> String {
        vec![item; count].join(", ")
    }
    let cases: [(usize, &dyn Fn(usize) -> String); 8] = [
        (limits::ARITY, &|n| {
            format!("fn f({}) {{ #0 }}", list("_", n))
        }),
        (limits::ARITY, &|n| {
            format!("fn f(x) {{ x({}) }}", list("x", n))
        }),
        (limits::RESULTS, &|n| {
            format!("extern fn f() -> ({})", list("int", n))
        }),
        (limits::TAG as usize, &|n| format!("thunk t {{ #{n} }}")),
        (limits::TAG_WITH_FIELDS as usize, &|n| {
            format!("const c = #{n}(c)")
        }),
        (limits::VAL_FIELDS, &|n| {
            format!("const c = #0({})", list("c", n))
        }),
        (limits::RAW_FIELDS, &|n| {
            format!("const c = #0({}, 1.0)", list("1", n - 1))
        }),
        (limits::INLINING_CHAIN, &|n| {
            format!("thunk t {{ eval t {} }}", "@\"a\":1:1".repeat(n))
        }),
    ];
    for (limit, text) in cases {
        program(&text(limit));
        assert_refused(&text(limit + 1), &format!(" is {limit}"));
    }
}

/// These are the faults that text cannot express.
#[test]
fn scopes_and_indices_are_checked() {
    fn body(program: &mut Program) -> &mut Body {
        program.globals[0].def.body_mut().unwrap()
    }
    fn give(program: &mut Program, atom: Atom) {
        body(program).tail = Tail::Return([atom].into_iter().collect());
    }
    fn repeat(program: &mut Program, index: usize) {
        let stmts = &mut body(program).stmts;
        stmts.push(stmts[index].clone());
    }
    fn position(program: &mut Program, file: u32, inlined_at: u32) {
        program.positions.intern(Position {
            file: NameId(file),
            line: 1,
            column: 1,
            inlined_at: Pos(inlined_at),
        });
    }
    type Damage = fn(&mut Program);
    let cases: [(Damage, &str); 17] = [
        (
            |p| give(p, Var::new(2, Rep::Val).into()),
            "v2 is not in scope",
        ),
        (
            |p| give(p, Var::new(99, Rep::Val).into()),
            "v99 is not in scope",
        ),
        (
            |p| give(p, Var::new(1, Rep::Val).into()),
            "i1 is used as v1",
        ),
        (|p| give(p, Atom::Global(GlobalId(2))), "no global number 2"),
        (
            |p| {
                give(
                    p,
                    Atom::Con(Con {
                        name: NameId(9),
                        ..Con::TRUE
                    }),
                )
            },
            "table of names",
        ),
        (|p| repeat(p, 0), "i1 is bound twice"),
        (|p| repeat(p, 2), "j1 is declared twice"),
        (
            |p| p.globals[0].supply.vars = 1,
            "beyond the supply of variables",
        ),
        (
            |p| p.globals[0].supply.labels = 0,
            "beyond the supply of labels",
        ),
        (
            |p| body(p).tail = Tail::Jump(Label(7), Atoms::new()),
            "j7 is not in scope",
        ),
        (
            |p| body(p).tail = Tail::Eval(Atom::UNIT, Pos(1)),
            "no position number 1",
        ),
        (
            |p| p.globals[1].name = "f".into(),
            "two globals have this name",
        ),
        (
            |p| p.globals[1].def = Def::Integer(5.into()),
            "fits 64 bits",
        ),
        (
            |p| p.globals[1].hints.fusible = Some(GlobalId(2)),
            "no global number 2",
        ),
        (|p| p.entry = Some(GlobalId(2)), "the entry is not a global"),
        (|p| position(p, 9, 0), "table of names"),
        (|p| position(p, 0, 1), "does not precede it"),
    ];
    for (damage, cause) in cases {
        let mut program =
            program("fn f(x) { n = 1  join j(y) { y }  join k() { x }  x }  extern g");
        damage(&mut program);
        let error = verify(&program).expect_err(cause).to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn an_executable_is_complete() {
    verify_executable(&program("entry fn main(_) { #0 }")).unwrap();
    for (text, cause) in [
        ("fn main(_) { #0 }", "has no entry"),
        ("entry thunk main { #0 }", "must be a function from one val"),
        (
            "entry fn main(a, b) { #0 }",
            "must be a function from one val",
        ),
        (
            "entry fn main(_) -> int { 0 }",
            "must be a function from one val",
        ),
        (
            "extern g  entry fn main(_) { #0 }",
            "in `g`: it is declared `extern`",
        ),
    ] {
        let error = parse_executable("t", text).unwrap_err();
        assert!(error.cause.contains(cause), "{error}");
    }
}
