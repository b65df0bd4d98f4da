//! The commands, their options, and what they say about bad input.

use crate::harness::{Scratch, TIERS, root};
use serde_json::Value;

const SUM: &str = "main :: IO ()\nmain = print (sum [1 .. 100000 :: Int])\n";
const SUM_OUTPUT: &str = "5000050000\n";

fn stats(scratch: &Scratch, line: &str) -> Value {
    assert_eq!(
        scratch
            .run(&format!("run --stats-json stats.json {line}"))
            .status,
        0
    );
    serde_json::from_slice(&scratch.read("stats.json")).unwrap()
}

#[test]
fn bytecode_and_its_text_run_alone() {
    for level in ["", "-O0"] {
        let scratch = Scratch::with("Sum.hs", SUM);
        scratch
            .run(&format!("compile {level} Sum.hs -o sum.bc"))
            .prints("");
        std::fs::remove_file(scratch.path("Sum.hs")).unwrap();
        scratch.run("check sum.bc").prints("");
        scratch.run("run sum.bc").prints(SUM_OUTPUT);
        let text = scratch.run("dis sum.bc");
        scratch.write("sum.fleet", &text.stdout);
        scratch.run("run sum.fleet").prints(SUM_OUTPUT);
        scratch.run("compile -O0 sum.fleet -o again.bc").prints("");
        scratch.run("dis again.bc").prints(text.text());
    }
}

#[test]
fn released_bytecode_still_runs() {
    let fixture = root().join("tests/fixtures/version1.bc");
    for tier in TIERS {
        let run = Scratch::new().run_with(["run", "--tier", tier, fixture.to_str().unwrap()], None);
        run.prints(&std::fs::read_to_string(fixture.with_extension("stdout")).unwrap());
    }
}

#[test]
fn everything_after_the_file_belongs_to_the_program() {
    let scratch = Scratch::with(
        "Args.hs",
        "import System.Environment\nmain = getArgs >>= print\n",
    );
    scratch
        .run("run Args.hs --tier -O0 -- x --help")
        .prints("[\"--tier\",\"-O0\",\"--\",\"x\",\"--help\"]\n");
    scratch.run("run Args.hs -- x").prints("[\"--\",\"x\"]\n");
}

#[test]
fn modules_are_found_under_include_folders() {
    let scratch = Scratch::with(
        "Main.hs",
        "import Answer\nmain = print ((\\case n -> n) answer)\n",
    );
    std::fs::create_dir(scratch.path("lib")).unwrap();
    scratch.write("lib/Answer.hs", "module Answer where\nanswer = 42\n");
    scratch
        .run("run -XLambdaCase Main.hs")
        .fails(1, "Main.hs:1:");
    scratch.run("run -i lib Main.hs").fails(1, "LambdaCase");
    scratch
        .run("run -i lib -XLambdaCase Main.hs")
        .prints("42\n");
    scratch
        .run("run -XNoSuchThing Main.hs")
        .fails(2, "NoSuchThing");
}

#[test]
fn each_bad_file_has_its_own_message() {
    let scratch = Scratch::with("Sum.hs", SUM);
    scratch
        .run("run Missing.hs")
        .fails(1, "cannot read Missing.hs");
    scratch.run("compile Sum.hs -o sum.bc").prints("");
    let good = scratch.read("sum.bc");
    scratch.write("short.bc", &good[..good.len() / 2]);
    scratch.run("run short.bc").fails(1, "damaged");
    scratch.write("text.bc", SUM);
    scratch.run("check text.bc").fails(1, "not a bytecode file");
    scratch.write("bad.fleet", "entry fn main(_) {\n  return nowhere\n}\n");
    scratch.run("run bad.fleet").fails(1, "bad.fleet:2:10");
    scratch.write("wide.fleet", [0xff, 0xfe, b'e', 0]);
    scratch.run("run wide.fleet").fails(1, "UTF-16");
}

#[test]
fn a_source_error_shows_its_place_its_line_and_a_near_name() {
    let run = Scratch::with("Typo.hs", "main :: IO ()\nmain = print (lenght \"abc\")\n")
        .run("check Typo.hs");
    for part in ["Typo.hs:2:15", "main = print (lenght \"abc\")", "length"] {
        run.fails(1, part);
    }
    assert!(run.stdout.is_empty());
}

#[test]
fn a_failed_match_names_its_position() {
    let scratch = Scratch::with(
        "Partial.hs",
        "f :: Int -> Int\nf 0 = 1\nmain = print (f 2)\n",
    );
    scratch.run("run Partial.hs").fails(1, "Partial.hs:2:1");
}

#[test]
fn a_failed_compile_keeps_the_old_output() {
    let scratch = Scratch::with("Bad.hs", "main = 1 +\n");
    scratch.write("out.bc", "old");
    scratch.run("compile Bad.hs -o out.bc").fails(1, "Bad.hs:");
    assert_eq!(scratch.read("out.bc"), b"old");
}

