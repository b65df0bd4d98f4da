//! Turns an export list into the entities that it names.

use std::collections::hash_map::Entry;

use lazyvm_syntax::ast::{Export, Item, ModuleName};
use lazyvm_syntax::{Diagnostic, GlobalName, Ident, Namespace, Span, known};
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
    /// Whether what is exported from here on yields. See Note [Yielding names].
    yields: bool,
    /// Whether the entry in hand is a whole module, and so names none of its exports.
    in_module: bool,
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
            let mut all = Vec::from_iter(self.globals.own_entities().cloned());
            // The constructors of a data instance take their family with them.
            let families = all.iter().filter_map(|entity| entity.parent);
            let mut families = Vec::from_iter(families.filter(|it| it.module != self.globals.home));
            families.sort();
            families.dedup();
            families.retain(|it| self.globals.own((it.namespace, it.name)).is_none());
            let find = |family: GlobalName| {
                (self.globals).find((family.namespace, family.name), |it| it.name == family)
            };
            all.extend(
                families
                    .into_iter()
                    .filter_map(find)
                    .map(|it| Entity::clone(&it)),
            );
            return all;
        };
        let own_children = by_parent(self.globals.own_entities().cloned());
        let (exported, by_key) = Default::default();
        let mut exporter = Exporter {
            renamer: self,
            exported,
            by_key,
            own_children,
            imported_children: None,
            yields: false,
            in_module: false,
        };
        for export in list {
            exporter.in_module = matches!(export, Export::Module(_));
            match export {
                Export::Item(Item::Value(name)) => drop(exporter.name(Namespace::Value, *name)),
                Export::Item(Item::Type {
                    name,
                    all,
                    children,
                }) => exporter.parent(*name, *all, children),
                Export::Module(module) => exporter.module(*module),
                Export::Yielding => exporter.yields = true,
            }
        }
        exporter.exported
    }
}

impl Exporter<'_, '_> {
    fn add(&mut self, mut entity: Entity, span: Span) {
        entity.yields |= self.yields;
        match self.by_key.entry(entity.key()) {
            Entry::Vacant(slot) => {
                slot.insert(self.exported.len());
                self.exported.push(entity);
            }
            Entry::Occupied(slot) => {
                let first = &mut self.exported[*slot.get()];
                if first.name == entity.name {
                    first.parent = first.parent.or(entity.parent);
                    first.yields &= entity.yields;
                    first.yields |= self.yields && !self.in_module;
                    return;
                }
                if first.yields != entity.yields {
                    if first.yields {
                        *first = entity;
                    }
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
        let (globals, qualifier) = (
            &self.renamer.globals,
            crate::globals::qualifier_of(name.name),
        );
        if namespace == Namespace::Value
            && globals
                .meanings(qualifier, (namespace, name.symbol()))
                .is_empty()
            && let [(field, _)] = &globals.hidden_fields(qualifier, name.symbol(), true)[..]
        {
            self.add(Entity::clone(field), name.span);
            return Some(field.name);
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
        let mut found = children.get(&parent).cloned().unwrap_or_default();
        if parent.module != globals.home {
            found.extend(
                self.own_children
                    .get(&parent)
                    .into_iter()
                    .flatten()
                    .cloned(),
            );
        }
        found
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
            .or_else(|| {
                globals.find((Namespace::Type, child.symbol()), |it| {
                    it.parent == Some(parent)
                })
            })
            .or_else(|| globals.find_value(child.symbol(), is_synonym));
        let is_labelled = |it: &Entity| known::field_label(it.name.name) == child.symbol().as_str();
        let found = found.or_else(|| {
            self.children(parent)
                .into_iter()
                .find(is_labelled)
                .map(Into::into)
        });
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
