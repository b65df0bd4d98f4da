//! A group of mutually recursive types and classes: its kinds, its synonyms and its cycles.

use super::data::Precedences;
use crate::checker::Checker;
use crate::interface::{Entity, Synonym};
use crate::kind::Kind;
use lazyvm_names::components;
use lazyvm_syntax::ast::{self, TypeDecl, TypeDeclKind, TypeKind};
use lazyvm_syntax::{Extension, Name};
use rustc_hash::FxHashMap;
use std::rc::Rc;

impl Checker<'_> {
    pub(super) fn declare_type_group(&mut self, group: &[TypeDecl], precedences: &Precedences) {
        let Some(order) = self.attempt(|this| {
            this.infer_group_kinds(group);
            this.expansion_order(group)
        }) else {
            return;
        };
        let declared = self.attempt(|this| {
            for &declaration in &order {
                if let TypeDeclKind::Synonym(body) = &declaration.kind {
                    this.declare_synonym(declaration, body);
                }
            }
            for declaration in group {
                match &declaration.kind {
                    TypeDeclKind::Data(data) => this.declare_data(declaration, data, precedences),
                    TypeDeclKind::Class(class) => this.declare_class(declaration, class),
                    TypeDeclKind::Synonym(_) => {}
                }
            }
        });
        for declaration in group {
            if let (TypeDeclKind::Class(class), Some(())) = (&declaration.kind, declared) {
                self.check_method_types(class);
            }
        }
    }

    fn infer_group_kinds(&mut self, group: &[TypeDecl]) {
        let mut results = Vec::new();
        for declaration in group {
            let parameters = self.declare_binder_kinds(&declaration.params);
            let result = match &declaration.kind {
                TypeDeclKind::Data(data) => data
                    .result_kind
                    .as_ref()
                    .map_or(Kind::Type, |k| self.kind(k)),
                TypeDeclKind::Synonym(_) => Kind::unknown(),
                TypeDeclKind::Class(_) => Kind::Constraint,
            };
            self.declare_kind(
                declaration.name.name,
                Kind::functions(parameters.into_iter(), result.clone()),
            );
            results.push(result);
        }
        for (declaration, result) in group.iter().zip(results) {
            match &declaration.kind {
                TypeDeclKind::Synonym(body) => self.check_kind(body, &result),
                TypeDeclKind::Data(data) => {
                    if !matches!(result.split().1, Kind::Type) {
                        let message = "the kind of a data type must end in `Type`";
                        self.error(declaration.name.span, message.to_owned());
                    }
                    self.check_context_kinds(&data.context);
                    data.constructors
                        .iter()
                        .for_each(|c| self.check_constructor_kinds(c));
                }
                TypeDeclKind::Class(class) => {
                    self.check_context_kinds(&class.superclasses);
                    for signature in class.methods.iter().chain(&class.default_signatures) {
                        self.check_signature_kind(&signature.ty, &Kind::Type);
                    }
                }
            }
        }
        self.settle_kinds();
    }

    fn check_constructor_kinds(&mut self, constructor: &ast::Constructor) {
        self.declare_binder_kinds(&constructor.forall);
        self.check_context_kinds(&constructor.context);
        for ty in constructor
            .fields
            .iter()
            .map(|field| &field.ty)
            .chain(&constructor.result)
        {
            self.check_kind(ty, &Kind::Type);
        }
    }

    /// The declarations, each after those that it expands to: a synonym after the synonyms in
    /// its body, a class after its superclasses. A cycle is an error.
    fn expansion_order<'d>(&mut self, group: &'d [TypeDecl]) -> Vec<&'d TypeDecl> {
        let index: FxHashMap<Name, usize> = group.iter().map(|d| d.name.name).zip(0..).collect();
        let is_constraint = |declaration: &TypeDecl| {
            matches!(
                self.settled_kind(declaration.name.name).split().1,
                Kind::Constraint
            )
        };
        let edges = group.iter().map(|declaration| {
            let mut names = Vec::new();
            match &declaration.kind {
                TypeDeclKind::Synonym(body) => constructors_in(body, &mut names),
                TypeDeclKind::Class(class) => {
                    class
                        .superclasses
                        .iter()
                        .for_each(|ty| constructors_in(ty.spine().0, &mut names));
                }
                TypeDeclKind::Data(_) => {}
            }
            let targets = names.iter().filter_map(|name| index.get(name).copied());
            let expands = |&target: &usize| match group[target].kind {
                TypeDeclKind::Class(_) => is_constraint(declaration),
                _ => true,
            };
            targets.filter(expands).collect()
        });
        let edges: Vec<Vec<usize>> = edges.collect();
        let mut order = Vec::new();
        for component in components(&edges) {
            let first = component.nodes[0];
            let name = group[first].name;
            if component.cyclic {
                let message = match group[first].kind {
                    TypeDeclKind::Class(_) => format!("the class `{name}` is its own superclass"),
                    _ => format!("the type synonym `{name}` expands to itself"),
                };
                self.error(name.span, message);
            }
            order.push(&group[first]);
        }
        order
    }

    fn declare_synonym(&mut self, declaration: &TypeDecl, written: &ast::Type) {
        let kind = self.settled_kind(declaration.name.name);
        if matches!(kind.split().1, Kind::Constraint) {
            self.require(
                Extension::ConstraintKinds,
                declaration.name.span,
                "a synonym for a constraint",
            );
        }
        let parameters = self.bind_type_binders(&declaration.params);
        let body = self.convert(written);
        self.check_rank(written.span, &body, false);
        let (arity, body) = (
            declaration.params.len() as u32,
            body.close(&parameters.variables),
        );
        let synonym = Entity::Synonym(Rc::new(Synonym { kind, arity, body }));
        self.environment.declare(declaration.name.global(), synonym);
    }
}

fn constructors_in(ty: &ast::Type, found: &mut Vec<Name>) {
    match &ty.kind {
        TypeKind::Con(name) => found.push(name.name),
        TypeKind::App(a, b) | TypeKind::Fun(a, b) => {
            constructors_in(a, found);
            constructors_in(b, found);
        }
        TypeKind::Tuple(parts) | TypeKind::UnboxedTuple(parts) => {
            parts.iter().for_each(|part| constructors_in(part, found));
        }
        TypeKind::Qualified(context, body) => {
            context
                .iter()
                .chain([&**body])
                .for_each(|part| constructors_in(part, found));
        }
        TypeKind::Forall(_, inner) | TypeKind::Annotated(inner, _) => constructors_in(inner, found),
        TypeKind::Var(_) | TypeKind::Wildcard | TypeKind::Infix(..) => {}
    }
}
