//! Estimates whether code does enough work to be worth sharing, and whether it may be shared.

use lazyvm_demand::block::own_bodies;
use lazyvm_demand::order::components;
use lazyvm_fleet::{
    Atom, Binding, Body, Call, Class, Cost, Def, Effect, GlobalId, Hints, Inline, Object, Op,
    Program, Reps, Role, Stmt, Tail, Var, Yields,
};
use rustc_hash::FxHashMap;
use std::ops::BitOr;

/// A set of things that code may do, in itself or in its thunks.
#[derive(Clone, Copy, Default)]
pub struct Work(u16);

impl Work {
    const NONE: Work = Work(0);
    const LOOPS: Work = Work(1);
    /// It calls a function that is being summed up.
    const RECURSES: Work = Work(1 << 1);
    const RECURSES_IN_THUNK: Work = Work(1 << 2);
    pub const CALLS_UNKNOWN: Work = Work(1 << 3);
    /// It holds I/O, which `unsafePerformIO` may hide, and each evaluation should have.
    pub const IMPURE: Work = Work(1 << 4);
    /// Its result may be a function or an action, which other passes must be able to see.
    const YIELDS_FUNCTION: Work = Work(1 << 5);
    /// It ends with an unknown call, such as that of `>>=` or of `*`.
    const ENDS_UNKNOWN: Work = Work(1 << 6);
    const LOOPS_IN_THUNK: Work = Work(1 << 7);
    /// It has effects, and not only in a scope of their own.
    pub const ACTS: Work = Work(1 << 8);
    const RETURNS: Work = Work(1 << 9);
    /// It recurses lazily, however cheap each step is.
    pub const STREAMS: Work = Work(1 << 10);
    /// A reader is made again for each user, as any list of cheap cells is.
    const UNSHARED: Work = Work(Work::STREAMS.0 | Work::RETURNS.0);
    const RESULT: Work = Work(Work::YIELDS_FUNCTION.0 | Work::ENDS_UNKNOWN.0);

    pub fn has(self, any: Work) -> bool {
        self.0 & any.0 != 0
    }

    fn only(self, kept: Work) -> Work {
        Work(self.0 & kept.0)
    }

    fn without(self, dropped: Work) -> Work {
        Work(self.0 & !dropped.0)
    }

    fn when(self, holds: bool) -> Work {
        if holds { self } else { Work::NONE }
    }

    /// Whether it may take unbounded time for a value, or for one cell of a list. Making a list of
    /// cheap cells again costs no more than a constant factor over reading it.
    pub fn is_heavy(self) -> bool {
        self.has(Work::LOOPS | Work::RECURSES | Work::LOOPS_IN_THUNK)
            || self.has(Work::RECURSES_IN_THUNK) && self.has(Work::CALLS_UNKNOWN)
    }

    /// Code that builds an action of an unknown monad leaves its loops for later.
    pub fn yields_data(self) -> bool {
        !self.has(Work::YIELDS_FUNCTION)
            && (self.has(Work::LOOPS | Work::RECURSES) || !self.has(Work::ENDS_UNKNOWN))
    }

    /// For the callers of a recursive group, once all its members are summed up.
    fn finished(self) -> Work {
        self.without(Work::RECURSES | Work::RECURSES_IN_THUNK)
            | Work::LOOPS.when(self.has(Work::RECURSES))
            | Work::STREAMS.when(self.has(Work::RECURSES_IN_THUNK))
            | Work::LOOPS_IN_THUNK.when(self.is_heavy())
    }

    /// For the code that makes a thunk of this.
    fn delayed(self) -> Work {
        self.without(Work::LOOPS | Work::RECURSES | Work::RESULT | Work::ACTS | Work::RETURNS)
            | Work::LOOPS_IN_THUNK.when(self.has(Work::LOOPS))
            | Work::RECURSES_IN_THUNK.when(self.has(Work::RECURSES))
    }
}

impl BitOr for Work {
    type Output = Work;

