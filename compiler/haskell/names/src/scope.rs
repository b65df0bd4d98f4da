//! Nested scopes of local variables, or of type variables.
//!
//! Entries form a stack, and each remembers the one that it shadows, so entering,
//! finding and leaving all take constant time for each name.

use lazyvm_syntax::ast::Fixity;
use lazyvm_syntax::{Local, Span, Symbol};
use rustc_hash::FxHashMap;

use crate::stages::Context;

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub local: Local,
    pub span: Span,
    pub fixity: Fixity,
    /// While the bindings that bind it are being renamed: their index in `Renamer::uses`.
    pub level: Option<usize>,
    pub context: Context,
    shadowed: Option<usize>,
}

/// A state of a `Scope` to return to.
#[derive(Clone, Copy)]
pub(crate) struct Mark(usize);

#[derive(Default)]
pub(crate) struct Scope {
    /// That of new entries. See Note [Stages].
    pub context: Context,
    entries: Vec<Entry>,
    innermost: FxHashMap<Symbol, usize>,
}

impl Scope {
    pub fn mark(&self) -> Mark {
        Mark(self.entries.len())
    }

    pub fn push(&mut self, local: Local, span: Span) {
        let shadowed = self.innermost.insert(local.name, self.entries.len());
        self.entries.push(Entry {
            local,
            span,
            fixity: Fixity::default(),
            level: None,
            context: self.context,
            shadowed,
        });
    }

    /// Forgets all that was pushed since `mark`.
    pub fn leave(&mut self, mark: Mark) {
        for entry in self.entries.drain(mark.0..).rev() {
            match entry.shadowed {
                Some(index) => self.innermost.insert(entry.local.name, index),
                None => self.innermost.remove(&entry.local.name),
            };
        }
    }

    /// Takes `names` out of scope, until `reveal` is given the result.
    pub fn hide(&mut self, names: impl Iterator<Item = Symbol>) -> Vec<(Symbol, usize)> {
        names
            .filter_map(|name| self.innermost.remove_entry(&name))
            .collect()
    }

    pub fn reveal(&mut self, hidden: Vec<(Symbol, usize)>) {
        self.innermost.extend(hidden);
    }

    pub fn get(&self, name: Symbol) -> Option<&Entry> {
        self.innermost.get(&name).map(|&index| &self.entries[index])
    }

    /// The entry for `name`, if it was pushed since `mark`.
    pub fn get_since(&mut self, mark: Mark, name: Symbol) -> Option<&mut Entry> {
        self.innermost
            .get(&name)
            .filter(|&&index| index >= mark.0)
            .map(|&index| &mut self.entries[index])
    }

    pub fn since(&mut self, mark: Mark) -> &mut [Entry] {
        &mut self.entries[mark.0..]
    }

    /// The variables that are not shadowed, innermost first.
    pub fn visible(&self) -> Vec<Local> {
        let entries = self.entries.iter().enumerate().rev();
        let visible =
            entries.filter(|(index, it)| self.innermost.get(&it.local.name) == Some(index));
        visible.map(|(_, entry)| entry.local).collect()
    }

    pub fn names(&self) -> impl Iterator<Item = Symbol> {
        self.entries.iter().map(|entry| entry.local.name)
    }
}
