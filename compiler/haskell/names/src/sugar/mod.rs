//! Expands the extensions that are only notation, just before their code is renamed.
//!
//! Note [Expanding sugar]
//! An expansion is unresolved syntax, so the usual rules of scope apply to it. It passes variables
//! on by binding their names again, and its own variables have names that no source can spell.

mod applicative;
mod arrows;
mod build;
mod comprehension;
mod overload;
mod recursive;

use std::mem;

use lazyvm_syntax::ast::{Expr, ExprKind, Stmt, Sugar};
use lazyvm_syntax::{Diagnostic, Extension, Ident, Symbol};
use rustc_hash::FxHashSet;

use crate::Renamer;
use crate::bindings::for_each_binder;
use build::Build;

impl Renamer<'_> {
    /// Leaves `expr` with no sugar at its root.
    #[inline]
    pub(crate) fn expand_sugar(&mut self, expr: &mut Expr) {
        if matches!(
            expr.kind,
            ExprKind::Sugar(_)
                | ExprKind::Do(..)
                | ExprKind::Comprehension(..)
                | ExprKind::ParallelComprehension(..)
        ) {
            let kind = mem::replace(&mut expr.kind, ExprKind::List(Vec::new()));
            expr.kind = self.expansion(self.build(expr.span, None), kind);
        }
    }

    #[inline(never)]
    fn expansion(&mut self, b: Build, kind: ExprKind) -> ExprKind {
        let expanded = match kind {
            ExprKind::Do(stmts, last) => self.expand_do(b, stmts, *last),
            ExprKind::Comprehension(element, stmts) => {
                self.expand_comprehension(b, *element, vec![stmts])
            }
            ExprKind::ParallelComprehension(element, branches) => {
                self.expand_comprehension(b, *element, branches)
            }
            ExprKind::Sugar(sugar) => match *sugar {
                Sugar::Do {
                    qualifier,
                    is_recursive,
                    mut stmts,
                    last,
                } => {
                    if is_recursive {
                        stmts = self.segments(b, stmts);
                    }
                    self.expand_do(self.build(b.span, qualifier), stmts, last)
                }
                Sugar::Monadic(block) => block,
                Sugar::Quote(_) | Sugar::Splice(_) => unreachable!("they are replaced first"),
                Sugar::Proc(pat, command) => self.expand_procedure(b, pat, command),
                Sugar::Feed { .. } | Sugar::Form(..) => {
                    self.errors.push(Diagnostic::error(
                        b.span,
                        "this arrow command is not inside a `proc`",
                    ));
                    b.tuple(Vec::new())
                }
            },
            other => return other,
        };
        // The parentheses make the renamer look at the root again, but a block is finished.
        match expanded.kind {
            finished @ (ExprKind::Do(..)
            | ExprKind::Comprehension(..)
            | ExprKind::ParallelComprehension(..)) => finished,
            _ => ExprKind::Paren(Box::new(expanded)),
        }
    }

    fn build(&self, span: lazyvm_syntax::Span, qualifier: Option<Symbol>) -> Build {
        Build {
            span,
            qualifier,
            is_rebindable: self.extensions.has(Extension::RebindableSyntax),
        }
    }

    fn expand_do(&mut self, b: Build, mut stmts: Vec<Stmt>, last: Expr) -> Expr {
        for stmt in &mut stmts {
            if let Stmt::Rec(span, inner) = stmt {
                *stmt = self.expand_rec(Build { span: *span, ..b }, mem::take(inner));
            }
        }
        match self.extensions.has(Extension::ApplicativeDo) && !self.is_probing {
            true => self.expand_applicative(b, stmts, last),
            false => b.monadic(stmts, last),
        }
    }

    /// The names that `stmts` bind, each once.
    fn binders(&mut self, stmts: &mut [Stmt]) -> Vec<Symbol> {
        let mut names = Vec::new();
        for stmt in stmts {
            let mut note = |name: Ident| names.push(name.symbol());
            match stmt {
                Stmt::Bind(pat, _) => {
                    self.expand_wildcards(pat);
                    pat.for_each_binder(&mut note);
                }
                Stmt::Let(bindings) => {
                    self.expand_binding_wildcards(bindings);
                    bindings
                        .iter()
                        .for_each(|it| for_each_binder(it, &mut note));
                }
                Stmt::Rec(_, inner) => names.extend(self.binders(inner)),
                Stmt::Expr(_) | Stmt::Transform(_) => {}
            }
        }
        distinct(names)
    }

    /// For each statement, which of the variables of all of them it uses.
    fn uses_among(&mut self, b: Build, stmts: &mut [Stmt]) -> Vec<FxHashSet<Symbol>> {
        let names = self.binders(stmts);
        let (errors, unbound, holes) = (self.errors.len(), self.unbound, self.holes.len());
        let was_probing = mem::replace(&mut self.is_probing, true);
        let (start, level) = (self.values.mark(), self.uses.len());
        names
            .iter()
            .for_each(|&name| self.values.push(self.supply.fresh(name), b.span));
        self.values
            .since(start)
            .iter_mut()
            .for_each(|entry| entry.level = Some(level));
        let uses = stmts.iter().map(|stmt| {
            self.uses.push(Vec::new());
            self.expr(&mut b.expr(ExprKind::Do(
                vec![stmt.clone()],
                Box::new(b.tuple(Vec::new())),
            )));
            self.uses
                .pop()
                .into_iter()
                .flatten()
                .map(|name| name.symbol())
                .collect()
        });
        let uses = uses.collect();
        self.values.leave(start);
        self.errors.truncate(errors);
        self.holes.truncate(holes);
        (self.unbound, self.is_probing) = (unbound, was_probing);
        uses
    }
}

fn distinct(mut names: Vec<Symbol>) -> Vec<Symbol> {
    let mut seen = FxHashSet::default();
    names.retain(|&name| seen.insert(name));
    names
}
