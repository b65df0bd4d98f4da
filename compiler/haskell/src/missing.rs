//! Explains an import that leads nowhere.

use std::fs;

use lazyvm_names::nearest;
use lazyvm_syntax::ast::ModuleName;
use lazyvm_syntax::{Diagnostic, Symbol};

use crate::sources::{EXTENSIONS, Finder};

impl Finder<'_> {
    pub fn missing(&self, import: ModuleName) -> Diagnostic {
        let mut error =
            Diagnostic::error(import.span, format!("cannot find module `{}`", import.name));
        let near = nearest(
            import.name,
            self.library.modules().chain(self.neighbours(import.name)),
        );
        error
            .notes
            .extend(near.map(|near| format!("did you mean `{near}`?")));
        let tried: Vec<String> = self
            .candidates(import.name)
            .map(|path| path.display().to_string())
            .collect();
        if tried.is_empty() {
            return error.with_note("lazyvm's library does not have it, and no folder is searched");
        }
        error
            .with_note(format!(
                "lazyvm's library does not have it, and there is no file {}",
                tried.join(" or ")
            ))
            .with_note("`-i DIR` adds a directory to search")
    }

    /// The modules whose files lie where that of `name` would.
    fn neighbours(&self, name: Symbol) -> Vec<Symbol> {
        let prefix = name
            .as_str()
            .rfind('.')
            .map_or("", |dot| &name.as_str()[..=dot]);
        let folders = self
            .directories
            .iter()
            .map(|directory| directory.join(".").join(prefix.replace('.', "/")));
        let files = folders
            .flat_map(|folder| self.options.fence.resolve(&folder))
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