    fn bitor(self, other: Work) -> Work {
        Work(self.0 | other.0)
    }
}

/// The work of a call of each global.
pub struct Costs {
    work: Vec<Work>,
    /// Equal for globals that may call each other.
    component: Vec<usize>,
}

impl Costs {
    /// With `hides`, the body of a `noinline` function is taken to be unknown.
    pub fn of(program: &Program, hides: bool) -> Costs {
        let edges = mentions(program, 0);
        let mut costs = Costs {
            work: vec![Work::RECURSES; edges.len()],
            component: vec![0; edges.len()],
        };
        for (index, members) in components(&edges).into_iter().enumerate() {
            let mut work = Work::NONE;
            for &member in &members {
                let global = &program[GlobalId(member)];
                if global.hints.role == Some(Role::Unshared) {
                    work = work | Work::UNSHARED;
                } else if hides && global.hints.inline == Inline::Never {
                    work = work | Work::IMPURE;
                } else if let Def::Fun(function) = &global.def {
                    work = work | Closures::new(program, &costs).body(&function.body);
                }
            }
            for member in members {
                costs.work[member as usize] = work.finished();
                costs.component[member as usize] = index;
            }
        }
        costs
    }

    pub fn add_copy(&mut self, original: GlobalId, copy: GlobalId) {
        let (original, count) = (original.index(), copy.index() + 1);
        self.work.resize(count, self.work[original]);
        self.component.resize(count, self.component[original]);
    }

    /// Takes in the globals that have been added for readers. None of them is worth sharing.
    pub fn add_readers(&mut self, program: &Program) {
        self.work.resize(program.globals.len(), Work::UNSHARED);
        self.component.resize(program.globals.len(), usize::MAX);
    }

    /// Whether a global is a function of this program that can never lead back to `caller`.
    pub fn is_below(&self, program: &Program, callee: GlobalId, caller: GlobalId) -> bool {
        matches!(program[callee].def, Def::Fun(_))
            && self.component[callee.index()] != self.component[caller.index()]
    }
}

/// The globals that each global mentions, from index `first` on.
pub fn mentions(program: &Program, first: usize) -> Vec<Vec<u32>> {
    Vec::from_iter(program.ids().map(|id| {
        let mut mentioned = Vec::new();
        if id.index() >= first {
            program[id].references(&mut |id| mentioned.push(id.0));
        }
        mentioned
    }))
}

/// Gives each function its [`Cost`]. `hides` is as for [`Costs::of`].
pub fn mark_costs(program: &mut Program, hides: bool) {
    let costs = Costs::of(program, hides);
    for (global, work) in program.globals.iter_mut().zip(costs.work) {
        if !matches!(global.def, Def::Fun(_)) || global.hints.dictionary {
            continue;
        }
        global.hints.cost = match work.is_heavy() {
            _ if work.has(Work::IMPURE) => Cost::Unknown,
            true if work.yields_data() => Cost::Costly,
            false if !work.has(Work::CALLS_UNKNOWN | Work::RESULT) => Cost::Cheap,
            _ => Cost::Unknown,
        };
    }
}

/// The work of the local functions and thunks of one global.
pub struct Closures<'p> {
    program: &'p Program,
    costs: &'p Costs,
    /// Each function has its arity.
    known: FxHashMap<Var, (Work, Option<usize>)>,
}

impl<'p> Closures<'p> {
    pub fn new(program: &'p Program, costs: &'p Costs) -> Self {
        Closures {
            program,
            costs,
            known: FxHashMap::default(),
        }
    }

    pub fn of(&self, closure: Var) -> Work {
        self.known.get(&closure).map_or(Work::NONE, |it| it.0)
    }

    /// What a tail call from `caller` yields, if waiting for that cannot make the stack deep.
    pub fn awaited_results(&self, call: &Call, caller: GlobalId) -> Option<Reps> {
        let Atom::Global(callee) = call.callee else {
            return None;
        };
        let is_safe =
            !self.call(call).has(Work::RESULT) && self.costs.is_below(self.program, callee, caller);
        let results = self.program[callee].def.signature()?.results;
        (is_safe && !results.is_empty()).then_some(results)
    }

