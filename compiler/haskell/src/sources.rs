//! Finds and reads the files that a program reaches through imports, several at a time.
//!
//! A file is always read, since its time stamp may lie, but see Note [Sealed units]. It is parsed
//! only if the cache has never seen its text.

use std::borrow::Cow;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use lazyvm_cache::{Cache, Key};
use lazyvm_syntax::ast::Module;
use lazyvm_syntax::{
    Diagnostic, Extensions, Fence, ParseOptions, SourceFile, Symbol, filter_command, split_package,
};
use rustc_hash::FxHashMap;

use crate::front::{Front, Heading, Role};
use crate::graph::Source;
use crate::library::Library;
use crate::schedule::work_through;
use crate::{Error, Generated, Options, Provider, Resolver, Unit, boot};

pub(crate) const EXTENSIONS: [&str; 2] = ["hs", "lhs"];

#[derive(Clone)]
pub(crate) struct Finder<'a> {
    pub options: Options,
    pub library: Library<'a>,
    pub resolver: Option<Arc<dyn Resolver>>,
}

/// The name of a module, as one unit writes it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Address {
    unit: Symbol,
    pub name: Symbol,
}

impl Address {
    pub fn of(unit: &Unit, name: Symbol) -> Address {
        let unit = Symbol::intern(&unit.name);
        Address { unit, name }
    }
}

type Wanted = (Arc<Unit>, Symbol);

/// A file that holds a module.
pub(crate) struct File {
    pub unit: Arc<Unit>,
    /// With `contents`, none if it has not had to be read. See Note [Sealed units].
    pub text: Option<SourceFile>,
    pub role: Role,
    /// Stands for its text, its path and its options.
    pub key: Key,
    pub heading: Heading,
    pub contents: Option<Contents>,
}

pub(crate) enum Contents {
    Parsed(Box<Module>),
    /// What the same text compiled to before.
    Cached(Front),
}

/// What the name of a module leads to.
pub(crate) enum Found {
    File(Box<File>),
    Elsewhere(Address),
    InLibrary(Symbol),
    Broken(Error),
    /// As [`Provider::Nobody`].
    Missing(Vec<String>),
}

