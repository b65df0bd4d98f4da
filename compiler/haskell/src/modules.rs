//! Brings all the modules of a program up to date, each as soon as its imports are.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Once, OnceLock};

use lazyvm_cache::Key;
use lazyvm_fleet::Archive;
use lazyvm_syntax::ast::Module;
use lazyvm_syntax::{Extension, SourceFile, Symbol};
use rustc_hash::FxHashMap;

use crate::Error;
use crate::front::{self, Front, Role};
use crate::graph::{Graph, Source};
use crate::interface::Interface;
use crate::schedule::run_in_order;
use crate::sources::{self, Contents, Finder};
use crate::staging::{Staged, Stager};

pub(crate) struct Modules<'a> {
    graph: Graph,
    /// The index of each module, by its home.
    ids: FxHashMap<&'static str, usize>,
    /// That of each boot file. See Note [Boot files].
    boots: FxHashMap<Symbol, usize>,
    states: Vec<State>,
    has_warned: Once,
    pub finder: Finder<'a>,
}

#[derive(Default)]
struct State {
    front: OnceLock<Result<Front, Error>>,
    staged: OnceLock<Staged>,
    /// Some of this did not come from the cache.
    was_compiled: AtomicBool,
}

impl State {
    fn front(&self) -> Option<&Front> {
        self.front.get()?.as_ref().ok()
    }
}

impl<'a> Modules<'a> {
    pub fn new(graph: Graph, finder: Finder<'a>) -> Modules<'a> {
        let sources = || graph.sources.iter().zip(0..);
        Modules {
            ids: sources()
                .filter(|it| !it.0.is_boot())
                .map(|(it, id)| (it.home.as_str(), id))
                .collect(),
            boots: sources()
                .filter(|it| it.0.is_boot())
                .map(|(it, id)| (it.home, id))
                .collect(),
            has_warned: Once::new(),
            states: graph.sources.iter().map(|_| State::default()).collect(),
            graph,
            finder,
        }
    }

    /// The module of a package that the root would get by importing `name`, and all that it imports.
    pub fn of_import(&self, name: Symbol) -> Option<Modules<'a>> {
        let unit = &self.graph.sources.last()?.unit;
        let graph = Graph::of_modules(&self.finder, unit, vec![name], Role::Imported);
        let is_packaged = |it: &Source| !it.unit.name.is_empty();
        (!graph.lacks_root && graph.sources.iter().all(is_packaged))
            .then(|| Modules::new(graph, self.finder.clone()))
    }

    /// Whether the modules that both have were read from the same text.
    pub fn agree_with(&self, other: &Modules) -> bool {
        self.ids.iter().all(|(home, &id)| {
            let theirs = other.ids.get(home).map(|&it| other.graph.sources[it].key);
            theirs.is_none_or(|key| key == self.graph.sources[id].key)
        })
    }

    /// Stands for all the sources, if they could all be read.
    pub fn key(&self) -> Option<Key> {
        let keys = self.graph.sources.iter().map(|source| source.key);
        (self.graph.errors.is_empty()).then(|| Key::of(Vec::from_iter(keys)))
    }

    /// The home of the last module, which in a sound program is the root.
    pub fn root(&self) -> Option<Symbol> {
        self.graph.sources.last().map(|source| source.home)
    }

    /// The program must have compiled.
    pub fn parse_root(&self) -> Result<Module, Error> {
        let root = self.graph.sources.last().expect("there is a root");
        let file = self.finder.text_of(root)?;
        sources::parse(&file, root.role, root.unit.extensions)
    }

    /// The source of one of the user's modules.
    pub fn parse_module(&self, home: Symbol) -> Option<Result<(&SourceFile, Module), Error>> {
        let source = &self.graph.sources[*self.ids.get(home.as_str())?];
        let file = source.text.as_ref()?;
        let module = sources::parse(file, source.role, source.unit.extensions);
        Some(module.map(|module| (file, module)))
    }

    /// Those of the user's modules, as they are imported.
    pub fn names(&self) -> impl Iterator<Item = Symbol> {
        let is_own = |it: &&Source| !it.is_boot() && it.unit.installed.is_none();
        let modules = self.graph.sources.iter().filter(is_own);
        modules.map(|it| it.heading.name.name)
    }

    /// What the root means by this name, or else the user's module that has it.
    pub fn home_of(&self, name: Symbol) -> Option<Symbol> {
        let sources = &self.graph.sources;
        let is_meant = |it: &&Source| it.heading.name.name == name && it.unit.installed.is_none();
        let own = || Some(sources.iter().rfind(is_meant)?.home);
        sources.last()?.homes.get(&name).copied().or_else(own)
    }

    pub fn finished(&self, home: Symbol) -> Option<&Front> {
        self.states[*self.ids.get(home.as_str())?].front()
    }

