//! Optimisation across the borders of Haskell modules, and the progress of a slow compile.

use crate::harness::{Scratch, terminal};
use std::io::{Read, Write};
use std::process::Stdio;

/// An expression in `x` that is far larger than anything that is inlined unasked.
fn huge(terms: usize) -> String {
    let term = |n| format!("(if x > {n} then x * {n} else x - {n})");
    Vec::from_iter((0..terms).map(term)).join(" + ")
}

fn project(main: &str) -> Scratch {
    let marked = format!(
        "module Marked where
big :: Int -> Int
big x = {}
{{-# INLINE big #-}}
step :: Int -> Int
step x = {}
{{-# INLINE step #-}}
class Measure a where measure :: a -> Int
instance Measure Int where
  measure x = {}
  {{-# INLINE measure #-}}
instance Measure a => Measure (Maybe a) where
  measure = maybe 0 measure
  {{-# INLINE measure #-}}
",
        huge(300),
        huge(12),
        huge(13)
    );
    let users = format!(
        "module Users where
import Marked
apply :: (Int -> Int) -> Int -> Int
apply f x = f x + 1
large :: (Int -> Int) -> Int -> Int
large f x = if x == 0 then 0 else f x + {} + large f (x - 1)
total :: Measure a => [a] -> Int
total [] = 0
total (x : xs) = measure x + total xs
",
        huge(120)
    );
    let scratch = Scratch::with("Marked.hs", marked);
    scratch.write("Users.hs", users);
    let heading = "import Marked\nimport Users\nimport System.Environment\n";
    scratch.write(
        "Main.hs",
        format!("{heading}main = getArgs >>= \\a -> let n = length a in {main}\n"),
    );
    scratch
}

#[test]
fn a_marked_function_is_inlined_however_it_arrives() {
    let scratch = project(
        "print (big n + big (n + 1), large step (n + 9), large abs n, total [Just n], total [n])",
    );
    let listing = scratch.run("dis --no-positions Main.hs");
    assert!(listing.text().contains("fn Users.large"));
    let marked = |line: &&str| line.contains("Marked.");
    assert_eq!(listing.text().lines().find(marked), None);
}

#[test]
fn it_is_inlined_before_the_program_starts_too() {
    let scratch = project("print (big n + apply step n + measure (Just n))");
    let build = lazyvm_haskell::Build::new(
        &scratch.path("Main.hs"),
        &Default::default(),
        lazyvm_stdlib::library(),
    );
    let program = build.quick(&lazyvm_opt::Options {
        passes: lazyvm_fleet::PassSet::ALL,
        effort: lazyvm_opt::Effort::Quick,
        check_facts: false,
        verify: true,
    });
    let globals = program.unwrap().globals;
    let marked = globals
        .iter()
        .filter(|global| global.name.contains("Marked."));
    assert_eq!(Vec::from_iter(marked.map(|global| &*global.name)), [""; 0]);
}

#[test]
fn inlining_repeats_no_work_and_no_effect() {
    let shared = "module Shared where
import Data.IORef
import Debug.Trace
import System.IO.Unsafe
counter :: IORef Int
counter = unsafePerformIO (newIORef 0)
{-# NOINLINE counter #-}
next :: IO Int
next = modifyIORef counter (+ 1) >> readIORef counter
{-# INLINE next #-}
table :: (Int, Int)
table = (trace \"table\" 5, 6)
plus :: Int -> Int
plus = let n = trace \"plus\" 7 in \\x -> x + n + fst table
double :: Int -> Int
double x = x + x
{-# INLINE double #-}
";
    let scratch = Scratch::with("Shared.hs", shared);
    scratch.write(
        "Other.hs",
        "module Other where\nimport Shared\nother = (+ plus (fst table)) <$> next\n",
    );
    let main = "import Debug.Trace\nimport Other\nimport Shared
main = other >>= \\a -> next >>= \\b -> print (a, b, plus 1, double (trace \"argument\" (fst table)))\n";
    scratch.write("Main.hs", main);
    for flags in ["", "--tier opt"] {
        let run = scratch.run(&format!("run {flags} Main.hs"));
        run.prints("(18,2,13,10)\n");
        let mut traces = Vec::from_iter(run.stderr.lines());
        traces.sort_unstable();
        assert_eq!(traces, ["argument", "plus", "table"]);
    }
}

/// The source comes through a pipe, so the compile lasts until the test lets it end.
#[test]
fn a_slow_compile_shows_progress_on_a_terminal_only() {
    let (mut screen, terminal) = terminal();
    let start = |stderr: Stdio| {
        let mut command = Scratch::new().command();
        command
            .current_dir("/")
            .env("TERM", "xterm")
            .args(["run", "/dev/stdin"]);
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(stderr)
            .spawn()
            .unwrap()
    };
    let (piped, watched) = (start(Stdio::piped()), start(terminal.into()));
    let (mut shown, mut byte) = (Vec::new(), [0]);
    while !shown.ends_with(b"lazyvm: 2s [") {
        screen.read_exact(&mut byte).unwrap();
        shown.extend(byte);
    }
    for mut child in [piped, watched] {
        child
            .stdin
            .take()
            .unwrap()
            .write_all(b"main = print ()")
            .unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!(
            (&output.stdout[..], &output.stderr[..]),
            (&b"()\n"[..], &b""[..])
        );
    }
    // Reading fails once the terminal is closed.
    _ = screen.read_to_end(&mut shown);
    assert!(
        shown.ends_with(b"\r\x1b[2K"),
        "{:?}",
        String::from_utf8_lossy(&shown)
    );
}

#[test]
fn a_module_must_keep_the_promises_of_its_boot_file() {
    let scratch = Scratch::with("Main.hs", "import A\nimport B\nmain = print b");
    scratch.write("A.hs-boot", "module A where\na :: Int");
    scratch.write("B.hs", "module B where\nimport {-# SOURCE #-} A\nb = a + 1");
    scratch.write("A.hs", "module A where\nimport B\na :: Int\na = 1");
    scratch.run("run Main.hs").prints("2\n");
    scratch.write("A.hs", "module A where\nimport B\na :: Int\na = 2");
    scratch.run("run Main.hs").prints("3\n");
    scratch.write("A.hs", "module A where\nimport B\na = 'x'");
    scratch
        .run("run Main.hs")
        .fails(1, "`a` is not as the `hs-boot` file declares it");
}
