//! Runs the splices of Template Haskell.
//!
//! Note [Running splices]
//! Splices are run before their module is compiled, which then sees only what they made. Those of
//! declarations go first, in order, each in the scope of the declarations before it. Then the
//! renamer finds all the others, on a copy of the module, and they run as one batch.
//!
//! A batch is a small module that has only the operands. It is checked, lowered and linked with the
//! code of the imports, and an [`Evaluator`] runs it as an ordinary guest. The two sides take turns:
//! the guest yields a request, such as `reify`, and is resumed with the answer.
//!
//! The declarations before a splice are type-checked only if it asks about them, and their values
//! only if it must know those.

mod groups;
mod inputs;
mod requests;

use std::cell::RefCell;
use std::sync::Arc;

use lazyvm_fleet::{Archive, Linker, Program};
use lazyvm_interface::{Interface, Item, Shape};
use lazyvm_names::{Pending, Renamed};
use lazyvm_syntax::ast::{
    Arg, Binding, BindingGroup, BindingKind, Clause, Expr, ExprKind, Module, Quoted, Rhs, Splice,
};
use lazyvm_syntax::template::{Reader, Spellings, Term};
use lazyvm_syntax::{Diagnostic, GlobalName, Ident, SourceFile, Span, Symbol, known};

use crate::border::Shared;
use crate::environment::Environment;
use crate::graph::Source;
use crate::library::Library;
pub(crate) use inputs::Inputs;

/// Loads a program, and yields the means to call its export [`EXCHANGE`]. Errors are for the user.
pub type Evaluator = Arc<dyn Fn(Program) -> Result<Guest, String> + Send + Sync>;

pub type Guest = Box<dyn FnMut(&str) -> Result<String, String>>;

/// A function of type `String -> IO String`.
pub const EXCHANGE: &str = "exchange";

/// How many lines of its code an error in a splice shows.
const SHOWN_LINES: usize = 40;

type Outcome<T> = Result<T, Vec<Diagnostic>>;

/// All that surrounds the module.
pub(crate) struct Surroundings<'e, 'a> {
    pub source: &'e Source,
    pub file: &'e SourceFile,
    pub environment: &'e Environment<'e, 'a>,
    /// That of a finished module, by its home.
    pub code_of: &'e dyn Fn(Symbol) -> Option<&'e [u8]>,
    pub library: Library<'e>,
    pub evaluator: Option<&'e Evaluator>,
}

pub(crate) struct Splicer<'e, 'a> {
    around: Surroundings<'e, 'a>,
    spellings: Spellings,
    /// The place of each splice of declarations that has been reached.
    boundaries: Vec<Span>,
    /// The tree that each splice has made.
    made: Vec<(Span, Term)>,
    /// The number of the last unique name.
    last_unique: u64,
    checked: groups::Checked,
    pub inputs: Inputs,
    pub warnings: Vec<Diagnostic>,
}

fn failure(span: Span, cause: &str) -> Vec<Diagnostic> {
    let (first, rest) = cause.trim().split_once('\n').unwrap_or((cause.trim(), ""));
    let mut error = Diagnostic::error(span, format!("this splice failed: {first}"));
    error
        .notes
        .extend((!rest.is_empty()).then(|| rest.to_owned()));
    vec![error]
}

impl<'e, 'a> Splicer<'e, 'a> {
    pub fn new(around: Surroundings<'e, 'a>) -> Self {
        Splicer {
            around,
            spellings: Spellings::default(),
            boundaries: Vec::new(),
            made: Vec::new(),
            last_unique: 0,
            checked: Default::default(),
            inputs: Inputs::default(),
            warnings: Vec::new(),
        }
    }

    /// Runs all the splices of `module`, and adds their code to it.
    pub fn expand(&mut self, module: &mut Module) -> Outcome<()> {
        let splices = std::mem::take(&mut module.splices);
        if let Some(first) = splices.first() {
            let (home, environment) = (self.around.source.home, self.around.environment);
            let (scope, _) =
                lazyvm_names::find_splices(&mut module.clone(), home, environment, Some(first))?;
            self.spellings.taken = scope.declared().map(|it| (it.namespace, it.name)).collect();
        }
        for splice in splices {
            self.boundaries.push(splice.span);
            self.run_all(
                module,
                &|it| groups::before(it, splice.span.start),
                Some(&splice),
            )?;
        }
        self.run_all(module, &Module::clone, None)
    }

