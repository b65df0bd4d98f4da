//! Plans a script or a project: takes the user's choices, and picks the components to start from.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lazyvm_haskell::{Generated, Options, Packages, Plan, Purpose, Start, Unit};

use crate::cabal::{Component, Kind, Manifest, Place};
use crate::catalogue::{Catalogue, Package};
use crate::project::{Choices, PROJECT_FILE, flag_setting, tidy};
use crate::resolver::{Reach, Resolver};
use crate::version::Range;
use crate::{Store, script, snapshot, units};

#[derive(Clone)]
pub struct Settings {
    pub store: Arc<Store>,
    /// They hold archives and unpacked packages, and are tried before the registry.
    pub folders: Vec<PathBuf>,
    /// Its URL, unless we are offline.
    pub registry: Option<String>,
    /// Each is `NAME`, `NAME-VERSION` or the path of a folder.
    pub packages: Vec<String>,
    /// Each is `FLAG` or `-FLAG`, perhaps after `PACKAGE:`.
    pub flags: Vec<String>,
    /// Those of `-X`, which override a project's own.
    pub extensions: Vec<String>,
    pub component: Option<String>,
}

pub struct Planner(pub Arc<Settings>);

/// A component of a project that can be run.
pub struct Target {
    /// As [`Settings::component`] takes it.
    pub name: String,
    /// That of its package.
    pub folder: PathBuf,
    /// A package that it depends on, and that needs GHC itself.
    pub needs_ghc_for: Option<String>,
}

pub fn is_project(folder: &Path) -> bool {
    folder.join(PROJECT_FILE).is_file() || !Manifest::files_in(folder).is_empty()
}

type Chosen = (Arc<Package>, Component);

impl Packages for Planner {
    fn script(&self, source: Generated, base: Unit, options: &Options) -> Result<Plan, String> {
        self.plan_script(source, base, options).map_err(rendered)
    }

    fn project(
        &self,
        folder: &Path,
        purpose: Purpose,
        base: Unit,
        options: &Options,
    ) -> Result<Plan, String> {
        self.plan_project(folder, purpose, base, options)
            .map_err(rendered)
    }

    fn member(&self, file: &Path, base: Unit, options: &Options) -> Option<Plan> {
        let text = std::fs::read_to_string(file).ok()?;
        let header = script::block(&text, "cabal", &Place::start_of(file));
        if !matches!(header, Ok(None)) || !script::stack(&text).packages.is_empty() {
            return None;
        }
        let real = file.canonicalize().ok()?;
        let folder = (real.ancestors().skip(1)).find(|it| !Manifest::files_in(it).is_empty())?;
        let here = std::env::current_dir().unwrap_or_default();
        let folder = folder.strip_prefix(here).unwrap_or(folder);
        let mut resolver = self.open(folder, base, options).ok()?;
        resolver.defers_all = true;
        let catalogue = &resolver.catalogue;
        let name = &catalogue.choices.package_in(folder)?.name;
        let package = catalogue.load(name, &Range::default()).ok()?;
        let claims = (package.components.iter().rev())
            .filter_map(|it| Some((units::claim(&package.manifest, it, &real)?, it)));
        let (_, component) = claims.max_by_key(|it| it.0)?;
        let node = resolver.component(&package, component, &[]).ok()?;
        Some(Plan {
            starts: vec![(node.unit.clone(), Start::File(file.to_owned()))],
            resolver: Some(Arc::new(resolver)),
        })
    }
}

/// The first line of a cause is the error, and the others are notes.
fn rendered(cause: String) -> String {
    let prefix = if cause
        .lines()
        .next()
        .is_some_and(|it| it.contains("error: "))
    {
        ""
    } else {
        "error: "
    };
    format!("{prefix}{}", cause.replace('\n', "\nnote: "))
}

impl Planner {
    /// The test suites of the project in `folder`, or the one that the settings name.
    pub fn tests(&self, folder: &Path, options: &Options) -> Result<Vec<Target>, String> {
        let attempt = || {
            self.choose(
                &self.open(folder, Unit::default(), options)?,
                folder,
                &[Kind::Test],
            )
        };
        let target = |(package, component): Chosen| Target {
            name: full_name(&package, &component),
            needs_ghc_for: (component.dependencies().into_iter().flatten())
                .map(|it| it.package)
                .find(|it| snapshot::needs_ghc(it)),
            folder: Path::new(".").join(package.manifest.folder()),
        };
        Ok(attempt()
            .map_err(rendered)?
            .into_iter()
            .map(target)
            .collect())
    }

