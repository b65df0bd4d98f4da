//! Deciding which variables and constraints an inferred binding is polymorphic in.

use crate::checker::Checker;
use crate::constraint::{Constraint, arguments_of};
use crate::limit::{Limit, MAX_GIVENS};
use crate::report::custom_error;
use crate::ty::{Rigidity, Type, Variable};
use lazyvm_syntax::{Extension, Local, known};
use rustc_hash::FxHashSet;
use std::rc::Rc;

#[derive(Default)]
pub struct Generalised {
    /// The identities of the variables, which are rigid from now on.
    variables: FxHashSet<u32>,
    /// Whether a type may have hidden fields, or fields in any order.
    has_rows: bool,
    pub context: Vec<Type>,
    pub dictionaries: Vec<Local>,
}

impl Generalised {
    pub fn is_empty(&self) -> bool {
        self.variables.is_empty() && self.context.is_empty()
    }

    /// Those of its variables that `types` mention, in order of first occurrence.
    pub fn variables_in<'t>(&self, types: impl IntoIterator<Item = &'t Type>) -> Vec<Type> {
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        for ty in types {
            let normal = self.has_rows.then(|| ty.zonked());
            normal.as_ref().unwrap_or(ty).each_variable(|variable| {
                if self.variables.contains(&variable.id) && seen.insert(variable.id) {
                    found.push(Type::Var(variable.clone()));
                }
            });
        }
        found
    }
}

impl Checker<'_> {
    /// Generalises `types`, which were inferred in the current scope, and makes the chosen
    /// context given in it. A `restricted` binding is not polymorphic in constrained variables.
    pub fn generalise(&mut self, types: &[Type], restricted: bool) -> Generalised {
        let (place, has_implicit) = (self.place, self.has(Extension::ImplicitParams));
        // A binding takes its implicit parameters from each use, not from the place that it is in.
        let outer = has_implicit.then(|| self.givens.clone());
        self.givens
            .retain(|given| !has_implicit || !is_implicit(&given.predicate));
        self.solve();
        if let Some(outer) = outer {
            self.givens = outer;
        }
        self.place = place;
        let normal = (self.has_interpreted_types())
            .then(|| Vec::from_iter(types.iter().map(|ty| self.normal_form(ty))));
        let types = normal.as_deref().unwrap_or(types);
        let level = self.level;
        let is_own = |variable: &Variable| variable.is_flexible() && variable.level.get() >= level;
        if !has_implicit
            && !types
                .iter()
                .any(|ty| ty.any_variable(|variable| is_own(variable)))
        {
            return Generalised::default();
        }
        let mut candidates = Vec::new();
        floatable(&self.wanted, level, &mut candidates);
        for predicate in std::mem::take(&mut candidates) {
            if predicate.head_name() == Some(known::EQUALITY) {
                let parts = self.stuck_parts(&predicate).into_iter();
                candidates.extend(parts.map(|(call, value)| Type::equality(call, value)));
            } else {
                candidates.push(predicate);
            }
        }
        candidates.retain(|predicate| {
            !self.may_have_call(predicate) || custom_error(predicate).is_none()
        });
        let mut distinct = FxHashSet::default();
        candidates.retain(|predicate| distinct.insert(predicate.fingerprint()));

        let mut fixed = FxHashSet::default();
        for predicate in &candidates {
            predicate.each_variable(|variable| {
                if restricted || !is_own(variable) {
                    fixed.insert(variable.id);
                }
            });
        }
        self.close_over_dependencies(&candidates, &mut fixed);

        let mut chosen = FxHashSet::default();
        let choose = |variable: &Rc<Variable>, chosen: &mut FxHashSet<u32>| {
            if !is_own(variable) {
                return;
            }
            if fixed.contains(&variable.id) {
                variable.level.set(level - 1);
            } else {
                variable.rigidity.set(Rigidity::Generalised);
                variable.level.set(level);
                chosen.insert(variable.id);
            }
        };
        types
            .iter()
            .for_each(|ty| ty.each_variable(|variable| choose(variable, &mut chosen)));
        let mut context = Vec::new();
        loop {
            let before = context.len();
            for predicate in std::mem::take(&mut candidates) {
                if predicate.any_variable(|variable| chosen.contains(&variable.id))
                    || !restricted && is_implicit(&predicate)
                {
                    predicate.each_variable(|variable| choose(variable, &mut chosen));
                    context.push(predicate);
                } else {
                    candidates.push(predicate);
                }
            }
            if context.len() == before {
                break;
            }
        }

        let context = self.without_implied(context);
        // What is given may take a value that does not last.
        let context = Vec::from_iter(context.into_iter().map(|ty| {
            if self.may_have_call(&ty) {
                ty.zonked()
            } else {
                ty
            }
        }));
        let dictionaries: Vec<_> = context.iter().map(|ty| self.give(ty.clone())).collect();
        if !dictionaries.is_empty() {
            self.solve();
        }
        Generalised {
            variables: chosen,
            has_rows: self.records.in_use,
            context,
            dictionaries,
        }
    }

    /// Keeps `types`, which were inferred in the current scope, from ever being generalised there.
    pub fn keep_monomorphic(&self, types: &[Type]) {
        for ty in types {
            ty.each_variable(|variable| {
                if variable.is_flexible() && variable.level.get() >= self.level {
                    variable.level.set(self.level - 1);
                }
            });
        }
    }

    /// Drops each predicate that repeats another, or is a superclass of another.
    pub fn without_implied(&mut self, context: Vec<Type>) -> Vec<Type> {
        if context.len() > MAX_GIVENS {
            Limit::Givens.exceeded();
        }
        let mut implied = Vec::new();
        for predicate in &context {
            implied.extend(self.with_superclasses(predicate).into_iter().skip(1));
        }
        let mut minimal = Vec::new();
        for predicate in context {
            if !implied.contains(&predicate) && !minimal.contains(&predicate) {
                minimal.push(predicate);
            }
        }
        minimal
    }
}

pub fn is_implicit(predicate: &Type) -> bool {
    predicate.head_name() == Some(known::IMPLICIT_PARAMETER)
}

/// Collects the predicates of `wanted` that make sense at `level`: those that are under no
/// given equality and mention no rigid variable of an inner scope.
pub(super) fn floatable(wanted: &[Constraint], level: u32, found: &mut Vec<Type>) {
    for constraint in wanted {
        match constraint {
            Constraint::Class(wanted) => {
                if !wanted
                    .predicate
                    .any_variable(|v| !v.is_flexible() && v.level.get() > level)
                {
                    found.push(wanted.predicate.clone());
                }
            }
            Constraint::Implication(inner) => {
                let mut givens = inner.givens.iter();
                if givens
                    .all(|given| arguments_of::<2>(known::EQUALITY, &given.predicate).is_none())
                {
                    floatable(&inner.wanted, level, found);
                }
            }
            Constraint::Equal(equation) => {
                let predicate = Type::equality(equation.actual.clone(), equation.expected.clone());
                if !predicate.any_variable(|v| !v.is_flexible() && v.level.get() > level) {
                    found.push(predicate);
                }
            }
        }
    }
}
