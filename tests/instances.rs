//! What many instances cost. It reads the figures of the whole process, so it is one test in a
//! process of its own.
#![cfg(target_os = "linux")]

use lazyvm::{Engine, Instance, Module};
use std::time::Duration;

const SOURCE: &str = "
export fn sum(n: int) -> int {
  loop next(n: int, list) {
    switch n { 0 -> return total(list, 0)  _ -> jump next(int.sub(n, 1), #1(box n, list)) }
  }
  jump next(n, #0)
}
[noinline] fn total(list, sum: int) -> int {
  case list { #0 -> return sum  #1(n, rest) -> return total(rest, int.add(sum, int.unbox(n))) }
}";

fn status(key: &str) -> usize {
    let text = std::fs::read_to_string("/proc/self/status").unwrap();
    let figures = text
        .lines()
        .find_map(|line| line.strip_prefix(key))
        .unwrap();
    figures.split_whitespace().next().unwrap().parse().unwrap()
}

/// The kilobytes that can be executed.
fn code_kb() -> usize {
    let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
    let sizes = maps
        .lines()
        .filter(|line| line.contains("xp "))
        .map(|line| {
            let bound = |index| {
                usize::from_str_radix(line.split(['-', ' ']).nth(index).unwrap(), 16).unwrap()
            };
            (bound(1) - bound(0)) >> 10
        });
    sizes.sum()
}

fn used(module: &Module, n: i64) -> Instance {
    let mut instance = module
        .instance()
        .timeout(Duration::from_secs(600))
        .build()
        .unwrap();
    assert_eq!(instance.call::<i64>("sum", (n,)).unwrap(), n * (n + 1) / 2);
    instance
}

#[test]
fn instances_are_small_and_leave_nothing_behind() {
    let compile = || Engine::new().compile_fleet("sum.fleet", SOURCE).unwrap();
    drop(used(&compile(), 100_000));
    let (threads, code, address_kb) = (status("Threads:"), code_kb(), status("VmSize:"));

    // The second size makes machine code. The third fills the heap, which is then given back.
    for (count, n) in [(10_000, 3), (10_000, 100), (500, 100_000)] {
        let (module, before_kb) = (compile(), status("VmRSS:"));
        let make = |_| {
            let mut instance = used(&module, n);
            if n > 100 {
                instance.shrink().unwrap();
            }
            instance
        };
        let mut all = Vec::from_iter((0..count).map(make));
        let each_kb = status("VmRSS:").saturating_sub(before_kb) as f64 / count as f64;
        println!("after a sum of {n}: {each_kb:.1} KB each");
        assert!(each_kb <= 64.0, "{each_kb} KB each");
        assert!(
            all.iter_mut()
                .all(|it| it.call::<i64>("sum", (4,)).unwrap() == 10)
        );
    }

    let (module, mut resident_kb) = (compile(), 0);
    for round in 0..100_000 {
        drop(used(
            &module,
            [3, 3, 3, 100][round % 4] + 5000 * i64::from(round % 100 == 0),
        ));
        if round == 1000 {
            resident_kb = status("VmRSS:");
        }
    }
    assert!(status("VmRSS:") < resident_kb + 1024);
    drop(module);
    assert_eq!(code_kb(), code);
    // A thread that has been joined may be listed for a moment longer.
    let has_settled = || {
        status("Threads:") <= threads || {
            std::thread::sleep(Duration::from_millis(10));
            false
        }
    };
    assert!((0..500).any(|_| has_settled()));
    // The C allocator keeps some address space. One instance reserves more than this.
    assert!(status("VmSize:") < address_kb + (2 << 20));
}
