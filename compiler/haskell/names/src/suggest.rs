//! Messages for names that mean nothing or too much, with advice on what was meant.

use std::rc::Rc;

use lazyvm_syntax::{Diagnostic, Ident, Name, Namespace, Symbol};

use crate::entity::{Entity, Key, Sort};
use crate::globals::{Globals, qualifier_of};

/// Longer names get no suggestions: comparing two costs the product of their lengths.
const MAX_COMPARED_BYTES: usize = 100;

/// The candidate that `name` is most likely a slip for.
pub fn nearest(name: Symbol, candidates: impl IntoIterator<Item = Symbol>) -> Option<Symbol> {
    let text = name.as_str();
    if text.len() > MAX_COMPARED_BYTES {
        return None;
    }
    let (lower, allowed) = (text.to_lowercase(), (text.chars().count() / 3).min(3));
    let plausible = |other: &Symbol| {
        *other != name
            && other.is_operator() == name.is_operator()
            && other.as_str().len().abs_diff(text.len()) <= allowed
    };
    let distances = |other: Symbol| {
        let caseless = strsim::osa_distance(&lower, &other.as_str().to_lowercase());
        (caseless, strsim::osa_distance(text, other.as_str()), other)
    };
    let (distance, _, best) = candidates
        .into_iter()
        .filter(plausible)
        .map(distances)
        .min()?;
    (distance <= allowed).then_some(best)
}

pub(crate) fn did_you_mean(
    name: Symbol,
    candidates: impl IntoIterator<Item = Symbol>,
) -> Option<String> {
    nearest(name, candidates).map(|near| format!("did you mean `{near}`?"))
}

/// `name` as an import or export list spells it.
pub(crate) fn in_list(name: Symbol) -> String {
    if name.is_operator() {
        format!("({name})")
    } else {
        name.to_string()
    }
}

/// The item of an import list that brings `entity` into scope.
fn import_item(entity: &Entity) -> String {
    let name = in_list(entity.name.name);
    match (entity.sort, entity.parent) {
        (Sort::Constructor | Sort::PatternSynonym, Some(parent)) => {
            format!("{}(..)", in_list(parent.name))
        }
        (Sort::PatternSynonym, None) => format!("pattern {name}"),
        _ => name,
    }
}

/// Says that `name` is not in scope, with no advice.
pub(crate) fn not_in_scope(name: Ident, namespace: Namespace) -> Diagnostic {
    let what = match namespace {
        Namespace::Type => "type or class",
        Namespace::Value if name.symbol().is_constructor() => "constructor",
        Namespace::Value if name.symbol().is_operator() => "operator",
        Namespace::Value => "variable",
    };
    Diagnostic::error(name.span, format!("{what} `{name}` is not in scope"))
}

impl Globals<'_> {
    /// Advice for a `name` that is not in scope, where `locals` are.
    pub fn advice(
        &self,
        name: Ident,
        namespace: Namespace,
        locals: impl Iterator<Item = Symbol>,
    ) -> Vec<String> {
        let (qualifier, symbol) = (qualifier_of(name.name), name.symbol());
        let imports = self
            .imports
            .iter()
            .filter(|import| import.answers_to(qualifier));
        let imported: Vec<Entity> = imports
            .flat_map(|import| import.entities(self.tables))
            .collect();
        let own = self.own_entities().filter(|_| self.answers_to(qualifier));
        let globals = own
            .chain(&imported)
            .filter(|entity| entity.name.namespace == namespace);
        let candidates = globals
            .map(|entity| entity.name.name)
            .chain(locals.filter(|_| qualifier.is_none()));

        let mut notes = Vec::from_iter(self.import_advice(qualifier, (namespace, symbol)));
        if let Some(near) = nearest(symbol, candidates) {
            notes.push(format!(
                "did you mean `{}`?",
                Name::Unresolved {
                    qualifier,
                    name: near
                }
            ));
        }
        let (other, confusion) = match namespace {
            Namespace::Type => (
                Namespace::Value,
                "a constructor, which cannot be used in a type",
            ),
            Namespace::Value => (
                Namespace::Type,
                "a type or class, which cannot be used as a value",
            ),
        };
        if !self.meanings(qualifier, (other, symbol)).is_empty() {
            notes.push(format!("the `{name}` in scope is {confusion}"));
        }
        notes
    }

    /// How an import, present or new, would supply a name.
    fn import_advice(&self, qualifier: Option<Symbol>, key: Key) -> Option<String> {
        let (namespace, name) = key;
        for import in self
            .imports
            .iter()
            .filter(|import| import.answers_to(qualifier))
        {
            if let Some(entity) = self.tables.export(import.module, namespace, name) {
                return Some(if import.hiding {
                    format!("the import of `{}` hides it", import.module)
                } else {
                    format!(
                        "add `{}` to the import of `{}`",
                        import_item(&entity),
                        import.module
                    )
                });
            }
        }
        let exporters = self.tables.exporters(namespace, name);
        if let Some(qualifier) = qualifier {
            if let Some(import) = self
                .imports
                .iter()
                .find(|import| import.qualifier == qualifier)
            {
                return Some(format!("`{}` does not export `{name}`", import.module));
            }
            if qualifier == self.qualifier {
                return None;
            }
            let missing = format!("no module is imported as `{qualifier}`");
            let abbreviates = |module: &&Symbol| {
                module
                    .as_str()
                    .rsplit('.')
                    .next()
                    .is_some_and(|last| last.starts_with(qualifier.as_str()))
            };
            return Some(match exporters.iter().find(abbreviates) {
                _ if exporters.contains(&qualifier) => {
                    format!("{missing}; add `import qualified {qualifier}`")
                }
                Some(module) => {
                    format!("{missing}; add `import qualified {module} as {qualifier}`")
                }
                None => missing,
            });
        }
        if let Some(import) = self
            .imports
            .iter()
            .find(|import| import.find(key, self.tables).is_some())
        {
            return Some(format!(
                "`{}` is imported qualified: write `{}.{name}`",
                import.module, import.qualifier
            ));
        }
        let &module = exporters.first()?;
        let entity = self.tables.export(module, namespace, name)?;
        Some(format!(
            "to use the one in `{module}`, add `import {module} ({})`",
            import_item(&entity)
        ))
    }

    /// Says that `name` could be any of `meanings`.
    pub fn ambiguous(&self, name: Ident, meanings: &[(Rc<Entity>, Option<Symbol>)]) -> Diagnostic {
        let mut error = Diagnostic::error(name.span, format!("`{name}` is ambiguous"));
        for (entity, import) in meanings {
            match (import, self.own(entity.key())) {
                (Some(module), _) => error
                    .notes
                    .push(format!("it could be the one imported from `{module}`")),
                (None, own) => error
                    .related
                    .extend(own.map(|own| (own.span, "it could be this one".to_owned()))),
            }
        }
        if let Some((_, Some(module))) = meanings.iter().find(|(_, import)| import.is_some()) {
            let item = in_list(name.symbol());
            error.notes.push(format!(
                "qualify it, or hide one, as in `import {module} hiding ({item})`"
            ));
        }
        error
    }
}
