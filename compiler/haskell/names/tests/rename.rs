//! Renames small modules, and looks at the trees, exports and errors that come out.

use std::collections::BTreeMap;

use lazyvm_names::{Component, Entity, Exports, components, rename};
use lazyvm_syntax::ast::{Arg, BindingKind, Bindings, Body, Expr, ExprKind, Module};
use lazyvm_syntax::{Namespace, ParseOptions, Symbol, parse};

const PRELUDE: &str = "module Prelude where
infixl 6 +, -
infixl 7 *
infixr 8 ^
infix 4 ==
data Int
data Maybe a = Nothing | Just a
class Eq a where (==) :: a -> a -> Int
a + b = a
a - b = a
a * b = a
a ^ b = a
length x = x
";

const SHAPES: &str = "module Shapes where
data Shape = Circle { radius :: Int } | Rect { width, height :: Int }
class Sized a where { size :: a; grow :: a }
area x = x
";

struct Modules(BTreeMap<Symbol, Vec<Entity>>);

impl Exports for Modules {
    fn export(&self, module: Symbol, namespace: Namespace, name: Symbol) -> Option<Entity> {
        self.0[&module]
            .iter()
            .find(|it| (it.name.namespace, it.name.name) == (namespace, name))
            .cloned()
    }

    fn exports(&self, module: Symbol) -> Vec<Entity> {
        self.0[&module].clone()
    }

    fn exporters(&self, namespace: Namespace, name: Symbol) -> Vec<Symbol> {
        self.0
            .keys()
            .copied()
            .filter(|&module| self.export(module, namespace, name).is_some())
            .collect()
    }
}

/// Renames `sources` in order, after `Prelude` and `Shapes`. Returns the last, or its errors.
fn renamed(sources: &[&str]) -> Result<(Module, Vec<Entity>), Vec<String>> {
    let edition = lazyvm_syntax::Extensions::haskell2010();
    let mut options = ParseOptions {
        extensions: edition,
        ..ParseOptions::default()
    };
    for name in [
        "RecordWildCards",
        "PatternSynonyms",
        "ViewPatterns",
        "ParallelListComp",
        "ExplicitForAll",
        "GADTs",
    ] {
        options.extensions.set_by_name(name).unwrap();
    }
    let (mut modules, mut last) = (Modules(BTreeMap::new()), None);
    for source in [PRELUDE, SHAPES].iter().chain(sources) {
        let parsed = parse("T.hs", source.as_bytes(), options);
        let mut module = parsed
            .module
            .unwrap_or_else(|errors| panic!("{}", errors[0].render(&parsed.file)));
        let home = module.name.name;
        let exports = rename(&mut module, home, &modules)
            .and_then(|renamed| match renamed.unbound[..] {
                [] => Ok(renamed.exports),
                _ => Err(renamed.unbound),
            })
            .map_err(|errors| {
                let lines = errors
                    .into_iter()
                    .map(|error| [vec![error.message], error.notes].concat().join("; "));
                lines.collect::<Vec<_>>()
            })?;
        modules.0.insert(home, exports.clone());
        last = Some((module, exports));
    }
    Ok(last.unwrap())
}

fn errors(source: &str) -> Vec<String> {
    renamed(&[source]).err().unwrap_or_default()
}

#[track_caller]
fn accepts(source: &str) {
    assert_eq!(errors(source), [""; 0]);
}

#[track_caller]
fn rejects(source: &str, expected: &str) {
    let errors = errors(source);
    assert!(
        matches!(&errors[..], [only] if only.contains(expected)),
        "{errors:#?}"
    );
}

/// A local shows as its spelling, and a global with its module. Operators are bare.
fn show(expr: &Expr) -> String {
    let all = |parts: Vec<String>| format!("({})", parts.join(" "));
    match &expr.kind {
        ExprKind::Var(name) | ExprKind::Con(name) => match name.name.as_global() {
            Some(global) if !global.name.is_operator() => global.to_string(),
            _ => name.to_string(),
        },
        ExprKind::BinOp(left, op, right) => all(vec![show(left), show(op), show(right)]),
        ExprKind::Negate(operand) => format!("(-{})", show(operand)),
        ExprKind::App(function, args) => {
            let values = args.iter().filter_map(|arg| {
                if let Arg::Value(value) = arg {
                    Some(value)
                } else {
                    None
                }
            });
            all([&**function].into_iter().chain(values).map(show).collect())
        }
        ExprKind::Let(bindings, body) => format!("let {} in {}", groups(bindings), show(body)),
        ExprKind::RecordCon(_, record) => all(record
            .fields
            .iter()
            .map(|it| format!("{}={}", it.field.global(), show(&it.value)))
            .collect()),
        other => panic!("cannot show {other:?}"),
    }
}

