//! `lazyvm profile`.

use crate::harness::{Scratch, TIERS, check_all};
use serde_json::Value;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

fn json(scratch: &Scratch) -> Value {
    serde_json::from_slice(&scratch.read("p.json")).unwrap()
}

fn profile(source: &str, flags: &str) -> Value {
    let scratch = Scratch::with("Main.hs", source);
    let run = scratch.run(&format!("profile --json p.json {flags} Main.hs"));
    assert_eq!(run.status, 0, "{}", run.stderr);
    json(&scratch)
}

fn is_on(entry: &Value, line: usize) -> bool {
    let position = entry["position"].as_str().unwrap().to_owned() + ":";
    position.starts_with(&format!("Main.hs:{line}:"))
}

/// The line that builds the data ends in `-- here`. With each, what removes the leak, and what holds it.
const LEAKS: [(&str, &str, &str); 5] = [
    (
        "total :: [Int] -> Int\ntotal xs = foldl (+) 0 xs -- here\nmain = print (total [1 .. 300000])",
        "strictness,thunk-elim,fusion",
        "thunk",
    ),
    (
        "mean :: [Int] -> Int\nmean xs = sum xs `div` length xs\nmain = do\n  let xs = [1 .. 300000] -- here\n  print (mean xs)",
        "",
        "(:)",
    ),
    (
        "import qualified Data.Map as M\nimport Data.List\nbump :: M.Map Int Int -> Int -> M.Map Int Int\n\
         bump m k = M.insertWith (+) (k `mod` 9) k m -- here\nmain = print (foldl' bump M.empty [1 .. 300000])",
        "thunk-elim",
        "thunk",
    ),
    (
        "import Control.Monad.State.Strict\ntick :: Int -> State Int ()\ntick n = modify (+ n) -- here\n\
         main = print (execState (mapM_ tick [1 .. 300000]) 0)",
        "strictness,thunk-elim",
        "thunk",
    ),
    (
        "squares :: [Int]\nsquares = map (^ 2) [1 .. 300000] -- here\nmain = do\n  print (sum squares)\n  print (last squares)",
        "",
        "(:)",
    ),
];

#[test]
fn the_peak_of_each_classic_leak_is_the_line_that_built_it() {
    let runs = LEAKS
        .iter()
        .flat_map(|leak| ["auto --jit-sync", "opt"].map(|tier| (leak, tier)));
    check_all(runs.collect(), |(&(source, passes, kind), tier)| {
        let disable = if passes.is_empty() {
            String::new()
        } else {
            format!("--disable {passes}")
        };
        let json = profile(source, &format!("--tier {tier} {disable}"));
        let (first, line) = (
            &json["peak_heap"][0],
            1 + source
                .lines()
                .position(|it| it.ends_with("-- here"))
                .unwrap(),
        );
        let is_right = is_on(first, line)
            && first["bytes"].as_u64() > Some(3_000_000)
            && first["kinds"][0]["kind"] == kind;
        (!is_right).then(|| format!("{tier}: {source}\n{first}"))
    });
}

#[test]
fn the_path_starts_at_what_keeps_the_data() {
    let root =
        |leak: usize, flags| profile(LEAKS[leak].0, flags)["peak_heap"][0]["path"][0].to_string();
    assert!(
        root(4, "").contains("the top-level constant Main.squares"),
        "{}",
        root(4, "")
    );
    assert!(
        root(1, "--tier interp").contains("still needs"),
        "{}",
        root(1, "--tier interp")
    );
}

