//! Import declarations, as filters over the export tables of other modules.
//!
//! Note [Imports on demand]
//! An import copies nothing. It keeps its list of items, and each distinct name
//! that the module mentions is looked up in the imported tables and then passed
//! through that list. So the cost follows the size of the importing module, and
//! not that of the `Prelude`.

use lazyvm_syntax::ast::{Import, Item, Module, ModuleName};
use lazyvm_syntax::{Diagnostic, Extension, GlobalName, Ident, Namespace, Symbol, known};
use rustc_hash::FxHashSet;

use crate::entity::{Entity, Exports, Key, Sort};
use crate::suggest::{did_you_mean, in_list};

/// The import of `Prelude` that `module` has without writing it, if any.
pub fn implicit_import(module: &Module) -> Option<Import> {
    let prelude = known::sym::PRELUDE;
    let wanted = module.extensions.has(Extension::ImplicitPrelude)
        && module.name.name != prelude
        && module
            .imports
            .iter()
            .all(|import| import.module.name != prelude);
    let span = module.name.span;
    wanted.then_some(Import {
        span,
        module: ModuleName {
            name: prelude,
            span,
        },
        qualified: false,
        alias: None,
        hiding: false,
        items: None,
    })
}

/// One checked import declaration.
pub(crate) struct Imported {
    pub module: Symbol,
    pub qualifier: Symbol,
    pub only_qualified: bool,
    /// Whether the list says what to leave out. No list is an empty one of these.
    pub hiding: bool,
    listed: FxHashSet<Key>,
    /// Each `T` of a `T(..)`.
    listed_parents: FxHashSet<GlobalName>,
}

impl Imported {
    pub fn new(import: &Import, tables: &dyn Exports, errors: &mut Vec<Diagnostic>) -> Imported {
        let mut imported = Imported {
            module: import.module.name,
            qualifier: import.alias.unwrap_or(import.module.name),
            only_qualified: import.qualified,
            hiding: import.hiding || import.items.is_none(),
            listed: FxHashSet::default(),
            listed_parents: FxHashSet::default(),
        };
        for item in import.items.iter().flatten() {
            // Hiding what is not there is harmless, and keeps a program working across library versions.
            if let Err(error) = imported.list(item, tables)
                && !imported.hiding
            {
                errors.push(error);
            }
        }
        imported
    }

    fn list(&mut self, item: &Item, tables: &dyn Exports) -> Result<(), Diagnostic> {
        match item {
            Item::Value(name) => self.list_name(Namespace::Value, *name, tables).map(drop),
            Item::Type {
                name,
                all,
                children,
            } => {
                if self.hiding && !all && children.is_empty() {
                    self.listed.insert((Namespace::Value, name.symbol()));
                }
                let parent = self.list_name(Namespace::Type, *name, tables)?.name;
                if *all {
                    self.listed_parents.insert(parent);
                }
                children
                    .iter()
                    .try_for_each(|child| self.list_child(parent, *child, tables))
            }
        }
    }

    fn list_name(
        &mut self,
        namespace: Namespace,
        name: Ident,
        tables: &dyn Exports,
    ) -> Result<Entity, Diagnostic> {
        self.listed.insert((namespace, name.symbol()));
        tables
            .export(self.module, namespace, name.symbol())
            .ok_or_else(|| self.not_exported(namespace, name, tables))
    }

    fn list_child(
        &mut self,
        parent: GlobalName,
        child: Ident,
        tables: &dyn Exports,
    ) -> Result<(), Diagnostic> {
        self.listed.insert((Namespace::Value, child.symbol()));
        let is_child = |entity: &Entity| entity.parent == Some(parent);
        if tables
            .export(self.module, Namespace::Value, child.symbol())
            .is_some_and(|entity| is_child(&entity))
        {
            return Ok(());
        }
        let message = format!(
            "module `{}` does not export `{child}` as part of `{}`",
            self.module, parent.name
        );
        let mut error = Diagnostic::error(child.span, message);
        let siblings = tables
            .exports(self.module)
            .into_iter()
            .filter(is_child)
            .map(|entity| entity.name.name);
        error.notes.extend(did_you_mean(child.symbol(), siblings));
        Err(error)
    }

    fn not_exported(&self, namespace: Namespace, name: Ident, tables: &dyn Exports) -> Diagnostic {
        let mut error = Diagnostic::error(
            name.span,
            format!("module `{}` does not export `{name}`", self.module),
        );
        if namespace == Namespace::Type
            && let Some(value) = tables.export(self.module, Namespace::Value, name.symbol())
        {
            error.message = format!("module `{}` exports no type or class `{name}`", self.module);
            let spelling = in_list(name.symbol());
            return error.with_note(match value.parent {
                Some(parent) if value.sort == Sort::Constructor => {
                    format!(
                        "to import the constructor, write `{}({spelling})`",
                        in_list(parent.name)
                    )
                }
                _ => format!("to import the pattern, write `pattern {spelling}`"),
            });
        }
        let others = tables
            .exports(self.module)
            .into_iter()
            .filter(|entity| entity.name.namespace == namespace);
        error.notes.extend(did_you_mean(
            name.symbol(),
            others.map(|entity| entity.name.name),
        ));
        if let Some(exporter) = tables.exporters(namespace, name.symbol()).first() {
            error.notes.push(format!("`{exporter}` exports `{name}`"));
        }
        error
    }

    /// Whether names written with `qualifier` can come from this import.
    pub fn answers_to(&self, qualifier: Option<Symbol>) -> bool {
        qualifier.map_or(!self.only_qualified, |qualifier| {
            qualifier == self.qualifier
        })
    }

    fn admits(&self, entity: &Entity) -> bool {
        let by_parent = entity
            .parent
            .is_some_and(|parent| self.listed_parents.contains(&parent));
        (by_parent || self.listed.contains(&entity.key())) != self.hiding
    }

    /// The entity that this brings into scope under `key`.
    pub fn find(&self, key: Key, tables: &dyn Exports) -> Option<Entity> {
        if self.listed_parents.is_empty() && self.listed.contains(&key) == self.hiding {
            return None;
        }
        tables
            .export(self.module, key.0, key.1)
            .filter(|entity| self.admits(entity))
    }

    /// All that this brings into scope.
    pub fn entities(&self, tables: &dyn Exports) -> Vec<Entity> {
        let mut entities = tables.exports(self.module);
        entities.retain(|entity| self.admits(entity));
        entities
    }
}
