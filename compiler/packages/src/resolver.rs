//! Makes a unit of each component that a program reaches, and says what its imports mean.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, Mutex};

use lazyvm_haskell::{BUILT_IN_PACKAGES, Generated, Provider, Unit};

use crate::cabal::{Component, Dependency, Mixin};
use crate::catalogue::{Catalogue, Origin, Package};
use crate::generate::Generator;
use crate::snapshot::{self, Release};
use crate::units;
use crate::version::{MAX_NESTING, Range};

pub(crate) struct Resolver {
    pub catalogue: Catalogue,
    /// The settings of the command's options.
    base: Unit,
    /// The packages of `--package`, on which all of the user's components depend.
    requested: Vec<String>,
    /// By the names of their units.
    nodes: Mutex<HashMap<String, Arc<Node>>>,
}

/// A component, with what its imports can reach.
pub(crate) struct Node {
    pub unit: Arc<Unit>,
    /// A script has none.
    package: Option<Arc<Package>>,
    component: Component,
    exposed: Vec<String>,
    dependencies: Vec<Dependency>,
    /// Those that are not in the snapshot, of a package that is. They are looked for only if an
    /// import finds nothing else, since most supply what `base` has by now.
    deferred: Vec<Dependency>,
    mixins: Vec<Mixin>,
    reach: Reach,
    /// The units that led to it, from the user's, and then itself.
    chain: Vec<String>,
}

/// What may be imported without being declared.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reach {
    Base,
    BuiltIn,
    Snapshot,
}

/// A module, and the package that it was found in.
#[derive(Clone)]
struct Offer {
    package: String,
    /// None for the library.
    unit: Option<Arc<Unit>>,
    module: String,
}

impl Resolver {
    pub fn new(catalogue: Catalogue, base: Unit, requested: Vec<String>) -> Resolver {
        Resolver {
            catalogue,
            base,
            requested,
            nodes: Mutex::default(),
        }
    }

