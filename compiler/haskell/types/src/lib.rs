//! Internal to lazyvm: the Haskell type checker, which elaborates a renamed module to Core.
//!
//! Checking is bidirectional, and follows GHC 9.6. `written` turns the types of the source into
//! [`Type`]s, `declare` checks declarations, and `term` checks expressions and emits their Core.
//! They unify on the spot where they can, and leave all else as constraints for `solve`.
//! `report` explains the constraints that remain when the module ends.
#![forbid(unsafe_code)]

mod border;
mod checker;
mod constraint;
mod declare;
mod environment;
mod family;
pub mod info;
mod instance_index;
mod interface;
mod interpreted;
mod kind;
mod limit;
mod polyrec;
mod print;
mod reify;
mod report;
mod rules;
mod solve;
mod tagged;
mod term;
mod ty;
mod unify;
mod warn;
mod written;

pub use border::Border;
pub use interface::{Entity, Imports, Instance, Interface};
pub use reify::Reifier;
pub use rules::holds_of_all_calls;
pub use ty::Type;

use checker::Checker;
use lazyvm_names::Renamed;
use lazyvm_syntax::{Diagnostic, GlobalName, SourceFile, Warning, ast};
use std::cell::RefCell;

/// Checks a renamed module. If it is a program's root, `main` is the action that the program runs,
/// and no other module may use what it defines. It looks for `warnings` only if it is given a place
/// for them.
pub fn check_module(
    module: &ast::Module,
    renamed: &Renamed,
    file: &SourceFile,
    main: Option<GlobalName>,
    imports: &dyn Imports,
    warnings: Option<&RefCell<Vec<(Warning, Diagnostic)>>>,
) -> Result<(lazyvm_core::Module, Interface), Vec<Diagnostic>> {
    polyrec::check_as_needed(module, |recursion| {
        let mut checker = Checker::new(module, renamed, file, main.is_some(), imports);
        checker.recursion = recursion;
        checker.notes = warnings.is_some().then(Default::default);
        let values = checker.within_limits(|checker| {
            checker.check_declarations(module, main);
            checker.drop_constant_parameters();
            if let Some(warnings) = warnings {
                warnings.replace(checker.warnings(module, main));
            }
            checker.top_level_values(&module.bindings)
        });
        let survey = checker.recursion.take_survey();
        (checker.finish(values.unwrap_or_default()), survey)
    })
}
