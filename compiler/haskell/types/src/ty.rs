//! Types, and the operations on them that need no environment.
//!
//! Note [Locally nameless types]
//! A variable that a `forall` binds is a [`Type::Bound`]: the number of binders between it
//! and its own, and its position there. Every other variable is a [`Variable`] with an
//! identity. Going under a binder ([`Type::open`]) replaces the first sort by the second, so
//! substitution never captures and a type means the same in every module. The parameters of a
//! class, a synonym or an instance count as one binder around the types stored with it.
//!
//! Synonyms are expanded on the way in. A constraint is a type, and so is a kind.

use crate::limit::{Limit, MAX_TYPE_SIZE, Walk};
use crate::tagged::{Row, is_row, without_hidden_fields};
use lazyvm_syntax::ast::Visibility;
use lazyvm_syntax::{GlobalName, Namespace, Symbol, known};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::cell::{Cell, LazyCell, OnceCell, RefCell};
use std::hash::{Hash, Hasher};
use std::rc::Rc;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Type {
    /// `(->)`. It is most of every interface, so it is stored without a name.
    Arrow,
    /// The kind `Type`, which is as common.
    Star,
    /// In the namespace of values, a promoted data constructor.
    Con(GlobalName),
    App(Rc<Application>),
    Call(Rc<Call>),
    Bound {
        depth: u32,
        index: u32,
    },
    Forall(Rc<Forall>),
    /// Never in an interface.
    #[serde(skip)]
    Var(Rc<Variable>),
}

