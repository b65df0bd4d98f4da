//! Functions, case alternatives and guarded right-hand sides.

use super::Binders;
use crate::checker::Checker;
use crate::constraint::Cause;
use crate::ty::Type;
use lazyvm_core::{Binder, Clause, Expr, Guarded, Match, MatchKind, Pattern, Rhs};
use lazyvm_syntax::ast::{self, PatKind, TypeKind};
use lazyvm_syntax::{Ident, Local, Span};

/// A clause, a case alternative or a lambda.
#[derive(Clone, Copy)]
pub struct Alternative<'e> {
    span: Span,
    patterns: &'e [ast::Pat],
    body: Body<'e>,
}

#[derive(Clone, Copy)]
enum Body<'e> {
    Rhs(&'e ast::Rhs),
    Expr(&'e ast::Expr),
}

impl<'e> From<&'e ast::Alt> for Alternative<'e> {
    fn from(alt: &'e ast::Alt) -> Self {
        Alternative {
            span: alt.span,
            patterns: std::slice::from_ref(&alt.pat),
            body: Body::Rhs(&alt.rhs),
        }
    }
}

impl<'e> From<&'e ast::Clause> for Alternative<'e> {
    fn from(clause: &'e ast::Clause) -> Self {
        Alternative {
            span: clause.span,
            patterns: &clause.pats,
            body: Body::Rhs(&clause.rhs),
        }
    }
}

/// A parameter of a function. A context to the right of an arrow adds dictionaries among them.
enum Parameter {
    Value(Type),
    Dictionary(Local),
}

