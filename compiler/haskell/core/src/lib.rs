//! Core: the type checker's output, and the input of lowering.
//!
//! Core is Haskell with types erased and dictionaries explicit. It keeps nested
//! patterns, guards, comprehensions and `do` blocks, so that the checker emits one
//! node for each node that it checks.
//!
//! Note [Late answers]
//! The checker learns some things only after it has emitted the term that needs them:
//! which dictionary solves a constraint, and which dictionaries a recursive call must
//! pass on. It emits an index into [`Tables`] and fills the entry in later. Lowering
//! follows the index, so no pass rewrites the tree.
#![forbid(unsafe_code)]

mod constructor;
mod declaration;
mod evidence;
mod expr;

pub use constructor::{Constructor, Field, Strictness};
pub use declaration::{
    Class, Convention, Declaration, Foreign, ForeignEffect, Instance, InstanceMethod, Module,
    PatternSynonym,
};
pub use evidence::{ClassRef, Evidence, EvidenceId, HoleId, InstanceRef, Tables};
pub use expr::{
    Binder, Binding, BindingGroup, Clause, Expr, Failure, Guarded, Inlining, Match, MatchKind,
    Pattern, Pragmas, Qualifier, Rhs, Statement,
};
