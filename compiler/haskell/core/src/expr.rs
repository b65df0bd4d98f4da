//! Expressions, patterns and bindings.
//!
//! A local may be bound in several places, but never within its own scope.

use crate::{Constructor, EvidenceId, HoleId};
use lazyvm_syntax::ast::Literal;
use lazyvm_syntax::{GlobalName, Local, Span, Symbol};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub enum Expr {
    Local(Local),
    /// A top-level value, a record selector or a pattern synonym's builder.
    Global(GlobalName),
    /// A function of the constructor's dictionaries, then its fields.
    Constructor(Arc<Constructor>),
    /// A function of the class's dictionary.
    Method(GlobalName),
    /// A literal of fixed type. An integer is an `Integer`, and a fraction a `Rational`.
    Literal(Literal),
    /// An overloaded literal, with its `Num`, `Fractional` or `IsString` dictionary.
    /// Lowering leaves out the conversion when the instance is a primitive type's.
    Overloaded(Literal, EvidenceId),
    Dictionary(EvidenceId),
    Hole(HoleId),
    /// Arguments are values and dictionaries alike. Lowering joins nested applications.
    Apply(Span, Box<Expr>, Vec<Expr>),
    /// A function of dictionaries.
    DictionaryLambda(Vec<Local>, Box<Expr>),
    /// A lambda, `\case` or the clauses of a function. With no patterns, it is
    /// just a guarded right-hand side: that of a variable, or a multi-way `if`.
    Match(Box<Match>),
    /// Each clause has one pattern.
    Case(Box<Expr>, Box<Match>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    /// Each group sees those before it.
    Let(Vec<BindingGroup>, Box<Expr>),
    /// A tuple, boxed or not; `()` if empty.
    Tuple(Vec<Expr>),
    List(Vec<Expr>),
    Comprehension(Span, Box<Expr>, Vec<Qualifier>),
    /// The statements, then the final expression.
    Do(Vec<Statement>, Box<Expr>),
    /// `constructors` are those that have all the fields.
    Update {
        span: Span,
        record: Box<Expr>,
        constructors: Vec<Arc<Constructor>>,
        fields: Vec<(Symbol, Expr)>,
    },
    Fail(Span, Failure),
    /// A template, which is a lambda of the quote's holes, and the code for each hole.
    Quote(Span, Box<Expr>, Vec<Expr>),
}

impl Expr {
    /// `self` applied to `arguments`, of which there may be none.
    pub fn apply(self, span: Span, arguments: Vec<Expr>) -> Expr {
        if arguments.is_empty() {
            self
        } else {
            Expr::Apply(span, Box::new(self), arguments)
        }
    }

    /// `self` as a function of `dictionaries`, of which there may be none.
    pub fn abstracted(self, dictionaries: Vec<Local>) -> Expr {
        if dictionaries.is_empty() {
            self
        } else {
            Expr::DictionaryLambda(dictionaries, Box::new(self))
        }
    }

    /// `\parameters -> self`, where there may be no parameters.
    pub fn lambda(self, span: Span, parameters: &[Local]) -> Expr {
        if parameters.is_empty() {
            return self;
        }
        let patterns = parameters
            .iter()
            .map(|&var| Pattern::Bind(Binder::Local(var)))
            .collect();
        let clauses = vec![Clause {
            patterns,
            rhs: Rhs::plain(self),
        }];
        let arity = parameters.len();
        Expr::Match(Box::new(Match {
            span,
            kind: MatchKind::Lambda,
            arity,
            clauses,
        }))
    }
}

/// Why evaluating an [`Expr::Fail`] raises.
#[derive(Clone, Copy, Debug)]
pub enum Failure {
    /// A record construction left this field out.
    MissingField(Symbol),
}

#[derive(Clone, Debug)]
pub struct Match {
    /// All of the clauses; a failure is reported here.
    pub span: Span,
    pub kind: MatchKind,
    /// The number of patterns in each clause. There may be no clauses.
    pub arity: usize,
    pub clauses: Vec<Clause>,
}

/// What a failed match calls itself.
#[derive(Clone, Copy, Debug)]
pub enum MatchKind {
    Function(Symbol),
    Lambda,
    /// `case` and `\case`.
    Case,
    MultiWayIf,
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub patterns: Vec<Pattern>,
    pub rhs: Rhs,
}

#[derive(Clone, Debug)]
pub struct Rhs {
    /// The `where` clause.
    pub bindings: Vec<BindingGroup>,
    pub alternatives: Vec<Guarded>,
}

impl Rhs {
    /// A right-hand side with neither guards nor `where`.
    pub fn plain(body: Expr) -> Self {
        Self {
            bindings: Vec::new(),
            alternatives: vec![Guarded {
                guards: Vec::new(),
                body,
            }],
        }
    }

    /// The body, if there are neither guards nor `where`.
    pub fn as_plain(&self) -> Option<&Expr> {
        match (&self.bindings[..], &self.alternatives[..]) {
            ([], [only]) if only.guards.is_empty() => Some(&only.body),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Guarded {
    pub guards: Vec<Qualifier>,
    pub body: Expr,
}

/// A guard, or a qualifier of a list comprehension.
#[derive(Clone, Debug)]
pub enum Qualifier {
    Test(Expr),
    /// A pattern guard, or a generator.
    Bind(Pattern, Expr),
    Let(Vec<BindingGroup>),
    /// The branches of a parallel comprehension. Never a guard.
    Parallel(Vec<Vec<Qualifier>>),
}

/// A statement of a `do` block. `then`, `bind` and `fail` are the methods `>>`, `>>=`
/// and `fail`, applied to their dictionaries.
#[derive(Clone, Debug)]
pub enum Statement {
    Run {
        span: Span,
        then: Expr,
        action: Expr,
    },
    /// `fail` is absent if the pattern cannot fail. `span` is that of the pattern.
    Bind {
        span: Span,
        bind: Expr,
        fail: Option<Expr>,
        pattern: Pattern,
        action: Expr,
    },
    Let(Vec<BindingGroup>),
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Wildcard,
    Bind(Binder),
    As(Binder, Box<Pattern>),
    /// `span` is that of the inner pattern, whose text a failure quotes.
    Lazy(Span, Box<Pattern>),
    Bang(Box<Pattern>),
    /// It binds all the stored `dictionaries`, and has a pattern for every field.
    Constructor {
        constructor: Arc<Constructor>,
        dictionaries: Vec<Local>,
        fields: Vec<Pattern>,
    },
    /// A record pattern. Fields, given by position, are matched in the order written.
    Record {
        constructor: Arc<Constructor>,
        dictionaries: Vec<Local>,
        fields: Vec<(u32, Pattern)>,
    },
    Tuple(Vec<Pattern>),
    List(Vec<Pattern>),
    Literal(Literal),
    /// `class` is as in [`Expr::Overloaded`], and `eq` is the `Eq` dictionary.
    Overloaded {
        literal: Literal,
        negated: bool,
        class: EvidenceId,
        eq: EvidenceId,
    },
    /// `n+k`, with the `Num` and `Ord` dictionaries of its type.
    Successor {
        binder: Binder,
        k: Literal,
        num: EvidenceId,
        ord: EvidenceId,
    },
    /// Matches the result of applying a function. This also instantiates a polymorphic value.
    View(Box<Expr>, Box<Pattern>),
    Synonym {
        name: GlobalName,
        required: Vec<EvidenceId>,
        provided: Vec<Local>,
        fields: Vec<Pattern>,
    },
}

/// What a binding or a pattern defines. Only top-level bindings define globals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binder {
    Local(Local),
    Global(GlobalName),
}

/// A strongly connected component of bindings.
#[derive(Clone, Debug)]
pub struct BindingGroup {
    /// Whether any of them is used in any of them, whatever their signatures.
    pub recursive: bool,
    pub bindings: Vec<Binding>,
}

#[derive(Clone, Debug)]
pub enum Binding {
    /// A function or a variable.
    Value {
        span: Span,
        binder: Binder,
        pragmas: Pragmas,
        value: Expr,
    },
    /// A local one whose pattern is a [`Pattern::Bang`] is matched before the body runs.
    /// `span` is that of the binding, and `pattern_span` that of the text a failure quotes.
    Pattern {
        span: Span,
        pattern_span: Span,
        pattern: Pattern,
        rhs: Rhs,
    },
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Pragmas {
    pub inlining: Inlining,
    /// It is not inlined until rewrite rules have been applied.
    pub is_phased: bool,
    /// The equal definition that a `FUSE` pragma names.
    pub fused: Option<GlobalName>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Inlining {
    #[default]
    Unspecified,
    Always,
    Never,
}
