//! What happens when a match fails. Each message is worded as GHC words it.
//!
//! A failure is a single call with a constant, so it is cheaper to repeat than to share,
//! and adds little to the size of the function around it.

use crate::Lowerer;
use crate::emit::Destination;
use lazyvm_core::{MatchKind, Pattern};
use lazyvm_fleet::{Atom, Label, Tail, Vars};
use lazyvm_syntax::{Span, Symbol, known};

#[derive(Clone, Copy)]
pub(crate) struct Failure {
    span: Span,
    reason: Reason,
}

#[derive(Clone, Copy)]
pub(crate) enum Reason {
    Match(MatchKind),
    /// A lazy pattern, or that of a binding, with its text.
    Pattern {
        text: Span,
        is_tuple: bool,
    },
    /// The guards of a pattern binding.
    Guards,
    Selector(Symbol),
    Update,
    MissingField(Symbol),
    MissingMethod(Symbol),
}

impl Failure {
    pub fn new(span: Span, reason: Reason) -> Failure {
        Failure { span, reason }
    }

    /// The failure of `pattern`, which is written at `text`.
    pub fn of_pattern(span: Span, text: Span, pattern: &Pattern) -> Failure {
        match pattern {
            Pattern::Bang(inner) | Pattern::Lazy(_, inner) => {
                Failure::of_pattern(span, text, inner)
            }
            _ => {
                let is_tuple = matches!(pattern, Pattern::Tuple(_));
                Failure {
                    span,
                    reason: Reason::Pattern { text, is_tuple },
                }
            }
        }
    }
}

impl From<lazyvm_core::Failure> for Reason {
    fn from(failure: lazyvm_core::Failure) -> Reason {
        let lazyvm_core::Failure::MissingField(label) = failure;
        Reason::MissingField(label)
    }
}

/// What to do if a pattern or a guard does not match.
#[derive(Clone, Copy)]
pub(crate) enum Otherwise {
    Jump(Label),
    Raise(Failure),
    /// Returns this value from the function.
    Return(Atom),
}

impl Lowerer<'_> {
    /// Runs `emit`, and yields its tail if it cannot give up. If it can, the code
    /// that is emitted next is where it then goes on.
    pub(crate) fn attempt(
        &mut self,
        emit: impl FnOnce(&mut Self, Otherwise) -> Tail,
    ) -> Option<Tail> {
        let (mark, label) = (self.code.mark(), self.code.label());
        let tail = emit(self, Otherwise::Jump(label));
        if self.code.jumps_to(label) == 0 {
            self.code.release(label);
            return Some(tail);
        }
        self.code.resume_at(mark, tail, label, Vars::new());
        None
    }

    pub(crate) fn give_up(&mut self, otherwise: Otherwise) -> Tail {
        match otherwise {
            Otherwise::Jump(label) => self.code.jump(label, &[]),
            Otherwise::Raise(failure) => self.raise(failure),
            Otherwise::Return(atom) => self.deliver(atom, Destination::Return),
        }
    }

    pub(crate) fn raise(&mut self, Failure { span, reason }: Failure) -> Tail {
        let place = self.file.describe(span);
        let patterns = |what: &str| {
            (
                known::PATTERN_FAIL,
                format!("{place}: Non-exhaustive patterns in {what}\n"),
            )
        };
        let guards = |what: &str| {
            (
                known::PATTERN_FAIL,
                format!("{place}: Non-exhaustive guards in {what}\n"),
            )
        };
        let (function, message) = match reason {
            Reason::Match(MatchKind::Function(name)) => patterns(&format!("function {name}")),
            Reason::Match(MatchKind::Lambda) => patterns("lambda"),
            Reason::Match(MatchKind::Case) => patterns("case"),
            Reason::Match(MatchKind::MultiWayIf) => guards("multi-way if"),
            Reason::Pattern { text, is_tuple } => {
                patterns(&quote(self.file.snippet(text), is_tuple))
            }
            Reason::Guards => guards(""),
            Reason::Update => patterns("record update"),
            Reason::Selector(label) => (
                known::RECORD_SELECTOR_FAIL,
                format!("No match in record selector {}", known::field_label(label)),
            ),
            Reason::MissingField(label) => (
                known::RECORD_CON_FAIL,
                format!(
                    "{place}: Missing field in record construction {}\n",
                    known::field_label(label)
                ),
            ),
            Reason::MissingMethod(name) => (
                known::NO_METHOD,
                format!("{place}: No instance nor default method for class operation {name}\n"),
            ),
        };
        let (function, message) = (self.value(function), self.bytes(message.as_bytes()));
        self.call(function, &[message], Destination::Return)
    }
}

/// The text of a pattern on one line, without its strictness mark and outer parentheses.
fn quote(text: &str, is_tuple: bool) -> String {
    let text = text.trim_start_matches(['!', '~']);
    let inside = text
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'));
    let bare = inside
        .filter(|inside| !is_tuple && never_closes_early(inside))
        .unwrap_or(text);
    bare.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn never_closes_early(text: &str) -> bool {
    let depth = text.chars().try_fold(0u32, |depth, c| match c {
        '(' => Some(depth + 1),
        ')' => depth.checked_sub(1),
        _ => Some(depth),
    });
    depth.is_some()
}
