//! Type families.
//!
//! Note [Families]
//! A saturated family is a [`Type::Call`], and stays one until something needs its value: the
//! unifier reduces a call that it meets, and the solver those in a constraint. An equation with a
//! call that does not reduce is *stuck*. It waits like any other, and an inferred type may take it
//! into its context. Types are erased, so a reduction leaves no evidence.
//!
//! An equation of a family is stored as an [`Instance`] with a value. Those of an open family are
//! found as those of a class are.

mod apart;
mod built_in;
mod given;
mod unify;

pub use apart::suppose_equal;

use crate::checker::Checker;
use crate::interface::{Entity, Family, Instance};
use crate::kind::result_kind;
use crate::limit::{Limit, MAX_FAMILY_DEPTH, MAX_FAMILY_STEPS};
use crate::solve::instance_head;
use crate::ty::{Call, Type};
use crate::unify::Fit;
use lazyvm_syntax::{GlobalName, Span};
use std::rc::Rc;

/// Calls that do not reduce, each with the type that a given equality says it is.
pub type GivenEquations = Rc<Vec<(Type, Type)>>;

#[derive(Default)]
pub struct Families {
    /// Whether any variable has had a value with a call in it.
    pub in_solutions: bool,
    pub given: GivenEquations,
    /// The variable that stands for each call that a given equality would have made cyclic.
    cycle_breakers: Vec<(Type, Type)>,
    /// Where the module declares each of its instances of open families.
    pub places: Vec<(Rc<Instance>, Span)>,
    /// While someone asks: the parts of an equation that are stuck.
    stuck: Option<Vec<(Type, Type)>>,
    /// How many steps of unification are under way that made new variables.
    depth: u32,
}

impl Checker<'_> {
    #[inline]
    pub fn may_have_call(&self, ty: &Type) -> bool {
        ty.has_own_call() || self.families.in_solutions && ty.has_own_variable()
    }

    pub fn family(&mut self, name: GlobalName) -> Option<Rc<Family>> {
        match self.entity(name)? {
            Entity::Family(family) => Some(family),
            _ => None,
        }
    }

    /// `ty` with all calls reduced that can be, except under a `forall`.
    pub fn reduce_families(&mut self, ty: &Type) -> Type {
        self.reduced(ty).unwrap_or_else(|| ty.clone())
    }

    /// `None` if nothing reduces.
    pub fn reduced(&mut self, ty: &Type) -> Option<Type> {
        self.reduce_parts(ty, 0, &mut 0)
    }

    fn reduce_parts(&mut self, ty: &Type, depth: u32, steps: &mut u32) -> Option<Type> {
        if !self.may_have_call(ty) {
            return None;
        }
        *steps += 1;
        if *steps > MAX_FAMILY_STEPS {
            Limit::FamilySteps.exceeded();
        }
        let call = match ty.resolved() {
            Type::App(app) => return app.map(|part| self.reduce_parts(part, depth, steps)),
            Type::Call(call) => call,
            _ => return None,
        };
        // As in GHC, an equation is tried before the arguments are reduced, so `If` is lazy.
        let next = match self.step(&call) {
            Some(next) => next,
            None => {
                let simpler = call.map(|part| self.reduce_parts(part, depth, steps))?;
                match &simpler {
                    Type::Call(call) if let Some(next) = self.step(call) => next,
                    _ => return Some(simpler),
                }
            }
        };
        if depth == MAX_FAMILY_DEPTH {
            Limit::FamilyDepth.exceeded();
        }
        Some(self.reduce_parts(&next, depth + 1, steps).unwrap_or(next))
    }

    /// The right side of an equation that applies to `call`.
    fn step(&mut self, call: &Rc<Call>) -> Option<Type> {
        let declared = self
            .built_in_step(call)
            .or_else(|| self.declared_step(call));
        declared.or_else(|| {
            let call = Type::Call(call.clone());
            let mut given = self.families.given.iter();
            given
                .find(|(left, _)| *left == call)
                .map(|(_, right)| right.clone())
        })
    }

    fn declared_step(&mut self, call: &Call) -> Option<Type> {
        let (family, head) = (self.family(call.family)?, call.as_head());
        let Some(equations) = &family.equations else {
            return self.open_step(&head);
        };
        let mut pairs = equations.iter().enumerate();
        let (index, value) =
            pairs.find_map(|(index, it)| Some((index, self.value_at(it, &head)?)))?;
        let mut earlier = equations[..index].iter();
        earlier
            .all(|other| {
                self.is_apart(other, &head) || self.are_compatible(other, &equations[index])
            })
            .then_some(value)
    }

    /// The value of an instance of an open family, of types or of data, that matches `head`.
    pub fn open_step(&mut self, head: &Type) -> Option<Type> {
        let instances = self.instances_that_may_match(head.head_name()?, instance_head(head), head);
        instances
            .iter()
            .find_map(|instance| self.value_at(instance, head))
    }

    pub fn value_at(&mut self, equation: &Instance, head: &Type) -> Option<Type> {
        let (Fit::Exact, bindings) = self.fit_instance(equation, head) else {
            return None;
        };
        let arguments = self.complete_bindings(bindings);
        Some(equation.value.as_ref()?.open(&arguments))
    }

    /// Visits the variables that knowing `ty` would fix: those of their kinds too, but not those that
    /// only a family is applied to.
    pub fn each_determined(&mut self, ty: &Type, visit: &mut impl FnMut(u32)) {
        if !self.may_have_call(ty) || ty.variable().is_some() {
            return ty.each_variable(|variable| {
                visit(variable.id);
                variable
                    .kind
                    .get()
                    .inspect(|kind| kind.each_variable(|it| visit(it.id)));
            });
        }
        match ty.resolved() {
            Type::App(app) => [&app.0, &app.1]
                .into_iter()
                .for_each(|it| self.each_determined(it, visit)),
            Type::Forall(forall) => self.each_determined(&forall.body, visit),
            Type::Call(call) => {
                if let Some(kind) = call.arguments.last().and_then(result_kind) {
                    self.each_determined(&kind, visit);
                }
                for &index in self.family(call.family).iter().flat_map(|it| &it.injective) {
                    self.each_determined(&call.arguments[index], visit);
                }
            }
            _ => {}
        }
    }
}

/// `ty` with each outermost call replaced for which `replace` has an answer.
fn replace_calls(ty: &Type, replace: &mut impl FnMut(&Type) -> Option<Type>) -> Option<Type> {
    match ty.resolved() {
        Type::App(app) => app.map(|part| replace_calls(part, replace)),
        call @ Type::Call(_) => replace(&call),
        _ => None,
    }
}
