//! Finds the constants that grow as they are read, before they are shared. See Note [Readers].

use super::endless::Lists;
use super::readers::{List, Readers, Recipe, made};
use super::usage::Place;
use super::work::{Closures, Costs, Work};
use crate::clones::FreshNames;
use crate::survey::Survey;
use crate::{memo, streams};
use lazyvm_fleet::{
    Atom, Binding, Body, Call, Effect, GlobalId, Object, Op, Pass, Program, Rep, Stmt, Supply,
    Tail, Var, Yields,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// Which lists get readers.
#[derive(Clone, Copy, Debug)]
pub enum Streams {
    /// Those that full laziness would share.
    Heavy,
    /// Those that would become memos too.
    NotCheap,
}

impl Streams {
    pub fn shared_by(self) -> Pass {
        match self {
            Streams::Heavy => Pass::FullLaziness,
            Streams::NotCheap => Pass::Simplify,
        }
    }
}

/// Needs the hints that [`super::mark_lists`] gives.
pub fn add_readers(program: &mut Program, names: &mut FreshNames, streams: Streams) {
    let (mut costs, mut readers) = (None, Readers::default());
    let mut chosen = Vec::new();
    for id in program.ids() {
        let Some(found) = constant_lists(program, id) else {
            continue;
        };
        let costs = costs.get_or_insert_with(|| Costs::of(program, false));
        let is_costly = |Recipe {
                             body: recipe,
                             is_tree,
                             ..
                         }: &Recipe| {
            let work = Closures::new(program, costs).body(recipe);
            let is_shared = *is_tree
                || is_knot(recipe)
                || match streams {
                    Streams::Heavy => work.is_heavy(),
                    Streams::NotCheap => !streams::has_cheap_cells(program, recipe),
                };
            is_shared && !work.has(Work::IMPURE) && !memo::has_opaque_call(program, recipe)
        };
        let (supply, mut lists) = found;
        lists.retain(is_costly);
        chosen.push((id, supply, lists));
    }
    for (id, supply, lists) in chosen.into_iter().filter(|it| !it.2.is_empty()) {
        program[id].supply = supply;
        readers.add(program, names, id, lists);
    }
}

/// Whether a list is defined by its own cells. Even cheap cells may then cost more and more.
fn is_knot(recipe: &Body) -> bool {
    let mut found = false;
    recipe.all_bodies(&mut |body| {
        let groups = body.stmts.iter().filter(|it| matches!(it, Stmt::Rec(_)));
        found |= (groups.flat_map(Stmt::bindings)).any(|it| matches!(it.object, Object::Thunk(_)));
    });
    found
}

/// Each endless constant list of a global, and each constant tree that escapes.
fn constant_lists(program: &Program, id: GlobalId) -> Option<(Supply, Vec<Recipe>)> {
    let (global, body) = (&program[id], program[id].def.body()?);
    let lists = Lists::of(program, body, global.supply, &[]);
    if !lists.leaks_endless {
        return None;
    }
    let mut survey = Survey::new(global.supply);
    survey.body(body);
    let mut finder = Finder {
        indices: List::indices(body),
        lists,
        survey,
        supply: global.supply,
        constants: Vec::new(),
        definitions: FxHashMap::default(),
        unused: FxHashSet::default(),
        found: Vec::new(),
    };
    finder.body(body, memo::may_repeat(program, id));
    let tree = |it: &Recipe| match it.list {
        List::Bound(var) if it.is_tree => Some(var),
        _ => None,
    };
    let trees = Vec::from_iter(finder.found.iter().filter_map(tree));
    if !trees.is_empty() {
        let lists = Lists::of(program, body, global.supply, &trees);
        (finder.found).retain(|it| tree(it).is_none_or(|var| lists.escapes(var)));
    }
    (!finder.found.is_empty()).then_some((finder.supply, finder.found))
}

struct Finder<'p> {
    lists: Lists<'p>,
    survey: Survey,
    indices: FxHashMap<Place, usize>,
    supply: Supply,
    /// The statements that depend on no parameter and no effect, from the outside in.
    constants: Vec<&'p Stmt>,
    definitions: FxHashMap<Var, usize>,
    /// The constants that so far only other constants use.
    unused: FxHashSet<Var>,
    found: Vec<Recipe>,
}

