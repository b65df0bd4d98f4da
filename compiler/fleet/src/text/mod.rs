//! Fleet as text. `docs/fleet.md` gives the grammar.
//!
//! Parsing what the printer wrote gives the same program, up to the numbering
//! of variables, labels and table entries, whatever its globals are called.

mod body;
mod declarations;
mod lexer;
mod literal;
mod print;
mod tokens;

pub use print::{print, print_global, print_lines, print_without_positions};

use crate::{Program, VerifyError, verify, verify_executable};
use std::fmt;

/// Reads and verifies a program. `file` appears in errors only.
pub fn parse(file: &str, text: &str) -> Result<Program, TextError> {
    parse_with(file, text, verify)
}

/// As [`parse`], for a program that is about to run. See [`verify_executable`].
pub fn parse_executable(file: &str, text: &str) -> Result<Program, TextError> {
    parse_with(file, text, verify_executable)
}

/// As [`parse`] or [`parse_executable`], for the bytes of a file as an editor saved it.
pub fn parse_file(file: &str, bytes: &[u8], is_executable: bool) -> Result<Program, TextError> {
    let text = lazyvm_decode::decode(bytes)
        .map_err(|cause| TextError::new(file, "", Mistake::new(0, cause)))?;
    if str::from_utf8(bytes).is_err()
        && let Some(offset) = lexer::first_stray_byte(&text)
    {
        let cause = "this is not valid UTF-8; save the file as UTF-8";
        return Err(TextError::new(file, &text, Mistake::new(offset, cause)));
    }
    match is_executable {
        true => parse_executable(file, &text),
        false => parse(file, &text),
    }
}

fn parse_with(
    file: &str,
    text: &str,
    check: fn(&Program) -> Result<(), VerifyError>,
) -> Result<Program, TextError> {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    let locate = |mistake| TextError::new(file, text, mistake);
    let (program, offsets) = declarations::parse(text).map_err(locate)?;
    check(&program).map_err(|error| locate(Mistake::new(offsets.of(&error), &error)))?;
    Ok(program)
}

/// An error whose place is still a byte offset.
struct Mistake {
    offset: usize,
    cause: String,
}

type Parsed<T> = Result<T, Mistake>;

impl Mistake {
    fn new(offset: usize, cause: impl fmt::Display) -> Mistake {
        Mistake {
            offset,
            cause: cause.to_string(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextError {
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// In characters, counted from 1.
    pub column: usize,
    pub cause: String,
    /// The part of the line around the column, and a caret under it.
    excerpt: String,
}

impl TextError {
    fn new(file: &str, text: &str, Mistake { offset, cause }: Mistake) -> TextError {
        const CONTEXT_CHARS: usize = 80;
        let (before, after) = text.split_at(offset);
        let left = before.rsplit('\n').next().unwrap_or_default();
        let right = after.lines().next().unwrap_or_default();
        let width = left.chars().count();
        let shown = width.min(CONTEXT_CHARS);
        let line: String = (left.chars().skip(width - shown))
            .chain(right.chars().take(CONTEXT_CHARS))
            .map(|c| if c.is_control() { ' ' } else { c })
            .collect();
        TextError {
            file: file.into(),
            line: before.matches('\n').count() + 1,
            column: width + 1,
            cause,
            excerpt: format!("  | {line}\n  | {:shown$}^", ""),
        }
    }
}

impl fmt::Display for TextError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (file, line, column) = (&self.file, self.line, self.column);
        write!(
            f,
            "{file}:{line}:{column}: {}\n{}",
            self.cause, self.excerpt
        )
    }
}

impl std::error::Error for TextError {}
