//! Builds renamed syntax, all at the place of one `deriving` clause.
//!
//! Each binding place gets locals of its own, as the renamer would give it.

use std::cell::RefCell;

use lazyvm_syntax::ast::{
    Alt, Arg, Binding, BindingKind, Clause, Expr, ExprKind, Literal, Pat, PatKind, Rhs,
};
use lazyvm_syntax::{GlobalName, Ident, Local, LocalSupply, Name, Span, Symbol, known};

use crate::ConstructorShape;

pub(crate) struct Code<'a> {
    pub span: Span,
    /// In a cell so that calls of the builders can nest.
    locals: RefCell<&'a mut LocalSupply>,
}

impl<'a> Code<'a> {
    pub fn new(span: Span, locals: &'a mut LocalSupply) -> Code<'a> {
        Code {
            span,
            locals: RefCell::new(locals),
        }
    }

    pub fn fresh(&self, name: &str) -> Local {
        self.locals.borrow_mut().fresh(Symbol::intern(name))
    }

    pub fn expr(&self, kind: ExprKind) -> Expr {
        Expr {
            span: self.span,
            kind,
        }
    }

    pub fn pat(&self, kind: PatKind) -> Pat {
        Pat {
            span: self.span,
            kind,
        }
    }

    /// A variable or constructor.
    pub fn var(&self, name: impl Into<Name>) -> Expr {
        let name = Ident::new(name, self.span);
        self.expr(if name.symbol().is_constructor() {
            ExprKind::Con(name)
        } else {
            ExprKind::Var(name)
        })
    }

    pub fn int(&self, value: usize) -> Expr {
        self.expr(ExprKind::Lit(Literal::Integer(value.into())))
    }

    pub fn string(&self, text: &str) -> Expr {
        self.expr(ExprKind::Lit(Literal::String(text.as_bytes().into())))
    }

    pub fn call(&self, function: impl Into<Name>, args: impl IntoIterator<Item = Expr>) -> Expr {
        self.apply(self.var(function), args)
    }

    pub fn apply(&self, function: Expr, args: impl IntoIterator<Item = Expr>) -> Expr {
        let args: Vec<_> = args.into_iter().map(Arg::Value).collect();
        if args.is_empty() {
            function
        } else {
            self.expr(ExprKind::App(Box::new(function), args))
        }
    }

    pub fn vars(&self, locals: &[Local]) -> Vec<Expr> {
        locals.iter().map(|&local| self.var(local)).collect()
    }

    /// The tag of the constructor of `value`.
    pub fn tag(&self, value: Local) -> Expr {
        self.call(known::CON_TAG, [self.var(value)])
    }

    pub fn conditional(&self, test: Expr, yes: Expr, no: Expr) -> Expr {
        self.expr(ExprKind::If(Box::new(test), Box::new(yes), Box::new(no)))
    }

    /// `a && b && ...`, which is `True` for no tests.
    pub fn all(&self, tests: impl DoubleEndedIterator<Item = Expr>) -> Expr {
        tests
            .rev()
            .reduce(|rest, test| self.call(known::AND, [test, rest]))
            .unwrap_or_else(|| self.var(known::TRUE))
    }

    pub fn case(&self, scrutinee: Expr, alts: impl IntoIterator<Item = (Pat, Expr)>) -> Expr {
        let alts = alts.into_iter().map(|(pat, body)| Alt {
            span: self.span,
            pat,
            rhs: Rhs::plain(body),
        });
        self.expr(ExprKind::Case(Box::new(scrutinee), alts.collect()))
    }

    /// A `case` with an alternative for each constructor, whose body is made from its fields.
    pub fn each_constructor(
        &self,
        value: Local,
        constructors: &[ConstructorShape],
        body: impl Fn(&ConstructorShape, &[Local]) -> Expr,
    ) -> Expr {
        let alts = constructors.iter().map(|constructor| {
            let (pat, fields) = self.unpack(constructor, "a");
            (pat, body(constructor, &fields))
        });
        self.case(self.var(value), alts)
    }

    pub fn lambda(&self, params: &[Local], body: Expr) -> Expr {
        self.expr(ExprKind::Lambda(self.binders(params), Box::new(body)))
    }

    /// `\x -> body(x)`.
    pub fn function(&self, body: impl FnOnce(Expr) -> Expr) -> Expr {
        let param = self.fresh("x");
        self.lambda(&[param], body(self.var(param)))
    }

    pub fn bind(&self, local: Local) -> Pat {
        self.pat(PatKind::Var(Ident::new(local, self.span)))
    }

    pub fn binders(&self, locals: &[Local]) -> Vec<Pat> {
        locals.iter().map(|&local| self.bind(local)).collect()
    }

    pub fn wildcard(&self) -> Pat {
        self.pat(PatKind::Wildcard)
    }

    pub fn con_pat(&self, name: GlobalName, fields: &[Local]) -> Pat {
        self.pat(PatKind::Con(
            Ident::new(name, self.span),
            self.binders(fields),
        ))
    }

    pub fn fresh_many(&self, name: &str, count: usize) -> Vec<Local> {
        (0..count).map(|_| self.fresh(name)).collect()
    }

    /// A pattern for `constructor`, and the locals that it binds to the fields.
    pub fn unpack(&self, constructor: &ConstructorShape, name: &str) -> (Pat, Vec<Local>) {
        let fields = self.fresh_many(name, constructor.fields.len());
        (self.con_pat(constructor.name, &fields), fields)
    }

    /// A method with a parameter for each of `names`.
    pub fn method<const N: usize>(
        &self,
        method: GlobalName,
        names: [&str; N],
        body: impl FnOnce([Local; N]) -> Expr,
    ) -> Binding {
        let params = names.map(|name| self.fresh(name));
        self.matching_method(method, self.binders(&params), body(params))
    }

    pub fn matching_method(&self, method: GlobalName, pats: Vec<Pat>, body: Expr) -> Binding {
        let clauses = vec![Clause {
            span: self.span,
            pats,
            rhs: Rhs::plain(body),
        }];
        Binding {
            span: self.span,
            kind: BindingKind::Function {
                name: Ident::new(method, self.span),
                clauses,
            },
            uses: Vec::new(),
        }
    }
}
