//! The structure of local functions: splits `rec` groups into strongly connected
//! components, and turns functions that are only tail-called into join points.

use crate::unit::Version;
use lazyvm_demand::order::components;
use lazyvm_fleet::var_atoms;
use lazyvm_fleet::{
    Atom, Binding, Body, Function, Join, Label, Object, Renamer, Stmt, Supply, Tail, Var, Vars,
};
use rustc_hash::FxHashMap;

/// Replaces each `rec` among `stmts` by its components, dependencies first. With `loops`,
/// a component that recurses only by tail calls becomes plain functions around a loop.
/// Yields whether that happened.
pub fn split(
    stmts: &mut Vec<Stmt>,
    supply: &mut Supply,
    versions: &[Version],
    mentions: &mut Mentions,
    loops: bool,
) -> bool {
    let mut looped = false;
    for stmt in std::mem::take(stmts) {
        let Stmt::Rec(group) = stmt else {
            stmts.push(stmt);
            continue;
        };
        let edges = mentions.take(&group, versions);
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

/// Which members of a `rec` group mention which. The walk of one group serves all those
/// inside it too, so nesting is not quadratic.
#[derive(Default)]
pub struct Mentions {
    /// For each member, the index in its group of the member that each of its mentions names.
    found: FxHashMap<Var, Vec<u32>>,
    /// The members of the groups being walked: a position in `open`, and an index in the group.
    members: FxHashMap<Var, (usize, u32)>,
    /// For each of those groups, the mentions so far by the member being walked.
    open: Vec<Vec<u32>>,
}

impl Mentions {
    /// The edges of `group`, which must not have changed since a group around it was taken.
    fn take(&mut self, group: &[Binding], versions: &[Version]) -> Vec<Vec<u32>> {
        if group
            .iter()
            .any(|binding| !self.found.contains_key(&binding.var))
        {
            self.group(group);
        }
        let mut edges: Vec<_> = (group.iter())
            .map(|binding| self.found.remove(&binding.var).expect("it was walked"))
            .collect();
        // A version that still calls its original stays beside it, for such calls to find.
        for (original, binding) in (0..).zip(group) {
            for link in versions_of(versions, binding.var) {
                if let Some(version) = group.iter().position(|other| other.var == link.version)
                    && edges[version].contains(&original)
                {
                    edges[original as usize].push(version as u32);
                }
            }
        }
        edges
    }

    fn group(&mut self, group: &[Binding]) {
        let level = self.open.len();
        self.members.extend(
            (0..)
                .zip(group)
                .map(|(index, binding)| (binding.var, (level, index))),
        );
        for binding in group {
            self.open.push(Vec::new());
            match &binding.object {
                Object::Con(_, fields) => fields.iter().for_each(|field| self.note(field)),
                Object::Fun(function) => self.body(&function.body),
                Object::Thunk(thunk) => self.body(&thunk.body),
            }
            self.found
                .extend(self.open.pop().map(|edges| (binding.var, edges)));
        }
        for binding in group {
            self.members.remove(&binding.var);
        }
    }

    fn body(&mut self, body: &Body) {
        for stmt in &body.stmts {
            if let Stmt::Rec(group) = stmt {
                self.group(group);
            } else {
                stmt.atoms(&mut |atom| self.note(atom));
                stmt.children(&mut |inner| self.body(inner));
            }
        }
        body.tail.atoms(&mut |atom| self.note(atom));
        body.tail.branches(&mut |branch| self.body(branch));
    }

    fn note(&mut self, atom: &Atom) {
        if let Some(&(level, index)) = atom.as_var().and_then(|var| self.members.get(&var)) {
            self.open[level].push(index);
        }
    }
}

/// The links from `original`, among `versions` that are in the order of their originals.
pub fn versions_of(versions: &[Version], original: Var) -> impl Iterator<Item = &Version> {
    let first = versions.partition_point(|link| link.original.index() < original.index());
    versions[first..]
        .iter()
        .take_while(move |link| link.original == original)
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

/// Declares a loop right before the jump that enters it, so that it can see the arguments, and
/// needs no parameter for one that never changes.
pub fn sink_loop(body: &mut Body) {
    if let Tail::Jump(label, _) = body.tail
        && let Some(at) = body.stmts.iter().rposition(|it| !it.joins().is_empty())
        && matches!(&body.stmts[at], Stmt::Loop(joins) if joins.iter().any(|it| it.label == label))
    {
        body.stmts[at..].rotate_left(1);
    }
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

/// Gives fresh names to all that a body binds, and puts `values` in place of `vars`.
pub fn copy_of(mut body: Body, vars: &[Var], values: &[Atom], supply: &mut Supply) -> Body {
    let mut renamer = Renamer::continuing(*supply);
    (body.free_vars(vars).into_iter()).for_each(|it| renamer.substitute(it, it.into()));
    (vars.iter().zip(values)).for_each(|(&var, &value)| renamer.substitute(var, value));
    (body.free_labels().into_iter()).for_each(|it| renamer.redirect(it, it));
    renamer.body(&mut body);
    *supply = renamer.supply;
    body
}
