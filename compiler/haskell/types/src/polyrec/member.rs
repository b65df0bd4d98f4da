//! Infers one binding of a group, given a polymorphic type for each variable of the group.
//!
//! If it gives its own variables the types that were assumed, its Core is what signatures would
//! have given: it takes its own dictionaries, and each recursive use passes them.

use super::Choice;
use super::lineage::{Lineage, Link, Node};
use crate::checker::{Checker, Value};
use crate::constraint::{Cause, Constraint, Origin};
use crate::solve::Generalised;
use crate::term::{Signatures, placeholder};
use crate::ty::Type;
use crate::unify::{Fit, fit};
use crate::written::Bound;
use lazyvm_core::{Binding, Expr};
use lazyvm_syntax::ast::{self, BindingKind};
use lazyvm_syntax::{Diagnostic, Extension, Ident, Name};
use rustc_hash::FxHashMap;
use std::mem::{replace, take};

pub struct Assumption {
    pub scheme: Type,
    /// One for each variable that `scheme` quantifies.
    pub nodes: Vec<Node>,
    /// How many groups are being iterated around its own.
    pub depth: usize,
}

/// The types at which the variables of an assumption were taken.
pub struct Use {
    name: Name,
    types: Vec<(Node, Type)>,
}

/// A binding as one round left it. Only its last round counts.
pub struct Inferred {
    pub binding: Binding,
    pub wanted: Vec<Constraint>,
    pub errors: Vec<Diagnostic>,
    pub generalised: Generalised,
    /// Its variables, each with its type before and after generalising.
    pub found: Vec<(Ident, Type, Type)>,
    /// The variables whose types are not what was assumed.
    pub changed: Vec<Ident>,
    /// What its recursive uses were at.
    pub links: Vec<Link>,
    /// The variables that it uses at a type that is not as general as their own.
    pub specialised: Vec<Name>,
    /// Whether it uses nothing that stops `MonoLocalBinds` from generalising.
    pub is_closed: bool,
}

