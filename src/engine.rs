//! The settings with which modules are compiled.

use crate::compile::{Goal, Source};
use crate::{Module, Result, fleet};
use lazyvm_fleet::PassSet;
use std::path::Path;

/// Compiles modules. It holds only settings, and is cheap to make.
#[derive(Clone, Default)]
#[must_use]
pub struct Engine {
    pub(crate) optimise: Optimise,
    pub(crate) disabled: PassSet,
    pub(crate) code: lazyvm_vm::Options,
    /// Fleet with an `extern` is refused, since no host will supply it.
    pub(crate) has_no_host: bool,
    #[cfg(feature = "haskell")]
    pub(crate) haskell: lazyvm_haskell::Options,
}

/// When the optimiser runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Optimise {
    /// On the whole module as it is compiled. This needs the least warm-up.
    #[default]
    Ahead,
    /// On code that has got hot, in the background. This starts soonest.
    WhenHot,
    /// Not at all. Hot code still becomes machine code.
    Never,
}

/// How code is run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tier {
    /// It starts in the interpreter, and moves up as it gets hot.
    #[default]
    Auto,
    /// No machine code is made.
    Interpreter,
    /// Each function goes to tier 1 before its first call.
    Baseline,
    /// Each function goes to tier 2's back end before its first call.
    Optimised,
}

impl Engine {
    /// With the default settings.
    pub fn new() -> Engine {
        Engine::default()
    }

    /// Sets when the optimiser runs.
    pub fn optimise(self, optimise: Optimise) -> Engine {
        Engine { optimise, ..self }
    }

    /// Runs everything in one tier. Without the `jit` feature, that is always the interpreter.
    pub fn tier(mut self, tier: Tier) -> Engine {
        self.code.tier = match tier {
            Tier::Auto => lazyvm_vm::Tier::Auto,
            Tier::Interpreter => lazyvm_vm::Tier::Interpreter,
            Tier::Baseline => lazyvm_vm::Tier::Baseline,
            Tier::Optimised => lazyvm_vm::Tier::Optimised,
        };
        self
    }

    /// Compiles Fleet text. `name` is for messages.
    pub fn compile_fleet(&self, name: &str, text: &str) -> Result<Module> {
        self.compile(Source::Fleet(name, text.into()), Goal::Exports)
    }

    /// Verifies and loads bytecode. Any bytes are safe to give.
    pub fn compile_bytecode(&self, bytes: &[u8]) -> Result<Module> {
        self.compile(Source::Bytecode("bytecode", bytes.into()), Goal::Exports)
    }

    /// Compiles what a builder has made.
    pub fn compile_built(&self, builder: fleet::Builder) -> Result<Module> {
        self.compile(Source::Built(Box::new(builder)), Goal::Exports)
    }

    /// Compiles a `.hs`, `.lhs`, `.fleet` or `.bc` file, for its exports to be used.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Module> {
        self.compile(Source::of_file(path.as_ref())?, Goal::Exports)
    }

    /// As [`Engine::load`], for a whole program that [`Instance::run`](crate::Instance::run) will
    /// run. In Haskell it needs a `main`, and exports nothing.
    pub fn load_program(&self, path: impl AsRef<Path>) -> Result<Module> {
        self.compile(Source::of_file(path.as_ref())?, Goal::Entry)
    }
}

#[cfg(feature = "haskell")]
impl Engine {
    /// Compiles a Haskell module. Without a header it exports all that it defines. It can reach no
    /// file unless a folder has been [included](Engine::include). `name` is for messages.
    pub fn compile_haskell(&self, name: &str, text: &str) -> Result<Module> {
        let root = lazyvm_haskell::Root::Text { name, text };
        self.compile(Source::Haskell(root), Goal::Exports)
    }

    /// Looks for Haskell modules and `#include` files in this folder too. Compiling reads nothing
    /// outside these folders and that of the file which is loaded, not even through a link.
    pub fn include(mut self, folder: impl Into<std::path::PathBuf>) -> Engine {
        self.haskell.include.push(folder.into());
        self
    }

    /// Switches a Haskell extension on, or with `No` before its name, off.
    pub fn extension(mut self, name: &str) -> Result<Engine> {
        (self.haskell.extensions.set_by_name(name)).map_err(crate::Error::Usage)?;
        Ok(self)
    }

    /// Defines a macro, as `NAME` or `NAME=VALUE`, for modules that use the C preprocessor.
    pub fn define(mut self, definition: &str) -> Engine {
        self.haskell.defines.push(definition.into());
        self
    }

    /// Keeps compiled Haskell in this folder, for later runs of the same executable. Whoever can
    /// write there can make it run anything.
    pub fn cache(mut self, folder: impl Into<std::path::PathBuf>) -> Engine {
        use lazyvm_cache::{Cache, DEFAULT_LIMIT_BYTES};
        let build = Cache::this_build().ok();
        self.haskell.cache = build.map(|it| Cache::new(folder.into(), it, DEFAULT_LIMIT_BYTES));
        self
    }
}
