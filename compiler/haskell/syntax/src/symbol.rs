//! Interned strings.
//!
//! Invariants:
//! - Two symbols are equal exactly when their texts are.
//! - The texts in `known::TEXTS` have fixed indices, so they can be constants.
//! - An index means nothing outside this process: symbols are ordered and
//!   serialised by their text.

use std::cell::Cell;
use std::cmp::Ordering;
use std::fmt;
use std::hash::BuildHasher;
use std::sync::{LazyLock, Mutex, OnceLock, PoisonError};

use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use unicode_general_category::{GeneralCategory, get_general_category};

use crate::known::TEXTS;

/// An interned string: cheap to copy, compare and hash.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Symbol(u32);

/// The first block of texts has `1 << FIRST_BLOCK_BITS`, and each later one twice as many.
const FIRST_BLOCK_BITS: u32 = 9;

/// The texts that are not in `TEXTS`. A block never moves, so reading takes no lock.
static BLOCKS: [OnceLock<Box<[OnceLock<&'static str>]>>; 32] = [const { OnceLock::new() }; 32];

/// A `HashMap` would point into the middle of its memory, which valgrind reports to a host as a leak.
struct Interner {
    /// Open addressing, at most half full. The length is a power of two.
    slots: Vec<Option<(Symbol, u32)>>,
    count: u32,
}

static INTERNER: LazyLock<Mutex<Interner>> = LazyLock::new(|| {
    let mut interner = Interner {
        slots: vec![None; (4 * TEXTS.len()).next_power_of_two()],
        count: TEXTS.len() as u32,
    };
    for (index, &text) in (0..).zip(TEXTS) {
        interner
            .slot(text, hash(text))
            .get_or_insert((Symbol(index), hash(text)));
    }
    Mutex::new(interner)
});

fn hash(text: &str) -> u32 {
    FxBuildHasher.hash_one(text) as u32
}

const RECENT_SYMBOLS: usize = 1024;

thread_local! {
    /// By the hash of their texts. Most requests end here, so threads seldom meet at the lock.
    static RECENT: [Cell<Symbol>; RECENT_SYMBOLS] =
        const { [const { Cell::new(Symbol(0)) }; RECENT_SYMBOLS] };
}

impl Interner {
    /// Where a text is, or else where it would go.
    fn slot(&mut self, text: &str, hash: u32) -> &mut Option<(Symbol, u32)> {
        let mask = self.slots.len() - 1;
        let mut index = hash as usize & mask;
        while self.slots[index]
            .is_some_and(|(symbol, other)| other != hash || symbol.as_str() != text)
        {
            index = (index + 1) & mask;
        }
        &mut self.slots[index]
    }

    fn intern(&mut self, text: &str, hash: u32) -> Symbol {
        if let Some((symbol, _)) = *self.slot(text, hash) {
            return symbol;
        }
        if 2 * self.count as usize >= self.slots.len() {
            let wider = vec![None; 2 * self.slots.len()];
            for (symbol, hash) in std::mem::replace(&mut self.slots, wider)
                .into_iter()
                .flatten()
            {
                *self.slot(symbol.as_str(), hash) = Some((symbol, hash));
            }
        }
        let (symbol, text) = (Symbol(self.count), &*Box::leak(Box::from(text)));
        self.count = self
            .count
            .checked_add(1)
            .expect("memory ends before indices do");
        symbol.slot().get_or_init(|| text);
        *self.slot(text, hash) = Some((symbol, hash));
        symbol
    }
}

impl Symbol {
    pub fn intern(text: &str) -> Symbol {
        RECENT.with(|recent| {
            let hash = hash(text);
            let recent = &recent[hash as usize % RECENT_SYMBOLS];
            if recent.get().as_str() != text {
                let mut interner = INTERNER.lock().unwrap_or_else(PoisonError::into_inner);
                recent.set(interner.intern(text, hash));
            }
            recent.get()
        })
    }

    /// Where the text of a symbol that is not in `TEXTS` is kept.
    fn slot(self) -> &'static OnceLock<&'static str> {
        let position = self.0 as usize - TEXTS.len() + (1 << FIRST_BLOCK_BITS);
        let size = 1 << position.ilog2();
        let block = &BLOCKS[(position.ilog2() - FIRST_BLOCK_BITS) as usize];
        &block.get_or_init(|| vec![OnceLock::new(); size].into())[position - size]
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
        match TEXTS.get(self.0 as usize) {
            Some(text) => text,
            None => self.slot().get().expect("a symbol is made with its text"),
        }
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