/// Shows the body of the function `it`.
fn body(source: &str) -> String {
    let (module, _) = renamed(&[source]).unwrap();
    let shown = module
        .bindings
        .iter()
        .find_map(|binding| match &binding.kind {
            BindingKind::Function { name, clauses } if name.symbol().as_str() == "it" => {
                match &clauses[0].rhs.body {
                    Body::Plain(expr) => Some(show(expr)),
                    Body::Guarded(_) => None,
                }
            }
            _ => None,
        });
    shown.unwrap()
}

/// A recursive group is in braces.
fn groups(bindings: &Bindings) -> String {
    let groups = bindings.groups.iter().map(|group| {
        let mut names = Vec::new();
        for binding in &group.bindings {
            match &binding.kind {
                BindingKind::Function { name, .. } => names.push(name.to_string()),
                BindingKind::Pattern { pat, .. } => {
                    pat.for_each_binder(&mut |name| names.push(name.to_string()))
                }
                BindingKind::PatternSynonym(synonym) => names.push(synonym.name.to_string()),
            }
        }
        if group.recursive {
            format!("{{{}}}", names.join(","))
        } else {
            names.join(",")
        }
    });
    groups.collect::<Vec<_>>().join(" ")
}

fn exports(sources: &[&str]) -> String {
    let mut names: Vec<String> = renamed(sources)
        .unwrap()
        .1
        .iter()
        .map(|it| it.name.name.to_string())
        .collect();
    names.sort();
    names.join(" ")
}

#[test]
fn fixities_shape_the_tree() {
    assert_eq!(body("it a b c d = a - b - c * d"), "((a - b) - (c * d))");
    assert_eq!(
        body("it a b c = a ^ b ^ c : a : b"),
        "((a ^ (b ^ c)) : (a : b))"
    );
    assert_eq!(body("it a b c = - a * b + c"), "((-(a * b)) + c)");
    assert_eq!(body("it a b = a == - b"), "(a == (-b))");
    assert_eq!(body("it a b c = (a + b) * c"), "((a + b) * c)");
    assert_eq!(body("it (+) a b = a + b * a"), "((a + b) * a)");
    assert_eq!(
        body("it a = let { infixr 0 %; x % y = x } in a % a + a % a"),
        "let % in (a % ((a + a) % a))"
    );
}

#[test]
fn operators_that_do_not_mix_are_refused() {
    rejects(
        "f a = a == a == a",
        "cannot mix `==` (infix 4) and `==` (infix 4)",
    );
    rejects("f a = a * - a", "cannot mix `*` (infixl 7) and prefix `-`");
    rejects("f a = (a + a *)", "must bind less tightly");
    rejects("f a = (+ a + a)", "must bind less tightly");
    accepts("f a = ((a + a +), (+ a * a), ((a + a) *), (- a +))");
    rejects("f a = a <+> - a", "operator `<+>` is not in scope");
}

#[test]
fn imports_filter_and_qualify() {
    assert_eq!(
        body("import qualified Shapes as S\nit = S.area Just"),
        "(Shapes.area Prelude.Just)"
    );
    assert_eq!(
        body("import Prelude hiding (length)\nlength = it\nit = length"),
        "Main.length"
    );
    assert_eq!(
        body("length = it\nit length = Main.length Prelude.length length"),
        "(Main.length Prelude.length length)"
    );
    accepts("import Shapes (Shape(..))\nf = radius Circle");
    accepts("import Shapes hiding (absent, Circle)\ndata T = Circle\nf = (Circle, Rect)");
    rejects(
        "import Shapes (Shape(Rect))\nf = Circle",
        "add `Shape(..)` to the import of `Shapes`",
    );
    rejects(
        "import Shapes hiding (Shape(..))\nf = width",
        "the import of `Shapes` hides it",
    );
    rejects("import qualified Shapes as S\nf = area", "write `S.area`");
    rejects(
        "import Prelude ()\nf = Just",
        "constructor `Just` is not in scope",
    );
}