impl Checker<'_> {
    /// Checks the clauses that define `name`.
    pub fn check_clauses(
        &mut self,
        span: Span,
        name: Ident,
        clauses: &[ast::Clause],
        expected: &Type,
    ) -> Expr {
        if let Some(body) = plain_body(clauses) {
            return self.check(body, expected);
        }
        let arity = clauses.first().map_or(0, |clause| clause.pats.len());
        let kind = MatchKind::Function(name.symbol());
        self.check_function(
            span,
            kind,
            arity,
            clauses.iter().map(Alternative::from),
            expected,
        )
    }

    /// Infers the type of clauses that do not use the name that they define.
    pub fn infer_clauses(
        &mut self,
        span: Span,
        name: Ident,
        clauses: &[ast::Clause],
    ) -> (Expr, Type) {
        if let Some(body) = plain_body(clauses) {
            return self.infer(body);
        }
        let patterns = clauses.first().map_or(&[][..], |clause| &clause.pats);
        self.infer_by_checking(patterns, |this, ty| {
            this.check_clauses(span, name, clauses, ty)
        })
    }

    /// Runs `check` against the type of a function with these patterns, if any. That type is
    /// unknown, except where a pattern's signature is polymorphic, which unification cannot find.
    pub fn infer_by_checking(
        &mut self,
        patterns: &[ast::Pat],
        check: impl FnOnce(&mut Self, &Type) -> Expr,
    ) -> (Expr, Type) {
        let mut parameters = Vec::new();
        for pattern in patterns {
            parameters.push(match &pattern.kind {
                PatKind::Typed(_, signature)
                    if signature.implicit.is_empty()
                        && matches!(signature.ty.kind, TypeKind::Forall(..)) =>
                {
                    self.pattern_signature(signature)
                }
                _ => self.fresh_type(),
            });
        }
        let outer = self.inferring.replace(self.next_variable);
        let ty = Type::functions(parameters.into_iter(), self.fresh_type());
        let term = check(self, &ty);
        self.inferring = outer;
        (term, ty)
    }

    pub fn check_lambda(
        &mut self,
        span: Span,
        patterns: &[ast::Pat],
        body: &ast::Expr,
        expected: &Type,
    ) -> Expr {
        let alternative = Alternative {
            span,
            patterns,
            body: Body::Expr(body),
        };
        self.check_function(
            span,
            MatchKind::Lambda,
            patterns.len(),
            [alternative],
            expected,
        )
    }

    pub fn check_function<'e>(
        &mut self,
        span: Span,
        kind: MatchKind,
        arity: usize,
        alternatives: impl IntoIterator<Item = Alternative<'e>>,
        expected: &Type,
    ) -> Expr {
        let mark = self.scope_mark();
        let mut parameters = Vec::with_capacity(arity);
        let mut result = expected.clone();
        for _ in 0..arity {
            let earlier = parameters.iter().filter_map(|parameter| match parameter {
                Parameter::Value(ty) => Some(ty),
                Parameter::Dictionary(_) => None,
            });
            let (parameter, rest) =
                self.split_function(Cause::Arity(arity).at(span), earlier, &result);
            parameters.push(Parameter::Value(parameter));
            let rest = self.skolemise(&rest);
            parameters.extend(rest.dictionaries.into_iter().map(Parameter::Dictionary));
            result = rest.body;
        }
        let clauses = self.check_all_clauses(span, kind, alternatives, &parameters, &result);
        self.close_scopes(mark);
        Expr::Match(Box::new(Match {
            span,
            kind,
            arity: parameters.len(),
            clauses,
        }))
    }

    pub fn check_alternatives(
        &mut self,
        span: Span,
        alternatives: &[ast::Alt],
        scrutinee: &Type,
        expected: &Type,
    ) -> Vec<Clause> {
        let parameters = [Parameter::Value(scrutinee.clone())];
        let alternatives = alternatives.iter().map(Alternative::from);
        self.check_all_clauses(span, MatchKind::Case, alternatives, &parameters, expected)
    }

    fn check_all_clauses<'e>(
        &mut self,
        span: Span,
        kind: MatchKind,
        alternatives: impl IntoIterator<Item = Alternative<'e>>,
        parameters: &[Parameter],
        expected: &Type,
    ) -> Vec<Clause> {
        let mut places = Vec::new();
        let clauses = Vec::from_iter(alternatives.into_iter().map(|alternative| {
            places.extend(self.notes.is_some().then_some(alternative.span));
            self.check_clause(alternative, parameters, expected)
        }));
        if self.notes.is_some() {
            let types = parameters.iter().map(|parameter| match parameter {
                Parameter::Value(ty) => ty.clone(),
                Parameter::Dictionary(_) => Type::tuple(Vec::new()),
            });
            self.note_match(span, kind, &Vec::from_iter(types), &places, &clauses);
        }
        clauses
    }

    fn check_clause(
        &mut self,
        alternative: Alternative,
        parameters: &[Parameter],
        expected: &Type,
    ) -> Clause {
        let mark = self.scope_mark();
        let mut written = alternative.patterns.iter();
        let patterns = parameters.iter().filter_map(|parameter| match parameter {
            Parameter::Dictionary(local) => Some(Pattern::Bind(Binder::Local(*local))),
            Parameter::Value(ty) => Some(self.check_pattern(written.next()?, ty, Binders::Fresh)),
        });
        let patterns = patterns.collect();
        let rhs = match alternative.body {
            Body::Rhs(rhs) => self.check_rhs(rhs, expected),
            Body::Expr(expr) => Rhs::plain(self.check(expr, expected)),
        };
        self.close_scopes(mark);
        Clause { patterns, rhs }
    }

    pub fn check_rhs(&mut self, rhs: &ast::Rhs, expected: &Type) -> Rhs {
        let mark = self.scope_mark();
        let bindings = rhs
            .bindings
            .as_ref()
            .map_or(Vec::new(), |b| self.check_local_bindings(b));
        let alternatives = match &rhs.body {
            ast::Body::Plain(expr) => {
                vec![Guarded {
                    guards: Vec::new(),
                    body: self.check(expr, expected),
                }]
            }
            ast::Body::Guarded(branches) => self.check_guarded(branches, expected),
        };
        self.close_scopes(mark);
        Rhs {
            bindings,
            alternatives,
        }
    }

    pub fn check_guarded(&mut self, branches: &[ast::Guarded], expected: &Type) -> Vec<Guarded> {
        let check = |branch: &ast::Guarded| {
            let mark = self.scope_mark();
            let guards = self.check_guards(&branch.guards);
            let body = self.check(&branch.expr, expected);
            self.close_scopes(mark);
            Guarded { guards, body }
        };
        branches.iter().map(check).collect()
    }
}

/// The `e` of `x = e`.
fn plain_body(clauses: &[ast::Clause]) -> Option<&ast::Expr> {
    let [ast::Clause { pats, rhs, .. }] = clauses else {
        return None;
    };
    match rhs {
        ast::Rhs {
            body: ast::Body::Plain(body),
            bindings: None,
        } if pats.is_empty() => Some(body),
        _ => None,
    }
}
