//! Finds the imports that a module could do without.

use lazyvm_syntax::ast::{Export, Item, Module};
use lazyvm_syntax::{Diagnostic, Symbol, known};
use rustc_hash::FxHashSet;

use crate::Renamed;
use crate::entity::Entity;

impl Renamed<'_> {
    /// Of several imports that supply a name, one that lists it counts before one that does not.
    pub fn unused_imports(&self, module: &Module) -> Vec<Diagnostic> {
        let globals = &self.globals;
        // The spellings that each import has supplied, and those of their parents.
        let mut supplied = vec![FxHashSet::<&str>::default(); globals.imports.len()];
        let mut credit = |qualifier: Option<Option<Symbol>>, entity: &Entity| {
            let suppliers = globals.imports.iter().enumerate().filter(|(_, import)| {
                qualifier.is_none_or(|it| import.answers_to(it))
                    && import
                        .find(entity.key(), globals.tables)
                        .is_some_and(|it| it.name == entity.name)
            });
            if let Some((index, _)) = suppliers.min_by_key(|(_, import)| import.hiding) {
                let names = entity.parent.into_iter().chain([entity.name]);
                supplied[index].extend(names.map(|it| known::field_label(it.name)));
            }
        };
        globals
            .resolved()
            .for_each(|(qualifier, entity)| credit(Some(qualifier), entity));
        globals
            .found
            .borrow()
            .iter()
            .for_each(|entity| credit(None, entity));
        self.exports.iter().for_each(|entity| credit(None, entity));

        let is_exported = |qualifier| {
            module
                .exports
                .iter()
                .flatten()
                .any(|it| matches!(it, Export::Module(it) if it.name == qualifier))
        };
        let mut unused = Vec::new();
        // The implicit import of the Prelude comes first.
        for (import, supplied) in module.imports.iter().rev().zip(supplied.iter().rev()) {
            let (name, listed) = (
                import.module.name,
                import.items.as_deref().filter(|_| !import.hiding),
            );
            if matches!(listed, Some([]))
                || name == known::sym::PRELUDE && import.hiding
                || is_exported(import.alias.unwrap_or(name))
            {
                continue;
            }
            if supplied.is_empty() {
                let error = Diagnostic::error(
                    import.span,
                    format!("nothing that `{name}` exports is used"),
                );
                unused.push(
                    error.with_note(format!("for its instances alone, write `import {name} ()`")),
                );
                continue;
            }
            for Item::Value(item) | Item::Type { name: item, .. } in listed.into_iter().flatten() {
                if !supplied.contains(item.symbol().as_str()) {
                    unused.push(Diagnostic::error(
                        item.span,
                        format!("`{item}` is imported but not used"),
                    ));
                }
            }
        }
        unused
    }
}
