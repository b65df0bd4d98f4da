//! What a well-kinded type must also satisfy: rank, the form of its constraints, no ambiguity.

use crate::checker::Checker;
use crate::solve::is_implicit;
use crate::ty::Type;
use lazyvm_syntax::ast::Visibility;
use lazyvm_syntax::{Diagnostic, Extension, Span, known};
use rustc_hash::FxHashSet;

impl Checker<'_> {
    /// Checks the type of a variable.
    pub fn check_valid(&mut self, span: Span, ty: &Type) {
        self.check_rank(span, ty, true);
        self.check_unambiguous(span, ty);
    }

    /// The context of a class or an instance is the same at each use, as no implicit parameter is.
    pub fn refuse_implicit(&mut self, span: Span, context: &[Type]) {
        if context.iter().any(is_implicit) {
            let message = "a class or an instance cannot require an implicit parameter";
            self.error(span, message.to_owned());
        }
    }

    /// A run of `forall`s and contexts may be `outermost`, or with `RankNTypes` on either side of an arrow.
    pub fn check_rank(&mut self, span: Span, ty: &Type, outermost: bool) {
        if !ty.has_forall() {
            return;
        }
        if let Type::Forall(forall) = ty {
            if !outermost {
                self.require(Extension::RankNTypes, span, "a nested `forall` or context");
            }
            if forall
                .binders
                .iter()
                .any(|it| it.visibility == Visibility::Required)
            {
                self.error(span, "only a kind can have a `forall` with `->`".to_owned());
            }
            let plain = forall
                .context
                .iter()
                .filter(|it| !matches!(it, Type::Forall(_)));
            plain.for_each(|predicate| self.check_monotype(span, predicate));
            self.check_rank(span, &forall.body, outermost);
        } else if let Some((parameter, result)) = ty.as_function() {
            self.check_rank(span, &parameter, false);
            self.check_rank(span, &result, false);
        } else {
            self.check_monotype(span, ty);
        }
    }

    pub fn check_monotype(&mut self, span: Span, ty: &Type) {
        if ty.has_forall() && !self.has(Extension::ImpredicativeTypes) {
            let error = Diagnostic::error(span, "a polymorphic type cannot be a type argument");
            self.errors.push(error.with_note("wrap it in a `newtype`"));
        }
    }

    pub fn check_predicate_form(&mut self, span: Span, predicate: &Type) {
        match predicate.head_name() {
            Some(known::EQUALITY | known::COERCIBLE | known::IMPLICIT_PARAMETER) | None => {}
            Some(name) if known::tuple_arity(name).is_some() => {}
            Some(_) if self.has(Extension::FlexibleContexts) => {}
            Some(_) => {
                if predicate
                    .arguments()
                    .iter()
                    .any(|ty| ty.head_name().is_some_and(|name| name != known::REC))
                {
                    let what =
                        format!("the constraint `{predicate}`, which is not on a type variable,");
                    self.require(Extension::FlexibleContexts, span, &what);
                }
            }
        }
    }

    /// Every constrained variable must follow from the type that a use of it has.
    pub fn check_unambiguous(&mut self, span: Span, ty: &Type) {
        if self.has(Extension::AllowAmbiguousTypes) {
            return;
        }
        self.place = span;
        let first_own = self.next_variable;
        let (mut context, mut body) = (Vec::new(), ty.clone());
        while let Type::Forall(forall) = body {
            let variables = self.rigid_variables(&forall.binders);
            context.extend(
                forall
                    .context
                    .iter()
                    .map(|predicate| predicate.open(&variables)),
            );
            body = forall.body.open(&variables);
        }
        if context.is_empty() && !body.has_own_call() {
            return;
        }
        let body = self.reduce_families(&body);
        let mut fixed = FxHashSet::default();
        self.each_determined(&body, &mut |id| _ = fixed.insert(id));
        ty.each_variable(|variable| _ = fixed.insert(variable.id));
        for parameter in context
            .iter()
            .filter(|it| it.head_name() == Some(known::IMPLICIT_PARAMETER))
        {
            self.each_determined(parameter, &mut |id| _ = fixed.insert(id));
        }
        self.close_over_dependencies(&context, &mut fixed);
        let mut open = context.iter().filter(|predicate| {
            predicate.any_variable(|v| v.id >= first_own && !fixed.contains(&v.id))
        });
        if let Some(predicate) = open.next() {
            let message = format!("the constraint `{predicate}` is ambiguous");
            let note = format!("no use of the type `{body}` could determine all of its variables");
            self.errors
                .push(Diagnostic::error(span, message).with_note(note));
        } else if body.any_variable(|v| v.id >= first_own && !fixed.contains(&v.id)) {
            let note = "a variable occurs only under a type family, so no use could determine it";
            let error = Diagnostic::error(span, format!("the type `{body}` is ambiguous"));
            self.errors.push(error.with_note(note));
        }
    }
}
