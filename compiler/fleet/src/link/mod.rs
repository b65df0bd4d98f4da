//! Joins programs and archives into one program, by the names of globals.
//!
//! It works outward from the roots, so a global that is never reached is never
//! decoded or renumbered. If the parts verify, so does the result: the one thing
//! that a part assumes of another is a signature, and those are compared here.

mod import;
mod order;
mod prune;
mod references;

pub(crate) use import::BORROWED;
pub use import::{Importer, Use};

use crate::{Archive, Body, Def, Global, GlobalId, NameId, Pos, Position, Program, Signature};
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LinkError {
    #[error("`{0}` is defined twice")]
    Duplicate(Arc<str>),
    #[error("`{0}` is not defined")]
    UndefinedRoot(Arc<str>),
    #[error("`{name}` is not defined, and `{user}` uses it")]
    Undefined { name: Arc<str>, user: Arc<str> },
    #[error("`{0}` is defined with another signature than its `extern` declaration gives")]
    Signature(Arc<str>),
    #[error("more than one of the programs has an entry")]
    SeveralEntries,
}

/// Yields the archive that may define a name.
pub type Archives<'f, 'a> = dyn Fn(&str) -> Option<Archive<'a>> + 'f;

/// What to link, and what to keep.
#[derive(Default)]
#[must_use]
pub struct Linker<'a> {
    programs: Vec<Program>,
    archives: Option<Box<Archives<'a, 'a>>>,
    entry: Option<Arc<str>>,
    roots: Vec<Arc<str>>,
    keep_all: bool,
    extend_programs: bool,
    follow_fusible: bool,
    allow_undefined: bool,
}

impl<'a> Linker<'a> {
    pub fn new() -> Self {
        Linker::default()
    }

    pub fn program(self, program: Program) -> Self {
        self.programs([program])
    }

    pub fn programs(mut self, programs: impl IntoIterator<Item = Program>) -> Self {
        self.programs.extend(programs);
        self
    }

    /// Supplies the names that no program defines. Its own code keeps using its own globals.
    pub fn archive(self, archive: Archive<'a>) -> Self {
        self.archives(move |_| Some(archive))
    }

    /// As [`Self::archive`], for any number of them. No two may define one name.
    pub fn archives(mut self, find: impl Fn(&str) -> Option<Archive<'a>> + 'a) -> Self {
        self.archives = Some(Box::new(find));
        self
    }

    /// Without this, the entry is that of the program that has one.
    pub fn entry(mut self, name: &str) -> Self {
        self.entry = Some(name.into());
        self
    }

    /// Keeps and exports a global. Nothing else is exported, except under [`Self::keep_all`].
    pub fn root(mut self, name: &str) -> Self {
        self.roots.push(name.into());
        self
    }

    /// Keeps every definition of the programs, exported or not as it was.
    pub fn keep_all(mut self) -> Self {
        self.keep_all = true;
        self
    }

    /// The programs came from the same archives, whose code so uses the programs' copies.
    pub fn extend_programs(mut self) -> Self {
        self.extend_programs = true;
        self
    }

    /// Keeps what `fusible` hints name. Without this, a hint goes if its target does.
    pub fn follow_fusible(mut self) -> Self {
        self.follow_fusible = true;
        self
    }

    /// Leaves a name that nothing defines as an `Extern`.
    pub fn allow_undefined(mut self) -> Self {
        self.allow_undefined = true;
        self
    }

    pub fn link(self) -> Result<Program, LinkError> {
        Ok(self.link_with_summaries()?.0)
    }

    /// Also yields the summary that was stored with each global, which may be empty.
    pub fn link_with_summaries(mut self) -> Result<(Program, Vec<&'a [u8]>), LinkError> {
        let sources = self.programs.drain(..).map(Source::Program).collect();
        let mut link = Link {
            options: &self,
            sources,
            archives: FxHashMap::default(),
            lent: FxHashMap::default(),
            by_name: FxHashMap::default(),
            reached: Vec::new(),
            ids: FxHashMap::default(),
            names: FxHashMap::default(),
            positions: FxHashMap::default(),
            assumptions: Vec::new(),
            out: Program::default(),
        };
        let roots = link.reach_roots()?;
        link.import_all()?;
        link.check_assumptions()?;
        for id in roots {
            link.out[id].exported = true;
        }
        let summaries = link.reached.iter().map(|at| match link.sources[at.source] {
            Source::Program(_) => &[],
            Source::Archive(archive) => archive.summary(at.id),
        });
        Ok((link.out, summaries.collect()))
    }
}

enum Source<'a> {
    Program(Program),
    Archive(Archive<'a>),
}

