//! Turns a well-kinded written type into a [`Type`], expanding synonyms.

use crate::checker::Checker;
use crate::interface::Entity;
use crate::report::plural;
use crate::tagged::pattern_of;
use crate::ty::{Forall, Rigidity, Type, TypeBinder};
use lazyvm_syntax::ast::{self, TypeKind};
use lazyvm_syntax::{Extension, Ident, known};
use std::rc::Rc;

/// Written type variables, as rigid variables and as the binders that close over those.
#[derive(Clone, Default)]
pub struct Bound {
    pub variables: Vec<Type>,
    pub binders: Vec<TypeBinder>,
}

impl Bound {
    /// `forall` these variables. It is just `body` if there is nothing to bind or require.
    pub fn quantify(self, context: &[Type], body: &Type) -> Type {
        if self.binders.is_empty() && context.is_empty() {
            return body.clone();
        }
        Type::Forall(self.forall(context, body))
    }

    pub fn forall(self, context: &[Type], body: &Type) -> Rc<Forall> {
        let (context, body) = (self.close_all(context), body.close(&self.variables));
        Rc::new(Forall {
            binders: self.binders,
            context,
            body,
        })
    }

    pub fn close_all(&self, types: &[Type]) -> Vec<Type> {
        types.iter().map(|ty| ty.close(&self.variables)).collect()
    }

    pub fn extend(&mut self, more: Bound) {
        self.variables.extend(more.variables);
        self.binders.extend(more.binders);
    }

    /// Variables that inference made, which no type application can name.
    pub fn inferred(variables: Vec<Type>) -> Bound {
        let names = variables
            .iter()
            .filter_map(Type::variable)
            .map(|variable| variable.name);
        Bound {
            binders: names.map(|name| TypeBinder { name, kind: None }).collect(),
            variables,
        }
    }
}

