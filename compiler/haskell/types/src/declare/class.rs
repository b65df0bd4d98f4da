//! Class declarations, and their default methods.

use super::method::{by_name, definitions};
use crate::checker::Checker;
use crate::environment::methods_name;
use crate::interface::{Class, Dependency, Entity, Method, ParameterNames};
use crate::term::pragma_table;
use crate::ty::Type;
use crate::written::scoped_variables;
use lazyvm_core::{ClassRef, Declaration};
use lazyvm_syntax::ast::{self, BindingKind, TypeDecl};
use lazyvm_syntax::{Extension, Ident};
use rustc_hash::FxHashMap;
use std::rc::Rc;

impl Checker<'_> {
    pub(super) fn declare_class(&mut self, declaration: &TypeDecl, class: &ast::ClassDecl) {
        let name = declaration.name.global();
        // A type application of a method gives the kind variables first.
        let mut variables = self.bound_by(&declaration.kind_variables);
        let bound = self.parameters(declaration);
        variables.extend(bound.clone());
        let superclasses = self.convert_context(&class.superclasses);
        self.refuse_implicit(declaration.name.span, &superclasses);
        let reference = ClassRef {
            name,
            slots: (superclasses.len() + class.methods.len()) as u32,
        };
        let predicate = [Type::Con(name).apps(bound.variables.clone())];

        let mut methods = Vec::new();
        let (specials, definitions) =
            (by_name(&class.default_signatures), definitions(&class.body));
        for signature in &class.methods {
            let method = signature.name.global();
            let ty = self.convert_signature(&signature.ty);
            self.check_rank(signature.ty.ty.span, &ty, true);
            if constrains_only_class_variables(&ty) {
                let what = "a constraint on only the class's variables, in the type of a method,";
                self.require(
                    Extension::ConstrainedClassMethods,
                    signature.name.span,
                    what,
                );
            }
            let whole = variables.clone().quantify(&predicate, &ty);
            self.environment.declare(
                method,
                Entity::Method {
                    ty: whole,
                    class: name,
                },
            );

            let special = specials.get(&method.into());
            let default_type =
                special.map_or(ty.clone(), |special| self.convert_signature(&special.ty));
            if let Some(special) = special
                && !is_same_but_for_context(&ty, &default_type)
            {
                let message = format!(
                    "the default signature of `{}` may differ from its type only in the context",
                    method.name
                );
                self.error(special.name.span, message);
            }
            let defined = definitions.contains_key(&method.into());
            if let (Some(special), false) = (special, defined) {
                let message = format!("`{}` has a default signature, but no default", method.name);
                self.error(special.name.span, message);
            }
            let default = defined.then(|| {
                (
                    self.hidden_global(&format!("default${}", method.name)),
                    default_type.close(&bound.variables),
                )
            });
            methods.push(Method {
                name: method,
                ty: ty.close(&bound.variables),
                default,
            });
        }

        let positions = |names: &[Ident]| {
            let position = |name: &Ident| {
                declaration
                    .params
                    .iter()
                    .position(|p| p.name.name == name.name)
            };
            names.iter().filter_map(position).collect()
        };
        let dependencies = class.dependencies.iter();
        let dependencies = dependencies.map(|d| Dependency {
            from: positions(&d.from),
            to: positions(&d.to),
        });
        self.output.push(Declaration::Class(lazyvm_core::Class {
            span: declaration.span,
            class: reference,
            methods: methods.iter().map(|method| method.name).collect(),
        }));
        self.declare_minimal(name, &class.body.sufficient);
        let class = Class {
            reference,
            kind: self.declared_kind(declaration),
            parameters: ParameterNames::of(declaration),
            families: class.families.iter().map(|it| it.name.global()).collect(),
            arity: declaration.params.len() as u32,
            superclasses: bound.close_all(&superclasses),
            dependencies: dependencies.collect(),
        };
        self.environment
            .declare(methods_name(name), Entity::Methods(methods.into()));
        self.environment
            .declare(name, Entity::Class(Rc::new(class)));
    }

    /// This needs the dependencies of every class, and the instances of families.
    pub(super) fn check_method_types(&mut self, class: &ast::ClassDecl) {
        for signature in &class.methods {
            if let Some(Entity::Method { ty, .. }) = self.entity(signature.name.global()) {
                self.check_unambiguous(signature.name.span, &ty);
            }
        }
    }

    /// Each default becomes a function of the class's dictionary.
    pub(super) fn check_default_methods(
        &mut self,
        declaration: &TypeDecl,
        written: &ast::ClassDecl,
    ) {
        let name = declaration.name.global();
        let methods = self.methods(name);
        let pragmas = pragma_table(&written.body.pragmas);
        let defaults: FxHashMap<_, _> = (methods.iter())
            .filter_map(|method| Some((method.name, method.default.as_ref()?)))
            .collect();
        let signatures = by_name(written.methods.iter().chain(&written.default_signatures));
        for binding in written.body.iter() {
            let BindingKind::Function {
                name: method,
                clauses,
            } = &binding.kind
            else {
                continue;
            };
            let Some((global, ty)) = defaults.get(&method.global()) else {
                continue;
            };
            let signature = signatures.get(&method.name);
            let scoped = signature.map_or(Vec::new(), |signature| scoped_variables(&signature.ty));

            let mark = self.open_scope();
            let parameters = self.bound_by(&declaration.params);
            let variables = self.renew(&parameters, &declaration.params).variables;
            let dictionary = self.give(Type::Con(name).apps(variables.clone()));
            let value = self.under_signature(&ty.open(&variables), &scoped, |this, body| {
                this.check_clauses(binding.span, *method, clauses, body)
            });
            self.close_scopes(mark);
            self.finish_declaration();
            let pragmas = pragmas.get(&method.name).copied().unwrap_or_default();
            self.emit_value(
                binding.span,
                *global,
                pragmas,
                value.abstracted(vec![dictionary]),
            );
        }
    }
}

/// In a method's type, the class's variables are the free ones.
fn constrains_only_class_variables(method: &Type) -> bool {
    let Type::Forall(forall) = method else {
        return false;
    };
    forall.context.iter().any(|predicate| {
        predicate.any_variable(|_| true)
            && !predicate.any(&mut |part| matches!(part, Type::Bound { .. }))
    })
}

/// It lets pass what it cannot compare: variables that either type binds, and families.
fn is_same_but_for_context(a: &Type, b: &Type) -> bool {
    match (a, b) {
        (Type::Forall(a), b) | (b, Type::Forall(a)) => is_same_but_for_context(&a.body, b),
        (Type::Call(_), _) | (_, Type::Call(_)) => true,
        (Type::App(a), Type::App(b)) => {
            is_same_but_for_context(&a.0, &b.0) && is_same_but_for_context(&a.1, &b.1)
        }
        (Type::Bound { .. }, Type::Bound { .. }) => true,
        _ => a == b,
    }
}
