//! Internal to lazyvm: Haskell source text to syntax trees.
//!
//! This crate also holds what the whole front end shares: symbols, names,
//! source positions, diagnostics, and the table of entities that the compiler
//! knows by name.
#![forbid(unsafe_code)]

pub mod ast;
mod diagnostic;
mod extension;
pub mod known;
mod name;
mod source;
mod symbol;

pub use dashu_int::IBig;
pub use diagnostic::Diagnostic;
pub use extension::{Extension, Extensions};
pub use name::{GlobalName, Ident, Local, LocalId, LocalSupply, Name, Namespace};
pub use source::{Position, SourceFile, Span};
pub use symbol::Symbol;
