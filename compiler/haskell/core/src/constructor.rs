//! What code generation must know about a data constructor.

use lazyvm_syntax::{GlobalName, Symbol};
use serde::{Deserialize, Serialize};

/// A data constructor. Interfaces store these, and terms share them through an `Arc`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Constructor {
    pub name: GlobalName,
    /// Its position in the declaration, from 0.
    pub tag: u32,
    /// How many constructors its type has.
    pub family_size: u32,
    /// How many dictionaries it stores. They are passed before the fields.
    pub dictionaries: u32,
    pub fields: Vec<Field>,
    /// A newtype's constructor is erased.
    pub newtype: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Field {
    pub label: Option<Symbol>,
    pub strictness: Strictness,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Strictness {
    Lazy,
    Strict,
    /// A strict `Int`, `Word` or `Char`, stored as an i64.
    UnboxedInt,
    /// A strict `Double` or `Float`, stored as an f64.
    UnboxedFloat,
}

impl Constructor {
    /// A constructor with lazy, unlabelled fields and no context.
    pub fn plain(name: GlobalName, tag: u32, family_size: u32, fields: usize) -> Self {
        let field = Field {
            label: None,
            strictness: Strictness::Lazy,
        };
        let fields = vec![field; fields];
        Self {
            name,
            tag,
            family_size,
            dictionaries: 0,
            fields,
            newtype: false,
        }
    }

    /// How many arguments saturate it, dictionaries included.
    pub fn arity(&self) -> usize {
        self.dictionaries as usize + self.fields.len()
    }
}
