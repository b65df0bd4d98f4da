//! The kinds of a group of mutually recursive declarations.
//!
//! A declaration is polymorphic from the start in the kind variables that it names, and in all of
//! them if it has a signature. What is inferred is shared by the whole group, and generalised last.

use crate::checker::Checker;
use crate::kind::{CONSTRAINT, split_kind};
use crate::ty::{Rigidity, Type};
use crate::written::Bound;
use lazyvm_syntax::ast::{self, TypeDecl, TypeDeclKind, TypeKind, Visibility};
use lazyvm_syntax::known;
use rustc_hash::FxHashSet;

impl Checker<'_> {
    pub(super) fn infer_group_kinds(&mut self, group: &[TypeDecl]) {
        let mut results = Vec::new();
        for declaration in group {
            let mut shared = FxHashSet::default();
            for member in declaration.with_families() {
                results.push(self.declare_head(member, &shared));
                shared.extend(declaration.params.iter().map(|it| it.name.name));
            }
        }
        let all = || group.iter().flat_map(TypeDecl::with_families);
        for (declaration, result) in all().zip(&results) {
            self.check_body_kinds(declaration, result);
        }
        self.settle_kinds();
        for declaration in all() {
            let name = declaration.name.global();
            let kind = self.about_kinds(|this| generalised(&this.kinds.declared[&name], |_| true));
            self.kinds.declared.insert(name, kind);
        }
    }

    /// Returns the kind of the result. The variables of a class are `shared` with its families.
    fn declare_head(
        &mut self,
        declaration: &TypeDecl,
        shared: &FxHashSet<lazyvm_syntax::Name>,
    ) -> Type {
        let signature = declaration
            .signature
            .as_ref()
            .and_then(|it| self.kind_signature(it));
        let named = Vec::from_iter(declaration.kind_variables.iter().map(|it| it.name));
        let rigidity = if signature.is_some() {
            Rigidity::Flexible
        } else {
            Rigidity::Universal
        };
        self.declare_type_variables(&named, rigidity);
        let is_open =
            matches!(&declaration.kind, TypeDeclKind::Family(it) if it.equations.is_none());
        let unwritten = |this: &mut Self| match is_open && signature.is_none() {
            true => Type::Star,
            false => this.fresh_kind(),
        };
        let mut parameters = Vec::new();
        for binder in &declaration.params {
            let written = binder.kind.as_ref().map(|kind| self.head_kind(kind));
            if !shared.contains(&binder.name.name) {
                let kind = written.clone().unwrap_or_else(|| unwritten(self));
                self.declare_type_variable(binder.name, kind, Rigidity::Universal);
            }
            let variable = self.type_variables[&binder.name.local().id].clone();
            let kind = own_kind(&variable);
            if let Some(written) = written.filter(|it| !self.unify_kinds(&kind, it)) {
                self.report_kind(binder.name.span, &kind, &written);
            }
            parameters.push(variable);
        }
        let result = match &declaration.kind {
            TypeDeclKind::Data(ast::DataDecl {
                result_kind: Some(kind),
                ..
            })
            | TypeDeclKind::Family(ast::FamilyDecl {
                result_kind: Some(kind),
                ..
            }) => self.head_kind(kind),
            TypeDeclKind::Synonym(ast::Type {
                kind: TypeKind::Annotated(_, kind),
                ..
            }) => self.kind(kind),
            TypeDeclKind::Data(_) if signature.is_none() => Type::Star,
            TypeDeclKind::Class(_) => CONSTRAINT,
            _ => unwritten(self),
        };
        self.kinds.unsettled.push(result.clone());
        let kind = match signature {
            Some(signature) => {
                self.apply_signature(declaration, &signature, &parameters, &result);
                signature
            }
            None => {
                let whole = parameters.iter().rfold(result.clone(), |rest, parameter| {
                    if !rest.any(&mut |part| part == parameter) {
                        return Type::function(own_kind(parameter), rest);
                    }
                    let mut bound = Bound::default();
                    bound.push(parameter.clone(), Visibility::Required);
                    bound.quantify(&[], &rest)
                });
                generalised(&whole, |rigidity| rigidity == Rigidity::Universal)
            }
        };
        // A family with one equation has nothing to tell apart, and nor has a built-in one.
        if let TypeDeclKind::Family(family) = &declaration.kind
            && !family.is_data
            && family.equations.as_ref().is_none_or(|all| all.len() > 1)
            && self.module != known::module::PRIM
            && self.has_free_result(&kind, parameters.len())
        {
            (self.kinds.indexed).insert(declaration.name.global(), parameters.len());
        }
        self.kinds.declared.insert(declaration.name.global(), kind);
        result
    }

    fn head_kind(&mut self, written: &ast::Type) -> Type {
        if let TypeKind::Wildcard = written.kind {
            let message = "the head of a declaration cannot have a wildcard";
            self.error(written.span, message.to_owned());
        }
        self.kind(written)
    }

    fn kind_signature(&mut self, signature: &ast::SigType) -> Option<Type> {
        // The rest of the group is not finished.
        let others = std::mem::take(&mut self.kinds.unsettled);
        let checked = self.attempt(|this| this.check_signature_kind(signature, &Type::Star));
        self.settle_kinds();
        self.kinds.unsettled = others;
        checked?;
        self.about_kinds(|this| this.attempt(|this| this.convert_signature(signature)))
    }

    /// Gives the parameters and the result the kinds that `signature` has for them.
    fn apply_signature(
        &mut self,
        declaration: &TypeDecl,
        signature: &Type,
        parameters: &[Type],
        result: &Type,
    ) {
        let (mut kind, mut rest) = (signature.clone(), parameters);
        let fits = loop {
            if let Type::Forall(forall) = kind.resolved() {
                let types = match forall.binders.first().map(|it| it.visibility) {
                    Some(Visibility::Required) => match rest.split_off(..forall.binders.len()) {
                        Some(given) => given.to_vec(),
                        None => break self.unify_kinds(result, &kind) || rest.is_empty(),
                    },
                    _ => self.rigid_variables(&forall.binders),
                };
                kind = forall.body.open(&types);
                continue;
            }
            match (rest.split_off_first(), kind.as_function()) {
                (None, _) => break self.unify_kinds(result, &kind),
                (Some(parameter), Some((expected, more)))
                    if self.unify_kinds(&own_kind(parameter), &expected) =>
                {
                    kind = more
                }
                _ => break false,
            }
        };
        if !fits {
            let name = declaration.name;
            self.error(
                name.span,
                format!("the declaration of `{name}` does not fit its kind `{signature}`"),
            );
        }
    }

    fn check_body_kinds(&mut self, declaration: &TypeDecl, result: &Type) {
        match &declaration.kind {
            TypeDeclKind::Synonym(body) => self.check_kind(body, result),
            TypeDeclKind::Data(data) => {
                self.check_data_result(declaration.name.span, result);
                self.check_data_kinds(data);
            }
            TypeDeclKind::Class(class) => {
                self.check_context_kinds(&class.superclasses);
                for signature in class.methods.iter().chain(&class.default_signatures) {
                    self.check_signature_kind(&signature.ty, &Type::Star);
                }
                (class.family_defaults.iter()).for_each(|it| self.check_equation_kinds(it));
            }
            TypeDeclKind::Family(family) => {
                (family.equations.iter().flatten()).for_each(|it| self.check_equation_kinds(it))
            }
        }
    }

    pub(super) fn check_data_result(&mut self, span: lazyvm_syntax::Span, result: &Type) {
        let last = split_kind(result).1;
        if !matches!(last, Type::Bound { .. }) && !self.unify_kinds(&last, &Type::Star) {
            self.error(
                span,
                "the kind of a data type must end in `Type`".to_owned(),
            );
        }
    }

    pub(super) fn check_data_kinds(&mut self, data: &ast::DataDecl) {
        self.check_context_kinds(&data.context);
        for constructor in &data.constructors {
            self.declare_binders(&constructor.forall);
            self.check_context_kinds(&constructor.context);
            let fields = constructor.fields.iter().map(|field| &field.ty);
            for ty in fields.chain(&constructor.result) {
                self.check_kind(ty, &Type::Star);
            }
        }
    }

    pub(super) fn check_equation_kinds(&mut self, equation: &ast::Equation<ast::Type>) {
        self.declare_binders(&equation.forall);
        let kind = self.infer_kind(&equation.left);
        let kind = self.instantiate_kind(&kind);
        self.check_kind(&equation.right, &kind);
    }

    pub(super) fn declared_kind(&self, declaration: &TypeDecl) -> Type {
        self.kinds.declared[&declaration.name.global()].clone()
    }

    /// The parameters of `declaration`. From here on, its kind variables are computed from them.
    pub(super) fn parameters(&mut self, declaration: &TypeDecl) -> Bound {
        let bound = self.bound_by(&declaration.params);
        self.kinds.enclose(&bound);
        for binder in &declaration.kind_variables {
            let variable = self.type_variables[&binder.name.local().id].clone();
            if let Type::Var(_) = variable {
                let path = bound.projection_of(&variable).unwrap_or(Type::Star);
                self.alias_type_variables([binder.name], &[path]);
            }
        }
        bound
    }
}

fn own_kind(variable: &Type) -> Type {
    match variable {
        Type::Var(variable) if let Some(kind) = variable.kind.get() => kind.clone(),
        _ => unreachable!("a parameter is a variable with a kind"),
    }
}

/// `kind` as a scheme in those of its variables whose rigidity passes `test`.
fn generalised(kind: &Type, test: impl Fn(Rigidity) -> bool) -> Type {
    let mut found = Vec::new();
    kind.each_variable(|variable| {
        found.extend(test(variable.rigidity.get()).then(|| variable.clone()))
    });
    found.sort_by_key(|variable| variable.id);
    found.dedup_by_key(|variable| variable.id);
    let mut bound = Bound::default();
    for variable in found {
        let is_named = variable.rigidity.get() == Rigidity::Universal;
        bound.push(
            Type::Var(variable),
            if is_named {
                Visibility::Specified
            } else {
                Visibility::Inferred
            },
        );
    }
    bound.quantify(&[], &kind.zonked())
}
