//! Types, and the operations on them that need no environment.
//!
//! Note [Locally nameless types]
//! A variable that a `forall` binds is a [`Type::Bound`]: the number of binders between it
//! and its own, and its position there. Every other variable is a [`Variable`] with an
//! identity. Going under a binder ([`Type::open`]) replaces the first sort by the second, so
//! substitution never captures and a type means the same in every module. The parameters of a
//! class, a synonym or an instance count as one binder around the types stored with it.
//!
//! Synonyms are expanded on the way in, and a constraint is a type.

use crate::kind::Kind;
use lazyvm_syntax::{GlobalName, Namespace, Symbol, known};
use serde::{Deserialize, Serialize};
use std::cell::{Cell, RefCell};
use std::hash::{Hash, Hasher};
use std::rc::Rc;

/// A few lines can double a type's size again and again, so inference stops here.
pub const MAX_TYPE_SIZE: usize = 1 << 20;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Type {
    /// `(->)`. It is most of every interface, so it is stored without a name.
    Arrow,
    Con(GlobalName),
    App(Rc<(Type, Type)>),
    Bound {
        depth: u32,
        index: u32,
    },
    Forall(Rc<Forall>),
    /// Never in an interface.
    #[serde(skip)]
    Var(Rc<Variable>),
}

/// `forall binders. context => body`. Either list may be empty.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Forall {
    pub binders: Vec<TypeBinder>,
    pub context: Vec<Type>,
    pub body: Type,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TypeBinder {
    pub name: Symbol,
    /// `None` if inference made the variable, so that no type application can name it.
    pub kind: Option<Kind>,
}

/// A unification variable, or a rigid one.
#[derive(Debug)]
pub struct Variable {
    /// Later variables have larger ones.
    pub id: u32,
    pub name: Symbol,
    pub rigidity: Cell<Rigidity>,
    /// How many scopes enclose it. See Note [Levels].
    pub level: Cell<u32>,
    value: RefCell<Option<Type>>,
    /// Whether `value` may be taken back, so that no shortcut may lead past this variable.
    provisional: Cell<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rigidity {
    Flexible,
    /// Bound by a signature or a declaration.
    Universal,
    /// Flexible until its binding was generalised.
    Generalised,
    /// Bound by an instance. Its methods may use it although a more specific instance exists.
    Instance,
    /// Bound by a match on this constructor.
    Existential(GlobalName),
}

impl Variable {
    pub fn new(id: u32, name: Symbol, rigidity: Rigidity, level: u32) -> Variable {
        let (rigidity, level) = (Cell::new(rigidity), Cell::new(level));
        Variable {
            id,
            name,
            rigidity,
            level,
            value: RefCell::new(None),
            provisional: Cell::new(false),
        }
    }

    pub fn solve(&self, solution: Type) {
        self.value.replace(Some(solution));
    }

    /// Gives it a value until [`Variable::retract`].
    pub fn suppose(&self, value: Type) {
        self.provisional.set(true);
        self.solve(value);
    }

    pub fn retract(&self) {
        self.provisional.set(false);
        self.value.replace(None);
    }

    /// Its value. On the way it skips a link of the chain of solutions, which halves the chain.
    fn follow(&self) -> Option<Type> {
        let value = self.value.borrow().clone()?;
        if let Type::Var(next) = &value
            && !next.provisional.get()
            && let Some(further) = next.value.borrow().clone()
        {
            self.solve(further.clone());
            return Some(further);
        }
        Some(value)
    }

    pub fn is_flexible(&self) -> bool {
        self.rigidity.get() == Rigidity::Flexible
    }
}

impl Type {
    pub fn con(name: GlobalName) -> Type {
        if name == known::ARROW {
            Type::Arrow
        } else {
            Type::Con(name)
        }
    }

    pub fn app(self, argument: Type) -> Type {
        Type::App(Rc::new((self, argument)))
    }

    pub fn apps(self, arguments: impl IntoIterator<Item = Type>) -> Type {
        arguments.into_iter().fold(self, Type::app)
    }

    pub fn function(parameter: Type, result: Type) -> Type {
        Type::Arrow.app(parameter).app(result)
    }

    pub fn functions(parameters: impl DoubleEndedIterator<Item = Type>, result: Type) -> Type {
        parameters.rfold(result, |result, parameter| {
            Type::function(parameter, result)
        })
    }

