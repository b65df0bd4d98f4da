//! Sets of bindings: their signatures, and the order in which they are checked.

use super::{binder, let_binding, placeholder};
use crate::checker::{Checker, Value};
use crate::constraint::Given;
use crate::solve::record;
use crate::ty::Type;
use crate::written::{Bound, scoped_variables};
use lazyvm_core::{Binder, Binding, BindingGroup, Expr, Inlining, Pattern, Pragmas, Rhs};
use lazyvm_names::components;
use lazyvm_syntax::ast::{self, BindingKind, PragmaKind};
use lazyvm_syntax::{Extension, GlobalName, Ident, Name, Symbol, Warning, known};
use rustc_hash::FxHashMap;

/// What is declared about the binders of one set of bindings.
pub struct Signatures<'e> {
    pub types: FxHashMap<Name, Signature<'e>>,
    /// The signatures with wildcards. Their variables' types are inferred.
    pub partial: FxHashMap<Name, &'e ast::SigType>,
    pub pragmas: FxHashMap<Name, Pragmas>,
}

pub struct Signature<'e> {
    pub written: &'e ast::SigType,
    /// `None` if it has an error.
    pub ty: Option<Type>,
}

pub fn pragma_table(pragmas: &[ast::Pragma]) -> FxHashMap<Name, Pragmas> {
    let mut table: FxHashMap<Name, Pragmas> = FxHashMap::default();
    for pragma in pragmas {
        let entry = table.entry(pragma.name.name).or_default();
        match pragma.kind {
            PragmaKind::Inline => entry.inlining = Inlining::Always,
            PragmaKind::NoInline => entry.inlining = Inlining::Never,
            PragmaKind::Phased => entry.is_phased = true,
            PragmaKind::Fuse(fused) => entry.fused = fused.name.as_global(),
        }
    }
    table
}

