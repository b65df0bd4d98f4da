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

    /// A position, and then the calls that it was inlined into.
    pub fn chain(&self, pos: Pos) -> impl Iterator<Item = Position> {
        std::iter::successors(self.get(pos), |at| self.get(at.inlined_at))
    }

    /// The position of code at `inner` once it is inlined into the call at `site`. So that the
    /// table does not grow with the depth of inlining, the chain keeps only the code's own line,
    /// the user's nearest line, and the outermost call.
    pub fn inlined(&mut self, names: &Names, inner: Pos, site: Pos) -> Pos {
        let (Some(own), Some(call)) = (self.get(inner), self.get(site)) else {
            return if site == Pos::NONE { inner } else { site };
        };
        let (mut inlined_at, mut next) = (site, call.inlined_at);
        while let Some(outer) = self.get(next) {
            (inlined_at, next) = (next, outer.inlined_at);
        }
        let is_users = |at: &Position| !names.get(at.file).is_some_and(is_library);
        if !is_users(&own) {
            let nearest = self.chain(inner).chain(self.chain(site)).find(is_users);
            if let Some(user) = nearest.filter(|&user| Some(user) != self.get(inlined_at)) {
                inlined_at = self.intern(Position { inlined_at, ..user });
            }
        }
        self.intern(Position { inlined_at, ..own })
    }
}

/// Starts the name of a file whose costs are charged to the code that uses it.
pub const LIBRARY_PREFIX: &str = "lib:";

fn is_library(file: &str) -> bool {
    file.starts_with(LIBRARY_PREFIX) || file.starts_with(crate::link::BORROWED)
}

/// A position that needs no table.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place {
    pub file: Arc<str>,
    pub line: u32,
    pub column: u32,
}

impl Place {
    pub fn is_library(&self) -> bool {
        is_library(&self.file)
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

impl crate::Program {
    /// A position, and then the calls that it was inlined into.
    pub fn places(&self, pos: Pos) -> impl Iterator<Item = Place> {
        self.positions.chain(pos).filter_map(|at| {
            Some(Place {
                file: self.names.texts.get(at.file.0 as usize)?.clone(),
                line: at.line,
                column: at.column,
            })
        })
    }

    /// The nearest of [`Program::places`](crate::Program::places) that is not the library's.
    pub fn users_place(&self, pos: Pos) -> Option<Place> {
        self.places(pos).find(|place| !place.is_library())
    }
}
