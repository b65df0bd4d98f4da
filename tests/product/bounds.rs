//! The limits of `docs/limits.md`, each at its edge and just beyond.

use crate::harness::Scratch;

/// Checks that `shape(limit)` passes `command`, and that one more is refused at `place`.
#[track_caller]
fn edge(command: &str, limit: usize, shape: impl Fn(usize) -> String, place: &str, message: &str) {
    let run = |size| {
        let source = format!("{}\nmain = return ()", shape(size));
        Scratch::with("M.hs", source).run(&format!("{command} M.hs"))
    };
    run(limit).prints("");
    let refused = run(limit + 1);
    refused.fails(1, message);
    assert!(
        refused.stderr.starts_with(&format!("M.hs:{place}")),
        "{}",
        refused.stderr
    );
    assert!(refused.stderr.len() < 2000, "{}", refused.stderr);
}

fn each(count: usize, separator: &str, piece: impl Fn(usize) -> String) -> String {
    (1..=count).map(piece).collect::<Vec<_>>().join(separator)
}

#[test]
fn width() {
    let units = |n| vec!["()"; n].join(",");
    let names = |n, separator| each(n, separator, |i| format!("a{i}"));
    type Shape<'a> = &'a dyn Fn(usize) -> String;
    let shapes: [(Shape, &str, &str); 10] = [
        (
            &|n| format!("data T = T {}", "() ".repeat(n)),
            "1:10",
            "fields",
        ),
        (
            &|n| format!("data T = T {{ {} :: () }}", names(n, ",")),
            "1:10",
            "fields",
        ),
        (
            &|n| format!("data T {}", names(n, " ")),
            "1:6",
            "parameters",
        ),
        (
            &|n| format!("class C a where {} :: a", names(n, ",")),
            "1:1",
            "methods",
        ),
        (
            &|n| format!("f {} = a1", names(n, " ")),
            "1:3",
            "parameters",
        ),
        (
            &|n| format!("f = \\{} -> a1", names(n, " ")),
            "1:6",
            "parameters",
        ),
        (
            &|n| format!("x = undefined {}", "() ".repeat(n)),
            "1:5",
            "arguments",
        ),
        (&|n| format!("x = ({})", units(n)), "1:5", "components"),
        (&|n| format!("f ({}) = ()", units(n)), "1:3", "components"),
        (
            &|n| format!("type T = ({})", units(n)),
            "1:10",
            "components",
        ),
    ];
    for (shape, place, parts) in shapes {
        edge(
            "check",
            2047,
            shape,
            place,
            &format!("limit of 2047 {parts}"),
        );
    }
}

#[test]
fn variables_of_a_lazy_pattern() {
    let shape = |n| format!("[{}] = []", each(n, ",", |i| format!("a{i}")));
    edge("check", 2047, shape, "1:1", "limit of 2047 fields");
}

#[test]
fn constructors() {
    let shape = |n| format!("data T = {} | D ()", each(n, "|", |i| format!("C{i}")));
    edge(
        "check",
        8191,
        shape,
        "1:1",
        "the limit is 8191 constructors",
    );
}

#[test]
fn literals() {
    let digits = |n| format!("x = {} :: Integer", "7".repeat(n));
    edge("check", 100_000, digits, "1:5", "limit of 100000 digits");
    let exponent = |n| format!("x = 1e-{n} :: Rational");
    edge("check", 100_000, exponent, "1:5", "limit of 100000");
}

#[test]
fn size_of_a_type() {
    // `T18` has three parts less than the limit, and each list adds two.
    let shape = |n| {
        let pairs = each(18, "; ", |i| format!("type T{i} = (T{0}, T{0})", i - 1));
        format!(
            "type T0 = Int; {pairs}\ntype U = {}T18{}",
            "[".repeat(n),
            "]".repeat(n)
        )
    };
    edge("check", 1, shape, "2:", "limit of 1048576 parts");
}

