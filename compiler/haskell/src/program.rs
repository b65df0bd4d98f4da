//! Makes a user's program from its modules and the part of the library that they reach.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use lazyvm_cache::{Cache, Key};
use lazyvm_fleet::{LinkError, Linker, Pass, Program, bytecode, with_deep_stack};
use lazyvm_syntax::{Extensions, Warnings};

use crate::border::Shared;
use crate::descriptions::hoist_descriptions;
use crate::front::{self, Role};
use crate::graph::Graph;
use crate::library::Library;
use crate::modules::Modules;
use crate::records::fix_offsets;
use crate::sources::Finder;
use crate::units::{Generated, Packages, Plan, Purpose, Start, Unit};
use crate::{Error, Evaluator};

/// Is told what is being worked on, how many steps have been taken, and how many there are.
pub type Progress = Arc<dyn Fn(&str, usize, usize) + Send + Sync>;

/// Is given a message for the user, which does not end in a newline.
pub type Notify = Arc<dyn Fn(&str) + Send + Sync>;

/// Is told of each of the user's files that is read or looked for.
pub type Watch = Arc<dyn Fn(&Path) + Send + Sync>;

#[derive(Clone, Default)]
pub struct Options {
    /// Where to look for modules and `#include` files, after the directory of the main file.
    pub include: Vec<PathBuf>,
    /// What each module has before its own pragmas. See [`Extensions::set_by_name`].
    pub extensions: Extensions,
    /// Macros for modules that use the C preprocessor, each as `NAME` or `NAME=value`.
    pub defines: Vec<String>,
    /// Whether sources may reach files outside `include` and the directory of the main file.
    pub reads_anywhere: bool,
    /// Which to look for in the user's modules, if any. They go to `notify`.
    pub warnings: Option<Warnings>,
    /// Without them, there are no projects, and an import is of a file or of the library.
    pub packages: Option<Arc<dyn Packages>>,
    /// Without one, a splice of Template Haskell is an error.
    pub evaluator: Option<Evaluator>,
    pub cache: Option<Cache>,
    pub progress: Option<Progress>,
    pub notify: Option<Notify>,
    pub watch: Option<Watch>,
}

/// The sources of a program as they were at one moment. It makes any form of the program from
/// them, compiling only what that needs and the cache lacks.
pub struct Build<'a> {
    modules: Modules<'a>,
    /// It has exports in place of an entry.
    is_library: bool,
    /// The root's, if it may yet turn out to belong to a project. See [`read_member`].
    path: Option<PathBuf>,
    as_member: OnceLock<Option<Box<Build<'a>>>>,
}

/// The module that a program starts from.
#[derive(Clone, Copy)]
pub enum Root<'r> {
    /// Others are looked for beside it. A folder stands for the project there.
    File(&'r Path),
    /// It reaches no file unless the options name a folder. `name` is for messages.
    Text { name: &'r str, text: &'r str },
}

/// The forms of a whole program that the cache keeps.
#[derive(Clone, Copy, Hash)]
enum Form {
    Quick,
    Optimised,
}

/// Checks the module in the file `path`, or those of the project in that folder, and all that they
/// import. Returns how many of them had to be compiled.
pub fn check(path: &Path, options: &Options, library: Library) -> Result<usize, Error> {
    with_deep_stack(|| {
        let modules = compiled(path, Role::Check, None, options, library)?;
        Ok(modules.count_compiled())
    })
}

pub(crate) fn compiled<'a>(
    path: &Path,
    role: Role,
    staging: Option<&lazyvm_opt::Options>,
    options: &Options,
    library: Library<'a>,
) -> Result<Modules<'a>, Error> {
    let compile = |modules: Modules<'a>| modules.compile(staging).map(|()| modules);
    compile(read(Root::File(path), role, options, library))
        .or_else(|error| read_member(path, role, options, library).map_or(Err(error), compile))
}

/// Reads a file as a part of the project above it, if there is one. That is done only once the file
/// has failed as a script, so that a script which works never pays for the search.
fn read_member<'a>(
    path: &Path,
    role: Role,
    options: &Options,
    library: Library<'a>,
) -> Option<Modules<'a>> {
    let packages = options.packages.as_ref()?;
    let plan = packages.member(path, base_unit(role, options), options)?;
    Some(read_plan(Ok(plan), role, options, library))
}

