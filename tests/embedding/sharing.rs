use crate::{engines, haskell};
use lazyvm::{Error, Instance, InstanceBuilder, Interrupter, Module, Value};

const SOURCE: &str = "
import Data.IORef
import qualified Data.Map as M
import System.IO.Unsafe
state = unsafePerformIO (newIORef (0 :: Int))
{-# NOINLINE state #-}
bump = modifyIORef' state (+ 1) >> readIORef state
table = M.fromList [(k, k * k) | k <- [0 .. 99]] :: M.Map Int Int
work :: Int -> Int
work n = sum [table M.! (k `mod` 100) + length (show k) | k <- [1 .. n]]
";

fn work(n: i64) -> i64 {
    (1..=n)
        .map(|k| (k % 100).pow(2) + k.to_string().len() as i64)
        .sum()
}

#[test]
fn what_should_cross_threads_can() {
    fn shared<T: Send + Sync + 'static>() {}
    fn moved<T: Send + 'static>() {}
    let _ = [
        shared::<lazyvm::Engine>,
        shared::<Module>,
        shared::<Value>,
        shared::<Error>,
        shared::<Interrupter>,
    ];
    let _ = [moved::<Instance>, moved::<InstanceBuilder>];
    let mut guest = haskell(SOURCE).instantiate().unwrap();
    for count in 1..=4 {
        let step = move || {
            (
                guest.call::<i64>("work", (5000,)).unwrap(),
                guest.call::<i64>("bump", ()).unwrap(),
                guest,
            )
        };
        let (sum, bumps);
        (sum, bumps, guest) = std::thread::spawn(step).join().unwrap();
        assert_eq!((sum, bumps), (work(5000), count));
    }
}

#[test]
fn instances_on_several_threads_agree_while_their_module_moves_up() {
    for engine in &engines()[..2] {
        let module = engine.compile_haskell("Test.hs", SOURCE).unwrap();
        let has_jit = cfg!(all(feature = "jit", target_arch = "x86_64"));
        let run = |seed: i64| {
            let (mut old, mut rounds_since) = (module.instantiate().unwrap(), 0);
            for round in 1..100_000 {
                let (mut new, n) = (
                    module.instantiate().unwrap(),
                    (seed * 97 + round * 31) % 900,
                );
                for (guest, bumps) in [(&mut old, round), (&mut new, 1)] {
                    assert_eq!(guest.call::<i64>("work", (n,)).unwrap(), work(n));
                    assert_eq!(guest.call::<i64>("bump", ()).unwrap(), bumps);
                }
                rounds_since += i32::from(!has_jit || old.stats().optimised_functions > 3);
                if rounds_since > 100 {
                    return;
                }
            }
            panic!("the module never reached tier 2");
        };
        std::thread::scope(|scope| (0..4).for_each(|seed| _ = scope.spawn(move || run(seed))));
    }
}
