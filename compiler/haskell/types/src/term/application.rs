//! Variables, constructors and applications: the terms whose types are inferred, not pushed in.

use super::{placeholder, reference};
use crate::checker::Checker;
use crate::constraint::{Cause, Origin};
use crate::interface::{DataConstructor, Entity};
use crate::ty::{Forall, Type};
use crate::written::scoped_variables;
use lazyvm_core::Expr;
use lazyvm_syntax::ast::{self, ExprKind, Visibility};
use lazyvm_syntax::{Extension, Ident, Name, Span, known};
use std::rc::Rc;

#[derive(Clone, Copy)]
pub enum Argument<'e> {
    Value(&'e ast::Expr),
    Type(&'e ast::Type),
}

/// What is applied, before it is instantiated.
pub struct Head {
    pub term: Expr,
    pub ty: Type,
    pub origin: Origin,
    /// A constructor whose datatype has a context, which a use must satisfy.
    pub constrained: Option<Rc<DataConstructor>>,
}

impl Checker<'_> {
    /// `expected` is the type that the caller will require of the result, if it knows one.
    pub fn infer_application(&mut self, expr: &ast::Expr, expected: Option<&Type>) -> (Expr, Type) {
        let mut arguments = Vec::new();
        let head = spine(expr, &mut arguments);
        if let (&ExprKind::Selector(label), [Argument::Value(record), rest @ ..]) =
            (&head.kind, &arguments[..])
        {
            let span = head.span.to(record.span);
            let (term, ty) = self.infer_selection(span, label, record);
            let head = Head {
                term,
                ty,
                origin: Cause::Expression.at(span),
                constrained: None,
            };
            return self.apply(expr.span, head, rest, expected);
        }
        let head = self.infer_head(head);
        self.apply(expr.span, head, &arguments, expected)
    }

    pub fn apply(
        &mut self,
        span: Span,
        head: Head,
        mut arguments: &[Argument],
        expected: Option<&Type>,
    ) -> (Expr, Type) {
        let Head {
            term,
            mut ty,
            origin,
            mut constrained,
        } = head;
        let count = arguments
            .iter()
            .filter(|a| matches!(a, Argument::Value(_)))
            .count();
        let mut terms = Vec::with_capacity(count);
        // The arguments are checked once the function has shown all its parameters.
        let mut pending: Vec<(usize, &ast::Expr, Type)> = Vec::with_capacity(count);
        let is_impredicative = self.has(Extension::ImpredicativeTypes);
        loop {
            if is_impredicative {
                ty = ty.resolved();
            }
            if let Type::Forall(forall) = &ty {
                let types = self.type_arguments(forall, &mut arguments);
                if let Some(constructor) = constrained.take() {
                    self.want_datatype_context(origin, &constructor, &types);
                }
                ty = self.instantiate_at(origin, forall, &types, &mut terms);
                continue;
            }
            let Some((argument, rest)) = arguments.split_first() else {
                break;
            };
            arguments = rest;
            match *argument {
                Argument::Value(value) => {
                    let earlier = pending.iter().map(|(_, _, parameter)| parameter);
                    let (parameter, result) = self.split_function(
                        Cause::Application(count).at(origin.span),
                        earlier,
                        &ty,
                    );
                    if is_impredicative {
                        self.quick_look(value, &parameter);
                    }
                    pending.push((terms.len(), value, parameter));
                    terms.push(placeholder());
                    ty = result;
                }
                Argument::Type(written) => self.error(
                    written.span,
                    format!(
                        "this type is applied to a `{ty}`, which has no declared type variable left"
                    ),
                ),
            }
        }
        let has_context = |ty: &Type| matches!(ty, Type::Forall(it) if !it.context.is_empty());
        // A parameter's context may be a variable that only the result determines, and its
        // superclasses must be known before the argument is checked. The caller reports a mismatch.
        if let Some(expected) = expected
            && (is_impredicative && expected.has_forall() && ty.variable().is_none()
                || pending
                    .iter()
                    .any(|(_, _, parameter)| has_context(parameter)))
        {
            _ = self.try_unify(&ty, expected);
        }
        let mut is_coerced_to_function = matches!(term, Expr::Global(known::UNSAFE_COERCE))
            && (count > 1 || expected.is_some_and(|it| it.as_function().is_some()));
        for (position, value, parameter) in pending {
            terms[position] = self.check_polymorphic(value, &parameter);
            if std::mem::take(&mut is_coerced_to_function)
                && let Some(class) = self.sole_method_class(&parameter)
            {
                let user = std::mem::replace(&mut terms[position], placeholder());
                terms[position] = self.taking_method(span, class, user);
            }
        }
        (term.apply(span, terms), ty)
    }

    /// The parameter and result of `ty`, which must be a function. It is what remains of a type
    /// after the `earlier` parameters, and an error shows that whole type.
    pub fn split_function<'t>(
        &mut self,
        origin: Origin,
        earlier: impl DoubleEndedIterator<Item = &'t Type> + Clone,
        ty: &Type,
    ) -> (Type, Type) {
        if let Some(parts) = ty.as_function() {
            return parts;
        }
        let (parameter, result) = (self.fresh_type(), self.fresh_type());
        let function = Type::function(parameter.clone(), result.clone());
        if self.try_unify(ty, &function).is_err() {
            let [known, needed] =
                [ty.clone(), function].map(|ty| Type::functions(earlier.clone().cloned(), ty));
            match origin.cause {
                Cause::Arity(_) => self.unify(origin, &needed, &known),
                _ => self.unify(origin, &known, &needed),
            }
        }
        (parameter, result)
    }

    /// A type for each binder: the next of `arguments` while those are types, then a fresh one.
    fn type_arguments(&mut self, forall: &Forall, arguments: &mut &[Argument]) -> Vec<Type> {
        let mut types = self.flexible_variables(&forall.binders);
        if !matches!(arguments, [Argument::Type(_), ..]) {
            return types;
        }
        // A kind variable that is given a type decides the kinds of the later binders.
        let stand_ins = Vec::from_iter(forall.binders.iter().map(|_| self.fresh_kind()));
        let kinds = self.binder_kinds(&forall.binders, &stand_ins);
        for (index, binder) in forall.binders.iter().enumerate() {
            if let (Visibility::Specified, [Argument::Type(written), rest @ ..]) =
                (binder.visibility, *arguments)
            {
                *arguments = rest;
                self.wildcards_allowed = true;
                if let Some(ty) = self.closed_over_scope(written, &kinds[index]) {
                    self.check_monotype(written.span, &ty);
                    if !ty.any_variable(|it| it.is_flexible()) {
                        self.unify_kinds(&stand_ins[index], &ty);
                    }
                    types[index] = ty;
                }
                self.wildcards_allowed = false;
            }
        }
        types
    }

    pub fn want_datatype_context(
        &mut self,
        origin: Origin,
        constructor: &DataConstructor,
        types: &[Type],
    ) {
        for predicate in &constructor.datatype_context {
            self.want(origin, predicate.open(types));
        }
    }

    pub fn infer_head(&mut self, expr: &ast::Expr) -> Head {
        let (term, ty) = match &expr.kind {
            ExprKind::Var(name) | ExprKind::Con(name) => return self.lookup(*name),
            ExprKind::Typed(inner, signature) => match self.signature(signature) {
                Some(ty) => {
                    let scoped = scoped_variables(signature);
                    (
                        self.under_signature(&ty, &scoped, |this, body| this.check(inner, body)),
                        ty,
                    )
                }
                None => (placeholder(), self.fresh_type()),
            },
            _ => self.infer(expr),
        };
        Head {
            term,
            ty,
            origin: Cause::Expression.at(expr.span),
            constrained: None,
        }
    }

    pub fn lookup(&mut self, ident: Ident) -> Head {
        let origin = Cause::Use(ident.symbol()).at(ident.span);
        let mut constrained = None;
        if let Name::Unresolved { .. } = ident.name {
            // The renamer's error replaces this one, which hides the errors that would follow from it.
            self.error(ident.span, format!("`{ident}` is not in scope"));
            let ty = self.fresh_type();
            self.unbound_types.insert(ident.span.start, ty.clone());
            return Head {
                term: placeholder(),
                ty,
                origin,
                constrained,
            };
        }
        self.note_use(ident.name);
        let mut term = reference(ident.name);
        if let Some(value) = self.values.get_mut(&ident.name) {
            self.oldest_used = self.oldest_used.min(value.age);
            if let Some(uses) = &mut value.recursive_uses {
                let hole = self.tables.add_hole(term);
                uses.push(hole);
                term = Expr::Hole(hole);
            }
            let mut ty = value.ty.clone();
            let private_group = value.private_group;
            self.note_mention(&ty);
            if let Some(group) = private_group {
                (term, ty) = self.use_private(origin, group, term, ty);
            } else if self.recursion.is_iterating() {
                (term, ty) = self.use_assumed(origin, ident.name, term, ty);
            }
            return Head {
                term,
                ty,
                origin,
                constrained,
            };
        }
        let name = ident.global();
        let ty = match self.entity(name) {
            Some(
                Entity::Variable(ty)
                | Entity::Field {
                    selector: Some(ty), ..
                },
            ) => ty,
            Some(Entity::Method { ty, .. }) => {
                term = Expr::Method(name);
                ty
            }
            Some(Entity::Constructor(constructor)) => {
                term = Expr::Constructor(constructor.core.clone());
                let ty = Type::Forall(constructor.ty.clone());
                constrained = (!constructor.datatype_context.is_empty()).then_some(constructor);
                ty
            }
            Some(Entity::PatternSynonym(synonym)) if synonym.has_builder => synonym.builder_type(),
            entity => {
                self.report_not_a_value(ident, entity);
                self.fresh_type()
            }
        };
        Head {
            term,
            ty,
            origin,
            constrained,
        }
    }

    fn report_not_a_value(&mut self, ident: Ident, entity: Option<Entity>) {
        let message = match entity {
            Some(Entity::PatternSynonym(_)) => {
                format!("the pattern synonym `{ident}` only matches, so it cannot be an expression")
            }
            Some(Entity::Field { .. }) => format!(
                "the field `{ident}` has an existential type, so only a pattern can select it"
            ),
            _ => return self.report_missing(ident.span, ident.global()),
        };
        self.error(ident.span, message);
    }
}

/// The head of an application. As in GHC 9.0, `f $ x` is `f x`, so `f` may have a higher rank.
fn spine<'e>(expr: &'e ast::Expr, arguments: &mut Vec<Argument<'e>>) -> &'e ast::Expr {
    match &expr.kind {
        ExprKind::App(function, applied) => {
            let head = spine(function, arguments);
            arguments.extend(applied.iter().map(|argument| match argument {
                ast::Arg::Value(value) => Argument::Value(value),
                ast::Arg::Type(ty) => Argument::Type(ty),
            }));
            head
        }
        ExprKind::BinOp(left, operator, right) => {
            let head = match operator.kind {
                ExprKind::Var(Ident {
                    name: Name::Global(known::DOLLAR),
                    ..
                }) => spine(left, arguments),
                _ => {
                    arguments.push(Argument::Value(left));
                    operator
                }
            };
            arguments.push(Argument::Value(right));
            head
        }
        ExprKind::LeftSection { operand, op } => {
            arguments.push(Argument::Value(operand));
            op
        }
        _ => expr,
    }
}
