//! The top-level scope of a module: its own declarations and its imports.
//!
//! Invariant: every declaration is entered before the first lookup of a name that
//! it could answer, since lookups are remembered. See also Note [Imports on demand].
//!
//! Note [Yielding names]
//! A program that was written for an older library may define or import a name that the library
//! has since begun to export. So the library marks such exports: those after `{-# YIELDING #-}`
//! in an export list. A marked export is in scope only if nothing else of its name is. A name
//! that is listed there is marked even if an earlier `module M` exports it too.

use std::cell::{OnceCell, RefCell};
use std::mem;
use std::rc::Rc;

use lazyvm_syntax::ast::Fixity;
use lazyvm_syntax::{Diagnostic, GlobalName, Ident, Name, Namespace, Span, Symbol, known};
use rustc_hash::{FxHashMap, FxHashSet};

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
    /// That of new declarations: `home`, but for those of a quote.
    declaring: Symbol,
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
    /// The imported entities that were found without a lookup of their names.
    pub found: RefCell<Vec<Rc<Entity>>>,
    /// The labels that the module declares more than once.
    pub repeated_labels: FxHashSet<Symbol>,
    /// The imported fields of Note [Hidden fields], by their labels.
    imported_labels: OnceCell<FxHashMap<&'static str, Vec<Symbol>>>,
    own_labels: FxHashMap<&'static str, Vec<Symbol>>,
}

/// The scope around a quote of declarations.
pub(crate) struct Outer {
    declaring: Symbol,
    declared: usize,
    declared_by_key: FxHashMap<Key, usize>,
    own_labels: FxHashMap<&'static str, Vec<Symbol>>,
    repeated_labels: FxHashSet<Symbol>,
    fixities: FxHashMap<Symbol, Fixity>,
    resolved: FxHashMap<(Option<Symbol>, Key), Rc<Entity>>,
}

/// An entity, and the imported module that supplies it.
type Meaning = (Rc<Entity>, Option<Symbol>);

