//! Parses types, kinds and contexts.

use super::name::binder;
use super::{Parse, Parser, fail};
use crate::ast::{Type, TypeBinder, TypeKind, Visibility};
use crate::known::{self, sym};
use crate::lexer::Tok;
use crate::{Extension, GlobalName, Ident, Name, Namespace, Span};

impl Parser<'_> {
    pub(super) fn ty(&mut self) -> Parse<Type> {
        self.nested(|p| {
            let start = p.span();
            let kind = if let Some(binders) = p.forall(Extension::ExplicitForAll)? {
                TypeKind::Forall(binders, Box::new(p.ty()?))
            } else if let Tok::Implicit(name) = p.tok {
                let name = built_in(
                    GlobalName::ty(known::module::STRING_LITERAL, name),
                    p.bump(),
                );
                p.expect(Tok::DoubleColon, "`::`")?;
                let ty = p.ty()?;
                return Ok(apply(
                    known::IMPLICIT_PARAMETER,
                    p.span_from(start),
                    [name, ty],
                ));
            } else {
                let left = p.operator_type()?;
                if p.eat(Tok::RightArrow) {
                    TypeKind::Fun(Box::new(left), Box::new(p.ty()?))
                } else if p.eat(Tok::FatArrow) {
                    TypeKind::Qualified(constraints(left), Box::new(p.ty()?))
                } else {
                    return Ok(left);
                }
            };
            Ok(Type {
                span: p.span_from(start),
                kind,
            })
        })
    }

    /// `forall a b.`, if that comes next. It needs `extension`.
    pub(super) fn forall(&mut self, extension: Extension) -> Parse<Option<Vec<TypeBinder>>> {
        let span = self.span();
        if !self.eat_word(sym::FORALL) {
            return Ok(None);
        }
        if !self.has(extension) {
            // These two are what a `forall` is written for, and each implies `ExplicitForAll`.
            let nested = self.depth > 1 && self.tokens[self.index - 2].kind != Tok::DoubleColon;
            let advised = match extension {
                Extension::ExplicitForAll if nested => Extension::RankNTypes,
                Extension::ExplicitForAll => Extension::ScopedTypeVariables,
                other => other,
            };
            self.require(advised, span, "`forall`");
        }
        let mut binders: Vec<TypeBinder> = Vec::new();
        while !self.eat(Tok::VarSym(sym::DOT)) {
            if let Tok::Field(_) = self.tok {
                return fail(
                    self.span(),
                    "under OverloadedRecordDot, the `.` of a `forall` needs a space after it",
                );
            }
            if self.eat(Tok::RightArrow) {
                binders
                    .iter_mut()
                    .for_each(|it| it.visibility = Visibility::Required);
                break;
            }
            if self.tok == Tok::OpenBrace {
                for written in self.bracketed(Self::annotated_type)? {
                    let visibility = Visibility::Inferred;
                    binders.push(TypeBinder {
                        visibility,
                        ..type_binder(written)?
                    });
                }
                continue;
            }
            if !matches!(self.tok, Tok::VarId(_) | Tok::OpenParen) {
                return Err(self.unexpected("a type variable or `.`"));
            }
            binders.push(type_binder(self.atomic_type()?)?);
        }
        Ok(Some(binders))
    }

    /// `context =>`, if that comes next, in a place that a type cannot start with.
    pub(super) fn context(&mut self) -> Parse<Vec<Type>> {
        let ends = |tok: &Tok| {
            matches!(
                tok,
                Tok::FatArrow
                    | Tok::Equals
                    | Tok::Bar
                    | Tok::Where
                    | Tok::Deriving
                    | Tok::DoubleColon
                    | Tok::RightArrow
            )
        };
        if self.ahead().find(ends) != Some(Tok::FatArrow) {
            return Ok(Vec::new());
        }
        let context = constraints(self.operator_type()?);
        self.expect(Tok::FatArrow, "`=>`")?;
        Ok(context)
    }

    /// `:: kind`, if that comes next.
    pub(super) fn kind_signature(&mut self) -> Parse<Option<Type>> {
        if self.tok != Tok::DoubleColon {
            return Ok(None);
        }
        let span = self.bump();
        self.require(Extension::KindSignatures, span, "a kind signature");
        self.ty().map(Some)
    }

    /// Applications with operators between them.
    pub(super) fn operator_type(&mut self) -> Parse<Type> {
        self.chain(|p| {
            let start = p.span();
            let first = p.applied_type()?;
            let mut rest = Vec::new();
            loop {
                let is_ticked = p.at_ticked_operator() && p.eat(Tok::Tick);
                let Some(next) = p.next_operator() else { break };
                let backquoted_variable = p.tok == Tok::Backquote && !next.is_constructor;
                let name = p.take_name(next);
                let kind = if is_ticked {
                    p.require(Extension::DataKinds, name.span, "a value in a type");
                    TypeKind::Promoted(name)
                } else if backquoted_variable {
                    TypeKind::Var(name)
                } else {
                    TypeKind::Con(p.type_operator(name)?)
                };
                rest.push((
                    Type {
                        span: name.span,
                        kind,
                    },
                    p.applied_type()?,
                ));
            }
            let levels = 2 * rest.len();
            let ty = if rest.is_empty() {
                first
            } else {
                Type {
                    span: p.span_from(start),
                    kind: TypeKind::Infix(Box::new(first), rest),
                }
            };
            Ok((ty, levels))
        })
    }

    fn type_operator(&mut self, name: Ident) -> Parse<Ident> {
        match name.symbol() {
            sym::TILDE => return Ok(Ident::new(known::EQUALITY, name.span)),
            sym::COLON if !self.has(Extension::DataKinds) => {
                return fail(
                    name.span,
                    "`:` is not a type; a signature is written with `::`",
                );
            }
            sym::BANG if !self.has(Extension::TypeOperators) => {
                return fail(
                    name.span,
                    "a strictness mark needs a space before its `!` and none after",
                );
            }
            symbol
                if Tok::unicode_syntax(symbol.as_str()).is_some()
                    && !self.has(Extension::TypeOperators) =>
            {
                self.require(Extension::UnicodeSyntax, name.span, &format!("`{symbol}`"));
            }
            symbol if symbol.as_str().starts_with('#') && !self.has(Extension::TypeOperators) => {
                self.require(
                    Extension::MagicHash,
                    name.span,
                    "a `#` at the end of a name",
                );
            }
            _ => self.require(Extension::TypeOperators, name.span, "an operator in a type"),
        }
        Ok(name)
    }

    pub(super) fn applied_type(&mut self) -> Parse<Type> {
        self.chain(|p| {
            let start = p.span();
            let (mut ty, mut levels) = (p.atomic_type()?, 0);
            while p.at_atomic_type() || p.tok == Tok::PrefixAt {
                let is_kind = p.eat(Tok::PrefixAt);
                if is_kind {
                    p.require(Extension::TypeApplications, p.span(), "a kind application");
                }
                let apply = if is_kind {
                    TypeKind::KindApp
                } else {
                    TypeKind::App
                };
                let arg = p.atomic_type()?;
                ty = Type {
                    span: p.span_from(start),
                    kind: apply(Box::new(ty), Box::new(arg)),
                };
                levels += 1;
                p.check_depth(levels)?;
            }
            Ok((ty, levels))
        })
    }

    pub(super) fn at_atomic_type(&self) -> bool {
        match self.tok {
            Tok::VarSym(sym::STAR) => self.has(Extension::StarIsType),
            Tok::Tick => !self.at_ticked_operator(),
            tok => tok.starts_atom(),
        }
    }

    pub(super) fn atomic_type(&mut self) -> Parse<Type> {
        let start = self.span();
        let kind = match self.tok {
            Tok::VarId(sym::FORALL) => {
                return fail(start, "a `forall` type needs parentheses here");
            }
            Tok::VarId(_) => TypeKind::Var(self.variable()?),
            Tok::ConId(_) | Tok::QConId(..) => TypeKind::Con(self.constructor()?),
            Tok::VarSym(sym::STAR) if self.has(Extension::StarIsType) => {
                built_in(known::TYPE, self.bump()).kind
            }
            Tok::Underscore => {
                self.bump();
                TypeKind::Wildcard
            }
            Tok::OpenParen if self.at_row() => return self.row(),
            Tok::OpenParen => return self.parenthesised_type(),
            Tok::OpenUnboxed => self.unboxed_type(start)?,
            Tok::OpenBracket => {
                let mut elements = self.bracketed(Self::annotated_type)?;
                if elements.len() > 1 && self.has(Extension::DataKinds) {
                    return self.promoted_list(start, elements);
                }
                let list = built_in(known::LIST, self.span_from(start));
                match elements.pop() {
                    None => list.kind,
                    Some(element) if elements.is_empty() => {
                        TypeKind::App(Box::new(list), Box::new(element))
                    }
                    Some(_) => {
                        return fail(
                            list.span,
                            "a list type has one element type; a tuple is written `(a, b)`",
                        );
                    }
                }
            }
            Tok::Literal(id) => return self.type_literal(id),
            Tok::Tick => return self.ticked_type(),
            Tok::UntypedSplice | Tok::QuasiQuote => TypeKind::Splice(Box::new(self.splice()?)),
            Tok::PrefixBang | Tok::PrefixTilde => {
                return fail(
                    start,
                    "only a whole field of a constructor can have a strictness mark",
                );
            }
            _ => return Err(self.unexpected("a type")),
        };
        Ok(Type {
            span: self.span_from(start),
            kind,
        })
    }

    fn parenthesised_type(&mut self) -> Parse<Type> {
        let (start, open) = (self.span(), self.index);
        if let Some(next) = self
            .next_prefix_name()
            .filter(|_| self.peek(1) != Tok::VarSym(sym::STAR) || !self.has(Extension::StarIsType))
        {
            let name = self.take_name(next);
            return Ok(Type {
                span: name.span,
                // In brackets, an operator takes no extension.
                kind: TypeKind::Con(match name.symbol() {
                    sym::TILDE | sym::COLON => self.type_operator(name)?,
                    _ => name,
                }),
            });
        }
        if let Some(name) = self.tuple_constructor(Namespace::Type) {
            return Ok(Type {
                span: name.span,
                kind: TypeKind::Con(name),
            });
        }
        if self.peek(1) == Tok::RightArrow {
            self.bump();
            self.expect(Tok::RightArrow, "`->`")?;
            self.close(open)?;
            return Ok(built_in(known::ARROW, self.span_from(start)));
        }
        let mut types = self.bracketed(Self::annotated_type)?;
        self.check_width(start, types.len(), "components")?;
        Ok(match types.len() {
            0 => built_in(known::UNIT_TYPE, self.span_from(start)),
            1 => types.remove(0),
            _ => Type {
                span: self.span_from(start),
                kind: TypeKind::Tuple(types),
            },
        })
    }

    /// `()`, `(,)` or `(#,#)`, if one comes next.
    pub(super) fn tuple_constructor(&mut self, namespace: Namespace) -> Option<Ident> {
        let start = self.span();
        let commas = (1..)
            .take_while(|&distance| self.peek(distance) == Tok::Comma)
            .count();
        let name = match (self.tok, self.peek(commas + 1)) {
            (Tok::OpenParen, Tok::CloseParen) => {
                known::tuple(namespace, if commas == 0 { 0 } else { commas + 1 })
            }
            (Tok::OpenUnboxed, Tok::CloseUnboxed) if commas > 0 => {
                known::unboxed_tuple(namespace, commas + 1)
            }
            _ => return None,
        };
        self.index += commas + 2;
        self.refresh();
        Some(Ident::new(name, self.span_from(start)))
    }

    pub(super) fn annotated_type(&mut self) -> Parse<Type> {
        let ty = self.ty()?;
        Ok(match self.kind_signature()? {
            Some(kind) => Type {
                span: ty.span.to(kind.span),
                kind: TypeKind::Annotated(Box::new(ty), Box::new(kind)),
            },
            None => ty,
        })
    }

    /// The name and parameters that a declaration of a type or class starts with.
    pub(super) fn declared_type(&mut self) -> Parse<(Ident, Vec<TypeBinder>)> {
        let (name, args) =
            constructor_application(self.operator_type()?, "the name being declared")?;
        self.check_width(name.span, args.len(), "parameters")?;
        Ok((
            binder(name)?,
            args.into_iter().map(type_binder).collect::<Parse<_>>()?,
        ))
    }
}

