//! The quotes and splices of Template Haskell. None is left after renaming.

use super::{Expr, Module, Pat, Type};
use crate::{Ident, Namespace, Span};

/// What a quote holds, or a splice has made.
#[derive(Clone, Debug)]
pub enum Quoted {
    /// `'f` or `''T`.
    Name(Namespace, Ident),
    /// `[| expr |]`.
    Expr(Expr),
    /// `[|| expr ||]`.
    Typed(Expr),
    Pat(Pat),
    Type(Type),
    /// `[d| declarations |]`, as a module with no header and no imports.
    Declarations(Box<Module>),
}

#[derive(Clone, Debug)]
pub struct Splice {
    pub span: Span,
    pub kind: SpliceKind,
    /// Of a quasi-quote, this is the quoter.
    pub operand: Expr,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SpliceKind {
    /// `$operand`, or an expression in the place of a declaration.
    Untyped,
    /// `$$operand`.
    Typed,
    /// `[quoter|text|]`.
    Quasi(Box<str>),
}
