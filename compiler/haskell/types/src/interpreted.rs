//! The types whose equality is more than that of their spelling: rows, and calls of families.
//!
//! The unifier, the matcher and the solver treat all other types by their structure. For these
//! they come here, and know nothing else of `tagged` or `family`.

use crate::checker::Checker;
use crate::limit::Walk;
use crate::tagged::{fit_rows, is_row};
use crate::ty::{Type, Variable};
use crate::unify::{Fit, Mismatch};
use std::rc::Rc;

/// Whether a resolved type may be equal to one with another root.
#[inline]
pub fn is_interpreted(ty: &Type) -> bool {
    matches!(ty, Type::Call(_)) || is_row(ty)
}

fn has_call_at_root(left: &Type, right: &Type) -> bool {
    matches!((left, right), (Type::Call(_), _) | (_, Type::Call(_)))
}

/// Matches resolved types, of which one is interpreted. `fit` matches their parts.
pub fn fit_interpreted(pattern: &Type, ty: &Type, fit: impl FnMut(&Type, &Type) -> Fit) -> Fit {
    let is_unknown = |side: &Type| side.any_variable(|variable| variable.is_flexible());
    match has_call_at_root(pattern, ty) {
        false => fit_rows(pattern, ty, fit),
        true if pattern == ty => Fit::Exact,
        true if is_unknown(pattern) || is_unknown(ty) => Fit::Later,
        true => Fit::ForSome,
    }
}

impl Checker<'_> {
    /// Whether [`Checker::normal_form`] can change any type that has been met.
    pub fn has_interpreted_types(&self) -> bool {
        self.records.in_use || self.families.in_solutions
    }

    /// `ty` with its families reduced as far as they go, and no hidden fields.
    pub fn normal_form(&mut self, ty: &Type) -> Type {
        let ty = self.reduce_families(ty);
        if self.records.in_use { ty.zonked() } else { ty }
    }

    pub fn unify_interpreted(
        &mut self,
        actual: &Type,
        expected: &Type,
        walk: &mut Walk,
    ) -> Result<(), Mismatch> {
        match has_call_at_root(actual, expected) {
            true => self.unify_calls(actual, expected, walk),
            false => self.unify_rows(actual, expected, walk),
        }
    }

    /// Solves `variable` as `ty`. What only a hidden field or a reducible call mentions does not occur.
    pub fn assign(&mut self, variable: &Rc<Variable>, ty: &Type) -> Result<(), Mismatch> {
        let visible = self.records.in_use.then(|| ty.zonked());
        let ty = visible.as_ref().unwrap_or(ty);
        match self.assign_as_it_is(variable, ty) {
            Err(Mismatch::Infinite(..) | Mismatch::Escape(_)) if self.may_have_call(ty) => {
                self.assign_around_calls(variable, ty)
            }
            result => result,
        }
    }

    /// Takes resolved types as equal, and says so, unless their structure should decide.
    pub fn assume_interpreted(&mut self, left: &Type, right: &Type) -> bool {
        if let (Type::App(_), Type::App(_)) = (left, right) {
            let are_rows = is_row(left) || is_row(right);
            if are_rows {
                self.assume_rows(left, right);
            }
            return are_rows;
        }
        (self.may_have_call(left) || self.may_have_call(right)) && self.assume_calls(left, right)
    }
}
