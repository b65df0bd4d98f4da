//! Whether types could ever be equal, whatever their variables and calls turn out to be.

use crate::checker::Checker;
use crate::interface::Instance;
use crate::limit::Walk;
use crate::report::custom_error;
use crate::ty::{Type, Variable};
use lazyvm_syntax::known;
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// A unifier that is in force until it is dropped. It solves rigid variables too.
#[derive(Default)]
pub struct Trial {
    supposed: Vec<Rc<Variable>>,
    calls: Vec<(Type, Type)>,
    /// Whether only an infinite type could be the solution.
    pub is_infinite: bool,
    walk: Walk,
}

impl Drop for Trial {
    fn drop(&mut self) {
        self.supposed.iter().for_each(|variable| variable.retract());
    }
}

impl Trial {
    /// An infinite solution counts as one, since a family could compute it.
    fn unify(&mut self, left: &Type, right: &Type) -> bool {
        self.walk.step();
        match (left.resolved(), right.resolved()) {
            (Type::Var(variable), other) | (other, Type::Var(variable)) => {
                if !other.mentions(&variable) {
                    variable.suppose(other);
                    self.supposed.push(variable);
                } else {
                    self.is_infinite |= matches!(other, Type::App(_));
                }
                true
            }
            (call @ Type::Call(_), other) | (other, call @ Type::Call(_)) => {
                match self.calls.iter().find(|(earlier, _)| *earlier == call) {
                    _ if matches!(other, Type::Call(_)) => true,
                    Some((_, value)) => self.unify(&value.clone(), &other),
                    None => {
                        self.calls.push((call, other));
                        true
                    }
                }
            }
            (Type::App(a), Type::App(b)) => self.unify(&a.0, &b.0) && self.unify(&a.1, &b.1),
            (left, right) => left == right,
        }
    }
}

/// `None` if the types are apart.
pub fn suppose_equal(left: &Type, right: &Type) -> Option<Trial> {
    let mut trial = Trial::default();
    trial.unify(left, right).then_some(trial)
}

impl Checker<'_> {
    /// The two sides of `equation`, at new variables.
    pub fn open_equation(&mut self, equation: &Instance) -> (Type, Type) {
        let variables = self.rigid_variables(&equation.binders);
        let value = equation.value.as_ref().expect("an equation has a value");
        (equation.head.open(&variables), value.open(&variables))
    }

    /// Whether `equation` can never apply to `head`.
    pub fn is_apart(&mut self, equation: &Instance, head: &Type) -> bool {
        let (left, _) = self.open_equation(equation);
        self.overlap_of(equation, &left, head).is_none()
    }

    /// Whether the equations agree wherever both apply.
    pub fn are_compatible(&mut self, first: &Instance, second: &Instance) -> bool {
        let (a, b) = (self.open_equation(first), self.open_equation(second));
        let guarded = if first.guards.is_empty() {
            second
        } else {
            first
        };
        self.overlap_of(guarded, &a.0, &b.0)
            .is_none_or(|trial| !trial.is_infinite && a.1 == b.1)
    }

    /// Whether the result of `equation` tells its arguments at these positions.
    pub fn is_injective_alone(&mut self, equation: &Instance, positions: &[usize]) -> bool {
        let (head, value) = self.open_equation(equation);
        let (arguments, mut known) = (head.arguments(), FxHashSet::default());
        self.each_determined(&value, &mut |id| _ = known.insert(id));
        let is_known =
            |&index: &usize| !arguments[index].any_variable(|it| !known.contains(&it.id));
        match value {
            Type::Call(call) => call.family == known::TYPE_ERROR,
            Type::Var(_) if arguments.iter().any(|it| it.variable().is_none()) => false,
            _ => positions.iter().all(is_known),
        }
    }

    /// Whether equal results of the equations mean equal arguments at these positions, or else
    /// arguments for which one of the `earlier` equations hides the second.
    pub fn are_injective(
        &mut self,
        first: &Instance,
        second: &Instance,
        positions: &[usize],
        earlier: &[Rc<Instance>],
    ) -> bool {
        let (a, b) = (self.open_equation(first), self.open_equation(second));
        let (ours, theirs) = (a.0.arguments(), b.0.arguments());
        let mut trial = Trial::default();
        custom_error(&a.1).or(custom_error(&b.1)).is_some()
            || !self.may_be_same_result(&mut trial, &a.1, &b.1)
            || positions.iter().all(|&i| ours[i] == theirs[i])
            || earlier.iter().any(|it| self.value_at(it, &b.0).is_some())
    }

    /// Two calls of an injective family are equal only if their arguments are.
    fn may_be_same_result(&mut self, trial: &mut Trial, left: &Type, right: &Type) -> bool {
        match (left.resolved(), right.resolved()) {
            (Type::App(a), Type::App(b)) => {
                self.may_be_same_result(trial, &a.0, &b.0)
                    && self.may_be_same_result(trial, &a.1, &b.1)
            }
            (Type::Call(a), Type::Call(b)) if a.family == b.family => {
                let family = self.family(a.family);
                (family.iter().flat_map(|it| &it.injective))
                    .all(|&i| self.may_be_same_result(trial, &a.arguments[i], &b.arguments[i]))
            }
            (left, right) => trial.unify(&left, &right),
        }
    }

    fn overlap_of(&mut self, equation: &Instance, left: &Type, right: &Type) -> Option<Trial> {
        let mut trial = suppose_equal(left, right)?;
        if equation.guards.is_empty() {
            return Some(trial);
        }
        let kinds = trial.supposed.iter().filter_map(|variable| {
            Some((
                variable.kind.get()?.clone(),
                self.kind_of(&Type::Var(variable.clone()))?,
            ))
        });
        let kinds = Vec::from_iter(kinds);
        kinds
            .iter()
            .all(|(a, b)| matches!(a, Type::Forall(_)) || trial.unify(a, b))
            .then_some(trial)
    }
}
