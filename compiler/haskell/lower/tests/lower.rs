//! Checks the shape of the Fleet that small Haskell definitions become, and the limits.
//! What the code computes is checked by the programs in the workspace's `tests/cases`.

use lazyvm_fleet::reference::{self, Outcome};
use lazyvm_fleet::{Body, Def, Global, Object, Op, Program, Stmt, Tail, limits};
use lazyvm_fleet::{print_global, verify_executable, with_deep_stack};
use lazyvm_haskell::{Build, CompiledLibrary, Library, Options};
use std::path::Path;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering};

static IMAGE: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../stdlib/lib");
    CompiledLibrary::compile(&directory).unwrap().image()
});

fn try_compile(source: &str) -> Result<Program, String> {
    static COUNT: AtomicU32 = AtomicU32::new(0);
    let name = format!("lower{}.hs", COUNT.fetch_add(1, Ordering::Relaxed));
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(
        &path,
        format!("{{-# LANGUAGE BangPatterns #-}}\n{source}\n"),
    )
    .unwrap();
    let build = Build::new(&path, &Options::default(), Library::new(&IMAGE));
    let program = build.naive(false).map_err(|error| error.to_string())?;
    with_deep_stack(|| verify_executable(&program)).unwrap();
    Ok(program)
}

fn output(source: &str) -> String {
    let program = try_compile(source).unwrap();
    let run = with_deep_stack(|| reference::run(&program, &reference::Options::default()));
    assert_eq!(run.outcome, Outcome::Exit(0));
    String::from_utf8(run.stdout).unwrap()
}

/// The global `f` of a module.
struct Lowered {
    global: Global,
    text: String,
}

fn lower(definitions: &str) -> Lowered {
    let program = try_compile(&format!("{definitions}\nmain = return f")).unwrap();
    let id = program.find("Main.f").unwrap();
    Lowered {
        global: program[id].clone(),
        text: print_global(&program, id),
    }
}

impl Lowered {
    #[track_caller]
    fn has(&self, count: usize, text: &str) -> &Self {
        assert_eq!(
            self.text.matches(text).count(),
            count,
            "`{text}` in\n{}",
            self.text
        );
        self
    }

    fn body(&self) -> &Body {
        self.global.def.body().unwrap()
    }

    fn selectors(&self) -> usize {
        let mut count = 0;
        self.body().all_bodies(&mut |body| {
            for binding in body.stmts.iter().flat_map(Stmt::bindings) {
                if let Object::Thunk(thunk) = &binding.object {
                    count += usize::from(thunk.body.as_selector().is_some());
                }
            }
        });
        count
    }
}