impl<'p> Finder<'p> {
    /// `repeats` says whether the body may run more than once.
    fn body(&mut self, body: &'p Body, repeats: bool) {
        for stmt in &body.stmts {
            let is_constant = self.define(stmt, repeats);
            if !is_constant {
                stmt.atoms(&mut |&atom| self.demand(atom));
            }
            for binding in stmt.bindings() {
                match &binding.object {
                    Object::Thunk(thunk) if !is_constant => self.body(&thunk.body, repeats),
                    Object::Fun(function) => {
                        self.body(&function.body, repeats || !function.one_shot)
                    }
                    _ => {}
                }
            }
            let is_loop = matches!(stmt, Stmt::Loop(_));
            (stmt.joins().iter()).for_each(|join| self.body(&join.body, repeats || is_loop));
        }
        match &body.tail {
            Tail::Call(call, pos) if self.is_constant_call(call) => {
                let yields = self.lists.call_yields(call);
                if repeats && yields >= Yields::Endless {
                    let var = self.supply.var(Rep::Val);
                    let last = Stmt::bind(var, Op::Call(call.clone()), *pos);
                    self.found.push(Recipe {
                        list: List::Returned(self.indices[&Place::of(body)]),
                        body: made(self.needed(&last), var, &mut self.supply),
                        is_tree: yields == Yields::Tree,
                    });
                }
            }
            tail => tail.atoms(&mut |&atom| self.demand(atom)),
        }
        for branch in body.tail.branch_list() {
            self.body(branch, repeats);
        }
    }

    fn is_constant(&self, atom: Atom) -> bool {
        (atom.as_var()).is_none_or(|var| self.definitions.contains_key(&var))
    }

    fn is_constant_call(&self, call: &Call) -> bool {
        call.effect == Effect::Pure
            && (call.args.iter().chain([&call.callee])).all(|&it| self.is_constant(it))
    }

    /// The variables that a statement uses and does not bind.
    fn inputs(&self, stmt: &Stmt) -> Vec<Var> {
        let mut inputs = Vec::new();
        stmt.atoms(&mut |atom| inputs.extend(atom.as_var()));
        for binding in stmt.bindings() {
            inputs.extend(self.survey.free.get(&binding.var).into_iter().flatten());
        }
        let own = FxHashSet::from_iter(stmt.bindings().iter().map(|it| it.var));
        inputs.retain(|var| !own.contains(var));
        inputs
    }

    /// Takes note of a statement if it is constant. What runs once is shared by name already.
    fn define(&mut self, stmt: &'p Stmt, repeats: bool) -> bool {
        let (vars, is_work) = match stmt {
            Stmt::Let { vars, op, .. } => match op {
                Op::Call(call) if call.effect == Effect::Pure => (vars.to_vec(), true),
                Op::Move(_) => (vars.to_vec(), false),
                Op::Eval(Atom::Global(_)) => (vars.to_vec(), false),
                _ => return false,
            },
            Stmt::Join(_) | Stmt::Loop(_) => return false,
            Stmt::Alloc(_) | Stmt::Rec(_) => {
                let group = stmt.bindings();
                let is_thunk = |it: &Binding| matches!(it.object, Object::Thunk(_));
                let vars = group.iter().map(|it| it.var).collect();
                (vars, group.iter().any(is_thunk))
            }
        };
        if is_work && !repeats || !(self.inputs(stmt).iter()).all(|&it| self.is_constant(it.into()))
        {
            return false;
        }
        let index = self.constants.len();
        self.constants.push(stmt);
        self.definitions.extend(vars.iter().map(|&it| (it, index)));
        self.unused.extend(vars);
        true
    }

    /// Notes a use by code that is not constant.
    fn demand(&mut self, atom: Atom) {
        let mut waiting = Vec::from_iter(atom.as_var());
        while let Some(var) = waiting.pop() {
            if !self.unused.remove(&var) {
                continue;
            }
            let stmt = self.constants[self.definitions[&var]];
            let is_work = match stmt {
                Stmt::Let { op, .. } => matches!(op, Op::Call(_)),
                Stmt::Alloc(binding) => matches!(binding.object, Object::Thunk(_)),
                _ => true,
            };
            if !is_work {
                waiting.extend(self.inputs(stmt));
            } else if self.lists.yields(var) >= Yields::Endless {
                self.found.push(Recipe {
                    list: List::Bound(var),
                    body: made(self.needed(stmt), var, &mut self.supply),
                    is_tree: self.lists.yields(var) == Yields::Tree,
                });
            }
        }
    }

    /// Copies of `last` and of the statements that it needs.
    fn needed(&self, last: &Stmt) -> Vec<Stmt> {
        let (mut needed, mut waiting) = (FxHashSet::default(), self.inputs(last));
        while let Some(var) = waiting.pop() {
            let index = self.definitions[&var];
            if needed.insert(index) {
                waiting.extend(self.inputs(self.constants[index]));
            }
        }
        let mut needed = Vec::from_iter(needed);
        needed.sort_unstable();
        let needed = needed.into_iter().map(|it| self.constants[it]);
        needed.chain([last]).cloned().collect()
    }
}
