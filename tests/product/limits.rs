//! Limits stop a guest in every tier, even one that tries to catch the stop.

use crate::harness::{Scratch, TIERS};

fn stops(option: &str, expression: &str, status: i32, message: &str) {
    let source = format!(
        "import Control.Exception\n\
         main = putStr \"before\" >> (evaluate ({expression} :: Int) >>= print) `catch` \\e -> print (e :: SomeException)\n"
    );
    let scratch = Scratch::with("Guest.hs", source);
    for tier in TIERS {
        let run = scratch.run(&format!("run --tier {tier} {option} Guest.hs"));
        run.fails(status, message);
        assert_eq!(run.text(), "before", "{tier}");
    }
}

#[test]
fn heap() {
    stops(
        "--max-heap 16m",
        "length (reverse [1 :: Int ..])",
        251,
        "heap exhausted",
    );
}

#[test]
fn stack() {
    stops("--max-stack 4m", "foldr (-) 0 [1 ..]", 2, "stack overflow");
}

#[test]
fn time() {
    stops("--timeout 3", "until (== 1) (+ 2) 0", 124, "timed out");
}

#[test]
fn fuel() {
    stops("--fuel 100000", "until (== 1) (+ 2) 0", 124, "out of fuel");
}

#[test]
fn ctrl_c_raises_an_exception() {
    use std::io::{BufRead, BufReader, Read};
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Stdio};
    for wait in [
        "print (until (== 1) (+ 2) (0 :: Int))",
        "getLine >>= putStrLn",
        "threadDelay 600000000",
    ] {
        let source = format!(
            "import Control.Concurrent\nimport Control.Exception\nimport System.IO\n\
             main = (putStrLn \"ready\" >> hFlush stdout >> ({wait})) `finally` putStr \"cleaned\"\n"
        );
        let scratch = Scratch::with("Wait.hs", source);
        let mut command = Command::new(env!("CARGO_BIN_EXE_lazyvm"));
        command
            .args(["run", "--timeout", "60"])
            .arg(scratch.path("Wait.hs"));
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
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
