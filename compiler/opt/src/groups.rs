//! The structure of local functions: splits `rec` groups into strongly connected
//! components, and turns functions that are only tail-called into join points.

use crate::rename::var_atoms;
use crate::unit::Version;
use lazyvm_demand::order::components;
use lazyvm_fleet::{
    Atom, Binding, Body, Function, Join, Label, Object, Stmt, Supply, Tail, Var, Vars,
};
use rustc_hash::FxHashMap;

/// Replaces each `rec` among `stmts` by its components, dependencies first. With `loops`,
/// a component that recurses only by tail calls becomes plain functions around a loop.
/// Yields whether that happened.
pub fn split(
    stmts: &mut Vec<Stmt>,
    supply: &mut Supply,
    versions: &[Version],
    loops: bool,
) -> bool {
    let mut looped = false;
    for stmt in std::mem::take(stmts) {
        let Stmt::Rec(group) = stmt else {
            stmts.push(stmt);
            continue;
        };
        let edges = mentions(&group, versions);
        let mut bindings: Vec<_> = group.into_iter().map(Some).collect();
        let components = components(&edges);
        let mut component_of = vec![0; edges.len()];
        for (index, component) in components.iter().enumerate() {
            component
                .iter()
                .for_each(|&member| component_of[member as usize] = index);
        }
        for (index, component) in components.iter().enumerate() {
            let targets = component.iter().flat_map(|&member| &edges[member as usize]);
            let inner = targets
                .filter(|&&target| component_of[target as usize] == index)
                .count();
            let mut members: Vec<_> = component
                .iter()
                .filter_map(|&m| bindings[m as usize].take())
                .collect();
            if inner == 0 {
                stmts.extend(members.into_iter().map(Stmt::Alloc));
            } else if let [
                Binding {
                    var,
                    object: Object::Fun(function),
                    ..
                },
            ] = &mut members[..]
                && loops
                && tail_calls(function, Atom::Var(*var)) == inner
            {
                loopify(function, Atom::Var(*var), supply);
                stmts.extend(members.into_iter().map(Stmt::Alloc));
                looped = true;
            } else {
                stmts.push(Stmt::Rec(members));
            }
        }
    }
    looped
}

/// For each binding, the index of the member that each of its mentions names.
fn mentions(group: &[Binding], versions: &[Version]) -> Vec<Vec<u32>> {
    let index: FxHashMap<Var, u32> = group.iter().map(|binding| binding.var).zip(0..).collect();
    let mut edges = vec![Vec::new(); group.len()];
    for (binding, edges) in group.iter().zip(&mut edges) {
        let mut note = |atom: &Atom| edges.extend(atom.as_var().and_then(|var| index.get(&var)));
        match &binding.object {
            Object::Con(_, fields) => fields.iter().for_each(note),
            Object::Fun(function) => function.body.all_atoms(&mut note),
            Object::Thunk(thunk) => thunk.body.all_atoms(&mut note),
        }
    }
    // A version that still calls its original stays beside it, for such calls to find.
    for link in versions {
        if let (Some(&original), Some(&version)) =
            (index.get(&link.original), index.get(&link.version))
            && edges[version as usize].contains(&original)
        {
            edges[original as usize].push(version);
        }
    }
    edges
}

/// Visits the tails that end the function or thunk whose body this is.
pub fn exits(body: &Body, f: &mut impl FnMut(&Body)) {
    for join in body.stmts.iter().flat_map(Stmt::joins) {
        exits(&join.body, f);
    }
    body.tail.branches(&mut |branch| exits(branch, f));
    f(body);
}

fn exits_mut(body: &mut Body, f: &mut impl FnMut(&mut Tail)) {
    for join in body.stmts.iter_mut().flat_map(Stmt::joins_mut) {
        exits_mut(&mut join.body, f);
    }
    body.tail.branches_mut(&mut |branch| exits_mut(branch, f));
    f(&mut body.tail);
}

fn tail_calls(function: &Function, name: Atom) -> usize {
    let mut count = 0;
    exits(&function.body, &mut |body| {
        if let Tail::Call(call, _) = &body.tail {
            count += usize::from(call.callee == name && call.args.len() == function.params.len());
        }
    });
    count
}

/// Makes the known tail calls that `function` has of `name`, which is itself, into a loop.
pub fn loopify(function: &mut Function, name: Atom, supply: &mut Supply) {
    let label = supply.label();
    let mut body = std::mem::take(&mut function.body);
    exits_mut(&mut body, &mut |tail| {
        if let Tail::Call(call, _) = tail
            && call.callee == name
            && call.args.len() == function.params.len()
        {
            *tail = Tail::Jump(label, std::mem::take(&mut call.args));
        }
    });
    let outer: Vars = function
        .params
        .iter()
        .map(|param| supply.var(param.rep()))
        .collect();
    function.body.tail = Tail::Jump(label, var_atoms(&outer));
    let params = std::mem::replace(&mut function.params, outer);
    function.body.stmts.push(Stmt::Loop(vec![Join {
        label,
        params,
        body,
    }]));
}

/// Makes join points of `functions`, whose uses are all known tail calls from the
/// function or thunk that binds them.
pub fn contify(body: &mut Body, functions: &[Var], supply: &mut Supply) {
    let labels: FxHashMap<Var, Label> = functions.iter().map(|&f| (f, supply.label())).collect();
    body.all_bodies_mut(&mut |body| {
        for stmt in &mut body.stmts {
            if let Stmt::Alloc(Binding {
                var,
                object: Object::Fun(function),
                ..
            }) = stmt
                && let Some(&label) = labels.get(var)
            {
                *stmt = Stmt::Join(Join {
                    label,
                    params: std::mem::take(&mut function.params),
                    body: std::mem::take(&mut function.body),
                });
            }
        }
        if let Tail::Call(call, _) = &mut body.tail
            && let Some(&label) = call.callee.as_var().and_then(|var| labels.get(&var))
        {
            body.tail = Tail::Jump(label, std::mem::take(&mut call.args));
        }
    });
}

pub fn into_bindings(stmt: Stmt) -> Vec<Binding> {
    match stmt {
        Stmt::Alloc(binding) => vec![binding],
        Stmt::Rec(group) => group,
        _ => Vec::new(),
    }
}
