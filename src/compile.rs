//! Turns a source of any kind into a module.

use crate::{Engine, Error, Module, Optimise, Result, fleet, link};
use lazyvm_fleet::{Pass, PassSet, Program, bytecode, with_deep_stack};
#[cfg(feature = "haskell")]
use lazyvm_haskell::{Build, Root};
use lazyvm_vm::{Optimiser, Tier};
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::{Arc, Mutex};

pub enum Source<'s> {
    #[cfg(feature = "haskell")]
    Haskell(Root<'s>),
    /// Each has a name, for messages.
    Fleet(&'s str, Vec<u8>),
    Bytecode(&'s str, Vec<u8>),
    Built(Box<fleet::Builder>),
}

/// What a module is compiled for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Exports,
    Entry,
}

impl<'s> Source<'s> {
    pub fn of_file(path: &'s Path) -> Result<Source<'s>> {
        let shown = path.display();
        let unreadable = |error| Error::compile(format!("lazyvm: cannot read {shown}: {error}"));
        let (name, bytes) = (path.to_str().unwrap_or("?"), || std::fs::read(path));
        let refusal = match path.extension().and_then(|extension| extension.to_str()) {
            #[cfg(feature = "cli")]
            _ if path.is_dir() && lazyvm_packages::is_project(path) => {
                return Ok(Source::Haskell(Root::File(path)));
            }
            _ if path.metadata().map_err(unreadable)?.is_dir() => {
                " is a folder with no .cabal file, package.yaml or cabal.project; name the program's main file"
            }
            _ if is_bytecode(path) => {
                return Ok(Source::Bytecode(name, bytes().map_err(unreadable)?));
            }
            // A script need have no extension.
            #[cfg(feature = "haskell")]
            Some("hs" | "lhs") | None => return Ok(Source::Haskell(Root::File(path))),
            #[cfg(not(feature = "haskell"))]
            Some("hs" | "lhs") | None => ": lazyvm was built without its `haskell` feature",
            Some("fleet") => return Ok(Source::Fleet(name, bytes().map_err(unreadable)?)),
            Some("bc") => return Ok(Source::Bytecode(name, bytes().map_err(unreadable)?)),
            Some(_) => ": unknown kind of file; expected .hs, .lhs, .fleet or .bc",
        };
        Err(Error::compile(format!("lazyvm: {shown}{refusal}")))
    }
}

/// Reading the start of a pipe would lose it, so only a plain file is looked into.
fn is_bytecode(path: &Path) -> bool {
    let mut start = [0; bytecode::MAGIC.len()];
    path.is_file()
        && File::open(path).is_ok_and(|mut file| file.read_exact(&mut start).is_ok())
        && start == bytecode::MAGIC
}

/// A source that has been read, from which one form of its program can be made. Use it under
/// `with_deep_stack`.
pub struct Input {
    origin: Origin,
    /// The passes that may still run. None may on a program that was stored optimised.
    pub options: lazyvm_opt::Options,
    engine: Engine,
}

enum Origin {
    #[cfg(feature = "haskell")]
    Haskell(Box<Build<'static>>),
    /// Until it is taken.
    Fleet(Option<Box<Program>>),
}

impl Engine {
    pub(crate) fn passes(&self) -> lazyvm_opt::Options {
        lazyvm_opt::Options {
            passes: match self.optimise {
                Optimise::Never => PassSet::NONE,
                _ => PassSet::ALL.minus(self.disabled),
            },
            effort: lazyvm_opt::Effort::Full,
            check_facts: self.code.check_facts,
            verify: self.code.check_facts,
        }
    }

    /// How to run a program.
    pub(crate) fn tiering(&self) -> lazyvm_vm::Options {
        let passes = self.passes();
        let optimiser = move |unit: &mut _| lazyvm_opt::optimise(unit, &passes);
        lazyvm_vm::Options {
            optimiser: (passes.passes != PassSet::NONE).then(|| Arc::new(optimiser) as Optimiser),
            back_end: match self.optimise {
                Optimise::Never => PassSet::NONE,
                _ => PassSet::BACK_END.minus(self.disabled),
            },
            ..self.code.clone()
        }
    }

    pub(crate) fn compile(&self, source: Source, goal: Goal) -> Result<Module> {
        with_deep_stack(|| {
            let mut input = self.read(source, goal, true)?;
            let mut code = self.tiering();
            // A run that must repeat exactly cannot depend on timing, or on what ran before.
            let may_skip_ahead =
                code.optimiser.is_some() && code.tier == Tier::Auto && !code.jit_sync;
            let ready = may_skip_ahead.then(|| input.already_optimised()).flatten();
            let is_quick = ready.is_none() && self.optimise == Optimise::WhenHot;
            let program = match ready {
                Some(program) => program,
                None if is_quick => input.quick()?,
                None => input.optimised()?,
            };
            // Memory safety rests on the verifier alone, and a host's source may be anyone's.
            if goal == Goal::Exports && input.is_haskell() {
                lazyvm_fleet::verify(&program).map_err(Error::compile)?;
            }
            let count = input.modules_compiled();
            if may_skip_ahead && is_quick && input.is_cached() {
                code.on_unit = Some(input.optimise_when_hot());
            }
            Module::new(program, code, count)
        })
    }

    /// Unless it `runs`, Fleet is left just as it was written.
    pub(crate) fn read(&self, source: Source, goal: Goal, runs: bool) -> Result<Input> {
        let is_whole = goal == Goal::Entry && self.has_no_host;
        let (mut options, mut name) = (self.passes(), String::new());
        let mut program = match source {
            #[cfg(feature = "haskell")]
            Source::Haskell(root) => {
                let (is_library, library) = (goal == Goal::Exports, lazyvm_stdlib::library());
                let mut settings = self.haskell.clone();
                (settings.evaluator).get_or_insert_with(|| crate::splice::evaluator(false));
                let build = Build::of(root, is_library, &settings, library);
                return Ok(Input {
                    origin: Origin::Haskell(Box::new(build)),
                    options,
                    engine: self.clone(),
                });
            }
            Source::Fleet(file, bytes) => {
                name = file.into();
                lazyvm_fleet::parse_file(file, &bytes, is_whole).map_err(Error::compile)?
            }
            Source::Bytecode(file, bytes) => {
                name = file.into();
                let decode = [bytecode::decode, bytecode::decode_executable][usize::from(is_whole)];
                decode(&bytes)
                    .map_err(|cause| Error::compile(format!("lazyvm: {file}: {cause}")))?
            }
            Source::Built(builder) => builder.finish()?,
        };
        // A `once` thunk lets go of its variables, and cannot run again. So a mark that no
        // analysis made is only checked, and a false one changes no result.
        if runs && !self.code.check_facts && !program.passes.has(Pass::UpdateAvoidance) {
            lazyvm_opt::share_all_thunks(&mut program);
        }
        if runs && !is_whole {
            link::adapt(&mut program)?;
        }
        if let Some(pass) = self.disabled.iter().find(|&pass| program.passes.has(pass)) {
            let pass = pass.name();
            return Err(Error::compile(format!(
                "lazyvm: {name}: `{pass}` has already rewritten it; compile it again with -O0 or --disable {pass}"
            )));
        }
        if program.passes != PassSet::NONE {
            options.passes = PassSet::NONE;
        }
        Ok(Input {
            origin: Origin::Fleet(Some(Box::new(program))),
            options,
            engine: self.clone(),
        })
    }
}

impl Input {
    pub fn is_haskell(&self) -> bool {
        !matches!(self.origin, Origin::Fleet(_))
    }

    fn modules_compiled(&self) -> usize {
        match &self.origin {
            #[cfg(feature = "haskell")]
            Origin::Haskell(build) => build.modules_compiled(),
            Origin::Fleet(_) => 0,
        }
    }

    /// The program in the form that is soonest ready to run.
    pub fn quick(&mut self) -> Result<Program> {
        match &mut self.origin {
            #[cfg(feature = "haskell")]
            Origin::Haskell(build) => build.quick(&self.options).map_err(Error::compile),
            Origin::Fleet(program) => Ok(*program.take().expect("only one form is made")),
        }
    }

    /// The program, optimised as a whole.
    pub fn optimised(&mut self) -> Result<Program> {
        let is_naive = self.options.passes == PassSet::NONE;
        #[cfg(feature = "haskell")]
        if let Origin::Haskell(build) = &self.origin {
            return match is_naive {
                // Bytecode that is written naive keeps what tier 2 needs to fuse it.
                true => build.naive(!self.engine.disabled.has(Pass::Fusion)),
                false => build.optimised(&self.options),
            }
            .map_err(Error::compile);
        }
        let mut program = self.quick()?;
        if !is_naive {
            let report = |subject: &str, done, all| self.engine.report(subject, done, all);
            lazyvm_opt::optimise_reporting(&mut program, &self.options, &report);
            // Memory safety rests on the verifier alone, whatever false hints did to the optimiser.
            lazyvm_fleet::verify(&program).map_err(Error::compile)?;
        }
        Ok(program)
    }

    fn is_cached(&self) -> bool {
        #[cfg(feature = "haskell")]
        return self.is_haskell() && self.engine.haskell.cache.is_some();
        #[cfg(not(feature = "haskell"))]
        false
    }

    /// A function that leaves the optimised program in the cache, for later runs. The first call
    /// starts that in the background, and nothing waits for it.
    fn optimise_when_hot(self) -> Arc<dyn Fn() + Send + Sync> {
        let waiting = Mutex::new(Some(self));
        Arc::new(move || {
            if let Some(mut input) = waiting.lock().ok().and_then(|mut it| it.take()) {
                lazyvm_vm::spawn_idle(move || _ = input.optimised());
            }
        })
    }

    /// What [`Input::optimised`] would yield, if the cache has it.
    fn already_optimised(&self) -> Option<Program> {
        match &self.origin {
            #[cfg(feature = "haskell")]
            Origin::Haskell(build) => build.already_optimised(&self.options),
            Origin::Fleet(_) => None,
        }
    }
}

impl Engine {
    fn report(&self, _subject: &str, _done: usize, _all: usize) {
        #[cfg(feature = "haskell")]
        if let Some(progress) = &self.haskell.progress {
            progress(_subject, _done, _all);
        }
    }
}
