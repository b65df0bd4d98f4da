//! Explains an import that leads nowhere.

use std::fs;

use lazyvm_names::nearest;
use lazyvm_syntax::ast::ModuleName;
use lazyvm_syntax::{Diagnostic, Symbol, split_package};

use crate::Unit;
use crate::sources::{EXTENSIONS, Finder, candidates};

/// How many names are offered in place of one that is wrong.
const MAX_OFFERED: usize = 3;

impl Finder<'_> {
    /// `reasons` are what the resolver has said.
    pub fn missing(&self, unit: &Unit, import: ModuleName, reasons: &[String]) -> Diagnostic {
        let (package, module) = split_package(import.name.as_str());
        let place = package.map_or(String::new(), |it| format!(" in the package `{it}`"));
        let mut error =
            Diagnostic::error(import.span, format!("cannot find module `{module}`{place}"));
        if !reasons.is_empty() {
            error.notes.extend_from_slice(reasons);
            return error;
        }
        let name = Symbol::intern(module);
        error.notes.extend(self.near_names(unit, name));
        let tried = Vec::from_iter(candidates(unit, name).map(|it| it.display().to_string()));
        let lack = match self.resolver {
            Some(_) => "lazyvm's library does not have it, nor does a known package",
            None => "lazyvm's library does not have it",
        };
        if tried.is_empty() {
            return error.with_note(format!("{lack}, and no folder is searched"));
        }
        error = error.with_note(format!(
            "{lack}, and there is no file {}",
            tried.join(" or ")
        ));
        match (unit.name.is_empty(), &self.resolver) {
            (true, Some(_)) => error
                .with_note("`-i DIR` adds a directory to search, and `--package NAME` a package"),
            (true, None) => error.with_note("`-i DIR` adds a directory to search"),
            (false, _) => error,
        }
    }

    fn near_names(&self, unit: &Unit, name: Symbol) -> Vec<String> {
        let packaged = self.resolver.iter().flat_map(|it| it.known_modules());
        let mut names = Vec::from_iter(packaged.map(|it| Symbol::intern(&it)));
        names.extend(self.library.modules().chain(self.neighbours(unit, name)));
        let offers = std::iter::from_fn(|| {
            let near = nearest(name, names.iter().copied())?;
            names.retain(|&it| it != near);
            Some(near)
        });
        let offer = |(index, near)| match index {
            0 => format!("did you mean `{near}`?"),
            _ => format!("or `{near}`?"),
        };
        offers.take(MAX_OFFERED).enumerate().map(offer).collect()
    }

    /// The modules whose files lie where that of `name` would.
    fn neighbours(&self, unit: &Unit, name: Symbol) -> Vec<Symbol> {
        let prefix = name
            .as_str()
            .rfind('.')
            .map_or("", |dot| &name.as_str()[..=dot]);
        let folders = unit
            .directories
            .iter()
            .map(|directory| directory.join(".").join(prefix.replace('.', "/")));
        let files = folders
            .flat_map(|folder| self.fence(unit).resolve(&folder))
            .flat_map(fs::read_dir)
            .flatten()
            .flatten()
            .map(|entry| entry.path());
        let sources = files.filter(|path| {
            path.extension()
                .is_some_and(|it| EXTENSIONS.iter().any(|known| it == *known))
        });
        sources
            .filter_map(|path| {
                Some(Symbol::intern(&format!(
                    "{prefix}{}",
                    path.file_stem()?.to_str()?
                )))
            })
            .collect()
    }
}
