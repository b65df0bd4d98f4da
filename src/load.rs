//! Turns a file of any kind into a verified Fleet program.

use crate::progress::Display;
use crate::{Failure, cache};
use clap::ArgMatches;
use lazyvm_fleet::{Pass, PassSet, Program};
use lazyvm_haskell::{Build, Progress};
use lazyvm_opt::Effort;
use std::path::{Path, PathBuf};

/// A file that has been read, from which any form of its program can be made.
pub struct Input {
    source: Source,
    disabled: PassSet,
    /// The passes that may still run. None may on a program that was stored optimised.
    pub options: lazyvm_opt::Options,
    progress: Option<Progress>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Write,
    Run,
    RunAndCheckFacts,
}

enum Source {
    Haskell(Box<Build<'static>>),
    Fleet(Box<FleetFile>),
}

struct FleetFile {
    path: PathBuf,
    form: Form,
    bytes: Vec<u8>,
    /// Until it is taken. Reading it again is seldom needed, and costs little more than a copy.
    program: Option<Program>,
}

#[derive(Clone, Copy)]
enum Form {
    Haskell,
    Text,
    Bytecode,
}

fn form(path: &Path) -> Result<Form, Failure> {
    let metadata = path.metadata().map_err(|error| unreadable(path, &error))?;
    match path.extension().and_then(|extension| extension.to_str()) {
        _ if metadata.is_dir() => Err(format!(
            "lazyvm: {} is a folder; name the program's main file",
            path.display()
        )
        .into()),
        // A script need have no extension.
        Some("hs" | "lhs") | None => Ok(Form::Haskell),
        Some("fleet") => Ok(Form::Text),
        Some("bc") => Ok(Form::Bytecode),
        Some(_) => Err(format!(
            "lazyvm: {}: unknown kind of file; expected .hs, .lhs, .fleet or .bc",
            path.display()
        )
        .into()),
    }
}

fn unreadable(path: &Path, error: &std::io::Error) -> Failure {
    format!("lazyvm: cannot read {}: {error}", path.display()).into()
}

fn haskell_options(
    matches: &ArgMatches,
    display: Option<&Display>,
) -> Result<lazyvm_haskell::Options, Failure> {
    let mut options = lazyvm_haskell::Options {
        include: matches
            .get_many::<PathBuf>("include")
            .into_iter()
            .flatten()
            .cloned()
            .collect(),
        defines: matches
            .get_many::<String>("define")
            .into_iter()
            .flatten()
            .cloned()
            .collect(),
        cache: cache::open()?.filter(|_| !matches.get_flag("no-cache")),
        progress: display.map(Display::listener),
        ..Default::default()
    };
    for name in matches
        .get_many::<String>("extension")
        .into_iter()
        .flatten()
    {
        (options.extensions.set_by_name(name)).map_err(|cause| Failure {
            status: 2,
            message: format!("lazyvm: -X{name}: {cause}"),
        })?;
    }
    Ok(options)
}

impl FleetFile {
    fn read(path: &Path, form: Form) -> Result<FleetFile, Failure> {
        Ok(FleetFile {
            path: path.to_owned(),
            form,
            bytes: std::fs::read(path).map_err(|error| unreadable(path, &error))?,
            program: None,
        })
    }

