//! `lazyvm specialise`: what vanishes, what must not change, its options and its errors.

use crate::harness::{Run, Scratch, root};
use lazyvm_fleet::Pass;

const FUNCTIONS: &str = "\
import Control.Monad
import Data.IORef

power :: Int -> Int -> Int
power 0 _ = 1
power n x = x * power (n - 1) x

count :: Int -> Int -> Int
count acc n = if n == 0 then acc else count (acc + 1) (n - 1)

echo :: Int -> IO ()
echo line = getLine >>= \\text -> print line >> unless (null text) (echo (line + 1))

tally :: Int -> [Int] -> Int
tally start items = go start items
  where go total [] = total
        go total (_ : rest) = go (total + 2) rest

above :: [Int] -> Int -> IO Int
above limits x = do
  hits <- newIORef 0
  forM_ limits $ \\limit -> when (x > limit) (modifyIORef hits (+ 1))
  readIORef hits

small :: [Int]
small = [1, 2]

main :: IO ()
main = getContents >>= \\text -> print (power (length text + 2) 3, count 0 (length text))
";

/// A program that has been specialised.
struct Residual {
    scratch: Scratch,
    text: String,
}

impl Residual {
    /// Also checks that it prints what the file beside the source says.
    fn of(source: &str, flags: &str) -> (Residual, Run) {
        let (scratch, source) = (Scratch::new(), root().join(source));
        let args = ["specialise", source.to_str().unwrap(), "-o", "out.bc"];
        (scratch.run_with(args.into_iter().chain(flags.split_whitespace()), None)).prints("");
        let run = scratch.run("run out.bc");
        run.prints(&std::fs::read_to_string(source.with_extension("stdout")).unwrap());
        (Residual::in_folder(scratch), run)
    }

    fn in_folder(scratch: Scratch) -> Residual {
        let text = scratch
            .run("dis --library --no-positions out.bc")
            .text()
            .to_owned();
        Residual { scratch, text }
    }

    /// The globals whose names start so.
    fn code(&self, prefix: &str) -> String {
        let is_own = |it: &&str| it.lines().next().is_some_and(|line| line.contains(prefix));
        let code = Vec::from_iter(self.text.split("\n\n").filter(is_own)).join("\n");
        assert!(!code.is_empty(), "there is no {prefix}");
        code
    }

    #[track_caller]
    fn lacks(&self, prefix: &str, words: &[&str]) {
        let code = self.code(prefix);
        for word in words {
            assert!(!code.contains(word), "{word} is left in:\n{code}");
        }
    }
}

fn no_passes() -> String {
    let names = Vec::from_iter(Pass::ALL.iter().map(|pass| pass.name()));
    format!("--disable {}", names.join(","))
}

#[test]
fn the_counter_object_becomes_its_answer() {
    for flags in [String::new(), no_passes()] {
        let (residual, _) = Residual::of("examples/specialise/counter_object.hs", &flags);
        let answer = residual.code("Main.answer ");
        assert_eq!(answer.trim(), "export thunk Main.answer { return box 42 }");
        residual.lacks(" Main.", &["ref.", "fn(", "Counter"]);
    }
}

#[test]
fn the_cyclic_list_vanishes() {
    let (residual, _) = Residual::of("examples/specialise/cyclic.hs", &no_passes());
    residual.lacks(" Main.", &["ref.", "STRef", "Cell", "End"]);
}

#[test]
fn unification_loses_its_pattern_and_its_allocation() {
    let (residual, _) = Residual::of("examples/specialise/unify.hs", "");
    residual.lacks(" Main.", &["PVar", "PConst", "PNode"]);

    let (scratch, source) = (
        residual.scratch,
        root().join("examples/specialise/unify.hs"),
    );
    (scratch.run_with(
        ["compile", source.to_str().unwrap(), "-o", "whole.bc"],
        None,
    ))
    .prints("");
    let [before, after] = ["whole.bc", "out.bc"].map(|file| {
        (scratch.run(&format!("run --stats-json stats {file} 20000")))
            .prints("40000\n(20000, 3)\n");
        let stats: serde_json::Value = serde_json::from_slice(&scratch.read("stats")).unwrap();
        stats["allocated_bytes"].as_u64().unwrap()
    });
    assert!(2 * after < before, "{before} bytes before, {after} after");
}