impl<'a> Finder<'a> {
    pub fn new(options: &Options, library: Library<'a>) -> Finder<'a> {
        Finder {
            options: options.clone(),
            library,
            resolver: None,
        }
    }

    pub fn cache(&self) -> Option<&Cache> {
        self.options.cache.as_ref()
    }

    pub fn cached(&self, key: Key) -> Option<Front> {
        self.cache()?.get(key).map(Front)
    }

    /// A package that is not the user's own reads only its own files.
    pub fn fence<'u>(&self, unit: &'u Unit) -> Fence<'u> {
        match &unit.installed {
            Some(folder) => Fence::Around(std::slice::from_ref(folder)),
            None if self.options.reads_anywhere => Fence::Open,
            None => Fence::Around(&unit.directories),
        }
    }

    /// Looks for the `wanted` modules and all that they import, but not for those already `found`.
    pub fn find_all(&self, wanted: Vec<Wanted>, role: Role, found: &mut FxHashMap<Address, Found>) {
        let found = Mutex::new(found);
        let found = || found.lock().expect("nothing fails under the lock");
        let is_new = |address| {
            let mut found = found();
            !found.contains_key(&address)
                && found.insert(address, Found::Missing(Vec::new())).is_none()
        };
        // Takes the names that nobody has taken yet, and yields those that have files to read.
        let claim = |mut pending: Vec<Wanted>| {
            let mut jobs = Vec::new();
            while let Some((unit, name)) = pending.pop() {
                let address = Address::of(&unit, name);
                if !is_new(address) {
                    continue;
                }
                if is_listed(&unit, name) || !unit.is_sealed && self.has_file(&unit, name) {
                    jobs.push((unit, name));
                } else {
                    let elsewhere = self.elsewhere(&unit, name, &mut pending);
                    found().insert(address, elsewhere);
                }
            }
            jobs
        };
        work_through(claim(wanted), |(unit, name)| {
            let mut next = Vec::new();
            let outcome = match self.own(&unit, name, role) {
                Some(Ok(file)) => {
                    next = file.imports();
                    Found::File(Box::new(file))
                }
                Some(Err(error)) => Found::Broken(error.in_unit(&unit)),
                None if is_listed(&unit, name) => Found::Missing(vec![no_file(&unit, name)]),
                None => self.elsewhere(&unit, name, &mut next),
            };
            found().insert(Address::of(&unit, name), outcome);
            claim(next)
        });
    }

    fn has_file(&self, unit: &Unit, name: Symbol) -> bool {
        split_package(name.as_str()).0.is_none() && self.files(unit, name).next().is_some()
    }

    fn files(&self, unit: &Unit, name: Symbol) -> impl Iterator<Item = PathBuf> {
        candidates(unit, name).filter(move |path| {
            self.watch(unit, path);
            match unit.installed {
                Some(_) => path.is_file(),
                None => self.fence(unit).has_file(path),
            }
        })
    }

    fn watch(&self, unit: &Unit, path: &Path) {
        if let (Some(watch), None) = (&self.options.watch, &unit.installed) {
            watch(path);
        }
    }

    /// What a name means if the unit has no such module. Adds to `pending` what that leads to.
    fn elsewhere(&self, unit: &Arc<Unit>, name: Symbol, pending: &mut Vec<Wanted>) -> Found {
        let (package, module) = split_package(name.as_str());
        let is_built_in = self.library.interface(Symbol::intern(module)).is_some();
        let provider = match (&self.resolver, package) {
            (_, Some("this")) | (None, Some(_)) => Provider::Unit(unit.clone(), module.into()),
            (Some(resolver), _) => resolver.provider(unit, package, module, is_built_in),
            (None, None) => Provider::Library(module.into()),
        };
        match provider {
            Provider::Unit(other, name) => {
                let name = Symbol::intern(&name);
                let address = Address::of(&other, name);
                pending.push((other, name));
                Found::Elsewhere(address)
            }
            Provider::Library(name) => match Symbol::intern(&name) {
                name if self.library.interface(name).is_some() => Found::InLibrary(name),
                _ => Found::Missing(Vec::new()),
            },
            Provider::Nobody(reasons) => Found::Missing(reasons),
        }
    }

    /// The unit's own module of this name.
    fn own(&self, unit: &Arc<Unit>, name: Symbol, role: Role) -> Option<Result<File, Error>> {
        let Some(cache) = self.cache().filter(|_| unit.is_sealed) else {
            return self.choose(unit, name, role);
        };
        let places = (&unit.directories, &unit.include, &unit.name, name.as_str());
        let key = Key::of((places, unit.extensions, &unit.defines, &unit.versions));
        let heading_key = Key::of(("heading", key));
        if let Some(heading) = cache.get(heading_key) {
            return Some(Ok(File {
                unit: unit.clone(),
                text: None,
                role,
                key,
                heading: Heading::decode(&heading),
                contents: None,
            }));
        }
        let file = self.choose(unit, name, role)?;
        Some(file.map(|file| {
            cache.put(heading_key, &file.heading.encode());
            File { key, ..file }
        }))
    }

    /// The first of the files, but for those that are in their place as other modules, as
    /// `App/Data/Char.hs` is for `App.Data.Char`. None if the library's module is meant.
    fn choose(&self, unit: &Arc<Unit>, name: Symbol, role: Role) -> Option<Result<File, Error>> {
        if let Some(generated) = self.generate(unit, name).transpose() {
            let file = generated.and_then(|it| self.prepare(unit, &it.path, &it.bytes, role));
            return Some(file.and_then(|file| file.expect(name)));
        }
        let mut passed = None;
        for path in self.files(unit, name) {
            let file = self.read(unit, &path, role);
            let is_other =
                |file: &File| (file.heading.name.name.as_str()).ends_with(&format!(".{name}"));
            let is_namesake = file.as_ref().is_ok_and(is_other);
            let file = file.and_then(|file| file.expect(name));
            if !is_namesake {
                return Some(file);
            }
            passed.get_or_insert(file);
        }
        passed.filter(|_| self.library.interface(name).is_none())
    }

    fn generate(&self, unit: &Unit, name: Symbol) -> Result<Option<Generated>, Error> {
        match &self.resolver {
            Some(resolver) if unit.listed.contains(name.as_str()) => {
                resolver.generate(unit, name.as_str()).map_err(Error::new)
            }
            _ => Ok(None),
        }
    }

    pub fn text_of<'s>(&self, source: &'s Source) -> Result<Cow<'s, SourceFile>, Error> {
        match &source.text {
            Some(text) => Ok(Cow::Borrowed(text)),
            None => (self.unseal(&source.unit, source.heading.name.name)).map(Cow::Owned),
        }
    }

    /// Reads a module of a sealed unit after all.
    pub fn unseal(&self, unit: &Unit, name: Symbol) -> Result<SourceFile, Error> {
        if let Some(generated) = self.generate(unit, name)? {
            return self.preprocess(unit, &generated.path, &generated.bytes);
        }
        let path = self.files(unit, name).next();
        let path = path.ok_or_else(|| Error::new(no_file(unit, name)))?;
        self.preprocess(unit, &path, &read(&path)?)
    }

    pub fn read(&self, unit: &Arc<Unit>, path: &Path, role: Role) -> Result<File, Error> {
        self.watch(unit, path);
        self.prepare(unit, path, &read(path)?, role)
    }

    fn preprocess(&self, unit: &Unit, path: &Path, bytes: &[u8]) -> Result<SourceFile, Error> {
        let options = ParseOptions {
            extensions: unit.extensions,
            library: false,
            defines: &unit.defines,
            packages: &unit.versions,
            include: &unit.include,
            fence: self.fence(unit),
        };
        let name = path.to_string_lossy();
        let mut file = lazyvm_syntax::prepare(&name, bytes, options)
            .map_err(|failure| Error::in_file(&failure.0, &[failure.1]))?;
        (file.paths().skip(1)).for_each(|included| self.watch(unit, Path::new(included)));
        if let Some(resolver) = &self.resolver
            && let Some(command) = filter_command(file.text())
        {
            let bytes = resolver.filter(unit, &command, path, file.text());
            let bytes =
                bytes.map_err(|cause| Error::rendered(format!("{name}:1:1: error: {cause}")))?;
            file = SourceFile::new(name, String::from_utf8_lossy(&bytes));
        }
        if let Some(folder) = &unit.installed {
            // Paths end up in the code, which must not depend on where its source lies.
            let is_package = !unit.name.is_empty();
            file.name_relative_to(folder.parent().filter(|_| is_package).unwrap_or(folder));
        }
        Ok(file)
    }

    pub fn prepare(
        &self,
        unit: &Arc<Unit>,
        path: &Path,
        bytes: &[u8],
        role: Role,
    ) -> Result<File, Error> {
        let file = self.preprocess(unit, path, bytes)?;
        let settings = (
            &unit.name,
            unit.extensions,
            unit.warnings_in(file.text()),
            &unit.c_refusal,
        );
        let key = Key::of(("front", &file, role, settings));
        let (heading, contents) = match self.cached(key) {
            Some(front) => (front.heading(), Contents::Cached(front)),
            None => {
                let module = parse(&file, role, unit.extensions)?;
                let heading = Heading::of(&module, file.path());
                (heading, Contents::Parsed(Box::new(module)))
            }
        };
        Ok(File {
            unit: unit.clone(),
            text: Some(file),
            role,
            key,
            heading,
            contents: Some(contents),
        })
    }
}