    fn take_program(&mut self) -> Result<Program, Failure> {
        match (self.program.take(), self.form) {
            (Some(program), _) => Ok(program),
            (None, Form::Bytecode) => lazyvm_fleet::bytecode::decode_executable(&self.bytes)
                .map_err(|cause| format!("lazyvm: {}: {cause}", self.path.display()).into()),
            (None, _) => Ok(lazyvm_fleet::parse_file(
                &self.path.to_string_lossy(),
                &self.bytes,
            )?),
        }
    }
}

pub fn check(path: &Path, matches: &ArgMatches) -> Result<(), Failure> {
    match form(path)? {
        Form::Haskell => {
            let display = Display::start();
            let options = haskell_options(matches, display.as_ref())?;
            lazyvm_haskell::check(path, &options, lazyvm_stdlib::library())?;
        }
        form => _ = FleetFile::read(path, form)?.take_program()?,
    }
    Ok(())
}

impl Input {
    pub fn load(
        path: &Path,
        matches: &ArgMatches,
        purpose: Purpose,
        display: Option<&Display>,
    ) -> Result<Input, Failure> {
        let runs = purpose != Purpose::Write;
        let check_facts = purpose == Purpose::RunAndCheckFacts;
        let names = matches.get_many::<String>("disable").into_iter().flatten();
        let disabled: PassSet = names.filter_map(|name| Pass::from_name(name)).collect();
        let mut optimises = (matches.get_one::<String>("level")).is_none_or(|level| level != "0");
        let source = match form(path)? {
            Form::Haskell => {
                let options = haskell_options(matches, display)?;
                Source::Haskell(Box::new(Build::new(
                    path,
                    &options,
                    lazyvm_stdlib::library(),
                )))
            }
            form => {
                let mut file = FleetFile::read(path, form)?;
                let mut program = file.take_program()?;
                if let Some(pass) = disabled.iter().find(|&pass| program.passes.has(pass)) {
                    let (path, pass) = (path.display(), pass.name());
                    return Err(format!("lazyvm: {path}: `{pass}` has already rewritten it; compile it again with -O0 or --disable {pass}").into());
                }
                optimises &= program.passes == PassSet::NONE;
                // A `once` thunk lets go of its variables, and cannot run again. So a mark that no
                // analysis made is only checked, and a false one changes no result.
                if runs && !check_facts && !program.passes.has(Pass::UpdateAvoidance) {
                    lazyvm_opt::share_all_thunks(&mut program);
                }
                file.program = Some(program);
                Source::Fleet(Box::new(file))
            }
        };
        let passes = match optimises {
            true => PassSet::ALL.minus(disabled),
            false => PassSet::NONE,
        };
        Ok(Input {
            source,
            disabled,
            options: lazyvm_opt::Options {
                passes,
                effort: Effort::Full,
                check_facts,
                verify: check_facts,
            },
            progress: display.map(Display::listener),
        })
    }

    pub fn is_haskell(&self) -> bool {
        matches!(self.source, Source::Haskell(_))
    }

    pub fn modules_compiled(&self) -> usize {
        match &self.source {
            Source::Haskell(build) => build.modules_compiled(),
            Source::Fleet(_) => 0,
        }
    }

    /// The program in the form that is soonest ready to run.
    pub fn quick(&mut self) -> Result<Program, Failure> {
        match &mut self.source {
            Source::Haskell(build) => Ok(build.quick(&self.options)?),
            Source::Fleet(file) => file.take_program(),
        }
    }

    /// The program, optimised as a whole.
    pub fn optimised(&mut self) -> Result<Program, Failure> {
        let is_naive = self.options.passes == PassSet::NONE;
        match &mut self.source {
            // Bytecode that is written naive keeps what tier 2 needs to fuse it.
            Source::Haskell(build) if is_naive => {
                Ok(build.naive(!self.disabled.has(Pass::Fusion))?)
            }
            Source::Haskell(build) => Ok(build.optimised(&self.options)?),
            Source::Fleet(file) if is_naive => file.take_program(),
            Source::Fleet(file) => {
                let mut program = file.take_program()?;
                let progress = self.progress.as_deref().unwrap_or(&|_, _, _| {});
                lazyvm_opt::optimise_reporting(&mut program, &self.options, progress);
                // Memory safety rests on the verifier alone, whatever false hints did to the optimiser.
                lazyvm_fleet::verify_executable(&program)?;
                Ok(program)
            }
        }
    }

    /// What [`Input::optimised`] would yield, if the cache has it.
    pub fn already_optimised(&self) -> Option<Program> {
        match &self.source {
            Source::Haskell(build) => build.already_optimised(&self.options),
            Source::Fleet(_) => None,
        }
    }
}
