//! Blocks, with braces or by indentation.
//!
//! Note [Layout]
//! The report inserts braces and semicolons into the token stream, and one of its
//! rules inserts `}` wherever the parser would otherwise fail. We insert nothing.
//! The parser keeps the stack of open blocks, and a token that starts a line shows
//! as `Tok::NextItem` or `Tok::EndOfBlock` when its column says so. A block simply
//! ends at the first token that neither continues its item nor starts another,
//! which is the parse-error rule: if that token is wrong for the enclosing syntax
//! too, the error is reported there.

use super::{Parse, Parser};
use crate::Extension;
use crate::known::sym;
use crate::lexer::Tok;

#[derive(Clone, Copy)]
pub(super) enum Context {
    /// Inside braces, where indentation means nothing.
    Explicit,
    /// A block whose items start at this column.
    Items(u32),
    /// The guards of a multi-way `if`, which end at a line left of this column.
    Guards(u32),
}

impl Parser<'_> {
    /// The token at `index`, or the one that layout puts before it.
    pub(super) fn tok_at(&self, index: usize) -> Tok {
        let token = &self.tokens[index];
        if !token.starts_line {
            return token.kind;
        }
        match self.contexts.last() {
            Some(&(Context::Items(indent) | Context::Guards(indent))) if token.column < indent => {
                Tok::EndOfBlock
            }
            Some(&Context::Items(indent)) if token.column == indent && index != self.item_start => {
                Tok::NextItem
            }
            _ => token.kind,
        }
    }

    pub(super) fn refresh(&mut self) {
        self.tok = self.tok_at(self.index);
    }

    pub(super) fn enter(&mut self, context: Context) {
        self.contexts.push(context);
        self.refresh();
    }

    pub(super) fn leave(&mut self) {
        self.contexts.pop();
        self.refresh();
    }

    /// Parses a block, calling `item` at the start of each item.
    pub(super) fn block(&mut self, item: impl FnMut(&mut Self) -> Parse<()>) -> Parse<()> {
        self.block_indented_by(1, Self::at_item, item)
    }

    /// A block whose items may also start with a guard.
    pub(super) fn guarded_block(&mut self, item: impl FnMut(&mut Self) -> Parse<()>) -> Parse<()> {
        self.block_indented_by(1, |p| p.tok == Tok::Bar || p.at_item(), item)
    }

    /// The declarations of a quote, which end at its bracket.
    pub(super) fn quoted_block(&mut self, item: impl FnMut(&mut Self) -> Parse<()>) -> Parse<()> {
        self.block_indented_by(
            1,
            |p| matches!(p.tok, Tok::Deriving | Tok::Foreign) || p.at_item(),
            item,
        )
    }

    /// The block of a `do`, which may line up with the block around it.
    pub(super) fn do_block(&mut self, item: impl FnMut(&mut Self) -> Parse<()>) -> Parse<()> {
        self.block_indented_by(
            u32::from(!self.has(Extension::NondecreasingIndentation)),
            Self::at_item,
            item,
        )
    }

    fn block_indented_by(
        &mut self,
        least: u32,
        at_item: impl Fn(&Self) -> bool,
        mut item: impl FnMut(&mut Self) -> Parse<()>,
    ) -> Parse<()> {
        let (open, first) = (self.index, self.token());
        let explicit = first.kind == Tok::OpenBrace;
        let enclosing = match self.contexts.last() {
            Some(&(Context::Items(indent) | Context::Guards(indent))) => indent,
            _ => 0,
        };
        if explicit {
            self.enter(Context::Explicit);
            self.bump();
        } else if first.kind != Tok::EndOfFile && first.column >= enclosing + least {
            self.item_start = open;
            self.enter(Context::Items(first.column));
        } else {
            return Ok(());
        }
        loop {
            while self.eat_separator() {}
            if !at_item(self) {
                break;
            }
            item(self)?;
            if !self.eat_separator() {
                break;
            }
        }
        if explicit {
            self.close(open)?;
        }
        self.leave();
        Ok(())
    }

    fn eat_separator(&mut self) -> bool {
        self.eat(Tok::NextItem) || self.eat(Tok::Semicolon)
    }

    /// Whether an item of some block can start here. Nothing encloses the top level,
    /// so there any token has to.
    fn at_item(&self) -> bool {
        match self.tok {
            Tok::EndOfBlock | Tok::EndOfFile | Tok::CloseBrace => false,
            _ if self.contexts.len() == 1 => true,
            Tok::VarSym(sym::MINUS)
            | Tok::Pragma(_)
            | Tok::Tick
            | Tok::Rec
            | Tok::Infix
            | Tok::Infixl
            | Tok::Infixr => true,
            Tok::Class
            | Tok::Data
            | Tok::Default
            | Tok::Import
            | Tok::Instance
            | Tok::Newtype
            | Tok::Type => true,
            tok => tok.starts_atom() || tok.starts_block_expr(),
        }
    }

    /// Takes `keyword`, which may start a line of a `do` block: `then` or `else`.
    pub(super) fn expect_after_optional_separator(
        &mut self,
        keyword: Tok,
        expected: &str,
    ) -> Parse<()> {
        let distance = usize::from(self.tok == Tok::Semicolon);
        if self.peek(distance) == keyword && self.eat_separator() {
            self.require(
                Extension::DoAndIfThenElse,
                self.span(),
                &format!("{expected} at the start of a statement"),
            );
        }
        self.expect(keyword, expected)
    }

    /// After an error in the top-level item that began at index `start`, moves to the next.
    pub(super) fn skip_top_level_item(&mut self, start: usize) {
        self.contexts.truncate(1);
        (self.depth, self.deepest) = (0, 0);
        self.index = self.index.max(start + 1).min(self.tokens.len() - 1);
        self.item_start = start;
        let column = self.tokens[start].column;
        let resumes = |tok: Tok| {
            !tok.is_closer()
                && !matches!(tok, Tok::Where | Tok::Bar | Tok::Then | Tok::Else | Tok::In)
        };
        while !(self.token().starts_line
            && self.token().column <= column
            && resumes(self.token().kind))
        {
            self.index += 1;
        }
        self.refresh();
    }
}
