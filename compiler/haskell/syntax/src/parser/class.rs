//! Parses classes and instances.

use super::binding::BindingsBuilder;
use super::types::constructor_application;
use super::{Parse, Parser, fail};
use crate::ast::{
    BindingKind, ClassDecl, DerivingDecl, FamilyInstances, FunctionalDependency, InstanceDecl,
    InstanceHead, Strategy, TypeDecl, TypeDeclKind,
};
use crate::lexer::{PragmaKeyword, Tok};
use crate::{Extension, Ident};

impl Parser<'_> {
    pub(super) fn class_declaration(&mut self) -> Parse<TypeDecl> {
        let start = self.bump();
        let superclasses = self.context()?;
        let (name, params) = self.declared_type()?;
        let mut dependencies = Vec::new();
        if self.tok == Tok::Bar {
            let span = self.bump();
            self.require(
                Extension::FunctionalDependencies,
                span,
                "a functional dependency",
            );
            dependencies = self.separated(Tok::Comma, |p| {
                let from = p.type_variables()?;
                p.expect(Tok::RightArrow, "`->`")?;
                Ok(FunctionalDependency {
                    from,
                    to: p.type_variables()?,
                })
            })?;
        }
        if params.len() != 1 {
            self.require(
                Extension::MultiParamTypeClasses,
                name.span,
                &format!("a class with {} parameters", params.len()),
            );
        }
        let mut body = BindingsBuilder::default();
        let mut default_signatures = Vec::new();
        let (mut families, mut defaults) = (Vec::new(), FamilyInstances::default());
        if self.eat(Tok::Where) {
            self.block(|p| {
                if p.at_family_default() {
                    return p.family_instance(&mut defaults);
                }
                if matches!(p.tok, Tok::Type | Tok::Data) {
                    return p.family_declaration().map(|it| families.push(it));
                }
                if p.tok != Tok::Default {
                    return p.member(&mut body);
                }
                let span = p.bump();
                p.require(Extension::DefaultSignatures, span, "a default signature");
                p.signatures(Self::variable_binder, &mut default_signatures)
            })?;
        }
        let methods = std::mem::take(&mut body.signatures);
        self.check_width(
            start,
            superclasses.len() + methods.len(),
            "methods and superclasses",
        )?;
        let class = ClassDecl {
            superclasses,
            dependencies,
            families,
            family_defaults: defaults.types,
            methods,
            default_signatures,
            body: body.finish(),
        };
        let kind = TypeDeclKind::Class(class);
        Ok(TypeDecl::new(self.span_from(start), name, params, kind))
    }

    pub(super) fn type_variables(&mut self) -> Parse<Vec<Ident>> {
        let mut variables = Vec::new();
        while matches!(self.tok, Tok::VarId(_)) {
            variables.push(self.variable()?);
        }
        Ok(variables)
    }

    /// One item of the body of a class or instance.
    fn member(&mut self, body: &mut BindingsBuilder) -> Parse<()> {
        self.value_declaration(body)?;
        match body.bindings.last().map(|binding| &binding.kind) {
            Some(BindingKind::Pattern { pat, .. }) => fail(
                pat.span,
                "a class or instance can define only methods, not patterns",
            ),
            _ => Ok(()),
        }
    }

    pub(super) fn instance_declaration(&mut self) -> Parse<InstanceDecl> {
        let start = self.span();
        let head = self.instance_head()?;
        let mut body = BindingsBuilder::default();
        let mut families = FamilyInstances::default();
        if self.eat(Tok::Where) {
            self.block(|p| match p.tok {
                Tok::Type | Tok::Data | Tok::Newtype => p.family_instance(&mut families),
                _ => p.member(&mut body),
            })?;
        }
        let body = body.finish();
        if let Some(signature) = body.signatures.first() {
            self.require(
                Extension::InstanceSigs,
                signature.name.span,
                "a type signature in an instance",
            );
        }
        if let Some(fixity) = body.fixities.first() {
            self.report(
                fixity.name.span,
                "a fixity declaration belongs with the class, not in an instance",
            );
        }
        Ok(InstanceDecl {
            span: self.span_from(start),
            head,
            families,
            body,
        })
    }

    pub(super) fn standalone_deriving(&mut self) -> Parse<DerivingDecl> {
        let span = self.bump();
        let via = self.via()?;
        let strategy = via
            .as_ref()
            .map_or_else(|| self.strategy(), |_| Some(Strategy::Via));
        if self.tok != Tok::Instance {
            return fail(
                span,
                "a `deriving` clause must be indented under its data type",
            );
        }
        self.require(Extension::StandaloneDeriving, span, "`deriving instance`");
        Ok(DerivingDecl {
            strategy,
            via,
            head: self.instance_head()?,
        })
    }

    /// At the word `instance`.
    fn instance_head(&mut self) -> Parse<InstanceHead> {
        self.bump();
        let mut overlap = None;
        if let Tok::Pragma(PragmaKeyword::Overlap(mode)) = self.tok {
            self.bump();
            self.expect(Tok::ClosePragma, "`#-}`")?;
            overlap = Some(mode);
        }
        let start = self.span();
        let forall = self.forall(Extension::ExplicitForAll)?.unwrap_or_default();
        let context = self.context()?;
        let (class, args) = constructor_application(self.operator_type()?, "the name of a class")?;
        Ok(InstanceHead {
            span: self.span_from(start),
            overlap,
            forall,
            context,
            class,
            args,
        })
    }
}
