//! Shares an endless constant list with costly cells, such as `where primes = sieve [2 ..]`.
//!
//! Note [Readers]
//! If two users got the same list, the one behind would keep every cell up to the one ahead. So
//! each gets a *reader*: a list of its own, whose cells are copied from a shared record as they
//! are needed. A reader holds its place in the record through a memo cell (Note [Memo cells]). If
//! the collector empties that, the reader makes the list afresh, skips what it has had, and goes on
//! alone. So it keeps no more than it would unshared, and does no more work, but for the copying.
//! Code that only consumes the list, as `primes !! n` does, is never behind, and needs no reader.
//!
//! `readers.fleet` has the code that runs. It puts a thunk only where the list had one, so it
//! is the identity on a value of any type.

use super::endless::Lists;
use super::usage::Place;
use super::work::{Closures, Costs, Work};
use crate::clones::{FreshNames, closed_definition};
use crate::survey::Survey;
use crate::{memo, streams};
use lazyvm_fleet::{
    Atom, Atoms, Binding, Body, Call, Con, Def, Effect, Function, Global, GlobalId, Inline, NameId,
    Object, Op, Pass, Pos, Prim, Program, Rep, Role, Stmt, Supply, Tail, Thunk, Var, Vars, Yields,
    var_atoms,
};
use rustc_hash::{FxHashMap, FxHashSet};

const MADE: Con = Con::boxed(0, 1);
const STREAM: Con = Con::boxed(0, 2);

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
    let (mut costs, mut open) = (None, None);
    let mut chosen = Vec::new();
    for id in program.ids() {
        let Some(found) = constant_lists(program, id) else {
            continue;
        };
        let costs = costs.get_or_insert_with(|| Costs::of(program, false));
        let is_costly = |recipe: &Body| {
            let work = Closures::new(program, costs).body(recipe);
            let is_shared = is_knot(recipe)
                || match streams {
                    Streams::Heavy => work.is_heavy(),
                    Streams::NotCheap => !streams::has_cheap_cells(program, recipe),
                };
            is_shared && !work.has(Work::IMPURE) && !memo::has_opaque_call(program, recipe)
        };
        let (supply, mut lists) = found;
        lists.retain(|it| is_costly(&it.1));
        chosen.push((id, supply, lists));
    }
    for (id, supply, lists) in chosen.into_iter().filter(|it| !it.2.is_empty()) {
        let open = *open.get_or_insert_with(|| add_library(program, names));
        program[id].supply = supply;
        let mut calls = FxHashMap::default();
        for (list, recipe) in lists {
            let stream = add_stream(program, names, id, recipe);
            calls.insert(list, call(open, Atom::Global(stream)));
        }
        let global = &mut program[id];
        let body = global.def.body_mut().expect("it has lists");
        let mut indices = 0..;
        body.all_bodies_mut(&mut |body| {
            let reader = indices
                .next()
                .and_then(|it| calls.remove(&List::Returned(it)));
            if let (Some(reader), Tail::Call(call, _)) = (reader, &mut body.tail) {
                *call = reader;
            }
        });
        body.all_bodies_mut(&mut |body| replace(body, &mut calls, &mut global.supply));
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

/// Where a list is made.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum List {
    Bound(Var),
    /// By the tail call of the body with this index, in the order of [`Body::all_bodies`].
    Returned(usize),
}

/// Each endless constant list of a global, with closed code that returns it in a `Made`.
fn constant_lists(program: &Program, id: GlobalId) -> Option<(Supply, Vec<(List, Body)>)> {
    let (global, body) = (&program[id], program[id].def.body()?);
    let lists = Lists::of(program, body, global.supply);
    if !lists.leaks_endless {
        return None;
    }
    let mut survey = Survey::new(global.supply);
    survey.body(body);
    let mut indices = FxHashMap::default();
    body.all_bodies(&mut |body| _ = indices.insert(Place::of(body), indices.len()));
    let mut finder = Finder {
        indices,
        lists,
        survey,
        supply: global.supply,
        constants: Vec::new(),
        definitions: FxHashMap::default(),
        unused: FxHashSet::default(),
        found: Vec::new(),
    };
    finder.body(body, memo::may_repeat(program, id));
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
    found: Vec<(List, Body)>,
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
                if repeats && self.lists.yields_endless(call) {
                    let var = self.supply.var(Rep::Val);
                    let last = Stmt::bind(var, Op::Call(call.clone()), *pos);
                    let recipe = self.recipe(&last, var);
                    self.found
                        .push((List::Returned(self.indices[&Place::of(body)]), recipe));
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
            } else if self.lists.is_endless(var) {
                let recipe = self.recipe(stmt, var);
                self.found.push((List::Bound(var), recipe));
            }
        }
    }

    /// Copies `last`, which binds `list`, and the statements that it needs.
    fn recipe(&mut self, last: &Stmt, list: Var) -> Body {
        let (mut needed, mut waiting) = (FxHashSet::default(), self.inputs(last));
        while let Some(var) = waiting.pop() {
            let index = self.definitions[&var];
            if needed.insert(index) {
                waiting.extend(self.inputs(self.constants[index]));
            }
        }
        let mut needed = Vec::from_iter(needed);
        needed.sort_unstable();
        let mut stmts = Vec::from_iter(needed.into_iter().map(|it| self.constants[it].clone()));
        let made = self.supply.var(Rep::Val);
        stmts.extend([
            last.clone(),
            alloc(made, Object::Con(MADE, var_atoms(&[list]))),
        ]);
        let tail = Tail::Return(var_atoms(&[made]));
        Body { stmts, tail }
    }
}

