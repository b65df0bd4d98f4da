//! Expands `rec` and `mdo`, after Erkök and Launchbury, "A Recursive do for Haskell".

use lazyvm_syntax::ast::{ExprKind, Stmt, Sugar};
use rustc_hash::FxHashMap;

use super::Build;
use crate::Renamer;

impl Renamer<'_> {
    /// `rec stmts` is `vs <- mfix (\ ~vs -> do { stmts; return vs })`.
    pub(super) fn expand_rec(&mut self, b: Build, mut stmts: Vec<Stmt>) -> Stmt {
        let names = self.binders(&mut stmts);
        let last = b.call("return", [b.pack(&names)]);
        let block = Sugar::Do {
            qualifier: b.qualifier,
            is_recursive: false,
            stmts,
            last,
        };
        let function = b.lambda(
            b.lazy(b.unpack(&names)),
            b.expr(ExprKind::Sugar(Box::new(block))),
        );
        Stmt::Bind(b.unpack(&names), b.call("mfix", [function]))
    }

    /// Puts the shortest runs of statements that use a later variable, or their own, in `rec`s.
    pub(super) fn segments(&mut self, b: Build, mut stmts: Vec<Stmt>) -> Vec<Stmt> {
        if self.is_probing {
            return vec![Stmt::Rec(b.span, stmts)];
        }
        let mut binder_of = FxHashMap::default();
        for (index, stmt) in stmts.iter_mut().enumerate() {
            binder_of.extend(
                self.binders(std::slice::from_mut(stmt))
                    .into_iter()
                    .map(|name| (name, index)),
            );
        }
        let uses = self.uses_among(b, &mut stmts);
        let (mut result, mut open, mut end) = (Vec::new(), Vec::new(), None);
        for (index, (stmt, used)) in stmts.into_iter().zip(uses).enumerate() {
            let furthest = used.iter().map(|name| binder_of[name]).max();
            end = end.max(furthest.filter(|&it| it >= index));
            match end {
                None => result.push(stmt),
                Some(last) => {
                    open.push(stmt);
                    if last == index {
                        result.push(Stmt::Rec(b.span, std::mem::take(&mut open)));
                        end = None;
                    }
                }
            }
        }
        result
    }
}
