//! Turns an export list into the entities that it names.

use std::collections::hash_map::Entry;

use lazyvm_syntax::ast::{Export, Item, ModuleName};
use lazyvm_syntax::{Diagnostic, GlobalName, Ident, Namespace, Span};
use rustc_hash::FxHashMap;

use crate::Renamer;
use crate::entity::{Entity, Key, Sort};
use crate::suggest::did_you_mean;

type Children = FxHashMap<GlobalName, Vec<Entity>>;

struct Exporter<'r, 'a> {
    renamer: &'r mut Renamer<'a>,
    exported: Vec<Entity>,
    by_key: FxHashMap<Key, usize>,
    own_children: Children,
    /// Filled only for a module that re-exports a `T(..)`, since it reads every import in full.
    imported_children: Option<Children>,
}

fn by_parent(entities: impl Iterator<Item = Entity>) -> Children {
    let mut children = Children::default();
    for entity in entities {
        if let Some(parent) = entity.parent {
            children.entry(parent).or_default().push(entity);
        }
    }
    children
}

impl Renamer<'_> {
    /// What the module exports. With no list, that is all that it declares.
    pub(crate) fn exports(&mut self, list: Option<&[Export]>) -> Vec<Entity> {
        let Some(list) = list else {
            return self.globals.own_entities().cloned().collect();
        };
        let own_children = by_parent(self.globals.own_entities().cloned());
        let (exported, by_key) = Default::default();
        let mut exporter = Exporter {
            renamer: self,
            exported,
            by_key,
            own_children,
            imported_children: None,
        };
        for export in list {
            match export {
                Export::Item(Item::Value(name)) => drop(exporter.name(Namespace::Value, *name)),
                Export::Item(Item::Type {
                    name,
                    all,
                    children,
                }) => exporter.parent(*name, *all, children),
                Export::Module(module) => exporter.module(*module),
            }
        }
        exporter.exported
    }
}

impl Exporter<'_, '_> {
    fn add(&mut self, entity: Entity, span: Span) {
        match self.by_key.entry(entity.key()) {
            Entry::Vacant(slot) => {
                slot.insert(self.exported.len());
                self.exported.push(entity);
            }
            Entry::Occupied(slot) => {
                let first = &mut self.exported[*slot.get()];
                if first.name == entity.name {
                    first.parent = first.parent.or(entity.parent);
                    return;
                }
                let message = format!(
                    "two different things are exported as `{}`",
                    entity.name.name
                );
                let note = format!("they are `{}` and `{}`", first.name, entity.name);
                self.renamer
                    .errors
                    .push(Diagnostic::error(span, message).with_note(note));
            }
        }
    }

    fn name(&mut self, namespace: Namespace, name: Ident) -> Option<GlobalName> {
        if let Some(built_in) = name.name.as_global() {
            return Some(built_in);
        }
        let entity = self.renamer.lookup(namespace, name)?;
        self.add(Entity::clone(&entity), name.span);
        Some(entity.name)
    }

    fn parent(&mut self, name: Ident, all: bool, children: &[Ident]) {
        let Some(parent) = self.name(Namespace::Type, name) else {
            return;
        };
        if all {
            for child in self.children(parent) {
                self.add(child, name.span);
            }
        }
        for &child in children {
            self.child(parent, child);
        }
    }

    /// The constructors, fields or methods of `parent` that are in scope.
    fn children(&mut self, parent: GlobalName) -> Vec<Entity> {
        let globals = &self.renamer.globals;
        let children = if parent.module == globals.home {
            &self.own_children
        } else {
            let imported = || {
                globals
                    .imports
                    .iter()
                    .flat_map(|import| import.entities(globals.tables))
            };
            self.imported_children
                .get_or_insert_with(|| by_parent(imported()))
        };
        children.get(&parent).cloned().unwrap_or_default()
    }

    /// Exports `child` as part of `parent`. A pattern synonym can be bundled with any type.
    fn child(&mut self, parent: GlobalName, child: Ident) {
        let globals = &self.renamer.globals;
        let is_synonym = |entity: &Entity| {
            matches!(
                entity.sort,
                Sort::PatternSynonym | Sort::PatternSynonymField
            )
        };
        let found = globals
            .find_value(child.symbol(), |entity| entity.parent == Some(parent))
            .or_else(|| globals.find_value(child.symbol(), is_synonym));
        if let Some(entity) = found {
            return self.add(
                Entity {
                    parent: Some(parent),
                    ..Entity::clone(&entity)
                },
                child.span,
            );
        }
        let message = format!(
            "`{}` has no constructor, field or method `{child}` in scope",
            parent.name
        );
        let mut error = Diagnostic::error(child.span, message);
        if self.renamer.worth_advice() {
            error.notes.extend(did_you_mean(
                child.symbol(),
                self.children(parent).iter().map(|it| it.name.name),
            ));
        }
        self.renamer.errors.push(error);
    }

    /// `module M` exports what is in scope both as `x` and as `M.x`.
    fn module(&mut self, module: ModuleName) {
        let globals = &self.renamer.globals;
        let mut known = module.name == globals.qualifier;
        let mut entities: Vec<Entity> = globals.own_entities().filter(|_| known).cloned().collect();
        for import in globals
            .imports
            .iter()
            .filter(|import| import.qualifier == module.name)
        {
            known = true;
            let unqualified = |entity: &Entity| {
                !import.only_qualified
                    || globals
                        .meanings(None, entity.key())
                        .iter()
                        .any(|it| it.0.name == entity.name)
            };
            entities.extend(
                import
                    .entities(globals.tables)
                    .into_iter()
                    .filter(unqualified),
            );
        }
        if !known {
            let message = format!(
                "cannot export `module {}`: no module is imported under that name",
                module.name
            );
            self.renamer
                .errors
                .push(Diagnostic::error(module.span, message));
        }
        for entity in entities {
            self.add(entity, module.span);
        }
    }
}
