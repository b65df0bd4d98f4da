//! Cuts a unit for tier 2 out of a running program.
//!
//! Note [Facts in a unit]
//! The heap holds objects that lower tiers built, so a fact about the whole
//! program need not be true of them. A unit avoids the question: its roots are
//! exported, so whatever comes in is unknown and whatever goes out escapes. All
//! else that it calls is a private copy, which only the unit's own code reaches,
//! and there every fact holds. Top-level thunks are not copied, since their
//! values are shared with the rest of the program.

use lazyvm_fleet::{Atom, Def, Global, GlobalId, Program, Supply};
use rustc_hash::FxHashMap;

/// Past this many statements, further functions stay outside the unit.
const UNIT_SIZE: usize = 30_000;

/// The roots must be functions.
pub fn extract(program: &Program, roots: &[GlobalId]) -> Program {
    let mut unit = Program {
        names: program.names.clone(),
        positions: program.positions.clone(),
        passes: program.passes,
        ..Program::default()
    };
    let mut members = roots.to_vec();
    let mut ids: FxHashMap<GlobalId, GlobalId> =
        roots.iter().copied().zip((0..).map(GlobalId)).collect();
    let mut size = 0;
    while let Some(&member) = members.get(unit.globals.len()) {
        let (original, is_root) = (&program[member], unit.globals.len() < roots.len());
        let copied = match &original.def {
            Def::Fun(_) => is_root || size < UNIT_SIZE,
            Def::Con(..) | Def::Integer(_) => true,
            Def::Thunk(_) | Def::Bytes(_) | Def::Extern(_) => false,
        };
        let mut global = if copied {
            Global {
                exported: is_root,
                ..original.clone()
            }
        } else {
            Global::new(
                original.name.clone(),
                Def::Extern(original.def.signature()),
                Supply::default(),
            )
        };
        size += global.def.body().map_or(0, |body| body.size());
        let mut include = |id: &mut GlobalId| {
            *id = *ids.entry(*id).or_insert_with(|| {
                members.push(*id);
                GlobalId(members.len() as u32 - 1)
            });
        };
        global.def.all_atoms_mut(&mut |atom| {
            if let Atom::Global(id) = atom {
                include(id);
            }
        });
        global.hints.fusible.iter_mut().for_each(include);
        unit.add(global);
    }
    unit
}