    fn nodes(&self) -> std::sync::MutexGuard<'_, HashMap<String, Arc<Node>>> {
        self.nodes.lock().expect("nothing fails under the lock")
    }

    pub fn script(
        &self,
        unit: Unit,
        component: Component,
        reach: Reach,
    ) -> Result<Arc<Node>, String> {
        let chain = vec![component.place.file.to_string()];
        self.add(unit, None, component, reach, chain)
    }

    /// `needed_by` is the chain of the unit that asks for it.
    pub fn component(
        &self,
        package: &Arc<Package>,
        component: &Component,
        needed_by: &[String],
    ) -> Result<Arc<Node>, String> {
        let name = units::name_of(&package.manifest, component);
        if let Some(node) = self.nodes().get(&name) {
            return Ok(node.clone());
        }
        let label = name.replace('/', ":");
        let chain = [needed_by, std::slice::from_ref(&label)].concat();
        if needed_by.contains(&label) || chain.len() > MAX_NESTING {
            return Err(format!(
                "packages depend on each other in a cycle: {}",
                chain.join(" -> ")
            ));
        }
        let provenance = (chain.len() > 1).then(|| needed(&chain));
        let explain = |cause: String| {
            Vec::from_iter([cause].into_iter().chain(provenance.clone())).join("\n")
        };
        if let Some(need) = package
            .manifest
            .special_build()
            .filter(|_| !package.is_pinned)
        {
            let release = package.manifest.release();
            return Err(explain(format!(
                "lazyvm cannot run the package `{release}`, which needs {need}"
            )));
        }
        let mut unit = units::of_component(package, component, &self.base).map_err(explain)?;
        if package.origin == Origin::Local {
            for name in &self.catalogue.settings.extensions {
                unit.extensions.set_by_name(name)?;
            }
        }
        let is_users = package.origin == Origin::Local && !package.is_pinned;
        unit.provenance =
            provenance.filter(|_| unit.installed.is_some() || unit.c_refusal.is_some());
        let reach = if is_users {
            Reach::Base
        } else {
            Reach::BuiltIn
        };
        self.add(unit, Some(package.clone()), component.clone(), reach, chain)
    }

    fn add(
        &self,
        mut unit: Unit,
        package: Option<Arc<Package>>,
        component: Component,
        reach: Reach,
        chain: Vec<String>,
    ) -> Result<Arc<Node>, String> {
        let (is_local, is_pinned) = package.as_ref().map_or((true, false), |it| {
            (it.origin == Origin::Local, it.is_pinned)
        });
        let mut declared = component.dependencies()?;
        declared.extend(
            self.requested
                .iter()
                .filter(|_| is_local && chain.len() == 1)
                .map(|name| Dependency {
                    package: name.clone(),
                    library: name.clone(),
                    range: Range::default(),
                    place: component.place.clone(),
                }),
        );
        let (mut dependencies, mut deferred) = (Vec::new(), Vec::new());
        for mut dependency in declared {
            // An internal library goes by its name alone.
            if let Some(own) = package
                .as_ref()
                .filter(|it| it.library(&dependency.package).is_some())
                && dependency.library == dependency.package
            {
                dependency.package.clone_from(&own.manifest.name);
            }
            if dependency.package == unit.name && dependency.library == unit.name {
                continue;
            }
            let (name, known) = (
                &dependency.package,
                self.catalogue.version(&dependency.package),
            );
            let version = match known {
                Some(version) if self.catalogue.release(name).is_some() => version,
                None if is_pinned => {
                    deferred.push(dependency);
                    continue;
                }
                _ => {
                    let library = self.library(&dependency, &chain)?;
                    unit.include.extend_from_slice(&library.unit.include);
                    library.version()
                }
            };
            if is_local && !is_pinned {
                self.catalogue.check_bound(&dependency, &version);
            }
            unit.versions.push((name.clone(), version.to_string()));
            dependencies.push(dependency);
        }
        match &package {
            Some(own) => unit
                .versions
                .push((own.manifest.name.clone(), own.manifest.version.to_string())),
            None if unit.versions.is_empty() => {}
            None => unit.versions.extend(
                BUILT_IN_PACKAGES
                    .iter()
                    .map(|it| (it.0.into(), it.1.into())),
            ),
        }
        let node = Node {
            unit: Arc::new(unit),
            package,
            exposed: component.list("exposed-modules"),
            mixins: component.mixins(),
            component,
            dependencies,
            deferred,
            reach,
            chain,
        };
        Ok(self
            .nodes()
            .entry(node.unit.name.clone())
            .or_insert(Arc::new(node))
            .clone())
    }

    fn library(&self, dependency: &Dependency, needed_by: &[String]) -> Result<Arc<Node>, String> {
        let Dependency {
            package: name,
            library,
            range,
            ..
        } = dependency;
        let explain = |cause| {
            format!(
                "{cause}\n{}",
                needed(&[needed_by, std::slice::from_ref(name)].concat())
            )
        };
        let package = self.catalogue.load(name, range).map_err(explain)?;
        let lacks = || {
            explain(format!(
                "the package `{}` has no library `{library}`",
                package.manifest.release()
            ))
        };
        self.component(
            &package,
            package.library(library).ok_or_else(lacks)?,
            needed_by,
        )
    }

    /// What a dependency of `from` exposes as `module`.
    fn offer(
        &self,
        from: &Node,
        dependency: &Dependency,
        module: &str,
        depth: usize,
    ) -> Result<Option<Offer>, String> {
        let package = &dependency.package;
        let offer = |unit| Offer {
            package: package.clone(),
            unit,
            module: module.into(),
        };
        match self.catalogue.release(package) {
            Some(release) if release.is_built_in() => {
                return Ok(release.exposes(module).then(|| offer(None)));
            }
            // Flags may change what it exposes.
            Some(_)
                if dependency.library != *package
                    || self.catalogue.choices.flags.contains_key(package) => {}
            Some(release) if !release.exposes(module) => return Ok(None),
            _ => {}
        }
        let node = self.library(dependency, &from.chain)?;
        if node.exposed.iter().any(|it| it == module) {
            return Ok(Some(offer(Some(node.unit.clone()))));
        }
        let reexport = node
            .component
            .reexports()
            .into_iter()
            .find(|it| it.name == module);
        let Some(reexport) = reexport.filter(|_| depth < MAX_NESTING) else {
            return Ok(None);
        };
        if node.unit.listed.contains(&reexport.original) {
            return Ok(Some(Offer {
                module: reexport.original,
                ..offer(Some(node.unit.clone()))
            }));
        }
        self.find(
            &node,
            &node.dependencies,
            reexport.package.as_deref(),
            &reexport.original,
            depth + 1,
        )
    }

    /// The one module of this name that `dependencies` have.
    fn find(
        &self,
        from: &Node,
        dependencies: &[Dependency],
        package: Option<&str>,
        module: &str,
        depth: usize,
    ) -> Result<Option<Offer>, String> {
        let mut found: Option<Offer> = None;
        for dependency in dependencies
            .iter()
            .filter(|it| package.is_none_or(|name| name == it.package || name == it.library))
        {
            let mut mixins = from
                .mixins
                .iter()
                .filter(|it| it.package == dependency.package)
                .peekable();
            let original = match mixins.peek() {
                Some(_) => mixins.find_map(|it| it.original(module)),
                None => Some(module),
            };
            let offer = original
                .map(|it| self.offer(from, dependency, it, depth))
                .transpose()?
                .flatten();
            match (&found, offer) {
                (Some(one), Some(other)) if one.identity() != other.identity() => {
                    let (one, other) = (&one.package, &other.package);
                    return Err(format!(
                        "it is ambiguous, since both `{one}` and `{other}` have one\n\
                         with PackageImports, `import \"{one}\" {module}` chooses"
                    ));
                }
                (_, offer) => found = found.or(offer),
            }
        }
        Ok(found)
    }

    fn resolve(
        &self,
        from: &Node,
        package: Option<&str>,
        module: &str,
        is_built_in: bool,
    ) -> Result<Option<Offer>, String> {
        if let Some(offer) = self.find(from, &from.dependencies, package, module, 0)? {
            return Ok(Some(offer));
        }
        let own = |unit| Offer {
            package: String::new(),
            unit,
            module: module.into(),
        };
        if package == Some(&from.unit.name) && from.unit.listed.contains(module) {
            return Ok(Some(own(Some(from.unit.clone()))));
        }
        if is_built_in && package.is_none() && from.reach >= Reach::BuiltIn {
            return Ok(Some(own(None)));
        }
        let mut owners = Vec::from_iter(snapshot::all().iter().filter(|it| it.exposes(module)));
        // The library also has modules that GHC's packages lack.
        let is_free = from.reach >= Reach::BuiltIn
            || (owners.first()).is_none_or(|it| it.name == "base" || !it.is_built_in());
        if is_built_in
            && is_free
            && package.is_none_or(|it| snapshot::find(it).is_some_and(Release::is_built_in))
        {
            return Ok(Some(own(None)));
        }
        owners.retain(|it| package.is_none_or(|name| name == it.name));
        // Of `lens` and `lens-compat`, the first is likelier to be meant.
        let owner = owners
            .into_iter()
            .min_by_key(|it| (!it.is_built_in(), it.name.len()));
        if let Some(owner) = owner.filter(|_| from.reach == Reach::Snapshot) {
            let dependency = Dependency {
                package: owner.name.into(),
                library: owner.name.into(),
                range: Range::default(),
                place: from.component.place.clone(),
            };
            return self.offer(from, &dependency, module, 0);
        }
        match owner {
            Some(owner) => Err(from.undeclared(owner.name)),
            None => self.search(from, package, module),
        }
    }

    /// Looks where it is dear to look, for the module or for the reason why it cannot be imported.
    fn search(
        &self,
        from: &Node,
        package: Option<&str>,
        module: &str,
    ) -> Result<Option<Offer>, String> {
        let mut failure = None;
        for dependency in &from.deferred {
            match self.find(from, std::slice::from_ref(dependency), package, module, 0) {
                Ok(None) => {}
                Err(cause) => {
                    failure = Some(failure.map_or(cause.clone(), |it| format!("{it}\n{cause}")))
                }
                found => return found,
            }
        }
        let is_declared = |name: &str| {
            from.dependencies
                .iter()
                .any(|it| it.package == name && it.library == name)
        };
        let local = self
            .catalogue
            .choices
            .local
            .iter()
            .map(|it| it.name.clone());
        let loaded = Vec::from_iter(self.nodes().values().filter_map(|it| it.package.clone()));
        let packages = local.filter_map(|name| self.catalogue.load(&name, &Range::default()).ok());
        for other in packages
            .chain(loaded)
            .filter(|it| package.is_none_or(|name| name == it.manifest.name))
        {
            let (name, release) = (&other.manifest.name, other.manifest.release());
            for library in other.components.iter().filter(|it| {
                other
                    .library(&it.name)
                    .is_some_and(|same| std::ptr::eq(*it, same))
            }) {
                let lists = |field| library.list(field).iter().any(|it| it == module);
                if lists("exposed-modules") && !is_declared(&library.name) {
                    let is_main = library.name == *name;
                    return Err(from.undeclared(&if is_main {
                        name.clone()
                    } else {
                        format!("{name}:{}", library.name)
                    }));
                } else if lists("other-modules") {
                    return Err(format!("it is a hidden module of the package `{release}`"));
                }
            }
        }
        failure.map_or(Ok(None), Err)
    }

    fn node_of(&self, unit: &Unit) -> Arc<Node> {
        self.nodes()[&unit.name].clone()
    }

    fn generator<'a>(&'a self, node: &'a Node) -> Generator<'a> {
        Generator {
            catalogue: &self.catalogue,
            component: &node.component,
            package: node.package.as_deref(),
        }
    }
}

