//! Rows: the types that give every label a field.
//!
//! Note [Rows]
//! A row is a total mapping from labels to fields, and a field is present at some type, absent, or
//! a variable. Rows are built from ordinary applications, so most of the checker need not know them:
//!
//! | Written          | Is                                              | The paper's |
//! |------------------|-------------------------------------------------|-------------|
//! | `(a :: t \| r)`  | The constructor of the label `a`, at two types  | `{a : τ}ρ`  |
//! | `()`             | Every label absent, and also the absent field   | `∇` of that |
//! | `(\| r of t)`    | A variable with a pattern for its fields        | `Δ^σ`       |
//! | `(\| () of t)`   | Every label present at the monotype `t`         | `∇^μ`       |
//!
//! An outer field hides an inner one of the same label. Solving a variable may hide a field, but
//! never reveals one, so hidden fields can be dropped at any time. They must be dropped before a
//! check for occurrences, which [`Type::zonked`] does.
//!
//! A pattern is closed: its variables are constants, *holes*, that each use replaces. So the type
//! that stands for a row variable carries the pattern, and the variable itself is a plain one.

use crate::ty::Type;
use lazyvm_syntax::{GlobalName, Namespace, Symbol, known};

/// The normal form of a row.
pub struct Row {
    /// In alphabetical order. None is hidden, and none says only what `rest` does.
    pub fields: Vec<(Symbol, Type)>,
    /// A variable, or `()`.
    pub rest: Type,
    /// What the type of each field of `rest` is an instance of.
    pub pattern: Option<Type>,
}

/// The absent field, and the row of such fields.
pub const NOTHING: Type = Type::Con(known::UNIT_TYPE);

pub fn present(ty: Type) -> Type {
    Type::Con(known::PRESENT_FIELD).app(ty)
}

/// The type of a field that is known to be present.
pub fn present_type(field: &Type) -> Option<Type> {
    let (name, ty) = field.as_unary()?;
    (name == known::PRESENT_FIELD).then_some(ty)
}

pub fn is_nothing(ty: &Type) -> bool {
    matches!(ty.resolved(), Type::Con(known::UNIT_TYPE))
}

pub fn record(row: Type) -> Type {
    Type::Con(known::REC).app(row)
}

/// The row of a record type.
pub fn row_of(ty: &Type) -> Option<Type> {
    let (name, row) = ty.as_unary()?;
    (name == known::REC).then_some(row)
}

/// `fields` in front of `rest`, with the first outermost.
pub fn prefixed(fields: impl DoubleEndedIterator<Item = (Symbol, Type)>, rest: Type) -> Type {
    fields.rfold(rest, |rest, (label, field)| {
        Type::Con(known::label(label)).app(field).app(rest)
    })
}

pub fn with_pattern(pattern: Option<Type>, rest: Type) -> Type {
    match pattern {
        Some(pattern) => Type::Con(known::PATTERNED_ROW).app(pattern).app(rest),
        None => rest,
    }
}

/// The field that a rigid row has for a label. Nothing is known of it, and it equals only itself.
fn projection(label: Symbol, rigid: &Type) -> Type {
    let label = Type::Con(known::label(label));
    Type::Con(known::FIELD_OF).app(label).app(rigid.clone())
}

/// The inverse of [`projection`].
pub fn as_projection(field: &Type) -> Option<(Symbol, Type)> {
    match binary(&field.resolved())? {
        (known::FIELD_OF, Type::Con(label), row) => Some((label.name, row.clone())),
        _ => None,
    }
}

#[inline]
fn binary(ty: &Type) -> Option<(GlobalName, &Type, &Type)> {
    match ty {
        Type::App(outer)
            if let Type::App(inner) = &outer.0
                && let Type::Con(name) = inner.0 =>
        {
            Some((name, &inner.1, &outer.1))
        }
        _ => None,
    }
}

/// Whether a resolved type starts with a field or a pattern.
#[inline]
pub fn is_row(ty: &Type) -> bool {
    binary(ty)
        .is_some_and(|(name, ..)| name.module == known::module::ROW || name == known::PATTERNED_ROW)
}

/// `ty` as a pattern. Holes are named in the order in which they occur, so equal patterns are
/// equal types.
pub fn pattern_of(ty: &Type) -> Type {
    let mut ids = Vec::new();
    ty.replace_variables(|variable, _| {
        let index = ids.iter().position(|&id| id == variable.id);
        let index = index.unwrap_or_else(|| {
            ids.push(variable.id);
            ids.len() - 1
        });
        let name = match ('a'..='z').nth(index) {
            Some(letter) => letter.to_string(),
            None => format!("a{index}"),
        };
        let name = GlobalName::value(known::module::ROW, Symbol::intern(&name));
        Some(Type::Con(name))
    })
}

