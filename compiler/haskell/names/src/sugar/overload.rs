//! Gives lists, literals and `if` the meanings of `OverloadedLists` and `RebindableSyntax`.
//! This happens after their parts are renamed, so that a literal is not converted twice.

use std::mem;

use lazyvm_syntax::ast::{Expr, ExprKind, Literal, Pat, PatKind, Type, TypeKind};
use lazyvm_syntax::{Extension, GlobalName, Ident, Name, known};

use super::Build;
use crate::Renamer;

impl Renamer<'_> {
    fn overloads_syntax(&self) -> bool {
        self.extensions.has(Extension::OverloadedLists)
            || self.extensions.has(Extension::RebindableSyntax)
    }

    #[inline]
    pub(crate) fn overload(&mut self, expr: &mut Expr) {
        if self.overloads_syntax() {
            self.overload_root(expr);
        }
    }

    #[inline]
    pub(crate) fn overload_pattern(&mut self, pat: &mut Pat) {
        if self.overloads_syntax() {
            self.overload_pattern_root(pat);
        }
    }

    fn resolved(&mut self, b: Build, name: &str) -> Expr {
        let mut function = b.function(name);
        self.expr(&mut function);
        function
    }

    /// The function that converts a literal, and the type that it converts from.
    fn conversion(&self, literal: &Literal) -> Option<(&'static str, Vec<GlobalName>)> {
        match literal {
            _ if !self.extensions.has(Extension::RebindableSyntax) => None,
            Literal::Integer(_) => Some(("fromInteger", vec![known::INTEGER])),
            Literal::Fraction(_) => Some(("fromRational", vec![known::RATIO, known::INTEGER])),
            Literal::String(_) if self.extensions.has(Extension::OverloadedStrings) => {
                Some(("fromString", vec![known::STRING]))
            }
            _ => None,
        }
    }

    #[inline(never)]
    fn overload_root(&mut self, expr: &mut Expr) {
        let b = self.build(expr.span, None);
        let has_lists = self.extensions.has(Extension::OverloadedLists);
        let kind = mem::replace(&mut expr.kind, ExprKind::List(Vec::new()));
        let length = |count: usize| typed(b, Literal::Integer(count.into()), &[known::INT]);
        let (function, arguments) = match kind {
            ExprKind::List(ref elements) if has_lists => {
                ("fromListN", vec![length(elements.len()), b.expr(kind)])
            }
            ExprKind::Con(Ident {
                name: Name::Global(known::NIL),
                ..
            }) if has_lists => ("fromListN", vec![length(0), b.expr(kind)]),
            ExprKind::Range { .. } if has_lists => ("fromList", vec![b.expr(kind)]),
            ExprKind::Lit(literal) if let Some((function, ty)) = self.conversion(&literal) => {
                (function, vec![typed(b, literal, &ty)])
            }
            ExprKind::If(test, yes, no) if b.is_rebindable => {
                ("ifThenElse", vec![*test, *yes, *no])
            }
            ExprKind::Negate(mut operand) if b.is_rebindable => {
                self.overload_operators(&mut operand);
                ("negate", vec![*operand])
            }
            mut other => {
                if let ExprKind::BinOp(left, _, right) = &mut other {
                    [left, right]
                        .into_iter()
                        .for_each(|it| self.overload_operators(it));
                }
                expr.kind = other;
                return;
            }
        };
        expr.kind = b.apply(self.resolved(b, function), arguments).kind;
    }

    /// Resolving fixities makes these nodes, so nothing else has visited them.
    fn overload_operators(&mut self, expr: &mut Expr) {
        if matches!(expr.kind, ExprKind::BinOp(..) | ExprKind::Negate(_))
            && self.extensions.has(Extension::RebindableSyntax)
        {
            self.overload_root(expr);
        }
    }

    #[inline(never)]
    fn overload_pattern_root(&mut self, pat: &mut Pat) {
        let b = self.build(pat.span, None);
        let is_list = matches!(
            pat.kind,
            PatKind::List(_)
                | PatKind::Con(
                    Ident {
                        name: Name::Global(known::NIL),
                        ..
                    },
                    _
                )
        );
        let (view, inner) = match &pat.kind {
            PatKind::Lit(literal) if self.conversion(literal).is_some() => {
                let mut operand = b.expr(ExprKind::Lit(literal.clone()));
                self.overload_root(&mut operand);
                let section = ExprKind::RightSection {
                    op: Box::new(self.resolved(b, "==")),
                    operand: Box::new(operand),
                };
                (
                    b.expr(section),
                    PatKind::Con(Ident::new(known::TRUE, b.span), Vec::new()),
                )
            }
            _ if is_list && self.extensions.has(Extension::OverloadedLists) => (
                self.resolved(b, "toList"),
                mem::replace(&mut pat.kind, PatKind::Wildcard),
            ),
            _ => return,
        };
        pat.kind = PatKind::View(Box::new(view), Box::new(b.pat(inner)));
    }
}

/// `literal :: F A`, where `names` are `F` and its arguments.
fn typed(b: Build, literal: Literal, names: &[GlobalName]) -> Expr {
    let ty = |kind| Type { span: b.span, kind };
    let parts = names
        .iter()
        .map(|&name| ty(TypeKind::Con(Ident::new(name, b.span))));
    let whole = parts
        .reduce(|function, argument| ty(TypeKind::App(Box::new(function), Box::new(argument))));
    let signature = whole.expect("a type has a head").into();
    b.expr(ExprKind::Typed(
        Box::new(b.expr(ExprKind::Lit(literal))),
        Box::new(signature),
    ))
}