impl Checker<'_> {
    /// Brings written variables, whose kinds have settled, into scope as rigid ones.
    pub fn bind_type_variables(&mut self, names: impl IntoIterator<Item = Ident>) -> Bound {
        let mut bound = Bound::default();
        for name in names {
            let variable = self.new_variable(name.symbol(), Rigidity::Universal);
            self.type_variables
                .insert(name.local().id, variable.clone());
            bound.variables.push(variable);
            let kind = Some(self.settled_kind(name.name));
            bound.binders.push(TypeBinder {
                name: name.symbol(),
                kind,
            });
        }
        bound
    }

    pub fn bind_type_binders(&mut self, binders: &[ast::TypeBinder]) -> Bound {
        self.bind_type_variables(binders.iter().map(|binder| binder.name))
    }

    /// Makes written variables stand for `types`.
    pub fn alias_type_variables(&mut self, names: impl IntoIterator<Item = Ident>, types: &[Type]) {
        let ids = names.into_iter().map(|name| name.local().id);
        self.type_variables.extend(ids.zip(types.iter().cloned()));
    }

    pub fn convert_signature(&mut self, signature: &ast::SigType) -> Type {
        let bound = self.bind_type_variables(signature.implicit.iter().copied());
        self.convert_under(bound, &signature.ty)
    }

    fn convert_under(&mut self, bound: Bound, ty: &ast::Type) -> Type {
        let (context, body) = peel_context(ty);
        let context = self.convert_context(context);
        bound.quantify(&context, &self.convert(body))
    }

    pub fn convert(&mut self, ty: &ast::Type) -> Type {
        self.place = ty.span;
        match &ty.kind {
            TypeKind::Var(name) => match self.type_variables.get(&name.local().id) {
                Some(ty) => ty.clone(),
                None => self.fresh_type(),
            },
            TypeKind::Con(_) | TypeKind::App(..) => self.convert_application(ty),
            TypeKind::Fun(from, to) => Type::function(self.convert(from), self.convert(to)),
            TypeKind::Tuple(parts) => Type::tuple(self.convert_all(parts)),
            TypeKind::UnboxedTuple(parts) => Type::unboxed_tuple(self.convert_all(parts)),
            TypeKind::Forall(binders, body) => {
                let bound = self.bind_type_binders(binders);
                self.convert_under(bound, body)
            }
            TypeKind::Qualified(..) => self.convert_under(Bound::default(), ty),
            TypeKind::Annotated(inner, _) => self.convert(inner),
            TypeKind::Wildcard => {
                if !self.wildcards_allowed {
                    let message = if self.has(Extension::PartialTypeSignatures) {
                        "a wildcard is allowed only in a type application or the signature of a binding"
                    } else {
                        "a wildcard in a signature needs {-# LANGUAGE PartialTypeSignatures #-}"
                    };
                    self.error(ty.span, message.to_owned());
                }
                self.fresh_type()
            }
            TypeKind::Infix(..) => unreachable!("the renamer resolves operators"),
        }
    }

    pub fn convert_all(&mut self, types: &[ast::Type]) -> Vec<Type> {
        types.iter().map(|ty| self.convert(ty)).collect()
    }

    fn convert_application(&mut self, ty: &ast::Type) -> Type {
        let (head, arguments) = ty.spine();
        let mut arguments: Vec<_> = arguments.into_iter().map(|ty| self.convert(ty)).collect();
        let TypeKind::Con(name) = head.kind else {
            return self.convert(head).apps(arguments);
        };
        if let (known::PATTERNED_ROW, [Type::Forall(pattern), _]) = (name.global(), &arguments[..])
        {
            let variables = self.rigid_variables(&pattern.binders);
            let pattern = pattern.body.open(&variables);
            self.check_monotype(ty.span, &pattern);
            arguments[0] = pattern_of(&pattern);
        }
        let Some(Entity::Synonym(synonym)) = self.entity(name.global()) else {
            return Type::con(name.global()).apps(arguments);
        };
        let arity = synonym.arity as usize;
        if arguments.len() < arity {
            let (needed, given) = (plural(arity, "argument"), arguments.len());
            let message = format!("the type synonym `{name}` needs {needed}, but has {given}");
            self.error(ty.span, message);
            return Type::con(name.global());
        }
        let rest = arguments.split_off(arity);
        synonym.body.open(&arguments).apps(rest)
    }

    /// The predicates of a context, with tuples flattened.
    pub fn convert_context(&mut self, context: &[ast::Type]) -> Vec<Type> {
        self.convert_predicates(context, false)
    }

    /// If `any_form`, the predicates need no extension, whatever their arguments.
    pub fn convert_predicates(&mut self, context: &[ast::Type], any_form: bool) -> Vec<Type> {
        let mut predicates = Vec::new();
        for written in context {
            let predicate = self.convert(written);
            if let TypeKind::Con(name) = written.spine().0.kind
                && predicate.head_name() == Some(name.global())
                && !any_form
            {
                self.check_predicate_form(written.span, &predicate);
            } else if let Type::Var(_) = predicate.head() {
                let what = "a constraint headed by a type variable";
                self.require(Extension::ConstraintKinds, written.span, what);
            }
            flatten(predicate, &mut predicates);
        }
        predicates
    }
}

fn flatten(predicate: Type, predicates: &mut Vec<Type>) {
    match predicate.head_name().and_then(known::tuple_arity) {
        Some(_) => predicate
            .arguments()
            .into_iter()
            .for_each(|part| flatten(part, predicates)),
        None => predicates.push(predicate),
    }
}

pub fn peel_forall(ty: &ast::Type) -> (&[ast::TypeBinder], &ast::Type) {
    match &ty.kind {
        TypeKind::Forall(binders, body) => (binders, body),
        _ => (&[], ty),
    }
}

pub fn peel_context(ty: &ast::Type) -> (&[ast::Type], &ast::Type) {
    match &ty.kind {
        TypeKind::Qualified(context, body) => (context, body),
        _ => (&[], ty),
    }
}

/// The variables of a signature's outer binders, in their order.
pub fn scoped_variables(signature: &ast::SigType) -> Vec<Ident> {
    let explicit = peel_forall(&signature.ty)
        .0
        .iter()
        .map(|binder| binder.name);
    signature.implicit.iter().copied().chain(explicit).collect()
}
