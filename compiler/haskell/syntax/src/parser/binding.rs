//! Parses value bindings, signatures, fixities and the pragmas about them.

use rustc_hash::FxHashSet;

use super::name::{binder, is_constructor};
use super::rules::Phase;
use super::{Context, Parse, Parser, fail};
use crate::ast::{
    Associativity, Binding, BindingKind, Bindings, Body, Clause, Expr, Fixity, FixityDecl, Guarded,
    Literal, Pat, PatKind, Pragma, PragmaKind, Rhs, Signature, TypeKind,
};
use crate::known::{self, sym};
use crate::lexer::{PragmaKeyword, Tok};
use crate::{Diagnostic, Extension, Ident, Span, Symbol};

/// A `MINIMAL` pragma is multiplied out, and only so many of its alternatives are kept.
const MAX_ALTERNATIVES: usize = 256;

/// Collects the declarations of one block, and joins adjacent clauses.
#[derive(Default)]
pub(super) struct BindingsBuilder {
    pub bindings: Vec<Binding>,
    pub signatures: Vec<Signature>,
    fixities: Vec<FixityDecl>,
    pragmas: Vec<Pragma>,
    sufficient: Vec<Vec<Ident>>,
    implicit: Vec<(Symbol, Expr)>,
    /// Whether the last declaration was a clause with patterns, which another may follow.
    pub in_function: bool,
}

impl BindingsBuilder {
    pub fn finish(self) -> Bindings {
        Bindings {
            signatures: self.signatures,
            fixities: self.fixities,
            pragmas: self.pragmas,
            sufficient: self.sufficient,
            implicit: self.implicit,
            ..Bindings::unsorted(self.bindings)
        }
    }

    pub fn push(&mut self, span: Span, kind: BindingKind) {
        self.bindings.push(Binding {
            span,
            kind,
            uses: Vec::new(),
        });
    }
}

/// What stands left of the `=` of a binding.
enum Lhs {
    Function(Ident, Vec<Pat>),
    Pattern(Pat),
}

