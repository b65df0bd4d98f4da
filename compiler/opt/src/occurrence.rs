//! Occurrence analysis: one backward walk that finds how each variable and label is
//! used, and drops dead code and dead join parameters on the way.
//!
//! Note [Levels]
//! Work may move from a binder to its use only if the use runs no more often than the
//! binder. Each function that may be called many times, and each loop, raises the *level*
//! of the code inside it, and a use repeats when its level is above its binder's. Three
//! things keep a use's level low: a branch that leaves a loop for good runs once; a function
//! with a single call has the level of that call; and a one-shot function has the level
//! of its closure.

use crate::groups;
use crate::size;
use crate::unit::{Count, Occurrence, Repeat, Unit, Uses, Version};
use crate::world::World;
use lazyvm_fleet::{
    Atom, Binding, Body, Call, Class, Con, Def, Effect, Function, GlobalId, Join, Kind, Label,
    Object, Op, Pass, Prim, Role, Stmt, Supply, Tail, Var, Vars,
};
use rustc_hash::FxHashMap;

pub fn analyse(
    world: &World,
    global: GlobalId,
    mut def: Def,
    mut supply: Supply,
    versions: Vec<Version>,
) -> Unit {
    let mut reshaped = false;
    loop {
        let mut analysis = Analysis::new(world, global, supply, &versions);
        analysis.definition(&mut def);
        supply = analysis.supply;
        reshaped |= analysis.reshaped;
        if let Some(body) = def.body_mut().filter(|_| !analysis.contified.is_empty()) {
            groups::contify(body, &analysis.contified, &mut supply);
            reshaped = true;
            continue;
        }
        return Unit {
            def,
            supply,
            size: analysis.size,
            occurrences: analysis.vars.iter().map(|var| var.found).collect(),
            jumps: analysis.labels.iter().map(|label| label.jumps).collect(),
            loop_shapes: (analysis.loop_shapes.into_iter())
                .filter_map(|(var, con)| Some((var, con?)))
                .collect(),
            self_mentions: analysis.self_mentions,
            self_tail_calls: analysis.self_tail_calls,
            versions,
            reshaped,
        };
    }
}

/// Numbers the functions and thunks of a definition.
type Closure = u32;

const SEVERAL: Closure = Closure::MAX;

#[derive(Clone, Copy, Default)]
struct VarState {
    found: Occurrence,
    defined: Defined,
    /// When the latest use was seen.
    time: u32,
    level: Level,
    /// Where all the uses are.
    closure: Closure,
    only: Only,
    /// The stretch of code in which it was last a callee.
    stretch: u32,
}

#[derive(Clone, Copy, Default)]
enum Defined {
    #[default]
    Opaque,
    /// The value of this variable.
    Value(Var),
    Function(u8),
    Con(Con),
}

/// What all the uses of a variable have in common.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Only {
    #[default]
    Nothing,
    Returned,
    KnownTailCall,
    /// The argument of a function that calls it at most once.
    OneShot,
}

/// See Note [Levels].
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Level {
    depth: u32,
    /// The function that raised the level last, if all that is done with it is to return it.
    returned: Option<Closure>,
}

#[derive(Clone, Copy, Default)]
struct Place {
    closure: Closure,
    /// The level of binders.
    depth: u32,
    /// The level of binders outside this closure's loops, and of uses there.
    entry_depth: u32,
    entry: Level,
    /// One bit for each loop of this closure that the code from here on may go round again.
    reenters: u64,
}

#[derive(Clone, Default)]
struct LabelState {
    jumps: u32,
    reenters: u64,
    params: Vars,
    /// Its loop is being walked, so a jump to it is a back edge.
    inside: bool,
    is_loop: bool,
}

struct Analysis<'x, 'a> {
    world: &'x World<'a>,
    global: GlobalId,
    versions: &'x [Version],
    mentions: groups::Mentions,
    own_params: Option<Vars>,
    supply: Supply,
    vars: Vec<VarState>,
    labels: Vec<LabelState>,
    /// For a function that is only returned: the closure that returns it, and its arity.
    closures: Vec<Option<(Closure, u8)>>,
    /// For each open `case` or `switch`: when it began, and when its current branch did.
    branches: Vec<(u32, u32)>,
    place: Place,
    time: u32,
    size: u32,
    loop_shapes: FxHashMap<Var, Option<Con>>,
    self_mentions: u32,
    self_tail_calls: u32,
    contified: Vec<Var>,
    reshaped: bool,
}

