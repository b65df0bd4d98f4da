//! Compiles what is typed at a prompt, piece by piece, into one growing program.
//!
//! Note [Prompt modules]
//! Each input becomes one or two modules, which import those before them. Their names hide
//! the same names of earlier ones and of imports. A statement's action is the value of a
//! constant, so running it is evaluating that, and later code finds its result there. The
//! names that it binds go in a second module, so that the statement sees their old meanings.

mod doc;
mod partial;
mod query;
mod sprint;
mod statement;

pub use partial::{Partial, apply_partly};
pub use sprint::{Heap, Seen};

use std::path::Path;
use std::sync::{Arc, Mutex};

use lazyvm_cache::Key;
use lazyvm_fleet::{Archive, Linker, Program};
use lazyvm_names::implicit_import;
use lazyvm_syntax::ast::{Import, Module, ModuleName};
use lazyvm_syntax::{
    Diagnostic, Extension, Extensions, SourceFile, Span, Symbol, known, split_package,
};
use rustc_hash::FxHashMap;

use crate::border::Shared;
use crate::front::{self, Front, Heading, Role};
use crate::graph::Source;
use crate::library::Library;
use crate::modules::Modules;
use crate::program::{self, Root};
use crate::staging::{Staged, Stager};
use crate::{Error, Options};

const FILE_NAME: &str = "<interactive>";

/// Use it under `lazyvm_fleet::with_deep_stack`.
pub struct Session<'a> {
    library: Library<'a>,
    passes: lazyvm_opt::Options,
    pub extensions: Extensions,
    options: Options,
    loaded: Option<Modules<'a>>,
    /// The modules of packages that were first imported at the prompt, by the names used.
    imported: Vec<(Symbol, Modules<'a>)>,
    /// All that have been compiled, in scope or not. Code may still use any.
    compiled: FxHashMap<&'static str, (Front, Staged)>,
    /// The text of each input that declared something, by its module.
    inputs: FxHashMap<&'static str, String>,
    /// In the order in which they came.
    scope: Vec<Import>,
}

/// An input that has compiled. It changes nothing until it is [accepted](Session::accept).
#[derive(Default)]
pub struct Entry {
    /// The constants to evaluate, in order.
    pub actions: Vec<String>,
    imports: Vec<Import>,
}

fn import_of(name: Symbol) -> Import {
    let span = Span::default();
    Import {
        span,
        module: ModuleName { name, span },
        is_boot: false,
        qualified: false,
        alias: None,
        hiding: false,
        items: None,
    }
}

