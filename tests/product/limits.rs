//! Limits stop a guest in every tier, even one that tries to catch the stop.

use crate::harness::{Scratch, TIERS, check_all, root};
use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;

/// A folder with `tests/limits/Runaway.hs` as bytecode, and a named pipe that nobody writes.
fn runaway() -> Scratch {
    static BYTECODE: LazyLock<Vec<u8>> = LazyLock::new(|| {
        let source = std::fs::read(root().join("tests/limits/Runaway.hs")).unwrap();
        let scratch = Scratch::with("Runaway.hs", source);
        scratch.run("compile Runaway.hs -o Runaway.bc").prints("");
        scratch.read("Runaway.bc")
    });
    let scratch = Scratch::with("Runaway.bc", &*BYTECODE);
    assert!(shell(&scratch, "mkfifo pipe").wait().unwrap().success());
    scratch
}

/// Starts a command line, in which `$0` is lazyvm, with a pipe for each stream.
fn shell(scratch: &Scratch, line: &str) -> Child {
    Command::new("sh")
        .args(["-c", line, env!("CARGO_BIN_EXE_lazyvm")])
        .current_dir(scratch.path(""))
        .env("LAZYVM_CACHE", scratch.path("cache"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

/// The status and the errors of a child whose input stays open, and whose output is not read.
fn end_of(mut child: Child) -> (Option<i32>, String) {
    let (_stdin, mut errors) = (child.stdin.take(), String::new());
    (child.stderr.take().unwrap())
        .read_to_string(&mut errors)
        .unwrap();
    (child.wait().unwrap().code(), errors)
}

/// Checks that each way of running away is stopped, with all that was written flushed.
fn stops(option: &str, tiers: &[&str], ways: &str, (status, message): (i32, &str), peak_mb: i64) {
    let ways = |tier| ways.split(' ').map(move |way| (tier, way));
    check_all(tiers.iter().flat_map(ways).collect(), |(tier, way)| {
        let scratch = runaway();
        let run = scratch.run(&format!("run --tier {tier} {option} Runaway.bc {way}"));
        let right = (run.status, run.text()) == (status, "before")
            && scratch.read("log") == b"before"
            && run.stderr.contains(message)
            && run.peak_mb <= peak_mb;
        (!right).then(|| format!("{tier}, {way}: {run:?}"))
    });
}

const EXHAUSTED: (i32, &str) = (251, "heap exhausted");

#[test]
fn heap() {
    let (option, peak_mb) = ("--max-heap 64m", 2 * 64 + 32);
    stops(
        option,
        &TIERS,
        "list recursion array shift show",
        EXHAUSTED,
        peak_mb,
    );
    stops(
        option,
        &["auto"],
        "threads forks arrays power line",
        EXHAUSTED,
        peak_mb,
    );
}

#[test]
fn stack() {
    stops(
        "--max-stack 4m",
        &TIERS,
        "recursion",
        (2, "stack overflow"),
        150,
    );
}

#[test]
fn time() {
    stops(
        "--timeout 0.4",
        &TIERS,
        "loop show open sleep",
        (124, "timed out"),
        i64::MAX,
    );
}

#[test]
fn time_passes_while_a_pipe_is_empty_or_full() {
    let ways = |tier| ["read", "write"].map(|way| (tier, way));
    check_all(TIERS.into_iter().flat_map(ways).collect(), |(tier, way)| {
        let scratch = runaway();
        let line = format!("exec $0 run --tier {tier} --timeout 0.4 Runaway.bc {way}");
        let (status, errors) = end_of(shell(&scratch, &line));
        (status != Some(124) || scratch.read("log") != b"before")
            .then(|| format!("{tier}, {way}: {status:?} {errors}"))
    });
}

#[test]
fn fuel() {
    let ways = "loop recursion array power shift show gcd";
    stops("--fuel 1000000", &TIERS, ways, (124, "out of fuel"), 150);
}

/// Twenty scans of a million zero words are beyond the fuel, unless each stops at once.
#[test]
fn scans_burn_fuel_for_what_they_read() {
    for (scan, status) in [
        ("bytes.find(zeros, 0, 8000000, 0)", 0),
        ("bytes.find(zeros, 0, 8000000, 1)", 124),
        ("bytes.find_last(zeros, 0, 8000000, 0)", 0),
        ("bytes.find_last(zeros, 0, 8000000, 1)", 124),
        ("bytes.search(zeros, 0, 8000000, zeros, 0, 2)", 0),
        ("bytes.search(zeros, 0, 8000000, needle, 0, 2)", 124),
        ("bytes.count(zeros, 0, 8000000, 1)", 124),
        ("bytes.valid_utf8(zeros, 0, 8000000)", 124),
    ] {
        let scans = format!("{scan}\n").repeat(20);
        let text = format!(
            "const needle = \"ab\"\nentry fn main(_) {{ zeros = bytes.new(8000000)\n{scans} return #0 }}"
        );
        let scratch = Scratch::with("scan.fleet", text);
        for tier in ["interp", "opt"] {
            let run = scratch.run(&format!("run -O0 --fuel 1000000 --tier {tier} scan.fleet"));
            assert_eq!(run.status, status, "{scan}, {tier}: {}", run.stderr);
        }
    }
}

#[test]
fn the_defaults_fit_a_limit_on_address_space() {
    for (way, status) in [
        ("list", 251),
        ("recursion", 2),
        ("array", 251),
        ("power", 251),
    ] {
        let scratch = runaway();
        let line = format!("ulimit -v 900000; exec $0 run Runaway.bc {way}");
        let (found, errors) = end_of(shell(&scratch, &line));
        assert_eq!(found, Some(status), "{way}: {errors}");
    }
}

#[test]
fn a_tenth_of_the_address_space_can_be_live() {
    let source = "import Data.Array.IO\n\
                  main = mapM (\\i -> newArray (1, 131072) i :: IO (IOUArray Int Int)) [1 .. 200]\n  \
                  >>= mapM (`readArray` 1) >>= print . sum\n";
    let output = Scratch::with("Main.hs", source).shell("ulimit -v 2000000; lazyvm run Main.hs");
    assert_eq!(output, "20100\n");
}

#[test]
fn most_of_the_heap_limit_can_be_used() {
    // A cell has 24 bytes, so this is nine tenths of the limit, twice over.
    let source = "main = mapM_ (\\n -> let xs = build n [] in print (length xs, last xs)) [629000, 629001]\n\
                  build :: Int -> [Int] -> [Int]\nbuild 0 xs = xs\nbuild n xs = build (n - 1) (n : xs)\n";
    Scratch::with("Full.hs", source)
        .run("run --max-heap 16m Full.hs")
        .prints("(629000,629000)\n(629001,629001)\n");
}

#[test]
fn a_failed_write_is_an_error_and_a_closed_pipe_is_not() {
    let scratch = Scratch::with("Short.hs", "main = putStr \"short\"");
    scratch.write("Endless.hs", "main = putStr (cycle \"more \")");
    scratch.write(
        "File.hs",
        "import System.IO\nmain = openFile \"/dev/full\" WriteMode >>= (`hPutStr` \"short\")",
    );
    for line in ["Short.hs >/dev/full", "Endless.hs >/dev/full", "File.hs"] {
        let (status, errors) = end_of(shell(&scratch, &format!("exec $0 run {line}")));
        assert!(
            status == Some(1) && errors.contains("No space left"),
            "{line}: {errors}"
        );
    }
    let mut child = shell(&scratch, "exec $0 run Endless.hs");
    (child.stdout.take().unwrap())
        .read_exact(&mut [0; 5])
        .unwrap();
    assert_eq!(end_of(child), (Some(0), String::new()));
}

#[test]
fn ctrl_c_raises_an_exception() {
    let waits = [
        "print (until (== 1) (+ 2) (0 :: Int))",
        "getLine >>= putStrLn",
        "threadDelay 600000000",
    ];
    for (wait, option) in waits
        .iter()
        .flat_map(|wait| [(wait, ""), (wait, "--timeout 60")])
    {
        let source = format!(
            "import Control.Concurrent\nimport Control.Exception\nimport System.IO\n\
             main = (putStrLn \"ready\" >> hFlush stdout >> ({wait})) `finally` putStr \"cleaned\"\n"
        );
        let scratch = Scratch::with("Wait.hs", source);
        let mut child = shell(&scratch, &format!("exec $0 run {option} Wait.hs"));
        let (mut stdout, mut text) = (BufReader::new(child.stdout.take().unwrap()), String::new());
        stdout.read_line(&mut text).unwrap();
        // SAFETY: the process is our child, and has not been reaped.
        unsafe { libc::kill(child.id() as i32, libc::SIGINT) };
        stdout.read_to_string(&mut text).unwrap();
        assert_eq!(
            (text.as_str(), child.wait().unwrap().signal()),
            ("ready\ncleaned", Some(libc::SIGINT)),
            "{wait}"
        );
    }
}

#[test]
fn retrying_from_a_handler_needs_no_stack() {
    let source = "import Control.Exception\ngo :: Int -> IO ()\ngo 0 = putStr \"done\"\n\
                  go n = throwIO Overflow `catch` \\e -> if e == Overflow then mask_ (go (n - 1)) else return ()\n\
                  main = go 30000\n";
    let scratch = Scratch::with("Retry.hs", source);
    for tier in TIERS {
        scratch
            .run(&format!("run --tier {tier} --max-stack 64k Retry.hs"))
            .prints("done");
    }
}

#[test]
fn a_thunk_that_is_not_updated_still_drops_its_variables() {
    let text = "passes(\"update-avoidance\")
        fn from(n: int) { return #1(box n, thunk { return from(int.add(n, 1)) }) }
        fn skip(n: int, list) {
          case eval list { #1(_, rest) -> if int.eq(n, 0) { return #0 } else { return skip(int.sub(n, 1), rest) } }
        }
        entry fn main(_) {
          list = from(0)
          holder = ref.new(once thunk { return skip(300000, list) })
          eval ref.read(holder)
          return ref.read(holder)
        }";
    let scratch = Scratch::with("once.fleet", text);
    for tier in TIERS {
        scratch
            .run(&format!("run -O0 --tier {tier} --max-heap 1m once.fleet"))
            .prints("");
    }
}

#[test]
fn a_chain_of_updates_needs_no_stack() {
    let source = "every :: [Bool] -> Bool\nevery = fold (&&) True where\n  fold f z xs = case xs of { [] -> z; y : ys -> f y (fold f z ys) }\n\
                  main = print (every (replicate 300000 True))\n";
    let scratch = Scratch::with("Every.hs", source);
    for tier in TIERS {
        scratch
            .run(&format!("run -O0 --tier {tier} --max-stack 256k Every.hs"))
            .prints("True\n");
    }
}

#[test]
fn a_closure_may_capture_more_than_a_header_counts() {
    let (vals, ints) = (0..2500, 0..100);
    let mut text = String::from("entry fn main(_) {\n");
    vals.clone()
        .for_each(|n| text += &format!("v{n} = #0(box {n})\n"));
    ints.clone()
        .for_each(|n| text += &format!("i{n} = int.add({n}, 1)\n"));
    text += "t = thunk {\ns = 0\n";
    ints.for_each(|n| text += &format!("s = int.add(s, i{n})\n"));
    vals.clone()
        .for_each(|n| text += &format!("s = int.add(s, con.tag(v{n}))\n"));
    text += "case v2499 { #0(n) -> return box int.add(s, int.unbox(n)) } }\n";
    text += "sys.collect()\ndigits = integer.show(eval t)\nio.write(1, digits, 0, bytes.length(digits))\nreturn #0 }\n";
    let scratch = Scratch::with("wide.fleet", text);
    for tier in TIERS {
        scratch
            .run(&format!("run -O0 --gc-stress --tier {tier} wide.fleet"))
            .prints(&(5050 + 2499).to_string());
    }
}

#[test]
fn an_optimiser_out_of_budget_is_still_right() {
    let constructors: Vec<_> = (0..400).map(|n| format!("C{n} Int")).collect();
    let source = format!(
        "data T = {} deriving (Show, Read)\nmain = print (read \"C399 3\" :: T)\n",
        constructors.join(" | ")
    );
    Scratch::with("Wide.hs", source)
        .run("run --tier opt Wide.hs")
        .prints("C399 3\n");
}
