//! What the user has chosen: local packages, versions and flags, as a `cabal.project` gives them.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lazyvm_haskell::Options;

use crate::cabal::condition::taken;
use crate::cabal::{
    Dependency, Field, Flags, Item, Manifest, Place, parse, read_text, split_commas, words,
};
use crate::version::{Cursor, MAX_NESTING, Range, Version, split_release};

pub(crate) const PROJECT_FILE: &str = "cabal.project";

#[derive(Default)]
pub(crate) struct Choices {
    /// The packages in folders of the user's.
    pub local: Vec<Arc<Manifest>>,
    pub versions: BTreeMap<String, Version>,
    pub flags: BTreeMap<String, Flags>,
    /// The constraints that do not name one version.
    pub bounds: Vec<Dependency>,
    pub warnings: Vec<String>,
}

/// Of `NAME`, `+NAME` or `-NAME`.
pub(crate) fn flag_setting(word: &str) -> (String, bool) {
    (
        word.trim_start_matches(['+', '-']).to_lowercase(),
        !word.starts_with('-'),
    )
}

/// Whether a value of `--package` is a path.
pub fn names_folder(text: &str) -> bool {
    text.contains('/') || text.starts_with('.')
}

/// So that messages say `src/A.hs`, and not `./src/A.hs`.
pub(crate) fn tidy(path: &Path) -> PathBuf {
    path.components()
        .filter(|it| *it != std::path::Component::CurDir)
        .collect()
}

fn is_same(a: &Path, b: &Path) -> bool {
    let real = |path| Path::new(".").join(path).canonicalize().ok();
    real(a) == real(b)
}

impl Choices {
    /// For the project in `folder`. A package there belongs to the nearest `cabal.project` above it,
    /// if that lists it.
    pub fn of_folder(folder: &Path, options: &Options) -> Result<Choices, String> {
        let mut choices = Choices::default();
        if folder.join(PROJECT_FILE).is_file() {
            choices.read_project(folder, options)?;
        } else {
            let depth = Path::new(".")
                .join(folder)
                .canonicalize()
                .map_or(0, |it| it.iter().count());
            let mut above =
                std::iter::successors(Some(folder.to_owned()), |it| Some(parent(it))).take(depth);
            let mut outer = Choices::default();
            if let Some(top) = above.find(|it| it.join(PROJECT_FILE).is_file())
                && outer.read_project(&top, options).is_ok()
                && outer.package_in(folder).is_some()
            {
                choices = outer;
            }
        }
        if choices.local.is_empty() || !Manifest::files_in(folder).is_empty() {
            choices.add_folder(folder, options)?;
        }
        Ok(choices)
    }

    pub fn package_in(&self, folder: &Path) -> Option<&Arc<Manifest>> {
        self.local.iter().find(|it| is_same(it.folder(), folder))
    }

    /// `path` is a package's folder, or its description. Yields its name.
    pub fn add_folder(&mut self, path: &Path, options: &Options) -> Result<String, String> {
        let path = tidy(path);
        if let Some(watch) = &options.watch {
            watch(&path.join(PROJECT_FILE));
            Manifest::files_in(&path)
                .iter()
                .for_each(|file| watch(file));
        }
        let manifest = match path.is_file() {
            true => Manifest::read(&path)?,
            false => Manifest::in_folder(&path, true)?,
        };
        let name = manifest.name.clone();
        match self.local.iter_mut().find(|it| it.name == name) {
            Some(other) if is_same(other.folder(), manifest.folder()) => {
                *other = Arc::new(manifest)
            }
            Some(other) => {
                let (one, other) = (manifest.path.display(), other.path.display());
                return Err(format!(
                    "error: both {one} and {other} describe a package `{name}`"
                ));
            }
            None => self.local.push(Arc::new(manifest)),
        }
        Ok(name)
    }

    /// Takes `NAME`, `NAME-VERSION` or a folder, and yields the package's name.
    pub fn add_package(
        &mut self,
        text: &str,
        from: &Path,
        options: &Options,
    ) -> Result<String, String> {
        if names_folder(text) {
            return self.add_folder(&from.join(text), options);
        }
        let wrong = || format!("error: `{text}` is not NAME, NAME-VERSION or the path of a folder");
        let (name, version) = split_release(text).ok_or_else(wrong)?;
        self.versions
            .extend(version.map(|version| (name.to_owned(), version)));
        Ok(name.to_owned())
    }

    fn read_project(&mut self, folder: &Path, options: &Options) -> Result<(), String> {
        let own = folder.join(PROJECT_FILE);
        let local = Some(own.with_added_extension("local")).filter(|it| it.is_file());
        [own]
            .into_iter()
            .chain(local)
            .try_for_each(|path| self.read_file(&path, folder, options, 0))
    }

    fn read_file(
        &mut self,
        path: &Path,
        folder: &Path,
        options: &Options,
        depth: usize,
    ) -> Result<(), String> {
        options.watch.iter().for_each(|watch| watch(path));
        let items = parse(&read_text(path)?, &Place::start_of(path))?;
        self.apply(&items, folder, options, depth)
    }

