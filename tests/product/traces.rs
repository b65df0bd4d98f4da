//! The stack trace of an uncaught exception.

use crate::harness::{Scratch, TIERS};

const DEEP: &str = r#"import Control.Exception
{-# NOINLINE down #-}
down :: Int -> [Int] -> Int
down 0 xs = last xs + 1
down n xs = 1 + down (n - 1) xs `mod` 1000
{-# NOINLINE delayed #-}
delayed :: Int -> [Int]
delayed n = replicate n (if n > 0 then error "deep" else n)
main = (print (down 5000 (delayed 3)) `catch` \DivideByZero -> return ())
  `finally` (try (evaluate (head [])) >>= \r -> either (\(ErrorCall _) -> putStrLn "clean") return r)
"#;

#[test]
fn a_trace_has_positions_thunks_and_folded_frames_in_every_tier() {
    let scratch = Scratch::with("Main.hs", DEEP);
    for flags in TIERS
        .map(|tier| format!("--tier {tier}"))
        .into_iter()
        .chain(["-O0".into()])
    {
        let run = scratch.run(&format!("run {flags} Main.hs"));
        assert_eq!((run.status, run.text()), (1, "clean\n"));
        assert!(run.stderr.starts_with("Main.hs: deep\n"), "{}", run.stderr);
        // It has passed a handler for another type, and one that caught an exception of its own.
        let has = |parts: &[&str]| {
            run.stderr
                .lines()
                .any(|line| parts.iter().all(|part| line.contains(part)))
        };
        assert!(
            has(&["in a thunk made at Main.hs:8:"]),
            "{flags}: {}",
            run.stderr
        );
        assert!(
            has(&["Main.hs:5:", "000 times)"]) || has(&["Main.hs:5:", "(4999 times)"]),
            "{flags}: {}",
            run.stderr
        );
        assert!(run.stderr.lines().count() < 40, "{}", run.stderr);
    }
}

#[test]
fn a_caught_exception_leaves_no_trace() {
    let source = "import Control.Exception\nimport System.Exit\n\
        main = (error \"a\" `catch` \\(ErrorCall _) -> return ()) >> (exitWith (ExitFailure 1) `finally` return ())";
    let run = Scratch::with("Main.hs", source).run("run Main.hs");
    assert_eq!((run.status, &*run.stderr), (1, ""));
}

#[test]
fn fleet_has_traces_too() {
    let source = "fn f(n: int) -> int {\n  return int.quot(1, n) @\"t.ml\":2:10\n}\nentry fn main(_) {\n  sys.exit(f(0))\n  return #0\n}";
    let run = Scratch::with("t.fleet", source).run("run t.fleet");
    run.fails(1, "divide by zero\n  at t.ml:2:10, in f\n  in main\n");
}

#[test]
fn a_trace_starts_at_the_users_line() {
    let source = "import qualified Data.Map as M\nprice table item =\n  1 + table M.! item\n\
        main = print (sum (map (price (M.fromList [(1, 1)])) [1, 2]))";
    for flags in ["", "-O0"] {
        let run = Scratch::with("Main.hs", source).run(&format!("run {flags} Main.hs"));
        let mut frames = run.stderr.lines().filter(|line| line.starts_with("  at "));
        assert!(frames.next().unwrap().contains("Main.hs:"), "{run:?}");
        assert!(frames.all(|line| !line.contains("at lib:")), "{run:?}");
    }
}
