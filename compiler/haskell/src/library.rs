//! The library image: every library module's interface and code in one block of bytes. The code
//! is there twice: as lowered, for the whole-program optimiser, and staged, for a quick start.
//!
//! An image is used where it lies. Interfaces decode entity by entity and code global by
//! global, so a program pays only for what it reaches. The system maps many pages at each fault, so
//! the modules that every program needs lie together, before the rest.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use lazyvm_fleet::{Archive, Def, Linker, Pass, PassSet, Program, with_deep_stack};
use lazyvm_syntax::{Extensions, GlobalName, Symbol, known};

use crate::front::Role;
use crate::graph::Graph;
use crate::interface::{Contents, Interface};
use crate::modules::Modules;
use crate::sources::Finder;
use crate::table::{self, Table};
use crate::{Error, Options, Unit};

/// The part of the library that is written in Fleet, below the library's directory.
const PRIMITIVES_PATH: &str = "Lazyvm/prim.fleet";
/// These, and all that they import, are what every program needs.
const CORE_MODULES: [&str; 2] = ["Prelude", "Lazyvm.Top"];
/// Starts the names of the code that nearly every program links.
const COMMON_CODE: [&str; 3] = ["Lazyvm.Top.", "Lazyvm.IO.Text.", "Lazyvm.Base."];

type Interfaces = BTreeMap<Vec<u8>, Vec<u8>>;

/// A view of an image.
#[derive(Clone, Copy)]
pub struct Library<'a> {
    /// Those of the core, and the rest.
    interfaces: [Table<'a>; 2],
    naive: &'a [u8],
    staged: Archive<'a>,
}

impl<'a> Library<'a> {
    /// `image` must come from [`CompiledLibrary::image`] in this version of the compiler.
    pub fn new(image: &'a [u8]) -> Library<'a> {
        let image = Table(image);
        Library {
            interfaces: ["core", "interfaces"].map(|name| Table(image.section(name))),
            naive: image.section("naive"),
            staged: Archive::new(image.section("staged")),
        }
    }

    pub fn naive(self) -> Archive<'a> {
        Archive::new(self.naive)
    }

    pub fn staged(self) -> Archive<'a> {
        self.staged
    }

    /// The names of all its modules, in order.
    pub fn modules(self) -> impl Iterator<Item = Symbol> {
        let entries = self.interfaces.iter().flat_map(|it| it.with_prefix(b""));
        let names = BTreeSet::from_iter(entries.map(|(name, _)| name)).into_iter();
        names.map(|name| Symbol::intern(&String::from_utf8_lossy(name)))
    }

    /// The names that `module` exports, if the library has it.
    pub fn exports(self, module: &str) -> Option<Vec<Symbol>> {
        let exports = self.interface(Symbol::intern(module))?.exports();
        Some(exports.iter().map(|entity| entity.name.name).collect())
    }

    pub(crate) fn interface(self, module: Symbol) -> Option<Interface<'a>> {
        (self.interfaces.iter())
            .find_map(|table| table.get(module.as_str().as_bytes()))
            .map(Interface::new)
    }
}

/// The library modules that compiled.
pub struct CompiledLibrary {
    /// All their code, linked.
    code: Program,
    /// The errors of the modules that did not compile. Their importers are left out too.
    pub errors: Option<Error>,
    interfaces: [Interfaces; 2],
}

impl CompiledLibrary {
    /// Compiles every module below `directory`.
    pub fn compile(directory: &Path) -> Result<CompiledLibrary, Error> {
        with_deep_stack(|| compile_library(directory))
    }

    pub fn image(&self) -> Vec<u8> {
        with_deep_stack(|| image(&self.interfaces, &self.code))
    }
}

fn image([core, rest]: &[Interfaces; 2], code: &Program) -> Vec<u8> {
    let options = lazyvm_opt::Options {
        // Speculation would hide thunks from the strictness analysis of tier 2.
        passes: PassSet::ALL.minus(PassSet::NONE.with(Pass::ThunkElim)),
        effort: lazyvm_opt::Effort::Quick,
        check_facts: false,
        verify: true,
    };
    let is_common = |name: &str| COMMON_CODE.iter().any(|it| name.starts_with(it));
    let staged = lazyvm_opt::stage_library(code.clone(), &is_common, &options);
    table::of_sections([
        ("core", &table::encode(core)),
        ("interfaces", &table::encode(rest)),
        ("naive", &Archive::build(code)),
        ("staged", &staged.image),
    ])
}