/// A boot file counts as listed with its module.
fn is_listed(unit: &Unit, name: Symbol) -> bool {
    (unit.listed).contains(name.as_str().trim_end_matches(boot::SUFFIX))
}

fn no_file(unit: &Unit, name: Symbol) -> String {
    let tried = Vec::from_iter(candidates(unit, name).map(|it| it.display().to_string()));
    let (unit, tried) = (&unit.name, tried.join(" or "));
    format!("`{unit}` lists `{name}`, but there is no file {tried}")
}

pub(crate) fn candidates(unit: &Unit, name: Symbol) -> impl Iterator<Item = PathBuf> {
    let module = boot::module_of(name);
    let stem = module.unwrap_or(name).as_str().replace('.', "/");
    let suffix = module.map_or("", |_| boot::SUFFIX);
    let files = EXTENSIONS.map(|extension| format!("{stem}.{extension}{suffix}"));
    (unit.directories.iter())
        .flat_map(move |directory| files.each_ref().map(|file| directory.join(file)))
}

fn read(path: &Path) -> Result<Vec<u8>, Error> {
    fs::read(path).map_err(|cause| Error::unreadable(path, &cause))
}

pub(crate) fn parse(
    file: &SourceFile,
    role: Role,
    extensions: Extensions,
) -> Result<Module, Error> {
    let options = ParseOptions {
        extensions,
        library: role == Role::Library,
        ..ParseOptions::default()
    };
    lazyvm_syntax::parse_prepared(file, options).map_err(|errors| Error::in_file(file, &errors))
}

impl File {
    pub fn address(&self) -> Address {
        Address::of(&self.unit, self.heading.name.name)
    }

    /// A boot file also needs its own module.
    pub fn imports(&self) -> Vec<Wanted> {
        let imports = self.heading.imports.iter().map(|it| it.name);
        let names = imports.chain(boot::module_of(self.heading.name.name));
        names.map(|name| (self.unit.clone(), name)).collect()
    }

    fn expect(self, expected: Symbol) -> Result<File, Error> {
        let name = self.heading.name;
        let Some(text) = self.text.as_ref().filter(|_| name.name != expected) else {
            return Ok(self);
        };
        let message = format!(
            "this file is imported as `{expected}`, but it holds module `{}`",
            name.name
        );
        let note = format!("start it with `module {expected} where`");
        let error = Diagnostic::error(name.span, message).with_note(note);
        Err(Error::in_file(text, &[error]))
    }
}
