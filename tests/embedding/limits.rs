use crate::{fails, haskell, in_every_way};
use lazyvm::{Error, Instance, Module, Value};
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::SeqCst};
use std::time::Duration;

const SOURCE: &str = "
import Control.Concurrent
import Control.Exception
import Control.Monad
import System.IO.Unsafe
foreign import host tick :: Int -> IO Int
foreign import host viaHost :: (Int -> Int) -> Int -> Int
fib :: Int -> Int
fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)
spin :: Int -> Int
spin n = if n < 0 then n else spin (n + 1)
stubborn :: IO Int -> IO Int
stubborn action = action `catch` \\e -> const (stubborn action) (e :: SomeException)
endless = stubborn (evaluate (spin 0))
blocked = stubborn (forkIO (void endless) >> newEmptyMVar >>= takeMVar)
asleep = stubborn (threadDelay 100000000 >> return 0)
hoard n = stubborn (evaluate (length (reverse [n :: Int ..])))
depth :: Int -> Int
depth n = if n == 0 then 0 else depth (n - 1) * 3 `mod` 7 + 1
deep n = stubborn (evaluate (depth n))
work = sum [unsafePerformIO (tick n) + viaHost fib (n `mod` 12) | n <- [1 .. 60]]
";

fn guest(module: &Module) -> lazyvm::InstanceBuilder {
    let via_host =
        |guest: &mut Instance, function: Value, n: i64| guest.apply::<i64>(&function, (n,));
    module
        .instance()
        .function("tick", |n: i64| n)
        .function("viaHost", via_host)
}

#[track_caller]
fn still_works(guest: &mut Instance) {
    assert_eq!(guest.call::<i64>("fib", (15,)).unwrap(), 610);
}

#[test]
fn a_guest_cannot_catch_a_stop_and_the_instance_lives_on() {
    in_every_way(SOURCE, |module| {
        let mut fuelled = guest(&module).fuel(100_000).build().unwrap();
        fails!(fuelled.call::<i64>("endless", ()), Error::OutOfFuel);
        still_works(&mut fuelled);

        let mut guest = guest(&module)
            .max_heap(8 << 20)
            .max_stack(1 << 20)
            .build()
            .unwrap();
        for _ in 0..2 {
            fails!(guest.call::<i64>("hoard", (0,)), Error::HeapLimit);
            fails!(guest.call::<i64>("deep", (100_000_000,)), Error::StackLimit);
            still_works(&mut guest);
        }
        for name in ["endless", "asleep", "blocked"] {
            guest.set_timeout(Some(Duration::from_millis(30)));
            fails!(guest.call::<i64>(name, ()), Error::Timeout);
            guest.set_timeout(None);
            still_works(&mut guest);
        }
        fails!(guest.set_fuel(1), Error::Usage(_));
    });
}

#[test]
fn another_thread_interrupts() {
    in_every_way(SOURCE, |module| {
        let mut guest = guest(&module).build().unwrap();
        for name in ["endless", "asleep"] {
            let interrupter = guest.interrupter();
            let thread = std::thread::spawn(move || {
                std::thread::sleep(Duration::from_millis(20));
                interrupter.interrupt();
            });
            fails!(guest.call::<i64>(name, ()), Error::Interrupted);
            thread.join().unwrap();
            still_works(&mut guest);
        }
    });
}

#[test]
fn stopped_thunks_go_on_where_they_were() {
    in_every_way(SOURCE, |module| {
        let ticks = Arc::new(AtomicI64::new(0));
        let counter = ticks.clone();
        let tick = move |n: i64| {
            counter.fetch_add(1, SeqCst);
            n
        };
        // Enough for one callback, which starts again if it is stopped.
        let mut guest = guest(&module)
            .function("tick", tick)
            .fuel(12_000)
            .build()
            .unwrap();
        let (work, mut stops) = (guest.export("work").unwrap(), 0);
        guest.set_fuel(50).unwrap();
        while let Err(error) = guest.force(&work) {
            assert!(matches!(error, Error::OutOfFuel), "{error}");
            stops += 1;
            guest
                .set_fuel(if stops % 8 == 0 { 12_000 } else { 50 })
                .unwrap();
        }
        assert!(stops > 5);
        assert_eq!(
            (guest.get(&work).unwrap(), ticks.load(SeqCst)),
            (1830 + 5 * 232, 60)
        );
    });
}