/// Only reads what running or checking `path` would, for [`Options::watch`] to be told.
pub fn survey(path: &Path, is_check: bool, options: &Options, library: Library) {
    let role = if is_check { Role::Check } else { Role::Run };
    with_deep_stack(|| _ = read(Root::File(path), role, options, library));
}

pub(crate) fn read<'a>(
    root: Root,
    role: Role,
    options: &Options,
    library: Library<'a>,
) -> Modules<'a> {
    read_plan(plan(root, role, options), role, options, library)
}

fn read_plan<'a>(
    plan: Result<Plan, Error>,
    role: Role,
    options: &Options,
    library: Library<'a>,
) -> Modules<'a> {
    let mut finder = Finder::new(options, library);
    let graph = match plan {
        Ok(plan) => {
            finder.resolver = plan.resolver;
            Graph::of_starts(&finder, plan.starts, role)
        }
        Err(error) => Graph::failed(error),
    };
    Modules::new(graph, finder)
}

fn base_unit(role: Role, options: &Options) -> Unit {
    Unit {
        directories: options.include.clone(),
        include: options.include.clone(),
        extensions: options.extensions,
        defines: options.defines.clone(),
        warnings: options.warnings,
        heeds_warning_pragmas: role == Role::Check,
        ..Unit::default()
    }
}

fn plan(root: Root, role: Role, options: &Options) -> Result<Plan, Error> {
    let mut unit = base_unit(role, options);
    let (path, bytes) = match (root, &options.packages) {
        (Root::File(folder), Some(packages)) if folder.is_dir() => {
            let purpose = match role {
                Role::Check => Purpose::Check,
                Role::Open => Purpose::Prompt,
                _ => Purpose::Run,
            };
            return (packages.project(folder, purpose, unit, options)).map_err(Error::rendered);
        }
        (Root::File(path), _) => {
            (unit.directories).insert(0, path.parent().unwrap_or(Path::new("")).to_owned());
            options.watch.iter().for_each(|watch| watch(path));
            let bytes = std::fs::read(path).map_err(|cause| Error::unreadable(path, &cause))?;
            (path, bytes)
        }
        (Root::Text { name, text }, _) => (Path::new(name), text.into()),
    };
    let script = Generated {
        path: path.to_owned(),
        bytes,
    };
    match &options.packages {
        Some(packages) => (packages.script(script, unit, options)).map_err(Error::rendered),
        None => Ok(Plan {
            starts: vec![(Arc::new(unit), Start::Text(script))],
            resolver: None,
        }),
    }
}