    /// Sums up a body, and takes note of the closures in it.
    pub fn body(&mut self, body: &Body) -> Work {
        let mut work = Work::NONE;
        for stmt in &body.stmts {
            work = work | self.stmt(stmt);
        }
        work = work
            | match &body.tail {
                Tail::Call(call, _) if self.never_returns(call) => return Work::NONE,
                Tail::Call(call, _) => self.call(call),
                Tail::Return(atoms) => {
                    Work::YIELDS_FUNCTION.when(atoms.iter().any(|&it| self.arity(it).is_some()))
                }
                Tail::Eval(Atom::Var(var), _) => self.of(*var).only(Work::RESULT),
                _ => Work::NONE,
            };
        (body.tail).branches(&mut |branch| work = work | self.body(branch));
        match body.tail {
            Tail::Return(_) | Tail::Eval(..) | Tail::Call(..) => work | Work::RETURNS,
            Tail::Raise(_, Effect::Io, _) => Work::IMPURE,
            // Building a message is no reason to share, or not to.
            Tail::Raise(..) | Tail::Unreachable => Work::NONE,
            _ => work,
        }
    }

    fn never_returns(&self, call: &Call) -> bool {
        matches!(call.callee, Atom::Global(id) if call.effect == Effect::Pure
            && matches!(&self.program[id].def, Def::Fun(it) if it.params.len() <= call.args.len())
            && self.costs.work[id.index()].0 == 0)
    }

    fn stmt(&mut self, stmt: &Stmt) -> Work {
        let mut work = match stmt {
            Stmt::Let { vars, op, .. } => match op {
                Op::Call(call) => {
                    let work = self.call(call).without(Work::RESULT | Work::RETURNS);
                    if let ([var], true) = (&vars[..], work.is_heavy() || work.has(Work::STREAMS)) {
                        self.known.insert(*var, (Work::LOOPS_IN_THUNK, None));
                    }
                    work
                }
                Op::Prim(prim, _) => (Work::IMPURE | Work::ACTS).when(prim.class() == Class::Io),
                Op::Eval(Atom::Var(source)) if self.of(*source).is_heavy() => {
                    self.known.insert(vars[0], (Work::LOOPS_IN_THUNK, None));
                    Work::NONE
                }
                Op::Move(_) | Op::Eval(_) => Work::NONE,
            },
            Stmt::Loop(_) => Work::LOOPS,
            Stmt::Join(_) => Work::NONE,
            Stmt::Alloc(_) | Stmt::Rec(_) => self.group(stmt.bindings()),
        };
        for join in stmt.joins() {
            work = work | self.body(&join.body);
        }
        work
    }

    fn group(&mut self, group: &[Binding]) -> Work {
        let (mut functions, mut outside) = (Work::NONE, Work::NONE);
        let arity = |binding: &Binding| match &binding.object {
            Object::Fun(function) => Some((binding.var, function.params.len())),
            _ => None,
        };
        for (var, arity) in group.iter().filter_map(arity) {
            self.known.insert(var, (Work::RECURSES, Some(arity)));
        }
        // The members' own calls must not seem to yield data, as in `go i = act i >> go (i + 1)`.
        for binding in group {
            if let Object::Fun(function) = &binding.object
                && self.builds_function(&function.body)
            {
                let work = Work::RECURSES | Work::YIELDS_FUNCTION;
                (self.known).insert(binding.var, (work, Some(function.params.len())));
            }
        }
        for binding in group {
            match &binding.object {
                Object::Fun(function) => functions = functions | self.body(&function.body),
                Object::Thunk(thunk) => {
                    let work = self.body(&thunk.body);
                    self.known.insert(binding.var, (work, None));
                    outside = outside | work.delayed();
                }
                Object::Con(..) => {}
            }
        }
        for (var, arity) in group.iter().filter_map(arity) {
            self.known.insert(var, (functions.finished(), Some(arity)));
        }
        outside | functions.only(Work::IMPURE)
    }