fn alloc(var: Var, object: Object) -> Stmt {
    let pos = Pos::NONE;
    Stmt::Alloc(Binding { var, object, pos })
}

fn call(callee: GlobalId, arg: Atom) -> Call {
    Call {
        callee: Atom::Global(callee),
        args: Atoms::from_slice(&[arg]),
        effect: Effect::Pure,
    }
}

/// Makes the lists that one body binds come from `calls`.
fn replace(body: &mut Body, calls: &mut FxHashMap<List, Call>, supply: &mut Supply) {
    for mut stmt in std::mem::take(&mut body.stmts) {
        if let Stmt::Let { vars, op, .. } = &mut stmt
            && let Some(call) = vars.first().and_then(|&it| calls.remove(&List::Bound(it)))
        {
            *op = Op::Call(call);
        }
        // An object stays under a new name, for the other members of its group.
        let (mut readers, mut renamed) = (Vec::new(), FxHashMap::default());
        for binding in stmt.bindings_mut() {
            if let Some(call) = calls.remove(&List::Bound(binding.var)) {
                readers.push(reader_for(binding, call, supply));
                let fresh = supply.var(Rep::Val);
                renamed.insert(Atom::Var(std::mem::replace(&mut binding.var, fresh)), fresh);
            }
        }
        if !renamed.is_empty() {
            let mut rename = |atom: &mut Atom| {
                *atom = renamed.get(atom).map_or(*atom, |&fresh| fresh.into());
            };
            stmt.atoms_mut(&mut rename);
            stmt.children_mut(&mut |inner| inner.all_atoms_mut(&mut rename));
        }
        body.stmts.push(stmt);
        body.stmts.append(&mut readers);
    }
}

/// Binds the same variable, to a list that is no more and no less evaluated.
fn reader_for(binding: &Binding, call: Call, supply: &mut Supply) -> Stmt {
    if matches!(binding.object, Object::Con(..)) {
        return Stmt::bind(binding.var, Op::Call(call), binding.pos);
    }
    let list = supply.var(Rep::Val);
    let body = Body {
        stmts: vec![Stmt::bind(list, Op::Call(call), binding.pos)],
        tail: Tail::Eval(list.into(), binding.pos),
    };
    alloc(
        binding.var,
        Object::Thunk(Box::new(Thunk { body, once: false })),
    )
}

/// Adds the function that makes a list, and the constant that holds it with a memo cell.
fn add_stream(
    program: &mut Program,
    names: &mut FreshNames,
    parent: GlobalId,
    recipe: Body,
) -> GlobalId {
    let ignored = program[parent].supply.var(Rep::Val);
    let function = Function::new(Vars::from_slice(&[ignored]), recipe);
    let (def, supply) = closed_definition(Object::Fun(Box::new(function)));
    let mut make = Global::new(names.after(&program[parent].name), def, supply);
    (make.hints.inline, make.hints.role) = (Inline::Never, Some(Role::Unshared));
    let make = Atom::Global(program.add(make));

    let mut supply = Supply::default();
    let (cell, stream) = (supply.var(Rep::Val), supply.var(Rep::Val));
    let fields = Atoms::from_slice(&[cell.into(), make]);
    let stmts = vec![
        Stmt::bind(cell, Op::Prim(Prim::MemoNew, Atoms::new()), Pos::NONE),
        alloc(stream, Object::Con(STREAM, fields)),
    ];
    let tail = Tail::Return(var_atoms(&[stream]));
    let name = names.after(&program[parent].name);
    program.add(Global::new(name, Def::Thunk(Body { stmts, tail }), supply))
}

/// Adds `readers.fleet`, and yields its `open`.
fn add_library(program: &mut Program, names: &mut FreshNames) -> GlobalId {
    let library = lazyvm_fleet::parse("readers.fleet", include_str!("readers.fleet"));
    let library = library.expect("it is valid Fleet");
    let first = program.globals.len() as u32;
    let open = GlobalId(first + library.find("open").expect("it is there").0);
    for mut global in library.globals {
        global.name = names.after(&format!("$reader.{}", global.name)).into();
        global.def.all_atoms_mut(&mut |atom| {
            if let Atom::Global(id) = atom {
                id.0 += first;
            }
        });
        global.def.all_cons_mut(&mut |con| con.name = NameId(0));
        global.def.all_positions_mut(&mut |pos| *pos = Pos::NONE);
        program.add(global);
    }
    program[open].hints.yields = Yields::Endless;
    open
}
