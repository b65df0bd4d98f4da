//! Puts the modules that were found in the order of their imports, and reports what prevents that.
//!
//! Two packages may have a module of one name, and a file in a search directory hides the library's.
//! So each module has a *home*, which is what resolved names carry: `split:Data.List.Split` for that
//! of a package, `main:Data.List` for a file that hides, and otherwise just its name.

use std::sync::{Arc, Mutex};

use lazyvm_cache::Key;
use lazyvm_syntax::ast::ModuleName;
use lazyvm_syntax::{Diagnostic, SourceFile, Symbol};
use rustc_hash::FxHashMap;

use crate::front::{Heading, Role};
use crate::sources::{Address, Contents, File, Finder, Found};
use crate::{Error, Start, Unit, boot};

/// A module that was read, and whose imports all were.
pub(crate) struct Source {
    pub unit: Arc<Unit>,
    /// None if it has not had to be read. See Note [Sealed units].
    pub text: Option<SourceFile>,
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
        boot::module_of(self.heading.name.name).is_some()
    }
}

#[derive(Default)]
pub(crate) struct Graph {
    /// Each after those that it imports.
    pub sources: Vec<Source>,
    pub errors: Vec<Error>,
    /// A module that was asked for by name is nowhere, and no more can be said.
    pub lacks_root: bool,
}

impl Graph {
    pub fn failed(error: Error) -> Graph {
        Graph {
            errors: vec![error],
            ..Graph::default()
        }
    }

    /// These modules, and all that they import. Those that are not given by name have the `role`.
    pub fn of_starts(finder: &Finder, starts: Vec<(Arc<Unit>, Start)>, role: Role) -> Graph {
        let (mut found, mut wanted, mut roots) = (FxHashMap::default(), Vec::new(), Vec::new());
        let mut errors = Vec::new();
        for (unit, start) in starts {
            let file = match start {
                Start::Module(name) => {
                    let name = Symbol::intern(&name);
                    roots.push(Address::of(&unit, name));
                    wanted.push((unit, name));
                    continue;
                }
                Start::File(path) => finder.read(&unit, &path, role),
                Start::Text(text) => finder.prepare(&unit, &text.path, &text.bytes, role),
            };
            match file {
                Ok(file) => {
                    roots.push(file.address());
                    wanted.extend(file.imports());
                    found.insert(file.address(), Found::File(Box::new(file)));
                }
                Err(error) => errors.push(error),
            }
        }
        finder.find_all(wanted, Role::Imported, &mut found);
        let mut graph = Graph::order(finder, found, &roots);
        graph.errors.extend(errors);
        graph
    }

    /// What `unit` means by these names, and all that those import.
    pub fn of_modules(finder: &Finder, unit: &Arc<Unit>, names: Vec<Symbol>, role: Role) -> Graph {
        let roots = Vec::from_iter(names.iter().map(|&name| Address::of(unit, name)));
        let wanted = names.into_iter().map(|name| (unit.clone(), name));
        let mut found = FxHashMap::default();
        finder.find_all(wanted.collect(), role, &mut found);
        Graph::order(finder, found, &roots)
    }

