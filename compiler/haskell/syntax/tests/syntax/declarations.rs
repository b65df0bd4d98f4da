//! Bindings, types, classes and module headers.

use lazyvm_syntax::ParseOptions;
use lazyvm_syntax::ast::*;

use crate::{accepted, check, check_error, parse, print};

#[test]
fn adjacent_clauses_join() {
    check(
        "",
        "f 0 = 1\nf n | n > 0, Just m <- g = 2 | c = 3",
        "f 0 = 1 / n | (n `>` 0); (Just m) <- g = 2 | c = 3",
    );
    check(
        "",
        "f 0 = 1\ndata T\nf 1 = 2\nx = 1\nx = 2",
        "f 0 = 1; f 1 = 2; x = 1; x = 2",
    );
    check_error(
        "",
        "f 0 = 1\nf = 2",
        "2:1",
        "different numbers of arguments",
    );
}

#[test]
fn left_hand_sides() {
    check(
        "",
        "x : xs +++ C y = 1\n(+++) a b = 2",
        "+++ (x `:` xs) (C y) = 1 / a b = 2",
    );
    check("", "(f `on` g) x y = 1", "on f g x y = 1");
    check(
        "BangPatterns",
        "(a, b) = 1\nx : xs = 2\nC y = 3\n!z = 4",
        "<(a, b)> = 1; <(x `:` xs)> = 2; <(C y)> = 3; <!z> = 4",
    );
}

#[test]
fn pattern_synonyms() {
    check(
        "PatternSynonyms",
        "pattern P :: a\npattern P x = [x, 0]",
        "P :: a; pattern P[x] <- [x, 0] where x = [x, 0]",
    );
    check(
        "PatternSynonyms",
        "pattern a :> b <- (a, b) where a :> b = f a",
        "pattern :>[a, b] <- (a, b) where a b = (f a)",
    );
    check(
        "PatternSynonyms",
        "pattern P {x, y} <- (x, y, _)",
        "pattern P[x, y] <- (x, y, _)",
    );
    check_error(
        "PatternSynonyms",
        "pattern P x = (x, _)",
        "1:19",
        "only matches",
    );
}

#[track_caller]
fn data(extensions: &str, source: &str) -> DataDecl {
    match accepted(parse(extensions, source))
        .type_groups
        .remove(0)
        .remove(0)
        .kind
    {
        TypeDeclKind::Data(data) => data,
        other => panic!("{other:?}"),
    }
}

fn constructors(extensions: &str, source: &str) -> String {
    print::join(
        &data(extensions, source).constructors,
        " | ",
        print::constructor,
    )
}

#[test]
fn data_constructors() {
    assert_eq!(
        constructors(
            "",
            "data T a = A | B {-# UNPACK #-} !Int [a] | M a :+ !a | a `D` a | (:*) a | R { x, y :: !a }"
        ),
        "Prefix A | Prefix B !Int ([] a) | Infix :+ (M a) !a | Infix D a a | Prefix :* a | Record R x=!a y=!a"
    );
    assert_eq!(
        constructors("GHC2021", "data T = forall a. Show a => T a"),
        "Prefix a (Show a) T a"
    );
    assert_eq!(
        constructors("StrictData", "data T = T a ~b"),
        "Prefix T !a b"
    );
    assert_eq!(
        constructors(
            "GADTs",
            "data T a where\n  A, B :: T Int\n  C :: Eq a => !a -> (a -> a) -> T a\n  D :: { x :: a } -> T a\n  deriving Eq"
        ),
        "Prefix A -> (T Int) | Prefix B -> (T Int) | Prefix (Eq a) C !a (a -> a) -> (T a) | Record D x=a -> (T a)"
    );
    check_error("", "newtype T = T a b", "1:13", "exactly one field");
}

#[test]
fn deriving_clauses() {
    let data = data(
        "DerivingStrategies",
        "newtype T = T Int deriving Eq deriving newtype (Num, C a)",
    );
    let classes = print::join(&data.deriving, ", ", |d| {
        format!("{:?} {}", d.strategy, print::ty(&d.class.ty))
    });
    assert_eq!(classes, "None Eq, Some(Newtype) Num, Some(Newtype) (C a)");
}

#[test]
fn classes_and_instances() {
    let source = "class Monad m => C m s | m -> s where\n  get :: m s\n  default get :: s\n  get = x\n\
                  instance {-# OVERLAPPING #-} (A a, B a) => C [a] a where\n  get = y\n  {-# INLINE [1] get #-}";
    let module = accepted(parse("FunctionalDependencies DefaultSignatures", source));
    let TypeDeclKind::Class(class) = &module.type_groups[0][0].kind else {
        panic!("not a class")
    };
    assert_eq!(print::binders(&module.type_groups[0][0].params), " m s");
    assert_eq!(
        format!("{:?}", class.dependencies),
        "[FunctionalDependency { from: [m], to: [s] }]"
    );
    assert_eq!(
        (class.methods.len(), class.default_signatures.len()),
        (1, 1)
    );
    assert_eq!(print::bindings(&class.body), "get = x");
    let InstanceDecl { head, body, .. } = &module.instances[0];
    assert_eq!(
        (head.overlap, head.context.len()),
        (Some(Overlap::Overlapping), 2)
    );
    assert_eq!(print::join(&head.args, " ", print::ty), "([] a) a");
    assert!(matches!(
        body.pragmas[..],
        [Pragma {
            kind: PragmaKind::Inline,
            ..
        }]
    ));
}

#[test]
fn imports_and_exports() {
    let source = "module A.B (x, (+), T(.., P), module M,) where\nimport qualified Data.Map as M hiding (map, C(f))\nimport X qualified";
    let module = accepted(parse("ImportQualifiedPost", source));
    assert_eq!(module.name.name.as_str(), "A.B");
    let exports = print::join(module.exports.unwrap(), ", ", |export| match export {
        Export::Yielding => "yielding".to_owned(),
        Export::Item(item) => format!("{item:?}"),
        Export::Module(module) => module.name.to_string(),
    });
    assert_eq!(
        exports,
        "Value(x), Value(+), Type { name: T, all: true, children: [P] }, M"
    );
    let imports = print::join(module.imports, "; ", |i| {
        format!(
            "{} {} {:?} {}",
            i.module.name, i.qualified, i.alias, i.hiding
        )
    });
    assert_eq!(imports, "Data.Map true Some(M) true; X true None false");
}

#[test]
fn pragmas_that_tune_ghc_are_comments() {
    let source = "{-# OPTIONS_GHC -O2 -Wall #-}\n{-# RULES\n\"r\" forall x. f x = x\n #-}\n{-# SPECIALISE f :: Int #-}\nf = {-# SCC \"f\" #-} 1";
    check("", source, "f = 1");
}

#[test]
fn only_the_library_imports_primitives() {
    let source = "foreign import prim \"int.add\" add :: Int";
    let options = ParseOptions {
        library: true,
        ..ParseOptions::default()
    };
    let module = accepted(lazyvm_syntax::parse("M.hs", source.as_bytes(), options));
    assert_eq!(module.foreigns[0].entity.as_str(), "int.add");
    check_error("", source, "1:1", "foreign import prim");
}
