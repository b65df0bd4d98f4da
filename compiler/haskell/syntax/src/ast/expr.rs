//! Expressions, patterns and literals.

use super::{Bindings, Clause, Guarded, Quoted, Rhs, SigType, Splice, Type};
use crate::{IBig, Ident, Local, Span, Symbol};

#[derive(Clone, Debug)]
pub struct Expr {
    pub span: Span,
    pub kind: ExprKind,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Var(Ident),
    /// A data constructor or pattern synonym; also `()`, `[]` and `(,)`.
    Con(Ident),
    Lit(Literal),
    /// A function and one or more arguments.
    App(Box<Expr>, Vec<Arg>),
    /// Only before renaming: operands, operators and minus signs, as written.
    Infix(Vec<InfixItem<Expr>>),
    /// Only before renaming.
    Paren(Box<Expr>),
    /// Only after renaming: left operand, operator (a `Var` or `Con`), right operand.
    BinOp(Box<Expr>, Box<Expr>, Box<Expr>),
    /// Only after renaming.
    Negate(Box<Expr>),
    /// `(operand op)`. The operator is a `Var` or `Con`.
    LeftSection {
        operand: Box<Expr>,
        op: Box<Expr>,
    },
    /// `(op operand)`. The operator is a `Var` or `Con`.
    RightSection {
        op: Box<Expr>,
        operand: Box<Expr>,
    },
    Lambda(Vec<Pat>, Box<Expr>),
    LambdaCase(Vec<Alt>),
    /// `\cases`, with one or more clauses.
    LambdaCases(Vec<Clause>),
    /// Only before renaming, which expands it.
    Sugar(Box<Sugar>),
    /// `\pat -> body` as the second argument of a `>>=` that is not the library's, and the `fail`
    /// to call if the pattern does not match. That stays unresolved if it is not in scope.
    Continuation(Box<Pat>, Box<Expr>, Box<Expr>),
    Let(Box<Bindings>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    MultiIf(Vec<Guarded>),

    Case(Box<Expr>, Vec<Alt>),
    /// The statements, and the expression that ends the block.
    Do(Vec<Stmt>, Box<Expr>),
    /// Two or more components.
    Tuple(Vec<Expr>),
    /// A tuple with at least one component missing.
    TupleSection(Vec<Option<Expr>>),
    UnboxedTupleSection(Vec<Option<Expr>>),
    UnboxedTuple(Vec<Expr>),
    /// One or more elements.
    List(Vec<Expr>),
    /// `[from, then .. to]`.
    Range {
        from: Box<Expr>,
        then: Option<Box<Expr>>,
        to: Option<Box<Expr>>,
    },
    /// `[expr | stmts]`.
    Comprehension(Box<Expr>, Vec<Stmt>),
    /// `[expr | stmts | stmts]`, with two or more branches.
    ParallelComprehension(Box<Expr>, Vec<Vec<Stmt>>),
    /// `Con { field = expr }`.
    RecordCon(Ident, Box<RecordFields<Expr>>),
    /// `expr { field = expr }`, with at least one field.
    RecordUpdate(Box<Expr>, Vec<FieldBinding<Expr>>),
    Tagged(Box<Tagged<Expr>>),
    /// `#label`.
    Selector(Symbol),
    /// `expr :: type`.
    Typed(Box<Expr>, Box<SigType>),
    /// `[|| expr ||]`, under `Staging`.
    Quote(Box<Quote>),
    /// Only before renaming: `$$expr`, under `Staging`.
    Splice(Box<Expr>),
}

#[derive(Clone, Debug)]
pub enum Sugar {
    /// `M.do`, `mdo` or `M.mdo`.
    Do {
        qualifier: Option<Symbol>,
        is_recursive: bool,
        stmts: Vec<Stmt>,
        last: Expr,
    },
    /// A `Do` that `ApplicativeDo` has already arranged.
    Monadic(Expr),
    /// `proc pat -> command`. A command is parsed as an expression, which may be one of the next two.
    Proc(Pat, Expr),
    /// `arrow -< input`, or `-<<` if the arrow may use the variables of the `proc`.
    Feed {
        arrow: Expr,
        input: Expr,
        is_higher_order: bool,
    },
    /// `(| operator commands |)`.
    Form(Expr, Vec<Expr>),
    Quote(Quoted),
    Splice(Splice),
}

/// `then function by key`, or `then group by key using function`.
#[derive(Clone, Debug)]
pub struct Transform {
    pub function: Expr,
    pub key: Option<Expr>,
    pub groups: bool,
}

#[derive(Clone, Debug)]
pub struct Quote {
    pub body: Expr,
    /// Only after renaming: each variable that stands for a splice, with that splice's operand.
    pub splices: Vec<(Local, Expr)>,
}

#[derive(Clone, Debug)]
pub enum Arg {
    Value(Expr),
    /// `@type`.
    Type(Type),
}

/// A piece of an operator expression or pattern whose fixities are not yet known.
/// The pieces are well formed: `Minus* Operand (Operator Minus* Operand)*`.
#[derive(Clone, Debug)]
pub enum InfixItem<T> {
    Operand(T),
    Operator(Ident),
    /// A prefix minus. Never in a pattern, where it is part of a literal.
    Minus(Span),
}

#[derive(Clone, Debug)]
pub struct RecordFields<T> {
    pub fields: Vec<FieldBinding<T>>,
    /// Only before renaming, which expands it: the place of a `..`.
    pub wildcard: Option<Span>,
}

/// `field = value`. The parser expands the pun `M.x` to `M.x = x`.
#[derive(Clone, Debug)]
pub struct FieldBinding<T> {
    pub field: Ident,
    pub value: T,
}

/// `(label = value, .. | rest)`. The labels are distinct.
#[derive(Clone, Debug)]
pub struct Tagged<T> {
    pub fields: Vec<(Symbol, T)>,
    pub rest: Option<T>,
}

impl<T> Tagged<T> {
    pub fn labels(&self) -> impl Iterator<Item = Symbol> {
        self.fields.iter().map(|field| field.0)
    }

