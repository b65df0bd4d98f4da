//! Value bindings, with the signatures, fixities and pragmas beside them.

use serde::{Deserialize, Serialize};

use super::{ConstructorStyle, Expr, Pat, SigType, Stmt};
use crate::{Ident, Name, Span, Symbol};

/// The contents of a `let`, a `where`, a class or instance body, or the top level.
#[derive(Clone, Debug, Default)]
pub struct Bindings {
    /// The parser makes at most one group, in source order. The renamer splits it
    /// into strongly connected components, each after those it uses. Signatures
    /// play no part in that split.
    pub groups: Vec<BindingGroup>,
    pub signatures: Vec<Signature>,
    pub fixities: Vec<FixityDecl>,
    pub pragmas: Vec<Pragma>,
    /// The sets of names that suffice. In a class they are the alternatives of its `MINIMAL`
    /// pragma, and at the top level each is a `COMPLETE` pragma.
    pub sufficient: Vec<Vec<Ident>>,
    /// `?x = expr`. A set that has these has nothing else.
    pub implicit: Vec<(Symbol, Expr)>,
}

impl Bindings {
    /// Puts `bindings` in one group that is taken to be recursive.
    pub fn unsorted(bindings: Vec<Binding>) -> Bindings {
        let groups = if bindings.is_empty() {
            Vec::new()
        } else {
            vec![BindingGroup {
                recursive: true,
                bindings,
            }]
        };
        Bindings {
            groups,
            ..Bindings::default()
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Binding> {
        self.groups.iter().flat_map(|group| &group.bindings)
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Binding> {
        self.groups.iter_mut().flat_map(|group| &mut group.bindings)
    }
}

#[derive(Clone, Debug)]
pub struct BindingGroup {
    /// If not, the group is one binding that does not mention itself.
    pub recursive: bool,
    pub bindings: Vec<Binding>,
}

#[derive(Clone, Debug)]
pub struct Binding {
    pub span: Span,
    pub kind: BindingKind,
    /// Only after renaming: the binders of the same `Bindings` that this mentions.
    /// The type checker splits a group further at those that have signatures.
    pub uses: Vec<Name>,
}

#[derive(Clone, Debug)]
pub enum BindingKind {
    /// The parser has joined adjacent clauses, and checked that they have equally many
    /// patterns. `x = e` is one clause with no patterns.
    Function { name: Ident, clauses: Vec<Clause> },
    /// Any other pattern on the left, `!x` included.
    Pattern { pat: Pat, rhs: Rhs },
    /// Only at the top level. Its signature is among the others, under its name.
    PatternSynonym(Box<PatternSynonym>),
}

/// One equation of a function.
#[derive(Clone, Debug)]
pub struct Clause {
    pub span: Span,
    pub pats: Vec<Pat>,
    pub rhs: Rhs,
}

/// What follows the patterns of a clause or case alternative.
#[derive(Clone, Debug)]
pub struct Rhs {
    pub body: Body,
    /// The `where` bindings, which scope over all guards.
    pub bindings: Option<Box<Bindings>>,
}

impl Rhs {
    pub fn plain(expr: Expr) -> Rhs {
        Rhs {
            body: Body::Plain(expr),
            bindings: None,
        }
    }
}

#[derive(Clone, Debug)]
pub enum Body {
    Plain(Expr),
    Guarded(Vec<Guarded>),
}

/// `| guard, guard = expr`.
#[derive(Clone, Debug)]
pub struct Guarded {
    pub guards: Vec<Stmt>,
    pub expr: Expr,
}

#[derive(Clone, Debug)]
pub struct PatternSynonym {
    pub name: Ident,
    pub style: ConstructorStyle,
    /// After renaming, the locals that `pat` binds. In the record style each is
    /// also a field of the same spelling, declared by this module.
    pub params: Vec<Ident>,
    pub pat: Pat,
    pub direction: Direction,
}

#[derive(Clone, Debug)]
pub enum Direction {
    /// `pattern P x <- pat`.
    MatchOnly,
    /// `pattern P x = pat`, or `<-` with a `where`: the clauses that build a value.
    /// For the first, the parser has made a clause out of the pattern.
    Both(Vec<Clause>),
}

/// `name :: ty`. The parser copies `f, g :: T` for each name.
#[derive(Clone, Debug)]
pub struct Signature {
    pub name: Ident,
    pub ty: SigType,
}

#[derive(Clone, Copy, Debug)]
pub struct FixityDecl {
    pub name: Ident,
    pub fixity: Fixity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fixity {
    pub associativity: Associativity,
    pub precedence: u8,
}

impl Default for Fixity {
    fn default() -> Fixity {
        Fixity {
            associativity: Associativity::Left,
            precedence: 9,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Associativity {
    Left,
    Right,
    None,
}

/// A pragma about the binder `name`. The parser drops those that only tune GHC.
#[derive(Clone, Copy, Debug)]
pub struct Pragma {
    pub name: Ident,
    pub kind: PragmaKind,
}

#[derive(Clone, Copy, Debug)]
pub enum PragmaKind {
    Inline,
    NoInline,
    /// Either has a late phase, as in `INLINE [1]`, so that rewrite rules see the calls first.
    Phased,
    /// `{-# FUSE name = fused #-}`, only in the library: an equal function written
    /// with `build` and `foldrList`.
    Fuse(Ident),
}
