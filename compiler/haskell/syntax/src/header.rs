//! Reads the `LANGUAGE` and `OPTIONS_GHC` pragmas that come before the first token.
//!
//! This runs before the C preprocessor, to learn whether that is wanted, and again
//! after it. So it passes over lines that start with `#`.

use crate::lexer::block_comment_length;
use crate::{Diagnostic, Extension, Extensions, Span};

pub(crate) struct Header<'a> {
    pub extensions: Extensions,
    /// What follows each `-D` option: `NAME` or `NAME=value`.
    pub defines: Vec<&'a str>,
    /// What follows each `-W`.
    pub warnings: Vec<&'a str>,
    /// The other options.
    pub options: Vec<&'a str>,
    pub errors: Vec<Diagnostic>,
}

/// Applies the pragmas at the top of `text` to `extensions`.
pub(crate) fn read(text: &str, extensions: Extensions) -> Header<'_> {
    let mut header = Header {
        extensions,
        defines: Vec::new(),
        warnings: Vec::new(),
        options: Vec::new(),
        errors: Vec::new(),
    };
    let mut rest = text.trim_start();
    loop {
        let length = if rest.starts_with("--") || rest.starts_with('#') {
            rest.find('\n').unwrap_or(rest.len())
        } else if let Some(length) = block_comment_length(rest) {
            if let Some(body) = rest[..length].strip_prefix("{-#") {
                header.pragma(
                    body.trim_end_matches("-}").trim_end_matches('#'),
                    text.len() - rest.len() + 3,
                );
            }
            length
        } else {
            return header;
        };
        rest = rest[length..].trim_start();
    }
}

impl<'a> Header<'a> {
    fn pragma(&mut self, body: &'a str, offset: usize) {
        let mut words = words(body, offset);
        let Some((keyword, _)) = words.next() else {
            return;
        };
        match keyword.to_ascii_uppercase().as_str() {
            "LANGUAGE" => words.for_each(|(name, span)| self.set(name, span)),
            "OPTIONS" | "OPTIONS_GHC" => words.for_each(|(option, span)| self.option(option, span)),
            _ => {}
        }
    }

    fn option(&mut self, option: &'a str, span: Span) {
        if let Some(name) = option.strip_prefix("-X") {
            self.set(name, span);
        } else if let Some(define) = option.strip_prefix("-D") {
            self.defines.push(define);
        } else if let Some(name) = option.strip_prefix("-W") {
            self.warnings.push(name);
        } else if option == "-w" {
            self.warnings.push("no-all");
        } else if option == "-cpp" {
            self.extensions.enable(Extension::CPP);
        } else if option == "-fglasgow-exts" {
            self.extensions.enable_glasgow();
        } else {
            self.options.push(option);
        }
    }

    fn set(&mut self, name: &str, span: Span) {
        if let Err(message) = self.extensions.set_by_name(name) {
            self.errors.push(Diagnostic::error(span, message));
        }
    }
}

/// The words of a pragma that starts at `offset`, without commas and comments.
fn words(body: &str, offset: usize) -> impl Iterator<Item = (&str, Span)> {
    let is_separator = |c: char| c == ',' || c.is_whitespace();
    let mut rest = body;
    std::iter::from_fn(move || {
        loop {
            rest = rest.trim_start_matches(is_separator);
            if rest.starts_with("--") || rest.starts_with('#') {
                rest = &rest[rest.find('\n')?..];
            } else if let Some(length) = block_comment_length(rest) {
                rest = &rest[length..];
            } else {
                break;
            }
        }
        let start = offset + body.len() - rest.len();
        let word;
        (word, rest) = rest.split_at(rest.find(is_separator).unwrap_or(rest.len()));
        (!word.is_empty()).then(|| (word, Span::new(start, start + word.len())))
    })
}
