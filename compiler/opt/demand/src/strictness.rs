//! Strictness analysis: a backward walk that finds the demand on each parameter
//! and each thunk.
//!
//! A function or join point is summarised where it is bound, and the summary is
//! applied at each known call. A thunk is analysed after its scope, under the
//! demand that the scope makes on it.
//!
//! Summaries only weaken, and are kept between visits, so a fixpoint inside
//! another starts where it last ended. A group that runs out of fuel is all lazy.

use crate::demand::{Demand, Demands, Form};
use crate::order::{Group, groups};
use crate::returned::delayed_recursions;
use crate::selections::Selections;
use lazyvm_fleet::{
    Atom, Binding, Body, Call, Case, Class, Def, Effect, Function, GlobalId, Join, Kind, Label,
    Object, Op, Prim, Program, Stmt, Tail, Var,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// How many times, on average, the analysis may visit a variable's statement.
const VISITS: usize = 40;

/// The strict parameters and thunks of each global.
#[derive(Default)]
pub struct Strictness(Vec<FxHashMap<Var, Demand>>);

impl Strictness {
    pub fn analyse(program: &Program) -> Strictness {
        let mut found = Strictness(vec![FxHashMap::default(); program.globals.len()]);
        let mut summaries = vec![None; program.globals.len()];
        let groups = groups(program);
        let delayed = delayed_recursions(program, &groups);
        for group in groups {
            if found
                .group(program, &group, &delayed, &mut summaries)
                .is_none()
            {
                for id in &group.members {
                    summaries[id.index()] = None;
                    found.0[id.index()].clear();
                }
            }
        }
        found
    }

    pub fn demand(&self, global: GlobalId, var: Var) -> Option<&Demand> {
        self.0.get(global.index())?.get(&var)
    }

    fn group(
        &mut self,
        program: &Program,
        group: &Group,
        delayed: &FxHashSet<(GlobalId, Var)>,
        globals: &mut [Option<Rc<Summary>>],
    ) -> Option<()> {
        let mut fuel = 0;
        for &id in &group.members {
            fuel += VISITS * (program[id].def.body().map_or(0, Body::size) + 8);
            if let Def::Fun(function) = &program[id].def {
                globals[id.index()] = Some(Summary::unreached(function.params.len()));
            }
        }
        loop {
            let mut changed = false;
            for &id in &group.members {
                let mut walk = Walk {
                    globals,
                    locals: FxHashMap::default(),
                    found: &mut self.0[id.index()],
                    stays_lazy: &|var| delayed.contains(&(id, var)),
                    selections: Selections::default(),
                    barrier: false,
                    fuel: &mut fuel,
                };
                match &program[id].def {
                    Def::Fun(function) => {
                        let summary = walk.function(function)?;
                        changed |= weaken(globals[id.index()].as_mut()?, &summary);
                    }
                    Def::Thunk(body) => drop(walk.body(body, &Demand::Lazy)?),
                    _ => {}
                }
            }
            if !(changed && group.recursive) {
                return Some(());
            }
        }
    }
}

/// What a call or a jump demands.
#[derive(PartialEq)]
struct Summary {
    params: Vec<Demand>,
    free: Demands,
    /// It really may have an `Io` effect.
    barrier: bool,
}

impl Summary {
    fn unreached(arity: usize) -> Rc<Summary> {
        Rc::new(Summary {
            params: vec![Demand::Unreached; arity],
            free: Demands::all(Demand::Unreached),
            barrier: false,
        })
    }

    fn apply(&self, args: &[Atom], after: &mut Demands) {
        after.prepend(&self.free);
        for (&arg, demand) in args.iter().zip(&self.params) {
            after.add(arg, demand);
        }
    }
}

/// Makes `old` cover `new`, and returns whether that changed it.
fn weaken(old: &mut Rc<Summary>, new: &Summary) -> bool {
    let params = old.params.iter().zip(&new.params);
    let joined = Summary {
        params: params.map(|(old, new)| old.either(new)).collect(),
        free: old.free.either(&new.free),
        barrier: old.barrier || new.barrier,
    };
    let changed = joined != **old;
    if changed {
        *old = Rc::new(joined);
    }
    changed
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Local {
    Function(Var),
    Join(Label),
}

/// Every method returns `None` once the fuel is spent.
struct Walk<'a> {
    globals: &'a [Option<Rc<Summary>>],
    locals: FxHashMap<Local, Rc<Summary>>,
    found: &'a mut FxHashMap<Var, Demand>,
    stays_lazy: &'a dyn Fn(Var) -> bool,
    selections: Selections,
    /// The innermost function or thunk has met an `Io` effect.
    barrier: bool,
    fuel: &'a mut usize,
}

impl Walk<'_> {
    /// The demands of a body, given the demand on what it returns.
    fn body(&mut self, body: &Body, result: &Demand) -> Option<Demands> {
        *self.fuel = self.fuel.checked_sub(body.stmts.len() + 1)?;
        self.selections.body(body);
        for stmt in &body.stmts {
            self.declare(stmt, result)?;
        }
        let mut demands = self.tail(&body.tail, result)?;
        for stmt in body.stmts.iter().rev() {
            match stmt {
                Stmt::Let { vars, op, .. } => self.operation(vars, op, &mut demands),
                Stmt::Alloc(binding) => self.object(binding, &mut demands)?,
                Stmt::Rec(bindings) => {
                    for binding in bindings {
                        demands.take(binding.var);
                        if let Object::Thunk(thunk) = &binding.object {
                            self.scope(&thunk.body, &Demand::Lazy)?;
                        }
                    }
                }
                Stmt::Join(_) | Stmt::Loop(_) => {}
            }
        }
        Some(demands)
    }

    /// Summarises the functions and join points that a statement binds.
    fn declare(&mut self, stmt: &Stmt, result: &Demand) -> Option<()> {
        let functions = || {
            (stmt.bindings().iter()).filter_map(|binding| match &binding.object {
                Object::Fun(function) => Some((Local::Function(binding.var), &**function)),
                _ => None,
            })
        };
        let joins = || (stmt.joins().iter()).map(|join| (Local::Join(join.label), join));
        let arities = (functions().map(|(key, function)| (key, function.params.len())))
            .chain(joins().map(|(key, join)| (key, join.params.len())));
        for (key, arity) in arities {
            (self.locals.entry(key)).or_insert_with(|| Summary::unreached(arity));
        }
        loop {
            let mut changed = false;
            for (key, function) in functions() {
                let summary = self.function(function)?;
                changed |= weaken(self.locals.get_mut(&key)?, &summary);
            }
            for (key, join) in joins() {
                let mut summary = self.join(join, result)?;
                if matches!(stmt, Stmt::Loop(_)) {
                    summary.free.delay();
                }
                changed |= weaken(self.locals.get_mut(&key)?, &summary);
            }
            if !(changed && matches!(stmt, Stmt::Rec(_) | Stmt::Loop(_))) {
                return Some(());
            }
        }
    }

    /// Analyses the body of a closure. Also says whether it is a barrier.
    fn scope(&mut self, body: &Body, result: &Demand) -> Option<(Demands, bool)> {
        let outer = std::mem::take(&mut self.barrier);
        let demands = self.body(body, result)?;
        Some((demands, std::mem::replace(&mut self.barrier, outer)))
    }

    fn function(&mut self, function: &Function) -> Option<Summary> {
        self.selections.params(&function.params);
        let (demands, barrier) = self.scope(&function.body, &Demand::Lazy)?;
        Some(self.summarise(&function.params, demands, barrier))
    }

    fn join(&mut self, join: &Join, result: &Demand) -> Option<Summary> {
        self.selections.params(&join.params);
        let demands = self.body(&join.body, result)?;
        Some(self.summarise(&join.params, demands, false))
    }

    fn summarise(&mut self, params: &[Var], mut free: Demands, barrier: bool) -> Summary {
        let params = params.iter().map(|&var| self.record(var, &mut free));
        Summary {
            params: params.collect(),
            free,
            barrier,
        }
    }

    fn record(&mut self, var: Var, demands: &mut Demands) -> Demand {
        let demand = demands.take(var);
        match demand {
            Demand::Strict(_) => self.found.insert(var, demand.for_sender()),
            _ => self.found.remove(&var),
        };
        demand
    }

    fn object(&mut self, binding: &Binding, demands: &mut Demands) -> Option<()> {
        match &binding.object {
            Object::Con(con, args) => {
                for (&arg, field) in args.iter().zip(demands.take(binding.var).fields(*con)) {
                    demands.add(arg, field);
                }
            }
            Object::Fun(_) => drop(demands.take(binding.var)),
            Object::Thunk(thunk) => match self.record(binding.var, demands) {
                Demand::Strict(mut strict) => {
                    // What a thunk returns is a value already.
                    strict.evaluates = false;
                    let is_selector = thunk.body.as_selector().is_some();
                    let stays = strict.waits && self.selections.is_reader(binding.var);
                    if stays {
                        self.found.remove(&binding.var);
                    }
                    let selects_late = stays || strict.late && is_selector;
                    let (mut inner, _) = self.scope(&thunk.body, &Demand::Strict(strict))?;
                    if selects_late {
                        inner.delay();
                    }
                    demands.prepend(&inner);
                }
                // Until a path is known to end, nothing may weaken the thunk's join points.
                Demand::Unreached => drop(self.scope(&thunk.body, &Demand::Unreached)?),
                _ => drop(self.scope(&thunk.body, &Demand::Lazy)?),
            },
        }
        Some(())
    }

    fn operation(&mut self, vars: &[Var], op: &Op, demands: &mut Demands) {
        let result = (vars.iter()).fold(Demand::Lazy, |_, &var| demands.take(var));
        match op {
            Op::Move(atom) => demands.add(*atom, &result),
            Op::Eval(atom) => demands.add(*atom, &result.evaluated()),
            Op::Call(call) => self.call(call, demands),
            Op::Prim(prim, args) => {
                if prim.class() == Class::Io {
                    self.meet_barrier(demands);
                }
                let form = match prim {
                    Prim::IntUnbox => Form::Int,
                    Prim::FloatUnbox => Form::Float,
                    _ => Form::Any,
                };
                let demand = Demand::value(form);
                for (&arg, kind) in args.iter().zip(prim.params()) {
                    if !matches!(kind, Kind::I64 | Kind::F64 | Kind::Lazy) {
                        demands.add(arg, &demand);
                    }
                }
            }
        }
    }

    fn meet_barrier(&mut self, demands: &mut Demands) {
        self.barrier = true;
        *demands = Demands::default();
    }

    fn call(&mut self, call: &Call, demands: &mut Demands) {
        demands.delay();
        let summary = match call.callee {
            Atom::Global(id) => self.globals[id.index()].clone(),
            Atom::Var(var) => self.locals.get(&Local::Function(var)).cloned(),
            _ => None,
        };
        let summary = summary.filter(|summary| summary.params.len() == call.args.len());
        if call.effect == Effect::Io && summary.as_ref().is_none_or(|summary| summary.barrier) {
            self.meet_barrier(demands);
        }
        match summary {
            Some(summary) => summary.apply(&call.args, demands),
            None => demands.add(call.callee, &Demand::value(Form::Any)),
        }
    }

    fn tail(&mut self, tail: &Tail, result: &Demand) -> Option<Demands> {
        let mut demands = match result {
            Demand::Unreached => Demands::all(Demand::Unreached),
            _ => Demands::default(),
        };
        match tail {
            Tail::Return(atoms) => atoms.iter().for_each(|&atom| demands.add(atom, result)),
            Tail::Eval(Atom::Var(var), _) if (self.stays_lazy)(*var) => {}
            Tail::Eval(atom, _) => demands.add(*atom, &result.evaluated()),
            Tail::Call(call, _) => self.call(call, &mut demands),
            Tail::Jump(label, args) => self.locals[&Local::Join(*label)].apply(args, &mut demands),
            Tail::Case(case) => return self.case(case, result),
            Tail::Switch(switch) => {
                demands = self.body(&switch.default, result)?;
                for (_, arm) in &switch.arms {
                    demands = self.body(arm, result)?.either(&demands);
                }
            }
            Tail::Raise(_, Effect::Io, _) => self.meet_barrier(&mut demands),
            Tail::Raise(..) | Tail::Unreachable => demands = Demands::all(Demand::Vacuous),
        }
        Some(demands)
    }

    fn case(&mut self, case: &Case, result: &Demand) -> Option<Demands> {
        let only = case.alts.len() == 1 && case.default.is_none();
        let mut all = match &case.default {
            Some(default) => self.body(default, result)?,
            None => Demands::all(Demand::Unreached),
        };
        let mut on_value = Demand::value(Form::Any);
        for alt in &case.alts {
            let mut demands = self.body(&alt.body, result)?;
            let fields: Vec<_> = alt.fields.iter().map(|&var| demands.take(var)).collect();
            if only || demands.may_return() {
                on_value = match all.may_return() {
                    true => Demand::value(Form::Any),
                    false => Demand::constructor(alt.con, &fields, only),
                };
            }
            all = if only { demands } else { demands.either(&all) };
        }
        all.add(case.value, &on_value);
        Some(all)
    }
}
