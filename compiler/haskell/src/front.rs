//! Takes one module through the renamer, the type checker and lowering.

use std::cell::RefCell;

use lazyvm_cache::Key;
use lazyvm_core::{Convention, Declaration};
use lazyvm_fleet::{Archive, Program};
use lazyvm_names::{Renamed, implicit_import};
use lazyvm_syntax::ast::{Module, ModuleName};
use lazyvm_syntax::{Diagnostic, Extension, GlobalName, SourceFile, Span, Symbol, known};
use rustc_hash::FxHashSet;

use crate::border::HostImport;
use crate::environment::Environment;
use crate::graph::Source;
use crate::interface::{Contents, Interface};
use crate::library::Library;
use crate::splices::{Inputs, Splicer, Surroundings};
use crate::table::{self, Table, from_bytes, to_bytes};
use crate::uses::{self, Recorder};
use crate::{Error, Evaluator, boot};

/// What a module is compiled for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Library,
    Imported,
    /// To run its `main`.
    Run,
    /// As `Run`, but it needs a `main` only if it is called `Main`.
    Check,
    /// For a host to use its exports.
    Embed,
    /// For a prompt, which sees all that it declares.
    Open,
}

/// The name of a module, and those of its imports.
pub(crate) struct Heading {
    pub name: ModuleName,
    pub imports: Vec<ModuleName>,
}

impl Heading {
    /// See Note [Boot files] for the names that it gives those.
    pub fn of(module: &Module, path: &str) -> Heading {
        let implicit = implicit_import(module);
        let imports = implicit.iter().chain(&module.imports);
        let named = |it: ModuleName, is_boot: bool| match is_boot {
            true => ModuleName {
                name: boot::name_of(it.name),
                ..it
            },
            false => it,
        };
        Heading {
            name: named(module.name, boot::is_boot_path(path)),
            imports: imports
                .map(|import| named(import.module, import.is_boot))
                .collect(),
        }
    }

    pub fn encode(&self) -> Vec<u8> {
        let names = std::iter::once(&self.name).chain(&self.imports);
        to_bytes(&Vec::from_iter(
            names.map(|it| (it.name, it.span.start, it.span.end)),
        ))
    }

    pub fn decode(bytes: &[u8]) -> Heading {
        let names: Vec<(Symbol, u32, u32)> = from_bytes(bytes);
        let mut names = names.into_iter().map(|(name, start, end)| ModuleName {
            name,
            span: Span { start, end },
        });
        Heading {
            name: names.next().expect("its own name comes first"),
            imports: names.collect(),
        }
    }
}

/// A compiled module, as the cache holds it.
pub(crate) struct Front(pub Vec<u8>);

/// The modules that are finished, by their homes. Those of the library are not among them.
pub(crate) type Finished<'a> = dyn Fn(Symbol) -> Option<&'a Front> + 'a;

impl Front {
    fn section(&self, name: &str) -> &[u8] {
        Table(&self.0).section(name)
    }

    pub fn heading(&self) -> Heading {
        Heading::decode(self.section("heading"))
    }

    pub fn host_imports(&self) -> Vec<HostImport> {
        from_bytes(self.section("host"))
    }

    /// As [`Renamed::captures`].
    pub fn captures(&self) -> bool {
        from_bytes(self.section("captures"))
    }

    pub fn inputs(&self) -> Inputs {
        from_bytes(self.section("inputs"))
    }

    /// The text of each, and whether it is fatal.
    pub fn warnings(&self) -> Vec<(String, bool)> {
        from_bytes(self.section("warnings"))
    }

    /// Empty for a program's root, which nothing imports, unless a host needs its types.
    pub fn interface(&self) -> &[u8] {
        self.section("interface")
    }

    /// Its code, as lowered. It exports all that other modules can name.
    pub fn code(&self) -> &[u8] {
        self.section("code")
    }

    /// Whether compiling the same text again would give this. See Note [Recompilation].
    pub fn is_current(&self, source: &Source, finished: &Finished) -> bool {
        self.section("homes") == homes(source)
            && uses::still_hold(self.section("uses"), |home| {
                Some(Table(finished(home)?.interface()))
            })
            && self.inputs().are_unchanged(finished)
    }
}

/// Tells which imports are files, and which the library's.
fn homes(source: &Source) -> Vec<u8> {
    let imports = source.heading.imports.iter();
    let homes = imports.map(|import| source.homes[&import.name].as_str());
    to_bytes(&Key::of(Vec::from_iter(homes)))
}

/// The action that runs a program whose root has this home.
pub(crate) fn entry(home: Symbol) -> GlobalName {
    GlobalName::value(home, known::sym::ENTRY)
}

