//! The kinds of types.
//!
//! Note [Kinds]
//! A kind is a [`Type`], and the one unifier solves both. A constructor's kind is a scheme, which
//! each use instantiates. The kinds that it is instantiated at are not kept: `Proxy Maybe` has one
//! argument, where GHC has two. So inference for terms never pays for kinds, and only written
//! types are kind-checked.
//!
//! A rigid variable knows its kind, and so does the binder that closes over it. A binder's kind
//! may mention the other binders beside it. Every other variable in it is *hidden*: it has an
//! index past the last binder, and is fresh whenever the binder is opened.
//!
//! Where a kind matters to the solver, it is computed from the type by [`Checker::kind_of`]:
//! - An instance that is only for some kinds has [guards](crate::Instance::guards).
//! - A kind variable that is also used as a type is tied to a variable of that kind by the
//!   built-in family `KindOf`: `forall k (a :: k). Typeable k => t` also requires `KindOf a ~ k`.
//!
//! One kind cannot be computed: that of a family's result, if it has a variable that the kinds of
//! the arguments lack. Each call of such a family has that kind as its last argument.

use crate::checker::Checker;
use crate::interface::Entity;
use crate::ty::{Rigidity, Type, TypeBinder};
use crate::unify::{Mismatch, fit};
use crate::written::Bound;
use lazyvm_syntax::ast::Visibility;
use lazyvm_syntax::{GlobalName, Symbol, known};
use rustc_hash::FxHashMap;

pub const CONSTRAINT: Type = Type::Con(known::CONSTRAINT);

#[derive(Default)]
pub struct Kinds {
    /// Those of the declarations of the group that is being checked.
    pub declared: FxHashMap<GlobalName, Type>,
    /// The kinds that may still have flexible variables.
    pub unsettled: Vec<Type>,
    /// Whether kinds are being compared, so that a limit is blamed on a kind.
    pub in_progress: bool,
    /// The module's own families that are indexed by their results, with their arities.
    pub indexed: FxHashMap<GlobalName, usize>,
    /// The kind of each written call of such a family, by where its name starts.
    pub results: FxHashMap<u32, Type>,
    /// The variables around the type that is being converted, once there are `results`.
    pub enclosing: Bound,
}

impl Kinds {
    pub fn enclose(&mut self, bound: &Bound) {
        if !self.results.is_empty() {
            self.enclosing = bound.clone();
        }
    }
}

/// The last argument of a call whose result has this kind.
pub fn result_argument(kind: Type) -> Type {
    Type::Con(GlobalName::ty(known::module::PRIM, Symbol::intern("@"))).app(kind)
}

/// The inverse of [`result_argument`].
pub fn result_kind(argument: &Type) -> Option<Type> {
    let (name, kind) = argument.as_unary()?;
    (name.module == known::module::PRIM && name.name.as_str() == "@").then_some(kind)
}

/// The kinds of all the visible parameters, and that of the result, under any `forall`s.
pub fn split_kind(kind: &Type) -> (Vec<Type>, Type) {
    let (mut parameters, mut result) = (Vec::new(), kind.resolved());
    loop {
        result = if let Type::Forall(forall) = &result {
            let required = forall
                .binders
                .iter()
                .filter(|it| it.visibility == Visibility::Required);
            parameters.extend(required.map(|it| it.kind.clone()));
            forall.body.resolved()
        } else if let Some((parameter, rest)) = result.as_function() {
            parameters.push(parameter);
            rest.resolved()
        } else {
            return (parameters, result);
        };
    }
}

/// The path from `whole`, which is the value of `from`, to its part `wanted`.
pub fn projection(from: Type, whole: &Type, wanted: &Type) -> Option<Type> {
    match whole.resolved() {
        whole if whole == *wanted => Some(from),
        Type::App(app) => {
            let part =
                |family, part| projection(Type::call(family, vec![from.clone()]), part, wanted);
            part(known::ARGUMENT_OF, &app.1).or_else(|| part(known::FUNCTION_OF, &app.0))
        }
        _ => None,
    }
}