impl Source<'_> {
    /// The name and signature of a global, if it is only declared here.
    fn declaration(&self, id: GlobalId) -> Option<(Arc<str>, Option<Signature>)> {
        let describe = |global: &Global| match &global.def {
            Def::Extern(signature) => Some((global.name.clone(), signature.clone())),
            _ => None,
        };
        match self {
            Source::Program(program) => describe(&program[id]),
            Source::Archive(archive) if archive.is_extern(id) => describe(&archive.global(id)),
            Source::Archive(_) => None,
        }
    }

    /// A definition can be taken only once.
    fn take(&mut self, id: GlobalId) -> Global {
        match self {
            Source::Program(program) => {
                let global = &mut program[id];
                let def = match &mut global.def {
                    Def::Extern(signature) => Def::Extern(signature.clone()),
                    def => std::mem::replace(def, Def::Thunk(Body::default())),
                };
                let name = global.name.clone();
                Global {
                    name,
                    def,
                    ..*global
                }
            }
            Source::Archive(archive) => archive.global(id),
        }
    }

    fn name(&self, name: NameId) -> Option<&str> {
        match self {
            Source::Program(program) => program.names.get(name),
            Source::Archive(archive) => archive.name(name),
        }
    }

    fn position(&self, pos: Pos) -> Option<Position> {
        match self {
            Source::Program(program) => program.positions.get(pos),
            Source::Archive(archive) => archive.position(pos),
        }
    }
}

/// Something as one source numbers it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Local<T> {
    source: usize,
    id: T,
}

struct Link<'l, 'a> {
    options: &'l Linker<'a>,
    /// The programs, and then the archives that have been met.
    sources: Vec<Source<'a>>,
    /// The index in `sources` of each archive, by its address.
    archives: FxHashMap<usize, usize>,
    /// The positions in each definition that others have borrowed from.
    lent: FxHashMap<Local<GlobalId>, Vec<Pos>>,
    /// The programs' definitions, and one declaration of each name that is left undefined.
    by_name: FxHashMap<Arc<str>, Local<GlobalId>>,
    /// Where each global of the result comes from. Those beyond `out` are the work list.
    reached: Vec<Local<GlobalId>>,
    ids: FxHashMap<Local<GlobalId>, GlobalId>,
    names: FxHashMap<Local<NameId>, NameId>,
    positions: FxHashMap<Local<Pos>, Pos>,
    /// What declarations say of the globals that they resolved to.
    assumptions: Vec<(GlobalId, Option<Signature>)>,
    out: Program,
}

impl Link<'_, '_> {
    /// Yields the roots to export.
    fn reach_roots(&mut self) -> Result<Vec<GlobalId>, LinkError> {
        let (mut kept, mut entries) = (Vec::new(), Vec::new());
        for (source, program) in self.sources.iter().enumerate() {
            let Source::Program(program) = program else {
                continue;
            };
            self.out.passes = self.out.passes.union(program.passes);
            entries.extend(program.entry.map(|id| program[id].name.clone()));
            for id in program
                .ids()
                .filter(|&id| !matches!(program[id].def, Def::Extern(_)))
            {
                let (name, local) = (&program[id].name, Local { source, id });
                if self.by_name.insert(name.clone(), local).is_some() {
                    return Err(LinkError::Duplicate(name.clone()));
                }
                kept.extend(self.options.keep_all.then_some(local));
            }
        }
        for local in kept {
            self.reach(local);
        }
        self.out.entry = match (&self.options.entry, &entries[..]) {
            (Some(name), _) | (None, [name]) => Some(self.reach_root(name)?),
            (None, []) => None,
            (None, _) => return Err(LinkError::SeveralEntries),
        };
        self.options
            .roots
            .iter()
            .map(|name| self.reach_root(name))
            .collect()
    }

    fn reach_root(&mut self, name: &Arc<str>) -> Result<GlobalId, LinkError> {
        let found = self
            .find(name)
            .ok_or_else(|| LinkError::UndefinedRoot(name.clone()))?;
        Ok(self.reach(found))
    }

    fn find(&mut self, name: &str) -> Option<Local<GlobalId>> {
        self.by_name.get(name).copied().or_else(|| {
            let archive = self.options.archives.as_ref()?(name)?;
            let id = archive.definition(name)?;
            let source = *self.archives.entry(archive.address()).or_insert_with(|| {
                self.sources.push(Source::Archive(archive));
                self.sources.len() - 1
            });
            Some(Local { source, id })
        })
    }

    fn reach(&mut self, definition: Local<GlobalId>) -> GlobalId {
        *self.ids.entry(definition).or_insert_with(|| {
            self.reached.push(definition);
            GlobalId(self.reached.len() as u32 - 1)
        })
    }

    /// Reaches what a mention refers to. Fails with the name, if nothing defines that.
    fn resolve(&mut self, mention: Local<GlobalId>) -> Result<GlobalId, Arc<str>> {
        if let Some(&id) = self.ids.get(&mention) {
            return Ok(id);
        }
        let Some((name, signature)) = self.sources[mention.source].declaration(mention.id) else {
            let copy = match self.sources[mention.source] {
                Source::Archive(archive) if self.options.extend_programs => {
                    self.by_name.get(archive.global_name(mention.id)).copied()
                }
                _ => None,
            };
            return Ok(self.reach(copy.unwrap_or(mention)));
        };
        let definition = match self.find(&name) {
            Some(definition) => definition,
            None if self.options.allow_undefined => *self.by_name.entry(name).or_insert(mention),
            None => return Err(name),
        };
        let id = self.reach(definition);
        self.ids.insert(mention, id);
        self.assumptions.push((id, signature));
        Ok(id)
    }