impl Checker<'_> {
    /// Implicit parameters open a scope, which the caller closes.
    pub fn check_local_bindings(&mut self, bindings: &ast::Bindings) -> Vec<BindingGroup> {
        if !bindings.implicit.is_empty() {
            return self.bind_implicit_parameters(&bindings.implicit);
        }
        if self.notes.is_some() {
            let mut names = Vec::new();
            bindings
                .iter()
                .for_each(|it| self.each_binder(it, &mut |name| names.push(name)));
            names
                .into_iter()
                .for_each(|name| self.note_binder(name, Warning::UnusedLocalBinds));
        }
        let signatures = self.declare_signatures(bindings);
        let check = |group: &ast::BindingGroup| {
            let mut bindings = self.check_group(group, &signatures);
            if !group.recursive {
                bindings = bindings
                    .into_iter()
                    .map(|b| self.strict_if_unlifted_binding(b))
                    .collect();
            }
            BindingGroup {
                recursive: group.recursive,
                bindings,
            }
        };
        bindings.groups.iter().map(check).collect()
    }

    fn bind_implicit_parameters(&mut self, bindings: &[(Symbol, ast::Expr)]) -> Vec<BindingGroup> {
        let (mut groups, mut givens) = (Vec::new(), Vec::new());
        for (label, value) in bindings {
            let (local, ty) = (self.locals.fresh(*label), self.fresh_type());
            groups.push(let_binding(value.span, local, self.check(value, &ty)));
            let label = Type::Con(GlobalName::ty(known::module::STRING_LITERAL, *label));
            givens.push(Given {
                predicate: Type::Con(known::IMPLICIT_PARAMETER).apps([label, ty]),
                evidence: (self.tables)
                    .add_evidence(record(known::IMPLICIT_PARAMETER, Expr::Local(local))),
            });
        }
        self.open_scope();
        givens
            .into_iter()
            .for_each(|given| self.give_with_superclasses(given));
        groups
    }

    /// Gives each variable with a signature its type.
    pub fn declare_signatures<'e>(&mut self, bindings: &'e ast::Bindings) -> Signatures<'e> {
        let (mut types, mut partial) = (FxHashMap::default(), FxHashMap::default());
        for ast::Signature { name, ty: written } in &bindings.signatures {
            let mut ty = None;
            if !name.symbol().is_constructor() {
                let is_wild = |it: &Ident| {
                    self.has(Extension::NamedWildCards) && it.symbol().as_str().starts_with('_')
                };
                if self.has(Extension::PartialTypeSignatures)
                    && (written.ty.has_wildcard() || written.implicit.iter().any(is_wild))
                {
                    partial.insert(name.name, written);
                    continue;
                }
                ty = self.signature(written);
                let declared = ty.clone().unwrap_or_else(|| self.any_type());
                self.bind_let_value(name.name, declared, true);
            }
            types.insert(name.name, Signature { written, ty });
        }
        Signatures {
            types,
            partial,
            pragmas: pragma_table(&bindings.pragmas),
        }
    }

    /// `forall a. a`, under which the uses of a faulty binding raise no more errors.
    pub fn any_type(&mut self) -> Type {
        let variable = self.fresh_type();
        Bound::inferred(vec![variable.clone()]).quantify(&[], &variable)
    }

    /// Binds a variable that is closed if `may_be_closed` and its type is.
    pub fn bind_let_value(&mut self, name: Name, ty: Type, may_be_closed: bool) {
        let closed = may_be_closed && !ty.any_variable(|_| true);
        let value = self.bind_value(name, ty);
        if closed {
            value.age = Value::CLOSED;
        }
    }

    pub fn check_group(
        &mut self,
        group: &ast::BindingGroup,
        signatures: &Signatures,
    ) -> Vec<Binding> {
        let mut checked = Vec::new();
        if let [only] = &group.bindings[..] {
            self.check_component(&[only], group.recursive, signatures, &mut checked);
            return checked;
        }
        // A use of a variable with a signature does not depend on the variable's definition.
        let mut unsigned = FxHashMap::default();
        for (index, binding) in group.bindings.iter().enumerate() {
            self.each_binder(binding, &mut |name| {
                if !signatures.types.contains_key(&name.name) {
                    unsigned.insert(name.name, index);
                }
            });
        }
        let edges: Vec<Vec<usize>> = (group.bindings.iter())
            .map(|binding| {
                binding
                    .uses
                    .iter()
                    .filter_map(|name| unsigned.get(name).copied())
                    .collect()
            })
            .collect();
        for component in components(&edges) {
            let bindings: Vec<_> = component
                .nodes
                .iter()
                .map(|&index| &group.bindings[index])
                .collect();
            self.check_component(&bindings, component.cyclic, signatures, &mut checked);
        }
        checked
    }

    pub fn each_binder(&self, binding: &ast::Binding, visit: &mut impl FnMut(Ident)) {
        match &binding.kind {
            BindingKind::Function { name, .. } => visit(*name),
            BindingKind::Pattern { pat, .. } => pat.for_each_binder(visit),
            BindingKind::PatternSynonym(synonym) => {
                visit(synonym.name);
                if synonym.style == ast::ConstructorStyle::Record {
                    for field in &synonym.params {
                        visit(Ident::new(
                            GlobalName::value(self.module, field.symbol()),
                            field.span,
                        ));
                    }
                }
            }
        }
    }

    fn check_component(
        &mut self,
        bindings: &[&ast::Binding],
        recursive: bool,
        signatures: &Signatures,
        checked: &mut Vec<Binding>,
    ) {
        let mut inferred = Vec::new();
        for &binding in bindings {
            let span = binding.span;
            self.place = span;
            match &binding.kind {
                // Its builder is checked later, so it need not wait for the rest of a cycle.
                BindingKind::PatternSynonym(synonym) => {
                    let signed = signatures.types.get(&synonym.name.name);
                    self.check_pattern_synonym(
                        span,
                        synonym,
                        signed.map(|signature| signature.written),
                    );
                }
                BindingKind::Function { name, clauses }
                    if let Some(signature) = signatures.types.get(&name.name) =>
                {
                    let value = signature.ty.as_ref().map_or_else(placeholder, |ty| {
                        self.under_signature(
                            ty,
                            &scoped_variables(signature.written),
                            |this, body| {
                                this.note_definition(name.name, ty, body);
                                this.check_clauses(span, *name, clauses, body)
                            },
                        )
                    });
                    let pragmas = signatures
                        .pragmas
                        .get(&name.name)
                        .copied()
                        .unwrap_or_default();
                    checked.push(Binding::Value {
                        span,
                        binder: binder(name.name),
                        pragmas,
                        value,
                    });
                }
                // A strict variable may be polymorphic, since it is evaluated whatever its type.
                BindingKind::Pattern { pat, rhs }
                    if let ast::PatKind::Bang(inner) = &pat.kind
                        && let ast::PatKind::Var(name) = inner.kind
                        && let Some(signature) = signatures.types.get(&name.name)
                        && let Some(ty @ Type::Forall(forall)) = &signature.ty
                        && forall.context.is_empty() =>
                {
                    let mut body = Rhs::plain(placeholder());
                    self.under_signature(ty, &scoped_variables(signature.written), |this, ty| {
                        body = this.check_rhs(rhs, ty);
                        placeholder()
                    });
                    checked.push(Binding::Pattern {
                        span,
                        pattern_span: name.span,
                        pattern: Pattern::Bang(Box::new(Pattern::Bind(binder(name.name)))),
                        rhs: body,
                    });
                }
                _ => inferred.push(binding),
            }
        }
        if !inferred.is_empty() {
            checked.extend(match recursive {
                true => self.infer_recursive(&inferred, signatures),
                false => self.infer_bindings(&inferred, false, signatures),
            });
        }
    }

    fn strict_if_unlifted_binding(&self, binding: Binding) -> Binding {
        let strict = |pattern| Pattern::Bang(Box::new(pattern));
        match binding {
            Binding::Value {
                span,
                binder: binder @ Binder::Local(local),
                value,
                ..
            } if self
                .values
                .get(&local.into())
                .is_some_and(|v| self.is_unlifted(&v.ty)) =>
            {
                let (pattern, rhs) = (strict(Pattern::Bind(binder)), Rhs::plain(value));
                Binding::Pattern {
                    span,
                    pattern_span: span,
                    pattern,
                    rhs,
                }
            }
            other => other,
        }
    }
}