    /// The name of the component that running the project in `folder` would start.
    pub fn executable(&self, folder: &Path) -> Option<String> {
        let resolver = self
            .open(folder, Unit::default(), &Options::default())
            .ok()?;
        Some(
            self.choose(&resolver, folder, &[Kind::Executable])
                .ok()?
                .pop()?
                .1
                .name,
        )
    }

    fn plan_script(
        &self,
        source: Generated,
        base: Unit,
        options: &Options,
    ) -> Result<Plan, String> {
        let (text, start) = (
            String::from_utf8_lossy(&source.bytes),
            Place::start_of(&source.path),
        );
        let (folder, mut choices) = (
            source.path.parent().unwrap_or(Path::new("")),
            Choices::default(),
        );
        if let Some((items, _)) = script::block(&text, "project", &start)? {
            choices.apply(&items, folder, options, 0)?;
        }
        let header = script::block(&text, "cabal", &start)?;
        let reach = if header.is_some() {
            Reach::BuiltIn
        } else {
            Reach::Snapshot
        };
        let (items, place) = header.unwrap_or((Vec::new(), start));
        let (component, mut unit) = (Component::of_script(&items, place)?, base.clone());
        units::apply(&mut unit, &component, folder, None)?;
        let stack = script::stack(&text);
        for option in &stack.ghc_options {
            units::apply_option(&mut unit, option, folder)
                .map_err(|cause| component.place.error(cause))?;
        }
        let mut requested = Vec::new();
        for (index, name) in stack
            .packages
            .iter()
            .chain(&stack.extra_dependencies)
            .enumerate()
        {
            // Stack can pin a revision after the version.
            let name =
                choices.add_package(name.split('@').next().unwrap_or(name), folder, options)?;
            requested.extend((index < stack.packages.len()).then_some(name));
        }
        let mut catalogue = self.catalogue(choices, &mut requested, options)?;
        component
            .dependencies()?
            .iter()
            .for_each(|it| catalogue.honour_exact(it));
        let resolver = Resolver::new(catalogue, base, requested);
        let unit = resolver.script(unit, component, reach)?.unit.clone();
        Ok(Plan {
            starts: vec![(unit, Start::Text(source))],
            resolver: Some(Arc::new(resolver)),
        })
    }

    /// Adds the command's choices, which come last. `requested` gets the packages that it names.
    fn catalogue(
        &self,
        mut choices: Choices,
        requested: &mut Vec<String>,
        options: &Options,
    ) -> Result<Catalogue, String> {
        for text in &self.0.packages {
            requested.push(choices.add_package(text, Path::new(""), options)?);
        }
        for text in &self.0.flags {
            let (package, setting) = text.split_once(':').unzip();
            let (flag, value) = flag_setting(setting.unwrap_or(text));
            let local = choices
                .local
                .iter()
                .filter(|it| it.has_flag(&flag))
                .map(|it| it.name.clone());
            let packages = package.map_or(local.collect(), |it| vec![it.to_owned()]);
            if packages.is_empty() {
                return Err(format!("no package of the project has a flag `{flag}`"));
            }
            for package in packages {
                choices
                    .flags
                    .entry(package)
                    .or_default()
                    .insert(flag.clone(), value);
            }
        }
        let catalogue = Catalogue::new(self.0.clone(), options, choices);
        catalogue
            .choices
            .warnings
            .iter()
            .for_each(|it| catalogue.warn(it));
        for bound in &catalogue.choices.bounds {
            catalogue
                .version(&bound.package)
                .inspect(|version| catalogue.check_bound(bound, version));
        }
        for (name, version) in &catalogue.choices.versions {
            if let Some(release) =
                snapshot::find(name).filter(|it| it.is_built_in() && it.version() != *version)
            {
                let ours = release.version;
                catalogue.warn(&format!("warning: {name}-{version} was chosen, but lazyvm has {name}-{ours} built in, and uses that"));
            }
        }
        Ok(catalogue)
    }

    fn open(&self, folder: &Path, base: Unit, options: &Options) -> Result<Resolver, String> {
        let (choices, mut requested) = (Choices::of_folder(&tidy(folder), options)?, Vec::new());
        let mut catalogue = self.catalogue(choices, &mut requested, options)?;
        for manifest in catalogue.choices.local.clone() {
            let package = catalogue.load(&manifest.name, &Range::default())?;
            let bounds = package
                .components
                .iter()
                .flat_map(Component::dependencies)
                .flatten();
            bounds
                .filter(|_| !package.is_pinned)
                .for_each(|it| catalogue.honour_exact(&it));
        }
        Ok(Resolver::new(catalogue, base, requested))
    }

