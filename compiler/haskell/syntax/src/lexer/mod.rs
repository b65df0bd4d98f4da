//! Text to tokens.
//!
//! The whole file is lexed before parsing starts. Each token records its column
//! and whether it starts a line, which is all that layout needs, and each opening
//! bracket records its partner, so that the parser can look past it in one step.
//!
//! Note [Operators and white space]
//! As in GHC 9.0, the characters around `!`, `~` and `@` decide what they are. With
//! a space before and none after (`f !x`), they are a bang, a lazy mark and a type
//! application. With none on either side, `@` makes an as-pattern. Any other `!` or
//! `~` is an ordinary operator. Under `TaggedRecords`, a `#` in the place of a bang
//! and before a lower-case name makes a selector.

mod literal;
mod template;
mod token;

use unicode_general_category::{GeneralCategory, get_general_category};

use crate::ast::{Literal, Overlap};
use crate::source::next_column;
use crate::symbol::{is_symbol_char, is_upper};
use crate::{Diagnostic, Extension, Extensions, MAX_ERRORS, Span, Symbol, cpp};
use lazyvm_decode::STRAY_BYTE;
pub(crate) use literal::encode_string;
pub(crate) use token::{Bracket, LiteralId, PragmaKeyword, Tok, Token};

pub(crate) struct Lexed {
    /// The last is `Tok::EndOfFile`.
    pub tokens: Vec<Token>,
    pub literals: Vec<Literal>,
}

type Lex<T> = Result<T, Box<Diagnostic>>;

pub(crate) fn lex(text: &str, extensions: Extensions) -> Result<Lexed, Vec<Diagnostic>> {
    let mut lexer = Lexer {
        text,
        offset: 0,
        extensions,
        starts_line: true,
        measured: (0, 1),
        in_pragma: false,
        cost_centre: None,
        open_brackets: Vec::new(),
        tokens: Vec::with_capacity(text.len() / 5),
        literals: Vec::new(),
    };
    let mut errors = Vec::new();
    while lexer.offset < text.len() && errors.len() < MAX_ERRORS {
        if let Err(error) = lexer.step() {
            errors.push(*error);
            lexer.skip_line();
        }
    }
    let end = text.trim_end().len();
    lexer.tokens.push(Token {
        kind: Tok::EndOfFile,
        span: Span::new(end, end),
        column: 0,
        starts_line: true,
        partner: None,
    });
    if errors.is_empty() {
        Ok(Lexed {
            tokens: lexer.tokens,
            literals: lexer.literals,
        })
    } else {
        Err(errors)
    }
}

/// The length of the `{- -}` comment that `text` starts with, if it does and that is closed.
pub(crate) fn block_comment_length(text: &str) -> Option<usize> {
    let bytes = text.strip_prefix("{-")?.as_bytes();
    let (mut offset, mut depth) = (0, 1);
    while depth > 0 {
        let step = match bytes.get(offset..offset + 2)? {
            b"{-" => 1,
            b"-}" => -1,
            _ => 0,
        };
        depth += step;
        offset += if step == 0 { 1 } else { 2 };
    }
    Some(offset + 2)
}

struct Lexer<'a> {
    text: &'a str,
    offset: usize,
    extensions: Extensions,
    /// Whether a line has ended since the last token.
    starts_line: bool,
    /// The last offset whose column is known, and that column.
    measured: (usize, u32),
    in_pragma: bool,
    /// The start of an `SCC` pragma before the next token on this line. Layout counts the token from there.
    cost_centre: Option<usize>,
    /// The indices of the brackets that are not yet closed.
    open_brackets: Vec<usize>,
    tokens: Vec<Token>,
    literals: Vec<Literal>,
}

