//! Turns a file of any kind into a verified Fleet program.

use crate::Failure;
use clap::ArgMatches;
use lazyvm_fleet::{Global, Pass, PassSet, Program};
use lazyvm_opt::Effort;
use std::path::{Path, PathBuf};

pub struct Input {
    pub program: Program,
    /// The passes that may still run. None may on a program that was stored optimised.
    pub passes: PassSet,
    pub is_haskell: bool,
    pub modules_compiled: usize,
}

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

fn haskell_options(matches: &ArgMatches) -> Result<lazyvm_haskell::Options, Failure> {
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

fn read_fleet(path: &Path, form: Form) -> Result<Program, Failure> {
    let bytes = std::fs::read(path).map_err(|error| unreadable(path, &error))?;
    let about = |cause: &dyn std::fmt::Display| {
        Failure::from(format!("lazyvm: {}: {cause}", path.display()))
    };
    if let Form::Bytecode = form {
        let program = lazyvm_fleet::bytecode::decode(&bytes).map_err(|error| about(&error))?;
        lazyvm_fleet::verify_executable(&program).map_err(|error| about(&error))?;
        return Ok(program);
    }
    Ok(lazyvm_fleet::parse_file(&path.to_string_lossy(), &bytes)?)
}

pub fn check(path: &Path, matches: &ArgMatches) -> Result<(), Failure> {
    match form(path)? {
        Form::Haskell => {
            _ = lazyvm_haskell::check(path, &haskell_options(matches)?, lazyvm_stdlib::library())?
        }
        form => _ = read_fleet(path, form)?,
    }
    Ok(())
}

impl Input {
    pub fn load(path: &Path, matches: &ArgMatches) -> Result<Input, Failure> {
        let names = matches.get_many::<String>("disable").into_iter().flatten();
        let disabled: PassSet = names.filter_map(|name| Pass::from_name(name)).collect();
        let naive = matches
            .get_one::<String>("level")
            .is_some_and(|level| level == "0");
        let passes = if naive {
            PassSet::NONE
        } else {
            PassSet::ALL.minus(disabled)
        };
        let form = form(path)?;
        if let Form::Haskell = form {
            // Bytecode that is written naive keeps what tier 2 needs to fuse it.
            let options = lazyvm_haskell::Options {
                fusible: !disabled.has(Pass::Fusion),
                ..haskell_options(matches)?
            };
            let compiled = lazyvm_haskell::compile(path, &options, lazyvm_stdlib::library())?;
            return Ok(Input {
                program: compiled.program,
                passes,
                is_haskell: true,
                modules_compiled: compiled.modules_compiled,
            });
        }
        let program = read_fleet(path, form)?;
        if let Some(pass) = disabled.iter().find(|&pass| program.passes.has(pass)) {
            let (path, pass) = (path.display(), pass.name());
            return Err(format!("lazyvm: {path}: `{pass}` has already rewritten it; compile it again with -O0 or --disable {pass}").into());
        }
        let passes = if program.passes == PassSet::NONE {
            passes
        } else {
            PassSet::NONE
        };
        Ok(Input {
            program,
            passes,
            is_haskell: false,
            modules_compiled: 0,
        })
    }

    pub fn optimise(&mut self, effort: Effort, check_facts: bool) {
        let options = options(self.passes, effort, check_facts);
        // A quick round leaves the library's code to tier 2, since little of it ever gets hot.
        let library = lazyvm_stdlib::library().archive();
        let is_own = |global: &Global| !library.contains(&global.name);
        match effort {
            _ if self.passes == PassSet::NONE => {}
            Effort::Quick => lazyvm_opt::optimise_focused(&mut self.program, &options, &is_own),
            Effort::Full => lazyvm_opt::optimise(&mut self.program, &options),
        }
    }
}

pub fn options(passes: PassSet, effort: Effort, check_facts: bool) -> lazyvm_opt::Options {
    lazyvm_opt::Options {
        passes,
        effort,
        check_facts,
        verify: check_facts,
    }
}
