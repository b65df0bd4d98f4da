//! Parses the values that `DataKinds` allows in types.

use super::types::{apply, built_in};
use super::{Parse, Parser, fail};
use crate::ast::{Literal, Type, TypeKind};
use crate::known::{self, module};
use crate::lexer::{LiteralId, Tok};
use crate::{Extension, IBig, Namespace, Span};

impl Parser<'_> {
    pub(super) fn type_literal(&mut self, id: LiteralId) -> Parse<Type> {
        let span = self.bump();
        self.require(Extension::DataKinds, span, "a value in a type");
        let name = match self.literal(id) {
            Literal::Integer(number) if *number >= IBig::ZERO => {
                known::type_literal(module::NUMBER_LITERAL, &number.to_string())
            }
            Literal::String(bytes) if let Ok(text) = str::from_utf8(bytes) => {
                known::type_literal(module::STRING_LITERAL, text)
            }
            Literal::Char(code) if let Some(c) = char::from_u32(*code) => {
                known::type_literal(module::CHAR_LITERAL, &c.to_string())
            }
            _ => {
                return fail(
                    span,
                    "a literal in a type is a natural number, a string or a character",
                );
            }
        };
        Ok(built_in(name, span))
    }

    /// At a `'`: a constructor, a list or a tuple.
    pub(super) fn ticked_type(&mut self) -> Parse<Type> {
        let start = self.bump();
        self.require(Extension::DataKinds, start, "a value in a type");
        let name = match self.tuple_constructor(Namespace::Value) {
            Some(name) => name,
            None if self.tok == Tok::OpenBracket => {
                let elements = self.bracketed(Self::annotated_type)?;
                return self.promoted_list(start, elements);
            }
            None if self.tok == Tok::OpenParen && self.next_prefix_name().is_none() => {
                let parts = self.bracketed(Self::annotated_type)?;
                self.check_width(start, parts.len(), "components")?;
                if parts.len() < 2 {
                    return fail(start, "a promoted tuple has at least two components");
                }
                let tuple = known::tuple(Namespace::Value, parts.len());
                return Ok(apply(tuple, self.span_from(start), parts));
            }
            None => self.constructor()?,
        };
        Ok(Type {
            span: self.span_from(start),
            kind: TypeKind::Promoted(name),
        })
    }

    pub(super) fn promoted_list(&mut self, start: Span, elements: Vec<Type>) -> Parse<Type> {
        self.reach(self.deepest + 2 * elements.len())?;
        let span = self.span_from(start);
        let cons = |rest, element| apply(known::CONS, span, [element, rest]);
        Ok(elements.into_iter().rfold(built_in(known::NIL, span), cons))
    }

    /// Whether an operator with a `'` before it comes next.
    pub(super) fn at_ticked_operator(&self) -> bool {
        self.tok == Tok::Tick && (self.peek(1).is_symbolic() || self.peek(1) == Tok::Backquote)
    }
}
