//! Decides which calls go to a specialised copy of their callee.
//!
//! What is static goes into a global clone, which equal calls share: dictionaries, global
//! functions, constructor shapes and the number of arguments. A local function cannot, since
//! it has free variables. For it the callee is copied in as a local *instance*, which sees the
//! function from outside and no longer passes it round its recursion.

use super::Simplifier;
use super::calls::Application;
use super::env::{Value, Values};
use super::functions::{Kind, LocalId};
use super::inline::TINY;
use crate::clones::{Pattern, Patterns};
use crate::unit::{Occurrence, Uses};
use crate::world::Stage;
use lazyvm_fleet::{Atom, Effect, GlobalId, Inline, Pass};

/// The largest function that is copied for the sake of a function argument with no `inline` hint.
const INSTANCE_SIZE: u32 = 400;

impl Simplifier<'_, '_> {
    pub(super) fn may_clone(&self, pass: Pass) -> bool {
        self.enabled(pass) && self.world.stage != Stage::Tidy
    }

    pub(super) fn global_of(&mut self, value: Value) -> Option<GlobalId> {
        let Value::Atom(atom) = value else {
            return None;
        };
        match self.resolve(atom) {
            Atom::Global(global) => Some(global),
            _ => None,
        }
    }

    fn dictionary_patterns(&mut self, args: &[Value]) -> Patterns {
        let pattern = |&arg: &Value| match self.global_of(arg) {
            Some(global) if self.world.is_dictionary(global) => Pattern::Global(global),
            _ => Pattern::Any,
        };
        args.iter().map(pattern).collect()
    }

    /// Reads an overloaded function of another module, if it is given a dictionary.
    pub(super) fn import_overloaded(&mut self, function: GlobalId, args: &[Value]) {
        if self.world.hints(function).inline == Inline::Overloaded
            && self.world.stage == Stage::Quick
            && is_informative(&self.dictionary_patterns(args))
        {
            self.world.import_for_copies(function);
        }
    }

    /// The result of a dictionary function, if its arguments are static.
    pub(super) fn static_dictionary(
        &mut self,
        function: GlobalId,
        call: &Application,
    ) -> Option<GlobalId> {
        if !self.world.hints(function).dictionary || !self.may_clone(Pass::Specialise) {
            return None;
        }
        let patterns = self.dictionary_patterns(&call.args);
        if patterns.contains(&Pattern::Any) {
            return None;
        }
        self.changed = true;
        self.world.apply_dictionary(function, &patterns)
    }

    pub(super) fn specialise_partial(
        &mut self,
        function: GlobalId,
        args: &mut Values,
    ) -> Option<GlobalId> {
        if !self.may_clone(Pass::Specialise) || !self.is_clonable(function) {
            return None;
        }
        let mut patterns = self.dictionary_patterns(args);
        if !is_informative(&patterns) {
            return None;
        }
        self.world.import_for_copies(function);
        // The clone must take all that the function does, which may be more than it began with.
        self.world.input(function);
        patterns.resize(self.world.arity(function)?, Pattern::Any);
        let effect = self.world.effect(function);
        self.redirect(function, &patterns, args, effect)
    }

    /// Functions with laws keep their names, so that the laws can be found.
    pub(super) fn is_clonable(&self, function: GlobalId) -> bool {
        let hints = self.world.hints(function);
        !hints.dictionary
            && hints.role != Some(lazyvm_fleet::Role::Unshared)
            && (hints.role.is_none() || self.world.stage > Stage::Fuse)
    }

    /// The clone for dictionaries and further arguments. It is chosen before the callee is
    /// simplified, since the general form is seldom needed.
    pub(super) fn clone_early(
        &mut self,
        function: GlobalId,
        call: &mut Application,
    ) -> Option<GlobalId> {
        if !self.is_clonable(function) {
            return None;
        }
        let is_clone = self.world.origin(function).is_some();
        let template = if is_clone {
            None
        } else {
            Some(self.world.input(function)?)
        };
        let arity = self.world.arity(function)?;
        if template.is_some_and(|unit| unit.size <= TINY && unit.self_mentions == 0) {
            return None;
        }
        let mut patterns = match self.may_clone(Pass::Specialise) {
            true => self.dictionary_patterns(&call.args),
            false => Patterns::from_elem(Pattern::Any, call.args.len()),
        };
        // A recursive callee should meet its function arguments before its arity is raised,
        // or it would be copied at both arities.
        let original = self
            .world
            .origin(function)
            .map_or(function, |key| key.function);
        let has_laws =
            self.world.hints(function).role.is_some() || self.is_kept_for_fusion(function);
        let waits = has_laws
            || call.args[..arity].iter().any(|&arg| self.is_function(arg))
                && self
                    .world
                    .input(original)
                    .is_some_and(|unit| unit.self_mentions > 0);
        let beyond = is_informative(&patterns[arity..]);
        if (waits && !beyond) || !self.may_clone(Pass::Simplify) {
            patterns.truncate(arity);
        }
        (patterns.len() > arity || is_informative(&patterns))
            .then(|| self.redirect(function, &patterns, &mut call.args, call.effect))?
    }

