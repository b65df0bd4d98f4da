//! The types that the source writes: their kinds, their meaning and their validity.

mod convert;
mod kinds;
mod validity;

pub use convert::{Bound, peel_context, peel_forall, scoped_variables};

use crate::checker::Checker;

use crate::ty::{Rigidity, Type};
use lazyvm_syntax::{Ident, ast};

impl Checker<'_> {
    /// The type that a signature gives, or `None` after an error.
    pub fn signature(&mut self, signature: &ast::SigType) -> Option<Type> {
        self.attempt(|this| {
            this.check_signature_kind(signature, &Type::Star);
            this.settle_kinds();
        })?;
        let ty = self.attempt(|this| this.convert_signature(signature))?;
        self.attempt(|this| this.check_valid(signature.ty.span, &ty))?;
        Some(ty)
    }

    /// The type in a pattern signature, whose new variables stand for whatever they meet.
    pub fn pattern_signature(&mut self, signature: &ast::SigType) -> Type {
        self.flexible_type(&signature.implicit, &signature.ty, &Type::Star)
    }

    /// The shape that a signature with wildcards gives to a binding. What it quantifies
    /// over and what it requires are left to inference.
    pub fn partial_signature(&mut self, signature: &ast::SigType) -> Type {
        let (_, body) = peel_context(peel_forall(&signature.ty).1);
        self.wildcards_allowed = true;
        let ty = self.flexible_type(&scoped_variables(signature), body, &Type::Star);
        self.wildcards_allowed = false;
        ty
    }

    pub fn flexible_type(&mut self, variables: &[Ident], written: &ast::Type, kind: &Type) -> Type {
        self.declare_type_variables(variables, Rigidity::Flexible);
        // What they turn out to stand for decides their kinds.
        self.kinds.unsettled.clear();
        let ty = self.closed_over_scope(written, kind).and_then(|ty| {
            self.attempt(|this| this.check_rank(written.span, &ty, false))
                .map(|()| ty)
        });
        ty.unwrap_or_else(|| self.fresh_type())
    }

    /// A type whose variables are all in scope, or `None` after an error.
    pub fn closed_over_scope(&mut self, ty: &ast::Type, kind: &Type) -> Option<Type> {
        self.attempt(|this| {
            this.check_kind(ty, kind);
            this.settle_kinds();
        })?;
        self.attempt(|this| this.convert(ty))
    }
}
