//! Field names in record constructions, patterns and updates, and the expansion of `..`.
//!
//! A field name is never shadowed by a local variable. After a constructor it means
//! that constructor's field, under whatever qualifier the field is in scope.
//!
//! Note [Hidden fields]
//! A field that shares its label with another of its module, or that has no selector, is declared
//! and exported under a [`known::hidden_field`] name, so that each name still means one thing.
//! Its constructor lists that name. Only a lookup with no constructor has to search by label.

use std::rc::Rc;

use lazyvm_syntax::ast::{
    Expr, ExprKind, FieldBinding, Module, Pat, PatKind, RecordFields, TypeDecl, TypeDeclKind,
};
use lazyvm_syntax::{Diagnostic, Extension, GlobalName, Ident, Name, Namespace, Symbol, known};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Renamer;
use crate::entity::{Entity, Sort};
use crate::globals::{duplicate, qualifier_of};
use crate::suggest::{did_you_mean, not_in_scope};

/// The local that stands for the fields of an unknown constructor. No source can spell it.
const UNKNOWN_WILDCARD: &str = "..";

fn label(field: Symbol) -> Symbol {
    Symbol::intern(known::field_label(field))
}

/// The labels that more than one of a module's data types and data instances have.
pub(crate) fn repeated_labels(types: &[TypeDecl], module: &Module) -> FxHashSet<Symbol> {
    let declared = types.iter().filter_map(|decl| match &decl.kind {
        TypeDeclKind::Data(data) => Some(data),
        _ => None,
    });
    let families = module
        .instances
        .iter()
        .map(|it| &it.families)
        .chain([&module.family_instances]);
    let (mut seen, mut repeated) = (FxHashSet::default(), FxHashSet::default());
    for data in declared.chain(families.flat_map(|it| &it.data).map(|it| &it.right)) {
        let fields = data.constructors.iter().flat_map(|it| &it.fields);
        let labels = FxHashSet::from_iter(fields.filter_map(|it| Some(it.name?.symbol())));
        repeated.extend(labels.into_iter().filter(|&label| !seen.insert(label)));
    }
    repeated
}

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
            .filter(|field| !written.contains(&label(**field)));
        let visible = omitted.filter_map(|&field| self.visible_field(&entity, field));
        visible
            .map(|field| {
                (
                    Ident::new(field, span),
                    Ident::new(Name::unqualified(label(field.name)), span),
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
        let declared = FxHashMap::from_iter(entity.fields.iter().map(|&it| (label(it), it)));
        for FieldBinding { field, .. } in fields {
            let Some(&name) = declared.get(&label(field.symbol())) else {
                let mut error = Diagnostic::error(
                    field.span,
                    format!("constructor `{written}` has no field `{field}`"),
                );
                if self.worth_advice() {
                    error.notes.extend(did_you_mean(
                        field.symbol(),
                        entity.fields.iter().copied().map(label),
                    ));
                }
                self.errors.push(error);
                continue;
            };
            if qualifier_of(field.name).is_some()
                && name == field.symbol()
                && !self.extensions.has(Extension::DuplicateRecordFields)
            {
                self.field(field);
            } else if let Some(name) = self.visible_field(&entity, name) {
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
        let candidates = Vec::from_iter(fields.iter().map(|it| self.fields_named(it.field)));
        let has_all = |parent| {
            candidates
                .iter()
                .all(|all| all.iter().any(|it| it.parent == parent))
        };
        for (FieldBinding { field, value }, all) in fields.iter_mut().zip(&candidates) {
            let possible =
                Vec::from_iter(all.iter().filter(|it| all.len() == 1 || has_all(it.parent)));
            match possible[..] {
                [only] => {
                    field.name = only.name.into();
                    self.globals.found.borrow_mut().push(only.clone());
                    self.uses[0]
                        .extend((only.name.module == self.globals.home).then_some(field.name));
                }
                // The checker chooses by the type of the record.
                [_, _, ..] if self.extensions.has(Extension::DuplicateRecordFields) => {}
                _ => self.field(field),
            }
            self.expr(value);
        }
    }

    /// The fields that a name in an update could mean.
    fn fields_named(&self, name: Ident) -> Vec<Rc<Entity>> {
        let qualifier = qualifier_of(name.name);
        let mut meanings = self
            .globals
            .meanings(qualifier, (Namespace::Value, name.symbol()));
        meanings.retain(|it| it.0.is_field());
        let imported = meanings.is_empty() || self.extensions.has(Extension::DuplicateRecordFields);
        meanings.extend(
            self.globals
                .hidden_fields(qualifier, name.symbol(), imported),
        );
        meanings.into_iter().map(|it| it.0).collect()
    }

    fn field(&mut self, field: &mut Ident) {
        if let Some(entity) = self.global(Namespace::Value, field)
            && !entity.is_field()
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
