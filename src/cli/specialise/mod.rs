//! `lazyvm specialise`: the specialiser on the naive program, and then the optimiser.

mod times;

use super::progress::Display;
use super::{Failure, options, print_out, write_whole};
use crate::compile::{Goal, Source};
use crate::{Engine, Optimise};
use clap::ArgMatches;
use lazyvm_fleet::{GlobalId, Pass, PassSet, Pos, Program};
use lazyvm_haskell::{Build, Partial};
use lazyvm_specialise::{Endless, Specialised};
use lazyvm_vm::report::source_name;
use std::path::{Path, PathBuf};

pub fn command(matches: &ArgMatches) -> Result<(), Failure> {
    let display = Display::start();
    let engine = options::engine(matches, Optimise::Ahead, display.as_ref())?;
    let Partial { program, marker } = load(matches, &engine)?;
    let specialise = |program: &Program| {
        let options = lazyvm_specialise::Options {
            marker,
            ..Default::default()
        };
        lazyvm_specialise::specialise(program, &options)
            .map_err(|endless| Failure::from(explain(&endless, program, &engine)))
    };
    let (mut result, mut report) = (None, String::new());
    if matches.get_flag("show-binding-times") {
        // What `main` does with the function would hide what is static in the named use.
        let has_entry = matches.contains_id("entry");
        let alone = has_entry.then(|| Program {
            entry: None,
            ..program.clone()
        });
        let specialised = specialise(alone.as_ref().unwrap_or(&program))?;
        report = times::render(&specialised.times, &program, &engine);
        result = (!has_entry).then_some(specialised);
    }
    if let Some(output) = matches.get_one::<PathBuf>("output") {
        let Specialised { mut program, .. } = result.map_or_else(|| specialise(&program), Ok)?;
        // As everywhere, a program that was stored optimised is not optimised again.
        if program.passes == PassSet::NONE {
            let progress = engine.haskell.progress.as_deref().unwrap_or(&|_, _, _| {});
            lazyvm_opt::optimise_reporting(&mut program, &engine.passes(), progress);
        }
        lazyvm_fleet::verify(&program)?;
        write_whole(output, &lazyvm_fleet::bytecode::encode(&program))?;
    }
    drop(display);
    print_out(&report)
}

fn load(matches: &ArgMatches, engine: &Engine) -> Result<Partial, Failure> {
    let path = matches.get_one::<PathBuf>("FILE").expect("it is required");
    let (haskell, library) = (&engine.haskell, lazyvm_stdlib::library());
    let program = match (Source::of_file(path)?, matches.get_one::<String>("entry")) {
        (Source::Haskell(_), Some(function)) => {
            let statics = matches.get_many::<(String, String)>("static");
            let statics = Vec::from_iter(statics.into_iter().flatten().cloned());
            return Ok(lazyvm_haskell::apply_partly(
                path, function, &statics, haskell, library,
            )?);
        }
        (Source::Haskell(_), None) => {
            Build::new(path, haskell, library).naive(!engine.disabled.has(Pass::Fusion))?
        }
        (source, None) => engine.read(source, Goal::Entry, false)?.quick()?,
        (_, Some(_)) => {
            return Err(Failure {
                status: 2,
                message: format!("lazyvm: {}: --entry needs Haskell source", path.display()),
            });
        }
    };
    Ok(Partial {
        program,
        marker: None,
    })
}

/// A parameter of a Fleet function, as the source has it.
struct Parameter {
    global: GlobalId,
    is_local: bool,
    /// At the start of the function, or inside it.
    pos: Pos,
    index: usize,
    arity: usize,
}

impl Parameter {
    /// The function and the parameter, in words.
    fn names(&self, program: &Program, engine: &Engine) -> [String; 2] {
        let place = program.users_place(self.pos);
        let definition = place.and_then(|place| {
            let all = lazyvm_haskell::outline(Path::new(&*place.file), &engine.haskell);
            all.into_iter().rfind(|it| match self.is_local {
                true => it.is_local && *it.lines.start() == place.line,
                false => !it.is_local && it.lines.contains(&place.line),
            })
        });
        let owner = source_name(&program[self.global].name);
        let function = match &definition {
            Some(definition) => format!("`{}`", definition.name),
            None if self.is_local => format!("a local function of `{owner}`"),
            None => format!("`{owner}`"),
        };
        // Dictionaries come before the parameters that the source has.
        let params = definition.map(|it| it.params).filter(|it| !it.is_empty());
        let hidden = params
            .as_ref()
            .map_or(0, |it| self.arity.saturating_sub(it.len()));
        let Some(index) = self.index.checked_sub(hidden) else {
            return [function, "a class dictionary".into()];
        };
        let argument = match params.as_ref().and_then(|it| it.get(index)?.first()) {
            Some(name) => format!("argument {} (`{name}`)", index + 1),
            None => format!("argument {}", index + 1),
        };
        [function, argument]
    }
}

fn explain(endless: &Endless, program: &Program, engine: &Engine) -> String {
    let parameter = Parameter {
        global: endless.global,
        is_local: endless.is_local,
        pos: endless.pos,
        index: endless.param,
        arity: endless.params,
    };
    let [function, argument] = parameter.names(program, engine);
    let place = (program.users_place(endless.pos)).map_or("lazyvm".into(), |it| it.to_string());
    format!(
        "{place}: error: specialisation of {function} does not end: its static {argument} keeps \
         changing, and the budget ran out after {} values\n  \
         note: leave it dynamic, or let a test on static data end the recursion",
        endless.values
    )
}