pub(super) fn built_in(name: GlobalName, span: Span) -> Type {
    Type {
        span,
        kind: TypeKind::Con(Ident::new(name, span)),
    }
}

pub(super) fn apply(
    name: GlobalName,
    span: Span,
    arguments: impl IntoIterator<Item = Type>,
) -> Type {
    let app = |function, argument| Type {
        span,
        kind: TypeKind::App(Box::new(function), Box::new(argument)),
    };
    arguments.into_iter().fold(built_in(name, span), app)
}

/// The constraints in what stands left of `=>`.
pub(crate) fn constraints(ty: Type) -> Vec<Type> {
    match ty.kind {
        TypeKind::Tuple(types) => types.into_iter().flat_map(constraints).collect(),
        TypeKind::Con(Ident {
            name: Name::Global(known::UNIT_TYPE),
            ..
        }) => Vec::new(),
        _ => vec![ty],
    }
}

pub(super) fn type_binder(ty: Type) -> Parse<TypeBinder> {
    match ty.kind {
        TypeKind::Var(name) => Ok(name.into()),
        TypeKind::Annotated(variable, kind) => Ok(TypeBinder {
            kind: Some(*kind),
            ..type_binder(*variable)?
        }),
        _ => fail(
            ty.span,
            "expected a type variable, which starts with a lower-case letter",
        ),
    }
}

/// Splits `C a b` or `a op b` into its constructor, which is `role`, and its arguments.
pub(crate) fn constructor_application(mut ty: Type, role: &str) -> Parse<(Ident, Vec<Type>)> {
    let mut args = Vec::new();
    loop {
        ty = match ty.kind {
            TypeKind::App(function, arg) => {
                args.push(*arg);
                *function
            }
            TypeKind::Infix(left, mut rest) if rest.len() == 1 => {
                let (operator, right) = rest.remove(0);
                args.extend([right, *left]);
                operator
            }
            TypeKind::Con(name) => {
                args.reverse();
                return Ok((name, args));
            }
            _ => {
                return fail(
                    ty.span,
                    format!("expected {role}, which starts with a capital letter"),
                );
            }
        };
    }
}
