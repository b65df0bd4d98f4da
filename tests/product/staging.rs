//! Code that a program makes while it runs. Its meaning is tested by `tests/cases/staging`.

use crate::harness::{Run, Scratch, check_all, root};

fn program(declarations: &str) -> Scratch {
    let head = "{-# LANGUAGE ScopedTypeVariables, Staging #-}\nimport Lazyvm.Code\n";
    Scratch::with("Main.hs", format!("{head}{declarations}\n"))
}

const POWER: &str = "power :: Int -> Code (Int -> Int)
power 0 = [|| const 1 ||]
power n = [|| \\x -> x * $$(power (n - 1)) x ||]";

fn allocated_bytes(scratch: &Scratch) -> u64 {
    let stats: serde_json::Value = serde_json::from_slice(&scratch.read("stats.json")).unwrap();
    stats["allocated_bytes"].as_u64().unwrap()
}

#[test]
fn the_modal_rules_reject() {
    let rejected = [
        // There is no `a -> Code a`.
        (
            "f x = [|| x ||]",
            "3:11: error: `x` is bound at stage 0, but is used at stage 1",
        ),
        // The power function with its recursive call left at the later stage.
        (
            "f n = [|| \\x -> x * run (f (n - 1)) x ||]",
            "`n` is bound at stage 0, but is used at stage 1",
        ),
        (
            "f = [|| g ||] where g = 1",
            "`g` is bound at stage 0, but is used at stage 1",
        ),
        (
            "f = [|| \\x -> $$(lift x) ||]",
            "`x` is bound at stage 1, but is used at stage 0",
        ),
        (
            "f = [|| \\x -> [|| x ||] ||]",
            "`x` is bound at stage 1, but is used at stage 2",
        ),
        (
            "f x = [|| [|| x ||] ||]",
            "`x` is bound at stage 0, but is used at stage 2",
        ),
        (
            "f c = [|| [|| $$c ||] ||]",
            "`c` is bound at stage 0, but is used at stage 1",
        ),
        // Open code, which `run` could meet out of scope.
        (
            "f = [|| \\x -> $$(run [|| x ||]) ||]",
            "`x` is bound in another quote at stage 1, but is used at stage 1",
        ),
        ("f c = $$c", "this splice is at stage 0"),
        ("f c = [|| $$($$c) ||]", "this splice is at stage 0"),
        (
            "f = [|| \\(x :: a) -> $$(undefined :: Code a) ||]",
            "the type variable `a` is bound inside a quote",
        ),
        ("f = [|| not $$([|| 'c' ||]) ||]", "Char"),
        ("f = [|| $$'c' ||]", "Code"),
        ("f = lift not", "Lift (Bool -> Bool)"),
        ("data F = F (Int -> Int) deriving Lift", "Lift (Int -> Int)"),
        ("f = [|| 1", "`||]`"),
        ("f [|| x ||] = x", "error"),
    ];
    check_all(rejected.to_vec(), |(declaration, message)| {
        let run = program(&format!("{declaration}\nmain = return ()")).run("run Main.hs");
        let is_right = run.status == 1 && run.stderr.contains(message);
        (!is_right).then(|| format!("{declaration}: {}", run.stderr))
    });
    let plain = Scratch::with("Main.hs", "main = print [|| 1 ||]\n");
    plain.run("run Main.hs").fails(1, "Staging");
}

#[test]
fn splices_are_gone_from_the_code_that_is_shown() {
    let scratch = program(&format!("{POWER}\nmain = putStr (showCode (power 6))"));
    for flags in ["", "--tier interp", "--tier opt"] {
        let run = scratch.run(&format!("run {flags} Main.hs"));
        let text = run.text();
        assert_eq!(text.matches("fn ").count(), 1, "{text}");
        assert!((5..=6).contains(&text.matches("int.mul").count()), "{text}");
        lazyvm_fleet::parse("shown.fleet", text).unwrap();
    }
    let naive = scratch.run("run -O0 Main.hs");
    assert_eq!(
        naive.text().matches("\nfn Main.power$code").count(),
        5,
        "{}",
        naive.text()
    );
    let constant = program("main = putStr (showCode (lift (42 :: Int)))").run("run Main.hs");
    assert!(constant.text().contains("box 42"), "{}", constant.text());
}

#[test]
fn generated_loops_do_not_allocate_however_the_program_was_compiled() {
    let source = std::fs::read(root().join("tests/fixtures/Imperative.hs")).unwrap();
    let scratch = Scratch::with("Main.hs", source);
    scratch.run("compile Main.hs -o main.bc").prints("");
    for how in ["Main.hs", "--tier opt --check-facts Main.hs", "main.bc"] {
        let run = scratch.run(&format!("run --stats-json stats.json {how}"));
        run.prints("498503\n");
        assert!(allocated_bytes(&scratch) < 1 << 20, "{how}");
    }
}

#[test]
fn bytecode_and_text_need_no_source() {
    for flags in ["", "-O0"] {
        let main = "main = getLine >>= \\n -> print (sum (map (run (power (read n))) [1 .. 9000]))";
        let scratch = program(&format!("{POWER}\n{main}"));
        scratch
            .run(&format!("compile {flags} Main.hs -o power.bc"))
            .prints("");
        std::fs::remove_file(scratch.path("Main.hs")).unwrap();
        scratch.write("power.fleet", scratch.run("dis power.bc").stdout);
        scratch.write("input", "2\n");
        for file in ["power.bc", "power.fleet"] {
            let run = scratch.run_with(["run", file], Some(&scratch.path("input")));
            run.prints("243040501500\n");
        }
    }
}

