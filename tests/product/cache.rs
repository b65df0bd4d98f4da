//! The compile cache: what it saves, and that nothing that happens to it changes a result.

use crate::harness::{Run, Scratch, check_all, files};
use std::fs;
use std::path::PathBuf;
use std::process::Stdio;

const CHAIN: usize = 22;

const BOTTOM: &str = "module M0 where
base :: Int -> Int
base x = x + 1
{-# NOINLINE base #-}
small :: Int -> Int
small x = x * 2
unused :: Bool
unused = True
step0 :: Int -> Int
step0 x = small (base x)
";

/// `Main` imports `M20`, which imports `M19`, and so on. It prints 42.
fn chain() -> Scratch {
    let scratch = Scratch::with("M0.hs", BOTTOM);
    fs::create_dir(scratch.path("cache")).unwrap();
    for at in 1..CHAIN - 1 {
        let below = at - 1;
        scratch.write(
            &format!("M{at}.hs"),
            format!("module M{at} where\nimport M{below}\nstep{at} :: Int -> Int\nstep{at} x = step{below} x + 1\n"),
        );
    }
    scratch.write("Main.hs", "import M20\nmain = print (step20 10)\n");
    scratch
}

/// Runs `Main.hs`, and yields how many modules that compiled.
#[track_caller]
fn compiled(scratch: &Scratch, flags: &str, expected: &str) -> usize {
    (scratch.run(&format!("run --stats-json stats.json {flags} Main.hs"))).prints(expected);
    let stats: serde_json::Value = serde_json::from_slice(&scratch.read("stats.json")).unwrap();
    stats["modules_compiled"].as_u64().unwrap() as usize
}

fn entries(scratch: &Scratch) -> Vec<PathBuf> {
    let mut entries = files(&scratch.path("cache"));
    entries.sort();
    entries
}

#[test]
fn only_the_edited_module_is_compiled_again() {
    for flags in ["", "--tier opt", "-O0"] {
        let scratch = chain();
        assert_eq!(compiled(&scratch, flags, "42\n"), CHAIN);
        assert_eq!(compiled(&scratch, flags, "42\n"), 0);
        for (old, new, expected) in [
            ("x + 1", "x + 2", "44\n"),
            ("base x = x + 1", "base = (+ 3)", "46\n"),
            (
                "x + 1",
                "y\n  where\n    y = length (show x ++ \"ab\")",
                "28\n",
            ),
            (
                "unused :: Bool\nunused = True",
                "unused = 'c'\nnew = ()",
                "42\n",
            ),
            (
                "module",
                "-- A line that moves all the others.\nmodule",
                "42\n",
            ),
        ] {
            scratch.write("M0.hs", BOTTOM.replace(old, new));
            assert_eq!(compiled(&scratch, flags, expected), 1, "{flags} {new}");
        }
        scratch.write("M0.hs", BOTTOM);
        assert_eq!(compiled(&scratch, flags, "42\n"), 0);
    }
}

#[test]
fn an_edit_of_inlined_code_reaches_those_that_copied_it() {
    let scratch = chain();
    compiled(&scratch, "", "42\n");
    scratch.write(
        "M1.hs",
        String::from_utf8(scratch.read("M1.hs"))
            .unwrap()
            .replace("+ 1", "+ 2"),
    );
    assert!(compiled(&scratch, "", "43\n") > 1);
}

#[test]
fn options_and_included_files_are_part_of_the_key() {
    let main =
        "{-# LANGUAGE CPP #-}\n#include \"n.h\"\nmain = print (N + M, (\\case () -> 'x') ())\n";
    let scratch = Scratch::with("Main.hs", main);
    fs::create_dir(scratch.path("cache")).unwrap();
    scratch.write("n.h", "#define N 1\n");
    compiled(&scratch, "-XLambdaCase -DM=10", "(11,'x')\n");
    compiled(&scratch, "-XLambdaCase -DM=20", "(21,'x')\n");
    scratch.write("n.h", "#define N 2\n");
    compiled(&scratch, "-XLambdaCase -DM=20", "(22,'x')\n");
    scratch.run("run -DM=20 Main.hs").fails(1, "LambdaCase");
    assert_eq!(
        compiled(&scratch, "-XLambdaCase -DM=20 --no-cache", "(22,'x')\n"),
        1
    );
}

#[test]
fn a_new_file_hides_what_an_import_used_to_mean() {
    let scratch = Scratch::with("Main.hs", "import Data.Char\nmain = print (ord 'a')\n");
    fs::create_dir(scratch.path("cache")).unwrap();
    compiled(&scratch, "", "97\n");
    fs::create_dir(scratch.path("Data")).unwrap();
    scratch.write("Data/Char.hs", "module Data.Char where\nord _ = True\n");
    compiled(&scratch, "", "True\n");
    fs::remove_file(scratch.path("Data/Char.hs")).unwrap();
    compiled(&scratch, "", "97\n");
}

#[test]
fn a_program_that_was_optimised_starts_optimised() {
    let source = "{-# NOINLINE total #-}\ntotal :: Num a => Int -> (a -> a) -> a -> a\n\
        total 0 _ t = t\ntotal n f t = total (n - 1) f (f t + fromIntegral n)\n\
        main = print (total 300 id (0 :: Int))\n";
    let scratch = Scratch::with("Main.hs", source);
    fs::create_dir(scratch.path("cache")).unwrap();
    let allocated = |flags: &str| {
        compiled(&scratch, flags, "45150\n");
        let stats: serde_json::Value = serde_json::from_slice(&scratch.read("stats.json")).unwrap();
        stats["allocated_bytes"].as_u64().unwrap()
    };
    let quick = allocated("--jit-sync");
    scratch.run("compile Main.hs -o main.bc").prints("");
    assert!(allocated("") < quick / 2);
    assert_eq!(allocated("--jit-sync"), quick);
}

#[test]
fn damage_only_costs_time() {
    type Damage = fn(&PathBuf, &[u8]);
    let damages: [Damage; 6] = [
        |path, _| fs::write(path, "").unwrap(),
        |path, bytes| fs::write(path, &bytes[..bytes.len() / 2]).unwrap(),
        |path, bytes| fs::write(path, Vec::from_iter(bytes.iter().map(|it| it ^ 4))).unwrap(),
        |path, bytes| fs::write(path, [bytes, b"more"].concat()).unwrap(),
        |path, _| {
            fs::remove_file(path)
                .and_then(|()| fs::create_dir(path))
                .unwrap()
        },
        |path, _| {
            fs::remove_file(path)
                .and_then(|()| std::os::unix::fs::symlink("/dev/zero", path))
                .unwrap()
        },
    ];
    check_all(damages.into(), |damage| {
        let scratch = chain();
        compiled(&scratch, "", "42\n");
        (entries(&scratch).iter()).for_each(|path| damage(path, &fs::read(path).unwrap()));
        assert_eq!(compiled(&scratch, "", "42\n"), CHAIN);
        None
    });
}

#[test]
fn entries_that_have_changed_places_are_not_believed() {
    let scratch = chain();
    compiled(&scratch, "", "42\n");
    let paths = entries(&scratch);
    let contents: Vec<_> = paths.iter().map(|path| fs::read(path).unwrap()).collect();
    for (path, other) in paths.iter().zip(contents.iter().cycle().skip(1)) {
        fs::write(path, other).unwrap();
    }
    assert_eq!(compiled(&scratch, "", "42\n"), CHAIN);
}

#[test]
fn a_cache_that_cannot_be_written_is_not_mentioned() {
    let scratch = chain();
    fs::remove_dir(scratch.path("cache")).unwrap();
    scratch.write("cache", "a file, where a folder should be");
    for _ in 0..2 {
        assert_eq!(compiled(&scratch, "", "42\n"), CHAIN);
    }
    assert_eq!(scratch.run("run Main.hs").stderr, "");
    scratch.run("cache").fails(1, "cannot read");
}

#[test]
fn a_write_that_fails_half_way_leaves_nothing() {
    let scratch = chain();
    let limited = std::process::Command::new("sh")
        .args(["-c", "ulimit -f 1; exec \"$0\" run Main.hs"])
        .arg(env!("CARGO_BIN_EXE_lazyvm"))
        .current_dir(scratch.path(""))
        .env("LAZYVM_CACHE", "cache")
        .output();
    assert_eq!(limited.unwrap().stdout, b"42\n");
    let is_partial = |path: &PathBuf| path.extension().is_some_and(|it| it == "partial");
    assert!(!entries(&scratch).iter().any(is_partial));
    assert!(compiled(&scratch, "", "42\n") > 0);
}

#[test]
fn a_run_that_is_killed_leaves_a_sound_cache() {
    for written in [0, 1, 5, CHAIN, 2 * CHAIN] {
        let scratch = chain();
        let mut command = scratch.command();
        let command = command.args(["run", "Main.hs"]).stdout(Stdio::null());
        let mut child = command.spawn().unwrap();
        while entries(&scratch).len() <= written && child.try_wait().unwrap().is_none() {
            std::thread::yield_now();
        }
        child.kill().unwrap();
        child.wait().unwrap();
        compiled(&scratch, "", "42\n");
        assert_eq!(compiled(&scratch, "", "42\n"), 0);
    }
}

#[test]
fn runs_share_a_cache_that_is_too_small_for_them() {
    let scratch = chain();
    let start = |_| {
        let mut command = scratch.command();
        command
            .env("LAZYVM_CACHE_LIMIT", "96k")
            .args(["run", "Main.hs"]);
        command.stdout(Stdio::piped()).spawn().unwrap()
    };
    for child in Vec::from_iter((0..6).map(start)) {
        assert_eq!(child.wait_with_output().unwrap().stdout, b"42\n");
    }
    assert_eq!(start(0).wait_with_output().unwrap().stdout, b"42\n");
    let sizes = entries(&scratch)
        .into_iter()
        .map(|it| it.metadata().unwrap().len());
    assert!(sizes.sum::<u64>() <= 96 << 10);
}

#[test]
fn the_command_shows_and_clears_the_cache() {
    let scratch = Scratch::with("Main.hs", "main = print ()\n");
    fs::create_dir(scratch.path("cache")).unwrap();
    let shown = |run: Run| {
        run.text()
            .replace(scratch.path("cache").to_str().unwrap(), "FOLDER")
    };
    assert_eq!(
        shown(scratch.run("cache")),
        "FOLDER\n0 entries, 0 KB of at most 2048.0 MB\n"
    );
    compiled(&scratch, "", "()\n");
    assert!(shown(scratch.run("cache show")).starts_with("FOLDER\n3 entries, "));
    assert!(shown(scratch.run("cache clear")).starts_with("removed 3 entries, "));
    assert_eq!(compiled(&scratch, "", "()\n"), 1);
    let bad = scratch
        .command()
        .env("LAZYVM_CACHE_LIMIT", "lots")
        .arg("cache")
        .output()
        .unwrap();
    assert_eq!(bad.status.code(), Some(2));
    assert!(
        String::from_utf8_lossy(&bad.stderr).contains("LAZYVM_CACHE_LIMIT=lots: expected a size")
    );
}
