//! What a program shares with its host: the root's exports, and every `foreign import host`.

use lazyvm_fleet::{Def, Global, Program, Supply};
use lazyvm_interface::{Exceptions, Interface, Item, Shape};
use lazyvm_names::Sort;
use lazyvm_syntax::{GlobalName, Symbol};
use lazyvm_types::{Border, Entity, Imports};
use serde::{Deserialize, Serialize};

use crate::environment::Environment;
use crate::front::Front;
use crate::library::Library;
use crate::modules::Modules;

#[derive(Serialize, Deserialize)]
pub(crate) struct HostImport {
    pub variable: GlobalName,
    pub name: String,
    pub place: String,
}

/// A program that holds the interface, and the globals that must be linked with it.
pub(crate) struct Shared {
    pub program: Program,
    pub roots: Vec<String>,
    pub has_imports: bool,
}

impl Shared {
    /// None for a program that has neither exports nor imports.
    pub fn of(modules: &Modules, library: Library, has_exports: bool) -> Option<Shared> {
        if !has_exports && modules.fronts().all(|(_, it)| it.host_imports().is_empty()) {
            return None;
        }
        let root = (modules.root().filter(|_| has_exports)).and_then(|it| modules.interface(it));
        let exports = (root.map(|root| root.exports()).into_iter().flatten())
            .filter(|export| matches!(export.sort, Sort::Variable | Sort::Field | Sort::Method))
            .map(|it| (it.name, it.name.name.to_string(), it.name.to_string()));
        Some(Shared::exporting(modules, library, None, exports.collect()))
    }

    /// Each export is a variable, its name for the host, and its global. `added` is a compiled
    /// module that is not among `modules`.
    pub fn exporting(
        modules: &Modules,
        library: Library,
        added: Option<(Symbol, &Front)>,
        exports: Vec<(GlobalName, String, String)>,
    ) -> Shared {
        let imports = Vec::from_iter(modules.fronts().flat_map(|(_, it)| it.host_imports()));
        let interfaces = |home: Symbol| match added {
            Some((own, front)) if own == home => {
                Some(crate::interface::Interface::new(front.interface()))
            }
            _ => modules.interface(home).or(library.interface(home)),
        };
        let homes = Default::default();
        let environment = Environment::new(&interfaces, library, &homes);
        let is_library = |name: GlobalName| library.interface(name.module).is_some();
        let mut border = Border::new(&environment, &is_library);
        let mut item = |variable: GlobalName| {
            let ty = match environment.entity(variable)? {
                Entity::Variable(ty) | Entity::Method { ty, .. } => ty,
                Entity::Field { selector, .. } => selector?,
                _ => return None,
            };
            Some(Item {
                name: variable.name.to_string(),
                global: variable.to_string(),
                ty: border.add(&ty),
                place: String::new(),
            })
        };
        let exports = exports.into_iter().filter_map(|(variable, name, global)| {
            Some(Item {
                name,
                global,
                ..item(variable)?
            })
        });
        let exports = exports.collect();
        let imports = imports.into_iter().filter_map(|import| {
            Some(Item {
                global: lazyvm_lower::host_function(import.variable),
                name: import.name,
                place: import.place,
                ..item(import.variable)?
            })
        });
        let imports = imports.collect();
        Shared::new(Interface {
            exports,
            imports,
            ..border.interface
        })
    }

    pub fn new(mut interface: Interface) -> Shared {
        let [explain, make] = ["explainRaised", "hostFailure"].map(|it| format!("Lazyvm.Top.{it}"));
        let mut roots = vec![
            lazyvm_interface::GLOBAL.into(),
            explain.clone(),
            make.clone(),
        ];
        let is_usable = |item: &&Item| !matches!(interface[item.ty].shape, Shape::Constrained);
        roots.extend((interface.exports.iter().filter(is_usable)).map(|it| it.global.clone()));
        interface.exceptions = Some(Exceptions { explain, make });
        let (mut program, bytes) = (Program::default(), Def::Bytes(interface.encode().into()));
        program.add(Global::new(
            lazyvm_interface::GLOBAL,
            bytes,
            Supply::default(),
        ));
        Shared {
            program,
            roots,
            has_imports: !interface.imports.is_empty(),
        }
    }
}
