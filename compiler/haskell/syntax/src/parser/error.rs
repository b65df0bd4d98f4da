//! Words parse errors, and guesses their usual causes.

use super::{Context, Parser};
use crate::known::sym;
use crate::lexer::{Bracket, Tok, Token};
use crate::{Diagnostic, Extension};

impl Parser<'_> {
    /// The error for a token that cannot come here.
    pub(super) fn unexpected(&self, expected: &str) -> Box<Diagnostic> {
        let token = self.token();
        let text = self.text(token);
        let error =
            |message: String| Diagnostic::error(token.span, format!("parse error: {message}"));
        Box::new(match self.tok {
            _ if token.kind == Tok::EndOfFile => {
                error(format!("expected {expected}, but the file ends"))
            }
            Tok::NextItem | Tok::EndOfBlock => {
                error(format!("expected {expected} before this line"))
                    .with_note("a line continues the one before only if it is indented further")
                    .with_related(
                        self.tokens[self.index - 1].span,
                        "the unfinished code ends here",
                    )
            }
            Tok::Tick => error("unexpected `'`".to_owned()).with_note(
                "a character literal holds exactly one character; a string takes double quotes",
            ),
            _ if text == "@" => error("unexpected `@`".to_owned())
                .with_note("an as-pattern must have no spaces around its `@`"),
            Tok::Backquote => error(format!("unexpected backquote; expected {expected}")),
            _ => {
                let error = error(format!("unexpected `{text}`; expected {expected}"));
                match self.layout_advice() {
                    Some(advice) => error.with_note(advice),
                    None => error,
                }
            }
        })
    }

    /// The error for a token that stands where the bracket at index `open` should close.
    pub(super) fn unclosed(&self, open: usize) -> Box<Diagnostic> {
        let open = &self.tokens[open];
        let mut error = self.unexpected(match open.kind {
            Tok::OpenParen => "`)`",
            Tok::OpenBracket => "`]`",
            Tok::OpenUnboxed => "`#)`",
            Tok::OpenQuote | Tok::OpenTemplate(Bracket::Typed) => "`||]`",
            Tok::OpenTemplate(_) => "`|]`",
            _ => "`}`",
        });
        error.related = vec![(open.span, format!("the `{}` is here", self.text(open)))];
        error
    }

    fn text(&self, token: &Token) -> &str {
        let text = self.file.snippet(token.span);
        text.char_indices()
            .nth(40)
            .map_or(text, |(end, _)| &text[..end])
    }

    /// Explains a real token that is unexpected because of how its line is indented.
    fn layout_advice(&self) -> Option<&'static str> {
        let line_start = self.tokens[..=self.index]
            .iter()
            .rposition(|token| token.starts_line)?;
        let continues = line_start != self.item_start
            && matches!(self.contexts.last(), Some(Context::Items(_)));
        match self.tok {
            Tok::Equals | Tok::LeftArrow | Tok::DoubleColon | Tok::RightArrow if continues => Some(
                "this line's indentation makes it part of the one before; the items of a block must start in the same column",
            ),
            Tok::Equals => {
                Some("a definition in a `do` block needs `let`, and a comparison is written `==`")
            }
            Tok::LeftArrow => Some("`<-` belongs in a `do` block, a list comprehension or a guard"),
            _ if continues && line_start == self.index => Some(
                "check this line's indentation: the items of a block must start in the same column",
            ),
            _ => None,
        }
    }

    /// Some extensions change how text is lexed, so without them it fails somewhere
    /// nearby. This looks for their marks in the item that began at index `start`.
    pub(super) fn missing_extension(&self, start: usize) -> Option<Diagnostic> {
        let end = (self.index + 2).min(self.tokens.len());
        if self.tokens[start].kind == Tok::VarId(sym::PATTERN)
            && !self.has(Extension::PatternSynonyms)
        {
            return Some(Diagnostic::needs_extension(
                self.tokens[start].span,
                "a pattern synonym",
                Extension::PatternSynonyms,
            ));
        }
        self.tokens[start..end].windows(2).find_map(|pair| {
            let (span, touching) = (
                pair[0].span.to(pair[1].span),
                pair[0].span.end == pair[1].span.start,
            );
            let needs = |span, what: &str, extension| {
                (!self.has(extension)).then(|| Diagnostic::needs_extension(span, what, extension))
            };
            let near = pair[1].span.end >= self.tokens[self.index.saturating_sub(1)].span.start;
            match (pair[0].kind, self.text(&pair[1])) {
                (_, text) if Tok::unicode_syntax(text).is_some() => {
                    needs(pair[1].span, &format!("`{text}`"), Extension::UnicodeSyntax)
                }
                (Tok::OpenParen, "#")
                    if touching
                        && pair[0].partner.is_some_and(|close| {
                            self.text(&self.tokens[close as usize - 1]) == "#"
                        }) =>
                {
                    needs(span, "an unboxed tuple", Extension::UnboxedTuples)
                }
                (Tok::VarId(_) | Tok::ConId(_) | Tok::Literal(_), "#" | "##")
                    if touching && near =>
                {
                    needs(
                        span,
                        "a `#` at the end of a name or literal",
                        Extension::MagicHash,
                    )
                }
                _ => None,
            }
        })
    }
}