impl<'x, 'a> Analysis<'x, 'a> {
    fn new(
        world: &'x World<'a>,
        global: GlobalId,
        supply: Supply,
        versions: &'x [Version],
    ) -> Self {
        Analysis {
            world,
            global,
            versions,
            mentions: groups::Mentions::default(),
            own_params: None,
            supply,
            vars: vec![VarState::default(); supply.vars as usize],
            labels: vec![LabelState::default(); supply.labels as usize],
            closures: vec![None],
            branches: Vec::new(),
            place: Place::default(),
            time: 1,
            size: 0,
            loop_shapes: FxHashMap::default(),
            self_mentions: 0,
            self_tail_calls: 0,
            contified: Vec::new(),
            reshaped: false,
        }
    }

    fn definition(&mut self, def: &mut Def) {
        match def {
            Def::Fun(function) => {
                self.own_params = Some(function.params.clone());
                self.body(&mut function.body);
                self.binders(&function.params);
            }
            Def::Thunk(body) => self.body(body),
            _ => {}
        }
    }

    fn body(&mut self, body: &mut Body) {
        if let Some(tail) = common_tail(&body.tail).filter(|_| self.world.enabled(Pass::Simplify)) {
            body.tail = tail;
            self.reshaped = true;
        }
        if body.stmts.iter().any(|stmt| matches!(stmt, Stmt::Rec(_))) {
            let loops = self.world.enabled(Pass::Simplify);
            self.reshaped |= groups::split(
                &mut body.stmts,
                &mut self.supply,
                self.versions,
                &mut self.mentions,
                loops,
            );
            self.vars
                .resize(self.supply.vars as usize, VarState::default());
            self.labels
                .resize(self.supply.labels as usize, LabelState::default());
        }
        groups::sink_loop(body);
        // Join points come first, so that each jump knows what becomes of its arguments.
        for stmt in &mut body.stmts {
            self.declare(stmt);
        }
        let mut stretch = self.tail(&mut body.tail);
        self.size += size::of_tail(&body.tail);
        let mut any_dead = false;
        for stmt in body.stmts.iter_mut().rev() {
            if self.stmt(stmt, &mut stretch) {
                self.size += size::of_stmt(stmt);
            } else {
                *stmt = Stmt::Rec(Vec::new());
                any_dead = true;
            }
        }
        if any_dead {
            (body.stmts).retain(|stmt| !matches!(stmt, Stmt::Rec(group) if group.is_empty()));
        }
    }

    fn declare(&mut self, stmt: &mut Stmt) {
        match stmt {
            Stmt::Let {
                vars,
                op: Op::Eval(Atom::Var(source)) | Op::Move(Atom::Var(source)),
                ..
            } => self.vars[vars[0].index()].defined = Defined::Value(self.origin(*source)),
            Stmt::Let { .. } => {}
            Stmt::Join(join) => self.join(join),
            Stmt::Loop(joins) => self.loop_group(joins),
            Stmt::Alloc(_) | Stmt::Rec(_) => {
                for binding in stmt.bindings() {
                    self.vars[binding.var.index()].defined = match &binding.object {
                        Object::Fun(function) => Defined::Function(function.params.len() as u8),
                        Object::Con(con, _) => Defined::Con(*con),
                        Object::Thunk(_) => Defined::Opaque,
                    };
                }
            }
        }
    }

    fn origin(&self, var: Var) -> Var {
        match self.vars[var.index()].defined {
            Defined::Value(origin) => origin,
            _ => var,
        }
    }

    fn join(&mut self, join: &mut Join) {
        self.body(&mut join.body);
        self.binders(&join.params);
        let label = &mut self.labels[join.label.index()];
        label.reenters = self.place.reenters;
        label.params = join.params.clone();
        (join.params).retain(|param| !self.vars[param.index()].found.is_dead());
    }

    fn loop_group(&mut self, joins: &mut [Join]) {
        self.place.depth += 1;
        let nesting = self.place.depth - self.place.entry_depth;
        let bit = 1 << nesting.min(63);
        for join in joins.iter() {
            self.labels[join.label.index()] = LabelState {
                jumps: 0,
                reenters: bit,
                params: join.params.clone(),
                inside: true,
                is_loop: true,
            };
        }
        let mut reenters = 0;
        for join in joins.iter_mut() {
            self.body(&mut join.body);
            self.binders(&join.params);
            reenters |= self.place.reenters;
        }
        self.place.depth -= 1;
        if nesting <= 63 {
            reenters &= !bit;
        }
        for join in joins.iter() {
            let label = &mut self.labels[join.label.index()];
            label.reenters = reenters;
            label.inside = false;
        }
    }