#[test]
fn the_lazy_interpreter_leaves_no_syntax_tree() {
    let (residual, _) = Residual::of("examples/specialise/lazy.hs", &no_passes());
    let syntax = [
        "Number", "Variable", "Plus", "Minus", "Times", "Below", "Branch", "Invoke",
    ];
    residual.lacks(" Main.", &syntax);
    residual.lacks(
        " Main.",
        &["Definition", "Waiting", "Ready", "ref.", "\"total\""],
    );
    // The default input is a constant too. This one is not.
    (residual.scratch.run("run out.bc 15")).prints("56\n80793\n");
}

#[test]
fn interpreters_of_other_styles_leave_none_either() {
    let (residual, _) = Residual::of("tests/fixtures/specialise/interpreters.hs", "");
    residual.lacks(" Main.", &["Syn", "ref."]);
}

#[test]
fn references_keep_their_meaning_when_they_meet_dynamic_code() {
    for flags in [String::new(), no_passes()] {
        Residual::of("tests/fixtures/specialise/state.hs", &flags);
    }
}

#[test]
fn unneeded_failures_stay_unseen_and_shared_work_is_done_once() {
    let (_, run) = Residual::of("tests/fixtures/specialise/laziness.hs", "-O0");
    assert_eq!(run.stderr, "shared\nelement\n");
}

#[test]
fn lazy_patterns_still_stream() {
    let (residual, run) = Residual::of("tests/cases/stress/selector_span.hs", "");
    (residual.scratch.run("run --max-heap 8m out.bc")).prints(run.text());
}

#[test]
fn it_performs_no_io() {
    let source = "import System.IO.Unsafe\n\
                  n :: Int\nn = unsafePerformIO (writeFile \"early\" \"\" >> return 1)\n\
                  main :: IO ()\nmain = writeFile \"late\" \"\" >> print n\n";
    let scratch = Scratch::with("Main.hs", source);
    let files = || ["early", "late"].map(|name| scratch.path(name).exists());
    scratch.run("specialise Main.hs -o out.bc").prints("");
    assert_eq!(files(), [false; 2]);
    scratch.run("run out.bc").prints("1\n");
    assert_eq!(files(), [true; 2]);
}

#[test]
fn fleet_and_bytecode_can_be_specialised() {
    let source = std::fs::read(root().join("examples/exceptions.fleet")).unwrap();
    let scratch = Scratch::with("in.fleet", source);
    let expected = scratch.run("run in.fleet");
    scratch.run("compile in.fleet -o in.bc").prints("");
    for file in ["in.fleet", "in.bc"] {
        (scratch.run(&format!("specialise {file} -o out.bc"))).prints("");
        scratch.run("run out.bc").prints(expected.text());
    }
    (scratch.run("specialise in.bc -o out.bc --entry f")).fails(2, "needs Haskell source");
}

#[test]
fn an_entry_is_exported_and_main_still_runs() {
    for argument in ["n=3", "1=length(0:small)"] {
        let scratch = Scratch::with("Main.hs", FUNCTIONS);
        let line = format!("specialise Main.hs -o out.bc --entry power --static {argument}");
        scratch.run(&line).prints("");
        scratch.run("run out.bc").prints("(9,0)\n");
        let module = lazyvm::Engine::new().load(scratch.path("out.bc")).unwrap();
        assert_eq!(Vec::from_iter(module.exports()), [("power", "Int -> Int")]);
        let cube: i64 = module.instantiate().unwrap().call("power", (5,)).unwrap();
        assert_eq!(cube, 125);
        Residual::in_folder(scratch).lacks("Main.power$specialised", &["case", "switch"]);
    }
}

