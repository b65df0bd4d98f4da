//! The Rust API, used as an embedder would.
#![cfg(feature = "haskell")]

mod access;
mod builder;
mod conversions;
mod fleet;
mod functions;
mod handles;
mod limits;
mod records;
mod sharing;
mod staging;
mod template;

use lazyvm::{Engine, Module, Optimise, Tier};

/// For a test that is not about the optimiser.
fn haskell(source: &str) -> Module {
    let engine = Engine::new().optimise(Optimise::WhenHot);
    engine
        .compile_haskell("Test.hs", source)
        .unwrap_or_else(|error| panic!("{error}"))
}

/// Each tier, and each time at which the optimiser can run.
fn engines() -> [Engine; 5] {
    [
        (Tier::Auto, Optimise::Ahead),
        (Tier::Auto, Optimise::WhenHot),
        (Tier::Interpreter, Optimise::Never),
        (Tier::Baseline, Optimise::WhenHot),
        (Tier::Optimised, Optimise::Never),
    ]
    .map(|(tier, optimise)| Engine::new().tier(tier).optimise(optimise))
}

fn in_every_way(source: &str, test: impl Fn(Module)) {
    for engine in engines() {
        test(
            engine
                .compile_haskell("Test.hs", source)
                .unwrap_or_else(|error| panic!("{error}")),
        );
    }
}

/// Asserts that a result is an error of this pattern, whose message has this text.
#[macro_export]
macro_rules! fails {
    ($result:expr, $pattern:pat $(, $text:expr)?) => {
        match $result.map(drop) {
            Err(ref _error @ $pattern) => { $(assert!(_error.to_string().contains($text), "{_error}");)? }
            other => panic!("{other:?} is not {}", stringify!($pattern)),
        }
    };
}