    pub fn interface(&self, home: Symbol) -> Option<Interface<'_>> {
        let bytes = self.finished(home)?.interface();
        (!bytes.is_empty()).then(|| Interface::new(bytes))
    }

    pub fn count_compiled(&self) -> usize {
        let compiled = |state: &&State| state.was_compiled.load(Relaxed);
        self.states.iter().filter(compiled).count()
    }

    /// The modules that have compiled, in order.
    pub fn fronts(&self) -> impl Iterator<Item = (Symbol, &Front)> {
        let modules = self.graph.sources.iter().zip(&self.states);
        modules.filter_map(|(source, state)| Some((source.home, state.front()?)))
    }

    /// Compiles each module whose imports compile, and with `staging` stages it too. The options
    /// must be the same each time. Fails with the errors of all the modules.
    pub fn compile(&self, staging: Option<&lazyvm_opt::Options>) -> Result<(), Error> {
        let (sources, count) = (&self.graph.sources, self.states.len());
        // Staging a module is a second job, so that its importers can be checked meanwhile.
        let mut jobs = Vec::from_iter(sources.iter().map(|it| it.dependencies.clone()));
        for (id, source) in sources.iter().enumerate().filter(|_| staging.is_some()) {
            let imports = source.dependencies.iter().map(|import| count + import);
            jobs.push(imports.chain([id]).collect());
        }
        let started = AtomicUsize::new(0);
        run_in_order(&jobs, |job| {
            let (source, state) = (&sources[job % count], &self.states[job % count]);
            if let Some(progress) = &self.finder.options.progress {
                let name = source.heading.name.name.as_str();
                progress(name, started.fetch_add(1, Relaxed), jobs.len());
            }
            match staging.filter(|_| job >= count) {
                Some(options) => {
                    _ = state
                        .staged
                        .get_or_init(|| self.stage(job % count, options))
                }
                None => {
                    let front = || self.front(job % count);
                    (state.front).get_or_init(|| front().map_err(|it| it.in_unit(&source.unit)));
                }
            }
            state.front().is_some()
        });
        let failed = (self.states.iter()).filter_map(|state| state.front.get()?.as_ref().err());
        let errors = self.graph.errors.iter().chain(failed).cloned().collect();
        Error::join(errors).map_or_else(|| self.warn(), Err)
    }

    /// Reports the warnings, once. They are the error if any of them is fatal.
    fn warn(&self) -> Result<(), Error> {
        let all = Vec::from_iter(self.fronts().flat_map(|(_, front)| front.warnings()));
        let text = Vec::from_iter(all.iter().map(|it| it.0.as_str())).join("\n");
        if all.iter().any(|it| it.1) {
            return Err(Error::rendered(text));
        }
        if let Some(notify) = self
            .finder
            .options
            .notify
            .as_ref()
            .filter(|_| !all.is_empty())
        {
            self.has_warned.call_once(|| notify(text.trim_end()));
        }
        Ok(())
    }

    fn front(&self, id: usize) -> Result<Front, Error> {
        let (source, state) = (&self.graph.sources[id], &self.states[id]);
        let boot = |home| self.states[*self.boots.get(&home).filter(|&&it| it < id)?].front();
        let promised = boot(source.home);
        let finished = |home: Symbol| match self.ids.get(home.as_str()) {
            _ if home == source.home => None,
            Some(&other) if other > id && self.boots.contains_key(&home) => boot(home),
            _ => self.finished(home),
        };
        let contents = source.contents.lock().ok().and_then(|mut it| it.take());
        let contents = contents.or_else(|| self.finder.cached(source.key).map(Contents::Cached));
        let parsed = match contents {
            Some(Contents::Cached(front))
                if promised.is_none() && front.is_current(source, &finished) =>
            {
                return Ok(front);
            }
            Some(Contents::Parsed(module)) => Some(*module),
            _ => None,
        };
        let (file, extensions) = (self.finder.text_of(source)?, source.unit.extensions);
        let module = parsed.map_or_else(|| sources::parse(&file, source.role, extensions), Ok)?;
        state.was_compiled.store(true, Relaxed);
        let (used, library) = (module.extensions, self.finder.library);
        let evaluator = self.finder.options.evaluator.as_ref();
        let compile = |module| {
            front::compile(
                source, &file, module, &finished, promised, library, evaluator,
            )
        };
        // See Note [The default edition].
        let mut front = compile(module);
        if used != used.named() && front.as_ref().ok().is_none_or(Front::captures) {
            let older = sources::parse(&file, source.role, extensions.named());
            front = older.and_then(compile).or(front);
        }
        if front.is_err() && extensions.has(Extension::RewriteRules) {
            // A rule that we cannot check is no reason to refuse a package.
            let mut plain = extensions;
            plain.disable(Extension::RewriteRules);
            front = sources::parse(&file, source.role, plain).and_then(compile);
        }
        let front = front?;
        if let Some(cache) = self.finder.cache() {
            cache.put(source.key, &front.0);
        }
        Ok(front)
    }

    fn stage(&self, id: usize, options: &lazyvm_opt::Options) -> Staged {
        let (source, state) = (&self.graph.sources[id], &self.states[id]);
        // Through a boot file it may name a later module, which may or may not be staged yet.
        let earlier = |name: &str| {
            self.defining(name, self.finder.library.staged(), |other| {
                Some(self.states[..id].get(other)?.staged.get()?.archive())
            })
        };
        let stager = Stager {
            options,
            library: self.finder.library.staged(),
            cache: self.finder.cache(),
        };
        let front = state.front().expect("staging waits for it");
        let (staged, worked) = stager.stage(source.home, front, &earlier);
        state.was_compiled.fetch_or(worked, Relaxed);
        staged
    }

    /// The code, as lowered, of the module that defines a global.
    pub fn naive(&self, name: &str) -> Option<Archive<'_>> {
        self.defining(name, self.finder.library.naive(), |id| {
            Some(Archive::new(self.states[id].front()?.code()))
        })
    }

    /// The staged code of the module that defines a global.
    pub fn staged(&self, name: &str) -> Option<Archive<'_>> {
        self.defining(name, self.finder.library.staged(), |id| {
            Some(self.states[id].staged.get()?.archive())
        })
    }

    /// The name of a global is the home of its module, a dot, and more that may have dots too.
    fn defining<'s>(
        &'s self,
        name: &str,
        library: Archive<'s>,
        code: impl Fn(usize) -> Option<Archive<'s>>,
    ) -> Option<Archive<'s>> {
        let homes = name.rmatch_indices('.').map(|(dot, _)| &name[..dot]);
        let own = homes.filter_map(|home| code(*self.ids.get(home)?));
        own.chain([library]).find(|archive| archive.contains(name))
    }
}
