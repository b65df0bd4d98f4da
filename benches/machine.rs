//! Micro-benchmarks of the collector, the interpreter and the back end. Whole
//! programs are timed as processes instead, by `lazyvm bench`, since warming
//! up would hide the JIT's cost.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use lazyvm_fleet::{Atom, GlobalId, Program, parse_executable, testing, with_deep_stack};
use lazyvm_gc::Cell;
use lazyvm_lir::{BlockId, Linker, LowerError};
use lazyvm_vm::{Options, Stop, Tier};
use std::time::Duration;

const CELLS: u64 = 2_000_000;

/// Builds `CELLS` list cells, and drops the list whenever it has `kept`.
fn list_program(kept: u64) -> Program {
    let text = format!(
        "entry fn main(_) {{
           loop go(i: int, list) {{
             if int.eq(i, {CELLS}) {{ return list }} else {{
               if int.eq(int.rem(i, {kept}), 0) {{ jump go(int.add(i, 1), #0) }}
               else {{ jump go(int.add(i, 1), #1(box i, list)) }}
             }}
           }}
           jump go(0, #0)
         }}"
    );
    parse_executable("list.fleet", &text).expect("the program is valid")
}

fn run(program: &Program, tier: Tier) -> lazyvm_vm::Stats {
    let outcome = lazyvm_vm::run(
        program.clone(),
        Options {
            tier,
            ..Options::default()
        },
        Default::default(),
    );
    assert_eq!(outcome.stop, Stop::Exit(0));
    outcome.stats
}

fn heap(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("heap");
    group
        .throughput(Throughput::Elements(CELLS))
        .sample_size(20);
    let (short_lived, long_lived) = (list_program(8), list_program(CELLS));
    group.bench_function("allocation", |bencher| {
        bencher.iter(|| run(&short_lived, Tier::Optimised))
    });
    group.bench_function("collection", |bencher| {
        bencher.iter_custom(|runs| {
            (0..runs)
                .map(|_| run(&long_lived, Tier::Optimised).heap.time)
                .sum::<Duration>()
        })
    });
}

fn interpreter(criterion: &mut Criterion) {
    const CALLS: u64 = 21891;
    let text = "fn fib(n: int) -> int {
                  if int.lt(n, 2) { return 1 } else { return int.add(fib(int.sub(n, 1)), fib(int.sub(n, 2))) }
                }
                entry fn main(_) { return box fib(20) }";
    let program = parse_executable("fib.fleet", text).expect("the program is valid");
    let mut group = criterion.benchmark_group("interpreter");
    group.throughput(Throughput::Elements(CALLS));
    group.bench_function("dispatch", |bencher| {
        bencher.iter(|| run(&program, Tier::Interpreter))
    });
}

/// Hands out addresses for code that is compiled but never run.
struct Unloaded(u32);

impl Linker for Unloaded {
    fn global(&self, id: GlobalId) -> u32 {
        lazyvm_lir::abi::DATA_OFFSET + 8 * id.0
    }

    fn cell_of(&self, id: GlobalId) -> Cell {
        Cell(lazyvm_lir::abi::cell::FIRST_FREE.0 + 8 * id.0)
    }

    fn boxed(&mut self, _: Atom) -> Result<u32, LowerError> {
        Ok(lazyvm_lir::abi::DATA_OFFSET)
    }

    fn new_cell(&mut self) -> Result<Cell, LowerError> {
        self.0 += 1;
        Ok(self.cell_of(GlobalId(self.0)))
    }
}

fn jit(criterion: &mut Criterion) {
    let program = with_deep_stack(|| testing::generate(1));
    let mut linker = Unloaded(program.globals.len() as u32);
    let with_code = program.ids().filter(|&id| program[id].def.body().is_some());
    let lower = |id| {
        lazyvm_lir::lower(&program, id, &mut linker, Default::default()).expect("there is room")
    };
    let codes: Vec<_> = with_code.flat_map(lower).collect();
    let mut group = criterion.benchmark_group("jit");
    group.throughput(Throughput::Elements(
        codes.iter().map(|code| code.insts.len() as u64).sum(),
    ));
    let tiers = [
        (
            "baseline",
            lazyvm_x64::Tier::Baseline {
                cell: lazyvm_lir::abi::cell::FIRST_FREE,
                profile_offset: lazyvm_lir::abi::DATA_OFFSET,
            },
        ),
        (
            "back end of tier 2",
            lazyvm_x64::Tier::Optimised {
                profile: None,
                callees: &[],
                passes: lazyvm_fleet::PassSet::BACK_END,
            },
        ),
    ];
    for (name, tier) in tiers {
        let compile = |code| lazyvm_x64::compile(code, BlockId::ENTRY, tier).bytes.len();
        group.bench_function(name, |bencher| {
            bencher.iter(|| codes.iter().map(compile).sum::<usize>())
        });
    }
}

criterion_group!(benches, heap, interpreter, jit);
criterion_main!(benches);
