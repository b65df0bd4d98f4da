//! Note [Implied instances]
//! Since GHC 9.6, `Eq1 f` has the superclass `forall a. Eq a => Eq (f a)`, and `Eq (Compose f g a)`
//! needs `Eq (f (g a))` and not `Eq1 f`. `Bifunctor`, `MonadTrans` and the rest of `Eq1`'s kin changed
//! likewise. An older program may lack the instances that this asks for. In those places the solver then
//! takes the dictionary of a newtype in the class's module, whose instances are written in terms of the class.

use crate::checker::Checker;
use crate::ty::{Forall, Type};
use lazyvm_syntax::{GlobalName, Symbol};
use std::rc::Rc;

const LIFTED: &str = "Data.Functor.Classes";
const HOMES: [&str; 3] = [LIFTED, "Data.Bifunctor", "Control.Monad.Trans.Class"];
/// Their instances of `Eq`, `Ord`, `Read` and `Show` once asked for the lifted classes.
const ASKERS: [&str; 4] = [
    LIFTED,
    "Data.Functor.Compose",
    "Data.Functor.Product",
    "Data.Functor.Sum",
];

/// Turns `C (f a ..)` into `C (Implied f a ..)`, where `f` has all but so many of its arguments.
fn wrapped(predicate: &Type, home: &str, newtype: &str, count: usize) -> Option<Type> {
    let (class, mut subject) = predicate.as_unary()?;
    let mut arguments = Vec::new();
    for _ in 0..count {
        let Type::App(app) = subject.resolved() else {
            return None;
        };
        arguments.insert(0, app.1.clone());
        subject = app.0.clone();
    }
    let newtype = Type::Con(GlobalName::ty(
        Symbol::intern(home),
        Symbol::intern(newtype),
    ));
    Some(Type::Con(class).app(newtype.app(subject).apps(arguments)))
}

/// What may stand for a superclass of `class`, if an instance does not have it.
pub fn implied_superclass(class: GlobalName, superclass: &Type) -> Option<Type> {
    let (Type::Forall(forall), home) = (superclass, class.module.as_str()) else {
        return None;
    };
    let newtype = match class.name.as_str().ends_with('2') {
        true => "Implied2",
        false => "Implied",
    };
    let body = wrapped(&forall.body, home, newtype, 1).filter(|_| HOMES.contains(&home))?;
    Some(Type::Forall(Rc::new(Forall {
        body,
        ..Forall::clone(forall)
    })))
}

impl Checker<'_> {
    /// A premise of an instance, or what stands for it if only the lifted class has an instance.
    pub(super) fn implied_premise(&mut self, instance: GlobalName, premise: Type) -> Type {
        let mut replacement = || {
            let (class, subject) =
                (premise.as_unary()).filter(|_| ASKERS.contains(&instance.module.as_str()))?;
            let Type::App(app) = subject.resolved() else {
                return None;
            };
            let lifted = GlobalName::ty(
                Symbol::intern(LIFTED),
                Symbol::intern(&format!("{}1", class.name)),
            );
            let is_implied = !self.may_be_solvable(&premise)
                && !self
                    .applicable_instances(&Type::Con(lifted).app(app.0.clone()))
                    .is_empty();
            wrapped(&premise, LIFTED, "Implied", 1).filter(|_| is_implied)
        };
        replacement().unwrap_or(premise)
    }
}
