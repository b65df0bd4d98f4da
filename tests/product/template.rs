//! When splices run again, and how their failures are shown.

use crate::harness::Scratch;
use std::fs;

const READER: &str = "module Reader where
import Language.Haskell.TH
import Language.Haskell.TH.Syntax
contents :: FilePath -> Q Exp
contents path = addDependentFile path >> runIO (putStrLn \"read\" >> readFile path) >>= stringE . decorate
decorate :: String -> String
decorate = id
{-# NOINLINE decorate #-}
";

fn splicing(operand: &str) -> String {
    format!(
        "{{-# LANGUAGE TemplateHaskell #-}}\nimport Language.Haskell.TH\nimport Reader\nmain = putStrLn $({operand})\n"
    )
}

#[test]
fn a_splice_runs_again_when_its_file_or_its_code_changes() {
    let scratch = Scratch::with("Reader.hs", READER);
    fs::create_dir(scratch.path("cache")).unwrap();
    scratch.write("Main.hs", splicing("contents \"text\""));
    scratch.write("text", "one");
    scratch.run("run Main.hs").prints("read\none\n");
    scratch.run("run Main.hs").prints("one\n");
    scratch.write("text", "two");
    scratch.run("run Main.hs").prints("read\ntwo\n");
    scratch.write("Reader.hs", READER.replace("= id", "= reverse"));
    scratch.run("run Main.hs").prints("read\nowt\n");
}

#[test]
fn a_failure_is_shown_at_its_splice() {
    let scratch = Scratch::with("Reader.hs", READER);
    for (operand, cause) in [
        ("fail \"no luck\"", "this splice failed: no luck"),
        ("error \"no luck\"", "this splice failed: no luck"),
        ("contents \"absent\"", "absent"),
        ("reify 'main >> [| \"\" |]", "`main` is not declared before"),
        (
            "thisModule >>= reifyModule >> [| \"\" |]",
            "does not support `reifyModule`",
        ),
        (
            "varE (mkName \"Just\")",
            "`Just` is not the name of a variable",
        ),
        ("doE []", "the last statement"),
        ("dyn \"absent\"", "`absent` is not in scope"),
        ("[| not 'c' |]", "GHC.Classes.not 'c'"),
        (
            "foldr (const parensE) [| \"\" |] [1 .. 100000]",
            "nested deeper",
        ),
    ] {
        scratch.write("Main.hs", splicing(operand));
        let run = scratch.run("check Main.hs");
        run.fails(1, "Main.hs:4:17: error");
        run.fails(1, cause);
    }
}

#[test]
fn the_time_limit_stops_a_splice() {
    let scratch = Scratch::with("Reader.hs", READER);
    scratch.write(
        "Main.hs",
        splicing("stringE (show (length [1 :: Integer ..]))"),
    );
    scratch
        .run("run --timeout 1 Main.hs")
        .fails(124, "timed out");
}
