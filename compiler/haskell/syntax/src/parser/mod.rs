//! Tokens to a syntax tree, by recursive descent.
//!
//! The parser never backtracks. Where Haskell needs unbounded lookahead (is this
//! statement a pattern and `<-`?), `Parser::ahead` scans the tokens of one level
//! of brackets, so the total work stays linear.
//!
//! An error that leaves the structure clear, such as a missing extension, is
//! recorded and parsing goes on. Any other abandons its top-level declaration.

mod binding;
mod class;
mod data;
mod error;
mod expr;
mod family;
mod layout;
mod module;
mod name;
mod pattern;
mod promoted;
mod prompt;
mod rules;
mod sugar;
mod synonym;
mod tagged;
mod template;
mod types;

pub use rules::{LEFT_SIDE_SUFFIX, RULE_PREFIX};

use crate::ast::{Literal, Module, Stmt};
use crate::lexer::{Lexed, LiteralId, Tok, Token};
use crate::{Diagnostic, Extension, Extensions, ParseOptions, SourceFile, Span, Symbol};
use layout::Context;
pub(crate) use synonym::invert;
pub(crate) use types::{constraints, constructor_application};

/// How deep a syntax tree may be. Each operator of a chain and each statement of a
/// block counts as a level, since later phases nest them, but see [`NESTED_STATEMENTS`].
pub const MAX_NESTING: usize = 150_000;

/// How many `do` statements in a row that bind nothing are nested in each other, at most.
pub const NESTED_STATEMENTS: usize = 32;

/// The most fields of a constructor, components of a tuple, members of a class, parameters
/// of a function or a type, and arguments of a call. It is what one object holds.
pub const MAX_WIDTH: usize = 2_047;

type Parse<T> = Result<T, Box<Diagnostic>>;

pub(crate) fn parse_module(
    file: &SourceFile,
    lexed: &Lexed,
    options: ParseOptions,
) -> Result<Module, Vec<Diagnostic>> {
    parse_with(file, lexed, options, |parser| parser.module())
}

/// If it is neither a statement nor declarations, the errors are of the reading that got further.
pub(crate) fn parse_prompt(
    file: &SourceFile,
    lexed: &Lexed,
    options: ParseOptions,
) -> Result<(Module, Option<Stmt>), Vec<Diagnostic>> {
    parse_with(file, lexed, options, |parser| parser.lone_statement()).or_else(|first| {
        match parse_module(file, lexed, options) {
            Ok(module) => Ok((module, None)),
            Err(second) if second[0].span.start > first[0].span.start => Err(second),
            Err(_) => Err(first),
        }
    })
}

fn parse_with<T>(
    file: &SourceFile,
    lexed: &Lexed,
    options: ParseOptions,
    parse: impl FnOnce(&mut Parser) -> Parse<T>,
) -> Result<T, Vec<Diagnostic>> {
    let mut parser = Parser {
        file,
        tokens: &lexed.tokens,
        literals: &lexed.literals,
        extensions: options.extensions,
        library: options.library,
        index: 0,
        tok: lexed.tokens[0].kind,
        contexts: Vec::new(),
        item_start: 0,
        depth: 0,
        deepest: 0,
        errors: Vec::new(),
    };
    match parse(&mut parser) {
        Ok(parsed) if parser.errors.is_empty() => return Ok(parsed),
        Ok(_) => {}
        Err(error) => parser.errors.push(*error),
    }
    parser.errors.sort_by_key(|error| error.span.start);
    parser.errors.truncate(crate::MAX_ERRORS);
    Err(parser.errors)
}

struct Parser<'a> {
    file: &'a SourceFile,
    tokens: &'a [Token],
    literals: &'a [Literal],
    extensions: Extensions,
    library: bool,
    index: usize,
    /// What comes next: the token at `index`, or one that layout puts before it.
    tok: Tok,
    contexts: Vec<Context>,
    /// The index of the last token whose `Tok::NextItem` has been taken.
    item_start: usize,
    depth: usize,
    /// The greatest depth within the innermost `chain`.
    deepest: usize,
    errors: Vec<Diagnostic>,
}

