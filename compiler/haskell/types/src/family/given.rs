//! Given equalities that involve families. See Note [Given equalities].

use super::replace_calls;
use crate::checker::Checker;
use crate::constraint::Given;
use crate::limit::Walk;
use crate::ty::{Rigidity, Type};
use lazyvm_syntax::known;
use std::rc::Rc;

impl Checker<'_> {
    /// Takes the types as equal, and says so, unless one is a variable that can simply be the other.
    pub fn assume_calls(&mut self, left: &Type, right: &Type) -> bool {
        if let reduced @ ([Some(_), _] | [_, Some(_)]) = [left, right].map(|ty| self.reduced(ty)) {
            let [a, b] = reduced;
            self.assume_equal(a.as_ref().unwrap_or(left), b.as_ref().unwrap_or(right));
            return true;
        }
        let contains = |whole: &Type, part: &Type| whole.any(&mut |it| it == part);
        let (call, value) = match (left, right) {
            _ if left == right => return true,
            (Type::Var(variable), other) | (other, Type::Var(variable))
                if !other.mentions(variable) =>
            {
                return false;
            }
            (Type::Call(_), _) if !contains(right, left) => (left, right),
            (_, Type::Call(_)) if !contains(left, right) => (right, left),
            (variable @ Type::Var(_), other) | (other, variable @ Type::Var(_)) => {
                self.break_cycle(variable, other);
                return true;
            }
            _ => return true,
        };
        self.touchable_level = self.level;
        Rc::make_mut(&mut self.families.given).push((call.clone(), value.clone()));
        true
    }

    /// `a ~ [F a]` becomes `a ~ [b]` and `F a ~ b`.
    fn break_cycle(&mut self, variable: &Type, ty: &Type) {
        let mut broken = Vec::new();
        let acyclic = replace_calls(ty, &mut |call| {
            call.any(&mut |part| part == variable).then(|| {
                // A scope is entered many times, and must have the same variables each time.
                let mut known = self.families.cycle_breakers.iter();
                let breaker = known.find(|it| it.0 == *call).map(|it| it.1.clone());
                let breaker = breaker.unwrap_or_else(|| {
                    let fresh = self.new_variable(known::sym::TEMPORARY, Rigidity::Universal);
                    self.families
                        .cycle_breakers
                        .push((call.clone(), fresh.clone()));
                    fresh
                });
                broken.push((call.clone(), breaker.clone()));
                breaker
            })
        });
        if let Some(acyclic) = acyclic {
            Rc::make_mut(&mut self.families.given).extend(broken);
            self.assume_equal(variable, &acyclic);
        }
    }

    /// Draws the conclusions from new givens: older ones may have calls that now reduce.
    pub fn refine_givens(&mut self) {
        let mut walk = Walk::default();
        loop {
            let before = self.givens.len();
            self.refine_equations(&mut walk);
            for index in 0..before {
                let given = &self.givens[index];
                if !self.may_have_call(&given.predicate)
                    || given.predicate.head_name() == Some(known::EQUALITY)
                {
                    continue;
                }
                let Given {
                    predicate,
                    evidence,
                } = given.clone();
                if let Some(predicate) = self.reduced(&predicate) {
                    self.give_with_superclasses(Given {
                        predicate,
                        evidence,
                    });
                }
            }
            if self.givens.len() == before {
                return;
            }
        }
    }

    fn refine_equations(&mut self, walk: &mut Walk) {
        let mut index = 0;
        while index < self.families.given.len() {
            walk.step();
            let (call, value) = Rc::make_mut(&mut self.families.given).remove(index);
            if let Some(reduced) = self.reduced(&call) {
                self.assume_equal(&reduced, &value);
                index = 0;
            } else {
                Rc::make_mut(&mut self.families.given).insert(index, (call, value));
                index += 1;
            }
        }
    }
}
