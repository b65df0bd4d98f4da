//! Turns the fields of a component into the settings with which the driver compiles it.

use std::path::{Path, PathBuf};

use lazyvm_haskell::{Extension, Extensions, Generated, Start, Unit};

use crate::cabal::{Component, Kind, Manifest, words};
use crate::catalogue::{Origin, Package};
use crate::generate::generated_modules;
use crate::project::tidy;

const SOURCE_FOLDERS: &str = "hs-source-dirs hs-source-dir";

/// The fields that name code in other languages.
const FOREIGN_CODE: &str =
    "c-sources cxx-sources asm-sources cmm-sources extra-libraries pkgconfig-depends";

pub(crate) fn name_of(manifest: &Manifest, component: &Component) -> String {
    let name = component.name.replace(['.', ':'], "_");
    match component.kind {
        Kind::Library if name == manifest.name => name,
        kind => format!("{}/{kind}/{name}", manifest.name),
    }
}

/// `base` has the command's options, which apply to the user's own packages.
pub(crate) fn of_component(
    package: &Package,
    component: &Component,
    base: &Unit,
) -> Result<Unit, String> {
    let (manifest, folder) = (&package.manifest, package.manifest.folder());
    let mut unit = Unit {
        name: name_of(manifest, component),
        extensions: Extensions::haskell2010(),
        listed: component
            .modules()?
            .into_iter()
            .chain(generated_modules(manifest))
            .collect(),
        installed: (package.origin != Origin::Local).then(|| folder.to_owned()),
        is_sealed: package.origin == Origin::Sealed,
        defines: vec![format!("CURRENT_PACKAGE_VERSION=\"{}\"", manifest.version)],
        ..Unit::default()
    };
    apply(&mut unit, component, folder, Some("Haskell98"))?;
    if unit.installed.is_some() {
        unit.extensions.enable(Extension::RewriteRules);
        let leaves = |path: &Path| path.is_absolute() || path.iter().any(|it| it == "..");
        for field in component.all(SOURCE_FOLDERS) {
            if let Some(path) = words(&field.value, ",")
                .iter()
                .find(|it| leaves(it.as_ref()))
            {
                return Err(field
                    .place
                    .error(format!("`{path}` leaves the package's folder")));
            }
        }
    }
    if unit.directories.is_empty() {
        unit.directories.push(folder.to_owned());
    }
    // Cabal compiles in the package's folder, where the preprocessor also looks.
    unit.include.push(folder.to_owned());
    if !package.is_pinned && !component.list(FOREIGN_CODE).is_empty() {
        let release = manifest.release();
        unit.c_refusal = Some(format!(
            "lazyvm cannot run the package `{release}`, which needs a C compiler"
        ));
    }
    if package.origin == Origin::Local {
        unit.directories.extend_from_slice(&base.include);
        unit.include.extend_from_slice(&base.include);
        unit.defines.extend_from_slice(&base.defines);
        unit.warnings = base.warnings;
        unit.heeds_warning_pragmas = base.heeds_warning_pragmas && !package.is_pinned;
    }
    Ok(unit)
}

/// Adds what a component's fields say. Its paths start from `folder`.
pub(crate) fn apply(
    unit: &mut Unit,
    component: &Component,
    folder: &Path,
    default_language: Option<&str>,
) -> Result<(), String> {
    let paths = |names| {
        component
            .list(names)
            .into_iter()
            .map(|it| tidy(&folder.join(it)))
    };
    unit.directories.extend(paths(SOURCE_FOLDERS));
    unit.include.extend(paths("include-dirs"));
    let language = component
        .list("default-language")
        .pop()
        .or(default_language.map(String::from));
    let extensions = language
        .into_iter()
        .chain(component.list("default-extensions extensions"));
    let options = (extensions.map(|name| format!("-X{name}")))
        .chain(component.options("cpp-options ghc-options"));
    options.into_iter().try_for_each(|option| {
        apply_option(unit, &option, folder).map_err(|cause| {
            let field = component
                .fields
                .iter()
                .find(|it| it.value.contains(&option[2..]));
            field.map_or(&component.place, |it| &it.place).error(cause)
        })
    })
}

