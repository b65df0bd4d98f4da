//! Choosing an instance, by GHC's rules for overlap.

use super::Seen;
use crate::checker::Checker;
use crate::constraint::Wanted;
use crate::family::suppose_equal;
use crate::interface::Instance;
use crate::ty::Type;
use crate::unify::{Fit, fit};
use lazyvm_core::Evidence;
use lazyvm_syntax::{GlobalName, known};
use std::rc::Rc;

impl Checker<'_> {
    pub(super) fn reduce_by_instance(
        &mut self,
        wanted: &Wanted,
        seen: &mut Seen,
    ) -> Option<Evidence> {
        let [instance] = &self.applicable_instances(&wanted.predicate)[..] else {
            return None;
        };
        let (_, bindings) = self.fit_instance(instance, &wanted.predicate);
        if bindings.iter().any(Option::is_none) {
            // A premise may solve a fresh variable after another premise has stuck on it.
            self.oldest_solved = 0;
        }
        let arguments = self.complete_bindings(bindings);
        let premises = instance.context.iter().map(|ty| {
            let premise = self.implied_premise(instance.reference.name, ty.open(&arguments));
            self.solve_premise(wanted, premise, seen)
        });
        Some(Evidence::Instance(instance.reference, premises.collect()))
    }

    /// Puts a fresh variable wherever a match left a gap.
    pub fn complete_bindings(&mut self, bindings: Vec<Option<Type>>) -> Vec<Type> {
        bindings
            .into_iter()
            .map(|ty| ty.unwrap_or_else(|| self.fresh_type()))
            .collect()
    }

    /// The instances in contention for `predicate`: none if none matches, and one if that one
    /// may be used.
    pub fn applicable_instances(&mut self, predicate: &Type) -> Vec<Rc<Instance>> {
        let Some(class) = predicate.head_name() else {
            return Vec::new();
        };
        let head = instance_head(predicate);
        let mut candidates = self.instances_that_may_match(class, head, predicate);
        let matches: Vec<_> = candidates
            .iter()
            .filter(|i| self.fit_of(i, predicate) == Fit::Exact)
            .cloned()
            .collect();
        let mut best = matches.clone();
        best.retain(|general| {
            !matches
                .iter()
                .any(|specific| self.overrides(specific, general))
        });
        match best
            .iter()
            .filter(|instance| !instance.overlap.incoherent)
            .count()
        {
            0 => {
                best.truncate(1);
                return best;
            }
            _ => best.retain(|instance| !instance.overlap.incoherent),
        }
        if head.is_none() {
            candidates = self.instances_that_may_unify(class, predicate);
        }
        best.extend(candidates.into_iter().filter(|rival| {
            !rival.overlap.incoherent
                && matches!(self.fit_of(rival, predicate), Fit::Later | Fit::ForSome)
                && !self.is_for_other_kinds(rival, &predicate.arguments())
                && self.could_ever_match(rival, predicate)
        }));
        best
    }

    /// A match looks at each variable alone. This asks for one finite choice of them all.
    fn could_ever_match(&mut self, instance: &Instance, predicate: &Type) -> bool {
        let head = instance.head.open(&self.rigid_variables(&instance.binders));
        self.records.in_use || suppose_equal(&head, predicate).is_some_and(|it| !it.is_infinite)
    }

    /// Whether solving its flexible variables could give `predicate` a dictionary.
    pub fn may_be_solvable(&mut self, predicate: &Type) -> bool {
        let Some(class) = self
            .class_of(predicate)
            .map(|(class, _)| class.reference.name)
        else {
            return true;
        };
        let is_unknown = |ty: &Type| ty.variable().is_some_and(|variable| variable.is_flexible());
        predicate.arguments().iter().all(is_unknown)
            || class == known::TYPEABLE
            || self
                .givens
                .iter()
                .any(|given| fit(&given.predicate, predicate, &mut []) == Fit::Later)
            || self
                .instances_that_may_unify(class, predicate)
                .iter()
                .any(|i| self.fit_of(i, predicate) <= Fit::Later)
    }

    fn fit_of(&mut self, instance: &Instance, predicate: &Type) -> Fit {
        self.fit_instance(instance, predicate).0
    }

    /// How `head` matches that of `instance`, and what that makes of the instance's variables.
    pub fn fit_instance(&mut self, instance: &Instance, head: &Type) -> (Fit, Vec<Option<Type>>) {
        let mut bindings = vec![None; instance.binders.len()];
        let mut worst = fit(&instance.head, head, &mut bindings);
        for &guard in &instance.guards {
            let (Some(ty), true) = (bindings[guard].clone(), worst != Fit::Never) else {
                continue;
            };
            let pattern = &instance.binders[guard].kind;
            pattern.any(&mut |part| {
                if let Type::Bound { index, .. } = part {
                    bindings.resize(bindings.len().max(*index as usize + 1), None);
                }
                false
            });
            let kind = self.reduced(&Type::call(known::KIND_OF, vec![ty]));
            let kind =
                kind.filter(|it| !matches!(it, Type::Call(call) if call.family == known::KIND_OF));
            let found = match kind {
                Some(kind) => fit(pattern, &kind, &mut bindings),
                None if matches!(pattern, Type::Bound { .. }) => Fit::Exact,
                None => Fit::Later,
            };
            // In doubt a class leaves it to its rules for overlap, but a family uses the first match.
            let is_decisive = match found {
                Fit::Never => true,
                Fit::ForSome => instance.value.is_some(),
                Fit::Later => instance.value.is_some() && self.has_kind_rival(instance),
                Fit::Exact => false,
            };
            if is_decisive {
                worst = worst.max(found);
            }
        }
        bindings.truncate(instance.binders.len());
        (worst, bindings)
    }

    /// Whether the family of `equation` has another that only kinds tell from it.
    fn has_kind_rival(&mut self, equation: &Instance) -> bool {
        let name = equation.reference.class.name;
        let closed = self.family(name).and_then(|it| it.equations.clone());
        let all = closed.unwrap_or_else(|| self.instances_that_may_unify(name, &equation.head));
        let head = self.open_equation(equation).0;
        all.iter().any(|other| {
            let theirs = self.open_equation(other).0;
            suppose_equal(&theirs, &head).is_some() && self.is_apart(equation, &theirs)
        })
    }

    fn overrides(&mut self, specific: &Rc<Instance>, general: &Rc<Instance>) -> bool {
        let may_overlap = specific.overlap.overlapping || general.overlap.overlappable;
        let replaces = general.overlap.yields && !specific.overlap.yields;
        !Rc::ptr_eq(specific, general)
            && (may_overlap || replaces)
            && self.is_instance_of(specific, general)
            && if self.is_instance_of(general, specific) {
                replaces
            } else {
                may_overlap
            }
    }

    /// Whether `specific` is `general` with its variables replaced.
    pub fn is_instance_of(&mut self, specific: &Instance, general: &Instance) -> bool {
        let variables = self.rigid_variables(&specific.binders);
        self.fit_of(general, &specific.head.open(&variables)) == Fit::Exact
    }
}

/// The constructor under which the instances that match `predicate` are filed.
pub fn instance_head(predicate: &Type) -> Option<GlobalName> {
    match predicate.resolved() {
        Type::App(app) => app.1.head_name(),
        _ => None,
    }
}
