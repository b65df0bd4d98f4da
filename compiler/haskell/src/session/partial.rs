//! Links a program with one of its functions applied to some known arguments, for the
//! specialiser. The application is a prompt module, so it sees all that the root can name, and is
//! type-checked as any other code is.

use std::path::Path;

use lazyvm_fleet::{Archive, GlobalId, Linker, PassSet, Program, limits};
use lazyvm_syntax::ast::{Module, Stmt};
use lazyvm_syntax::{Extension, GlobalName, Namespace, SourceFile, Symbol};

use super::Session;
use super::query::{split_qualifier, without_brackets};
use crate::border::Shared;
use crate::library::Library;
use crate::{Error, Options, outline};

const APPLIED: &str = "specialised'";
const MARKER: &str = "static'";
const START: &str = "start'";

pub struct Partial {
    /// It is naive. It exports the application under the function's name, and has the root's
    /// `main` as its entry if there is one.
    pub program: Program,
    /// The identity function that each known argument is passed through.
    pub marker: Option<GlobalId>,
}

/// Each of `statics` is a parameter, by name or by position from 1, and an expression.
/// Use it under `lazyvm_fleet::with_deep_stack`.
pub fn apply_partly(
    path: &Path,
    function: &str,
    statics: &[(String, String)],
    options: &Options,
    library: Library,
) -> Result<Partial, Error> {
    let naive = lazyvm_opt::Options {
        passes: PassSet::NONE,
        effort: lazyvm_opt::Effort::Quick,
        check_facts: false,
        verify: false,
    };
    let mut session = Session::new(Some(path), options, naive, library)?;
    let root = session.loaded.as_ref().expect("it has a file");
    session.extensions = root.parse_root()?.extensions;
    (session.extensions).disable(Extension::MonomorphismRestriction);

    let function = without_brackets(function.trim());
    let name = session.find_function(function)?;
    let args = session.arguments(name, statics)?;
    let has_main = session.find_function("main").is_ok();
    let text = application(function, &args, has_main);
    let (file, module, _) = session.parse_named("<static>", &text)?;
    let home = session.compile(&file, module, &[]).map_err(|cause| {
        Error::new(format!(
            "`{function}` cannot take these static arguments\n{cause}"
        ))
    })?;
    session.link_partial(home, name, has_main)
}

/// Each expression has lines of its own, so that a message quotes little else.
fn application(function: &str, args: &[Option<&str>], has_main: bool) -> String {
    let (mut left, mut right) = (String::from(APPLIED), format!("({function})"));
    for (index, arg) in args.iter().enumerate() {
        match arg {
            Some(text) => right += &format!("\n  ({MARKER} ({}\n  ))", text.replace('\n', "\n  ")),
            None => {
                left += &format!(" dynamic'{index}");
                right += &format!(" dynamic'{index}");
            }
        }
    }
    let start = format!("{START} :: System.IO.IO ()\n{START} = Data.Functor.void main\n");
    let start = if has_main { &start } else { "" };
    format!("{left} = {right}\n{MARKER} x = x\n{start}")
}

