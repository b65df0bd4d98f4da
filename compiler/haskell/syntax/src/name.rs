//! Names, as written and as resolved.
//!
//! The parser makes `Name::Unresolved` for all but built-in syntax (`()`, `[]`,
//! `:`, tuples, `->`, `~`, `*`), which it resolves itself. The renamer replaces
//! every other name in place.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Span, Symbol};

/// Variables, data constructors and pattern synonyms are values. Type
/// constructors and classes are types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Namespace {
    Value,
    Type,
}

/// A top-level entity, named by the module that declares it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct GlobalName {
    pub module: Symbol,
    pub namespace: Namespace,
    pub name: Symbol,
}

impl GlobalName {
    pub const fn value(module: Symbol, name: Symbol) -> GlobalName {
        GlobalName {
            module,
            namespace: Namespace::Value,
            name,
        }
    }

    pub const fn ty(module: Symbol, name: Symbol) -> GlobalName {
        GlobalName {
            module,
            namespace: Namespace::Type,
            name,
        }
    }
}

/// Parts `package:Module`, which is how the modules of packages are named, and an import that names
/// a package. What follows the module, such as `.name`, stays with it.
pub fn split_package(name: &str) -> (Option<&str>, &str) {
    match name.split_once(':') {
        Some((package, module)) if !package.contains('.') => (Some(package), module),
        _ => (None, name),
    }
}

/// Prints `Module.name`.
impl fmt::Display for GlobalName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.module, self.name)
    }
}

impl fmt::Debug for GlobalName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Identifies a local variable or type variable. Dense, and unique in its module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct LocalId(pub u32);

impl LocalId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A local variable or type variable, with its spelling for messages.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Local {
    pub id: LocalId,
    pub name: Symbol,
}

impl fmt::Debug for Local {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}_{}", self.name, self.id.0)
    }
}

/// Hands out the locals of one module.
#[derive(Clone, Debug, Default)]
pub struct LocalSupply {
    next: u32,
}

impl LocalSupply {
    pub fn fresh(&mut self, name: Symbol) -> Local {
        let id = LocalId(self.next);
        self.next += 1;
        Local { id, name }
    }

    /// One more than the largest index handed out.
    pub fn count(&self) -> usize {
        self.next as usize
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Name {
    /// Only before renaming.
    Unresolved {
        qualifier: Option<Symbol>,
        name: Symbol,
    },
    /// Only after renaming.
    Local(Local),
    Global(GlobalName),
}

impl Name {
    pub fn unqualified(name: Symbol) -> Name {
        Name::Unresolved {
            qualifier: None,
            name,
        }
    }

    /// The spelling, without any qualifier.
    pub fn symbol(self) -> Symbol {
        match self {
            Name::Unresolved { name, .. } => name,
            Name::Local(local) => local.name,
            Name::Global(global) => global.name,
        }
    }

    pub fn as_local(self) -> Option<Local> {
        match self {
            Name::Local(local) => Some(local),
            _ => None,
        }
    }

    pub fn as_global(self) -> Option<GlobalName> {
        match self {
            Name::Global(global) => Some(global),
            _ => None,
        }
    }
}

impl From<Local> for Name {
    fn from(local: Local) -> Name {
        Name::Local(local)
    }
}

impl From<GlobalName> for Name {
    fn from(global: GlobalName) -> Name {
        Name::Global(global)
    }
}

/// Prints an unresolved name as written, and a resolved one unqualified.
impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Name::Unresolved {
            qualifier: Some(qualifier),
            ..
        } = self
            && crate::known::exact_home(*qualifier).is_none()
        {
            write!(f, "{qualifier}.")?;
        }
        f.write_str(crate::known::field_label(self.symbol()))
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Name::Unresolved { .. } => fmt::Display::fmt(self, f),
            Name::Local(local) => local.fmt(f),
            Name::Global(global) => fmt::Display::fmt(global, f),
        }
    }
}

/// A name at a place in the source.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Ident {
    pub name: Name,
    pub span: Span,
}

impl Ident {
    pub fn new(name: impl Into<Name>, span: Span) -> Ident {
        Ident {
            name: name.into(),
            span,
        }
    }

    /// The spelling, without any qualifier.
    pub fn symbol(self) -> Symbol {
        self.name.symbol()
    }

    /// The entity, where the renamer guarantees a top-level one.
    pub fn global(self) -> GlobalName {
        self.name
            .as_global()
            .unwrap_or_else(|| panic!("{self:?} is not resolved to a global"))
    }

    /// The variable, where the renamer guarantees a local one.
    pub fn local(self) -> Local {
        self.name
            .as_local()
            .unwrap_or_else(|| panic!("{self:?} is not resolved to a local"))
    }
}

impl fmt::Display for Ident {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.name, f)
    }
}

impl fmt::Debug for Ident {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.name, f)
    }
}
