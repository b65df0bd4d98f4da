//! Tokens.

use crate::ast::Overlap;
use crate::{Span, Symbol};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Tok,
    pub span: Span,
    /// The end of the file has column 0, which closes every layout block.
    pub column: u32,
    pub starts_line: bool,
    /// For an opening bracket that is closed, the index of the token that closes it.
    pub partner: Option<u32>,
}

/// An index into `Lexed::literals`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LiteralId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tok {
    VarId(Symbol),
    ConId(Symbol),
    VarSym(Symbol),
    /// `:` is one of these.
    ConSym(Symbol),
    /// The qualifier, then the name.
    QVarId(Symbol, Symbol),
    QConId(Symbol, Symbol),
    QVarSym(Symbol, Symbol),
    QConSym(Symbol, Symbol),
    Literal(LiteralId),
    /// `#name`, under `TaggedRecords`.
    Label(Symbol),
    /// `?name`, under `ImplicitParams`.
    Implicit(Symbol),
    /// The `.name` of `record.name` and of `(.name)`.
    Field(Symbol),
    Mdo,
    /// `M.do`.
    QDo(Symbol),
    QMdo(Symbol),
    Rec,
    Proc,
    Group,
    By,
    Using,
    /// `-<`, `-<<`, `>-` or `>>-`.
    Feed {
        is_higher_order: bool,
        is_reversed: bool,
    },
    OpenForm,
    CloseForm,

    Case,
    Class,
    Data,
    Default,
    Deriving,
    Do,
    Else,
    Foreign,
    If,
    Import,
    In,
    Infix,
    Infixl,
    Infixr,
    Instance,
    Let,
    Module,
    Newtype,
    Of,
    Then,
    Type,
    Where,
    Underscore,

    DotDot,
    DoubleColon,
    Equals,
    Backslash,
    Bar,
    LeftArrow,
    RightArrow,
    FatArrow,
    /// The `@` of `x@p`. For this and the next three, see Note [Operators and white space].
    InfixAt,
    PrefixAt,
    PrefixBang,
    PrefixTilde,
    /// The `$$` of a splice, which the same rule tells from an operator.
    Splice,
    /// The `$` of a splice.
    UntypedSplice,
    /// The whole of `[quoter|text|]`.
    QuasiQuote,

    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    OpenUnboxed,
    CloseUnboxed,
    OpenQuote,
    CloseQuote,
    OpenTemplate(Bracket),
    /// `|]`.
    CloseTemplate,
    Comma,
    Semicolon,
    Backquote,
    /// A `'` that starts no character literal.
    Tick,
    DoubleTick,

    /// The opening of a pragma that means something to us, up to its keyword.
    Pragma(PragmaKeyword),
    ClosePragma,

    /// Implied by layout. The lexer never makes these two; see Note [Layout].
    NextItem,
    EndOfBlock,
    EndOfFile,
}

/// What a quote of Template Haskell holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bracket {
    Expr,
    Typed,
    Pat,
    Type,
    Declarations,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PragmaKeyword {
    Inline,
    NoInline,
    Fuse,
    Rules,
    Yielding,
    Source,
    Minimal,
    Complete,
    Overlap(Overlap),
}

impl Tok {
    pub fn keyword(text: &str) -> Option<Tok> {
        Some(match text {
            "case" => Tok::Case,
            "class" => Tok::Class,
            "data" => Tok::Data,
            "default" => Tok::Default,
            "deriving" => Tok::Deriving,
            "do" => Tok::Do,
            "else" => Tok::Else,
            "foreign" => Tok::Foreign,
            "if" => Tok::If,
            "import" => Tok::Import,
            "in" => Tok::In,
            "infix" => Tok::Infix,
            "infixl" => Tok::Infixl,
            "infixr" => Tok::Infixr,
            "instance" => Tok::Instance,
            "let" => Tok::Let,
            "module" => Tok::Module,
            "newtype" => Tok::Newtype,
            "of" => Tok::Of,
            "then" => Tok::Then,
            "type" => Tok::Type,
            "where" => Tok::Where,
            "_" => Tok::Underscore,
            _ => return None,
        })
    }

    pub(super) fn reserved_operator(text: &str) -> Option<Tok> {
        Some(match text {
            ".." => Tok::DotDot,
            "::" => Tok::DoubleColon,
            "=" => Tok::Equals,
            "\\" => Tok::Backslash,
            "|" => Tok::Bar,
            "<-" => Tok::LeftArrow,
            "->" => Tok::RightArrow,
            "=>" => Tok::FatArrow,
            _ => return None,
        })
    }

    /// What `text` stands for under `UnicodeSyntax`.
    pub fn unicode_syntax(text: &str) -> Option<Tok> {
        use crate::known::sym;
        Some(match text {
            "∷" => Tok::DoubleColon,
            "←" => Tok::LeftArrow,
            "→" => Tok::RightArrow,
            "⇒" => Tok::FatArrow,
            "∀" => Tok::VarId(sym::FORALL),
            "★" => Tok::VarSym(sym::STAR),
            _ => return None,
        })
    }

    /// If this opens a bracket, the token that closes it.
    pub fn closer(self) -> Option<Tok> {
        Some(match self {
            Tok::OpenParen => Tok::CloseParen,
            Tok::OpenBracket => Tok::CloseBracket,
            Tok::OpenBrace => Tok::CloseBrace,
            Tok::OpenUnboxed => Tok::CloseUnboxed,
            Tok::OpenQuote | Tok::OpenTemplate(Bracket::Typed) => Tok::CloseQuote,
            Tok::OpenTemplate(_) => Tok::CloseTemplate,
            Tok::OpenForm => Tok::CloseForm,
            _ => return None,
        })
    }

    pub fn is_closer(self) -> bool {
        matches!(
            self,
            Tok::CloseParen
                | Tok::CloseBracket
                | Tok::CloseBrace
                | Tok::CloseUnboxed
                | Tok::CloseQuote
                | Tok::CloseTemplate
                | Tok::CloseForm
        )
    }

    pub fn is_symbolic(self) -> bool {
        matches!(
            self,
            Tok::VarSym(_) | Tok::ConSym(_) | Tok::QVarSym(..) | Tok::QConSym(..)
        )
    }

    /// Whether an argument of a function, in an expression or a pattern, can start with this.
    pub fn starts_atom(self) -> bool {
        matches!(
            self,
            Tok::VarId(_)
                | Tok::ConId(_)
                | Tok::QVarId(..)
                | Tok::QConId(..)
                | Tok::Literal(_)
                | Tok::Label(_)
                | Tok::Implicit(_)
                | Tok::Underscore
                | Tok::OpenParen
                | Tok::OpenBracket
                | Tok::OpenUnboxed
                | Tok::OpenQuote
                | Tok::OpenForm
                | Tok::Splice
                | Tok::UntypedSplice
                | Tok::QuasiQuote
                | Tok::OpenTemplate(_)
                | Tok::PrefixBang
                | Tok::PrefixTilde
        )
    }

    /// Whether this starts an expression that extends as far to the right as it can.
    pub fn starts_block_expr(self) -> bool {
        matches!(
            self,
            Tok::Backslash
                | Tok::Case
                | Tok::Do
                | Tok::If
                | Tok::Let
                | Tok::Mdo
                | Tok::QDo(_)
                | Tok::QMdo(_)
                | Tok::Proc
        )
    }
}
