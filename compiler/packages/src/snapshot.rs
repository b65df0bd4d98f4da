//! The snapshot: one version of each package that lazyvm knows, and the modules that it exposes.
//!
//! A line of `snapshot.tsv` has a name, a version, a hash, flags and modules. One of `built-in.tsv`
//! has a name and the modules that GHC's package of that name has. `need-ghc.txt` lists the packages
//! that are parts of GHC itself, or drive it.

use std::path::Path;
use std::sync::LazyLock;

use lazyvm_haskell::BUILT_IN_PACKAGES;

use crate::cabal::{Flags, Kind, Manifest};
use crate::project::flag_setting;
use crate::tree::Tree;
use crate::version::Version;

pub(crate) struct Release {
    pub name: &'static str,
    pub version: &'static str,
    /// Of all its files, or as `FOLDER/HASH` of those in one folder. Empty if it is built in.
    hash: &'static str,
    /// Those that do not have their defaults.
    flags: &'static str,
    modules: &'static str,
}

static RELEASES: LazyLock<Vec<Release>> = LazyLock::new(|| {
    let built_in = include_str!("../built-in.tsv").lines().map(|line| {
        let (name, modules) = line.split_once('\t').expect("it has two columns");
        let listed = BUILT_IN_PACKAGES.iter().find(|it| it.0 == name);
        [name, listed.expect("it has a version").1, "", "", modules]
    });
    let pinned = include_str!("../snapshot.tsv").lines().map(|line| {
        let mut cells = line.splitn(5, '\t');
        [(); 5].map(|()| cells.next().unwrap_or_default())
    });
    let release = |[name, version, hash, flags, modules]: [&'static str; 5]| Release {
        name,
        version,
        hash,
        flags,
        modules,
    };
    built_in.chain(pinned).map(release).collect()
});

/// The built-in packages come first.
pub(crate) fn all() -> &'static [Release] {
    &RELEASES
}

pub(crate) fn find(name: &str) -> Option<&'static Release> {
    all().iter().find(|it| it.name == name)
}

pub(crate) fn needs_ghc(name: &str) -> bool {
    include_str!("../need-ghc.txt").lines().any(|it| it == name)
}

/// The name and version of each package, and whether it is built in.
pub fn releases() -> impl Iterator<Item = (&'static str, &'static str, bool)> {
    all()
        .iter()
        .map(|it| (it.name, it.version, it.is_built_in()))
}

impl Release {
    pub fn is_built_in(&self) -> bool {
        self.hash.is_empty()
    }

    pub fn version(&self) -> Version {
        Version::parse(self.version).expect("it is valid")
    }

    pub fn flags(&self) -> Flags {
        self.flags.split_whitespace().map(flag_setting).collect()
    }

    pub fn modules(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.modules.split_ascii_whitespace()
    }

    pub fn exposes(&self, module: &str) -> bool {
        self.modules.contains(module) && self.modules().any(|it| it == module)
    }

    /// The folder that the hash covers, and the hash.
    pub fn hash(&self) -> (&'static Path, &'static str) {
        let (folder, hash) = self.hash.rsplit_once('/').unwrap_or(("", self.hash));
        (Path::new(folder), hash)
    }
}

/// The line of the snapshot for an archive. It keeps the flags and the hashed folder of the present one.
/// There is none for a package that is built in, or that needs GHC.
pub fn pin(archive: &Path) -> Result<Option<String>, String> {
    let failure = |cause| format!("error: {}: {cause}", archive.display());
    let tree = std::fs::read(archive).and_then(|bytes| Tree::of_archive(&bytes));
    let tree = tree.map_err(|cause| failure(cause.to_string()))?;
    let (path, text) = tree
        .description()
        .ok_or_else(|| failure("it has no .cabal file".into()))?;
    let manifest = Manifest::parse(path, &text)?;
    let present = find(&manifest.name);
    if present.is_some_and(Release::is_built_in) || needs_ghc(&manifest.name) {
        return Ok(None);
    }
    let flags = present.map(Release::flags).unwrap_or_default();
    let components = manifest.configure(&flags, &|name| find(name).map(Release::version))?;
    let mut modules = Vec::new();
    for library in components
        .iter()
        .filter(|it| it.kind == Kind::Library && it.name == manifest.name)
    {
        modules.extend(library.list("exposed-modules"));
        modules.extend(library.reexports().into_iter().map(|it| it.name));
    }
    modules.sort();
    modules.dedup();
    let folder = present.map_or(Path::new(""), |it| it.hash().0);
    let (hash, flags) = (
        folder.join(tree.hash(folder)),
        present.map_or("", |it| it.flags),
    );
    let (name, version) = (&manifest.name, &manifest.version);
    let (hash, modules) = (hash.display(), modules.join(" "));
    Ok(Some(format!(
        "{name}\t{version}\t{hash}\t{flags}\t{modules}"
    )))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_is_whole_and_no_name_comes_twice() {
        for release in all() {
            assert!(
                std::ptr::eq(find(release.name).unwrap(), release),
                "{}",
                release.name
            );
            assert_eq!(release.version().to_string(), release.version);
            assert!(release.is_built_in() || release.hash().1.len() == 64);
        }
        assert_eq!(
            all().iter().filter(|it| it.is_built_in()).count(),
            BUILT_IN_PACKAGES.len()
        );
    }
}
