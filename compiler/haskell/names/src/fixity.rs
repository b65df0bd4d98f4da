//! Resolves a sequence of operands and operators into a tree, for expressions,
//! patterns and types alike (section 10.6 of the Haskell 2010 report).
//!
//! Prefix minus is an `infixl 6` operator that has no left operand.

use std::fmt;

use lazyvm_syntax::ast::{Associativity, Fixity};
use lazyvm_syntax::{Diagnostic, Ident, Name, Span};

const NEGATION: Fixity = Fixity {
    associativity: Associativity::Left,
    precedence: 6,
};

#[derive(Clone, Copy)]
pub(crate) enum Operator {
    Binary(Ident, Fixity),
    Minus(Span),
}

impl Operator {
    fn fixity(self) -> Fixity {
        match self {
            Operator::Binary(_, fixity) => fixity,
            Operator::Minus(_) => NEGATION,
        }
    }

    fn is_unknown(self) -> bool {
        matches!(
            self,
            Operator::Binary(
                Ident {
                    name: Name::Unresolved { .. },
                    ..
                },
                _
            )
        )
    }

    fn span(self) -> Span {
        match self {
            Operator::Binary(name, _) => name.span,
            Operator::Minus(span) => span,
        }
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Operator::Binary(name, fixity) = self else {
            return f.write_str("prefix `-` (infixl 6)");
        };
        let keyword = match fixity.associativity {
            Associativity::Left => "infixl",
            Associativity::Right => "infixr",
            Associativity::None => "infix",
        };
        write!(f, "`{name}` ({keyword} {})", fixity.precedence)
    }
}

/// A tree that operators can join.
pub(crate) trait Operand: Sized {
    /// `left` is absent exactly when `operator` is a prefix minus.
    fn apply(left: Option<Self>, operator: Operator, right: Self) -> Self;
}

/// Which of two neighbouring operators takes the operand between them, if either.
fn winner(left: Operator, right: Operator) -> Associativity {
    let (left, right) = (left.fixity(), right.fixity());
    match left.precedence.cmp(&right.precedence) {
        std::cmp::Ordering::Greater => Associativity::Left,
        std::cmp::Ordering::Less => Associativity::Right,
        std::cmp::Ordering::Equal if left.associativity == right.associativity => {
            left.associativity
        }
        std::cmp::Ordering::Equal => Associativity::None,
    }
}

/// An operator sequence, read from left to right. After a clash it still yields a tree.
pub(crate) struct Chain<T> {
    operands: Vec<T>,
    /// Those that still wait for their right operand, loosest first.
    operators: Vec<Operator>,
    clash: Option<Diagnostic>,
}

impl<T: Operand> Chain<T> {
    pub fn new() -> Chain<T> {
        Chain {
            operands: Vec::new(),
            operators: Vec::new(),
            clash: None,
        }
    }

    pub fn operand(&mut self, operand: T) {
        self.operands.push(operand);
    }

    pub fn operator(&mut self, operator: Operator) {
        while let Some(&previous) = self.operators.last() {
            match (winner(previous, operator), operator) {
                (Associativity::Right, _) => break,
                (Associativity::Left, Operator::Binary(..)) => self.reduce(),
                // The fixity of an unknown operator is a guess, and it has been reported.
                _ if previous.is_unknown() || operator.is_unknown() => break,
                _ => {
                    let message =
                        format!("cannot mix {previous} and {operator} without parentheses");
                    self.clash
                        .get_or_insert(Diagnostic::error(operator.span(), message));
                    break;
                }
            }
        }
        self.operators.push(operator);
    }

    fn reduce(&mut self) {
        let operator = self.operators.pop().expect("the caller saw an operator");
        let right = self
            .operands
            .pop()
            .expect("the parser puts an operand after each operator");
        let left = matches!(operator, Operator::Binary(..))
            .then(|| self.operands.pop())
            .flatten();
        self.operands.push(T::apply(left, operator, right));
    }

    /// The tree, and the operator at its root.
    pub fn finish(mut self, errors: &mut Vec<Diagnostic>) -> (T, Option<Operator>) {
        let root = self.operators.first().copied();
        while !self.operators.is_empty() {
            self.reduce();
        }
        errors.extend(self.clash);
        (
            self.operands.pop().expect("a sequence has an operand"),
            root,
        )
    }
}

/// Checks that a section's `operator` takes the whole operand on `side`, whose root is `inner`.
pub(crate) fn check_section(
    operator: Operator,
    side: Associativity,
    inner: Operator,
) -> Result<(), Diagnostic> {
    let (left, right) = if side == Associativity::Left {
        (inner, operator)
    } else {
        (operator, inner)
    };
    if winner(left, right) == side || operator.is_unknown() || inner.is_unknown() {
        return Ok(());
    }
    let message = format!(
        "the operator {operator} of this section must bind less tightly than {inner} in its operand"
    );
    Err(Diagnostic::error(operator.span(), message).with_note("put the operand in parentheses"))
}