impl Checker<'_> {
    /// Instantiates `term` if it is `name`, a variable of a group that is being iterated.
    pub fn use_assumed(
        &mut self,
        origin: Origin,
        name: Name,
        term: Expr,
        ty: Type,
    ) -> (Expr, Type) {
        let Some(assumption) = self.recursion.assumptions.get(&name) else {
            return (term, ty);
        };
        let Type::Forall(forall) = assumption.scheme.clone() else {
            return (term, assumption.scheme.clone());
        };
        let (nodes, depth) = (assumption.nodes.clone(), assumption.depth);
        let (types, mut dictionaries) = (self.flexible_variables(&forall.binders), Vec::new());
        let ty = self.instantiate_at(origin, &forall, &types, &mut dictionaries);
        let types = nodes.into_iter().zip(types).collect();
        self.recursion.uses[depth].push(Use { name, types });
        (term.apply(origin.span, dictionaries), ty)
    }

    /// Infers `binding`, which binds `names`, and makes their new types the assumptions.
    pub(super) fn infer_member(
        &mut self,
        binding: &ast::Binding,
        names: &[Ident],
        signatures: &Signatures,
        lineage: &mut Lineage,
    ) -> Inferred {
        let (errors, bound) = (self.errors.len(), self.recursion.bound.len());
        let (outer, age) = (take(&mut self.wanted), self.current_age());
        let used_before = replace(&mut self.oldest_used, Value::CLOSED);

        let mark = self.open_scope();
        let (mut types, mut widened) = (FxHashMap::default(), Vec::new());
        for &name in names {
            let ty = self.monomorphic_type(name, false, signatures);
            widened.push(self.widen(name, &ty));
            types.insert(name.name, ty);
        }
        let mut checked = self.infer_binding(binding, true, &mut types, signatures);
        for name in self.recursion.bound.split_off(bound) {
            self.values.remove(&name);
        }
        let is_closed = self.oldest_used >= age;
        self.oldest_used = self.oldest_used.min(used_before);
        let types: Vec<_> = names.iter().map(|name| types[&name.name].clone()).collect();
        self.place = binding.span;
        // A group that was picked out needs its polymorphism, as if it had signatures.
        let is_picked = matches!(self.recursion.choice, Choice::Only(_));
        let mut generalised = if is_picked || is_closed || !self.has(Extension::MonoLocalBinds) {
            // A pattern has nowhere to take dictionaries.
            let is_pattern = matches!(binding.kind, BindingKind::Pattern { .. });
            self.generalise(
                &types,
                is_pattern || self.is_restricted(binding, signatures),
            )
        } else {
            self.keep_monomorphic(&types);
            Generalised::default()
        };
        if generalised.is_empty() {
            self.dissolve_scope();
        }
        self.close_scopes(mark);

        let uses = self.recursion.uses.last_mut().map(take).unwrap_or_default();
        let (mut found, mut changed, mut links) = (Vec::new(), Vec::new(), Vec::new());
        for ((&name, ty), widened) in names.iter().zip(&types).zip(&widened) {
            if let Some(assumption) = self.recursion.assumptions.get(&name.name) {
                order_context(&mut generalised, &assumption.scheme, widened);
            }
            let variables = generalised.variables_in([ty].into_iter().chain(&generalised.context));
            let scheme = Bound::inferred(variables.clone()).quantify(&generalised.context, ty);
            if let Some(signature) = signatures.types.get(&name.name) {
                self.check_pattern_signature(name, &scheme, signature);
                continue;
            }
            found.push((name, ty.clone(), scheme.clone()));
            let Some(assumption) = self.recursion.assumptions.get_mut(&name.name) else {
                unreachable!("each variable without a signature has an assumption")
            };
            let is_new = scheme != assumption.scheme;
            if is_new {
                assumption.scheme = scheme;
                assumption.nodes = lineage.new_nodes(variables.len());
            }
            let ids = variables.iter().filter_map(|ty| Some(ty.variable()?.id));
            let nodes = ids.zip(assumption.nodes.iter().copied()).collect();
            if is_new {
                changed.push(name);
                each_link(widened, &nodes, |link| lineage.became(link));
            }
            for used in &uses {
                each_link(&used.types, &nodes, |link| links.push(link));
            }
        }
        links.iter().for_each(|&link| lineage.used_at(link));
        if let Binding::Value { value, .. } = &mut checked {
            *value = replace(value, placeholder()).abstracted(generalised.dictionaries.clone());
        }
        let is_special = |used: &&Use| used.types.iter().any(|(_, ty)| ty.variable().is_none());
        Inferred {
            binding: checked,
            wanted: replace(&mut self.wanted, outer),
            errors: self.errors.split_off(errors),
            generalised,
            found,
            changed,
            links,
            specialised: uses.iter().filter(is_special).map(|u| u.name).collect(),
            is_closed,
        }
    }

    /// Makes `ty` an instance of what is assumed of `name`, so that a round can only refine it.
    /// Returns the instances of the assumption's variables.
    fn widen(&mut self, name: Ident, ty: &Type) -> Vec<(Node, Type)> {
        let Some(assumption) = self.recursion.assumptions.get(&name.name) else {
            return Vec::new();
        };
        let nodes = assumption.nodes.clone();
        let (body, types) = match assumption.scheme.clone() {
            Type::Forall(forall) => {
                let types = self.flexible_variables(&forall.binders);
                (forall.body.open(&types), types)
            }
            body => (body, Vec::new()),
        };
        self.unify(Cause::Signature.at(name.span), &body, ty);
        nodes.into_iter().zip(types).collect()
    }
}

/// Orders the context as that of `assumed`, whose variables became `widened`. Two rounds that find
/// the same constraints then agree on the order of the dictionaries.
fn order_context(generalised: &mut Generalised, assumed: &Type, widened: &[(Node, Type)]) {
    let Type::Forall(assumed) = assumed else {
        return;
    };
    // A variable that only the context mentions has met nothing yet.
    let is_known = |ty: &&Type| !ty.variable().is_some_and(|v| v.is_flexible());
    let mut known: Vec<_> = (widened.iter())
        .map(|(_, ty)| Some(ty).filter(is_known).cloned())
        .collect();
    let mut placed = 0;
    for pattern in &assumed.context {
        let found = (placed..generalised.context.len()).find_map(|index| {
            let mut bindings = known.clone();
            let fits = fit(pattern, &generalised.context[index], &mut bindings) == Fit::Exact;
            fits.then_some((index, bindings))
        });
        if let Some((index, bindings)) = found {
            generalised.context.swap(placed, index);
            generalised.dictionaries.swap(placed, index);
            (known, placed) = (bindings, placed + 1);
        }
    }
}

/// Links each node of `types` to those of `nodes`, by their variables, that its type mentions.
fn each_link(types: &[(Node, Type)], nodes: &FxHashMap<u32, Node>, mut visit: impl FnMut(Link)) {
    for &(from, ref ty) in types {
        let is_under_constructor = ty.variable().is_none();
        ty.each_variable(|variable| {
            if let Some(&to) = nodes.get(&variable.id) {
                visit(Link {
                    from,
                    to,
                    is_under_constructor,
                });
            }
        });
    }
}