impl Session<'_> {
    fn find_function(&self, text: &str) -> Result<GlobalName, Error> {
        let (qualifier, name) = split_qualifier(text);
        let meanings = self.in_scope(text, |renamed, _| {
            let meanings = renamed.meanings(qualifier, Namespace::Value, name);
            Vec::from_iter(meanings.iter().map(|entity| entity.name))
        })?;
        match meanings[..] {
            [name] => Ok(name),
            [] => Err(Error::new(format!(
                "--entry: `{text}` is not in scope at the top level of the program"
            ))),
            _ => Err(Error::new(format!(
                "--entry: `{text}` is ambiguous; give it its module's name"
            ))),
        }
    }

    fn parse_named(
        &self,
        name: &str,
        text: &str,
    ) -> Result<(SourceFile, Module, Option<Stmt>), Error> {
        let file = SourceFile::new(name, text);
        let (mut module, statement) = lazyvm_syntax::parse_prompt(&file, self.extensions)
            .map_err(|errors| Error::in_file(&file, &errors))?;
        module.imports.extend(self.implied_imports(text));
        Ok((file, module, statement))
    }

    /// The expression for each parameter, or `None` if it is dynamic.
    fn arguments<'s>(
        &self,
        function: GlobalName,
        statics: &'s [(String, String)],
    ) -> Result<Vec<Option<&'s str>>, Error> {
        let loaded = self.loaded.as_ref().expect("it has a file");
        let parsed = loaded.parse_module(function.module).transpose()?;
        let definitions = parsed.map(|(file, module)| outline::of_module(file, &module));
        let mut definitions = definitions.into_iter().flatten();
        let own = definitions.find(|it| !it.is_local && it.name == function.name.as_str());
        let params = own.map(|it| it.params).unwrap_or_default();

        let mut args = vec![None; params.len()];
        for (arg, text) in statics {
            let refuse = |cause: String| Error::new(format!("--static {arg}: {cause}"));
            let index = position(arg, &params, function.name).map_err(refuse)?;
            args.resize(args.len().max(index + 1), None);
            if args[index].replace(text.as_str()).is_some() {
                return Err(refuse(format!("argument {} is given twice", index + 1)));
            }
            let place = format!("<static {arg}>");
            if !matches!(self.parse_named(&place, text)?.2, Some(Stmt::Expr(_))) {
                return Err(refuse("what follows `=` must be an expression".into()));
            }
        }
        Ok(args)
    }

    fn link_partial(&self, home: Symbol, of: GlobalName, has_main: bool) -> Result<Partial, Error> {
        let own = |name| GlobalName::value(home, Symbol::intern(name));
        let loaded = self.loaded.as_ref().expect("it has a file");
        let front = self.front(home).expect("it has compiled");
        let (applied, renamed) = (own(APPLIED).to_string(), format!("{of}$specialised"));
        let export = (own(APPLIED), of.name.to_string(), renamed.clone());
        let shared = Shared::exporting(loaded, self.library, Some((home, front)), vec![export]);

        let code = Archive::new(front.code());
        let mut linker = Linker::new()
            .archives(|name| {
                if code.contains(name) {
                    Some(code)
                } else {
                    loaded.naive(name)
                }
            })
            .program(shared.program)
            .follow_fusible();
        if has_main {
            linker = linker.program(lazyvm_lower::entry_point(own(START)));
        }
        if shared.has_imports {
            linker = linker.allow_undefined();
        }
        let roots = shared.roots.iter().filter(|root| **root != renamed);
        let linker = roots
            .chain([&applied])
            .fold(linker, |it, root| it.root(root));
        let mut program = (linker.link())
            .map_err(|cause| Error::new(format!("cannot link the program: {cause}")))?;
        let id = program.find(&applied).expect("it is a root");
        program[id].name = renamed.into();
        let marker = program.find(&own(MARKER).to_string());
        Ok(Partial { program, marker })
    }
}

/// The index of the parameter that `arg` names.
fn position(arg: &str, params: &[Vec<String>], function: Symbol) -> Result<usize, String> {
    if let Ok(number) = arg.parse::<usize>() {
        let error = || format!("positions count from 1, up to {}", limits::ARITY);
        return (1..=limits::ARITY)
            .contains(&number)
            .then(|| number - 1)
            .ok_or_else(error);
    }
    let is_named = |&index: &usize| params[index].iter().any(|name| name == arg);
    match Vec::from_iter((0..params.len()).filter(is_named))[..] {
        [index] => Ok(index),
        [] => {
            let shown = params
                .iter()
                .enumerate()
                .map(|(index, names)| match names.first() {
                    Some(name) => format!("`{name}`"),
                    None => (index + 1).to_string(),
                });
            let choice = match Vec::from_iter(shown).join(", ") {
                all if all.is_empty() => "give a position, from 1".into(),
                all => format!("it has {all}"),
            };
            Err(format!("`{function}` has no parameter `{arg}`; {choice}"))
        }
        _ => Err(format!(
            "the clauses of `{function}` call several parameters `{arg}`; give a position, from 1"
        )),
    }
}
