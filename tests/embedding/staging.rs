use crate::{fails, haskell, in_every_way};
use lazyvm::{Error, Value};
use std::time::Duration;

const SOURCE: &str = "{-# LANGUAGE Staging #-}
import Lazyvm.Code
power :: Int -> Code (Int -> Int)
power 0 = [|| const 1 ||]
power n = [|| \\x -> x * $$(power (n - 1)) x ||]
compiled :: Int -> Int -> Int
compiled n = run (power n)
total :: Int -> Int -> Int
total n count = sum (map (compiled n) [1 .. count])
spin :: Int -> Int
spin k = run [|| let go n = if n < 0 then n else go (n `mod` 9 + $$(lift k)) in go 0 ||]
huge :: Int -> Int
huge n = length (run (lift [1 .. n]))
slow :: Int -> [Int]
slow k = run [|| [length (filter even [1 .. n * $$(lift k)]) | n <- [1 ..]] ||]
";

#[test]
fn generated_code_obeys_the_limits_of_its_instance() {
    in_every_way(SOURCE, |module| {
        let mut guest = module
            .instance()
            .fuel(300_000)
            .max_heap(8 << 20)
            .build()
            .unwrap();
        fails!(guest.call::<i64>("spin", (1,)), Error::OutOfFuel);
        assert_eq!(guest.call::<i64>("total", (2, 100)).unwrap(), 338_350);
        guest.set_fuel(u64::MAX).unwrap();
        fails!(guest.call::<i64>("huge", (20_000,)), Error::HeapLimit);
        assert_eq!(guest.call::<i64>("huge", (200,)).unwrap(), 200);
        guest.set_timeout(Some(Duration::from_millis(20)));
        fails!(guest.call::<i64>("spin", (2,)), Error::Timeout);
    });
}

#[test]
fn a_handle_keeps_its_code_through_stops_and_collections() {
    let mut guest = haskell(SOURCE).instance().fuel(20_000).build().unwrap();
    let cube: Value = guest.call("compiled", (3,)).unwrap();
    let list: Value = guest.call("slow", (100_000,)).unwrap();
    let first = guest.iter::<Value>(list).next().unwrap().unwrap();
    let (mut stops, mut answer) = (0, guest.get::<i64>(&first));
    while matches!(answer, Err(Error::OutOfFuel)) {
        stops += 1;
        assert_eq!(guest.call::<i64>("total", (stops % 4, 1)).unwrap(), 1);
        guest.shrink().unwrap();
        answer = guest.get::<i64>(&first);
    }
    assert!(stops > 2);
    assert_eq!(answer.unwrap(), 50_000);
    assert_eq!(guest.apply::<i64>(&cube, (5,)).unwrap(), 125);
}

#[test]
fn instances_of_one_module_generate_code_side_by_side() {
    let module = haskell(SOURCE);
    std::thread::scope(|scope| {
        for exponent in 1..=3_i64 {
            let module = &module;
            scope.spawn(move || {
                for _ in 0..10 {
                    let mut guest = module.instantiate().unwrap();
                    for count in [1, 3000, 50, 3000] {
                        let expected: i64 = (1..=count).map(|x: i64| x.pow(exponent as u32)).sum();
                        assert_eq!(
                            guest.call::<i64>("total", (exponent, count)).unwrap(),
                            expected
                        );
                        guest.shrink().unwrap();
                    }
                }
            });
        }
    });
}
