//! A group of mutually recursive types and classes: its synonyms and its cycles.

use super::data::{DataHead, Fixities};
use crate::checker::Checker;
use crate::interface::{Entity, ParameterNames, Synonym};
use crate::kind::{CONSTRAINT, split_kind};
use crate::ty::Type;
use lazyvm_names::components;
use lazyvm_syntax::ast::{self, TypeDecl, TypeDeclKind, TypeKind};
use lazyvm_syntax::{Extension, Name};
use rustc_hash::FxHashMap;
use std::rc::Rc;

impl Checker<'_> {
    /// Returns its data types.
    pub(super) fn declare_type_group<'d>(
        &mut self,
        group: &'d [TypeDecl],
        fixities: &Fixities,
        has_foreign: bool,
    ) -> Vec<DataHead<'d>> {
        let mut heads = Vec::new();
        let Some(order) = self.attempt(|this| {
            this.infer_group_kinds(group);
            this.expansion_order(group)
        }) else {
            return heads;
        };
        for owner in group {
            for (index, declaration) in owner.with_families().enumerate() {
                if let TypeDeclKind::Family(family) = &declaration.kind {
                    self.declare_family(declaration, family, (index > 0).then_some(owner));
                }
            }
        }
        let declared = self.attempt(|this| {
            for &declaration in &order {
                if let TypeDeclKind::Synonym(body) = &declaration.kind {
                    this.declare_synonym(declaration, body);
                }
            }
            for declaration in group {
                match &declaration.kind {
                    TypeDeclKind::Data(data) => {
                        let head = this.data_head(declaration, data);
                        this.declare_data(&head, fixities);
                        heads.push(head);
                    }
                    TypeDeclKind::Class(class) => {
                        this.declare_class(declaration, class);
                        this.declare_family_defaults(class);
                    }
                    TypeDeclKind::Family(ast::FamilyDecl {
                        equations: Some(equations),
                        ..
                    }) => this.close_family(declaration.name.global(), equations),
                    TypeDeclKind::Synonym(_) | TypeDeclKind::Family(_) => {}
                }
            }
        });
        if declared.is_some() {
            self.infer_roles(group, has_foreign);
        }
        heads
    }

    fn data_head<'d>(&mut self, declaration: &TypeDecl, data: &'d ast::DataDecl) -> DataHead<'d> {
        let (name, kind) = (declaration.name.global(), self.declared_kind(declaration));
        let kind_variables = self.bound_by(&declaration.kind_variables).resolved();
        let parameters = self.parameters(declaration);
        DataHead {
            names: ParameterNames::of(declaration),
            kind_variables,
            span: declaration.span,
            name,
            result: Type::Con(name).apps(parameters.variables.clone()),
            is_complete: split_kind(&kind).0.len() == parameters.variables.len(),
            kind,
            parameters,
            data,
        }
    }

    /// The declarations, each after those that it expands to: a synonym after the synonyms in
    /// its body, a class after its superclasses. A cycle is an error.
    fn expansion_order<'d>(&mut self, group: &'d [TypeDecl]) -> Vec<&'d TypeDecl> {
        let index: FxHashMap<Name, usize> = group.iter().map(|d| d.name.name).zip(0..).collect();
        let is_constraint =
            |declaration: &TypeDecl| split_kind(&self.declared_kind(declaration)).1 == CONSTRAINT;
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
                TypeDeclKind::Data(_) | TypeDeclKind::Family(_) => {}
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
        let kind = self.declared_kind(declaration);
        if split_kind(&kind).1 == CONSTRAINT {
            self.require(
                Extension::ConstraintKinds,
                declaration.name.span,
                "a synonym for a constraint",
            );
        }
        let parameters = self.parameters(declaration);
        let body = self.convert(written);
        if split_kind(&kind).1 != CONSTRAINT && !self.has(Extension::LiberalTypeSynonyms) {
            self.check_rank(written.span, &body, false);
        }
        let (arity, body) = (
            declaration.params.len() as u32,
            body.close(&parameters.variables),
        );
        let synonym = Entity::Synonym(Rc::new(Synonym {
            kind,
            parameters: ParameterNames::of(declaration),
            arity,
            body,
        }));
        self.environment.declare(declaration.name.global(), synonym);
    }
}

fn constructors_in(ty: &ast::Type, found: &mut Vec<Name>) {
    match &ty.kind {
        TypeKind::Con(name) => found.push(name.name),
        TypeKind::App(a, b) | TypeKind::KindApp(a, b) | TypeKind::Fun(a, b) => {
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
        TypeKind::Var(_)
        | TypeKind::Wildcard
        | TypeKind::Infix(..)
        | TypeKind::Splice(_)
        | TypeKind::Promoted(_) => {}
    }
}
