use crate::{engines, fails};
use lazyvm::{Engine, Error, Instance, Value, View};

const SOURCE: &str = r#"
extern fn scale(int, float) -> float
extern fn note(val) -> ()
extern fn pick(val, val)
const oops = "oops"
export fn scaled(n: int) -> float { return scale(n, 0.5) }
export fn divide(a: int, b: int) -> (int, int) { return int.quot(a, b), int.rem(a, b) }
export fn act() -> () { io note(oops)  return }
export fn same(x) { return eval x }
export fn picked(x) { return eval pick(x, thunk { raise oops }) }
export fn fail(_) { raise oops }
export fn caught(_) { return catch(fn(_) { return pick(#0, #0) }, fn(e, _) { return e }) }
export thunk outer { return eval inner }
export thunk inner { return box int.unbox(oops) @"lang.x":3:4 }
"#;

#[test]
fn exports_and_externs_of_any_signature() {
    for engine in engines() {
        let pick = |guest: &mut Instance, a: Value, _: Value| match guest.view(&a)? {
            View::Int(_) => Ok(a),
            _ => Err(Error::host("no number")),
        };
        let builder = engine
            .compile_fleet("t.fleet", SOURCE)
            .unwrap()
            .instance()
            .function("pick", pick);
        let builder = builder.function("note", |text: String| assert_eq!(text, "oops"));
        let mut guest = builder
            .function("scale", |n: i64, x: f64| n as f64 * x)
            .build()
            .unwrap();
        assert_eq!(guest.call::<f64>("scaled", (3,)).unwrap(), 1.5);
        assert_eq!(guest.call::<(i64, i64)>("divide", (7, 2)).unwrap(), (3, 1));
        guest.call::<()>("act", ()).unwrap();
        let mixed = (
            vec![Some(1), None],
            "text".to_owned(),
            (true, 'c', 0.5),
            Ok::<_, ()>(u64::MAX),
        );
        assert_eq!(guest.call("same", (&mixed,)).ok(), Some(mixed));
        assert_eq!(guest.call::<i64>("picked", (5,)).unwrap(), 5);
        assert_eq!(guest.call::<String>("caught", ((),)).unwrap(), "no number");
        fails!(
            guest.call::<f64>("scaled", ("x",)),
            Error::Type(_),
            "expected an int"
        );
        fails!(
            guest.call::<String>("same", (1,)),
            Error::Type(_),
            "got an integer"
        );
        fails!(
            guest.call::<i64>("same", (1, 2)),
            Error::Fault(_),
            "not a function"
        );
        fails!(
            guest.call::<(i64, i64)>("divide", (1, 0)),
            Error::Exception(_),
            "divide by zero"
        );
        fails!(guest.call::<()>("fail", ((),)), Error::Exception(_), "oops");

        fails!(
            guest.call::<i64>("outer", ()),
            Error::Fault(_),
            "lang.x:3:4"
        );
        fails!(guest.call::<i64>("outer", ()), Error::Fault(_), "lost");
        guest.shrink().unwrap();
        assert_eq!(guest.call::<i64>("same", (1,)).unwrap(), 1);
    }
}

#[test]
fn bad_modules_are_refused() {
    let compile = |text| Engine::new().compile_fleet("t.fleet", text);
    fails!(compile("fn f( {"), Error::Compile(_), "t.fleet:1:7");
    fails!(
        compile("extern g  export thunk t { return eval g }"),
        Error::Compile(_),
        "`extern fn`"
    );
    fails!(
        compile("export const $interface = \"\\x01\\xff\""),
        Error::Compile(_),
        "damaged"
    );
    fails!(
        compile("export const $interface = \"\\x09\""),
        Error::Compile(_),
        "newer"
    );
    fails!(
        Engine::new().compile_bytecode(b"nonsense"),
        Error::Compile(_),
        "not a bytecode file"
    );
    fails!(
        compile(SOURCE).unwrap().instantiate(),
        Error::MissingHostFunction { .. }
    );
}

#[test]
fn deep_code_needs_no_deep_stack_of_the_host() {
    let depth = 50_000;
    let (opening, closing) = (
        "switch n { 0 -> return box 0  _ -> ".repeat(depth),
        "}".repeat(depth),
    );
    let text = format!("export fn f(n: int) {{ {opening} return box n {closing} }}");
    let run = move || {
        for tier in [
            lazyvm::Tier::Interpreter,
            lazyvm::Tier::Baseline,
            lazyvm::Tier::Optimised,
        ] {
            let engine = Engine::new().optimise(lazyvm::Optimise::Never).tier(tier);
            let module = engine.compile_fleet("t.fleet", &text).unwrap();
            assert_eq!(
                module
                    .instantiate()
                    .unwrap()
                    .call::<i64>("f", (3,))
                    .unwrap(),
                3
            );
        }
    };
    std::thread::Builder::new()
        .stack_size(256 << 10)
        .spawn(run)
        .unwrap()
        .join()
        .unwrap();
}
