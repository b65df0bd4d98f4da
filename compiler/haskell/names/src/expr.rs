//! Renames expressions, statements and right-hand sides.

use std::mem;

use lazyvm_syntax::ast::{
    Alt, Arg, Associativity, Body, Clause, Expr, ExprKind, Fixity, Guarded, InfixItem, Rhs, Stmt,
};
use lazyvm_syntax::{Diagnostic, Ident};

use crate::Renamer;
use crate::fixity::{Chain, Operand, Operator, check_section};
use crate::globals::duplicate;

impl Operand for Expr {
    fn apply(left: Option<Expr>, operator: Operator, right: Expr) -> Expr {
        match (left, operator) {
            (_, Operator::Minus(span)) => Expr {
                span: span.to(right.span),
                kind: ExprKind::Negate(Box::new(right)),
            },
            (left, Operator::Binary(name, _)) => {
                let left = left.expect("a binary operator has a left operand");
                let kind = if name.symbol().is_constructor() {
                    ExprKind::Con(name)
                } else {
                    ExprKind::Var(name)
                };
                let (span, op) = (
                    left.span.to(right.span),
                    Expr {
                        span: name.span,
                        kind,
                    },
                );
                Expr {
                    span,
                    kind: ExprKind::BinOp(Box::new(left), Box::new(op), Box::new(right)),
                }
            }
        }
    }
}

