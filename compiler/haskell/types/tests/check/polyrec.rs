//! `InferPolyRec`: the examples of Talpin and Tang's paper, and what Haskell adds to them.

use crate::{Module, compile};
use lazyvm_types::Entity;

/// What the examples use beside the small library. It follows each, so that lines keep their numbers.
const HELPERS: &str = "
data Tree a = Leaf | Node a (Tree (a, a))
instance (Eq a, Eq b) => Eq (a, b)
const :: a -> b -> a
const a _ = a
fst :: (a, b) -> a
fst = undefined
snd :: (a, b) -> b
snd = undefined
map :: (a -> b) -> [a] -> [b]
map = undefined
(++) :: [a] -> [a] -> [a]
(++) = undefined
int :: Int
int = 3
";

thread_local! {
    static LIBRARY: Module = compile(include_str!("Base.hs"), "", &Module::default()).unwrap();
}

/// The signatures of the variables that start a line of `source`, in its order.
pub fn signatures(extensions: &str, source: &str) -> Result<Vec<String>, Vec<String>> {
    let whole = format!("{source}{HELPERS}");
    let module = LIBRARY.with(|library| compile(&whole, extensions, library))?;
    let signature = |line: &str| {
        let word = line.split(' ').next()?;
        let mut entities = module.interface.entities.iter();
        match entities.find(|(name, _)| name.name.as_str() == word)? {
            (_, Entity::Variable(ty)) => Some(format!("{word} :: {}", ty.signature())),
            _ => None,
        }
    };
    let mut found: Vec<_> = source.lines().filter_map(signature).collect();
    found.dedup();
    Ok(found)
}

/// Asserts the types of a module that needs the extension, and is told so without it.
#[track_caller]
fn infers(others: &str, source: &str, expected: &[&str]) {
    let extensions = format!("InferPolyRec {others}");
    assert_eq!(signatures(&extensions, source).unwrap(), expected);
    for error in signatures(others, source).unwrap_err() {
        assert!(error.contains("LANGUAGE InferPolyRec"), "{error}");
    }
}

/// Asserts the types of a module that the extension does not change.
#[track_caller]
fn keeps(source: &str, expected: &[&str]) {
    for extensions in ["", "InferPolyRec"] {
        assert_eq!(signatures(extensions, source).unwrap(), expected);
    }
}

/// Asserts the one error of a module, which is not told to use the extension without it.
#[track_caller]
fn refuses(source: &str, place: &str, reason: &str) {
    let errors = signatures("InferPolyRec", source).unwrap_err();
    let [error] = &errors[..] else {
        panic!("{errors:?}")
    };
    let start = format!("{place}: cannot infer a type for the recursive definition");
    assert!(error.starts_with(&start), "{error}");
    assert!(error.contains(reason), "{error}");
    assert!(error.contains("type signature"), "{error}");
    for error in signatures("", source).unwrap_err() {
        assert!(!error.contains("InferPolyRec"), "{error}");
    }
}

const INFINITE: &str = "it would be infinite";
const LARGER: &str = "it calls itself at a larger type, and returns that type";

#[test]
fn section_2_functions_that_only_seem_recursive() {
    let types = ["f :: a -> a", "g :: a -> Int", "h :: a -> Bool"];
    keeps("f x = x\ng y = f int\nh z = f True", &types);
}

#[test]
fn sections_2_3_and_14_the_first_category_is_accepted() {
    let types = ["f :: a -> a", "g :: a -> Int", "h :: a -> Bool"];
    let source = "f x = const x (g x, h x)\ng y = f int\nh z = f True";
    infers("", source, &types);
}

#[test]
fn sections_2_3_and_11_a_function_passed_to_its_argument_has_no_type() {
    refuses("f g = g f", "1:1", INFINITE);
}

#[test]
fn sections_2_and_16_self_application_needs_a_signature() {
    for source in ["f x = const x (f f x)", "f x = const x (f f f x)"] {
        refuses(source, "1:1", LARGER);
        refuses(source, "1:1", "`f :: a -> a`");
        keeps(&format!("f :: a -> a\n{source}"), &["f :: a -> a"]);
    }
}

