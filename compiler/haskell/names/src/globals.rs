//! The top-level scope of a module: its own declarations and its imports.
//!
//! Invariant: every declaration is entered before the first lookup of a name that
//! it could answer, since lookups are remembered. See also Note [Imports on demand].

use std::rc::Rc;

use lazyvm_syntax::ast::Fixity;
use lazyvm_syntax::{Diagnostic, GlobalName, Ident, Name, Namespace, Span, Symbol, known};
use rustc_hash::FxHashMap;

use crate::entity::{Entity, Exports, Key, Sort};
use crate::imports::{ImportSet, Imported};

/// An entity that this module declares.
pub(crate) struct Declared {
    pub entity: Rc<Entity>,
    pub span: Span,
}

pub(crate) struct Globals<'a> {
    /// The module's name in its own source, which qualifies its declarations.
    pub qualifier: Symbol,
    /// The module's name in the `GlobalName`s of its declarations.
    pub home: Symbol,
    pub tables: &'a dyn Exports,
    pub imports: Vec<Imported>,
    all_imports: ImportSet,
    /// The imports that answer to each qualifier, and to none.
    imports_under: FxHashMap<Option<Symbol>, ImportSet>,
    declared: Vec<Declared>,
    declared_by_key: FxHashMap<Key, usize>,
    /// Set before the declarations are entered.
    pub fixities: FxHashMap<Symbol, Fixity>,
    resolved: FxHashMap<(Option<Symbol>, Key), Rc<Entity>>,
}

/// Why a name has no meaning.
pub(crate) enum Unresolved {
    Unknown,
    /// The entities that it could mean, each with the imported module that supplies it.
    Ambiguous(Vec<(Rc<Entity>, Option<Symbol>)>),
}

/// The qualifier that `name` is written with.
pub(crate) fn qualifier_of(name: Name) -> Option<Symbol> {
    match name {
        Name::Unresolved { qualifier, .. } => qualifier,
        _ => None,
    }
}

/// The error for a second binder of one name in one scope.
pub(crate) fn duplicate(what: &str, name: Ident, first: Span) -> Diagnostic {
    let (earlier, later) = (first.min(name.span), first.max(name.span));
    Diagnostic::error(later, format!("`{name}` {what}")).with_related(earlier, "the first is here")
}

impl<'a> Globals<'a> {
    pub fn new(
        qualifier: Symbol,
        home: Symbol,
        tables: &'a dyn Exports,
        imports: Vec<Imported>,
    ) -> Globals<'a> {
        let (declared, declared_by_key, fixities, resolved) = Default::default();
        let mut all_imports = ImportSet::default();
        let mut imports_under = FxHashMap::<_, ImportSet>::default();
        for (position, import) in imports.iter().enumerate() {
            all_imports.add(position);
            for qualifier in [None, Some(import.qualifier)] {
                if import.answers_to(qualifier) {
                    imports_under.entry(qualifier).or_default().add(position);
                }
            }
        }
        Globals {
            qualifier,
            home,
            tables,
            imports,
            all_imports,
            imports_under,
            declared,
            declared_by_key,
            fixities,
            resolved,
        }
    }

    /// The name that a declaration of this module has.
    pub fn name(&self, namespace: Namespace, name: Symbol) -> GlobalName {
        GlobalName {
            module: self.home,
            namespace,
            name,
        }
    }

    /// Enters a declaration. If its name is taken, returns the place of the first.
    pub fn declare(
        &mut self,
        binder: Ident,
        sort: Sort,
        parent: Option<GlobalName>,
        fields: Vec<Symbol>,
    ) -> Result<(), Span> {
        let name = self.name(sort.namespace(), binder.symbol());
        let fixity = self.fixities.get(&name.name).copied().unwrap_or_default();
        let entity = Entity {
            name,
            sort,
            parent,
            fixity,
            fields,
        };
        if let Some(first) = self.own(entity.key()) {
            return Err(first.span);
        }
        self.declared_by_key
            .insert(entity.key(), self.declared.len());
        self.declared.push(Declared {
            entity: Rc::new(entity),
            span: binder.span,
        });
        Ok(())
    }

    pub fn own(&self, key: Key) -> Option<&Declared> {
        self.declared_by_key
            .get(&key)
            .map(|&index| &self.declared[index])
    }

    pub fn own_entities(&self) -> impl Iterator<Item = &Entity> {
        self.declared.iter().map(|declared| &*declared.entity)
    }

    /// Whether names written with `qualifier` can be this module's own.
    pub fn answers_to(&self, qualifier: Option<Symbol>) -> bool {
        qualifier.is_none_or(|qualifier| qualifier == self.qualifier)
    }

    /// The one entity that a name means.
    pub fn resolve(
        &mut self,
        qualifier: Option<Symbol>,
        key: Key,
    ) -> Result<Rc<Entity>, Unresolved> {
        if let Some(entity) = self.resolved.get(&(qualifier, key)) {
            return Ok(entity.clone());
        }
        let meanings = self.meanings(qualifier, key);
        match meanings.as_slice() {
            [] => Err(Unresolved::Unknown),
            [(entity, _)] => {
                self.resolved.insert((qualifier, key), entity.clone());
                Ok(entity.clone())
            }
            _ => Err(Unresolved::Ambiguous(meanings)),
        }
    }

    /// The distinct entities that a name could mean, each with the import that supplies it.
    pub fn meanings(
        &self,
        qualifier: Option<Symbol>,
        key: Key,
    ) -> Vec<(Rc<Entity>, Option<Symbol>)> {
        let own = self.own(key).filter(|_| self.answers_to(qualifier));
        let mut meanings = Vec::from_iter(own.map(|own| (own.entity.clone(), None)));
        let imports = self.imports_under.get(&qualifier).into_iter();
        for import in imports.flat_map(|set| self.suppliers(set, key)) {
            if let Some(entity) = import.find(key, self.tables)
                && meanings.iter().all(|(other, _)| other.name != entity.name)
            {
                meanings.push((Rc::new(entity), Some(import.module)));
            }
        }
        // See Note [Prompt modules].
        if meanings.len() > 1 && known::prompt_number(self.home).is_some() {
            let age = |meaning: &(Rc<Entity>, _)| known::prompt_number(meaning.0.name.module);
            let latest = meanings.iter().filter_map(age).max();
            meanings.retain(|meaning| age(meaning) == latest);
        }
        meanings
    }

    fn suppliers<'s>(&'s self, set: &'s ImportSet, key: Key) -> impl Iterator<Item = &'s Imported> {
        let positions = set.suppliers(key, &self.imports, self.tables);
        positions.iter().map(|&position| &self.imports[position])
    }

    /// A value spelt `name` that is `wanted`, and in scope with or without any qualifier.
    pub fn find_value(&self, name: Symbol, wanted: impl Fn(&Entity) -> bool) -> Option<Rc<Entity>> {
        let key = (Namespace::Value, name);
        let own = self
            .own(key)
            .map(|own| own.entity.clone())
            .filter(|entity| wanted(entity));
        own.or_else(|| {
            self.suppliers(&self.all_imports, key)
                .filter_map(|import| import.find(key, self.tables))
                .find(wanted)
                .map(Rc::new)
        })
    }
}