/// Why a name has no meaning.
pub(crate) enum Unresolved {
    Unknown,
    /// The entities that it could mean, each with the imported module that supplies it.
    Ambiguous(Vec<Meaning>),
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
            declaring: home,
            tables,
            imports,
            all_imports,
            imports_under,
            declared,
            declared_by_key,
            fixities,
            resolved,
            found: RefCell::default(),
            repeated_labels: FxHashSet::default(),
            imported_labels: OnceCell::new(),
            own_labels: FxHashMap::default(),
        }
    }

    /// The name that a declaration of this module has.
    pub fn name(&self, namespace: Namespace, name: Symbol) -> GlobalName {
        GlobalName {
            module: self.declaring,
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
            yields: false,
        };
        if let Some(first) = self.own(entity.key()).filter(|it| it.entity.name == name) {
            return Err(first.span);
        }
        if entity.is_hidden_field() {
            self.own_labels
                .entry(known::field_label(name.name))
                .or_default()
                .push(name.name);
        }
        self.declared_by_key
            .insert(entity.key(), self.declared.len());
        self.declared.push(Declared {
            entity: Rc::new(entity),
            span: binder.span,
        });
        Ok(())
    }

    /// Until `leave_quote`, declarations have the module `home`, and shadow all others.
    pub fn enter_quote(&mut self, home: Symbol) -> Outer {
        Outer {
            declaring: mem::replace(&mut self.declaring, home),
            declared: self.declared.len(),
            declared_by_key: self.declared_by_key.clone(),
            own_labels: self.own_labels.clone(),
            repeated_labels: mem::take(&mut self.repeated_labels),
            fixities: mem::take(&mut self.fixities),
            resolved: mem::take(&mut self.resolved),
        }
    }

    pub fn leave_quote(&mut self, outer: Outer) {
        let inner = mem::replace(&mut self.resolved, outer.resolved).into_iter();
        (self.resolved).extend(inner.filter(|it| it.1.name.module != self.declaring));
        self.declared.truncate(outer.declared);
        (self.declaring, self.declared_by_key) = (outer.declaring, outer.declared_by_key);
        (self.own_labels, self.repeated_labels) = (outer.own_labels, outer.repeated_labels);
        self.fixities = outer.fixities;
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
        let mut meanings = self.meanings(qualifier, key);
        if key.0 == Namespace::Value && !self.own_labels.is_empty() {
            meanings.extend(self.selectors(qualifier, key.1, false));
        }
        self.choose(qualifier, key, meanings)
    }

    /// As [`Globals::resolve`], for a variable that may be the selector of an imported hidden field.
    pub fn resolve_fully(
        &mut self,
        qualifier: Option<Symbol>,
        key: Key,
    ) -> Result<Rc<Entity>, Unresolved> {
        match self.resolve(qualifier, key) {
            Err(Unresolved::Unknown) if key.0 == Namespace::Value => {
                self.choose(qualifier, key, self.selectors(qualifier, key.1, true))
            }
            result => result,
        }
    }

    fn selectors(&self, qualifier: Option<Symbol>, label: Symbol, imported: bool) -> Vec<Meaning> {
        let mut fields = self.hidden_fields(qualifier, label, imported);
        fields.retain(|it| it.0.sort != Sort::Label);
        fields
    }

    fn choose(
        &mut self,
        qualifier: Option<Symbol>,
        key: Key,
        meanings: Vec<Meaning>,
    ) -> Result<Rc<Entity>, Unresolved> {
        match meanings.as_slice() {
            [] => Err(Unresolved::Unknown),
            [(entity, _)] => {
                self.resolved.insert((qualifier, key), entity.clone());
                Ok(entity.clone())
            }
            _ => Err(Unresolved::Ambiguous(meanings)),
        }
    }

    /// Each name that has been looked up, with its qualifier.
    pub fn resolved(&self) -> impl Iterator<Item = (Option<Symbol>, &Entity)> {
        self.resolved
            .iter()
            .map(|(&(qualifier, _), entity)| (qualifier, &**entity))
    }

    /// The distinct entities that a name could mean, each with the import that supplies it.
    pub fn meanings(&self, qualifier: Option<Symbol>, key: Key) -> Vec<Meaning> {
        if let Some(home) = qualifier.and_then(known::exact_home) {
            let entity = match home == self.home {
                true => self.own(key).map(|own| own.entity.clone()),
                false => self.tables.declared(home, key.0, key.1).map(Rc::new),
            };
            return Vec::from_iter(entity.map(|it| (it, None)));
        }
        let own = self.own(key).filter(|_| self.answers_to(qualifier));
        let mut meanings = Vec::from_iter(own.map(|own| (own.entity.clone(), None)));
        if own.is_some_and(|own| own.entity.name.module != self.home) {
            return meanings;
        }
        let imports = self.imports_under.get(&qualifier).into_iter();
        for import in imports.flat_map(|set| self.suppliers(set, key)) {
            let Some(entity) = import.find(key, self.tables) else {
                continue;
            };
            match meanings.iter_mut().find(|it| it.0.name == entity.name) {
                Some(same) if same.0.yields => same.0 = Rc::new(entity),
                Some(_) => {}
                None => meanings.push((Rc::new(entity), Some(import.module))),
            }
        }
        if meanings.len() > 1 && meanings.iter().any(|it| !it.0.yields) {
            meanings.retain(|it| !it.0.yields);
        }
        // See Note [Prompt modules].
        if meanings.len() > 1 && known::prompt_number(self.home).is_some() {
            let age = |meaning: &(Rc<Entity>, _)| known::prompt_number(meaning.0.name.module);
            let latest = meanings.iter().filter_map(age).max();
            meanings.retain(|meaning| age(meaning) == latest);
        }
        meanings
    }

    /// Those with this label. Finding the `imported` ones reads every import in full.
    pub fn hidden_fields(
        &self,
        qualifier: Option<Symbol>,
        label: Symbol,
        imported: bool,
    ) -> Vec<Meaning> {
        let imported = imported.then(|| {
            self.imported_labels.get_or_init(|| {
                let mut labels = FxHashMap::<_, Vec<_>>::default();
                let entities = self
                    .imports
                    .iter()
                    .flat_map(|import| import.entities(self.tables));
                for name in entities
                    .filter(Entity::is_hidden_field)
                    .map(|it| it.name.name)
                {
                    let names = labels.entry(known::field_label(name)).or_default();
                    names.extend((!names.contains(&name)).then_some(name));
                }
                labels
            })
        });
        let names = imported
            .into_iter()
            .chain([&self.own_labels])
            .filter_map(|it| it.get(label.as_str()))
            .flatten();
        names
            .flat_map(|&name| self.meanings(qualifier, (Namespace::Value, name)))
            .collect()
    }

    fn suppliers<'s>(&'s self, set: &'s ImportSet, key: Key) -> impl Iterator<Item = &'s Imported> {
        let positions = set.suppliers(key, &self.imports, self.tables);
        positions.iter().map(|&position| &self.imports[position])
    }

    /// A value spelt `name` that is `wanted`, and in scope with or without any qualifier.
    pub fn find_value(&self, name: Symbol, wanted: impl Fn(&Entity) -> bool) -> Option<Rc<Entity>> {
        self.find((Namespace::Value, name), wanted)
    }

    pub fn find(&self, key: Key, wanted: impl Fn(&Entity) -> bool) -> Option<Rc<Entity>> {
        let own = self
            .own(key)
            .map(|own| own.entity.clone())
            .filter(|entity| wanted(entity));
        own.or_else(|| {
            self.suppliers(&self.all_imports, key)
                .filter_map(|import| import.find(key, self.tables))
                .find(wanted)
                .map(Rc::new)
                .inspect(|entity| self.found.borrow_mut().push(entity.clone()))
        })
    }
}