    /// Yields the stretch: a name for the run of statements, free of calls and
    /// effects, that ends in this tail.
    fn tail(&mut self, tail: &mut Tail) -> u32 {
        self.place.reenters = 0;
        match tail {
            Tail::Return(atoms) => {
                let only = if atoms.len() == 1 {
                    Only::Returned
                } else {
                    Only::Nothing
                };
                for &atom in atoms.iter() {
                    self.mention(atom, Uses::ESCAPES | Uses::OPERAND, only, None);
                }
            }
            Tail::Eval(atom, _) => self.operand(*atom, Uses::EVALUATED | Uses::ESCAPES),
            Tail::Raise(atom, ..) => self.operand(*atom, Uses::ESCAPES),
            Tail::Call(call, _) => return self.call(call, true),
            Tail::Jump(label, args) => self.jump(*label, args),
            Tail::Case(case) => {
                self.open_branches();
                let mut reenters = 0;
                for alt in &mut case.alts {
                    reenters |= self.branch(&mut alt.body);
                    self.binders(&alt.fields);
                }
                reenters |= case.default.as_mut().map_or(0, |body| self.branch(body));
                self.close_branches(reenters);
                self.operand(case.value, Uses::CASED);
            }
            Tail::Switch(switch) => {
                self.open_branches();
                let mut reenters = 0;
                for (_, body) in &mut switch.arms {
                    reenters |= self.branch(body);
                }
                reenters |= self.branch(&mut switch.default);
                self.close_branches(reenters);
                self.operand(switch.value, Uses::CASED);
            }
            Tail::Unreachable => {}
        }
        self.tick()
    }

    fn tick(&mut self) -> u32 {
        self.time += 1;
        self.time
    }

    fn open_branches(&mut self) {
        let now = self.tick();
        self.branches.push((now, now));
    }

    fn branch(&mut self, body: &mut Body) -> u64 {
        let now = self.tick();
        self.branches.last_mut().expect("an open case").1 = now;
        self.body(body);
        self.place.reenters
    }

    fn close_branches(&mut self, reenters: u64) {
        self.branches.pop();
        self.place.reenters = reenters;
    }

    /// Whether what was seen at `time` is in another branch of a `case` that is still open.
    fn excludes(&self, time: u32) -> bool {
        let open = self.branches.partition_point(|&(began, _)| began <= time);
        open > 0 && time < self.branches[open - 1].1
    }

    fn jump(&mut self, label: Label, args: &mut lazyvm_fleet::Atoms) {
        let state = &mut self.labels[label.index()];
        state.jumps += 1;
        self.place.reenters = state.reenters;
        let (params, inside, is_loop) = (state.params.clone(), state.inside, state.is_loop);
        let mut params = params.into_iter();
        args.retain(|&mut arg| {
            let param = params.next().expect("one argument for each parameter");
            let found = self.vars[param.index()].found;
            if inside {
                self.back_edge(param, arg);
            } else if found.is_dead() && !is_loop {
                return false;
            } else {
                self.operand(arg, found.uses.of_value());
            }
            true
        });
    }

    fn back_edge(&mut self, param: Var, arg: Atom) {
        if self.recursive_argument(param, arg) {
            return;
        }
        let built = match arg.as_var().map(|var| self.vars[var.index()].defined) {
            Some(Defined::Con(con)) => Some(con),
            _ => None,
        };
        let shape = self.loop_shapes.entry(param).or_insert(built);
        *shape = shape.filter(|&con| Some(con) == built);
    }

    /// Notes what recursion passes for `param`, and whether that is the parameter's own value.
    fn recursive_argument(&mut self, param: Var, arg: Atom) -> bool {
        let passing = match arg {
            Atom::Var(var) if var == param => Uses::PASSED_ON,
            Atom::Var(var) if self.origin(var) == param => Uses::PASSED_ON | Uses::PASSED_EVALUATED,
            _ => Uses::VARIES,
        };
        self.vars[param.index()].found.uses |= passing;
        let same = passing != Uses::VARIES;
        self.operand(arg, if same { Uses::NONE } else { Uses::ESCAPES });
        same
    }

