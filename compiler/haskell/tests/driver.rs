//! Compiles programs of several modules, and runs them in Fleet's reference evaluator.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use lazyvm_fleet::reference::{self, Outcome};
use lazyvm_fleet::{verify_executable, with_deep_stack};
use lazyvm_haskell::{Build, CompiledLibrary, Library, Options, check};

static IMAGE: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let library =
        CompiledLibrary::compile(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../stdlib/lib"))
            .unwrap();
    library.image()
});

/// A fresh directory of source files, the first of which is the program's.
struct Project {
    directory: PathBuf,
    main: PathBuf,
    options: Options,
}

impl Project {
    fn new(name: &str, files: &[(&str, &str)]) -> Project {
        let directory = Path::new(env!("CARGO_TARGET_TMPDIR"))
            .join("driver")
            .join(name);
        let _ = fs::remove_dir_all(&directory);
        for (path, text) in files {
            let path = directory.join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        Project {
            main: directory.join(files[0].0),
            directory,
            options: Options::default(),
        }
    }

    fn build(&self) -> Build<'static> {
        Build::new(&self.main, &self.options, Library::new(&IMAGE))
    }

    fn output(&self) -> String {
        let program = (self.build().naive(false)).unwrap_or_else(|error| panic!("{error}"));
        with_deep_stack(|| {
            verify_executable(&program).unwrap();
            let run = reference::run(&program, &reference::Options::default());
            assert_eq!(run.outcome, Outcome::Exit(0));
            String::from_utf8(run.stdout).unwrap()
        })
    }

    /// The headings of the errors, with paths relative to the directory.
    fn errors(&self) -> Vec<String> {
        let headings = self.error_text();
        headings
            .lines()
            .filter(|line| line.contains("error: "))
            .map(str::to_owned)
            .collect()
    }

    fn error_text(&self) -> String {
        let error = self.build().naive(false).unwrap_err();
        error
            .to_string()
            .replace(&format!("{}/", self.directory.display()), "")
    }
}

#[test]
fn modules_are_found_beside_the_program_and_in_included_directories() {
    let mut project = Project::new(
        "search",
        &[
            (
                "Main.hs",
                "import Text.Near\nimport Far\nmain = putStrLn (near ++ far)",
            ),
            (
                "Text/Near.lhs",
                "> module Text.Near where\n> near = \"near \"",
            ),
            ("other/Far.hs", "module Far where\nfar = \"far\""),
        ],
    );
    assert_eq!(
        project.errors(),
        ["Main.hs:2:8: error: cannot find module `Far`"]
    );
    project
        .options
        .include
        .push(project.directory.join("other"));
    assert_eq!(project.output(), "near far\n");
    assert_eq!(
        check(&project.main, &project.options, Library::new(&IMAGE)),
        Ok(3)
    );
}

#[test]
fn extension_flags_reach_every_module() {
    let files = [
        ("Main.hs", "import A\nmain = print (f ())"),
        ("A.hs", "module A where\nf = \\case () -> 'x'"),
    ];
    let mut project = Project::new("flags", &files);
    assert!(project.error_text().contains("LambdaCase"));
    project
        .options
        .extensions
        .set_by_name("LambdaCase")
        .unwrap();
    assert_eq!(project.output(), "'x'\n");
}

#[test]
fn a_file_hides_a_library_module_without_disturbing_the_library() {
    let main = "import Lazyvm.Show\nmain = print (showString, 1)";
    let own =
        "module Lazyvm.Show where\nimport Prelude ()\nimport Prelude (Char)\nshowString = 'x'";
    let main = format!("import Prelude (print)\n{main}");
    assert_eq!(
        Project::new("shadow", &[("Main.hs", &main), ("Lazyvm/Show.hs", own)]).output(),
        "('x',1)\n"
    );
}

#[test]
fn an_orphan_instance_is_seen_through_imports_only() {
    let orphan = (
        "Orphan.hs",
        "module Orphan () where\ninstance Show (a -> b) where show _ = \"function\"",
    );
    let between = ("Between.hs", "module Between () where\nimport Orphan ()");
    let main = ("Main.hs", "import Between ()\nmain = print not");
    assert_eq!(
        Project::new("orphan", &[main, between, orphan]).output(),
        "function\n"
    );

    let apart = ("Apart.hs", "module Apart where\nmain = print not");
    let main = ("Main.hs", "import Orphan ()\nimport Apart (main)");
    assert!(
        Project::new("no_orphan", &[main, apart, orphan]).errors()[0].starts_with("Apart.hs:2:")
    );
}

#[test]
fn an_import_cycle_is_shown_whole() {
    let files = [
        ("Main.hs", "import A"),
        ("A.hs", "module A where\nimport B"),
        ("B.hs", "module B where\nimport A"),
    ];
    assert_eq!(
        Project::new("cycle", &files).errors(),
        ["B.hs:2:8: error: imports form a cycle: A -> B -> A"]
    );
}

#[test]
fn independent_modules_report_together_and_their_importers_stay_quiet() {
    let files = [
        ("Main.hs", "import A\nimport B\nmain = absent"),
        ("A.hs", "module A where\na = one"),
        ("B.hs", "module B where\nb = two"),
    ];
    let expected = [
        "A.hs:2:5: error: variable `one` is not in scope",
        "B.hs:2:5: error: variable `two` is not in scope",
    ];
    assert_eq!(Project::new("independent", &files).errors(), expected);
}

#[test]
fn advice_names_a_near_module_or_the_import_to_add() {
    let text =
        |name, main| Project::new(name, &[("Main.hs", main), ("Parser.hs", "")]).error_text();
    assert!(text("near_library", "import Data.Lists").contains("did you mean `Data.List`?"));
    assert!(text("near_file", "import Parsre").contains("did you mean `Parser`?"));
    assert!(
        text("misnamed", "import Parser")
            .contains("imported as `Parser`, but it holds module `Main`")
    );
    assert!(
        text("add_import", "main = print (sort \"ba\")").contains("add `import Data.List (sort)`")
    );
}

#[test]
fn only_a_program_needs_a_main() {
    let project = Project::new("no_main", &[("Lib.hs", "module Lib where\nx = ()")]);
    assert_eq!(
        check(&project.main, &project.options, Library::new(&IMAGE)),
        Ok(1)
    );
    assert_eq!(
        project.errors(),
        ["Lib.hs:1:8: error: module `Lib` has no `main` to run"]
    );
    assert_eq!(
        Project::new(
            "other_name",
            &[("Lib.hs", "module Lib where\nmain = print ()")]
        )
        .output(),
        "()\n"
    );
}

#[test]
fn main_must_be_exported() {
    let project = Project::new(
        "unexported",
        &[("Main.hs", "module Main () where\nmain = print ()")],
    );
    assert_eq!(
        project.errors(),
        ["Main.hs:1:8: error: module `Main` must export `main`"]
    );
}

#[test]
fn a_missing_file_is_named() {
    let error = Build::new(
        Path::new("absent/Main.hs"),
        &Options::default(),
        Library::new(&IMAGE),
    )
    .naive(false)
    .unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("error: cannot read absent/Main.hs: ")
    );
}
