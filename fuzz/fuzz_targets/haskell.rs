//! Any bytes are a Haskell module or get messages that can be shown, as `.hs` and as `.lhs`.

#![no_main]

use lazyvm_fleet::with_deep_stack;
use lazyvm_syntax::{ParseOptions, parse};

/// Whether the preprocessor might be told to read some file. Comments and line
/// continuations can split the name of a directive, so any bytes may come between its letters.
fn may_include(bytes: &[u8]) -> bool {
    let mut rest = bytes.iter();
    (bytes.windows(3)).any(|word| word.eq_ignore_ascii_case(b"cpp"))
        && b"#include"
            .iter()
            .all(|letter| rest.any(|byte| byte == letter))
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if may_include(bytes) {
        return;
    }
    with_deep_stack(|| {
        for path in ["Fuzz.hs", "Fuzz.lhs"] {
            let parsed = parse(path, bytes, ParseOptions::default());
            let Err(errors) = parsed.module else { continue };
            assert!(!errors.is_empty());
            for error in errors {
                assert!(error.render(&parsed.file).contains(&error.message));
            }
        }
    });
});
