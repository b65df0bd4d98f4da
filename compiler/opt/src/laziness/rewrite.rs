//! Puts a memo cell around each piece of shared work.
//!
//! The code after the work becomes a join point, with the results as parameters. The cell holds
//! them in a constructor whose tag says which join point, since a loop may have several exits.

use super::region::{Callee, Home, Path, Region, Shared, SharedLoop, Site};
use super::usage::Place;
use crate::clones::FreshNames;
use crate::groups::into_bindings;
use crate::memo::record;
use lazyvm_fleet::{
    Alt, Atom, Atoms, Binding, Body, Call, Case, Con, Def, Global, GlobalId, Join, Label, Object,
    Op, Pos, Prim, Program, Renamer, Rep, Stmt, Supply, Tail, Var, Vars, var_atoms,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// That a function takes from its caller, or that all the jumps to a join point pass.
const MOST_CELLS: usize = 16;

/// The copy of each callee, and how many cells it takes.
pub type Copies = FxHashMap<Callee, (GlobalId, usize)>;

/// Yields how many cells the function takes from its caller.
pub fn memoise(
    program: &mut Program,
    names: &mut FreshNames,
    id: GlobalId,
    shared: Vec<Shared>,
    copies: &Copies,
) -> usize {
    let mut rewriter = Rewriter {
        supply: program[id].supply,
        first_constant: program.globals.len(),
        ..Rewriter::default()
    };
    for work in shared {
        rewriter.plan(work, copies);
    }
    rewriter.body(program[id].def.body_mut().expect("it has shared work"));
    program[id].supply = rewriter.supply;
    let taken = rewriter.cells.remove(&Home::Caller).unwrap_or_default();
    if let Def::Fun(function) = &mut program[id].def {
        function.params.extend_from_slice(&taken);
    }
    // They are added only now, so that no body has moved since it was read.
    for _ in 0..rewriter.constants {
        let mut supply = Supply::default();
        let var = supply.var(Rep::Val);
        let body = Body {
            stmts: vec![new_cell(var)],
            tail: Tail::Return(var_atoms(&[var])),
        };
        let name = names.after(&program[id].name);
        program.add(Global::new(name, Def::Thunk(body), supply));
    }
    taken.len()
}

/// A way out of shared work.
#[derive(Clone)]
struct Exit {
    cell: Atom,
    tag: u32,
    label: Label,
    vars: Vars,
}

#[derive(Default)]
struct Rewriter {
    supply: Supply,
    cells: FxHashMap<Home, Vec<Var>>,
    /// The top-level cells, which get the next ids.
    first_constant: usize,
    constants: usize,
    params: FxHashMap<Label, Vars>,
    /// The parameters for which some jump passes no cell.
    optional: FxHashSet<Atom>,
    arguments: FxHashMap<Place, Atoms>,
    calls: FxHashMap<Site, (GlobalId, Atoms)>,
    bindings: FxHashMap<Var, Atom>,
    tail_calls: FxHashMap<Place, (Atom, Vars)>,
    entries: FxHashMap<Place, Vec<Exit>>,
    /// The loops that a body leaves, from the inside out.
    exits: FxHashMap<Place, Vec<(Label, Exit)>>,
    /// What has become of each loop's exits.
    joins: FxHashMap<Label, Vec<Join>>,
}

impl Rewriter {
    fn cell(&mut self, home: Home) -> Atom {
        if home == Home::TopLevel {
            self.constants += 1;
            return Atom::Global(GlobalId((self.first_constant + self.constants - 1) as u32));
        }
        let var = self.supply.var(Rep::Val);
        self.cells.entry(home).or_default().push(var);
        var.into()
    }

    /// A new parameter of a join point, for which each jump passes a cell.
    fn passed_cell(&mut self, home: Home, path: &Path) -> Atom {
        for &jump in &path.constant {
            let cell = self.cell(home);
            self.arguments.entry(jump).or_default().push(cell);
        }
        let param = self.supply.var(Rep::Val);
        for &jump in &path.varying {
            (self.arguments.entry(jump).or_default()).push(Atom::UNIT);
            self.optional.insert(param.into());
        }
        self.params.entry(path.label).or_default().push(param);
        param.into()
    }

    fn plan(&mut self, Shared { home, region, path }: Shared, copies: &Copies) {
        let count = match region {
            Region::Call(_, callee) => copies[&callee].1,
            _ => 1,
        };
        let taken = self.cells.get(&home).map_or(0, Vec::len);
        let jumps = path.as_ref().map_or(1, |it| it.constant.len());
        let is_limited = home == Home::Caller || path.is_some();
        if count == 0 || is_limited && taken + count * jumps > MOST_CELLS {
            return;
        }
        let cell = |_| match &path {
            Some(path) => self.passed_cell(home, path),
            None => self.cell(home),
        };
        let cells: Atoms = (0..count).map(cell).collect();
        let cell = cells[0];
        match region {
            Region::Call(site, callee) => _ = self.calls.insert(site, (copies[&callee].0, cells)),
            Region::Binding(var) => _ = self.bindings.insert(var, cell),
            Region::Group(vars) => _ = self.bindings.insert(vars[0], cell),
            Region::TailCall(place, results) => {
                let vars = results.iter().map(|&rep| self.supply.var(rep)).collect();
                self.tail_calls.insert(place, (cell, vars));
            }
            Region::Loop(SharedLoop {
                label: owner,
                entries,
                exits,
            }) => {
                let mut all = Vec::new();
                for (tag, (place, vars)) in (1..).zip(exits) {
                    let exit = self.exit(cell, tag, vars);
                    all.push(exit.clone());
                    self.exits.entry(place).or_default().push((owner, exit));
                }
                (self.entries).extend(entries.into_iter().map(|place| (place, all.clone())));
            }
        }
    }

    fn exit(&mut self, cell: Atom, tag: u32, vars: Vars) -> Exit {
        Exit {
            cell,
            tag,
            label: self.supply.label(),
            vars,
        }
    }

    fn fresh(&mut self, like: &[Var]) -> Vars {
        like.iter().map(|it| self.supply.var(it.rep())).collect()
    }

    /// Inner bodies go first, so that each is still in its [`Place`].
    fn body(&mut self, body: &mut Body) {
        (body.stmts.iter_mut()).for_each(|stmt| stmt.children_mut(&mut |it| self.body(it)));
        body.tail.branches_mut(&mut |it| self.body(it));
        let place = Place::of(body);
        if let (Tail::Jump(_, args), Some(cells)) = (&mut body.tail, self.arguments.remove(&place))
        {
            args.extend(
                cells
                    .into_iter()
                    .map(|cell| self.reference(&mut body.stmts, cell)),
            );
        }
        if let Some(exits) = self.entries.remove(&place) {
            let enter = std::mem::take(&mut body.tail);
            body.tail = self.look_up(&mut body.stmts, &exits, enter.into());
        }
        if let Tail::Call(call, _) = &mut body.tail {
            self.pass_cells(Site::Tail(place), call, &mut body.stmts);
        }
        if let Some((cell, vars)) = self.tail_calls.remove(&place)
            && let Tail::Call(call, pos) =
                std::mem::replace(&mut body.tail, Tail::Return(var_atoms(&vars)))
        {
            self.bindings.insert(vars[0], cell);
            let op = Op::Call(call);
            body.stmts.push(Stmt::Let { vars, op, pos });
        }
        self.stmts(body);
        for (owner, exit) in self.exits.remove(&place).into_iter().flatten().rev() {
            let mut rest = std::mem::replace(body, self.store(Vec::new(), &exit));
            let params = self.fresh(&exit.vars);
            rest.all_atoms_mut(&mut |atom| {
                if let Some(index) = exit.vars.iter().position(|&it| *atom == it.into()) {
                    *atom = params[index].into();
                }
            });
            self.joins.entry(owner).or_default().push(Join {
                label: exit.label,
                params,
                body: rest,
            });
        }
    }

    fn stmts(&mut self, body: &mut Body) {
        // The statements that follow, from last to first.
        let mut rest = Vec::new();
        while let Some(mut stmt) = body.stmts.pop() {
            let mut stmts = self.preamble(&mut stmt);
            let Some((cell, params, results)) = self.take_apart(&mut stmt, &mut rest) else {
                rest.push(stmt);
                rest.extend(stmts.into_iter().rev());
                continue;
            };
            let exit = self.exit(cell, 1, results);
            stmts.push(Stmt::Join(Join {
                label: exit.label,
                params,
                body: Body {
                    stmts: rest.drain(..).rev().collect(),
                    tail: std::mem::take(&mut body.tail),
                },
            }));
            let miss = self.store(vec![stmt], &exit);
            body.tail = self.look_up(&mut stmts, &[exit], miss);
            rest.extend(stmts.into_iter().rev());
        }
        rest.reverse();
        body.stmts = rest;
    }

    /// If a statement is shared: its cell, the variables that it bound, and those that it now binds.
    fn take_apart(&mut self, stmt: &mut Stmt, rest: &mut Vec<Stmt>) -> Option<(Atom, Vars, Vars)> {
        let vars = match stmt {
            Stmt::Let { vars, .. } => &mut vars[..],
            Stmt::Alloc(binding) => std::slice::from_mut(&mut binding.var),
            Stmt::Rec(group) => {
                let cell = self.bindings.remove(&group.first()?.var)?;
                let (old, new) = self.copy_group(group, rest);
                return Some((cell, old, new));
            }
            _ => return None,
        };
        let cell = self.bindings.remove(vars.first()?)?;
        let old = Vars::from_slice(vars);
        vars.copy_from_slice(&self.fresh(&old));
        Some((cell, old, Vars::from_slice(vars)))
    }

    /// Renames a group, and yields its data under the old names and the new. Its functions also go
    /// to `rest` as they were, so that their calls stay known.
    fn copy_group(&mut self, group: &mut Vec<Binding>, rest: &mut Vec<Stmt>) -> (Vars, Vars) {
        let is_function = |it: &&Binding| matches!(it.object, Object::Fun(_));
        let data = |group: &[Binding]| {
            Vars::from_iter(group.iter().filter(|it| !is_function(it)).map(|it| it.var))
        };
        let (old, functions) = (
            data(group),
            Vec::from_iter(group.iter().filter(is_function).cloned()),
        );
        if !functions.is_empty() {
            rest.push(Stmt::Rec(functions));
        }
        let mut copy = Body {
            stmts: vec![Stmt::Rec(std::mem::take(group))],
            tail: Tail::Unreachable,
        };
        let mut renamer = Renamer::continuing(self.supply);
        (copy.free_vars(&[]).into_iter()).for_each(|var| renamer.substitute(var, var.into()));
        renamer.body(&mut copy);
        self.supply = renamer.supply;
        *group = copy.stmts.drain(..).flat_map(into_bindings).collect();
        (old, data(group))
    }

    /// The cells and exits that go before a statement.
    fn preamble(&mut self, stmt: &mut Stmt) -> Vec<Stmt> {
        for join in stmt.joins_mut() {
            join.params
                .extend(self.params.remove(&join.label).unwrap_or_default());
        }
        let label = stmt.joins().first().map(|it| it.label);
        let homes =
            (stmt.bindings().iter().map(|it| Home::Function(it.var))).chain(label.map(Home::Loop));
        let cells = homes.filter_map(|home| self.cells.remove(&home)).flatten();
        let mut stmts = Vec::from_iter(cells.map(new_cell));
        let exits = label.and_then(|label| self.joins.remove(&label));
        stmts.extend(exits.into_iter().flatten().map(Stmt::Join));
        if let Stmt::Let {
            vars,
            op: Op::Call(call),
            ..
        } = stmt
            && let Some(&var) = vars.first()
        {
            self.pass_cells(Site::Let(var), call, &mut stmts);
        }
        stmts
    }

    fn pass_cells(&mut self, site: Site, call: &mut Call, before: &mut Vec<Stmt>) {
        if let Some((copy, cells)) = self.calls.remove(&site) {
            call.callee = Atom::Global(copy);
            (call.args).extend(cells.into_iter().map(|cell| self.reference(before, cell)));
        }
    }

    fn reference(&mut self, stmts: &mut Vec<Stmt>, cell: Atom) -> Atom {
        match cell {
            Atom::Global(_) => self.bind(stmts, Op::Eval(cell)),
            _ => cell,
        }
    }

    fn bind(&mut self, stmts: &mut Vec<Stmt>, op: Op) -> Atom {
        let var = self.supply.var(Rep::Val);
        stmts.push(Stmt::bind(var, op, Pos::NONE));
        var.into()
    }

    /// Goes to the exit that the cell names, or else to `miss`.
    fn look_up(&mut self, stmts: &mut Vec<Stmt>, exits: &[Exit], miss: Body) -> Tail {
        let cell = exits[0].cell;
        if !self.optional.contains(&cell) {
            return self.read(stmts, exits, miss);
        }
        let mut miss = miss;
        if !miss.stmts.is_empty() || !matches!(miss.tail, Tail::Jump(..)) {
            let label = self.supply.label();
            let body = std::mem::replace(&mut miss, Tail::Jump(label, Atoms::new()).into());
            let params = Vars::new();
            stmts.push(Stmt::Join(Join {
                label,
                params,
                body,
            }));
        }
        let mut read = Body::default();
        read.tail = self.read(&mut read.stmts, exits, miss.clone());
        if_cell(cell, read, miss)
    }

    fn read(&mut self, stmts: &mut Vec<Stmt>, exits: &[Exit], miss: Body) -> Tail {
        let cell = self.reference(stmts, exits[0].cell);
        let value = self.bind(stmts, Op::Prim(Prim::MemoRead, Atoms::from_slice(&[cell])));
        let alts = exits.iter().map(|exit| {
            let vars = self.fresh(&exit.vars);
            let (con, fields) = tagged(exit.tag, &vars);
            let body = Tail::Jump(exit.label, var_atoms(&vars)).into();
            Alt { con, fields, body }
        });
        let alts = alts.collect();
        Tail::Case(Box::new(Case {
            value: self.bind(stmts, Op::Eval(value)),
            alts,
            default: Some(miss),
            pos: Pos::NONE,
        }))
    }

    /// Runs `stmts`, fills the cell, and leaves.
    fn store(&mut self, stmts: Vec<Stmt>, exit: &Exit) -> Body {
        if !self.optional.contains(&exit.cell) {
            return self.write(stmts, exit);
        }
        let leave = Tail::Jump(exit.label, var_atoms(&exit.vars)).into();
        let tail = if_cell(exit.cell, self.write(Vec::new(), exit), leave);
        Body { stmts, tail }
    }

    fn write(&mut self, mut stmts: Vec<Stmt>, exit: &Exit) -> Body {
        let (con, fields) = tagged(exit.tag, &exit.vars);
        let mut value = Atom::Con(con);
        if !fields.is_empty() {
            let var = self.supply.var(Rep::Val);
            stmts.push(Stmt::Alloc(Binding {
                var,
                object: Object::Con(con, var_atoms(&fields)),
                pos: Pos::NONE,
            }));
            value = var.into();
        }
        let cell = self.reference(&mut stmts, exit.cell);
        stmts.push(Stmt::Let {
            vars: Vars::new(),
            op: Op::Prim(Prim::MemoWrite, Atoms::from_slice(&[cell, value])),
            pos: Pos::NONE,
        });
        Body {
            stmts,
            tail: Tail::Jump(exit.label, var_atoms(&exit.vars)),
        }
    }
}

fn if_cell(cell: Atom, present: Body, absent: Body) -> Tail {
    Tail::Case(Box::new(Case {
        value: cell,
        alts: vec![Alt {
            con: Con::FALSE,
            fields: Vars::new(),
            body: absent,
        }],
        default: Some(present),
        pos: Pos::NONE,
    }))
}

fn tagged(tag: u32, vars: &Vars) -> (Con, Vars) {
    let (con, fields) = record(vars);
    (Con { tag, ..con }, fields)
}

fn new_cell(var: Var) -> Stmt {
    Stmt::bind(var, Op::Prim(Prim::MemoNew, Atoms::new()), Pos::NONE)
}