fn needed(chain: &[String]) -> String {
    format!("it is needed through {}", chain.join(" -> "))
}

impl Offer {
    fn identity(&self) -> (Option<&str>, &str) {
        (self.unit.as_ref().map(|it| it.name.as_str()), &self.module)
    }
}

impl Node {
    fn version(&self) -> crate::version::Version {
        self.package
            .as_ref()
            .expect("only a script has none")
            .manifest
            .version
            .clone()
    }

    fn undeclared(&self, package: &str) -> String {
        let (place, is_hpack) = (
            &self.component.place,
            self.component.place.file.ends_with(".yaml"),
        );
        let field = if is_hpack {
            "dependencies"
        } else {
            "build-depends"
        };
        format!("it is in the package `{package}`; add `{package}` to `{field}` at {place}")
    }
}

impl lazyvm_haskell::Resolver for Resolver {
    fn provider(
        &self,
        from: &Unit,
        package: Option<&str>,
        module: &str,
        is_built_in: bool,
    ) -> Provider {
        match self.resolve(&self.node_of(from), package, module, is_built_in) {
            Ok(Some(Offer {
                unit: Some(unit),
                module,
                ..
            })) => Provider::Unit(unit, module),
            Ok(Some(offer)) if !is_built_in && offer.module == module => {
                Provider::Nobody(vec![format!(
                    "it is in `{}`, but not in lazyvm's built-in copy of that",
                    offer.package
                )])
            }
            Ok(Some(offer)) => Provider::Library(offer.module),
            Ok(None) => Provider::Nobody(Vec::new()),
            Err(cause) => Provider::Nobody(cause.lines().map(String::from).collect()),
        }
    }

    fn generate(&self, unit: &Unit, module: &str) -> Result<Option<Generated>, String> {
        self.generator(&self.node_of(unit)).module(unit, module)
    }

    fn filter(
        &self,
        unit: &Unit,
        command: &[&str],
        path: &Path,
        text: &str,
    ) -> Result<Vec<u8>, String> {
        self.generator(&self.node_of(unit))
            .filter(command, path, text)
    }

    fn known_modules(&self) -> Vec<String> {
        let pinned = snapshot::all()
            .iter()
            .filter(|it| !it.is_built_in())
            .flat_map(Release::modules);
        let nodes = self.nodes();
        pinned
            .map(String::from)
            .chain(nodes.values().flat_map(|it| it.exposed.clone()))
            .collect()
    }
}