    /// Takes the contents of a `cabal.project` in `folder`.
    pub fn apply(
        &mut self,
        items: &[Item],
        folder: &Path,
        options: &Options,
        depth: usize,
    ) -> Result<(), String> {
        let mut own_flags = Flags::new();
        for item in taken(items, &Flags::new())? {
            match item {
                Item::Field(field) => match field.name.as_str() {
                    "packages" | "optional-packages" => self.add_listed(field, folder, options)?,
                    "constraints" => split_commas(&field.value)
                        .try_for_each(|it| self.constrain(it, &field.place))?,
                    "flags" => own_flags.extend(field.value.split_whitespace().map(flag_setting)),
                    "import" if field.value.contains("://") => self.ignore(field, "fetch a URL"),
                    "import" if depth >= MAX_NESTING => {
                        return Err(field.place.error("the imports form a cycle"));
                    }
                    "import" => {
                        self.read_file(&folder.join(&field.value), folder, options, depth + 1)?
                    }
                    _ => {}
                },
                Item::Section(heading, inner) if heading.name == "package" => {
                    let fields = inner
                        .iter()
                        .filter_map(Item::field)
                        .filter(|it| it.name == "flags");
                    let settings =
                        fields.flat_map(|it| it.value.split_whitespace().map(flag_setting));
                    self.flags
                        .entry(heading.value.clone())
                        .or_default()
                        .extend(settings);
                }
                Item::Section(heading, _) if heading.name == "source-repository-package" => {
                    self.ignore(heading, "fetch a repository");
                }
                Item::Section(..) => {}
            }
        }
        for manifest in self.local.iter().filter(|_| !own_flags.is_empty()) {
            self.flags
                .entry(manifest.name.clone())
                .or_default()
                .extend(own_flags.clone());
        }
        Ok(())
    }

    fn ignore(&mut self, field: &Field, deed: &str) {
        let place = &field.place;
        (self.warnings).push(format!("{place}: warning: lazyvm does not {deed}, so this is ignored; list a local copy instead"));
    }

    fn add_listed(
        &mut self,
        field: &Field,
        folder: &Path,
        options: &Options,
    ) -> Result<(), String> {
        for pattern in words(&field.value, ",") {
            let is_package = |path: &PathBuf| match path.extension() {
                Some(extension) if extension == "cabal" => path.is_file(),
                _ => !Manifest::files_in(path).is_empty(),
            };
            let mut paths = expand(folder, &pattern);
            paths.retain(is_package);
            if paths.is_empty() && field.name == "packages" {
                return Err(field
                    .place
                    .error(format!("there is no package at `{pattern}`")));
            }
            for path in paths {
                self.add_folder(&path, options)?;
            }
        }
        Ok(())
    }

    fn constrain(&mut self, constraint: &str, place: &Place) -> Result<(), String> {
        let mut cursor = Cursor(constraint.trim_start_matches("any."));
        let (package, rest) = (cursor.name().to_owned(), cursor.0.trim());
        // Others say how a package is installed, or are for the build of a `Setup`.
        if rest.starts_with(['+', '-']) {
            self.flags
                .entry(package)
                .or_default()
                .extend(rest.split_whitespace().map(flag_setting));
        } else if rest.starts_with(['<', '=', '>', '^', '(']) {
            let range = Range::parse(rest).map_err(|cause| place.error(cause))?;
            match range.exact() {
                Some(version) => _ = self.versions.insert(package, version.clone()),
                None => self.bounds.push(Dependency {
                    range,
                    ..Dependency::on(&package, place)
                }),
            }
        }
        Ok(())
    }
}

/// It stays relative if `folder` is.
fn parent(folder: &Path) -> PathBuf {
    match folder.file_name() {
        Some(_) if !folder.is_symlink() => folder.with_file_name(""),
        _ => folder.join(".."),
    }
}

/// The paths that match a pattern, in whose names `*` stands for any text.
fn expand(folder: &Path, pattern: &str) -> Vec<PathBuf> {
    let mut paths = vec![folder.to_owned()];
    for part in Path::new(pattern) {
        let text = part.to_string_lossy();
        let within = |path: PathBuf| match text.contains('*') {
            false => vec![path.join(part)],
            true => {
                let entries = fs::read_dir(Path::new(".").join(&path))
                    .into_iter()
                    .flatten()
                    .flatten();
                let names = entries
                    .map(|it| it.file_name())
                    .filter(|it| matches(&text, &it.to_string_lossy()));
                names.map(|name| path.join(name)).collect()
            }
        };
        paths = paths.into_iter().flat_map(within).collect();
    }
    paths.sort();
    paths
}

fn matches(pattern: &str, name: &str) -> bool {
    let mut pieces = pattern.split('*');
    let (first, last) = (
        pieces.next().unwrap_or_default(),
        pieces.next_back().unwrap_or_default(),
    );
    let middle = name
        .strip_prefix(first)
        .and_then(|it| it.strip_suffix(last));
    let rest = middle
        .and_then(|middle| pieces.try_fold(middle, |rest, piece| Some(rest.split_once(piece)?.1)));
    rest.is_some() && !name.starts_with('.')
}