impl Checker<'_> {
    /// It is touchable everywhere, and any variable may be its solution.
    pub fn fresh_kind(&mut self) -> Type {
        let level = std::mem::replace(&mut self.level, u32::MAX);
        let kind = self.new_variable(known::sym::KIND_VARIABLE, Rigidity::Flexible);
        self.level = level;
        kind
    }

    pub fn about_kinds<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.kinds.in_progress, true);
        let result = check(self);
        self.kinds.in_progress = outer;
        result
    }

    /// Makes the kinds equal, unless they cannot be. A family may yet get the instance that it lacks.
    pub fn unify_kinds(&mut self, actual: &Type, expected: &Type) -> bool {
        if let (Type::Star, Type::Star) = (actual, expected) {
            return true;
        }
        let [actual, expected] = [actual, expected].map(|kind| self.instantiate_kind(kind));
        let result = self.about_kinds(|this| this.try_unify(&actual, &expected));
        !matches!(
            result,
            Err(Mismatch::Clash { .. } | Mismatch::Infinite(..) | Mismatch::Field(_))
        )
    }

    /// Removes the outer `forall`s that no visible argument is for.
    pub fn instantiate_kind(&mut self, kind: &Type) -> Type {
        let mut kind = kind.resolved();
        while let Type::Forall(forall) = &kind
            && forall
                .binders
                .iter()
                .all(|it| it.visibility != Visibility::Required)
        {
            let kinds = Vec::from_iter(forall.binders.iter().map(|_| self.fresh_kind()));
            kind = forall.body.open(&kinds).resolved();
        }
        kind
    }

    /// The kinds of `binders`, when they stand for `types`.
    pub fn binder_kinds(&mut self, binders: &[TypeBinder], types: &[Type]) -> Vec<Type> {
        let mut hidden = FxHashMap::default();
        let mut argument = |index: usize| match types.get(index) {
            Some(ty) => ty.clone(),
            None => hidden
                .entry(index)
                .or_insert_with(|| self.fresh_kind())
                .clone(),
        };
        binders
            .iter()
            .map(|binder| binder.kind.open_by(&mut argument))
            .collect()
    }

    /// The kind scheme of a constructor, if it is declared yet.
    pub fn kind_of_constructor(&mut self, name: GlobalName) -> Option<Type> {
        Some(match name.module {
            known::module::NUMBER_LITERAL => Type::Con(known::NATURAL),
            known::module::STRING_LITERAL => Type::Con(known::SYMBOL),
            known::module::CHAR_LITERAL => Type::Con(known::CHAR),
            _ => match self.entity(name) {
                Some(Entity::Data(data)) => data.kind.clone(),
                Some(Entity::Synonym(synonym)) => synonym.kind.clone(),
                Some(Entity::Class(class)) => class.kind.clone(),
                Some(Entity::Family(family)) => family.kind.clone(),
                Some(Entity::Constructor(constructor)) => Type::Forall(constructor.ty.clone()),
                _ => self.kinds.declared.get(&name)?.clone(),
            },
        })
    }

    /// Whether the result of `kind`, after `arity` arguments, has a variable that those do not.
    pub fn has_free_result(&mut self, kind: &Type, arity: usize) -> bool {
        let first_own = self.next_variable;
        let (parameters, result) = self.instantiate_kind(kind).split_functions(arity);
        parameters.len() == arity
            && result.any_variable(|variable| {
                variable.id >= first_own && !parameters.iter().any(|it| it.mentions(variable))
            })
    }

    /// The arity of `name`, if it is a family that is indexed by its result.
    pub fn indexed_arity(&mut self, name: GlobalName) -> Option<usize> {
        self.kinds.indexed.get(&name).copied().or_else(|| {
            let family = self.family(name).filter(|it| it.is_indexed_by_result)?;
            Some(family.arity as usize)
        })
    }

    /// Adds the variables of `pattern` that are arguments of a constructor with a polymorphic kind,
    /// and that have a more specific kind than it asks for.
    pub fn kind_restricted(&mut self, pattern: &Type, found: &mut Vec<Type>) {
        let arguments = pattern.arguments();
        let scheme = pattern.head_name().filter(|_| !arguments.is_empty());
        if let Some(Type::Forall(scheme)) = scheme.and_then(|name| self.kind_of_constructor(name)) {
            for (argument, parameter) in arguments.iter().zip(split_kind(&scheme.body).0) {
                let (head, mut bindings) = (argument.head(), vec![None; scheme.binders.len()]);
                if head.variable().is_some()
                    && let Some(kind) = self.kind_of(argument)
                {
                    fit(&parameter, &kind, &mut bindings);
                    found.extend(
                        bindings
                            .iter()
                            .flatten()
                            .any(|it| it.variable().is_none())
                            .then_some(head),
                    );
                }
            }
        }
        arguments
            .iter()
            .for_each(|argument| self.kind_restricted(argument, found));
    }

    /// `None` if nothing is known of it.
    pub fn kind_of(&mut self, ty: &Type) -> Option<Type> {
        let (mut kind, arguments) = match ty.head() {
            Type::Forall(_) | Type::Bound { .. } => return None,
            Type::Var(variable) => (variable.kind.get()?.clone(), ty.arguments()),
            Type::Call(call) if let Some(kind) = call.arguments.last().and_then(result_kind) => {
                (kind, ty.arguments())
            }
            Type::Call(call) => {
                let arguments = [call.arguments.clone(), ty.arguments()].concat();
                (self.kind_of_constructor(call.family)?, arguments)
            }
            head => (self.kind_of_constructor(head.head_name()?)?, ty.arguments()),
        };

        let mut arguments = &arguments[..];
        loop {
            kind = self.instantiate_kind(&kind);
            let Some((argument, rest)) = arguments.split_first() else {
                let is_unknown = kind.variable().is_some_and(|it| it.is_flexible());
                return (!is_unknown).then_some(kind);
            };
            if let Type::Forall(forall) = &kind {
                let given;
                (given, arguments) = arguments.split_at_checked(forall.binders.len())?;
                kind = forall.body.open(given);
                continue;
            }
            let (parameter, result) = kind.as_function()?;
            if parameter.any_variable(|it| it.is_flexible() && result.mentions(it))
                && let Some(actual) = self.kind_of(argument)
            {
                self.unify_kinds(&actual, &parameter);
            }
            (kind, arguments) = (result, rest);
        }
    }
}
