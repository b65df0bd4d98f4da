//! Parses the quotes and splices of Template Haskell.

use super::expr::name_expr;
use super::{Parse, Parser, fail};
use crate::ast::{Expr, ExprKind, Quoted, Splice, SpliceKind, Sugar, TypeKind};
use crate::lexer::{Bracket, Tok};
use crate::{Extension, Ident, Name, Namespace, Span, Symbol};

impl Parser<'_> {
    /// At an opening bracket, a tick or a splice.
    pub(super) fn template_expr(&mut self) -> Parse<Expr> {
        let start = self.span();
        let sugar = match self.tok {
            Tok::OpenTemplate(bracket) => Sugar::Quote(self.quoted(bracket)?),
            Tok::Tick => Sugar::Quote(Quoted::Name(Namespace::Value, self.quoted_value()?)),
            Tok::DoubleTick => Sugar::Quote(Quoted::Name(Namespace::Type, self.quoted_type()?)),
            _ => Sugar::Splice(self.splice()?),
        };
        Ok(self.node(start, ExprKind::Sugar(Box::new(sugar))))
    }

    fn quoted(&mut self, bracket: Bracket) -> Parse<Quoted> {
        let open = self.index;
        self.bump();
        let quoted = self.nested(|p| {
            Ok(match bracket {
                Bracket::Expr => Quoted::Expr(p.expr()?),
                Bracket::Typed => Quoted::Typed(p.expr()?),
                Bracket::Pat => Quoted::Pat(p.enclosed_pattern()?),
                Bracket::Type => Quoted::Type(p.annotated_type()?),
                Bracket::Declarations => Quoted::Declarations(Box::new(p.quoted_declarations()?)),
            })
        })?;
        self.close(open)?;
        Ok(quoted)
    }

    fn quoted_value(&mut self) -> Parse<Ident> {
        let tick = self.bump();
        if !matches!(
            self.tok,
            Tok::OpenParen | Tok::OpenBracket | Tok::OpenUnboxed
        ) {
            return self.prefix_name();
        }
        match self.plain_atom()?.kind {
            ExprKind::Var(name) | ExprKind::Con(name) => Ok(name),
            _ => fail(
                self.span_from(tick),
                "`'` quotes the name of a variable or constructor",
            ),
        }
    }

    fn quoted_type(&mut self) -> Parse<Ident> {
        let ticks = self.bump();
        match self.atomic_type()?.kind {
            TypeKind::Var(name) | TypeKind::Con(name) => Ok(name),
            _ => fail(
                self.span_from(ticks),
                "`''` quotes the name of a type or class",
            ),
        }
    }

    /// At a `$`, a `$$` or a quasi-quote.
    pub(super) fn splice(&mut self) -> Parse<Splice> {
        let (tok, start) = (self.tok, self.bump());
        let kind = match tok {
            Tok::QuasiQuote => return Ok(self.quasi_quote(start)),
            Tok::Splice => SpliceKind::Typed,
            _ => SpliceKind::Untyped,
        };
        let operand = self.nested(Self::plain_atom)?;
        let span = self.span_from(start);
        Ok(Splice {
            span,
            kind,
            operand,
        })
    }

    fn quasi_quote(&self, span: Span) -> Splice {
        let whole = self.file.snippet(span);
        let (quoter, text) = whole[1..whole.len() - 2]
            .split_once('|')
            .expect("the lexer saw a bar");
        let (qualifier, name) = match quoter.rsplit_once('.') {
            Some((qualifier, name)) => (Some(Symbol::intern(qualifier)), Symbol::intern(name)),
            None => (None, Symbol::intern(quoter)),
        };
        let start = span.start as usize + 1;
        let place = Span::new(start, start + quoter.len());
        Splice {
            span,
            kind: SpliceKind::Quasi(text.replace("\r\n", "\n").into()),
            operand: name_expr(Ident::new(Name::Unresolved { qualifier, name }, place)),
        }
    }

    /// Whether the declaration that comes next is an expression, and so a splice.
    pub(super) fn at_declaration_splice(&self) -> bool {
        let defines = |tok: Tok| matches!(tok, Tok::Equals | Tok::DoubleColon | Tok::Bar);
        (self.has(Extension::TemplateHaskell)
            || matches!(self.tok, Tok::UntypedSplice | Tok::QuasiQuote))
            && (self.tok.starts_atom() || self.tok.starts_block_expr())
            && !(self.ahead())
                .find(|&tok| defines(tok) || tok.starts_block_expr())
                .is_some_and(defines)
    }

    pub(super) fn declaration_splice(&mut self) -> Parse<Splice> {
        let operand = self.expr()?;
        Ok(match &operand.kind {
            ExprKind::Sugar(sugar) if let Sugar::Splice(splice) = &**sugar => splice.clone(),
            _ => Splice {
                span: operand.span,
                kind: SpliceKind::Untyped,
                operand,
            },
        })
    }
}
