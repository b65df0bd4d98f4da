//! The trees of expressions, patterns and statements.

use lazyvm_syntax::ast::{
    Alt, Arg, Body, Clause, Expr, ExprKind, FieldBinding, Guarded, Literal, Pat, PatKind, Rhs,
    Stmt, TypeKind,
};
use lazyvm_syntax::{Ident, Name, known};

use super::support;
use super::tree::Tree;

impl Tree<'_> {
    pub fn expr(&self, expr: &Expr) -> Expr {
        let part = |part: Option<&Expr>| self.maybe(part.map(|it| self.expr(it)));
        let infix = |left, op, right| self.node("InfixE", [part(left), self.expr(op), part(right)]);
        let whole = |name, parts: &[Expr]| {
            self.node(name, [self.list(parts.iter().map(|it| part(Some(it))))])
        };
        let section = |name, parts: &[Option<Expr>]| {
            self.node(name, [self.list(parts.iter().map(|it| part(it.as_ref())))])
        };
        let result = |last| self.node("NoBindS", [self.expr(last)]);
        let block = |stmts: &[Stmt], last| {
            let stmts = Vec::from_iter(stmts.iter().map(|it| self.stmt(it)));
            self.list(stmts.into_iter().chain([result(last)]))
        };
        match &expr.kind {
            &ExprKind::Var(name) | &ExprKind::Con(name) => self.variable(name),
            ExprKind::Lit(literal) => self.node("LitE", [self.literal(literal)]),
            ExprKind::App(function, args) => self.application(function, args),
            ExprKind::BinOp(left, op, right) => infix(Some(left), op, Some(right)),
            ExprKind::LeftSection { operand, op } => infix(Some(operand), op, None),
            ExprKind::RightSection { op, operand } => infix(None, op, Some(operand)),
            ExprKind::Negate(operand) => {
                let negate = self.variable(Ident::new(known::NEGATE, expr.span));
                self.node("AppE", [negate, self.expr(operand)])
            }
            ExprKind::Lambda(pats, body) => {
                self.node("LamE", [self.each(pats, Self::pat), self.expr(body)])
            }
            ExprKind::Continuation(pat, body, _) => {
                self.node("LamE", [self.list([self.pat(pat)]), self.expr(body)])
            }
            ExprKind::LambdaCase(alts) => self.node("LamCaseE", [self.each(alts, Self::alt)]),
            ExprKind::LambdaCases(clauses) => {
                self.node("LamCasesE", [self.each(clauses, Self::clause)])
            }
            ExprKind::Let(bindings, body) => {
                self.node("LetE", [self.local(bindings), self.expr(body)])
            }
            ExprKind::If(test, yes, no) => {
                self.node("CondE", [test, yes, no].map(|it| self.expr(it)))
            }
            ExprKind::MultiIf(branches) => {
                self.node("MultiIfE", [self.each(branches, Self::guarded)])
            }
            ExprKind::Case(scrutinee, alts) => {
                self.node("CaseE", [self.expr(scrutinee), self.each(alts, Self::alt)])
            }
            ExprKind::Do(stmts, last) => self.node("DoE", [self.maybe(None), block(stmts, last)]),
            ExprKind::Comprehension(element, stmts) => self.node("CompE", [block(stmts, element)]),
            ExprKind::ParallelComprehension(element, branches) => {
                let branches = self.each(branches, |_, stmts| self.each(stmts, Self::stmt));
                self.node(
                    "CompE",
                    [self.list([self.node("ParS", [branches]), result(element)])],
                )
            }
            ExprKind::Tuple(parts) => whole("TupE", parts),
            ExprKind::UnboxedTuple(parts) => whole("UnboxedTupE", parts),
            ExprKind::TupleSection(parts) => section("TupE", parts),
            ExprKind::UnboxedTupleSection(parts) => section("UnboxedTupE", parts),
            ExprKind::List(elements) => self.node("ListE", [self.each(elements, Self::expr)]),
            ExprKind::Range { from, then, to } => {
                let range = match (then, to) {
                    (None, None) => self.node("FromR", [self.expr(from)]),
                    (Some(then), None) => {
                        self.node("FromThenR", [from, then].map(|it| self.expr(it)))
                    }
                    (None, Some(to)) => self.node("FromToR", [from, to].map(|it| self.expr(it))),
                    (Some(then), Some(to)) => {
                        self.node("FromThenToR", [from, then, to].map(|it| self.expr(it)))
                    }
                };
                self.node("ArithSeqE", [range])
            }
            ExprKind::RecordCon(name, record) => self.node(
                "RecConE",
                [self.name(*name), self.fields(&record.fields, Self::expr)],
            ),
            ExprKind::RecordUpdate(record, fields) => self.node(
                "RecUpdE",
                [self.expr(record), self.fields(fields, Self::expr)],
            ),
            ExprKind::Typed(inner, signature) => {
                self.node("SigE", [self.expr(inner), self.ty(&signature.ty)])
            }
            ExprKind::Tagged(_) | ExprKind::Selector(_) => {
                self.unsupported(expr.span, "a tagged record")
            }
            ExprKind::Quote(_) => self.unsupported(expr.span, "a quote of Staging"),
            ExprKind::Infix(_) | ExprKind::Paren(_) | ExprKind::Sugar(_) | ExprKind::Splice(_) => {
                unreachable!("the body has been renamed")
            }
        }
    }

    fn variable(&self, name: Ident) -> Expr {
        let constructor = match name.name {
            Name::Unresolved { .. } => "UnboundVarE",
            _ if name.symbol().is_constructor() => "ConE",
            _ => "VarE",
        };
        (self.filling(name))
            .or_else(|| self.lifted(name))
            .unwrap_or_else(|| self.node(constructor, [self.name(name)]))
    }

    fn application(&self, function: &Expr, args: &[Arg]) -> Expr {
        self.notation(function, args).unwrap_or_else(|| {
            args.iter()
                .fold(self.expr(function), |function, arg| match arg {
                    Arg::Value(value) => self.node("AppE", [function, self.expr(value)]),
                    Arg::Type(ty) => self.node("AppTypeE", [function, self.ty(ty)]),
                })
        })
    }

    /// The syntax that a call stands for, if the parser or the renamer has made the call.
    fn notation(&self, function: &Expr, args: &[Arg]) -> Option<Expr> {
        let (ExprKind::Var(name) | ExprKind::Con(name)) = function.kind else {
            return None;
        };
        let name = name.name.as_global()?;
        match args {
            [Arg::Value(hole), _] if name == support("holeValue") => {
                Some(self.call("holeTree", [hole.clone()]))
            }
            [Arg::Value(value)] => {
                let (arity, alternative) = known::unboxed_sum_shape(name)?;
                Some(self.node(
                    "UnboxedSumE",
                    [
                        self.expr(value),
                        self.number(alternative? + 1),
                        self.number(arity),
                    ],
                ))
            }
            // The parser puts the function and its label at one place.
            [Arg::Type(ty), rest @ ..] if ty.span == function.span => {
                let TypeKind::Con(label) = ty.kind else {
                    return None;
                };
                let label = self.string(label.symbol().as_str());
                match (name, rest) {
                    (known::FROM_LABEL, []) => Some(self.node("LabelE", [label])),
                    (known::IMPLICIT_VALUE, []) => Some(self.node("ImplicitParamVarE", [label])),
                    (known::GET_FIELD, [Arg::Value(record)]) => {
                        Some(self.node("GetFieldE", [self.expr(record), label]))
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }

    fn literal(&self, literal: &Literal) -> Expr {
        let same = || self.constant(literal.clone());
        match literal {
            Literal::Integer(_) => self.node("IntegerL", [same()]),
            Literal::Fraction(_) => self.node("RationalL", [same()]),
            Literal::Char(_) => self.node("CharL", [same()]),
            Literal::String(_) => self.node("StringL", [same()]),
            &Literal::IntHash(value) => self.node("IntPrimL", [self.number(value)]),
            &Literal::WordHash(value) => self.node("WordPrimL", [self.number(value)]),
            &Literal::CharHash(code) => {
                self.node("CharPrimL", [self.constant(Literal::Char(code))])
            }
            Literal::FloatHash(_) => self.call("floatLiteral", [same()]),
            Literal::DoubleHash(_) => self.call("doubleLiteral", [same()]),
            Literal::AddrHash(bytes) => self.node(
                "StringPrimL",
                [self.each(bytes, |_, &byte| self.number(byte))],
            ),
        }
    }

    fn fields<T>(&self, fields: &[FieldBinding<T>], value: fn(&Self, &T) -> Expr) -> Expr {
        self.each(fields, |_, it| {
            self.tuple([self.name(it.field), value(self, &it.value)])
        })
    }

    fn stmt(&self, stmt: &Stmt) -> Expr {
        match stmt {
            Stmt::Bind(pat, source) => self.node("BindS", [self.pat(pat), self.expr(source)]),
            Stmt::Let(bindings) => self.node("LetS", [self.local(bindings)]),
            Stmt::Expr(expr) => self.node("NoBindS", [self.expr(expr)]),
            Stmt::Rec(..) | Stmt::Transform(_) => unreachable!("the body has been renamed"),
        }
    }

    fn guarded(&self, branch: &Guarded) -> Expr {
        let guard = match &branch.guards[..] {
            [Stmt::Expr(test)] => self.node("NormalG", [self.expr(test)]),
            stmts => self.node("PatG", [self.each(stmts, Self::stmt)]),
        };
        self.tuple([guard, self.expr(&branch.expr)])
    }

    /// `constructor left body declarations`.
    pub fn with_rhs(&self, constructor: &str, left: Expr, rhs: &Rhs) -> Expr {
        let declarations = match &rhs.bindings {
            Some(bindings) => self.local(bindings),
            None => self.list([]),
        };
        let body = match &rhs.body {
            Body::Plain(expr) => self.node("NormalB", [self.expr(expr)]),
            Body::Guarded(branches) => self.node("GuardedB", [self.each(branches, Self::guarded)]),
        };
        self.node(constructor, [left, body, declarations])
    }

    fn alt(&self, alt: &Alt) -> Expr {
        self.with_rhs("Match", self.pat(&alt.pat), &alt.rhs)
    }

    pub fn clause(&self, clause: &Clause) -> Expr {
        self.with_rhs("Clause", self.each(&clause.pats, Self::pat), &clause.rhs)
    }

    pub fn pat(&self, pat: &Pat) -> Expr {
        match &pat.kind {
            PatKind::Wildcard => self.node("WildP", []),
            &PatKind::Var(name) => {
                (self.filling(name)).unwrap_or_else(|| self.node("VarP", [self.name(name)]))
            }
            PatKind::Lit(literal) => self.node("LitP", [self.literal(literal)]),
            PatKind::Con(name, args) => self.constructor_pattern(*name, args),
            PatKind::Record(name, record) => self.node(
                "RecP",
                [self.name(*name), self.fields(&record.fields, Self::pat)],
            ),
            PatKind::Tuple(parts) => self.node("TupP", [self.each(parts, Self::pat)]),
            PatKind::UnboxedTuple(parts) => self.node("UnboxedTupP", [self.each(parts, Self::pat)]),
            PatKind::List(parts) => self.node("ListP", [self.each(parts, Self::pat)]),
            PatKind::As(name, inner) => self.node("AsP", [self.name(*name), self.pat(inner)]),
            PatKind::Lazy(inner) => self.node("TildeP", [self.pat(inner)]),
            PatKind::Bang(inner) => self.node("BangP", [self.pat(inner)]),
            PatKind::View(view, inner) => self.node("ViewP", [self.expr(view), self.pat(inner)]),
            PatKind::Typed(inner, signature) => {
                self.node("SigP", [self.pat(inner), self.ty(&signature.ty)])
            }
            PatKind::Type(signature) => self.ty(&signature.ty),
            PatKind::NPlusK(..) => self.unsupported(pat.span, "an n+k pattern"),
            PatKind::Tagged(_) => self.unsupported(pat.span, "a tagged record"),
            PatKind::Infix(_) | PatKind::Splice(_) => unreachable!("the body has been renamed"),
        }
    }

    fn constructor_pattern(&self, name: Ident, args: &[Pat]) -> Expr {
        match (
            args,
            name.name.as_global().and_then(known::unboxed_sum_shape),
        ) {
            ([inner], Some((arity, Some(alternative)))) => self.node(
                "UnboxedSumP",
                [
                    self.pat(inner),
                    self.number(alternative + 1),
                    self.number(arity),
                ],
            ),
            ([left, right], _) if left.span.start < name.span.start => {
                self.node("InfixP", [self.pat(left), self.name(name), self.pat(right)])
            }
            _ => {
                let (types, values) =
                    args.split_at(args.partition_point(|it| matches!(it.kind, PatKind::Type(_))));
                self.node(
                    "ConP",
                    [
                        self.name(name),
                        self.each(types, Self::pat),
                        self.each(values, Self::pat),
                    ],
                )
            }
        }
    }
}
