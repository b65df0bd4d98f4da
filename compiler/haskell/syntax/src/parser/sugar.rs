//! Parses the expressions and statements of the extensions that are only notation.

use super::expr::{labelled, name_expr};
use super::types::apply;
use super::{Parse, Parser, fail};
use crate::ast::{Arg, Clause, Expr, ExprKind, Stmt, Sugar, Transform, Type, TypeKind};
use crate::lexer::Tok;
use crate::{Extension, GlobalName, Ident, Name, Span, Symbol, known};

impl Parser<'_> {
    /// After a `\`, whether the keyword `cases` comes next. It is still a parameter in a
    /// declaration that uses it as a variable.
    pub(super) fn at_lambda_cases(&self) -> bool {
        let word = self.tok;
        if !self.has(Extension::LambdaCase)
            || !matches!(word, Tok::VarId(it) if it.as_str() == "cases")
        {
            return false;
        }
        let pairs = self.tokens[self.index..].windows(2);
        let mut pairs = pairs.take_while(|pair| pair[1].column > 1);
        self.peek(1) != Tok::RightArrow
            && !pairs.any(|pair| pair[1].kind == word && pair[0].kind != Tok::Backslash)
    }

    pub(super) fn lambda_cases(&mut self) -> Parse<ExprKind> {
        let keyword = self.bump();
        let (name, mut clauses) = (
            Ident::new(Name::unqualified(Symbol::intern("\\cases")), keyword),
            Vec::new(),
        );
        self.guarded_block(|p| {
            let start = p.span();
            let pats = p.atomic_patterns()?;
            let rhs = p.rhs(Tok::RightArrow)?;
            let clause = Clause {
                span: p.span_from(start),
                pats: p.parameters(pats),
                rhs,
            };
            p.add_clause(name, &mut clauses, clause);
            Ok(())
        })?;
        if clauses.is_empty() {
            return fail(keyword, "`\\cases` needs at least one alternative");
        }
        Ok(ExprKind::LambdaCases(clauses))
    }

    /// After `mdo`, `M.do` or `M.mdo`.
    pub(super) fn special_do(
        &mut self,
        keyword: Span,
        qualifier: Option<Symbol>,
        is_recursive: bool,
    ) -> Parse<ExprKind> {
        let ExprKind::Do(stmts, last) = self.do_expr(keyword)? else {
            unreachable!("it parses a `do`")
        };
        Ok(ExprKind::Sugar(Box::new(Sugar::Do {
            qualifier,
            is_recursive,
            stmts,
            last: *last,
        })))
    }

    /// After `proc`.
    pub(super) fn procedure(&mut self) -> Parse<ExprKind> {
        let pat = self.atomic_pattern()?;
        self.expect(Tok::RightArrow, "`->`")?;
        Ok(ExprKind::Sugar(Box::new(Sugar::Proc(pat, self.expr()?))))
    }

    /// At the `-<` or the like that follows `left`.
    pub(super) fn feed(
        &mut self,
        left: Expr,
        is_higher_order: bool,
        is_reversed: bool,
    ) -> Parse<ExprKind> {
        self.bump();
        let right = self.expr()?;
        let (arrow, input) = if is_reversed {
            (right, left)
        } else {
            (left, right)
        };
        Ok(ExprKind::Sugar(Box::new(Sugar::Feed {
            arrow,
            input,
            is_higher_order,
        })))
    }

    /// At `(|`.
    pub(super) fn form(&mut self) -> Parse<ExprKind> {
        let open = self.index;
        self.bump();
        let (operator, mut commands) = (self.nested(Self::atom)?, Vec::new());
        while self.tok != Tok::CloseForm {
            commands.push(self.nested(Self::atom)?);
        }
        self.close(open)?;
        Ok(ExprKind::Sugar(Box::new(Sugar::Form(operator, commands))))
    }

    /// At `rec`.
    pub(super) fn recursive_statements(&mut self) -> Parse<Stmt> {
        let (start, mut stmts) = (self.bump(), Vec::new());
        self.nested(|p| p.do_block(|p| p.statement().map(|it| stmts.push(it))))?;
        self.check_width(start, stmts.len(), "statements")?;
        Ok(Stmt::Rec(self.span_from(start), stmts))
    }

    /// At the `then` of a comprehension.
    pub(super) fn transform(&mut self) -> Parse<Stmt> {
        self.bump();
        let groups = self.eat(Tok::Group);
        let function = (!groups).then(|| self.expr()).transpose()?;
        let key = self.eat(Tok::By).then(|| self.expr()).transpose()?;
        let function = match function {
            Some(function) => function,
            None => self
                .expect(Tok::Using, "`using`")
                .and_then(|()| self.expr())?,
        };
        Ok(Stmt::Transform(Box::new(Transform {
            function,
            key,
            groups,
        })))
    }

    /// `record` with the field that comes next selected.
    pub(super) fn selection(&mut self, record: Expr, label: Symbol) -> Expr {
        let selector = labelled(known::GET_FIELD, label, self.bump());
        Expr {
            span: record.span.to(selector.span),
            kind: ExprKind::App(Box::new(selector), vec![Arg::Value(record)]),
        }
    }

    /// At `(.a.b)`.
    pub(super) fn projection(&mut self) -> Parse<Expr> {
        let open = self.index;
        let start = self.bump();
        let mut selectors = Vec::new();
        while let Tok::Field(label) = self.tok {
            selectors.push(labelled(known::GET_FIELD, label, self.bump()));
        }
        self.close(open)?;
        self.check_width(start, selectors.len(), "fields")?;
        let span = self.span_from(start);
        let compose = |first, then| Expr {
            span,
            kind: ExprKind::App(
                Box::new(name_expr(Ident::new(known::COMPOSE, span))),
                vec![Arg::Value(then), Arg::Value(first)],
            ),
        };
        Ok(selectors
            .into_iter()
            .reduce(compose)
            .expect("a field comes next"))
    }

    /// At `(#`, whether it starts a sum and not a tuple.
    pub(super) fn at_unboxed_sum(&mut self) -> bool {
        self.index += 1;
        let decides = |tok: &Tok| matches!(tok, Tok::Bar | Tok::Comma) || tok.starts_block_expr();
        let is_sum = self.ahead().find(decides) == Some(Tok::Bar);
        self.index -= 1;
        is_sum
    }

    /// `(# | value | #)`: its constructor, and the value.
    pub(super) fn unboxed_sum<T>(&mut self, value: fn(&mut Self) -> Parse<T>) -> Parse<(Ident, T)> {
        let open = self.index;
        let start = self.bump();
        let bars = |p: &mut Self| std::iter::from_fn(|| p.eat(Tok::Bar).then_some(())).count();
        let (before, value, after) = (bars(self), value(self)?, bars(self));
        self.close(open)?;
        self.check_width(start, before + after + 1, "alternatives")?;
        let name: GlobalName = known::unboxed_sum(before + after + 1, Some(before));
        Ok((Ident::new(name, self.span_from(start)), value))
    }

    /// At `(#` in a type.
    pub(super) fn unboxed_type(&mut self, start: Span) -> Parse<TypeKind> {
        if !self.at_unboxed_sum() {
            return self.bracketed(Self::ty).map(TypeKind::UnboxedTuple);
        }
        let open = self.index;
        self.bump();
        let parts: Vec<Type> = self.separated(Tok::Bar, Self::ty)?;
        self.close(open)?;
        self.check_width(start, parts.len(), "alternatives")?;
        if parts.len() < 2 {
            return fail(start, "an unboxed sum has at least two alternatives");
        }
        Ok(apply(
            known::unboxed_sum(parts.len(), None),
            self.span_from(start),
            parts,
        )
        .kind)
    }
}
