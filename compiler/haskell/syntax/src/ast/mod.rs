//! The syntax tree of a module, before and after renaming.
//!
//! The renamer works in place. Forms and fields that exist on only one side of
//! it say so; all others are the same on both, apart from their names.
//!
//! After renaming, every top-level binder (variables, constructors, fields,
//! methods, types, classes) is a `Name::Global`, and every other variable and
//! type variable is a `Name::Local` with one binding place.

mod binding;
mod decl;
mod expr;
mod module;
mod template;
mod types;

pub use binding::*;
pub use decl::*;
pub use expr::*;
pub use module::*;
pub use template::*;
pub use types::*;
