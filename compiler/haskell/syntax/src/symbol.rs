//! Interned strings.
//!
//! Invariants:
//! - Two symbols are equal exactly when their texts are.
//! - The texts in `known::TEXTS` have fixed indices, so they can be constants.
//! - An index means nothing outside this process: symbols are ordered and
//!   serialised by their text.

use std::cmp::Ordering;
use std::fmt;
use std::sync::{LazyLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use unicode_general_category::{GeneralCategory, get_general_category};

use crate::known::TEXTS;

/// An interned string: cheap to copy, compare and hash.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Symbol(u32);

struct Interner {
    texts: Vec<&'static str>,
    symbols: FxHashMap<&'static str, Symbol>,
}

static INTERNER: LazyLock<RwLock<Interner>> = LazyLock::new(|| {
    let mut symbols = FxHashMap::with_capacity_and_hasher(1024, Default::default());
    for (index, &text) in (0..).zip(TEXTS) {
        symbols.entry(text).or_insert(Symbol(index));
    }
    RwLock::new(Interner {
        texts: TEXTS.to_vec(),
        symbols,
    })
});

impl Symbol {
    pub fn intern(text: &str) -> Symbol {
        let mut interner = INTERNER.write().unwrap_or_else(PoisonError::into_inner);
        if let Some(&symbol) = interner.symbols.get(text) {
            return symbol;
        }
        let index = u32::try_from(interner.texts.len()).expect("memory ends before indices do");
        let text: &'static str = Box::leak(text.into());
        interner.texts.push(text);
        interner.symbols.insert(text, Symbol(index));
        Symbol(index)
    }

    /// The symbol of a text that the `known` table lists, for use in constants.
    pub(crate) const fn known(text: &str) -> Symbol {
        let mut index = 0;
        while !same_bytes(TEXTS[index].as_bytes(), text.as_bytes()) {
            index += 1;
        }
        Symbol(index as u32)
    }

    pub fn as_str(self) -> &'static str {
        INTERNER
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .texts[self.0 as usize]
    }

    /// Whether this is spelt like a constructor: `Just`, `:|`, `[]`, `(,)`.
    pub fn is_constructor(self) -> bool {
        self.as_str()
            .chars()
            .next()
            .is_some_and(|c| matches!(c, ':' | '(' | '[') || is_upper(c))
    }

    /// Whether this is made of symbol characters: `+`, `:|`.
    pub fn is_operator(self) -> bool {
        self.as_str().chars().next().is_some_and(is_symbol_char)
    }
}

const fn same_bytes(left: &[u8], right: &[u8]) -> bool {
    if left.len() != right.len() {
        return false;
    }
    let mut index = 0;
    while index < left.len() && left[index] == right[index] {
        index += 1;
    }
    index == left.len()
}

/// Whether `c` can start the name of a constructor or module.
pub(crate) fn is_upper(c: char) -> bool {
    use GeneralCategory::{TitlecaseLetter, UppercaseLetter};
    if c.is_ascii() {
        return c.is_ascii_uppercase();
    }
    matches!(get_general_category(c), UppercaseLetter | TitlecaseLetter)
}

/// Whether `c` can be part of an operator.
pub(crate) fn is_symbol_char(c: char) -> bool {
    use GeneralCategory as G;
    if c.is_ascii() {
        return matches!(c, '!' | '#'..='&' | '*' | '+' | '-'..='/' | ':' | '<'..='@' | '\\' | '^' | '|' | '~');
    }
    matches!(
        get_general_category(c),
        G::ConnectorPunctuation
            | G::DashPunctuation
            | G::OtherPunctuation
            | G::MathSymbol
            | G::CurrencySymbol
            | G::ModifierSymbol
            | G::OtherSymbol
    )
}

impl From<&str> for Symbol {
    fn from(text: &str) -> Symbol {
        Symbol::intern(text)
    }
}

impl Ord for Symbol {
    fn cmp(&self, other: &Symbol) -> Ordering {
        if self == other {
            Ordering::Equal
        } else {
            self.as_str().cmp(other.as_str())
        }
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Symbol) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl Serialize for Symbol {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

impl<'de> Deserialize<'de> for Symbol {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Symbol, D::Error> {
        struct Intern;
        impl de::Visitor<'_> for Intern {
            type Value = Symbol;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a name")
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Symbol, E> {
                Ok(Symbol::intern(text))
            }
        }
        deserializer.deserialize_str(Intern)
    }
}
