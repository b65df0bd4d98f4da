//! Checks expressions, patterns and bindings, and emits their Core.
//!
//! An expected type has no outer `forall`, except where a function's name says "polymorphic".

mod abstraction;
mod application;
mod binding;
mod expression;
mod hole;
mod impredicative;
mod inference;
mod matches;
mod pattern;
mod quote;
mod record;
mod statement;

pub use abstraction::PrivateGroup;
pub use binding::{Signatures, pragma_table};
pub use expression::let_binding;
pub use pattern::Binders;
pub use statement::can_fail;

use lazyvm_core::{Binder, Expr};
use lazyvm_syntax::Name;

/// Stands in for a term with an error. A module with errors is never lowered.
pub fn placeholder() -> Expr {
    Expr::Tuple(Vec::new())
}

pub fn binder(name: Name) -> Binder {
    match name {
        Name::Local(local) => Binder::Local(local),
        Name::Global(global) => Binder::Global(global),
        Name::Unresolved { .. } => unreachable!("the renamer resolves every name"),
    }
}

pub fn reference(name: Name) -> Expr {
    match binder(name) {
        Binder::Local(local) => Expr::Local(local),
        Binder::Global(global) => Expr::Global(global),
    }
}
