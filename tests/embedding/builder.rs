use crate::{engines, fails};
use lazyvm::fleet::{Atom, Builder};
use lazyvm::{Engine, Error};

fn program(parameters: usize, build: impl FnOnce(&mut Builder, &[Atom]) -> Atom) -> Builder {
    let mut b = Builder::new();
    let global = b.declare("f", parameters);
    b.define(global, build);
    b.export(global);
    b
}

#[test]
fn a_final_call_in_a_branch_takes_no_stack() {
    for engine in engines() {
        let builder = program(1, |b, args| {
            let count = b.recursive(1, |b, _, count| {
                b.function(2, |b, args| {
                    b.switch(args[0], &[0], |b, zero| {
                        zero.map_or_else(
                            || {
                                let next = [
                                    b.prim("int.sub", &[args[0], Atom::int(1)]),
                                    b.prim("int.add", args),
                                ];
                                b.call(count[0], &next)
                            },
                            |_| args[1],
                        )
                    })
                })
            });
            b.call(count[0], &[args[0], Atom::int(0)])
        });
        let mut guest = engine
            .compile_built(builder)
            .unwrap()
            .instance()
            .max_stack(64 << 10)
            .build()
            .unwrap();
        assert_eq!(guest.call::<i64>("f", (300_000,)).unwrap(), 45_000_150_000);
    }
}

#[test]
fn a_long_run_of_branches_compiles() {
    let builder = program(1, |b, args| {
        (0..20_000).fold(Atom::int(0), |sum, _| {
            b.branch(args[0], |b, holds| {
                b.prim("int.add", &[sum, Atom::int(holds.into())])
            })
        })
    });
    let module = Engine::new()
        .optimise(lazyvm::Optimise::Never)
        .compile_built(builder)
        .unwrap();
    assert_eq!(
        module
            .instantiate()
            .unwrap()
            .call::<i64>("f", (true,))
            .unwrap(),
        20_000
    );
}

#[test]
fn cyclic_data_big_numbers_and_an_entry() {
    let mut b = program(0, |b, _| {
        let big = b.integer(&(1i128 << 100).into());
        let halves = b.prim("integer.quot_rem", &[big, Atom::int(3)]);
        b.recursive(1, |b, _, list| b.construct(1, &[halves, list[0]]))[0]
    });
    let main = b.declare("main", 1);
    b.define(main, |b, _| b.prim("sys.exit", &[Atom::int(5)]));
    b.set_entry(main);
    let mut guest = Engine::new()
        .compile_built(b)
        .unwrap()
        .instantiate()
        .unwrap();
    let list = guest.export("f").unwrap();
    assert_eq!(
        guest.iter::<(i128, i8)>(list).nth(9).unwrap().unwrap(),
        ((1 << 100) / 3, 1)
    );
    assert_eq!(guest.run().unwrap(), 5);
}

#[test]
fn mistakes_are_errors() {
    let refused = |builder, text| {
        fails!(
            Engine::new().compile_built(builder),
            Error::Compile(_),
            text
        )
    };
    let placed = program(0, |b, _| {
        b.at("a.x", 2, 3);
        b.prim("int.frob", &[])
    });
    refused(placed, "a.x:2:3: there is no primitive `int.frob`");
    refused(
        program(1, |b, args| b.prim("int.add", args)),
        "takes 2 operands",
    );
    let escaped = program(1, |b, _| {
        let mut inner = Atom::TRUE;
        b.function(1, |_, args| std::mem::replace(&mut inner, args[0]));
        inner
    });
    refused(escaped, "scope");
    let crossed = program(1, |b, args| {
        let other = b.declare("g", 1);
        b.define(other, |_, _| args[0]);
        other
    });
    refused(crossed, "outside the global");
    refused(
        program(0, |b, _| b.declare("g", 1)),
        "`g` is declared, but not defined",
    );
    refused(
        program(0, |_, _| Builder::new().bytes(b"x")),
        "outside the global or the builder",
    );
    let mut loose = Builder::new();
    loose.construct(0, &[Atom::TRUE]);
    refused(loose, "only inside `define`");
}
