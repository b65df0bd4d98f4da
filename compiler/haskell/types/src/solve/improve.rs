//! Functional dependencies. They solve variables, and never supply a dictionary.

use super::instance_head;
use crate::checker::Checker;
use crate::constraint::arguments_of;
use crate::interface::Class;
use crate::ty::{Type, Variable};
use crate::unify::{Fit, fit};
use lazyvm_syntax::known;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

impl Checker<'_> {
    /// Compares a wanted predicate with the givens and the instances.
    /// Returns whether that solved a variable that existed before.
    pub(super) fn improve(&mut self, predicate: &Type) -> bool {
        let dependent = self.dependent_predicates(predicate);
        if dependent.is_empty() {
            return false;
        }
        let existing = self.next_variable;
        let earlier = std::mem::replace(&mut self.oldest_solved, u32::MAX);
        for (class, predicate) in dependent {
            for index in 0..self.givens.len() {
                let given = self.givens[index].predicate.clone();
                if given.head_name() == Some(class.reference.name) {
                    self.improve_from(&class, &predicate, &given, 0);
                }
            }
            let name = class.reference.name;
            let instances = match instance_head(&predicate) {
                None => self.all_instances(name),
                head => self.instances_that_may_match(name, head),
            };
            for instance in instances {
                self.improve_from(&class, &predicate, &instance.head, instance.binders.len());
            }
        }
        let progress = self.oldest_solved < existing;
        self.oldest_solved = self.oldest_solved.min(earlier);
        progress
    }

    /// Compares the current scope's stuck predicates with each other.
    pub(super) fn improve_pairs(&mut self) {
        let mut first: FxHashMap<_, Type> = FxHashMap::default();
        let mut stuck = Vec::new();
        super::generalise::floatable(&self.wanted, self.level, &mut stuck);
        for predicate in stuck {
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
    fn improve_from(&mut self, class: &Class, predicate: &Type, known: &Type, binders: usize) {
        let (ours, theirs) = (predicate.arguments(), known.arguments());
        for dependency in &class.dependencies {
            let mut bindings = vec![None; binders];
            let mut from = dependency.from.iter();
            if from.all(|&i| fit(&theirs[i], &ours[i], &mut bindings) == Fit::Exact) {
                let bindings = self.complete_bindings(bindings);
                for &i in &dependency.to {
                    // A mismatch leaves the predicate unsolved, and it is reported as such.
                    _ = self.try_unify(&theirs[i].open(&bindings), &ours[i]);
                }
            }
        }
    }

    /// Those of `predicate` and its superclasses whose classes have dependencies.
    fn dependent_predicates(&mut self, predicate: &Type) -> Vec<(Rc<Class>, Type)> {
        let Some(name) = predicate.head_name() else {
            return Vec::new();
        };
        if !self.inherits_dependencies(name) {
            return Vec::new();
        }
        let implied = self.with_superclasses(predicate);
        let classes = implied
            .into_iter()
            .filter_map(|ty| Some((self.class_of(&ty)?.0, ty)));
        classes
            .filter(|(class, _)| !class.dependencies.is_empty())
            .collect()
    }

    /// Adds to `fixed` the variables that its members determine through `context`.
    pub fn close_over_dependencies(&mut self, context: &[Type], fixed: &mut FxHashSet<u32>) {
        let mut rules: Vec<(Vec<Type>, Vec<Type>)> = Vec::new();
        for predicate in context {
            if let Some([left, right]) = arguments_of(known::EQUALITY, predicate) {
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
                        .for_each(|ty| ty.each_variable(|v| _ = fixed.insert(v.id)));
                }
                waits
            });
            if rules.len() == before {
                return;
            }
        }
    }
}
