//! Cabal projects, as `run`, `check`, `test` and the other commands take them.

use crate::harness::Scratch;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

/// A folder with the files of `text`, each of which follows a line `== PATH`.
pub fn tree(text: &str) -> Scratch {
    let scratch = Scratch::new();
    for file in text.split("\n== ").skip(1) {
        let (path, contents) = file.split_once('\n').unwrap();
        scratch.write(path, format!("{contents}\n"));
    }
    scratch
}

const SHOP: &str = r#"
== shop.cabal
cabal-version: 3.0
name: shop
version: 1.2
data-dir: share
flag Sale
  default: False
  manual: True
common shared
  default-language: Haskell2010
  default-extensions: LambdaCase, CPP
  build-depends: base >=4 && <5
library
  import: shared
  hs-source-dirs: src
  exposed-modules: Shop
  other-modules: Shop.Secret
  reexported-modules: Prices as Shop.Prices, Data.Map
  build-depends: prices, containers
  if flag(sale) && os(linux)
    cpp-options: -DCUT=1
  elif impl(ghc >= 9.6)
    cpp-options: -DCUT=0
library prices
  import: shared
  hs-source-dirs: prices
  exposed-modules: Prices
executable till
  import: shared
  hs-source-dirs: app
  main-is: Main.hs
  other-modules: Paths_shop
  build-depends: shop
test-suite good
  import: shared
  type: exitcode-stdio-1.0
  main-is: test/Good.hs
  build-depends: shop
test-suite bad
  import: shared
  type: exitcode-stdio-1.0
  main-is: test/Bad.hs
  ghc-options: -main-is Test.Bad.start
  hs-source-dirs: . test
== prices/Prices.hs
module Prices where
list = \case { "tea" -> 3; _ -> 0 :: Int }
== src/Shop/Secret.hs
module Shop.Secret where
cut = CUT :: Int
== src/Shop.hs
module Shop where
import Prices
import Shop.Secret
price item = list item - cut
== app/Main.hs
import Data.Map (size)
import Data.Version
import Paths_shop
import Shop
import Shop.Prices
import System.Environment
main = do
  name <- getProgName
  items <- getArgs
  print (name, showVersion version, map price items, list "tea", VERSION_shop)
#if MIN_VERSION_shop(1,2,0) && !MIN_VERSION_shop(1,2,1) && !defined(MIN_VERSION_text)
  getDataFileName "motto" >>= readFile >>= putStr
#endif
== share/motto
fresh
== test/Good.hs
import Shop
import System.Environment
main = getArgs >>= \args -> readFile "share/motto" >>= \it -> print (price "tea", it, args)
== test/Bad.hs
module Test.Bad where
== test/Test/Bad.hs
module Test.Bad where
import System.Exit
start = exitWith (ExitFailure 3) :: IO ()"#;

const RECEIPT: &str = "(\"till\",\"1.2\",[3],3,\"1.2\")\nfresh\n";

#[test]
fn a_file_that_is_no_script_has_the_settings_of_its_component() {
    let scratch = tree(
        "
== one.cabal
name: one
version: 1
library
  hs-source-dirs: src
  exposed-modules: Lib
  default-extensions: LambdaCase
  build-depends: base, not-imported
executable one
  hs-source-dirs: app
  main-is: Main.hs
  build-depends: base, one
== src/Lib.hs
module Lib where
answer = (\\case () -> 42) ()
== app/Main.hs
import Lib
main = print answer
== Loose.hs
import Lib
main = print answer",
    );
    assert_eq!(scratch.run("run app/Main.hs").text(), "42\n");
    assert_eq!(scratch.run("eval --load src/Lib.hs answer").text(), "42\n");
    assert_eq!(scratch.run("check src/Lib.hs").status, 0);
    let run = scratch.run("check Loose.hs");
    assert!(run.stderr.contains("cannot find module `Lib`"), "{run:?}");
}

#[test]
fn a_project_runs_from_anywhere_and_as_bytecode() {
    let shop = tree(SHOP);
    shop.run("run . tea").prints(RECEIPT);
    assert_eq!(shop.shell("cd src; lazyvm run .. tea"), RECEIPT);
    (shop.run("run --flag sale . tea")).prints(&RECEIPT.replace("[3]", "[2]"));
    shop.run("run --flag sail .").fails(1, "has a flag `sail`");
    shop.run("compile . -o till").prints("");
    shop.run("run till tea").prints(RECEIPT);
    (shop.run_with(["eval", "-l", ".", "price \"tea\""], None)).prints("3\n");
}

