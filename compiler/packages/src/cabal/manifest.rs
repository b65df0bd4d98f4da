//! A package's description, and the choice of its flags.
//!
//! Note [Automatic flags]
//! Cabal's solver flips a flag that is not `manual` when that lets the bounds be met, and packages
//! use this to adapt to their dependencies. Our versions are fixed, so each such flag is flipped
//! in turn, and stays so if fewer bounds are then missed.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::condition::taken;
use super::{Component, Field, Item, Kind, Place, hpack, parse, read_text, words};
use crate::version::{Version, is_package_name};

/// By their names, in lower case.
pub(crate) type Flags = BTreeMap<String, bool>;

const HPACK: &str = "package.yaml";

/// Common stanzas can import each other, and so multiply.
const MAX_FIELDS: usize = 10_000;

pub(crate) struct Manifest {
    pub name: String,
    pub version: Version,
    /// The file that it was read from.
    pub path: PathBuf,
    items: Vec<Item>,
}

impl Manifest {
    /// The files in `folder` that describe a package.
    pub fn files_in(folder: &Path) -> Vec<PathBuf> {
        let entries = fs::read_dir(Path::new(".").join(folder))
            .into_iter()
            .flatten()
            .flatten();
        let paths = entries.map(|entry| folder.join(entry.file_name()));
        let is_description = |path: &PathBuf| {
            (path.extension().is_some_and(|it| it == "cabal") || path.ends_with(HPACK))
                && path.is_file()
        };
        let mut paths = Vec::from_iter(paths.filter(is_description));
        paths.sort();
        paths
    }

    /// The `.cabal` file counts, unless hpack made it from a `package.yaml` that has changed since.
    pub fn in_folder(folder: &Path, is_users: bool) -> Result<Manifest, String> {
        let (yaml, cabal): (Vec<_>, Vec<_>) =
            (Manifest::files_in(folder).into_iter()).partition(|it| it.ends_with(HPACK));
        let time = |path: &Path| path.metadata().and_then(|it| it.modified()).ok();
        let is_stale = |cabal: &Path, yaml: &Path| {
            is_users
                && time(cabal) < time(yaml)
                && read_text(cabal).is_ok_and(|it| it.contains("generated from package.yaml"))
        };
        let folder = Path::new(".").join(folder);
        match (&cabal[..], &yaml[..]) {
            ([cabal], [yaml]) if is_stale(cabal, yaml) => Manifest::read(yaml),
            ([path], _) | ([], [path]) => Manifest::read(path),
            ([], _) => Err(format!(
                "error: {} has no .cabal file and no {HPACK}",
                folder.display()
            )),
            _ => Err(format!(
                "error: {} has more than one .cabal file",
                folder.display()
            )),
        }
    }

    pub fn read(path: &Path) -> Result<Manifest, String> {
        Manifest::parse(path, &read_text(path)?)
    }

    pub fn parse(path: &Path, text: &str) -> Result<Manifest, String> {
        let start = Place::start_of(path);
        let items = match path.ends_with(HPACK) {
            true => hpack::convert(path, text)?,
            false => parse(text, &start)?,
        };
        let required = |name| {
            find(&items, name).ok_or_else(|| start.error(format!("there is no field `{name}`")))
        };
        let (name, version) = (required("name")?, required("version")?);
        if !is_package_name(&name.value) {
            return Err(
                (name.place).error(format!("`{}` is not the name of a package", name.value))
            );
        }
        let wrong = || (version.place).error(format!("`{}` is not a version", version.value));
        Ok(Manifest {
            name: name.value.clone(),
            version: Version::parse(&version.value).ok_or_else(wrong)?,
            path: path.to_owned(),
            items,
        })
    }

    /// `NAME-VERSION`.
    pub fn release(&self) -> String {
        format!("{}-{}", self.name, self.version)
    }

    /// It is empty for the working directory.
    pub fn folder(&self) -> &Path {
        self.path.parent().expect("it is a file")
    }

    pub fn data_folder(&self) -> PathBuf {
        let given = find(&self.items, "data-dir").and_then(|it| words(&it.value, "").pop());
        self.folder().join(given.as_deref().unwrap_or("."))
    }

    pub fn field(&self, name: &str) -> Option<&Field> {
        find(&self.items, name)
    }

