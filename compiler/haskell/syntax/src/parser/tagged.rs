//! Parses `TaggedRecords`: records in expressions and patterns, and rows in types.
//!
//! A row becomes an application of built-in types, so later phases have no syntax for it.
//! See Note [Rows].

use rustc_hash::{FxHashMap, FxHashSet};

use super::types::{apply, built_in};
use super::{MAX_WIDTH, Parse, Parser, fail};
use crate::ast::{Pat, Tagged, Type, TypeBinder, TypeKind};
use crate::known::{self, sym};
use crate::lexer::Tok;
use crate::{Diagnostic, Extension, Ident, Name, Symbol};

/// A record's object also holds its description.
const MAX_FIELDS: usize = MAX_WIDTH - 1;

impl Parser<'_> {
    /// The label that is `distance` tokens on. A reserved word is one too.
    fn label_at(&self, distance: usize) -> Option<Symbol> {
        let token = self.tokens.get(self.index + distance)?;
        let text = self.file.snippet(token.span);
        match token.kind {
            Tok::VarId(label) => Some(label),
            Tok::Underscore => None,
            _ => Tok::keyword(text).map(|_| Symbol::intern(text)),
        }
    }

    /// At a `(`, whether a label and `separator` follow, or else a `|`.
    fn at_fields(&self, separator: Tok) -> bool {
        self.has(Extension::TaggedRecords)
            && (self.peek(1) == Tok::Bar || self.peek(2) == separator && self.label_at(1).is_some())
    }

    pub(super) fn at_tagged_record(&self) -> bool {
        self.at_fields(Tok::Equals)
    }

    /// `(label = value, .. | rest)`, or `(|)`.
    pub(super) fn tagged_record<T>(
        &mut self,
        value: fn(&mut Self) -> Parse<T>,
    ) -> Parse<Box<Tagged<T>>> {
        self.fields((Tok::Equals, "`=`"), value, value)
            .map(Box::new)
    }

    fn fields<T>(
        &mut self,
        (separator, spelling): (Tok, &str),
        value: fn(&mut Self) -> Parse<T>,
        rest: fn(&mut Self) -> Parse<T>,
    ) -> Parse<Tagged<T>> {
        let open = self.index;
        let start = self.bump();
        let mut seen = FxHashMap::default();
        let field = |p: &mut Self| {
            let is_here = !matches!(p.tok, Tok::NextItem | Tok::EndOfBlock);
            let Some(label) = p.label_at(0).filter(|_| is_here) else {
                return Err(p.unexpected("a label"));
            };
            let span = p.bump();
            if let Some(first) = seen.insert(label, span) {
                let error = Diagnostic::error(span, format!("the field `{label}` is given twice"));
                (p.errors).push(error.with_related(first, "the first is here"));
            }
            p.expect(separator, spelling)?;
            Ok((label, value(p)?))
        };
        let fields = match self.tok {
            Tok::Bar => Vec::new(),
            _ => self.separated(Tok::Comma, field)?,
        };
        let has_rest = self.eat(Tok::Bar) && !(fields.is_empty() && self.tok == Tok::CloseParen);
        let rest = has_rest.then(|| rest(self)).transpose()?;
        self.close(open)?;
        if fields.len() > MAX_FIELDS {
            let message = format!("this has more than the limit of {MAX_FIELDS} fields");
            return fail(self.span_from(start), message);
        }
        Ok(Tagged { fields, rest })
    }

    /// The pattern of a field. An arrow after the `|` does not make it a view.
    pub(super) fn field_pattern(&mut self) -> Parse<Pat> {
        let decides = |tok: &Tok| matches!(tok, Tok::Bar | Tok::Comma | Tok::RightArrow);
        let may_be_view = self.ahead().find(decides) == Some(Tok::RightArrow);
        self.nested(match may_be_view {
            true => Self::enclosed_pattern,
            false => Self::typed_pattern,
        })
    }

    /// At a `(` in a type, whether a row starts here.
    pub(super) fn at_row(&self) -> bool {
        self.at_fields(Tok::DoubleColon) && !self.at_kind_signature()
    }

    /// `(a :: k)` is a variable and its kind if `k` is spelt like a kind, unless it follows `Rec`.
    fn at_kind_signature(&self) -> bool {
        let before = |distance| Some(self.tokens[self.index.checked_sub(distance)?].kind);
        let follows_rec = before(1) == Some(Tok::ConId(known::REC.name))
            && !matches!(
                before(2),
                Some(Tok::Data | Tok::Newtype | Tok::Type | Tok::Class)
            );
        let (Some(close), false) = (self.token().partner, self.peek(1) == Tok::Bar) else {
            return false;
        };
        let mut is_kind = self.extensions.named().has(Extension::PolyKinds) && !follows_rec;
        for token in &self.tokens[self.index + 3..close as usize] {
            match token.kind {
                Tok::VarSym(sym::STAR) => is_kind = true,
                Tok::ConId(name) | Tok::QConId(_, name)
                    if [known::TYPE, known::CONSTRAINT, known::ROW_KIND]
                        .iter()
                        .any(|kind| kind.name == name) =>
                {
                    is_kind |= !follows_rec
                }
                Tok::VarId(_) | Tok::RightArrow | Tok::OpenParen | Tok::CloseParen => {}
                _ => return false,
            }
        }
        is_kind
    }

    /// `(label :: type, .. | rest)`.
    pub(super) fn row(&mut self) -> Parse<Type> {
        self.chain(|p| {
            let start = p.span();
            let separator = (Tok::DoubleColon, "`::`");
            let Tagged { fields, rest } = p.fields(separator, Self::row_field, Self::row_end)?;
            let (span, levels) = (p.span_from(start), 2 * fields.len());
            let rest = rest.unwrap_or_else(|| built_in(known::UNIT_TYPE, span));
            let prefix = |rest, (label, field)| apply(known::label(label), span, [field, rest]);
            Ok((fields.into_iter().rfold(rest, prefix), levels))
        })
    }

    /// A type, or `-` for an absent field, or `?f` for any.
    fn row_field(&mut self) -> Parse<Type> {
        match self.tok {
            Tok::VarSym(sym::MINUS) => Ok(built_in(known::UNIT_TYPE, self.bump())),
            Tok::VarSym(sym::QUESTION) => {
                self.bump();
                self.nested(Self::atomic_type)
            }
            _ => {
                let ty = self.ty()?;
                Ok(apply(known::PRESENT_FIELD, ty.span, [ty]))
            }
        }
    }

    /// A row, perhaps with `of` and a pattern. The pattern's variables are its own.
    fn row_end(&mut self) -> Parse<Type> {
        let rest = self.ty()?;
        if !self.eat(Tok::Of) {
            return Ok(rest);
        }
        let first = self.index;
        let pattern = self.ty()?;
        let (mut binders, mut seen) = (Vec::new(), FxHashSet::default());
        for pair in self.tokens[first..=self.index].windows(2) {
            match pair[0].kind {
                Tok::Of => return fail(pair[0].span, "a row's pattern cannot hold another"),
                Tok::VarId(name) if pair[1].kind != Tok::DoubleColon && seen.insert(name) => {
                    let name = Ident::new(Name::unqualified(name), pair[0].span);
                    binders.push(TypeBinder::from(name));
                }
                _ => {}
            }
        }
        let span = rest.span.to(pattern.span);
        let pattern = Type {
            span: pattern.span,
            kind: TypeKind::Forall(binders, Box::new(pattern)),
        };
        Ok(apply(known::PATTERNED_ROW, span, [pattern, rest]))
    }
}
