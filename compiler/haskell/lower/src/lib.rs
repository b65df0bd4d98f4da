//! Lowers Core to Fleet: compiles patterns, and makes every thunk and `eval` explicit.
//!
//! The result is naive, in that each definition is translated on its own, but not wasteful:
//! values are not delayed, and nothing is evaluated where it is known to have been.
//!
//! Conventions, which hand-written Fleet in the library shares:
//! - A function takes `val`s that may be thunks, and returns an evaluated `val`.
//! - Dictionaries and strict fields are always evaluated.
//! - A dictionary is a constructor whose lazy fields are the superclasses, then the methods.
//! - Every call is pure. Only the library's hand-written Fleet runs an action.
#![forbid(unsafe_code)]

mod binding;
mod code;
mod declaration;
mod dictionary;
mod emit;
mod expr;
mod failure;
mod foreign;
mod form;
mod function;
mod globals;
mod layout;
mod literal;
mod matching;
mod pattern;
mod quote;
mod record;
mod sequence;

pub use foreign::host_function;
pub use globals::MAX_CODE_DEPTH;

use lazyvm_core::{Binder, Module, Tables};
use lazyvm_fleet::{Atom, Atoms, Body, Call, Def, Effect, Function, Global, GlobalId, NameId, Op};
use lazyvm_fleet::{Pos, Program, Rep, Stmt, Supply, Tail};
use lazyvm_syntax::{Diagnostic, GlobalName, SourceFile, Symbol, known};
use rustc_hash::FxHashMap;

/// Lowers a module that was read from `file`, which its positions call `file_name`. What it takes
/// from others is left `Extern`.
///
/// `arity_of` gives the number of parameters of a function in another module, by that
/// module and its Fleet name. It may always answer `None`, which costs an `eval` at each call.
///
/// # Errors
/// If the module exceeds a limit of Fleet, or imports a primitive wrongly.
pub fn lower(
    module: &Module,
    file: &SourceFile,
    file_name: &str,
    arity_of: &dyn Fn(Symbol, &str) -> Option<usize>,
) -> Result<Program, Diagnostic> {
    let mut program = Program::default();
    let mut lowerer = Lowerer {
        module,
        tables: &module.tables,
        file,
        file_name: program.names.intern(file_name),
        arity_of,
        program,
        globals: Default::default(),
        layouts: Default::default(),
        dictionaries: Default::default(),
        constructor_functions: Default::default(),
        code: Default::default(),
        scope: Default::default(),
        site: Default::default(),
        error: None,
    };
    module
        .declarations
        .iter()
        .for_each(|declaration| lowerer.announce(declaration));
    for declaration in &module.declarations {
        lowerer.lower_declaration(declaration);
    }
    lowerer.error.map_or(Ok(lowerer.program), Err)
}

/// A program whose entry runs the action `main` under the library's top-level handler.
pub fn entry_point(main: GlobalName) -> Program {
    let mut program = Program::default();
    let [run_main, main] = [known::RUN_MAIN, main].map(|name| {
        Atom::Global(program.add(Global::new(
            name.to_string(),
            Def::Extern(None),
            Supply::default(),
        )))
    });
    let mut supply = Supply::default();
    let [token, run] = [(); 2].map(|()| supply.var(Rep::Val));
    let args = Atoms::from_buf([main, token.into()]);
    let body = Body {
        stmts: vec![Stmt::bind(run, Op::Eval(run_main), Pos::NONE)],
        tail: Tail::Call(
            Call {
                callee: run.into(),
                args,
                effect: Effect::Io,
            },
            Pos::NONE,
        ),
    };
    let entry = Def::Fun(Function::new([token].into_iter().collect(), body));
    program.entry = Some(program.add(Global::new("main", entry, supply)));
    program
}

/// The state of lowering one module. Each file of this crate adds the methods for its job.
struct Lowerer<'m> {
    module: &'m Module,
    tables: &'m Tables,
    file: &'m SourceFile,
    file_name: NameId,
    arity_of: &'m dyn Fn(Symbol, &str) -> Option<usize>,
    program: Program,
    globals: globals::Globals,
    layouts: layout::Layouts,
    dictionaries: dictionary::Dictionaries,
    constructor_functions: FxHashMap<GlobalName, GlobalId>,
    /// The global being written.
    code: code::Code,
    /// What each variable stands for. An unboxed field stays unboxed here. No variable is
    /// bound within its own scope, so an entry that has gone out of scope can stay.
    scope: FxHashMap<Binder, Atom>,
    site: emit::Site,
    error: Option<Diagnostic>,
}

impl Lowerer<'_> {
    /// Makes the module fail. Lowering goes on, and the first error is the one reported.
    fn reject(&mut self, message: String) {
        self.error
            .get_or_insert_with(|| Diagnostic::error(self.site.span, message));
    }
}