#[test]
fn every_way_of_doubling_is_stopped() {
    let squares = each(6, "\n", |i| format!("f{i} x = f{0} (f{0} x)", i - 1));
    let names = each(40, " ", |i| format!("a{i}"));
    let equations = each(39, ", ", |i| {
        format!("[a{i}, (a{0}, a{0})] `seq` ()", i + 1)
    });
    let fields = each(39, " ", |i| format!("(a{i} a{0} a{0})", i + 1));
    let sources = [
        (format!("f0 x = (x, x)\n{squares}"), "6:", "a type here"),
        (format!("f {names} = [{equations}]"), "1:", "a type here"),
        (format!("data T {names} = T {fields}"), "1:", "a kind here"),
        (
            "class C a where c :: a\ninstance C (a, a) => C a\nx = c :: Int".to_owned(),
            "3:5",
            "a type here",
        ),
    ];
    for (source, place, what) in sources {
        let run = Scratch::with("M.hs", format!("{source}\nmain = return ()"))
            .run("check -XUndecidableInstances -XFlexibleInstances -XFlexibleContexts M.hs");
        run.fails(
            1,
            &format!("{what} is larger than the limit of 1048576 parts"),
        );
        assert!(
            run.stderr.starts_with(&format!("M.hs:{place}")),
            "{}",
            run.stderr
        );
    }
}

#[test]
fn instances_in_a_row() {
    let shape = |n| {
        format!(
            "f :: {}Int{} -> Bool\nf x = x == x",
            "[".repeat(n - 1),
            "]".repeat(n - 1)
        )
    };
    edge("check", 200, shape, "2:9", "limit of 200 steps");
}

#[test]
fn instances_in_all() {
    // `Tree` at depth `d` takes `2^(d+1) - 1` instances. These and `Root` itself take 4999.
    let shape = |n: usize| {
        let depths = [11, 8, 7, 6, 2, 1].into_iter().chain(vec![0; n - 4999]);
        let trees = depths.enumerate().map(|(index, depth)| {
            let root = "() -> ".repeat(index);
            format!(
                "Tree {}(){} ({root}())",
                "[".repeat(depth),
                "]".repeat(depth)
            )
        });
        format!(
            "x = root :: ()\n\
             class Tree d p\n\
             instance Tree () p\n\
             instance (Tree d [p], Tree d (Maybe p)) => Tree [d] p\n\
             class Root a where root :: a\n\
             instance ({}) => Root ()",
            trees.collect::<Vec<_>>().join(", ")
        )
    };
    let command = "check -XUndecidableInstances -XFlexibleInstances -XMultiParamTypeClasses";
    edge(command, 5000, shape, "1:5", "limit of 5000 instances");
}

#[test]
fn constraints_in_scope() {
    let shape = |n| {
        let context = each(n, ", ", |i| format!("C{i} a"));
        let classes = each(n, "\n", |i| format!("class C{i} a"));
        format!("f :: ({context}) => a -> a\nf x = x\n{classes}")
    };
    edge("check", 1000, shape, "2:1", "limit of 1000 constraints");
}

#[test]
fn depth_of_tests() {
    let source = |n| {
        format!(
            "f [{}] = 'y'\nf _ = 'n'\nmain = print (f [1 .. {n} :: Int])",
            vec!["_"; n].join(",")
        )
    };
    // The function and the end of the list are a level each.
    Scratch::with("M.hs", source(149_998))
        .run("run M.hs")
        .prints("'y'\n");
    Scratch::with("M.hs", source(149_999)).run("run M.hs").fails(1, "M.hs:1:1: error: the tests and functions of this code nest deeper than the limit of 150000");
}

/// The parser's tests have the exact edge. Here the later phases get almost as much.
#[test]
fn the_deepest_syntax_runs() {
    const DEPTH: usize = 149_990;
    let sources = [
        format!(
            "main = print ({}0{})",
            "succ (".repeat(DEPTH),
            ")".repeat(DEPTH)
        ),
        format!(
            "main = seq {}(){} (print {DEPTH})",
            "(Just ".repeat(DEPTH),
            ")".repeat(DEPTH)
        ),
    ];
    for source in sources {
        Scratch::with("M.hs", source)
            .run("run M.hs")
            .prints(&format!("{DEPTH}\n"));
    }
}

#[test]
fn statements_that_bind_nothing_do_not_nest() {
    let source = format!(
        "main = do {}return ()\nx = putChar 'x'",
        "x;".repeat(160_000)
    );
    Scratch::with("M.hs", source)
        .run("run M.hs")
        .prints(&"x".repeat(160_000));
}
