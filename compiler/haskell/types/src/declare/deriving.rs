//! Derived instances: choosing a strategy, and inferring the context.
//!
//! Note [Derived contexts]
//! A `deriving` clause has premises, such as the class at each field's type. Its context is what
//! they simplify to, which may depend on the context of any derived instance, its own included.
//! All contexts start empty, and are simplified again until none grows. Only constraints on
//! distinct type variables are kept, so there are finitely many. Any other is an error, which
//! checking the instance's body finds.

use super::data::DataHead;
use super::instance::OpenInstance;
use super::method::Inside;
use super::shape::occurrence;
use crate::checker::Checker;
use crate::constraint::{Cause, Constraint};
use crate::environment::InstanceId;
use crate::interface::{Data, Method};
use crate::kind::{CONSTRAINT, split_kind};
use crate::solve::implied_superclass;
use crate::ty::Type;
use lazyvm_core::{Expr, InstanceMethod, Pragmas};
use lazyvm_derive::{Class as Stock, DataShape};
use lazyvm_syntax::ast::{self, Strategy, Visibility};
use lazyvm_syntax::{Diagnostic, Extension, GlobalName, Span, known};
use rustc_hash::FxHashSet;

pub struct Derived {
    span: Span,
    id: InstanceId,
    method: Source,
    /// What the methods need, under the instance's binder. Empty if the context is written.
    premises: Vec<Type>,
}

/// Where a derived instance's methods come from.
enum Source {
    Written(ast::Bindings),
    /// The dictionary for this predicate, which is under the instance's binder.
    Reused {
        predicate: Type,
        is_via: bool,
    },
}

