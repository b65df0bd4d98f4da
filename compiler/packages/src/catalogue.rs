//! Decides which version of each package a program has, and gets its source.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use lazyvm_cache::Key;
use lazyvm_haskell::Options;

use crate::Settings;
use crate::cabal::{Component, Dependency, Kind, Manifest};
use crate::project::Choices;
use crate::registry::Registry;
use crate::snapshot::{self, Release};
use crate::tree::{MAX_BYTES, Tree};
use crate::version::{Range, Version, split_release};

/// The tag in the store of what was downloaded with no hash to check.
const DOWNLOADED: &str = "downloaded";
const ARCHIVE: &str = ".tar.gz";

pub(crate) struct Package {
    pub manifest: Arc<Manifest>,
    pub components: Vec<Component>,
    pub origin: Origin,
    /// It has a name and version of the snapshot's, wherever it came from. What it says of its
    /// dependencies is then not checked, since Hackage revises that after release.
    pub is_pinned: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    /// A folder of the user's.
    Local,
    /// A folder whose path does not tell its contents.
    Installed,
    /// See Note [Sealed units].
    Sealed,
}

impl Package {
    pub fn library(&self, name: &str) -> Option<&Component> {
        self.components
            .iter()
            .find(|it| it.kind == Kind::Library && it.name == name)
    }
}

pub(crate) struct Catalogue {
    pub settings: Arc<Settings>,
    pub options: Options,
    pub choices: Choices,
    loaded: Mutex<HashMap<String, Result<Arc<Package>, String>>>,
}

impl Catalogue {
    pub fn new(settings: Arc<Settings>, options: &Options, choices: Choices) -> Catalogue {
        Catalogue {
            settings,
            options: options.clone(),
            choices,
            loaded: Mutex::default(),
        }
    }

    fn local(&self, name: &str) -> Option<&Arc<Manifest>> {
        self.choices.local.iter().find(|it| it.name == name)
    }