impl<'a> Build<'a> {
    /// Reads the program whose `main` is in the file `path`. Errors wait until a form is asked for.
    pub fn new(path: &Path, options: &Options, library: Library<'a>) -> Build<'a> {
        Build::of(Root::File(path), false, options, library)
    }

    /// As [`Build::new`]. A library needs no `main`, and exports what its root does.
    pub fn of(root: Root, is_library: bool, options: &Options, library: Library<'a>) -> Build<'a> {
        let role = if is_library { Role::Embed } else { Role::Run };
        let modules = with_deep_stack(|| read(root, role, options, library));
        Build {
            modules,
            is_library,
            path: match root {
                Root::File(path) if !is_library => Some(path.to_owned()),
                _ => None,
            },
            as_member: OnceLock::new(),
        }
    }

    fn member(&self) -> Option<&Build<'a>> {
        let read = || {
            let Finder {
                options, library, ..
            } = &self.modules.finder;
            Some(Box::new(Build {
                modules: read_member(self.path.as_ref()?, Role::Run, options, *library)?,
                is_library: false,
                path: None,
                as_member: OnceLock::new(),
            }))
        };
        (self.as_member.get_or_init(|| with_deep_stack(read))).as_deref()
    }

    /// The form that `make` yields of the script, or failing that of the member of a project.
    fn either(&self, make: impl Fn(&Self) -> Result<Program, Error>) -> Result<Program, Error> {
        make(self).or_else(|error| self.member().map_or(Err(error), make))
    }

    /// How many modules have been compiled so far, and not just taken from the cache.
    pub fn modules_compiled(&self) -> usize {
        let member = self.as_member.get().and_then(Option::as_deref);
        member.unwrap_or(self).modules.count_compiled()
    }

    /// The program as lowered. With `fusible`, it has the twins that only fusion uses.
    pub fn naive(&self, fusible: bool) -> Result<Program, Error> {
        self.either(|build| build.own_naive(fusible))
    }

    fn own_naive(&self, fusible: bool) -> Result<Program, Error> {
        with_deep_stack(|| {
            self.modules.compile(None)?;
            let linker = self
                .linker(fusible)
                .archives(|name| self.modules.naive(name));
            linker.link().map_err(unlinkable)
        })
    }

    /// The program for a quick start: staged modules, with the clones that it asks of them.
    /// The options must be the same each time.
    pub fn quick(&self, options: &lazyvm_opt::Options) -> Result<Program, Error> {
        self.either(|build| build.own_quick(options))
    }

    fn own_quick(&self, options: &lazyvm_opt::Options) -> Result<Program, Error> {
        if !lazyvm_opt::can_stage(options.passes) {
            return self.own_naive(options.passes.has(Pass::Fusion));
        }
        self.cached_or(Form::Quick, options, || {
            self.modules.compile(Some(options))?;
            let linker = self.linker(true).archives(|name| self.modules.staged(name));
            let (mut program, summaries) = linker.link_with_summaries().map_err(unlinkable)?;
            lazyvm_opt::clone_linked(&mut program, &summaries, options);
            fix_offsets(&mut program);
            Ok(program)
        })
    }

    /// The program, optimised as a whole.
    pub fn optimised(&self, options: &lazyvm_opt::Options) -> Result<Program, Error> {
        self.either(|build| build.own_optimised(options))
    }

    fn own_optimised(&self, options: &lazyvm_opt::Options) -> Result<Program, Error> {
        self.cached_or(Form::Optimised, options, || {
            let mut program = self.own_naive(options.passes.has(Pass::Fusion))?;
            fix_offsets(&mut program);
            let progress = self
                .modules
                .finder
                .options
                .progress
                .as_deref()
                .unwrap_or(&|_, _, _| {});
            lazyvm_opt::optimise_reporting(&mut program, options, progress);
            hoist_descriptions(&mut program);
            Ok(program)
        })
    }

    /// What [`Build::optimised`] would yield, if it has done so before.
    pub fn already_optimised(&self, options: &lazyvm_opt::Options) -> Option<Program> {
        match self.modules.key() {
            Some(_) => self.cached(Form::Optimised, options),
            None => self.member()?.already_optimised(options),
        }
    }

    fn linker<'l>(&self, fusible: bool) -> Linker<'l> {
        let (root, mut linker) = (self.modules.root().expect("it has compiled"), Linker::new());
        if !self.is_library {
            linker = linker.program(lazyvm_lower::entry_point(front::entry(root)));
        }
        if let Some(shared) =
            Shared::of(&self.modules, self.modules.finder.library, self.is_library)
        {
            linker = (shared.roots.iter())
                .fold(linker.program(shared.program), |it, root| it.root(root));
            if shared.has_imports {
                linker = linker.allow_undefined();
            }
        }
        if fusible {
            linker.follow_fusible()
        } else {
            linker
        }
    }

    fn place(&self, form: Form, options: &lazyvm_opt::Options) -> Option<(&Cache, Key)> {
        Some((
            self.modules.finder.cache()?,
            Key::of((form, self.modules.key()?, options)),
        ))
    }

    fn cached(&self, form: Form, options: &lazyvm_opt::Options) -> Option<Program> {
        let (cache, key) = self.place(form, options)?;
        let bytes = cache.get(key)?;
        with_deep_stack(|| {
            // The warnings are kept with the modules.
            if self.modules.finder.options.warnings.is_some() {
                self.modules.compile(None).ok()?;
            }
            bytecode::decode(&bytes).ok()
        })
    }

    fn cached_or(
        &self,
        form: Form,
        options: &lazyvm_opt::Options,
        make: impl FnOnce() -> Result<Program, Error> + Send,
    ) -> Result<Program, Error> {
        if let Some(program) = self.cached(form, options) {
            return Ok(program);
        }
        with_deep_stack(|| {
            let program = make()?;
            // The key stands for the sources alone.
            let reads_files = self.modules.fronts().any(|it| it.1.inputs().has_files());
            if let Some((cache, key)) = self.place(form, options).filter(|_| !reads_files) {
                cache.put(key, &bytecode::encode(&program));
            }
            Ok(program)
        })
    }
}

fn unlinkable(cause: LinkError) -> Error {
    Error::new(format!("cannot link the program: {cause}"))
}
