//! Literate Haskell to plain Haskell. Code keeps its lines and columns.

use crate::{Diagnostic, Span};

#[derive(Clone, Copy, PartialEq)]
enum Line {
    Blank,
    Prose,
    Bird,
}

/// Blanks the prose in `text`. Lines that start with `#` are kept for the C
/// preprocessor if `keep_directives` is set. An error's span is in `text`.
pub(crate) fn extract_code(text: &str, keep_directives: bool) -> Result<String, Diagnostic> {
    let mut code = String::with_capacity(text.len());
    let mut open_block = None;
    let mut previous = (Line::Blank, Span::default());
    let mut in_directive = false;
    let mut offset = 0;
    for line in text.split('\n') {
        let span = Span::new(offset, offset + line.len());
        offset += line.len() + 1;
        let mut kind = Line::Blank;
        if open_block.is_some() {
            if line.starts_with("\\end{code}") {
                open_block = None;
            } else {
                code.push_str(line);
            }
        } else if in_directive || line.starts_with('#') {
            in_directive = line.ends_with('\\');
            if keep_directives {
                code.push_str(line);
            }
        } else if let Some(rest) = line.strip_prefix('>') {
            kind = Line::Bird;
            code.push(' ');
            code.push_str(rest);
        } else {
            match line.trim() {
                "" => {}
                "\\begin{code}" => open_block = Some(span),
                "\\end{code}" => {
                    return Err(Diagnostic::error(
                        span,
                        "this `\\end{code}` has no `\\begin{code}`",
                    ));
                }
                _ => kind = Line::Prose,
            }
        }
        if let ((Line::Bird, span), (Line::Prose, _)) | ((Line::Prose, _), (Line::Bird, span)) =
            (previous, (kind, span))
        {
            return Err(
                Diagnostic::error(span, "this line of code is next to a line of prose")
                    .with_note("in a literate file, a blank line must separate the two"),
            );
        }
        previous = (kind, span);
        code.push('\n');
    }
    code.pop();
    match open_block {
        Some(span) => Err(Diagnostic::error(
            span,
            "this `\\begin{code}` has no `\\end{code}`",
        )),
        None => Ok(code),
    }
}
