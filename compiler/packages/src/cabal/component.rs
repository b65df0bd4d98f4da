//! A library, an executable or a test suite, once its conditions are decided.

use std::fmt;

use super::{Field, Place, split_commas, words};
use crate::version::{Cursor, Range, is_package_name};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Library,
    Executable,
    Test,
    Benchmark,
}

impl Kind {
    pub fn of_section(name: &str) -> Option<Kind> {
        match name {
            "library" => Some(Kind::Library),
            "executable" => Some(Kind::Executable),
            "test-suite" => Some(Kind::Test),
            "benchmark" => Some(Kind::Benchmark),
            _ => None,
        }
    }
}

/// As in Cabal's targets.
impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(["lib", "exe", "test", "bench"][*self as usize])
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Component {
    pub kind: Kind,
    /// The main library has the name of its package.
    pub name: String,
    pub place: Place,
    /// One name may come many times.
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug)]
pub(crate) struct Dependency {
    pub package: String,
    /// As [`Component::name`].
    pub library: String,
    pub range: Range,
    pub place: Place,
}

impl Dependency {
    /// On the main library of a package, at any version.
    pub fn on(package: &str, place: &Place) -> Dependency {
        Dependency {
            package: package.into(),
            library: package.into(),
            range: Range::default(),
            place: place.clone(),
        }
    }
}

/// An entry of `mixins`: which modules of a package are seen, and under what names.
#[derive(Clone, Debug)]
pub(crate) struct Mixin {
    pub package: String,
    is_hiding: bool,
    /// Each with its name in the package, and then its new one.
    modules: Vec<(String, String)>,
}

impl Mixin {
    /// The package's name for what is imported as `module`.
    pub fn original<'m>(&'m self, module: &'m str) -> Option<&'m str> {
        let entry = self.modules.iter().find(|it| it.1 == module);
        match self.is_hiding {
            true => entry.is_none().then_some(module),
            false => entry.map(|it| it.0.as_str()),
        }
    }
}

/// A module of a dependency that a library exposes as its own.
pub(crate) struct Reexport {
    pub package: Option<String>,
    pub original: String,
    pub name: String,
}

impl Component {
    /// The fields that have any of these names, which are parted by spaces.
    pub fn all(&self, names: &str) -> impl Iterator<Item = &Field> {
        (self.fields.iter()).filter(move |field| names.split(' ').any(|it| it == field.name))
    }

    pub fn list(&self, names: &str) -> Vec<String> {
        self.all(names)
            .flat_map(|it| words(&it.value, ","))
            .collect()
    }

    /// Commas mean nothing in these.
    pub fn options(&self, names: &str) -> Vec<String> {
        self.all(names)
            .flat_map(|it| words(&it.value, ""))
            .collect()
    }

    fn entries(&self, names: &str) -> impl Iterator<Item = (&str, &Place)> {
        (self.all(names)).flat_map(|it| split_commas(&it.value).map(|entry| (entry, &it.place)))
    }

    pub fn is_buildable(&self) -> bool {
        !(self.all("buildable")).any(|it| it.value.eq_ignore_ascii_case("false"))
    }

    /// Those that it has itself, exposed or not.
    pub fn modules(&self) -> Result<Vec<String>, String> {
        let is_part = |part: &str| {
            part.starts_with(char::is_uppercase)
                && part
                    .chars()
                    .all(|c| c.is_alphanumeric() || "_'".contains(c))
        };
        let mut modules = Vec::new();
        for field in self.all("exposed-modules other-modules") {
            for module in words(&field.value, ",") {
                if !module.split('.').all(is_part) {
                    return Err(
                        (field.place).error(format!("`{module}` is not the name of a module"))
                    );
                }
                modules.push(module);
            }
        }
        Ok(modules)
    }

    pub fn dependencies(&self) -> Result<Vec<Dependency>, String> {
        let mut all = Vec::new();
        for (entry, place) in self.entries("build-depends") {
            let mut cursor = Cursor(entry);
            let package = cursor.name();
            if !is_package_name(package) {
                return Err(place.error(format!("`{entry}` does not start with a package's name")));
            }
            let mut libraries = vec![package];
            if cursor.eat(":{") {
                libraries = split_commas(cursor.take_while(|c| c != '}')).collect();
                cursor.eat("}");
            } else if cursor.eat(":") {
                libraries = vec![cursor.name()];
            }
            let range = Range::parse(cursor.0);
            let range =
                range.map_err(|cause| place.error(format!("after `{package}`, {cause}")))?;
            all.extend(libraries.into_iter().map(|library| Dependency {
                package: package.into(),
                library: library.into(),
                range: range.clone(),
                place: place.clone(),
            }));
        }
        Ok(all)
    }

    /// The package that it says has this executable.
    pub fn package_of_tool(&self, tool: &str) -> Option<&str> {
        let mut entries = self.entries("build-tool-depends build-tools");
        entries.find_map(|(entry, _)| {
            let mut cursor = Cursor(entry);
            let package = cursor.name();
            let executable = if cursor.eat(":") {
                cursor.name()
            } else {
                package
            };
            (executable == tool && is_package_name(package)).then_some(package)
        })
    }

    pub fn reexports(&self) -> Vec<Reexport> {
        let reexport = |(entry, _): (&str, _)| {
            let (package, rest) = entry.split_once(':').unzip();
            let (original, name) = renaming(rest.unwrap_or(entry));
            Reexport {
                package: package.map(|it| it.trim().into()),
                original,
                name,
            }
        };
        self.entries("reexported-modules").map(reexport).collect()
    }

    pub fn mixins(&self) -> Vec<Mixin> {
        let mixin = |(entry, _)| {
            let mut cursor = Cursor(entry);
            let package = cursor.name().to_owned();
            if cursor.eat(":") {
                cursor.name();
            }
            let (says_hiding, has_list) = (cursor.eat("hiding"), cursor.eat("("));
            let list = cursor.take_while(|c| has_list && c != ')');
            Mixin {
                package,
                is_hiding: says_hiding || !has_list,
                modules: split_commas(list).map(renaming).collect(),
            }
        };
        self.entries("mixins").map(mixin).collect()
    }
}

/// Of `A as B`, or of `A` alone.
fn renaming(text: &str) -> (String, String) {
    let mut words = text.split_whitespace();
    let original = words.next().unwrap_or_default();
    (original.into(), words.last().unwrap_or(original).into())
}
