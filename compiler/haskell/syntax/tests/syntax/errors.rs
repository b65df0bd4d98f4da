//! What the user is told about bad syntax and missing extensions.

use crate::{accepted, check_error, parse, refused};

#[test]
fn an_error_shows_its_line_and_related_places() {
    let expected = "\
M.hs:2:14: error: parse error: unexpected `then`; expected `)`
 2 |         + 22 then
   |              ^^^^
M.hs:1:5: note: the `(` is here
 1 | x = (1
   |     ^
";
    assert_eq!(refused(parse("", "x = (1\n\t+ 22 then")), [expected]);
}

#[test]
fn independent_errors_are_reported_together() {
    let errors = refused(parse(
        "",
        "a = )\nb = 1\nc = if x\n  then y\ndata = 3\nd = (,1)",
    ));
    let places: Vec<_> = errors
        .iter()
        .map(|error| error.split(": ").next().unwrap())
        .collect();
    assert_eq!(places, ["M.hs:1:5", "M.hs:5:1", "M.hs:5:6", "M.hs:6:5"]);
}

#[test]
fn common_mistakes() {
    check_error(
        "",
        "f = a\n  where\n    a = 1\n      b = 2",
        "4:9",
        "indentation",
    );
    check_error("", "main = do\n  x = 1\n  f x", "2:5", "needs `let`");
    check_error("", "main = do\n  x <- f", "2:3", "last statement");
    check_error("", "f = 1\nprint f", "2:1", "this is an expression");
    check_error(
        "",
        "f = 1\nimport M",
        "2:1",
        "before all other declarations",
    );
    check_error("", "f (g x) = 1", "1:4", "`g` is not a constructor");
    check_error("", "f (x @ y) = 1", "1:6", "no spaces around");
    check_error("", "data t = A", "1:6", "capital letter");
    check_error("", "f : Int -> Int", "1:3", "`::`");
    check_error("", "infixl 10 +", "1:8", "0 to 9");
    check_error("", "M.f = 1", "1:1", "qualified name");
}

#[test]
fn syntax_of_an_extension_names_its_pragma() {
    for (extension, source) in [
        ("BangPatterns", "f !x !y = 1"),
        ("BinaryLiterals", "x = 0b1"),
        ("BlockArguments", "x = f do a\ny = f do b"),
        ("CPP", "#define X 1\n#if X\n#endif"),
        ("DataKinds", "x :: T 1 'A"),
        ("DerivingVia", "newtype T = T Int deriving Eq via Int"),
        ("RoleAnnotations", "type role T nominal\ndata T a"),
        ("StandaloneKindSignatures", "type T :: K\ndata T"),
        ("TypeFamilies", "type family F a"),
        ("DefaultSignatures", "class C a where default f :: a"),
        ("DerivingStrategies", "data T = T deriving stock Eq"),
        ("EmptyCase", "x = case y of {}"),
        (
            "ExistentialQuantification",
            "data T = forall a. Eq a => T a",
        ),
        ("FunctionalDependencies", "class C a b | a -> b"),
        ("GADTs", "data T where A :: T"),
        ("ImportQualifiedPost", "import M qualified"),
        ("InstanceSigs", "instance C T where f :: T"),
        ("KindSignatures", "data T (a :: *)"),
        ("LambdaCase", "f = \\case A -> 1"),
        ("MagicHash", "import M (Int(I#))"),
        ("MultiParamTypeClasses", "class C a b"),
        ("MultiWayIf", "x = if | a -> 1"),
        ("NPlusKPatterns", "f (n + 1) = n"),
        ("NamedFieldPuns", "f C{x} = x"),
        ("NumericUnderscores", "x = 1_000\ny = 2_000"),
        ("ParallelListComp", "x = [a | a <- b | c <- d]"),
        ("PatternSynonyms", "pattern P :: Int\npattern P <- 1"),
        ("RankNTypes", "f :: (forall a. a) -> b"),
        ("RecordWildCards", "f C{..} = x"),
        ("ScopedTypeVariables", "f :: forall a. a"),
        ("ScopedTypeVariables", "f (x :: Int) = x"),
        ("StandaloneDeriving", "deriving instance Eq T"),
        ("TupleSections", "x = (,1)"),
        ("TypeApplications", "x = f @Int"),
        ("TypeOperators", "data a :+: b = L a"),
        ("UnboxedTuples", "x = (# a, b #)"),
        ("UnicodeSyntax", "f ∷ a → a\nf = \\x → x"),
        ("ViewPatterns", "f (g -> x) = x"),
    ] {
        let pragma = format!("{{-# LANGUAGE {extension} #-}}");
        let errors = refused(parse("", source));
        assert!(
            errors.len() == 1 && errors[0].contains(&pragma),
            "{extension}: {}",
            errors.concat()
        );
        accepted(parse("", &format!("{pragma}\n{source}")));
    }
}

#[test]
fn what_we_lack_is_refused_by_name_and_alone() {
    check_error(
        "",
        "{-# LANGUAGE GADTs,\n  StaticPointers #-}\nx = static 1",
        "2:3",
        "support the StaticPointers",
    );
    check_error(
        "",
        "{-# LANGUAGE LamdaCase #-}",
        "1:14",
        "did you mean `LambdaCase`",
    );
    check_error("", "type data T = A", "1:1", "TypeData");
    check_error("", "x = [| 1 |]", "1:5", "TemplateHaskell");

    check_error(
        "",
        "foreign export ccall \"sin\" sin :: Double",
        "1:1",
        "foreign export ccall",
    );
    accepted(parse("", "{-# language NoTemplateHaskell, Safe #-}"));
}
