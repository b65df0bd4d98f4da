//! Unification, and the equalities that a GADT match or a context brings into scope.
//!
//! Note [Levels]
//! Each signature, inferred binding and match on an existential opens a scope one level
//! deeper, and a variable records the level at which it was made. Solving a variable lowers the
//! flexible variables in its solution to its own level, and fails if a rigid one is deeper. So no
//! rigid variable leaves its scope, and what is still deep after inferring a binding is free to
//! generalise.
//!
//! Note [Given equalities]
//! Inside a scope that knows `a ~ Int`, the variable `a` has the value `Int`, and leaving the
//! scope takes the value away again. Flexible variables from outside such a scope are
//! untouchable, since `Int` and `a` would be equally good solutions. An equation that needs one
//! waits until the outside has solved it. Equalities that only define the scope's own
//! existential variables leave everything touchable.

use crate::checker::Checker;
use crate::constraint::{Constraint, Equation, Origin};
use crate::interpreted::{fit_interpreted, is_interpreted};
use crate::limit::Walk;
use crate::tagged::FieldMismatch;
use crate::ty::{Forall, Rigidity, Type, Variable};
use lazyvm_syntax::Extension;
use std::rc::Rc;

/// The innermost reason why two types are not equal.
pub enum Mismatch {
    Clash {
        actual: Type,
        expected: Type,
    },
    Infinite(Type, Type),
    Untouchable(Type),
    /// This rigid variable would leave its scope.
    Escape(Type),
    /// A flexible variable would stand for this polymorphic type.
    Polymorphic(Type),
    Field(Box<FieldMismatch>),
    /// This call does not reduce, and must be that type. See Note [Families].
    Stuck(Type, Type),
}

impl Checker<'_> {
    /// Makes the types equal now, or else leaves an equation for the solver.
    pub fn unify(&mut self, origin: Origin, actual: &Type, expected: &Type) {
        self.place = origin.span;
        if self.try_unify(actual, expected).is_err() {
            let (actual, expected) = (actual.clone(), expected.clone());
            self.wanted.push(Constraint::Equal(Equation {
                actual,
                expected,
                origin,
            }));
        }
    }

    /// Solves all that it can, even after a mismatch.
    pub fn try_unify(&mut self, actual: &Type, expected: &Type) -> Result<(), Mismatch> {
        self.unify_parts(actual, expected, &mut Walk::default())
    }

    pub fn unify_parts(
        &mut self,
        actual: &Type,
        expected: &Type,
        walk: &mut Walk,
    ) -> Result<(), Mismatch> {
        walk.step();
        let (actual, expected) = (actual.resolved(), expected.resolved());
        match (&actual, &expected) {
            (Type::Arrow, Type::Arrow) | (Type::Star, Type::Star) => Ok(()),
            (Type::Con(a), Type::Con(b)) if a == b => Ok(()),
            (Type::Var(a), Type::Var(b)) if a.id == b.id => Ok(()),
            (Type::Var(a), Type::Var(b)) if a.is_flexible() && b.is_flexible() => {
                // Pointing at the outer, older variable keeps chains of solutions short.
                if (a.level.get(), a.id) > (b.level.get(), b.id) {
                    self.assign(a, &expected)
                } else {
                    self.assign(b, &actual)
                }
            }
            _ if is_interpreted(&actual) || is_interpreted(&expected) => {
                self.unify_interpreted(&actual, &expected, walk)
            }
            (Type::Var(a), _) if a.is_flexible() => self.assign(a, &expected),
            (_, Type::Var(b)) if b.is_flexible() => self.assign(b, &actual),
            (Type::App(a), Type::App(b)) if Rc::ptr_eq(a, b) => Ok(()),
            (Type::App(a), Type::App(b)) => match self.unify_parts(&a.0, &b.0, walk) {
                Err(Mismatch::Clash { .. })
                    if let (Some(a), Some(b)) = (actual.head_name(), expected.head_name())
                        && a != b =>
                {
                    Err(Mismatch::Clash { actual, expected })
                }
                function => function.and(self.unify_parts(&a.1, &b.1, walk)),
            },
            (Type::Forall(a), Type::Forall(b))
                if a.binders.len() == b.binders.len() && a.context.len() == b.context.len() =>
            {
                self.unify_foralls(a, b)
            }
            _ => Err(Mismatch::Clash { actual, expected }),
        }
    }

    fn unify_foralls(&mut self, actual: &Forall, expected: &Forall) -> Result<(), Mismatch> {
        self.level += 1;
        let variables = self.rigid_variables(&expected.binders);
        self.level -= 1;
        for (a, b) in actual.context.iter().zip(&expected.context) {
            self.try_unify(&a.open(&variables), &b.open(&variables))?;
        }
        self.try_unify(
            &actual.body.open(&variables),
            &expected.body.open(&variables),
        )
    }

    pub fn assign_as_it_is(&mut self, variable: &Rc<Variable>, ty: &Type) -> Result<(), Mismatch> {
        self.admit(variable, ty)?;
        self.has_higher_rank_solution |= self.inferring == Some(variable.id) && ty.has_forall();
        self.families.in_solutions |= ty.has_own_call();
        // The solution must outlast the given equalities through which it was checked.
        let solution = if self.assumed.is_empty() {
            ty.clone()
        } else {
            ty.zonked()
        };
        variable.solve(solution);
        self.oldest_solved = self.oldest_solved.min(variable.id);
        Ok(())
    }

    /// Checks that `ty` could be the solution of `variable`, and lowers its levels to suit.
    pub fn admit(&self, variable: &Rc<Variable>, ty: &Type) -> Result<(), Mismatch> {
        let level = variable.level.get();
        let this = || Type::Var(variable.clone());
        if level < self.touchable_level {
            return Err(Mismatch::Untouchable(this()));
        }
        let higher_rank = self.inferring == Some(variable.id) && !matches!(ty, Type::Forall(_))
            || self.has(Extension::ImpredicativeTypes);
        // An earlier solution was admitted at its own variable's level. So it needs no second look
        // unless it is deeper, or may hold `variable`. Building a type from its leaves stays linear.
        let all_suspect = variable.is_in_solution.get()
            || self.has_higher_rank_solution
            || !self.assumed.is_empty();
        let is_suspect = |solved: &Variable| all_suspect || solved.level.get() > level;
        let mut mismatch = None;
        ty.any_variable_or_forall(is_suspect, |part| {
            match part {
                Type::Forall(_) if !higher_rank => {
                    mismatch = Some(Mismatch::Polymorphic(ty.clone()))
                }
                Type::Var(other) if other.id == variable.id => {
                    mismatch = Some(Mismatch::Infinite(this(), ty.clone()));
                }
                Type::Var(other) if other.is_flexible() => {
                    other.is_in_solution.set(true);
                    other.level.set(other.level.get().min(level));
                }
                Type::Var(other) if other.level.get() > level => {
                    mismatch = Some(Mismatch::Escape(part.clone()));
                }
                _ => {}
            }
            mismatch.is_some()
        });
        mismatch.map_or(Ok(()), Err)
    }

    /// Takes the types as equal until the current scope closes. See Note [Given equalities].
    pub fn assume_equal(&mut self, left: &Type, right: &Type) {
        self.assume_parts(left, right, &mut Walk::default());
    }

    fn assume_parts(&mut self, left: &Type, right: &Type, walk: &mut Walk) {
        walk.step();
        let (left, right) = (left.resolved(), right.resolved());
        if self.assume_interpreted(&left, &right) {
            return;
        }
        let level = self.level;
        let is_own = |variable: &Variable| {
            matches!(variable.rigidity.get(), Rigidity::Existential(_))
                && variable.level.get() == level
        };
        let (variable, ty) = match (&left, &right) {
            (Type::App(a), Type::App(b)) => {
                self.assume_parts(&a.0, &b.0, walk);
                return self.assume_parts(&a.1, &b.1, walk);
            }
            (Type::Var(a), Type::Var(b)) if b.level.get() > a.level.get() => (b, &left),
            (Type::Var(a), _) => (a, &right),
            (_, Type::Var(b)) => (b, &left),
            // A clash makes the scope unreachable, which is not an error.
            _ => return,
        };
        if ty.mentions(variable) {
            return;
        }
        if !is_own(variable) {
            self.touchable_level = level;
        }
        self.families.in_solutions |= ty.has_own_call();
        variable.suppose(ty.clone());
        self.assumed.push(variable.clone());
    }
}

