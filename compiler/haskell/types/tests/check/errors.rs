//! What ill-typed modules are told.

#[track_caller]
fn reports(extensions: &str, source: &str, expected: &[&str]) {
    assert_eq!(crate::check(extensions, source).unwrap_err(), expected);
}

#[test]
fn independent_errors_come_together_and_consequences_do_not() {
    reports(
        "",
        "a :: Int\na = 'x'\nb = (\\v -> v) == (\\v -> v)\nc :: Bool\nc = if 'x' then 1 else 2",
        &[
            "2:5: type mismatch: expected `Int`, found `Char`",
            "3:15: no instance for `Eq (t0 -> t0)`, which this use of `==` needs \
             | a function may be applied to too few arguments",
            "5:8: type mismatch: expected `Bool`, found `Char`",
        ],
    );
}

#[test]
fn a_missing_constraint_says_where_to_add_it() {
    reports(
        "",
        "f :: a -> Bool\nf a = a == a",
        &["2:9: no instance for `Eq a`, which this use of `==` needs \
           | add `Eq a` to the context of the type signature"],
    );
}

#[test]
fn an_existential_cannot_escape() {
    reports(
        "ExistentialQuantification",
        "data T = forall a. T a\nf (T v) = v",
        &[
            "2:11: type mismatch: expected `t`, found `a` | `a` would escape its scope \
           | `a` is a type that the constructor `T` hides",
        ],
    );
}

#[test]
fn a_gadt_match_needs_a_known_result() {
    let data = "data E a where { I :: E Int }\n";
    assert!(crate::check("GADTs", &format!("{data}f :: E a -> a\nf I = 1")).is_ok());
    reports(
        "GADTs",
        &format!("{data}f I = True"),
        &["2:7: type mismatch: expected `t`, found `Bool` \
           | `t` cannot be inferred inside a match that refines types \
           | give the enclosing function or `case` a type signature"],
    );
}

#[test]
fn a_kind_error_counts_the_missing_arguments() {
    reports(
        "",
        "f :: Maybe -> Int\nf _ = 1",
        &[
            "1:6: `Maybe` needs 1 more type argument | expected the kind `Type`, found `Type -> Type`",
        ],
    );
}

#[test]
fn cycles_are_refused() {
    reports(
        "",
        "type A = [B]\ntype B = Maybe A",
        &["1:6: the type synonym `A` expands to itself"],
    );
    reports(
        "",
        "class C a => C a",
        &["1:14: the class `C` is its own superclass"],
    );
    reports(
        "PatternSynonyms",
        "pattern P :: Int\npattern P <- P",
        &["2:9: the pattern synonym `P` expands to itself"],
    );
}

#[test]
fn an_endless_search_for_an_instance_stops() {
    let source = "class C a where c :: a\ninstance C [[a]] => C [a]\nx = c :: [Int]";
    let errors = crate::check("FlexibleContexts UndecidableInstances", source).unwrap_err();
    assert!(
        errors[0].starts_with("3:5: the search for an instance does not end"),
        "{errors:?}"
    );
}

#[test]
fn a_type_that_keeps_doubling_stops_at_the_limit() {
    let doubled = |times| format!("p a = (a, a)\nx = {}()", "p $ ".repeat(times));
    assert!(crate::check("", &doubled(12)).is_ok());
    let errors = crate::check("", &doubled(24)).unwrap_err();
    assert!(
        errors[0].ends_with("larger than the limit of 1048576 parts"),
        "{errors:?}"
    );
}

#[test]
fn a_dependency_names_the_constraint_that_it_allows() {
    let class = "class C a b | a -> b where c :: a -> b -> Bool\n";
    reports(
        "FunctionalDependencies FlexibleContexts",
        &format!("{class}instance C Bool Char\nx = c True True"),
        &[
            "3:5: this use of `c` needs `C Bool Bool`, but here the constraint must be `C Bool Char` \
           | a functional dependency of the class allows only one of them",
        ],
    );
    reports(
        "FunctionalDependencies FlexibleContexts",
        &format!("{class}x a = c a True == c a 'x'"),
        &[
            "2:1: `x` needs both `C t Bool` and `C t Char`, which a functional dependency forbids \
           | the type inferred for `x` is `forall t. (C t Bool, C t Char) => t -> Bool`",
        ],
    );
}

#[test]
fn a_partial_signature_needs_its_extension_and_still_constrains() {
    let source = "f :: Bool -> _\nf 'x' = True";
    reports(
        "",
        source,
        &["1:14: a wildcard in a signature needs {-# LANGUAGE PartialTypeSignatures #-}"],
    );
    reports(
        "PartialTypeSignatures",
        source,
        &["2:3: this pattern has type `Char`, but the value that it matches has type `Bool`"],
    );
}

#[test]
fn a_stuck_family_is_named() {
    reports(
        "TypeFamilies",
        "type family F a\nf :: a -> F a\nf _ = True",
        &["3:7: type mismatch: expected `F a`, found `Bool` \
            | the type family in `F a` does not reduce, so it does not match `Bool`"],
    );
}

#[test]
fn a_family_reduces_up_to_the_limit() {
    let source = |depth: usize| {
        let number = format!("{}Int{}", "[".repeat(depth - 1), "]".repeat(depth - 1));
        format!("type family F a where {{ F [a] = F a; F a = Bool }}\nx :: F {number}\nx = True")
    };
    let errors = |depth| crate::check("TypeFamilies", &source(depth)).err();
    let deep = std::thread::Builder::new().stack_size(256 << 20);
    let found = std::thread::scope(|scope| {
        deep.spawn_scoped(scope, || [2_000, 2_001].map(errors))
            .unwrap()
            .join()
            .unwrap()
    });
    let message = "2:6: a type family here nests deeper than the limit of 2000 reductions";
    assert_eq!(found, [None, Some(vec![message.to_owned()])]);
}

#[test]
fn a_hole_has_its_type_and_the_variables_in_scope() {
    reports(
        "",
        "f :: Int -> [a] -> Bool\nf n xs = _ xs",
        &[
            "2:10: variable `_` is not in scope | this hole has the type `[a] -> Bool` \
            | in scope: `xs :: [a]` | in scope: `n :: Int`",
        ],
    );
}

#[test]
fn families_keep_their_promises() {
    let broken = |place| format!("{place}: this equation breaks the injectivity of `F`");
    let family = "type family G a\ntype family F a = r | r -> a";
    for right in ["a", "G a", "Int", "[G a]"] {
        let source = format!("{family}\ntype instance F [a] = {right}");
        reports("TypeFamilyDependencies", &source, &[&broken("3:15")]);
    }
    let closed = format!("{family} where\n  F Int = Bool\n  F Bool = Int\n  F a = a");
    assert!(crate::check("TypeFamilyDependencies", &closed).is_ok());
    let closed = closed.replace("  F Bool = Int\n", "");
    reports("TypeFamilyDependencies", &closed, &[&broken("3:3")]);
    reports(
        "TypeFamilies",
        "class C a where data D a\ndata instance D Int = D",
        &["2:15: an instance of `D` must be inside an instance of its class"],
    );
}
