//! Quantified constraints, such as `forall a. Eq a => Eq (f a)`.
//!
//! The evidence for one is a function of the dictionaries of its context.

use super::Seen;
use crate::checker::Checker;
use crate::constraint::{Constraint, Wanted};
use crate::limit::MAX_REDUCTION_DEPTH;
use crate::ty::{Forall, Type};
use crate::unify::{Fit, fit};
use lazyvm_core::{ClassRef, Evidence, Expr};
use std::rc::Rc;

impl Checker<'_> {
    pub(super) fn solve_quantified(&mut self, wanted: &Wanted, forall: &Rc<Forall>) {
        if wanted.depth >= MAX_REDUCTION_DEPTH {
            return self.wanted.push(Constraint::Class(wanted.clone()));
        }
        let mark = self.scope_mark();
        let inside = self.skolemise(&Type::Forall(forall.clone()));
        let body = self.solve_premise(wanted, inside.body, &mut Seen::new());
        self.close_scopes(mark);
        let function = Expr::Dictionary(body).abstracted(inside.dictionaries);
        self.tables
            .solve(wanted.evidence, Evidence::Computed(Box::new(function)));
    }

    /// Uses a given quantified constraint as an instance. Its superclasses count too, but only
    /// if no other has that class itself, since they come with more premises.
    pub(super) fn reduce_by_given(&mut self, wanted: &Wanted, seen: &mut Seen) -> Option<Evidence> {
        (self.reduce_by_heads(wanted, seen, false))
            .or_else(|| self.reduce_by_heads(wanted, seen, true))
    }

    fn reduce_by_heads(
        &mut self,
        wanted: &Wanted,
        seen: &mut Seen,
        with_superclasses: bool,
    ) -> Option<Evidence> {
        for index in (0..self.givens.len()).rev() {
            let Type::Forall(forall) = self.givens[index].predicate.clone() else {
                continue;
            };
            let mut heads: Vec<(Type, Vec<(ClassRef, u32)>)> =
                vec![(forall.body.clone(), Vec::new())];
            while let Some((head, path)) = heads.pop() {
                let mut bindings = vec![None; forall.binders.len()];
                if fit(&head, &wanted.predicate, &mut bindings) != Fit::Exact {
                    if with_superclasses && let Some((class, all)) = self.superclasses(&head) {
                        heads.extend(
                            all.into_iter()
                                .zip(0..)
                                .map(|(ty, index)| (ty, [&path[..], &[(class, index)]].concat())),
                        );
                    }
                    continue;
                }
                let (types, function) = (
                    self.complete_bindings(bindings),
                    self.givens[index].evidence,
                );
                let premises = forall
                    .context
                    .iter()
                    .map(|ty| Expr::Dictionary(self.solve_premise(wanted, ty.open(&types), seen)));
                let applied =
                    Expr::Dictionary(function).apply(wanted.origin.span, premises.collect());
                let select = |whole, (class, index)| Evidence::Superclass {
                    class,
                    index,
                    of: self.tables.add_evidence(whole),
                };
                return Some(
                    path.into_iter()
                        .fold(Evidence::Computed(Box::new(applied)), select),
                );
            }
        }
        None
    }
}