#[test]
fn thunks_are_counted_exactly_in_every_tier_and_across_collections() {
    let source = "{-# NOINLINE costly #-}\ncostly :: Int -> Int\ncostly n = length (show n)\n\
        cells :: Int -> [Int]\ncells 0 = []\ncells n = (:)\n  (costly n)\n  (cells (n - 1))\n\
        main = let xs = cells 30000 in print (length xs, sum (take 20000 xs), sum (take 5000 xs))";
    for tier in TIERS {
        let json = profile(
            source,
            &format!("--tier {tier} --nursery 64k --check-facts"),
        );
        let site = json["thunks"]
            .as_array()
            .unwrap()
            .iter()
            .find(|it| is_on(it, 7))
            .unwrap();
        let counts = ["built", "forced", "never_forced", "forced_more_than_once"]
            .map(|key| site[key].as_u64().unwrap());
        assert_eq!(counts, [30000, 20000, 10000, 5000], "{tier}");
    }
}

const BUSY: &str = "-- </script><img src=x onerror=alert(1)>\nimport System.IO\n\
    spin :: Int -> Int -> Int\nspin a n = if n == 0 then a else spin ((a * a + n) `mod` 1000003) (n - 1)\n\
    main = do\n  putStrLn \"ready\" >> hFlush stdout\n  print (spin 1 maxBound)";

#[test]
fn a_limit_leaves_a_profile_with_the_time_in_inlined_code() {
    for tier in TIERS {
        let scratch = Scratch::with("Main.hs", BUSY);
        let run = scratch.run(&format!("profile --tier {tier} --fuel 8000000 --json p.json --html p.html --folded p.txt Main.hs"));
        run.fails(124, "Main.hs:4");
        assert_eq!(run.text(), "ready\n");
        let json = json(&scratch);
        assert!(
            is_on(&json["lines"][0], 4) && json["functions"][0]["name"] == "Main.spin",
            "{tier}: {json}"
        );
        let [page, folded] =
            ["p.html", "p.txt"].map(|name| String::from_utf8(scratch.read(name)).unwrap());
        assert!(page.contains("-- &lt;/script&gt;&lt;img") && !page.contains("<img"));
        assert!(
            folded.contains("Main.spin")
                && folded.lines().all(|line| line
                    .rsplit_once(' ')
                    .unwrap()
                    .1
                    .parse::<u64>()
                    .is_ok())
        );
    }
    let scratch = Scratch::with(
        "Main.hs",
        "xs = [1 ..] :: [Int]\nmain = print (length xs, head xs + sum xs)",
    );
    scratch
        .run("profile --max-heap 16m --json p.json Main.hs")
        .fails(251, "heap exhausted");
    assert!(json(&scratch)["peak_heap"][0]["bytes"].as_u64() > Some(6_000_000));
}

#[test]
fn ctrl_c_leaves_a_profile() {
    let scratch = Scratch::with("Main.hs", BUSY);
    let mut command = scratch.command();
    let mut child = command
        .args(["profile", "--json", "p.json", "Main.hs"])
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    BufReader::new(child.stdout.take().unwrap())
        .read_line(&mut String::new())
        .unwrap();
    // SAFETY: the child has not been waited for.
    unsafe { libc::kill(child.id() as i32, libc::SIGINT) };
    assert!(!child.wait().unwrap().success());
    assert_eq!(json(&scratch)["version"], 1);
}

#[test]
fn bytecode_has_its_positions() {
    let scratch = Scratch::with("Main.hs", LEAKS[4].0);
    scratch.run("compile Main.hs -o main.bc").prints("");
    assert_eq!(
        scratch
            .run("profile --only heap --json p.json main.bc")
            .status,
        0
    );
    assert!(is_on(&json(&scratch)["peak_heap"][0], 2));
}

#[test]
fn run_names_its_code_for_perf() {
    let scratch = Scratch::with("Main.hs", BUSY);
    let mut command = scratch.command();
    command
        .args("run --perf-map --fuel 100000 Main.hs".split(' '))
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let mut child = command.spawn().unwrap();
    let path = format!("/tmp/perf-{}.map", child.id());
    child.wait().unwrap();
    let map = std::fs::read_to_string(&path).unwrap();
    std::fs::remove_file(path).unwrap();
    assert!(
        map.lines()
            .any(|line| line.contains(" Main.spin") && line.ends_with("[tier 2]")),
        "{map}"
    );
}
