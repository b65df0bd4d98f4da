//! A compiled program, which threads share.

use crate::function::Prototype;
use crate::{Error, Instance, InstanceBuilder, Result};
use lazyvm_fleet::{Def, GlobalId, Program, Signature, with_deep_stack};
use lazyvm_interface::{GLOBAL, Interface, Shape, TypeId};
use lazyvm_vm::Image;
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock};

/// A compiled program. Clones are the same module, and all its instances, on any threads, share
/// the machine code that any of them has caused to be made.
#[derive(Clone)]
pub struct Module(pub(crate) Arc<Parts>);

pub struct Parts {
    image: Arc<Image>,
    /// For instances with fuel, whose code must count it.
    metered: OnceLock<Arc<Image>>,
    options: lazyvm_vm::Options,
    pub interface: Interface,
    /// One that needs dictionaries has no global.
    exports: FxHashMap<String, (Option<GlobalId>, TypeId)>,
    /// In the order of the externs.
    pub imports: Vec<Import>,
    /// See [`lazyvm_interface::Exceptions`].
    pub exceptions: Option<Exceptions>,
    pub has_entry: bool,
    #[cfg(feature = "cli")]
    pub modules_compiled: usize,
}

pub struct Import {
    pub name: String,
    pub place: String,
    pub prototype: Prototype,
}

#[derive(Clone, Copy)]
pub struct Exceptions {
    pub explain: GlobalId,
    pub make: GlobalId,
    pub string: TypeId,
}

/// The interface of a program, and its exported globals by name.
fn interface_of(program: &Program) -> Result<(Interface, FxHashMap<&str, GlobalId>)> {
    // A function that is no value cannot be called from outside.
    let is_value = |id: &GlobalId| {
        program[*id]
            .def
            .signature()
            .is_none_or(|it| it.is_uniform())
    };
    let exported = program
        .ids()
        .filter(|&id| program[id].exported)
        .filter(is_value);
    let globals: FxHashMap<_, _> = exported.map(|id| (&*program[id].name, id)).collect();
    let interface = match globals.get(GLOBAL).map(|&id| &program[id].def) {
        Some(Def::Bytes(bytes)) => Interface::decode(bytes).map_err(invalid)?,
        _ => Interface::default(),
    };
    Ok((interface, globals))
}

fn invalid(cause: String) -> Error {
    Error::compile(format!("lazyvm: the module is invalid: {cause}"))
}

fn imports_of(program: &Program, interface: &Interface) -> Result<Vec<Import>> {
    let items: FxHashMap<_, _> = interface
        .imports
        .iter()
        .map(|it| (&*it.global, it))
        .collect();
    let import = |global: &lazyvm_fleet::Global| {
        let arity = global.def.arity()?;
        let item = items.get(&*global.name)?;
        (global.def.signature()? == Signature::uniform(arity)).then_some(Import {
            name: item.name.clone(),
            place: item.place.clone(),
            prototype: Prototype::of(interface, item.ty, arity)?,
        })
    };
    let externs = program
        .globals
        .iter()
        .filter(|it| matches!(it.def, Def::Extern(_)));
    let undeclared = |name| invalid(format!("its types do not describe the extern `{name}`"));
    externs
        .map(|global| import(global).ok_or_else(|| undeclared(&global.name)))
        .collect()
}

impl Module {
    /// The program must verify.
    pub(crate) fn new(
        program: Program,
        options: lazyvm_vm::Options,
        _modules_compiled: usize,
    ) -> Result<Module> {
        let (mut interface, globals) = interface_of(&program)?;
        let global = |name: &String| globals.get(name.as_str()).copied();
        let exports = (interface.exports.iter())
            .map(|item| (item.name.clone(), (global(&item.global), item.ty)))
            .collect();
        let character = interface.add("Char", Shape::Char);
        let string = interface.add("String", Shape::List(character));
        let exceptions = interface.exceptions.as_ref().and_then(|names| {
            let (explain, make) = (global(&names.explain)?, global(&names.make)?);
            Some(Exceptions {
                explain,
                make,
                string,
            })
        });
        let entry = program.entry.and_then(|id| program[id].def.signature());
        Ok(Module(Arc::new(Parts {
            imports: imports_of(&program, &interface)?,
            image: Image::new(Arc::new(program), options.clone()).map_err(Error::stopped)?,
            metered: OnceLock::new(),
            options,
            interface,
            exports,
            exceptions,
            has_entry: entry == Some(Signature::uniform(1)),
            #[cfg(feature = "cli")]
            modules_compiled: _modules_compiled,
        })))
    }

    /// Begins an instance, which can then be given functions, limits and access.
    pub fn instance(&self) -> InstanceBuilder {
        InstanceBuilder::new(self.clone())
    }

    /// An instance with no host functions, no access and the default limits.
    pub fn instantiate(&self) -> Result<Instance> {
        self.instance().build()
    }

    /// The name of each export, with its type as the source language writes it.
    pub fn exports(&self) -> impl Iterator<Item = (&str, &str)> {
        let interface = &self.0.interface;
        (interface.exports.iter()).map(|item| (&*item.name, &*interface[item.ty].text))
    }

    /// The name of each host function that an instance needs, with its type.
    pub fn imports(&self) -> impl Iterator<Item = (&str, &str)> {
        let text = |import: &Import| &*self.0.interface[import.prototype.ty].text;
        (self.0.imports.iter()).map(move |import| (&*import.name, text(import)))
    }

    /// The module as a `.bc` file, types included. Every later lazyvm reads it.
    pub fn to_bytecode(&self) -> Vec<u8> {
        with_deep_stack(|| lazyvm_fleet::bytecode::encode(&self.0.image.program()))
    }

    /// The module as Fleet text, which compiles again to the same.
    pub fn to_fleet(&self) -> String {
        with_deep_stack(|| lazyvm_fleet::print(&self.0.image.program()))
    }

    pub(crate) fn image(&self, burns_fuel: bool) -> Result<Arc<Image>> {
        let Parts {
            image,
            metered,
            options,
            ..
        } = &*self.0;
        if !burns_fuel {
            return Ok(image.clone());
        }
        if let Some(metered) = metered.get() {
            return Ok(metered.clone());
        }
        let options = lazyvm_vm::Options {
            burns_fuel,
            ..options.clone()
        };
        let made = Image::new(image.program(), options).map_err(Error::stopped)?;
        Ok(metered.get_or_init(|| made).clone())
    }

    #[inline]
    pub(crate) fn find(&self, name: &str) -> Result<(GlobalId, TypeId)> {
        match self.0.exports.get(name) {
            Some(&(Some(global), ty)) => Ok((global, ty)),
            found => Err(self.refuse(name, found.map(|found| found.1))),
        }
    }

    #[cold]
    fn refuse(&self, name: &str, ty: Option<TypeId>) -> Error {
        if let Some(ty) = ty {
            return Error::Type(format!(
                "`{name}` has the type `{}`, and a host cannot choose instances; export it with a signature that has no context",
                self.0.interface[ty].text
            ));
        }
        let distances =
            (self.exports()).map(|(other, _)| (strsim::damerau_levenshtein(name, other), other));
        let near = distances
            .filter(|near| near.0 <= name.len().div_ceil(3))
            .min();
        Error::MissingExport {
            name: name.into(),
            near: near.map(|near| near.1.into()),
        }
    }
}

impl std::fmt::Debug for Module {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("Module ")?;
        f.debug_map().entries(self.exports()).finish()
    }
}
