//! Typed holes: a name such as `_` or `_next` that is not in scope is reported with its type.

use crate::checker::Checker;
use crate::print::Printer;
use lazyvm_syntax::Diagnostic;

/// How many of the variables in scope are listed.
const MAX_VARIABLES: usize = 8;

impl Checker<'_> {
    /// Adds what inference has learnt to the renamer's error for a hole.
    pub fn describe_hole(&self, mut error: Diagnostic) -> Diagnostic {
        let locals = self.renamed.holes.iter().find(|hole| hole.0 == error.span);
        let (Some((_, locals)), Some(ty)) = (locals, self.unbound_types.get(&error.span.start))
        else {
            return error;
        };
        let mut printer = Printer::default();
        let mut notes = vec![format!("this hole has the type `{}`", printer.show(ty))];
        let written = locals
            .iter()
            .filter(|it| !it.name.as_str().starts_with('$'));
        let typed =
            written.filter_map(|&local| Some((local.name, self.values.get(&local.into())?)));
        notes.extend(typed.take(MAX_VARIABLES).map(|(name, value)| {
            format!(
                "in scope: `{name} :: {}`",
                printer.show_signature(&value.ty)
            )
        }));
        error.notes.splice(..0, notes);
        error
    }
}
