//! The modules that are made at build time: by Cabal, by Alex and Happy, from `.hsc` files, and by `-pgmF` filters.
//!
//! A tool is a package like any other, and runs in a lazyvm of its own.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

use lazyvm_cache::Key;
use lazyvm_haskell::{Generated, Unit};

use crate::cabal::{Component, Manifest};
use crate::catalogue::{Catalogue, Package};
use crate::hsc;
use crate::version::Range;

/// Names the tools that are waiting for this process, so that none waits for itself.
const RUNNING_TOOLS: &str = "LAZYVM_RUNNING_TOOLS";

/// The extension of a source, the tool that reads it, and the option that Cabal gives that.
const TOOLS: [(&str, &str, &str); 3] = [
    ("x", "alex", "-g"),
    ("y", "happy", "-agc"),
    ("ly", "happy", "-agc"),
];

/// The names of the `Paths` and `PackageInfo` modules.
pub(crate) fn generated_modules(manifest: &Manifest) -> [String; 2] {
    ["Paths", "PackageInfo"].map(|it| format!("{it}_{}", manifest.name.replace('-', "_")))
}

/// What generates the modules of one component.
pub(crate) struct Generator<'a> {
    pub catalogue: &'a Catalogue,
    pub component: &'a Component,
    /// A script has none.
    pub package: Option<&'a Package>,
}

impl Generator<'_> {
    pub fn module(&self, unit: &Unit, module: &str) -> Result<Option<Generated>, String> {
        let Some(manifest) = self.package.map(|it| &it.manifest) else {
            return Ok(None);
        };
        if let Some(index) = generated_modules(manifest)
            .iter()
            .position(|it| it == module)
        {
            let body = [paths, package_info][index](manifest);
            let text = format!(
                "{PRAGMAS}module {module} where\n{IMPORTS}{}{body}",
                version(manifest)
            );
            let path = manifest.folder().join(format!("autogen/{module}.hs"));
            return Ok(Some(Generated {
                path,
                bytes: text.into_bytes(),
            }));
        }
        let source = |extension: &str| {
            let file = format!("{}.{extension}", module.replace('.', "/"));
            unit.directories
                .iter()
                .map(|it| it.join(&file))
                .find(|it| it.is_file())
        };
        for (extension, tool, option) in TOOLS {
            if let Some(path) = source(extension) {
                self.catalogue
                    .options
                    .watch
                    .iter()
                    .for_each(|watch| watch(&path));
                let bytes = self.translate(tool, option, &path)?;
                return Ok(Some(Generated {
                    path: path.with_added_extension("hs"),
                    bytes,
                }));
            }
        }
        let found = source("hsc").or_else(|| source("chs"));
        let Some(path) = found.filter(|_| source("hs").is_none()) else {
            return Ok(None);
        };
        let refusal = format!(
            "lazyvm cannot run the package `{}`, which needs a C compiler for {}",
            manifest.release(),
            (path.strip_prefix(manifest.folder()).unwrap_or(&path)).display()
        );
        if path.extension() == Some("chs".as_ref()) {
            return Err(refusal);
        }
        (self.catalogue.options.watch.iter()).for_each(|watch| watch(&path));
        let text = fs::read_to_string(&path)
            .map_err(|cause| format!("cannot read {}: {cause}", path.display()))?;
        let header = |name: &str| {
            let folders = path
                .parent()
                .into_iter()
                .chain(unit.include.iter().map(|it| &**it));
            folders
                .map(|it| it.join(name))
                .find_map(|it| fs::read_to_string(it).ok())
        };
        let bytes = hsc::translate(&text, &refusal, &header).into_bytes();
        Ok(Some(Generated {
            path: path.with_added_extension("hs"),
            bytes,
        }))
    }

    /// It may look at other files, so its output is never kept.
    pub fn filter(&self, command: &[&str], path: &Path, text: &str) -> Result<Vec<u8>, String> {
        let (tool, options) = command.split_first().expect("it has a program");
        self.run(tool, &*self.package_of(tool)?, |scratch, output| {
            let input = scratch.join("input.hs");
            fs::write(&input, text)?;
            let files = [path, &input, output].map(|it| it.as_os_str().to_owned());
            Ok(files
                .into_iter()
                .chain(options.iter().map(Into::into))
                .collect())
        })
    }

    fn translate(&self, tool: &str, option: &str, path: &Path) -> Result<Vec<u8>, String> {
        let source =
            fs::read(path).map_err(|cause| format!("cannot read {}: {cause}", path.display()))?;
        let (package, cache) = (
            self.package_of(tool)?,
            self.catalogue.options.cache.as_ref(),
        );
        let key = Key::of(("generated", package.manifest.folder(), option, path, source));
        if let Some(bytes) = cache.and_then(|cache| cache.get(key)) {
            return Ok(bytes);
        }
        let path = Path::new(".").join(path);
        let bytes = self.run(tool, &package, |_, output| {
            Ok(vec![option.into(), "-o".into(), output.into(), path.into()])
        })?;
        cache.iter().for_each(|cache| cache.put(key, &bytes));
        Ok(bytes)
    }

    fn package_of(&self, tool: &str) -> Result<std::sync::Arc<Package>, String> {
        let own = self
            .package
            .filter(|it| it.components.iter().any(|it| it.name == tool));
        let name = (own.map(|it| it.manifest.name.as_str()))
            .or_else(|| self.component.package_of_tool(tool))
            .or_else(|| self.catalogue.version(tool).map(|_| tool));
        let unknown = || {
            format!("no known package has the program `{tool}`; name one in `build-tool-depends`")
        };
        self.catalogue
            .load(name.ok_or_else(unknown)?, &Range::default())
    }

    /// `arguments` is given a scratch folder, and the file that the tool should write.
    fn run(
        &self,
        tool: &str,
        package: &Package,
        arguments: impl FnOnce(&Path, &Path) -> std::io::Result<Vec<std::ffi::OsString>>,
    ) -> Result<Vec<u8>, String> {
        let running = env::var(RUNNING_TOOLS).unwrap_or_default();
        if running.split(' ').any(|it| it == tool) {
            return Err(format!("`{tool}` is needed to build itself"));
        }
        let (settings, options) = (&self.catalogue.settings, &self.catalogue.options);
        options
            .progress
            .iter()
            .for_each(|progress| progress(tool, 0, 1));
        let attempt = || {
            let scratch = tempfile::tempdir()?;
            let output = scratch.path().join("output.hs");
            let ended = Command::new(env::current_exe()?)
                .args(["run", "--component", &format!("exe:{tool}")])
                .args(settings.registry.is_none().then_some("--offline"))
                .args(options.cache.is_none().then_some("--no-cache"))
                .arg(Path::new(".").join(package.manifest.folder()))
                .args(arguments(scratch.path(), &output)?)
                .env(RUNNING_TOOLS, format!("{running} {tool}"))
                .stdin(Stdio::null())
                .output()?;
            let said = String::from_utf8_lossy(&[ended.stdout, ended.stderr].concat()).into_owned();
            match ended.status.success() {
                true => fs::read(output),
                false => Err(std::io::Error::other(format!(
                    "{}\n{}",
                    ended.status,
                    said.trim_end()
                ))),
            }
        };
        attempt().map_err(|cause| format!("`{tool}` failed: {cause}"))
    }
}

