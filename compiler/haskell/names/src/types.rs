//! Renames types, and decides where each type variable is bound.

use std::mem;

use lazyvm_syntax::ast::{Fixity, SigType, Type, TypeBinder, TypeKind};
use lazyvm_syntax::{Diagnostic, Extension, Ident, Name, Namespace, known};

use crate::Renamer;
use crate::entity::built_in_fixity;
use crate::fixity::{Chain, Operand, Operator};
use crate::globals::{Unresolved, duplicate, qualifier_of};
use crate::scope::Mark;
use crate::suggest::did_you_mean;

impl Operand for Type {
    fn apply(left: Option<Type>, operator: Operator, right: Type) -> Type {
        let (Some(left), Operator::Binary(name, _)) = (left, operator) else {
            unreachable!("a type has no negation")
        };
        let kind = if name.name.as_local().is_some() {
            TypeKind::Var(name)
        } else {
            TypeKind::Con(name)
        };
        let app = |function: Type, arg: Type| Type {
            span: function.span.to(arg.span),
            kind: TypeKind::App(Box::new(function), Box::new(arg)),
        };
        app(
            app(
                Type {
                    span: name.span,
                    kind,
                },
                left,
            ),
            right,
        )
    }
}

impl Renamer<'_> {
    /// Renames the type of a signature, which quantifies over its free variables unless
    /// it starts with a `forall`.
    pub(crate) fn signature_type(&mut self, signature: &mut SigType) {
        if matches!(signature.ty.kind, TypeKind::Forall(..)) {
            self.ty(&mut signature.ty);
        } else {
            self.scoped(|this| this.bind_implicit(signature));
        }
    }

    /// Renames a type that binds its free variables, and leaves those in scope.
    pub(crate) fn bind_implicit(&mut self, signature: &mut SigType) {
        signature.implicit = self.quantifying(|this| this.ty(&mut signature.ty));
    }

    /// Runs `rename`, binding each free type variable that it meets. Returns those, and leaves them in scope.
    pub(crate) fn quantifying(&mut self, rename: impl FnOnce(&mut Self)) -> Vec<Ident> {
        let outer = self.implicit.replace(Default::default());
        rename(self);
        let mut implicit = mem::replace(&mut self.implicit, outer)
            .expect("set above")
            .into_values()
            .collect::<Vec<_>>();
        implicit.sort_by_key(|variable| variable.local().id);
        implicit
            .iter()
            .for_each(|variable| self.type_variables.push(variable.local(), variable.span));
        implicit
    }

    /// Runs `rename` where the variables of the `forall` of a renamed signature are scoped.
    pub(crate) fn under_signature(
        &mut self,
        signature: Option<&SigType>,
        rename: impl FnOnce(&mut Self),
    ) {
        match signature.map(|signature| &signature.ty.kind) {
            Some(TypeKind::Forall(binders, _)) => self.under_binders(binders, rename),
            _ => rename(self),
        }
    }

    /// Runs `rename` with renamed `binders` in scope, if the module has `ScopedTypeVariables`.
    pub(crate) fn under_binders(&mut self, binders: &[TypeBinder], rename: impl FnOnce(&mut Self)) {
        let (start, outer) = (self.type_variables.mark(), self.capturable.len());
        if self.extensions.has(Extension::ScopedTypeVariables) {
            self.rebind(binders);
            if !self.extensions.named().has(Extension::ScopedTypeVariables) {
                (self.capturable).extend(binders.iter().map(|binder| binder.name.local()));
            }
        }
        rename(self);
        self.capturable.truncate(outer);
        self.type_variables.leave(start);
    }

    /// Brings renamed `binders` into scope again.
    pub(crate) fn rebind(&mut self, binders: &[TypeBinder]) {
        binders.iter().for_each(|binder| {
            self.type_variables
                .push(binder.name.local(), binder.name.span)
        });
    }

    /// Brings new type variables into scope.
    pub(crate) fn bind_type_variables(&mut self, binders: &mut [TypeBinder]) {
        let start = self.type_variables.mark();
        binders
            .iter_mut()
            .for_each(|binder| self.bind_type_variable(binder, start));
    }

    fn bind_type_variable(&mut self, TypeBinder { name, kind, .. }: &mut TypeBinder, start: Mark) {
        if let Some(kind) = kind {
            self.ty(kind);
        }
        if let Some(first) = self.type_variables.get_since(start, name.symbol()) {
            self.errors.push(duplicate(
                "is bound twice in one list of type variables",
                *name,
                first.span,
            ));
        }
        let local = self.supply.fresh(name.symbol());
        self.type_variables.push(local, name.span);
        name.name = local.into();
    }

    pub(crate) fn types(&mut self, types: &mut [Type]) {
        types.iter_mut().for_each(|ty| self.ty(ty));
    }

    pub(crate) fn ty(&mut self, ty: &mut Type) {
        match &mut ty.kind {
            TypeKind::Var(name) => self.type_variable(name),
            TypeKind::Con(name) => drop(self.type_constructor(name)),
            &mut TypeKind::Promoted(mut name) => {
                self.promoted(&mut name);
                ty.kind = TypeKind::Con(name);
            }
            TypeKind::App(left, right)
            | TypeKind::KindApp(left, right)
            | TypeKind::Fun(left, right) => {
                self.ty(left);
                self.ty(right);
            }
            TypeKind::Tuple(items) | TypeKind::UnboxedTuple(items) => self.types(items),
            TypeKind::Forall(binders, body) => self.scoped(|this| {
                this.bind_type_variables(binders);
                this.ty(body);
            }),
            TypeKind::Qualified(context, body) => {
                self.types(context);
                self.ty(body);
            }
            TypeKind::Annotated(inner, kind) => {
                // A variable must be quantified after those of its kind.
                self.ty(kind);
                self.ty(inner);
            }
            TypeKind::Wildcard => {}
            TypeKind::Splice(splice) => ty.kind = self.type_splice((**splice).clone()),
            TypeKind::Infix(..) => {
                let TypeKind::Infix(first, rest) = mem::replace(&mut ty.kind, TypeKind::Wildcard)
                else {
                    return;
                };
                ty.kind = self.type_chain(*first, rest).kind;
            }
        }
    }

    fn type_chain(&mut self, mut first: Type, rest: Vec<(Type, Type)>) -> Type {
        let mut chain = Chain::new();
        self.ty(&mut first);
        chain.operand(first);
        for (operator, mut operand) in rest {
            let (TypeKind::Var(mut name) | TypeKind::Con(mut name) | TypeKind::Promoted(mut name)) =
                operator.kind
            else {
                unreachable!("an operator is a name")
            };
            let fixity = if matches!(operator.kind, TypeKind::Con(_)) {
                self.type_constructor(&mut name)
            } else if matches!(operator.kind, TypeKind::Promoted(_)) {
                self.promoted(&mut name)
            } else {
                self.type_variable(&mut name);
                Fixity::default()
            };
            chain.operator(Operator::Binary(name, fixity));
            self.ty(&mut operand);
            chain.operand(operand);
        }
        chain.finish(&mut self.errors).0
    }

    fn type_constructor(&mut self, name: &mut Ident) -> Fixity {
        match name.name {
            Name::Global(built_in) => built_in_fixity(built_in),
            _ if let Some(built_in) = self.record_type(name.name) => {
                name.name = built_in;
                Fixity::default()
            }
            _ if self.extensions.has(Extension::DataKinds) && self.is_only_a_value(*name) => {
                self.promoted(name)
            }
            _ => self
                .global(Namespace::Type, name)
                .map(|entity| entity.fixity)
                .unwrap_or_default(),
        }
    }

    fn is_only_a_value(&mut self, name: Ident) -> bool {
        let mut resolve =
            |namespace| (self.globals).resolve(qualifier_of(name.name), (namespace, name.symbol()));
        matches!(resolve(Namespace::Type), Err(Unresolved::Unknown))
            && name.symbol().is_constructor()
            && resolve(Namespace::Value).is_ok()
    }

    /// Resolves a data constructor that is used as a type, which depends on its own type.
    fn promoted(&mut self, name: &mut Ident) -> Fixity {
        if let Name::Global(built_in) = name.name {
            return built_in_fixity(built_in);
        }
        let Some(entity) = self.lookup(Namespace::Value, *name) else {
            return Fixity::default();
        };
        name.name = entity.name.into();
        let own = entity.parent.filter(|it| it.module == self.globals.home);
        self.type_uses.extend(own.map(|parent| parent.name));
        entity.fixity
    }

    /// `TaggedRecords` gives a meaning to `Rec` and `Row`, unless the module has one for them.
    fn record_type(&self, name: Name) -> Option<Name> {
        let mut built_in = [known::REC, known::ROW_KIND].into_iter();
        let meant = built_in.find(|it| name == Name::unqualified(it.name))?;
        let key = (Namespace::Type, meant.name);
        (self.extensions.has(Extension::TaggedRecords)
            && self.globals.meanings(None, key).is_empty())
        .then_some(meant.into())
    }

    pub(crate) fn type_variable(&mut self, name: &mut Ident) {
        let symbol = name.symbol();
        if let Some(&entry) = self.type_variables.get(symbol) {
            self.check_type_stage(*name, entry);
            self.captures |= self.capturable.contains(&entry.local);
            name.name = entry.local.into();
        } else if let Some(implicit) = &mut self.implicit {
            name.name = implicit
                .entry(symbol)
                .or_insert_with(|| Ident::new(self.supply.fresh(symbol), name.span))
                .name;
        } else {
            let mut error =
                Diagnostic::error(name.span, format!("type variable `{name}` is not in scope"));
            if self.worth_advice() {
                error
                    .notes
                    .extend(did_you_mean(symbol, self.type_variables.names()));
            }
            self.errors.push(error);
        }
    }
}