#[test]
fn wrong_usage_is_status_2() {
    let scratch = Scratch::with("Sum.hs", SUM);
    scratch.run("run --tier fastest Sum.hs").fails(2, "fastest");
    scratch
        .run("run --disable nothing Sum.hs")
        .fails(2, "eval-elim");
    scratch.run("run --nursery big Sum.hs").fails(2, "64m");
    scratch.run("compile Sum.hs").fails(2, "OUT.bc");
}

#[test]
fn a_pass_that_has_run_cannot_be_disabled() {
    let scratch = Scratch::with("Sum.hs", SUM);
    scratch.run("compile Sum.hs -o all.bc").prints("");
    scratch
        .run("run --disable inlining all.bc")
        .fails(1, "`inlining` has already rewritten it");
    scratch
        .run("compile --disable inlining Sum.hs -o some.bc")
        .prints("");
    scratch
        .run("run --disable inlining some.bc")
        .prints(SUM_OUTPUT);
}

#[test]
fn stats_say_which_tiers_ran() {
    let scratch = Scratch::with("Sum.hs", SUM);
    for (tier, baseline, opt) in [
        ("interp", false, false),
        ("baseline", true, false),
        ("opt", false, true),
        ("auto", true, true),
    ] {
        let stats = stats(&scratch, &format!("--jit-sync --tier {tier} Sum.hs"));
        let compiled = |tier: &str| stats["functions"][tier].as_u64().unwrap() > 0;
        assert_eq!(
            (compiled("baseline"), compiled("opt")),
            (baseline, opt),
            "{tier}"
        );
        for key in [
            "wall_ms",
            "compile_ms",
            "jit_ms",
            "gc_ms",
            "allocated_bytes",
            "max_live_bytes",
        ] {
            assert!(stats[key].is_number(), "{key}");
        }
        assert_eq!(
            (&stats["modules_compiled"], &stats["events"]),
            (&Value::from(1), &Value::Null)
        );
    }
}

