//! What the renamer knows of a top-level entity, and how it finds those of other modules.

use lazyvm_syntax::ast::{Associativity, Fixity};
use lazyvm_syntax::{GlobalName, Namespace, Symbol, known};
use serde::{Deserialize, Serialize};

/// A top-level entity as a module exports it. It stands alone, so that an export
/// table can decode one entry without the others.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entity {
    pub name: GlobalName,
    pub sort: Sort,
    /// The type or class `T` whose `T(..)` includes this.
    pub parent: Option<GlobalName>,
    pub fixity: Fixity,
    /// The named fields of a constructor or pattern synonym, all declared in its module.
    pub fields: Vec<Symbol>,
    /// See Note [Yielding names].
    pub yields: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Sort {
    Variable,
    Method,
    Field,
    /// A field without a selector.
    Label,
    Constructor,
    PatternSynonym,
    PatternSynonymField,
    Type,
    Class,
}

impl Sort {
    pub(crate) fn namespace(self) -> Namespace {
        match self {
            Sort::Type | Sort::Class => Namespace::Type,
            _ => Namespace::Value,
        }
    }
}

impl Entity {
    pub fn new(name: GlobalName, sort: Sort) -> Entity {
        Entity {
            name,
            sort,
            parent: None,
            fixity: Fixity::default(),
            fields: Vec::new(),
            yields: false,
        }
    }

    /// Whether it is a field that only its label names. See Note [Hidden fields].
    pub(crate) fn is_hidden_field(&self) -> bool {
        known::field_label(self.name.name) != self.name.name.as_str()
    }

    pub(crate) fn is_field(&self) -> bool {
        matches!(
            self.sort,
            Sort::Field | Sort::Label | Sort::PatternSynonymField
        )
    }

    pub(crate) fn key(&self) -> Key {
        (self.name.namespace, self.name.name)
    }
}

/// An unqualified spelling in one namespace.
pub(crate) type Key = (Namespace, Symbol);

/// The export tables of the modules compiled before. Modules go by the names that
/// `import` declarations use, and every imported module must be present.
pub trait Exports {
    /// The entity that `module` exports under `name`.
    fn export(&self, module: Symbol, namespace: Namespace, name: Symbol) -> Option<Entity>;

    /// All that `module` exports. Only re-exports and error messages need this.
    fn exports(&self, module: Symbol) -> Vec<Entity>;

    /// What the module with this home declares under `name`, exported or not, or else what it
    /// exports. Only the code of a splice needs this.
    fn declared(&self, _home: Symbol, _namespace: Namespace, _name: Symbol) -> Option<Entity> {
        None
    }

    /// The modules worth importing for `name`, best first.
    fn exporters(&self, namespace: Namespace, name: Symbol) -> Vec<Symbol>;
}

/// The exports of `Lazyvm.Prim`: the built-in entities that have no syntax of their own.
pub fn built_in_exports() -> Vec<Entity> {
    [
        (known::TYPE, Sort::Type),
        (known::CONSTRAINT, Sort::Type),
        (known::COERCIBLE, Sort::Class),
        (known::EQUALITY, Sort::Class),
    ]
    .map(|(name, sort)| Entity::new(name, sort))
    .into()
}

/// The fixity of a name that the parser has resolved.
pub fn built_in_fixity(name: GlobalName) -> Fixity {
    match name {
        known::CONS => Fixity {
            associativity: Associativity::Right,
            precedence: 5,
        },
        known::EQUALITY => Fixity {
            associativity: Associativity::None,
            precedence: 4,
        },
        _ => Fixity::default(),
    }
}
