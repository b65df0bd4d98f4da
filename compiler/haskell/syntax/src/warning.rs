//! The warnings that lazyvm has, and the `-W` options that choose among them.

use crate::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Warning {
    OverlappingPatterns,
    MissingFields,
    MissingMethods,
    IncompletePatterns,
    UnusedTopBinds,
    UnusedLocalBinds,
    UnusedMatches,
    UnusedImports,
    IncompleteUniPatterns,
    MissingSignatures,
}

/// As GHC names them, in the order of [`Warning`].
const NAMES: [&str; 10] = [
    "overlapping-patterns",
    "missing-fields",
    "missing-methods",
    "incomplete-patterns",
    "unused-top-binds",
    "unused-local-binds",
    "unused-matches",
    "unused-imports",
    "incomplete-uni-patterns",
    "missing-signatures",
];

impl Warning {
    pub fn name(self) -> &'static str {
        NAMES[self as usize]
    }
}

/// Which warnings are on, and which of them are errors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Warnings {
    on: u16,
    fatal: u16,
}

/// All up to and including `last`.
const fn through(last: Warning) -> u16 {
    (2 << last as u16) - 1
}

const ALL: u16 = through(Warning::MissingSignatures);

impl Default for Warnings {
    fn default() -> Warnings {
        Warnings {
            on: through(Warning::MissingMethods),
            fatal: 0,
        }
    }
}

impl Warnings {
    /// Applies what follows a `-W`. The error is a message for the user.
    pub fn set_by_name(&mut self, option: &str) -> Result<(), String> {
        let group = |name: &str| match name {
            "default" => Ok(Warnings::default().on),
            "" | "extra" => Ok(through(Warning::UnusedImports)),
            "all" | "everything" => Ok(ALL),
            "unused-binds" => {
                Ok(1 << Warning::UnusedTopBinds as u16 | 1 << Warning::UnusedLocalBinds as u16)
            }
            _ => (NAMES
                .iter()
                .position(|&it| it == name)
                .map(|index| 1 << index))
            .ok_or_else(|| format!("lazyvm does not have the warning `{name}`")),
        };
        match option.split_once('=') {
            None if option == "error" => self.fatal = ALL,
            None if matches!(option, "warn" | "no-error") => self.fatal = 0,
            Some(("error", name)) => {
                (self.on, self.fatal) = group(name).map(|it| (self.on | it, self.fatal | it))?
            }
            Some(("warn" | "no-error", name)) => self.fatal &= !group(name)?,
            _ => match option.strip_prefix("no-") {
                Some(name) => self.on &= !group(name).unwrap_or(0),
                None => self.on |= group(option)?,
            },
        }
        Ok(())
    }

    /// With the `OPTIONS_GHC` pragmas of a file applied. They may name warnings that only GHC has.
    pub fn in_file(mut self, text: &str) -> Warnings {
        for option in crate::header::read(text, crate::Extensions::default()).warnings {
            _ = self.set_by_name(option);
        }
        self
    }

    /// The text of a warning, if it is on, and whether it is an error.
    pub fn render(
        self,
        warning: Warning,
        found: &Diagnostic,
        file: &crate::SourceFile,
    ) -> Option<(String, bool)> {
        let has = |set: u16| set & 1 << warning as u16 != 0;
        has(self.on).then(|| {
            let message = format!("{} [-W{}]", found.message, warning.name());
            let level = if has(self.fatal) { "error" } else { "warning" };
            (
                Diagnostic {
                    message,
                    ..found.clone()
                }
                .render_as(level, file),
                has(self.fatal),
            )
        })
    }
}