    /// What it needs besides the steps that Cabal takes for every package.
    pub fn special_build(&self) -> Option<&'static str> {
        let given = self.field("build-type").map(|it| it.value.to_lowercase());
        match given.as_deref() {
            Some("custom") => Some("a custom `Setup`"),
            None if self.sections("custom-setup").next().is_some() => Some("a custom `Setup`"),
            Some("configure") => Some("a `configure` script and a C compiler"),
            Some("make" | "hooks") => Some("a `Setup` of its own"),
            _ => None,
        }
    }

    fn sections<'m>(&'m self, name: &'m str) -> impl Iterator<Item = (&'m Field, &'m [Item])> {
        self.items.iter().filter_map(move |item| match item {
            Item::Section(heading, inner) if heading.name == name => Some((heading, &inner[..])),
            _ => None,
        })
    }

    pub fn has_flag(&self, name: &str) -> bool {
        self.sections("flag")
            .any(|it| it.0.value.eq_ignore_ascii_case(name))
    }

    /// Its components that can be built. `version_of` gives the versions that are already fixed. See
    /// Note [Automatic flags].
    pub fn configure(
        &self,
        chosen: &Flags,
        version_of: &dyn Fn(&str) -> Option<Version>,
    ) -> Result<Vec<Component>, String> {
        let (mut flags, mut automatic) = (Flags::new(), Vec::new());
        for (heading, inner) in self.sections("flag") {
            let name = heading.value.to_lowercase();
            let says = |field, value| {
                find(inner, field).is_some_and(|it| it.value.to_lowercase().starts_with(value))
            };
            if !says("manual", "true") && !chosen.contains_key(&name) {
                automatic.push(name.clone());
            }
            let value = chosen.get(&name).copied();
            flags.insert(name, value.unwrap_or(!says("default", "false")));
        }
        let misses = |components: &[Component]| {
            let built = components
                .iter()
                .filter(|it| matches!(it.kind, Kind::Library | Kind::Executable));
            let dependencies = built.flat_map(Component::dependencies).flatten();
            dependencies
                .filter(|it| version_of(&it.package).is_some_and(|version| !it.range.has(&version)))
                .count()
        };
        let mut best = self.components(&flags)?;
        let mut fewest = if automatic.is_empty() {
            0
        } else {
            misses(&best)
        };
        for name in automatic {
            if fewest == 0 {
                break;
            }
            let mut flipped = flags.clone();
            flipped.insert(name.clone(), !flags[&name]);
            let components = self.components(&flipped)?;
            let count = misses(&components);
            if count < fewest && components.len() >= best.len() {
                (flags, best, fewest) = (flipped, components, count);
            }
        }
        Ok(best)
    }

    fn components(&self, flags: &Flags) -> Result<Vec<Component>, String> {
        let top = || self.items.iter().filter_map(Item::field);
        // Before there were sections, a file had the fields of a library at its top.
        let mut components = Vec::from_iter(self.field("exposed-modules").map(|field| Component {
            kind: Kind::Library,
            name: self.name.clone(),
            place: field.place.clone(),
            fields: top().cloned().collect(),
        }));
        let mut commons = BTreeMap::<&str, Vec<Field>>::new();
        for item in &self.items {
            let Item::Section(heading, inner) = item else {
                continue;
            };
            let kind = Kind::of_section(&heading.name);
            if kind.is_none() && heading.name != "common" {
                continue;
            }
            let fields = fields_of(inner, flags, &commons)?;
            let Some(kind) = kind else {
                commons.insert(&heading.value, fields);
                continue;
            };
            let name = match (kind, heading.value.as_str()) {
                (Kind::Library, "") => self.name.as_str(),
                (_, "") => return Err(heading.place.error("this section needs a name")),
                (_, name) => name,
            };
            let shared = top().filter(|it| it.name == "build-depends").cloned();
            components.push(Component {
                kind,
                name: name.to_owned(),
                place: heading.place.clone(),
                fields: shared.chain(fields).collect(),
            });
        }
        components.retain(Component::is_buildable);
        Ok(components)
    }
}

impl Component {
    /// A script's header, as the executable that it describes.
    pub fn of_script(items: &[Item], place: Place) -> Result<Component, String> {
        Ok(Component {
            kind: Kind::Executable,
            name: String::new(),
            place,
            fields: fields_of(items, &Flags::new(), &BTreeMap::new())?,
        })
    }
}

fn fields_of(
    items: &[Item],
    flags: &Flags,
    commons: &BTreeMap<&str, Vec<Field>>,
) -> Result<Vec<Field>, String> {
    let mut fields = Vec::new();
    for item in taken(items, flags)? {
        match item {
            Item::Field(field) if field.name == "import" => {
                for name in words(&field.value, ",") {
                    let unknown = || {
                        (field.place).error(format!("no common stanza `{name}` comes before this"))
                    };
                    fields.extend_from_slice(commons.get(&*name).ok_or_else(unknown)?);
                    if fields.len() > MAX_FIELDS {
                        return Err((field.place)
                            .error(format!("this imports more than {MAX_FIELDS} fields")));
                    }
                }
            }
            Item::Field(field) => fields.push(field.clone()),
            Item::Section(heading, _) => {
                return Err((heading.place).error(format!("expected `:` after `{}`", heading.name)));
            }
        }
    }
    Ok(fields)
}

fn find<'i>(items: &'i [Item], name: &str) -> Option<&'i Field> {
    items
        .iter()
        .filter_map(Item::field)
        .find(|it| it.name == name)
}
