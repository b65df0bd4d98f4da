//! Compiles a user's program, and links it with the part of the library that it reaches.

use std::path::{Path, PathBuf};

use lazyvm_fleet::{Linker, Program, with_deep_stack};
use lazyvm_syntax::{Extensions, ParseOptions};

use crate::Error;
use crate::build::{CompiledModule, Goal, compile_modules};
use crate::library::Library;
use crate::sources::{Finder, ModuleId};

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Where to look for modules and `#include` files, after the directory of the main file.
    pub include: Vec<PathBuf>,
    /// What each module has before its own pragmas. See [`Extensions::set_by_name`].
    pub extensions: Extensions,
    /// Macros for modules that use the C preprocessor, each as `NAME` or `NAME=value`.
    pub defines: Vec<String>,
    /// Whether to link the `fusible` twins of library functions, which only the optimiser uses.
    pub fusible: bool,
}

/// A program that needs nothing else to run.
#[derive(Debug)]
pub struct Compiled {
    pub program: Program,
    pub modules_compiled: usize,
}

/// Compiles the program whose `main` is in the file `path`.
pub fn compile(path: &Path, options: &Options, library: Library) -> Result<Compiled, Error> {
    with_deep_stack(|| {
        let modules = compile_root(path, options, library, Goal::Run)?;
        let modules_compiled = modules.len();
        let main = modules
            .iter()
            .find_map(|module| module.main)
            .expect("a root without `main` is an error");
        let linker = Linker::new()
            .programs(modules.into_iter().map(|module| module.code))
            .program(lazyvm_lower::entry_point(main))
            .archive(library.archive());
        let linker = if options.fusible {
            linker.follow_fusible()
        } else {
            linker
        };
        let program = linker
            .link()
            .map_err(|cause| Error::new(format!("cannot link {}: {cause}", path.display())))?;
        Ok(Compiled {
            program,
            modules_compiled,
        })
    })
}

/// Checks the module in the file `path`, and those that it imports. Returns how many there are.
pub fn check(path: &Path, options: &Options, library: Library) -> Result<usize, Error> {
    with_deep_stack(|| {
        compile_root(path, options, library, Goal::Check).map(|modules| modules.len())
    })
}

fn compile_root(
    path: &Path,
    options: &Options,
    library: Library,
    goal: fn(Option<ModuleId>) -> Goal,
) -> Result<Vec<CompiledModule>, Error> {
    let beside = path.parent().unwrap_or(Path::new("")).to_owned();
    let directories = [beside]
        .into_iter()
        .chain(options.include.iter().cloned())
        .collect();
    let mut finder = Finder::new(
        directories,
        ParseOptions {
            extensions: options.extensions,
            library: false,
            defines: &options.defines,
            include: &options.include,
        },
        library,
    );
    let root = finder.add_file(path);
    let (modules, errors) = compile_modules(finder.finish(), library, goal(root));
    errors.map_or(Ok(modules), Err)
}