    pub fn list(element: Type) -> Type {
        Type::Con(known::LIST).app(element)
    }

    pub fn string() -> Type {
        Type::list(Type::Con(known::CHAR))
    }

    pub fn tuple(components: Vec<Type>) -> Type {
        Type::Con(known::tuple(Namespace::Type, components.len())).apps(components)
    }

    pub fn unboxed_tuple(components: Vec<Type>) -> Type {
        Type::Con(known::unboxed_tuple(Namespace::Type, components.len())).apps(components)
    }

    pub fn bound(index: usize) -> Type {
        Type::Bound {
            depth: 0,
            index: index as u32,
        }
    }

    /// This type, with no solved variable at its root.
    pub fn resolved(&self) -> Type {
        let mut current = self.clone();
        while let Type::Var(variable) = &current {
            let Some(value) = variable.follow() else {
                break;
            };
            current = value;
        }
        current
    }

    pub fn variable(&self) -> Option<Rc<Variable>> {
        match self.resolved() {
            Type::Var(variable) => Some(variable),
            _ => None,
        }
    }

    /// What is applied, under all applications.
    pub fn head(&self) -> Type {
        let mut current = self.resolved();
        while let Type::App(app) = &current {
            current = app.0.resolved();
        }
        current
    }

    pub fn head_name(&self) -> Option<GlobalName> {
        match self {
            Type::Arrow => Some(known::ARROW),
            Type::Con(name) => Some(*name),
            Type::App(app) => app.0.head_name(),
            Type::Var(variable) => variable.follow()?.resolved().head_name(),
            Type::Bound { .. } | Type::Forall(_) => None,
        }
    }

    /// The constructor and the resolved argument, if this is a constructor applied to one type.
    pub fn as_unary(&self) -> Option<(GlobalName, Type)> {
        match self {
            Type::App(app) if let Type::Con(name) = app.0.resolved() => {
                Some((name, app.1.resolved()))
            }
            Type::Var(variable) => variable.follow()?.resolved().as_unary(),
            _ => None,
        }
    }

    /// What the head is applied to.
    pub fn arguments(&self) -> Vec<Type> {
        let mut arguments = Vec::new();
        let mut current = self.resolved();
        while let Type::App(app) = &current {
            arguments.push(app.1.clone());
            current = app.0.resolved();
        }
        arguments.reverse();
        arguments
    }

    pub fn as_function(&self) -> Option<(Type, Type)> {
        let Type::App(outer) = self.resolved() else {
            return None;
        };
        let Type::App(inner) = outer.0.resolved() else {
            return None;
        };
        matches!(inner.0.resolved(), Type::Arrow).then(|| (inner.1.clone(), outer.1.clone()))
    }

    /// The types of at most `limit` parameters, and the type of the result.
    pub fn split_functions(&self, limit: usize) -> (Vec<Type>, Type) {
        let (mut parameters, mut result) = (Vec::new(), self.clone());
        while parameters.len() < limit
            && let Some((parameter, rest)) = result.as_function()
        {
            parameters.push(parameter);
            result = rest;
        }
        (parameters, result)
    }

    /// Replaces the variables of the binder that this type was directly under.
    pub fn open(&self, arguments: &[Type]) -> Type {
        self.rewritten(&mut |leaf, binders| match leaf {
            Type::Bound { depth, index } if *depth == binders => {
                Some(arguments[*index as usize].clone())
            }
            _ => None,
        })
    }

    /// The inverse of [`Type::open`]. It also removes solved variables.
    pub fn close(&self, variables: &[Type]) -> Type {
        self.zonked().rewritten(&mut |leaf, depth| {
            let Type::Var(leaf) = leaf else { return None };
            let index = variables
                .iter()
                .position(|v| matches!(v, Type::Var(v) if v.id == leaf.id));
            Some(Type::Bound {
                depth,
                index: index? as u32,
            })
        })
    }

    /// This type with every solved variable replaced by its solution.
    pub fn zonked(&self) -> Type {
        self.rewritten(&mut |leaf, _| match leaf {
            Type::Var(variable) if variable.value.borrow().is_some() => {
                Some(leaf.resolved().zonked())
            }
            _ => None,
        })
    }