#[test]
fn an_entry_needs_no_main() {
    let library = format!(
        "module Lib where\n{}",
        FUNCTIONS.split("main ::").next().unwrap()
    );
    let scratch = Scratch::with("Lib.hs", library);
    (scratch.run("specialise Lib.hs -o out.bc --entry above --static limits=[2,4,8]")).prints("");
    let module = lazyvm::Engine::new().load(scratch.path("out.bc")).unwrap();
    let hits: i64 = module.instantiate().unwrap().call("above", (5,)).unwrap();
    assert_eq!(hits, 2);
    Residual::in_folder(scratch).lacks(" Lib.", &["ref.", "`:`"]);
}

#[test]
fn an_endless_specialisation_names_the_function_and_the_argument() {
    let scratch = Scratch::with("Main.hs", FUNCTIONS);
    for (entry, argument, place, function, name) in [
        ("count", "acc=0", "Main.hs:9:", "count", "acc"),
        ("power", "n=-1", "Main.hs:5:", "power", "n"),
        ("echo", "1=0", "Main.hs:12:", "echo", "line"),
        ("tally", "start=0", "Main.hs:16:", "go", "total"),
    ] {
        let line = format!("specialise Main.hs -o out.bc --entry {entry} --static {argument}");
        let run = scratch.run(&line);
        run.fails(1, place);
        run.fails(1, &format!("specialisation of `{function}` does not end"));
        run.fails(1, &format!("argument 1 (`{name}`) keeps changing"));
        assert!(!scratch.path("out.bc").exists());
    }
}

#[test]
fn wrong_options_are_refused() {
    let scratch = Scratch::with("Main.hs", FUNCTIONS);
    for (options, status, message) in [
        ("--static n=1", 2, "--entry"),
        ("--entry power --static n", 2, "a Haskell expression"),
        ("--entry powr", 1, "`powr` is not in scope"),
        (
            "--entry power --static m=1",
            1,
            "no parameter `m`; it has `n`, `x`",
        ),
        ("--entry power --static 0=1", 1, "positions count from 1"),
        ("--entry power --static 3=1", 1, "takes only 2"),
        (
            "--entry power --static n=1 --static 1=2",
            1,
            "argument 1 is given twice",
        ),
        ("--entry power --static n=1+", 1, "<static n>:1:3"),
        (
            "--entry power --static n=True",
            1,
            "expected `Int`, found `Bool`",
        ),
    ] {
        (scratch.run(&format!("specialise Main.hs -o out.bc {options}"))).fails(status, message);
        assert!(!scratch.path("out.bc").exists());
    }
    scratch.run("specialise Main.hs").fails(2, "--output");
}

#[test]
fn binding_times_mark_the_source_and_give_reasons() {
    let scratch = Scratch::with("Main.hs", FUNCTIONS);
    let shows = |options: &str, expected: &str| {
        let run = scratch.run(&format!(
            "specialise Main.hs --show-binding-times {options}"
        ));
        assert!(
            run.text().contains(expected),
            "{}{}",
            run.text(),
            run.stderr
        );
    };
    shows(
        "--entry above --static limits=small",
        "   21 |   hits <- newIORef 0
      |   S       S
      = static reference
   22 |   forM_ limits $ \\limit -> when (x > limit) (modifyIORef hits (+ 1))
      |   S              S         D    D            S                S
      = dynamic: depends on an argument of the entry that --static does not give
",
    );
    shows("", "= dynamic: depends on the I/O at Main.hs:29:8");
}

#[test]
fn a_lazy_pattern_that_does_not_match_still_raises() {
    let source = "import Control.Exception
import System.Environment
main = do
  args <- getArgs
  let ~(first : _) = args
  outcome <- try (evaluate (sum (map length (replicate (length args + 2) first))))
  putStrLn (either (\\(PatternMatchFail _) -> \"no match\") show outcome)";
    let scratch = Scratch::with("Main.hs", source);
    assert_eq!(scratch.run("specialise Main.hs -o s.bc").status, 0);
    scratch.run("run s.bc").prints("no match\n");
    scratch.run("run s.bc abc").prints("9\n");
}
