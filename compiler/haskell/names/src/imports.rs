//! Import declarations, as filters over the export tables of other modules.
//!
//! Note [Imports on demand]
//! An import copies nothing. It keeps its list of items, and each distinct name
//! that the module mentions is looked up in the imported tables and then passed
//! through that list. So the cost follows the size of the importing module, and
//! not that of the `Prelude`. Only where very many imports could supply a name are
//! their tables read whole, since asking each about each name would be quadratic.

use std::cell::OnceCell;

use lazyvm_syntax::ast::{Import, Item, Module, ModuleName};
use lazyvm_syntax::{
    Diagnostic, Extension, GlobalName, Ident, Namespace, Symbol, known, split_package,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::MAX_ADVISED_ERRORS;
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
            .all(|import| split_package(import.module.name.as_str()).1 != prelude.as_str());
    let span = module.name.span;
    wanted.then_some(Import {
        span,
        module: ModuleName {
            name: prelude,
            span,
        },
        is_boot: false,
        qualified: false,
        alias: None,
        hiding: false,
        items: None,
    })
}

/// How many imports are asked one by one.
const FEW_IMPORTS: usize = 64;

/// Some of a module's imports, by their positions among all.
#[derive(Default)]
pub(crate) struct ImportSet {
    members: Vec<usize>,
    by_key: OnceCell<FxHashMap<Key, Vec<usize>>>,
}

impl ImportSet {
    pub fn add(&mut self, position: usize) {
        self.members.push(position);
    }

    /// The members that may supply `key`. See Note [Imports on demand].
    pub fn suppliers(&self, key: Key, all: &[Imported], tables: &dyn Exports) -> &[usize] {
        if self.members.len() <= FEW_IMPORTS {
            return &self.members;
        }
        let by_key = self.by_key.get_or_init(|| {
            let mut by_key = FxHashMap::<_, Vec<_>>::default();
            for &member in &self.members {
                let import = &all[member];
                let keys: Vec<Key> = if import.hiding || !import.listed_parents.is_empty() {
                    import.entities(tables).iter().map(Entity::key).collect()
                } else {
                    import.listed.iter().copied().collect()
                };
                keys.into_iter()
                    .for_each(|key| by_key.entry(key).or_default().push(member));
            }
            by_key
        });
        by_key.get(&key).map_or(&[], Vec::as_slice)
    }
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
            let advise = !imported.hiding && errors.len() < MAX_ADVISED_ERRORS;
            if let Err(error) = imported.list(item, tables, advise)
                && !imported.hiding
            {
                errors.push(error);
            }
        }
        imported
    }

    fn list(&mut self, item: &Item, tables: &dyn Exports, advise: bool) -> Result<(), Diagnostic> {
        match item {
            Item::Value(name) => (self
                .list_name(Namespace::Value, *name, tables, advise)
                .map(drop))
            .or_else(|error| self.list_hidden_fields(*name, None, tables).ok_or(error)),
            Item::Type {
                name,
                all,
                children,
            } => {
                if self.hiding && !all && children.is_empty() {
                    self.listed.insert((Namespace::Value, name.symbol()));
                }
                let parent = self.list_name(Namespace::Type, *name, tables, advise)?.name;
                if *all {
                    self.listed_parents.insert(parent);
                }
                children
                    .iter()
                    .try_for_each(|child| self.list_child(parent, *child, tables, advise))
            }
        }
    }

    /// Lists the fields with this label, if there are any. See Note [Hidden fields].
    fn list_hidden_fields(
        &mut self,
        label: Ident,
        parent: Option<GlobalName>,
        tables: &dyn Exports,
    ) -> Option<()> {
        let mut fields = tables.exports(self.module);
        fields.retain(|it| {
            it.is_hidden_field()
                && known::field_label(it.name.name) == label.symbol().as_str()
                && parent.is_none_or(|_| it.parent == parent)
        });
        self.listed.extend(fields.iter().map(Entity::key));
        (!fields.is_empty()).then_some(())
    }

    fn list_name(
        &mut self,
        namespace: Namespace,
        name: Ident,
        tables: &dyn Exports,
        advise: bool,
    ) -> Result<Entity, Diagnostic> {
        self.listed.insert((namespace, name.symbol()));
        tables
            .export(self.module, namespace, name.symbol())
            .ok_or_else(|| self.not_exported(namespace, name, tables, advise))
    }

    fn list_child(
        &mut self,
        parent: GlobalName,
        child: Ident,
        tables: &dyn Exports,
        advise: bool,
    ) -> Result<(), Diagnostic> {
        let is_child = |entity: &Entity| entity.parent == Some(parent);
        for namespace in [Namespace::Value, Namespace::Type] {
            let entity = tables.export(self.module, namespace, child.symbol());
            if entity.is_some_and(|entity| is_child(&entity)) {
                self.listed.insert((namespace, child.symbol()));
                return Ok(());
            }
        }
        if self
            .list_hidden_fields(child, Some(parent), tables)
            .is_some()
        {
            return Ok(());
        }
        self.listed.insert((Namespace::Value, child.symbol()));
        let message = format!(
            "module `{}` does not export `{child}` as part of `{}`",
            self.module, parent.name
        );
        let mut error = Diagnostic::error(child.span, message);
        if !advise {
            return Err(error);
        }
        let siblings = tables
            .exports(self.module)
            .into_iter()
            .filter(is_child)
            .map(|entity| entity.name.name);
        error.notes.extend(did_you_mean(child.symbol(), siblings));
        Err(error)
    }

    fn not_exported(
        &self,
        namespace: Namespace,
        name: Ident,
        tables: &dyn Exports,
        advise: bool,
    ) -> Diagnostic {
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
        if !advise {
            return error;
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
