//! New instances and calls in each direction, beside Lua 5.4's.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use lazyvm::{Engine, Instance, Module};
use mlua::Lua;
use std::hint::black_box;

const CALLS: i64 = 1000;

const HASKELL: &str = "
foreign import host hostAdd :: Int -> Int -> IO Int
add :: Int -> Int -> Int
add a b = a + b
repeatedly :: Int -> Int -> IO Int
repeatedly 0 total = return total
repeatedly n total = hostAdd total n >>= repeatedly (n - 1)
";

const LUA: &str = "
function add(a, b) return a + b end
function repeatedly(count, total)
  local hostAdd = hostAdd
  for n = count, 1, -1 do total = hostAdd(total, n) end
  return total
end
";

fn instance(module: &Module) -> Instance {
    let builder = module.instance().function("hostAdd", |a: i64, b: i64| a + b);
    builder.build().expect("it has its function")
}

fn embedding(criterion: &mut Criterion) {
    let module = Engine::new().compile_haskell("Bench.hs", HASKELL).expect("it compiles");
    let (mut guest, lua) = (instance(&module), Lua::new());
    let host_add = lua.create_function(|_, (a, b): (i64, i64)| Ok(a + b)).expect("there is memory");
    lua.globals().set("hostAdd", host_add).and_then(|()| lua.load(LUA).exec()).expect("it runs");

    let mut group = criterion.benchmark_group("new and drop");
    group.bench_function("lua", |bencher| bencher.iter(Lua::new));
    group.bench_function("lazyvm", |bencher| bencher.iter(|| instance(&module)));
    group.bench_function("lazyvm, with one call", |bencher| {
        bencher.iter(|| instance(&module).call::<i64>("add", (1, 2)).expect("it adds"))
    });
    group.finish();

    // Nothing is dropped meanwhile, so each takes fresh memory.
    let mut group = criterion.benchmark_group("1,000 new");
    group.throughput(Throughput::Elements(1000)).sample_size(20);
    let batch = criterion::BatchSize::PerIteration;
    group.bench_function("lua", |bencher| {
        bencher.iter_batched(|| (), |()| Vec::from_iter((0..1000).map(|_| Lua::new())), batch)
    });
    group.bench_function("lazyvm", |bencher| {
        bencher.iter_batched(|| (), |()| Vec::from_iter((0..1000).map(|_| instance(&module))), batch)
    });
    group.finish();

    for (title, name, first, count) in [("host calls guest", "add", 1, 1), ("guest calls host", "repeatedly", CALLS, CALLS)] {
        let theirs: mlua::Function = lua.globals().get(name).expect("it is defined");
        let ours = guest.export(name).expect("it is exported");
        let call_theirs = || theirs.call::<i64>(black_box((first, 2))).expect("it runs");
        let mut call_ours = || guest.apply::<i64>(&ours, black_box((first, 2))).expect("it runs");
        assert_eq!(call_theirs(), call_ours());
        let mut group = criterion.benchmark_group(title);
        group.throughput(Throughput::Elements(count as u64));
        group.bench_function("lua", |bencher| bencher.iter(call_theirs));
        group.bench_function("lazyvm", |bencher| bencher.iter(&mut call_ours));
        group.finish();
    }
}

criterion_group!(benches, embedding);
criterion_main!(benches);
