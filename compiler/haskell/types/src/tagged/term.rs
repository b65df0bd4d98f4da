//! Checks record expressions, selectors and record patterns.

use super::code::{Operation, evaluating};
use super::row::{NOTHING, prefixed, present, present_type, record, row_of};
use crate::checker::Checker;
use crate::constraint::{Cause, Origin};
use crate::term::{Binders, let_binding};
use crate::ty::Type;
use lazyvm_core::{Expr, Pattern};
use lazyvm_syntax::ast::{self, Tagged};
use lazyvm_syntax::{Span, Symbol};

/// The row of a record that has these fields, in front of `rest`.
fn row_with<T>(written: &Tagged<T>, types: &[Type], rest: Type) -> Type {
    let fields = written.labels().zip(types.iter().cloned().map(present));
    let mut fields = Vec::from_iter(fields);
    fields.sort_by_key(|field| field.0);
    prefixed(fields.into_iter(), rest)
}

impl Checker<'_> {
    /// `(label = value, .. | rest)`.
    pub fn check_tagged(
        &mut self,
        span: Span,
        written: &Tagged<ast::Expr>,
        expected: &Type,
    ) -> Expr {
        self.records.in_use = true;
        let types = self.fresh_types(written.fields.len());
        let rest = written.rest.as_ref().map_or(NOTHING, |_| self.fresh_row());
        let actual = record(row_with(written, &types, rest.clone()));
        self.unify(Cause::Expression.at(span), &actual, expected);
        let values = (written.fields.iter().zip(&types))
            .map(|((label, value), ty)| (*label, self.check(value, ty)));
        let values = Vec::from_iter(values);
        let Some(base) = &written.rest else {
            return self.construct_record(span, values);
        };
        let base = self.check(base, &record(rest.clone()));
        // There may be code for several shapes, and all of it shares the new fields.
        let (mut bindings, mut fields) = (Vec::new(), Vec::new());
        for (label, value) in values {
            let local = self.fresh_local();
            bindings.push(let_binding(span, local, value));
            fields.push((label, local));
        }
        let extended = self.operate(span, base, rest, Operation::Extend(fields));
        Expr::Let(bindings, Box::new(extended))
    }

    /// `#label` on its own.
    pub fn infer_selector(&mut self, span: Span, label: Symbol) -> (Expr, Type) {
        let (field, parameter) = (self.fresh_type(), self.fresh_local());
        let row = self.row_having(label, &field);
        let ty = Type::function(record(row.clone()), field);
        let body = self.operate(span, Expr::Local(parameter), row, Operation::Select(label));
        (body.lambda(span, &[parameter]), ty)
    }

    /// `#label argument`. It looks at the one field, so its cost does not grow with the record.
    pub fn infer_selection(
        &mut self,
        span: Span,
        label: Symbol,
        argument: &ast::Expr,
    ) -> (Expr, Type) {
        let (term, ty) = self.infer(argument);
        self.place = span;
        self.records.in_use = true;
        let known = row_of(&ty).and_then(|row| Some((self.extract(&row, label)?, row)));
        let (field, row) = known
            .and_then(|(field, row)| Some((self.require_present(&field)?, row)))
            .unwrap_or_else(|| {
                let field = self.fresh_type();
                let row = self.row_having(label, &field);
                self.unify(Cause::Expression.at(span), &ty, &record(row.clone()));
                (field, row)
            });
        (
            self.operate(span, term, row, Operation::Select(label)),
            field,
        )
    }

    fn require_present(&mut self, field: &Type) -> Option<Type> {
        present_type(field).or_else(|| {
            let ty = self.fresh_type();
            self.try_unify(field, &present(ty.clone())).ok()?;
            Some(ty)
        })
    }

    fn row_having(&mut self, label: Symbol, ty: &Type) -> Type {
        prefixed([(label, present(ty.clone()))].into_iter(), self.fresh_row())
    }

    /// A view of the record as a tuple: its fields as they are written, and then the others.
    pub fn check_tagged_pattern(
        &mut self,
        origin: Origin,
        written: &Tagged<ast::Pat>,
        ty: &Type,
        binders: Binders,
    ) -> Pattern {
        self.records.in_use = true;
        let types = self.fresh_types(written.fields.len());
        let rest = written.rest.as_ref().map_or(NOTHING, |_| self.fresh_row());
        let row = row_with(written, &types, rest.clone());
        // The value is what may lack a field.
        self.unify(Cause::Expression.at(origin.span), ty, &record(row.clone()));
        let parts = (written.fields.iter().zip(&types))
            .map(|((_, pattern), ty)| self.check_pattern(pattern, ty, binders));
        let mut parts = Vec::from_iter(parts);
        let others =
            (written.rest.as_ref()).filter(|it| !matches!(it.kind, ast::PatKind::Wildcard));
        if let Some(pattern) = others {
            let absent = Vec::from_iter(written.labels().map(|label| (label, NOTHING)));
            let ty = record(prefixed(absent.into_iter(), rest));
            parts.push(self.check_pattern(pattern, &ty, binders));
        }
        let operation = Operation::Split {
            labels: written.labels().collect(),
            has_rest: others.is_some(),
        };
        let whole = self.fresh_local();
        let view = self.operate(origin.span, Expr::Local(whole), row, operation);
        Pattern::View(
            Box::new(view.lambda(origin.span, &[whole])),
            Box::new(Pattern::Tuple(parts)),
        )
    }

    /// Evaluates `subject`, which is a record of `row`, and leaves the operation for later.
    fn operate(&mut self, span: Span, subject: Expr, row: Type, operation: Operation) -> Expr {
        let local = self.fresh_local();
        let hole = self.add_site(span, local, row, operation);
        evaluating(span, subject, local, hole)
    }
}