    /// Runs `declaration` in the scope of a `part` of the module, or else all the splices in that part.
    fn run_all(
        &mut self,
        module: &mut Module,
        part: &dyn Fn(&Module) -> Module,
        declaration: Option<&Splice>,
    ) -> Outcome<()> {
        let (home, environment) = (self.around.source.home, self.around.environment);
        loop {
            let mut part = part(module);
            let (renamed, mut pending) =
                lazyvm_names::find_splices(&mut part, home, environment, declaration)?;
            pending.sort_by_key(|it| it.span);
            pending.dedup_by_key(|it| it.span);
            let Some(first) = pending.first().map(|it| it.span) else {
                return Ok(());
            };
            let actions = pending.iter().map(|it| it.action.clone()).collect();
            let program = self.program(&part, &renamed, first, actions)?;
            let mut guest = self
                .start(program)
                .map_err(|cause| failure(first, &cause))?;
            for (index, splice) in pending.iter().enumerate() {
                // Answering an earlier splice may have run it.
                if !module.expansions.contains_key(&splice.span) {
                    let made = self.converse(&mut guest, index, splice, module, &renamed)?;
                    self.accept(module, splice.span, made)?;
                }
            }
            if !pending.iter().any(|it| it.is_nested) {
                return Ok(());
            }
        }
    }

    fn start(&self, program: Program) -> Result<Guest, String> {
        self.around
            .evaluator
            .ok_or("there is nothing here to run it")?(program)
    }

    /// Runs one action of a batch, and yields its tree.
    fn converse(
        &mut self,
        guest: &mut Guest,
        index: usize,
        splice: &Pending,
        module: &mut Module,
        renamed: &Renamed,
    ) -> Outcome<Term> {
        // The guest numbers its names from here, and has room for more than memory holds.
        let mut message = Term::new(
            "Expand",
            [Term::number(index), Term::number(self.last_unique + 1)],
        );
        self.last_unique += 1 << 36;
        loop {
            let request = guest(&message.to_string()).and_then(|text| Term::parse(&text));
            let request = request.map_err(|cause| failure(splice.span, &cause))?;
            if let ("Finished", [errors, warnings, made]) = request.node() {
                let warning = |text: &Term| Diagnostic::error(splice.span, text.text());
                self.warnings.extend(warnings.parts().iter().map(warning));
                return match (errors.parts(), made.parts()) {
                    ([], [made]) => Ok(made.clone()),
                    (errors, _) => Err(failure(
                        splice.span,
                        &Vec::from_iter(errors.iter().map(Term::text)).join("\n"),
                    )),
                };
            }
            message = match self.answer(&request, splice, module, renamed)? {
                Ok(answer) => Term::new("Right", [answer]),
                Err(cause) => Term::new("Left", [Term::string(&cause)]),
            };
        }
    }

    fn read<T>(&self, span: Span, module: &Module, read: impl FnOnce(&Reader) -> T) -> T {
        read(&Reader {
            span,
            home: self.around.source.home,
            extensions: module.extensions,
            spellings: &self.spellings,
            has_module: &|home| self.around.environment.has_module(home),
        })
    }

    fn accept(&mut self, module: &mut Module, span: Span, made: Term) -> Outcome<()> {
        if let ("MadeDecs", [declarations]) = made.node() {
            self.spellings.declare(declarations);
        }
        let code = self.read(span, module, |reader| reader.code(&made));
        self.made.push((span, made));
        match code.map_err(|cause| {
            vec![Diagnostic::error(
                span,
                format!("the code of this splice is wrong: {cause}"),
            )]
        })? {
            Quoted::Declarations(declarations) => groups::append(module, *declarations),
            code => _ = module.expansions.insert(span, code),
        }
        Ok(())
    }

