//! Bounds on the checker's work.
//!
//! Note [Giving up]
//! A few lines can double a type again and again, and sharing hides that until something walks
//! it. Any walk may be the one to find out, and none has a sensible answer then. So passing a
//! limit unwinds to [`Checker::within_limits`], which blames the code that was being checked.
//! That is no panic: nothing is printed, and the module gets an ordinary error.

use crate::checker::Checker;
use lazyvm_syntax::Diagnostic;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// The constructors, variables and applications of one type or kind, when it is written out.
pub const MAX_TYPE_SIZE: u32 = 1 << 20;
/// How many instances one constraint may pass through in a row, as in GHC.
pub const MAX_REDUCTION_DEPTH: u32 = 200;
/// How many instances one constraint may use in all.
pub const MAX_REDUCTIONS: usize = 5_000;
/// How many constraints may be given at one place, with their superclasses.
pub const MAX_GIVENS: usize = 1_000;

#[derive(Clone, Copy)]
pub enum Limit {
    TypeSize,
    KindSize,
    Reductions,
    Givens,
}

impl Limit {
    /// See Note [Giving up].
    #[cold]
    pub fn exceeded(self) -> ! {
        resume_unwind(Box::new(self))
    }

    fn message(self) -> String {
        match self {
            Limit::TypeSize => {
                format!("a type here is larger than the limit of {MAX_TYPE_SIZE} parts")
            }
            Limit::KindSize => {
                format!("a kind here is larger than the limit of {MAX_TYPE_SIZE} parts")
            }
            Limit::Reductions => {
                format!("a constraint here needs more than the limit of {MAX_REDUCTIONS} instances")
            }
            Limit::Givens => {
                format!("more than the limit of {MAX_GIVENS} constraints are in scope here")
            }
        }
    }
}

/// Counts the parts that one walk over a type or a kind has met.
pub struct Walk {
    parts: u32,
    limit: Limit,
}

impl Walk {
    pub fn of_type() -> Walk {
        Walk {
            parts: 0,
            limit: Limit::TypeSize,
        }
    }

    pub fn of_kind() -> Walk {
        Walk {
            parts: 0,
            limit: Limit::KindSize,
        }
    }

    #[inline]
    pub fn step(&mut self) {
        self.parts += 1;
        if self.parts > MAX_TYPE_SIZE {
            self.limit.exceeded();
        }
    }
}

impl Checker<'_> {
    /// The result of `check`, or `None` after reporting the limit that it exceeded.
    pub fn within_limits<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let cause = match catch_unwind(AssertUnwindSafe(|| check(self))) {
            Ok(result) => return Some(result),
            Err(cause) => cause,
        };
        let limit = cause
            .downcast::<Limit>()
            .unwrap_or_else(|panic| resume_unwind(panic));
        let mut error = Diagnostic::error(self.place, limit.message());
        self.recursion.explain_limit(&mut error);
        self.errors.push(error);
        None
    }
}