    /// Yields whether the statement is live.
    fn stmt(&mut self, stmt: &mut Stmt, stretch: &mut u32) -> bool {
        match stmt {
            Stmt::Let { vars, op, .. } => {
                self.binders(vars);
                let unused = vars
                    .iter()
                    .all(|var| self.vars[var.index()].found.is_dead());
                if unused && self.is_total(op) {
                    return false;
                }
                self.op(vars, op, stretch);
                true
            }
            Stmt::Alloc(binding) => {
                self.binders(&[binding.var]);
                let live = !self.vars[binding.var.index()].found.is_dead();
                if live {
                    self.object(binding);
                }
                live
            }
            Stmt::Rec(group) => {
                let live = group
                    .iter()
                    .any(|b| !self.vars[b.var.index()].found.is_dead());
                if live {
                    group
                        .iter_mut()
                        .for_each(|binding| self.recursive_object(binding));
                }
                live
            }
            Stmt::Join(_) | Stmt::Loop(_) => {
                let live = (stmt.joins().iter()).any(|j| self.labels[j.label.index()].jumps > 0);
                self.reshaped |= !live && !stmt.joins().is_empty();
                live
            }
        }
    }

    fn arity(&self, callee: Atom) -> Option<usize> {
        match callee {
            Atom::Global(global) => self.world.arity(global),
            Atom::Var(var) => match self.vars[var.index()].defined {
                Defined::Function(arity) => Some(arity.into()),
                _ => None,
            },
            _ => None,
        }
    }

    fn is_total(&self, op: &Op) -> bool {
        match op {
            Op::Move(_) => true,
            Op::Eval(_) => false,
            Op::Prim(Prim::StateToken, _) => true,
            Op::Prim(prim, args) => size::class(*prim, args) <= Class::Costly,
            Op::Call(call) => self.arity(call.callee).is_some_and(|arity| {
                let dictionary =
                    matches!(call.callee, Atom::Global(g) if self.world.hints(g).dictionary);
                call.args.len() < arity + usize::from(dictionary)
            }),
        }
    }

    fn op(&mut self, vars: &[Var], op: &Op, stretch: &mut u32) {
        let delayable = match op {
            Op::Eval(_) => true,
            Op::Call(call) => call.effect == Effect::Pure,
            _ => false,
        };
        let mut applied = None;
        if let ([var], true) = (vars, delayable) {
            let state = &mut self.vars[var.index()];
            if state.found.count == Count::Once && state.stretch == *stretch {
                state.found.uses |= Uses::NEXT_CALLEE;
                applied = state.found.applied_once();
            }
        }
        match op {
            Op::Move(atom) | Op::Eval(atom) => {
                let uses = self.vars[vars[0].index()].found.uses.of_value();
                self.mention(
                    *atom,
                    uses | Uses::EVALUATED | Uses::OPERAND,
                    Only::Nothing,
                    applied,
                );
            }
            Op::Call(call) => {
                let next = self.call(call, false);
                *stretch = next;
            }
            Op::Prim(prim, args) => {
                for (index, (&arg, &kind)) in args.iter().zip(prim.params()).enumerate() {
                    if index == 0 && matches!(prim, Prim::Catch | Prim::ThreadFork) {
                        let uses = Uses::CALLED | Uses::OPERAND;
                        self.mention(arg, uses, Only::Nothing, Some((1, Effect::Io)));
                    } else if kind == Kind::Lazy {
                        self.operand(arg, Uses::ESCAPES);
                    } else {
                        self.operand(arg, Uses::INSPECTED);
                    }
                }
                if prim.class() >= Class::State {
                    *stretch = self.tick();
                }
            }
        }
    }

