//! Shares a long list with costly cells, such as `where primes = sieve [2 ..]`, with no leak.
//!
//! Note [Readers]
//! If two users got the same list, the one behind would keep every cell up to the one ahead. So
//! each gets a *reader*: a list of its own, whose cells are copied from a shared record as they
//! are needed. A reader holds its place in the record through a memo cell (Note [Memo cells]). If
//! the collector empties that, the reader makes the list afresh, skips what it has had, and goes on
//! alone. So it keeps no more than it would unshared, and does no more work, but for the copying.
//! Code that only consumes the list, as `primes !! n` does, is never behind, and needs no reader.
//!
//! To make the list afresh, a reader keeps the variables that it mentions. If one of those turns
//! out to be a long list, the readers let go of them and share the rest as it is: their users
//! would keep what lies between them in that list anyway.
//!
//! A tree has no reader. If it grows as it is read and may outlive its user, each user makes its own.
//!
//! `readers.fleet` has the code that runs. It puts a thunk only where the list had one, so it
//! is the identity on a value of any type.

use super::usage::Place;
use crate::clones::{FreshNames, closed_definition};
use lazyvm_fleet::{
    Atom, Atoms, Binding, Body, Call, Con, Def, Effect, Function, Global, GlobalId, Inline, NameId,
    Object, Op, Pos, Program, Rep, Role, Stmt, Supply, Tail, Thunk, Var, Vars, var_atoms,
};
use rustc_hash::FxHashMap;

const MADE: Con = Con::boxed(0, 1);
const NIL: Con = Con::boxed(0, 0);
const CONS: Con = Con::boxed(1, 2);

/// Where a list is made.
#[derive(Clone, Copy)]
pub enum List {
    Bound(Var),
    /// By the tail call of the body with this index.
    Returned(usize),
}

impl List {
    /// For [`List::Returned`].
    pub fn indices(body: &Body) -> FxHashMap<Place, usize> {
        let mut indices = FxHashMap::default();
        body.all_bodies(&mut |body| _ = indices.insert(Place::of(body), indices.len()));
        indices
    }
}

pub struct Recipe {
    pub list: List,
    /// From [`made`]. Its free variables are in scope where the list is made.
    pub body: Body,
    pub is_tree: bool,
}

/// Code that runs `stmts`, which bind `list`, and returns that in a `Made`.
pub fn made(mut stmts: Vec<Stmt>, list: Var, supply: &mut Supply) -> Body {
    let made = supply.var(Rep::Val);
    stmts.push(alloc(made, Object::Con(MADE, var_atoms(&[list]))));
    let tail = Tail::Return(var_atoms(&[made]));
    Body { stmts, tail }
}

/// The entries of `readers.fleet`.
#[derive(Clone, Copy)]
struct Library {
    stream: GlobalId,
    open: GlobalId,
    alone: GlobalId,
}

/// Adds readers to a program, and their library with the first.
#[derive(Default)]
pub struct Readers(Option<Library>);

/// A call that yields a list, after the statements that it needs.
type Source = (Vec<Stmt>, Call);

impl Readers {
    pub fn add(
        &mut self,
        program: &mut Program,
        names: &mut FreshNames,
        id: GlobalId,
        recipes: Vec<Recipe>,
    ) {
        let library = *self.0.get_or_insert_with(|| add_library(program, names));
        let (mut sources, mut returned) = (FxHashMap::default(), FxHashMap::default());
        for recipe in recipes {
            let var = match recipe.list {
                List::Bound(var) => var,
                List::Returned(index) => {
                    *(returned.entry(index)).or_insert_with(|| program[id].supply.var(Rep::Val))
                }
            };
            sources.insert(var, library.source(program, names, id, recipe));
        }
        let global = &mut program[id];
        let body = global.def.body_mut().expect("it has lists");
        let mut indices = 0..;
        body.all_bodies_mut(&mut |body| {
            if let Some(var) = indices.next().and_then(|it| returned.remove(&it))
                && let Tail::Call(call, pos) =
                    std::mem::replace(&mut body.tail, Tail::Return(var_atoms(&[var])))
            {
                body.stmts.push(Stmt::bind(var, Op::Call(call), pos));
            }
        });
        body.all_bodies_mut(&mut |body| replace(body, &mut sources, &mut global.supply));
    }
}

