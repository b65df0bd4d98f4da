//! `lazyvm bench`. No test here depends on a time that it measures.

use crate::harness::{Scratch, root};
use serde_json::Value;

const SUM: &str = "import System.Environment\nmain = getArgs >>= \\[n] -> print (length (reverse [1 .. read n :: Int]))";

fn saved(scratch: &Scratch, name: &str) -> Value {
    serde_json::from_slice(&scratch.read(name)).unwrap()
}

#[test]
fn variants_are_compared_and_events_repeat() {
    let scratch = Scratch::with("a<b>|.hs", SUM);
    let line = [
        "bench",
        "--runs",
        "5",
        "--count",
        "--json",
        "r.json",
        "--markdown",
        "r.md",
        "--html",
        "r.html",
    ];
    let against = [
        "--against",
        "-O0 --tier interp",
        "--against",
        "a<b>|.hs",
        "a<b>|.hs",
        "2000",
    ];
    let run = scratch.run_with([&line[..], &against].concat(), None);
    assert_eq!(run.status, 0, "{}", run.stderr);
    for part in [
        "95% interval",
        "warm-up",
        "unknown_calls",
        "over that of -O0 --tier interp",
    ] {
        assert!(run.text().contains(part), "{}", run.text());
    }
    let json = saved(&scratch, "r.json");
    let events = |index: usize| &json["entries"][index]["events"];
    assert_eq!(events(0), events(2));
    assert!(events(0)["evals"].as_u64().unwrap() < events(1)["evals"].as_u64().unwrap());
    assert_eq!(json["entries"][1]["runs"].as_array().unwrap().len(), 5);
    assert!(String::from_utf8_lossy(&scratch.read("r.md")).contains(r"| a\<b\>\|.hs 2000 |"));
    assert!(!String::from_utf8_lossy(&scratch.read("r.html")).contains("a<b>"));
    assert_eq!(scratch.run("bench r.json").text(), run.text());
}

#[test]
fn a_sweep_fits_allocation() {
    let run =
        Scratch::with("M.hs", SUM).run("bench --runs 1 --sweep 20000,40000,80000,160000 M.hs");
    let growth = run.text().split("Growth").nth(1).unwrap();
    assert!(growth.contains("n^1.00"), "{}", run.text());
}

#[test]
fn a_suite_reports_each_failure_and_gives_it_no_time() {
    let scratch = Scratch::with(
        "suite.tsv",
        "name\tnormal_args\tstdin\ngood\t3\t-\nwrong\t3\t-\nfails\tx\t-\nchanges\t\t-\necho\t\tgood.hs\n",
    );
    for name in ["good", "wrong", "fails"] {
        scratch.write(&format!("{name}.hs"), SUM);
    }
    scratch.write(
        "changes.hs",
        "main = appendFile \"log\" \"x\" >> readFile \"log\" >>= putStr",
    );
    scratch.write("echo.hs", "main = interact id");
    for (name, output) in [("good", "3\n"), ("wrong", "4\n"), ("echo", SUM)] {
        scratch.write(&format!("{name}.normal.out"), output);
    }
    let run = scratch.run("bench --runs 2 --json r.json .");
    for message in [
        "wrong 3, lazyvm: its output differs",
        "no parse",
        "changes, lazyvm: its output changes between runs",
    ] {
        run.fails(1, message);
    }
    let json = saved(&scratch, "r.json");
    let counts = json["entries"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["runs"].as_array().unwrap().len());
    assert_eq!(Vec::from_iter(counts), [2, 0, 0, 0, 2]);
    scratch
        .run("bench --only fails --json r.json .")
        .fails(1, "no parse");
    assert_eq!(saved(&scratch, "r.json"), json);
}

#[test]
fn the_first_version_of_results_opens_and_is_a_baseline() {
    let scratch = Scratch::with(
        "old.json",
        std::fs::read(root().join("tests/fixtures/bench1.json")).unwrap(),
    );
    let (mut json, run) = (
        saved(&scratch, "old.json"),
        scratch.run("bench --baseline old.json --json again.json old.json"),
    );
    assert!(
        run.status == 0 && run.text().contains("no difference: within the noise"),
        "{}",
        run.text()
    );
    assert_eq!(saved(&scratch, "again.json"), json);
    for run in json["entries"][0]["runs"].as_array_mut().unwrap() {
        run["wall_ms"] = (3.0 * run["wall_ms"].as_f64().unwrap()).into();
    }
    scratch.write("new.json", json.to_string());
    assert_eq!(scratch.run("bench --baseline old.json new.json").status, 3);
    assert_eq!(
        scratch
            .run("bench --baseline old.json --threshold 400 new.json")
            .status,
        0
    );
    scratch.write("new.json", r#"{"format": "lazyvm bench", "version": 2}"#);
    scratch
        .run("bench new.json")
        .fails(1, "version 2, which is newer");
}

#[test]
fn mistakes_say_what_to_do() {
    let scratch = Scratch::with("M.hs", SUM);
    let output = scratch
        .command()
        .env("PATH", "")
        .args(["bench", "--against", "ghc", "M.hs", "1"])
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("apt-get install ghc"));
    scratch
        .run("bench --against --tear M.hs 1")
        .fails(2, "--tear");
    scratch
        .run("bench --sweep 1,2 M.hs")
        .fails(2, "three sizes");
    scratch.run("bench .").fails(1, "suite.tsv");
}