fn churn(flags: &str, count: u32, period: u32) -> Run {
    let (file, numbers) = (
        root().join("tests/fixtures/Churn.hs"),
        [count, period].map(|n| n.to_string()),
    );
    let options = ["run"].into_iter().chain(flags.split_whitespace());
    let args = [file.to_str().unwrap(), &numbers[0], &numbers[1]];
    let run = Scratch::new().run_with(options.chain(args), None);
    run.prints("(21,True)\n");
    run
}

#[test]
fn dropped_code_is_freed() {
    let [few, many] = [5_000, 100_000].map(|count| churn("--jit-sync", count, count / 70).peak_mb);
    assert!(many <= few + 8, "{many} MB against {few} MB");
}

#[test]
fn freed_code_is_never_reached() {
    let modes = [
        "--tier interp --max-heap 4m",
        "--tier baseline --max-heap 4m",
        "--tier opt --gc-stress --check-facts",
        "--jit-sync --jit-thresholds 1,2 --gc-stress",
        "-O0 --jit-thresholds 2,3 --gc-stress",
    ];
    check_all(modes.to_vec(), |flags| {
        churn(flags, 700, 10).stderr.lines().next().map(Into::into)
    });
}

#[test]
fn a_guard_a_call_a_frame_or_a_trace_never_outlives_its_code() {
    let file = root().join("tests/fixtures/Stale.hs");
    for flags in [&["--jit-sync"][..], &["--jit-sync", "-O0"]] {
        let args = [&["run"], flags, &[file.to_str().unwrap()]].concat();
        let run = Scratch::new().run_with(args, None);
        assert_eq!(run.text(), "True\n41\n42\n284000\n288860\n");
        run.fails(1, "Stale.hs:25:29");
    }
}

#[test]
fn code_that_started_cold_is_optimised_once_hot() {
    let allocated = |cold: u32| {
        let main = format!(
            "main = do
  print (sum [run [|| $$(lift k) + 1 ||] | k <- [1 .. {cold} :: Int]])
  print (foldl (\\s x -> s + f x) 0 [1 .. 200000]) where f = run (power 30)"
        );
        let scratch = program(&format!("{POWER}\n{main}"));
        assert_eq!(
            scratch
                .run("run --jit-sync --stats-json stats.json Main.hs")
                .status,
            0
        );
        allocated_bytes(&scratch)
    };
    let [at_once, later] = [1, 1000].map(allocated);
    assert!(later < at_once + (8 << 20), "{later} against {at_once}");
}

#[test]
fn limits_hold_while_code_is_made_and_run() {
    let endless = program("main = print (length (run (lift [1 :: Int ..])))");
    endless.run("run --max-heap 16m Main.hs").fails(251, "heap");
    let kept = format!("{POWER}\nmain = print (keep 1 [])
keep n fs = let f = run (power (n `mod` 50)) in f `seq` if n < 0 then sum (map ($ 1) fs) else keep (n + 1) (f : fs)");
    program(&kept)
        .run("run --max-heap 16m Main.hs")
        .fails(251, "heap");
    let spin = program(
        "main = print (run [|| let go n = if n < 0 then n else go (n + 1 :: Integer) in go ||] 0)",
    );
    spin.run("run --fuel 100000 Main.hs").fails(124, "fuel");
}

#[test]
fn a_trace_names_the_quote() {
    let scratch = program(
        "f :: Code (Int -> Int)\nf = [|| \\x -> 1 + head (drop x [1]) ||]\nmain = getLine >>= print . run f . read",
    );
    scratch.write("input", "3\n");
    let run = scratch.run_with(["run", "Main.hs"], Some(&scratch.path("input")));
    run.fails(1, "Main.hs:4:");
}

#[test]
fn fleet_can_make_code_and_cannot_misuse_it() {
    let text = "data Quote(val, val) | Constant(val)
        data Nil | Cons(val, val)
        [template] fn add(n, x) { return box int.add(int.unbox(eval n), int.unbox(eval x)) }
        fn plain(n, x) { return eval x }
        fn meaning(x) { return box 'M' }
        const endless = Cons(one, endless)
        const one = Constant(box 1)
        fn try(code) {
          f = eval code.compile(code, meaning)
          io.put_char(1, int.unbox(f(box 'a')))
          return #0
        }
        entry fn main(_) {
          io try(Quote(add, Cons(one, Nil)))
          io try(Quote(plain, Cons(one, Nil)))
          io try(Quote(add, endless))
          io try(Quote(add, Cons(box 1, Nil)))
          io try(Quote(add, thunk { return Nil }))
          io try(Quote(box 1.5, add))
          return io try(box 7)
        }";
    let scratch = Scratch::with("code.fleet", text);
    scratch.run("run -O0 code.fleet").prints("bMMMMMM");
}

#[test]
fn the_benchmark_compiler_agrees_with_its_interpreter() {
    let folder = root().join("benches/staging");
    let programs = [
        ("fib", "20", "6765"),
        ("collatz", "3000", "216"),
        ("primes", "10000", "1229"),
        ("tak", "6", "7"),
    ];
    check_all(programs.to_vec(), |(name, size, answer)| {
        let outputs = ["Staged.hs", "Unstaged.hs"].map(|main| {
            let (main, input) = (folder.join(main), folder.join(format!("{name}.stdin")));
            Scratch::new().run_with(["run", main.to_str().unwrap(), size], Some(&input))
        });
        (outputs.iter().any(|run| run.text().trim() != answer))
            .then(|| format!("{name}: {outputs:?}"))
    });
}
