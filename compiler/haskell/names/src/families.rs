//! Renames families and their equations.

use lazyvm_syntax::ast::{
    DataDecl, Equation, FamilyInstances, Type, TypeBinder, TypeDecl, TypeDeclKind, TypeKind,
};
use lazyvm_syntax::{GlobalName, Ident, Name, Namespace, Symbol};

use crate::Renamer;
use crate::globals::qualifier_of;

impl Renamer<'_> {
    /// Enters the constructors of data instances, as children of their families.
    pub(crate) fn declare_data_instances(
        &mut self,
        class: Option<Ident>,
        instances: &mut FamilyInstances,
    ) {
        for instance in &mut instances.data {
            let mut resolve = |name: Ident| {
                let key = (Namespace::Type, name.symbol());
                Some(
                    self.globals
                        .resolve(qualifier_of(name.name), key)
                        .ok()?
                        .name,
                )
            };
            let class = class.and_then(&mut resolve);
            let written = head(&mut instance.left).map(|name| *name);
            let family = written
                .and_then(resolve)
                .or_else(|| self.associated(class?, written?));
            self.declare_constructors(family, &mut instance.right);
        }
    }

    /// The family of `class` that is spelt like `name`, under any qualifier.
    fn associated(&self, class: GlobalName, name: Ident) -> Option<GlobalName> {
        let key = (Namespace::Type, name.symbol());
        Some(self.globals.find(key, |it| it.parent == Some(class))?.name)
    }

    /// Renames a family of a class whose variables are in scope.
    pub(crate) fn associated_family(&mut self, decl: &mut TypeDecl) {
        let TypeDeclKind::Family(family) = &mut decl.kind else {
            return;
        };
        self.scoped(|this| {
            let implicit = this.quantifying(|this| {
                for param in &mut decl.params {
                    match this.type_variables.get(param.name.symbol()) {
                        Some(entry) => {
                            param.name.name = entry.local.into();
                            param.kind.iter_mut().for_each(|kind| this.ty(kind));
                        }
                        None => this.bind_type_variables(std::slice::from_mut(param)),
                    }
                }
                family.result_kind.iter_mut().for_each(|kind| this.ty(kind));
            });
            decl.kind_variables = implicit.into_iter().map(TypeBinder::from).collect();
            family
                .injective
                .iter_mut()
                .for_each(|it| this.type_variable(it));
        });
    }

    /// `outer` are the variables of the instance of `class` that they are part of.
    pub(crate) fn family_instances(
        &mut self,
        class: Option<GlobalName>,
        outer: &[TypeBinder],
        instances: &mut FamilyInstances,
    ) {
        self.scoped(|this| {
            this.rebind(outer);
            this.type_equations(class, &mut instances.types);
        });
        for Equation {
            forall,
            left,
            right,
            ..
        } in &mut instances.data
        {
            let DataDecl {
                result_kind,
                context,
                ..
            } = right;
            self.scoped(|this| {
                this.rebind(outer);
                this.left_side(class, forall, left, result_kind.as_mut());
                this.types(context);
            });
            let variables = [outer, forall].concat();
            (right.constructors.iter_mut()).for_each(|it| self.constructor(&variables, it));
            self.deriving_clauses(&variables, right);
        }
    }

    pub(crate) fn type_equations(
        &mut self,
        class: Option<GlobalName>,
        equations: &mut [Equation<Type>],
    ) {
        for Equation {
            forall,
            left,
            right,
            ..
        } in equations
        {
            self.scoped(|this| match &mut right.kind {
                TypeKind::Annotated(inner, kind) => {
                    this.left_side(class, forall, left, Some(kind));
                    this.ty(inner);
                }
                _ => {
                    this.left_side(class, forall, left, None);
                    this.ty(right);
                }
            });
        }
    }

    /// Leaves the variables of `left` and `kind` in scope.
    fn left_side(
        &mut self,
        class: Option<GlobalName>,
        forall: &mut Vec<TypeBinder>,
        left: &mut Type,
        kind: Option<&mut Type>,
    ) {
        if let Some(name) = head(left)
            && let Some(family) = class.and_then(|class| self.associated(class, *name))
        {
            name.name = family.into();
        }
        self.forall_or_implicit(forall, [&mut *left].into_iter().chain(kind));
        self.name_wildcards(left, forall);
    }

    fn name_wildcards(&mut self, ty: &mut Type, forall: &mut Vec<TypeBinder>) {
        match &mut ty.kind {
            TypeKind::Wildcard => {
                let name = Ident::new(self.supply.fresh(Symbol::intern("_")), ty.span);
                forall.push(name.into());
                ty.kind = TypeKind::Var(name);
            }
            TypeKind::App(a, b)
            | TypeKind::KindApp(a, b)
            | TypeKind::Fun(a, b)
            | TypeKind::Annotated(a, b) => {
                self.name_wildcards(a, forall);
                self.name_wildcards(b, forall);
            }
            TypeKind::Tuple(parts) => parts
                .iter_mut()
                .for_each(|it| self.name_wildcards(it, forall)),
            _ => {}
        }
    }
}

/// The name that a left side applies, if that is clear before fixities are known.
fn head(left: &mut Type) -> Option<&mut Ident> {
    match &mut left.kind {
        TypeKind::App(function, _) | TypeKind::KindApp(function, _) => head(function),
        TypeKind::Infix(_, rest) if rest.len() == 1 => head(&mut rest[0].0),
        TypeKind::Con(name) if matches!(name.name, Name::Unresolved { .. }) => Some(name),
        _ => None,
    }
}
