//! Explains why two rows disagree on whether a field is there.

use super::row::{Row, as_projection, is_nothing, present_type, row_of};
use crate::ty::Type;
use lazyvm_names::nearest;
use lazyvm_syntax::{Symbol, known};

/// A message lists no more of a record's fields than this.
const MAX_LISTED: usize = 40;

/// A label that one row has, or may have, and the other lacks.
pub struct FieldMismatch {
    label: Symbol,
    /// The row that is not known to have it.
    lacking: Type,
    problem: Problem,
}

/// A slip in a label shows as several of these. The first explains it best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Problem {
    /// It is expected, and not found.
    Missing,
    /// It is found, and not expected.
    Unexpected,
    /// Neither side is known to have it.
    Uncertain,
}

impl FieldMismatch {
    /// `ours` and `theirs` are the fields of `actual` and `expected`.
    pub(super) fn new(
        label: Symbol,
        actual: &Type,
        expected: &Type,
        ours: &Type,
        theirs: &Type,
    ) -> FieldMismatch {
        let (problem, lacking) = match (present_type(ours), present_type(theirs)) {
            (_, Some(_)) => (Problem::Missing, actual),
            (Some(_), _) => (Problem::Unexpected, expected),
            _ if as_projection(ours).is_some() => (Problem::Uncertain, actual),
            _ => (Problem::Uncertain, expected),
        };
        FieldMismatch {
            label,
            lacking: lacking.clone(),
            problem,
        }
    }

    pub(super) fn is_plainer_than(&self, other: &FieldMismatch) -> bool {
        self.problem < other.problem
    }

    /// The message, and its notes.
    pub fn explain(&self) -> (String, Vec<String>) {
        let (label, row) = (self.label, Row::of(&self.lacking));
        if self.problem == Problem::Uncertain {
            let note = format!(
                "a row variable may hold any label; to say what it has for this one, write \
                 `{label} :: -` for an absent field, or `{label} :: ?f` for any"
            );
            let message = format!("these records may differ in their field `{label}`");
            return (message, vec![note]);
        }
        let is_absent = is_nothing(&row.field(label));
        let record = match self.problem {
            Problem::Missing => "the record",
            _ => "the expected record",
        };
        let message = match is_absent {
            true => format!("{record} has no field `{label}`"),
            false => format!("{record} is not known to have a field `{label}`"),
        };
        let labels = Vec::from_iter(row.present_fields().map(|field| field.0));
        let listed = labels.iter().take(MAX_LISTED).map(|it| format!("`{it}`"));
        let mut listed = Vec::from_iter(listed).join(", ");
        if labels.len() > MAX_LISTED {
            listed += &format!(" and {} more", labels.len() - MAX_LISTED);
        }
        let mut notes = vec![match labels.len() {
            0 if row.is_closed() => "it has no fields".to_owned(),
            0 => "none of its fields is known".to_owned(),
            1 => format!("it has the field {listed}"),
            _ => format!("it has the fields {listed}"),
        }];
        notes.extend(nearest(label, labels).map(|near| match self.problem {
            Problem::Missing => format!("did you mean `{near}`?"),
            _ => format!("did you mean `{near}`, in place of `{label}`?"),
        }));
        if !is_absent {
            notes.push(format!("add `{label}` to the row in the type signature"));
        }
        (message, notes)
    }

    /// Why a record lacks an instance that other records have.
    pub fn advice(predicate: &Type) -> Option<String> {
        let (class, argument) = predicate.as_unary()?;
        row_of(&argument)?;
        Some(match class {
            known::EQ | known::ORD | known::SHOW => {
                format!(
                    "a record has `{}` only if all its fields are known",
                    class.name
                )
            }
            _ => "tagged records have only `Eq`, `Ord` and `Show` built in".to_owned(),
        })
    }
}
