//! Expressions.

use super::matches::Alternative;
use super::placeholder;
use crate::checker::Checker;
use crate::constraint::{Cause, Origin};
use crate::interface::Entity;
use crate::ty::Type;
use lazyvm_core::{Binder, Binding, BindingGroup, Clause, Expr, Match, MatchKind, Pragmas, Rhs};
use lazyvm_syntax::ast::{self, ExprKind, Literal};
use lazyvm_syntax::{Extension, GlobalName, Ident, Local, Span, known};

/// How a literal gets its type.
pub enum LiteralType {
    Fixed(Type),
    Overloaded(GlobalName),
}

impl Checker<'_> {
    pub fn check_polymorphic(&mut self, expr: &ast::Expr, expected: &Type) -> Expr {
        let expected = &self.revealed(expected);
        self.under_signature(expected, &[], |this, body| this.check(expr, body))
    }

    /// Runs `check` on the body of `ty`, whose outer variables the source calls `scoped`.
    pub fn under_signature(
        &mut self,
        ty: &Type,
        scoped: &[Ident],
        check: impl FnOnce(&mut Self, &Type) -> Expr,
    ) -> Expr {
        let mark = self.scope_mark();
        let skolemised = self.skolemise(ty);
        self.alias_type_variables(scoped.iter().copied(), &skolemised.variables);
        let term = check(self, &skolemised.body);
        self.close_scopes(mark);
        term.abstracted(skolemised.dictionaries)
    }

    pub fn infer(&mut self, expr: &ast::Expr) -> (Expr, Type) {
        let span = expr.span;
        self.place = span;
        match &expr.kind {
            ExprKind::Var(_)
            | ExprKind::Con(_)
            | ExprKind::App(..)
            | ExprKind::BinOp(..)
            | ExprKind::LeftSection { .. }
            | ExprKind::Typed(..) => self.infer_application(expr, None),
            ExprKind::RightSection { op, operand } => self.infer_right_section(span, op, operand),
            ExprKind::RecordCon(name, record) => {
                self.infer_construction(span, *name, &record.fields)
            }
            ExprKind::RecordUpdate(record, fields) => self.infer_update(span, record, fields, None),
            ExprKind::Selector(label) => self.infer_selector(span, *label),
            ExprKind::Lambda(patterns, _) => {
                self.infer_by_checking(patterns, |this, ty| this.check(expr, ty))
            }
            _ => self.infer_by_checking(&[], |this, ty| this.check(expr, ty)),
        }
    }

    pub fn check(&mut self, expr: &ast::Expr, expected: &Type) -> Expr {
        let span = expr.span;
        self.place = span;
        let origin = Cause::Expression.at(span);
        match &expr.kind {
            ExprKind::Var(_)
            | ExprKind::Con(_)
            | ExprKind::App(..)
            | ExprKind::BinOp(..)
            | ExprKind::LeftSection { .. }
            | ExprKind::Typed(..) => {
                let (term, actual) = self.infer_application(expr, Some(expected));
                if self.has(Extension::DeepSubsumption)
                    && self.try_unify(&actual, expected).is_err()
                {
                    return self.subsume_deeply(origin, term, &actual, expected);
                }
                self.unify(origin, &actual, expected);
                term
            }
            ExprKind::RightSection { .. } | ExprKind::Selector(_) | ExprKind::RecordCon(..) => {
                let (term, actual) = self.infer(expr);
                self.unify(origin, &actual, expected);
                term
            }
            ExprKind::Lit(literal) => match self.literal_type(literal) {
                LiteralType::Fixed(ty) => {
                    self.unify(origin, &ty, expected);
                    Expr::Literal(literal.clone())
                }
                LiteralType::Overloaded(class) => {
                    let evidence = self.want_class(Cause::Literal.at(span), class, expected);
                    Expr::Overloaded(literal.clone(), evidence)
                }
            },
            ExprKind::Negate(operand) => {
                let negate = self.method_at(Cause::Expression.at(span), known::NEGATE, expected);
                negate.apply(span, vec![self.check(operand, expected)])
            }
            ExprKind::Lambda(patterns, body) => self.check_lambda(span, patterns, body, expected),
            ExprKind::LambdaCase(alternatives) => {
                let alternatives = alternatives.iter().map(Alternative::from);
                self.check_function(span, MatchKind::Case, 1, alternatives, expected)
            }
            ExprKind::LambdaCases(clauses) => {
                let (arity, alternatives) =
                    (clauses[0].pats.len(), clauses.iter().map(Alternative::from));
                self.check_function(span, MatchKind::Case, arity, alternatives, expected)
            }
            ExprKind::Continuation(pattern, body, fail) => {
                self.check_continuation(pattern, body, fail, expected)
            }
            ExprKind::RecordUpdate(record, fields) => {
                let (term, actual) = self.infer_update(span, record, fields, Some(expected));
                self.unify(origin, &actual, expected);
                term
            }
            ExprKind::Case(scrutinee, alternatives) => {
                let (scrutinee, ty) = self.infer(scrutinee);
                let clauses = self.check_alternatives(span, alternatives, &ty, expected);
                let body = Match {
                    span,
                    kind: MatchKind::Case,
                    arity: 1,
                    clauses,
                };
                Expr::Case(Box::new(scrutinee), Box::new(body))
            }
            ExprKind::Let(bindings, body) => {
                let mark = self.scope_mark();
                let groups = self.check_local_bindings(bindings);
                let body = self.check(body, expected);
                self.close_scopes(mark);
                Expr::Let(groups, Box::new(body))
            }
            ExprKind::If(condition, yes, no) => Expr::If(
                Box::new(self.check(condition, &Type::Con(known::BOOL))),
                Box::new(self.check(yes, expected)),
                Box::new(self.check(no, expected)),
            ),
            ExprKind::MultiIf(branches) => {
                let alternatives = self.check_guarded(branches, expected);
                let rhs = Rhs {
                    bindings: Vec::new(),
                    alternatives,
                };
                let clauses = vec![Clause {
                    patterns: Vec::new(),
                    rhs,
                }];
                Expr::Match(Box::new(Match {
                    span,
                    kind: MatchKind::MultiWayIf,
                    arity: 0,
                    clauses,
                }))
            }
            ExprKind::Do(statements, last) => self.check_do(statements, last, expected),
            ExprKind::Tuple(parts) => self.check_tuple(span, parts, Type::tuple, expected),
            ExprKind::UnboxedTuple(parts) => {
                self.check_tuple(span, parts, Type::unboxed_tuple, expected)
            }
            ExprKind::Tagged(record) => self.check_tagged(span, record, expected),
            ExprKind::TupleSection(parts) => {
                self.check_tuple_section(span, parts, Type::tuple, expected)
            }
            ExprKind::UnboxedTupleSection(parts) => {
                self.check_tuple_section(span, parts, Type::unboxed_tuple, expected)
            }
            ExprKind::List(elements) => {
                let element = self.element_type(origin, expected);
                Expr::List(
                    elements
                        .iter()
                        .map(|expr| self.check_polymorphic(expr, &element))
                        .collect(),
                )
            }
            ExprKind::Range { from, then, to } => {
                let name = match (then, to) {
                    (None, None) => known::ENUM_FROM,
                    (Some(_), None) => known::ENUM_FROM_THEN,
                    (None, Some(_)) => known::ENUM_FROM_TO,
                    (Some(_), Some(_)) => known::ENUM_FROM_THEN_TO,
                };
                let element = self.element_type(origin, expected);
                let function = self.method_at(origin, name, &element);
                let bounds = [Some(from), then.as_ref(), to.as_ref()]
                    .into_iter()
                    .flatten();
                function.apply(
                    span,
                    bounds.map(|bound| self.check(bound, &element)).collect(),
                )
            }
            ExprKind::Comprehension(element, statements) => {
                self.check_comprehension(span, element, std::slice::from_ref(statements), expected)
            }
            ExprKind::ParallelComprehension(element, branches) => {
                self.check_comprehension(span, element, branches, expected)
            }
            ExprKind::Quote(quote) => self.check_quote(span, quote, expected),
            ExprKind::Infix(_) | ExprKind::Paren(_) | ExprKind::Splice(_) | ExprKind::Sugar(_) => {
                unreachable!("the renamer resolves operators and splices")
            }
        }
    }

    /// As [`Checker::subsume`], on both sides of every arrow too, by eta expansion.
    fn subsume_deeply(
        &mut self,
        origin: Origin,
        term: Expr,
        actual: &Type,
        expected: &Type,
    ) -> Expr {
        let (mark, mut dictionaries) = (self.scope_mark(), Vec::new());
        let expected = self.skolemise(expected);
        let actual = self.instantiate(origin, actual, &mut dictionaries);
        let mut term = term.apply(origin.span, dictionaries);
        match actual.as_function().zip(expected.body.as_function()) {
            Some(((takes, gives), (given, wanted)))
                if actual.has_forall() || expected.body.has_forall() =>
            {
                let parameter = self.fresh_local();
                let argument = self.subsume_deeply(origin, Expr::Local(parameter), &given, &takes);
                let call = term.apply(origin.span, vec![argument]);
                term = self
                    .subsume_deeply(origin, call, &gives, &wanted)
                    .lambda(origin.span, &[parameter]);
            }
            _ => self.unify(origin, &actual, &expected.body),
        }
        self.close_scopes(mark);
        term.abstracted(expected.dictionaries)
    }

    /// A method of one of the library's classes, applied to the dictionary for `ty`.
    pub fn method_at(&mut self, origin: Origin, name: GlobalName, ty: &Type) -> Expr {
        let Some(Entity::Method { class, .. }) = self.entity(name) else {
            self.report_missing(origin.span, name);
            return placeholder();
        };
        let dictionary = self.want_class(origin, class, ty);
        Expr::Method(name).apply(origin.span, vec![Expr::Dictionary(dictionary)])
    }

    pub fn literal_type(&self, literal: &Literal) -> LiteralType {
        LiteralType::Fixed(Type::Con(match literal {
            Literal::Integer(_) => return LiteralType::Overloaded(known::NUM),
            Literal::Fraction(_) => return LiteralType::Overloaded(known::FRACTIONAL),
            Literal::String(_) if self.has(Extension::OverloadedStrings) => {
                return LiteralType::Overloaded(known::IS_STRING);
            }
            Literal::String(_) => return LiteralType::Fixed(Type::string()),
            Literal::Char(_) => known::CHAR,
            Literal::IntHash(_) => known::INT_HASH,
            Literal::WordHash(_) => known::WORD_HASH,
            Literal::CharHash(_) => known::CHAR_HASH,
            Literal::FloatHash(_) => known::FLOAT_HASH,
            Literal::DoubleHash(_) => known::DOUBLE_HASH,
            Literal::AddrHash(_) => known::ADDR_HASH,
        }))
    }

    /// The element type of `list`, which a term or pattern requires to be a list.
    pub fn element_type(&mut self, origin: Origin, list: &Type) -> Type {
        if let Some((known::LIST, element)) = list.as_unary()
            && (!matches!(element, Type::Forall(_)) || self.has(Extension::ImpredicativeTypes))
        {
            return element;
        }
        let element = self.fresh_type();
        self.unify(origin, &Type::list(element.clone()), list);
        element
    }

    fn check_tuple(
        &mut self,
        span: Span,
        parts: &[ast::Expr],
        tuple: fn(Vec<Type>) -> Type,
        expected: &Type,
    ) -> Expr {
        let types = self.fresh_types(parts.len());
        self.unify(Cause::Expression.at(span), &tuple(types.clone()), expected);
        Expr::Tuple(
            parts
                .iter()
                .zip(&types)
                .map(|(part, ty)| self.check_polymorphic(part, ty))
                .collect(),
        )
    }

    fn check_tuple_section(
        &mut self,
        span: Span,
        parts: &[Option<ast::Expr>],
        tuple: fn(Vec<Type>) -> Type,
        expected: &Type,
    ) -> Expr {
        let types = self.fresh_types(parts.len());
        let missing = parts.iter().zip(&types).filter(|(part, _)| part.is_none());
        let actual = Type::functions(missing.map(|(_, ty)| ty.clone()), tuple(types.clone()));
        self.unify(Cause::Expression.at(span), &actual, expected);
        let (mut shared, mut parameters, mut components) = (Vec::new(), Vec::new(), Vec::new());
        for (part, ty) in parts.iter().zip(&types) {
            let local = self.fresh_local();
            match part {
                Some(part) => shared.push(let_binding(part.span, local, self.check(part, ty))),
                None => parameters.push(local),
            }
            components.push(Expr::Local(local));
        }
        Expr::Let(
            shared,
            Box::new(Expr::Tuple(components).lambda(span, &parameters)),
        )
    }

    /// The operand is bound outside the lambda, so that every call shares it.
    fn infer_right_section(
        &mut self,
        span: Span,
        operator: &ast::Expr,
        operand: &ast::Expr,
    ) -> (Expr, Type) {
        let (function, ty) = self.infer_application(operator, None);
        let origin = Cause::Application(2).at(operator.span);
        let (first, rest) = self.split_function(origin, [].iter(), &ty);
        let (second, result) = self.split_function(origin, [&first].into_iter(), &rest);
        let (left, right) = (self.fresh_local(), self.fresh_local());
        let shared = let_binding(span, right, self.check_polymorphic(operand, &second));
        let call = function.apply(span, vec![Expr::Local(left), Expr::Local(right)]);
        let term = Expr::Let(vec![shared], Box::new(call.lambda(span, &[left])));
        (term, Type::function(first, result))
    }
}

pub fn let_binding(span: Span, local: Local, value: Expr) -> BindingGroup {
    let binder = Binder::Local(local);
    let binding = Binding::Value {
        span,
        binder,
        pragmas: Pragmas::default(),
        value,
    };
    BindingGroup {
        recursive: false,
        bindings: vec![binding],
    }
}
