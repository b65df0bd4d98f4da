//! Brings the static parts of other modules into one that is being optimised, a global at a
//! time, and keeps a list of what it was asked for.
//!
//! Note [Borrowed positions]
//! An edit that only moves a function to another line should not touch the modules that
//! inlined it. So imported code does not have its positions, but stand-ins that say "the
//! Nth position in that function". The linker looks them up.

use super::Archives;
use crate::{Def, Global, GlobalId, Inline, Pos, Position, Program, Supply, bytecode};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Starts the file name of a stand-in, and no path. The name of the function follows.
pub(crate) const BORROWED: char = '\0';

/// Something that a module has learnt of another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Use {
    pub name: Arc<str>,
    /// It asked for the definition, and not only for the signature and the hints.
    pub definition: bool,
}

pub struct Importer<'f, 'a> {
    archives: &'f Archives<'f, 'a>,
    ids: FxHashMap<Arc<str>, GlobalId>,
    uses: Vec<Use>,
}

impl<'f, 'a> Importer<'f, 'a> {
    /// Gives each extern of `program` the signature and the hints that its module offers.
    pub fn new(program: &mut Program, archives: &'f Archives<'f, 'a>) -> Self {
        let externs: Vec<_> = (program.ids().zip(&program.globals))
            .filter(|(_, global)| matches!(global.def, Def::Extern(_)))
            .map(|(id, global)| (global.name.clone(), id))
            .collect();
        let mut importer = Importer {
            archives,
            ids: externs.iter().cloned().collect(),
            uses: Vec::new(),
        };
        for (name, id) in externs {
            importer.declare(program, id);
            let definition = false;
            importer.uses.push(Use { name, definition });
        }
        importer
    }

    /// Replaces an extern by its definition, if that is static. This may add further externs.
    pub fn define(&mut self, program: &mut Program, id: GlobalId) {
        let name = program[id].name.clone();
        self.uses.push(Use {
            name: name.clone(),
            definition: true,
        });
        let Some(archive) = (self.archives)(&name) else {
            return;
        };
        let Some(there) = archive
            .definition(&name)
            .filter(|&id| archive.is_static(id))
        else {
            return;
        };
        let Global {
            mut def, supply, ..
        } = archive.global(there);
        def.all_globals_mut(&mut |id| *id = self.mention(program, archive.global_name(*id)));
        def.all_cons_mut(&mut |con| {
            con.name = (program.names).intern(archive.name(con.name).unwrap_or_default())
        });
        let (file, mut line) = (program.names.intern(&format!("{BORROWED}{name}")), 0);
        def.all_positions_mut(&mut |pos| {
            if *pos != Pos::NONE {
                *pos = program.positions.intern(Position {
                    file,
                    line,
                    column: 0,
                    inlined_at: Pos::NONE,
                });
            }
            line += 1;
        });
        (program[id].def, program[id].supply) = (def, supply);
    }

    /// All that it has been asked, in order.
    pub fn into_uses(self) -> Vec<Use> {
        self.uses
    }

    /// All that a use would learn now, as bytes that are equal only if that is.
    pub fn answer(archives: &'f Archives<'f, 'a>, used: &Use) -> Vec<u8> {
        let mut program = Program::default();
        let mut importer = Importer::new(&mut program, archives);
        let id = importer.mention(&mut program, &used.name);
        if used.definition {
            importer.define(&mut program, id);
        }
        bytecode::encode(&program)
    }

    fn mention(&mut self, program: &mut Program, name: &str) -> GlobalId {
        if let Some(&id) = self.ids.get(name) {
            return id;
        }
        let id = program.add(Global::new(name, Def::Extern(None), Supply::default()));
        self.ids.insert(program[id].name.clone(), id);
        self.declare(program, id);
        id
    }

    fn declare(&mut self, program: &mut Program, id: GlobalId) {
        let name = program[id].name.clone();
        let Some((archive, there)) =
            (self.archives)(&name).and_then(|archive| Some((archive, archive.definition(&name)?)))
        else {
            return;
        };
        let (mut hints, signature) = archive.declaration(there);
        hints.fusible =
            (hints.fusible).map(|twin| self.mention(program, archive.global_name(twin)));
        // The number of its parameters is part of a body that is to stay hidden.
        let signature = signature.filter(|it| hints.inline != Inline::Never || !it.is_uniform());
        let signature = signature.or(program[id].def.signature());
        (program[id].def, program[id].hints) = (Def::Extern(signature), hints);
    }
}