#[test]
fn section_14_the_second_category_needs_a_signature() {
    let source = "flatten Leaf = []\n\
                  flatten (Node a p) = a : (map fst (flatten p) ++ map snd (flatten p))";
    let signature = "flatten :: Tree a -> [a]";
    refuses(source, "1:1", LARGER);
    refuses(source, "1:1", signature);
    assert!(signatures("", source).unwrap_err()[0].contains(signature));
    keeps(&format!("{signature}\n{source}"), &[signature]);
    refuses("f x = const x (g [x])\ng y = f y", "1:1", LARGER);
}

#[test]
fn section_16_a_function_that_uses_itself_at_two_types() {
    infers("", "f x = const x (f int, f True)", &["f :: a -> a"]);
    infers("", "f x = const x (f 7, f True)", &["f :: a -> a"]);
}

#[test]
fn section_16_what_damas_milner_types_keeps_its_type() {
    keeps("f x = const x (f True)", &["f :: Bool -> Bool"]);
    keeps("f x y = const x (f y x)", &["f :: a -> a -> a"]);
    keeps(
        "f x = const (x == x) (f undefined)",
        &["f :: Eq a => a -> Bool"],
    );
}

#[test]
fn a_larger_type_may_go_in_if_it_does_not_come_back() {
    let source = "depth Leaf = int\ndepth (Node _ p) = 1 + depth p";
    infers("", source, &["depth :: Tree a -> Int"]);
    let source = "f x = if x == x then f [x] else f (x, x) == True";
    infers("", source, &["f :: Eq a => a -> Bool"]);
}

#[test]
fn a_use_outside_the_group_can_ask_for_the_general_type() {
    let source = "f x = const x (f True)\ny = f 'a'\ng x = const (x == x) (g undefined)";
    let types = ["f :: a -> a", "y :: Char", "g :: Eq a => a -> Bool"];
    infers("", source, &types);
}

#[test]
fn only_the_groups_that_a_use_asks_for_get_general_types() {
    // With its general type, `g` would make `z` ambiguous.
    let source = "f x = const x (f True)\ny = f 'a'\n\
                  g x = const (x == x) (g True)\nz = g undefined";
    let types = ["f :: a -> a", "y :: Char", "g :: Bool -> Bool", "z :: Bool"];
    infers("", source, &types);
    assert!(signatures("", source).unwrap_err()[0].contains("`f :: a -> a`"));
    let source = "f x = const x (f True)\n(a, b) = (1 + b, a)\ny = (f 'a', a + int, a :: Double)";
    let types = ["f :: a -> a", "y :: (Char, Int, Double)"];
    infers("NoMonomorphismRestriction", source, &types);
}

#[test]
fn a_row_may_differ_at_each_recursive_use() {
    let source = "f r = const (#a r) (f (a = 'a', b = ()), f (a = True | r))";
    infers("TaggedRecords", source, &["f :: Rec (a :: a | r) -> a"]);
    let errors = signatures("InferPolyRec TaggedRecords", "f r = const () (f (#next r))");
    assert!(errors.unwrap_err()[0].contains(INFINITE));
}

#[test]
fn a_group_that_needs_nothing_keeps_its_type_beside_one_that_does() {
    let source = "f x = const x (f 'a', f True)\ng x = const x (g True)";
    infers("", source, &["f :: a -> a", "g :: Bool -> Bool"]);
}

#[test]
fn constraints_travel_through_recursive_uses() {
    let source = "f a b c = const (a == a) (f b c a, f int True [int])";
    infers(
        "",
        source,
        &["f :: (Eq a, Eq b, Eq c) => a -> b -> c -> Bool"],
    );
    let source =
        "f a = const (g a) (f int)\ng b = const (b < b) (h True)\nh c = const (c == c) (f int)";
    let types = [
        "f :: Ord a => a -> Bool",
        "g :: Ord a => a -> Bool",
        "h :: Eq a => a -> Bool",
    ];
    assert_eq!(signatures("", source).unwrap()[0], "f :: Int -> Bool");
    let types = [&types[..], &["x :: Bool"]].concat();
    infers("", &format!("{source}\nx = h [int]"), &types);
}

