//! Parses pattern synonyms.

use rustc_hash::FxHashSet;

use super::binding::BindingsBuilder;
use super::expr::name_expr;
use super::name::binder;
use super::{Parse, Parser, fail};
use crate::ast::{
    Arg, BindingKind, Clause, ConstructorStyle, Direction, Expr, ExprKind, FieldBinding, InfixItem,
    Pat, PatKind, PatternSynonym, RecordFields, Rhs,
};
use crate::lexer::Tok;
use crate::{Diagnostic, Ident, Name};

impl Parser<'_> {
    /// A definition or signature, at the word `pattern`.
    pub(super) fn pattern_synonym(&mut self, builder: &mut BindingsBuilder) -> Parse<()> {
        let start = self.bump();
        if self
            .next_prefix_name()
            .is_some_and(|next| matches!(self.peek(next.length), Tok::DoubleColon | Tok::Comma))
        {
            return self.signatures(Self::constructor_binder, &mut builder.signatures);
        }
        let (name, style, params) = self.synonym_head()?;
        let invertible = self.eat(Tok::Equals);
        if !invertible {
            self.expect(Tok::LeftArrow, "`=` or `<-`")?;
        }
        let pat = self.typed_pattern()?;
        let direction = if invertible {
            let body = invert(&pat, &params.iter().map(|param| param.name).collect())?;
            let pats = params
                .iter()
                .map(|&param| Pat {
                    span: param.span,
                    kind: PatKind::Var(param),
                })
                .collect();
            Direction::Both(vec![Clause {
                span: self.span_from(start),
                pats,
                rhs: Rhs::plain(body),
            }])
        } else if self.eat(Tok::Where) {
            Direction::Both(self.builder_clauses(name)?)
        } else {
            Direction::MatchOnly
        };
        let synonym = PatternSynonym {
            name,
            style,
            params,
            pat,
            direction,
        };
        builder.push(
            self.span_from(start),
            BindingKind::PatternSynonym(Box::new(synonym)),
        );
        Ok(())
    }

    fn synonym_head(&mut self) -> Parse<(Ident, ConstructorStyle, Vec<Ident>)> {
        if matches!(self.tok, Tok::VarId(_)) {
            let left = self.variable_binder()?;
            if !self.next_operator().is_some_and(|next| next.is_constructor) {
                return fail(
                    left.span,
                    "the name of a pattern synonym must be spelt like a constructor",
                );
            }
            let name = binder(self.operator()?)?;
            return Ok((
                name,
                ConstructorStyle::Infix,
                vec![left, self.variable_binder()?],
            ));
        }
        let name = self.constructor_binder()?;
        if self.tok == Tok::OpenBrace {
            return Ok((
                name,
                ConstructorStyle::Record,
                self.bracketed(Self::variable_binder)?,
            ));
        }
        let mut params = Vec::new();
        while matches!(self.tok, Tok::VarId(_)) {
            params.push(self.variable_binder()?);
        }
        Ok((name, ConstructorStyle::Prefix, params))
    }

    /// The block after the `where` of the synonym `name`.
    fn builder_clauses(&mut self, name: Ident) -> Parse<Vec<Clause>> {
        let mut clauses = Vec::new();
        self.block(|p| {
            let lhs = p.infix_pattern()?;
            let pats = match lhs.kind {
                PatKind::Con(con, pats) if con.name == name.name => pats,
                PatKind::Infix(items) if matches!(items[..], [_, InfixItem::Operator(con), _] if con.name == name.name) => items
                    .into_iter()
                    .filter_map(|item| if let InfixItem::Operand(pat) = item { Some(pat) } else { None })
                    .collect(),
                _ => return fail(lhs.span, format!("the equations after this `where` must define `{name}`")),
            };
            let rhs = p.rhs(Tok::Equals)?;
            let clause = Clause { span: p.span_from(lhs.span), pats: p.parameters(pats), rhs };
            p.add_clause(name, &mut clauses, clause);
            Ok(())
        })?;
        if clauses.is_empty() {
            return fail(
                name.span,
                format!("the `where` of `{name}` has no equations"),
            );
        }
        Ok(clauses)
    }
}

/// The expression that builds what `pat` matches, out of `params`.
pub(crate) fn invert(pat: &Pat, params: &FxHashSet<Name>) -> Parse<Expr> {
    let all = |pats: &[Pat]| {
        pats.iter()
            .map(|pat| invert(pat, params))
            .collect::<Parse<Vec<_>>>()
    };
    let kind = match &pat.kind {
        PatKind::Var(name) if params.contains(&name.name) => ExprKind::Var(*name),
        PatKind::Lit(literal) => ExprKind::Lit(literal.clone()),
        PatKind::Con(name, pats) if pats.is_empty() => ExprKind::Con(*name),
        PatKind::Con(name, pats) => ExprKind::App(
            Box::new(name_expr(*name)),
            all(pats)?.into_iter().map(Arg::Value).collect(),
        ),
        PatKind::Infix(items) => {
            let items = items.iter().map(|item| match item {
                InfixItem::Operand(pat) => invert(pat, params).map(InfixItem::Operand),
                InfixItem::Operator(name) => Ok(InfixItem::Operator(*name)),
                InfixItem::Minus(span) => Ok(InfixItem::Minus(*span)),
            });
            ExprKind::Infix(items.collect::<Parse<_>>()?)
        }
        PatKind::Record(name, record) => {
            let fields = record.fields.iter().map(|field| {
                Ok(FieldBinding {
                    field: field.field,
                    value: invert(&field.value, params)?,
                })
            });
            ExprKind::RecordCon(
                *name,
                Box::new(RecordFields {
                    fields: fields.collect::<Parse<_>>()?,
                    wildcard: record.wildcard,
                }),
            )
        }
        PatKind::Tagged(record) => {
            let fields =
                (record.fields.iter()).map(|(label, pat)| Ok((*label, invert(pat, params)?)));
            let fields = fields.collect::<Parse<_>>()?;
            let rest = record.rest.as_ref().map(|pat| invert(pat, params));
            ExprKind::Tagged(Box::new(crate::ast::Tagged {
                fields,
                rest: rest.transpose()?,
            }))
        }
        PatKind::Tuple(pats) => ExprKind::Tuple(all(pats)?),
        PatKind::UnboxedTuple(pats) => ExprKind::UnboxedTuple(all(pats)?),
        PatKind::List(pats) => ExprKind::List(all(pats)?),
        PatKind::Bang(pat) | PatKind::Typed(pat, _) => return invert(pat, params),
        PatKind::Var(_)
        | PatKind::Wildcard
        | PatKind::As(..)
        | PatKind::Lazy(_)
        | PatKind::View(..)
        | PatKind::Type(_)
        | PatKind::Splice(_)
        | PatKind::NPlusK(..) => {
            let error = Diagnostic::error(
                pat.span,
                "this pattern cannot be read as an expression of the synonym's parameters",
            );
            return Err(Box::new(error.with_note(
                "write `<-` for `=` to define a synonym that only matches",
            )));
        }
    };
    Ok(Expr {
        span: pat.span,
        kind,
    })
}