fn compile_library(directory: &Path) -> Result<CompiledLibrary, Error> {
    let mut paths = Vec::new();
    haskell_files(directory, &mut paths).map_err(|cause| Error::unreadable(directory, &cause))?;
    paths.sort();

    let primitives = primitives(directory)?;
    let mut interfaces = [
        BTreeMap::from([built_in_module(&primitives)]),
        BTreeMap::new(),
    ];
    let built_in = image(&interfaces, &Program::default());
    let built_in = Library::new(&built_in);
    let unit = Unit {
        directories: vec![directory.to_owned()],
        extensions: Extensions::haskell2010(),
        installed: Some(directory.to_owned()),
        ..Unit::default()
    };
    let finder = Finder::new(&Options::default(), built_in);
    let names = paths.iter().map(|path| {
        let relative = path.strip_prefix(directory).unwrap_or(path);
        Symbol::intern(
            &relative
                .with_extension("")
                .to_string_lossy()
                .replace('/', "."),
        )
    });
    let mut names = Vec::from_iter(names);
    names.sort_by_key(|name| !CORE_MODULES.contains(&name.as_str()));
    let graph = Graph::of_modules(&finder, &Arc::new(unit), names, Role::Library);
    let modules = Modules::new(graph, finder);
    let mut errors = modules.compile(None).err();

    let mut linker = Linker::new()
        .program(primitives)
        .archives(|name| modules.naive(name))
        .keep_all()
        .follow_fusible()
        .allow_undefined();
    let mut awaited = CORE_MODULES.len();
    for (home, front) in modules.fronts() {
        interfaces[usize::from(awaited == 0)]
            .insert(home.as_str().into(), front.interface().to_vec());
        awaited -= usize::from(CORE_MODULES.contains(&home.as_str()));
        linker = Archive::new(front.code())
            .exports()
            .fold(linker, Linker::root);
    }
    let code = linker
        .link()
        .map_err(|cause| Error::new(format!("cannot link the library: {cause}")))?;
    if errors.is_none() {
        errors = missing_definitions(&interfaces, &code);
    }
    Ok(CompiledLibrary {
        code,
        errors,
        interfaces,
    })
}

fn built_in_module(code: &Program) -> (Vec<u8>, Vec<u8>) {
    let (home, exports) = (known::module::PRIM, &lazyvm_names::built_in_exports());
    let contents = Contents {
        home,
        imports: &[],
        orphan_modules: &[],
        exports,
        types: &Default::default(),
        code,
        may_change: false,
    };
    (home.as_str().into(), contents.encode())
}

fn primitives(directory: &Path) -> Result<Program, Error> {
    let path = directory.join(PRIMITIVES_PATH);
    let text = fs::read_to_string(&path).map_err(|cause| Error::unreadable(&path, &cause))?;
    let name = format!("{}{PRIMITIVES_PATH}", lazyvm_fleet::LIBRARY_PREFIX);
    lazyvm_fleet::parse(&name, &text).map_err(|cause| Error::rendered(cause.to_string()))
}

/// Checks that the library has all that its own code, and the compiler, refer to.
fn missing_definitions(interfaces: &[Interfaces], code: &Program) -> Option<Error> {
    let is_declared = |name: &GlobalName| {
        let interface = interfaces
            .iter()
            .find_map(|it| it.get(name.module.as_str().as_bytes()));
        name.module == known::module::PRIM
            || interface.is_some_and(|it| Interface::new(it).entity(*name).is_some())
    };
    let unknown = known::ALL
        .iter()
        .filter(|name| !is_declared(name))
        .map(ToString::to_string);
    let externs = code
        .globals
        .iter()
        .filter(|global| matches!(global.def, Def::Extern(_)));
    let names: Vec<String> = unknown
        .chain(externs.map(|global| global.name.to_string()))
        .collect();
    (!names.is_empty())
        .then(|| Error::new(format!("the library does not define {}", names.join(", "))))
}

fn haskell_files(directory: &Path, found: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(directory)? {
        let path = entry?.path();
        if path.is_dir() {
            haskell_files(&path, found)?;
        } else if path.extension().is_some_and(|extension| extension == "hs") {
            found.push(path);
        }
    }
    Ok(())
}
