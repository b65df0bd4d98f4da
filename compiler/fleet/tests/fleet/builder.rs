use crate::program;
use lazyvm_fleet::*;

#[test]
fn it_builds_what_the_text_says() {
    let mut b = Builder::new("demo");
    let cons = b.named("Cons", Con::boxed(1, 2));
    let length = b.declare_function("length", Signature::new(&[Rep::Val], &[Rep::I64]));
    b.define_function(length, |b, params| {
        let go = b.loops(&[&[Rep::Val, Rep::I64]], |b, _, labels, state| {
            let list = b.eval(state[0]);
            let more = b.alt(cons, |b, fields| {
                let count = b.prim(Prim::IntAdd, &[state[1], Atom::Int(1)]);
                b.jump(labels[0], &[fields[1], count])
            });
            let done = b.body(|b| b.ret(&[state[1]]));
            b.case(list, vec![more], Some(done))
        });
        b.jump(go[0], &[params[0], Atom::Int(0)])
    });
    let answer = b.declare("answer");
    b.export(answer);
    b.define_thunk(answer, |b| {
        let (text, big) = (b.bytes(b"hi"), b.integer(u64::MAX));
        assert_eq!(b.bytes(b"hi"), text);
        b.at("demo.src", 1, 2);
        let list = b.construct(cons, &[text, big]);
        let count = b.call(Effect::Pure, length, &[list]);
        let boxed = b.prim(Prim::IntBox, &[count]);
        b.ret(&[boxed])
    });
    let built = b.finish().unwrap();

    let text = r#"data Nil | Cons(val, val)
        fn length(xs) -> int {
          loop go(xs, n: int) { case eval xs { Cons(_, t) -> jump go(t, int.add(n, 1))  _ -> n } }
          jump go(xs, 0)
        }
        export thunk answer {
          box length(Cons(demo.literal$2, demo.literal$3))
        }
        const demo.literal$2 = "hi"
        const demo.literal$3 = box 18446744073709551615"#;
    assert_eq!(
        print_without_positions(&built),
        print_without_positions(&program(text))
    );
    assert!(print(&built).contains("length(v0) @\"demo.src\":1:2"));
    assert_eq!(reference::show(&built, answer, 1000).unwrap(), "1");
}

#[test]
fn mistakes_are_reported_at_the_end() {
    let mut b = Builder::new("demo");
    let id = b.declare("wrong");
    b.define_thunk(id, |b| b.tail_eval(Atom::Int(1)));
    let error = b.finish().unwrap_err().to_string();
    assert_eq!(
        error,
        "in `wrong`: the operand of `eval` must be val, but is int"
    );
}