pub fn as_hole(ty: &Type) -> Option<Symbol> {
    match ty {
        Type::Con(name)
            if (name.module, name.namespace) == (known::module::ROW, Namespace::Value) =>
        {
            Some(name.name)
        }
        _ => None,
    }
}

impl Row {
    pub fn of(ty: &Type) -> Row {
        let mut fields = Vec::new();
        let mut row = Row::walk(ty, |label, field| {
            fields.push((label, field.clone()));
            true
        });
        // The sort is stable, so of equal labels the outermost stays.
        fields.sort_by_key(|&(label, _)| label);
        fields.dedup_by_key(|&mut (label, _)| label);
        if is_nothing(&row.rest) {
            let usual = row.constant();
            fields.retain(|(_, field)| *field != usual);
        } else {
            fields.retain(|(label, field)| {
                as_projection(field).is_none_or(|(other, of)| other != *label || of != row.rest)
            });
        }
        row.fields = fields;
        row
    }

    /// Visits the fields from the outermost on, while `visit` says so. Yields what is left.
    pub fn walk(ty: &Type, mut visit: impl FnMut(Symbol, &Type) -> bool) -> Row {
        let (mut rest, mut pattern) = (ty.resolved(), None);
        while let Some((name, first, inner)) = binary(&rest) {
            if name == known::PATTERNED_ROW {
                // An inner pattern is an instance of those outside it.
                pattern = Some(first.clone());
                if !first.any(&mut |part| as_hole(part).is_some()) {
                    rest = NOTHING;
                    break;
                }
                if is_nothing(inner) {
                    pattern = None;
                }
            } else if name.module != known::module::ROW || !visit(name.name, first) {
                break;
            } else {
                pattern = None;
            }
            rest = inner.resolved();
        }
        Row {
            fields: Vec::new(),
            rest,
            pattern,
        }
    }

    /// Whether every label but those of `fields` is absent.
    pub fn is_closed(&self) -> bool {
        is_nothing(&self.rest) && self.pattern.is_none()
    }

    /// The one field of a `rest` that is no variable.
    fn constant(&self) -> Type {
        self.pattern.clone().map_or(NOTHING, present)
    }

    pub fn labels(&self) -> impl Iterator<Item = Symbol> {
        self.fields.iter().map(|field| field.0)
    }

    pub fn listed(&self, label: Symbol) -> Option<&Type> {
        let index = self.fields.binary_search_by_key(&label, |field| field.0);
        Some(&self.fields[index.ok()?].1)
    }

    /// The field of `label`. A flexible `rest` must have been expanded for it.
    pub fn field(&self, label: Symbol) -> Type {
        match self.listed(label) {
            Some(field) => field.clone(),
            None if is_nothing(&self.rest) => self.constant(),
            None => projection(label, &self.rest),
        }
    }

    /// The labels that are known to be present, with their types.
    pub fn present_fields(&self) -> impl Iterator<Item = (Symbol, Type)> {
        (self.fields.iter()).filter_map(|(label, field)| Some((*label, present_type(field)?)))
    }

    /// `rest`, with its pattern.
    pub fn tail(&self) -> Type {
        with_pattern(self.pattern.clone(), self.rest.clone())
    }

    pub fn into_type(self) -> Type {
        let tail = self.tail();
        prefixed(self.fields.into_iter(), tail)
    }

    pub fn equals(&self, other: &Row, mut equal: impl FnMut(&Type, &Type) -> bool) -> bool {
        let mut pairs = self.fields.iter().zip(&other.fields);
        self.fields.len() == other.fields.len()
            && self.pattern == other.pattern
            && equal(&self.rest, &other.rest)
            && pairs.all(|(a, b)| a.0 == b.0 && equal(&a.1, &b.1))
    }
}

/// `ty`, which has no solved variables, with each row in normal form. `None` if it is so already.
pub fn without_hidden_fields(ty: &Type) -> Option<Type> {
    if !ty.may_have_row() {
        return None;
    }
    let normal = |part: &Type| without_hidden_fields(part).unwrap_or_else(|| part.clone());
    match ty {
        _ if is_row(ty) => {
            let (mut row, mut written) = (Row::of(ty), Vec::new());
            Row::walk(ty, |label, _| {
                written.push(label);
                true
            });
            let mut is_normal =
                row.pattern.is_none() && row.fields.iter().map(|field| field.0).eq(written);
            for (_, field) in &mut row.fields {
                if let Some(other) = without_hidden_fields(field) {
                    (*field, is_normal) = (other, false);
                }
            }
            (!is_normal).then(|| row.into_type())
        }
        Type::App(app) => app.map(without_hidden_fields),
        Type::Call(call) => call.map(without_hidden_fields),
        Type::Forall(forall) => Some(Type::Forall(std::rc::Rc::new(crate::ty::Forall {
            binders: forall.binders.clone(),
            context: forall.context.iter().map(normal).collect(),
            body: normal(&forall.body),
        }))),
        _ => None,
    }
}
