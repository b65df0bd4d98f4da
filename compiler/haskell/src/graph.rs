//! Puts the modules that were found in the order of their imports, and reports what prevents that.
//!
//! A file in a search directory hides a library module of the same name. The library still
//! uses its own, so the two need different *homes*, which is what resolved names carry.

use std::sync::Mutex;

use lazyvm_cache::Key;
use lazyvm_syntax::ast::ModuleName;
use lazyvm_syntax::{Diagnostic, SourceFile, Symbol};
use rustc_hash::FxHashMap;

use crate::front::{Heading, Role};
use crate::program::Root;
use crate::sources::{Contents, File, Finder, Found};
use crate::{Error, boot};

/// A module that was read, and whose imports all were.
pub(crate) struct Source {
    pub file: SourceFile,
    pub role: Role,
    pub key: Key,
    pub heading: Heading,
    /// Whoever compiles the module takes this.
    pub contents: Mutex<Option<Contents>>,
    pub home: Symbol,
    /// The home of each module that it imports, by the name that it uses.
    pub homes: FxHashMap<Symbol, Symbol>,
    /// The indices of those of its imports that are not in the library.
    pub dependencies: Vec<usize>,
}

impl Source {
    /// See Note [Boot files].
    pub fn is_boot(&self) -> bool {
        boot::is_boot_path(self.file.path())
    }
}

#[derive(Default)]
pub(crate) struct Graph {
    /// Each after those that it imports.
    pub sources: Vec<Source>,
    pub errors: Vec<Error>,
}

impl Graph {
    /// One module, whatever its name, and all that it imports.
    pub fn of_root(finder: &Finder, root: Root, role: Role) -> Graph {
        let file = match root {
            Root::File(path) => finder.read(path, role),
            Root::Text { name, text } => finder.prepare(name, text.as_bytes(), role),
        };
        let file = match file {
            Ok(file) => file,
            Err(error) => {
                return Graph {
                    sources: Vec::new(),
                    errors: vec![error],
                };
            }
        };
        let (name, imports) = (file.heading.name.name, file.imports());
        let mut found = FxHashMap::from_iter([(name, Found::File(Box::new(file)))]);
        finder.find_all(imports, Role::Imported, &mut found);
        Graph::order(finder, found, &[name])
    }

    pub fn of_library(finder: &Finder, names: &[Symbol]) -> Graph {
        let mut found = FxHashMap::default();
        finder.find_all(names.to_vec(), Role::Library, &mut found);
        Graph::order(finder, found, names)
    }

    fn order(finder: &Finder, found: FxHashMap<Symbol, Found>, roots: &[Symbol]) -> Graph {
        let mut walk = Walk {
            finder,
            found,
            status: FxHashMap::default(),
            path: Vec::new(),
            graph: Graph::default(),
            promised: Vec::new(),
            awaited: Vec::new(),
            has_boot_files: false,
        };
        for &root in roots {
            walk.enter(root);
            while let Some((file, next)) = walk.path.last_mut() {
                *next += 1;
                match file.heading.imports.get(*next - 1).map(|it| it.name) {
                    Some(import) => walk.enter(import),
                    // The root comes last, even after a module that only its boot file leads to.
                    None if walk.path.len() == 1
                        && let Some(module) = walk.promised.pop() =>
                    {
                        walk.enter(module)
                    }
                    None => walk.leave(),
                }
            }
        }
        walk.graph
    }
}

#[derive(Clone, Copy)]
enum Status {
    /// It is on the path, at this depth.
    Open(usize),
    Ordered(usize),
    InLibrary,
    /// It, or a module that it reaches, has had an error reported.
    Broken,
    Missing,
}

struct Walk<'a> {
    finder: &'a Finder<'a>,
    /// The modules that have not been entered.
    found: FxHashMap<Symbol, Found>,
    status: FxHashMap<Symbol, Status>,
    /// The open modules, each importing the next, and how many of its imports have been entered.
    path: Vec<(Box<File>, usize)>,
    graph: Graph,
    /// The modules whose boot files have been ordered.
    promised: Vec<Symbol>,
    /// The indices of the modules with boot files that have been ordered themselves.
    awaited: Vec<usize>,
    has_boot_files: bool,
}

impl Walk<'_> {
    fn enter(&mut self, name: Symbol) {
        let status = match self.found.remove(&name) {
            Some(Found::File(file)) => {
                self.path.push((file, 0));
                Status::Open(self.path.len() - 1)
            }
            Some(Found::Broken(error)) => {
                self.graph.errors.push(error);
                Status::Broken
            }
            Some(Found::InLibrary) => Status::InLibrary,
            Some(Found::Missing) => Status::Missing,
            None => return,
        };
        self.status.insert(name, status);
    }

    fn leave(&mut self) {
        let (file, _) = self.path.last().expect("a module is open");
        let (mut homes, mut dependencies) = (FxHashMap::default(), Vec::new());
        let (mut complete, mut errors) = (true, Vec::new());
        if let Some(module) = boot::module_of(file.heading.name.name)
            && matches!(self.found.get(&module), Some(Found::Missing))
        {
            errors.push(self.finder.missing(ModuleName {
                name: module,
                ..file.heading.name
            }));
        }
        for &import in &file.heading.imports {
            match self.status[&import.name] {
                Status::Ordered(id) => {
                    let is_new = (homes.insert(import.name, self.graph.sources[id].home)).is_none();
                    dependencies.extend(is_new.then_some(id));
                    homes.extend(
                        boot::module_of(import.name).map(|it| (it, self.graph.sources[id].home)),
                    );
                }
                Status::InLibrary => _ = homes.insert(import.name, import.name),
                Status::Broken => complete = false,
                Status::Open(depth) => errors.push(self.cycle(import, depth)),
                Status::Missing => errors.push(self.finder.missing(import)),
            }
        }
        let (file, _) = self.path.pop().expect("a module is open");
        let name = file.heading.name.name;
        if !errors.is_empty() {
            self.graph.errors.push(Error::in_file(&file.file, &errors));
        }
        if !complete || !errors.is_empty() {
            self.status.insert(name, Status::Broken);
            return;
        }
        let module = boot::module_of(name)
            .inspect(|&it| self.promised.push(it))
            .unwrap_or(name);
        let home = match self.finder.library.interface(module) {
            Some(_) => Symbol::intern(&format!("main:{module}")),
            None => module,
        };
        // See Note [Boot files].
        let mut others = self.awaited.clone();
        if self.has_boot_files
            && let Some(&Status::Ordered(id)) = self.status.get(&boot::name_of(name))
        {
            others.push(id);
            self.awaited.push(self.graph.sources.len());
        }
        if module != name {
            self.has_boot_files = true;
            if let Some(&Status::Ordered(id)) = self.status.get(&module) {
                others.push(id);
            }
        }
        others.retain(|id| !dependencies.contains(id));
        dependencies.extend(others);
        (self.status).insert(name, Status::Ordered(self.graph.sources.len()));
        self.graph.sources.push(Source {
            file: file.file,
            role: file.role,
            key: file.key,
            heading: file.heading,
            contents: Mutex::new(Some(file.contents)),
            home,
            homes,
            dependencies,
        });
    }

    fn cycle(&self, import: ModuleName, depth: usize) -> Diagnostic {
        let open = self.path[depth..]
            .iter()
            .map(|(it, _)| it.heading.name.name);
        let names: Vec<&str> = open.chain([import.name]).map(Symbol::as_str).collect();
        Diagnostic::error(
            import.span,
            format!("imports form a cycle: {}", names.join(" -> ")),
        )
        .with_note("move what these modules share into a module of its own")
    }
}
