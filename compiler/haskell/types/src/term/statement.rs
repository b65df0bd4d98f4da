//! `do` blocks, list comprehensions and guards.
//!
//! The scopes that a statement's pattern opens last until the end of its block.

use super::Binders;
use crate::checker::Checker;
use crate::constraint::Cause;
use crate::ty::{Rigidity, Type};
use lazyvm_core::{Clause, Expr, Pattern, Qualifier, Rhs, Statement};
use lazyvm_syntax::ast::{self, Stmt};
use lazyvm_syntax::{Span, known};

/// The monad of a block, with `>>` and `>>=` at it.
struct Monad {
    ty: Type,
    then: Expr,
    bind: Expr,
}

impl Checker<'_> {
    pub fn check_do(&mut self, statements: &[Stmt], last: &ast::Expr, expected: &Type) -> Expr {
        let mark = self.scope_mark();
        // A block of only `let`s need not be monadic.
        let mut monad = None;
        let mut checked = Vec::with_capacity(statements.len());
        for statement in statements {
            let (pattern, action) = match statement {
                Stmt::Let(bindings) => {
                    checked.push(Statement::Let(self.check_local_bindings(bindings)));
                    continue;
                }
                Stmt::Bind(pattern, action) => (Some(pattern), action),
                Stmt::Expr(action) => (None, action),
                Stmt::Rec(..) | Stmt::Transform(_) => unreachable!("the renamer expands these"),
            };
            let span = pattern.map_or(action.span, |pattern| pattern.span);
            let monad = monad.get_or_insert_with(|| self.monad(span.to(action.span), expected));
            let result = self.fresh_type();
            let action = self.check(action, &monad.ty.clone().app(result.clone()));
            checked.push(match pattern {
                None => Statement::Run {
                    span,
                    then: monad.then.clone(),
                    action,
                },
                Some(pattern) => {
                    let pattern = self.check_pattern(pattern, &result, Binders::Fresh);
                    let origin = Cause::FailablePattern.at(span);
                    let fail =
                        can_fail(&pattern).then(|| self.method_at(origin, known::FAIL, &monad.ty));
                    Statement::Bind {
                        span,
                        bind: monad.bind.clone(),
                        fail,
                        pattern,
                        action,
                    }
                }
            });
        }
        let last = self.check(last, expected);
        self.close_scopes(mark);
        Expr::Do(checked, Box::new(last))
    }

    /// `\pattern -> body`, which calls `fail` if the pattern does not match.
    pub fn check_continuation(
        &mut self,
        pattern: &ast::Pat,
        body: &ast::Expr,
        fail: &ast::Expr,
        expected: &Type,
    ) -> Expr {
        let span = pattern.span;
        let mut term = self.check_lambda(span, std::slice::from_ref(pattern), body, expected);
        self.forget_last_match();
        if let Expr::Match(function) = &mut term
            && function
                .clauses
                .iter()
                .flat_map(|it| &it.patterns)
                .any(can_fail)
            && let Some((_, result)) = expected.as_function()
        {
            let message = format!(
                "Pattern match failure in do expression at {}",
                self.file.describe(span)
            );
            let message = Expr::Literal(ast::Literal::String(message.into_bytes().into()));
            let call = self
                .check(fail, &Type::function(Type::string(), result))
                .apply(span, vec![message]);
            function.clauses.push(Clause {
                patterns: vec![Pattern::Wildcard; function.arity],
                rhs: Rhs::plain(call),
            });
        }
        term
    }

    fn monad(&mut self, span: Span, block: &Type) -> Monad {
        let ty = self.new_variable(known::sym::MONAD_VARIABLE, Rigidity::Flexible);
        let (origin, result) = (Cause::Statement.at(span), self.fresh_type());
        self.unify(origin, &ty.clone().app(result), block);
        let then = self.method_at(origin, known::THEN, &ty);
        Monad {
            then,
            bind: self.method_at(origin, known::BIND, &ty),
            ty,
        }
    }

    pub fn check_comprehension(
        &mut self,
        span: Span,
        element: &ast::Expr,
        branches: &[Vec<Stmt>],
        expected: &Type,
    ) -> Expr {
        let ty = self.element_type(Cause::Expression.at(span), expected);
        let mark = self.scope_mark();
        let qualifiers = match branches {
            [only] => self.check_generators(only),
            _ => vec![Qualifier::Parallel(
                branches.iter().map(|b| self.check_generators(b)).collect(),
            )],
        };
        let element = self.check(element, &ty);
        self.close_scopes(mark);
        Expr::Comprehension(span, Box::new(element), qualifiers)
    }

    fn check_generators(&mut self, statements: &[Stmt]) -> Vec<Qualifier> {
        self.check_qualifiers(statements, |this, source| {
            let element = this.fresh_type();
            (this.check(source, &Type::list(element.clone())), element)
        })
    }

    pub fn check_guards(&mut self, statements: &[Stmt]) -> Vec<Qualifier> {
        self.check_qualifiers(statements, Self::infer)
    }

    /// `source` checks the right side of a `<-`, and gives the type of its pattern.
    fn check_qualifiers(
        &mut self,
        statements: &[Stmt],
        source: fn(&mut Self, &ast::Expr) -> (Expr, Type),
    ) -> Vec<Qualifier> {
        let check = |statement: &Stmt| match statement {
            Stmt::Expr(test) => Qualifier::Test(self.check(test, &Type::Con(known::BOOL))),
            Stmt::Let(bindings) => Qualifier::Let(self.check_local_bindings(bindings)),
            Stmt::Rec(..) | Stmt::Transform(_) => unreachable!("the renamer expands these"),
            Stmt::Bind(pattern, expr) => {
                let (term, ty) = source(self, expr);
                Qualifier::Bind(self.check_pattern(pattern, &ty, Binders::Fresh), term)
            }
        };
        statements.iter().map(check).collect()
    }
}

pub fn can_fail(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Wildcard | Pattern::Bind(_) | Pattern::Lazy(..) => false,
        Pattern::As(_, inner) | Pattern::Bang(inner) | Pattern::View(_, inner) => can_fail(inner),
        Pattern::Tuple(fields) => fields.iter().any(can_fail),
        Pattern::Constructor {
            constructor,
            fields,
            ..
        } => constructor.family_size > 1 || fields.iter().any(can_fail),
        Pattern::Record {
            constructor,
            fields,
            ..
        } => constructor.family_size > 1 || fields.iter().any(|(_, field)| can_fail(field)),
        Pattern::List(_)
        | Pattern::Literal(_)
        | Pattern::Overloaded { .. }
        | Pattern::Successor { .. }
        | Pattern::Synonym { .. } => true,
    }
}
