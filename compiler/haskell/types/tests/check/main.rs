//! Checks small modules against a small library, and looks at the types and errors that come out.

mod errors;
mod inference;
mod polyrec;
mod polyrec_random;
mod tagged;
mod tagged_random;

use lazyvm_names::{Exports, rename};
use lazyvm_syntax::{GlobalName, Namespace, ParseOptions, Symbol, parse};
use lazyvm_types::{Entity, Imports, Instance, Interface, check_module};
use std::rc::Rc;

#[derive(Default)]
struct Module {
    exports: Vec<lazyvm_names::Entity>,
    interface: Interface,
}

impl Exports for Module {
    fn export(
        &self,
        _: Symbol,
        namespace: Namespace,
        name: Symbol,
    ) -> Option<lazyvm_names::Entity> {
        let mut exports = self.exports.iter();
        exports
            .find(|entity| (entity.name.namespace, entity.name.name) == (namespace, name))
            .cloned()
    }

    fn exports(&self, _: Symbol) -> Vec<lazyvm_names::Entity> {
        self.exports.clone()
    }

    fn exporters(&self, _: Namespace, _: Symbol) -> Vec<Symbol> {
        Vec::new()
    }
}

impl Imports for Module {
    fn entity(&self, name: GlobalName) -> Option<Entity> {
        let mut entities = self.interface.entities.iter();
        entities
            .find(|(other, _)| *other == name)
            .map(|(_, entity)| entity.clone())
    }

    fn instances(&self, class: GlobalName, head: Option<GlobalName>) -> Vec<Rc<Instance>> {
        self.all_instances(class)
            .into_iter()
            .filter(|i| i.reference.head == head)
            .collect()
    }

    fn all_instances(&self, class: GlobalName) -> Vec<Rc<Instance>> {
        self.interface
            .instances
            .iter()
            .filter(|i| i.reference.class.name == class)
            .cloned()
            .collect()
    }
}

/// An error is `LINE:COLUMN: message`, then each note after a bar.
fn compile(source: &str, extensions: &str, library: &Module) -> Result<Module, Vec<String>> {
    let edition = lazyvm_syntax::Extensions::haskell2010();
    let mut options = ParseOptions {
        extensions: edition,
        ..ParseOptions::default()
    };
    for name in extensions.split_whitespace() {
        options.extensions.set_by_name(name).unwrap();
    }
    let parsed = parse("Test.hs", source.as_bytes(), options);
    let mut module = parsed.module.unwrap();
    let home = module.name.name;
    let renamed = rename(&mut module, home, library).unwrap();
    match check_module(&module, &renamed, &parsed.file, None, library, None) {
        Ok((_, interface)) => Ok(Module {
            exports: renamed.exports,
            interface,
        }),
        Err(errors) => Err(errors
            .into_iter()
            .map(|error| {
                let place = parsed.file.position(error.span);
                let notes: String = error.notes.iter().flat_map(|note| [" | ", note]).collect();
                format!("{}:{}: {}{notes}", place.line, place.column, error.message)
            })
            .collect()),
    }
}

/// Checks a module whose `Prelude` is the small library.
fn check(extensions: &str, source: &str) -> Result<Interface, Vec<String>> {
    let library = compile(include_str!("Base.hs"), "", &Module::default()).unwrap();
    compile(source, extensions, &library).map(|module| module.interface)
}
