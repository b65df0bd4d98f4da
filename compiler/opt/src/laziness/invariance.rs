//! Finds the costly work that is the same in every round of a loop, or call of a local function.
//!
//! Functions, thunks and loops are nested *scopes*. Each variable has the set of open scopes that
//! its value depends on. A parameter depends on its scope, and so does the result of an effect. Work
//! is invariant in each scope that lies inside all of those that it depends on.
//!
//! A branch of a loop that leads to no further round is an *exit*. It runs once, so it is read after
//! the loop's scope has closed. By then, what depended on that scope depends on all that the loop reads.
//!
//! A join point's parameters depend on the branches that lead to it. But if a jump passes
//! constants, as in `f (if c then 200 else n)`, work on them can have a cell for that jump.

use super::region::{Callee, Home, Path, Region, Shared, SharedLoop, Site};
use super::usage::{Place, Usage, Use};
use super::work::{Closures, Costs, Work};
use lazyvm_fleet::{
    Atom, Binding, Body, Call, Class, Def, Effect, GlobalId, Inline, Join, Label, Object, Op, Prim,
    Program, Rep, Stmt, Tail, Var, Vars, limits,
};
use rustc_hash::FxHashMap;

/// Bounds the time taken, since each loop that is shared has all its exits read again.
const MOST_LOOPS: usize = 64;
/// How many join points of a global are tried for a [`Path`].
const MOST_PATHS: usize = 2;
/// That get cells, of those to one join point.
const MOST_CONSTANT_JUMPS: usize = 8;
/// Of a shared group, and the size of its functions, which are copied.
const MOST_MEMBERS: usize = 64;
const MOST_COPIED: usize = 1000;
/// Of a call that passes cells on.
const MOST_ARGUMENTS: usize = 32;
/// Closures inside more scopes than this are not read. That leaves some bits of [`Depends`] for loops.
const MOST_CLOSURE_DEPTH: usize = 48;

/// An inner loop comes before one around it. `fixed` is as in [`Callee`].
pub fn find(program: &Program, costs: &Costs, id: GlobalId, fixed: Option<u64>) -> Vec<Shared> {
    let global = &program[id];
    let Some(body) = global.def.body() else {
        return Vec::new();
    };
    let mut closures = Closures::new(program, costs);
    let work = closures.body(body);
    let Some(usage) = Usage::of(body, global.supply) else {
        return Vec::new();
    };
    let params = match &global.def {
        Def::Fun(function) => &function.params[..],
        _ => &[],
    };
    let repeats = crate::memo::may_repeat(program, id) && !is_action(params, work);
    let search = |assumed: Option<Path>| {
        let mut finder = Finder {
            program,
            costs,
            id,
            closures: &closures,
            usage: &usage,
            assumed,
            vars: vec![Variable::default(); global.supply.vars as usize],
            labels: vec![Target::default(); global.supply.labels as usize],
            scopes: Vec::new(),
            bound: Vec::new(),
            shared: Vec::new(),
            paths: Vec::new(),
            thunks: FxHashMap::default(),
            thunk_uses: Vec::new(),
            loops: 0,
            is_lost: false,
        };
        finder.open(repeats.then_some(Home::TopLevel), false);
        finder.bind(params, finder.here());
        if let Some(fixed) = fixed {
            finder.open(Some(Home::Caller), false);
            for (_, &param) in (0..)
                .zip(params)
                .filter(|(index, _)| fixed >> index & 1 == 0)
            {
                finder.bind(&[param], finder.here());
            }
        }
        finder.body(body);
        finder.finish()
    };
    let (plain, mut paths) = search(None);
    let tries = if work.is_heavy() && plain.len() < MOST_LOOPS {
        MOST_PATHS
    } else {
        0
    };
    paths.sort_by_key(|it| !it.varying.is_empty());
    for path in paths.into_iter().take(tries) {
        // A callee's copy needs its cells, whichever jump was taken.
        let may_lack = !path.varying.is_empty();
        let (mut shared, _) = search(Some(path));
        let is_new = |it: &Shared| !plain.iter().any(|other| other.is_same(it));
        shared.retain(|it| {
            it.home == Home::TopLevel && !(may_lack && it.callee().is_some()) || !is_new(it)
        });
        // Only the join point's own code can see the cells that it is passed.
        if shared.iter().any(|it| is_new(it) && it.callee().is_none())
            && shared.iter().all(|it| it.path.is_some() || !is_new(it))
        {
            for work in shared.iter_mut().filter(|it| !is_new(it)) {
                work.path = None;
            }
            return shared;
        }
    }
    plain
}