#[test]
fn a_stop_inside_a_callback_ends_the_whole_call() {
    let swallow = |guest: &mut Instance, function: Value, _: i64| {
        Ok(guest.apply::<i64>(&function, (90,)).unwrap_or(0))
    };
    let builder = guest(&haskell(SOURCE)).function("viaHost", swallow);
    let mut guest = builder.timeout(Duration::from_millis(30)).build().unwrap();
    fails!(guest.call::<i64>("work", ()), Error::Timeout);
}

#[test]
fn a_signal_handler_may_run_on_a_guests_stack() {
    use std::os::unix::thread::JoinHandleExt;
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
    static HANDLED: AtomicUsize = AtomicUsize::new(0);
    extern "C" fn handler(_: libc::c_int) {
        std::hint::black_box(&mut [0xAA_u8; 32 << 10]);
        HANDLED.fetch_add(1, SeqCst);
    }
    let source = "import Control.Concurrent\n\
        count :: Int -> Int -> Int\n\
        count a n = if n == 0 then a else (count $! a + n) (n - 1)\n\
        work :: Int -> IO [Int]\n\
        work n = mapM (\\k -> newEmptyMVar >>= \\v -> v <$ forkIO (yield >> (putMVar v $! count k n))) [1 .. 20] >>= mapM takeMVar";
    let engine = lazyvm::Engine::new().optimise(lazyvm::Optimise::WhenHot);
    let module = engine.compile_haskell("Work.hs", source).unwrap();
    // SAFETY: the handler uses only its stack and an atomic.
    unsafe { libc::signal(libc::SIGUSR2, handler as *const () as usize) };
    let worker = std::thread::spawn(move || {
        let mut guest = module.instantiate().unwrap();
        while HANDLED.load(SeqCst) < 200 {
            let sums: Vec<i64> = guest.call("work", (10_000,)).unwrap();
            assert!(sums.into_iter().eq(50_005_001..=50_005_020));
        }
    });
    while !worker.is_finished() {
        // SAFETY: the thread has not been joined.
        unsafe { libc::pthread_kill(worker.as_pthread_t(), libc::SIGUSR2) };
        std::thread::sleep(std::time::Duration::from_micros(200));
    }
    worker.join().unwrap();
}

#[test]
fn a_stop_at_any_point_undoes_a_transaction() {
    let source = "import Control.Concurrent.STM\n\
        new :: IO (TVar Int, TVar Int)\n\
        new = (,) <$> newTVarIO 0 <*> newTVarIO 0\n\
        step, look :: (TVar Int, TVar Int) -> IO Int\n\
        step (a, b) = atomically (modifyTVar' a (+ 1) >> orElse (writeTVar b 99 >> retry) (orElse (modifyTVar' b (+ 1)) retry) >> readTVar a)\n\
        look (a, b) = atomically ((-) <$> readTVar a <*> readTVar b)";
    for tier in [lazyvm::Tier::Interpreter, lazyvm::Tier::Baseline] {
        let engine = lazyvm::Engine::new().optimise(lazyvm::Optimise::Never);
        let module = engine.tier(tier).compile_haskell("S.hs", source).unwrap();
        let mut guest = module.instance().fuel(1 << 20).build().unwrap();
        let pair: lazyvm::Value = guest.call("new", ()).unwrap();
        let mut stops = 0;
        for fuel in 1..300 {
            guest.set_fuel(fuel).unwrap();
            let result = guest.call::<i64>("step", (&pair,));
            stops += usize::from(matches!(result, Err(Error::OutOfFuel)));
            assert!(
                matches!(result, Ok(_) | Err(Error::OutOfFuel)),
                "{result:?}"
            );
            guest.set_fuel(1 << 20).unwrap();
            assert_eq!(guest.call::<i64>("look", (&pair,)).unwrap(), 0);
        }
        assert!((10..290).contains(&stops), "{stops}");
    }
}
