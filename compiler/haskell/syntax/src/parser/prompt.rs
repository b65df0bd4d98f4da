//! Parses what is typed at a prompt: one statement, or any declarations.

use super::{Parse, Parser};
use crate::ast::{Module, Stmt};
use crate::lexer::Tok;

impl Parser<'_> {
    /// A module with nothing in it, and the statement unless there is nothing at all.
    pub(super) fn lone_statement(&mut self) -> Parse<(Module, Option<Stmt>)> {
        let (module, mut statement) = (self.header()?, None);
        self.block(|p| match statement {
            None => p.statement().map(|parsed| statement = Some(parsed)),
            Some(_) => Err(p.unexpected("the end of the input")),
        })?;
        if self.tok != Tok::EndOfFile || module.has_header {
            return Err(self.unexpected("the end of the input"));
        }
        Ok((module, statement))
    }
}