/// A set of open scopes, by their depths.
type Depends = u64;

#[derive(Clone, Copy, Default)]
struct Variable {
    depends: Depends,
    /// Its index in [`Finder::bound`].
    order: usize,
    is_function: bool,
}

#[derive(Clone, Default)]
struct Target {
    /// The scope that declares it, or that it is a loop of.
    depth: usize,
    /// What decides whether it is jumped to, and with which arguments.
    depends: Depends,
    /// The jumps whose arguments are all constant, and not all trivial.
    constant_entries: Vec<Place>,
    /// It is entered when a memo cell is empty.
    is_shared: bool,
    entries: Vec<Place>,
}

struct Scope<'p> {
    /// Where the cells of its invariants go, if it repeats.
    home: Option<Home>,
    is_loop: bool,
    reads: Depends,
    has_effects: bool,
    exits: Vec<&'p Body>,
    start: Mark,
}

/// How much had been found at some point.
#[derive(Clone, Copy)]
struct Mark {
    bound: usize,
    shared: usize,
    thunk_uses: usize,
}

struct Finder<'p> {
    program: &'p Program,
    costs: &'p Costs,
    id: GlobalId,
    closures: &'p Closures<'p>,
    usage: &'p Usage,
    /// The join point whose parameters are taken to be constant.
    assumed: Option<Path>,
    vars: Vec<Variable>,
    labels: Vec<Target>,
    scopes: Vec<Scope<'p>>,
    bound: Vec<Var>,
    shared: Vec<Shared>,
    paths: Vec<Path>,
    /// The shared thunks, each with its home and how many of its uses are in work of that home.
    thunks: FxHashMap<Var, (Home, u32)>,
    thunk_uses: Vec<Var>,
    loops: usize,
    /// Some jump has not been followed, so nothing that was found can be trusted.
    is_lost: bool,
}

impl<'p> Finder<'p> {
    fn finish(mut self) -> (Vec<Shared>, Vec<Path>) {
        if self.is_lost {
            return Default::default();
        }
        // A thunk that only shared work evaluates needs no cell of its own.
        self.shared.retain(|it| match it.region {
            Region::Binding(var) => {
                (self.thunks.get(&var)).is_none_or(|it| it.1 < self.usage.var(var).count)
            }
            _ => true,
        });
        (self.shared, self.paths)
    }

    fn depth(&self) -> usize {
        self.scopes.len() - 1
    }

    fn here(&self) -> Depends {
        1 << self.depth()
    }

