//! The documentation of a name: its type or its kind, and the Haddock comment of its declaration.

use lazyvm_syntax::{GlobalName, Namespace, known};
use lazyvm_types::info;

use super::Session;
use super::query::{split_qualifier, without_brackets};
use crate::Error;
use crate::haddock::{Comments, find};

impl Session<'_> {
    /// `library` is the text of the [`Comments`] of the library.
    pub fn show_documentation(&self, text: &str, library: &str) -> Result<String, Error> {
        let bare = without_brackets(text);
        let (qualifier, name) = split_qualifier(bare);
        let entries = self.in_scope(bare, |renamed, environment| {
            let meanings = [Namespace::Type, Namespace::Value]
                .map(|namespace| renamed.meanings(qualifier, namespace, name));
            Vec::from_iter(meanings.iter().flatten().map(|entity| {
                let mut lines = Vec::from_iter(info::summary(entity.name, environment));
                let comment = self.comment(entity.name, library);
                let comment = comment.as_deref().unwrap_or("(It has no comment.)");
                lines.extend(
                    comment
                        .lines()
                        .map(|it| format!("  {it}").trim_end().into()),
                );
                lines.join("\n")
            }))
        })?;
        match entries.is_empty() {
            true => Err(Error::new(format!("`{text}` is not in scope"))),
            false => Ok(entries.join("\n")),
        }
    }

    fn comment(&self, name: GlobalName, library: &str) -> Option<String> {
        let module = name.module.as_str();
        let subject = (name.namespace, known::field_label(name.name));
        let mut own = Comments::default();
        if let Some(input) = self.inputs.get(module) {
            own.add(module, input);
        } else if let Some(parsed) = self
            .loaded
            .as_ref()
            .and_then(|it| it.parse_module(name.module))
        {
            own.add(module, parsed.ok()?.0.text());
        } else {
            return find(library, module, subject);
        }
        find(&own.0, module, subject)
    }
}
