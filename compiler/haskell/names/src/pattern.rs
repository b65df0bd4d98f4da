//! Renames patterns, and brings their variables into scope.

use std::mem;

use lazyvm_syntax::Ident;
use lazyvm_syntax::ast::{InfixItem, Pat, PatKind};

use crate::Renamer;
use crate::fixity::{Operand, Operator};
use crate::globals::duplicate;
use crate::scope::Mark;

/// What a variable in a pattern does.
#[derive(Clone, Copy)]
pub(crate) enum Binders {
    /// It makes a new local, whose name must differ from all those since the mark.
    Fresh(Mark),
    /// It is on the left of a binding, and already in scope.
    Declared,
}

impl Operand for Pat {
    fn apply(left: Option<Pat>, operator: Operator, right: Pat) -> Pat {
        let (Some(left), Operator::Binary(name, _)) = (left, operator) else {
            unreachable!("a minus in a pattern is part of a literal")
        };
        Pat {
            span: left.span.to(right.span),
            kind: PatKind::Con(name, vec![left, right]),
        }
    }
}

impl Renamer<'_> {
    /// Renames patterns that match together, and leaves their variables in scope.
    pub(crate) fn patterns(&mut self, pats: &mut [Pat]) {
        let binders = Binders::Fresh(self.values.mark());
        pats.iter_mut().for_each(|pat| self.pattern(pat, binders));
    }

    pub(crate) fn pattern(&mut self, pat: &mut Pat, binders: Binders) {
        self.plain_pattern(pat, binders);
        self.overload_pattern(pat);
    }

    fn plain_pattern(&mut self, pat: &mut Pat, binders: Binders) {
        match &mut pat.kind {
            PatKind::Type(signature) => self.bind_implicit(signature),
            PatKind::Wildcard | PatKind::Lit(_) => {}
            PatKind::Splice(_) => {
                if self.pattern_splice(pat) {
                    self.plain_pattern(pat, binders);
                }
            }
            PatKind::Var(name) | PatKind::NPlusK(name, _) => self.pattern_variable(name, binders),
            PatKind::As(name, inner) => {
                self.pattern_variable(name, binders);
                self.pattern(inner, binders);
            }
            PatKind::Con(constructor, args) => {
                self.value(constructor);
                args.iter_mut().for_each(|arg| self.pattern(arg, binders));
            }
            PatKind::Infix(items) => {
                let (tree, _) =
                    self.chain(mem::take(items), |this, pat| this.pattern(pat, binders));
                pat.kind = tree.kind;
            }
            PatKind::Record(constructor, record) => {
                self.expand_pattern_wildcard(*constructor, record);
                self.record_fields(constructor, &mut record.fields);
                record
                    .fields
                    .iter_mut()
                    .for_each(|field| self.pattern(&mut field.value, binders));
            }
            PatKind::Tuple(items) | PatKind::UnboxedTuple(items) | PatKind::List(items) => {
                items
                    .iter_mut()
                    .for_each(|item| self.pattern(item, binders));
            }
            PatKind::Tagged(record) => {
                (record.parts_mut()).for_each(|part| self.pattern(part, binders));
            }
            PatKind::Lazy(inner) | PatKind::Bang(inner) => self.pattern(inner, binders),
            PatKind::View(function, inner) => {
                self.expr(function);
                self.pattern(inner, binders);
            }
            PatKind::Typed(inner, signature) => {
                match binders {
                    Binders::Fresh(_) => self.bind_implicit(signature),
                    // A binding is generalised, so a variable in it could stand for no one type.
                    Binders::Declared => self.ty(&mut signature.ty),
                }
                self.pattern(inner, binders);
            }
        }
    }

    fn pattern_variable(&mut self, name: &mut Ident, binders: Binders) {
        let Binders::Fresh(start) = binders else {
            return self.declared_binder(name);
        };
        if let Some(first) = self.values.get_since(start, name.symbol()) {
            let error = duplicate("is bound twice by one match", *name, first.span);
            self.errors.push(
                error.with_note("to compare two values, give them different names and use a guard"),
            );
        }
        let local = self.supply.fresh(name.symbol());
        self.values.push(local, name.span);
        name.name = local.into();
    }

    /// Expands each `..` and splice in `pat`, so that its variables are known before it is renamed.
    pub(crate) fn expand_wildcards(&mut self, pat: &mut Pat) {
        match &mut pat.kind {
            PatKind::Splice(_) => {
                if self.open_quote().is_none() {
                    self.pattern_splice(pat);
                }
            }
            PatKind::Wildcard
            | PatKind::Lit(_)
            | PatKind::Var(_)
            | PatKind::NPlusK(..)
            | PatKind::Type(_) => {}
            PatKind::Con(_, items)
            | PatKind::Tuple(items)
            | PatKind::UnboxedTuple(items)
            | PatKind::List(items) => {
                items
                    .iter_mut()
                    .for_each(|item| self.expand_wildcards(item));
            }
            PatKind::Infix(items) => {
                for item in items {
                    if let InfixItem::Operand(operand) = item {
                        self.expand_wildcards(operand);
                    }
                }
            }
            PatKind::Record(constructor, record) => {
                self.expand_pattern_wildcard(*constructor, record);
                record
                    .fields
                    .iter_mut()
                    .for_each(|field| self.expand_wildcards(&mut field.value));
            }
            PatKind::Tagged(record) => {
                (record.parts_mut()).for_each(|part| self.expand_wildcards(part));
            }
            PatKind::As(_, inner)
            | PatKind::Lazy(inner)
            | PatKind::Bang(inner)
            | PatKind::View(_, inner)
            | PatKind::Typed(inner, _) => self.expand_wildcards(inner),
        }
    }
}