    /// The clone for what only the simplified callee shows to be useful.
    pub(super) fn clone_late(
        &mut self,
        function: GlobalId,
        call: &mut Application,
    ) -> Option<GlobalId> {
        if !self.is_clonable(function) {
            return None;
        }
        let arity = self.world.arity(function)?;
        let mut patterns = Patterns::from_elem(Pattern::Any, arity);
        if self.may_clone(Pass::Specialise) && self.world.stage > Stage::Quick {
            // Inside its own clone, a function may be still unfinished.
            let unit = self
                .world
                .output(function)
                .or_else(|| self.world.template(function));
            if let Some(unit) = unit {
                let is_small = unit.size <= INSTANCE_SIZE;
                for (index, pattern) in patterns.iter_mut().enumerate() {
                    if let Some(global) = self.global_of(call.args[index])
                        && self.world.arity(global).is_some()
                        && (is_small || self.world.hints(global).inline == Inline::Always)
                        && unit.param(index).is_some_and(is_worth_fixing)
                    {
                        *pattern = Pattern::Global(global);
                    }
                }
                self.constructor_patterns(function, unit, &call.args, &mut patterns);
            }
        }
        if !is_informative(&patterns) {
            if call.args.len() == arity || !self.may_clone(Pass::Simplify) {
                return None;
            }
            patterns.resize(call.args.len(), Pattern::Any);
        }
        self.redirect(function, &patterns, &mut call.args, call.effect)
    }

    /// Finds the clone for `patterns`, and changes `args` into those that it takes.
    pub(super) fn redirect(
        &mut self,
        function: GlobalId,
        patterns: &[Pattern],
        args: &mut Values,
        effect: Effect,
    ) -> Option<GlobalId> {
        let clone = self
            .world
            .specialise(function, patterns, effect)
            .filter(|&clone| clone != function)?;
        for (index, arg) in std::mem::take(args).into_iter().enumerate() {
            self.open_parts(patterns.get(index).unwrap_or(&Pattern::Any), arg, args);
        }
        self.changed = true;
        Some(clone)
    }

    /// The open instance that this call is for. Drops the arguments that it has fixed.
    pub(super) fn find_instance(
        &mut self,
        function: GlobalId,
        call: &mut Application,
    ) -> Option<LocalId> {
        let (id, fixed) = self
            .instances
            .iter()
            .rev()
            .take(64)
            .find_map(|&(global, id)| {
                let Kind::Instance(fixed) = &self.local(id).kind else {
                    return None;
                };
                let agrees = |(fixed, arg): (&Option<Atom>, &Value)| {
                    fixed.is_none_or(|fixed| matches!(arg, Value::Atom(atom) if *atom == fixed))
                };
                (global == function && fixed.iter().zip(&call.args).all(agrees))
                    .then_some((id, fixed))
            })?;
        let mut fixed = fixed.iter();
        call.args
            .retain(|_| fixed.next().is_none_or(Option::is_none));
        Some(id)
    }

    pub(super) fn make_instance(
        &mut self,
        global: GlobalId,
        call: &mut Application,
    ) -> Option<LocalId> {
        let unit = self.world.output(global)?;
        let function = unit.function()?;
        let fixable = |this: &Self, index: usize, arg: Value| {
            this.is_function(arg) && unit.param(index).is_some_and(is_worth_fixing)
        };
        let local = |(index, &arg): (usize, &Value)| {
            !matches!(arg, Value::Atom(Atom::Global(_))) && fixable(self, index, arg)
        };
        let wanted = self.world.stage > Stage::Quick
            && self.may_clone(Pass::Specialise)
            && unit.size <= INSTANCE_SIZE
            && call.args.iter().enumerate().any(local)
            && self.may_copy_in(global, call);
        if !wanted || !self.spend(unit.size) {
            return None;
        }
        let mut fixed = Vec::new();
        for index in 0..function.params.len() {
            let arg = call.args[index];
            let atom = fixable(self, index, arg).then(|| self.pin(arg));
            call.args[index] = atom.map_or(arg, Value::Atom);
            fixed.push(atom);
        }
        let frame = self.global_frame(global, unit, call.site);
        self.declare_instance(global, function, super::Site { frame, ..call.site }, fixed);
        self.changed = true;
        self.find_instance(global, call)
    }
}

fn is_informative(patterns: &[Pattern]) -> bool {
    patterns.iter().any(|pattern| *pattern != Pattern::Any)
}

fn is_worth_fixing(param: Occurrence) -> bool {
    param.has(Uses::CALLED) && !param.has(Uses::VARIES)
}
