//! Compile errors, as the user reads them.

use std::path::Path;
use std::{fmt, io};

use lazyvm_syntax::{Diagnostic, SourceFile};

use crate::Unit;

/// More than this from one file would bury the first, which is the one to mend.
const MAX_SHOWN_PER_FILE: usize = 30;

/// One or more errors, ready to print. The text does not end in a newline.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl Error {
    /// An error that has no place in a source file.
    pub(crate) fn new(message: String) -> Error {
        Error(format!("error: {message}"))
    }

    pub(crate) fn rendered(text: String) -> Error {
        Error(text.trim_end().to_owned())
    }

    pub(crate) fn unreadable(path: &Path, cause: &io::Error) -> Error {
        Error::new(format!("cannot read {}: {cause}", path.display()))
    }

    pub(crate) fn in_file(file: &SourceFile, errors: &[Diagnostic]) -> Error {
        let mut parts: Vec<String> = errors
            .iter()
            .take(MAX_SHOWN_PER_FILE)
            .map(|error| error.render(file))
            .collect();
        if errors.len() > parts.len() {
            parts.push(format!(
                "{}: {} more not shown",
                file.path(),
                errors.len() - parts.len()
            ));
        }
        Error::rendered(parts.join("\n"))
    }

    /// With a last line that says why the package that it is in was needed.
    pub(crate) fn in_unit(self, unit: &Unit) -> Error {
        match &unit.provenance {
            Some(provenance) => Error(format!("{self}\nnote: {provenance}")),
            None => self,
        }
    }

    pub(crate) fn join(errors: Vec<Error>) -> Option<Error> {
        let texts: Vec<String> = errors.into_iter().map(|error| error.0).collect();
        (!texts.is_empty()).then(|| Error(texts.join("\n\n")))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
