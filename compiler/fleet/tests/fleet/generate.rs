use crate::program;
use lazyvm_fleet::reference::{self, Options, Outcome};
use lazyvm_fleet::testing::generate;
use lazyvm_fleet::{Op, Prim, Stmt, bytecode, print, verify_executable};
use std::collections::HashSet;

#[test]
fn programs_end_well_and_print_distinct_digests() {
    let options = Options {
        fuel: 20_000_000,
        ..Options::default()
    };
    let mut outputs = HashSet::new();
    for seed in 0..10 {
        let generated = generate(seed);
        verify_executable(&generated).unwrap();
        let run = reference::run(&generated, &options);
        assert_eq!(run.outcome, Outcome::Exit(0), "seed {seed}");
        assert!(run.counts.steps > 50_000, "seed {seed} has no hot loop");
        assert!(outputs.insert(run.stdout), "seed {seed}");
    }
}

#[test]
fn programs_survive_text_and_bytecode() {
    for seed in 0..20 {
        let bytes = bytecode::encode(&generate(seed));
        let text = print(&bytecode::decode(&bytes).unwrap());
        assert!(text == print(&generate(seed)), "seed {seed}");
        assert!(bytecode::encode(&program(&text)) == bytes, "seed {seed}");
    }
}

#[test]
fn a_few_seeds_cover_the_language() {
    let (mut prims, mut selectors, mut text) = (HashSet::new(), 0, String::new());
    for generated in (0..20).map(generate) {
        text += &print(&generated);
        for body in generated
            .globals
            .iter()
            .filter_map(|global| global.def.body())
        {
            body.all_bodies(&mut |body| {
                selectors += usize::from(body.as_selector().is_some());
                for stmt in &body.stmts {
                    if let Stmt::Let {
                        op: Op::Prim(prim, _),
                        ..
                    } = stmt
                    {
                        prims.insert(*prim);
                    }
                }
            });
        }
    }
    assert!(selectors > 0);
    for prim in Prim::ALL.iter().filter(|prim| prim.is_scalar()) {
        assert!(prims.contains(prim), "no {}", prim.name());
    }
    for construct in [
        "rec {",
        "join j",
        "loop j",
        "and j",
        "switch ",
        "once thunk",
        "once fn",
        "raise io",
        "raise v",
        "unreachable",
        "catch(",
        "state ",
        "return io ",
        "return eval",
        "-> ()",
        "-> (int, ",
        "ref.write",
        "array.copy",
        "bytes.write64",
        "integer.div_mod",
        "\nthunk constant",
        "box nan",
    ] {
        assert!(text.contains(construct), "no {construct}");
    }
}
