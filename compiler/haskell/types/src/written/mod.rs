//! The types that the source writes: their kinds, their meaning and their validity.

mod convert;
mod kinds;
mod validity;

pub use convert::{Bound, peel_context, peel_forall, scoped_variables};

use crate::checker::Checker;
use crate::kind::Kind;
use crate::ty::{Rigidity, Type};
use lazyvm_syntax::ast;

impl Checker<'_> {
    /// The type that a signature gives, or `None` after an error.
    pub fn signature(&mut self, signature: &ast::SigType) -> Option<Type> {
        self.attempt(|this| {
            this.check_signature_kind(signature, &Kind::Type);
            this.settle_kinds();
        })?;
        let ty = self.attempt(|this| this.convert_signature(signature))?;
        self.attempt(|this| this.check_valid(signature.ty.span, &ty))?;
        Some(ty)
    }

    /// The type in a pattern signature, whose new variables stand for whatever they meet.
    pub fn pattern_signature(&mut self, signature: &ast::SigType) -> Type {
        for variable in &signature.implicit {
            let ty = self.new_variable(variable.symbol(), Rigidity::Flexible);
            self.type_variables.insert(variable.local().id, ty);
        }
        self.declare_kinds(&signature.implicit);
        let ty = self
            .closed_over_scope(&signature.ty, &Kind::Type)
            .and_then(|ty| {
                self.attempt(|this| this.check_rank(signature.ty.span, &ty, false))
                    .map(|()| ty)
            });
        ty.unwrap_or_else(|| self.fresh_type())
    }

    /// A type whose variables are all in scope, or `None` after an error.
    pub fn closed_over_scope(&mut self, ty: &ast::Type, kind: &Kind) -> Option<Type> {
        self.attempt(|this| {
            this.check_kind(ty, kind);
            this.settle_kinds();
        })?;
        self.attempt(|this| this.convert(ty))
    }
}
