//! `Eq`, `Ord` and `Show` for the records whose fields are all known.
//!
//! `Lazyvm.Record` has an instance of each class, whose context is a class with one method. The
//! solver writes that method for the record's fields, which it takes in alphabetical order.

use super::row::{Row, present_type, row_of};
use crate::checker::Checker;
use crate::constraint::Wanted;
use crate::solve::Seen;
use crate::ty::Type;
use lazyvm_core::{ClassRef, Evidence, EvidenceId, Expr};
use lazyvm_syntax::ast::Literal;
use lazyvm_syntax::{GlobalName, Span, Symbol, known};

impl Checker<'_> {
    pub fn reduce_record(&mut self, wanted: &Wanted, seen: &mut Seen) -> Option<Evidence> {
        let (class, argument) = wanted.predicate.as_unary()?;
        let helper = match class {
            known::EQ => known::EQUAL_FIELDS,
            known::ORD => known::COMPARE_FIELDS,
            known::SHOW => known::SHOW_FIELDS,
            _ => return None,
        };
        let row = Some(Row::of(&row_of(&argument)?)).filter(Row::is_closed)?;
        let types = row.fields.iter().map(|(_, field)| present_type(field));
        let types = types.collect::<Option<Vec<_>>>()?;
        let mut instances =
            self.instances_that_may_match(class, Some(known::FIELDS), &Type::bound(0));
        instances.retain(|instance| instance.reference.head == Some(known::FIELDS));
        let instance = instances.pop()?.reference;

        let mut premise = |class, ty| self.solve_premise(wanted, Type::Con(class).app(ty), seen);
        let mut context =
            Vec::from_iter((class == known::ORD).then(|| premise(known::EQ, argument)));
        let dictionaries = Vec::from_iter(types.into_iter().map(|ty| premise(class, ty)));
        let (span, labels) = (
            wanted.origin.span,
            Vec::from_iter(row.fields.iter().map(|it| it.0)),
        );
        let method = match class {
            known::EQ => {
                let (test, empty) = ([known::EQUAL, known::AND], Expr::Global(known::OTHERWISE));
                self.pairwise(span, &labels, &dictionaries, test, empty)
            }
            known::ORD => {
                let test = [known::COMPARE, known::THEN_COMPARE];
                self.pairwise(
                    span,
                    &labels,
                    &dictionaries,
                    test,
                    Expr::Global(known::TIED),
                )
            }
            _ => self.shown_fields(span, &labels, &dictionaries),
        };
        let helper = ClassRef {
            name: helper,
            slots: 1,
        };
        context.push((self.tables).add_evidence(Evidence::Record(helper, vec![method])));
        Some(Evidence::Instance(instance, context))
    }

    /// A function that applies `method` to each field of two records, and folds the results.
    fn pairwise(
        &mut self,
        span: Span,
        labels: &[Symbol],
        dictionaries: &[EvidenceId],
        [method, combine]: [GlobalName; 2],
        empty: Expr,
    ) -> Expr {
        let records = [self.fresh_local(), self.fresh_local()];
        let body = self.with_fields(span, records[0], labels, |this, left| {
            this.with_fields(span, records[1], labels, |_, right| {
                let pairs = left.into_iter().zip(right).zip(dictionaries);
                let results = pairs.map(|((left, right), &dictionary)| {
                    let arguments = vec![Expr::Dictionary(dictionary), left, right];
                    Expr::Method(method).apply(span, arguments)
                });
                let join = |rest, first| Expr::Global(combine).apply(span, vec![first, rest]);
                results.rev().reduce(join).unwrap_or(empty)
            })
        });
        body.lambda(span, &records)
    }

    /// A function from a record to its labels, each with what shows its field.
    fn shown_fields(&mut self, span: Span, labels: &[Symbol], dictionaries: &[EvidenceId]) -> Expr {
        let record = self.fresh_local();
        let body = self.with_fields(span, record, labels, |_, fields| {
            let entries = fields.into_iter().zip(labels).zip(dictionaries);
            let entries = entries.map(|((field, label), &dictionary)| {
                let precedence = Expr::Literal(Literal::IntHash(0));
                let arguments = vec![Expr::Dictionary(dictionary), precedence, field];
                Expr::Tuple(vec![
                    Expr::Literal(Literal::String(label.as_str().as_bytes().into())),
                    Expr::Method(known::SHOWS_PREC).apply(span, arguments),
                ])
            });
            Expr::List(entries.collect())
        });
        body.lambda(span, &[record])
    }
}
