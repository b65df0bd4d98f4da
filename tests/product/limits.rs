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
    stops("--max-heap 16m", "length (reverse [1 :: Int ..])", 251, "heap exhausted");
}

#[test]
fn stack() {
    stops("--max-stack 4m", "foldr (-) 0 [1 ..]", 2, "stack overflow");
}

#[test]
fn time() {
    stops("--timeout 0.2", "until (== 1) (+ 2) 0", 124, "timed out");
}

#[test]
fn a_chain_of_updates_needs_no_stack() {
    let source = "every :: [Bool] -> Bool\nevery = fold (&&) True where\n  fold f z xs = case xs of { [] -> z; y : ys -> f y (fold f z ys) }\n\
                  main = print (every (replicate 300000 True))\n";
    let scratch = Scratch::with("Every.hs", source);
    for tier in TIERS {
        scratch.run(&format!("run -O0 --tier {tier} --max-stack 256k Every.hs")).prints("True\n");
    }
}

#[test]
fn a_closure_may_capture_more_than_a_header_counts() {
    let (vals, ints) = (0..2500, 0..100);
    let mut text = String::from("entry fn main(_) {\n");
    vals.clone().for_each(|n| text += &format!("v{n} = #0(box {n})\n"));
    ints.clone().for_each(|n| text += &format!("i{n} = int.add({n}, 1)\n"));
    text += "t = thunk {\ns = 0\n";
    ints.for_each(|n| text += &format!("s = int.add(s, i{n})\n"));
    vals.clone().for_each(|n| text += &format!("s = int.add(s, con.tag(v{n}))\n"));
    text += "case v2499 { #0(n) -> return box int.add(s, int.unbox(n)) } }\n";
    text += "sys.collect()\ndigits = integer.show(eval t)\nio.write(1, digits, 0, bytes.length(digits))\nreturn #0 }\n";
    let scratch = Scratch::with("wide.fleet", text);
    for tier in TIERS {
        scratch.run(&format!("run -O0 --gc-stress --tier {tier} wide.fleet")).prints(&(5050 + 2499).to_string());
    }
}