impl<'a> Session<'a> {
    /// With a file, all that its top level can name is in scope.
    pub fn new(
        path: Option<&Path>,
        options: &Options,
        passes: lazyvm_opt::Options,
        library: Library<'a>,
    ) -> Result<Session<'a>, Error> {
        let mut session = Session {
            library,
            passes,
            extensions: options.extensions,
            options: options.clone(),
            loaded: None,
            imported: Vec::new(),
            compiled: FxHashMap::default(),
            inputs: FxHashMap::default(),
            scope: Vec::new(),
        };
        session.extensions.enable(Extension::ExtendedDefaultRules);
        (session.extensions).disable(Extension::MonomorphismRestriction);
        if let Some(path) = path {
            let modules = program::compiled(path, Role::Open, Some(&passes), options, library)?;
            let root = modules.parse_root()?;
            session.scope = [root.imports, vec![import_of(root.name.name)]].concat();
            session.loaded = Some(modules);
        }
        Ok(session)
    }

    /// The modules that came from files.
    pub fn loaded_modules(&self) -> Vec<&'static str> {
        (self
            .loaded
            .iter()
            .flat_map(Modules::names)
            .map(Symbol::as_str))
        .collect()
    }

    /// The program before any input.
    pub fn first_program(&self) -> Result<Program, Error> {
        let shared = Shared::new(Default::default());
        self.link(shared.program, &shared.roots)
    }

    /// Adds all that these globals reach. What the program has keeps its place, and all of it
    /// is exported, since later input may reach any of it.
    pub fn link(&self, program: Program, roots: &[String]) -> Result<Program, Error> {
        let linker = Linker::new()
            .program(program)
            .archives(|name| self.staged(name));
        let linker = roots.iter().fold(linker, |linker, root| linker.root(root));
        let mut program = (linker.keep_all().extend_programs().follow_fusible().link())
            .map_err(|cause| Error::new(format!("cannot link the input: {cause}")))?;
        (program.globals.iter_mut()).for_each(|global| global.exported = true);
        Ok(program)
    }

    pub fn accept(&mut self, entry: Entry) {
        self.scope.extend(entry.imports);
    }

    /// Takes back the imports of a module. Tells whether there were any.
    pub fn forget_import(&mut self, module: &str) -> bool {
        let count = self.scope.len();
        self.scope.retain(|it| it.module.name.as_str() != module);
        self.scope.len() < count
    }

    fn staged(&self, name: &str) -> Option<Archive<'_>> {
        let home = name.split_once('.').map(|parts| parts.0);
        match home.and_then(|home| self.compiled.get(home)) {
            Some((_, staged)) => Some(staged.archive()),
            None => (self.files().find_map(|modules| modules.staged(name)))
                .or_else(|| Some(self.library.staged()).filter(|it| it.contains(name))),
        }
    }

    /// All that came from files.
    fn files(&self) -> impl Iterator<Item = &Modules<'a>> {
        (self.loaded.iter()).chain(self.imported.iter().map(|it| &it.1))
    }

    fn front(&self, home: Symbol) -> Option<&Front> {
        let own = self.compiled.get(home.as_str()).map(|parts| &parts.0);
        own.or_else(|| self.files().find_map(|modules| modules.finished(home)))
    }

    fn home(&self, name: Symbol) -> Option<Symbol> {
        let is_known = self.front(name).is_some() || self.library.interface(name).is_some();
        let loaded = self.loaded.as_ref().and_then(|it| it.home_of(name));
        let imported = || self.imported.iter().find(|it| it.0 == name)?.1.root();
        let built_in = Symbol::intern(split_package(name.as_str()).1);
        (loaded.or_else(imported).or(is_known.then_some(name)))
            .or_else(|| self.library.interface(built_in).map(|_| built_in))
    }

    /// Compiles the module of this name, if it is a package's.
    fn import_from_package(&mut self, name: Symbol) -> Result<(), Error> {
        let modules = match &self.loaded {
            Some(loaded) => loaded.of_import(name),
            None => {
                let root = Root::Text {
                    name: FILE_NAME,
                    text: "",
                };
                program::read(root, Role::Open, &self.options, self.library).of_import(name)
            }
        };
        let Some(modules) = modules else {
            return Ok(());
        };
        if !self.files().all(|earlier| modules.agree_with(earlier)) {
            let message = format!("`{name}` needs a file that has changed; `:reload` reads it");
            return Err(Error::new(message));
        }
        modules.compile(Some(&self.passes))?;
        self.imported.push((name, modules));
        Ok(())
    }

    /// Makes `module` the next prompt module, with the scope and these others imported.
    fn source(
        &self,
        file: &SourceFile,
        module: &mut Module,
        others: &[Symbol],
    ) -> Result<Source, Error> {
        let home = known::prompt_module(self.compiled.len() + 1);
        module.name.name = home;
        let earlier = (self.scope.iter().cloned()).chain(others.iter().copied().map(import_of));
        module.imports.splice(..0, earlier);
        let mut homes = FxHashMap::default();
        for import in implicit_import(module).iter().chain(&module.imports) {
            let ModuleName { name, span } = import.module;
            let Some(home) = self.home(name) else {
                let error = Diagnostic::error(span, format!("there is no module `{name}`"))
                    .with_note("a module of your own must be loaded first, with `:load`");
                return Err(Error::in_file(file, &[error]));
            };
            homes.insert(name, home);
        }
        Ok(Source {
            unit: Arc::default(),
            text: None,
            role: Role::Imported,
            key: Key::of(()),
            heading: Heading::of(module, file.path()),
            contents: Mutex::new(None),
            home,
            homes,
            dependencies: Vec::new(),
        })
    }

    /// Yields its home.
    fn compile(
        &mut self,
        file: &SourceFile,
        mut module: Module,
        others: &[Symbol],
    ) -> Result<Symbol, Error> {
        for import in &module.imports {
            if self.home(import.module.name).is_none() {
                self.import_from_package(import.module.name)?;
            }
        }
        let source = self.source(file, &mut module, others)?;
        let front = front::compile(
            &source,
            file,
            module,
            &|home| self.front(home),
            None,
            self.library,
            self.options.evaluator.as_ref(),
        )?;
        let stager = Stager {
            options: &self.passes,
            library: self.library.staged(),
            cache: None,
        };
        let (staged, _) = stager.stage(source.home, &front, &|name| self.staged(name));
        self.compiled.insert(source.home.as_str(), (front, staged));
        Ok(source.home)
    }
}
