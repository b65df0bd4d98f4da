//! What a user is told about a group that needs a signature or the extension.

use super::rounds::{MAX_CHANGES, MAX_PARTS};
use crate::print::Printer;
use crate::ty::Type;
use lazyvm_syntax::{Diagnostic, Ident};

/// Why `InferPolyRec` gives a group no types.
pub enum Refusal {
    /// See Note [Lineage].
    Infinite,
    /// It is in the paper's second category, and has this type.
    ReturnsLarger(Type),
    /// Its context still grew at a limit, and has this constraint that no instance simplifies.
    Constraints(String),
    Size,
    Changes,
    Work,
}

impl Refusal {
    /// For a type that has become too large, or else has changed too often.
    pub fn at_limit(scheme: &Type, is_large: bool) -> Refusal {
        let is_stuck = |ty: &&Type| ty.arguments().iter().any(|ty| ty.head_name().is_some());
        match scheme {
            Type::Forall(forall) if let Some(stuck) = forall.context.iter().find(is_stuck) => {
                Refusal::Constraints(Printer::under(&forall.binders).show(stuck))
            }
            _ if is_large => Refusal::Size,
            _ => Refusal::Changes,
        }
    }

    pub fn error(&self, name: Ident) -> Diagnostic {
        let reason = match self {
            Refusal::Infinite => {
                "its type would have to contain an instance of itself, so it would be infinite"
                    .to_owned()
            }
            Refusal::ReturnsLarger(_) => {
                "it calls itself at a larger type, and returns that type".to_owned()
            }
            Refusal::Constraints(stuck) => {
                format!("its constraints keep growing; an instance for `{stuck}` may be missing")
            }
            Refusal::Size => format!("its type grows past the limit of {MAX_PARTS} parts"),
            Refusal::Changes => {
                format!("its type still changes after the limit of {MAX_CHANGES} rounds")
            }
            Refusal::Work => "it needs more than the limit of work for its size".to_owned(),
        };
        let advice = match self {
            Refusal::ReturnsLarger(scheme) => ask_for_signature(name, scheme),
            Refusal::Infinite => format!(
                "check the recursive uses for a missing argument, or write a type signature for `{name}`"
            ),
            _ => format!("write a type signature for `{name}`"),
        };
        let message = format!("cannot infer a type for the recursive definition of `{name}`");
        Diagnostic::error(name.span, message)
            .with_note(reason)
            .with_note(advice)
    }
}

/// For the errors of a module without the extension that a signature would remove.
pub struct Advice {
    reason: String,
    remedy: String,
    extension_helps: bool,
}

impl Advice {
    /// `name` needs the type `scheme` inside its own group.
    pub fn new(name: Ident, scheme: &Type, extension_helps: bool) -> Advice {
        Advice {
            reason: format!("`{name}` has no signature, so its recursive uses all have one type"),
            remedy: ask_for_signature(name, scheme),
            extension_helps,
        }
    }

    pub fn notes(&self) -> Vec<String> {
        let mut notes = vec![self.reason.clone(), self.remedy.clone()];
        if self.extension_helps {
            notes.push("or add `{-# LANGUAGE InferPolyRec #-}` at the top of the file".to_owned());
        }
        notes
    }

    /// The notes for an error that any of these groups may have caused.
    pub fn one_of<'a>(groups: impl Iterator<Item = &'a Advice>) -> Vec<String> {
        match Vec::from_iter(groups)[..] {
            [] => Vec::new(),
            [only] => only.notes(),
            ref several => Advice {
                reason: "a recursive definition with no signature is used here at a type that its \
                         own recursive uses rule out"
                    .to_owned(),
                remedy: "write a type signature for it".to_owned(),
                extension_helps: several.iter().all(|advice| advice.extension_helps),
            }
            .notes(),
        }
    }
}

fn ask_for_signature(name: Ident, scheme: &Type) -> String {
    // A variable from outside has no name that a signature could use.
    if scheme.any_variable(|_| true) {
        return format!("write a type signature for `{name}`");
    }
    let ty = scheme.signature();
    match name.symbol().is_operator() {
        true => format!("write the type signature `({name}) :: {ty}`"),
        false => format!("write the type signature `{name} :: {ty}`"),
    }
}
