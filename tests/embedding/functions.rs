use crate::{fails, haskell, in_every_way};
use lazyvm::{Error, Function, Instance, InstanceBuilder, LazyList, Module, Result, Value};
use std::sync::atomic::{AtomicI64, Ordering::SeqCst};
use std::sync::{Arc, Mutex};

const SOURCE: &str = r#"
import Control.Concurrent
import Control.Exception
import Control.Monad
import System.Exit
foreign import host "add" plus :: Int -> Int -> Int
foreign import host note :: String -> IO ()
foreign import host first :: a -> b -> a
foreign import host callBack :: IO Int -> IO Int
foreign import host check :: Int -> Int
deepSum n = foldr plus 0 [1 .. n]
notes = mapM_ (note . show) [1, 2, 1 :: Int]
lazily = first (7 :: Int) undefined
nest :: Int -> IO Int
nest 0 = return 0
nest n = (+ 1) <$> callBack (nest (n - 1))
through = callBack (throwIO Overflow) `catch` \e -> return (if e == Overflow then 1 else 0)
caught n = evaluate (check n) `catch` \e -> return (length (show (e :: SomeException)))
checked n = check n + 1
leave = callBack (exitWith (ExitFailure 4))
mapped :: (Int -> String) -> IO Int -> IO [String]
mapped f next = map f <$> replicateM 3 next
total :: Int -> [Int] -> Int
total n = sum . take n
keep :: [Int] -> [Int]
keep = id
together :: IO Int
together = do
  boxes <- forM [1 .. 4] $ \n -> do
    box <- newEmptyMVar
    _ <- forkIO (callBack (replicateM_ n yield >> callBack (yield >> return n)) >>= putMVar box)
    return box
  callBack (yield >> return 0) >> sum <$> mapM takeMVar boxes
"#;

fn supplied(module: &Module) -> InstanceBuilder {
    let check = |_: &mut Instance, n: i64| match n {
        0 => Err(Error::host(std::fmt::Error)),
        1 => panic!("one"),
        _ => Ok(n),
    };
    (module.instance())
        .function("add", |a: i64, b: i64| a + b)
        .function("note", |_: String| ())
        .function("first", |a: Value, _: Value| a)
        .function("callBack", |guest: &mut Instance, action: Value| {
            guest.apply::<i64>(&action, ())
        })
        .function("check", check)
}

#[test]
fn pure_and_effectful_functions() {
    in_every_way(SOURCE, |module| {
        let seen = Arc::new(Mutex::new(String::new()));
        let log = seen.clone();
        let builder =
            supplied(&module).function("note", move |text: String| *log.lock().unwrap() += &text);
        let mut guest = builder.build().unwrap();
        guest.call::<()>("notes", ()).unwrap();
        assert_eq!(*seen.lock().unwrap(), "121");
        assert_eq!(guest.call::<i64>("lazily", ()).unwrap(), 7);
        // The arguments are evaluated on the guest's stack.
        assert_eq!(
            guest.call::<i64>("deepSum", (100_000,)).unwrap(),
            5_000_050_000
        );
    });
}

#[test]
fn callbacks_nest_up_to_a_limit() {
    in_every_way(SOURCE, |module| {
        let mut guest = supplied(&module).build().unwrap();
        assert_eq!(guest.call::<i64>("nest", (50,)).unwrap(), 50);
        fails!(guest.call::<i64>("nest", (10_000_000,)), Error::StackLimit);
        assert_eq!(guest.call::<i64>("through", ()).unwrap(), 1);
        fails!(guest.call::<i64>("leave", ()), Error::Exit(4));
        assert_eq!(guest.call::<i64>("together", ()).unwrap(), 10);
    });
}

#[test]
fn the_guest_can_catch_a_failure_but_not_a_panic() {
    in_every_way(SOURCE, |module| {
        let mut guest = supplied(&module).build().unwrap();
        let shown = format!("user error ({})", std::fmt::Error);
        assert_eq!(guest.call::<usize>("caught", (0,)).unwrap(), shown.len());
        assert!(
            matches!(guest.call::<i64>("checked", (0,)), Err(Error::Host(cause)) if cause.is::<std::fmt::Error>())
        );
        fails!(guest.call::<i64>("caught", (1,)), Error::Panic(_), "one");
        assert_eq!(guest.call::<i64>("checked", (2,)).unwrap(), 3);
    });
}

