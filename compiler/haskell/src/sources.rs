//! Finds and reads the files that a program reaches through imports, several at a time.
//!
//! A file is always read, since its time stamp may lie. It is parsed only if the cache has never
//! seen its text.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use lazyvm_cache::{Cache, Key};
use lazyvm_syntax::ast::Module;
use lazyvm_syntax::{Diagnostic, Extensions, ParseOptions, SourceFile, Symbol};
use rustc_hash::FxHashMap;

use crate::front::{Front, Heading, Role};
use crate::library::Library;
use crate::schedule::work_through;
use crate::{Error, boot};

pub(crate) const EXTENSIONS: [&str; 2] = ["hs", "lhs"];

pub(crate) struct Finder<'a> {
    pub directories: Vec<PathBuf>,
    pub options: ParseOptions<'a>,
    pub library: Library<'a>,
    pub cache: Option<&'a Cache>,
}

/// A file that holds a module.
pub(crate) struct File {
    pub file: SourceFile,
    pub role: Role,
    /// Stands for its text, its path and its options.
    pub key: Key,
    pub heading: Heading,
    pub contents: Contents,
}

pub(crate) enum Contents {
    Parsed(Box<Module>),
    /// What the same text compiled to before.
    Cached(Front),
}

/// What the name of a module leads to.
pub(crate) enum Found {
    File(Box<File>),
    InLibrary,
    Broken(Error),
    Missing,
}

impl Finder<'_> {
    /// Looks for the `wanted` modules and all that they import, but not for those already `found`.
    pub fn find_all(&self, wanted: Vec<Symbol>, role: Role, found: &mut FxHashMap<Symbol, Found>) {
        const UNPOISONED: &str = "nothing fails under the lock";
        let found = Mutex::new(found);
        // Takes the names that nobody has taken yet.
        let claim = |mut names: Vec<Symbol>| {
            let mut found = found.lock().expect(UNPOISONED);
            names.retain(|&name| {
                !found.contains_key(&name) && found.insert(name, self.otherwise(name)).is_none()
            });
            drop(found);
            let exists = |path: &PathBuf| self.options.fence.has_file(path);
            let with_paths = |name| (name, Vec::from_iter(self.candidates(name).filter(exists)));
            Vec::from_iter(
                names
                    .into_iter()
                    .map(with_paths)
                    .filter(|it| !it.1.is_empty()),
            )
        };
        work_through(claim(wanted), |(name, paths)| {
            let Some(file) = self.choose(name, &paths, role) else {
                return Vec::new();
            };
            let imports = file.as_ref().map(File::imports).unwrap_or_default();
            let file = file.map_or_else(Found::Broken, |file| Found::File(Box::new(file)));
            found.lock().expect(UNPOISONED).insert(name, file);
            claim(imports)
        });
    }

    /// The first of the files, but for those that are in their place as other modules, as
    /// `App/Data/Char.hs` is for `App.Data.Char`. None if the library's module is meant.
    fn choose(&self, name: Symbol, paths: &[PathBuf], role: Role) -> Option<Result<File, Error>> {
        let mut passed = None;
        for path in paths {
            let file = self.read(path, role);
            let is_other = |file: &File| {
                file.heading
                    .name
                    .name
                    .as_str()
                    .ends_with(&format!(".{name}"))
            };
            let is_namesake = file.as_ref().is_ok_and(is_other);
            let file = file.and_then(|file| file.expect(name));
            if !is_namesake {
                return Some(file);
            }
            passed.get_or_insert(file);
        }
        passed.filter(|_| self.library.interface(name).is_none())
    }

    /// What a name means if no file has it.
    fn otherwise(&self, name: Symbol) -> Found {
        match self.library.interface(name) {
            Some(_) => Found::InLibrary,
            None => Found::Missing,
        }
    }

    pub fn candidates(&self, name: Symbol) -> impl Iterator<Item = PathBuf> {
        let module = boot::module_of(name);
        let stem = module.unwrap_or(name).as_str().replace('.', "/");
        let suffix = if module.is_some() { "-boot" } else { "" };
        let files = EXTENSIONS.map(|extension| format!("{stem}.{extension}{suffix}"));
        self.directories
            .iter()
            .flat_map(move |directory| files.each_ref().map(|file| directory.join(file)))
    }

    pub fn read(&self, path: &Path, role: Role) -> Result<File, Error> {
        let bytes = fs::read(path).map_err(|cause| Error::unreadable(path, &cause))?;
        self.prepare(&path.to_string_lossy(), &bytes, role)
    }

    pub fn prepare(&self, path: &str, bytes: &[u8], role: Role) -> Result<File, Error> {
        let mut file = lazyvm_syntax::prepare(path, bytes, self.options)
            .map_err(|failure| Error::in_file(&failure.0, &[failure.1]))?;
        if role == Role::Library {
            // Paths end up in the library's code, which must not depend on where it was built.
            file.name_relative_to(&self.directories[0]);
        }
        let key = Key::of(("front", &file, role, self.options.extensions));
        let (heading, contents) = match self.cache.and_then(|cache| cache.get(key)).map(Front) {
            Some(front) => (front.heading(), Contents::Cached(front)),
            None => {
                let module = parse(&file, role, self.options.extensions)?;
                (
                    Heading::of(&module, path),
                    Contents::Parsed(Box::new(module)),
                )
            }
        };
        Ok(File {
            file,
            role,
            key,
            heading,
            contents,
        })
    }
}

pub(crate) fn parse(
    file: &SourceFile,
    role: Role,
    extensions: Extensions,
) -> Result<Module, Error> {
    let options = ParseOptions {
        extensions,
        library: role == Role::Library,
        ..ParseOptions::default()
    };
    lazyvm_syntax::parse_prepared(file, options).map_err(|errors| Error::in_file(file, &errors))
}

impl File {
    /// A boot file also needs its own module.
    pub fn imports(&self) -> Vec<Symbol> {
        let imports = self.heading.imports.iter().map(|it| it.name);
        imports
            .chain(boot::module_of(self.heading.name.name))
            .collect()
    }

    fn expect(self, expected: Symbol) -> Result<File, Error> {
        let name = self.heading.name;
        if name.name == expected {
            return Ok(self);
        }
        let message = format!(
            "this file is imported as `{expected}`, but it holds module `{}`",
            name.name
        );
        let note = format!("start it with `module {expected} where`");
        let error = Diagnostic::error(name.span, message).with_note(note);
        Err(Error::in_file(&self.file, &[error]))
    }
}