/// `promised` is the module's own boot file.
pub(crate) fn compile(
    source: &Source,
    file: &SourceFile,
    mut module: Module,
    finished: &Finished,
    promised: Option<&Front>,
    library: Library,
    evaluator: Option<&Evaluator>,
) -> Result<Front, Error> {
    let (home, role) = (source.home, source.role);
    let report = |errors: Vec<Diagnostic>| Error::in_file(file, &errors);
    let is_root = matches!(role, Role::Run | Role::Check);
    let is_main = is_root && module.name.name == known::sym::MAIN_MODULE;
    let needs_main = is_main || role == Role::Run;
    let recorder = Recorder::default();
    let interfaces = |home| match finished(home).map(|it| Interface::new(it.interface())) {
        Some(interface) if role == Role::Library => Some(interface),
        Some(interface) => Some(interface.recorded(&recorder, home)),
        None => library.interface(home),
    };
    let environment = Environment::new(&interfaces, library, &source.homes);

    if role == Role::Open {
        module.exports = None;
    }
    if source.is_boot() {
        boot::declare_signatures(&mut module).map_err(|error| report(vec![error]))?;
    }
    let code_of = |home| finished(home).map(Front::code);
    let mut splicer = Splicer::new(Surroundings {
        source,
        file,
        environment: &environment,
        code_of: &code_of,
        library,
        evaluator,
    });
    let has_quotes = module.extensions.has(Extension::TemplateHaskellQuotes);
    if role != Role::Library && (has_quotes || module.extensions.has(Extension::QuasiQuotes)) {
        splicer
            .expand(&mut module)
            .map_err(|errors| report(splicer.explain(errors)))?;
    }
    let mut renamed = lazyvm_names::rename(&mut module, home, &environment)
        .map_err(|errors| report(splicer.explain(errors)))?;
    let (main, captures) = (renamed.main.filter(|_| needs_main), renamed.captures);
    let warnings = source
        .unit
        .warnings_in(file.text())
        .filter(|_| !source.is_boot());
    let found = RefCell::default();
    let wanted = warnings.map(|_| &found);
    let (mut core, mut types) =
        lazyvm_types::check_module(&module, &renamed, file, main, &environment, wanted)
            .map_err(|errors| report(splicer.explain(errors)))?;
    let mut warnings = Vec::from_iter(
        found
            .take()
            .iter()
            .filter_map(|(warning, it)| warnings?.render(*warning, it, file)),
    );
    let reported = splicer
        .warnings
        .iter()
        .filter(|_| source.unit.installed.is_none());
    warnings.extend(reported.map(|it| (it.render_as("warning", file), false)));
    if let Some(boot) = promised.map(|it| Interface::new(it.interface())) {
        let errors = boot::broken_promises(&module, home, boot, &renamed.exports, &types);
        if !errors.is_empty() {
            return Err(report(errors));
        }
    }
    if source.is_boot() {
        core.declarations.clear();
    }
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
    let from_host = core.declarations.iter().filter_map(|it| match it {
        Declaration::Foreign(it) if matches!(it.convention, Convention::Host(_)) => Some(it),
        _ => None,
    });
    if let (Some(refusal), Some(foreign)) = (&source.unit.c_refusal, from_host.clone().next()) {
        let message = format!("{refusal}, for the function `{}`", foreign.entity);
        return Err(report(vec![Diagnostic::error(foreign.span, message)]));
    }
    let host_imports = Vec::from_iter(from_host.map(|foreign| HostImport {
        variable: foreign.name,
        name: foreign.entity.clone(),
        place: file.place(foreign.span),
    }));
    drop(module);
    let arity = |home, global: &str| environment.arity(home, global);
    let prefix = if source.unit.installed.is_some() {
        lazyvm_fleet::LIBRARY_PREFIX
    } else {
        ""
    };
    let file_name = format!("{prefix}{}", file.path());
    let mut code = lazyvm_lower::lower(&core, file, &file_name, &arity)
        .map_err(|error| report(vec![error]))?;
    drop(core);
    crate::rules::attach(&mut code, &mut renamed, &mut types);
    if role == Role::Library {
        types.let_instances_yield();
    }
    match role {
        Role::Library => lazyvm_fleet::verify(&code)
            .map_err(|cause| Error::new(format!("bad code for module `{home}`: {cause}")))?,
        // The code that it quotes may name anything in it.
        Role::Imported | Role::Open if has_quotes => {}
        Role::Imported | Role::Embed | Role::Open => hide_unexported(&mut code, &renamed, &types),
        Role::Run | Role::Check if promised.is_some() => {}
        Role::Run | Role::Check => {
            let entry = entry(home).to_string();
            (code.globals.iter_mut()).for_each(|global| global.exported &= *global.name == entry);
        }
    }

    let contents = Contents {
        home,
        imports: &environment.imports,
        orphan_modules: &environment.orphan_modules,
        exports: &renamed.exports,
        types: &types,
        code: &code,
        may_change: role != Role::Library,
    };
    let interface = (!is_root || !host_imports.is_empty()).then(|| contents.encode());
    Ok(Front(table::of_sections([
        ("heading", &source.heading.encode()),
        ("homes", &homes(source)),
        ("host", &to_bytes(&host_imports)),
        ("captures", &to_bytes(&captures)),
        ("warnings", &to_bytes(&warnings)),
        ("inputs", &to_bytes(&splicer.inputs)),
        ("uses", &recorder.encode()),
        ("interface", &interface.unwrap_or_default()),
        ("code", &Archive::build(&code)),
    ])))
}

/// Leaves the optimiser free to change or drop the variables that no importer can name.
fn hide_unexported(code: &mut Program, renamed: &Renamed, types: &lazyvm_types::Interface) {
    let exported: FxHashSet<GlobalName> = renamed.exports.iter().map(|it| it.name).collect();
    // Names that the compiler made, such as those of default methods, have a `$`.
    let hidden = types.entities.iter().filter(|(name, entity)| {
        matches!(entity, lazyvm_types::Entity::Variable(_))
            && !exported.contains(name)
            && !name.name.as_str().contains('$')
    });
    let hidden: FxHashSet<String> = hidden.map(|(name, _)| name.to_string()).collect();
    (code.globals.iter_mut()).for_each(|global| global.exported &= !hidden.contains(&*global.name));
}

fn no_main(module: &Module) -> Diagnostic {
    Diagnostic::error(
        module.name.span,
        format!("module `{}` has no `main` to run", module.name.name),
    )
    .with_note("a program starts at an action such as `main = putStrLn \"hello\"`")
}