impl<'a> Lexer<'a> {
    /// Passes over some white space, one comment or one token.
    fn step(&mut self) -> Lex<()> {
        let start = self.offset;
        let unboxed = self.extensions.has(Extension::UnboxedSums);
        let arrows = self.extensions.has(Extension::Arrows);
        let staging = self.extensions.has(Extension::Staging);
        let template = self.extensions.has(Extension::TemplateHaskellQuotes);
        let (kind, length) = match self.text.as_bytes()[start..] {
            [b' ', ..] => {
                self.offset += self.rest().bytes().take_while(|&byte| byte == b' ').count();
                return Ok(());
            }
            [b'\n', ..] => {
                self.offset += 1;
                self.starts_line = true;
                self.cost_centre = None;
                self.measured = (self.offset, 1);
                return Ok(());
            }
            [b'{', b'-', ..] => return self.comment_or_pragma(),
            [b'(', b'#', ..] if unboxed && !self.text[start + 2..].starts_with(is_symbol_char) => {
                (Tok::OpenUnboxed, 2)
            }
            [b'(', b'#', b'#', b')', ..] if unboxed => (Tok::OpenUnboxed, 2),
            [b'(', b'#', b'|', ..]
                if unboxed
                    && !self.text[start + 2..]
                        .trim_start_matches('|')
                        .starts_with(|c| is_symbol_char(c) || c == ')') =>
            {
                (Tok::OpenUnboxed, 2)
            }
            [b'|', ..] if unboxed && self.at_bar_of_sum() => (Tok::Bar, 1),
            [b'(', b'|', ..]
                if arrows
                    && !self.text[start + 2..].starts_with(|c| is_symbol_char(c) || c == ')') =>
            {
                (Tok::OpenForm, 2)
            }
            [b'|', b')', ..] if arrows && self.is_inside(Tok::OpenForm) => (Tok::CloseForm, 2),
            [b'#', b')', ..] if unboxed => (Tok::CloseUnboxed, 2),
            [b'#', b'-', b'}', ..] if self.in_pragma => {
                self.in_pragma = false;
                (Tok::ClosePragma, 3)
            }
            [b'[', b'|', b'|', ..] if staging => (Tok::OpenQuote, 3),
            [b'|', b'|', b']', ..] if staging || template => (Tok::CloseQuote, 3),
            [b'|', b']', ..] if template => (Tok::CloseTemplate, 2),
            [b'\'', b'\'', ..] if template => (Tok::DoubleTick, 2),
            [b'[', ..] if template && let Some(found) = self.template_bracket() => found,
            [b'[', ..]
                if self.extensions.has(Extension::QuasiQuotes)
                    && let Some(length) = self.quasi_quote()? =>
            {
                (Tok::QuasiQuote, length)
            }
            [b'(', ..] => (Tok::OpenParen, 1),
            [b')', ..] => (Tok::CloseParen, 1),
            [b'[', ..] => (Tok::OpenBracket, 1),
            [b']', ..] => (Tok::CloseBracket, 1),
            [b'{', ..] => (Tok::OpenBrace, 1),
            [b'}', ..] => (Tok::CloseBrace, 1),
            [b',', ..] => (Tok::Comma, 1),
            [b';', ..] => (Tok::Semicolon, 1),
            [b'`', ..] => (Tok::Backquote, 1),
            _ => {
                if let Some(kind) = self.word_or_literal()? {
                    self.push(kind, start);
                }
                return Ok(());
            }
        };
        self.offset += length;
        self.push(kind, start);
        Ok(())
    }

    /// Lexes what has no fixed length. White space and comments give `None`.
    fn word_or_literal(&mut self) -> Lex<Option<Tok>> {
        let first = self.peek().expect("the caller stops at the end");
        Ok(Some(match first {
            _ if is_lower(first) => self.variable(),
            _ if is_upper(first) => self.qualified_name(),
            '0'..='9' => self.number()?,
            '"' => self.string()?,
            '\'' => self.character()?,
            '-' if self.at_negative_literal() => self.number()?,
            '#' if self.skip_hash_line()? => return Ok(None),
            '#' if self.at_label() => {
                self.offset += 1;
                Tok::Label(Symbol::intern(self.name()))
            }
            '.' if self.at_field() => {
                self.offset += 1;
                Tok::Field(Symbol::intern(self.name()))
            }
            '?' if self.extensions.has(Extension::ImplicitParams)
                && self.rest()[1..].starts_with(is_lower) =>
            {
                self.offset += 1;
                Tok::Implicit(Symbol::intern(self.name()))
            }
            _ if is_symbol_char(first) => return self.operator(),
            _ if first.is_whitespace() => {
                self.offset += first.len_utf8();
                return Ok(None);
            }
            _ => return Err(self.bad_character(first, "")),
        }))
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    fn eat(&mut self, expected: char) -> bool {
        let found = self.rest().starts_with(expected);
        self.offset += if found { expected.len_utf8() } else { 0 };
        found
    }

    fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let (bytes, mut length) = (rest.as_bytes(), 0);
        while length < bytes.len() && bytes[length].is_ascii() && test(char::from(bytes[length])) {
            length += 1;
        }
        if bytes.get(length).is_some_and(|byte| !byte.is_ascii()) {
            length = rest[length..]
                .find(|c| !test(c))
                .map_or(rest.len(), |more| length + more);
        }
        self.offset += length;
        &rest[..length]
    }

