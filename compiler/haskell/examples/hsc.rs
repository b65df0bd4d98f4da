//! The front end alone, for work on it or on the library without a rebuild of lazyvm.

use std::error::Error;
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;
use std::{env, fs};

use lazyvm_fleet::{bytecode, print, verify_executable, with_deep_stack};
use lazyvm_haskell::{CompiledLibrary, Library, Options};

const USAGE: &str = "usage:
  hsc library DIR IMAGE             compile the library in DIR; IMAGE gets the modules that compile
  hsc check IMAGE FILE [OPTIONS]    check a module
  hsc compile IMAGE FILE OUT [OPTIONS]
                                    compile a program to OUT.bc, or else to Fleet text
  hsc exports IMAGE [MODULE]        list a module's exports, or the modules
options: -iDIR, -XNAME, --fusible, --time";

type Outcome = Result<(), Box<dyn Error + Send + Sync>>;

fn main() -> ExitCode {
    match with_deep_stack(run) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Outcome {
    let args: Vec<String> = env::args().skip(1).collect();
    let (mut options, mut timed, mut words) = (Options::default(), false, Vec::new());
    for arg in &args {
        match (arg.as_str(), arg.split_at_checked(2)) {
            ("--fusible", _) => options.fusible = true,
            ("--time", _) => timed = true,
            (_, Some(("-i", directory))) => options.include.push(directory.into()),
            (_, Some(("-X", name))) => options.extensions.set_by_name(name)?,
            (word, _) => words.push(word),
        }
    }
    match words[..] {
        ["library", directory, image] => library(directory, image),
        ["check", image, file] => {
            Ok(_ = lazyvm_haskell::check(Path::new(file), &options, Library::new(&read(image)?))?)
        }
        ["compile", image, file, out] => {
            compile(Library::new(&read(image)?), file, out, &options, timed)
        }
        ["exports", image] => Ok(Library::new(&read(image)?)
            .modules()
            .for_each(|module| println!("{module}"))),
        ["exports", image, module] => {
            let names = Library::new(&read(image)?)
                .exports(module)
                .ok_or("the library has no such module")?;
            Ok(names.iter().for_each(|name| println!("{name}")))
        }
        _ => Err(USAGE.into()),
    }
}

fn read(image: &str) -> Result<Vec<u8>, String> {
    fs::read(image).map_err(|cause| format!("cannot read {image}: {cause}"))
}

fn library(directory: &str, image: &str) -> Outcome {
    let library = CompiledLibrary::compile(Path::new(directory))?;
    let bytes = library.image(None);
    fs::write(image, &bytes)?;
    println!(
        "{} modules, {} bytes",
        Library::new(&bytes).modules().count(),
        bytes.len()
    );
    library.errors.map_or(Ok(()), |errors| Err(errors.into()))
}

fn compile(library: Library, file: &str, out: &str, options: &Options, timed: bool) -> Outcome {
    let start = Instant::now();
    let program = lazyvm_haskell::compile(Path::new(file), options, library)?.program;
    if timed {
        eprintln!("{} globals in {:?}", program.globals.len(), start.elapsed());
    }
    fs::write(
        out,
        if out.ends_with(".bc") {
            bytecode::encode(&program)
        } else {
            print(&program).into_bytes()
        },
    )?;
    Ok(verify_executable(&program).map_err(|cause| cause.to_string())?)
}
