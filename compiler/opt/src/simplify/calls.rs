//! Calls: matches arguments with parameters, and picks among inlining, specialising,
//! fusing and writing the call as it is.

use super::env::{Delayed, FrameId, Value, Values};
use super::facts::Fact;
use super::functions::{Kind, LocalId};
use super::{Cont, ContId, RETURN, Simplifier, Site, Step};
use lazyvm_fleet::{
    Atom, Call, Effect, Function, GlobalId, Op, Pass, Rep, Reps, Role, Stmt, Tail, Vars, limits,
};

/// A call whose callee is being worked out. It holds all the arguments that are at hand.
pub(super) struct Application {
    pub args: Values,
    pub effect: Effect,
    pub site: Site,
    pub cont: ContId,
}

impl<'w> Simplifier<'w, '_> {
    pub(super) fn read_call(&mut self, call: &'w Call, site: Site, cont: ContId) -> Step<'w> {
        let callee = self.lookup(site.frame, call.callee);
        self.call(
            callee,
            self.lookup_all(site.frame, &call.args),
            call.effect,
            site,
            cont,
        )
    }

    /// Whether a call gives a known function too few arguments, and so only builds a value.
    pub(super) fn is_partial(&self, call: &Call, frame: FrameId) -> bool {
        let callee = self.lookup(frame, call.callee);
        let arity = match (callee, self.delayed(callee)) {
            (Value::Atom(atom), _) => self.arity(atom),
            (_, Some((Delayed::Fun(function), _))) => Some(function.params.len()),
            _ => None,
        };
        arity.is_some_and(|arity| call.args.len() < arity)
    }

    /// How many arguments an atom takes, if it is known to be a function.
    pub(super) fn arity(&self, atom: Atom) -> Option<usize> {
        match (atom, self.local_of(atom)) {
            (Atom::Global(global), _) => self.world.arity(global),
            (_, Some(local)) => Some(self.local(local).arity),
            _ => {
                let (callee, args) = self.partial_of(atom)?;
                Some(self.arity(callee)? - args.len())
            }
        }
    }

    pub(super) fn call(
        &mut self,
        callee: Value,
        mut args: Values,
        mut effect: Effect,
        site: Site,
        mut cont: ContId,
    ) -> Step<'w> {
        while let Cont::Apply {
            args: more,
            effect: later,
            next,
            ..
        } = self.cont(cont)
        {
            args.extend_from_slice(more);
            (effect, cont) = (effect.max(*later), *next);
        }
        self.apply(
            callee,
            Application {
                args,
                effect,
                site,
                cont,
            },
        )
    }

    pub(super) fn apply(&mut self, callee: Value, mut call: Application) -> Step<'w> {
        match self.delayed(callee) {
            Some((Delayed::Callee(op), site)) => {
                let cont = self.leave_args(&mut call, 0);
                return self.operation(op, site, cont);
            }
            Some((Delayed::Partial(partial), site)) => {
                call.args
                    .insert_from_slice(0, &self.lookup_all(site.frame, &partial.args));
                self.changed = true;
                return self.apply(self.lookup(site.frame, partial.callee), call);
            }
            Some((Delayed::Fun(function), site)) if function.params.len() <= call.args.len() => {
                return self.enter(function, site.frame, call);
            }
            _ => {}
        }
        let callee = match callee {
            Value::Atom(atom) => self.resolve(atom),
            _ => self.atom(callee),
        };
        if let Some((inner, earlier)) = self
            .partial_of(callee)
            .filter(|_| self.enabled(Pass::Simplify))
        {
            call.args
                .insert_many(0, earlier.into_iter().map(Value::Atom));
            self.changed = true;
            return self.apply(Value::Atom(inner), call);
        }
        match (callee, self.local_of(callee)) {
            (Atom::Global(global), _) if self.world.arity(global).is_some() => {
                self.call_global(global, call)
            }
            (_, Some(local)) => self.call_local(local, call),
            _ => self.write(callee, call),
        }
    }

    /// Keeps the first `count` arguments, and yields the continuation that applies the rest.
    pub(super) fn leave_args(&mut self, call: &mut Application, count: usize) -> ContId {
        if call.args.len() <= count {
            return call.cont;
        }
        let args = call.args.drain(count..).collect();
        self.push_cont(Cont::Apply {
            args,
            effect: call.effect,
            site: call.site,
            next: call.cont,
        })
    }

    /// Runs the body of a function in `frame`, in place of a call with enough arguments.
    pub(super) fn enter(
        &mut self,
        function: &'w Function,
        frame: FrameId,
        mut call: Application,
    ) -> Step<'w> {
        let cont = self.leave_args(&mut call, function.params.len());
        for (&param, &arg) in function.params.iter().zip(&call.args) {
            self.bind(frame, param, arg, cont);
        }
        self.changed = true;
        Step::run(&function.body, frame, cont)
    }

    pub(super) fn call_local(&mut self, id: LocalId, call: Application) -> Step<'w> {
        let local = self.local(id);
        let (var, function, declared) = (local.var, local.function, local.site);
        if call.args.len() < local.arity {
            return self.write_partial(var.into(), call);
        }
        let extra = call.args.len() > local.arity;
        if matches!(local.kind, Kind::Plain)
            && self.is_open(id)
            && self.should_inline_local(id, &call)
        {
            let frame = self.local_frame(declared.frame, call.site);
            return self.enter(function, frame, call);
        }
        let version =
            (extra && self.may_clone(Pass::Simplify) && function.results[..] == [Rep::Val])
                .then(|| self.version(id, call.args.len(), call.effect))
                .flatten();
        self.write(self.local(version.unwrap_or(id)).var.into(), call)
    }

    pub(super) fn call_global(&mut self, global: GlobalId, mut call: Application) -> Step<'w> {
        if self.unfold.take().is_some() {
            let template = self.world.template(global).expect("a clone has a template");
            return self.inline(global, template, call);
        }
        self.import_overloaded(global, &call.args);
        // Reading a function, and then simplifying it, may each raise its arity.
        self.world.input(global);
        if call.args.len() < self.world.arity(global).expect("a function") {
            return self.write_partial(Atom::Global(global), call);
        }
        if let Some(unit) = self.unrolled
            && global == self.global
            && self.frame(call.site.frame).depth == 0
        {
            return self.inline(global, unit, call);
        }
        if self.world.hints(global).role == Some(Role::OneShot) && self.is_function(call.args[0]) {
            let cont = self.leave_args(&mut call, 1);
            self.changed = true;
            return self.result(&call.args, cont);
        }
        if let Some(instance) = self.find_instance(global, &mut call) {
            return self.call_local(instance, call);
        }
        if let Some(dictionary) = self.static_dictionary(global, &call) {
            return self.eval(
                Value::Atom(Atom::Global(dictionary)),
                call.site.pos,
                call.cont,
            );
        }
        if let Some(clone) = self.clone_early(global, &mut call) {
            return self.call_global(clone, call);
        }
        self.world.force(global);
        if call.args.len() < self.world.arity(global).expect("a function") {
            return self.write_partial(Atom::Global(global), call);
        }
        if let Some(step) = self.fuse(global, &mut call) {
            return step;
        }
        if let Some(unit) = self.expansion(global, &call) {
            return self.inline(global, unit, call);
        }
        if self.is_kept_scope(global, &call) {
            self.expand_arguments(global, &mut call);
        } else if !self.is_kept_for_fusion(global) {
            if let Some(clone) = self.clone_interpreter(global, &mut call) {
                return self.call_global(clone, call);
            }
            if self.appends(global, &call)
                && let Some(clone) = self.clone_late(global, &mut call)
            {
                return self.call_global(clone, call);
            }
            if let Some(unit) = self.unfolding(global, &call) {
                return self.inline(global, unit, call);
            }
            self.expand_arguments(global, &mut call);
            if let Some(instance) = self.make_instance(global, &mut call) {
                return self.call_local(instance, call);
            }
            if let Some(clone) = self.clone_late(global, &mut call) {
                return self.call_global(clone, call);
            }
        }
        if global != self.global && self.world.is_active(global) {
            self.world.break_loop_at(global);
        }
        self.write(Atom::Global(global), call)
    }

    fn expand_arguments(&mut self, global: GlobalId, call: &mut Application) {
        let Some(unit) = self.world.output(global) else {
            return;
        };
        for (index, arg) in call.args.iter_mut().enumerate() {
            if let Some((count, effect)) = unit.param(index).and_then(|param| param.applied_once())
            {
                *arg = self.expand_argument(*arg, count, effect, call.site);
            }
        }
    }

    /// Whether a value is known to be a function.
    pub(super) fn is_function(&self, value: Value) -> bool {
        match (value, self.delayed(value)) {
            (Value::Atom(atom), _) => self.arity(atom).is_some(),
            (_, what) => matches!(what, Some((Delayed::Fun(_) | Delayed::Partial(_), _))),
        }
    }

    fn write_partial(&mut self, callee: Atom, call: Application) -> Step<'w> {
        let value = self.partial(Value::Atom(callee), &call.args, call.site);
        self.result(&[Value::Atom(value)], call.cont)
    }

    pub(super) fn write_call(
        &mut self,
        callee: Atom,
        args: &[Value],
        effect: Effect,
        site: Site,
        cont: ContId,
    ) -> Step<'w> {
        self.write(
            callee,
            Application {
                args: args.into(),
                effect,
                site,
                cont,
            },
        )
    }

    /// The arity and results of a known function, and whether it may be called as a value.
    fn shape(&self, callee: Atom) -> Option<(usize, Reps, bool)> {
        if let Atom::Global(global) = callee {
            let signature = self.world.signature(global)?;
            return Some((
                signature.params.len(),
                signature.results.clone(),
                signature.is_uniform(),
            ));
        }
        let local = self.local(self.local_of(callee)?);
        let uniform = local.arity > 0 && local.function.signature().is_uniform();
        Some((local.arity, local.function.results.clone(), uniform))
    }

    fn write(&mut self, callee: Atom, mut call: Application) -> Step<'w> {
        let shape = self.shape(callee);
        let most = match &shape {
            Some((arity, _, false)) => *arity,
            _ => limits::ARITY,
        };
        let cont = self.leave_args(&mut call, most);
        let results = shape
            .filter(|(arity, ..)| *arity == call.args.len())
            .map(|(_, results, _)| results);
        if let (Atom::Global(global), Some(_)) = (callee, &results) {
            call.effect = call.effect.min(self.world.summary(global).effect);
        }
        let callee = self.atom(Value::Atom(callee));
        let args = self.atoms(&call.args);
        let vars: Vars = results
            .as_deref()
            .unwrap_or(&[Rep::Val])
            .iter()
            .map(|&rep| self.fresh(rep))
            .collect();
        if results.is_none() && call.effect == Effect::Pure {
            self.facts.define(vars[0], Fact::Evaluated);
        }
        self.facts.note_evaluated(callee);
        let values: Values = vars.iter().map(|&var| Value::Atom(var.into())).collect();
        let op = Op::Call(Call {
            callee,
            args,
            effect: call.effect,
        });
        self.out.push(Stmt::Let {
            vars,
            op,
            pos: call.site.pos,
        });
        // A function that loops for ever may do so by tail calls, which must stay such.
        if cont != RETURN && self.never_returns(callee, call.args.len()) {
            return Step::Done(Tail::Unreachable);
        }
        self.result(&values, cont)
    }

    /// Whether an atom is a constant whose evaluation raises or diverges.
    pub(super) fn never_yields(&mut self, atom: Atom) -> bool {
        let Atom::Global(global) = atom else {
            return false;
        };
        matches!(self.world.resolve(global), Atom::Global(constant) if self.world.never_yields(constant))
    }

    pub(super) fn never_returns(&self, callee: Atom, args: usize) -> bool {
        matches!(callee, Atom::Global(global)
            if !self.world.summary(global).returns && self.world.arity(global).is_some_and(|arity| arity <= args))
    }
}