/// These undo whatever a package's default extensions would change.
const PRAGMAS: &str = "{-# LANGUAGE NoCPP, NoOverloadedLists, NoOverloadedStrings, NoRebindableSyntax, NoStrict, PackageImports #-}\n";

const IMPORTS: &str = "import \"base\" Prelude\n\
                       import \"base\" Data.Version (Version, makeVersion)\n\
                       import \"base\" System.Environment (lookupEnv)\n";

fn version(manifest: &Manifest) -> String {
    format!(
        "version :: Version\nversion = makeVersion {:?}\n",
        manifest.version.0
    )
}

/// Nothing is installed, so every folder is in the source. A variable may name another, as under Cabal.
fn paths(manifest: &Manifest) -> String {
    let mut text = String::from(
        "getDataFileName :: FilePath -> IO FilePath\n\
         getDataFileName name = fmap (\\folder -> folder ++ '/' : name) getDataDir\n",
    );
    for kind in ["Bin", "Lib", "DynLib", "Data", "Libexec", "Sysconf"] {
        let folder = if kind == "Data" {
            manifest.data_folder()
        } else {
            manifest.folder().join(".")
        };
        let folder = literal(std::path::absolute(&folder).unwrap_or(folder).as_os_str());
        let variable = literal(
            format!(
                "{}_{}dir",
                manifest.name.replace('-', "_"),
                kind.to_lowercase()
            )
            .as_ref(),
        );
        text += &format!(
            "get{kind}Dir :: IO FilePath\nget{kind}Dir = fmap (maybe {folder} id) (lookupEnv {variable})\n"
        );
    }
    text
}

fn package_info(manifest: &Manifest) -> String {
    let definition = |name: &str| {
        let value = manifest.field(name).map_or("", |it| &it.value);
        let value = if name == "name" {
            &value.replace('-', "_")
        } else {
            value
        };
        format!("{name} :: String\n{name} = {}\n", literal(value.as_ref()))
    };
    ["name", "synopsis", "copyright", "homepage"]
        .map(definition)
        .concat()
}

/// As a Haskell string. A byte that is not UTF-8 becomes the surrogate that stands for it in a path.
fn literal(text: &OsStr) -> String {
    let codes = text.as_bytes().utf8_chunks().flat_map(|chunk| {
        let invalid = chunk.invalid().iter().map(|&byte| 0xdc00 + u32::from(byte));
        chunk.valid().chars().map(u32::from).chain(invalid)
    });
    format!(
        "\"{}\"",
        String::from_iter(codes.map(|code| format!("\\{code}")))
    )
}
