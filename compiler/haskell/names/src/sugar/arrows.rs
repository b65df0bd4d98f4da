//! Expands `proc`, after Paterson, "A New Notation for Arrows".
//!
//! A command becomes an arrow from a pair: the tuple of the variables in scope, and a stack of
//! arguments, which is nested pairs that end in `()`. Control operators rely on that shape.

use std::mem;

use lazyvm_syntax::ast::{
    Alt, Arg, Bindings, Body, Expr, ExprKind, InfixItem, Pat, PatKind, Rhs, Stmt, Sugar,
};
use lazyvm_syntax::{Diagnostic, GlobalName, Ident, Symbol, known};

use super::{Build, distinct};
use crate::Renamer;

const STACK: &str = "$stack";

impl Build {
    fn pair(self, first: Expr, second: Expr) -> Expr {
        self.tuple(vec![first, second])
    }

    fn pair_pat(self, first: Pat, second: Pat) -> Pat {
        self.tuple_pat(vec![first, second])
    }

    /// The input of a command that takes no arguments.
    fn input(self, names: &[Symbol]) -> Expr {
        self.pair(self.pack(names), self.tuple(Vec::new()))
    }

    /// The input of a command that is given the current stack.
    fn passed(self, names: &[Symbol]) -> Expr {
        self.pair(self.pack(names), self.var(STACK))
    }

    /// `arr (\pat -> body) >>> next`.
    fn before(self, pat: Pat, body: Expr, next: Expr) -> Expr {
        self.then(self.call("arr", [self.lambda(pat, body)]), next)
    }

    /// As `before`, for the input of a command.
    fn preparing(self, names: &[Symbol], body: Expr, next: Expr) -> Expr {
        self.before(
            self.pair_pat(self.unpack(names), self.bind(STACK)),
            body,
            next,
        )
    }

    fn then(self, first: Expr, second: Expr) -> Expr {
        self.call(">>>", [first, second])
    }

    /// Joins arrows by `|||`, in a balanced tree.
    fn any_of(self, mut arrows: Vec<Expr>) -> Expr {
        if arrows.len() == 1 {
            return arrows.remove(0);
        }
        let right = arrows.split_off(arrows.len() / 2);
        self.call("|||", [self.any_of(arrows), self.any_of(right)])
    }

    /// Sends `value` to arrow `index` of the `count` that `any_of` joins.
    fn inject(self, value: Expr, index: usize, count: usize) -> Expr {
        let wrap = |name: &str, inner| {
            let name = GlobalName::value(known::module::BASE, Symbol::intern(name));
            self.apply(
                self.expr(ExprKind::Con(Ident::new(name, self.span))),
                [inner],
            )
        };
        match count / 2 {
            0 => value,
            half if index < half => wrap("Left", self.inject(value, index, half)),
            half => wrap("Right", self.inject(value, index - half, count - half)),
        }
    }
}

