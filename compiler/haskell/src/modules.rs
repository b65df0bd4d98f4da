//! Brings all the modules of a program up to date, each as soon as its imports are.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use lazyvm_cache::{Cache, Key};
use lazyvm_fleet::Archive;
use lazyvm_syntax::ast::Module;
use lazyvm_syntax::{Extensions, SourceFile, Symbol};
use rustc_hash::FxHashMap;

use crate::front::{self, Front};
use crate::graph::{Graph, Source};
use crate::interface::Interface;
use crate::library::Library;
use crate::schedule::run_in_order;
use crate::sources::{self, Contents};
use crate::staging::{Staged, Stager};
use crate::{Error, Options, Progress};

pub(crate) struct Modules<'a> {
    graph: Graph,
    /// The index of each module, by its home.
    ids: FxHashMap<&'static str, usize>,
    states: Vec<State>,
    pub library: Library<'a>,
    extensions: Extensions,
    pub cache: Option<Cache>,
    pub progress: Option<Progress>,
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
    pub fn new(graph: Graph, options: &Options, library: Library<'a>) -> Modules<'a> {
        let homes = graph.sources.iter().map(|source| source.home.as_str());
        Modules {
            ids: homes.zip(0..).collect(),
            states: graph.sources.iter().map(|_| State::default()).collect(),
            graph,
            library,
            extensions: options.extensions,
            cache: options.cache.clone(),
            progress: options.progress.clone(),
        }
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
        sources::parse(&root.file, root.role, self.extensions)
    }

    /// The source of one of the user's modules.
    pub fn parse_module(&self, home: Symbol) -> Option<Result<(&SourceFile, Module), Error>> {
        let source = self.graph.sources.iter().find(|it| it.home == home)?;
        let module = sources::parse(&source.file, source.role, self.extensions);
        Some(module.map(|module| (&source.file, module)))
    }

    /// As they are imported.
    pub fn names(&self) -> impl Iterator<Item = Symbol> {
        self.graph.sources.iter().map(|it| it.heading.name.name)
    }

    pub fn home_of(&self, name: Symbol) -> Option<Symbol> {
        let mut sources = self.graph.sources.iter();
        Some(sources.find(|it| it.heading.name.name == name)?.home)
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
            if let Some(progress) = &self.progress {
                let name = source.heading.name.name.as_str();
                progress(name, started.fetch_add(1, Relaxed), jobs.len());
            }
            match staging.filter(|_| job >= count) {
                Some(options) => {
                    _ = state
                        .staged
                        .get_or_init(|| self.stage(source, state, options))
                }
                None => _ = state.front.get_or_init(|| self.front(source, state)),
            }
            state.front().is_some()
        });
        let failed = (self.states.iter()).filter_map(|state| state.front.get()?.as_ref().err());
        let errors = self.graph.errors.iter().chain(failed).cloned().collect();
        Error::join(errors).map_or(Ok(()), Err)
    }

    fn front(&self, source: &Source, state: &State) -> Result<Front, Error> {
        let finished = |home| self.finished(home);
        let contents = source.contents.lock().ok().and_then(|mut it| it.take());
        let module = match contents {
            Some(Contents::Cached(front)) if front.is_current(source, &finished) => {
                return Ok(front);
            }
            Some(Contents::Parsed(module)) => *module,
            _ => sources::parse(&source.file, source.role, self.extensions)?,
        };
        state.was_compiled.store(true, Relaxed);
        let front = front::compile(source, module, &finished, self.library)?;
        if let Some(cache) = &self.cache {
            cache.put(source.key, &front.0);
        }
        Ok(front)
    }

    fn stage(&self, source: &Source, state: &State, options: &lazyvm_opt::Options) -> Staged {
        let stager = Stager {
            options,
            library: self.library.staged(),
            cache: self.cache.as_ref(),
        };
        let front = state.front().expect("staging waits for it");
        let (staged, worked) = stager.stage(source.home, front, &|name| self.staged(name));
        state.was_compiled.fetch_or(worked, Relaxed);
        staged
    }

    /// The code, as lowered, of the module that defines a global.
    pub fn naive(&self, name: &str) -> Option<Archive<'_>> {
        self.defining(name, self.library.naive(), |state| {
            Some(Archive::new(state.front()?.code()))
        })
    }

    /// The staged code of the module that defines a global.
    pub fn staged(&self, name: &str) -> Option<Archive<'_>> {
        self.defining(name, self.library.staged(), |state| {
            Some(state.staged.get()?.archive())
        })
    }

    /// The name of a global is the home of its module, a dot, and more that may have dots too.
    fn defining<'s>(
        &'s self,
        name: &str,
        library: Archive<'s>,
        code: impl Fn(&'s State) -> Option<Archive<'s>>,
    ) -> Option<Archive<'s>> {
        let homes = name.rmatch_indices('.').map(|(dot, _)| &name[..dot]);
        let own = homes.filter_map(|home| code(&self.states[*self.ids.get(home)?]));
        own.chain([library]).find(|archive| archive.contains(name))
    }
}