    /// The components that the settings name, or else those of these kinds. As under Cabal, a folder
    /// that holds a package stands for that one, unless it has none of them.
    fn choose(
        &self,
        resolver: &Resolver,
        folder: &Path,
        kinds: &[Kind],
    ) -> Result<Vec<Chosen>, String> {
        let (catalogue, mut all) = (&resolver.catalogue, Vec::new());
        for manifest in &catalogue.choices.local {
            let package = catalogue.load(&manifest.name, &Range::default())?;
            all.extend(
                package
                    .components
                    .iter()
                    .map(|it| (package.clone(), it.clone())),
            );
        }
        let those = |test: &dyn Fn(&Chosen) -> bool| {
            Some(Vec::from_iter(all.iter().filter(|it| test(it)).cloned()))
                .filter(|it| !it.is_empty())
        };
        let has_kind = |it: &Chosen| kinds.contains(&it.1.kind);
        let Some(wanted) = self.0.component.as_deref() else {
            let own = catalogue.choices.package_in(folder).map(|it| &it.name);
            let is_own = |it: &Chosen| has_kind(it) && Some(&it.0.manifest.name) == own;
            return Ok(those(&is_own)
                .or_else(|| those(&has_kind))
                .unwrap_or_default());
        };
        let is_named = |(package, component): &Chosen| {
            let (package, kind, name) = (&package.manifest.name, component.kind, &component.name);
            [
                name.clone(),
                format!("{kind}:{name}"),
                format!("{package}:{name}"),
                format!("{package}:{kind}:{name}"),
            ]
            .contains(&wanted.to_owned())
        };
        (those(&|it| has_kind(it) && is_named(it)))
            .or_else(|| {
                those(&|it| has_kind(it) && (wanted == "all" || wanted == it.0.manifest.name))
            })
            .or_else(|| those(&is_named))
            .ok_or_else(|| {
                format!(
                    "the project has no component `{wanted}`\nit has {}",
                    names(&all)
                )
            })
    }

    fn plan_project(
        &self,
        folder: &Path,
        purpose: Purpose,
        base: Unit,
        options: &Options,
    ) -> Result<Plan, String> {
        let resolver = self.open(folder, base, options)?;
        let kinds = [Kind::Executable, Kind::Library];
        let mut chosen = self.choose(
            &resolver,
            folder,
            &kinds[..if purpose == Purpose::Run { 1 } else { 2 }],
        )?;
        let is_main_library =
            |it: &Chosen| it.1.kind == Kind::Library && it.1.name == it.0.manifest.name;
        match purpose {
            Purpose::Run => chosen.retain(|it| it.1.kind != Kind::Library),
            Purpose::Prompt if chosen.iter().any(is_main_library) => chosen.retain(is_main_library),
            _ => {}
        }
        let shown = folder.display();
        if chosen.is_empty() {
            let what = if purpose == Purpose::Run {
                "executable"
            } else {
                "library or executable"
            };
            return Err(format!(
                "the project in {shown} has no {what} that can be built"
            ));
        }
        if chosen.len() > 1 && purpose != Purpose::Check {
            return Err(format!(
                "the project in {shown} has {}\nchoose one with `--component NAME`",
                names(&chosen)
            ));
        }
        let mut starts = Vec::new();
        for (package, component) in &chosen {
            let unit = resolver.component(package, component, &[])?.unit.clone();
            let (modules, is_library) = (
                component.modules()?.into_iter(),
                component.kind == Kind::Library,
            );
            let mut own = Vec::new();
            match purpose {
                Purpose::Check => own.extend(modules.map(Start::Module)),
                Purpose::Prompt if is_library => own.push(importer_of(component)),
                _ => {}
            }
            if !is_library {
                own.push(units::program(&unit, component)?);
            }
            starts.extend(own.into_iter().map(|start| (unit.clone(), start)));
        }
        let resolver = Some(Arc::new(resolver) as _);
        Ok(Plan { starts, resolver })
    }
}

/// A module that brings all that a library exposes into scope.
fn importer_of(library: &Component) -> Start {
    let imports = library
        .list("exposed-modules")
        .into_iter()
        .map(|it| format!("import {it}\n"));
    let text = format!("module Library' where\n{}", String::from_iter(imports));
    Start::Text(Generated {
        path: "<library>".into(),
        bytes: text.into_bytes(),
    })
}

fn full_name(package: &Package, component: &Component) -> String {
    format!(
        "{}:{}:{}",
        package.manifest.name, component.kind, component.name
    )
}

fn names(components: &[Chosen]) -> String {
    Vec::from_iter(components.iter().map(|it| full_name(&it.0, &it.1))).join(", ")
}
