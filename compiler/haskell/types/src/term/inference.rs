//! Inference for the bindings that have no signature, and for pattern bindings.

use super::abstraction::Member;
use super::binding::{Signature, Signatures};
use super::{Binders, binder, placeholder};
use crate::checker::{Checker, Value};
use crate::constraint::Cause;

use crate::solve::{Generalised, is_implicit};
use crate::ty::Type;
use crate::written::{Bound, peel_context, peel_forall};
use lazyvm_core::{Binding, Pattern};
use lazyvm_syntax::ast::{self, BindingKind, PatKind};
use lazyvm_syntax::{Extension, Ident, Name};
use rustc_hash::{FxHashMap, FxHashSet};

impl Checker<'_> {
    pub fn infer_bindings(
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
        self.place = names.first().map_or(bindings[0].span, |name| name.span);
        let types: Vec<_> = names.iter().map(|name| types[&name.name].clone()).collect();

        let closed = self.oldest_used >= age;
        self.oldest_used = self.oldest_used.min(used_before);
        // An action is run once, so its result has one type. See Note [Prompt modules].
        let is_performed = names
            .iter()
            .any(|name| name.symbol() == lazyvm_syntax::known::sym::PERFORMED);
        let generalised = if !is_performed && (closed || !self.has(Extension::MonoLocalBinds)) {
            self.generalise(
                &types,
                bindings
                    .iter()
                    .any(|binding| self.is_restricted(binding, signatures)),
            )
        } else {
            self.keep_monomorphic(&types);
            Generalised::default()
        };

        if generalised.is_empty() {
            self.dissolve_scope();
        }
        self.close_scopes(mark);

        let mut members = Vec::new();
        for (name, ty) in names.into_iter().zip(types) {
            let uses = self
                .values
                .get_mut(&name.name)
                .and_then(|value| value.recursive_uses.take());
            let ty = self.reduce_families(&ty);
            let scheme = own_scheme(&generalised, &ty);
            match signatures.types.get(&name.name) {
                Some(signature) => self.check_pattern_signature(name, &scheme, signature),
                None if self.errors.len() > errors => {
                    let any = self.any_type();
                    self.bind_let_value(name.name, any, true);
                }
                None => {
                    self.check_inferred(name, &generalised, &ty, &scheme);
                    self.note_definition(name.name, &scheme, &ty);
                    self.bind_let_value(name.name, scheme.clone(), closed);
                }
            }
            members.push(Member {
                name,
                ty,
                scheme,
                recursive_uses: uses.unwrap_or_default(),
            });
        }
        if generalised.dictionaries.is_empty() {
            return checked;
        }
        self.abstract_group(checked, &members, recursive, &generalised)
    }

    /// The type that a binder has inside its own group.
    pub fn monomorphic_type(
        &mut self,
        name: Ident,
        recursive: bool,
        signatures: &Signatures,
    ) -> Type {
        if let Some(signature) = signatures.types.get(&name.name) {
            let mut ty = signature.ty.clone().unwrap_or_else(|| self.fresh_type());
            while let Type::Forall(forall) = ty {
                ty = forall.body.open(&self.flexible_variables(&forall.binders));
            }
            return ty;
        }
        let ty = match signatures.partial.get(&name.name) {
            Some(written) => self.partial_signature(written),
            None => self.fresh_type(),
        };
        if recursive {
            self.bind_value(name.name, ty.clone()).recursive_uses = Some(Vec::new());
        }
        ty
    }

    pub fn infer_binding(
        &mut self,
        binding: &ast::Binding,
        recursive: bool,
        types: &mut FxHashMap<Name, Type>,
        signatures: &Signatures,
    ) -> Binding {
        let span = binding.span;
        match &binding.kind {
            BindingKind::Function { name, clauses } => {
                let value = if recursive || signatures.partial.contains_key(&name.name) {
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
                pat.for_each_binder(&mut |name| {
                    if let Some(Value { ty: field, .. }) = self.values.get(&name.name)
                        && field.has_forall()
                        && !signatures.types.contains_key(&name.name)
                    {
                        types.insert(name.name, field.clone());
                    }
                });
                let rhs = self.check_rhs(rhs, &ty);
                let mut unlifted = self.is_unlifted(&ty);
                pat.for_each_binder(&mut |name| unlifted |= self.is_unlifted(&types[&name.name]));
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

    pub fn is_restricted(&self, binding: &ast::Binding, signatures: &Signatures) -> bool {
        match &binding.kind {
            BindingKind::Function { name, clauses } => {
                let has_context = |written: &&ast::SigType| {
                    !peel_context(peel_forall(&written.ty).1).0.is_empty()
                };
                self.has(Extension::MonomorphismRestriction)
                    && clauses.iter().all(|clause| clause.pats.is_empty())
                    && !signatures.partial.get(&name.name).is_some_and(has_context)
            }
            // A strict pattern is matched once, before any use could pass it dictionaries.
            BindingKind::Pattern { pat, .. } => {
                let (mut binds, mut signed) = (false, false);
                pat.for_each_binder(&mut |name| {
                    binds = true;
                    signed |= signatures.types.contains_key(&name.name);
                });
                self.has(Extension::MonomorphismRestriction)
                    || self.has(Extension::MagicHash)
                    || self.has(Extension::UnboxedTuples)
                    || matches!(pat.kind, PatKind::Bang(_))
                    || signed
                    || !binds
            }
            BindingKind::PatternSynonym(_) => true,
        }
    }

    pub fn check_pattern_signature(&mut self, name: Ident, inferred: &Type, signature: &Signature) {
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
    pub fn check_inferred(
        &mut self,
        name: Ident,
        generalised: &Generalised,
        ty: &Type,
        scheme: &Type,
    ) {
        let before = self.errors.len();
        if !self.has(Extension::RankNTypes) && ty.has_forall() {
            self.check_rank(name.span, ty, true);
        }
        for predicate in &generalised.context {
            self.check_predicate_form(name.span, predicate);
        }
        if let Some((a, b)) = self.conflicting_pair(&generalised.context) {
            let message = format!(
                "`{name}` needs both `{a}` and `{b}`, which a functional dependency forbids"
            );
            self.error(name.span, message);
        }
        if !generalised.context.is_empty() {
            self.check_unambiguous(name.span, scheme);
        }
        for error in &mut self.errors[before..] {
            error
                .notes
                .insert(0, format!("the type inferred for `{name}` is `{scheme}`"));
        }
    }
}

/// `ty` under those of the group's variables and constraints that are connected to it.
fn own_scheme(group: &Generalised, ty: &Type) -> Type {
    if group.is_empty() {
        return ty.clone();
    }
    let mut variables = group.variables_in([ty]);
    loop {
        let ids: FxHashSet<_> = variables
            .iter()
            .filter_map(|ty| Some(ty.variable()?.id))
            .collect();
        let touches = |predicate: &&Type| {
            is_implicit(predicate) || predicate.any_variable(|v| ids.contains(&v.id))
        };
        let context: Vec<_> = group.context.iter().filter(touches).cloned().collect();
        let reached = group.variables_in([ty].into_iter().chain(&context));
        if reached.len() == variables.len() {
            return Bound::inferred(reached).quantify(&context, ty);
        }
        variables = reached;
    }
}