#[test]
fn a_dependency_may_put_a_variable_in_the_context_alone() {
    let source = "class C a b | a -> b where c :: a -> b\ninstance C Int Bool\ninstance C Bool Int\n\
                  f x y = const (c x == c x) (f y x, f int True)";
    let ty = "f :: (C a c, Eq c, Eq d, C b d) => a -> b -> Bool";
    infers("FunctionalDependencies", source, &[ty]);
}

#[test]
fn the_monomorphism_restriction_holds_for_each_binding() {
    let source = "n = const 1 (f True, f 'a')\nf x = const x n";
    infers("", source, &["n :: Integer", "f :: a -> a"]);
    let source = "(a, b) = (f True, f 'a')\nf x = const x (a, b)\nc = (a, b)";
    infers("", source, &["f :: a -> a", "c :: (Bool, Char)"]);
}

#[test]
fn local_groups_keep_the_variables_around_them_monomorphic() {
    let source = "f y = let g x = const (x, y) (g True, g 'a') in (g int, g ())";
    for others in ["", "MonoLocalBinds"] {
        infers(others, source, &["f :: a -> ((Int, a), ((), a))"]);
    }
    let source = "f y = let g x = const [x, y] (g True, g 'a') in g";
    assert!(signatures("InferPolyRec", source).unwrap_err()[0].contains("type mismatch"));
}

#[test]
fn a_helper_generalises_over_a_recursive_use() {
    let source = "f x = const x (g int, g True) where g y = f y";
    infers("", source, &["f :: a -> a"]);
}

#[test]
fn an_inner_group_is_refused_at_its_own_position() {
    let source = "f x = const x (f 'a', f True)\n  where\n    g k = k g";
    refuses(source, "3:5", INFINITE);
}

#[test]
fn every_way_of_growing_is_stopped() {
    refuses("f x = [f x]", "1:1", INFINITE);
    refuses("f k = k (f, f, f, f)", "1:1", INFINITE);
    refuses("f x = (g x, x)\ng x = [f x]", "1:1", INFINITE);
    for uses in ["f [x]", "f (x, x)", "(f [x], f (Just x))"] {
        let source = format!("class C a where c :: a -> Int\nf x = const (c x) ({uses})");
        refuses(&source, "2:1", "its constraints keep growing");
    }
}

#[test]
fn a_type_may_change_a_hundred_times() {
    // Each round learns the type of one more parameter.
    let rotating = |count: usize| {
        let rest: String = (1..count).map(|i| format!(" a{i}")).collect();
        format!("f x a0{rest} = if a0 then f 'a'{rest} a0 else f (){rest} a0 == True")
    };
    assert!(signatures("InferPolyRec", &rotating(100)).is_ok());
    refuses(&rotating(101), "1:1", "the limit of 100 rounds");
}

#[test]
fn only_the_errors_that_it_would_remove_suggest_the_extension() {
    let source = "f x = const x (f True, f 'a')\ng x = if 'a' then g x else x\nh = [True, 'a']";
    assert_eq!(
        signatures("", source).unwrap_err(),
        [
            "1:26: type mismatch: expected `Bool`, found `Char` \
             | `f` has no signature, so its recursive uses all have one type \
             | write the type signature `f :: a -> a` \
             | or add `{-# LANGUAGE InferPolyRec #-}` at the top of the file",
            "2:10: type mismatch: expected `Bool`, found `Char`",
            "3:12: type mismatch: expected `Bool`, found `Char`",
        ]
    );
    assert_eq!(
        signatures("InferPolyRec", source).unwrap_err(),
        signatures("", source).unwrap_err()[1..]
    );
}
