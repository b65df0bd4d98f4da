//! Functional dependencies. They solve variables, and never supply a dictionary.

use super::instance_head;
use crate::checker::Checker;
use crate::constraint::arguments_of;
use crate::interface::{Class, Instance};
use crate::ty::{Type, Variable};
use crate::unify::{Fit, fit};
use lazyvm_syntax::known;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

impl Checker<'_> {
    /// Compares a wanted predicate with the givens and the instances.
    /// Returns whether that solved a variable that existed before.
    pub(super) fn improve(&mut self, predicate: &Type) -> bool {
        let implied = self.informative_superclasses(predicate);
        if implied.is_empty() {
            return false;
        }
        let dependent = self.dependent_predicates(predicate);
        let existing = self.next_variable;
        let earlier = std::mem::replace(&mut self.oldest_solved, u32::MAX);
        for [left, right] in implied
            .iter()
            .filter_map(|ty| arguments_of(known::EQUALITY, ty))
        {
            _ = self.try_unify(&left, &right);
        }
        for (class, predicate) in dependent {
            // A conflict leaves the predicate unsolved, and is reported with it.
            self.improve_from_all(&class, &predicate);
        }
        let progress = self.oldest_solved < existing;
        self.oldest_solved = self.oldest_solved.min(earlier);
        progress
    }

    /// A predicate that holds, and that a dependency does not allow beside `predicate`.
    pub fn dependency_conflict(&mut self, predicate: &Type) -> Option<Type> {
        let mut dependent = self.dependent_predicates(predicate).into_iter();
        dependent.find_map(|(class, predicate)| self.improve_from_all(&class, &predicate))
    }

    /// Two predicates of `context` that a dependency does not allow together.
    pub fn conflicting_pair(&mut self, context: &[Type]) -> Option<(Type, Type)> {
        for (index, predicate) in context.iter().enumerate() {
            let Some((class, _)) = self.class_of(predicate) else {
                continue;
            };
            for other in context[..index]
                .iter()
                .filter(|other| other.head() == predicate.head())
            {
                if let Some(other) = self.improve_from(&class, predicate, other, 0) {
                    return Some((other, predicate.clone()));
                }
            }
        }
        None
    }

    fn improve_from_all(&mut self, class: &Class, predicate: &Type) -> Option<Type> {
        let name = class.reference.name;
        let mut conflict = None;
        for index in 0..self.givens.len() {
            let given = self.givens[index].predicate.clone();
            if given.head_name() == Some(name) {
                conflict = conflict.or(self.improve_from(class, predicate, &given, 0));
            }
        }
        for instance in self.instances_that_may_determine(class, predicate) {
            conflict = conflict.or(self.improve_from(
                class,
                predicate,
                &instance.head,
                instance.binders.len(),
            ));
        }
        conflict
    }

    /// The instances that may agree with `predicate` on the left of one of the dependencies.
    pub fn instances_that_may_determine(
        &mut self,
        class: &Class,
        predicate: &Type,
    ) -> Vec<Rc<Instance>> {
        let (name, arguments) = (class.reference.name, predicate.arguments());
        let mut found = Vec::new();
        for dependency in &class.dependencies {
            let known = arguments.iter().enumerate().map(|(index, argument)| {
                match dependency.from.contains(&index) {
                    true => argument.clone(),
                    false => Type::bound(0),
                }
            });
            let known = Type::Con(name).apps(known);
            found.extend(match instance_head(&known) {
                None => self.instances_that_may_unify(name, &known),
                head => self.instances_that_may_match(name, head, &known),
            });
        }
        let mut seen = FxHashSet::default();
        found.retain(|instance| seen.insert(instance.reference.name));
        found.retain(|instance| !self.is_for_other_kinds(instance, &arguments));
        found
    }

    /// Whether the head of `instance` is for types of another kind than one of these arguments has.
    pub(super) fn is_for_other_kinds(&mut self, instance: &Instance, arguments: &[Type]) -> bool {
        let own = instance.head.arguments();
        own.iter().zip(arguments).any(|(own, argument)| {
            let wanted = match instance.guards.iter().find(|&&it| *own == Type::bound(it)) {
                Some(&guard) => Some(instance.binders[guard].kind.clone()),
                None => own.head_name().and_then(|_| self.kind_of(own)),
            };
            let wanted = wanted.and_then(|kind| kind.head_name());
            let actual = wanted.and_then(|_| self.kind_of(argument)?.head_name());
            actual.is_some() && actual != wanted
        })
    }

    /// Compares the current scope's stuck predicates with each other.
    pub(super) fn improve_pairs(&mut self) {
        let mut first: FxHashMap<_, Type> = FxHashMap::default();
        let mut stuck = Vec::new();
        super::generalise::floatable(&self.wanted, self.level, &mut stuck);
        let mut calls: Vec<(Type, Type)> = Vec::new();
        for predicate in stuck {
            for (call, value) in self.stuck_parts(&predicate) {
                match calls.iter().find(|(other, _)| *other == call) {
                    Some((_, other)) => _ = self.try_unify(other, &value),
                    None => calls.push((call, value)),
                }
            }
            for (class, predicate) in self.dependent_predicates(&predicate) {
                let arguments = predicate.arguments();
                for dependency in &class.dependencies {
                    let from = dependency
                        .from
                        .iter()
                        .map(|&i| (i, arguments[i].fingerprint()));
                    let key = (class.reference.name, from.collect::<Vec<_>>());
                    let other = first
                        .entry(key)
                        .or_insert_with(|| predicate.clone())
                        .clone();
                    self.improve_from(&class, &predicate, &other, 0);
                }
            }
        }
    }

    /// `known` is a predicate of the same class that holds for all of its `binders`.
    /// It is returned, at the types compared, if the two conflict.
    fn improve_from(
        &mut self,
        class: &Class,
        predicate: &Type,
        known: &Type,
        binders: usize,
    ) -> Option<Type> {
        let (ours, theirs) = (predicate.arguments(), known.arguments());
        let mut conflict = None;
        for dependency in &class.dependencies {
            let mut bindings = vec![None; binders];
            let mut from = dependency.from.iter();
            if from.all(|&i| fit(&theirs[i], &ours[i], &mut bindings) == Fit::Exact) {
                let bindings = self.complete_bindings(bindings);
                for &i in &dependency.to {
                    if self
                        .try_unify(&theirs[i].open(&bindings), &ours[i])
                        .is_err()
                    {
                        conflict = Some(known.open(&bindings));
                    }
                }
            }
        }
        conflict
    }

    /// `predicate` and its superclasses, if any has a dependency or is an equality.
    fn informative_superclasses(&mut self, predicate: &Type) -> Vec<Type> {
        match predicate.head_name() {
            Some(name) if self.inherits_dependencies(name) => self.with_superclasses(predicate),
            _ => Vec::new(),
        }
    }

    /// Those of `predicate` and its superclasses whose classes have dependencies.
    fn dependent_predicates(&mut self, predicate: &Type) -> Vec<(Rc<Class>, Type)> {
        let classes = (self.informative_superclasses(predicate).into_iter())
            .filter_map(|ty| Some((self.class_of(&ty)?.0, ty)));
        classes
            .filter(|(class, _)| !class.dependencies.is_empty())
            .collect()
    }

    /// Adds to `fixed` the variables that its members determine through `context`.
    pub fn close_over_dependencies(&mut self, context: &[Type], fixed: &mut FxHashSet<u32>) {
        let mut rules: Vec<(Vec<Type>, Vec<Type>)> = Vec::new();
        for predicate in context {
            let predicate = &self.reduce_families(predicate);
            let implied = match predicate.head_name().and_then(known::tuple_arity) {
                Some(_) => self.with_superclasses(predicate),
                None => self.informative_superclasses(predicate),
            };
            for [left, right] in implied
                .iter()
                .chain([predicate])
                .filter_map(|it| arguments_of(known::EQUALITY, it))
            {
                rules.push((vec![left.clone()], vec![right.clone()]));
                rules.push((vec![right], vec![left]));
            }
            for (class, predicate) in self.dependent_predicates(predicate) {
                let arguments = predicate.arguments();
                let pick = |at: &[usize]| at.iter().map(|&i| arguments[i].clone()).collect();
                rules.extend(
                    class
                        .dependencies
                        .iter()
                        .map(|d| (pick(&d.from), pick(&d.to))),
                );
            }
        }
        loop {
            let before = rules.len();
            rules.retain(|(from, to)| {
                let is_open = |variable: &Rc<Variable>| !fixed.contains(&variable.id);
                let waits = from.iter().any(|ty| ty.any_variable(is_open));
                if !waits {
                    to.iter()
                        .for_each(|ty| self.each_determined(ty, &mut |id| _ = fixed.insert(id)));
                }
                waits
            });
            if rules.len() == before {
                return;
            }
        }
    }
}