fn repeat(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn later_clauses_repeat_neither_evals_nor_settled_tests() {
    lower("f [] _ = 'a'\nf _ [] = 'b'\nf (_ : _) (_ : _) = 'c'")
        .has(2, "eval")
        .has(0, "patternFail");
}

#[test]
fn a_guard_that_can_fail_leaves_its_constructor_possible() {
    lower("f (Just x) _ | x = 'a'\nf _ True = 'b'\nf Nothing _ = 'c'").has(1, "patternFail");
}

#[test]
fn code_grows_linearly_with_overlapping_clauses() {
    let size = |pairs: usize| {
        let clause = |i| {
            let column = |j| if j / 2 == i { "True" } else { "_" }.to_owned();
            format!("f {} = ()", repeat(2 * pairs, " ", column))
        };
        lower(&repeat(pairs, "\n", clause)).body().size()
    };
    assert!(size(24) <= 2 * size(12) + 2);
}

#[test]
fn literal_patterns_share_a_switch() {
    lower("f :: Int -> Char\nf 0 = 'a'\nf (-1) = 'b'\nf 7 = 'c'\nf _ = 'd'")
        .has(1, "switch")
        .has(1, "eval")
        .has(0, "==");
}

#[test]
fn strings_are_told_apart_by_their_characters() {
    lower("f \"alpha\" = True\nf \"omega\" = True\nf _ = False")
        .has(1, "switch")
        .has(2, "eqString");
}

#[test]
fn a_tuple_is_built_only_if_a_clause_names_it() {
    lower("f a b = case (a, b) of { (True, True) -> a; _ -> b }").has(0, "(,)");
    lower("f a b = case (a, b) of { (True, True) -> (b, a); p -> p }").has(2, "= `(,)`");
}

#[test]
fn a_scrutinee_is_delayed_only_if_the_first_pattern_is_lazy() {
    lower("f g = case g () of { Just _ -> 'a'; _ -> 'b' }").has(0, "thunk");
    lower("f g = case g () of x -> [x]").has(1, "thunk");
}

#[test]
fn values_are_not_delayed() {
    lower("f g x = g x 'c' (\\y -> y) (Just (x, [x])) (-1 :: Int)").has(0, "thunk");
}

#[test]
fn a_strict_constructor_is_delayed_unless_its_field_is_evaluated() {
    lower("data S a = S !a\nf x = Just (S x)").has(1, "thunk");
    lower("data S a = S !a\nf !x = Just (S x)").has(0, "thunk");
}

#[test]
fn strict_fields_need_no_eval_and_stay_unboxed() {
    lower("data S = S !Int !Double !S\nf (S n x (S _ _ s)) = S n x s")
        .has(1, "eval")
        .has(0, "box");
}

#[test]
fn control_operators_and_newtypes_make_no_calls() {
    lower("newtype N = N Bool\nf (N a) b c = a `seq` (N $ a && b || c && otherwise)")
        .has(0, "thunk")
        .has(0, "Lazyvm");
}

#[test]
fn lambdas_merge_unless_that_moves_work() {
    let arity = |source| lower(source).global.def.arity();
    assert_eq!(arity("f = \\x -> \\_ -> \\(y, _) -> [x, y]"), Some(3));
    assert_eq!(
        arity("newtype P a = P (a -> a)\nf (P g) = P (\\x -> g x)"),
        Some(2)
    );
    assert_eq!(arity("f (x, _) = \\y -> [x, y]"), Some(1));
    assert_eq!(arity("f x = let z = not x in \\y -> [y, z]"), Some(1));
    assert_eq!(arity("{-# INLINE f #-}\nf x = \\y -> [x, y]"), Some(1));
}

#[test]
fn lazy_patterns_become_selector_thunks() {
    assert_eq!(lower("f p = let (a, b) = p in [a, b]").selectors(), 2);
    assert_eq!(lower("f !p = let (a, b) = p in [a, b]").selectors(), 2);
    assert_eq!(lower("f ~(x : xs) = (xs, x)").selectors(), 2);
    assert_eq!(
        lower("f p = let (Just a, [b, c]) = p in [a, b, c]").selectors(),
        3
    );
    assert_eq!(lower("f g = let (a, b) = g b in a").selectors(), 2);
}

#[test]
fn constant_data_is_static() {
    assert!(matches!(
        lower("f = [(1 :: Int, not True), (2, False)]").global.def,
        Def::Con(..)
    ));
    assert!(matches!(
        lower("data S = S !Bool\nf = S (not True)").global.def,
        Def::Thunk(_)
    ));
}

#[test]
fn a_method_of_a_known_instance_is_called_directly() {
    lower("class C a where m :: a -> a\ninstance C () where m x = x\nf () = m ()").has(1, "$m");
}

#[test]
fn a_constant_dictionary_is_not_rebuilt_by_each_call() {
    lower("f :: [Maybe Int] -> IO ()\nf x = print x").has(0, "$Show");
}

#[test]
fn a_failure_is_one_call() {
    let lowered = lower("f (Just x) = x");
    let Tail::Case(case) = &lowered.body().tail else {
        panic!("{}", lowered.text)
    };
    assert_eq!(case.default.as_ref().map(Body::size), Some(1));
}

#[test]
fn statements_carry_their_positions() {
    let program =
        try_compile("f g =\n  if g () then 'a' else 'b'\nmain = print (f null')\nnull' _ = True");
    let program = program.unwrap();
    let stmts = &program[program.find("Main.f").unwrap()]
        .def
        .body()
        .unwrap()
        .stmts;
    let Some(Stmt::Let {
        op: Op::Call(_),
        pos,
        ..
    }) = stmts.last()
    else {
        panic!("{stmts:?}")
    };
    let position = program.positions.get(*pos).unwrap();
    assert_eq!((position.line, position.column), (3, 6));
}

#[test]
fn long_lists_and_do_blocks_are_shallow() {
    fn depth(body: &Body) -> usize {
        let objects = body.stmts.iter().flat_map(Stmt::bindings);
        1 + objects
            .filter_map(|binding| binding.object.body())
            .map(depth)
            .max()
            .unwrap_or(0)
    }
    let list = lower(&format!(
        "f x = [{}]",
        repeat(1000, ", ", |_| "not x".into())
    ));
    assert_eq!(depth(list.body()), 2);
    let block = format!("f = do\n{}", repeat(1000, "\n", |i| format!("  print {i}")));
    assert!(depth(lower(&block).body()) < 40);
    assert_eq!(
        output(&format!("{block}\nmain = f")),
        repeat(1000, "", |i| format!("{i}\n"))
    );
}

#[test]
fn functions_past_the_arity_limit_are_split() {
    for arity in [limits::ARITY, limits::ARITY + 1, 2 * limits::ARITY + 1] {
        let parameters = repeat(arity, " ", |i| format!("a{i}"));
        let args = repeat(arity, " ", |i| format!("\"{i}\""));
        let last = arity - 1;
        let source = format!("f {parameters} = [a0, a{last}]\nmain = print (f {args})");
        assert_eq!(output(&source), format!("[\"0\",\"{last}\"]\n"));
    }
}

#[test]
fn strict_numbers_past_the_limit_stay_boxed() {
    let count = limits::RAW_FIELDS + 1;
    let values = repeat(count, " ", |i| i.to_string());
    let fields = "!Int ".repeat(count);
    let source = format!("data T = T {fields} deriving Show\nmain = print (T {values})");
    assert_eq!(output(&source), format!("T {values}\n"));
}

#[test]
fn too_many_fields_are_an_error() {
    let with = |count| {
        try_compile(&format!(
            "data T = T {}\nmain = print 1",
            "() ".repeat(count)
        ))
    };
    assert!(with(limits::VAL_FIELDS).is_ok());
    let error = with(limits::VAL_FIELDS + 1).unwrap_err();
    assert!(
        error.contains(":2:10: error: this has more than the limit of 2047 fields"),
        "{error}"
    );
}

#[test]
fn too_many_constructors_with_fields_are_an_error() {
    let with = |last_tag: u32| {
        let constructors = repeat(last_tag as usize + 1, " | ", |i| format!("C{i} ()"));
        try_compile(&format!("data T = {constructors}\nmain = print 1"))
    };
    assert!(with(limits::TAG_WITH_FIELDS).is_ok());
    let error = with(limits::TAG_WITH_FIELDS + 1).unwrap_err();
    assert!(
        error.contains(":2:1: error: `C8192` comes too late in its type"),
        "{error}"
    );
}