impl Parser<'_> {
    /// The block after `let` or `where`.
    pub(super) fn local_bindings(&mut self) -> Parse<Bindings> {
        let mut builder = BindingsBuilder::default();
        let start = self.span();
        self.nested(|p| {
            p.block(|p| {
                let Tok::Implicit(name) = p.tok else {
                    return p.value_declaration(&mut builder);
                };
                let span = p.bump();
                if builder.implicit.iter().any(|other| other.0 == name) {
                    p.report(span, format!("`?{name}` is defined more than once"));
                }
                p.expect(Tok::Equals, "`=`")?;
                builder.implicit.push((name, p.expr()?));
                Ok(())
            })
        })?;
        if !builder.implicit.is_empty() && !builder.bindings.is_empty() {
            return fail(
                start,
                "one block cannot bind both implicit parameters and variables",
            );
        }
        if self.has(Extension::Strict) {
            self.make_strict(&mut builder);
        }
        Ok(builder.finish())
    }

    /// Gives local bindings the bangs that `Strict` implies.
    fn make_strict(&self, builder: &mut BindingsBuilder) {
        // An overloaded variable is a function of its dictionaries, so there is nothing to evaluate.
        let overloaded: FxHashSet<_> = builder
            .signatures
            .iter()
            .filter(|signature| {
                matches!(
                    signature.ty.ty.kind,
                    TypeKind::Qualified(..) | TypeKind::Forall(..)
                )
            })
            .map(|signature| signature.name.name)
            .collect();
        for binding in std::mem::take(&mut builder.bindings) {
            let strict = |pat, rhs| BindingKind::Pattern {
                pat: self.with_default_strictness(pat),
                rhs,
            };
            let kind = match binding.kind {
                BindingKind::Pattern { pat, rhs } => strict(pat, rhs),
                BindingKind::Function { name, mut clauses }
                    if clauses[0].pats.is_empty() && !overloaded.contains(&name.name) =>
                {
                    strict(
                        Pat {
                            span: name.span,
                            kind: PatKind::Var(name),
                        },
                        clauses.remove(0).rhs,
                    )
                }
                other => other,
            };
            builder.push(binding.span, kind);
        }
    }

    /// A binding, signature, fixity or pragma.
    pub(super) fn value_declaration(&mut self, builder: &mut BindingsBuilder) -> Parse<()> {
        let in_function = std::mem::take(&mut builder.in_function);
        match self.tok {
            Tok::Infix => self.fixity(Associativity::None, builder),
            Tok::Infixl => self.fixity(Associativity::Left, builder),
            Tok::Infixr => self.fixity(Associativity::Right, builder),
            Tok::Pragma(keyword) => self.pragma(keyword, builder),
            Tok::Class
            | Tok::Data
            | Tok::Default
            | Tok::Import
            | Tok::Instance
            | Tok::Newtype
            | Tok::Type => fail(
                self.span(),
                format!(
                    "`{}` declarations are allowed only at the top level",
                    self.file.snippet(self.span())
                ),
            ),
            _ if self.at_signature() => {
                self.signatures(Self::variable_binder, &mut builder.signatures)
            }
            _ => self.binding(builder, in_function),
        }
    }

    fn at_signature(&self) -> bool {
        self.next_prefix_name()
            .is_some_and(|next| match self.peek(next.length) {
                Tok::Comma => true,
                // `x :: Int = 1` is a pattern binding.
                Tok::DoubleColon => {
                    !(self.has(Extension::ScopedTypeVariables)
                        && self.ahead().any(|tok| tok == Tok::Equals))
                }
                _ => false,
            })
    }

    /// `name, name :: type`.
    pub(super) fn signatures(
        &mut self,
        name: fn(&mut Self) -> Parse<Ident>,
        signatures: &mut Vec<Signature>,
    ) -> Parse<()> {
        let mut names = self.separated(Tok::Comma, name)?;
        self.expect(Tok::DoubleColon, "`::`")?;
        let ty = self.ty()?;
        let last = names.pop().expect("`separated` reads at least one");
        signatures.extend(names.into_iter().map(|name| Signature {
            name,
            ty: ty.clone().into(),
        }));
        signatures.push(Signature {
            name: last,
            ty: ty.into(),
        });
        Ok(())
    }

    fn fixity(&mut self, associativity: Associativity, builder: &mut BindingsBuilder) -> Parse<()> {
        self.bump();
        let mut precedence = Fixity::default().precedence;
        if let Tok::Literal(id) = self.tok {
            let written = match self.literal(id) {
                Literal::Integer(value) => u8::try_from(value).ok(),
                _ => None,
            };
            precedence = match written {
                Some(precedence @ 0..=9) => precedence,
                _ => return fail(self.span(), "a precedence must be from 0 to 9"),
            };
            self.bump();
        }
        let fixity = Fixity {
            associativity,
            precedence,
        };
        let names = self.separated(Tok::Comma, |p| binder(p.operator()?))?;
        builder
            .fixities
            .extend(names.into_iter().map(|name| FixityDecl { name, fixity }));
        Ok(())
    }

    fn pragma(&mut self, keyword: PragmaKeyword, builder: &mut BindingsBuilder) -> Parse<()> {
        let start = self.bump();
        // The pragma's own closing bracket ends it, wherever that is.
        self.enter(Context::Explicit);
        if matches!(self.tok, Tok::ConId(word) if word.as_str() == "CONLIKE") {
            self.bump();
        }
        let is_phased = self.phase()? == Phase::Late && self.has(Extension::RewriteRules);
        if keyword == PragmaKeyword::Minimal {
            builder.sufficient.extend(self.minimal()?);
        } else if keyword == PragmaKeyword::Complete {
            let mut names = Vec::new();
            while !matches!(self.tok, Tok::ClosePragma | Tok::DoubleColon) {
                names.push(self.complete_member()?);
                self.eat(Tok::Comma);
            }
            if self.eat(Tok::DoubleColon) {
                self.ty()?;
            }
            builder.sufficient.push(names);
        } else if is_constructor(self.peek(1)) && self.eat_word(sym::PATTERN)
            || self.next_prefix_name().is_some_and(|it| it.is_constructor)
        {
            self.constructor()?;
        } else {
            // In an instance, it may name the method as it is imported.
            let name = self.variable()?;
            let name = Ident::new(crate::Name::unqualified(name.symbol()), name.span);
            let kind = match keyword {
                PragmaKeyword::Inline => PragmaKind::Inline,
                PragmaKeyword::NoInline => PragmaKind::NoInline,
                PragmaKeyword::Minimal | PragmaKeyword::Complete => {
                    unreachable!("they are read above")
                }
                PragmaKeyword::Fuse if self.library => {
                    self.expect(Tok::Equals, "`=`")?;
                    PragmaKind::Fuse(self.variable()?)
                }
                PragmaKeyword::Fuse => {
                    return fail(start, "only the standard library may use a FUSE pragma");
                }
                PragmaKeyword::Rules => return fail(start, "rules belong at the top level"),
                PragmaKeyword::Source => {
                    return fail(start, "this pragma belongs after the word `import`");
                }
                PragmaKeyword::Yielding => {
                    return fail(
                        start,
                        "only the standard library's exports may use this pragma",
                    );
                }
                PragmaKeyword::Overlap(_) => {
                    return fail(start, "this pragma belongs after the word `instance`");
                }
            };
            if is_phased {
                let kind = PragmaKind::Phased;
                builder.pragmas.push(Pragma { name, kind });
            }
            // `NOINLINE [1]` allows inlining from that phase on.
            if !is_phased || keyword != PragmaKeyword::NoInline {
                builder.pragmas.push(Pragma { name, kind });
            }
        }
        self.expect(Tok::ClosePragma, "`#-}`")?;
        self.leave();
        Ok(())
    }

    fn complete_member(&mut self) -> Parse<Ident> {
        let (start, name) = match (self.tok, self.peek(1)) {
            (Tok::OpenBracket, Tok::CloseBracket) => (self.bump(), known::NIL),
            (Tok::OpenParen, Tok::CloseParen) => (self.bump(), known::UNIT),
            _ => return self.constructor(),
        };
        Ok(Ident::new(name, start.to(self.bump())))
    }

    /// `a, (b | c) | d` has the alternatives `a, b` and `a, c` and `d`.
    fn minimal(&mut self) -> Parse<Vec<Vec<Ident>>> {
        // For each open bracket, the finished alternatives and those that are still growing.
        let (mut outer, mut finished, mut growing) = (Vec::new(), Vec::new(), vec![Vec::new()]);
        loop {
            let factor = match self.tok {
                _ if self.next_prefix_name().is_some() => vec![vec![self.variable()?]],
                Tok::Comma => {
                    self.bump();
                    continue;
                }
                Tok::Bar | Tok::OpenParen => {
                    let before = std::mem::replace(&mut growing, vec![Vec::new()]);
                    match self.tok {
                        Tok::Bar => finished.extend(before),
                        _ => outer.push((std::mem::take(&mut finished), before)),
                    }
                    self.bump();
                    continue;
                }
                _ => {
                    finished.append(&mut growing);
                    let Some((outer_finished, outer_growing)) = outer.pop() else {
                        return Ok(finished);
                    };
                    self.expect(Tok::CloseParen, "`)`")?;
                    growing = outer_growing;
                    std::mem::replace(&mut finished, outer_finished)
                }
            };
            let products = (growing.iter())
                .flat_map(|left| factor.iter().map(|right| [&left[..], right].concat()));
            growing = products.take(MAX_ALTERNATIVES).collect();
        }
    }

    fn binding(&mut self, builder: &mut BindingsBuilder, in_function: bool) -> Parse<()> {
        let start = self.span();
        let lhs = self.lhs()?;
        let rhs = self.rhs(Tok::Equals)?;
        let span = self.span_from(start);
        let (name, clause) = match lhs {
            Lhs::Function(name, pats) => (
                name,
                Clause {
                    span,
                    pats: self.parameters(pats),
                    rhs,
                },
            ),
            Lhs::Pattern(pat) => {
                builder.push(span, BindingKind::Pattern { pat, rhs });
                return Ok(());
            }
        };
        builder.in_function = !clause.pats.is_empty();
        match builder.bindings.last_mut() {
            Some(Binding {
                span: whole,
                kind:
                    BindingKind::Function {
                        name: last,
                        clauses,
                    },
                ..
            }) if in_function && last.name == name.name => {
                *whole = whole.to(span);
                self.add_clause(name, clauses, clause);
            }
            _ => builder.push(
                span,
                BindingKind::Function {
                    name,
                    clauses: vec![clause],
                },
            ),
        }
        Ok(())
    }

    pub(super) fn add_clause(&mut self, name: Ident, clauses: &mut Vec<Clause>, clause: Clause) {
        match clauses.first() {
            Some(first) if first.pats.len() != clause.pats.len() => self.errors.push(
                Diagnostic::error(
                    clause.span,
                    format!("the equations for `{name}` have different numbers of arguments"),
                )
                .with_related(
                    first.span,
                    format!(
                        "the first has {}, not {}",
                        first.pats.len(),
                        clause.pats.len()
                    ),
                ),
            ),
            _ => clauses.push(clause),
        }
    }

    fn lhs(&mut self) -> Parse<Lhs> {
        if let Some(next) = self.next_prefix_name() {
            let after = self.tok_at(self.index + next.length);
            let starts_pattern = after.is_symbolic()
                || matches!(after, Tok::Backquote | Tok::InfixAt | Tok::DoubleColon);
            if !next.is_constructor && !starts_pattern {
                return Ok(Lhs::Function(
                    self.variable_binder()?,
                    self.atomic_patterns()?,
                ));
            }
        } else if self.at_parenthesised_lhs() {
            let open = self.index;
            self.bump();
            let Lhs::Function(name, mut pats) = self.nested(Self::lhs)? else {
                return fail(
                    self.span_from(self.tokens[open].span),
                    "a pattern in parentheses cannot have arguments",
                );
            };
            self.close(open)?;
            pats.extend(self.atomic_patterns()?);
            return Ok(Lhs::Function(name, pats));
        }
        let ends = |tok: &Tok| matches!(tok, Tok::Equals | Tok::Bar | Tok::DoubleColon);
        if self.ahead().find(ends) == Some(Tok::DoubleColon) {
            return Ok(Lhs::Pattern(self.typed_pattern()?));
        }
        let left = self.infix_pattern()?;
        Ok(match (self.next_operator(), &left.kind) {
            (Some(next), _) => Lhs::Function(
                binder(self.take_name(next))?,
                vec![left, self.infix_pattern()?],
            ),
            (None, &PatKind::Var(name)) => Lhs::Function(name, Vec::new()),
            (None, _) => Lhs::Pattern(left),
        })
    }

    /// Whether something like `(f . g) x` comes next.
    fn at_parenthesised_lhs(&self) -> bool {
        self.tok == Tok::OpenParen
            && self.peek(1) != Tok::Comma
            && self
                .token()
                .partner
                .is_some_and(|close| self.tok_at(close as usize + 1).starts_atom())
    }

    /// The bodies, each after `separator`, and any `where`.
    pub(super) fn rhs(&mut self, separator: Tok) -> Parse<Rhs> {
        let body = if self.tok == Tok::Bar {
            Body::Guarded(self.guarded(separator)?)
        } else {
            Body::Plain(self.body(separator)?)
        };
        let bindings = if self.eat(Tok::Where) {
            Some(Box::new(self.local_bindings()?))
        } else {
            None
        };
        Ok(Rhs { body, bindings })
    }

    fn body(&mut self, separator: Tok) -> Parse<Expr> {
        self.expect(
            separator,
            if separator == Tok::Equals {
                "`=`"
            } else {
                "`->`"
            },
        )?;
        self.expr()
    }

    /// One or more of `| guards separator body`.
    pub(super) fn guarded(&mut self, separator: Tok) -> Parse<Vec<Guarded>> {
        self.expect(Tok::Bar, "`|`")?;
        self.separated(Tok::Bar, |p| {
            Ok(Guarded {
                guards: p.qualifiers()?,
                expr: p.body(separator)?,
            })
        })
    }
}
