//! The layout rule.

use crate::{check, check_error, check_expr};

#[test]
fn indentation_separates_and_closes() {
    check(
        "",
        "f = a\n  b\n where\n  a = 1\n  b = 2\ng = 3",
        "f = (a b) where {a = 1; b = 2}; g = 3",
    );
    check("", "f = 1 where\ng = 2", "f = 1 where {}; g = 2");
    check("", "f = do\n\ta\n        b", "f = do {a => b}");
    check(
        "",
        "f = do a {- x\n -}    b\n       c",
        "f = do {(a b) => c}",
    );
}

#[test]
fn a_token_that_cannot_continue_closes_the_block() {
    check_expr("", "let a = 1; b = 2 in a", "(let {a = 1; b = 2} in a)");
    check_expr(
        "",
        "(case x of A -> do a, [do b])",
        "(case x {A = do { => a}}, [do { => b}])",
    );
    check_expr(
        "",
        "if c then do a else do b",
        "(if c do { => a} do { => b})",
    );
    check_expr("", "C { x = case y of A -> 1 }", "C{x = case y {A = 1}}");
    check(
        "",
        "f = do\n  a\n  where a = 1",
        "f = do { => a} where {a = 1}",
    );
    check("", "f = do\n  a\n  `catch` h", "f = (do { => a} `catch` h)");
    check("", "f = let\n  a = 1\n  in a", "f = (let {a = 1} in a)");
}

#[test]
fn braces_switch_indentation_off() {
    check(
        "",
        "module M where { f = let {\na = 1;;\n} in a\n; g = 2 }",
        "f = (let {a = 1} in a); g = 2",
    );
    check("", "f = C {\nx = 1\n}", "f = C{x = 1}");
}

#[test]
fn then_and_else_may_start_statements() {
    let source = "f = do\n  if a\n  then b\n  else c\n  d";
    check("", source, "f = do {(if a b c) => d}");
    check_error("Haskell98", source, "3:3", "DoAndIfThenElse");
}

#[test]
fn a_do_block_may_line_up_with_the_one_around_it() {
    let source = "f = do\n  a $ do\n  b\n  c";
    check("", source, "f = do { => (a `$` do {b => c})}");
    check_error("Haskell2010", source, "2:7", "empty");
}

#[test]
fn guards_of_nested_ifs_follow_their_columns() {
    check(
        "MultiWayIf",
        "f = if | a -> if | b -> 1\n                 | c -> 2\n       | d -> 3",
        "f = (if | a = (if | b = 1 | c = 2) | d = 3)",
    );
}
