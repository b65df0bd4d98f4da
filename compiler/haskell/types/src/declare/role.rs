//! Infers roles: how `coerce` may change each parameter of a data type.
//!
//! Every parameter starts as phantom, or as its annotation says, and is raised to what its uses
//! ask for until none changes. The types of a group may use each other, so they go together.

use crate::checker::Checker;
use crate::interface::{Data, Entity};
use crate::kind::split_kind;
use crate::report::plural;
use crate::ty::Type;
use lazyvm_syntax::ast::{Role, TypeDecl, TypeDeclKind};
use lazyvm_syntax::{Extension, GlobalName, known};
use std::rc::Rc;

impl Checker<'_> {
    pub fn role(&mut self, name: GlobalName, position: usize) -> Role {
        match self.data(name) {
            Some(data) if !data.is_family && name != known::EQUALITY => data
                .roles
                .get(position)
                .copied()
                .unwrap_or(Role::Representational),
            _ => Role::Nominal,
        }
    }

    /// In a module that `has_foreign` imports, a type without constructors may yet have values.
    pub(super) fn infer_roles(&mut self, group: &[TypeDecl], has_foreign: bool) {
        let mut members = Vec::new();
        for declaration in group {
            let name = declaration.name.global();
            let written = declaration.roles.as_ref();
            let (TypeDeclKind::Data(_), Some(data)) = (&declaration.kind, self.data(name)) else {
                match (written, &declaration.kind) {
                    (None, _) => {}
                    (Some((span, roles)), TypeDeclKind::Class(_)) => {
                        if roles.iter().flatten().any(|&role| role != Role::Nominal) {
                            let what = "a parameter of a class that is not nominal";
                            self.require(Extension::IncoherentInstances, *span, what);
                        }
                    }
                    (Some((span, _)), _) => {
                        let message = "only a data type or a class can have roles";
                        self.error(*span, message.to_owned());
                    }
                }
                continue;
            };
            let count = split_kind(&data.kind).0.len();
            let least = if has_foreign && data.constructors.is_empty() {
                Role::Representational
            } else {
                Role::Phantom
            };
            let roles = match written {
                Some((span, roles)) if roles.len() != count => {
                    let message = format!("`{}` needs {}", name.name, plural(count, "role"));
                    return self.error(*span, message);
                }
                Some((_, roles)) => roles.iter().map(|role| role.unwrap_or(least)).collect(),
                None => vec![least; count],
            };
            if count > 0 {
                self.set_roles(name, &data, roles);
                members.push(declaration);
            }
        }
        while members
            .iter()
            .filter(|it| self.raise_roles(it.name.global()))
            .count()
            > 0
        {}
        for declaration in members {
            let Some((span, written)) = &declaration.roles else {
                continue;
            };
            for (position, written) in written.iter().enumerate() {
                let needed = self.role(declaration.name.global(), position);
                if written.is_some_and(|role| role < needed) {
                    let needed = format!("{needed:?}").to_lowercase();
                    self.error(
                        *span,
                        format!(
                            "parameter {} of `{}` must be {needed}",
                            position + 1,
                            declaration.name
                        ),
                    );
                }
            }
        }
    }

    fn set_roles(&mut self, name: GlobalName, data: &Data, roles: Vec<Role>) {
        let data = Data {
            roles,
            ..data.clone()
        };
        self.environment.declare(name, Entity::Data(Rc::new(data)));
    }

    /// Returns whether any changed.
    fn raise_roles(&mut self, name: GlobalName) -> bool {
        let Some(data) = self.data(name) else {
            return false;
        };
        let mut roles = data.roles.clone();
        for constructor in self.constructors(&data.constructors) {
            let variables = self.flexible_variables(&constructor.ty.binders);
            let (fields, result) = constructor.signature(&variables);
            let parameters = result.arguments();
            let mut raise = |variable: &Type, role: Role| {
                let positions = parameters
                    .iter()
                    .zip(&mut roles)
                    .filter(|(it, _)| *it == variable);
                positions.for_each(|(_, old)| *old = role.max(*old));
            };
            for (index, parameter) in parameters.iter().enumerate() {
                if parameter.variable().is_none() || parameters[..index].contains(parameter) {
                    raise(parameter, Role::Nominal);
                    self.visit_uses(parameter, Role::Nominal, &mut raise);
                }
            }
            let context = constructor.ty.context.iter().map(|ty| ty.open(&variables));
            for ty in context.chain(fields) {
                self.visit_uses(&ty, Role::Representational, &mut raise);
            }
        }
        let changed = roles != data.roles;
        if changed {
            self.set_roles(name, &data, roles);
        }
        changed
    }

    /// Tells `raise` what each variable needs, if `ty` needs `role`.
    fn visit_uses(&mut self, ty: &Type, role: Role, raise: &mut impl FnMut(&Type, Role)) {
        match (role, ty.head()) {
            _ if role == Role::Phantom || !ty.has_own_variable() => {}
            (Role::Nominal, _) | (_, Type::Call(_)) => {
                ty.each_variable(|variable| raise(&Type::Var(variable.clone()), Role::Nominal))
            }
            (_, Type::Forall(forall)) => (forall.context.iter().chain([&forall.body]))
                .for_each(|it| self.visit_uses(it, role, raise)),
            (_, head) => {
                if let Type::Var(_) = head {
                    raise(&head, role);
                }
                for (position, argument) in ty.arguments().iter().enumerate() {
                    let role = head
                        .head_name()
                        .map_or(Role::Nominal, |name| self.role(name, position));
                    self.visit_uses(argument, role, raise);
                }
            }
        }
    }
}
