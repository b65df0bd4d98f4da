//! Finds and parses the modules that a program reaches through imports.
//!
//! A file in a search directory hides a library module of the same name. The library still
//! uses its own, so the two need different *homes*, which is what resolved names carry.

use std::fs;
use std::path::{Path, PathBuf};

use lazyvm_names::{implicit_import, nearest};
use lazyvm_syntax::ast::{Module, ModuleName};
use lazyvm_syntax::{Diagnostic, ParseOptions, SourceFile, Symbol, parse};
use rustc_hash::FxHashMap;

use crate::Error;
use crate::library::Library;

const EXTENSIONS: [&str; 2] = ["hs", "lhs"];

/// A position in `Sources::modules`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ModuleId(pub usize);

/// A module that parsed, and whose imports all did.
pub(crate) struct Source {
    pub file: SourceFile,
    pub module: Module,
    pub home: Symbol,
    /// The home of each module that it imports, by the name that it uses.
    pub imports: FxHashMap<Symbol, Symbol>,
    /// Those of its imports that are not in the library.
    pub dependencies: Vec<ModuleId>,
}

pub(crate) struct Sources {
    /// Each after those that it imports.
    pub modules: Vec<Source>,
    pub errors: Vec<Error>,
}

#[derive(Clone, Copy)]
enum Status {
    /// Its imports are being found.
    Open,
    Parsed(ModuleId),
    InLibrary,
    /// It, or a module that it reaches, has had an error reported.
    Broken,
    Missing,
}

pub(crate) struct Finder<'a> {
    directories: Vec<PathBuf>,
    options: ParseOptions<'a>,
    library: Library<'a>,
    status: FxHashMap<Symbol, Status>,
    /// The open modules, each importing the next.
    path: Vec<Symbol>,
    found: Sources,
}

impl<'a> Finder<'a> {
    pub fn new(
        directories: Vec<PathBuf>,
        options: ParseOptions<'a>,
        library: Library<'a>,
    ) -> Finder<'a> {
        let found = Sources {
            modules: Vec::new(),
            errors: Vec::new(),
        };
        Finder {
            directories,
            options,
            library,
            status: FxHashMap::default(),
            path: Vec::new(),
            found,
        }
    }

    /// Adds the module in the file `path`, whatever its name, and all that it imports.
    pub fn add_file(&mut self, path: &Path) -> Option<ModuleId> {
        match self.load(path, None) {
            Status::Parsed(id) => Some(id),
            _ => None,
        }
    }

    /// Adds the module called `name`, and all that it imports.
    pub fn add_module(&mut self, name: Symbol) {
        self.find(name);
    }

    pub fn finish(self) -> Sources {
        self.found
    }

    fn candidates(&self, name: Symbol) -> impl Iterator<Item = PathBuf> {
        let stem = name.as_str().replace('.', "/");
        let files = EXTENSIONS.map(|extension| format!("{stem}.{extension}"));
        self.directories
            .iter()
            .flat_map(move |directory| files.each_ref().map(|file| directory.join(file)))
    }

    fn find(&mut self, name: Symbol) -> Status {
        if let Some(&status) = self.status.get(&name) {
            return status;
        }
        let path = self.candidates(name).find(|path| path.is_file());
        let status = match path {
            Some(path) => self.load(&path, Some(name)),
            None if self.library.interface(name).is_some() => Status::InLibrary,
            None => Status::Missing,
        };
        self.status.insert(name, status);
        status
    }

    fn load(&mut self, path: &Path, expected: Option<Symbol>) -> Status {
        let (file, module) = match self.parse(path, expected) {
            Ok(parsed) => parsed,
            Err(error) => {
                self.found.errors.push(error);
                return Status::Broken;
            }
        };
        let name = module.name.name;
        let hides_library = self.library.interface(name).is_some();
        let home = if hides_library {
            Symbol::intern(&format!("main:{name}"))
        } else {
            name
        };
        let mut source = Source {
            file,
            module,
            home,
            imports: FxHashMap::default(),
            dependencies: Vec::new(),
        };

        self.status.insert(name, Status::Open);
        self.path.push(name);
        let complete = self.find_imports(&mut source);
        self.path.pop();
        if !complete {
            return Status::Broken;
        }
        self.found.modules.push(source);
        Status::Parsed(ModuleId(self.found.modules.len() - 1))
    }

    fn parse(&self, path: &Path, expected: Option<Symbol>) -> Result<(SourceFile, Module), Error> {
        let bytes = fs::read(path).map_err(|cause| Error::unreadable(path, &cause))?;
        let mut parsed = parse(&path.to_string_lossy(), &bytes, self.options);
        if self.options.library {
            // Paths end up in the library's code, which must not depend on where it was built.
            parsed.file.name_relative_to(&self.directories[0]);
        }
        let module = parsed
            .module
            .map_err(|errors| Error::in_file(&parsed.file, &errors))?;
        match expected {
            Some(expected) if expected != module.name.name => {
                let message = format!(
                    "this file is imported as `{expected}`, but it holds module `{}`",
                    module.name.name
                );
                let note = format!("start it with `module {expected} where`");
                Err(Error::in_file(
                    &parsed.file,
                    &[Diagnostic::error(module.name.span, message).with_note(note)],
                ))
            }
            _ => Ok((parsed.file, module)),
        }
    }

    /// Fills in the imports of `source`. Returns whether they are all sound.
    fn find_imports(&mut self, source: &mut Source) -> bool {
        let (mut complete, mut errors) = (true, Vec::new());
        for import in implicit_import(&source.module)
            .iter()
            .chain(&source.module.imports)
        {
            let name = import.module.name;
            match self.find(name) {
                Status::Parsed(id) => {
                    if source
                        .imports
                        .insert(name, self.found.modules[id.0].home)
                        .is_none()
                    {
                        source.dependencies.push(id);
                    }
                }
                Status::InLibrary => _ = source.imports.insert(name, name),
                Status::Broken => complete = false,
                Status::Open => errors.push(self.cycle(import.module)),
                Status::Missing => errors.push(self.missing(import.module)),
            }
        }
        if !errors.is_empty() {
            self.found
                .errors
                .push(Error::in_file(&source.file, &errors));
        }
        complete && errors.is_empty()
    }

    fn cycle(&self, import: ModuleName) -> Diagnostic {
        let cycle = self
            .path
            .iter()
            .skip_while(|&&module| module != import.name)
            .chain([&import.name]);
        let names: Vec<&str> = cycle.map(|module| module.as_str()).collect();
        Diagnostic::error(
            import.span,
            format!("imports form a cycle: {}", names.join(" -> ")),
        )
        .with_note("move what these modules share into a module of its own")
    }

    fn missing(&self, import: ModuleName) -> Diagnostic {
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
