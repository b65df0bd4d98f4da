//! Compiles the Haskell library in `lib` into the image that the crate embeds.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use lazyvm_haskell::CompiledLibrary;

/// Names an image to embed as it is. It must come from the same version of the front end.
const PREBUILT_IMAGE: &str = "LAZYVM_LIBRARY_IMAGE";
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
    println!("cargo::rerun-if-env-changed={PREBUILT_IMAGE}");
    let image = match env::var_os(PREBUILT_IMAGE).map(PathBuf::from) {
        Some(path) => {
            println!("cargo::rerun-if-changed={}", path.display());
            fs::read(&path).map_err(|cause| {
                format!("cannot read {} ({PREBUILT_IMAGE}): {cause}", path.display())
            })?
        }
        None => {
            println!("cargo::rerun-if-changed={SOURCES}");
            compile_image()?
        }
    };
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("Cargo sets OUT_DIR")?);
    Ok(fs::write(out.join("library.image"), image)?)
}

fn compile_image() -> Result<Vec<u8>, lazyvm_haskell::Error> {
    let mut library = CompiledLibrary::compile(Path::new(SOURCES))?;
    match library.errors.take() {
        Some(errors) => Err(errors),
        None => Ok(library.image(None)),
    }
}