#[test]
fn a_missing_or_unfit_function_is_named() {
    let module = haskell(SOURCE);
    assert!(
        module
            .imports()
            .any(|import| import == ("add", "Int -> Int -> Int"))
    );
    let lonely = haskell("\nforeign import host \"absent\" f :: Int");
    fails!(
        lonely.instantiate(),
        Error::MissingHostFunction { .. },
        "Test.hs:2:1: the program needs a host function `absent`"
    );
    fails!(
        supplied(&module).function("add", |a: i64| a).build(),
        Error::Type(_),
        "`add` takes 1 arguments, but the guest passes 2"
    );
    let mut guest = supplied(&module)
        .function("check", |text: String| text)
        .build()
        .unwrap();
    fails!(
        guest.call::<i64>("checked", (2,)),
        Error::Type(_),
        "argument 1 of the host function `check`"
    );
}

#[test]
fn closures_are_values_and_are_dropped() {
    let mut guest = supplied(&haskell(SOURCE)).build().unwrap();
    let count = Arc::new(AtomicI64::new(0));
    for _ in 0..2000 {
        let count = count.clone();
        let arguments = (
            Function::new(|n: i64| format!("<{}>", n % 3)),
            Function::new(move || count.fetch_add(1, SeqCst)),
        );
        assert_eq!(
            guest.call::<Vec<String>>("mapped", arguments).unwrap(),
            ["<0>", "<1>", "<2>"]
        );
    }
    assert!(Arc::strong_count(&count) < 1000);
    guest.shrink().unwrap();
    assert_eq!(Arc::strong_count(&count), 1);
    fails!(
        guest.call::<Value>("total", (Function::new(|n: i64| n),)),
        Error::Type(_),
        "expected Int"
    );
}

#[test]
fn an_iterator_is_a_lazy_list() -> Result<()> {
    let mut guest = supplied(&haskell(SOURCE)).max_heap(4 << 20).build()?;
    assert_eq!(
        guest.call::<i64>("total", (1_000_000, LazyList::new(1i64..)))?,
        500_000_500_000
    );
    let taken = Arc::new(AtomicI64::new(0));
    let counter = taken.clone();
    let list = LazyList::new(std::iter::repeat_with(move || counter.fetch_add(1, SeqCst)));
    let kept: Value = guest.call("keep", (&list,))?;
    for (count, sum) in [(4, 6), (2, 1)] {
        assert_eq!(
            (guest.call("total", (count, &kept))?, taken.load(SeqCst)),
            (sum, 4)
        );
    }
    fails!(
        guest.call::<Value>("keep", (list,)),
        Error::Usage(_),
        "only once"
    );
    assert_eq!(
        guest.call::<Vec<i64>>("keep", (LazyList::new([1, 2]),))?,
        [1, 2]
    );
    Ok(())
}

#[test]
#[cfg(feature = "jit")]
fn one_call_of_an_export_is_optimised_as_it_runs() {
    let module = crate::haskell(
        "import Data.List (foldl')\n\
         total :: Int -> Int\ntotal n = foldl' (\\t i -> (t * 3 + i) `mod` 1000003) 0 [1 .. n]",
    );
    let mut guest = module.instantiate().unwrap();
    let expected = (1..=50_000_000).fold(0i64, |total, i| (total * 3 + i) % 1_000_003);
    assert_eq!(guest.call::<i64>("total", (50_000_000,)).unwrap(), expected);
    assert!(guest.stats().optimised_functions > 0);
}

#[test]
fn a_c_function_that_the_library_lacks_comes_from_the_host() {
    let source = r#"
import Foreign.C
foreign import ccall unsafe "static mine.h triple" tripled :: CInt -> CInt
foreign import ccall "abs" absolute :: CInt -> CInt
size :: Int -> Int
size n = fromIntegral (absolute (tripled (fromIntegral n)))
"#;
    let module = (lazyvm::Engine::new().compile_haskell("C.hs", source)).unwrap();
    let refusal = module.instantiate().err().unwrap().to_string();
    assert!(
        refusal.starts_with("C.hs:3:") && refusal.contains("`triple`"),
        "{refusal}"
    );
    let setup = module.instance().function("triple", |n: i64| 3 * n);
    assert_eq!(
        setup.build().unwrap().call::<i64>("size", (-5,)).unwrap(),
        15
    );
}