#[test]
fn bad_import_items_are_explained_with_no_error_behind() {
    rejects(
        "import Shapes (aria)\nf = aria",
        "module `Shapes` does not export `aria`; did you mean `area`?",
    );
    rejects("import Shapes (Circle)", "write `Shape(Circle)`");
    rejects(
        "import Shapes (Shape(area))",
        "does not export `area` as part of `Shape`",
    );
}

#[test]
fn unknown_names_get_advice() {
    rejects(
        "f = lenght",
        "variable `lenght` is not in scope; did you mean `length`?",
    );
    rejects("f total = totl", "did you mean `total`?");
    rejects("f = area", "add `import Shapes (area)`");
    rejects("f = S.area", "add `import qualified Shapes as S`");
    rejects("f :: Just\nf = f", "the `Just` in scope is a constructor");
    assert_eq!(errors("f = one\ng :: Two\ng = three").len(), 3);
}

#[test]
fn one_mistake_gives_one_error() {
    rejects("f :: Int\ng = (f, f)", "has no definition");
    rejects(
        "f Absent {..} = (a, b)",
        "constructor `Absent` is not in scope",
    );
    assert_eq!(errors("f Absent {..} = a\ng = b").len(), 2);
}

#[test]
fn a_name_is_ambiguous_only_where_it_is_used() {
    accepts("length x = x");
    rejects("length x = x\nf = length", "`length` is ambiguous");
    assert!(
        renamed(&[
            "module A (area) where\nimport Shapes",
            "import A\nimport Shapes\nf = area"
        ])
        .is_ok()
    );
}

#[test]
fn export_lists_choose_entities() {
    assert_eq!(
        exports(&[
            "module A (T(..), U(C), f) where\ndata T = A { x :: Int }\ndata U = B | C\nf = f"
        ]),
        "A C T U f x"
    );
    assert_eq!(
        exports(&["module A (Shape(..)) where\nimport Shapes (Shape(Rect))"]),
        "Rect Shape"
    );
    assert_eq!(
        exports(&["module A (module S, module A) where\nimport Shapes as S (area)\nf = f"]),
        "area f"
    );
    assert_eq!(
        exports(&["module A (module Shapes) where\nimport qualified Shapes"]),
        ""
    );
    rejects(
        "module A (module B) where",
        "no module is imported under that name",
    );
    rejects(
        "module A (A.length, Prelude.length) where\nlength = length'\nlength' = A.length",
        "two different things",
    );
    rejects(
        "module A (Maybe(Some)) where",
        "has no constructor, field or method `Some`",
    );
}

#[test]
fn a_bundled_pattern_synonym_travels_with_its_type() {
    let bundle = "module A (T(.., P)) where\ndata T = T\npattern P = T";
    assert_eq!(
        exports(&[bundle, "module B (T(..)) where\nimport A (T(..))"]),
        "P T T"
    );
}

#[test]
fn one_scope_binds_a_name_once() {
    rejects("f x = x\ng = f\nf y = y", "`f` is defined more than once");
    rejects("f x (Just x) = x", "`x` is bound twice");
    rejects(
        "f = a where { a = f; (a, b) = f }",
        "`a` is defined more than once",
    );
    rejects("data T = A | A", "`A` is defined more than once");
    rejects(
        "data T = A { x :: Int }\ndata U = B { x :: Int }",
        "`x` is defined more than once",
    );
    rejects("data T a a = T", "`a` is bound twice");
    rejects("f :: Int\nf :: Int\nf = f", "two type signatures");
    rejects("f = [x | x <- f | x <- f]", "two branches");
    accepts("data T = A { x :: Int } | B { x :: Int }\nf = do { y <- f; y <- y; y }");
}

#[test]
fn annotations_need_a_definition() {
    rejects(
        "sise :: Int\nsize = size",
        "the type signature for `sise` has no definition beside it; did you mean `size`?",
    );
    rejects("f = f where f :: Int", "has no definition");
    rejects(
        "infixl 3 +",
        "the fixity declaration for `+` has no definition",
    );
}

