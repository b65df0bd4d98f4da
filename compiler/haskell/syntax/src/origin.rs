//! Where Template Haskell says that an entity is declared.

use crate::{GlobalName, Namespace, known, split_package};

/// The parts of the Template Haskell name of a top-level entity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    pub package: &'static str,
    pub module: &'static str,
    pub name: &'static str,
}

impl Origin {
    pub fn of(entity: GlobalName) -> Origin {
        let (package, module) = split_package(entity.module.as_str());
        let package = package.unwrap_or(if module.starts_with("Lazyvm.") {
            "base"
        } else {
            "main"
        });
        Origin {
            package,
            module,
            name: known::field_label(entity.name),
        }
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
