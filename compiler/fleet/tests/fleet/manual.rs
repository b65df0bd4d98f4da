//! Keeps the examples, and the code in the manual, true.

use crate::program;
use lazyvm_fleet::reference::{self, Options, Outcome};
use lazyvm_fleet::{bytecode, parse_executable};
use std::path::Path;

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced
        .filter_map(|block| block.strip_prefix(language))
        .collect()
}

#[test]
fn the_examples_print_what_they_say() {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples");
    let mut paths: Vec<_> = directory
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.retain(|path| {
        path.extension()
            .is_some_and(|extension| extension == "fleet")
    });
    assert!(!paths.is_empty());
    for path in paths {
        let text = std::fs::read_to_string(&path).unwrap();
        let example = parse_executable(&path.to_string_lossy(), &text)
            .unwrap_or_else(|error| panic!("{error}"));
        let run = reference::run(&example, &Options::default());
        assert_eq!(run.outcome, Outcome::Exit(0), "{path:?}");
        let promised = text
            .lines()
            .filter_map(|line| line.strip_prefix("; prints: "));
        assert!(
            String::from_utf8(run.stdout).unwrap().lines().eq(promised),
            "{path:?}"
        );
    }
}

#[test]
fn the_code_in_the_language_reference_is_valid() {
    let samples = blocks(include_str!("../../../../docs/fleet.md"), "fleet");
    let programs: Vec<_> = samples.into_iter().map(program).collect();
    assert_eq!(
        reference::run(&programs[0], &Options::default()).stdout,
        b"A"
    );
}

#[test]
fn the_example_of_bytecode_is_what_the_encoder_writes() {
    let page = include_str!("../../../../docs/bytecode.md");
    let lines = blocks(page, "bytes")[0]
        .lines()
        .filter_map(|line| line.split(';').next());
    let bytes = lines
        .flat_map(str::split_whitespace)
        .map(|hex| u8::from_str_radix(hex, 16).unwrap());
    assert_eq!(
        bytecode::encode(&program(blocks(page, "fleet")[0])),
        bytes.collect::<Vec<_>>()
    );
}
