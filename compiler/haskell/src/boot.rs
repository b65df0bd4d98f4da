//! Import cycles, which `hs-boot` files break.
//!
//! Note [Boot files]
//! `A.hs-boot` is a module of its own, `A-boot`, with the home of `A` and no code. A module that
//! is ordered before `A` sees the interface of the boot file, and calls what it promises as
//! functions of which nothing is known. Every module after `A` waits for it, and sees its own.

use lazyvm_syntax::ast::{Convention, ForeignDecl, Module};
use lazyvm_syntax::{Diagnostic, Symbol};
use lazyvm_types::Instance;

use crate::interface::Interface;

pub(crate) const SUFFIX: &str = "-boot";

/// The name under which the boot file of a module is found.
pub(crate) fn name_of(module: Symbol) -> Symbol {
    Symbol::intern(&format!("{module}{SUFFIX}"))
}

/// The inverse of [`name_of`].
pub(crate) fn module_of(boot: Symbol) -> Option<Symbol> {
    boot.as_str().strip_suffix(SUFFIX).map(Symbol::intern)
}

pub(crate) fn is_boot_path(path: &str) -> bool {
    path.ends_with(SUFFIX)
}

/// Makes each signature declare a variable that is defined elsewhere.
pub(crate) fn declare_signatures(module: &mut Module) -> Result<(), Diagnostic> {
    if let Some(binding) = module.bindings.iter().next() {
        return Err(Diagnostic::error(
            binding.span,
            "an `hs-boot` file cannot define a value",
        ));
    }
    module.foreigns.extend(
        module
            .bindings
            .signatures
            .drain(..)
            .map(|signature| ForeignDecl {
                span: signature.name.span,
                convention: Convention::Fleet,
                entity: signature.name.symbol(),
                name: signature.name,
                ty: signature.ty,
            }),
    );
    Ok(())
}

/// What `boot` promises, and the module that has these `exports` and `types` does not keep.
pub(crate) fn broken_promises(
    module: &Module,
    home: Symbol,
    boot: Interface,
    exports: &[lazyvm_names::Entity],
    types: &lazyvm_types::Interface,
) -> Vec<Diagnostic> {
    let error = |what: String| {
        Diagnostic::error(
            module.name.span,
            format!("{what} is not as the `hs-boot` file declares it"),
        )
    };
    let own = boot
        .exports()
        .into_iter()
        .map(|it| it.name)
        .filter(|it| it.module == home);
    let mut errors = Vec::new();
    for name in own {
        let actual = types
            .entities
            .iter()
            .find(|it| it.0 == name)
            .filter(|_| exports.iter().any(|it| it.name == name));
        if !actual
            .zip(boot.entity(name))
            .is_some_and(|(actual, promised)| actual.1.fulfils(&promised))
        {
            errors.push(error(format!("`{}`", name.name)).with_note(
                "it must be exported with the same type, and a class must be written in full",
            ));
        }
    }
    let is_same = |a: &Instance, b: &Instance| {
        (a.reference, &a.head, &a.context) == (b.reference, &b.head, &b.context)
    };
    for promised in boot.every_instance() {
        if !types
            .instances
            .iter()
            .any(|actual| is_same(actual, &promised))
        {
            errors.push(error(format!(
                "an instance of `{}`",
                promised.reference.class.name.name
            )));
        }
    }
    errors
}
