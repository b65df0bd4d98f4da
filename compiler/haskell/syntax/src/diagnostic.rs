//! Errors in a source file, and how they are shown.

use std::fmt::Write;

use crate::source::next_column;
use crate::{Extension, SourceFile, Span};

/// How many characters of a long line are shown on each side of an error.
const CONTEXT_CHARS: usize = 100;

/// An error at a place in one source file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub span: Span,
    /// The cause: one line, in lower case, with code in `backticks`.
    pub message: String,
    /// Details and advice, one to a line.
    pub notes: Vec<String>,
    /// Other places in the same file that take part, each with its role.
    pub related: Vec<(Span, String)>,
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            span,
            message: message.into(),
            notes: Vec::new(),
            related: Vec::new(),
        }
    }

    /// Says that `what` ("a tuple section") needs `extension`, and which pragma to add.
    pub fn needs_extension(span: Span, what: &str, extension: Extension) -> Diagnostic {
        let name = extension.name();
        Diagnostic::error(span, format!("{what} needs the {name} extension")).with_note(format!(
            "add `{{-# LANGUAGE {name} #-}}` at the top of the file"
        ))
    }

    pub fn with_note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    pub fn with_related(mut self, span: Span, role: impl Into<String>) -> Diagnostic {
        self.related.push((span, role.into()));
        self
    }

    /// `FILE:LINE:COLUMN: error: cause`, the source line, then the notes. Ends in a newline.
    pub fn render(&self, file: &SourceFile) -> String {
        self.render_as("error", file)
    }

    /// As [`Diagnostic::render`], with another word for `error`.
    pub fn render_as(&self, level: &str, file: &SourceFile) -> String {
        let mut out = String::new();
        let margin = excerpt(&mut out, file, self.span, level, &self.message);
        for note in &self.notes {
            let _ = writeln!(
                out,
                "{margin} = {}",
                note.replace('\n', &format!("\n{margin}   "))
            );
        }
        for (span, role) in &self.related {
            excerpt(&mut out, file, *span, "note", role);
        }
        out
    }
}

/// Writes a heading and the underlined line. Returns the blank margin that it used.
fn excerpt(out: &mut String, file: &SourceFile, span: Span, level: &str, message: &str) -> String {
    let position = file.position(span);
    let margin = " ".repeat(position.line.to_string().len() + 1);
    let line = file.line_around(span);
    let before = file.snippet(Span {
        start: line.start,
        end: span.start,
    });
    let after = file.snippet(Span {
        start: span.start,
        end: line.end,
    });
    let hidden = before.chars().count().saturating_sub(CONTEXT_CHARS);

    let mut shown = String::from(if hidden > 0 { "..." } else { "" });
    let mut column = shown.len() as u32 + 1;
    let mut show = |c: char| {
        let width = (next_column(column, c) - column) as usize;
        column += width as u32;
        shown.extend(std::iter::repeat_n(
            if c.is_control() { ' ' } else { c },
            width,
        ));
        column as usize - 1
    };
    let indent = before
        .chars()
        .skip(hidden)
        .map(&mut show)
        .last()
        .unwrap_or(0);
    let mut underline_end = indent + 1;
    for (offset, c) in after.char_indices().take(CONTEXT_CHARS) {
        let end = show(c);
        if offset < span.range().len() {
            underline_end = end;
        }
    }
    if after.chars().nth(CONTEXT_CHARS).is_some() {
        shown.push_str("...");
    }

    let _ = writeln!(
        out,
        "{}:{}:{}: {level}: {message}",
        file.path_at(span),
        position.line,
        position.column
    );
    let _ = writeln!(out, " {} | {}", position.line, shown.trim_end());
    let _ = writeln!(
        out,
        "{margin} | {}{}",
        " ".repeat(indent),
        "^".repeat(underline_end - indent)
    );
    margin
}