    /// Whether some branch evidently returns a function.
    fn builds_function(&self, body: &Body) -> bool {
        let mut found = false;
        own_bodies(body, &mut |body| {
            let is_function = |atom: &Atom| {
                let mut built = body.stmts.iter().flat_map(Stmt::bindings);
                self.arity(*atom).is_some()
                    || built.any(|it| *atom == it.var.into() && matches!(it.object, Object::Fun(_)))
            };
            found |= match &body.tail {
                Tail::Call(call, _) => self.call(call).has(Work::YIELDS_FUNCTION),
                Tail::Return(atoms) => atoms.iter().any(is_function),
                _ => false,
            };
        });
        found
    }

    fn arity(&self, atom: Atom) -> Option<usize> {
        match atom {
            // Valgrind objects to the way that `arity` is compiled for a missing signature.
            Atom::Global(id) if self.program[id].def.may_be_thunk() => None,
            Atom::Global(id) => self.program[id].def.arity(),
            _ => self.known.get(&atom.as_var()?)?.1,
        }
    }

    pub fn call(&self, call: &Call) -> Work {
        let unknown = Work::CALLS_UNKNOWN | Work::ENDS_UNKNOWN;
        let arity = self.arity(call.callee);
        if arity.is_some_and(|arity| call.args.len() < arity) {
            return Work::YIELDS_FUNCTION;
        }
        let mut work = match call.callee {
            Atom::Global(id) => {
                let global = &self.program[id];
                let streams = Work::STREAMS.when(global.hints.yields != Yields::Other);
                match global.def {
                    _ if global.hints.dictionary => return Work::YIELDS_FUNCTION,
                    _ if global.hints.role == Some(Role::Unshared) => Work::UNSHARED,
                    Def::Fun(_) => {
                        let Hints { inline, cost, .. } = global.hints;
                        self.costs.work[id.index()]
                            | Work::LOOPS.when((inline, cost) == (Inline::Never, Cost::Costly))
                    }
                    _ if global.hints.cost == Cost::Cheap => streams,
                    _ if global.hints.cost == Cost::Costly => Work::LOOPS | Work::ENDS_UNKNOWN,
                    _ if global.hints.role == Some(Role::Foldr) => unknown | Work::LOOPS_IN_THUNK,
                    _ => {
                        unknown | streams | Work::IMPURE.when(global.hints.inline == Inline::Never)
                    }
                }
            }
            Atom::Var(var) if arity.is_some() => self.of(var),
            // A function that took long to build, as a fold's does, may take as long to run.
            Atom::Var(var) => unknown | Work::LOOPS.when(self.of(var).is_heavy()),
            _ => unknown,
        };
        for &arg in call.args.iter().filter(|&&it| self.arity(it).is_some()) {
            let passed = match arg {
                Atom::Global(id) if self.program[id].def.body().is_some() => {
                    self.costs.work[id.index()]
                }
                _ => arg.as_var().map_or(Work::NONE, |var| self.of(var)),
            };
            work = work
                | passed
                    .only(Work::LOOPS | Work::LOOPS_IN_THUNK | Work::IMPURE)
                    .delayed();
            // An action that is an argument of a pure call is run by it, as by `runST`.
            work = work | Work::LOOPS.when(passed.is_heavy() && passed.has(Work::ACTS));
        }
        // A fold that yields a function does its work when that is applied.
        if arity.is_some_and(|arity| call.args.len() > arity) {
            work =
                work.without(Work::YIELDS_FUNCTION) | unknown | Work::LOOPS.when(work.is_heavy());
        }
        work.without(Work::ACTS)
            | Work::ACTS.when(call.effect != Effect::Pure)
            | Work::IMPURE.when(call.effect == Effect::Io)
    }
}