    fn skip_line(&mut self) {
        self.offset += self.rest().find('\n').unwrap_or(self.rest().len());
    }

    fn error(&self, start: usize, message: impl Into<String>) -> Box<Diagnostic> {
        Box::new(Diagnostic::error(Span::new(start, self.offset), message))
    }

    fn bad_character(&self, c: char, place: &str) -> Box<Diagnostic> {
        let span = Span::new(self.offset, self.offset + c.len_utf8());
        Box::new(match c {
            STRAY_BYTE => {
                Diagnostic::error(span, "invalid UTF-8").with_note("save the file as UTF-8")
            }
            '\t' => Diagnostic::error(span, format!("a tab is not allowed{place}"))
                .with_note("write it as `\\t`"),
            '“' | '”' | '‘' | '’' => {
                Diagnostic::error(span, format!("unexpected character `{c}`"))
                    .with_note("Haskell's quotes are the plain `\"` and `'`")
            }
            _ => Diagnostic::error(
                span,
                format!("unexpected character U+{:04X}{place}", u32::from(c)),
            ),
        })
    }

    /// Adds the token that runs from `start` to the current offset.
    fn push(&mut self, kind: Tok, start: usize) {
        let (from, mut column) = self.measured;
        let counted = self.cost_centre.take().unwrap_or(start);
        for &byte in &self.text.as_bytes()[from..counted] {
            column = match byte {
                b'\n' => 1,
                // The later bytes of a character.
                0x80..0xC0 => column,
                _ => next_column(column, char::from(byte)),
            };
        }
        self.measured = (counted, column);
        let index = self.tokens.len();
        if kind.closer().is_some() {
            self.open_brackets.push(index);
        } else if kind.is_closer()
            && let Some(open) = self.open_brackets.pop()
        {
            self.tokens[open].partner = Some(index as u32);
            if kind == Tok::CloseParen && self.tokens[open].kind == Tok::OpenUnboxed {
                self.recover_label(open);
            }
        }
        let starts_line = std::mem::take(&mut self.starts_line);
        self.tokens.push(Token {
            kind,
            span: Span::new(start, self.offset),
            column,
            starts_line,
            partner: None,
        });
    }

    /// Whether the `#` here starts a selector. See Note [Operators and white space].
    fn at_label(&self) -> bool {
        let starts = |test: fn(char) -> bool| self.rest()[1..].starts_with(test);
        (self.extensions.has(Extension::TaggedRecords) && starts(is_lower)
            || self.extensions.has(Extension::OverloadedLabels) && starts(is_name_char))
            && !self.follows_operand(self.offset)
    }

    /// Whether the `.` here selects a field.
    fn at_field(&self) -> bool {
        self.extensions.has(Extension::OverloadedRecordDot)
            && self.rest()[1..].starts_with(is_lower)
            && (self.follows_operand(self.offset) || self.text[..self.offset].ends_with('('))
    }

    fn is_inside(&self, bracket: Tok) -> bool {
        self.open_brackets
            .last()
            .is_some_and(|&open| self.tokens[open].kind == bracket)
    }

    /// Whether the `|` here is one of a run at either end of an unboxed sum.
    fn at_bar_of_sum(&self) -> bool {
        self.is_inside(Tok::OpenUnboxed)
            && (self
                .tokens
                .last()
                .is_some_and(|it| matches!(it.kind, Tok::OpenUnboxed | Tok::Bar))
                || self.rest().trim_start_matches(['|', ' ']).starts_with("#)"))
    }

    /// The words that only an extension reserves.
    fn extension_keyword(&self, name: &str) -> Option<Tok> {
        let (keyword, extension) = match name {
            "rec" if self.extensions.has(Extension::Arrows) => return Some(Tok::Rec),
            "rec" => (Tok::Rec, Extension::RecursiveDo),
            "mdo" => (Tok::Mdo, Extension::RecursiveDo),
            "proc" => (Tok::Proc, Extension::Arrows),
            "group" => (Tok::Group, Extension::TransformListComp),
            "by" => (Tok::By, Extension::TransformListComp),
            "using" => (Tok::Using, Extension::TransformListComp),
            _ => return None,
        };
        self.extensions.has(extension).then_some(keyword)
    }

