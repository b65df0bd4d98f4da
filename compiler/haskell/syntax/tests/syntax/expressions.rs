//! Expressions, patterns and types.

use crate::{check, check_expr};

#[test]
fn operators_stay_flat() {
    check_expr(
        "",
        "- f x + 1 `M.div` y : z",
        "(neg (f x) `+` 1 `M.div` y `:` z)",
    );
    check_expr(
        "",
        "f $ \\x -> x + 1 :: Int",
        "(f `$` (fn x -> ((x `+` 1) :: Int)))",
    );
    check_expr(
        "",
        "f . M.g.h M.. k --> j -- comment",
        "(f `.` M.g `.` h `M..` k `-->` j)",
    );
}

#[test]
fn parentheses() {
    check_expr(
        "",
        "[(+), (+ 1), (a * b +), (`f` 1), (- 1), (-), (1 -)]",
        "[+, (`+` 1), ((a `*` b) `+`), (`f` 1), (neg 1), -, (1 `-`)]",
    );
    check_expr(
        "TupleSections",
        "[(), (,,), (a, b), (, b,)]",
        "[(), (,,), (a, b), (_, b, _)]",
    );
    check_expr(
        "UnboxedTuples",
        "[(# a, b #), (##), (#,#), (#.)]",
        "[(#a, b#), (##), (#,#), #.]",
    );
}

#[test]
fn lists() {
    check_expr(
        "",
        "([], [1..], [1,3..9], [A ..])",
        "([], [1, _ .. _], [1, 3 .. 9], [A, _ .. _])",
    );
    check_expr(
        "",
        "[x | Just x <- xs, let y = x, y > 0]",
        "[x | (Just x) <- xs; let {y = x}; (y `>` 0)]",
    );
    check_expr(
        "ParallelListComp",
        "[x | x <- a | y <- b]",
        "[x | x <- a | y <- b]",
    );
}

#[test]
fn records_bind_tighter_than_application() {
    check_expr(
        "",
        "f C {} r { x = 1 } { y = 2 }",
        "(f C{} (update (update r{x = 1}){y = 2}))",
    );
    check(
        "NamedFieldPuns RecordWildCards",
        "f C{M.x, ..} = C{y}",
        "f C{M.x = x ..} = C{y = y}",
    );
}

#[test]
fn white_space_decides_bangs_and_ats() {
    check(
        "BangPatterns",
        "f !x ~y z@_ = a!i ! j\na ! i = 1",
        "f !x ~y z@_ = (a `!` i `!` j); ! a i = 1",
    );
    check_expr(
        "TypeApplications",
        "read @[Int] @_ s",
        "(read @([] Int) @_ s)",
    );
}

#[test]
fn blocks_as_arguments() {
    check_expr(
        "BlockArguments",
        "when c do a\n     \\x -> x",
        "(when c do { => a} (fn x -> x))",
    );
    check_expr(
        "LambdaCase EmptyCase",
        "(\\case A -> 1, \\case {})",
        "(fn{A = 1}, fn{})",
    );
}

#[test]
fn patterns() {
    check(
        "",
        "f (-1) (x:C y:_) [] [a] (a, ()) ((,) a b) = 1",
        "f -1 (x `:` (C y) `:` _) [] [a] (a, ()) ((,) a b) = 1",
    );
    check(
        "ViewPatterns",
        "f (g 1 -> h -> x, (\\y -> y) -> z) = 1",
        "f (((g 1) -> (h -> x)), ((fn y -> y) -> z)) = 1",
    );
    check(
        "Haskell98",
        "f (n + 1) = n\nn + 1 = n",
        "f (n+1) = n; + n 1 = n",
    );
    check(
        "ScopedTypeVariables",
        "f (g :: a -> b) = do { x :: a -> b <- m; x }",
        "f (g :: (a -> b)) = do {(x :: (a -> b)) <- m => x}",
    );
}

#[test]
fn types() {
    check(
        "",
        "f, g :: (Eq a, C [a]) => (->) a () -> (a, b)",
        &["f", "g"]
            .map(|name| format!("{name} :: ([(Eq a), (C ([] a))] => (((-> a) ()) -> (a, b)))"))
            .join("; "),
    );
    check(
        "GHC2021",
        "f :: forall a (m :: * -> *). a ~ b => m a :+: b",
        "f :: (forall a m:(Type -> Type). ([(a `~` b)] => ((m a) `:+:` b)))",
    );
    check(
        "GHC2021 UnicodeSyntax",
        "f ∷ ∀ α. Eq α ⇒ α → α",
        "f :: (forall α. ([(Eq α)] => (α -> α)))",
    );
}

#[test]
fn strict_adds_bangs_except_at_the_top_level() {
    check(
        "Strict",
        "f x ~y = let a = 1; ~b = 2; g c = 3 in a\nk = 1",
        "f !x y = (let {<!a> = 1; <b> = 2; g !c = 3} in a); k = 1",
    );
}
