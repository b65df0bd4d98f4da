//! The types and instance contexts that inference finds.

use lazyvm_types::Entity;

/// Asserts the type of the variable `x`.
#[track_caller]
fn infers(extensions: &str, source: &str, expected: &str) {
    let interface = crate::check(extensions, source).unwrap();
    let found = interface
        .entities
        .iter()
        .find(|(name, _)| name.name.as_str() == "x");
    let Some((_, Entity::Variable(ty))) = found else {
        panic!("no variable `x`")
    };
    assert_eq!(ty.to_string(), expected);
}

#[test]
fn a_context_leaves_out_superclasses_and_instances() {
    infers(
        "",
        "x a b = (a < b, [a] == [b])",
        "forall t. Ord t => t -> t -> (Bool, Bool)",
    );
}

#[test]
fn the_monomorphism_restriction_waits_for_a_use_and_then_defaults() {
    infers("", "x = 1\ny = x + (2 :: Int)", "Int");
    infers("", "x = 1", "Integer");
    infers("", "default (Double)\nx = 1", "Double");
    infers("NoMonomorphismRestriction", "x = 1", "forall t. Num t => t");
}

#[test]
fn a_signature_splits_a_recursive_group() {
    let source = "f :: Eq a => a -> Bool\nf a = x True == x [a]\nx b = f b";
    infers("", source, "forall t. Eq t => t -> Bool");
}

#[test]
fn a_member_of_a_group_takes_only_its_own_constraints() {
    infers(
        "",
        "x a = case y 1 of _ -> True\ny n = if x () then n + 1 else n",
        "() -> Bool",
    );
}

#[test]
fn an_update_changes_the_variables_that_only_its_fields_mention() {
    let source = "data T a b = T { p :: a, q :: b }\nx t = t { q = True }";
    infers("", source, "forall a b. T a b -> T a Bool");
}

#[test]
fn only_a_pattern_that_can_fail_needs_monad_fail() {
    infers(
        "",
        "x m = do { (a, _) <- m; a }",
        "forall m t t1. Monad m => m (m t, t1) -> m t",
    );
    infers(
        "",
        "x m = do { [a] <- m; a }",
        "forall m t. MonadFail m => m [m t] -> m t",
    );
}

#[test]
fn dollar_passes_a_polymorphic_argument() {
    let source = "f :: (forall a. a -> a) -> Int\nf g = g 1\nx = f $ \\a -> a";
    infers("RankNTypes", source, "Int");
}

#[test]
fn a_dependency_fixes_a_result() {
    let source = "class C a b | a -> b where c :: a -> b\ninstance C Bool Char\nx = c True";
    infers("FunctionalDependencies", source, "Char");
}

#[test]
fn derived_contexts_reach_a_fixed_point() {
    let source = "newtype A a b = A [B b a] deriving Eq\nnewtype B a b = B [C b] deriving Eq\n\
                  newtype C a = C [a] deriving Eq\nx a = A a == A a";
    infers("", source, "forall b a. Eq a => [B b a] -> Bool");
}

#[test]
fn a_higher_rank_is_inferred_from_a_variable_or_a_field() {
    let source = "f :: (forall a. a -> a) -> Int\nf g = g 1\nx = let y = () in f";
    infers("RankNTypes", source, "(forall a. a -> a) -> Int");
    let source =
        "data T = T (forall a. Eq a => a -> Bool)\nx t = let T f = t in (f True, f [True])";
    infers("RankNTypes", source, "T -> (Bool, Bool)");
}

#[test]
fn a_derived_instance_may_meet_a_dependency_through_its_inferred_context() {
    let source = "class C e m | m -> e where c :: m a -> e\ninstance C Char IO\n\
                  newtype N m a = N (m a) deriving (C e)\nx = c (N (undefined :: IO ()))";
    infers(
        "FunctionalDependencies GeneralizedNewtypeDeriving",
        source,
        "Char",
    );
}
