//! The other modules, as the renamer and the type checker of one module see them.
//!
//! Invariant: what a module sees does not depend on the order in which others finish.

use std::cell::OnceCell;
use std::rc::Rc;

use lazyvm_names::Sort;
use lazyvm_syntax::{GlobalName, Namespace, Symbol, known};
use lazyvm_types::Instance;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::interface::Interface;
use crate::library::Library;

/// The interface of a module that is compiled or in the library, by its home.
pub(crate) type Interfaces<'a> = dyn Fn(Symbol) -> Option<Interface<'a>> + 'a;

pub(crate) struct Environment<'e, 'a> {
    interfaces: &'e Interfaces<'a>,
    library: Library<'a>,
    /// The home of each imported module.
    homes: &'e FxHashMap<Symbol, Symbol>,
    /// The homes of the imports, in order. `Prelude` counts once it is in the library, since
    /// literals and derived code need its instances.
    pub imports: Vec<Symbol>,
    /// See Note [Finding instances].
    pub orphan_modules: Vec<Symbol>,
    reached: OnceCell<Vec<Symbol>>,
}

fn sorted(modules: impl Iterator<Item = Symbol>) -> Vec<Symbol> {
    let mut modules = Vec::from_iter(modules.collect::<FxHashSet<_>>());
    modules.sort_by_cached_key(|module| module.as_str());
    modules
}

impl<'e, 'a> Environment<'e, 'a> {
    pub fn new(
        interfaces: &'e Interfaces<'a>,
        library: Library<'a>,
        homes: &'e FxHashMap<Symbol, Symbol>,
    ) -> Self {
        let prelude =
            Some(known::sym::PRELUDE).filter(|&prelude| library.interface(prelude).is_some());
        let imports = sorted(homes.values().copied().chain(prelude));
        let orphan_modules = sorted(
            imports
                .iter()
                .filter_map(|&home| interfaces(home))
                .flat_map(|it| it.orphan_modules()),
        );
        Environment {
            interfaces,
            library,
            homes,
            imports,
            orphan_modules,
            reached: OnceCell::new(),
        }
    }

    /// The number of parameters of a Fleet global of module `home`, if it is a function.
    pub fn arity(&self, home: Symbol, global: &str) -> Option<usize> {
        self.visible(home)?.arity(global)
    }

    pub fn has_module(&self, home: Symbol) -> bool {
        self.visible(home).is_some()
    }

    /// Of every class.
    pub fn every_instance(&self) -> Vec<Rc<Instance>> {
        let interfaces = self
            .reached()
            .iter()
            .filter_map(|&it| (self.interfaces)(it));
        interfaces.flat_map(Interface::every_instance).collect()
    }

    /// The homes of all modules that the imports reach, in order.
    fn reached(&self) -> &[Symbol] {
        self.reached.get_or_init(|| {
            let mut pending = self.imports.clone();
            let mut seen: FxHashSet<Symbol> = pending.iter().copied().collect();
            while let Some(module) = pending.pop() {
                let imports = (self.interfaces)(module)
                    .map(Interface::imports)
                    .unwrap_or_default();
                pending.extend(imports.into_iter().filter(|&import| seen.insert(import)));
            }
            sorted(seen.into_iter())
        })
    }

    /// The compiler names entities of `Lazyvm` modules unasked. While the library is being
    /// compiled those may be half-way there, so they are visible only through imports.
    fn visible(&self, home: Symbol) -> Option<Interface<'a>> {
        self.library.interface(home).or_else(|| {
            let hidden = is_internal(home) && !self.reached().contains(&home);
            (self.interfaces)(home).filter(|_| !hidden)
        })
    }

    fn named(&self, module: Symbol) -> Option<Interface<'a>> {
        self.homes.get(&module).map_or_else(
            || self.library.interface(module),
            |&home| (self.interfaces)(home),
        )
    }
}

/// Whether a library module is meant for programs to import.
pub(crate) fn is_public(module: Symbol) -> bool {
    !is_internal(module) || module == known::module::CODE
}

