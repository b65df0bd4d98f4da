//! Field names in record constructions, patterns and updates, and the expansion of `..`.
//!
//! A field name is never shadowed by a local variable. After a constructor it means
//! that constructor's field, under whatever qualifier the field is in scope.

use std::rc::Rc;

use lazyvm_syntax::ast::{Expr, ExprKind, FieldBinding, Pat, PatKind, RecordFields};
use lazyvm_syntax::{Diagnostic, GlobalName, Ident, Name, Namespace, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Renamer;
use crate::entity::{Entity, Sort};
use crate::globals::{duplicate, qualifier_of};
use crate::suggest::{did_you_mean, not_in_scope};

/// The local that stands for the fields of an unknown constructor. No source can spell it.
const UNKNOWN_WILDCARD: &str = "..";

impl Renamer<'_> {
    /// `Con { field = expr, .. }`. The wildcard fills the fields for which there is a local variable.
    pub(crate) fn construction(
        &mut self,
        constructor: &mut Ident,
        record: &mut RecordFields<Expr>,
    ) {
        for (field, variable) in self.take_wildcard(*constructor, record) {
            if self.values.get(variable.symbol()).is_some() {
                let value = Expr {
                    span: variable.span,
                    kind: ExprKind::Var(variable),
                };
                record.fields.push(FieldBinding { field, value });
            }
        }
        self.record_fields(constructor, &mut record.fields);
        record
            .fields
            .iter_mut()
            .for_each(|field| self.expr(&mut field.value));
    }

    pub(crate) fn expand_pattern_wildcard(
        &mut self,
        constructor: Ident,
        record: &mut RecordFields<Pat>,
    ) {
        if let Some(span) = record.wildcard
            && constructor.name.as_global().is_none()
            && self.record_constructor(constructor).is_none()
        {
            self.values
                .push(self.supply.fresh(UNKNOWN_WILDCARD.into()), span);
        }
        for (field, variable) in self.take_wildcard(constructor, record) {
            let value = Pat {
                span: variable.span,
                kind: PatKind::Var(variable),
            };
            record.fields.push(FieldBinding { field, value });
        }
    }

    /// Whether a pattern in scope has a `..` after an unknown constructor, and so may bind anything.
    pub(crate) fn is_under_unknown_wildcard(&self) -> bool {
        self.values.get(UNKNOWN_WILDCARD.into()).is_some()
    }

    /// Reports nothing: the constructor is resolved in earnest with its fields.
    fn record_constructor(&mut self, constructor: Ident) -> Option<Rc<Entity>> {
        let key = (Namespace::Value, constructor.symbol());
        self.globals
            .resolve(qualifier_of(constructor.name), key)
            .ok()
    }

    /// Removes a `..`, and returns the fields in scope that it stands for, each with its variable.
    fn take_wildcard<T>(
        &mut self,
        constructor: Ident,
        record: &mut RecordFields<T>,
    ) -> Vec<(Ident, Ident)> {
        let Some(span) = record.wildcard.take() else {
            return Vec::new();
        };
        let Some(entity) = self.record_constructor(constructor) else {
            return Vec::new();
        };
        let written: FxHashSet<Symbol> = record
            .fields
            .iter()
            .map(|field| field.field.symbol())
            .collect();
        let omitted = entity
            .fields
            .iter()
            .filter(|field| !written.contains(field));
        let visible = omitted.filter_map(|&field| self.visible_field(&entity, field));
        visible
            .map(|field| {
                (
                    Ident::new(field, span),
                    Ident::new(Name::unqualified(field.name), span),
                )
            })
            .collect()
    }

    /// The field of `constructor` spelt `name`, if it is in scope.
    fn visible_field(&self, constructor: &Entity, name: Symbol) -> Option<GlobalName> {
        let field = GlobalName::value(constructor.name.module, name);
        self.globals
            .find_value(name, |entity| entity.name == field)
            .map(|_| field)
    }

    /// Resolves a constructor and the names of the fields that follow it.
    pub(crate) fn record_fields<T>(
        &mut self,
        constructor: &mut Ident,
        fields: &mut [FieldBinding<T>],
    ) {
        self.check_distinct_fields(fields);
        let written = *constructor;
        let entity = match written.name {
            Name::Global(built_in) => Entity::new(built_in, Sort::Constructor).into(),
            _ => match self.global(Namespace::Value, constructor) {
                Some(entity) => entity,
                None => return,
            },
        };
        let declared: FxHashSet<Symbol> = entity.fields.iter().copied().collect();
        for FieldBinding { field, .. } in fields {
            if !declared.contains(&field.symbol()) {
                let mut error = Diagnostic::error(
                    field.span,
                    format!("constructor `{written}` has no field `{field}`"),
                );
                if self.worth_advice() {
                    error
                        .notes
                        .extend(did_you_mean(field.symbol(), entity.fields.iter().copied()));
                }
                self.errors.push(error);
            } else if qualifier_of(field.name).is_some() {
                self.field(field);
            } else if let Some(name) = self.visible_field(&entity, field.symbol()) {
                field.name = name.into();
            } else {
                self.errors.push(
                    not_in_scope(*field, Namespace::Value)
                        .with_note("import it with its constructor"),
                );
            }
        }
    }

    pub(crate) fn update(&mut self, fields: &mut [FieldBinding<Expr>]) {
        self.check_distinct_fields(fields);
        for FieldBinding { field, value } in fields {
            self.field(field);
            self.expr(value);
        }
    }

    fn field(&mut self, field: &mut Ident) {
        if let Some(entity) = self.global(Namespace::Value, field)
            && !matches!(entity.sort, Sort::Field | Sort::PatternSynonymField)
        {
            self.errors.push(Diagnostic::error(
                field.span,
                format!("`{field}` is not a record field"),
            ));
        }
    }

    fn check_distinct_fields<T>(&mut self, fields: &[FieldBinding<T>]) {
        let mut seen = FxHashMap::default();
        for &FieldBinding { field, .. } in fields {
            if let Some(first) = seen.insert(field.symbol(), field.span) {
                self.errors
                    .push(duplicate("is given twice in one record", field, first));
            }
        }
    }
}