#[test]
fn a_call_stack_names_the_package_and_the_module() {
    let shop = tree(SHOP);
    shop.write(
        "src/Shop/Secret.hs",
        "module Shop.Secret where\ncut = error \"no\" :: Int",
    );
    (shop.run("run . tea")).fails(1, "called at src/Shop/Secret.hs:2:7 in shop:Shop.Secret");
    shop.write("app/Main.hs", "main = error \"no\" :: IO ()");
    shop.run("run .")
        .fails(1, "called at app/Main.hs:1:8 in main:Main");
}

#[test]
fn each_test_suite_runs_in_its_package_and_any_failure_counts() {
    let shop = tree(SHOP);
    let run = shop.run("test");
    run.fails(1, "shop:test:bad: FAIL (exit status: 3)");
    assert_eq!(run.text(), "(3,\"fresh\\n\",[])\n");
    let output = shop.shell("cd app; lazyvm test --flag shop:sale --component good .. --fast");
    assert_eq!(output, "(2,\"fresh\\n\",[\"--fast\"])\n");
    (shop.run("test --component ugly")).fails(1, "no component `ugly`");
    shop.run("test src")
        .fails(1, "src is not a folder with a .cabal file");
}

#[test]
fn a_component_sees_only_what_it_declares() {
    let shop = tree(SHOP);
    for (module, reason) in [
        ("Shop.Secret", "hidden module of the package `shop-1.2`"),
        ("Prices", "add `shop:prices` to `build-depends`"),
        (
            "Data.Set",
            "add `containers` to `build-depends` at shop.cabal:27:1",
        ),
        ("Data.List.Split", "add `split` to `build-depends`"),
        ("Shpo", "app/Main.hs:1:8: error: cannot find module `Shpo`"),
    ] {
        shop.write("app/Main.hs", format!("import {module}\nmain = pure ()"));
        shop.run("run .").fails(1, reason);
    }
}

#[test]
fn check_reports_every_module_but_those_of_tests() {
    let shop = tree(SHOP);
    shop.write("test/Good.hs", "nonsense");
    shop.run("check .").prints("");
    shop.run("check --component good .")
        .fails(1, "test/Good.hs:1:1");
    shop.write("prices/Prices.hs", "module Prices where\nlist = one");
    shop.write("src/Shop/Secret.hs", "module Shop.Secret where\ncut = two");
    let run = shop.run("check .");
    run.fails(1, "prices/Prices.hs:2:8");
    run.fails(1, "src/Shop/Secret.hs:2:7");
    std::fs::remove_file(shop.path("src/Shop.hs")).unwrap();
    (shop.run("check .")).fails(1, "`shop` lists `Shop`, but there is no file src/Shop.hs");
}

#[test]
fn a_wrong_description_is_blamed_at_its_line() {
    for (fields, message) in [
        (
            "  build-depends: base >> 4",
            "a.cabal:5:3: error: after `base`",
        ),
        ("  import: nothing", "a.cabal:5:3: error: no common stanza"),
        (
            "  default-extensions: Lambdacase",
            "a.cabal:5:3: error: unknown extension",
        ),
        (
            "  other-modules: ../B",
            "a.cabal:5:3: error: `../B` is not the name of a module",
        ),
        (
            "  hs-source-dirs: src",
            "a.cabal:4:3: error: there is no file src/A.hs",
        ),
        ("  build-depends base", "a.cabal:5:3: error: expected `:`"),
        (
            "executable b\n  main-is: A.hs",
            "a:exe:a, a:exe:b\nnote: choose one with `--component",
        ),
    ] {
        let scratch = Scratch::with("A.hs", "main = pure ()");
        scratch.write(
            "a.cabal",
            format!("name: a\nversion: 1\nexecutable a\n  main-is: A.hs\n{fields}"),
        );
        scratch.run("run .").fails(1, message);
    }
}

