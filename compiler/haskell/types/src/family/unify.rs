//! Wanted equalities that involve families.

use super::replace_calls;
use crate::checker::Checker;
use crate::constraint::arguments_of;
use crate::limit::{Limit, MAX_FAMILY_DEPTH, Walk};
use crate::ty::{Call, Type, Variable};
use crate::unify::{Fit, Mismatch, fit};
use lazyvm_syntax::known;
use std::rc::Rc;

impl Checker<'_> {
    /// One of the types is a call.
    pub fn unify_calls(
        &mut self,
        actual: &Type,
        expected: &Type,
        walk: &mut Walk,
    ) -> Result<(), Mismatch> {
        let [actual, expected] = [actual, expected].map(|ty| self.reduce_families(ty).resolved());
        let (call, other) = match (&actual, &expected) {
            (Type::Call(call), other) | (other, Type::Call(call)) => (call, other),
            _ => return self.unify_parts(&actual, &expected, walk),
        };
        if actual == expected {
            return Ok(());
        }
        if let Some(variable) = other.variable().filter(|it| it.is_flexible()) {
            match self.assign_as_it_is(&variable, &Type::Call(call.clone())) {
                Err(Mismatch::Infinite(..) | Mismatch::Escape(_)) => {}
                result => return result,
            }
        }
        let existing = self.next_variable;
        let earlier = std::mem::replace(&mut self.oldest_solved, u32::MAX);
        self.deeper(|this| this.improve_call(call, other));
        let progress = self.oldest_solved < existing;
        self.oldest_solved = self.oldest_solved.min(earlier);
        if progress {
            return self.deeper(|this| this.unify_parts(&actual, &expected, walk));
        }
        if let Some(stuck) = &mut self.families.stuck {
            stuck.push((Type::Call(call.clone()), other.clone()));
        }
        Err(Mismatch::Stuck(Type::Call(call.clone()), other.clone()))
    }

    fn deeper<T>(&mut self, unify: impl FnOnce(&mut Self) -> T) -> T {
        if self.families.depth == MAX_FAMILY_DEPTH {
            Limit::FamilyDepth.exceeded();
        }
        self.families.depth += 1;
        let result = unify(self);
        self.families.depth -= 1;
        result
    }

    /// Solves `variable` as `ty`, in which it occurs or something escapes. If only calls are at
    /// fault, each gets a new variable: `a ~ [F a]` becomes `a ~ [b]` and `b ~ F [b]`.
    pub fn assign_around_calls(
        &mut self,
        variable: &Rc<Variable>,
        ty: &Type,
    ) -> Result<(), Mismatch> {
        let ty = self.reduce_families(ty);
        let mut replaced = Vec::new();
        let outline = replace_calls(&ty, &mut |call| {
            self.admit(variable, call).err().map(|_| {
                let fresh = self.fresh_type();
                replaced.push((fresh.clone(), call.clone()));
                fresh
            })
        });
        self.assign_as_it_is(variable, outline.as_ref().unwrap_or(&ty))?;
        let unify = |(fresh, call): &(Type, Type)| self.deeper(|this| this.try_unify(fresh, call));
        Vec::from_iter(replaced.iter().map(unify))
            .into_iter()
            .collect()
    }

    /// Solves what follows about the arguments of `call` from its being `result`.
    fn improve_call(&mut self, call: &Rc<Call>, result: &Type) {
        if !Type::Call(call.clone()).any_variable(|it| it.is_flexible())
            && !result.any_variable(|it| it.is_flexible())
        {
            return;
        }
        let stuck = self.families.stuck.take();
        for (argument, value) in self.implied_arguments(call, result) {
            _ = self.try_unify(&argument, &value);
        }
        self.families.stuck = stuck;
    }

    fn implied_arguments(&mut self, call: &Call, result: &Type) -> Vec<(Type, Type)> {
        let Some(family) = self
            .family(call.family)
            .filter(|it| !it.injective.is_empty())
        else {
            return super::built_in::implied_arguments(call, result);
        };
        let mut others = Vec::new();
        let given = self.families.given.clone();
        let equal = given
            .iter()
            .filter(|(_, value)| value == result)
            .map(|it| &it.0);
        for other in equal.chain([result]) {
            if let Type::Call(other) = other
                && other.family == call.family
            {
                others.push(other.arguments.clone());
            }
        }
        let equations = (family.equations.clone())
            .unwrap_or_else(|| self.instances_that_may_unify(call.family, &call.as_head()));
        for equation in equations
            .iter()
            .filter(|_| others.is_empty())
            .cloned()
            .collect::<Vec<_>>()
        {
            let Some(value) = &equation.value else {
                continue;
            };
            // A call in the equation's result matches anything.
            let mut count = equation.binders.len();
            let shape = replace_calls(value, &mut |_| {
                count += 1;
                Some(Type::bound(count - 1))
            });
            let (shape, mut bindings) = (shape.as_ref().unwrap_or(value), vec![None; count]);
            let is_known = result.head_name().is_some() && !matches!(value, Type::Call(_));
            if is_known && fit(shape, result, &mut bindings) == Fit::Exact {
                let types = self.complete_bindings(bindings);
                others.push(equation.head.open(&types).arguments());
                break;
            }
        }
        let pairs = others.iter().flat_map(|other| {
            (family.injective.iter()).map(|&i| (call.arguments[i].clone(), other[i].clone()))
        });
        pairs.collect()
    }

    /// The calls that keep an equality from being solved, each with what it must be.
    /// There are none if anything else is wrong with it.
    pub fn stuck_parts(&mut self, predicate: &Type) -> Vec<(Type, Type)> {
        let Some([left, right]) = arguments_of(known::EQUALITY, predicate) else {
            return Vec::new();
        };
        if !self.may_have_call(predicate) {
            return Vec::new();
        }
        self.families.stuck = Some(Vec::new());
        let is_stuck = matches!(self.try_unify(&left, &right), Err(Mismatch::Stuck(..)));
        self.families
            .stuck
            .take()
            .filter(|_| is_stuck)
            .unwrap_or_default()
    }
}