    /// Replaces the leaves for which `replace`, given the number of binders above, has an answer.
    pub fn rewritten(&self, replace: &mut impl FnMut(&Type, u32) -> Option<Type>) -> Type {
        self.rewrite(0, replace).unwrap_or_else(|| self.clone())
    }

    /// `None` if nothing changed, so that the unchanged parts stay shared.
    fn rewrite(
        &self,
        depth: u32,
        replace: &mut impl FnMut(&Type, u32) -> Option<Type>,
    ) -> Option<Type> {
        match self {
            Type::Arrow | Type::Con(_) => None,
            Type::Bound { .. } | Type::Var(_) => replace(self, depth),
            Type::App(app) => {
                match (app.0.rewrite(depth, replace), app.1.rewrite(depth, replace)) {
                    (None, None) => None,
                    (function, argument) => {
                        let function = function.unwrap_or_else(|| app.0.clone());
                        Some(function.app(argument.unwrap_or_else(|| app.1.clone())))
                    }
                }
            }
            Type::Forall(forall) => {
                let mut under =
                    |ty: &Type| ty.rewrite(depth + 1, replace).unwrap_or_else(|| ty.clone());
                Some(Type::Forall(Rc::new(Forall {
                    binders: forall.binders.clone(),
                    context: forall.context.iter().map(&mut under).collect(),
                    body: under(&forall.body),
                })))
            }
        }
    }

    /// Whether `test` holds of any part, looking through solved variables.
    pub fn any(&self, test: &mut impl FnMut(&Type) -> bool) -> bool {
        match self {
            Type::Var(variable) if let Some(value) = variable.follow() => {
                value.resolved().any(test)
            }
            _ if test(self) => true,
            Type::App(app) => app.0.any(test) || app.1.any(test),
            Type::Forall(forall) => {
                forall.context.iter().any(|ty| ty.any(test)) || forall.body.any(test)
            }
            _ => false,
        }
    }

    /// Whether `test` holds of any unsolved variable.
    pub fn any_variable(&self, mut test: impl FnMut(&Rc<Variable>) -> bool) -> bool {
        self.any(&mut |ty| matches!(ty, Type::Var(variable) if test(variable)))
    }

    /// Visits each occurrence of an unsolved variable, from left to right.
    pub fn each_variable(&self, mut visit: impl FnMut(&Rc<Variable>)) {
        self.any_variable(|variable| {
            visit(variable);
            false
        });
    }

    pub fn mentions(&self, variable: &Variable) -> bool {
        self.any_variable(|other| other.id == variable.id)
    }

    /// Whether it has more than [`MAX_TYPE_SIZE`] parts when written out.
    pub fn is_too_large(&self) -> bool {
        let mut size = 0;
        self.any(&mut |_| {
            size += 1;
            size > MAX_TYPE_SIZE
        })
    }

    pub fn has_forall(&self) -> bool {
        self.any(&mut |ty| matches!(ty, Type::Forall(_)))
    }
}

/// Equality as things stand: it looks through solved variables, and solves none.
impl PartialEq for Type {
    fn eq(&self, other: &Type) -> bool {
        match (self, other) {
            (Type::Var(a), _) if let Some(value) = a.follow() => value.resolved() == *other,
            (_, Type::Var(b)) if let Some(value) = b.follow() => *self == value.resolved(),
            (Type::Arrow, Type::Arrow) => true,
            (Type::Con(a), Type::Con(b)) => a == b,
            (Type::Var(a), Type::Var(b)) => a.id == b.id,
            (Type::App(a), Type::App(b)) => Rc::ptr_eq(a, b) || (a.0 == b.0 && a.1 == b.1),
            (Type::Bound { depth, index }, Type::Bound { depth: d, index: i }) => {
                (depth, index) == (d, i)
            }
            (Type::Forall(a), Type::Forall(b)) => {
                a.binders.len() == b.binders.len() && a.context == b.context && a.body == b.body
            }
            _ => false,
        }
    }
}

impl Type {
    /// A hash that agrees with equality until another variable is solved.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = rustc_hash::FxHasher::default();
        self.any(&mut |ty| {
            match ty {
                Type::Con(name) => name.hash(&mut hasher),
                Type::Var(variable) => variable.id.hash(&mut hasher),
                _ => std::mem::discriminant(ty).hash(&mut hasher),
            }
            false
        });
        hasher.finish()
    }
}