impl Checker<'_> {
    pub(super) fn declare_derived(
        &mut self,
        types: &[DataHead],
        standalone: &[ast::DerivingDecl],
    ) -> Vec<Derived> {
        let mut all = Vec::new();
        for head in types {
            for clause in &head.data.deriving {
                if let Some((instance, via)) = self.clause_instance(head, clause) {
                    all.extend(self.derive(
                        clause.class.ty.span,
                        clause.strategy,
                        via,
                        &instance,
                        true,
                    ));
                }
            }
        }
        let inferred = all.len();
        for ast::DerivingDecl {
            strategy,
            via,
            head,
        } in standalone
        {
            if let Some(instance) = self.convert_instance_head(head, via.as_ref()) {
                let via = via.as_ref().map(|ty| self.convert(ty));
                all.extend(self.derive(head.span, *strategy, via, &instance, false));
            }
        }
        // Sweeping both ways carries a constraint along a chain of types in one round.
        let sweep = all[..inferred].iter().chain(all[..inferred].iter().rev());
        while sweep
            .clone()
            .filter(|derived| self.grow_context(derived))
            .count()
            > 0
        {}
        all
    }

    /// The instance that a clause asks for, with only the datatype's context, and its `via`.
    fn clause_instance(
        &mut self,
        data: &DataHead,
        clause: &ast::Deriving,
    ) -> Option<(OpenInstance, Option<Type>)> {
        let span = clause.class.ty.span;
        // The class may need the parameters at particular kinds, so each clause gets its own.
        let (old, mut bound) = (
            &data.parameters.variables,
            self.renew(&data.parameters, &[]),
        );
        let renewed = bound.variables.clone();
        for (variable, new) in old.iter().zip(&renewed) {
            if let Type::Var(variable) = variable {
                variable.suppose(new.clone());
            }
        }
        let subject = self.fresh_kind();
        let written = self.attempt(|this| {
            this.check_signature_kind(&clause.class, &Type::function(subject.clone(), CONSTRAINT));
            clause
                .via
                .iter()
                .for_each(|via| this.check_kind(via, &subject));
        });
        let written = written.and_then(|()| {
            self.attempt(|this| {
                let class = this.convert(&clause.class.ty).zonked();
                let via = clause.via.as_ref().map(|ty| this.convert(ty).zonked());
                let context = Vec::from_iter(
                    this.convert_context(&data.data.context)
                        .iter()
                        .map(Type::zonked),
                );
                (class, via, context, data.result.zonked())
            })
        });
        for variable in old {
            if let Type::Var(variable) = variable {
                variable.retract();
            }
        }
        let (class, via, mut context, mut ty) = written?;
        for extra in self.missing_arguments(&ty) {
            bound.push(extra.clone(), Visibility::Specified);
            ty = ty.app(extra);
        }
        let mut dropped = Vec::new();
        for _ in split_kind(&subject).0 {
            if let Type::App(app) = &ty
                && app.1.variable().is_some()
            {
                dropped.push(app.1.clone());
                ty = app.0.clone();
            }
        }
        if self
            .kind_of(&ty)
            .is_some_and(|kind| !self.unify_kinds(&kind, &subject))
        {
            let (name, class) = (ty.head(), self.file.snippet(span));
            self.error(
                span,
                format!("`{name}` cannot derive `{class}`, which needs a type of kind `{subject}`"),
            );
            return None;
        }
        self.settle_kinds();
        let mut bound = bound.partition(|variable| !dropped.contains(variable)).0;
        bound.extend(self.bound_variables(clause.class.implicit.iter().copied()));
        let head = class.app(ty);
        let uses_dropped = |ty: &Type| ty.any(&mut |part| dropped.contains(part));
        if uses_dropped(&head) || via.as_ref().is_some_and(uses_dropped) {
            self.error(
                span,
                format!("`{head}` mentions a parameter that the instance must leave out"),
            );
            return None;
        }
        context.retain(|predicate| !uses_dropped(predicate));
        Some((
            OpenInstance {
                bound,
                context,
                head,
                overlap: None,
            },
            via,
        ))
    }

    /// `None` after an error, and for `Typeable`, which every type has.
    fn derive(
        &mut self,
        span: Span,
        strategy: Option<Strategy>,
        via: Option<Type>,
        instance: &OpenInstance,
        infer: bool,
    ) -> Option<Derived> {
        let class = instance
            .head
            .head_name()
            .filter(|&class| class != known::TYPEABLE)?;
        let subject = instance
            .head
            .arguments()
            .pop()
            .unwrap_or_else(|| instance.head.clone());
        let (method, mut premises) = match self.strategy(span, strategy, class, &subject)? {
            Strategy::Stock => self.derive_stock(span, class, instance, &subject, infer)?,
            Strategy::Anyclass => {
                self.apply_family_defaults(span, instance, &[]);
                (
                    Source::Written(ast::Bindings::default()),
                    self.default_premises(&instance.head),
                )
            }
            Strategy::Newtype | Strategy::Via => {
                let is_via = via.is_some();
                let (Some(field), Type::App(head)) = (
                    via.or_else(|| self.unwrap_newtype(&subject)),
                    &instance.head,
                ) else {
                    self.error(
                        span,
                        format!(
                            "`{subject}` is not a newtype that can reuse its field's `{}`",
                            class.name
                        ),
                    );
                    return None;
                };
                let families = self.class(class).map(|it| it.families.clone());
                if (families.iter().flatten()).any(|&it| self.data(it).is_some()) {
                    let message = format!(
                        "`{}` has a data family, so each instance is its own",
                        class.name
                    );
                    self.error(span, message);
                    return None;
                }
                for (family, bound, left) in self.associated_heads(instance) {
                    let last = instance.head.arguments().len() - 1;
                    let pairs = left
                        .arguments()
                        .into_iter()
                        .zip(family.class_positions.iter().flatten());
                    let arguments =
                        pairs.map(|(ty, at)| if *at == Some(last) { field.clone() } else { ty });
                    let value = Type::call(left.head_name()?, arguments.collect());
                    self.add_equation(span, bound, &left, &value);
                }
                let reused = head.0.clone().app(field);
                let closed = reused.close(&instance.bound.variables);
                (
                    Source::Reused {
                        predicate: closed,
                        is_via,
                    },
                    vec![reused],
                )
            }
        };
        if let Some((class, all)) = self.superclasses(&instance.head) {
            premises.extend(
                (all.into_iter()).filter(|it| implied_superclass(class.name, it).is_none()),
            );
        }
        premises.extend(instance.context.iter().cloned());
        let premises = if infer {
            instance.bound.close_all(&premises)
        } else {
            Vec::new()
        };
        Some(Derived {
            span,
            id: self.add_instance(span, instance)?,
            method,
            premises,
        })
    }

    /// As GHC chooses. `None` after an error.
    fn strategy(
        &mut self,
        span: Span,
        written: Option<Strategy>,
        class: GlobalName,
        subject: &Type,
    ) -> Option<Strategy> {
        let stock = Stock::from_name(class);
        let reusable = self.unwrap_newtype(subject).is_some();
        let general =
            self.has(Extension::GeneralizedNewtypeDeriving) && !self.has(Extension::DeriveAnyClass);
        let strategy = written.unwrap_or(match stock {
            Some(Stock::Eq | Stock::Ord | Stock::Ix | Stock::Bounded) if reusable => {
                return Some(Strategy::Newtype);
            }
            Some(Stock::Enum | Stock::Functor | Stock::Foldable) if reusable && general => {
                Strategy::Newtype
            }
            Some(_) => Strategy::Stock,
            None if self.has(Extension::DeriveAnyClass) => Strategy::Anyclass,
            None if reusable => Strategy::Newtype,
            None => Strategy::Stock,
        });
        let extension = match (strategy, stock) {
            (Strategy::Newtype, _) => Extension::GeneralizedNewtypeDeriving,
            (Strategy::Anyclass, _) => Extension::DeriveAnyClass,
            (Strategy::Stock, Some(Stock::Functor)) => Extension::DeriveFunctor,
            (Strategy::Stock, Some(Stock::Foldable)) => Extension::DeriveFoldable,
            (Strategy::Stock, Some(Stock::Traversable)) => Extension::DeriveTraversable,
            (Strategy::Via, _) => Extension::DerivingVia,
            (Strategy::Stock, Some(Stock::Generic | Stock::Generic1)) => Extension::DeriveGeneric,
            (Strategy::Stock, Some(Stock::Data)) => Extension::DeriveDataTypeable,
            (Strategy::Stock, _) => return Some(strategy),
        };
        let what = format!("deriving `{}` for `{subject}`", class.name);
        self.attempt(|this| this.require(extension, span, &what))
            .map(|()| strategy)
    }

    fn derive_stock(
        &mut self,
        span: Span,
        class: GlobalName,
        instance: &OpenInstance,
        subject: &Type,
        infer: bool,
    ) -> Option<(Source, Vec<Type>)> {
        let Some(stock) = Stock::from_name(class) else {
            self.error(
                span,
                format!(
                    "`{}` is not a class that can be derived for `{subject}`",
                    class.name
                ),
            );
            return None;
        };
        let (body, needed) = self.derive_body(span, stock, instance, subject, infer)?;
        if let Stock::Generic | Stock::Generic1 = stock {
            let premises =
                self.declare_representation(span, instance, subject, stock == Stock::Generic1)?;
            return Some((Source::Written(body), premises));
        }
        let premises = needed.into_iter().map(|ty| Type::Con(class).app(ty));
        Some((Source::Written(body), premises.collect()))
    }

    /// The methods of `stock` for `subject`, and if `infer`, the types at which they use the class.
    fn derive_body(
        &mut self,
        span: Span,
        stock: Stock,
        instance: &OpenInstance,
        subject: &Type,
        infer: bool,
    ) -> Option<(ast::Bindings, Vec<Type>)> {
        let missing = self.missing_arguments(subject);
        let whole = subject.clone().apps(missing.clone());
        let Some((name, (data, arguments))) = subject.head_name().zip(self.representation(&whole))
        else {
            self.error(
                span,
                format!("`{subject}` is not a data type, so nothing can be derived for it"),
            );
            return None;
        };
        let is_primitive =
            data.constructors.is_empty() && name.module != self.module && stock != Stock::Generic;
        if is_primitive || !data.constructors.iter().all(|&c| self.is_visible(c)) {
            let message = format!(
                "deriving needs the constructors of `{}` to be in scope",
                name.name
            );
            self.error(span, message);
            return None;
        }
        if infer
            && data.constructors.is_empty()
            && matches!(stock, Stock::Eq | Stock::Ord | Stock::Show | Stock::Read)
        {
            self.require(
                Extension::EmptyDataDeriving,
                span,
                "deriving for a type with no constructors",
            );
        }
        let constructors = self
            .constructors(&data.constructors)
            .iter()
            .map(|c| self.constructor_shape(c))
            .collect();
        // As in GHC, `dataCast1` and `dataCast2` need `Data` of every parameter.
        let parameters = subject.arguments();
        let may_cast = stock == Stock::Data
            && arguments == parameters
            && parameters.iter().all(|it| match infer {
                true => self.kind_of(it) == Some(Type::Star),
                false => instance
                    .context
                    .contains(&Type::Con(known::DATA).app(it.clone())),
            });
        let casts = if may_cast { parameters.len() } else { 0 };
        let shape = DataShape {
            name,
            constructors,
            casts,
        };
        let body = lazyvm_derive::derive(stock, &shape, span, &mut self.locals);
        let body = body.map_err(|error| self.errors.push(error)).ok()?;
        let mut needed = parameters[..casts].to_vec();
        if infer && !matches!(stock, Stock::Generic | Stock::Generic1) {
            needed.extend(self.types_that_need(span, &data, &arguments, missing.last())?);
        }
        Some((body, needed))
    }

    /// The types at which a stock instance uses its own class. A functor maps over `element`.
    fn types_that_need(
        &mut self,
        span: Span,
        data: &Data,
        arguments: &[Type],
        element: Option<&Type>,
    ) -> Option<Vec<Type>> {
        let mut needed = Vec::new();
        for constructor in self.constructors(&data.constructors) {
            let (bindings, equalities) = constructor.match_result(arguments);
            let plain = constructor.existentials(&bindings).next().is_none()
                && equalities.is_empty()
                && constructor.ty.context.is_empty();
            let (fields, _) = constructor.signature(&self.complete_bindings(bindings));
            if let Some(element) = element {
                fields
                    .iter()
                    .for_each(|field| _ = occurrence(field, element, &mut needed));
            } else if plain && !fields.iter().any(Type::has_forall) {
                needed.extend(fields);
            } else {
                let name = constructor.core.name.name;
                let message = format!(
                    "a `deriving` clause cannot handle the existential, GADT or polymorphic constructor `{name}`"
                );
                let error = Diagnostic::error(span, message);
                self.errors
                    .push(error.with_note("use a standalone `deriving instance`"));
                return None;
            }
        }
        let mut distinct = FxHashSet::default();
        needed.retain(|ty| {
            !ty.any_variable(|v| v.is_flexible()) && distinct.insert(ty.fingerprint())
        });
        Some(needed)
    }

    /// What the default signatures of a class require of an instance.
    fn default_premises(&mut self, head: &Type) -> Vec<Type> {
        let Some((class, arguments)) = self.class_of(head) else {
            return Vec::new();
        };
        let mut premises = Vec::new();
        for (_, ty) in self
            .methods(class.reference.name)
            .iter()
            .filter_map(|method| method.default.as_ref())
        {
            if let Type::Forall(forall) = ty.open(&arguments) {
                let is_general =
                    |ty: &&Type| !ty.any(&mut |part| matches!(part, Type::Bound { .. }));
                premises.extend(forall.context.iter().filter(is_general).cloned());
            }
        }
        premises
    }

    /// One step of Note [Derived contexts]. Returns whether the context grew.
    fn grow_context(&mut self, derived: &Derived) -> bool {
        let instance = self.environment.instance(derived.id);
        if instance.binders.is_empty() {
            return false;
        }
        let mark = self.open_scope();
        let variables = self.rigid_variables(&instance.binders);
        let mut context: Vec<_> = instance
            .context
            .iter()
            .map(|ty| ty.open(&variables))
            .collect();
        context
            .iter()
            .for_each(|predicate| _ = self.give(predicate.clone()));
        for premise in &derived.premises {
            self.want(Cause::Deriving.at(derived.span), premise.open(&variables));
        }
        self.solve();
        let known = context.len();
        for constraint in std::mem::take(&mut self.wanted) {
            if let Constraint::Class(wanted) = constraint
                && is_simple(&wanted.predicate)
            {
                context.push(wanted.predicate);
            }
        }
        self.close_scopes(mark);
        let grew = context.len() > known;
        let context = self
            .without_implied(context)
            .iter()
            .map(|ty| ty.close(&variables))
            .collect();
        self.environment.set_context(derived.id, context);
        grew
    }

    pub(super) fn check_derived(&mut self, derived: &Derived) {
        self.check_instance(derived.id, derived.span, Cause::Deriving, |this, inside| {
            for premise in &derived.premises {
                this.want(
                    Cause::Deriving.at(derived.span),
                    premise.open(&inside.variables),
                );
            }
            this.solve();
            match &derived.method {
                // The methods could only repeat the error, in terms of code that the user never saw.
                _ if !this.wanted.is_empty() => Vec::new(),
                // Code that the compiler wrote gets no warnings.
                Source::Written(body) if !body.groups.is_empty() => {
                    let notes = this.notes.take();
                    let methods = this.check_methods(inside, body);
                    this.notes = notes;
                    methods
                }
                Source::Written(body) => this.check_methods(inside, body),
                Source::Reused { predicate, is_via } => {
                    this.reuse_methods(inside, predicate.open(&inside.variables), *is_via)
                }
            }
        });
    }

    /// Newtypes are erased, so the field's methods serve as they are.
    fn reuse_methods(
        &mut self,
        inside: &Inside,
        predicate: Type,
        is_via: bool,
    ) -> Vec<InstanceMethod> {
        let origin = Cause::Deriving.at(inside.span);
        let (old, new) = (predicate.arguments(), inside.head.arguments());
        let is_stock = predicate.head_name().and_then(Stock::from_name);
        let always_coercible = !is_via
            && is_stock.is_some_and(|class| !matches!(class, Stock::Traversable | Stock::Data));
        let dictionary = self.want(origin, predicate);
        let reuse = |method: &Method| {
            if !always_coercible {
                let types = [method.ty.open(&old), method.ty.open(&new)];
                self.want(origin, Type::Con(known::COERCIBLE).apps(types));
            }
            let selector = Expr::Method(method.name);
            let value = Some(selector.apply(inside.span, vec![Expr::Dictionary(dictionary)]));
            InstanceMethod {
                name: method.name,
                pragmas: Pragmas::default(),
                value,
            }
        };
        inside.methods.iter().map(reuse).collect()
    }
}

/// Whether the arguments of a class are made of distinct rigid variables, as in `Show (f a)`.
fn is_simple(predicate: &Type) -> bool {
    let mut seen = FxHashSet::default();
    let mut is_other = |part: &Type| match part {
        Type::Var(variable) => variable.is_flexible() || !seen.insert(variable.id),
        part => !matches!(part, Type::App(_)),
    };
    !predicate
        .arguments()
        .iter()
        .any(|argument| argument.any(&mut is_other))
}
