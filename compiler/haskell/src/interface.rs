//! What a compiled module tells its importers, as one table whose entries decode separately.
//!
//! Library modules and the user's have the same form.
//!
//! Note [Finding instances]
//! An instance is filed under its class and the constructor at the head of its last
//! argument. Nearly all are declared beside one of those two, so a search looks in just
//! those two modules. The rest are *orphans*: each module lists the modules with orphans
//! that it reaches through imports, and a search looks in those too.

use std::collections::BTreeMap;
use std::rc::Rc;

use lazyvm_fleet::{Def, Inline, Program};
use lazyvm_syntax::{GlobalName, Namespace, Symbol};
use lazyvm_types::Instance;
use serde::de::DeserializeOwned;

use crate::table::{self, Table, from_bytes, to_bytes};
use crate::uses::{Question, Recorder};

/// The first byte of a key.
#[derive(Clone, Copy)]
enum Section {
    Export,
    Entity,
    Instances,
    Arity,
    Imports,
    OrphanModules,
}

fn name_key(section: Section, namespace: Namespace, name: Symbol) -> Vec<u8> {
    [&[section as u8, namespace as u8], name.as_str().as_bytes()].concat()
}

fn arity_key(global: &str) -> Vec<u8> {
    [&[Section::Arity as u8], global.as_bytes()].concat()
}

/// With no head, this is also a prefix of the keys of all instances of `class`.
fn instances_key(class: GlobalName, head: Option<GlobalName>) -> Vec<u8> {
    let mut key = vec![Section::Instances as u8];
    for name in [class]
        .into_iter()
        .chain(head)
        .flat_map(|name| [name.name, name.module])
    {
        key.extend_from_slice(name.as_str().as_bytes());
        key.push(0);
    }
    key
}

/// The parts of an interface. Modules go by their homes.
pub(crate) struct Contents<'a> {
    pub home: Symbol,
    pub imports: &'a [Symbol],
    /// The modules with orphans that the imports reach.
    pub orphan_modules: &'a [Symbol],
    pub exports: &'a [lazyvm_names::Entity],
    pub types: &'a lazyvm_types::Interface,
    pub code: &'a Program,
    /// Whether it may be edited. Then importers learn nothing of the body of a `NOINLINE` function.
    pub may_change: bool,
}

impl Contents<'_> {
    pub fn encode(&self) -> Vec<u8> {
        let mut entries = BTreeMap::new();
        for export in self.exports {
            entries.insert(
                name_key(Section::Export, export.name.namespace, export.name.name),
                to_bytes(export),
            );
        }
        for (name, entity) in &self.types.entities {
            entries.insert(
                name_key(Section::Entity, name.namespace, name.name),
                to_bytes(entity),
            );
        }
        for global in self.code.globals.iter().filter(|global| global.exported) {
            if let Def::Fun(function) = &global.def
                && !(self.may_change && global.hints.inline == Inline::Never)
            {
                entries.insert(arity_key(&global.name), to_bytes(&function.params.len()));
            }
        }
        let mut instances = BTreeMap::<_, Vec<_>>::new();
        let mut has_orphans = false;
        for instance in &self.types.instances {
            let (class, head) = (instance.reference.class.name, instance.reference.head);
            has_orphans |=
                class.module != self.home && head.is_none_or(|head| head.module != self.home);
            instances
                .entry(instances_key(class, head))
                .or_default()
                .push(instance);
        }
        entries.extend(
            instances
                .into_iter()
                .map(|(key, instances)| (key, to_bytes(&instances))),
        );
        let orphan_modules = [
            self.orphan_modules,
            has_orphans.then_some(self.home).as_slice(),
        ]
        .concat();
        entries.insert(
            vec![Section::OrphanModules as u8],
            to_bytes(&orphan_modules),
        );
        entries.insert(vec![Section::Imports as u8], to_bytes(self.imports));
        table::encode(&entries)
    }
}

/// An encoded interface.
#[derive(Clone, Copy)]
pub(crate) struct Interface<'a> {
    table: Table<'a>,
    /// Who is told of each question, and the home of this module.
    recorder: Option<(&'a Recorder, Symbol)>,
}

impl<'a> Interface<'a> {
    pub fn new(bytes: &'a [u8]) -> Interface<'a> {
        Interface {
            table: Table(bytes),
            recorder: None,
        }
    }

    pub fn recorded(self, recorder: &'a Recorder, home: Symbol) -> Interface<'a> {
        let recorder = Some((recorder, home));
        Interface { recorder, ..self }
    }

    fn get(self, key: &[u8]) -> Option<&'a [u8]> {
        self.record(Question::Entry, key);
        self.table.get(key)
    }

    fn with_prefix(self, prefix: &[u8]) -> impl Iterator<Item = (&'a [u8], &'a [u8])> {
        self.record(Question::Prefix, prefix);
        self.table.with_prefix(prefix)
    }

    fn record(self, question: Question, key: &[u8]) {
        if let Some((recorder, home)) = self.recorder {
            recorder.record(home, self.table, question, key);
        }
    }

    pub fn export(self, namespace: Namespace, name: Symbol) -> Option<lazyvm_names::Entity> {
        self.get(&name_key(Section::Export, namespace, name))
            .map(from_bytes)
    }

    pub fn exports(self) -> Vec<lazyvm_names::Entity> {
        self.with_prefix(&[Section::Export as u8])
            .map(|(_, value)| from_bytes(value))
            .collect()
    }

    pub fn entity(self, name: GlobalName) -> Option<lazyvm_types::Entity> {
        self.get(&name_key(Section::Entity, name.namespace, name.name))
            .map(from_bytes)
    }

    pub fn instances(self, class: GlobalName, head: Option<GlobalName>) -> Vec<Rc<Instance>> {
        self.list(&instances_key(class, head))
    }

    pub fn all_instances(self, class: GlobalName) -> Vec<Rc<Instance>> {
        self.with_prefix(&instances_key(class, None))
            .flat_map(|(_, value)| from_bytes::<Vec<_>>(value))
            .collect()
    }

    pub fn every_instance(self) -> Vec<Rc<Instance>> {
        self.with_prefix(&[Section::Instances as u8])
            .flat_map(|(_, value)| from_bytes::<Vec<_>>(value))
            .collect()
    }

    /// The number of parameters of a Fleet global, if it is a function.
    pub fn arity(self, global: &str) -> Option<usize> {
        self.get(&arity_key(global)).map(from_bytes)
    }

    pub fn imports(self) -> Vec<Symbol> {
        self.list(&[Section::Imports as u8])
    }

    /// See Note [Finding instances].
    pub fn orphan_modules(self) -> Vec<Symbol> {
        self.list(&[Section::OrphanModules as u8])
    }

    fn list<T: DeserializeOwned>(self, key: &[u8]) -> Vec<T> {
        self.get(key).map(from_bytes).unwrap_or_default()
    }
}
