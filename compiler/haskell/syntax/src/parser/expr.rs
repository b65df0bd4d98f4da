//! Parses expressions and statements. Operators stay in flat lists for the renamer.

use super::types::built_in;
use super::{Context, NESTED_STATEMENTS, Parse, Parser, fail};
use crate::ast::{Alt, Arg, Expr, ExprKind, InfixItem, Quote, Stmt};
use crate::known::{self, sym};
use crate::lexer::Tok;
use crate::{Diagnostic, Extension, GlobalName, Ident, Name, Namespace, Span, Symbol};

impl Parser<'_> {
    pub(super) fn expr(&mut self) -> Parse<Expr> {
        self.nested(|p| {
            let start = p.span();
            let expr = p.infix_expr()?;
            if let Tok::Feed {
                is_higher_order,
                is_reversed,
            } = p.tok
            {
                let kind = p.feed(expr, is_higher_order, is_reversed)?;
                return Ok(p.node(start, kind));
            }
            if !p.eat(Tok::DoubleColon) {
                return Ok(expr);
            }
            let ty = p.ty()?;
            Ok(p.node(start, ExprKind::Typed(Box::new(expr), Box::new(ty.into()))))
        })
    }

    fn boxed_expr(&mut self) -> Parse<Box<Expr>> {
        self.expr().map(Box::new)
    }

    pub(super) fn node(&self, start: Span, kind: ExprKind) -> Expr {
        Expr {
            span: self.span_from(start),
            kind,
        }
    }

    /// It stops before an operator that `)` follows, which makes a section.
    fn infix_expr(&mut self) -> Parse<Expr> {
        self.chain(|p| {
            let start = p.span();
            let mut items = Vec::new();
            loop {
                if p.tok == Tok::VarSym(sym::MINUS) {
                    items.push(InfixItem::Minus(p.bump()));
                }
                let operand = p.application()?;
                let next = p
                    .next_operator()
                    .filter(|next| p.peek(next.length) != Tok::CloseParen);
                if next.is_none() && items.is_empty() {
                    return Ok((operand, 0));
                }
                items.push(InfixItem::Operand(operand));
                let Some(next) = next else { break };
                items.push(InfixItem::Operator(p.take_name(next)));
            }
            let levels = items.len() / 2;
            Ok((p.node(start, ExprKind::Infix(items)), levels))
        })
    }

    fn application(&mut self) -> Parse<Expr> {
        let start = self.span();
        let function = if self.tok.starts_block_expr() {
            let block = self.block_expr()?;
            if !self.has(Extension::BlockArguments) {
                return Ok(block);
            }
            block
        } else {
            self.atom()?
        };
        let mut args = Vec::new();
        loop {
            args.push(match self.tok {
                tok if tok.starts_atom() => Arg::Value(self.atom()?),
                Tok::Tick | Tok::DoubleTick if self.has(Extension::TemplateHaskellQuotes) => {
                    Arg::Value(self.atom()?)
                }
                tok if tok.starts_block_expr() => Arg::Value(self.block_argument()?),
                Tok::PrefixAt => {
                    let span = self.bump();
                    self.require(Extension::TypeApplications, span, "a type application");
                    Arg::Type(self.atomic_type()?)
                }
                _ if args.is_empty() => return Ok(function),
                _ => {
                    args.shrink_to_fit();
                    self.check_width(start, args.len(), "arguments")?;
                    return Ok(self.node(start, ExprKind::App(Box::new(function), args)));
                }
            });
        }
    }

    fn block_argument(&mut self) -> Parse<Expr> {
        if self.has(Extension::BlockArguments) {
            return self.block_expr();
        }
        let what = format!(
            "`{}` as the argument of a function",
            self.file.snippet(self.span())
        );
        let advice = if self.token().starts_line {
            "or, if it should start a new item, indent it less"
        } else {
            "or put `$` before it, or parentheses around it"
        };
        Err(Box::new(
            Diagnostic::needs_extension(self.span(), &what, Extension::BlockArguments)
                .with_note(advice),
        ))
    }

    fn block_expr(&mut self) -> Parse<Expr> {
        let keyword = self.tok;
        let start = self.bump();
        let kind = match keyword {
            Tok::Backslash => self.lambda(start)?,
            Tok::Do => self.do_expr(start)?,
            Tok::Mdo => self.special_do(start, None, true)?,
            Tok::QDo(qualifier) => self.special_do(start, Some(qualifier), false)?,
            Tok::QMdo(qualifier) => self.special_do(start, Some(qualifier), true)?,
            Tok::Proc => self.procedure()?,
            Tok::If => self.conditional(start)?,
            Tok::Case => {
                let scrutinee = self.boxed_expr()?;
                self.expect(Tok::Of, "`of`")?;
                ExprKind::Case(scrutinee, self.alternatives(start)?)
            }
            _ => {
                let bindings = self.local_bindings()?;
                self.expect(Tok::In, "`in`")?;
                ExprKind::Let(Box::new(bindings), self.boxed_expr()?)
            }
        };
        Ok(self.node(start, kind))
    }

    fn lambda(&mut self, start: Span) -> Parse<ExprKind> {
        if self.eat(Tok::Case) {
            self.require(Extension::LambdaCase, self.span_from(start), "`\\case`");
            return Ok(ExprKind::LambdaCase(self.alternatives(start)?));
        }
        if self.at_lambda_cases() {
            return self.lambda_cases();
        }
        let pats = self.atomic_patterns()?;
        if pats.is_empty() {
            return Err(self.unexpected("a pattern"));
        }
        self.expect(Tok::RightArrow, "`->`")?;
        Ok(ExprKind::Lambda(self.parameters(pats), self.boxed_expr()?))
    }

    fn conditional(&mut self, start: Span) -> Parse<ExprKind> {
        if matches!(self.tok, Tok::Bar | Tok::OpenBrace) {
            self.require(Extension::MultiWayIf, start, "`if` with guards");
            let open = self.index;
            let braces = self.eat(Tok::OpenBrace);
            self.enter(if braces {
                Context::Explicit
            } else {
                Context::Guards(self.token().column)
            });
            let guarded = self.guarded(Tok::RightArrow)?;
            if braces {
                self.close(open)?;
            }
            self.leave();
            return Ok(ExprKind::MultiIf(guarded));
        }
        let test = self.boxed_expr()?;
        self.expect_after_optional_separator(Tok::Then, "`then`")?;
        let yes = self.boxed_expr()?;
        self.expect_after_optional_separator(Tok::Else, "`else`")?;
        Ok(ExprKind::If(test, yes, self.boxed_expr()?))
    }

    fn alternatives(&mut self, keyword: Span) -> Parse<Vec<Alt>> {
        let mut alts = Vec::new();
        self.block(|p| {
            let start = p.span();
            let pat = p.pattern()?;
            let rhs = p.rhs(Tok::RightArrow)?;
            alts.push(Alt {
                span: p.span_from(start),
                pat: p.with_default_strictness(pat),
                rhs,
            });
            Ok(())
        })?;
        if alts.is_empty() {
            self.require(
                Extension::EmptyCase,
                keyword,
                "a `case` with no alternatives",
            );
        }
        Ok(alts)
    }

    pub(super) fn do_expr(&mut self, keyword: Span) -> Parse<ExprKind> {
        self.chain(|p| {
            let (mut stmts, mut last) = (Vec::new(), keyword);
            let mut column = u32::MAX;
            p.do_block(|p| {
                let start = p.span();
                column = p.token().column;
                stmts.push(p.statement()?);
                last = p.span_from(start);
                Ok(())
            })?;
            let binds_nothing = |stmt: &Stmt| matches!(stmt, Stmt::Expr(_));
            let runs = stmts.chunk_by(|a, b| binds_nothing(a) && binds_nothing(b));
            let levels: usize = runs.map(|run| run.len().min(NESTED_STATEMENTS)).sum();
            // These expand a statement into a few nested calls.
            let expanding = [
                Extension::ApplicativeDo,
                Extension::Arrows,
                Extension::QualifiedDo,
                Extension::RebindableSyntax,
            ];
            let levels = match expanding.into_iter().any(|it| p.has(it)) {
                true => 4 * stmts.len(),
                false => levels.saturating_sub(1),
            };
            match stmts.pop() {
                Some(Stmt::Expr(result)) => Ok((ExprKind::Do(stmts, Box::new(result)), levels)),
                // The block was cut short, and that is the error to report.
                Some(_)
                    if (!p.token().starts_line
                        || p.token().column > column && p.tok != Tok::Where)
                        && !p.tok.is_closer() =>
                {
                    Err(p.unexpected("the end of the statement"))
                }
                Some(_) if p.tok.starts_atom() => fail(
                    p.span(),
                    "this line is indented less than the `do` block, and so ends it too soon",
                ),
                Some(_) => fail(
                    last,
                    "the last statement of a `do` block must be an expression",
                ),
                None => fail(keyword, "this `do` block is empty"),
            }
        })
    }

    /// The qualifiers of a comprehension, or a guard.
    pub(super) fn qualifiers(&mut self) -> Parse<Vec<Stmt>> {
        self.chain(|p| {
            let stmts = p.separated(Tok::Comma, Self::statement)?;
            let levels = stmts.len();
            Ok((stmts, levels))
        })
    }

    pub(super) fn statement(&mut self) -> Parse<Stmt> {
        let start = self.span();
        match self.tok {
            Tok::Rec => return self.recursive_statements(),
            Tok::Then if self.has(Extension::TransformListComp) => return self.transform(),
            _ => {}
        }
        if self.eat(Tok::Let) {
            let bindings = self.local_bindings()?;
            if !self.eat(Tok::In) {
                return Ok(Stmt::Let(bindings));
            }
            let body = self.boxed_expr()?;
            return Ok(Stmt::Expr(
                self.node(start, ExprKind::Let(Box::new(bindings), body)),
            ));
        }
        if !self.at_generator() {
            return Ok(Stmt::Expr(self.expr()?));
        }
        let pat = self.typed_pattern()?;
        self.expect(Tok::LeftArrow, "`<-`")?;
        Ok(Stmt::Bind(self.with_default_strictness(pat), self.expr()?))
    }

    /// Whether a pattern and `<-` come next.
    fn at_generator(&self) -> bool {
        let mut in_type = false;
        for tok in self.ahead() {
            match tok {
                Tok::LeftArrow => return true,
                Tok::DoubleColon => in_type = true,
                Tok::RightArrow | Tok::FatArrow if in_type => {}
                Tok::Backquote | Tok::InfixAt | Tok::PrefixAt | Tok::OpenBrace => {}
                _ if tok.starts_atom() || tok.is_symbolic() => {}
                _ => break,
            }
        }
        false
    }

    /// An argument, with any record braces after it.
    pub(super) fn atom(&mut self) -> Parse<Expr> {
        let start = self.span();
        let expr = self.plain_atom()?;
        if !matches!(self.tok, Tok::OpenBrace | Tok::Field(_)) {
            return Ok(expr);
        }
        self.chain(|p| {
            let (mut expr, mut levels) = (expr, 0);
            while matches!(p.tok, Tok::OpenBrace | Tok::Field(_)) {
                levels += 1;
                p.check_depth(levels)?;
                if let Tok::Field(label) = p.tok {
                    expr = p.selection(expr, label);
                    continue;
                }
                let braces = p.span();
                let record = p.record_fields(Self::expr, name_expr)?;
                let kind = match (&expr.kind, record.wildcard) {
                    (&ExprKind::Con(name), _) => ExprKind::RecordCon(name, Box::new(record)),
                    (_, Some(span)) => return fail(span, "a record update cannot use `..`"),
                    _ if record.fields.is_empty() => {
                        return fail(braces, "a record update needs at least one field");
                    }
                    _ => ExprKind::RecordUpdate(Box::new(expr), record.fields),
                };
                expr = p.node(start, kind);
            }
            Ok((expr, levels))
        })
    }

    pub(super) fn plain_atom(&mut self) -> Parse<Expr> {
        let start = self.span();
        if let Some(next) = self.next_prefix_name() {
            let name = self.take_name(next);
            return Ok(Expr {
                span: name.span,
                kind: if next.is_constructor {
                    ExprKind::Con(name)
                } else {
                    ExprKind::Var(name)
                },
            });
        }
        match self.tok {
            Tok::Literal(id) => Ok(Expr {
                span: self.bump(),
                kind: ExprKind::Lit(self.literal(id).clone()),
            }),
            Tok::Label(label) if !self.has(Extension::TaggedRecords) => {
                Ok(labelled(known::FROM_LABEL, label, self.bump()))
            }
            Tok::OpenParen if matches!(self.peek(1), Tok::Field(_)) => self.projection(),
            Tok::OpenForm => self.form().map(|kind| self.node(start, kind)),
            Tok::Label(label) => Ok(Expr {
                span: self.bump(),
                kind: ExprKind::Selector(label),
            }),
            Tok::Implicit(name) => Ok(labelled(known::IMPLICIT_VALUE, name, self.bump())),
            Tok::OpenParen if self.at_tagged_record() => {
                let record = self.tagged_record(Self::expr)?;
                Ok(self.node(start, ExprKind::Tagged(record)))
            }
            Tok::OpenParen | Tok::OpenUnboxed => match self.tuple_constructor(Namespace::Value) {
                Some(name) => Ok(name_expr(name)),
                None if self.tok == Tok::OpenParen => self.parenthesised(),
                None => {
                    if self.at_unboxed_sum() {
                        let (name, value) = self.unboxed_sum(Self::expr)?;
                        return Ok(self.node(
                            start,
                            ExprKind::App(Box::new(name_expr(name)), vec![Arg::Value(value)]),
                        ));
                    }
                    let components = self.bracketed(Self::component)?;
                    let (whole, section) = (ExprKind::UnboxedTuple, ExprKind::UnboxedTupleSection);
                    self.tuple(start, components, whole, section)
                }
            },
            Tok::OpenBracket => self.list(),
            Tok::OpenQuote => {
                let open = self.index;
                self.bump();
                let (body, splices) = (self.expr()?, Vec::new());
                self.close(open)?;
                Ok(self.node(start, ExprKind::Quote(Box::new(Quote { body, splices }))))
            }
            Tok::OpenTemplate(_) | Tok::UntypedSplice | Tok::QuasiQuote | Tok::DoubleTick => {
                self.template_expr()
            }
            Tok::Tick | Tok::Splice if self.has(Extension::TemplateHaskellQuotes) => {
                self.template_expr()
            }
            Tok::Splice => {
                self.bump();
                let operand = Box::new(self.nested(Self::plain_atom)?);
                Ok(self.node(start, ExprKind::Splice(operand)))
            }
            // A hole is a variable that is never in scope.
            Tok::Underscore => Ok(name_expr(Ident::new(
                Name::unqualified(Symbol::intern("_")),
                self.bump(),
            ))),
            Tok::PrefixBang | Tok::PrefixTilde => {
                let mark = self.file.snippet(start);
                let error = Diagnostic::error(
                    start,
                    format!("a `{mark}` pattern cannot be used as an expression"),
                );
                Err(Box::new(error.with_note(format!(
                    "for the operator, put a space after the `{mark}`"
                ))))
            }
            Tok::VarSym(symbol)
                if symbol.as_str() == "$"
                    && self.tokens[self.index + 1].span.start == start.end =>
            {
                Err(Box::new(Diagnostic::needs_extension(
                    start,
                    "a splice",
                    Extension::TemplateHaskell,
                )))
            }
            _ => Err(self.unexpected("an expression")),
        }
    }

    /// An expression in parentheses, a section or a tuple.
    fn parenthesised(&mut self) -> Parse<Expr> {
        let open = self.index;
        let start = self.bump();
        if let Some(next) = self
            .next_operator()
            .filter(|_| self.tok != Tok::VarSym(sym::MINUS))
        {
            let op = Box::new(name_expr(self.take_name(next)));
            let operand = Box::new(self.nested(Self::infix_expr)?);
            self.close(open)?;
            return Ok(self.node(start, ExprKind::RightSection { op, operand }));
        }
        let mut components = self.separated(Tok::Comma, Self::component)?;
        if let [only] = &mut components[..]
            && let Some(inner) = only.take()
        {
            let op = self
                .next_operator()
                .map(|next| Box::new(name_expr(self.take_name(next))));
            self.close(open)?;
            return Ok(match (op, &inner.kind) {
                (Some(op), _) => self.node(
                    start,
                    ExprKind::LeftSection {
                        operand: Box::new(inner),
                        op,
                    },
                ),
                (None, ExprKind::Infix(_)) => self.node(start, ExprKind::Paren(Box::new(inner))),
                (None, _) => inner,
            });
        }
        self.close(open)?;
        self.tuple(start, components, ExprKind::Tuple, ExprKind::TupleSection)
    }

    /// Of a tuple, in which it may be missing.
    fn component(&mut self) -> Parse<Option<Expr>> {
        match self.tok {
            Tok::Comma | Tok::CloseParen | Tok::CloseUnboxed => Ok(None),
            _ => self.expr().map(Some),
        }
    }

    fn tuple(
        &mut self,
        start: Span,
        components: Vec<Option<Expr>>,
        whole: fn(Vec<Expr>) -> ExprKind,
        section: fn(Vec<Option<Expr>>) -> ExprKind,
    ) -> Parse<Expr> {
        self.check_width(start, components.len(), "components")?;
        if components.iter().all(Option::is_some) {
            return Ok(self.node(start, whole(components.into_iter().flatten().collect())));
        }
        self.require(
            Extension::TupleSections,
            self.span_from(start),
            "a tuple with a missing component",
        );
        Ok(self.node(start, section(components)))
    }

    /// A list, a range or a comprehension.
    fn list(&mut self) -> Parse<Expr> {
        let open = self.index;
        let start = self.bump();
        if self.eat(Tok::CloseBracket) {
            return Ok(name_expr(Ident::new(known::NIL, self.span_from(start))));
        }
        if self.tok == Tok::Bar {
            let span = start.to(self.span());
            return Err(Box::new(Diagnostic::needs_extension(
                span,
                "a quote",
                Extension::TemplateHaskell,
            )));
        }
        if matches!(self.tok, Tok::VarSym(symbol) if symbol.as_str().starts_with("||")) {
            let span = start.to(self.span());
            let error = Diagnostic::needs_extension(span, "a quote `[|| ||]`", Extension::Staging);
            return Err(Box::new(error));
        }
        let mut elements = self.separated(Tok::Comma, Self::expr)?;
        let kind = if elements.len() <= 2 && self.eat(Tok::DotDot) {
            let from = Box::new(elements.remove(0));
            let to = if self.tok == Tok::CloseBracket {
                None
            } else {
                Some(self.boxed_expr()?)
            };
            ExprKind::Range {
                from,
                then: elements.pop().map(Box::new),
                to,
            }
        } else if elements.len() == 1 && self.eat(Tok::Bar) {
            let element = Box::new(elements.remove(0));
            let mut branches = self.separated(Tok::Bar, Self::qualifiers)?;
            if branches.len() == 1 {
                ExprKind::Comprehension(element, branches.remove(0))
            } else {
                self.require(
                    Extension::ParallelListComp,
                    self.span_from(start),
                    "a comprehension with several `|`",
                );
                ExprKind::ParallelComprehension(element, branches)
            }
        } else {
            ExprKind::List(elements)
        };
        self.close(open)?;
        Ok(self.node(start, kind))
    }
}

/// `method @"label"`.
pub(super) fn labelled(method: GlobalName, label: Symbol, span: Span) -> Expr {
    let label = GlobalName::ty(known::module::STRING_LITERAL, label);
    let method = Box::new(name_expr(Ident::new(method, span)));
    let kind = ExprKind::App(method, vec![Arg::Type(built_in(label, span))]);
    Expr { span, kind }
}

/// The variable or constructor `name`.
pub(super) fn name_expr(name: Ident) -> Expr {
    Expr {
        span: name.span,
        kind: if name.symbol().is_constructor() {
            ExprKind::Con(name)
        } else {
            ExprKind::Var(name)
        },
    }
}
