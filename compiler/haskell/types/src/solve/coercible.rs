//! Solves `Coercible`. It needs no evidence, since newtypes are erased.

use super::Seen;
use crate::checker::Checker;
use crate::constraint::{Wanted, arguments_of};
use crate::family::suppose_equal;
use crate::limit::MAX_REDUCTION_DEPTH;
use crate::ty::Type;
use lazyvm_core::Evidence;
use lazyvm_syntax::ast::Role;
use lazyvm_syntax::known;

fn coercible(from: &Type, to: &Type) -> Type {
    Type::Con(known::COERCIBLE).apps([from.clone(), to.clone()])
}

impl Checker<'_> {
    pub(super) fn reduce_coercible(
        &mut self,
        wanted: &Wanted,
        seen: &mut Seen,
    ) -> Option<Evidence> {
        let [from, to] = arguments_of(known::COERCIBLE, &wanted.predicate)?.map(|ty| ty.resolved());
        if self.with_given_coercions(&from).contains(&to) {
            return Some(Evidence::Trivial);
        }
        let premises = self.coercion_premises(&from, &to)?;
        // A failure is easier to understand in terms of this constraint than of an equation.
        for [left, right] in premises
            .iter()
            .filter_map(|ty| arguments_of(known::EQUALITY, ty))
        {
            self.try_unify(&left, &right).ok()?;
        }
        for premise in premises {
            self.solve_premise(wanted, premise, seen);
        }
        Some(Evidence::Trivial)
    }

    /// What follows about the arguments, if `given` relates two uses of one data type.
    pub fn implied_coercions(&mut self, given: &Type) -> Vec<Type> {
        match arguments_of(known::COERCIBLE, given) {
            Some([from, to])
                if let Some(name) = from.head_name().filter(|&it| to.head_name() == Some(it))
                    && self
                        .data(name)
                        .is_some_and(|it| !it.newtype && !it.is_family) =>
            {
                self.coercion_premises(&from, &to).unwrap_or_default()
            }
            _ => Vec::new(),
        }
    }

    /// `ty`, and all that given constraints make coercible to it.
    fn with_given_coercions(&self, ty: &Type) -> Vec<Type> {
        let given = self
            .givens
            .iter()
            .filter_map(|it| arguments_of(known::COERCIBLE, &it.predicate));
        let (given, mut found) = (Vec::<[Type; 2]>::from_iter(given), vec![ty.clone()]);
        while let Some(next) = given
            .iter()
            .find(|[a, b]| found.contains(a) != found.contains(b))
        {
            found.push(next[usize::from(found.contains(&next[0]))].clone());
        }
        found
    }

    fn coercion_premises(&mut self, from: &Type, to: &Type) -> Option<Vec<Type>> {
        if let Some(from) = self.unwrap_productively(from) {
            return Some(vec![coercible(&from, to)]);
        } else if let Some(to) = self.unwrap_productively(to) {
            return Some(vec![coercible(from, &to)]);
        }
        for (side, other) in [(from, to), (to, from)] {
            if side.head_name().is_none()
                && let Some(known) = self
                    .with_given_coercions(side)
                    .iter()
                    .find(|it| it.head_name().is_some())
            {
                return Some(vec![coercible(known, other)]);
            }
        }
        match (from, to) {
            (Type::Forall(a), Type::Forall(b))
                if a.binders.len() == b.binders.len() && a.context.len() == b.context.len() =>
            {
                let variables = self.rigid_variables(&a.binders);
                let contexts = a.context.iter().zip(&b.context);
                let same =
                    contexts.map(|(a, b)| Type::equality(a.open(&variables), b.open(&variables)));
                Some(
                    same.chain([coercible(
                        &a.body.open(&variables),
                        &b.body.open(&variables),
                    )])
                    .collect(),
                )
            }
            _ if let Some(name) = from
                .head_name()
                .filter(|&name| to.head_name() == Some(name)) =>
            {
                let pairs = from.arguments().into_iter().zip(to.arguments()).enumerate();
                let premises =
                    pairs.filter_map(|(position, (a, b))| match self.role(name, position) {
                        Role::Phantom => self.kinds_of_phantoms(&a, &b),
                        Role::Representational => Some(coercible(&a, &b)),
                        Role::Nominal => Some(Type::equality(a, b)),
                    });
                Some(premises.collect())
            }
            (Type::App(a), Type::App(b))
                if from.head_name().and(to.head_name()).is_none()
                    && [from.head(), to.head()]
                        .iter()
                        .all(|head| !head.any_variable(|v| v.is_flexible())) =>
            {
                Some(vec![
                    coercible(&a.0, &b.0),
                    Type::equality(a.1.clone(), b.1.clone()),
                ])
            }
            _ => None,
        }
    }

    /// Phantom arguments need only have one kind. This is their equality, which fails, if they do not.
    fn kinds_of_phantoms(&mut self, a: &Type, b: &Type) -> Option<Type> {
        let (ours, theirs) = (self.kind_of(a)?, self.kind_of(b)?);
        (suppose_equal(&ours, &theirs).is_none()).then(|| Type::equality(a.clone(), b.clone()))
    }

    /// Not `newtype A = A A`: the solver takes a constraint that it meets again as solved.
    fn unwrap_productively(&mut self, ty: &Type) -> Option<Type> {
        let field = self.unwrap_newtype(ty)?;
        let chain = std::iter::successors(Some(field.clone()), |inner| {
            let inner = self.reduce_families(inner);
            self.unwrap_newtype(&inner)
        });
        let is_cyclic = chain
            .take(MAX_REDUCTION_DEPTH as usize)
            .any(|inner| inner == *ty);
        (!is_cyclic).then_some(field)
    }

    /// The type of the field, if `ty` is a newtype whose constructor is in scope.
    /// Missing arguments are eta-reduced away.
    pub fn unwrap_newtype(&mut self, ty: &Type) -> Option<Type> {
        self.data(ty.head_name()?)
            .filter(|data| data.newtype || data.is_family)?;
        let missing = self.missing_arguments(ty);
        let (data, arguments) = self
            .representation(&ty.clone().apps(missing.clone()))
            .filter(|it| it.0.newtype)?;
        let constructor = self
            .constructors(&data.constructors)
            .pop()
            .filter(|c| self.is_visible(c.core.name))?;
        let (field, _) = constructor.ty.body.as_function()?;
        let (bindings, _) = constructor.match_result(&arguments);
        let mut field = field.open(&self.complete_bindings(bindings));
        for parameter in missing.iter().rev() {
            let Type::App(app) = field.resolved() else {
                return None;
            };
            if app.1 != *parameter || app.0.any(&mut |part| part == parameter) {
                return None;
            }
            field = app.0.clone();
        }
        Some(field)
    }
}