#[test]
fn every_tier_counts_the_same_events() {
    let text = "entry fn main(_) {
        loop go(i: int) {
          if int.lt(i, 5000) {
            t = thunk { box i }
            f = fn(x) { eval t }
            pair = #0(f, t)
            case pair { #0(g, u) -> { v = g(#0)  w = eval u  jump go(int.add(int.unbox(w), 1)) } }
          } else { return #0 }
        }
        jump go(0)
      }";
    let scratch = Scratch::with("count.fleet", text);
    let expected = serde_json::json!({
        "evals": 10000, "thunks": 5000, "updates": 5000, "boxes": 5000, "unboxes": 5000,
        "checks": 10000, "unknown_calls": 5000, "closures": 5000,
    });
    for tier in TIERS {
        assert_eq!(
            stats(&scratch, &format!("-O0 --count --tier {tier} count.fleet"))["events"],
            expected,
            "{tier}"
        );
    }
}

#[test]
fn a_program_that_gets_hot_repeats_no_effect_and_loses_no_input() {
    let spin = "print (length (filter even [1 .. 30000000 :: Int]))";
    for effect in ["return ()", "hFlush stdout", "appendFile \"log\" \"x\""] {
        let source = format!(
            "import System.IO\nmain = getLine >>= putStrLn >> {effect} >> {spin} >> getContents >>= putStr\n"
        );
        let scratch = Scratch::with("Echo.hs", source);
        scratch.write("input", "first\nsecond\n");
        scratch.write("log", "");
        scratch
            .run_with(["run", "Echo.hs"], Some(&scratch.path("input")))
            .prints("first\n15000000\nsecond\n");
        assert_eq!(
            scratch.read("log").len(),
            usize::from(effect.contains("log"))
        );
    }
}

#[test]
fn a_loop_that_never_returns_moves_up() {
    let scratch = Scratch::with(
        "spin.fleet",
        "entry fn main(_) { loop go(i: int) { jump go(int.add(i, 1)) } jump go(0) }",
    );
    scratch
        .run("run -O0 --jit-sync --timeout 0.5 --stats-json stats.json spin.fleet")
        .fails(124, "timed out");
    let stats: Value = serde_json::from_slice(&scratch.read("stats.json")).unwrap();
    assert_eq!(
        stats["functions"],
        serde_json::json!({"baseline": 1, "opt": 1})
    );
}

#[test]
fn a_value_of_the_wrong_kind_is_a_fault_in_every_tier() {
    let faults = [
        ("x = box 1  return x(#0)", "not a function"),
        (
            "f = fn(a) { return a }  case f { #0(a) -> return a }",
            "no alternative",
        ),
        (
            "t = thunk { box 1 }  case t { #0 -> return #0  _ -> return #1 }",
            "no alternative",
        ),
        (
            "p = #0(#0)  case p { #0(a, b) -> return b }",
            "no alternative",
        ),
        ("return box int.unbox(box 1.5)", "int.unbox"),
        ("return array.index(bytes.new(64), 0)", "array.index"),
        ("return ref.read(#0)", "ref.read"),
        (
            "rec { t = thunk { return t } }  return eval t",
            "a thunk was found",
        ),
    ];
    for (body, message) in faults {
        let scratch = Scratch::with("bad.fleet", format!("entry fn main(_) {{ {body} }}"));
        for tier in TIERS {
            scratch
                .run(&format!("run -O0 --tier {tier} bad.fleet"))
                .fails(1, message);
        }
    }
}

#[test]
fn check_facts_catches_an_untrue_fact() {
    let scratch = Scratch::with(
        "twice.fleet",
        "entry fn main(_) { t = once thunk { box 1 }  a = eval t  b = eval t  return #0 }",
    );
    for tier in TIERS {
        scratch
            .run(&format!("run -O0 --tier {tier} twice.fleet"))
            .prints("");
        scratch
            .run(&format!("run -O0 --check-facts --tier {tier} twice.fleet"))
            .fails(1, "evaluated twice");
    }
}

#[test]
fn a_report_goes_where_it_was_asked_to_and_destroys_nothing() {
    use std::os::unix::fs::PermissionsExt;
    let source =
        "import System.Directory\nmain = putStrLn \"hello\" >> setCurrentDirectory \"sub\"";
    let scratch = Scratch::with("Main.hs", source);
    std::fs::create_dir(scratch.path("sub")).unwrap();
    let has_report = |name, start: &str| {
        let text = String::from_utf8(scratch.read(name)).unwrap();
        assert!(
            text.starts_with(start) && text.contains("wall_ms"),
            "{text}"
        );
    };

    scratch.write("s.json", "old");
    let mode = std::fs::Permissions::from_mode(0o640);
    std::fs::set_permissions(scratch.path("s.json"), mode).unwrap();
    std::os::unix::fs::symlink("s.json", scratch.path("link")).unwrap();
    (scratch.run("run --stats-json link Main.hs")).prints("hello\n");
    has_report("s.json", "{");
    let mode = scratch.path("s.json").metadata().unwrap().permissions();
    assert_eq!(mode.mode() & 0o777, 0o640);

    for (redirection, start) in [
        ("/dev/stdout Main.hs >>log", "earlier\nhello\n{"),
        ("/dev/fd/3 Main.hs 3>>log", "earlier\n{"),
    ] {
        scratch.write("log", "earlier\n");
        scratch.shell(&format!("lazyvm run --stats-json {redirection}"));
        has_report("log", start);
    }
}

#[test]
fn a_script_runs_without_a_command_and_knows_its_file() {
    let source =
        "import System.Environment\nmain = getArgs >>= print >> getExecutablePath >>= putStr";
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("bin")).unwrap();
    scratch.write("bin/script", source);
    let path = scratch.path("bin/script").canonicalize().unwrap();
    (scratch.run("bin/script --help")).prints(&format!("[\"--help\"]\n{}", path.display()));
    scratch.run("rnu").fails(2, "unrecognized subcommand");
}

#[test]
fn a_namesake_in_its_own_place_hides_no_module() {
    let scratch = Scratch::new();
    std::fs::create_dir_all(scratch.path("App/Data")).unwrap();
    scratch.write(
        "App/Data/Char.hs",
        "module App.Data.Char where\nseven = 7 :: Int",
    );
    scratch.write(
        "App/Main.hs",
        "module App.Main where\nimport App.Data.Char\nimport Data.Char\nmain = print (chr seven)",
    );
    scratch.run("run -i . App/Main.hs").prints("'\\a'\n");
}

#[test]
fn a_thrown_limit_has_the_status_of_that_limit() {
    for (limit, status) in [("StackOverflow", 2), ("HeapOverflow", 251)] {
        let source = format!("import Control.Exception\nmain = throwIO {limit}");
        (Scratch::with("Main.hs", source).run("run Main.hs")).fails(status, " overflow");
    }
}

#[test]
fn the_time_limit_stops_a_compile() {
    let scratch = Scratch::with("Main.hs", "{-# LANGUAGE CPP #-}\n#include \"pipe\"\n");
    let script = "mkfifo pipe; lazyvm run --timeout 0.05 Main.hs 2>&1; echo $?";
    assert_eq!(scratch.shell(script), "Main.hs: timed out\n124\n");
}

#[test]
fn bytecode_is_known_by_its_content() {
    let scratch = Scratch::with("Main.hs", "main = print 1");
    for name in ["hello", "HELLO.BC", "hello.hs"] {
        scratch
            .run(&format!("compile Main.hs -o {name}"))
            .prints("");
        scratch.run(&format!("run {name}")).prints("1\n");
    }
}