/// Those of GHC's options that change what a module means.
pub(crate) fn apply_option(unit: &mut Unit, option: &str, folder: &Path) -> Result<(), String> {
    let option = option.trim_start_matches("-optP");
    match option.split_at_checked(2).unwrap_or_default() {
        ("-X", name) => unit.extensions.set_by_name(name)?,
        ("-D", definition) if !definition.is_empty() => unit.defines.push(definition.into()),
        ("-U", name) => unit.defines.retain(|it| it.split('=').next() != Some(name)),
        ("-I", path) => unit.include.push(folder.join(path)),
        _ if option == "-cpp" => unit.extensions.set_by_name("CPP")?,
        _ if option == "-fglasgow-exts" => unit.extensions.enable_glasgow(),
        _ => {}
    }
    Ok(())
}

/// If the file with the canonical path `file` is in a source folder of `component`: whether that
/// names it, and how deep the folder is. The component with the greatest claim has the file.
pub(crate) fn claim(
    manifest: &Manifest,
    component: &Component,
    file: &Path,
) -> Option<(bool, usize)> {
    let mut folders = component.list("hs-source-dirs hs-source-dir");
    folders.extend(folders.is_empty().then(String::new));
    let claim = |folder: &String| {
        let folder = Path::new(".").join(manifest.folder()).join(folder);
        let folder = folder.canonicalize().ok()?;
        let rest = file.strip_prefix(&folder).ok()?;
        let module = rest.with_extension("").to_str()?.replace('/', ".");
        let is_main = (component.list("main-is").iter()).any(|it| tidy(it.as_ref()) == rest);
        let is_named = is_main || component.modules().is_ok_and(|all| all.contains(&module));
        // A component without source folders would otherwise have every file of its package.
        (is_named || folder != Path::new(".").join(manifest.folder()).canonicalize().ok()?)
            .then(|| (is_named, folder.iter().count()))
    };
    folders.iter().filter_map(claim).max()
}

/// The file that `main-is` names.
pub(crate) fn main_file(unit: &Unit, component: &Component) -> Result<PathBuf, String> {
    let Some(field) = component.all("main-is").last() else {
        return Err(component.place.error(match component.list("type").pop() {
            Some(kind) if kind.starts_with("detailed") => {
                format!("lazyvm cannot run a test suite of type `{kind}`")
            }
            _ => format!("`{}` has no `main-is`", component.name),
        }));
    };
    let name = component.list("main-is").pop().unwrap_or_default();
    let tried = Vec::from_iter(unit.directories.iter().map(|it| tidy(&it.join(&name))));
    tried
        .iter()
        .find(|it| it.is_file())
        .cloned()
        .ok_or_else(|| {
            let tried = Vec::from_iter(tried.iter().map(|it| it.display().to_string()));
            field
                .place
                .error(format!("there is no file {}", tried.join(" or ")))
        })
}

/// What to compile for its program. `-main-is` may name any function, which a module of ours then calls.
pub(crate) fn program(unit: &Unit, component: &Component) -> Result<Start, String> {
    let path = main_file(unit, component)?;
    let options = component.options("ghc-options");
    let named = options.iter().skip_while(|it| *it != "-main-is").nth(1);
    let (module, function) =
        named.map_or(("", ""), |it| it.rsplit_once('.').unwrap_or(("Main", it)));
    if !function.starts_with(char::is_lowercase) || function == "main" {
        return Ok(Start::File(path));
    }
    let text = format!(
        "module Main'is (main) where\nimport qualified {module}\nmain = {module}.{function}\n"
    );
    let (path, bytes) = ("<main-is>".into(), text.into_bytes());
    Ok(Start::Text(Generated { path, bytes }))
}
