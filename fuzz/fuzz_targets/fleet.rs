//! Any bytes are Fleet text or get a message. A program survives printing and encoding.

#![no_main]

use lazyvm_fleet::bytecode::{decode, encode};
use lazyvm_fleet::{parse, parse_file, print, with_deep_stack};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    with_deep_stack(|| {
        // A text with no entry, or with an `extern`, is no executable, but is a program.
        let parsed = parse_file("fuzz.fleet", bytes, true).or_else(|error| {
            assert!(error.to_string().starts_with("fuzz.fleet:"));
            parse("fuzz.fleet", &String::from_utf8_lossy(bytes))
        });
        let Ok(program) = parsed else { return };
        let (text, encoded) = (print(&program), encode(&program));
        let again = parse("printed.fleet", &text).unwrap_or_else(|error| panic!("{error}"));
        assert!(encode(&again) == encoded, "printing changes it:\n{text}");
        let decoded = decode(&encoded).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(print(&decoded), text, "encoding changes it");
    });
});
