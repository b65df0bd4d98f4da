//! Haskell files as people save them.

use crate::harness::Scratch;

const MAIN: &str = r#"{-# LANGUAGE CPP #-}
-- Größe
import Maß
#include "common header.h"
#define TWICE(x) \
  (x + x)
main = do
        putStrLn "one \
          \line"
        print (TWICE(größe) + OFFSET)
        error "here"
"#;
const IMPORTED: &str = "Prose.\n\n> module Maß where\n\n\\begin{code}\n  größe = 20\n\\end{code}\n";
const HEADER: &str = "#ifndef OFFSET\n#define OFFSET 2\n#endif\n";

fn mixed(text: &str) -> String {
    let ends = ["\r", "\r\n", "\n"].iter().cycle();
    text.lines()
        .zip(ends)
        .flat_map(|(line, &end)| [line, end])
        .collect()
}

#[test]
fn every_form_gives_the_same_output_and_positions() {
    let forms: [fn(&str) -> Vec<u8>; 8] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{text}").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| mixed(&text.replace("\n\n", "\n \n")).into(),
        |text| text.replacen("        ", "\t", 2).trim_end().into(),
        |text| {
            let parts: Vec<_> = text.split("Größe").map(str::as_bytes).collect();
            parts.join(&b"Gr\xF6\xDFe"[..])
        },
    ];
    for (index, form) in forms.into_iter().enumerate() {
        let scratch = Scratch::new();
        std::fs::create_dir(scratch.path("mein Ordner")).unwrap();
        for (name, text) in [
            ("Mein Größtes.hs", MAIN),
            ("Maß.lhs", IMPORTED),
            ("common header.h", HEADER),
        ] {
            scratch.write(&format!("mein Ordner/{name}"), form(text));
        }
        let run = scratch.run_with(["run", "mein Ordner/Mein Größtes.hs"], None);
        assert_eq!(run.text(), "one line\n42\n", "form {index}: {}", run.stderr);
        run.fails(1, "mein Ordner/Mein Größtes.hs:11:9");
    }
}

#[test]
fn a_script_may_start_with_its_interpreter() {
    let bodies = [
        ("script", "main = print 1"),
        (
            "M.hs",
            "{-# LANGUAGE CPP #-}\r\n#define N 1\r\nmain = print N",
        ),
        ("M.lhs", "> main = print 1"),
        (
            "M.lhs",
            "> {-# LANGUAGE CPP #-}\r\n#define N 1\r\n> main = print N",
        ),
    ];
    for (name, body) in bodies {
        let text = format!("\u{FEFF}#!/usr/bin/env -S lazyvm run\r\n{body}");
        Scratch::with(name, text)
            .run(&format!("run {name}"))
            .prints("1\n");
    }
}

#[test]
fn other_encodings_are_named() {
    for name in ["M.hs", "M.lhs"] {
        let check = |bytes: &[u8]| Scratch::with(name, bytes).run(&format!("run {name}"));
        for text in [
            "\u{FEFF}main = print 1",
            "main = print 1",
            "数 = 1\nmain = print 数",
        ] {
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
                check(&bytes).fails(
                    1,
                    &format!("{name}:1:1: error: this file is encoded as UTF-16"),
                );
            }
        }
        let start: &[u8] = if name == "M.hs" { b"  " } else { b"> " };
        check(&[start, b"main = putStr \"caf\xE9\""].concat())
            .fails(1, &format!("{name}:1:21: error: invalid UTF-8"));
    }
}
