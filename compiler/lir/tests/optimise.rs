//! File tests for each of tier 2's passes on LIR, and that generated programs reach them all.
//! `tests/compare` runs what the passes make.

use lazyvm_fleet::testing::{Size, filetest, generate_sized};
use lazyvm_fleet::{Atom, GlobalId, Pass, PassSet, Program, Rep, with_deep_stack};
use lazyvm_gc::Cell;
use lazyvm_lir::abi::{DATA_OFFSET, cell};
use lazyvm_lir::{
    BlockId, Check, Code, Inst, Linker, Low, LowerError, Profile, Profiled, Reg, SingleOp, lower,
    optimise,
};

struct Unloaded<'p>(&'p Program, u32);

impl Linker for Unloaded<'_> {
    fn global(&self, id: GlobalId) -> u32 {
        DATA_OFFSET + 8 * id.0 + u32::from(!self.0[id].def.may_be_thunk())
    }

    fn cell_of(&self, id: GlobalId) -> Cell {
        Cell(cell::FIRST_FREE.0 + 8 * id.0)
    }

    fn boxed(&mut self, _: Atom) -> Result<u32, LowerError> {
        Ok(2 * DATA_OFFSET + 1)
    }

    fn new_cell(&mut self) -> Result<Cell, LowerError> {
        self.1 += 1;
        Ok(self.cell_of(GlobalId(self.1)))
    }
}

fn lowered(program: &Program) -> Vec<Code> {
    let mut linker = Unloaded(program, program.globals.len() as u32);
    let ids = program.ids().filter(|&id| program[id].def.body().is_some());
    Vec::from_iter(ids.flat_map(|id| lower(program, id, &mut linker, Default::default()).unwrap()))
}

/// Each code may have any other written in line.
fn optimised(codes: &[Code], passes: PassSet) -> Vec<Code> {
    let all = Vec::from_iter(codes.iter().map(|code| Profiled {
        code,
        profile: None,
    }));
    let results = all
        .iter()
        .map(|&subject| optimise(subject, BlockId::ENTRY, &all, passes).code);
    Vec::from_iter(
        results.inspect(|code| code.verify().unwrap_or_else(|it| panic!("{it}\n{code}"))),
    )
}

fn text(codes: &[Code]) -> String {
    codes.iter().map(Code::to_string).collect()
}

#[test]
fn files() {
    filetest::show_directory(
        concat!(env!("CARGO_MANIFEST_DIR"), "/tests/files"),
        |line, program| {
            let passes = line
                .split_whitespace()
                .map(|name| Pass::from_name(name).unwrap());
            text(&optimised(&lowered(program), passes.collect()))
        },
    );
}

#[test]
fn generated_programs_reach_every_pass() {
    let programs = with_deep_stack(|| {
        Vec::from_iter((0..100).map(|seed| lowered(&generate_sized(seed, Size::Small))))
    });
    let all_with =
        |passes| Vec::from_iter(programs.iter().flat_map(|codes| optimised(codes, passes)));
    let (all, none) = (all_with(PassSet::BACK_END), text(&all_with(PassSet::NONE)));
    for pass in PassSet::BACK_END.iter() {
        let without = all_with(PassSet::BACK_END.minus(PassSet::NONE.with(pass)));
        let changed = all
            .iter()
            .zip(&without)
            .filter(|(a, b)| a.to_string() != b.to_string());
        assert!(changed.count() >= 10, "{} is seldom reached", pass.name());
    }
    for made in [
        "= tag ",
        "= untag ",
        "= rotate ",
        "single float.mul",
        "single float.l",
        "f* = read bytes32",
    ] {
        let (before, after) = made.split_once('*').unwrap_or(("", made));
        let is_it = |line: &str| line.trim().starts_with(before) && line.contains(after);
        assert!(text(&all).lines().any(is_it), "no {made}");
    }
    assert!(!none.contains("single "));
}