    /// The snapshot's entry, unless the user has chosen another source. A built-in package has no
    /// other version.
    pub fn release(&self, name: &str) -> Option<&'static Release> {
        let release = snapshot::find(name).filter(|_| self.local(name).is_none())?;
        let is_chosen = self
            .choices
            .versions
            .get(name)
            .is_none_or(|it| *it == release.version());
        (is_chosen || release.is_built_in()).then_some(release)
    }

    /// If it is known without fetching anything.
    pub fn version(&self, name: &str) -> Option<Version> {
        (self.local(name).map(|it| it.version.clone()))
            .or_else(|| self.release(name).map(Release::version))
            .or_else(|| self.choices.versions.get(name).cloned())
    }

    /// Takes a bound such as `== 1.2` as a choice, if that version is at hand.
    pub fn honour_exact(&mut self, bound: &Dependency) {
        if let Some(version) = bound.range.exact()
            && !self.choices.versions.contains_key(&bound.package)
            && self.versions_at_hand(&bound.package).contains(version)
            && snapshot::find(&bound.package).is_none_or(|it| !it.is_built_in())
        {
            self.choices
                .versions
                .insert(bound.package.clone(), version.clone());
        }
    }

    pub fn warn(&self, message: &str) {
        self.options
            .notify
            .iter()
            .for_each(|notify| notify(message));
    }

    /// Warns if a bound of the user's excludes the version that the program has.
    pub fn check_bound(&self, bound: &Dependency, version: &Version) {
        let Dependency {
            package,
            range,
            place,
            ..
        } = bound;
        if range.has(version) {
            return;
        }
        let example = range.exact().map_or("VERSION".into(), Version::to_string);
        let advice = match self.release(package) {
            Some(release) if release.is_built_in() => {
                "it is built in, so no other version can be chosen".into()
            }
            _ => format!(
                "to choose another, give `--package {package}-{example}`, or put \
                 `constraints: {package} =={example}` in cabal.project"
            ),
        };
        self.warn(&format!(
            "{place}: warning: this asks for `{package} {range}`, but lazyvm uses {package}-{version}\n  note: {advice}"
        ));
    }

    /// `range` guides the choice for a package whose version is not fixed.
    pub fn load(&self, name: &str, range: &Range) -> Result<Arc<Package>, String> {
        let mut loaded = self.loaded.lock().expect("nothing fails under the lock");
        let entry = loaded.entry(name.to_owned());
        entry
            .or_insert_with(|| self.configure(name, range).map(Arc::new))
            .clone()
    }

    fn configure(&self, name: &str, range: &Range) -> Result<Package, String> {
        let (manifest, origin) = match self.local(name) {
            Some(manifest) => (manifest.clone(), Origin::Local),
            None if snapshot::needs_ghc(name) => {
                return Err(format!(
                    "lazyvm cannot run the package `{name}`, which needs GHC itself"
                ));
            }
            None => {
                let version = self
                    .version(name)
                    .map_or_else(|| self.choose(name, range), Ok)?;
                let release = format!("{name}-{version}");
                let (folder, origin) = self.fetch(name, &release)?;
                let manifest = Manifest::in_folder(&folder, false)?;
                if manifest.release() != release {
                    return Err(format!(
                        "{} describes {}, not {release}",
                        manifest.path.display(),
                        manifest.release()
                    ));
                }
                (Arc::new(manifest), origin)
            }
        };
        let pinned = snapshot::find(name).filter(|it| it.version() == manifest.version);
        let mut flags = pinned.map(Release::flags).unwrap_or_default();
        for key in ["*", name] {
            flags.extend(self.choices.flags.get(key).cloned().unwrap_or_default());
        }
        Ok(Package {
            components: manifest.configure(&flags, &|name| self.version(name))?,
            manifest,
            origin,
            is_pinned: pinned.is_some(),
        })
    }

    /// Those in the folders of `LAZYVM_PACKAGES`, and those that have been downloaded.
    fn versions_at_hand(&self, name: &str) -> Vec<Version> {
        let entries = self
            .settings
            .folders
            .iter()
            .flat_map(fs::read_dir)
            .flatten()
            .flatten();
        let supplied = entries.filter_map(|it| it.file_name().into_string().ok());
        let stored = self
            .settings
            .store
            .entries()
            .into_iter()
            .filter(|it| it.1 == DOWNLOADED);
        let version = |file: String| {
            split_release(file.trim_end_matches(ARCHIVE))
                .filter(|it| it.0 == name)?
                .1
        };
        let unnumbered = self.unnumbered(name).map(|it| it.version);
        supplied
            .chain(stored.map(|it| it.0))
            .filter_map(version)
            .chain(unnumbered)
            .collect()
    }

    /// The supplied packages whose folders have only their names.
    fn unnumbered(&self, name: &str) -> impl Iterator<Item = Manifest> {
        (self.settings.folders.iter())
            .filter_map(move |it| Manifest::in_folder(&it.join(name), false).ok())
    }

    /// The newest version in the range: one at hand, or else one of the registry's.
    fn choose(&self, name: &str, range: &Range) -> Result<Version, String> {
        let newest =
            |versions: &[Version]| versions.iter().filter(|it| range.has(it)).max().cloned();
        let at_hand = self.versions_at_hand(name);
        let listed = || {
            let versions = self.registry()?.versions(name)?;
            newest(&versions).ok_or_else(|| format!("the registry has no version `{range}`"))
        };
        (newest(&at_hand)
            .or(range.exact().cloned())
            .map_or_else(listed, Ok))
        .or_else(|cause| at_hand.into_iter().max().ok_or(cause))
        .map_err(|cause| unavailable(name, &format!("{name}-VERSION"), &cause))
    }

    fn registry(&self) -> Result<Registry<'_>, String> {
        let url = self
            .settings
            .registry
            .as_deref()
            .ok_or("lazyvm is offline")?;
        Ok(Registry {
            url,
            options: &self.options,
        })
    }

    fn fetch(&self, name: &str, release: &str) -> Result<(PathBuf, Origin), String> {
        let (store, expected) = (&self.settings.store, self.release(name).map(Release::hash));
        let pinned_tag = expected.map(|it| &it.1[..32]);
        if let Some(folder) = pinned_tag.and_then(|tag| store.find(release, tag)) {
            return Ok((folder, Origin::Sealed));
        }
        let add = |source: &str, tag: &str, tree: std::io::Result<Tree>| {
            let refuse =
                |cause: String| format!("{source} is refused as the package `{release}`: {cause}");
            let tree = tree.map_err(|cause| refuse(damage(&cause)))?;
            if let Some((folder, expected)) = expected
                && let actual = tree.hash(folder)
                && actual != expected
            {
                return Err(refuse(format!(
                    "its files have the hash {actual}, but the snapshot has {expected}\n\
                     to use a copy that you have changed, give its folder, as `--package ./{release}`"
                )));
            }
            let (path, text) = tree
                .description()
                .ok_or_else(|| refuse("it has no .cabal file".into()))?;
            let described = Manifest::parse(&Path::new(release).join(path), &text)?.release();
            if described != release {
                return Err(refuse(format!("it holds {described}")));
            }
            let added = store.add(release, pinned_tag.unwrap_or(tag), &tree);
            added.map_err(|cause| format!("cannot store the package `{release}`: {cause}"))
        };
        let named = (self.settings.folders.iter())
            .flat_map(|it| [it.join(format!("{release}{ARCHIVE}")), it.join(release)]);
        let unnumbered = self.unnumbered(name).filter(|it| it.release() == release);
        let mut supplied = named.chain(unnumbered.map(|it| it.folder().to_owned()));
        if let Some(path) = supplied.find(|it| it.is_file() || it.is_dir()) {
            let source = path.display().to_string();
            let folder = match (path.is_dir(), expected) {
                (true, None) => return Ok((path, Origin::Installed)),
                (true, Some(_)) => add(&source, "", Tree::of_folder(&path))?,
                (false, _) => {
                    let bytes = read_archive(&path)
                        .map_err(|cause| format!("cannot read {source}: {cause}"))?;
                    let tag = Key::of_bytes(&bytes).to_string();
                    store
                        .find(release, &tag)
                        .map_or_else(|| add(&source, &tag, Tree::of_archive(&bytes)), Ok)?
                }
            };
            return Ok((folder, Origin::Sealed));
        }
        if let Some(folder) = store
            .find(release, DOWNLOADED)
            .filter(|_| expected.is_none())
        {
            return Ok((folder, Origin::Installed));
        }
        let bytes = self.registry().and_then(|it| it.archive(release));
        let bytes = bytes.map_err(|cause| unavailable(release, release, &cause))?;
        let folder = add("the download", DOWNLOADED, Tree::of_archive(&bytes))?;
        Ok((
            folder,
            expected.map_or(Origin::Installed, |_| Origin::Sealed),
        ))
    }
}

fn read_archive(path: &Path) -> std::io::Result<Vec<u8>> {
    match path.metadata()?.len() > MAX_BYTES {
        true => Err(std::io::Error::other(format!(
            "it is larger than the limit of {} MB",
            MAX_BYTES >> 20
        ))),
        false => fs::read(path),
    }
}

fn damage(cause: &std::io::Error) -> String {
    match cause.kind() {
        std::io::ErrorKind::UnexpectedEof => "it is cut short".into(),
        _ => cause.to_string(),
    }
}

fn unavailable(package: &str, release: &str, cause: &str) -> String {
    format!(
        "cannot get the package `{package}`: {cause}\n\
         to supply it, put {release}{ARCHIVE} in a folder, and name that in LAZYVM_PACKAGES"
    )
}
