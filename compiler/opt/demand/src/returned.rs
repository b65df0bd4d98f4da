//! Finds the parameters through which recursion goes on in constant space.
//!
//! In `f i = pick i (f (i - 1))`, where `pick` only returns its second argument, each thunk is
//! evaluated in tail position. If the caller evaluated it first, each would take a frame.

use crate::block::own_bodies;
use crate::order::Group;
use lazyvm_fleet::{Atom, Body, Def, GlobalId, Object, Program, Stmt, Tail, Var};
use rustc_hash::FxHashSet;

/// The parameters that are only returned, and that a tail call gives a recursive call for.
pub fn delayed_recursions(program: &Program, groups: &[Group]) -> FxHashSet<(GlobalId, Var)> {
    let mut given = FxHashSet::default();
    for group in groups {
        let members = FxHashSet::from_iter(group.members.iter().copied());
        for body in group
            .members
            .iter()
            .filter_map(|&id| program[id].def.body())
        {
            body.all_bodies(&mut |body| given.extend(recursive_arguments(body, &members)));
        }
    }
    let param = |(id, index): (GlobalId, usize)| {
        let Def::Fun(function) = &program[id].def else {
            return None;
        };
        let param = *function.params.get(index)?;
        is_only_returned(&function.body, param).then_some((id, param))
    };
    given.into_iter().filter_map(param).collect()
}

/// The callee of a tail call, with the index of each argument that is a thunk of one more.
fn recursive_arguments(body: &Body, group: &FxHashSet<GlobalId>) -> Vec<(GlobalId, usize)> {
    let (Tail::Call(call, _), mut found) = (&body.tail, Vec::new()) else {
        return Vec::new();
    };
    for binding in body.stmts.iter().flat_map(Stmt::bindings) {
        if let (Atom::Global(callee), Object::Thunk(thunk)) = (call.callee, &binding.object)
            && let Some(index) = call.args.iter().position(|&it| it == binding.var.into())
        {
            own_bodies(&thunk.body, &mut |inner| match &inner.tail {
                Tail::Call(call, _) if !matches!(call.callee, Atom::Global(id) if !group.contains(&id)) => {
                    found.push((callee, index))
                }
                _ => {}
            });
        }
    }
    found
}

fn is_only_returned(body: &Body, param: Var) -> bool {
    let (mut uses, mut returns) = (0, 0);
    body.all_atoms(&mut |&atom| uses += usize::from(atom == param.into()));
    own_bodies(body, &mut |body| {
        returns += usize::from(matches!(body.tail, Tail::Eval(atom, _) if atom == param.into()));
    });
    uses == returns
}
