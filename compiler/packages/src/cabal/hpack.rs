//! Reads a `package.yaml` as the Cabal file that hpack would make of it.

use std::path::{Path, PathBuf};

use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::{Yaml, YamlLoader};

use super::{Field, Item, Place, words};
use crate::version::MAX_NESTING;

/// Aliases can multiply a small file.
const MAX_NODES: usize = 100_000;

/// The keys whose values are lists of words, with their names in a Cabal file.
const LISTS: &[(&str, &str)] = &[
    ("source-dirs", "hs-source-dirs"),
    ("default-extensions", "default-extensions"),
    ("language", "default-language"),
    ("include-dirs", "include-dirs"),
    ("c-sources", "c-sources"),
    ("cxx-sources", "cxx-sources"),
    ("extra-libraries", "extra-libraries"),
    ("exposed-modules", "exposed-modules"),
    ("other-modules", "other-modules"),
    ("generated-exposed-modules", "exposed-modules"),
    ("generated-other-modules", "other-modules"),
];

/// The keys whose values are written as in a Cabal file, with what parts their entries there.
const VERBATIM: &[(&str, &str)] = &[
    ("ghc-options", " "),
    ("cpp-options", " "),
    ("reexported-modules", ","),
    ("buildable", ""),
];

const SOURCE_EXTENSIONS: [&str; 7] = ["hs", "lhs", "hsc", "chs", "x", "y", "ly"];

pub(super) fn convert(path: &Path, text: &str) -> Result<Vec<Item>, String> {
    let file = File {
        start: Place::start_of(path),
        folder: Path::new(".").join(path.parent().expect("it is a file")),
        text,
    };
    let top = file.load()?;
    let folder_name = || {
        Some(
            file.folder
                .canonicalize()
                .ok()?
                .file_name()?
                .to_str()?
                .to_owned(),
        )
    };
    let name = scalar(&top["name"])
        .or_else(folder_name)
        .unwrap_or_default();
    let version = scalar(&top["version"]).unwrap_or("0.0.0".into());
    let mut items = vec![
        file.field("name", "name", name.clone()),
        file.field("version", "version", version),
    ];
    for key in [
        "build-type",
        "data-dir",
        "synopsis",
        "copyright",
        "homepage",
    ] {
        items.extend(scalar(&top[key]).map(|value| file.field(key, key, value)));
    }
    if !top["custom-setup"].is_badvalue() {
        items.push(file.section("custom-setup", String::new(), Vec::new()));
    }
    for (flag, settings) in entries(&top["flags"]) {
        let field = |key: &str| Some(file.field(key, key, scalar(&settings[key])?));
        items.push(
            file.section(
                "flag",
                flag,
                ["default", "manual"]
                    .into_iter()
                    .filter_map(field)
                    .collect(),
            ),
        );
    }
    let single = |key: &str| Some((name.clone(), &top[key])).filter(|it| !it.1.is_badvalue());
    for (section, own, key) in [
        ("library", single("library"), "internal-libraries"),
        ("executable", single("executable"), "executables"),
        ("test-suite", None, "tests"),
        ("benchmark", None, "benchmarks"),
    ] {
        for (name, body) in own.into_iter().chain(entries(&top[key])) {
            let mut inner = vec![file.field("default-language", "language", "Haskell2010".into())];
            inner.extend(file.items(&top)?);
            inner.extend(file.items(body)?);
            inner.extend(file.unlisted_modules(section == "library", body, &inner));
            items.push(file.section(section, name, inner));
        }
    }
    Ok(items)
}

struct File<'t> {
    start: Place,
    folder: PathBuf,
    text: &'t str,
}

