//! Finds the shared work that yields a list or a tree which may outlive its user. See Note [Readers].

use super::endless::Lists;
use super::readers::{List, Recipe, made};
use super::region::{Region, Shared};
use super::usage::Place;
use lazyvm_fleet::{
    Binding, Body, Effect, GlobalId, Object, Op, Program, Rep, Stmt, Supply, Tail, Var, Vars,
    Yields,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// A list that mentions more variables is shared as it is.
const MOST_INPUTS: usize = 32;
/// How many of the lists and functions that are bound before a list its recipe may copy.
const MOST_EARLIER: usize = 64;

/// Keeps only the work that a memo cell may share.
pub fn drop_trees(program: &Program, id: GlobalId, shared: &mut Vec<Shared>) {
    let Some((body, lists)) = lists_of(program, id, shared) else {
        return;
    };
    let mut returns_tree = FxHashSet::default();
    body.all_bodies(&mut |body| {
        if matches!(&body.tail, Tail::Call(call, _) if lists.call_yields(call) == Yields::Tree) {
            returns_tree.insert(Place::of(body));
        }
    });
    shared.retain(|it| {
        // No reader can stand for what a loop leaves, so there an endless list counts too.
        let least = match it.region {
            Region::TailCall(place, _) => return !returns_tree.contains(&place),
            Region::Loop(_) => Yields::Endless,
            _ => Yields::Tree,
        };
        !results(it).any(|var| lists.yields(var) >= least && lists.escapes(var))
    });
}

/// A recipe for each shared list that escapes, and the supply that their variables are from.
pub fn recipes(program: &Program, id: GlobalId, shared: &[Shared]) -> (Vec<Recipe>, Supply) {
    let supply = program[id].supply;
    let Some((body, lists)) = lists_of(program, id, shared) else {
        return (Vec::new(), supply);
    };
    let (mut bound, mut returned) = (FxHashSet::default(), FxHashSet::default());
    for work in shared {
        match &work.region {
            Region::TailCall(place, results) if results[..] == [Rep::Val] => {
                returned.insert(*place);
            }
            Region::Binding(_) | Region::Group(_) => bound.extend(
                results(work).filter(|&it| lists.yields(it) != Yields::Other && lists.escapes(it)),
            ),
            _ => {}
        }
    }
    let mut finder = Finder {
        lists,
        indices: List::indices(body),
        bound,
        returned,
        supply,
        earlier: Vec::new(),
        found: Vec::new(),
    };
    finder.body(body);
    (finder.found, finder.supply)
}

fn lists_of<'p>(
    program: &'p Program,
    id: GlobalId,
    shared: &[Shared],
) -> Option<(&'p Body, Lists<'p>)> {
    let body = program[id].def.body()?;
    let watched = Vec::from_iter(shared.iter().flat_map(results));
    (shared.iter().any(|it| it.callee().is_none()))
        .then(|| (body, Lists::of(program, body, program[id].supply, &watched)))
}

/// The values that shared work binds.
fn results(work: &Shared) -> impl Iterator<Item = Var> {
    let vars = match &work.region {
        Region::Binding(var) => Vars::from_slice(&[*var]),
        Region::Group(vars) => vars.clone(),
        Region::Loop(it) => it.exits.iter().flat_map(|exit| exit.1.clone()).collect(),
        Region::TailCall(..) | Region::Call(..) => Vars::new(),
    };
    vars.into_iter().filter(|var| var.rep() == Rep::Val)
}

struct Finder<'p> {
    lists: Lists<'p>,
    indices: FxHashMap<Place, usize>,
    /// The lists that need a recipe.
    bound: FxHashSet<Var>,
    returned: FxHashSet<Place>,
    supply: Supply,
    /// The statements of this call or round that make lists or functions. A recipe runs them
    /// again, since keeping their lists would keep all that has been read of them.
    earlier: Vec<&'p Stmt>,
    found: Vec<Recipe>,
}

impl<'p> Finder<'p> {
    fn body(&mut self, body: &'p Body) {
        let outer = self.earlier.len();
        for stmt in &body.stmts {
            for var in binders(stmt) {
                if self.bound.contains(&var) {
                    self.add(List::Bound(var), stmt.clone(), var);
                }
            }
            for binding in stmt.bindings() {
                match &binding.object {
                    Object::Fun(function) => self.repeated(&function.body),
                    Object::Thunk(thunk) => self.body(&thunk.body),
                    Object::Con(..) => {}
                }
            }
            match stmt {
                Stmt::Loop(joins) => joins.iter().for_each(|it| self.repeated(&it.body)),
                Stmt::Join(join) => self.body(&join.body),
                _ if self.is_copied(stmt) => self.earlier.push(stmt),
                _ => {}
            }
        }
        if let Tail::Call(call, pos) = &body.tail
            && self.returned.contains(&Place::of(body))
            && self.lists.call_yields(call) != Yields::Other
        {
            let list = List::Returned(self.indices[&Place::of(body)]);
            let var = self.supply.var(Rep::Val);
            self.add(list, Stmt::bind(var, Op::Call(call.clone()), *pos), var);
        }
        for branch in body.tail.branch_list() {
            self.body(branch);
        }
        self.earlier.truncate(outer);
    }

    fn repeated(&mut self, body: &'p Body) {
        let outer = std::mem::take(&mut self.earlier);
        self.body(body);
        self.earlier = outer;
    }

    fn is_copied(&self, stmt: &Stmt) -> bool {
        let is_function = |it: &Binding| matches!(it.object, Object::Fun(_));
        let is_list = |var| self.lists.yields(var) != Yields::Other;
        match stmt {
            Stmt::Let {
                op: Op::Call(call), ..
            } if call.effect != Effect::Pure => false,
            Stmt::Let { .. } => binders(stmt).any(is_list),
            _ => stmt.bindings().iter().all(is_function) || binders(stmt).any(is_list),
        }
    }

    /// `last` binds `var`.
    fn add(&mut self, list: List, last: Stmt, var: Var) {
        let mut needed = FxHashSet::from_iter(inputs(&last));
        let mut stmts = vec![last];
        for &stmt in self.earlier.iter().rev().take(MOST_EARLIER) {
            if binders(stmt).any(|var| needed.contains(&var)) {
                needed.extend(inputs(stmt));
                stmts.push(stmt.clone());
            }
        }
        stmts.reverse();
        let body = made(stmts, var, &mut self.supply);
        if body.free_vars(&[]).len() <= MOST_INPUTS {
            let is_tree = false;
            self.found.push(Recipe {
                list,
                body,
                is_tree,
            });
        }
    }
}

fn binders(stmt: &Stmt) -> impl Iterator<Item = Var> {
    let results = match stmt {
        Stmt::Let { vars, .. } => &vars[..],
        _ => &[],
    };
    (results.iter().copied()).chain(stmt.bindings().iter().map(|it| it.var))
}

fn inputs(stmt: &Stmt) -> Vec<Var> {
    let (stmts, tail) = (vec![stmt.clone()], Tail::Unreachable);
    Body { stmts, tail }.free_vars(&[])
}
