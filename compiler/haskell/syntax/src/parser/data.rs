//! Parses `data`, `newtype` and `type` declarations.

use super::name::binder;
use super::{Parse, Parser, fail};
use crate::ast::{
    Constructor, ConstructorStyle, DataDecl, Deriving, Field, Strategy, Type, TypeDecl,
    TypeDeclKind,
};
use crate::known::sym;
use crate::lexer::Tok;
use crate::{Extension, Span};

impl Parser<'_> {
    pub(super) fn type_synonym(&mut self) -> Parse<TypeDecl> {
        let start = self.bump();
        let (name, params) = self.declared_type()?;
        self.expect(Tok::Equals, "`=`")?;
        let kind = TypeDeclKind::Synonym(self.annotated_type()?);
        Ok(TypeDecl::new(self.span_from(start), name, params, kind))
    }

    pub(super) fn data_declaration(&mut self) -> Parse<TypeDecl> {
        let is_newtype = self.tok == Tok::Newtype;
        let start = self.bump();
        let context = self.context()?;
        let (name, params) = self.declared_type()?;
        let kind = TypeDeclKind::Data(self.data_body(is_newtype, context, name.span)?);
        Ok(TypeDecl::new(self.span_from(start), name, params, kind))
    }

    /// What follows the head of a data type or a data instance, which is at `head`.
    pub(super) fn data_body(
        &mut self,
        is_newtype: bool,
        context: Vec<Type>,
        head: Span,
    ) -> Parse<DataDecl> {
        if let Some(first) = context.first() {
            self.require(
                Extension::DatatypeContexts,
                first.span,
                "a context on a data type",
            );
        }
        let result_kind = self.kind_signature()?;
        let mut constructors = Vec::new();
        if self.eat(Tok::Equals) {
            constructors = self.separated(Tok::Bar, Self::plain_constructor)?;
        } else if self.tok == Tok::Where {
            let span = self.bump();
            if !self.has(Extension::GADTSyntax) {
                self.require(Extension::GADTs, span, "a data type with `where`");
            }
            self.block(|p| p.gadt_constructors(&mut constructors))?;
        } else if !is_newtype {
            self.require(
                Extension::EmptyDataDecls,
                head,
                "a data type with no constructors",
            );
        }
        let deriving = self.deriving_clauses()?;
        if is_newtype {
            self.check_newtype(head, &mut constructors);
        }
        Ok(DataDecl {
            is_newtype,
            context,
            result_kind,
            constructors,
            deriving,
        })
    }

    fn check_newtype(&mut self, span: Span, constructors: &mut [Constructor]) {
        let [constructor] = constructors else {
            return self.report(span, "a newtype must have exactly one constructor");
        };
        let [field] = &mut constructor.fields[..] else {
            return self.report(
                constructor.span,
                "the constructor of a newtype must have exactly one field",
            );
        };
        if std::mem::take(&mut field.strict) && !self.has(Extension::StrictData) {
            self.report(field.ty.span, "the field of a newtype cannot be strict");
        }
        if !constructor.context.is_empty()
            || constructor.result.is_none() && !constructor.forall.is_empty()
        {
            self.report(
                constructor.span,
                "the constructor of a newtype cannot have a context or existential types",
            );
        }
    }

    fn plain_constructor(&mut self) -> Parse<Constructor> {
        let start = self.span();
        let existential = if self.has(Extension::GADTs) {
            Extension::GADTs
        } else {
            Extension::ExistentialQuantification
        };
        let forall = self.forall(existential)?.unwrap_or_default();
        let context = self.context()?;
        if let Some(first) = context.first() {
            self.require(existential, first.span, "a context on a constructor");
        }
        let decides = |tok: &Tok| {
            matches!(
                tok,
                Tok::ConSym(_) | Tok::Backquote | Tok::Bar | Tok::Deriving
            )
        };
        let (name, style, fields) = if matches!(
            self.ahead().find(decides),
            Some(Tok::ConSym(_) | Tok::Backquote)
        ) {
            let left = self.field(Self::applied_type)?;
            if !self.next_operator().is_some_and(|next| next.is_constructor) {
                return Err(self.unexpected("a constructor operator"));
            }
            let name = binder(self.operator()?)?;
            (
                name,
                ConstructorStyle::Infix,
                vec![left, self.field(Self::applied_type)?],
            )
        } else {
            let name = self.constructor_binder()?;
            if self.tok == Tok::OpenBrace {
                (name, ConstructorStyle::Record, self.record_field_types()?)
            } else {
                let mut fields = Vec::new();
                while self.at_atomic_type() {
                    fields.push(self.field(Self::atomic_type)?);
                }
                if self.tok == Tok::VarSym(sym::BANG) {
                    return fail(
                        self.span(),
                        "a strictness mark needs a space before its `!` and none after",
                    );
                }
                (name, ConstructorStyle::Prefix, fields)
            }
        };
        self.check_width(start, context.len() + fields.len(), "fields")?;
        Ok(Constructor {
            span: self.span_from(start),
            name,
            forall,
            context,
            style,
            fields,
            result: None,
        })
    }

    /// `A, B :: forall a. context => field -> field -> result`.
    fn gadt_constructors(&mut self, constructors: &mut Vec<Constructor>) -> Parse<()> {
        let start = self.span();
        let names = self.separated(Tok::Comma, Self::constructor_binder)?;
        self.expect(Tok::DoubleColon, "`::`")?;
        let forall = self.forall(Extension::ExplicitForAll)?.unwrap_or_default();
        let context = self.context()?;
        let (style, fields, result) = if self.tok == Tok::OpenBrace {
            let fields = self.record_field_types()?;
            self.expect(Tok::RightArrow, "`->`")?;
            (ConstructorStyle::Record, fields, self.operator_type()?)
        } else {
            let mut fields = self.separated(Tok::RightArrow, |p| p.field(Self::operator_type))?;
            let result = fields.pop().expect("`separated` reads at least one").ty;
            (ConstructorStyle::Prefix, fields, result)
        };
        self.check_width(start, context.len() + fields.len(), "fields")?;
        let span = self.span_from(start);
        constructors.extend(names.into_iter().map(|name| Constructor {
            span,
            name,
            forall: forall.clone(),
            context: context.clone(),
            style,
            fields: fields.clone(),
            result: Some(result.clone()),
        }));
        Ok(())
    }

    /// An unnamed field: an optional strictness mark, and a type that `ty` parses.
    fn field(&mut self, ty: fn(&mut Self) -> Parse<Type>) -> Parse<Field> {
        let mut strict = self.has(Extension::StrictData);
        if self.eat(Tok::PrefixBang) {
            strict = true;
        } else if self.tok == Tok::PrefixTilde {
            let span = self.bump();
            self.require(Extension::StrictData, span, "a `~` on a field");
            strict = false;
        }
        Ok(Field {
            name: None,
            strict,
            ty: ty(self)?,
        })
    }

    fn record_field_types(&mut self) -> Parse<Vec<Field>> {
        let mut fields = Vec::new();
        self.bracketed(|p| {
            let names = p.separated(Tok::Comma, Self::variable_binder)?;
            p.expect(Tok::DoubleColon, "`::`")?;
            let field = p.field(Self::ty)?;
            fields.extend(names.into_iter().map(|name| Field {
                name: Some(name),
                ..field.clone()
            }));
            Ok(())
        })?;
        Ok(fields)
    }

    fn deriving_clauses(&mut self) -> Parse<Vec<Deriving>> {
        let mut deriving = Vec::new();
        while self.tok == Tok::Deriving {
            let span = self.bump();
            if !deriving.is_empty() {
                self.require(
                    Extension::DerivingStrategies,
                    span,
                    "a second `deriving` clause",
                );
            }
            let strategy = self.strategy();
            let classes = if self.tok == Tok::OpenParen {
                self.bracketed(Self::ty)?
            } else {
                vec![self.atomic_type()?]
            };
            let via = self.via()?;
            deriving.extend(classes.into_iter().map(|class| Deriving {
                strategy: via.as_ref().map_or(strategy, |_| Some(Strategy::Via)),
                via: via.clone(),
                class: class.into(),
            }));
        }
        Ok(deriving)
    }

    pub(super) fn strategy(&mut self) -> Option<Strategy> {
        let strategy = match self.tok {
            Tok::VarId(sym::STOCK) => Strategy::Stock,
            Tok::VarId(sym::ANYCLASS) => Strategy::Anyclass,
            Tok::Newtype => Strategy::Newtype,
            _ => return None,
        };
        let span = self.bump();
        self.require(Extension::DerivingStrategies, span, "a deriving strategy");
        Some(strategy)
    }

    /// `via type`, if that comes next.
    pub(super) fn via(&mut self) -> Parse<Option<Type>> {
        if self.tok != Tok::VarId(sym::VIA) {
            return Ok(None);
        }
        let span = self.bump();
        self.require(Extension::DerivingVia, span, "`via`");
        self.annotated_type().map(Some)
    }
}
