//! Where Template Haskell says that an entity is declared.
//!
//! The everyday entities of the library have the packages and modules that they have in GHC. Each
//! line of `origins.txt` is one of our modules, a package and a module of GHC's, and the names that
//! moved from one to the other. That of a type starts with `'`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::known::{self, module};
use crate::{GlobalName, Namespace, Symbol, split_package};

/// The parts of the Template Haskell name of a top-level entity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OriginalName<'a> {
    pub package: &'a str,
    pub module: &'a str,
    pub name: &'a str,
}

/// Our module, the namespace and the name, with the origin that they have.
type Moved = FxHashMap<(&'static str, Namespace, &'static str), OriginalName<'static>>;

static MOVED: LazyLock<Moved> = LazyLock::new(|| {
    let mut moved = Moved::default();
    for line in include_str!("origins.txt").lines() {
        let mut words = line.split(' ');
        let [home, package, module] =
            [(); 3].map(|()| words.next().expect("a line starts with these"));
        for word in words {
            let (namespace, name) = match word.strip_prefix('\'') {
                Some(name) => (Namespace::Type, name),
                None => (Namespace::Value, word),
            };
            moved.insert(
                (home, namespace, name),
                OriginalName {
                    package,
                    module,
                    name,
                },
            );
        }
    }
    moved
});

const SYNTAX: &str = "Language.Haskell.TH.Syntax";

impl OriginalName<'static> {
    pub fn of(entity: GlobalName) -> OriginalName<'static> {
        let (home, name) = (entity.module.as_str(), known::field_label(entity.name));
        let (package, module) = match split_package(home) {
            _ if let Some(origin) = OriginalName::moved(entity) => return origin,
            (Some(package), module) => (package, module),
            _ if known::tuple_arity(entity).is_some() => ("ghc-prim", "GHC.Tuple.Prim"),
            _ if entity.module == module::PRIM && name.starts_with("(#") => {
                ("ghc-prim", "GHC.Prim")
            }
            _ if entity.module == module::PRIM => ("ghc-prim", "GHC.Types"),
            _ if home.starts_with("Lazyvm.Template.") => ("template-haskell", SYNTAX),
            _ if home.starts_with("Lazyvm.") => ("base", home),
            _ => ("main", home),
        };
        let name = if entity == known::LIST { "List" } else { name };
        OriginalName {
            package,
            module,
            name,
        }
    }

    /// That of an everyday entity of the library.
    pub fn moved(entity: GlobalName) -> Option<OriginalName<'static>> {
        MOVED
            .get(&(
                entity.module.as_str(),
                entity.namespace,
                entity.name.as_str(),
            ))
            .copied()
    }

    /// The function of `Lazyvm.Template.Quote` that makes the name of `entity` from its origin.
    pub fn maker(entity: GlobalName) -> &'static str {
        match entity.namespace {
            Namespace::Type => "typeName",
            Namespace::Value if entity.name.is_constructor() => "constructorName",
            Namespace::Value => "variableName",
        }
    }
}

impl OriginalName<'_> {
    /// The homes of the modules that may declare or export it, likeliest first.
    pub fn homes(self, namespace: Namespace) -> impl Iterator<Item = Symbol> {
        static HOMES: LazyLock<FxHashMap<(Namespace, OriginalName), &str>> = LazyLock::new(|| {
            (MOVED.iter().map(|(key, &origin)| ((key.1, origin), key.0))).collect()
        });
        let homes: &FxHashMap<(Namespace, OriginalName), &str> = &HOMES;
        let moved = homes
            .get(&(namespace, self))
            .map(|home| Symbol::intern(home));
        let packaged = format!("{}:{}", self.package, self.module);
        moved
            .into_iter()
            .chain([&packaged, self.module].map(Symbol::intern))
    }
}