#[test]
fn bindings_come_after_those_they_use() {
    let (module, _) =
        renamed(&["a = b c\nb = d\nc = c\nd = b\n(e, f) = g\ng x = x\nh = h where h = g"]).unwrap();
    assert_eq!(groups(&module.bindings), "{b,d} {c} a g e,f h");
    assert_eq!(
        body("it = let { a = let c = b in c; b = it } in a"),
        "let b a in a"
    );
    let (module, _) = renamed(&["data A = A B\ntype B = Maybe C\ndata C = C B"]).unwrap();
    assert_eq!(
        module.type_groups.iter().map(Vec::len).collect::<Vec<_>>(),
        [2, 1]
    );
}

#[test]
fn components_need_no_stack() {
    let count = 1_000_000;
    let ring: Vec<Vec<usize>> = (0..count).map(|node| vec![(node + 1) % count]).collect();
    assert_eq!(
        components(&ring),
        [Component {
            nodes: (0..count).collect(),
            cyclic: true
        }]
    );
}

#[test]
fn wildcards_stand_for_fields_in_scope() {
    assert_eq!(
        body("import Shapes\nit width = Rect {..}"),
        "(Shapes.width=width)"
    );
    assert_eq!(
        body("import qualified Shapes as S\nit S.Rect {..} = width height"),
        "(width height)"
    );
    assert_eq!(
        body("import Shapes\nit s = let Rect {..} = s in width"),
        "let width,height in width"
    );
    rejects(
        "import Shapes (Shape(Rect, width))\nf Rect {..} = height",
        "`height` is not in scope",
    );
}

#[test]
fn fields_must_belong() {
    rejects(
        "import Shapes\nf = Rect { widht = f }",
        "constructor `Rect` has no field `widht`; did you mean `width`?",
    );
    rejects(
        "import Shapes\nf = Rect { width = f, width = f }",
        "given twice",
    );
    rejects(
        "import Shapes\nf s = s { area = s }",
        "`area` is not a record field",
    );
    accepts("import Shapes\nf width s = s { width = width }");
}

#[test]
fn instance_methods_belong_to_the_class() {
    accepts("import qualified Shapes as S\ninstance S.Sized Int where size = S.grow");
    rejects(
        "import Shapes\ninstance Sized Int where area = size",
        "`area` is not a visible method of class `Sized`",
    );
    rejects(
        "import Shapes (Sized)\ninstance Sized Int where size = length",
        "add `import Shapes (Sized(..))`",
    );
    rejects("instance Maybe Int", "`Maybe` is not a class");
}

#[test]
fn a_view_pattern_sees_variables_to_its_left() {
    accepts("f g (g -> x) = x");
    rejects("f (g -> x) g = x", "`g` is not in scope");
}

#[test]
fn type_variables_are_bound_or_implicit() {
    let (module, _) = renamed(&["f :: b -> a -> b\nf = f"]).unwrap();
    assert_eq!(
        module.bindings.signatures[0]
            .ty
            .implicit
            .iter()
            .map(ToString::to_string)
            .collect::<String>(),
        "ba"
    );
    rejects(
        "f :: forall a. a -> b\nf = f",
        "type variable `b` is not in scope",
    );
    rejects("data T a = T b", "type variable `b` is not in scope");
    accepts("data T a where T :: b -> T b");
}

#[test]
fn only_scoped_type_variables_reach_into_a_binding() {
    let implicit_in_local_signature = |pragma: &str, forall: &str| {
        let (module, _) = renamed(&[&format!(
            "{pragma}\nf :: {forall} a\nf = g where {{ g :: a; g = f }}"
        )])
        .unwrap();
        let BindingKind::Function { clauses, .. } = &module.bindings.groups[0].bindings[0].kind
        else {
            panic!()
        };
        clauses[0].rhs.bindings.as_ref().unwrap().signatures[0]
            .ty
            .implicit
            .len()
    };
    let scoped = "{-# LANGUAGE ScopedTypeVariables #-}";
    assert_eq!(implicit_in_local_signature(scoped, "forall a."), 0);
    assert_eq!(implicit_in_local_signature(scoped, ""), 1);
    assert_eq!(implicit_in_local_signature("", "forall a."), 1);
}
