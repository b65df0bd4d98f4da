//! Names and defines the module's globals.
//!
//! `M.f` is the value `f` of module `M`. A method of an instance is the instance's name, `$`
//! and the method's. A global with no name in the source is that of the definition that first
//! needed it, `$` and a number; only those are private.

use crate::Lowerer;
use lazyvm_fleet::limits;
use lazyvm_fleet::{Atom, Atoms, Con, Def, Global, GlobalId, Object, Rep, Signature, Supply, Tail};
use lazyvm_syntax::{GlobalName, Symbol};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Each guard, and each part of a pattern, nests the code after it, however flat its syntax is.
/// This leaves the optimiser a quarter of Fleet's limit for inlining.
pub const MAX_CODE_DEPTH: usize = limits::NESTING / 4 * 3;

/// A global that other modules can name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Entity {
    Value(GlobalName),
    /// An instance, and one of its methods.
    Method(GlobalName, Symbol),
    /// The matching function of a pattern synonym.
    Matcher(GlobalName),
}

#[derive(Default)]
pub(crate) struct Globals {
    named: FxHashMap<Entity, GlobalId>,
    bytes: FxHashMap<Arc<[u8]>, GlobalId>,
    /// By id, whether the global is known not to be a thunk.
    evaluated: Vec<bool>,
    /// The name of the definition being lowered.
    owner: Arc<str>,
    private_count: u32,
}

impl Globals {
    pub fn is_evaluated(&self, id: GlobalId) -> bool {
        self.evaluated[id.index()]
    }

    pub fn declare_evaluated(&mut self, id: GlobalId) {
        self.evaluated[id.index()] = true;
    }
}

/// What is known of a global that takes `arity` arguments, before its definition is.
pub(crate) fn declaration(arity: usize) -> Def {
    Def::Extern((arity > 0).then(|| Signature {
        params: std::iter::repeat_n(Rep::Val, arity.min(limits::ARITY)).collect(),
        results: std::iter::once(Rep::Val).collect(),
    }))
}

impl Lowerer<'_> {
    pub(crate) fn global(&mut self, entity: Entity) -> GlobalId {
        if let Some(&id) = self.globals.named.get(&entity) {
            return id;
        }
        let (module, name) = match entity {
            Entity::Value(name) => (name.module, name.to_string()),
            Entity::Method(instance, method) => (instance.module, format!("{instance}${method}")),
            Entity::Matcher(name) => (name.module, format!("{name}$match")),
        };
        let arity = if module == self.module.name {
            None
        } else {
            (self.arity_of)(module, &name)
        };
        let id = self.add_global(name, declaration(arity.unwrap_or(0)));
        self.globals.named.insert(entity, id);
        id
    }

    pub(crate) fn value(&mut self, name: GlobalName) -> Atom {
        Atom::Global(self.global(Entity::Value(name)))
    }

    /// Says that this module defines `entity`, as a function unless `arity` is 0.
    pub(crate) fn declare(&mut self, entity: Entity, arity: usize) {
        let id = self.global(entity);
        self.set_def(id, declaration(arity));
        self.program[id].exported = true;
    }

    /// Starts on the definition of `entity`.
    pub(crate) fn begin(&mut self, entity: Entity) -> GlobalId {
        let id = self.global(entity);
        self.globals.owner = self.program[id].name.clone();
        id
    }

    pub(crate) fn private_global(&mut self, def: Def) -> GlobalId {
        self.globals.private_count += 1;
        self.add_global(
            format!("{}${}", self.globals.owner, self.globals.private_count),
            def,
        )
    }

    /// Defines `id` as the object that `emit` makes, which can use no local.
    pub(crate) fn define(&mut self, id: GlobalId, emit: impl FnOnce(&mut Self) -> Object) {
        let outer = std::mem::take(&mut self.code);
        let def = match emit(self) {
            Object::Con(con, fields) if fields.is_empty() => {
                Def::Thunk(Tail::Return(Atoms::from_slice(&[Atom::Con(con)])).into())
            }
            Object::Con(con, fields) => Def::Con(con, fields),
            Object::Fun(function) => Def::Fun(*function),
            Object::Thunk(thunk) => Def::Thunk(thunk.body),
        };
        if self.code.deepest() > MAX_CODE_DEPTH {
            self.reject(format!("the tests and functions of this code nest deeper than the limit of {MAX_CODE_DEPTH} levels"));
        }
        self.program[id].supply = std::mem::replace(&mut self.code, outer).supply();
        self.set_def(id, def);
    }

    pub(crate) fn define_private(&mut self, emit: impl FnOnce(&mut Self) -> Object) -> GlobalId {
        let id = self.private_global(Def::Extern(None));
        self.define(id, emit);
        id
    }

    pub(crate) fn static_data(&mut self, con: Con, fields: Atoms) -> Atom {
        Atom::Global(self.private_global(Def::Con(con, fields)))
    }

    pub(crate) fn bytes(&mut self, bytes: &[u8]) -> Atom {
        if let Some(&id) = self.globals.bytes.get(bytes) {
            return Atom::Global(id);
        }
        let bytes: Arc<[u8]> = bytes.into();
        let id = self.private_global(Def::Bytes(bytes.clone()));
        self.globals.bytes.insert(bytes, id);
        Atom::Global(id)
    }

    pub(crate) fn add_global(&mut self, name: String, def: Def) -> GlobalId {
        self.globals.evaluated.push(!def.may_be_thunk());
        self.program.add(Global::new(name, def, Supply::default()))
    }

    fn set_def(&mut self, id: GlobalId, def: Def) {
        self.globals.evaluated[id.index()] = !def.may_be_thunk();
        self.program[id].def = def;
    }
}
