//! The side tables of a program: names and source positions. Neither affects
//! what a program computes.

use rustc_hash::FxHashMap;
use std::sync::Arc;

/// An entry of [`Names`]. The default is the empty name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct NameId(pub u32);

/// Interned names of constructors and source files.
#[derive(Clone, Debug)]
pub struct Names {
    texts: Vec<Arc<str>>,
    ids: FxHashMap<Arc<str>, NameId>,
}

impl Default for Names {
    fn default() -> Names {
        let mut names = Names {
            texts: Vec::new(),
            ids: FxHashMap::default(),
        };
        names.intern("");
        names
    }
}

impl Names {
    pub fn intern(&mut self, text: &str) -> NameId {
        if let Some(&id) = self.ids.get(text) {
            return id;
        }
        let id = NameId(self.texts.len() as u32);
        let text: Arc<str> = text.into();
        self.texts.push(text.clone());
        self.ids.insert(text, id);
        id
    }

    pub fn get(&self, id: NameId) -> Option<&str> {
        self.texts.get(id.0 as usize).map(|text| &**text)
    }
}

/// An entry of [`Positions`]. The default is [`Pos::NONE`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Pos(pub u32);

impl Pos {
    pub const NONE: Pos = Pos(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    pub file: NameId,
    pub line: u32,
    pub column: u32,
    /// The call that this code was inlined into. Always an earlier entry.
    pub inlined_at: Pos,
}

/// Interned source positions.
#[derive(Clone, Debug, Default)]
pub struct Positions {
    entries: Vec<Position>,
    ids: FxHashMap<Position, Pos>,
}

impl Positions {
    pub fn intern(&mut self, position: Position) -> Pos {
        *self.ids.entry(position).or_insert_with(|| {
            self.entries.push(position);
            Pos(self.entries.len() as u32)
        })
    }

    pub fn get(&self, pos: Pos) -> Option<Position> {
        self.entries.get((pos.0 as usize).checked_sub(1)?).copied()
    }

    /// The entries, from `Pos(1)` on.
    pub fn iter(&self) -> impl Iterator<Item = Position> {
        self.entries.iter().copied()
    }

    /// The position of code at `inner` once it is inlined into the call at `site`.
    /// The chain keeps its two ends, the code's own line and the outermost call,
    /// so that the table does not grow with the depth of inlining.
    pub fn inlined(&mut self, inner: Pos, site: Pos) -> Pos {
        let Some(position) = self.get(inner) else {
            return site;
        };
        let inlined_at = match self.get(site) {
            Some(outer) if outer.inlined_at != Pos::NONE => outer.inlined_at,
            Some(_) => site,
            None => return inner,
        };
        self.intern(Position {
            inlined_at,
            ..position
        })
    }
}
