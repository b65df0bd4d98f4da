//! Parses patterns, and the fields of records in patterns and expressions.

use super::name::binder;
use super::{Parse, Parser, fail};
use crate::ast::{FieldBinding, Fraction, InfixItem, Literal, Pat, PatKind, RecordFields};
use crate::known::{self, sym};
use crate::lexer::Tok;
use crate::{Extension, Ident, Name, Namespace};

impl Parser<'_> {
    /// A pattern, perhaps with a signature.
    pub(super) fn typed_pattern(&mut self) -> Parse<Pat> {
        let start = self.span();
        let pat = self.pattern()?;
        if self.tok != Tok::DoubleColon {
            return Ok(pat);
        }
        let span = self.bump();
        self.require(
            Extension::ScopedTypeVariables,
            span,
            "a type signature in a pattern",
        );
        let kind = PatKind::Typed(Box::new(pat), Box::new(self.ty()?.into()));
        Ok(Pat {
            span: self.span_from(start),
            kind,
        })
    }

    /// A pattern between brackets or commas, where it may be a view.
    pub(super) fn enclosed_pattern(&mut self) -> Parse<Pat> {
        let decides = |tok: &Tok| matches!(tok, Tok::RightArrow | Tok::Comma | Tok::DoubleColon);
        if self.ahead().find(decides) != Some(Tok::RightArrow) {
            return self.typed_pattern();
        }
        let start = self.span();
        let view = self.expr()?;
        self.require(Extension::ViewPatterns, self.span(), "a view pattern");
        self.expect(Tok::RightArrow, "`->`")?;
        let kind = PatKind::View(
            Box::new(view),
            Box::new(self.nested(Self::enclosed_pattern)?),
        );
        Ok(Pat {
            span: self.span_from(start),
            kind,
        })
    }

    pub(super) fn pattern(&mut self) -> Parse<Pat> {
        if let (Tok::VarId(_), Tok::VarSym(sym::PLUS), Tok::Literal(id)) =
            (self.tok, self.peek(1), self.peek(2))
            && let Literal::Integer(k) = self.literal(id)
        {
            let n = self.variable()?;
            self.expect(Tok::VarSym(sym::PLUS), "`+`")?;
            self.expect(Tok::Literal(id), "a number")?;
            let span = self.span_from(n.span);
            self.require(Extension::NPlusKPatterns, span, "an n+k pattern");
            return Ok(Pat {
                span,
                kind: PatKind::NPlusK(n, Box::new(k.clone())),
            });
        }
        self.infix_pattern()
    }

    /// Patterns with constructor operators between them. It stops at any other operator.
    pub(super) fn infix_pattern(&mut self) -> Parse<Pat> {
        self.chain(|p| {
            let start = p.span();
            let mut operand = p.applied_pattern()?;
            let mut items = Vec::new();
            while let Some(next) = p.next_operator().filter(|next| next.is_constructor) {
                items.extend([
                    InfixItem::Operand(operand),
                    InfixItem::Operator(p.take_name(next)),
                ]);
                operand = p.applied_pattern()?;
            }
            let levels = items.len() / 2;
            if items.is_empty() {
                return Ok((operand, levels));
            }
            items.push(InfixItem::Operand(operand));
            Ok((
                Pat {
                    span: p.span_from(start),
                    kind: PatKind::Infix(items),
                },
                levels,
            ))
        })
    }

    fn applied_pattern(&mut self) -> Parse<Pat> {
        let start = self.span();
        if self.eat(Tok::VarSym(sym::MINUS)) {
            let literal = match self.tok {
                Tok::Literal(id) => negate(self.literal(id)),
                _ => None,
            };
            let literal = literal.ok_or_else(|| self.unexpected("a number"))?;
            return Ok(Pat {
                span: start.to(self.bump()),
                kind: PatKind::Lit(literal),
            });
        }
        let Some(name) = self.pattern_constructor() else {
            let pat = self.atomic_pattern()?;
            if let PatKind::Var(name) = pat.kind
                && self.tok.starts_atom()
                && !self.token().starts_line
            {
                return fail(
                    name.span,
                    format!(
                        "parse error in a pattern: `{name}` is not a constructor, so it cannot have arguments"
                    ),
                );
            }
            return Ok(pat);
        };
        let kind = if self.tok == Tok::OpenBrace {
            self.record_pattern(name)?
        } else {
            let mut arguments = Vec::new();
            while self.tok == Tok::PrefixAt {
                let at = self.bump();
                self.require(Extension::TypeApplications, at, "a type in a pattern");
                let kind = PatKind::Type(Box::new(self.atomic_type()?.into()));
                arguments.push(Pat {
                    span: self.span_from(at),
                    kind,
                });
            }
            arguments.extend(self.atomic_patterns()?);
            PatKind::Con(name, arguments)
        };
        Ok(Pat {
            span: self.span_from(start),
            kind,
        })
    }

    fn pattern_constructor(&mut self) -> Option<Ident> {
        match self.next_prefix_name() {
            Some(next) if next.is_constructor => Some(self.take_name(next)),
            _ => self.tuple_constructor(Namespace::Value),
        }
    }

    pub(super) fn atomic_patterns(&mut self) -> Parse<Vec<Pat>> {
        let mut pats = Vec::new();
        while self.tok.starts_atom() {
            pats.push(self.atomic_pattern()?);
            self.check_width(pats[0].span, pats.len(), "parameters")?;
        }
        Ok(pats)
    }

    pub(super) fn atomic_pattern(&mut self) -> Parse<Pat> {
        self.nested(|p| {
            let start = p.span();
            let kind = if let Some(name) = p.pattern_constructor() {
                if p.tok == Tok::OpenBrace {
                    p.record_pattern(name)?
                } else {
                    PatKind::Con(name, Vec::new())
                }
            } else if let Some(next) = p.next_prefix_name() {
                let name = binder(p.take_name(next))?;
                if p.eat(Tok::InfixAt) {
                    PatKind::As(name, Box::new(p.atomic_pattern()?))
                } else {
                    PatKind::Var(name)
                }
            } else {
                p.punctuated_pattern()?
            };
            Ok(Pat {
                span: p.span_from(start),
                kind,
            })
        })
    }

    /// An atomic pattern that does not start with a name.
    fn punctuated_pattern(&mut self) -> Parse<PatKind> {
        let start = self.span();
        Ok(match self.tok {
            Tok::Underscore => {
                self.bump();
                PatKind::Wildcard
            }
            Tok::Literal(id) => {
                self.bump();
                PatKind::Lit(self.literal(id).clone())
            }
            Tok::UntypedSplice | Tok::QuasiQuote => PatKind::Splice(Box::new(self.splice()?)),
            Tok::PrefixTilde => {
                self.bump();
                PatKind::Lazy(Box::new(self.atomic_pattern()?))
            }
            Tok::PrefixBang => {
                self.bump();
                if !self.has(Extension::Strict) {
                    self.require(Extension::BangPatterns, start, "a bang pattern");
                }
                PatKind::Bang(Box::new(self.atomic_pattern()?))
            }
            Tok::OpenParen if self.at_tagged_record() => {
                PatKind::Tagged(self.tagged_record(Self::field_pattern)?)
            }
            Tok::OpenParen => {
                let mut pats = self.bracketed(Self::enclosed_pattern)?;
                self.check_width(start, pats.len(), "components")?;
                if pats.len() == 1 {
                    pats.remove(0).kind
                } else {
                    PatKind::Tuple(pats)
                }
            }
            Tok::OpenUnboxed => {
                if self.at_unboxed_sum() {
                    let (name, pat) = self.unboxed_sum(Self::pattern)?;
                    PatKind::Con(name, vec![pat])
                } else {
                    let pats = self.bracketed(Self::enclosed_pattern)?;
                    self.check_width(start, pats.len(), "components")?;
                    PatKind::UnboxedTuple(pats)
                }
            }
            Tok::OpenBracket => {
                let pats = self.bracketed(Self::enclosed_pattern)?;
                if pats.is_empty() {
                    PatKind::Con(Ident::new(known::NIL, self.span_from(start)), pats)
                } else {
                    PatKind::List(pats)
                }
            }
            _ => return Err(self.unexpected("a pattern")),
        })
    }

    fn record_pattern(&mut self, name: Ident) -> Parse<PatKind> {
        let pun = |name: Ident| Pat {
            span: name.span,
            kind: PatKind::Var(name),
        };
        let record = self.record_fields(|p| p.nested(Self::enclosed_pattern), pun)?;
        Ok(PatKind::Record(name, Box::new(record)))
    }

    /// `{ field = value, pun, .. }`.
    pub(super) fn record_fields<T>(
        &mut self,
        value: fn(&mut Self) -> Parse<T>,
        pun: fn(Ident) -> T,
    ) -> Parse<RecordFields<T>> {
        let mut record = RecordFields {
            fields: Vec::new(),
            wildcard: None,
        };
        self.bracketed(|p| {
            if let Some(span) = record.wildcard {
                return fail(span, "`..` must come after all the other fields");
            }
            if p.tok == Tok::DotDot {
                p.require(Extension::RecordWildCards, p.span(), "`..` in a record");
                record.wildcard = Some(p.bump());
                return Ok(());
            }
            let field = p.variable()?;
            let value = if matches!(p.tok, Tok::Comma | Tok::CloseBrace) {
                p.require(Extension::NamedFieldPuns, field.span, "a field without `=`");
                pun(Ident::new(Name::unqualified(field.symbol()), field.span))
            } else {
                p.expect(Tok::Equals, "`=`")?;
                value(p)?
            };
            record.fields.push(FieldBinding { field, value });
            Ok(())
        })?;
        Ok(record)
    }

    /// What `pat` means as a whole parameter or binding: under `Strict` it has a
    /// bang, unless a `~` takes that away.
    pub(super) fn with_default_strictness(&self, pat: Pat) -> Pat {
        if !self.has(Extension::Strict) {
            return pat;
        }
        match pat.kind {
            PatKind::Lazy(inner) => *inner,
            PatKind::Bang(_) => pat,
            _ => Pat {
                span: pat.span,
                kind: PatKind::Bang(Box::new(pat)),
            },
        }
    }

    pub(super) fn parameters(&self, pats: Vec<Pat>) -> Vec<Pat> {
        pats.into_iter()
            .map(|pat| self.with_default_strictness(pat))
            .collect()
    }
}

fn negate(literal: &Literal) -> Option<Literal> {
    match literal {
        Literal::Integer(value) => Some(Literal::Integer(-value)),
        Literal::Fraction(value) => Some(Literal::Fraction(Box::new(Fraction {
            mantissa: -&value.mantissa,
            exponent: value.exponent,
        }))),
        _ => None,
    }
}
