//! Inference for the bindings that have no signature, and for pattern bindings.
//!
//! Note [Abstracting a group]
//! The bindings of a group are monomorphic in each other, so they take their dictionaries
//! together, and no recursive call passes them again or rebuilds a shared value:
//!
//! ```text
//! f = \d -> letrec f' = ... f' ... in f'
//!
//! group = \d -> letrec f' = ...; g' = ... in (f', g')
//! f = \d -> case group d of (f', _) -> f'
//! ```
//!
//! A group with no context needs none of this. A pattern binding never has one.

use super::binding::{Signature, Signatures};
use super::{Binders, binder, placeholder, reference};
use crate::checker::{Checker, Value};
use crate::constraint::Cause;
use crate::solve::Generalised;
use crate::ty::Type;
use crate::written::Bound;
use lazyvm_core::{
    Binder, Binding, BindingGroup, Clause, Expr, HoleId, Match, MatchKind, Pattern, Pragmas, Rhs,
};
use lazyvm_syntax::ast::{self, BindingKind, PatKind};
use lazyvm_syntax::{Extension, Ident, Name, Span};
use rustc_hash::{FxHashMap, FxHashSet};

impl Checker<'_> {
    pub(super) fn infer_bindings(
        &mut self,
        bindings: &[&ast::Binding],
        recursive: bool,
        signatures: &Signatures,
    ) -> Vec<Binding> {
        let mut names = Vec::new();
        bindings
            .iter()
            .for_each(|binding| self.each_binder(binding, &mut |name| names.push(name)));
        let (age, errors) = (self.current_age(), self.errors.len());
        let used_before = std::mem::replace(&mut self.oldest_used, Value::CLOSED);

        let mark = self.open_scope();
        let mut types = FxHashMap::default();
        for &name in &names {
            let ty = self.monomorphic_type(name, recursive, signatures);
            types.insert(name.name, ty);
        }
        let infer = |binding: &&ast::Binding| {
            self.infer_binding(binding, recursive, &mut types, signatures)
        };
        let checked: Vec<_> = bindings.iter().map(infer).collect();
        let types: Vec<_> = names.iter().map(|name| types[&name.name].clone()).collect();

        let closed = self.oldest_used >= age;
        self.oldest_used = self.oldest_used.min(used_before);
        let generalised = if closed || !self.has(Extension::MonoLocalBinds) {
            self.generalise(
                &types,
                bindings.iter().any(|binding| self.is_restricted(binding)),
            )
        } else {
            self.keep_monomorphic(&types);
            Generalised::default()
        };
        self.close_scopes(mark);

        let mut members = Vec::new();
        for (name, ty) in names.into_iter().zip(types) {
            let uses = self
                .values
                .get_mut(&name.name)
                .and_then(|value| value.recursive_uses.take());
            let scheme = own_scheme(&generalised, &ty);
            match signatures.types.get(&name.name) {
                Some(signature) => self.check_pattern_signature(name, &scheme, signature),
                None if self.errors.len() > errors => {
                    let any = self.any_type();
                    self.bind_let_value(name.name, any, true);
                }
                None => {
                    self.check_inferred(name, &generalised, &scheme);
                    self.bind_let_value(name.name, scheme.clone(), closed);
                }
            }
            members.push(Member {
                name,
                ty,
                scheme,
                uses: uses.unwrap_or_default(),
            });
        }
        if generalised.dictionaries.is_empty() {
            return checked;
        }
        self.abstract_group(checked, &members, recursive, generalised)
    }

    /// The type that a binder has inside its own group.
    fn monomorphic_type(&mut self, name: Ident, recursive: bool, signatures: &Signatures) -> Type {
        if let Some(signature) = signatures.types.get(&name.name) {
            let mut ty = signature.ty.clone().unwrap_or_else(|| self.fresh_type());
            while let Type::Forall(forall) = ty {
                ty = forall.body.open(&self.flexible_variables(&forall.binders));
            }
            return ty;
        }
        let ty = self.fresh_type();
        if recursive {
            let (recursive_uses, age) = (Some(Vec::new()), Value::CLOSED);
            let age = if matches!(name.name, Name::Local(_)) {
                self.current_age()
            } else {
                age
            };
            self.values.insert(
                name.name,
                Value {
                    ty: ty.clone(),
                    recursive_uses,
                    age,
                },
            );
        }
        ty
    }

    fn infer_binding(
        &mut self,
        binding: &ast::Binding,
        recursive: bool,
        types: &mut FxHashMap<Name, Type>,
        signatures: &Signatures,
    ) -> Binding {
        let span = binding.span;
        match &binding.kind {
            BindingKind::Function { name, clauses } => {
                let value = if recursive {
                    self.check_clauses(span, *name, clauses, &types[&name.name])
                } else {
                    let (value, ty) = self.infer_clauses(span, *name, clauses);
                    types.insert(name.name, ty);
                    value
                };
                let pragmas = signatures
                    .pragmas
                    .get(&name.name)
                    .copied()
                    .unwrap_or_default();
                Binding::Value {
                    span,
                    binder: binder(name.name),
                    pragmas,
                    value,
                }
            }
            BindingKind::Pattern { pat, rhs } => {
                let ty = self.fresh_type();
                let mark = self.scope_mark();
                let mut pattern = self.check_pattern(pat, &ty, Binders::Group(types));
                self.close_scopes(mark);
                let rhs = self.check_rhs(rhs, &ty);
                let unlifted =
                    self.is_unlifted(&ty) || types.values().any(|ty| self.is_unlifted(ty));
                if unlifted && !recursive && !matches!(pattern, Pattern::Bang(_)) {
                    pattern = Pattern::Bang(Box::new(pattern));
                }
                let pattern_span = match &pat.kind {
                    PatKind::Bang(inner) => inner.span,
                    _ => pat.span,
                };
                Binding::Pattern {
                    span,
                    pattern_span,
                    pattern,
                    rhs,
                }
            }
            BindingKind::PatternSynonym(_) => unreachable!("a pattern synonym is checked alone"),
        }
    }

    fn is_restricted(&self, binding: &ast::Binding) -> bool {
        match &binding.kind {
            BindingKind::Function { clauses, .. } => {
                self.has(Extension::MonomorphismRestriction)
                    && clauses.iter().all(|clause| clause.pats.is_empty())
            }
            _ => true,
        }
    }

    fn check_pattern_signature(&mut self, name: Ident, inferred: &Type, signature: &Signature) {
        let span = signature.written.ty.span;
        match &signature.ty {
            Some(Type::Forall(forall)) if !forall.context.is_empty() => self.error(
                span,
                format!("`{name}` is bound by a pattern, so its signature cannot have a context"),
            ),
            Some(declared @ Type::Forall(_)) => {
                self.subsume(Cause::Signature.at(span), placeholder(), inferred, declared);
            }
            _ => {}
        }
    }

    /// An inferred type must be one that the module could have written.
    fn check_inferred(&mut self, name: Ident, generalised: &Generalised, scheme: &Type) {
        if generalised.context.is_empty() {
            return;
        }
        let before = self.errors.len();
        for predicate in &generalised.context {
            self.check_predicate_form(name.span, predicate);
        }
        self.check_unambiguous(name.span, scheme);
        for error in &mut self.errors[before..] {
            error
                .notes
                .insert(0, format!("the type inferred for `{name}` is `{scheme}`"));
        }
    }

    /// See Note [Abstracting a group].
    fn abstract_group(
        &mut self,
        mut bindings: Vec<Binding>,
        members: &[Member],
        recursive: bool,
        generalised: Generalised,
    ) -> Vec<Binding> {
        let Generalised {
            variables,
            context,
            dictionaries,
        } = generalised;
        if let [Binding::Value { value, .. }] = &mut bindings[..]
            && !recursive
        {
            *value = std::mem::replace(value, placeholder()).abstracted(dictionaries);
            return bindings;
        }
        let mut outer = Vec::new();
        let mut inner = Vec::new();
        for (binding, member) in bindings.iter_mut().zip(members) {
            let Binding::Value {
                span,
                binder,
                pragmas,
                ..
            } = binding
            else {
                continue;
            };
            let local = self.locals.fresh(member.name.symbol());
            member
                .uses
                .iter()
                .for_each(|&hole| self.tables.fill(hole, Expr::Local(local)));
            outer.push((
                *span,
                std::mem::replace(binder, Binder::Local(local)),
                *pragmas,
            ));
            inner.push(Expr::Local(local));
        }
        let letrec = |body| {
            Expr::Let(
                vec![BindingGroup {
                    recursive,
                    bindings,
                }],
                Box::new(body),
            )
            .abstracted(dictionaries)
        };
        if let [(span, binder, pragmas)] = outer[..] {
            return vec![Binding::Value {
                span,
                binder,
                pragmas,
                value: letrec(inner.remove(0)),
            }];
        }

        let group = match members[0].name.name {
            Name::Global(first) => self.hidden_global(&format!("group${}", first.name)).into(),
            _ => Name::Local(self.fresh_local()),
        };
        let (value, pragmas) = (letrec(Expr::Tuple(inner)), Pragmas::default());
        let mut result = vec![Binding::Value {
            span: outer[0].0,
            binder: binder(group),
            pragmas,
            value,
        }];
        for (index, (member, (span, binder, pragmas))) in members.iter().zip(outer).enumerate() {
            // The member's own type may lack some of the group's variables, which then default.
            let whole = Bound::inferred(variables.clone()).quantify(&context, &member.ty);
            let origin = Cause::Use(member.name.symbol()).at(member.name.span);
            let value = self.under_signature(&member.scheme, &[], |this, body| {
                let tuple = this.subsume(origin, reference(group), &whole, body);
                this.select_component(span, tuple, index, members.len())
            });
            result.push(Binding::Value {
                span,
                binder,
                pragmas,
                value,
            });
        }
        result
    }

    fn select_component(&mut self, span: Span, tuple: Expr, index: usize, count: usize) -> Expr {
        let component = self.fresh_local();
        let mut parts = vec![Pattern::Wildcard; count];
        parts[index] = Pattern::Bind(Binder::Local(component));
        let rhs = Rhs::plain(Expr::Local(component));
        let clauses = vec![Clause {
            patterns: vec![Pattern::Tuple(parts)],
            rhs,
        }];
        Expr::Case(
            Box::new(tuple),
            Box::new(Match {
                span,
                kind: MatchKind::Case,
                arity: 1,
                clauses,
            }),
        )
    }
}

