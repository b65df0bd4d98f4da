//! Expands monad comprehensions, and the `then` of `TransformListComp`.

use lazyvm_syntax::Extension;
use lazyvm_syntax::ast::{Expr, ExprKind, Stmt, Transform};

use super::Build;
use crate::Renamer;

impl Renamer<'_> {
    pub(super) fn expand_comprehension(
        &mut self,
        b: Build,
        element: Expr,
        mut branches: Vec<Vec<Stmt>>,
    ) -> Expr {
        let is_monadic = self.extensions.has(Extension::MonadComprehensions);
        let b = Build {
            is_rebindable: b.is_rebindable && is_monadic,
            ..b
        };
        if branches.len() > 1 && !is_monadic {
            return b.expr(ExprKind::ParallelComprehension(Box::new(element), branches));
        }
        let mut stmts = if branches.len() == 1 {
            branches.remove(0)
        } else {
            let sources = branches.into_iter().map(|mut branch| {
                let names = self.binders(&mut branch);
                (
                    b.unpack(&names),
                    b.expr(ExprKind::Comprehension(Box::new(b.pack(&names)), branch)),
                )
            });
            let zipped = sources.reduce(|left, right| {
                (
                    b.tuple_pat(vec![left.0, right.0]),
                    b.call("mzip", [left.1, right.1]),
                )
            });
            Vec::from_iter(zipped.map(|(pat, source)| Stmt::Bind(pat, source)))
        };
        if let Some(position) = stmts
            .iter()
            .rposition(|it| matches!(it, Stmt::Transform(_)))
        {
            let after = stmts.split_off(position + 1);
            if let Some(Stmt::Transform(transform)) = stmts.pop() {
                stmts = vec![self.expand_transform(b, stmts, *transform)];
            }
            stmts.extend(after);
        }
        if !is_monadic {
            return b.expr(ExprKind::Comprehension(Box::new(element), stmts));
        }
        let guarded = stmts.into_iter().map(|stmt| match stmt {
            Stmt::Expr(test) => Stmt::Expr(
                Build {
                    span: test.span,
                    ..b
                }
                .call("guard", [test]),
            ),
            other => other,
        });
        b.monadic(guarded.collect(), b.call("return", [element]))
    }

    /// A generator that binds the variables of `before` anew.
    fn expand_transform(&mut self, b: Build, mut before: Vec<Stmt>, transform: Transform) -> Stmt {
        let names = self.binders(&mut before);
        let source = b.expr(ExprKind::Comprehension(Box::new(b.pack(&names)), before));
        let key = transform.key.map(|key| b.lambda(b.unpack(&names), key));
        let result = b.apply(transform.function, key.into_iter().chain([source]));
        if !transform.groups {
            return Stmt::Bind(b.unpack(&names), result);
        }
        // Each variable becomes the column of its values in the group.
        let column = |&name| {
            b.call(
                "fmap",
                [b.lambda(b.unpack(&names), b.var(name)), b.var("$group")],
            )
        };
        let columns = b.lambda(
            b.bind("$group"),
            b.tuple(names.iter().map(column).collect()),
        );
        Stmt::Bind(b.unpack(&names), b.call("fmap", [columns, result]))
    }
}