    fn import_all(&mut self) -> Result<(), LinkError> {
        let (follow_fusible, mut weak_hints) = (self.options.follow_fusible, Vec::new());
        while let Some(&Local { source, id }) = self.reached.get(self.out.globals.len()) {
            let mut global = self.import(source, id);
            let mut missing = None;
            let mut resolve = |id: &mut GlobalId| match self.resolve(Local { source, id: *id }) {
                Ok(resolved) => *id = resolved,
                Err(name) => missing = Some(name),
            };
            global.def.all_globals_mut(&mut resolve);
            if follow_fusible {
                global.hints.fusible.iter_mut().for_each(resolve);
            } else if let Some(id) = global.hints.fusible.take() {
                weak_hints.push((self.out.globals.len(), Local { source, id }));
            }
            if let Some(name) = missing {
                let user = global.name;
                return Err(LinkError::Undefined { name, user });
            }
            self.out.add(global);
        }
        for (index, mention) in weak_hints {
            let definition = match self.sources[mention.source].declaration(mention.id) {
                Some((name, _)) => self.find(&name),
                None => Some(mention),
            };
            self.out.globals[index].hints.fusible =
                definition.and_then(|d| self.ids.get(&d).copied());
        }
        Ok(())
    }

    /// Takes a global from its source, and renumbers its names and positions.
    fn import(&mut self, source: usize, id: GlobalId) -> Global {
        let mut global = self.sources[source].take(id);
        global.exported &= self.options.keep_all;
        if let Source::Archive(archive) = self.sources[source] {
            self.out.passes = self.out.passes.union(archive.passes());
            global.exported = false;
            // A program's global of the same name keeps it.
            if self
                .by_name
                .get(&global.name)
                .is_some_and(|other| other.source != source)
            {
                while self.find(&global.name).is_some() {
                    global.name = format!("{}'", global.name).into();
                }
                self.by_name
                    .insert(global.name.clone(), Local { source, id });
            }
        }
        global
            .def
            .all_cons_mut(&mut |con| con.name = self.name(source, con.name));
        global
            .def
            .all_positions_mut(&mut |pos| *pos = self.pos(source, *pos));
        global
    }

    fn name(&mut self, source: usize, id: NameId) -> NameId {
        *self.names.entry(Local { source, id }).or_insert_with(|| {
            self.out
                .names
                .intern(self.sources[source].name(id).unwrap_or_default())
        })
    }

    fn pos(&mut self, source: usize, id: Pos) -> Pos {
        if let Some(&known) = self.positions.get(&Local { source, id }) {
            return known;
        }
        let Some(position) = self.sources[source].position(id) else {
            return Pos::NONE;
        };
        let inlined_at = self.pos(source, position.inlined_at);
        let pos = self.place(source, position).map_or(inlined_at, |place| {
            self.out.positions.intern(Position {
                inlined_at,
                ..place
            })
        });
        self.positions.insert(Local { source, id }, pos);
        pos
    }

    /// The file, line and column that a position means. See Note [Borrowed positions].
    fn place(&mut self, source: usize, position: Position) -> Option<Position> {
        let file = self.sources[source].name(position.file)?;
        let Some(lender) = file.strip_prefix(BORROWED) else {
            let file = self.name(source, position.file);
            return Some(Position { file, ..position });
        };
        let lender = self.find(&Arc::<str>::from(lender))?;
        let Source::Archive(archive) = self.sources[lender.source] else {
            return None;
        };
        let positions = self.lent.entry(lender).or_insert_with(|| {
            let mut positions = Vec::new();
            (archive.global(lender.id).def).all_positions_mut(&mut |pos| positions.push(*pos));
            positions
        });
        let lent = *positions.get(position.line as usize)?;
        let pos = self.pos(lender.source, lent);
        self.out.positions.get(pos)
    }

    fn check_assumptions(&mut self) -> Result<(), LinkError> {
        // Of the declarations of a name that stays undefined, one with a signature says most.
        for (id, assumed) in &self.assumptions {
            if let Def::Extern(signature @ None) = &mut self.out[*id].def {
                signature.clone_from(assumed);
            }
        }
        for (id, assumed) in &self.assumptions {
            let actual = self.out[*id].def.signature();
            let holds = match assumed {
                Some(_) => actual == *assumed,
                None => actual.is_none_or(|signature| signature.is_uniform()),
            };
            if !holds {
                return Err(LinkError::Signature(self.out[*id].name.clone()));
            }
        }
        Ok(())
    }
}
