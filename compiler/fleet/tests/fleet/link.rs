use crate::{TOUR, program};
use lazyvm_fleet::*;

const LIBRARY: &str = r#"
    passes("fusion")
    data Unused | Box(val)
    fn unused(x) { eval x @"Unused.hs":1:1 }
    [fusible(fused)] export fn wrap(x) { Box(helper(1)) @"Lib.hs":2:3 @"Outer.hs":4:5 }
    fn fused(x) { x }
    fn helper(n: int) { box n }
"#;
const MAIN: &str = r#"extern wrap  data Unit  entry fn main(_) { wrap(Unit) @"Main.hs":6:7 }"#;

fn names(program: &Program) -> Vec<&str> {
    program.globals.iter().map(|global| &*global.name).collect()
}

#[track_caller]
fn linked(linker: Linker) -> Program {
    let program = linker.link().unwrap();
    verify(&program).unwrap();
    program
}

fn both<'a>() -> Linker<'a> {
    Linker::new().programs([program(LIBRARY), program(MAIN)])
}

#[test]
fn only_what_is_reached_is_kept() {
    let expected = r#"passes("fusion")
data Unit = 0
data Box(val) = 1

entry fn main(v0) { return wrap(Unit) @"Main.hs":6:7 }

fn wrap(v0) {
  v1 = helper(1)
  v2 = Box(v1) @"Lib.hs":2:3 @"Outer.hs":4:5
  return v2
}

fn helper(i0: int) {
  v1 = int.box(i0)
  return v1
}
"#;
    let image = Archive::build(&program(LIBRARY));
    for linker in [
        both(),
        Linker::new()
            .program(program(MAIN))
            .archive(Archive::new(&image)),
    ] {
        let result = linked(linker);
        assert_eq!(print(&result), expected);
        assert_eq!(result.positions.iter().count(), 3);
    }
}

#[test]
fn roots_are_kept_and_exported() {
    let result = linked(both().entry("fused").root("helper"));
    assert_eq!(names(&result), ["fused", "helper"]);
    assert_eq!(
        (result.globals[0].exported, result.globals[1].exported),
        (false, true)
    );
    let all = linked(both().keep_all());
    assert_eq!(names(&all), ["unused", "wrap", "fused", "helper", "main"]);
    assert!(all.globals[1].exported);
}

#[test]
fn a_fusible_hint_lasts_as_long_as_its_target() {
    for linker in [both().follow_fusible(), both().root("fused")] {
        let result = linked(linker);
        let hint = result[result.find("wrap").unwrap()].hints.fusible;
        assert_eq!(&*result[hint.unwrap()].name, "fused");
    }
}

#[test]
fn an_archive_holds_every_construct() {
    let tour = program(TOUR);
    let image = Archive::build(&tour);
    let archive = Archive::new(&image);
    assert!(
        archive.contains("greeting") && !archive.contains("anything") && !archive.contains("x")
    );
    let with_roots = |linker: Linker| {
        let roots = ["main", "objects", "make", "same"].into_iter();
        print(&linked(
            roots
                .fold(linker, Linker::root)
                .entry("main")
                .follow_fusible()
                .allow_undefined(),
        ))
    };
    assert_eq!(
        with_roots(Linker::new().archive(archive)),
        with_roots(Linker::new().program(tour))
    );
}

#[test]
fn a_program_may_reuse_a_name_that_the_archive_uses() {
    let image = Archive::build(&program(LIBRARY));
    let own = program("thunk helper { #1 }");
    let linker = Linker::new()
        .programs([program(MAIN), own])
        .archive(Archive::new(&image));
    let result = linked(linker.root("helper"));
    assert_eq!(names(&result), ["main", "helper", "wrap", "helper'"]);
}

#[test]
fn undefined_names_can_be_left_for_later() {
    let parts = [
        "extern g  fn a(x) { g(x) }",
        "extern fn g(val)  fn b(x) { g(x) }",
    ]
    .map(program);
    let result = linked(Linker::new().programs(parts).keep_all().allow_undefined());
    assert_eq!(names(&result), ["a", "b", "g"]);
    assert_eq!(result.globals[2].def.arity(), Some(1));
}

#[test]
fn errors_name_the_global() {
    let signature =
        "`helper` is defined with another signature than its `extern` declaration gives";
    for (text, message) in [
        (
            "extern g  entry fn m(x) { g }",
            "`g` is not defined, and `m` uses it",
        ),
        ("thunk wrap { #0 }", "`wrap` is defined twice"),
        ("extern helper  entry fn m(x) { helper }", signature),
        (
            "extern fn helper(float)  entry fn m(x) { helper(1.0) }",
            signature,
        ),
    ] {
        let error = Linker::new()
            .programs([program(LIBRARY), program(text)])
            .link()
            .unwrap_err();
        assert_eq!(error.to_string(), message);
    }
    assert_eq!(
        both().root("x").link().unwrap_err(),
        LinkError::UndefinedRoot("x".into())
    );
    let second_entry = program("entry fn other(x) { x }");
    assert_eq!(
        both().program(second_entry).link().unwrap_err(),
        LinkError::SeveralEntries
    );
}

#[test]
fn pruning_keeps_the_order() {
    let mut library = program(&format!("{LIBRARY}  entry fn main(x) {{ main(x) }}"));
    let moved = library.prune();
    verify(&library).unwrap();
    assert_eq!(names(&library), ["wrap", "fused", "helper", "main"]);
    assert_eq!(moved[..2], [None, Some(GlobalId(0))]);
    assert_eq!(library.entry, Some(GlobalId(3)));
    assert_eq!(library.globals[0].hints.fusible, Some(GlobalId(1)));
}
