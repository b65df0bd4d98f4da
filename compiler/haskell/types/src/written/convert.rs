//! Turns a well-kinded written type into a [`Type`], expanding synonyms.

use crate::checker::Checker;
use crate::interface::Entity;
use crate::kind::{projection, result_argument};
use crate::limit::Walk;
use crate::report::plural;
use crate::tagged::pattern_of;
use crate::ty::{Forall, Type, TypeBinder};
use lazyvm_syntax::ast::{self, TypeKind, Visibility};
use lazyvm_syntax::{Extension, GlobalName, Ident, Span, Symbol, known};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Variables that are about to be quantified.
#[derive(Clone, Default)]
pub struct Bound {
    pub variables: Vec<Type>,
    names: Vec<(Symbol, Visibility)>,
}

impl Bound {
    /// `forall` these variables. It is just `body` if there is nothing to bind or require.
    pub fn quantify(self, context: &[Type], body: &Type) -> Type {
        if self.variables.is_empty() && context.is_empty() {
            return body.clone();
        }
        Type::Forall(self.forall(context, body))
    }

    pub fn forall(self, context: &[Type], body: &Type) -> Rc<Forall> {
        let (context, body) = (self.close_all(context), body.close(&self.variables));
        Rc::new(Forall {
            binders: self.binders(),
            context,
            body,
        })
    }

    pub fn close_all(&self, types: &[Type]) -> Vec<Type> {
        types.iter().map(|ty| ty.close(&self.variables)).collect()
    }

    /// See Note [Kinds] for the hidden variables of their kinds.
    pub fn binders(&self) -> Vec<TypeBinder> {
        let mut hidden = Vec::new();
        let mut hide = |id, depth| {
            let position = hidden
                .iter()
                .position(|&other| other == id)
                .unwrap_or_else(|| {
                    hidden.push(id);
                    hidden.len() - 1
                });
            Type::Bound {
                depth,
                index: (self.variables.len() + position) as u32,
            }
        };
        let binder = |(index, (ty, &(name, visibility))): (usize, (&Type, _))| {
            let kind = match ty {
                Type::Var(variable) => variable.kind.get().map(Type::resolved),
                _ => None,
            };
            let kind = match kind {
                Some(Type::Star) => Type::Star,
                Some(kind) => (kind.close(&self.variables))
                    .replace_variables(|it, depth| Some(hide(Ok(it.id), depth))),
                None => hide(Err(index), 0),
            };
            TypeBinder {
                name,
                visibility,
                kind,
            }
        };
        self.variables
            .iter()
            .zip(&self.names)
            .enumerate()
            .map(binder)
            .collect()
    }

    pub fn push(&mut self, variable: Type, visibility: Visibility) {
        let name = if let Type::Var(it) = &variable {
            it.name
        } else {
            known::sym::ELEMENT
        };
        self.names.push((name, visibility));
        self.variables.push(variable);
    }

    pub fn extend(&mut self, more: Bound) {
        self.variables.extend(more.variables);
        self.names.extend(more.names);
    }

    /// With each solved variable replaced by its solution, or left out if that is no variable.
    pub fn resolved(mut self) -> Bound {
        (self.variables.iter_mut()).for_each(|ty| *ty = ty.resolved());
        self.partition(|ty| matches!(ty, Type::Var(_))).0
    }

    /// Those for which `test` holds, and the others.
    pub fn partition(self, mut test: impl FnMut(&Type) -> bool) -> (Bound, Bound) {
        let (mut passed, mut failed) = (Bound::default(), Bound::default());
        for (variable, name) in self.variables.into_iter().zip(self.names) {
            let side = if test(&variable) {
                &mut passed
            } else {
                &mut failed
            };
            side.variables.push(variable);
            side.names.push(name);
        }
        (passed, failed)
    }

    /// Variables that inference made, which no type application can name.
    pub fn inferred(variables: Vec<Type>) -> Bound {
        let mut bound = Bound::default();
        variables
            .into_iter()
            .for_each(|it| bound.push(it, Visibility::Inferred));
        bound
    }

    /// The kind of each variable that is not simply `Type`, with the variable.
    pub fn kinded(&self) -> impl Iterator<Item = (&Type, &Type)> {
        self.variables
            .iter()
            .filter_map(|ty| match ty {
                Type::Var(variable) => Some((ty, variable.kind.get()?)),
                _ => None,
            })
            .filter(|(_, kind)| !matches!(kind.resolved(), Type::Star))
    }