impl File<'_> {
    fn load(&self) -> Result<Yaml, String> {
        let failure = |cause: yaml_rust2::ScanError| {
            let (line, column) = (cause.marker().line(), cause.marker().col() + 1);
            Place {
                line,
                column,
                ..self.start.clone()
            }
            .error(cause.info())
        };
        // The loader recurses, and copies what an alias names.
        let (mut parser, mut nodes) = (Parser::new_from_str(self.text), 0);
        let (mut open, mut sizes) = (Vec::new(), std::collections::HashMap::new());
        loop {
            match parser.next_token().map_err(failure)?.0 {
                Event::StreamEnd => break,
                Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                    open.push((anchor, nodes))
                }
                Event::SequenceEnd | Event::MappingEnd => {
                    sizes.extend(open.pop().map(|(anchor, start)| (anchor, nodes - start)));
                }
                Event::Alias(anchor) => nodes += sizes.get(&anchor).unwrap_or(&0),
                _ => {}
            }
            nodes += 1;
            if nodes > MAX_NODES || open.len() > MAX_NESTING {
                let limits = format!("{MAX_NODES} values, or nests deeper than {MAX_NESTING}");
                return Err(self
                    .start
                    .error(format!("this file has more than {limits}")));
            }
        }
        let top = YamlLoader::load_from_str(self.text)
            .map_err(failure)?
            .into_iter()
            .next();
        let top = top.filter(Yaml::is_hash).map(merged);
        top.ok_or_else(|| self.start.error("expected fields, such as `name: example`"))
    }

    /// Values do not keep their places, so this is where the key first starts a line.
    fn place(&self, key: &str) -> Place {
        let has_key = |line: &str| {
            line.trim_start_matches([' ', '-'])
                .strip_prefix(key)
                .is_some_and(|it| it.starts_with(':'))
        };
        let line = self.text.lines().position(has_key).unwrap_or(0) + 1;
        Place {
            line,
            ..self.start.clone()
        }
    }

    fn field(&self, name: &str, key: &str, value: String) -> Item {
        let (name, place) = (name.into(), self.place(key));
        Item::Field(Field { name, value, place })
    }

    fn section(&self, name: &str, value: String, inner: Vec<Item>) -> Item {
        let (name, place) = (name.into(), self.place(&value));
        Item::Section(Field { name, value, place }, inner)
    }

    /// What the keys that any component may have stand for.
    fn items(&self, body: &Yaml) -> Result<Vec<Item>, String> {
        if !body["defaults"].is_badvalue() {
            let advice = "lazyvm does not read `defaults`; run hpack to make a .cabal file";
            return Err(self.place("defaults").error(advice));
        }
        let mut items = Vec::new();
        let mut add = |name, key, parts: Vec<String>, separator| {
            items.extend((!parts.is_empty()).then(|| self.field(name, key, parts.join(separator))));
        };
        for &(key, name) in LISTS {
            add(
                name,
                key,
                scalars(&body[key]).iter().map(|it| quoted(it)).collect(),
                " ",
            );
        }
        for &(key, separator) in VERBATIM {
            add(key, key, scalars(&body[key]), separator);
        }
        let (dependencies, mixins) = requirements(&body["dependencies"]);
        add("build-depends", "dependencies", dependencies, ",");
        add("mixins", "dependencies", mixins, ",");
        add(
            "build-tools",
            "build-tools",
            requirements(&body["build-tools"]).0,
            ",",
        );
        if let Some(main) = scalar(&body["main"]) {
            let (file, option) = main_file(&main);
            add("main-is", "main", vec![quoted(&file)], "");
            add("ghc-options", "main", Vec::from_iter(option), "");
        }
        for conditional in elements(&body["when"]) {
            let condition = scalar(&conditional["condition"]);
            let condition =
                condition.ok_or_else(|| self.place("when").error("`when` needs a `condition`"))?;
            let then = Some(&conditional["then"]).filter(|it| !it.is_badvalue());
            items.push(self.section("if", condition, self.items(then.unwrap_or(conditional))?));
            items.push(self.section("else", String::new(), self.items(&conditional["else"])?));
        }
        Ok(items)
    }

    /// The modules in the source folders that no field names, as the field that they belong to.
    fn unlisted_modules(&self, is_library: bool, body: &Yaml, items: &[Item]) -> Option<Item> {
        let lacks = |key: &str| body[key].is_badvalue();
        let name = match is_library && lacks("exposed-modules") {
            true => "exposed-modules",
            false => Some("other-modules").filter(|key| lacks(key))?,
        };
        let mut named = Vec::new();
        names_in(items, &mut named);
        let folders = items
            .iter()
            .filter_map(Item::field)
            .filter(|it| it.name == "hs-source-dirs");
        let mut modules = Vec::new();
        for folder in folders.flat_map(|it| words(&it.value, "")) {
            modules_below(&self.folder.join(folder), "", &mut modules);
        }
        modules.retain(|it| !named.contains(it) && it != "Setup" && it != "Main");
        modules.sort();
        Some(self.field(name, "source-dirs", modules.join(" ")))
    }
}