impl Library {
    /// A stream that mentions no variable is a constant. Any other is left for full laziness to share.
    fn source(
        self,
        program: &mut Program,
        names: &mut FreshNames,
        id: GlobalId,
        recipe: Recipe,
    ) -> Source {
        let inputs = recipe.body.free_vars(&[]);
        let make = add_maker(program, names, id, &inputs, recipe.body);
        if recipe.is_tree {
            return (Vec::new(), call(self.alone, &[make.into()]));
        } else if inputs.is_empty() {
            let start = call(self.stream, &[make.into(), Atom::Con(NIL)]);
            let def = Def::Thunk(Tail::Call(start, Pos::NONE).into());
            let name = names.after(&program[id].name);
            let stream = program.add(Global::new(name, def, Supply::default()));
            return (Vec::new(), call(self.open, &[stream.into()]));
        }
        let supply = &mut program[id].supply;
        let [closure, ignored, stream] = [(); 3].map(|()| supply.var(Rep::Val));
        let args = var_atoms(&[&inputs[..], &[ignored]].concat());
        let body = Tail::Call(call(make, &args), Pos::NONE).into();
        let function = Function::new(Vars::from_slice(&[ignored]), body);
        let mut stmts = vec![alloc(closure, Object::Fun(Box::new(function)))];
        let mut list = Atom::Con(NIL);
        for &input in inputs.iter().filter(|it| it.rep() == Rep::Val) {
            let cell = supply.var(Rep::Val);
            let fields = Atoms::from_slice(&[input.into(), list]);
            stmts.push(alloc(cell, Object::Con(CONS, fields)));
            list = cell.into();
        }
        let start = call(self.stream, &[closure.into(), list]);
        stmts.push(Stmt::bind(stream, Op::Call(start), Pos::NONE));
        (stmts, call(self.open, &[stream.into()]))
    }
}

fn alloc(var: Var, object: Object) -> Stmt {
    let pos = Pos::NONE;
    Stmt::Alloc(Binding { var, object, pos })
}

fn call(callee: GlobalId, args: &[Atom]) -> Call {
    Call {
        callee: Atom::Global(callee),
        args: Atoms::from_slice(args),
        effect: Effect::Pure,
    }
}

/// Makes the lists that one body binds come from `sources`.
fn replace(body: &mut Body, sources: &mut FxHashMap<Var, Source>, supply: &mut Supply) {
    for mut stmt in std::mem::take(&mut body.stmts) {
        if let Stmt::Let { vars, op, .. } = &mut stmt
            && let Some((mut before, call)) = vars.first().and_then(|it| sources.remove(it))
        {
            body.stmts.append(&mut before);
            *op = Op::Call(call);
        }
        // An object stays under a new name, for the other members of its group.
        let (mut readers, mut renamed) = (Vec::new(), FxHashMap::default());
        for binding in stmt.bindings_mut() {
            if let Some((mut before, call)) = sources.remove(&binding.var) {
                readers.append(&mut before);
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
        if renamed.is_empty() || stmt.bindings().len() > 1 {
            body.stmts.push(stmt);
        }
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

/// Adds the function that runs a recipe. It takes the inputs, and one argument that it ignores.
fn add_maker(
    program: &mut Program,
    names: &mut FreshNames,
    parent: GlobalId,
    inputs: &[Var],
    recipe: Body,
) -> GlobalId {
    let mut params = Vars::from_slice(inputs);
    params.push(program[parent].supply.var(Rep::Val));
    let (def, supply) = closed_definition(Object::Fun(Box::new(Function::new(params, recipe))));
    let mut make = Global::new(names.after(&program[parent].name), def, supply);
    (make.hints.inline, make.hints.role) = (Inline::Never, Some(Role::Unshared));
    program.add(make)
}

fn add_library(program: &mut Program, names: &mut FreshNames) -> Library {
    let library = lazyvm_fleet::parse("readers.fleet", include_str!("readers.fleet"));
    let library = library.expect("it is valid Fleet");
    let first = program.globals.len() as u32;
    let [stream, open, alone] = ["stream", "open", "alone"]
        .map(|name| GlobalId(first + library.find(name).expect("it is there").0));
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
    Library {
        stream,
        open,
        alone,
    }
}
