//! Parses `RULES` pragmas into bindings, so that the usual passes resolve, check and lower them.
//!
//! `forall x. left = right` becomes `$rule7 x _ = [left, right]`. Beside it, `$rule7' x _ = [left]`
//! shows what type the left side has alone. See Note [Rewrite rules].

use super::binding::BindingsBuilder;
use super::{Parse, Parser};
use crate::ast::{Arg, BindingKind, Clause, Expr, ExprKind, InfixItem, Literal, Pat, PatKind, Rhs};
use crate::known::sym;
use crate::lexer::Tok;
use crate::{Ident, Name, Symbol};

/// Starts the name of each binding.
pub const RULE_PREFIX: &str = "$rule";
/// Ends that of the one with only the left side.
pub const LEFT_SIDE_SUFFIX: &str = "'";

/// When a rule or an inlining is active. We have one phase for rules, which stands for GHC's phase 2.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    Early,
    Late,
}

impl Parser<'_> {
    pub(super) fn phase(&mut self) -> Parse<Phase> {
        if !self.eat(Tok::OpenBracket) {
            return Ok(Phase::Early);
        }
        let is_before = self.eat(Tok::PrefixTilde) || self.eat(Tok::VarSym(sym::TILDE));
        let mut is_low = None;
        if let Tok::Literal(id) = self.tok {
            self.bump();
            is_low = Some(matches!(self.literal(id), Literal::Integer(n) if *n < 2.into()));
        }
        self.expect(Tok::CloseBracket, "`]`")?;
        Ok(if is_low == Some(is_before) {
            Phase::Early
        } else {
            Phase::Late
        })
    }

    pub(super) fn rules(&mut self, builder: &mut BindingsBuilder) -> Parse<()> {
        self.bump();
        let (depth, mut is_at_start) = (self.contexts.len(), true);
        // No program depends on a rule, so what cannot be read or used is only skipped.
        while !matches!(
            self.tok,
            Tok::ClosePragma | Tok::EndOfBlock | Tok::EndOfFile
        ) {
            let is_separator = matches!(self.tok, Tok::NextItem | Tok::Semicolon);
            if !std::mem::replace(&mut is_at_start, is_separator)
                || !matches!(self.tok, Tok::Literal(_))
            {
                self.bump();
            } else if self.rule(builder).is_err() {
                self.contexts.truncate(depth);
                self.refresh();
            }
        }
        self.expect(Tok::ClosePragma, "`#-}`")
    }

    /// A type in a binder or on the left could make it hold of fewer calls than its dictionaries show.
    fn rule(&mut self, builder: &mut BindingsBuilder) -> Parse<()> {
        let span = self.bump();
        let phase = self.phase()?;
        let mut pats = Vec::new();
        let has_binders = self.eat_word(sym::FORALL);
        while has_binders && matches!(self.tok, Tok::VarId(_)) {
            let kind = PatKind::Var(self.variable()?);
            pats.push(Pat { span, kind });
        }
        let is_plain =
            !has_binders || self.eat(Tok::VarSym(sym::DOT)) && self.tok != Tok::VarId(sym::FORALL);
        if phase == Phase::Late || !is_plain {
            return Ok(());
        }
        let left = self.expr()?;
        self.expect(Tok::Equals, "`=`")?;
        let right = self.expr()?;
        if !is_application(&left) {
            return Ok(());
        }
        let kind = PatKind::Wildcard;
        pats.push(Pat { span, kind });
        for (suffix, sides) in [
            (LEFT_SIDE_SUFFIX, vec![left.clone()]),
            ("", vec![left, right]),
        ] {
            let name = Symbol::intern(&format!("{RULE_PREFIX}{}{suffix}", span.start));
            let (name, kind) = (
                Ident::new(Name::unqualified(name), span),
                ExprKind::List(sides),
            );
            let (pats, rhs) = (pats.clone(), Rhs::plain(Expr { span, kind }));
            let clauses = vec![Clause { span, pats, rhs }];
            builder.push(span, BindingKind::Function { name, clauses });
        }
        builder.in_function = false;
        Ok(())
    }
}

fn is_application(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Var(_) => true,
        ExprKind::Paren(inner) => is_application(inner),
        ExprKind::App(function, args) => {
            is_application(function)
                && (args.iter()).all(|it| matches!(it, Arg::Value(arg) if is_application(arg)))
        }
        ExprKind::Infix(items) => items.iter().all(|item| match item {
            InfixItem::Operand(operand) => is_application(operand),
            InfixItem::Operator(_) => true,
            InfixItem::Minus(_) => false,
        }),
        _ => false,
    }
}
