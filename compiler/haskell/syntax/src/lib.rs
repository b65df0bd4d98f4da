//! Internal to lazyvm: Haskell source text to syntax trees.
//!
//! This crate also holds what the whole front end shares: symbols, names,
//! source positions, diagnostics, and the table of entities that the compiler
//! knows by name.
#![forbid(unsafe_code)]

pub mod ast;
mod cpp;

mod diagnostic;
mod extension;
mod fence;
mod header;
pub mod known;
mod lexer;
mod literate;
mod load;
mod name;
mod parser;
mod source;
mod symbol;
pub mod template;
mod warning;

pub use cpp::{BUILT_IN_PACKAGES, GHC_VERSION};
pub use dashu_int::IBig;
pub use diagnostic::Diagnostic;
pub use extension::{Extension, Extensions};
pub use fence::Fence;
pub use lazyvm_decode::MAX_SOURCE_BYTES;
pub use load::{
    ParseOptions, Parsed, filter_command, parse, parse_prepared, parse_prompt, prepare, qualifiers,
};
pub use name::{GlobalName, Ident, Local, LocalId, LocalSupply, Name, Namespace, split_package};
pub use parser::{LEFT_SIDE_SUFFIX, MAX_NESTING, MAX_WIDTH, NESTED_STATEMENTS, RULE_PREFIX};
pub use source::{Position, SourceFile, Span};
pub use symbol::Symbol;
pub use warning::{Warning, Warnings};

/// How many syntax errors are reported for one file.
const MAX_ERRORS: usize = 20;
