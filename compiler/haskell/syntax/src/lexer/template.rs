//! The brackets of Template Haskell, and quasi-quotes.

use super::{Bracket, Lex, Lexer, Tok, is_lower, is_name_char};
use crate::symbol::is_upper;
use crate::{Diagnostic, Span};

impl Lexer<'_> {
    /// The bracket that opens here, and its length.
    pub(super) fn template_bracket(&self) -> Option<(Tok, usize)> {
        let (bracket, length) = match self.rest().as_bytes()[1..] {
            [b'|', b'|', ..] => (Bracket::Typed, 3),
            [b'|', ..] => (Bracket::Expr, 2),
            [b'e', b'|', b'|', ..] => (Bracket::Typed, 4),
            [b'e', b'|', ..] => (Bracket::Expr, 3),
            [b'p', b'|', ..] => (Bracket::Pat, 3),
            [b't', b'|', ..] => (Bracket::Type, 3),
            [b'd', b'|', ..] => (Bracket::Declarations, 3),
            _ => return None,
        };
        Some((Tok::OpenTemplate(bracket), length))
    }

    /// The length of the quasi-quote that starts here, if one does.
    pub(super) fn quasi_quote(&mut self) -> Lex<Option<usize>> {
        let inside = &self.rest()[1..];
        let end = inside.find(|c| !is_name_char(c) && c != '.').unwrap_or(0);
        let mut parts = inside[..end].rsplit('.');
        let is_quoter = parts.next().is_some_and(|name| name.starts_with(is_lower))
            && parts.all(|module| module.starts_with(is_upper));
        let Some(text) = inside[end..].strip_prefix('|').filter(|_| is_quoter) else {
            return Ok(None);
        };
        let Some(length) = text.find("|]") else {
            let opening = Span::new(self.offset, self.offset + end + 2);
            self.offset = self.text.len();
            return Err(Box::new(Diagnostic::error(
                opening,
                "this quasi-quote has no closing `|]`",
            )));
        };
        Ok(Some(end + length + 4))
    }
}
