//! Compiles the Haskell library in `lib` into the image that the crate embeds.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use lazyvm_haskell::CompiledLibrary;

const SOURCES: &str = "lib";

fn main() -> ExitCode {
    match write_image() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn write_image() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={SOURCES}");
    let image = compile_image()?;
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("Cargo sets OUT_DIR")?);
    Ok(fs::write(out.join("library.image"), image)?)
}

fn compile_image() -> Result<Vec<u8>, lazyvm_haskell::Error> {
    let mut library = CompiledLibrary::compile(Path::new(SOURCES))?;
    match library.errors.take() {
        Some(errors) => Err(errors),
        None => Ok(library.image()),
    }
}