fn is_internal(module: Symbol) -> bool {
    module.as_str().starts_with("Lazyvm.")
}

impl lazyvm_names::Exports for Environment<'_, '_> {
    fn export(
        &self,
        module: Symbol,
        namespace: Namespace,
        name: Symbol,
    ) -> Option<lazyvm_names::Entity> {
        self.named(module)?.export(namespace, name)
    }

    fn exports(&self, module: Symbol) -> Vec<lazyvm_names::Entity> {
        self.named(module)
            .map(Interface::exports)
            .unwrap_or_default()
    }

    fn declared(
        &self,
        home: Symbol,
        namespace: Namespace,
        name: Symbol,
    ) -> Option<lazyvm_names::Entity> {
        use lazyvm_types::Entity as Typed;
        let (interface, global) = (
            self.visible(home)?,
            GlobalName {
                module: home,
                namespace,
                name,
            },
        );
        let exported = interface.export(namespace, name);
        let Some(typed) = interface
            .entity(global)
            .filter(|_| exported.as_ref().is_none_or(|it| it.name != global))
        else {
            return exported;
        };
        let (sort, parent, fields) = match typed {
            Typed::Variable(_) => (Sort::Variable, None, Vec::new()),
            Typed::Method { class, .. } => (Sort::Method, Some(class), Vec::new()),
            Typed::Field { data, .. } => (Sort::Field, Some(data), Vec::new()),
            Typed::Constructor(it) => (
                Sort::Constructor,
                None,
                it.core.fields.iter().filter_map(|it| it.label).collect(),
            ),
            Typed::PatternSynonym(it) => (
                Sort::PatternSynonym,
                None,
                it.fields.iter().map(|it| it.name).collect(),
            ),
            Typed::Class(_) => (Sort::Class, None, Vec::new()),
            _ => (Sort::Type, None, Vec::new()),
        };
        Some(lazyvm_names::Entity {
            parent,
            fields,
            ..lazyvm_names::Entity::new(global, sort)
        })
    }

    fn exporters(&self, namespace: Namespace, name: Symbol) -> Vec<Symbol> {
        let rank = |module: Symbol| {
            let home = self.export(module, namespace, name)?.name.module;
            let text = module.as_str();
            let obscure = text.starts_with("GHC.") || text.contains(".Internal");
            // `Data.List.sort` is a likelier wish than `Data.ByteString.sort`, and `Data.Map` than `Data.Map.Lazy`.
            Some((
                obscure,
                !is_internal(home),
                text.matches('.').count(),
                text.len(),
                module,
            ))
        };
        let mut ranked: Vec<_> = self
            .library
            .modules()
            .filter(|&module| is_public(module))
            .filter_map(rank)
            .collect();
        ranked.sort();
        ranked.into_iter().map(|(.., module)| module).collect()
    }
}

impl lazyvm_types::Imports for Environment<'_, '_> {
    fn entity(&self, name: GlobalName) -> Option<lazyvm_types::Entity> {
        self.visible(name.module)?.entity(name)
    }

    fn instances(&self, class: GlobalName, head: Option<GlobalName>) -> Vec<Rc<Instance>> {
        let homes = [
            Some(class.module),
            head.map(|head| head.module)
                .filter(|&home| home != class.module),
        ];
        let orphans = self
            .orphan_modules
            .iter()
            .copied()
            .filter(|&module| !homes.contains(&Some(module)));
        let interfaces = homes
            .into_iter()
            .flatten()
            .chain(orphans)
            .filter_map(|module| self.visible(module));
        interfaces
            .flat_map(|interface| interface.instances(class, head))
            .collect()
    }

    fn all_instances(&self, class: GlobalName) -> Vec<Rc<Instance>> {
        let interfaces = self
            .reached()
            .iter()
            .filter_map(|&module| (self.interfaces)(module));
        interfaces
            .flat_map(|interface| interface.all_instances(class))
            .collect()
    }
}