impl Renamer<'_> {
    pub(crate) fn expr(&mut self, expr: &mut Expr) {
        if self.template_expr(expr) {
            return;
        }
        self.expand_sugar(expr);
        let is_renamed_inside = matches!(expr.kind, ExprKind::Paren(_));
        self.plain_expr(expr);
        if !is_renamed_inside {
            self.overload(expr);
        }
    }

    fn plain_expr(&mut self, expr: &mut Expr) {
        match &mut expr.kind {
            ExprKind::Sugar(_) => unreachable!("it has been expanded"),
            ExprKind::LambdaCases(clauses) => self.clauses(clauses),
            ExprKind::Continuation(pat, body, fail) => {
                // Only a pattern that can fail needs it, and the checker knows which can.
                let (errors, unbound) = (self.errors.len(), self.unbound);
                self.expr(fail);
                self.errors.truncate(errors);
                self.unbound = unbound;
                self.scoped(|this| {
                    this.patterns(std::slice::from_mut(pat));
                    this.expr(body);
                });
            }
            ExprKind::Var(name) | ExprKind::Con(name) if self.stays_unbound(*name) => {}
            ExprKind::Var(name) | ExprKind::Con(name) => {
                let before = self.errors.len();
                self.value(name);
                self.unbound += self.errors.len() - before;
            }
            ExprKind::Lit(_) | ExprKind::Selector(_) => {}
            ExprKind::Tagged(record) => record.parts_mut().for_each(|part| self.expr(part)),
            ExprKind::App(function, args) => {
                self.expr(function);
                for arg in args {
                    match arg {
                        Arg::Value(value) => self.expr(value),
                        Arg::Type(ty) => self.ty(ty),
                    }
                }
            }
            ExprKind::Infix(_) => drop(self.operand(expr)),
            ExprKind::Paren(inner) => {
                self.expr(inner);
                // The span keeps the parentheses, so that those of enclosing operators are balanced.
                expr.kind = mem::replace(&mut inner.kind, ExprKind::List(Vec::new()));
            }
            ExprKind::BinOp(first, second, third) | ExprKind::If(first, second, third) => {
                [first, second, third]
                    .into_iter()
                    .for_each(|part| self.expr(part));
            }
            ExprKind::Negate(operand) => self.expr(operand),
            ExprKind::LeftSection { operand, op } => self.section(op, Associativity::Left, operand),
            ExprKind::RightSection { op, operand } => {
                self.section(op, Associativity::Right, operand)
            }
            ExprKind::Lambda(pats, body) => self.scoped(|this| {
                this.patterns(pats);
                this.expr(body);
            }),
            ExprKind::LambdaCase(alts) => self.alts(alts),
            ExprKind::Let(bindings, body) => self.scoped(|this| {
                this.local_bindings(bindings);
                this.expr(body);
            }),
            ExprKind::MultiIf(branches) => self.guarded(branches),
            ExprKind::Case(scrutinee, alts) => {
                self.expr(scrutinee);
                self.alts(alts);
            }
            ExprKind::Do(stmts, last) | ExprKind::Comprehension(last, stmts) => {
                self.stmts_then(stmts, last)
            }
            ExprKind::Tuple(items) | ExprKind::UnboxedTuple(items) | ExprKind::List(items) => {
                items.iter_mut().for_each(|item| self.expr(item));
            }
            ExprKind::TupleSection(items) | ExprKind::UnboxedTupleSection(items) => {
                items.iter_mut().flatten().for_each(|item| self.expr(item))
            }
            ExprKind::Range { from, then, to } => {
                [Some(from), then.as_mut(), to.as_mut()]
                    .into_iter()
                    .flatten()
                    .for_each(|bound| self.expr(bound));
            }
            ExprKind::ParallelComprehension(element, branches) => self.parallel(element, branches),
            ExprKind::RecordCon(constructor, record) => self.construction(constructor, record),
            ExprKind::RecordUpdate(record, fields) => {
                self.expr(record);
                self.update(fields);
            }
            ExprKind::Typed(inner, signature) => {
                self.signature_type(signature);
                self.under_signature(Some(signature), |this| this.expr(inner));
            }
            ExprKind::Quote(quote) => self.quote(quote),
            ExprKind::Splice(_) => self.splice(expr),
        }
    }

    /// Renames `expr`. If it is an operator sequence, returns the operator at its root.
    fn operand(&mut self, expr: &mut Expr) -> Option<Operator> {
        let ExprKind::Infix(items) = &mut expr.kind else {
            self.expr(expr);
            return None;
        };
        let (tree, root) = self.chain(mem::take(items), Self::expr);
        expr.kind = tree.kind;
        root
    }

    /// Renames and resolves the operator sequence of an expression or pattern.
    pub(crate) fn chain<T: Operand>(
        &mut self,
        items: Vec<InfixItem<T>>,
        mut rename: impl FnMut(&mut Self, &mut T),
    ) -> (T, Option<Operator>) {
        let mut chain = Chain::new();
        for item in items {
            match item {
                InfixItem::Operand(mut operand) => {
                    rename(self, &mut operand);
                    chain.operand(operand);
                }
                InfixItem::Operator(mut name) => {
                    let fixity = match self.stays_unbound(name) {
                        true => Fixity::default(),
                        false => self.value(&mut name),
                    };
                    chain.operator(Operator::Binary(name, fixity));
                }
                InfixItem::Minus(span) => chain.operator(Operator::Minus(span)),
            }
        }
        chain.finish(&mut self.errors)
    }

    fn section(&mut self, op: &mut Expr, side: Associativity, operand: &mut Expr) {
        let (ExprKind::Var(name) | ExprKind::Con(name)) = &mut op.kind else {
            unreachable!("an operator is a name")
        };
        let fixity = self.value(name);
        if let Some(inner) = self.operand(operand) {
            self.errors
                .extend(check_section(Operator::Binary(*name, fixity), side, inner).err());
        }
    }

    fn alts(&mut self, alts: &mut [Alt]) {
        for alt in alts {
            self.scoped(|this| {
                this.patterns(std::slice::from_mut(&mut alt.pat));
                this.rhs(&mut alt.rhs);
            });
        }
    }

    pub(crate) fn clauses(&mut self, clauses: &mut [Clause]) {
        for clause in clauses {
            self.scoped(|this| {
                this.patterns(&mut clause.pats);
                this.rhs(&mut clause.rhs);
            });
        }
    }

    pub(crate) fn rhs(&mut self, rhs: &mut Rhs) {
        self.scoped(|this| {
            if let Some(bindings) = &mut rhs.bindings {
                this.local_bindings(bindings);
            }
            match &mut rhs.body {
                Body::Plain(expr) => this.expr(expr),
                Body::Guarded(branches) => this.guarded(branches),
            }
        });
    }

    fn guarded(&mut self, branches: &mut [Guarded]) {
        for branch in branches {
            self.stmts_then(&mut branch.guards, &mut branch.expr);
        }
    }

    fn stmts_then(&mut self, stmts: &mut [Stmt], last: &mut Expr) {
        self.scoped(|this| {
            this.stmts(stmts);
            this.expr(last);
        });
    }

    /// Leaves what the statements bind in scope.
    pub(crate) fn stmts(&mut self, stmts: &mut [Stmt]) {
        for stmt in stmts {
            match stmt {
                Stmt::Bind(pat, source) => {
                    self.expr(source);
                    self.patterns(std::slice::from_mut(pat));
                }
                Stmt::Let(bindings) => self.local_bindings(bindings),
                Stmt::Expr(expr) => self.expr(expr),
                Stmt::Rec(span, _) => self
                    .errors
                    .push(Diagnostic::error(*span, "`rec` belongs in a `do` block")),
                Stmt::Transform(transform) => {
                    let message = "`then` belongs in a comprehension with one branch";
                    self.errors
                        .push(Diagnostic::error(transform.function.span, message));
                }
            }
        }
    }

    /// No branch sees the variables of another; the element sees them all.
    fn parallel(&mut self, element: &mut Expr, branches: &mut [Vec<Stmt>]) {
        let start = self.values.mark();
        let mut bound = Vec::new();
        for branch in branches {
            self.scoped(|this| {
                this.stmts(branch);
                bound.push(this.values.since(start).to_vec());
            });
        }
        for branch in bound {
            for entry in &branch {
                if let Some(first) = self.values.get_since(start, entry.local.name) {
                    let name = Ident::new(entry.local, entry.span);
                    self.errors.push(duplicate(
                        "is bound in two branches of one comprehension",
                        name,
                        first.span,
                    ));
                }
            }
            branch
                .iter()
                .for_each(|entry| self.values.push(entry.local, entry.span));
        }
        self.expr(element);
        self.values.leave(start);
    }
}
