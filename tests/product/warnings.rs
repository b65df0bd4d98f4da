//! The `-W` options. GHC 9.6 warns of the same things at the same places.

use crate::harness::Scratch;

const SLOPPY: &str = "{-# LANGUAGE GADTs, RecordWildCards #-}
module Main (main) where
import Data.List (sort, nub)
import Data.Char
data T = A | B Int | C {x :: Int, y :: Bool} deriving Show
data G a where { GI :: G Int; GB :: G Bool }
g :: G a -> G a -> Int
g GI GI = 1
g GB GB = 2
f :: T -> Maybe a -> Int
f A _ = 1
f (B n) Nothing | n > 0 = 2
f C{..} (Just z) = x
f A Nothing = 3
unused n = unused n
-- It has no default.
class K a where k :: a
instance K T
main :: IO ()
main = do
let spare = ()
print (sort [f (C {x = 1}) (Just ()), g GI GI], (\\(Just q) -> q) (Just 'a'))
";

/// The line and the name of each warning.
fn warnings(scratch: &Scratch, line: &str) -> Vec<String> {
    let run = scratch.run(line);
    assert_eq!(run.status, 0, "{run:?}");
    let summary = |line: &str| {
        let (place, rest) = line.split_once(": warning: ")?;
        Some(format!(
            "{} {}",
            place.split(':').nth(1)?,
            rest.rsplit_once("[-W")?.1.trim_end_matches(']')
        ))
    };
    run.stderr.lines().filter_map(summary).collect()
}

fn sloppy() -> Scratch {
    Scratch::with("Main.hs", SLOPPY)
}

#[test]
fn only_check_heeds_a_pragma_alone() {
    let source = "{-# OPTIONS_GHC -Wall -Werror #-}\nmain = print 1";
    let scratch = Scratch::with("Main.hs", source);
    std::fs::create_dir(scratch.path("cache")).unwrap();
    for _ in 0..2 {
        scratch.run("run Main.hs").prints("1\n");
        scratch
            .run("check Main.hs")
            .fails(1, "[-Wmissing-signatures]");
        scratch
            .run("run -Wall Main.hs")
            .fails(1, "[-Wmissing-signatures]");
    }
}

#[test]
fn each_is_at_its_place() {
    let expected = [
        "3 unused-imports",
        "4 unused-imports",
        "11 incomplete-patterns",
        "13 unused-matches",
        "14 overlapping-patterns",
        "15 unused-top-binds",
        "15 missing-signatures",
        "18 missing-methods",
        "21 unused-local-binds",
        "22 missing-fields",
        "22 incomplete-uni-patterns",
    ];
    assert_eq!(warnings(&sloppy(), "check -Wall Main.hs"), expected);
}

#[test]
fn options_and_pragmas_choose() {
    let scratch = sloppy();
    assert!(warnings(&scratch, "run Main.hs").is_empty());
    let chosen = "run -Wno-all -Wincomplete-patterns Main.hs";
    assert_eq!(warnings(&scratch, chosen), ["11 incomplete-patterns"]);
    scratch.write(
        "Quiet.hs",
        "{-# OPTIONS_GHC -Wno-missing-signatures -Wcompat #-}\nmain = pure ()",
    );
    assert!(warnings(&scratch, "check -Wall Quiet.hs").is_empty());
    scratch
        .run("check -Wmisspelt Main.hs")
        .fails(2, "does not have the warning `misspelt`");
}

#[test]
fn an_error_stops_the_run() {
    let run = sloppy().run("run -Werror=unused-imports Main.hs");
    run.fails(
        1,
        "Main.hs:4:1: error: nothing that `Data.Char` exports is used",
    );
    assert!(run.stdout.is_empty());
}

#[test]
fn pragmas_say_what_suffices() {
    let source = "{-# LANGUAGE PatternSynonyms, ViewPatterns #-}
module M where
import Data.Sequence (Seq (..))
class K a where
  {-# MINIMAL one, (two | (+++)) | three #-}
  one, two, three, (+++) :: a
  one = three; two = three; three = one; (+++) = two
instance K () where { one = (); (+++) = () }
instance K Bool where one = True
instance K Char where three = 'c'
instance Eq (a -> b)
pattern Zero = 0
pattern Next n <- (subtract 1 -> n@((>= 0) -> True))
pattern Lone = 'x'
{-# COMPLETE Zero, Next #-}
f Zero = 0; f (Next n) = n
g (Next _) = ()
h Lone = ()
size Empty = 0; size (_ :<| rest) = 1 + size rest
end (_ :|> x) = x
";
    let scratch = Scratch::with("M.hs", source);
    let line = "check -Wincomplete-patterns M.hs";
    let expected = [
        "9 missing-methods",
        "11 missing-methods",
        "17 incomplete-patterns",
        "18 incomplete-patterns",
        "20 incomplete-patterns",
    ];
    assert_eq!(warnings(&scratch, line), expected);
    let text = scratch.run(line).stderr;
    for part in ["define `two` or `(+++)` or `three`", "match `Zero`"] {
        assert!(text.contains(part), "{text}");
    }
}