impl<'a> Parser<'a> {
    fn token(&self) -> &'a Token {
        &self.tokens[self.index]
    }

    fn span(&self) -> Span {
        self.token().span
    }

    /// From `start` to the end of the last token taken.
    fn span_from(&self, start: Span) -> Span {
        Span {
            start: start.start,
            end: self.tokens[self.index.saturating_sub(1)]
                .span
                .end
                .max(start.start),
        }
    }

    /// The token `distance` places on, whatever the layout.
    fn peek(&self, distance: usize) -> Tok {
        self.tokens
            .get(self.index + distance)
            .map_or(Tok::EndOfFile, |token| token.kind)
    }

    fn literal(&self, id: LiteralId) -> &'a Literal {
        &self.literals[id.0 as usize]
    }

    /// Takes `self.tok`, which must be a real token or `Tok::NextItem`.
    fn bump(&mut self) -> Span {
        let span = self.span();
        if self.tok == Tok::NextItem {
            self.item_start = self.index;
        } else {
            self.index += 1;
        }
        self.refresh();
        span
    }

    fn eat(&mut self, tok: Tok) -> bool {
        let found = self.tok == tok;
        if found {
            self.bump();
        }
        found
    }

    /// Takes a word that is a keyword only here, such as `qualified`.
    fn eat_word(&mut self, word: Symbol) -> bool {
        self.eat(Tok::VarId(word))
    }

    fn expect(&mut self, tok: Tok, expected: &str) -> Parse<()> {
        if self.eat(tok) {
            Ok(())
        } else {
            Err(self.unexpected(expected))
        }
    }

    /// Takes the partner of the bracket at index `open`.
    fn close(&mut self, open: usize) -> Parse<()> {
        if self.tokens[open]
            .kind
            .closer()
            .is_some_and(|closer| self.eat(closer))
        {
            Ok(())
        } else {
            Err(self.unclosed(open))
        }
    }

    fn separated<T>(
        &mut self,
        separator: Tok,
        mut item: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// At an opening bracket: zero or more items with commas between, and the closing bracket.
    fn bracketed<T>(&mut self, item: impl FnMut(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        let open = self.index;
        let braces = self.tok == Tok::OpenBrace;
        self.bump();
        if braces {
            self.enter(Context::Explicit);
        }
        let items = if self.tok.is_closer() {
            Vec::new()
        } else {
            self.separated(Tok::Comma, item)?
        };
        self.close(open)?;
        if braces {
            self.leave();
        }
        Ok(items)
    }

    /// The tokens from here to the end of the enclosing brackets or layout item. Of a
    /// pair of brackets, only the opening one shows.
    fn ahead(&self) -> impl Iterator<Item = Tok> {
        let mut index = self.index;
        std::iter::from_fn(move || {
            let (token, tok) = (&self.tokens[index], self.tok_at(index));
            if tok.is_closer()
                || matches!(
                    tok,
                    Tok::Semicolon | Tok::NextItem | Tok::EndOfBlock | Tok::EndOfFile
                )
            {
                return None;
            }
            index = token.partner.map_or(index, |partner| partner as usize) + 1;
            Some(tok)
        })
    }

    fn has(&self, extension: Extension) -> bool {
        self.extensions.has(extension)
    }

    /// Reports `what` unless `extension` is on, and only once: one pragma mends all uses.
    fn require(&mut self, extension: Extension, span: Span, what: &str) {
        if !self.has(extension) {
            self.errors
                .push(Diagnostic::needs_extension(span, what, extension));
            self.extensions.enable(extension);
        }
    }

    /// Records an error after which parsing can go on.
    fn report(&mut self, span: Span, message: impl Into<String>) {
        self.errors.push(Diagnostic::error(span, message));
    }

    /// Runs `parse` one level deeper. Every cycle of the grammar passes through here.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        self.depth += 1;
        self.reach(self.depth)?;
        let result = parse(self);
        self.depth -= 1;
        result
    }

    /// Runs `parse`, which reads in a loop what will be a tree, and returns how many levels that adds.
    fn chain<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parse<(T, usize)>) -> Parse<T> {
        let outer = std::mem::replace(&mut self.deepest, self.depth);
        let (result, levels) = parse(self)?;
        self.reach(outer.max(self.deepest + levels))?;
        Ok(result)
    }

    fn reach(&mut self, depth: usize) -> Parse<()> {
        self.deepest = self.deepest.max(depth);
        self.check_depth(depth)
    }

    /// Checks the `count` of some `parts` of the code that runs from `start` to here.
    fn check_width(&self, start: Span, count: usize, parts: &str) -> Parse<()> {
        if count > MAX_WIDTH {
            return fail(
                self.span_from(start),
                format!("this has more than the limit of {MAX_WIDTH} {parts}"),
            );
        }
        Ok(())
    }

    fn check_depth(&self, depth: usize) -> Parse<()> {
        if depth > MAX_NESTING {
            let last = self.tokens[self.index.saturating_sub(1)].span;
            return fail(
                last,
                format!("this code is nested deeper than the limit of {MAX_NESTING} levels"),
            );
        }
        Ok(())
    }
}

fn fail<T>(span: Span, message: impl Into<String>) -> Parse<T> {
    Err(Box::new(Diagnostic::error(span, message)))
}

/// Refuses syntax of a GHC extension that we lack.
fn unsupported<T>(span: Span, what: &str, extension: &str) -> Parse<T> {
    fail(
        span,
        format!("{what} needs the {extension} extension, which lazyvm does not support"),
    )
}