    /// The `(#` at `open` has been closed by a plain `)`. In `(#a r)` its `#` starts a selector.
    fn recover_label(&mut self, open: usize) {
        if let [bracket, name, ..] = &mut self.tokens[open..]
            && self.extensions.has(Extension::TaggedRecords)
            && self.text[bracket.span.end as usize..].starts_with(is_lower)
        {
            let label = &self.text[name.span.start as usize..name.span.end as usize];
            (bracket.kind, name.kind) = (Tok::OpenParen, Tok::Label(Symbol::intern(label)));
            bracket.span.end -= 1;
            name.span.start -= 1;
        }
    }

    /// Skips a `#!` line or a line marker of a preprocessor, if one starts here.
    fn skip_hash_line(&mut self) -> Lex<bool> {
        let (start, rest) = (self.offset, self.rest());
        if start > 0 && !self.text[..start].ends_with('\n') {
            return Ok(false);
        }
        if cpp::is_directive(rest) {
            self.skip_line();
            let error = Diagnostic::needs_extension(
                Span::new(start, self.offset),
                "a preprocessor directive",
                Extension::CPP,
            );
            // Both sides of a conditional may not be Haskell, so what follows is not worth reporting.
            self.offset = self.text.len();
            return Err(Box::new(error));
        }
        let skipped = ["#!", "#line ", "#pragma "]
            .iter()
            .any(|prefix| rest.starts_with(prefix))
            || matches!(rest.as_bytes(), [_, b' ', b'0'..=b'9', ..]);
        if skipped {
            self.skip_line();
        }
        Ok(skipped)
    }

    /// Pragmas that mean nothing to us are comments.
    fn comment_or_pragma(&mut self) -> Lex<()> {
        let start = self.offset;
        let Some(length) = block_comment_length(self.rest()) else {
            self.offset = self.text.len();
            return Err(Box::new(Diagnostic::error(
                Span::new(start, start + 2),
                "this comment has no closing `-}`",
            )));
        };
        if self.rest().starts_with("{-#") {
            self.offset += 3;
            self.take_while(char::is_whitespace);
            let word = self.take_while(is_name_char);
            if word.eq_ignore_ascii_case("SCC") {
                self.cost_centre.get_or_insert(start);
            }
            let has_rules = self.extensions.has(Extension::RewriteRules);
            let keyword = pragma_keyword(word);
            if let Some(keyword) = keyword.filter(|&it| has_rules || it != PragmaKeyword::Rules) {
                self.in_pragma = true;
                self.push(Tok::Pragma(keyword), start);
                return Ok(());
            }
        }
        self.offset = start + length;
        Ok(())
    }

