//! Parses names: plain, in parentheses and in backquotes.

use super::{Parse, Parser, fail};
use crate::ast::ModuleName;
use crate::known::{self, sym};
use crate::lexer::Tok;
use crate::{Ident, Name, Symbol};

/// The name in `tok`, if it has one.
pub(super) fn name_of(tok: Tok) -> Option<Name> {
    match tok {
        Tok::ConSym(sym::COLON) => Some(known::CONS.into()),
        Tok::VarId(name) | Tok::ConId(name) | Tok::VarSym(name) | Tok::ConSym(name) => {
            Some(Name::unqualified(name))
        }
        Tok::QVarId(module, name)
        | Tok::QConId(module, name)
        | Tok::QVarSym(module, name)
        | Tok::QConSym(module, name) => Some(Name::Unresolved {
            qualifier: Some(module),
            name,
        }),
        _ => None,
    }
}

pub(super) fn is_constructor(tok: Tok) -> bool {
    matches!(
        tok,
        Tok::ConId(_) | Tok::ConSym(_) | Tok::QConId(..) | Tok::QConSym(..)
    )
}

/// A name that comes next, not yet taken.
#[derive(Clone, Copy)]
pub(super) struct NextName {
    name: Name,
    pub is_constructor: bool,
    /// How many tokens spell it.
    pub length: usize,
}

impl NextName {
    fn new(tok: Tok, length: usize) -> Option<NextName> {
        Some(NextName {
            name: name_of(tok)?,
            is_constructor: is_constructor(tok),
            length,
        })
    }
}

impl Parser<'_> {
    /// `name` or `(+)`, if that comes next.
    pub(super) fn next_prefix_name(&self) -> Option<NextName> {
        match self.tok {
            Tok::OpenParen if self.peek(1).is_symbolic() && self.peek(2) == Tok::CloseParen => {
                NextName::new(self.peek(1), 3)
            }
            tok if tok.is_symbolic() => None,
            tok => NextName::new(tok, 1),
        }
    }

    /// `+` or a name in backquotes, if that comes next.
    pub(super) fn next_operator(&self) -> Option<NextName> {
        match self.tok {
            Tok::Backquote if !self.peek(1).is_symbolic() && self.peek(2) == Tok::Backquote => {
                NextName::new(self.peek(1), 3)
            }
            tok if tok.is_symbolic() => NextName::new(tok, 1),
            _ => None,
        }
    }

    pub(super) fn take_name(&mut self, next: NextName) -> Ident {
        let start = self.span();
        self.index += next.length;
        self.refresh();
        Ident::new(next.name, self.span_from(start))
    }

    pub(super) fn variable(&mut self) -> Parse<Ident> {
        match self.next_prefix_name() {
            Some(next) if !next.is_constructor => Ok(self.take_name(next)),
            _ => Err(self.unexpected("a variable")),
        }
    }

    pub(super) fn constructor(&mut self) -> Parse<Ident> {
        match self.next_prefix_name() {
            Some(next) if next.is_constructor => Ok(self.take_name(next)),
            _ => Err(self.unexpected("a constructor, which starts with a capital letter")),
        }
    }

    pub(super) fn prefix_name(&mut self) -> Parse<Ident> {
        let next = self
            .next_prefix_name()
            .ok_or_else(|| self.unexpected("a name"))?;
        Ok(self.take_name(next))
    }

    pub(super) fn operator(&mut self) -> Parse<Ident> {
        let next = self
            .next_operator()
            .ok_or_else(|| self.unexpected("an operator"))?;
        Ok(self.take_name(next))
    }

    pub(super) fn variable_binder(&mut self) -> Parse<Ident> {
        binder(self.variable()?)
    }

    pub(super) fn constructor_binder(&mut self) -> Parse<Ident> {
        binder(self.constructor()?)
    }

    pub(super) fn module_name(&mut self) -> Parse<ModuleName> {
        let name = match self.tok {
            Tok::ConId(name) => name,
            Tok::QConId(..) => Symbol::intern(self.file.snippet(self.span())),
            _ => return Err(self.unexpected("a module name")),
        };
        Ok(ModuleName {
            name,
            span: self.bump(),
        })
    }
}

/// Checks that a declaration may introduce `name`.
pub(super) fn binder(name: Ident) -> Parse<Ident> {
    match name.name {
        Name::Unresolved {
            qualifier: None, ..
        } => Ok(name),
        Name::Unresolved { .. } => fail(
            name.span,
            format!("the qualified name `{name}` cannot be defined here"),
        ),
        _ => fail(
            name.span,
            format!("`{name}` is built-in syntax, and cannot be defined"),
        ),
    }
}
