//! A second front end: a small, dynamically typed lazy language that is a subset of Nix.
//!
//! `cargo run --release --example frontend -- FILE` prints the value of a file. With no file, it
//! runs the programs beside it. `docs/frontend.md` walks through the code.

mod builtins;
mod compile;
mod lexer;
mod parser;
mod runtime;
mod show;

use lazyvm::{Engine, Instance, Result};
use std::process::ExitCode;
use std::sync::{Arc, Mutex};

const PROGRAMS: [(&str, &str); 3] = [
    ("recursion.nix", include_str!("programs/recursion.nix")),
    ("lists.nix", include_str!("programs/lists.nix")),
    ("attrsets.nix", include_str!("programs/attrsets.nix")),
];

/// The value of a program as text, and the instance that computed it.
fn evaluate(file: &str, source: &str) -> Result<(String, Instance)> {
    let (builder, names) = compile::program(file, source);
    let module = Engine::new().compile_built(builder)?;
    let names = Arc::new(Mutex::new(names));
    let (for_keys, for_names) = (names.clone(), names.clone());
    let mut instance = (module.instance())
        .function("key", move |name: String| {
            runtime::lock(&for_keys).key(&name)
        })
        .function("name", move |key: usize| {
            runtime::lock(&for_names).name(key).to_owned()
        })
        .build()?;
    let (value, mut text) = (instance.export("value")?, String::new());
    show::value(&mut instance, &names, &value, 0, &mut text)?;
    Ok((text, instance))
}

fn demonstrate() -> Result<()> {
    for (file, source) in PROGRAMS {
        let (text, instance) = evaluate(file, source)?;
        let count = instance.stats().optimised_functions;
        println!("{file}: {text}\n  {count} functions reached tier 2");
    }
    let wrong = "let point = { x = 1; };\nin point.y";
    if let Err(error) = evaluate("wrong.nix", wrong) {
        println!("An error has its place: {error}");
    }
    Ok(())
}

fn main() -> ExitCode {
    let result = match std::env::args().nth(1) {
        None => demonstrate(),
        Some(file) => std::fs::read_to_string(&file)
            .map_err(|cause| lazyvm::Error::host(format!("cannot read {file}: {cause}")))
            .and_then(|source| evaluate(&file, &source))
            .map(|(text, _)| println!("{text}")),
    };
    result.map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

#[cfg(test)]
mod tests;
