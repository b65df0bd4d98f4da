//! The front end alone, for work on it or on the library without a rebuild of lazyvm.

use std::error::Error;
use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;
use std::{env, fs};

use lazyvm_fleet::reference::{self, Outcome};
use lazyvm_fleet::{Program, bytecode, print, verify_executable, with_deep_stack};
use lazyvm_haskell::{CompiledLibrary, Library, Options};

const USAGE: &str = "usage: hsc [-iDIR] [-XNAME] [-DNAME] [--fusible] [--time] COMMAND
  library DIR IMAGE        compile the library in DIR; IMAGE gets the modules that compile
  check IMAGE FILE         check a module
  compile IMAGE FILE OUT   compile a program to OUT.bc, or else to Fleet text
  run IMAGE FILE [ARGS]    run a program in the reference evaluator, reading all input first
  exports IMAGE [MODULE]   list a module's exports, or the modules";

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

#[derive(Default)]
struct Flags {
    options: Options,
    timed: bool,
}

fn main() -> ExitCode {
    with_deep_stack(dispatch).unwrap_or_else(|error| {
        eprintln!("{error}");
        ExitCode::FAILURE
    })
}

fn dispatch() -> Result<ExitCode> {
    let args: Vec<String> = env::args().skip(1).collect();
    let (mut flags, mut words) = (Flags::default(), Vec::new());
    for arg in &args {
        match (arg.as_str(), arg.split_at_checked(2)) {
            ("--fusible", _) => flags.options.fusible = true,
            ("--time", _) => flags.timed = true,
            (_, Some(("-i", directory))) => flags.options.include.push(directory.into()),
            (_, Some(("-D", define))) => flags.options.defines.push(define.into()),
            (_, Some(("-X", name))) => flags.options.extensions.set_by_name(name)?,
            (word, _) => words.push(word),
        }
    }
    match words[..] {
        ["library", directory, image] => library(directory, image)?,
        ["check", image, file] => {
            lazyvm_haskell::check(Path::new(file), &flags.options, Library::new(&read(image)?))?;
        }
        ["compile", image, file, out] if out.ends_with(".bc") => {
            fs::write(out, bytecode::encode(&compile(image, file, &flags)?))?;
        }
        ["compile", image, file, out] => fs::write(out, print(&compile(image, file, &flags)?))?,
        ["run", image, file, ..] => return run(&compile(image, file, &flags)?, &words[2..]),
        ["exports", image] => {
            let image = read(image)?;
            Library::new(&image)
                .modules()
                .for_each(|module| println!("{module}"));
        }
        ["exports", image, module] => {
            let names = Library::new(&read(image)?).exports(module);
            names
                .ok_or("no such module")?
                .iter()
                .for_each(|name| println!("{name}"));
        }
        _ => return Err(USAGE.into()),
    }
    Ok(ExitCode::SUCCESS)
}

fn read(image: &str) -> Result<Vec<u8>> {
    Ok(fs::read(image).map_err(|cause| format!("cannot read {image}: {cause}"))?)
}

fn library(directory: &str, image: &str) -> Result<()> {
    let library = CompiledLibrary::compile(Path::new(directory))?;
    let bytes = library.image(None);
    fs::write(image, &bytes)?;
    let modules = Library::new(&bytes).modules().count();
    println!("{modules} modules, {} bytes", bytes.len());
    library.errors.map_or(Ok(()), |errors| Err(errors.into()))
}

fn compile(image: &str, file: &str, flags: &Flags) -> Result<Program> {
    let image = read(image)?;
    let start = Instant::now();
    let compiled = lazyvm_haskell::compile(Path::new(file), &flags.options, Library::new(&image))?;
    let program = compiled.program;
    if flags.timed {
        eprintln!("{} globals in {:?}", program.globals.len(), start.elapsed());
    }
    verify_executable(&program).map_err(|cause| cause.to_string())?;
    Ok(program)
}

fn run(program: &Program, args: &[&str]) -> Result<ExitCode> {
    let args = args.iter().map(ToString::to_string).collect();
    let mut stdin = Vec::new();
    if !io::stdin().is_terminal() {
        io::stdin().read_to_end(&mut stdin)?;
    }
    let fuel = u64::MAX;
    let run = reference::run(program, &reference::Options { args, stdin, fuel });
    io::stdout().write_all(&run.stdout)?;
    io::stderr().write_all(&run.stderr)?;
    match run.outcome {
        Outcome::Exit(status) => Ok(ExitCode::from(status as u8)),
        other => Err(format!("the evaluator stopped: {other:?}").into()),
    }
}