    fn name(&mut self) -> &'a str {
        let start = self.offset;
        self.take_while(is_name_char);
        if self.extensions.has(Extension::MagicHash) {
            while !(self.in_pragma && self.rest().starts_with("#-}")) && self.eat('#') {}
        }
        &self.text[start..self.offset]
    }

    fn variable(&mut self) -> Tok {
        let name = self.name();
        match Tok::keyword(name) {
            Some(Tok::Foreign) if !self.extensions.has(Extension::ForeignFunctionInterface) => {
                Tok::VarId(Symbol::intern(name))
            }
            Some(keyword) => keyword,
            None => {
                (self.extension_keyword(name)).unwrap_or_else(|| Tok::VarId(Symbol::intern(name)))
            }
        }
    }

    /// A constructor, or any name after a module's.
    fn qualified_name(&mut self) -> Tok {
        let start = self.offset;
        let mut name = self.name();
        let mut dot = None;
        let mut make: fn(Symbol, Symbol) -> Tok = Tok::QConId;
        while let Some(next) = self
            .rest()
            .strip_prefix('.')
            .and_then(|rest| rest.chars().next())
        {
            if !(is_upper(next) || is_lower(next) || is_symbol_char(next)) || name.ends_with('#') {
                break;
            }
            dot = Some(self.offset);
            self.offset += 1;
            name = if is_symbol_char(next) {
                self.take_while(is_symbol_char)
            } else {
                self.name()
            };
            make = match next {
                _ if is_upper(next) => continue,
                _ if is_lower(next) => Tok::QVarId,
                ':' => Tok::QConSym,
                _ => Tok::QVarSym,
            };
            break;
        }
        match dot {
            Some(dot)
                if matches!(name, "do" | "mdo") && self.extensions.has(Extension::QualifiedDo) =>
            {
                let keyword = if name == "do" { Tok::QDo } else { Tok::QMdo };
                keyword(Symbol::intern(&self.text[start..dot]))
            }
            Some(dot) => make(Symbol::intern(&self.text[start..dot]), Symbol::intern(name)),
            None => Tok::ConId(Symbol::intern(name)),
        }
    }

    /// An operator, or `None` for a line comment.
    fn operator(&mut self) -> Lex<Option<Tok>> {
        let start = self.offset;
        let text = self.take_while(is_symbol_char);
        if text.len() >= 2 && text.bytes().all(|byte| byte == b'-') {
            self.skip_line();
            return Ok(None);
        }
        let unicode =
            || Tok::unicode_syntax(text).filter(|_| self.extensions.has(Extension::UnicodeSyntax));
        if let Some(reserved) = Tok::reserved_operator(text).or_else(unicode) {
            return Ok(Some(reserved));
        }
        let template = self.extensions.has(Extension::TemplateHaskellQuotes);
        // See Note [Operators and white space].
        Ok(Some(
            match (text, self.follows_operand(start), self.precedes_operand()) {
                ("!", false, true) => Tok::PrefixBang,
                ("~", false, true) => Tok::PrefixTilde,
                ("$$", false, true) if template || self.extensions.has(Extension::Staging) => {
                    Tok::Splice
                }
                ("$", false, true) if template => Tok::UntypedSplice,
                ("-<" | "-<<" | ">-" | ">>-", ..) if self.extensions.has(Extension::Arrows) => {
                    Tok::Feed {
                        is_higher_order: text.len() == 3,
                        is_reversed: text.starts_with('>'),
                    }
                }
                ("@", false, true) => Tok::PrefixAt,
                ("@", true, true) => Tok::InfixAt,
                ("@", true, false) => {
                    return Err(self.error(start, "an as-pattern must have no space after its `@`"));
                }
                _ if text.starts_with(':') => Tok::ConSym(Symbol::intern(text)),
                _ => Tok::VarSym(Symbol::intern(text)),
            },
        ))
    }

    /// Whether a name, literal or closing bracket ends exactly at `offset`.
    fn follows_operand(&self, offset: usize) -> bool {
        let before = &self.text[..offset];
        before.ends_with(|c| is_name_char(c) || matches!(c, ')' | ']' | '}' | '"'))
            && !before.ends_with("-}")
    }

    /// Whether a name, literal or opening bracket starts exactly here.
    fn precedes_operand(&self) -> bool {
        let after = self.rest();
        after.starts_with(|c| is_name_char(c) || matches!(c, '(' | '[' | '{' | '"'))
            && !after.starts_with("{-")
    }
}

fn pragma_keyword(word: &str) -> Option<PragmaKeyword> {
    Some(match word.to_ascii_uppercase().as_str() {
        "INLINE" => PragmaKeyword::Inline,
        "NOINLINE" | "NOTINLINE" => PragmaKeyword::NoInline,
        "MINIMAL" => PragmaKeyword::Minimal,
        "COMPLETE" => PragmaKeyword::Complete,
        "RULES" => PragmaKeyword::Rules,
        "FUSE" => PragmaKeyword::Fuse,
        "SOURCE" => PragmaKeyword::Source,
        "YIELDING" => PragmaKeyword::Yielding,
        "OVERLAPPABLE" => PragmaKeyword::Overlap(Overlap::Overlappable),
        "OVERLAPPING" => PragmaKeyword::Overlap(Overlap::Overlapping),
        "OVERLAPS" => PragmaKeyword::Overlap(Overlap::Overlaps),
        "INCOHERENT" => PragmaKeyword::Overlap(Overlap::Incoherent),
        _ => return None,
    })
}

/// Whether `text` is an operator or a word.
pub(crate) fn is_name(text: &str) -> bool {
    match text.starts_with(|c| is_lower(c) || is_upper(c)) {
        true => text.trim_end_matches('#').chars().all(is_name_char),
        false => !text.is_empty() && text.chars().all(is_symbol_char),
    }
}

/// Whether `c` can start the name of a variable.
fn is_lower(c: char) -> bool {
    use GeneralCategory::{LowercaseLetter, OtherLetter};
    if c.is_ascii() {
        return c.is_ascii_lowercase() || c == '_';
    }
    matches!(get_general_category(c), LowercaseLetter | OtherLetter)
}

#[inline]
fn is_name_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '\'' || !c.is_ascii() && is_wide_name_char(c)
}

fn is_wide_name_char(c: char) -> bool {
    use GeneralCategory as G;
    is_lower(c)
        || is_upper(c)
        || matches!(
            get_general_category(c),
            G::ModifierLetter | G::NonspacingMark | G::DecimalNumber | G::OtherNumber
        )
}
