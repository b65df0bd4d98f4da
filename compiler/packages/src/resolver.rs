//! Makes a unit of each component that a program reaches, with the dependencies that it has.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, Mutex};

use lazyvm_haskell::{BUILT_IN_PACKAGES, Generated, Provider, Unit};

use crate::cabal::{Component, Dependency, Mixin};
use crate::catalogue::{Catalogue, Origin, Package};
use crate::generate::Generator;
use crate::imports::Imports;
use crate::snapshot::{self, Release};
use crate::units;
use crate::version::{MAX_NESTING, Version};

pub(crate) struct Resolver {
    pub catalogue: Catalogue,
    /// The settings of the command's options.
    base: Unit,
    /// The packages of `--package`, on which the components that the command starts from depend.
    requested: Vec<String>,
    /// Whether the user's own packages, too, get one outside the snapshot only if an import needs it.
    pub defers_all: bool,
    /// By the names of their units.
    nodes: Mutex<HashMap<String, Arc<Node>>>,
}

/// A component, with what its imports can reach.
pub(crate) struct Node {
    pub unit: Arc<Unit>,
    /// A script has none.
    package: Option<Arc<Package>>,
    pub component: Component,
    pub exposed: Vec<String>,
    pub dependencies: Vec<Dependency>,
    /// Those that are not in the snapshot, of a package that is. They are looked for only if an
    /// import finds nothing else, since most supply what `base` has by now.
    pub deferred: Vec<Dependency>,
    pub mixins: Vec<Mixin>,
    pub reach: Reach,
    /// The units that led to it, from the user's, and then itself.
    pub chain: Vec<String>,
}

/// What may be imported without being declared.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reach {
    Base,
    BuiltIn,
    Snapshot,
}

impl Resolver {
    pub fn new(catalogue: Catalogue, base: Unit, requested: Vec<String>) -> Resolver {
        Resolver {
            catalogue,
            base,
            requested,
            defers_all: false,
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
        let special = package
            .manifest
            .special_build()
            .map(|need| (package.manifest.release(), need));
        if let Some((release, need)) = special.as_ref().filter(|_| !package.is_pinned) {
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
        // Some in the snapshot work without their special steps, so only an error mentions those.
        let skipped = special.map(|(release, need)| {
            format!("the package `{release}` needs {need}, which lazyvm lacks")
        });
        let is_foreign = unit.installed.is_some() || unit.c_refusal.is_some();
        let notes = Vec::from_iter(skipped.into_iter().chain(provenance.filter(|_| is_foreign)));
        unit.provenance = (!notes.is_empty()).then(|| notes.join("\nnote: "));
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
                .map(|name| Dependency::on(name, &component.place)),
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
                None if is_pinned || self.defers_all => {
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

    pub fn library(
        &self,
        dependency: &Dependency,
        needed_by: &[String],
    ) -> Result<Arc<Node>, String> {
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

impl Node {
    fn version(&self) -> Version {
        self.package
            .as_ref()
            .expect("only a script has none")
            .manifest
            .version
            .clone()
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
        Imports(self).provider(&self.node_of(from), package, module, is_built_in)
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
