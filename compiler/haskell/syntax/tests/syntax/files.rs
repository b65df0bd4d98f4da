//! Files as people save them, and positions in them.

use lazyvm_syntax::{ParseOptions, Parsed, SourceFile, Span};

use crate::{accepted, print, refused};

fn parse(path: &str, bytes: &[u8]) -> Parsed {
    lazyvm_syntax::parse(path, bytes, ParseOptions::default())
}

#[test]
fn encodings_and_line_ends_do_not_matter() {
    let files: [(&str, &[u8]); 7] = [
        ("M.hs", b"\xEF\xBB\xBFa = 1\r\nb = 2\n"),
        ("M.hs", b"#!/usr/bin/env lazyvm\n{-# LANGUAGE BinaryLiterals #-}\na = 0b1\nb = 2"),
        ("M.hs", b"a = 1 -- caf\xE9\n{- \xFF\xFE -}\nb = 2"),
        ("M.lhs", b"\xEF\xBB\xBFProse \xE9.\r\n\r\n> a = 1\r\n\r\n# Heading\r\n\r\n> b = 2"),
        ("M.lhs", b"#!/bin/lazyvm\n\\begin{code}\na = 1\n\\end{code}\nb = 3\n\\begin{code}\nb = 2\n\\end{code}"),
        ("M.lhs", b">\ta = 1\n>       b = 2"),
        ("M.lhs", b"> {-# LANGUAGE CPP #-}\n#define TWO 2\n> a = 1\n> b = TWO"),
    ];
    for (path, bytes) in files {
        assert_eq!(
            print::bindings(&accepted(parse(path, bytes)).bindings),
            "a = 1; b = 2"
        );
    }
}

#[test]
fn bad_files_name_the_cause() {
    let files: [(&str, &[u8], &str); 6] = [
        (
            "M.hs",
            b"\xFF\xFEa\0",
            "M.hs:1:1: error: this file is encoded as UTF-16",
        ),
        (
            "M.hs",
            b"a\0 \0=\0",
            "M.hs:1:1: error: this file is encoded as UTF-16",
        ),
        ("M.hs", b"a = \"caf\xE9\"", "M.hs:1:9: error: invalid UTF-8"),
        (
            "M.hs",
            b"a = 1\nb\xE9 = 2",
            "M.hs:2:2: error: invalid UTF-8",
        ),
        (
            "M.lhs",
            b"Prose\n> a = 1",
            "M.lhs:2:1: error: this line of code is next to",
        ),
        (
            "M.lhs",
            b"\\begin{code}\na = 1",
            "M.lhs:1:1: error: this `\\begin{code}` has no",
        ),
    ];
    for (path, bytes, expected) in files {
        let errors = refused(parse(path, bytes));
        assert!(errors[0].starts_with(expected), "{}", errors[0]);
    }
}

#[test]
fn spans_are_described_as_ghc_does() {
    let file = SourceFile::new("A.hs", "λ\tab\ncd");
    assert_eq!(file.describe(Span::new(0, 2)), "A.hs:1:1");
    assert_eq!(file.describe(Span::new(3, 5)), "A.hs:1:9-10");
    assert_eq!(file.describe(Span::new(3, 8)), "A.hs:(1,9)-(2,2)");
}
