//! Finds the descriptions of tagged records in a linked program, and keeps them out of its loops.
//! See Note [Tagged records].

use lazyvm_fleet::{Atom, Body, Con, Def, GlobalId, Label, Op, Pos, Program, Stmt, Tail, Var};
use lazyvm_interface::record::Layout;
use rustc_hash::FxHashMap;

pub const DESCRIPTION: Con = Con {
    ints: 1,
    ..Con::boxed(0, 1)
};

/// The keys, if the global is a description.
pub fn keys_of(program: &Program, id: GlobalId) -> Option<Vec<i64>> {
    if let Def::Con(con, fields) = &program[id].def
        && *con == DESCRIPTION
        && let [Atom::Global(keys), Atom::Int(digest)] = fields[..]
        && let Def::Bytes(keys) = &program[keys].def
    {
        let keys = keys.as_chunks().0.iter();
        let keys = Vec::from_iter(keys.map(|&bytes| i64::from_le_bytes(bytes)));
        return (keys.is_sorted() && Layout::of_keys(&keys).digest() == digest).then_some(keys);
    }
    None
}

/// What the jumps pass for one parameter of a loop.
#[derive(Clone, Copy, PartialEq)]
enum Passed {
    Nothing,
    Description(GlobalId),
    Other,
}

/// A loop that builds a record in each round, and is given it in pieces, is also given its
/// description. That is always the same, so the parameter can go.
pub fn hoist_descriptions(program: &mut Program) {
    let mut first = FxHashMap::default();
    // Other constants can look like the description of the empty record.
    let found = (program.ids()).filter_map(|id| Some((id, keys_of(program, id)?)));
    let found = found.filter(|(_, keys)| !keys.is_empty());
    let same = FxHashMap::from_iter(found.map(|(id, keys)| (id, *first.entry(keys).or_insert(id))));
    if same.is_empty() {
        return;
    }
    for body in program
        .globals
        .iter_mut()
        .filter_map(|it| it.def.body_mut())
    {
        let loops = survey(body, &same);
        let keeps = |label, index: usize| {
            (loops.get(&label)).is_none_or(|it| !matches!(it[index].1, Passed::Description(_)))
        };
        body.all_bodies_mut(&mut |body| {
            for join in body.stmts.iter_mut().flat_map(Stmt::joins_mut) {
                for &(param, passed) in loops.get(&join.label).into_iter().flatten() {
                    if let Passed::Description(id) = passed {
                        join.params.retain(|other| *other != param);
                        let constant = Stmt::bind(param, Op::Move(id.into()), Pos::NONE);
                        join.body.stmts.insert(0, constant);
                    }
                }
            }
            if let Tail::Jump(label, args) = &mut body.tail {
                let kept = (0..args.len()).filter(|&index| keeps(*label, index));
                *args = kept.map(|index| args[index]).collect();
            }
        });
    }
}

/// `same` leads from each description to the first of its shape.
fn survey(
    body: &Body,
    same: &FxHashMap<GlobalId, GlobalId>,
) -> FxHashMap<Label, Vec<(Var, Passed)>> {
    let mut loops: FxHashMap<Label, Vec<_>> = FxHashMap::default();
    // A loop is declared before its jumps are met.
    body.all_bodies(&mut |body| {
        let declared = body.stmts.iter().filter(|it| matches!(it, Stmt::Loop(_)));
        for join in declared.flat_map(Stmt::joins) {
            let params = join.params.iter().map(|&param| (param, Passed::Nothing));
            loops.insert(join.label, params.collect());
        }
        let Tail::Jump(label, args) = &body.tail else {
            return;
        };
        for ((param, passed), &arg) in loops.get_mut(label).into_iter().flatten().zip(args) {
            let now = match arg {
                Atom::Var(var) if var == *param => continue,
                Atom::Global(id) if let Some(&first) = same.get(&id) => Passed::Description(first),
                _ => Passed::Other,
            };
            *passed = match *passed == Passed::Nothing || *passed == now {
                true => now,
                false => Passed::Other,
            };
        }
    });
    loops
}