/// A function and its argument.
#[derive(Debug, Serialize, Deserialize)]
#[serde(from = "(Type, Type)")]
pub struct Application(pub Type, pub Type, #[serde(skip)] Summary);

impl From<(Type, Type)> for Application {
    fn from((function, argument): (Type, Type)) -> Application {
        let summary = Summary::of(0)
            .and(function.summary())
            .and(argument.summary());
        Application(function, argument, summary)
    }
}

/// A type family with as many arguments as it has parameters. Unlike an [`Application`], it cannot
/// be taken apart. See Note [Families].
#[derive(Debug, Serialize, Deserialize)]
#[serde(from = "(GlobalName, Vec<Type>)")]
pub struct Call {
    pub family: GlobalName,
    pub arguments: Vec<Type>,
    #[serde(skip)]
    summary: Summary,
}

impl From<(GlobalName, Vec<Type>)> for Call {
    fn from((family, arguments): (GlobalName, Vec<Type>)) -> Call {
        let parts = arguments.iter().map(Type::summary);
        let summary = parts.fold(Summary::of(CALL), Summary::and);
        Call {
            family,
            arguments,
            summary,
        }
    }
}

impl Call {
    /// As the head of an instance spells it.
    pub fn as_head(&self) -> Type {
        Type::Con(self.family).apps(self.arguments.iter().cloned())
    }

    /// With each argument replaced for which `replace` has an answer. `None` if there is none.
    pub fn map(&self, mut replace: impl FnMut(&Type) -> Option<Type>) -> Option<Type> {
        let mut changed = None;
        for (index, argument) in self.arguments.iter().enumerate() {
            if let Some(new) = replace(argument) {
                changed.get_or_insert_with(|| self.arguments.clone())[index] = new;
            }
        }
        changed.map(|arguments| Type::call(self.family, arguments))
    }
}

impl Application {
    /// As [`Call::map`].
    pub fn map(&self, mut replace: impl FnMut(&Type) -> Option<Type>) -> Option<Type> {
        match (replace(&self.0), replace(&self.1)) {
            (None, None) => None,
            (function, argument) => {
                let function = function.unwrap_or_else(|| self.0.clone());
                Some(function.app(argument.unwrap_or_else(|| self.1.clone())))
            }
        }
    }
}

/// What a type is made of, not looking through solved variables. With it a walk passes over
/// the parts that cannot concern it.
#[derive(Clone, Copy, Debug, Default)]
struct Summary {
    size: u32,
    sorts: Sorts,
}

/// A set of the sorts of part below.
type Sorts = u8;
const VARIABLE: Sorts = 1;
const BOUND: Sorts = 2;
const FORALL: Sorts = 4;
const CONSTRUCTOR: Sorts = 8;
const LABEL: Sorts = 16;
const CALL: Sorts = 32;
const ANY_SORT: Sorts = !0;

impl Summary {
    fn of(sorts: Sorts) -> Summary {
        Summary { size: 1, sorts }
    }

    fn and(self, other: Summary) -> Summary {
        let size = self.size + other.size;
        if size > MAX_TYPE_SIZE {
            Limit::TypeSize.exceeded();
        }
        Summary {
            size,
            sorts: self.sorts | other.sorts,
        }
    }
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
    pub visibility: Visibility,
    /// Under the binder that it is part of. See Note [Kinds].
    pub kind: Type,
}

impl TypeBinder {
    pub fn plain(name: Symbol, visibility: Visibility) -> TypeBinder {
        TypeBinder {
            name,
            visibility,
            kind: Type::Star,
        }
    }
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
    /// Whether it is part of the solution of another variable.
    pub is_in_solution: Cell<bool>,
    /// Set if the source can name the variable. See Note [Kinds].
    pub kind: OnceCell<Type>,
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

impl Forall {
    fn summary(&self) -> Summary {
        let parts = self.context.iter().chain([&self.body]);
        parts
            .map(Type::summary)
            .fold(Summary::of(FORALL), Summary::and)
    }
}

impl Variable {
    pub fn new(id: u32, name: Symbol, rigidity: Rigidity, level: u32) -> Variable {
        let (rigidity, level) = (Cell::new(rigidity), Cell::new(level));
        Variable {
            id,
            name,
            rigidity,
            level,
            is_in_solution: Cell::new(false),
            kind: OnceCell::new(),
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
        match name {
            known::ARROW => Type::Arrow,
            known::TYPE => Type::Star,
            _ => Type::Con(name),
        }
    }

    pub fn call(family: GlobalName, arguments: Vec<Type>) -> Type {
        Type::Call(Rc::new((family, arguments).into()))
    }

    pub fn equality(left: Type, right: Type) -> Type {
        Type::Con(known::EQUALITY).app(left).app(right)
    }

    /// Whether it has a [`Call`], not looking through solved variables.
    #[inline]
    pub fn has_own_call(&self) -> bool {
        self.summary().sorts & CALL != 0
    }

    /// Whether it has a variable, solved or not.
    #[inline]
    pub fn has_own_variable(&self) -> bool {
        self.summary().sorts & VARIABLE != 0
    }

    pub fn app(self, argument: Type) -> Type {
        Type::App(Rc::new((self, argument).into()))
    }

    #[inline]
    fn summary(&self) -> Summary {
        match self {
            Type::Con(name) if name.module == known::module::ROW => Summary::of(LABEL),
            Type::Arrow | Type::Star | Type::Con(_) => Summary::of(CONSTRUCTOR),
            Type::Call(call) => call.summary,
            Type::App(app) => app.2,
            Type::Bound { .. } => Summary::of(BOUND),
            Type::Var(_) => Summary::of(VARIABLE),
            Type::Forall(forall) => forall.summary(),
        }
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
            Type::Star => Some(known::TYPE),
            Type::Con(name) => Some(*name),
            Type::App(app) => app.0.head_name(),
            Type::Var(variable) => variable.follow()?.resolved().head_name(),
            Type::Bound { .. } | Type::Forall(_) | Type::Call(_) => None,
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
        self.open_by(|index| arguments[index].clone())
    }

    pub fn open_by(&self, mut argument: impl FnMut(usize) -> Type) -> Type {
        self.rewritten(BOUND, &mut |leaf, binders| match leaf {
            Type::Bound { depth, index } if *depth == binders => Some(argument(*index as usize)),
            _ => None,
        })
    }

    /// The inverse of [`Type::open`]. It also removes solved variables.
    pub fn close(&self, variables: &[Type]) -> Type {
        const SEARCHED_DIRECTLY: usize = 16;
        let ids = (0..).zip(variables).filter_map(|(index, ty)| match ty {
            Type::Var(variable) => Some((variable.id, index)),
            _ => None,
        });
        let (near, far) = (
            ids.clone().take(SEARCHED_DIRECTLY),
            ids.skip(SEARCHED_DIRECTLY),
        );
        let far = LazyCell::new(|| far.collect::<FxHashMap<_, _>>());
        self.replace_variables(|variable, depth| {
            let near = near.clone().find(|&(id, _)| id == variable.id);
            let index = near
                .map(|(_, index)| index)
                .or_else(|| far.get(&variable.id).copied())?;
            Some(Type::Bound { depth, index })
        })
    }

    /// Replaces each solved variable by its solution, and each other for which `replace`, given
    /// the number of binders above, has an answer.
    pub fn replace_variables(
        &self,
        mut replace: impl FnMut(&Variable, u32) -> Option<Type>,
    ) -> Type {
        self.zonked()
            .rewritten(VARIABLE, &mut |leaf, depth| match leaf {
                Type::Var(variable) => replace(variable, depth),
                _ => None,
            })
    }

    /// This type with every solved variable replaced by its solution, and its rows in normal form.
    pub fn zonked(&self) -> Type {
        let ty = self.with_solutions();
        without_hidden_fields(&ty).unwrap_or(ty)
    }

    /// Whether it has a label, not looking through solved variables.
    #[inline]
    pub fn may_have_row(&self) -> bool {
        self.summary().sorts & LABEL != 0
    }

    fn with_solutions(&self) -> Type {
        self.rewritten(VARIABLE, &mut |leaf, _| match leaf {
            Type::Var(variable) if variable.value.borrow().is_some() => {
                Some(leaf.resolved().with_solutions())
            }
            _ => None,
        })
    }

    /// Replaces the leaves of one sort for which `replace` has an answer.
    fn rewritten(&self, sort: Sorts, replace: &mut impl FnMut(&Type, u32) -> Option<Type>) -> Type {
        self.rewrite(sort, 0, replace)
            .unwrap_or_else(|| self.clone())
    }

    /// `None` if nothing changed, so that the unchanged parts stay shared.
    fn rewrite(
        &self,
        sort: Sorts,
        depth: u32,
        replace: &mut impl FnMut(&Type, u32) -> Option<Type>,
    ) -> Option<Type> {
        match self {
            _ if self.summary().sorts & sort == 0 => None,
            Type::Arrow | Type::Star | Type::Con(_) => None,
            Type::Bound { .. } | Type::Var(_) => replace(self, depth),
            Type::App(app) => app.map(|part| part.rewrite(sort, depth, replace)),
            Type::Call(call) => call.map(|part| part.rewrite(sort, depth, replace)),
            Type::Forall(forall) => {
                let mut under = |ty: &Type| {
                    ty.rewrite(sort, depth + 1, replace)
                        .unwrap_or_else(|| ty.clone())
                };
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
        self.search(ANY_SORT, &|_| true, &mut Walk::default(), test)
    }

    /// As [`Type::any`], for the unsolved variables and the `forall`s only. It looks through
    /// just those solved variables that `enter` accepts.
    pub fn any_variable_or_forall(
        &self,
        enter: impl Fn(&Variable) -> bool,
        mut test: impl FnMut(&Type) -> bool,
    ) -> bool {
        let mut test = |ty: &Type| matches!(ty, Type::Var(_) | Type::Forall(_)) && test(ty);
        self.search(VARIABLE | FORALL, &enter, &mut Walk::default(), &mut test)
    }

    /// Passes over each application that has no part of one of `sorts`.
    fn search(
        &self,
        sorts: Sorts,
        enter: &impl Fn(&Variable) -> bool,
        walk: &mut Walk,
        test: &mut impl FnMut(&Type) -> bool,
    ) -> bool {
        if let Type::Var(variable) = self
            && let Some(value) = variable.follow()
        {
            return enter(variable) && value.resolved().search(sorts, enter, walk, test);
        }
        walk.step();
        match self {
            Type::App(app) if app.2.sorts & sorts == 0 => false,
            _ if test(self) => true,
            Type::Call(call) => {
                (call.arguments.iter()).any(|ty| ty.search(sorts, enter, walk, test))
            }
            Type::App(app) => {
                app.0.search(sorts, enter, walk, test) || app.1.search(sorts, enter, walk, test)
            }
            Type::Forall(forall) => {
                let mut parts = forall.context.iter().chain([&forall.body]);
                parts.any(|ty| ty.search(sorts, enter, walk, test))
            }
            _ => false,
        }
    }

    /// Whether `test` holds of any unsolved variable.
    pub fn any_variable(&self, mut test: impl FnMut(&Rc<Variable>) -> bool) -> bool {
        self.any_variable_or_forall(
            |_| true,
            |ty| matches!(ty, Type::Var(variable) if test(variable)),
        )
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

    pub fn has_forall(&self) -> bool {
        self.summary().sorts & FORALL != 0
            || self.any_variable_or_forall(|_| true, |ty| matches!(ty, Type::Forall(_)))
    }
}

/// Equality as things stand: it looks through solved variables, and solves none.
impl PartialEq for Type {
    fn eq(&self, other: &Type) -> bool {
        self.equals(other, &mut Walk::default())
    }
}

impl Type {
    fn equals(&self, other: &Type, walk: &mut Walk) -> bool {
        match (self, other) {
            (Type::Var(a), _) if let Some(value) = a.follow() => {
                value.resolved().equals(other, walk)
            }
            (_, Type::Var(b)) if let Some(value) = b.follow() => {
                self.equals(&value.resolved(), walk)
            }
            (Type::App(a), Type::App(b)) if Rc::ptr_eq(a, b) => true,
            _ if is_row(self) || is_row(other) => {
                walk.step();
                Row::of(self).equals(&Row::of(other), |a, b| a.equals(b, walk))
            }
            (Type::Arrow, Type::Arrow) | (Type::Star, Type::Star) => true,
            (Type::Call(a), Type::Call(b)) => {
                walk.step();
                let mut pairs = a.arguments.iter().zip(&b.arguments);
                a.family == b.family && pairs.all(|(a, b)| a.equals(b, walk))
            }
            (Type::Con(a), Type::Con(b)) => a == b,
            (Type::Var(a), Type::Var(b)) => a.id == b.id,
            (Type::App(a), Type::App(b)) => {
                walk.step();
                a.0.equals(&b.0, walk) && a.1.equals(&b.1, walk)
            }
            (Type::Bound { depth, index }, Type::Bound { depth: d, index: i }) => {
                (depth, index) == (d, i)
            }
            (Type::Forall(a), Type::Forall(b)) => {
                a.binders.len() == b.binders.len()
                    && a.context == b.context
                    && a.body.equals(&b.body, walk)
            }
            _ => false,
        }
    }

    /// A hash that agrees with equality until another variable is solved.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = rustc_hash::FxHasher::default();
        self.any(&mut |ty| {
            match ty {
                Type::Con(name) => name.hash(&mut hasher),
                Type::Call(call) => call.family.hash(&mut hasher),
                Type::Var(variable) => variable.id.hash(&mut hasher),
                _ => std::mem::discriminant(ty).hash(&mut hasher),
            }
            false
        });
        hasher.finish()
    }
}
