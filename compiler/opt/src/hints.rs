//! Hints that state a law may be wrong, but acting on one must leave a program that verifies.

use lazyvm_fleet::{Def, GlobalId, Program, Role};

/// Drops the laws of each global that is not of a form that they could be true of.
pub fn drop_unfit(program: &mut Program) {
    for id in program.ids() {
        let mut hints = program[id].hints;
        if !hints.dictionary && hints.role.is_none() && hints.fusible.is_none() {
            continue;
        }
        let is_value = |id: GlobalId| program[id].def.signature().is_none_or(|s| s.is_uniform());
        hints.dictionary &= is_value(id);
        hints.fusible = hints.fusible.filter(|&to| is_value(id) && is_value(to));
        hints.role = hints.role.filter(|role| match role {
            Role::Memo => matches!(program[id].def, Def::Thunk(_) | Def::Extern(None)),
            _ => is_value(id),
        });
        program[id].hints = hints;
    }
}