const WORKSPACE: &str = r#"
== cabal.project
packages: app/ libs/*/*.cabal
package right
  flags: +loud
== libs/left/left.cabal
name: left
version: 1
flag old
library
  exposed-modules: Util Left
  other-modules: Data.Map
  build-depends: base
  if flag(old)
    build-depends: base < 4
    cpp-options: -DOLD
== libs/left/Data/Map.hs
module Data.Map where
mine = "own map"
== libs/left/Util.hs
{-# LANGUAGE CPP #-}
module Util where
#ifndef OLD
data T = T deriving Show
#endif
== libs/left/Left.hs
module Left (mine, before) where
import Data.Map
before (n + 1) = n :: Int
== libs/right/right.cabal
name: right
version: 2
flag loud
  default: False
library
  exposed-modules: Util
  build-depends: base, left
  default-extensions: PackageImports
  if flag(loud)
    hs-source-dirs: loud
== libs/right/loud/Util.hs
module Util where
import qualified "left" Util as L
data T = LOUD L.T deriving Show
== app/package.yaml
name: app
_shared: &shared
  source-dirs: src
dependencies:
- base >= 4.7 && < 5
- left
- name: right
  version: 2
  mixin: [(Util), (Util as Right)]
executable:
  <<: *shared
  main: Main.hs
  language: GHC2021
  when:
  - condition: os(windows)
    then: {cpp-options: -DHOW=1}
    else: {cpp-options: -DHOW=2}
== app/src/Unused.hs
module Unused where
x = y
== app/src/Main.hs
{-# LANGUAGE CPP, PackageImports #-}
import Data.Typeable
import Left
import qualified Right
import qualified "left" Util as L
import qualified "right" Util as R
main = print (R.LOUD L.T :: Right.T, cast L.T :: Maybe R.T, mine, before 3, (,HOW) 1)"#;

#[test]
fn each_package_has_its_own_flags_language_and_namespace() {
    let workspace = tree(WORKSPACE);
    let expected = "(LOUD T,Nothing,\"own map\",2,(1,2))\n";
    workspace.run("run .").prints(expected);
    workspace.run("run app").prints(expected);
    assert_eq!(workspace.shell("cd app; lazyvm run ."), expected);
    workspace.run("check libs/right").prints("");
    workspace.run("check .").fails(1, "app/src/Unused.hs:2:5");
    workspace.write("app/src/Main.hs", "import Util\nmain = pure ()");
    workspace
        .run("run .")
        .fails(1, "both `left` and `right` have one");
    workspace.write("app/package.yaml", "name: app\nlibrary: [");
    workspace.run("run .").fails(1, "app/package.yaml:");
    workspace.write("cabal.project", "packages: nowhere");
    (workspace.run("run .")).fails(
        1,
        "cabal.project:1:1: error: there is no package at `nowhere`",
    );
}

#[test]
fn tools_run_under_lazyvm() {
    let scratch = tree(
        r#"
== cabal.project
packages: . tools
== tools/happy.cabal
name: happy
version: 9
executable happy
  main-is: Happy.hs
executable shout
  main-is: Shout.hs
== tools/Happy.hs
import System.Environment
main = do
  [option, "-o", output, input] <- getArgs
  text <- readFile input
  if null (words text) then error "no rules" else pure ()
  writeFile output ("module Grammar where\nrules = " ++ show (option : words text))
== tools/Shout.hs
import System.Environment
main = do
  [original, input, output, word] <- getArgs
  text <- readFile input
  writeFile output (text ++ "\nadded = " ++ show (original, word))
== a.cabal
name: a
version: 1
executable a
  main-is: Main.hs
  other-modules: Grammar
  build-tool-depends: happy:shout
== Grammar.y
one two
== Main.hs
{-# OPTIONS_GHC -F -pgmF shout -optF hey #-}
import Grammar
main = print (rules, added)"#,
    );
    (scratch.run("run .")).prints("([\"-agc\",\"one\",\"two\"],(\"Main.hs\",\"hey\"))\n");
    scratch.write("Grammar.y", "");
    scratch.run("run .").fails(1, "no rules");
    scratch.write("Main.hs", "{-# OPTIONS_GHC -F -pgmF sh #-}");
    (scratch.run("run .")).fails(
        1,
        "Main.hs:1:1: error: no known package has the program `sh`",
    );
}

#[test]
fn watch_runs_again_after_each_save() {
    let shop = tree(SHOP);
    let mut command = shop.command();
    let command = command.args(["run", "--watch", "--timeout", "300", ".", "tea"]);
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap())
        .lines()
        .map(Result::unwrap);
    let mut errors = BufReader::new(child.stderr.take().unwrap())
        .lines()
        .map(Result::unwrap);
    assert!(output.next().unwrap().contains("[3]"));
    shop.write("src/Shop/Secret.hs", "module Shop.Secret where\ncut = nope");
    assert!(errors.any(|line| line.contains("Secret.hs:2:7")));
    shop.write(
        "src/Shop/Secret.hs",
        "module Shop.Secret where\ncut = 2 :: Int",
    );
    assert!(output.any(|line| line.contains("[1]")));
    shop.write(
        "shop.cabal",
        String::from_utf8(shop.read("shop.cabal"))
            .unwrap()
            .replace("1.2", "1.3"),
    );
    assert!(output.any(|line| line.contains("\"1.3\"")));
    child.kill().unwrap();
    child.wait().unwrap();
}