    /// The values, and then the rest.
    pub fn parts(&self) -> impl Iterator<Item = &T> {
        self.fields.iter().map(|field| &field.1).chain(&self.rest)
    }

    pub fn parts_mut(&mut self) -> impl Iterator<Item = &mut T> {
        let values = self.fields.iter_mut().map(|field| &mut field.1);
        values.chain(&mut self.rest)
    }
}

/// A case alternative.
#[derive(Clone, Debug)]
pub struct Alt {
    pub span: Span,
    pub pat: Pat,
    pub rhs: Rhs,
}

/// A statement of a `do` block, a qualifier of a comprehension, or a guard.
#[derive(Clone, Debug)]
pub enum Stmt {
    Bind(Pat, Expr),
    Let(Bindings),
    Expr(Expr),
    /// Only before renaming: `rec stmts`.
    Rec(Span, Vec<Stmt>),
    /// Only before renaming.
    Transform(Box<Transform>),
}

#[derive(Clone, Debug)]
pub struct Pat {
    pub span: Span,
    pub kind: PatKind,
}

/// Parentheses leave no trace. Under `Strict`, the parser has added the implied bangs.
#[derive(Clone, Debug)]
pub enum PatKind {
    Wildcard,
    Var(Ident),
    /// A number may be negative.
    Lit(Literal),
    /// A data constructor or pattern synonym; also `()` and `[]`.
    Con(Ident, Vec<Pat>),
    /// Only before renaming, which turns each operator into a `Con`.
    Infix(Vec<InfixItem<Pat>>),
    Record(Ident, Box<RecordFields<Pat>>),
    Tagged(Box<Tagged<Pat>>),
    /// Two or more components.
    Tuple(Vec<Pat>),
    UnboxedTuple(Vec<Pat>),
    /// One or more elements.
    List(Vec<Pat>),
    As(Ident, Box<Pat>),
    Lazy(Box<Pat>),
    Bang(Box<Pat>),
    /// `expr -> pat`.
    View(Box<Expr>, Box<Pat>),
    NPlusK(Ident, Box<IBig>),
    /// `pat :: type`.
    Typed(Box<Pat>, Box<SigType>),
    /// `@type`, only at the start of the arguments of a `Con`.
    Type(Box<SigType>),
    /// Only before renaming.
    Splice(Box<Splice>),
}

impl Pat {
    /// Calls `visit` on each variable that the pattern binds, from left to right.
    pub fn for_each_binder(&self, visit: &mut impl FnMut(Ident)) {
        match &self.kind {
            PatKind::Wildcard | PatKind::Lit(_) | PatKind::Type(_) | PatKind::Splice(_) => {}
            PatKind::Var(name) | PatKind::NPlusK(name, _) => visit(*name),
            PatKind::As(name, pat) => {
                visit(*name);
                pat.for_each_binder(visit);
            }
            PatKind::Con(_, pats)
            | PatKind::Tuple(pats)
            | PatKind::UnboxedTuple(pats)
            | PatKind::List(pats) => {
                pats.iter().for_each(|pat| pat.for_each_binder(visit));
            }
            PatKind::Infix(items) => {
                for item in items {
                    if let InfixItem::Operand(pat) = item {
                        pat.for_each_binder(visit);
                    }
                }
            }
            PatKind::Record(_, record) => {
                record
                    .fields
                    .iter()
                    .for_each(|field| field.value.for_each_binder(visit));
            }
            PatKind::Tagged(record) => record.parts().for_each(|pat| pat.for_each_binder(visit)),
            PatKind::Lazy(pat)
            | PatKind::Bang(pat)
            | PatKind::View(_, pat)
            | PatKind::Typed(pat, _) => {
                pat.for_each_binder(visit);
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Integer(IBig),
    Fraction(Box<Fraction>),
    /// A code point, which may be a surrogate.
    Char(u32),
    /// UTF-8, in which a surrogate is encoded like any other code point.
    String(Box<[u8]>),
    /// `1#`.
    IntHash(i64),
    /// `1##`.
    WordHash(u64),
    /// `'a'#`.
    CharHash(u32),
    /// `1.0#`.
    FloatHash(f32),
    /// `1.0##`.
    DoubleHash(f64),
    /// `"abc"#`, one byte for each character.
    AddrHash(Box<[u8]>),
}

/// Exactly `mantissa * 10^exponent`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fraction {
    pub mantissa: IBig,
    pub exponent: i32,
}

impl Fraction {
    /// The nearest `Double`.
    pub fn to_f64(&self) -> f64 {
        self.scientific()
            .parse()
            .expect("scientific notation is a float")
    }

    /// The nearest `Float`.
    pub fn to_f32(&self) -> f32 {
        self.scientific()
            .parse()
            .expect("scientific notation is a float")
    }

    fn scientific(&self) -> String {
        format!("{}e{}", self.mantissa, self.exponent)
    }

    /// The numerator and the positive denominator, in lowest terms.
    pub fn to_ratio(&self) -> (IBig, IBig) {
        use dashu_int::ops::Gcd;
        let scale = IBig::from(10).pow(self.exponent.unsigned_abs() as usize);
        if self.exponent >= 0 {
            return (&self.mantissa * scale, IBig::ONE);
        }
        let divisor = IBig::from((&self.mantissa).gcd(&scale));
        (&self.mantissa / &divisor, scale / divisor)
    }
}