    /// Yields the stretch that ends in this call.
    fn call(&mut self, call: &Call, is_tail: bool) -> u32 {
        let stretch = self.tick();
        let known = self.arity(call.callee) == Some(call.args.len());
        let only = if known && is_tail {
            Only::KnownTailCall
        } else {
            Only::Nothing
        };
        self.mention(
            call.callee,
            Uses::CALLED,
            only,
            Some((call.args.len(), call.effect)),
        );
        match call.callee {
            Atom::Global(global) if global == self.global && known => {
                self.self_tail_calls += u32::from(is_tail && self.place.closure == 0);
                for (param, &arg) in self
                    .own_params
                    .clone()
                    .into_iter()
                    .flatten()
                    .zip(&call.args)
                {
                    self.recursive_argument(param, arg);
                }
            }
            Atom::Global(global) => {
                let saturated = self
                    .arity(call.callee)
                    .is_some_and(|n| n <= call.args.len());
                for (index, &arg) in call.args.iter().enumerate() {
                    self.argument(global, index, arg, saturated);
                }
            }
            callee => {
                if let Atom::Var(var) = callee {
                    self.vars[var.index()].stretch = stretch;
                }
                // A local function is walked after its calls, so assume the most of it.
                let local = self.arity(callee).is_some();
                let uses = if local {
                    Uses::ESCAPES | Uses::CALLED
                } else {
                    Uses::ESCAPES
                };
                call.args.iter().for_each(|&arg| self.operand(arg, uses));
            }
        }
        stretch
    }

    fn argument(&mut self, callee: GlobalId, index: usize, arg: Atom, saturated: bool) {
        let hints = self.world.hints(callee);
        let param = self.world.output(callee).and_then(|unit| unit.param(index));
        let mut uses = Uses::ESCAPES | Uses::OPERAND;
        uses |= param.map_or(Uses::CALLED, |param| param.uses.of_value());
        if hints.twin().is_some() || (hints.role, index) == (Some(Role::Foldr), 2) {
            uses |= Uses::FOLDED;
        }
        let applied = param
            .and_then(Occurrence::applied_once)
            .filter(|_| saturated);
        let only = match (hints.role, index) {
            (Some(Role::Build | Role::OneShot), 0) => Only::OneShot,
            // The producer of `augment`, which stays a call while lists are fused.
            _ if hints.twin().is_some() && applied.is_some() => Only::OneShot,
            _ => Only::Nothing,
        };
        self.mention(arg, uses, only, applied);
    }

    fn object(&mut self, binding: &mut Binding) {
        let state = self.vars[binding.var.index()];
        let found = state.found;
        match &mut binding.object {
            Object::Con(_, fields) => {
                // The constructor may move into a closure, and take its fields along.
                let moves = found.has(Uses::CAPTURED) && found.count != Count::Many;
                let uses = if moves {
                    Uses::ESCAPES | Uses::CAPTURED
                } else {
                    Uses::ESCAPES
                };
                fields.iter().for_each(|&field| self.operand(field, uses));
            }
            Object::Thunk(thunk) => self.closure(&[], &mut thunk.body, self.level(), None),
            Object::Fun(function) => {
                let arity = function.params.len();
                let once = found.count == Count::Once;
                let here = state.closure == self.place.closure;
                function.one_shot |= once && state.only == Only::OneShot;
                if once && !found.has(Uses::OPERAND) && usize::from(found.applied) >= arity {
                    self.closure(&function.params, &mut function.body, state.level, None);
                } else if function.one_shot {
                    self.closure(&function.params, &mut function.body, self.level(), None);
                } else if here && state.only == Only::Returned {
                    let level = Level {
                        depth: self.place.depth + 1,
                        returned: Some(self.closures.len() as Closure),
                    };
                    let returner = Some((self.place.closure, arity as u8));
                    self.closure(&function.params, &mut function.body, level, returner);
                } else {
                    if here
                        && state.only == Only::KnownTailCall
                        && self.world.enabled(Pass::Simplify)
                    {
                        self.contified.push(binding.var);
                        self.future_join(function);
                    } else {
                        self.repeated_function(function);
                    }
                }
            }
        }
    }

    fn recursive_object(&mut self, binding: &mut Binding) {
        match &mut binding.object {
            // Two mentions keep a field from being deferred to here, inside the group.
            Object::Con(_, fields) => {
                (fields.iter().chain(&*fields))
                    .for_each(|&field| self.operand(field, Uses::ESCAPES));
            }
            Object::Thunk(thunk) => self.closure(&[], &mut thunk.body, self.level(), None),
            Object::Fun(function) => self.repeated_function(function),
        }
    }

    fn repeated_function(&mut self, function: &mut Function) {
        let level = Level {
            depth: self.place.depth + 1,
            returned: None,
        };
        self.closure(&function.params, &mut function.body, level, None);
    }

    /// Walks a function that is about to become a join point as part of this closure. The
    /// functions that only it tail-calls are then found in this walk, and not one in each.
    /// The occurrences do not matter, since the result is analysed again.
    fn future_join(&mut self, function: &mut Function) {
        let outer = self.place;
        self.body(&mut function.body);
        self.binders(&function.params);
        self.place = outer;
    }