    /// The program that serves `actions`, which were renamed as a part of `part`.
    fn program(
        &mut self,
        part: &Module,
        renamed: &Renamed,
        span: Span,
        actions: Vec<Expr>,
    ) -> Outcome<Program> {
        let Surroundings {
            source,
            file,
            environment,
            ..
        } = self.around;
        let at = |kind| Expr { span, kind };
        let serve = at(ExprKind::Var(Ident::new(known::SERVE_SPLICES, span)));
        let body = at(ExprKind::App(
            Box::new(serve),
            vec![Arg::Value(at(ExprKind::List(actions)))],
        ));
        let name = GlobalName::value(source.home, Symbol::intern("$splices"));
        let clauses = vec![Clause {
            span,
            pats: Vec::new(),
            rhs: Rhs::plain(body),
        }];
        let kind = BindingKind::Function {
            name: Ident::new(name, span),
            clauses,
        };
        let mut batch = Module {
            locals: part.locals.clone(),
            ..Module::new(part.name, part.extensions)
        };
        let bindings = vec![Binding {
            span,
            kind,
            uses: Vec::new(),
        }];
        batch.bindings.groups.push(BindingGroup {
            recursive: false,
            bindings,
        });

        let (core, _) = lazyvm_types::check_module(&batch, renamed, file, None, environment, None)?;
        let arity = |home, global: &str| environment.arity(home, global);
        let code =
            lazyvm_lower::lower(&core, file, file.path(), &arity).map_err(|error| vec![error])?;
        self.link(Some(code), name)
            .map_err(|cause| failure(span, &cause))
    }

    /// A program whose [`EXCHANGE`] is the global `name`.
    fn link(&mut self, code: Option<Program>, name: GlobalName) -> Result<Program, String> {
        let mut interface = Interface::default();
        let character = interface.add("Char", Shape::Char);
        let string = interface.add("String", Shape::List(character));
        let action = interface.add("IO String", Shape::Action(string));
        let ty = interface.add("String -> IO String", Shape::Function(string, action));
        interface.exports.push(Item {
            name: EXCHANGE.into(),
            global: name.to_string(),
            ty,
            place: String::new(),
        });
        let Shared { program, roots, .. } = Shared::new(interface);

        let Surroundings {
            code_of, library, ..
        } = self.around;
        let inputs = RefCell::new(&mut self.inputs);
        let defining = |global: &str| {
            let own = global.rmatch_indices('.').find_map(|(dot, _)| {
                let home = Symbol::intern(&global[..dot]);
                let code = code_of(home)?;
                let archive = Some(Archive::new(code)).filter(|it| it.contains(global))?;
                inputs.borrow_mut().add_module(home, code);
                Some(archive)
            });
            own.or_else(|| Some(library.naive()).filter(|it| it.contains(global)))
        };
        let linker = code
            .into_iter()
            .fold(Linker::new().program(program), Linker::program);
        let linker = roots
            .iter()
            .fold(linker.archives(defining), |linker, root| linker.root(root));
        linker
            .link()
            .map_err(|cause| format!("it cannot be linked: {cause}"))
    }

    /// Adds to each error that is in the code of a splice the text of that code.
    pub fn explain(&mut self, mut errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let mut shown = Vec::new();
        for error in &mut errors {
            let made = self
                .made
                .iter()
                .find(|it| it.0 == error.span && !shown.contains(&it.0));
            if let Some(text) = made
                .map(|it| it.1.to_string())
                .and_then(|it| self.printed(&it))
            {
                let mut lines = Vec::from_iter(text.lines().take(SHOWN_LINES + 1));
                lines
                    .iter_mut()
                    .skip(SHOWN_LINES)
                    .for_each(|line| *line = "...");
                error
                    .notes
                    .push(format!("the splice made this code:\n{}", lines.join("\n")));
                shown.push(error.span);
            }
        }
        errors
    }

    fn printed(&mut self, made: &str) -> Option<String> {
        let program = self.link(None, known::PRINT_SPLICE).ok()?;
        self.start(program).ok()?(made).ok()
    }
}
