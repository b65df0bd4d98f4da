//! What a user is told about a group that needs a signature or the extension.

use super::rounds::{MAX_CHANGES, MAX_PARTS};
use crate::print::Printer;
use crate::ty::Type;
use lazyvm_syntax::{Diagnostic, Ident};

const PRAGMA: &str = "or add `{-# LANGUAGE InferPolyRec #-}` at the top of the file";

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
    /// `example` is in the context of `scheme`.
    pub fn constraints(scheme: &Type, example: &Type) -> Refusal {
        Refusal::Constraints(match scheme {
            Type::Forall(forall) => Printer::under(&forall.binders).show(example),
            _ => example.to_string(),
        })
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
            Refusal::ReturnsLarger(scheme) => ask_for_signature(name, writable(scheme).as_ref()),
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
    name: Ident,
    scheme: Option<Type>,
    extension_helps: bool,
}

impl Advice {
    /// `name` needs the type `scheme` inside its own group.
    pub fn new(name: Ident, scheme: &Type, extension_helps: bool) -> Advice {
        Advice {
            name,
            scheme: writable(scheme),
            extension_helps,
        }
    }

    pub fn notes(&self) -> Vec<String> {
        let name = self.name;
        let mut notes = vec![
            format!("`{name}` has no signature, so its recursive uses all have one type"),
            ask_for_signature(name, self.scheme.as_ref()),
        ];
        notes.extend(self.extension_helps.then(|| PRAGMA.to_owned()));
        notes
    }

    /// The notes for an error that any of these groups may have caused.
    pub fn one_of<'a>(mut groups: impl ExactSizeIterator<Item = &'a Advice>) -> Vec<String> {
        if groups.len() <= 1 {
            return groups.flat_map(Advice::notes).collect();
        }
        let notes = [
            "this uses a recursive definition at a type that its own recursive uses rule out",
            "write a type signature for that definition",
        ];
        let pragma = groups.all(|group| group.extension_helps).then_some(PRAGMA);
        notes.into_iter().chain(pragma).map(String::from).collect()
    }
}

/// `scheme`, unless it has a variable from outside, which a signature could not name.
fn writable(scheme: &Type) -> Option<Type> {
    (!scheme.any_variable(|_| true)).then(|| scheme.clone())
}

fn ask_for_signature(name: Ident, scheme: Option<&Type>) -> String {
    match scheme.map(Type::signature) {
        None => format!("write a type signature for `{name}`"),
        Some(ty) if name.symbol().is_operator() => {
            format!("write the type signature `({name}) :: {ty}`")
        }
        Some(ty) => format!("write the type signature `{name} :: {ty}`"),
    }
}