/// With no value numbering and no copies, only a range can drop the check of a new index.
#[test]
fn generated_programs_have_bounds_that_ranges_prove() {
    let distinct_checks = |codes: Vec<Code>| -> usize {
        let count = |code: &Code| {
            let checks = code.insts.iter().filter_map(|inst| match inst {
                Inst::Low(Low::Check(check @ Check::Bounds { .. })) => Some(*check),
                _ => None,
            });
            std::collections::HashSet::<Check>::from_iter(checks).len()
        };
        codes.iter().map(count).sum()
    };
    let dropped = (0..40).map(|seed| {
        let codes = with_deep_stack(|| lowered(&generate_sized(seed, Size::Small)));
        let [before, after] = [PassSet::NONE, PassSet::NONE.with(Pass::CheckElim)];
        distinct_checks(optimised(&codes, before)) - distinct_checks(optimised(&codes, after))
    });
    assert!(dropped.sum::<usize>() >= 10);
}

#[test]
fn a_loop_is_peeled_only_if_it_turns() {
    let source = "fn sum(a, n: int) -> int {
        loop go(i: int) { if int.lt(i, n) { jump go(int.add(i, bytes.read8(a, i))) } else { i } }
        jump go(0)
    }";
    let code = &lowered(&lazyvm_fleet::parse("sum.fleet", source).unwrap())[0];
    let reads = |turns: u32| {
        let mut words = vec![0; Profile::size_words(code)];
        for (count, id) in words
            .iter_mut()
            .zip((0..code.blocks.len() as u32).map(BlockId))
        {
            *count = match code.exit(id) {
                Inst::Case { .. } => 100 * turns,
                Inst::Jump { .. } if id != BlockId::ENTRY => 100 * (turns - 1),
                _ => 100,
            };
        }
        let profile = Some(&Profile::new(code, &words));
        let result = optimise(
            Profiled { code, profile },
            BlockId::ENTRY,
            &[],
            PassSet::BACK_END,
        );
        result.code.to_string().matches("= read").count()
    };
    assert_eq!([reads(2), reads(50)], [1, 2]);
}

#[test]
fn code_that_is_entered_at_an_inner_loop_keeps_the_outer_loops_checks() {
    let source = "fn rows(a, n: int) -> int {
        loop outer(total: int) {
          loop inner(i: int, total: int) {
            if int.lt(i, n) { jump inner(int.add(i, 1), int.add(total, bytes.read8(a, i))) } else { jump outer(total) }
          }
          if int.le(n, bytes.length(a)) { jump inner(0, total) } else { total }
        }
        jump outer(0)
    }";
    let code = &lowered(&lazyvm_fleet::parse("rows.fleet", source).unwrap())[0];
    let is_inner = |block: &lazyvm_lir::Block| block.is_loop && block.params.len() == 2;
    let inner = BlockId(code.blocks.iter().position(is_inner).unwrap() as u32);
    let subject = Profiled {
        code,
        profile: None,
    };
    let passes = PassSet::BACK_END.minus(PassSet::NONE.with(Pass::LoopSplitting));
    let result = optimise(subject, inner, &[], passes).code;
    result.verify().unwrap();
    let count = |text| result.to_string().matches(text).count();
    // Each copy has a peeled round. The loop that the outer one comes back to has no check.
    assert_eq!([count("= read"), count("check bounds")], [4, 3], "{result}");
}

#[test]
fn the_verifier_refuses_a_single_as_a_double() {
    let source = "fn f(x: float) -> float { float.narrow(x) }";
    let codes = lowered(&lazyvm_fleet::parse("f.fleet", source).unwrap());
    let mut code = optimised(&codes, PassSet::BACK_END).remove(0);
    let Inst::Low(Low::Single { op, .. }) = &mut code.insts[1] else {
        panic!("{code}")
    };
    *op = SingleOp::Copy;
    assert!(
        code.verify()
            .unwrap_err()
            .ends_with("both a single and a double")
    );
    code.insts[1] = Inst::Low(Low::Tag {
        dst: Reg::new(4, Rep::F64),
        src: code.params[1],
    });
    assert!(
        code.verify()
            .unwrap_err()
            .ends_with("the representations differ")
    );
}