/// A variable that a group binds.
struct Member {
    name: Ident,
    /// Its type inside the group.
    ty: Type,
    /// Its type outside.
    scheme: Type,
    uses: Vec<HoleId>,
}

/// `ty` under those of the group's variables and constraints that are connected to it.
fn own_scheme(group: &Generalised, ty: &Type) -> Type {
    if group.variables.is_empty() {
        return ty.clone();
    }
    let quantified: FxHashSet<_> = group
        .variables
        .iter()
        .filter_map(|ty| Some(ty.variable()?.id))
        .collect();
    let (mut reached, mut variables) = (FxHashSet::default(), Vec::new());
    let mut reach = |ty: &Type, reached: &mut FxHashSet<u32>| {
        ty.each_variable(|variable| {
            if quantified.contains(&variable.id) && reached.insert(variable.id) {
                variables.push(Type::Var(variable.clone()));
            }
        });
    };
    reach(ty, &mut reached);
    let touches =
        |ty: &Type, reached: &FxHashSet<u32>| ty.any_variable(|v| reached.contains(&v.id));
    let mut size = 0;
    while size != reached.len() {
        size = reached.len();
        for predicate in &group.context {
            if touches(predicate, &reached) {
                reach(predicate, &mut reached);
            }
        }
    }
    let context: Vec<_> = group
        .context
        .iter()
        .filter(|ty| touches(ty, &reached))
        .cloned()
        .collect();
    Bound::inferred(variables).quantify(&context, ty)
}