/// How a type compares with the pattern in an instance head or a given constraint.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Exact,
    /// It may fit once a flexible variable is solved.
    Later,
    /// It would fit for some choice of a universal variable.
    ForSome,
    Never,
}

/// Matches `ty` with `pattern`, recording what each of the pattern's bound variables stands for.
pub fn fit(pattern: &Type, ty: &Type, bindings: &mut [Option<Type>]) -> Fit {
    fit_parts(pattern, ty, bindings, &mut Walk::default())
}

fn fit_parts(pattern: &Type, ty: &Type, bindings: &mut [Option<Type>], walk: &mut Walk) -> Fit {
    walk.step();
    let (pattern, ty) = (pattern.resolved(), ty.resolved());
    match (&pattern, &ty) {
        (Type::Bound { index, .. }, _) if (*index as usize) < bindings.len() => {
            match bindings[*index as usize].clone() {
                Some(earlier) => fit_parts(&earlier, &ty, bindings, walk),
                None => {
                    bindings[*index as usize] = Some(ty);
                    Fit::Exact
                }
            }
        }
        _ if is_interpreted(&pattern) || is_interpreted(&ty) => {
            fit_interpreted(&pattern, &ty, |a, b| fit_parts(a, b, bindings, walk))
        }
        (Type::App(a), Type::App(b)) => match fit_parts(&a.0, &b.0, bindings, walk) {
            Fit::Never => Fit::Never,
            function => function.max(fit_parts(&a.1, &b.1, bindings, walk)),
        },
        _ if pattern == ty => Fit::Exact,
        _ => {
            let freedom = |side: &Type, other: &Type| match side {
                Type::Var(variable) if !other.mentions(variable) => match variable.rigidity.get() {
                    Rigidity::Flexible => Fit::Later,
                    Rigidity::Universal | Rigidity::Generalised => Fit::ForSome,
                    Rigidity::Instance | Rigidity::Existential(_) => Fit::Never,
                },
                _ => Fit::Never,
            };
            freedom(&pattern, &ty).min(freedom(&ty, &pattern))
        }
    }
}