impl Renamer<'_> {
    pub(super) fn expand_procedure(&mut self, b: Build, mut pat: Pat, command: Expr) -> Expr {
        let names = self.with_pattern(&[], &mut pat);
        b.before(pat, b.input(&names), self.command(b, &names, command))
    }

    fn with_pattern(&mut self, names: &[Symbol], pat: &mut Pat) -> Vec<Symbol> {
        let mut names = names.to_vec();
        self.expand_wildcards(pat);
        pat.for_each_binder(&mut |name| names.push(name.symbol()));
        distinct(names)
    }

    fn with_statements(&mut self, names: &[Symbol], stmts: &mut [Stmt]) -> Vec<Symbol> {
        distinct([names, &self.binders(stmts)].concat())
    }

    fn with_bindings(&mut self, names: &[Symbol], bindings: &Bindings) -> Vec<Symbol> {
        self.with_statements(names, &mut [Stmt::Let(bindings.clone())])
    }

    fn command(&mut self, outer: Build, names: &[Symbol], command: Expr) -> Expr {
        let b = Build {
            span: command.span,
            ..outer
        };
        match command.kind {
            ExprKind::Sugar(sugar) => match *sugar {
                Sugar::Feed {
                    arrow,
                    input,
                    is_higher_order: false,
                } => b.preparing(names, input, arrow),
                Sugar::Feed { arrow, input, .. } => {
                    b.preparing(names, b.pair(arrow, input), b.function("app"))
                }
                Sugar::Form(operator, commands) => b.apply(
                    operator,
                    commands.into_iter().map(|it| self.command(b, names, it)),
                ),
                _ => self.not_a_command(b),
            },
            ExprKind::Paren(inner) => self.command(b, names, *inner),
            ExprKind::Infix(items) => {
                let items = items.into_iter().map(|item| match item {
                    InfixItem::Operand(operand) => {
                        InfixItem::Operand(self.command(b, names, operand))
                    }
                    operator => operator,
                });
                b.expr(ExprKind::Infix(items.collect()))
            }
            ExprKind::App(function, arguments) => {
                let mut stack = b.var(STACK);
                for argument in arguments.into_iter().rev() {
                    let Arg::Value(value) = argument else {
                        return self.not_a_command(b);
                    };
                    stack = b.pair(value, stack);
                }
                b.preparing(
                    names,
                    b.pair(b.pack(names), stack),
                    self.command(b, names, *function),
                )
            }
            ExprKind::Lambda(mut pats, body) => {
                let inner = pats
                    .iter_mut()
                    .fold(names.to_vec(), |names, pat| self.with_pattern(&names, pat));
                let stack = pats
                    .into_iter()
                    .rfold(b.bind(STACK), |rest, pat| b.pair_pat(pat, rest));
                b.preparing(
                    names,
                    b.case(b.var(STACK), stack, b.passed(&inner)),
                    self.command(b, &inner, *body),
                )
            }
            ExprKind::Let(bindings, body) => {
                let inner = self.with_bindings(names, &bindings);
                let input = b.expr(ExprKind::Let(bindings, Box::new(b.passed(&inner))));
                b.preparing(names, input, self.command(b, &inner, *body))
            }
            ExprKind::If(test, yes, no) => {
                let [left, right] =
                    [0, 1].map(|index| Box::new(b.inject(b.passed(names), index, 2)));
                let choice = b.call("|||", [*yes, *no].map(|it| self.command(b, names, it)));
                b.preparing(names, b.expr(ExprKind::If(test, left, right)), choice)
            }
            ExprKind::Case(scrutinee, mut alts) if !alts.is_empty() => {
                let choice = self.choice(b, names, &mut alts);
                b.preparing(names, b.expr(ExprKind::Case(scrutinee, alts)), choice)
            }
            ExprKind::LambdaCase(alts) => {
                let case = b.expr(ExprKind::Case(Box::new(b.var("$argument")), alts));
                self.command(b, names, b.lambda(b.bind("$argument"), case))
            }
            ExprKind::Do(stmts, last) => {
                self.statements(b, names, stmts, |this, names| this.command(b, names, *last))
            }
            _ => self.not_a_command(b),
        }
    }

    fn not_a_command(&mut self, b: Build) -> Expr {
        let error = Diagnostic::error(
            b.span,
            "this is an expression, where an arrow command is needed",
        );
        self.errors
            .push(error.with_note("a command feeds an arrow, as in `returnA -< x`"));
        b.tuple(Vec::new())
    }

    /// Replaces each command in `alts` by its input, and returns the arrow that runs the one chosen.
    fn choice(&mut self, b: Build, names: &[Symbol], alts: &mut [Alt]) -> Expr {
        let mut leaves: Vec<(Vec<Symbol>, &mut Expr)> = Vec::new();
        for Alt {
            pat,
            rhs: Rhs { body, bindings },
            ..
        } in alts
        {
            let mut names = self.with_pattern(names, pat);
            if let Some(bindings) = bindings {
                names = self.with_bindings(&names, bindings);
            }
            match body {
                Body::Plain(command) => leaves.push((names, command)),
                Body::Guarded(branches) => leaves.extend(
                    branches
                        .iter_mut()
                        .map(|it| (self.with_statements(&names, &mut it.guards), &mut it.expr)),
                ),
            }
        }
        let count = leaves.len();
        let arrows = leaves
            .into_iter()
            .enumerate()
            .map(|(index, (names, leaf))| {
                let command = mem::replace(leaf, b.inject(b.passed(&names), index, count));
                self.command(b, &names, command)
            });
        b.any_of(arrows.collect())
    }

    /// Runs `stmts`, and then the command that `finish` makes for the variables in scope.
    fn statements(
        &mut self,
        b: Build,
        names: &[Symbol],
        stmts: Vec<Stmt>,
        finish: impl FnOnce(&mut Self, &[Symbol]) -> Expr,
    ) -> Expr {
        let (mut names, mut arrows) = (names.to_vec(), Vec::new());
        for mut stmt in stmts {
            let after = self.with_statements(&names, std::slice::from_mut(&mut stmt));
            arrows.push(self.statement(b, &names, &after, stmt));
            names = after;
        }
        arrows
            .into_iter()
            .rfold(finish(self, &names), |rest, arrow| b.then(arrow, rest))
    }

    /// An arrow from the input with the variables `names` to that with the variables `after`.
    fn statement(&mut self, b: Build, names: &[Symbol], after: &[Symbol], stmt: Stmt) -> Expr {
        let arr = |pat, body| b.call("arr", [b.lambda(pat, body)]);
        let whole = |names| b.pair_pat(b.unpack(names), b.pat(PatKind::Wildcard));
        let (pat, arrow) = match stmt {
            Stmt::Let(bindings) => {
                return arr(
                    whole(names),
                    b.expr(ExprKind::Let(Box::new(bindings), Box::new(b.input(after)))),
                );
            }
            Stmt::Bind(pat, command) => (pat, self.command(b, names, command)),
            Stmt::Expr(command) => (b.pat(PatKind::Wildcard), self.command(b, names, command)),
            Stmt::Rec(_, mut stmts) => {
                let own = self.binders(&mut stmts);
                let twice = |_: &mut Self, _: &[Symbol]| {
                    arr(whole(after), b.pair(b.pack(&own), b.pack(&own)))
                };
                let body = self.statements(b, after, stmts, twice);
                let fed_back = b.case(b.var("$loop"), b.lazy(b.unpack(&own)), b.input(after));
                let body = b.before(
                    b.lazy(b.pair_pat(whole(names), b.bind("$loop"))),
                    fed_back,
                    body,
                );
                (b.lazy(b.unpack(&own)), b.call("loop", [body]))
            }
            Stmt::Transform(_) => return self.not_a_command(b),
        };
        let merge = arr(
            b.pair_pat(b.bind("$result"), b.lazy(b.unpack(names))),
            b.case(b.var("$result"), pat, b.input(after)),
        );
        b.before(
            whole(names),
            b.pair(b.input(names), b.pack(names)),
            b.then(b.call("first", [arrow]), merge),
        )
    }
}