/// Adds the modules that fields name, under any condition.
fn names_in(items: &[Item], named: &mut Vec<String>) {
    for item in items {
        match item {
            Item::Field(it) if it.name.ends_with("-modules") => named.extend(words(&it.value, ",")),
            Item::Field(it) if it.name == "main-is" => {
                let module = |file: &String| {
                    Path::new(file)
                        .with_extension("")
                        .to_string_lossy()
                        .replace('/', ".")
                };
                named.extend(words(&it.value, "").iter().map(module));
            }
            Item::Field(_) => {}
            Item::Section(_, inner) => names_in(inner, named),
        }
    }
}

fn modules_below(folder: &Path, prefix: &str, modules: &mut Vec<String>) {
    for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
        let (path, name) = (
            entry.path(),
            entry.file_name().to_string_lossy().into_owned(),
        );
        let (stem, extension) = name.split_once('.').unwrap_or((&name, ""));
        if !stem.starts_with(char::is_uppercase)
            || !stem
                .chars()
                .all(|c| c.is_alphanumeric() || "_'".contains(c))
        {
            continue;
        }
        if SOURCE_EXTENSIONS.contains(&extension) {
            modules.push(format!("{prefix}{stem}"));
        } else if extension.is_empty() && entry.file_type().is_ok_and(|it| it.is_dir()) {
            modules_below(&path, &format!("{prefix}{stem}."), modules);
        }
    }
}

/// `main` is a file, a module or a function. The last two also need an option.
fn main_file(main: &str) -> (String, Option<String>) {
    let (stem, last) = main.rsplit_once('.').unwrap_or((main, ""));
    if SOURCE_EXTENSIONS.contains(&last) {
        return (main.into(), None);
    }
    let module = if last.starts_with(char::is_lowercase) {
        stem
    } else {
        main
    };
    (
        format!("{}.hs", module.replace('.', "/")),
        Some(format!("-main-is {main}")),
    )
}

/// The entries of `build-depends` and of `mixins`, from any of hpack's ways to list packages.
fn requirements(value: &Yaml) -> (Vec<String>, Vec<String>) {
    let mut pairs = entries(value);
    for element in elements(value).iter().filter(|_| !value.is_hash()) {
        pairs.extend(scalar(element).map(|name| (name, &Yaml::Null)));
        pairs.extend(scalar(&element["name"]).map(|name| (name, element)));
    }
    let (mut dependencies, mut mixins) = (Vec::new(), Vec::new());
    for (name, details) in pairs {
        let range = scalar(details)
            .or_else(|| scalar(&details["version"]))
            .unwrap_or_default();
        let operator = if range.starts_with(|c: char| c.is_ascii_digit()) {
            "=="
        } else {
            ""
        };
        dependencies.push(format!("{name} {operator}{range}"));
        mixins.extend(
            scalars(&details["mixin"])
                .iter()
                .map(|it| format!("{name} {it}")),
        );
    }
    (dependencies, mixins)
}

/// With each key `<<` replaced by the entries that it names.
fn merged(value: Yaml) -> Yaml {
    match value {
        Yaml::Array(elements) => Yaml::Array(elements.into_iter().map(merged).collect()),
        Yaml::Hash(mut own) => {
            let bases = own
                .remove(&Yaml::String("<<".into()))
                .map_or(Yaml::Null, merged);
            let inherited = elements(&bases)
                .iter()
                .rev()
                .filter_map(Yaml::as_hash)
                .flat_map(Clone::clone);
            Yaml::Hash(
                inherited
                    .chain(own.into_iter().map(|(key, it)| (key, merged(it))))
                    .collect(),
            )
        }
        other => other,
    }
}

fn quoted(word: &str) -> String {
    format!("\"{}\"", word.replace('\\', "\\\\").replace('"', "\\\""))
}

fn scalar(value: &Yaml) -> Option<String> {
    match value {
        Yaml::String(text) | Yaml::Real(text) => Some(text.clone()),
        Yaml::Integer(number) => Some(number.to_string()),
        Yaml::Boolean(truth) => Some(truth.to_string()),
        _ => None,
    }
}

/// A single value may stand for a list of one.
fn elements(value: &Yaml) -> &[Yaml] {
    match value {
        Yaml::Array(elements) => elements,
        Yaml::BadValue | Yaml::Null => &[],
        single => std::slice::from_ref(single),
    }
}

fn scalars(value: &Yaml) -> Vec<String> {
    elements(value).iter().filter_map(scalar).collect()
}

fn entries(value: &Yaml) -> Vec<(String, &Yaml)> {
    let entries = value.as_hash().into_iter().flatten();
    entries
        .filter_map(|(key, value)| Some((scalar(key)?, value)))
        .collect()
}
