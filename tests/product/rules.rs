//! Which `RULES` are applied. Each rule here is false, so the output shows whether it was.

use crate::harness::Scratch;

const LIBRARY: &str = r#"module Rules where

wrap, unwrap :: a -> [a]
wrap x = [x]
unwrap x = [x, x]
{-# INLINE [1] wrap #-}
{-# NOINLINE [1] unwrap #-}

shown :: Show a => a -> String
shown _ = "plain"
{-# INLINE [1] shown #-}

anything, late, typed :: a -> String
anything _ = "plain"
late _ = "plain"
typed _ = "plain"

ofInt :: Int -> String
ofInt _ = "rule"

{-# RULES
"nested" forall x. unwrap (wrap x) = []
"by a dictionary" shown = ofInt
"by a type alone" anything = ofInt; "late" [1] forall x. late x = "rule"
"typed" forall (x :: Int).
  typed x = case x of { 0 -> "rule"; _ -> "rule" }
  #-}
"#;

const MAIN: &str = "import Rules
import System.Environment (getArgs)

main :: IO ()
main = do
  n <- length <$> getArgs
  print (length (unwrap . wrap $ n))
  let twice = wrap (n + 1)
  print (length (unwrap twice), twice)
  putStrLn (unwords [shown n, shown 'c', anything 'c', late n, typed 'c'])
";

const APPLIED: &str = "0\n(2,[1])\nrule plain plain plain plain\n";
const IGNORED: &str = "2\n(2,[1])\nplain plain plain plain plain\n";

fn project(library: &str) -> Scratch {
    let scratch = Scratch::with("Main.hs", MAIN);
    scratch.write("Rules.hs", library);
    scratch
}

#[test]
fn rules_that_need_no_types_are_applied() {
    let scratch = project(LIBRARY);
    scratch.run("run -XRewriteRules Main.hs").prints(APPLIED);
    (scratch.run("run -XRewriteRules --tier opt Main.hs")).prints(APPLIED);
}

#[test]
fn rules_are_ignored_unless_they_are_on() {
    let scratch = project(LIBRARY);
    for flags in ["", "-XRewriteRules -O0", "-XRewriteRules --disable fusion"] {
        scratch.run(&format!("run {flags} Main.hs")).prints(IGNORED);
    }
}

#[test]
fn a_rule_that_does_not_compile_stops_nothing() {
    let library = LIBRARY.replace("shown = ofInt", "shown = missing");
    (project(&library).run("run -XRewriteRules Main.hs")).prints(IGNORED);
}

#[test]
fn rules_that_undo_each_other_end() {
    let circle = "\"there\" forall x. late x = anything x\n\"back\" forall x. anything x = late x\n\"nested\"";
    let library = LIBRARY.replace("\"nested\"", circle);
    (project(&library).run("run -XRewriteRules Main.hs")).prints(APPLIED);
}
