//! Takes parsed modules through the renamer, the type checker and lowering.

use std::sync::OnceLock;

use lazyvm_fleet::Program;
use lazyvm_syntax::ast::Module;
use lazyvm_syntax::{Diagnostic, GlobalName, Symbol, known};
use rustc_hash::FxHashMap;

use crate::Error;
use crate::environment::{Environment, Interfaces};
use crate::interface::{Contents, Interface};
use crate::library::Library;
use crate::schedule::run_in_order;
use crate::sources::{ModuleId, Source, Sources};

/// What the modules are compiled for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    Library,
    /// To run the `main` of this module, if it parsed.
    Run(Option<ModuleId>),
    /// As `Run`, but the module needs a `main` only if it is called `Main`.
    Check(Option<ModuleId>),
}

pub(crate) struct CompiledModule {
    pub home: Symbol,
    /// Empty for a program's root, which nothing imports.
    pub interface: Vec<u8>,
    pub code: Program,
    /// The action to run, if this is the root of a program.
    pub main: Option<GlobalName>,
}

/// Compiles each module whose imports compile. Returns those, in order, and the errors of the rest.
pub(crate) fn compile_modules(
    sources: Sources,
    library: Library,
    goal: Goal,
) -> (Vec<CompiledModule>, Option<Error>) {
    let Sources {
        modules,
        mut errors,
    } = sources;
    let ids: FxHashMap<Symbol, usize> = modules
        .iter()
        .enumerate()
        .map(|(id, source)| (source.home, id))
        .collect();
    let results: Vec<OnceLock<Result<CompiledModule, Error>>> =
        modules.iter().map(|_| OnceLock::new()).collect();
    let interfaces = |home| match ids.get(&home) {
        Some(&id) => results[id]
            .get()?
            .as_ref()
            .ok()
            .map(|module| Interface::new(&module.interface)),
        None => library.interface(home),
    };
    let dependencies: Vec<Vec<usize>> = modules
        .iter()
        .map(|source| source.dependencies.iter().map(|id| id.0).collect())
        .collect();
    run_in_order(modules, &dependencies, |id, source| {
        results[id]
            .get_or_init(|| compile_module(ModuleId(id), source, &interfaces, library, goal))
            .is_ok()
    });

    let mut compiled = Vec::new();
    for result in results.into_iter().filter_map(OnceLock::into_inner) {
        match result {
            Ok(module) => compiled.push(module),
            Err(error) => errors.push(error),
        }
    }
    (compiled, Error::join(errors))
}

fn compile_module<'a>(
    id: ModuleId,
    source: Source,
    interfaces: &Interfaces<'a>,
    library: Library<'a>,
    goal: Goal,
) -> Result<CompiledModule, Error> {
    let Source {
        file,
        mut module,
        home,
        imports,
        ..
    } = source;
    let report = |errors: Vec<Diagnostic>| Error::in_file(&file, &errors);
    let is_root = matches!(goal, Goal::Run(root) | Goal::Check(root) if root == Some(id));
    let is_main = is_root && module.name.name == known::sym::MAIN_MODULE;
    let needs_main = is_main || is_root && matches!(goal, Goal::Run(_));
    let environment = Environment::new(interfaces, library, &imports);

    let renamed = lazyvm_names::rename(&mut module, home, &environment).map_err(report)?;
    let main = renamed.main.filter(|_| needs_main);
    let (core, types) =
        lazyvm_types::check_module(&module, &renamed, &file, main, &environment).map_err(report)?;
    if needs_main && main.is_none() {
        return Err(report(vec![no_main(&module)]));
    }
    if is_main
        && module.exports.is_some()
        && main.is_some_and(|main| renamed.exports.iter().all(|it| it.name != main))
    {
        let error = Diagnostic::error(module.name.span, "module `Main` must export `main`");
        return Err(report(vec![error]));
    }
    let arity = |home, global: &str| environment.arity(home, global);
    let code = lazyvm_lower::lower(&core, &file, &arity).map_err(|error| report(vec![error]))?;
    if goal == Goal::Library {
        lazyvm_fleet::verify(&code)
            .map_err(|cause| Error::new(format!("bad code for module `{home}`: {cause}")))?;
    }

    let Environment {
        imports,
        orphan_modules,
        ..
    } = &environment;
    let contents = Contents {
        home,
        imports,
        orphan_modules,
        exports: &renamed.exports,
        types: &types,
        code: &code,
    };
    let interface = if is_root {
        Vec::new()
    } else {
        contents.encode()
    };
    let main = main.map(|_| GlobalName::value(home, known::sym::ENTRY));
    Ok(CompiledModule {
        home,
        interface,
        code,
        main,
    })
}

fn no_main(module: &Module) -> Diagnostic {
    Diagnostic::error(
        module.name.span,
        format!("module `{}` has no `main` to run", module.name.name),
    )
    .with_note("a program starts at an action such as `main = putStrLn \"hello\"`")
}