    fn closure(
        &mut self,
        params: &[Var],
        body: &mut Body,
        entry: Level,
        returner: Option<(Closure, u8)>,
    ) {
        let outer = self.place;
        let depth = outer.depth.max(entry.depth);
        self.place = Place {
            closure: self.closures.len() as Closure,
            depth,
            entry_depth: depth,
            entry,
            reenters: 0,
        };
        self.closures.push(returner);
        self.body(body);
        self.binders(params);
        self.place = outer;
    }

    fn level(&self) -> Level {
        let depth = match self.place.reenters.checked_ilog2() {
            None => return self.place.entry,
            Some(63) => self.place.depth,
            Some(nesting) => self.place.entry_depth + nesting,
        };
        Level {
            depth,
            returned: None,
        }
    }

    fn operand(&mut self, atom: Atom, uses: Uses) {
        self.mention(atom, uses | Uses::OPERAND, Only::Nothing, None);
    }

    fn mention(&mut self, atom: Atom, uses: Uses, only: Only, applied: Option<(usize, Effect)>) {
        let Atom::Var(var) = atom else {
            self.self_mentions += u32::from(atom == Atom::Global(self.global));
            return;
        };
        let (level, closure) = (self.level(), self.place.closure);
        let args = applied.map_or(0, |(args, _)| args as u8);
        let mut state = self.vars[var.index()];
        if state.found.is_dead() {
            state.found.count = Count::Once;
            state.found.applied = args;
            (state.level, state.closure, state.only) = (level, closure, only);
        } else {
            let apart = state.found.count != Count::Many && self.excludes(state.time);
            state.found.count = if apart { Count::PerBranch } else { Count::Many };
            state.found.applied = state.found.applied.min(args);
            if level.depth > state.level.depth {
                state.level = level;
            } else if level.depth == state.level.depth && level != state.level {
                state.level.returned = None;
            }
            if state.closure != closure {
                state.closure = SEVERAL;
            }
            if state.only != only {
                state.only = Only::Nothing;
            }
        }
        state.found.effect = state.found.effect.max(applied.map(|(_, effect)| effect));
        state.found.uses |= uses;
        state.found.mentions = state.found.mentions.saturating_add(1);
        state.time = self.time;
        self.vars[var.index()] = state;
    }

    /// Completes the occurrences of variables, once all their uses have been seen.
    fn binders(&mut self, vars: &[Var]) {
        for var in vars {
            let state = self.vars[var.index()];
            if state.found.is_dead() {
                continue;
            }
            let repeat = self.repeat(state.level);
            let found = &mut self.vars[var.index()].found;
            found.repeat = repeat;
            if state.closure != self.place.closure {
                found.uses |= Uses::CAPTURED;
            }
        }
    }

    fn repeat(&self, level: Level) -> Repeat {
        if level.depth <= self.place.depth {
            return Repeat::No;
        }
        let Some(mut closure) = level.returned else {
            return Repeat::Yes;
        };
        let mut args = 0u8;
        for _ in self.place.depth..level.depth {
            let returner = self.closures[closure as usize];
            match returner.and_then(|(by, arity)| Some((by, args.checked_add(arity)?))) {
                Some(next) => (closure, args) = next,
                None => return Repeat::Yes,
            }
        }
        if closure == self.place.closure {
            Repeat::UnlessApplied(args)
        } else {
            Repeat::Yes
        }
    }
}

/// What every branch of a `case` or `switch` does, if that is the same jump or return.
fn common_tail(tail: &Tail) -> Option<Tail> {
    if matches!(tail, Tail::Case(case) if case.alts.iter().any(|alt| !alt.fields.is_empty())) {
        return None;
    }
    let (mut common, mut same) = (None, true);
    tail.branches(&mut |branch| {
        same &= branch.stmts.is_empty()
            && match (&branch.tail, &common) {
                (Tail::Jump(..) | Tail::Return(_), None) if same => {
                    common = Some(branch.tail.clone());
                    true
                }
                (Tail::Jump(a, args), Some(Tail::Jump(b, others))) => a == b && args == others,
                (Tail::Return(atoms), Some(Tail::Return(others))) => atoms == others,
                _ => false,
            };
    });
    common.filter(|_| same)
}
