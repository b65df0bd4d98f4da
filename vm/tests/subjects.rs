//! No import circle joins two subjects of this crate. Each folder of `src` is one subject.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The subjects that each subject names.
type Imports = BTreeMap<String, BTreeSet<String>>;

/// Stands for `lib.rs`, which imports every subject.
const ROOT: &str = "lib";

/// The text of each source, by its path below `src`.
fn sources() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut waiting, mut sources) = (vec![root.clone()], Vec::new());
    while let Some(path) = waiting.pop() {
        if path.is_dir() {
            waiting.extend(path.read_dir().unwrap().map(|it| it.unwrap().path()));
        } else if path.extension().is_some_and(|it| it == "rs") {
            let text = std::fs::read_to_string(&path).unwrap();
            sources.push((path.strip_prefix(&root).unwrap().into(), text));
        }
    }
    sources
}

fn subject_of(path: &Path) -> String {
    let first = Path::new(path.iter().next().unwrap());
    first.file_stem().unwrap().to_str().unwrap().into()
}

/// The first name of a path, or of each path of a group in braces.
fn first_names(text: &str) -> Vec<&str> {
    fn name(text: &str) -> &str {
        let mut words =
            (text.trim_start()).split(|c: char| !c.is_alphanumeric() && c != '_' && c != '*');
        words.next().unwrap_or_default()
    }
    let (mut names, mut depth) = (vec![name(text)], 0);
    for (index, c) in text.char_indices() {
        depth += i32::from(c == '{') - i32::from(c == '}');
        match (depth, c) {
            (0, _) => break,
            (1, '{' | ',') => names.push(name(&text[index + 1..])),
            _ => {}
        }
    }
    names.retain(|name| !name.is_empty());
    names
}

fn imports(sources: &[(PathBuf, String)]) -> Imports {
    let subjects = BTreeSet::from_iter(sources.iter().map(|source| subject_of(&source.0)));
    let mut imports = Imports::from([(ROOT.into(), subjects.clone())]);
    for (path, text) in sources {
        let lines = text.lines().filter(|it| !it.trim_start().starts_with("//"));
        let code = Vec::from_iter(lines).join("\n");
        // Inline modules of tests are one deeper than their file.
        let before_tests = code.split("#[cfg(test)]").next().unwrap();
        let to_root = "super::".repeat(path.iter().count() - usize::from(path.ends_with("mod.rs")));
        let paths = (code.split("crate::").skip(1)).chain(before_tests.split(&to_root).skip(1));
        // Any other name is one that the root has taken from some subject.
        let subject = |name| subjects.get(name).map_or(ROOT.into(), String::clone);
        let named = imports.entry(subject_of(path)).or_default();
        named.extend(paths.flat_map(first_names).map(subject));
    }
    imports
        .iter_mut()
        .for_each(|(subject, named)| _ = named.remove(subject));
    imports
}

/// The subjects that are on a circle, or on a way from one circle to another.
fn tangled(mut imports: Imports) -> Vec<String> {
    loop {
        let before = imports.clone();
        imports.retain(|subject, named| {
            named.iter().any(|other| before.contains_key(other))
                && before.values().any(|others| others.contains(subject))
        });
        if imports.len() == before.len() {
            return imports.into_keys().collect();
        }
    }
}

#[test]
fn imports_run_one_way() {
    let imports = imports(&sources());
    assert_eq!(tangled(imports.clone()), [""; 0], "{imports:#?}");
}

#[test]
fn a_planted_circle_is_found() {
    for (path, text, expected) in [
        ("base/new.rs", "use crate::code::Loader;", ["base", "code"]),
        (
            "code/new.rs",
            "fn f(_: crate::exec::Step) {}",
            ["code", "exec"],
        ),
        (
            "code/new.rs",
            "use crate::{\n base::{Area, Stop},\n exec };",
            ["code", "exec"],
        ),
        (
            "code/new.rs",
            "use super::super::exec::Step;",
            ["code", "exec"],
        ),
        ("code/mod.rs", "use super::exec::Step;", ["code", "exec"]),
        ("machine/new.rs", "use crate::Stop;", [ROOT, "machine"]),
    ] {
        let mut sources = sources();
        sources.push((path.into(), text.into()));
        assert_eq!(tangled(imports(&sources)), expected, "{text}");
    }
}