    /// How to compute `wanted` from the kind of one of these, if any mentions it.
    pub fn projection_of(&self, wanted: &Type) -> Option<Type> {
        let kind_of = |ty: &Type| Type::call(known::KIND_OF, vec![ty.clone()]);
        self.kinded()
            .find_map(|(ty, kind)| projection(kind_of(ty), kind, wanted))
    }
}

impl Checker<'_> {
    /// The variables that checking kinds has made for these names.
    pub fn bound_variables(&mut self, names: impl IntoIterator<Item = Ident>) -> Bound {
        let mut bound = Bound::default();
        for name in names {
            bound.push(
                self.type_variables[&name.local().id].clone(),
                Visibility::Specified,
            );
        }
        bound
    }

    pub fn bound_by(&mut self, binders: &[ast::TypeBinder]) -> Bound {
        let mut bound = Bound::default();
        for binder in binders {
            bound.push(
                self.type_variables[&binder.name.local().id].clone(),
                binder.visibility,
            );
        }
        bound
    }

    /// New variables like those of `bound`, of which `names` are the first.
    pub fn renew(&mut self, bound: &Bound, names: &[ast::TypeBinder]) -> Bound {
        let variables = self.rigid_variables(&bound.binders());
        self.alias_type_variables(names.iter().map(|it| it.name), &variables);
        Bound {
            variables,
            names: bound.names.clone(),
        }
    }

    /// Makes written variables stand for `types`.
    pub fn alias_type_variables(&mut self, names: impl IntoIterator<Item = Ident>, types: &[Type]) {
        let ids = names.into_iter().map(|name| name.local().id);
        self.type_variables.extend(ids.zip(types.iter().cloned()));
    }

    pub fn convert_signature(&mut self, signature: &ast::SigType) -> Type {
        let bound = self.bound_variables(signature.implicit.iter().copied());
        self.convert_under(bound, &signature.ty)
    }

    fn convert_under(&mut self, bound: Bound, ty: &ast::Type) -> Type {
        let (context, body) = peel_context(ty);
        let outer = (!self.kinds.results.is_empty()).then(|| self.kinds.enclosing.clone());
        if outer.is_some() {
            self.kinds.enclosing.extend(bound.clone());
        }
        let (mut context, body) = (self.convert_context(context), self.convert(body));
        if let Some(outer) = outer {
            self.kinds.enclosing = outer;
        }
        // See Note [Kinds].
        if !self.kinds.in_progress && bound.kinded().any(|(_, kind)| kind.has_own_variable()) {
            let mut named = Vec::new();
            for (_, kind) in bound.kinded() {
                kind.each_variable(|it| {
                    let variable = Type::Var(it.clone());
                    named.extend(
                        (it.kind.get().is_some() && !named.contains(&variable)).then_some(variable),
                    );
                });
            }
            for variable in &named {
                if let Some(path) = bound.projection_of(variable)
                    && context
                        .iter()
                        .chain([&body])
                        .any(|ty| ty.any(&mut |part| part == variable))
                {
                    context.push(Type::equality(path, variable.clone()));
                }
            }
        }
        bound.quantify(&context, &body)
    }

    pub fn convert(&mut self, ty: &ast::Type) -> Type {
        self.place = ty.span;
        match &ty.kind {
            TypeKind::Var(name) => match self.type_variables.get(&name.local().id) {
                Some(ty) => ty.clone(),
                None => self.fresh_type(),
            },
            TypeKind::Con(_) | TypeKind::App(..) | TypeKind::KindApp(..) => {
                self.convert_application(ty)
            }
            TypeKind::Fun(from, to) => Type::function(self.convert(from), self.convert(to)),
            TypeKind::Tuple(parts) => Type::tuple(self.convert_all(parts)),
            TypeKind::UnboxedTuple(parts) => Type::unboxed_tuple(self.convert_all(parts)),
            TypeKind::Forall(binders, body) => {
                let bound = self.bound_by(binders);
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
            TypeKind::Infix(..) | TypeKind::Splice(_) | TypeKind::Promoted(_) => {
                unreachable!("the renamer resolves these")
            }
        }
    }

    pub fn convert_all(&mut self, types: &[ast::Type]) -> Vec<Type> {
        types.iter().map(|ty| self.convert(ty)).collect()
    }

    fn convert_application(&mut self, ty: &ast::Type) -> Type {
        let (head, arguments) = ty.spine();
        let is_liberal = self.has(Extension::LiberalTypeSynonyms)
            && matches!(head.kind, TypeKind::Con(name) if self.is_synonym(name.global()));
        let convert = |ty: &ast::Type| match ty.spine() {
            // The expansion may supply the rest of a synonym's arguments.
            (
                &ast::Type {
                    kind: TypeKind::Con(name),
                    ..
                },
                arguments,
            ) if is_liberal && self.is_synonym(name.global()) => {
                Type::Con(name.global()).apps(arguments.into_iter().map(|ty| self.convert(ty)))
            }
            _ => self.convert(ty),
        };
        let mut arguments: Vec<_> = arguments.into_iter().map(convert).collect();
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
        let expanded = self.saturate(ty.span, head.span, name.global(), arguments);
        match is_liberal {
            true => self.expand_synonyms(ty.span, &expanded, &mut Walk::default()),
            false => expanded,
        }
    }

    fn is_synonym(&mut self, name: GlobalName) -> bool {
        matches!(self.entity(name), Some(Entity::Synonym(_)))
    }

    /// Expands a synonym, and makes a call of a family. `head` is where `name` is written.
    fn saturate(
        &mut self,
        span: Span,
        head: Span,
        name: GlobalName,
        mut arguments: Vec<Type>,
    ) -> Type {
        let (what, arity, body) = match self.entity(name) {
            Some(Entity::Synonym(synonym)) => (
                "synonym",
                synonym.arity as usize,
                Some(synonym.body.clone()),
            ),
            Some(Entity::Family(family)) => ("family", family.arity as usize, None),
            _ => return Type::con(name).apps(arguments),
        };
        if arguments.len() < arity {
            let (needed, given) = (plural(arity, "argument"), arguments.len());
            self.error(
                span,
                format!(
                    "the type {what} `{}` needs {needed}, but has {given}",
                    name.name
                ),
            );
            return Type::Star;
        }
        let rest = arguments.split_off(arity);
        match body {
            Some(body) => body.open(&arguments),
            None => {
                if self.indexed_arity(name).is_some() {
                    let kind = self.kinds.results.get(&head.start);
                    let kind = kind.map_or(Type::Star, |kind| self.in_terms_of_scope(kind));
                    arguments.push(result_argument(kind));
                }
                Type::call(name, arguments)
            }
        }
        .apps(rest)
    }

    /// `kind`, with each variable that is not in scope computed from the kind of one that is.
    /// If nothing determines it, it becomes a kind that no equation names.
    fn in_terms_of_scope(&self, kind: &Type) -> Type {
        let enclosing = &self.kinds.enclosing;
        let unknown = GlobalName::ty(known::module::PRIM, known::sym::KIND_VARIABLE);
        let mut outside = FxHashMap::default();
        kind.each_variable(|variable| {
            let ty = Type::Var(variable.clone());
            let mut in_scope = (enclosing.variables.iter()).chain(self.type_variables.values());
            if !self.kinds.in_progress && !in_scope.any(|it| *it == ty) {
                let path = enclosing.projection_of(&ty);
                outside.insert(variable.id, path.unwrap_or(Type::Con(unknown)));
            }
        });
        kind.replace_variables(|variable, _| outside.get(&variable.id).cloned())
    }

    fn expand_synonyms(&mut self, span: Span, ty: &Type, walk: &mut Walk) -> Type {
        walk.step();
        if let Some(name) = ty.head_name()
            && self.is_synonym(name)
        {
            let expanded = self.saturate(span, span, name, ty.arguments());
            return self.expand_synonyms(span, &expanded, walk);
        }
        let mut inside = |part: &Type| Some(self.expand_synonyms(span, part, walk));
        let changed = match ty {
            Type::App(app) => app.map(inside),
            Type::Call(call) => call.map(inside),
            Type::Forall(forall) => Some(Type::Forall(Rc::new(Forall {
                binders: forall.binders.clone(),
                context: forall.context.iter().filter_map(&mut inside).collect(),
                body: self.expand_synonyms(span, &forall.body, walk),
            }))),
            _ => None,
        };
        changed.unwrap_or_else(|| ty.clone())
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
