//! Builds the syntax of an expansion, all at one place.

use lazyvm_syntax::ast::{Alt, Arg, Expr, ExprKind, Pat, PatKind, Rhs, Stmt};
use lazyvm_syntax::{GlobalName, Ident, Name, Span, Symbol, known};

/// A tuple of more variables than this is nested.
const WIDEST_TUPLE: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Build {
    pub span: Span,
    /// That of `M.do`.
    pub qualifier: Option<Symbol>,
    pub is_rebindable: bool,
}

impl Build {
    pub fn expr(self, kind: ExprKind) -> Expr {
        Expr {
            span: self.span,
            kind,
        }
    }

    pub fn pat(self, kind: PatKind) -> Pat {
        Pat {
            span: self.span,
            kind,
        }
    }

    /// Whether the functions of the expansion are those in scope, and not the library's.
    pub fn is_custom(self) -> bool {
        self.is_rebindable || self.qualifier.is_some()
    }

    /// One of the functions that the notation stands for.
    pub fn function(self, name: &str) -> Expr {
        let home = match name {
            "guard" | "join" => "Control.Monad",
            "mfix" => "Control.Monad.Fix",
            "mzip" => "Control.Monad.Zip",
            ">>>" => "Control.Category",
            "arr" | "first" | "app" | "|||" | "loop" => "Control.Arrow",
            "fromList" | "fromListN" | "toList" => "Lazyvm.IsList",
            _ => known::module::BASE.as_str(),
        };
        let (qualifier, name) = (self.qualifier, Symbol::intern(name));
        let name = match self.is_custom() {
            true => Name::Unresolved { qualifier, name },
            false => GlobalName::value(Symbol::intern(home), name).into(),
        };
        self.expr(ExprKind::Var(Ident::new(name, self.span)))
    }

    pub fn call(self, name: &str, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        self.apply(self.function(name), arguments)
    }

    pub fn apply(self, function: Expr, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        let arguments = Vec::from_iter(arguments.into_iter().map(Arg::Value));
        match arguments.is_empty() {
            true => function,
            false => self.expr(ExprKind::App(Box::new(function), arguments)),
        }
    }

    pub fn var(self, name: impl Into<Symbol>) -> Expr {
        self.expr(ExprKind::Var(Ident::new(
            Name::unqualified(name.into()),
            self.span,
        )))
    }

    pub fn bind(self, name: impl Into<Symbol>) -> Pat {
        self.pat(PatKind::Var(Ident::new(
            Name::unqualified(name.into()),
            self.span,
        )))
    }

    pub fn lazy(self, pat: Pat) -> Pat {
        self.pat(PatKind::Lazy(Box::new(pat)))
    }

    pub fn lambda(self, pat: Pat, body: Expr) -> Expr {
        self.expr(ExprKind::Lambda(vec![pat], Box::new(body)))
    }

    pub fn case(self, scrutinee: Expr, pat: Pat, body: Expr) -> Expr {
        let alternative = Alt {
            span: self.span,
            pat,
            rhs: Rhs::plain(body),
        };
        self.expr(ExprKind::Case(Box::new(scrutinee), vec![alternative]))
    }

    pub fn tuple(self, mut parts: Vec<Expr>) -> Expr {
        match parts.len() {
            0 => self.expr(ExprKind::Con(Ident::new(known::UNIT, self.span))),
            1 => parts.remove(0),
            2..=WIDEST_TUPLE => self.expr(ExprKind::Tuple(parts)),
            count => {
                let second = parts.split_off(count / 2);
                self.tuple(vec![self.tuple(parts), self.tuple(second)])
            }
        }
    }

    pub fn tuple_pat(self, mut parts: Vec<Pat>) -> Pat {
        match parts.len() {
            1 => parts.remove(0),
            0..=WIDEST_TUPLE => self.pat(PatKind::Tuple(parts)),
            count => {
                let second = parts.split_off(count / 2);
                self.tuple_pat(vec![self.tuple_pat(parts), self.tuple_pat(second)])
            }
        }
    }

    /// The tuple of these variables.
    pub fn pack(self, names: &[Symbol]) -> Expr {
        self.tuple(names.iter().map(|&name| self.var(name)).collect())
    }

    pub fn unpack(self, names: &[Symbol]) -> Pat {
        self.tuple_pat(names.iter().map(|&name| self.bind(name)).collect())
    }

    /// A `do` block that has no `rec`.
    pub fn monadic(self, stmts: Vec<Stmt>, last: Expr) -> Expr {
        if !self.is_custom() {
            return self.expr(ExprKind::Do(stmts, Box::new(last)));
        }
        stmts.into_iter().rfold(
            self.expr(ExprKind::Paren(Box::new(last))),
            |rest, stmt| match stmt {
                Stmt::Expr(action) => Build {
                    span: action.span,
                    ..self
                }
                .call(">>", [action, rest]),
                Stmt::Bind(pat, action) => {
                    let b = Build {
                        span: pat.span,
                        ..self
                    };
                    let continuation = ExprKind::Continuation(
                        Box::new(pat),
                        Box::new(rest),
                        Box::new(b.function("fail")),
                    );
                    b.call(">>=", [action, b.expr(continuation)])
                }
                Stmt::Let(bindings) => self.expr(ExprKind::Let(Box::new(bindings), Box::new(rest))),
                // The renamer reports it.
                misplaced => self.expr(ExprKind::Comprehension(Box::new(rest), vec![misplaced])),
            },
        )
    }
}