    fn order(finder: &Finder, found: FxHashMap<Address, Found>, roots: &[Address]) -> Graph {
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
            if let Status::Missing(reasons) = walk.status_of(root) {
                let message = format!("cannot find module `{}`", root.name);
                let lines = [&[message][..], reasons].concat();
                walk.graph.lacks_root = reasons.is_empty();
                walk.graph.errors.push(Error::new(lines.join("\nnote: ")));
            }
            while let Some((file, next)) = walk.path.last_mut() {
                *next += 1;
                let import = file.heading.imports.get(*next - 1);
                match import.map(|it| Address::of(&file.unit, it.name)) {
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

enum Status {
    /// It is on the path, at this depth.
    Open(usize),
    Ordered(usize),
    Elsewhere(Address),
    InLibrary(Symbol),
    /// It, or a module that it reaches, has had an error reported.
    Broken,
    Missing(Vec<String>),
}

struct Walk<'a> {
    finder: &'a Finder<'a>,
    /// The modules that have not been entered.
    found: FxHashMap<Address, Found>,
    status: FxHashMap<Address, Status>,
    /// The open modules, each importing the next, and how many of its imports have been entered.
    path: Vec<(Box<File>, usize)>,
    graph: Graph,
    /// The modules whose boot files have been ordered.
    promised: Vec<Address>,
    /// The indices of the modules with boot files that have been ordered themselves.
    awaited: Vec<usize>,
    has_boot_files: bool,
}

impl Walk<'_> {
    fn enter(&mut self, address: Address) {
        let status = match self.found.remove(&address) {
            Some(Found::File(file)) => {
                self.path.push((file, 0));
                Status::Open(self.path.len() - 1)
            }
            Some(Found::Broken(error)) => {
                self.graph.errors.push(error);
                Status::Broken
            }
            Some(Found::Elsewhere(other)) => {
                self.enter(other);
                Status::Elsewhere(other)
            }
            Some(Found::InLibrary(name)) => Status::InLibrary(name),
            Some(Found::Missing(reasons)) => Status::Missing(reasons),
            None => return,
        };
        self.status.insert(address, status);
    }

    /// Of what an address that has been entered leads to.
    fn status_of(&self, address: Address) -> &Status {
        match &self.status[&address] {
            &Status::Elsewhere(other) => self.status_of(other),
            status => status,
        }
    }

    fn leave(&mut self) {
        let (file, _) = self.path.last().expect("a module is open");
        let (unit, name) = (file.unit.clone(), file.heading.name.name);
        let address = |name| Address::of(&unit, name);
        let (mut homes, mut dependencies) = (FxHashMap::default(), Vec::new());
        let (mut complete, mut errors) = (true, Vec::new());
        if let Some(name) = boot::module_of(name)
            && let Some(Found::Missing(reasons)) = self.found.get(&address(name))
        {
            let module = ModuleName {
                name,
                ..file.heading.name
            };
            errors.push(self.finder.missing(&unit, module, reasons));
        }
        for &import in &file.heading.imports {
            match self.status_of(address(import.name)) {
                &Status::Ordered(id) => {
                    let is_new = (homes.insert(import.name, self.graph.sources[id].home)).is_none();
                    dependencies.extend(is_new.then_some(id));
                    homes.extend(
                        boot::module_of(import.name).map(|it| (it, self.graph.sources[id].home)),
                    );
                }
                &Status::InLibrary(home) => _ = homes.insert(import.name, home),
                Status::Broken | Status::Elsewhere(_) => complete = false,
                &Status::Open(depth) => errors.push(self.cycle(import, depth)),
                Status::Missing(reasons) => {
                    errors.push(self.finder.missing(&unit, import, reasons))
                }
            }
        }
        let (file, _) = self.path.pop().expect("a module is open");
        if !errors.is_empty() {
            let text = (file.text.map(Ok)).unwrap_or_else(|| self.finder.unseal(&unit, name));
            let error = text.map_or_else(|error| error, |text| Error::in_file(&text, &errors));
            self.graph.errors.push(error.in_unit(&unit));
            self.status.insert(address(name), Status::Broken);
            return;
        }
        if !complete {
            self.status.insert(address(name), Status::Broken);
            return;
        }
        let module = boot::module_of(name)
            .inspect(|&it| self.promised.push(address(it)))
            .unwrap_or(name);
        let home = match (unit.name.as_str(), self.finder.library.interface(module)) {
            ("", None) => module,
            ("", Some(_)) => Symbol::intern(&format!("main:{module}")),
            (unit, _) => Symbol::intern(&format!("{unit}:{module}")),
        };
        // See Note [Boot files].
        let mut others = self.awaited.clone();
        if self.has_boot_files
            && let Some(&Status::Ordered(id)) = self.status.get(&address(boot::name_of(name)))
        {
            others.push(id);
            self.awaited.push(self.graph.sources.len());
        }
        if module != name {
            self.has_boot_files = true;
            if let Some(&Status::Ordered(id)) = self.status.get(&address(module)) {
                others.push(id);
            }
        }
        others.retain(|id| !dependencies.contains(id));
        dependencies.extend(others);
        (self.status).insert(address(name), Status::Ordered(self.graph.sources.len()));
        self.graph.sources.push(Source {
            unit: file.unit,
            text: file.text,
            role: file.role,
            key: file.key,
            heading: file.heading,
            contents: Mutex::new(file.contents),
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
