//! Parses families and their instances, and what else starts with `type`.

use super::types::{constructor_application, type_binder};
use super::{Parse, Parser, fail};
use crate::ast::{Equation, FamilyDecl, FamilyInstances, Role, Type, TypeDecl, TypeDeclKind};
use crate::known::sym;
use crate::lexer::Tok;
use crate::{Extension, Ident, Span};

/// What a separate declaration says about a type.
pub(super) enum Annotation {
    Kind(Type),
    Roles(Span, Vec<Option<Role>>),
}

impl Parser<'_> {
    /// At `type` or `data`. In a class, the word `family` may be left out.
    pub(super) fn family_declaration(&mut self) -> Parse<TypeDecl> {
        let is_data = self.tok == Tok::Data;
        let start = self.bump();
        self.require(Extension::TypeFamilies, start, "a type family");
        self.eat_word(sym::FAMILY);
        let (name, params) = self.declared_type()?;
        let mut family = FamilyDecl {
            is_data,
            result_kind: self.kind_signature()?,
            injective: Vec::new(),
            equations: None,
        };
        if !is_data && self.tok == Tok::Equals {
            let span = self.bump();
            self.require(
                Extension::TypeFamilyDependencies,
                span,
                "a name for the result of a family",
            );
            let result = type_binder(self.atomic_type()?)?;
            family.result_kind = result.kind;
            if self.eat(Tok::Bar) {
                let from = self.variable()?;
                if from.name != result.name.name {
                    self.report(
                        from.span,
                        format!("this must be the result, `{}`", result.name),
                    );
                }
                self.expect(Tok::RightArrow, "`->`")?;
                family.injective = self.type_variables()?;
            }
        }
        if !is_data && self.eat(Tok::Where) {
            let mut equations = Vec::new();
            self.block(|p| p.type_equation().map(|it| equations.push(it)))?;
            family.equations = Some(equations);
        }
        let kind = TypeDeclKind::Family(family);
        Ok(TypeDecl::new(self.span_from(start), name, params, kind))
    }

    /// At `type` in a class, whether a default follows and not a family.
    pub(super) fn at_family_default(&self) -> bool {
        let has = |wanted| self.ahead().any(|tok| tok == wanted);
        self.tok == Tok::Type && has(Tok::Equals) && !has(Tok::Bar)
    }

    /// At `type`, `data` or `newtype`. In a class or an instance, `instance` may be left out.
    pub(super) fn family_instance(&mut self, instances: &mut FamilyInstances) -> Parse<()> {
        let keyword = self.tok;
        let start = self.bump();
        self.require(Extension::TypeFamilies, start, "an instance of a family");
        self.eat(Tok::Instance);
        if keyword == Tok::Type {
            instances.types.push(self.type_equation()?);
            return Ok(());
        }
        let forall = self.forall(Extension::ExplicitForAll)?.unwrap_or_default();
        let context = self.context()?;
        let left = self.operator_type()?;
        let right = self.data_body(keyword == Tok::Newtype, context, left.span)?;
        let span = self.span_from(start);
        instances.data.push(Equation {
            span,
            forall,
            left,
            right,
        });
        Ok(())
    }

    fn type_equation(&mut self) -> Parse<Equation<Type>> {
        let start = self.span();
        let forall = self.forall(Extension::ExplicitForAll)?.unwrap_or_default();
        let left = self.operator_type()?;
        self.expect(Tok::Equals, "`=`")?;
        let right = self.annotated_type()?;
        Ok(Equation {
            span: self.span_from(start),
            forall,
            left,
            right,
        })
    }

    /// At `type`, whether `type T :: K` or `type role` comes next.
    pub(super) fn at_annotation(&self) -> bool {
        let decides = |tok: &Tok| matches!(tok, Tok::Equals | Tok::DoubleColon);
        match self.ahead().find(decides) {
            None => self.peek(1) == Tok::VarId(sym::ROLE),
            found => found == Some(Tok::DoubleColon),
        }
    }

    pub(super) fn annotation(&mut self) -> Parse<(Ident, Annotation)> {
        let start = self.bump();
        if !self.eat_word(sym::ROLE) {
            self.require(
                Extension::StandaloneKindSignatures,
                start,
                "a standalone kind signature",
            );
            let (name, arguments) = constructor_application(self.applied_type()?, "a name")?;
            if let Some(first) = arguments.first() {
                return fail(
                    first.span,
                    "a kind signature has only a name before its `::`",
                );
            }
            self.expect(Tok::DoubleColon, "`::`")?;
            return Ok((name, Annotation::Kind(self.ty()?)));
        }
        self.require(Extension::RoleAnnotations, start, "a role annotation");
        let (name, mut roles) = (self.prefix_name()?, Vec::new());
        while matches!(self.tok, Tok::VarId(_) | Tok::Underscore) {
            let span = self.bump();
            roles.push(match self.file.snippet(span) {
                "_" => None,
                "phantom" => Some(Role::Phantom),
                "representational" => Some(Role::Representational),
                "nominal" => Some(Role::Nominal),
                _ => {
                    return fail(
                        span,
                        "a role is `nominal`, `representational`, `phantom` or `_`",
                    );
                }
            });
        }
        Ok((name, Annotation::Roles(self.span_from(start), roles)))
    }

    /// Gives each annotation to the declaration that it is about.
    pub(super) fn attach(&mut self, annotations: Vec<(Ident, Annotation)>, types: &mut [TypeDecl]) {
        if annotations.is_empty() {
            return;
        }
        let names = types.iter().map(|decl| decl.name.name);
        let positions = rustc_hash::FxHashMap::from_iter(names.zip(0..));
        for (name, annotation) in annotations {
            let decl = positions
                .get(&name.name)
                .map(|&index: &usize| &mut types[index]);
            let (what, is_second) = match annotation {
                Annotation::Kind(kind) => (
                    "kind signature",
                    decl.map(|it| it.signature.replace(kind.into()).is_some()),
                ),
                Annotation::Roles(span, roles) => (
                    "role annotation",
                    decl.map(|it| it.roles.replace((span, roles)).is_some()),
                ),
            };
            let message = match is_second {
                Some(false) => continue,
                Some(true) => format!("`{name}` has two {what}s"),
                None => format!("the {what} for `{name}` has no definition beside it"),
            };
            self.report(name.span, message);
        }
    }
}
