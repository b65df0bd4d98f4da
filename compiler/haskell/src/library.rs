//! The library image: every library module's interface and code in one block of bytes.
//!
//! An image is used where it lies. Interfaces decode entity by entity and code global by
//! global, so a program pays only for what it reaches.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use lazyvm_fleet::{Archive, Def, Linker, Program, with_deep_stack};
use lazyvm_syntax::{GlobalName, ParseOptions, Symbol, known};

use crate::Error;
use crate::build::{Goal, compile_modules};
use crate::interface::{Contents, Interface};
use crate::sources::Finder;
use crate::table::{self, Table};

/// The part of the library that is written in Fleet, below the library's directory.
const PRIMITIVES_PATH: &str = "Lazyvm/prim.fleet";

const INTERFACES: &[u8] = b"interfaces";
const CODE: &[u8] = b"code";

/// A view of an image.
#[derive(Clone, Copy)]
pub struct Library<'a> {
    interfaces: Table<'a>,
    code: &'a [u8],
}

impl<'a> Library<'a> {
    /// `image` must come from [`CompiledLibrary::image`] in this version of the compiler.
    pub fn new(image: &'a [u8]) -> Library<'a> {
        let section = |name| Table(image).get(name).expect("an image has this section");
        Library {
            interfaces: Table(section(INTERFACES)),
            code: section(CODE),
        }
    }

    pub fn archive(self) -> Archive<'a> {
        Archive::new(self.code)
    }

    /// The names of all its modules, in order.
    pub fn modules(self) -> impl Iterator<Item = Symbol> {
        self.interfaces
            .with_prefix(b"")
            .map(|(name, _)| Symbol::intern(&String::from_utf8_lossy(name)))
    }

    /// The names that `module` exports, if the library has it.
    pub fn exports(self, module: &str) -> Option<Vec<Symbol>> {
        let exports = self.interface(Symbol::intern(module))?.exports();
        Some(exports.iter().map(|entity| entity.name.name).collect())
    }

    pub(crate) fn interface(self, module: Symbol) -> Option<Interface<'a>> {
        self.interfaces
            .get(module.as_str().as_bytes())
            .map(Interface::new)
    }
}

/// The library modules that compiled.
pub struct CompiledLibrary {
    /// All their code, linked.
    code: Program,
    /// The errors of the modules that did not compile. Their importers are left out too.
    pub errors: Option<Error>,
    interfaces: BTreeMap<Vec<u8>, Vec<u8>>,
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

fn image(interfaces: &BTreeMap<Vec<u8>, Vec<u8>>, code: &Program) -> Vec<u8> {
    let mut sections = BTreeMap::new();
    sections.insert(INTERFACES.to_vec(), table::encode(interfaces));
    sections.insert(CODE.to_vec(), Archive::build(code));
    table::encode(&sections)
}

fn compile_library(directory: &Path) -> Result<CompiledLibrary, Error> {
    let mut paths = Vec::new();
    haskell_files(directory, &mut paths).map_err(|cause| Error::unreadable(directory, &cause))?;
    paths.sort();

    let primitives = primitives(directory)?;
    let mut interfaces = BTreeMap::from([built_in_module(&primitives)]);
    let built_in = image(&interfaces, &Program::default());
    let built_in = Library::new(&built_in);
    let options = ParseOptions {
        library: true,
        ..ParseOptions::default()
    };
    let mut finder = Finder::new(vec![directory.to_owned()], options, built_in);
    for path in &paths {
        let relative = path
            .strip_prefix(directory)
            .unwrap_or(path)
            .with_extension("");
        finder.add_module(Symbol::intern(
            &relative.to_string_lossy().replace('/', "."),
        ));
    }
    let (modules, mut errors) = compile_modules(finder.finish(), built_in, Goal::Library);

    let mut linker = Linker::new()
        .program(primitives)
        .keep_all()
        .allow_undefined();
    for module in modules {
        interfaces.insert(module.home.as_str().into(), module.interface);
        linker = linker.program(module.code);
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
    };
    (home.as_str().into(), contents.encode())
}

fn primitives(directory: &Path) -> Result<Program, Error> {
    let path = directory.join(PRIMITIVES_PATH);
    let text = fs::read_to_string(&path).map_err(|cause| Error::unreadable(&path, &cause))?;
    lazyvm_fleet::parse(PRIMITIVES_PATH, &text).map_err(|cause| Error::rendered(cause.to_string()))
}

/// Checks that the library has all that its own code, and the compiler, refer to.
fn missing_definitions(interfaces: &BTreeMap<Vec<u8>, Vec<u8>>, code: &Program) -> Option<Error> {
    let is_declared = |name: &GlobalName| {
        let interface = interfaces.get(name.module.as_str().as_bytes());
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