    fn scope(&mut self) -> &mut Scope<'p> {
        self.scopes.last_mut().expect("the global is one")
    }

    fn mark(&self) -> Mark {
        Mark {
            bound: self.bound.len(),
            shared: self.shared.len(),
            thunk_uses: self.thunk_uses.len(),
        }
    }

    fn open(&mut self, home: Option<Home>, is_loop: bool) {
        self.scopes.push(Scope {
            home,
            is_loop,
            reads: 0,
            has_effects: false,
            exits: Vec::new(),
            start: self.mark(),
        });
    }

    /// What it read from outside stays in [`Scope::reads`].
    fn close(&mut self) -> Scope<'p> {
        let outside = self.here() - 1;
        let mut scope = self.scopes.pop().expect("it was opened");
        scope.reads &= outside;
        self.scope().reads |= scope.reads;
        scope
    }

    fn bind(&mut self, vars: &[Var], depends: Depends) {
        for var in vars {
            let variable = &mut self.vars[var.index()];
            (variable.depends, variable.order) = (depends, self.bound.len());
            self.bound.push(*var);
        }
    }

    fn read(&mut self, atom: &Atom) -> Depends {
        let Atom::Var(var) = *atom else { return 0 };
        if self.thunks.contains_key(&var) {
            self.thunk_uses.push(var);
        }
        let depends = self.vars[var.index()].depends;
        self.scope().reads |= depends;
        depends
    }

    /// Notes something that must happen each time.
    fn effect(&mut self) -> Depends {
        self.scope().has_effects = true;
        self.here()
    }

    /// That of the outermost scope that repeats, and in which something is invariant.
    fn home(&self, depends: Depends) -> Option<Home> {
        let inside = (Depends::BITS - depends.leading_zeros()) as usize;
        let home = self.scopes[inside..].iter().find_map(|it| it.home)?;
        Some(if depends == 0 { Home::TopLevel } else { home })
    }

    /// Notes a call that is not shared as a whole, if some of its arguments are invariant.
    fn share_inside(&mut self, call: &Call, site: Site) {
        let Atom::Global(id) = call.callee else {
            return;
        };
        let (callee, mut fixed, mut depends) = (&self.program[id], 0, 0);
        if !self.costs.is_below(self.program, id, self.id)
            || callee.def.arity() != Some(call.args.len())
            || call.args.len() > MOST_ARGUMENTS
            || callee.hints.role.is_some()
            || callee.hints.inline == Inline::Never
            || !self.closures.call(call).is_heavy()
        {
            return;
        }
        for (index, arg) in call.args.iter().enumerate() {
            let own = arg.as_var().map_or(0, |var| self.vars[var.index()].depends);
            if self
                .home(own)
                .is_some_and(|home| home != Home::TopLevel || self.repeats_inside())
            {
                (fixed, depends) = (fixed | 1 << index, depends | own);
            }
        }
        if let Some(home) = self.home(depends).filter(|_| fixed != 0) {
            let region = Region::Call(site, Callee { id, fixed });
            self.shared.push(Shared {
                home,
                region,
                path: None,
            });
        }
    }

    fn repeats_inside(&self) -> bool {
        self.scopes[1..].iter().any(|it| it.home.is_some())
    }

    /// Shares work that began at `start`, if it is invariant in any scope that repeats.
    fn share(&mut self, depends: Depends, start: Mark, region: Region) -> Option<Home> {
        let home = self.home(depends)?;
        let mut inner = self.shared.split_off(start.shared);
        inner.retain(|it| it.home != home);
        self.shared.append(&mut inner);
        self.shared.push(Shared {
            home,
            region,
            path: None,
        });
        for var in self.thunk_uses.split_off(start.thunk_uses) {
            match self.thunks.get_mut(&var) {
                Some((other, uses)) if *other == home => *uses += 1,
                _ => self.thunk_uses.push(var),
            }
        }
        Some(home)
    }

    /// Reads a branch or a join point, unless it is an exit.
    fn part(&mut self, body: &'p Body) {
        let is_inner = |label: &Label| self.labels[label.index()].depth == self.depth();
        if self.scopes[self.depth()].is_loop && !self.usage.free_labels(body).iter().any(is_inner) {
            self.scope().exits.push(body);
        } else {
            self.body(body);
        }
    }

    /// Notes that the jumps in a body depend on whatever leads to that body.
    fn controls(&mut self, body: &Body, depends: Depends) {
        let (depth, is_loop) = (self.depth(), self.scope().is_loop);
        for label in self.usage.free_labels(body) {
            let target = &mut self.labels[label.index()];
            // A jump out of a loop is seen to with its exit.
            if !is_loop || target.depth >= depth {
                target.depends |= depends;
            }
        }
    }

    fn body(&mut self, body: &'p Body) {
        let start = self.shared.len();
        for stmt in &body.stmts {
            match stmt {
                Stmt::Let { vars, op, .. } => self.op(vars, op),
                Stmt::Alloc(binding) => self.allocate(binding),
                Stmt::Rec(group) => self.group(group),
                _ => (stmt.joins().iter())
                    .for_each(|join| self.labels[join.label.index()].depth = self.depth()),
            }
        }
        self.tail(body);
        if body.fails() {
            self.shared.truncate(start);
        }
        for stmt in body.stmts.iter().rev() {
            match stmt {
                Stmt::Join(join) => self.join(join),
                Stmt::Loop(joins) => self.repeat(joins),
                _ => {}
            }
        }
    }

    fn join(&mut self, join: &'p Join) {
        let target = std::mem::take(&mut self.labels[join.label.index()]);
        if !target.constant_entries.is_empty()
            && self.home(target.depends).is_none()
            && self.home(0).is_some()
        {
            let mut varying = target.entries;
            varying.retain(|it| !target.constant_entries.contains(it));
            self.paths.push(Path {
                label: join.label,
                constant: target.constant_entries,
                varying,
            });
        }
        let path = self.assumed.take_if(|it| it.label == join.label);
        match path {
            Some(_) => self.bind(&join.params, 0),
            None => self.bind(&join.params, target.depends),
        }
        self.controls(&join.body, target.depends);
        let start = self.shared.len();
        self.part(&join.body);
        if target.is_shared {
            self.shared.truncate(start);
        } else if path.is_some() {
            (self.shared[start..].iter_mut()).for_each(|it| it.path.clone_from(&path));
        }
    }

    fn tail(&mut self, body: &'p Body) {
        let (start, mut depends) = (self.mark(), 0);
        body.tail.atoms(&mut |atom| depends |= self.read(atom));
        match &body.tail {
            Tail::Jump(label, args) => {
                let depth = self.depth();
                let target = &mut self.labels[label.index()];
                // Only a dead join point can make such a jump seem part of a loop.
                self.is_lost |= target.depth < depth;
                target.depends |= depends;
                if depends == 0
                    && !args.iter().all(is_trivial)
                    && target.constant_entries.len() < MOST_CONSTANT_JUMPS
                {
                    target.constant_entries.push(Place::of(body));
                }
                target.entries.push(Place::of(body));
            }
            Tail::Call(call, _) => {
                let (place, mut home) = (Place::of(body), None);
                if self.has_effect(call) {
                    self.effect();
                } else if self.closures.call(call).is_heavy()
                    && let Some(results) = self.closures.awaited_results(call, self.id)
                {
                    home = self.share(depends, start, Region::TailCall(place, results));
                }
                if home.is_none() {
                    self.share_inside(call, Site::Tail(place));
                }
            }
            Tail::Case(case) => (case.alts.iter()).for_each(|alt| self.bind(&alt.fields, depends)),
            _ => {}
        }
        for branch in body.tail.branch_list() {
            let start = self.shared.len();
            self.controls(branch, depends);
            self.part(branch);
            if self.is_miss(&body.tail, branch) {
                self.shared.truncate(start);
                if let Tail::Jump(label, _) = branch.tail {
                    self.labels[label.index()].is_shared = true;
                }
            }
        }
    }

    /// Whether a branch does the work of an empty memo cell, which needs no second one.
    fn is_miss(&self, tail: &Tail, branch: &Body) -> bool {
        matches!(tail, Tail::Case(case)
            if case.default.as_ref().is_some_and(|it| Place::of(it) == Place::of(branch))
                && self.usage.is_contents(case.value))
    }

    fn has_effect(&self, call: &Call) -> bool {
        call.effect != Effect::Pure || self.closures.call(call).has(Work::IMPURE)
    }

    fn op(&mut self, vars: &[Var], op: &Op) {
        let (start, mut depends) = (self.mark(), 0);
        op.atoms(&mut |atom| depends |= self.read(atom));
        match op {
            // What a memo cell holds stands for work that is invariant where the cell is made.
            Op::Prim(Prim::MemoRead | Prim::MemoWrite, _) => {}
            Op::Prim(Prim::MemoNew, _) => depends = self.here(),
            Op::Prim(prim, _) if prim.class() >= Class::State => depends = self.effect(),
            Op::Call(call) => {
                let (first, mut home) = (vars.first().copied(), None);
                if self.has_effect(call) {
                    depends = self.effect();
                } else if let Some(var) = first
                    && is_worth_sharing(self.closures.call(call), self.usage.var(var))
                {
                    home = self.share(depends, start, Region::Binding(var));
                }
                if let (None, Some(var)) = (home, first) {
                    self.share_inside(call, Site::Let(var));
                }
            }
            _ => {}
        }
        self.bind(vars, depends);
    }

    fn allocate(&mut self, binding: &'p Binding) {
        let (start, var) = (self.mark(), binding.var);
        let depends = self.object(binding);
        self.bind(&[var], depends);
        if matches!(binding.object, Object::Thunk(_))
            && is_worth_sharing(self.closures.of(var), self.usage.var(var))
            && let Some(home) = self.share(depends, start, Region::Binding(var))
        {
            self.thunks.insert(var, (home, 0));
        }
    }

    /// Until all are read, the members count as new each time that the scope around them runs.
    fn group(&mut self, group: &'p [Binding]) {
        let members = Vars::from_iter(group.iter().map(|it| it.var));
        if self.is_too_deep() {
            let depends = self.effect();
            return self.bind_unread(group, depends);
        }
        self.open(None, false);
        self.bind(&members, self.here());
        group.iter().for_each(|it| _ = self.object(it));
        let scope = self.close();
        let depends = match scope.has_effects {
            true => self.effect(),
            false => scope.reads,
        };
        self.bind(&members, depends);
        let is_group = |it: &Shared| matches!(it.region, Region::Group(_));
        if self.is_worth_sharing(group) && !self.shared[scope.start.shared..].iter().any(is_group) {
            self.share(depends, scope.start, Region::Group(members));
        }
    }

    /// Whether a group ties a knot, such as a table that is defined by its own entries.
    fn is_worth_sharing(&self, group: &[Binding]) -> bool {
        let (mut is_costly, mut copied) = (false, 0);
        for Binding { var, object, .. } in group {
            let (work, used) = (self.closures.of(*var), self.usage.var(*var));
            match object {
                Object::Thunk(_) if used.is_called => return false,
                Object::Thunk(_) => {
                    is_costly |= is_worth_sharing(work, used) || work.has(Work::STREAMS)
                }
                Object::Fun(function) => copied += function.body.size(),
                Object::Con(..) => {}
            }
        }
        is_costly && copied <= MOST_COPIED && group.len() <= MOST_MEMBERS
    }

    fn is_too_deep(&self) -> bool {
        self.scopes.len() >= MOST_CLOSURE_DEPTH
    }

    /// Takes closures that are nested too deep to depend on every scope.
    fn bind_unread(&mut self, group: &[Binding], here: Depends) {
        let all = here | (here - 1);
        self.scope().reads = all;
        for binding in group {
            self.bind(&[binding.var], all);
            self.vars[binding.var.index()].is_function = true;
        }
    }

    /// Yields what the object depends on.
    fn object(&mut self, binding: &'p Binding) -> Depends {
        let (var, work) = (binding.var, self.closures.of(binding.var));
        let (params, body, repeats) = match &binding.object {
            Object::Con(_, fields) => return fields.iter().fold(0, |all, it| all | self.read(it)),
            _ if self.is_too_deep() => {
                let here = self.effect();
                self.bind_unread(std::slice::from_ref(binding), here);
                return self.vars[var.index()].depends;
            }
            Object::Thunk(thunk) => (&[][..], &thunk.body, false),
            Object::Fun(function) => {
                self.vars[var.index()].is_function = true;
                let repeats = !function.one_shot && !is_action(&function.params, work);
                (&function.params[..], &function.body, repeats)
            }
        };
        self.open(repeats.then_some(Home::Function(var)), false);
        self.bind(params, self.here());
        self.body(body);
        let reads = self.close().reads;
        match work.has(Work::IMPURE) {
            true => self.effect(),
            false => reads,
        }
    }

    fn repeat(&mut self, joins: &'p [Join]) {
        let Some(first) = joins.first() else { return };
        if self.scopes.len() == Depends::BITS as usize {
            self.is_lost = true;
            return;
        }
        self.open(Some(Home::Loop(first.label)), true);
        let (mut depends, mut entries) = (0, Vec::new());
        for join in joins {
            let depth = self.depth();
            let target = &mut self.labels[join.label.index()];
            target.depth = depth;
            depends |= target.depends;
            entries.append(&mut target.entries);
            self.bind(&join.params, self.here());
        }
        joins.iter().for_each(|join| self.part(&join.body));
        let (round, scope) = (self.here(), self.close());
        depends |= scope.reads;
        if scope.has_effects {
            depends = self.effect();
        }
        self.scope().reads |= depends;
        for var in &self.bound[scope.start.bound..] {
            let variable = &mut self.vars[var.index()];
            if variable.depends & round != 0 {
                variable.depends = variable.depends & !round | depends;
            }
        }
        if self.loops < MOST_LOOPS
            && !self.labels[first.label.index()].is_shared
            && self.home(depends).is_some()
            && let Some(exits) = self.carried(&scope)
        {
            self.loops += 1;
            let label = first.label;
            let region = Region::Loop(SharedLoop {
                label,
                entries,
                exits,
            });
            self.share(depends, scope.start, region);
        }
        for exit in scope.exits {
            self.controls(exit, depends);
            self.part(exit);
        }
    }

    /// What each exit needs from a loop that has just closed, if a constructor can hold it.
    fn carried(&self, scope: &Scope) -> Option<Vec<(Place, Vars)>> {
        let mut exits = Vec::new();
        for exit in scope.exits.iter().filter(|exit| !exit.fails()) {
            let mut vars = Vars::from_vec(exit.free_vars(&[]));
            vars.retain(|var| self.vars[var.index()].order >= scope.start.bound);
            vars.sort_by_key(|var| var.rep());
            let is_function = |var: &Var| {
                self.vars[var.index()].is_function
                    || var.rep() == Rep::Val && self.usage.var(*var).is_called
            };
            if vars.len() > limits::RAW_FIELDS || vars.iter().any(is_function) {
                return None;
            }
            exits.push((Place::of(exit), vars));
        }
        (1..limits::TAG_WITH_FIELDS as usize)
            .contains(&exits.len())
            .then_some(exits)
    }
}

/// An action that runs again was mostly built again, so its closure is no place to share in.
fn is_action(params: &[Var], work: Work) -> bool {
    work.has(Work::ACTS) && params.len() == 1
}

/// Work on such a constant is mostly a base case.
fn is_trivial(atom: &Atom) -> bool {
    match *atom {
        Atom::Int(n) | Atom::BoxedInt(n) => n.unsigned_abs() <= 1,
        _ => matches!(atom, Atom::Con(_) | Atom::Float(_) | Atom::BoxedFloat(_)),
    }
}

fn is_worth_sharing(work: Work, result: Use) -> bool {
    let is_data = result.is_inspected || result.is_number || work.yields_data();
    !result.is_called
        && (work.is_heavy() && is_data || work.has(Work::CALLS_UNKNOWN) && result.is_number)
}
