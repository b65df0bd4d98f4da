//! Says which package an import is of, or why it is of none.

use std::sync::Arc;

use lazyvm_haskell::{Provider, Unit};

use crate::cabal::{Dependency, Kind};
use crate::resolver::{Node, Reach, Resolver};
use crate::snapshot::{self, Release};
use crate::version::{MAX_NESTING, Range};

pub(crate) struct Imports<'r>(pub &'r Resolver);

/// A module, and the package that it was found in.
struct Offer {
    package: String,
    /// None for the library.
    unit: Option<Arc<Unit>>,
    module: String,
}

impl Offer {
    fn identity(&self) -> (Option<&str>, &str) {
        (self.unit.as_ref().map(|it| it.name.as_str()), &self.module)
    }
}

impl Imports<'_> {
    pub fn provider(
        &self,
        from: &Node,
        package: Option<&str>,
        module: &str,
        is_built_in: bool,
    ) -> Provider {
        match self.resolve(from, package, module, is_built_in) {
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
        match self.0.catalogue.release(package) {
            Some(release) if release.is_built_in() => {
                return Ok(release.exposes(module).then(|| offer(None)));
            }
            // Flags may change what it exposes.
            Some(_)
                if dependency.library != *package
                    || self.0.catalogue.choices.flags.contains_key(package) => {}
            Some(release) if !release.exposes(module) => return Ok(None),
            _ => {}
        }
        let node = self.0.library(dependency, &from.chain)?;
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
            let dependency = Dependency::on(owner.name, &from.component.place);
            return self.offer(from, &dependency, module, 0);
        }
        match owner {
            Some(owner) => Err(undeclared(from, owner.name)),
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
        let mut failures = Vec::new();
        for dependency in &from.deferred {
            match self.find(from, std::slice::from_ref(dependency), package, module, 0) {
                Ok(None) => {}
                Err(cause) => failures.push(cause),
                found => return found,
            }
        }
        let catalogue = &self.0.catalogue;
        let names = (from.dependencies.iter().map(|it| &it.package))
            .chain(catalogue.choices.local.iter().map(|it| &it.name))
            .filter(|name| package.is_none_or(|it| it == *name))
            .filter(|name| !catalogue.release(name).is_some_and(Release::is_built_in));
        for other in names.flat_map(|name| catalogue.load(name, &Range::default())) {
            let (name, release) = (&other.manifest.name, other.manifest.release());
            for library in other
                .components
                .iter()
                .filter(|it| it.kind == Kind::Library)
            {
                let lists = |field| library.list(field).iter().any(|it| it == module);
                let is_it = |it: &Dependency| it.package == *name && it.library == library.name;
                if lists("other-modules") {
                    return Err(format!("it is a hidden module of the package `{release}`"));
                }
                if lists("exposed-modules") && !from.dependencies.iter().any(is_it) {
                    return Err(match library.name == *name {
                        true => undeclared(from, name),
                        false => undeclared(from, &format!("{name}:{}", library.name)),
                    });
                }
            }
        }
        match failures.is_empty() {
            true => Ok(None),
            false => Err(failures.join("\n")),
        }
    }
}

fn undeclared(from: &Node, package: &str) -> String {
    let (place, is_hpack) = (
        &from.component.place,
        from.component.place.file.ends_with(".yaml"),
    );
    let field = if is_hpack {
        "dependencies"
    } else {
        "build-depends"
    };
    format!("it is in the package `{package}`; add `{package}` to `{field}` at {place}")
}
